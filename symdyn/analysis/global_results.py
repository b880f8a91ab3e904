"""The global questions, each answered with a witness or not at all. A failed search never refutes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..algebra.formula import NULL, compare, conjunction
from ..algebra.matrices import determinant
from ..algebra.rational import Rat
from . import planar
from .boundedness import Bound, boundedness, is_confined, quadratic_bound
from .extinction import Extinction, extinction
from .invariance import Setting
from .lyapunov import Lyapunov, lyapunov, supplied
from .planar import Dulac
from .spectrum import predicate


@dataclass(frozen=True)
class Answer:
    """`method` names the argument, and is a key of the report's sentences."""

    holds: bool
    method: str
    witness: Bound | Dulac | Lyapunov | Extinction | tuple[Rat, Rat] | None = None


def bounded(setting: Setting, function: Rat | None = None) -> Answer | None:
    if function is None and is_confined(setting):
        return Answer(True, "box")
    if function is None and (bound := boundedness(setting)):
        return Answer(True, "chain" if bound.total is None else "weighted_sum", bound)
    found = quadratic_bound(setting, function)
    return Answer(True, "quadratic", found) if found else None


def no_cycles(setting: Setting, function: Rat | None = None) -> Answer | None:
    system = setting.system
    if not system.discrete and len(system.variables) == 1 and setting.is_smooth:
        return Answer(True, "line")
    if function is None and planar.has_no_interior_equilibrium(setting):
        return Answer(True, "index")
    if found := planar.dulac(setting, function):
        return Answer(True, "dulac", found)
    if planar.is_planar(setting) and planar.all_interior_equilibria_repel(setting) and persistent(setting):
        return Answer(False, "poincare_bendixson")
    return None


def persistent(setting: Setting) -> bool:
    """For a planar flow in the quadrant: orbits inside it are bounded, and stay away from its boundary."""
    return planar.repels_boundary(setting) and bounded(setting) is not None


def globally_stable(setting: Setting, point: Sequence[Rat], function: Rat | None = None) -> Answer | None:
    """The hypotheses say that the point is an equilibrium."""
    system, state = setting.system, setting.system.state(point)
    if not setting.parameters.implies(system.region.subs(state)):
        return None
    rows = tuple(tuple(entry.subs(state) for entry in row) for row in system.jacobian)
    if function is not None:
        found = (
            supplied(setting, point, function)
            if not system.discrete and setting.keeps_region and bounded(setting)
            else None
        )
        return Answer(True, "lyapunov", found) if found else None
    at_point = conjunction(compare(Rat.of(x) - v, "=") for x, v in state.items())
    if not setting.hypotheses.variables and not system.parameters:
        inside = setting.context(setting.interior)
        is_open = (
            setting.is_convex
            and all(getattr(p, "mask", 0) != NULL for p in system.region.conjuncts)
            and inside.allows()
        )
        if is_open and (
            inside.allows(system.at_rest & ~at_point)
            or setting.parameters.implies(predicate("unstable", rows, system.discrete))
        ):
            return Answer(False, "another_limit")
    if found := lyapunov(setting, point):
        return Answer(True, "lyapunov", found)
    if planar.is_planar(setting) and setting.parameters.implies(
        compare(determinant(rows), ">") & compare(rows[0][0] + rows[1][1], "<")
    ):
        alone = setting.proves(setting.interior & system.at_rest, at_point)
        if alone and persistent(setting) and (function_found := planar.dulac(setting)):
            return Answer(True, "poincare_bendixson", function_found)
    stages = extinction(setting, point)
    return Answer(True, "extinction", stages) if stages else None
