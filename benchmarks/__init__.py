"""Timings beside other systems. `make bench` runs them all."""
