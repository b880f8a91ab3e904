"""A positive equilibrium of a dissipative Kolmogorov flow, from the invasion rates on the boundary.

Let x_i' = x_i g_i, and let a positive weighted sum W fall where W = R. By Brouwer's theorem some point of the simplex
W <= R is the projection of x + g(x). Where W = R that would make W' >= 0, so the point is a saturated equilibrium: one
with every g_i <= 0. Hence, if no equilibrium is positive, one on the boundary is saturated.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from ..algebra.formula import NEGATIVE, Formula, compare, conjunction, defined, disjunction
from ..algebra.rational import ONE, Rat, Substitution
from ..model.study import System, split_by_state
from ..prove.counting import Solutions, copies
from ..prove.deferred import Names, Tally
from ..prove.facts import Facts
from .boundedness import boundedness
from .equilibria import dividing_variables
from .invariance import Setting, is_orthant


class _Dissipation:
    """Worked out once, and only if it is needed."""

    def __init__(self, setting: Setting, growths: list[Rat]) -> None:
        self.setting, self.growths = setting, growths

    @cached_property
    def is_proved(self) -> bool:
        region, bound = self.setting.system.region, boundedness(self.setting)
        continuous = self.setting.system.domain & conjunction(map(defined, self.growths))
        return bool(bound and bound.parts is not None and not bound.chain and self.setting.proves(region, continuous))


@dataclass(frozen=True)
class PositiveEquilibria(Solutions):
    saturated: Formula
    dissipation: _Dissipation

    def values(self) -> Iterator[Rat]:
        yield from (*self.system.values(), *self.saturated.values())

    @property
    def variables(self) -> frozenset[str]:
        return (self.system.variables | self.saturated.variables).difference(self.unknowns)

    def subs(self, values: Substitution) -> PositiveEquilibria:
        unknowns, table = self._renamed(values)
        return replace(self, unknowns=unknowns, system=self.system.subs(table), saturated=self.saturated.subs(table))

    def below(self, bound: float, facts: Facts, names: Names) -> Formula:
        if bound != 1 or not self.dissipation.is_proved:
            return super().below(bound, facts, names)
        # The solver comes to the count itself only in the cases that the theorem leaves.
        direct = Tally(((1, Solutions(self.unknowns, self.system)),), ONE, NEGATIVE)
        return copies(self.saturated, self.unknowns, 1, names) & direct


def with_saturation(counted: Solutions, system: System, condition: Formula, hypotheses: Formula) -> Solutions:
    """The same count. It knows the theorem if the condition says just that every variable is positive."""
    state = [Rat.of(x) for x in system.variables]
    if len(state) < 3 or system.discrete:  # in the plane, counting directly is quicker
        return counted
    is_kolmogorov = is_orthant(system) and len(dividing_variables(system)) == len(state)
    if not is_kolmogorov or system.has_functions or set(condition.conjuncts) != {compare(x, ">") for x in state}:
        return counted
    growths = [f / x for f, x in zip(system.rhs, state, strict=True)]
    rests = (
        compare(x, "=") & compare(g, "<=") | compare(x, ">") & compare(g, "=")
        for x, g in zip(state, growths, strict=True)
    )
    saturated = system.region & disjunction(compare(x, "=") for x in state) & conjunction(rests)
    setting = Setting(system, split_by_state(hypotheses, system.variables)[1])
    bound = system.state([Rat.of(x) for x in counted.unknowns])
    return PositiveEquilibria(counted.unknowns, counted.system, saturated.subs(bound), _Dissipation(setting, growths))
