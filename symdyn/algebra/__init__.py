"""Exact arithmetic, and the only package that names FLINT."""
