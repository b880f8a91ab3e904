"""Chooses what each figure shows, and computes it. Imported only when a figure is wanted."""
