"""The kinds of figure, apart from their code, so that `--help` can list them."""

# Each with the least and the greatest number of parameters that it varies.
KINDS = {
    "portrait": (0, 0),
    "orbit": (0, 0),
    "series": (0, 0),
    "cobweb": (0, 0),
    "blowup": (0, 0),
    "sectors": (0, 0),
    "disc": (0, 0),
    "bifurcation": (1, 3),
    "cycles": (1, 1),
    "orbit-diagram": (1, 1),
    "exponents": (0, 1),
    "chaos": (0, 0),
    "outcomes": (1, 2),
}
