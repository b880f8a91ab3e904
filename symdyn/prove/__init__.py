"""Decides formulas over the reals. Knows no dynamics, and is the only package that names z3."""
