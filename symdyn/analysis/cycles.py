"""The cycles of a map, as fixed points of an iterate."""

from __future__ import annotations

from dataclasses import replace

from ..algebra.formula import compare, disjunction
from ..model.changes import iterated
from ..model.study import System

_HIGHEST_AUTOMATIC_DEGREE = 3


def cycle_system(parent: System, iterate: System, period: int) -> System:
    """The iterate, with its region cut down to the points whose orbits stay in it and have no shorter period."""
    region = iterate.region
    for k in range(1, period):
        step = iterated(parent, k) if k > 1 else parent
        region &= iterate.region.subs(parent.state(step.rhs))
        if period % k == 0:
            region &= disjunction(compare(f, "!=") for f in step.displacement)
    return replace(iterate, region=region)


def has_short_second_iterate(system: System) -> bool:
    def degree(index: int) -> int:
        parts = (system.rhs[index].numerator, system.rhs[index].denominator)
        return max(sum(part.degree(x) for x in system.variables) for part in parts)

    rational = not any(atom.variables & set(system.variables) for f in system.rhs for atom in f.atoms)
    degrees = [degree(i) for i in range(len(system.variables))]
    return (
        system.discrete
        and rational
        and len(degrees) <= 2
        and 1 < max(degrees) <= sum(degrees) <= _HIGHEST_AUTOMATIC_DEGREE + len(degrees) - 1
    )
