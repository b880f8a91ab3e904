"""What becomes of one orbit: who survives, and on what kind of attractor."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .limits import batch_means, general_frame
from .orbits import Escape, Orbit

_BATCHES = 8
_DOUBLINGS = 8
_MOST_STEPS = 400_000
_RARE = np.log(1e-6)


@dataclass(frozen=True)
class Outcome:
    """`attractor` is equilibrium, cycle, oscillation, chaos, unbounded or unsettled.

    A flow's cycle or torus is an oscillation, and so is a map's invariant curve. `exponent` is the largest, within the
    face that the orbit starts in.
    """

    attractor: str
    survivors: tuple[bool, ...] = ()
    exponent: float = np.nan
    error: float = np.nan


def _watched(orbit: Orbit, span: float) -> tuple[Any, Any, Any]:
    """For each batch of a stretch: the growth rate, and the coordinates' least and greatest values."""
    rates, lows, highs = [], [], []
    for _ in range(_BATCHES):
        began, orbit.u[-1] = orbit.time, 0
        coordinates = orbit.path(max(span / _BATCHES, 2 * orbit.discrete), _MOST_STEPS // _BATCHES)[1]
        if not np.isfinite(orbit.state).all() or orbit.h < 1e-14 or abs(orbit.state).max() > 1e100:
            raise Escape
        rates.append(orbit.u[-1] / (orbit.time - began))
        lows.append(coordinates.min(axis=0))
        highs.append(coordinates.max(axis=0))
    return np.array(rates), np.array(lows), np.array(highs)


def outcome(orbit: Orbit, span: float) -> Outcome:
    """After a transient of that length the run is watched, and doubled until the same clear answer comes twice."""
    absent = np.array([x in orbit.dynamics.dividing for x in orbit.dynamics.variables]) & (orbit.state == 0)
    orbit.carry(np.where(absent & ~absent.all(), 0, general_frame(orbit.size)[:1]))
    orbit.tolerance, previous, found = 1e-8, Outcome(""), Outcome("unsettled")
    try:
        orbit.advance(span, _MOST_STEPS)
        for _ in range(_DOUBLINGS):
            found = _judged(orbit, *_watched(orbit, orbit.time))
            agrees = (found.attractor, found.survivors) == (previous.attractor, previous.survivors)
            if (agrees and found.attractor != "unsettled") or orbit.steps > 2 * _MOST_STEPS:
                break
            previous = found
    except Escape:
        return Outcome("unbounded")
    return found


def _judged(orbit: Orbit, rates: Any, lows: Any, highs: Any) -> Outcome:
    rate, error = batch_means(np.maximum(rates, -745))
    error += 8 / orbit.time
    early, late = highs[: _BATCHES // 2].max(axis=0), highs[_BATCHES // 2 :].max(axis=0)
    widths = orbit.states(highs) - orbit.states(lows)
    top, trend = orbit.states(late), late - early
    extinct = np.where(orbit.logged, (late < _RARE) & (trend < -1e-3), abs(top) + widths[-1] < 1e-9)
    # A population that is rare and growing, or that is still falling steadily, has not shown its fate.
    moving = orbit.logged & ~extinct & ((abs(trend) > 0.3) | ((late < _RARE) & (trend > 1e-3)))
    at_rest = (widths[-1] <= 1e-5 * (1e-3 + abs(top))).all()
    if moving.any() or (not at_rest and (abs(top) > 1.3 * abs(orbit.states(early)) + 1).any()):
        attractor = "unsettled"
    elif at_rest:
        attractor = "equilibrium" if rate < error else "unsettled"
    elif rate > error:
        attractor = "chaos"
    elif widths[_BATCHES // 2 :].max() < 0.9 * widths[: _BATCHES // 2].max():
        attractor = "unsettled"
    else:
        attractor = "cycle" if orbit.discrete and rate < -error else "oscillation"
    return Outcome(attractor, tuple(map(bool, ~extinct)), float(rate), float(error))
