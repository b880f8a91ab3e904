"""Rechecks certificates with exact rational arithmetic. It uses the standard library alone."""
