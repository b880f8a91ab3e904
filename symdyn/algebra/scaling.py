"""Scaling symmetries: weights that make every one of some polynomials quasi-homogeneous."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import flint

from .rational import Rat


def scalable(polynomials: Iterable[Rat], preferred: Sequence[str], others: Sequence[str]) -> list[str]:
    """As many of the preferred variables as positive rescalings can bring to size 1 while keeping every sign."""
    names = [*preferred, *others]
    rows = set()
    for poly in polynomials:
        places = [poly.gens.index(name) if name in poly.gens else None for name in names]
        exponents = [[0 if i is None else powers[i] for i in places] for powers, _ in poly.terms()]
        rows |= {tuple(a - b for a, b in zip(row, exponents[0], strict=True)) for row in exponents}
    if not rows or not preferred:
        return []
    kernel, nullity = flint.fmpz_mat([list(row) for row in rows]).nullspace()
    if not nullity:
        return []
    echelon, _, rank = flint.fmpz_mat(kernel.transpose().tolist()[:nullity]).rref()
    pivots = [next(j for j, c in enumerate(row) if c) for row in echelon.tolist()[:rank]]
    return [names[j] for j in pivots if j < len(preferred)]


def integer_kernel(rows: Sequence[Sequence[int]], width: int) -> list[list[int]]:
    """A basis of the vectors that every row annihilates."""
    kernel, nullity = flint.fmpz_mat([list(row) for row in rows] or [[0] * width]).nullspace()
    return [[int(x) for x in row] for row in kernel.transpose().tolist()[:nullity]]
