"""Floating-point work, from the equations as the user wrote them. Nothing here proves anything."""
