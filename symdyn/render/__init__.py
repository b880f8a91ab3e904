"""Typesetting. Nothing here computes any mathematics."""
