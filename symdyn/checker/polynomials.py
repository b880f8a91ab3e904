"""Polynomials as dictionaries from monomials to fractions, and quotients as unreduced pairs."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import lcm

Monomial = tuple[tuple[str, int], ...]
Poly = dict[Monomial, Fraction]
Quotient = tuple[Poly, Poly]
ONE: Poly = {(): Fraction(1)}
LARGEST_POWER = 10_000


class Rejected(Exception):
    """The certificate does not show what it says."""


def constant(value: Fraction) -> Poly:
    return {(): value} if value else {}


def add(*polys: Poly) -> Poly:
    total: Poly = {}
    for poly in polys:
        for monomial, c in poly.items():
            total[monomial] = total.get(monomial, 0) + c
    return {monomial: c for monomial, c in total.items() if c}


def times(left: Poly, right: Poly) -> Poly:
    """Whole numbers over a common denominator, and exponents packed into one integer, make this many times faster."""
    names = sorted(variables(left) | variables(right))
    width = sum(max((k for monomial in poly for _, k in monomial), default=0) for poly in (left, right)).bit_length()
    shifts = {name: i * width for i, name in enumerate(names)}
    scales = [lcm(*(c.denominator for c in poly.values())) for poly in (left, right)]
    first, second = (
        [(sum(k << shifts[name] for name, k in m), c.numerator * (scale // c.denominator)) for m, c in poly.items()]
        for poly, scale in zip((left, right), scales, strict=True)
    )
    total: dict[int, int] = {}
    for u, a in first:
        for v, b in second:
            total[u + v] = total.get(u + v, 0) + a * b
    mask, below = (1 << width) - 1, scales[0] * scales[1]
    return {
        tuple((name, k) for name in names if (k := packed >> shifts[name] & mask)): Fraction(c, below)
        for packed, c in total.items()
        if c
    }


def negated(poly: Poly) -> Poly:
    return {monomial: -c for monomial, c in poly.items()}


def product(polys: Iterable[Poly]) -> Poly:
    total = ONE
    for poly in polys:
        total = times(total, poly)
    return total


def power(poly: Poly, k: int) -> Poly:
    if type(k) is not int or not 0 <= k <= LARGEST_POWER:
        raise Rejected("an exponent is out of range")
    return product([poly] * k)


def variables(poly: Poly) -> set[str]:
    return {name for monomial in poly for name, _ in monomial}


def coefficients(poly: Poly, name: str) -> list[Poly]:
    """Lowest degree first."""
    parts: list[Poly] = [{} for _ in range(1 + max((dict(m).get(name, 0) for m in poly), default=0))]
    for monomial, c in poly.items():
        parts[dict(monomial).get(name, 0)][tuple(item for item in monomial if item[0] != name)] = c
    return parts


def substituted(poly: Poly, name: str, value: Quotient) -> Quotient:
    parts = coefficients(poly, name)
    top, scale = parts.pop(), ONE
    while parts:
        scale = times(scale, value[1])
        top = add(times(top, value[0]), times(parts.pop(), scale))
    return top, scale


def value_at(poly: Poly, point: dict[str, Fraction]) -> Fraction:
    total = Fraction(0)
    for monomial, c in poly.items():
        for name, k in monomial:
            c *= point[name] ** k
        total += c
    return total


def divides(divisor: Poly, poly: Poly) -> bool:
    names = sorted(variables(divisor) | variables(poly))

    def exponents(monomial: Monomial) -> list[int]:
        return [dict(monomial).get(name, 0) for name in names]

    lead = max(divisor, key=exponents)
    while poly:
        head = max(poly, key=exponents)
        gaps = [a - b for a, b in zip(exponents(head), exponents(lead), strict=True)]
        if min(gaps, default=0) < 0:
            return False
        shift = tuple((name, k) for name, k in zip(names, gaps, strict=True) if k)
        poly = add(poly, times(divisor, {shift: -poly[head] / divisor[lead]}))
    return True
