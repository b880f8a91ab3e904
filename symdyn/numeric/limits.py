"""Where an orbit goes: its Lyapunov spectrum, its limit, its period and its averages, each tested for convergence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..algebra.errors import Undecidable
from ..algebra.rational import Rat
from .dynamics import Dynamics
from .orbits import MOST_STEPS, Orbit

_BATCHES = 16
_LONGEST_MAP_PERIOD = 4096


@dataclass(frozen=True)
class Estimate:
    """`length` is the time, or the number of iterates, that it took."""

    values: tuple[float, ...]
    errors: tuple[float, ...]
    length: float


def _doublings(orbit: Orbit, first: float, most: int = MOST_STEPS) -> Iterator[None]:
    """Runs on to twice the time, again and again."""
    while orbit.steps < most and orbit.time < 1e15:
        orbit.advance(max(orbit.time, first), most - orbit.steps)
        yield
    raise Undecidable(f"the orbit had not settled at time {orbit.time:.3g}, after {orbit.steps:,} steps")


def general_frame(size: int) -> Any:
    """Orthonormal vectors that lie in no invariant subspace."""
    return np.linalg.qr(np.cos(np.arange(size**2) ** 2.0).reshape(size, -1) + np.eye(size))[0]


def batch_means(batches: Any) -> tuple[Any, Any]:
    """With three standard errors."""
    return batches.mean(axis=0), 3 * batches.std(axis=0, ddof=1) / np.sqrt(len(batches))


def exponents(orbit: Orbit, length: float | None = None, most: int = MOST_STEPS) -> Estimate:
    """Without a `length`, the first half of the run is left out as a transient."""
    orbit.carry(general_frame(orbit.size))
    orbit.tolerance = 1e-8
    if length is not None:
        rates = orbit.advance(length, 100 * most) / orbit.time
        if orbit.time < length * (1 - 1e-9):
            raise Undecidable("that time takes too many steps")
        return Estimate(tuple(sorted(rates, reverse=True)), (1 / orbit.time,) * orbit.size, orbit.time)
    orbit.advance(1e7, min(200_000 if orbit.discrete else 50_000, most // 4))
    while True:
        span, batches = orbit.time // _BATCHES if orbit.discrete else orbit.time / _BATCHES, []
        is_stiff = orbit.is_stiff
        for k in range(_BATCHES):
            # The shear in a stiff orbit magnifies local errors, and a second tolerance shows by how much.
            began, orbit.tolerance = orbit.time, 1e-11 if is_stiff and 2 * k >= _BATCHES else 1e-8
            batches.append(orbit.advance(span, most // 8) / (orbit.time - began))
        if not np.isfinite(batches).all():
            raise Undecidable("an exponent is minus infinity")
        means, errors = batch_means(np.array(batches))
        errors += 1 / orbit.time
        if is_stiff:
            errors += 2 * abs(np.mean(batches[_BATCHES // 2 :], axis=0) - means)
        if (errors <= 0.01 * abs(means) + 1e-4).all() or 2 * orbit.steps > most:
            order = np.argsort(-means)
            return Estimate(tuple(means[order]), tuple(errors[order]), orbit.time)


def running_exponents(orbit: Orbit, length: float, count: int = 200) -> tuple[Any, Any]:
    """Times, and the exponents over the run up to each."""
    orbit.carry(general_frame(orbit.size))
    orbit.tolerance, times, growth = 1e-8, [0.0], []
    ends = np.geomspace(length / 1e4, length, count)
    for time in np.unique(np.ceil(ends)) if orbit.discrete else ends:
        growth.append(orbit.advance(time - orbit.time))
        times.append(orbit.time)
    return np.array(times[1:]), np.cumsum(growth, axis=0) / np.array(times[1:])[:, None]


def limit(orbit: Orbit, equilibria: Sequence[Sequence[float]]) -> int:
    """The index of the equilibrium that the orbit tends to, perhaps only algebraically."""
    points, history = np.array(equilibria, dtype=float).reshape(-1, orbit.size), list[tuple[int, float]]()
    for _ in _doublings(orbit, 16) if len(points) else ():
        gaps = np.linalg.norm(points - orbit.state, axis=1) / (1 + np.linalg.norm(points, axis=1))
        history.append((int(gaps.argmin()), gaps.min()))
        index, last = history[-1][0], history[-5:]
        closing = all(
            b[0] == index and (b[1] < a[1] / 1.3 or b[1] < 1e-8) for a, b in zip(last, last[1:], strict=False)
        )
        # Near a saddle, a tiny population that grows will take the orbit away again.
        invading = orbit.logged & (points[index] == 0) & (orbit.rates() > int(orbit.discrete) + 1e-12)
        if len(last) == 5 and closing and last[-1][1] < 1e-4 and not invading.any():
            return index
    raise Undecidable("there is no equilibrium for the orbit to tend to")


def period(orbit: Orbit, most: int = MOST_STEPS) -> Estimate:
    found: list[float] = []
    for _ in _doublings(orbit, 1000, most):
        found = [*found, value] if (value := _map_period(orbit) if orbit.discrete else _return_time(orbit)) else []
        if len(found) > 1 and abs(found[-1] - found[-2]) <= 1e-6 * found[-1]:
            error = 0.0 if orbit.discrete else abs(found[-1] - found[-2]) + 1e-7 * found[-1]
            return Estimate((found[-1],), (error,), orbit.time)
    raise AssertionError


def _map_period(orbit: Orbit) -> int:
    states = orbit.states(orbit.path(_LONGEST_MAP_PERIOD, _LONGEST_MAP_PERIOD)[1])
    back = np.linalg.norm(states[1:] - states[0], axis=1) <= 1e-10 * (1 + np.linalg.norm(states[0]))
    return int(back.argmax()) + 1 if back.any() else 0


def _return_time(orbit: Orbit) -> float:
    """To the present state, through the plane across the flow there; 0 if the orbit does not come back."""
    start, normal, began, reach = orbit.state, orbit.velocity, orbit.time, [0.0]

    def watch(states: Any) -> Any:
        reach.append(np.linalg.norm(states - start, axis=1).max())
        return np.zeros(len(states), dtype=bool)

    for _ in range(64):
        if not orbit.cross(normal, start, 200_000, watch):
            break
        if max(reach) > 1e-6 * (1 + np.linalg.norm(start)) and np.linalg.norm(orbit.state - start) < 1e-6 * max(reach):
            return orbit.time - began
    return 0


def average(dynamics: Dynamics, start: Sequence[float], value: Rat) -> Estimate:
    """The time average along the orbit, of which the first half is left out.

    Its integral is one more variable. Each batch is weighted by a smooth bump, which makes the average over a cycle
    or a torus converge faster than any power of the time.
    """
    total = Rat.of("_sum") + value if dynamics.discrete else value
    orbit = Orbit(replace(dynamics, rhs=(*dynamics.rhs, total), variables=(*dynamics.variables, "_sum")), [*start, 0])
    middles, previous = (np.arange(64) + 0.5) / 64, np.inf
    weights = np.exp(-1 / (middles * (1 - middles)))
    orbit.advance(1e7, 2**16)
    while True:
        span, parts = (orbit.time // 512 if orbit.discrete else orbit.time / 512), []
        for _ in range(512):
            orbit.u[-1], began = 0, orbit.time
            orbit.advance(span, MOST_STEPS // 256)
            parts.append(orbit.u[-1] / (orbit.time - began))
        mean, error = batch_means(np.reshape(parts, (-1, 64)) @ weights / weights.sum())
        change, previous = abs(mean - previous), mean
        error = max(error, change if np.isfinite(change) else 0) + 1e-8 * (1 + abs(mean))
        if np.isfinite(change) and (error <= 1e-6 * (1 + abs(mean)) or 2 * orbit.steps > MOST_STEPS):
            return Estimate((mean,), (error,), orbit.time)
