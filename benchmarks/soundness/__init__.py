"""Independent checks of verdicts. The tests run a few of each; `make soundness` runs many."""
