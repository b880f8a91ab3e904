"""Asymptotic stability relative to the state region, with at most one critical eigenvalue.

The points whose orbits stay near an equilibrium with an unstable eigenvalue form a null set, so such an equilibrium
attracts no region with an interior. With one critical eigenvalue, the first nonlinear term on the centre manifold
decides. If its degree is even, only one side is attracted, and the region must lie on that side.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod

from ..algebra.atoms import Atom
from ..algebra.constants import sign as constant_sign
from ..algebra.errors import Undecidable, Undefined
from ..algebra.formula import FALSE, NEGATIVE, NONZERO, NULL, Formula, Sign, mask_of, truth
from ..algebra.imaginary import Mixed
from ..algebra.rational import Rat, Substitution, polynomial
from ..algebra.relations import reduced
from ..algebra.univariate import SignOf
from ..prove.deferred import Deferred, Names, outside
from ..prove.facts import Facts
from .bifurcations import coefficient, focal_value
from .critical import critical_pairs
from .jet import Jet
from .normal_form import NormalForm
from .spectrum import dimensions

HIGHEST_ORDER = 9


def walls(region: Formula, jet: Jet, sign: SignOf) -> dict[int, int]:
    """The coordinates that are at a bound of the region, each with the direction that leads inside."""
    found: dict[int, int] = {}
    for part in region.conjuncts:
        if not isinstance(part, Sign):
            raise Undecidable("the state region is not given by a list of inequalities")
        sides = [sign(jet.at(f)) for f in part.factors]
        if all(sides):
            if not part.mask & mask_of(prod(sides)):
                raise Undecidable("the point lies outside the state region")
            continue
        names = [x for x in jet.variables if x in part.variables]
        if (
            len(sides) > 1
            or len(names) > 1
            or part.mask in (NULL, NONZERO)
            or not (slope := sign(jet.at(part.factors[0].diff(names[0]))))
        ):
            raise Undecidable("the point lies on a part of the region's boundary that is not a bound on one variable")
        inward = -slope if part.mask & NEGATIVE else slope
        if found.setdefault(jet.variables.index(names[0]), inward) != inward:
            raise Undecidable("the state region has no interior")
    return found


def attracts(jet: Jet, region: Formula, sign: SignOf) -> bool:
    stable, centre, unstable = dimensions(jet.rows, jet.discrete, sign)
    if stable == len(jet.rows):
        return True
    bounds = walls(region, jet, sign)
    if unstable:
        return False
    roots = [
        root for root in ((1, -1) if jet.discrete else (0,)) if not sign(reduced(polynomial(jet.poly, Rat.of(root))))
    ]
    if centre == 2 and not roots:
        return _weak_focus_attracts(jet, sign)
    if centre > 1:
        raise Undecidable("the centre manifold has more than one dimension")
    mode, size = Mixed(Rat.of(roots[0])), len(jet.rows)
    pivot = next(j for j in sorted(range(size), key=lambda j: j not in bounds) if sign(jet.adjugate(mode, j, j).a))
    form = NormalForm(jet, [mode], [pivot], graph=None if roots[0] == -1 else pivot)
    for order in range(2, HIGHEST_ORDER + 1):
        if side := sign(coefficient(form, order)):
            if order % 2:
                return side * (roots[0] or 1) < 0
            if not bounds:
                return False
            wall = {jet.variables[pivot]: jet.place[jet.variables[pivot]]}
            drift = jet.derivative(())[pivot] - (Rat.of(jet.variables[pivot]) if jet.discrete else 0)
            if pivot in bounds and not reduced(drift.subs(wall).subs(jet.values)):  # the wall is the stable manifold
                return side * bounds[pivot] < 0
            raise Undecidable("one side of the centre manifold attracts, and no invariant wall separates the two")
    raise Undecidable(f"the dynamics on the centre manifold vanish to order {HIGHEST_ORDER}")


def _weak_focus_attracts(jet: Jet, sign: SignOf) -> bool:
    for pair in critical_pairs(jet.poly, jet.discrete):
        if not sign(pair.test) and sign(pair.value.square) > 0 and sign(pair.divisor):
            if jet.discrete and not sign(pair.value.a * (2 * pair.value.a + 1)):  # a strong resonance
                break
            pivot = next(j for j in range(len(jet.rows)) if sign((x := jet.adjugate(pair.value, j, j)).b) or sign(x.a))
            form = NormalForm(jet, pair.modes, [pivot, pivot])
            for order in (1,) if jet.discrete else (1, 2):
                if side := sign(focal_value(form, order)):
                    return side < 0
    raise Undecidable("the first Lyapunov coefficients do not decide; the point may be a centre")


@dataclass(frozen=True)
class Attracting(Deferred):
    """The `unknowns` are the state variables, under names that are used nowhere else."""

    rhs: tuple[Rat, ...]
    unknowns: tuple[str, ...]
    discrete: bool
    point: tuple[Rat, ...]
    region: Formula
    wanted: bool = True

    @property
    def rank(self) -> int:
        return 2

    @cached_property
    def variables(self) -> frozenset[str]:
        return frozenset(name for value in self.values() for name in value.variables).difference(self.unknowns)

    @cached_property
    def atoms(self) -> frozenset[Atom]:
        return frozenset(a for value in self.values() for a in value.atoms if a.variables.isdisjoint(self.unknowns))

    def __invert__(self) -> Formula:
        return replace(self, wanted=not self.wanted)

    def values(self) -> Iterator[Rat]:
        yield from (*self.rhs, *self.point, *self.region.values())

    def subs(self, values: Substitution) -> Formula:
        values = outside(values, self.unknowns)
        try:
            rhs, point = (tuple(reduced(x.subs(values)) for x in part) for part in (self.rhs, self.point))
        except Undefined:
            return FALSE
        return replace(self, rhs=rhs, point=point, region=self.region.subs(values))

    def _decided(self, sign: SignOf) -> bool:
        try:
            return (
                attracts(Jet(self.rhs, self.unknowns, self.discrete, self.point, {}), self.region, sign) == self.wanted
            )
        except Undefined:
            raise Undecidable("the system is not smooth enough at the point") from None

    def holds(self) -> bool:
        return self._decided(constant_sign)

    def expand(self, facts: Facts, names: Names) -> Formula:
        return truth(self._decided(facts.sign))
