"""Refuses arithmetic whose result would be too large, before it is done."""

from __future__ import annotations

from fractions import Fraction
from math import comb, prod

from ..algebra.rational import Rat, Substitution
from . import values as v
from .expression import Node
from .values import Value

LARGEST_EXPONENT = 1000
MOST_TERMS = 2_000_000
MOST_BITS = 1_000_000
MOST_TERMS_BELOW = 20_000


def _monomials(degree: int, *values: Rat) -> int:
    gens = len({g for value in values for g in value.gens})
    return comb(max(degree, 0) + gens, gens)


def check_product(node: Node, a: Rat, b: Rat) -> None:
    if a.size * b.size > MOST_TERMS and _monomials(a.total_degree + b.total_degree, a, b) > MOST_TERMS:
        raise node.error(f"this product may have over {MOST_TERMS:,} terms")


def check_sum(node: Node, a: Value, b: Value) -> None:
    if not (isinstance(a, Rat) and isinstance(b, Rat)):
        return
    if a.size * b.size > MOST_TERMS_BELOW:
        below, other = a.denominator, b.denominator
        extra = other / below.gcd(other)
        most = min(below.size * extra.size, _monomials(below.total_degree + extra.total_degree, below, extra))
        if most > max(MOST_TERMS_BELOW, below.size, other.size) and min(below.size, extra.size) > 1:
            raise node.error(f"the common denominator of this sum may have over {MOST_TERMS_BELOW:,} terms")


def check_composition(node: Node, outer: Value, inner: Substitution) -> None:
    """For a defined function at its arguments."""
    for x in v.rationals(outer) if inner else ():
        powers = [(arg, max(x.degree(name), x.denominator.degree(name))) for name, arg in inner.items()]
        degree = x.total_degree + sum(k * max(arg.total_degree, arg.denominator.total_degree) for arg, k in powers)
        terms = x.size * prod(comb(arg.size + k, k) for arg, k in powers if arg.size > 1)
        if degree > 10 * LARGEST_EXPONENT or min(terms, _monomials(degree, x, *inner.values())) > MOST_TERMS:
            raise node.error(f"`{node.text}` is too large to write out at these arguments")


def check_power(node: Node, base: Value, exponent: Fraction) -> None:
    for x in v.rationals(base):
        if x.is_rational:
            if exponent * (x.fraction.numerator.bit_length() + x.fraction.denominator.bit_length() - 1) > MOST_BITS:
                raise node.error(f"this power has over {MOST_BITS:,} bits")
            if isinstance(base, Rat):
                continue
        k = int(exponent) + 1
        if exponent > LARGEST_EXPONENT or x.total_degree * exponent > 10 * LARGEST_EXPONENT:
            raise node.error(f"exponents above {LARGEST_EXPONENT} are not supported")
        if (
            min(comb(x.size + k - 2, k - 1) if x else 0, comb(max(x.total_degree, 0) * k + len(x.gens), len(x.gens)))
            > MOST_TERMS
        ):
            raise node.error(f"this power may have over {MOST_TERMS:,} terms")
