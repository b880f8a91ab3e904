"""Turns the results of the analyses into derivations: statements and steps, each with its spot-check."""
