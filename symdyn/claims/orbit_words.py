"""The claim vocabulary of orbits. Its values are floating-point evidence, and never give `proved` or `refuted`."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

from ..algebra.constants import approximation
from ..algebra.errors import Undecidable
from ..algebra.rational import Rat
from ..analysis.at_values import specialised
from ..analysis.equilibria import dividing_variables
from ..analysis.invariance import closure
from ..model.evaluation import Function
from ..model.expression import Node
from ..model.study import split_by_state
from ..model.values import Value, Vector
from ..prove.facts import Facts
from ..prove.points import solutions
from .evaluator import ClaimEvaluator

if TYPE_CHECKING:
    from ..numeric.orbits import Estimate

# The right sides, the variables, whether it is a map, the start, and which variables are kept as logarithms.
Problem = tuple[tuple[Rat, ...], tuple[str, ...], bool, tuple[float, ...], tuple[bool, ...]]


def _problem(ev: ClaimEvaluator, node: Node) -> Problem:
    system = specialised(ev.system, ev.fixed)
    start = [x.subs(ev.fixed) for x in ev.point(node)]
    if any(f.variables.difference(system.variables) for f in system.rhs) or any(x.variables for x in start):
        raise Undecidable("an orbit needs a number for every parameter and for its start")
    numbers, inside = tuple(float(approximation(x, 17)) for x in start), Facts().assuming(system.region)[0]
    logged = (
        x in dividing_variables(system) and at > 0 and (not system.discrete or inside.known_sign(f / Rat.of(x)) == 1)
        for x, f, at in zip(system.variables, system.rhs, numbers, strict=True)
    )
    return system.rhs, system.variables, system.discrete, numbers, tuple(logged)


@lru_cache(maxsize=32)
def _estimate(problem: Problem, what: str, *args: float) -> Estimate:
    from ..numeric.orbits import Orbit  # NumPy and Numba take a second to load

    return getattr(Orbit(*problem), what)(*args)


def _values(ev: ClaimEvaluator, found: Estimate) -> tuple[Rat, ...]:
    errors = ", ".join(f"{error:.1g}" for error in found.errors)
    ev.evidence.append(f"an orbit of length {found.length:.3g} in double precision, with estimated error {errors}")
    pairs = zip(found.values, found.errors, strict=True)
    return tuple(Rat.of(Fraction(f"{value + ev.error_side * error:.10g}")) for value, error in pairs)


def _exponents(ev: ClaimEvaluator, node: Node, option: Node | None = None) -> Value:
    if option is not None and (option.operators != ("=",) or option.args[0].text != "time"):
        raise option.error("the length is given as `time = T`")
    length = [] if option is None else [float(ev.integer(option.args[1], 1, 10**12))]
    return Vector(_values(ev, _estimate(_problem(ev, node), "exponents", *length)))


def _limit_state(ev: ClaimEvaluator, node: Node) -> Value:
    """The exact equilibrium; only that the orbit tends to it is numerical."""
    from ..numeric.orbits import Orbit

    orbit, system = Orbit(*_problem(ev, node)), specialised(ev.system, ev.fixed)
    found = solutions(split_by_state(closure(system.region) & system.at_rest, system.variables)[0], system.variables)
    points = [tuple(point[x] for x in system.variables) for point in found]
    index = orbit.limit([[float(approximation(x, 17)) for x in point] for point in points])
    ev.evidence.append(f"an orbit of length {orbit.time:.3g} in double precision, closing in to within 1e-4")
    return Vector(points[index])


ORBIT_WORDS: dict[str, Function] = {
    "exponents": Function("exponents([x0, ...])", 1, 2, _exponents),
    "limit_state": Function("limit_state([x0, ...])", 1, 1, _limit_state),
    "period": Function("period([x0, ...])", 1, 1, lambda ev, x: _values(ev, _estimate(_problem(ev, x), "period"))[0]),
}
