"""Models, studies and derivations, and the values of expressions."""
