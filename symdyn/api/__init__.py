"""The public API, with SymPy at its edge."""
