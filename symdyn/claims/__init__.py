"""The vocabulary of claims, and their verdicts."""
