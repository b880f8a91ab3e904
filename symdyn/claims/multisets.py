"""Multisets of numbers, and their comparison."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from ..algebra.formula import FALSE, Formula, conjunction, disjunction
from ..algebra.functions import absolute, sqrt
from ..algebra.rational import ONE, ZERO, Rat, Substitution
from ..algebra.relations import reduced
from ..algebra.zeros import complex_zeros
from ..model import values as v
from ..model.values import Value
from ..prove.deferred import Deferred, Names
from ..prove.facts import Facts


@dataclass(frozen=True)
class Multiset:
    """Given by its members, or as the roots of a monic polynomial, which need not be found to test equality."""

    listed: tuple[Value, ...] = ()
    poly: tuple[Rat, ...] | None = None

    def __str__(self) -> str:
        return "a multiset"

    def subs(self, values: Substitution) -> Multiset:
        poly = self.poly and tuple(reduced(c.subs(values)) for c in self.poly)
        return Multiset(tuple(v.substituted(item, values) for item in self.listed), poly)

    @cached_property
    def items(self) -> tuple[Value, ...]:
        return self.listed if self.poly is None else tuple(v.number(*pair) for pair in complex_zeros(self.poly))

    @property
    def coefficients(self) -> tuple[Value, ...]:
        """Of the monic polynomial with these roots."""
        total: list[Value] = list(self.poly or (ONE,))
        for item in self.listed:
            scaled = [v.multiply(v.multiply(-ONE, item), c) for c in total]
            total = [v.add(a, b) for a, b in zip([*scaled, ZERO], [ZERO, *total], strict=True)]
        return tuple(total)

    def equals(self, other: Multiset) -> Formula:
        mine, theirs = self.coefficients, other.coefficients
        return conjunction(map(v.equal, mine, theirs)) if len(mine) == len(theirs) else FALSE


def modulus(value: Value) -> Rat:
    re, im = v.parts(value)
    return sqrt(reduced(re * re + im * im)) if im else absolute(re)


@dataclass(frozen=True)
class Matching(Deferred):
    """Rows and columns can be paired so that each pair's condition holds; or, when `wanted` is false, they cannot."""

    table: tuple[tuple[Formula, ...], ...]
    wanted: bool = True

    def __invert__(self) -> Formula:
        return replace(self, wanted=not self.wanted)

    def values(self) -> Iterator[Rat]:
        return (value for row in self.table for cell in row for value in cell.values())

    def subs(self, values: Substitution) -> Formula:
        return replace(self, table=tuple(tuple(cell.subs(values) for cell in row) for row in self.table))

    def holds(self) -> bool:
        fits = [[cell.holds() for cell in row] for row in self.table]
        partner: dict[int, int] = {}

        def place(i: int, seen: set[int]) -> bool:
            for j, fit in enumerate(fits[i]):
                if fit and j not in seen:
                    seen.add(j)
                    if j not in partner or place(partner[j], seen):
                        partner[j] = i
                        return True
            return False

        return all(place(i, set()) for i in range(len(fits))) == self.wanted

    def expand(self, facts: Facts, names: Names) -> Formula:
        first, *rest = self.table
        options = [
            cell & Matching(tuple(row[:j] + row[j + 1 :] for row in rest)) if rest else cell
            for j, cell in enumerate(first)
        ]
        return disjunction(options) if self.wanted else ~disjunction(options)
