"""The Routh-Hurwitz and Jury quantities from the roots, which is another route than through the coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from .evaluate import NoValue, Number, mp


def criterion(roots: Sequence[Number], kind: str, index: int) -> Number:
    n = len(roots)
    if kind == "p":
        return mp.fprod(1 - index * z for z in roots)
    if (kind, index) == ("H", n - 1):  # Orlando's formula
        return mp.fprod(-a - b for a, b in combinations(roots, 2))
    if (kind, index) == ("D", 1 - n):
        return mp.fprod(1 - a * b for a, b in combinations(roots, 2))
    if (kind, index, n) == ("D", 2, 3):
        product = mp.fprod(roots)
        return 1 - product**2 + mp.fsum(a * b for a, b in combinations(roots, 2)) - mp.fsum(roots) * product
    raise NoValue("no product formula")
