"""The oracle's global words, from orbits and boundary points of a flow in an orthant.

These values are evidence from a few starts. They can miss a small basin, but they share no argument with the proofs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from random import Random

import numpy as np
from scipy.integrate import LSODA
from scipy.optimize import brentq

from symdyn.numeric.evaluate import NoValue, Number, mp
from symdyn.numeric.spot import Field

State = list[Number]
Test = Callable[[State], bool]
_STARTS, _BOUNDARY_POINTS, _MOST_CALLS = 3, 200, 6000
_LONG, _FAR = 1e9, 1e8


def _states(size: int, admits: Test) -> Iterator[State]:
    random = Random(0)
    for _ in range(1500):
        if admits(state := [mp.mpf(random.lognormvariate(0, 1.5)) for _ in range(size)]):
            yield state


def _orbit(field: Field, start: State) -> tuple[float, np.ndarray]:
    """The time reached, and the state then."""

    # In logarithms, since a population can fall below any tolerance and then recover.
    def slopes(_: float, logs: np.ndarray) -> list[float]:
        state = [mp.exp(min(u, 100)) for u in logs]
        return [float(f / x) for f, x in zip(field(state), state, strict=True)]

    solver = LSODA(slopes, 0, [float(mp.log(x)) for x in start], _LONG, rtol=1e-9, atol=1e-7)
    while solver.status == "running" and solver.nfev < _MOST_CALLS and solver.y.max() <= np.log(_FAR):
        solver.step()
    if solver.status == "failed":
        raise NoValue("the integration failed")
    return solver.t, np.exp(np.minimum(solver.y, 100))


def _orbits(field: Field, admits: Test) -> list[tuple[float, np.ndarray]]:
    starts = [state for state, _ in zip(_states(len(field.variables), admits), range(_STARTS), strict=False)]
    if field.discrete or not starts or admits([-x for x in starts[0]]):
        raise NoValue("not a flow in an orthant")
    far = [1000 * (1 + x) for x in starts[0]]
    return [_orbit(field, start) for start in (*starts, far) if admits(start)]


def bounded(field: Field, admits: Test) -> bool:
    return all(end.max() < _FAR for _, end in _orbits(field, admits))


def no_cycles(field: Field, admits: Test) -> bool:
    """A stiff solver reaches a very late time in few steps only if the orbit comes to rest."""
    return all(time == _LONG or end.max() > _FAR for time, end in _orbits(field, admits))


def attracts(field: Field, admits: Test, point: Sequence[Number]) -> bool:
    goal = np.array([float(mp.re(x)) for x in point])
    return all(np.allclose(end, goal, rtol=1e-3, atol=1e-3) for _, end in _orbits(field, admits))


def _on_wall(wall: Callable[[State], Number], state: State, k: int) -> State | None:
    """The state with that coordinate moved until the function vanishes."""

    def along(x: Number) -> Number:
        return wall([*state[:k], mp.mpf(x), *state[k + 1 :]])

    with suppress(ValueError, ZeroDivisionError):
        near = mp.mpf(brentq(lambda x: float(along(x)), -1e-3, 1e9, maxiter=300))
        return [*state[:k], mp.chop(mp.findroot(along, (near, near + 1e-9)), 1e-100), *state[k + 1 :]]
    return None


def invariant(field: Field, walls: Sequence[Callable[[State], Number]], admits: Test) -> bool:
    """At points of the closed set on each wall, a very short step along the field must not leave it."""
    size, tried = len(field.variables), 0
    for wall in walls:
        random, found = Random(0), 0
        for state in _states(size, lambda _: True):
            state = [x * 10 ** random.randint(-3, 3) for x in state]
            edge = _on_wall(wall, state, random.randrange(size))
            if edge and admits(edge):
                # The step's square, by which a tangent leaves a curved wall, is below what the oracle can see.
                if not admits([x + mp.mpf(10) ** -32 * f for x, f in zip(edge, field(edge), strict=True)]):
                    return False
                if (found := found + 1) == _BOUNDARY_POINTS:
                    break
        tried += found
    if field.discrete or not tried:
        raise NoValue("no boundary point of a flow")
    return True
