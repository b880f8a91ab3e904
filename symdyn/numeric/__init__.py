"""Floating-point work. Nothing here proves anything."""
