"""FLINT polynomials in rings with named generators."""

from __future__ import annotations

from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, TypeAlias

import flint

Ring: TypeAlias = tuple[str, ...]
_SHORT = 12


@cache
def context_of(size: int) -> Any:
    return flint.fmpq_mpoly_ctx.get(("g", max(size, 1)), "lex")


@cache
def one_in(size: int) -> Any:
    return context_of(size).constant(1)


@lru_cache(maxsize=1 << 14)
def joint(first: Ring, second: Ring) -> Ring:
    return tuple(sorted({*first, *second}))


@lru_cache(maxsize=1 << 14)
def _positions(source: Ring, target: Ring) -> dict[int, int]:
    return {i: target.index(g) for i, g in enumerate(source) if g in target}


@lru_cache(maxsize=1 << 12)
def _images(source: Ring, target: Ring) -> list[Any]:
    context, places = context_of(len(target)), _positions(source, target)
    return [context.gen(places[i]) if i in places else context.constant(0) for i in range(len(source))]


def moved(poly: Any, source: Ring, target: Ring) -> Any:
    if source == target:
        return poly
    context = context_of(len(target))
    if poly.is_constant():
        return context.constant(poly.leading_coefficient())
    # FLINT's projection ignores the mapping between equal contexts, and is slow to set up.
    if len(source) == len(target) or len(poly) < _SHORT:
        return poly.compose(*_images(source, target), ctx=context)
    return poly.project_to_context(context, _positions(source, target))


def as_fraction(value: Any) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def split(poly: Any, index: int) -> list[Any]:
    """Coefficients in one generator, lowest degree first."""
    generator, parts = poly.context().gen(index), []
    while not poly.is_zero():
        poly, rest = divmod(poly, generator)
        parts.append(rest)
    return parts


def horner(poly: Any, index: int, upper: Any, lower: Any) -> tuple[Any, int]:
    """lower^d * poly(upper/lower), and the degree d."""
    parts = split(poly, index)
    if len(parts) < 2:
        return poly, 0
    total, scale = parts[-1], 1
    for part in reversed(parts[:-1]):
        scale = lower * scale
        total = total * upper + part * scale
    return total, len(parts) - 1
