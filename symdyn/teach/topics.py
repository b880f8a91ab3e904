"""The topics of a sheet, by their names, in the order of the derivation. This loads no algebra, for `--help`."""

TOPICS = ("equilibria", "linearisation", "stability", "mistake", "flip", "hopf", "centre-manifold", "blow-up")
OTHER_NAMES = {
    "routh-hurwitz": "stability",
    "jury": "stability",
    "linearization": "linearisation",
    "neimark-sacker": "hopf",
    "center-manifold": "centre-manifold",
    "blowup": "blow-up",
}


def topic_name(text: str) -> str:
    name = text.strip().lower().replace("_", "-").replace(" ", "-")
    return OTHER_NAMES.get(name, name)
