"""Global stability in two stages: some species die out, and on the face that is left a Lyapunov function does the rest.

A bounded orbit's limit set is then compact, invariant and inside that face, so it is the point. The point is stable by
the reduction principle for a semidefinite Lyapunov function.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice

from ..algebra.errors import Undefined
from ..algebra.formula import compare
from ..algebra.rational import ONE, ZERO, Rat
from .boundedness import Bound, boundedness, flux_weights
from .invariance import Setting, is_orthant, lie
from .lyapunov import Lyapunov, lyapunov, only_the_point

_MOST_FACES = 4


@dataclass(frozen=True)
class Extinction:
    """`total` is a weighted sum of the species that die out, and `rate` its derivative."""

    bound: Bound
    total: Rat
    rate: Rat
    face: Setting
    on_face: Lyapunov


def _face(setting: Setting, kept: list[int]) -> Setting:
    system = setting.system
    zeros = {x: ZERO for i, x in enumerate(system.variables) if i not in kept}
    face = replace(
        system,
        variables=tuple(system.variables[i] for i in kept),
        rhs=tuple(system.rhs[i].subs(zeros) for i in kept),
        domains=tuple(system.domains[i].subs(zeros) for i in kept),
        region=system.region.subs(zeros),
        written=(),
    )
    return Setting(face, setting.hypotheses)


def extinction(setting: Setting, point: Sequence[Rat]) -> Extinction | None:
    system, size = setting.system, len(point)
    absent = [i for i in range(size) if not point[i]]
    if system.discrete or not absent or not is_orthant(system) or not setting.keeps_region or not setting.is_smooth:
        return None
    groups = (group for k in range(size - 1, 0, -1) for group in combinations(absent, k))
    for group in islice(groups, _MOST_FACES):
        kept = [i for i in range(size) if i not in group]
        for weights in dict.fromkeys(map(tuple, ([ONE] * size, *flux_weights(system, setting.parameters)))):
            rate = lie(system, total := sum((weights[i] * Rat.of(system.variables[i]) for i in group), ZERO))
            if not setting.proves(system.region, compare(rate, "<=")):
                continue
            if not only_the_point(setting, system.region & compare(rate, "="), point, frozenset(kept)):
                continue
            with suppress(Undefined):
                found = lyapunov(face := _face(setting, kept), [point[i] for i in kept])
                # A function with a logarithm says nothing about the face's own boundary.
                if found and not any(a.kind == "log" for term in found.terms for a in term.atoms):
                    return Extinction(bound, total, rate, face, found) if (bound := boundedness(setting)) else None
    return None
