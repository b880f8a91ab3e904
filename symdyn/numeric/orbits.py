"""One orbit, run in compiled code. Its memory does not grow with the length of a run that is not recorded."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..algebra.errors import Undecidable
from ..algebra.matrices import jacobian
from ..algebra.rational import ONE, Rat
from . import kernels
from .compiled import Compiled, compiled
from .dynamics import Dynamics

MOST_STEPS = 4_000_000
# The method is chosen again after this many explicit steps. An implicit one counts as `_IMPLICIT_COST` of them.
_CHUNK = 5000
_IMPLICIT_COST = 8


@lru_cache(maxsize=1)
def _tableau() -> Any:
    from scipy.integrate import DOP853  # half a second, which a map need not spend

    return np.array([*DOP853.A, DOP853.B, DOP853.E5[:12], DOP853.E3[:12]])


class Escape(Undecidable):
    pass


@lru_cache(maxsize=64)
def _model(dynamics: Dynamics, logged: tuple[str, ...], in_logarithms: bool) -> Compiled:
    """The right sides, per head where logged; and the Jacobian in the state, or in the coordinates that are kept."""
    scales = [Rat.of(x) if x in logged else ONE for x in dynamics.variables]
    rates = [f / scale for f, scale in zip(dynamics.rhs, scales, strict=True)]
    rows = jacobian(rates if in_logarithms else dynamics.rhs, dynamics.variables)
    entries = (e * scale if in_logarithms else e for row in rows for e, scale in zip(row, scales, strict=True))
    return compiled((*rates, *entries), dynamics.names, logged, dynamics.size)


class Orbit:
    """A positive population is kept as its logarithm, so that it stays positive however small it gets.

    `u` has those coordinates, and then any tangent vectors. With `in_logarithms` these are in the same coordinates and
    are left to grow; otherwise they are in the state's, and are kept orthonormal.
    """

    def __init__(
        self, dynamics: Dynamics, start: Sequence[float], values: Sequence[float] = (), in_logarithms: bool = False
    ) -> None:
        self.dynamics, self.size, self.discrete = dynamics, dynamics.size, dynamics.discrete
        logged = tuple(
            x for x, at in zip(dynamics.variables, start, strict=True) if x in dynamics.populations and at > 0
        )
        self.logged = np.array([x in logged for x in dynamics.variables])
        self.model, self._frame = _model(dynamics, logged, in_logarithms), not in_logarithms
        self.values = np.array(values, dtype=float)
        self.time, self.steps, self.h, self.tolerance, self.direction = 0.0, 0, 1e-3, 1e-11, 1
        self.is_stiff, self._since_choice, self._chosen_at = False, 0, 0.0
        self.u = self.coordinates(start)
        self.carry(np.empty((0, self.size)))

    def carry(self, vectors: Any) -> None:
        """Takes these tangent vectors along from now on."""
        self.u = np.concatenate([self.u[: self.size], np.ravel(vectors), np.zeros(len(vectors))])
        self._vectors, width = len(vectors), max(len(self.u) + 1, self.model.size, len(self.dynamics.names))
        self._work = np.zeros((kernels.ROWS + 2 * len(self.u) * self.is_stiff, width))

    def coordinates(self, state: Any) -> Any:
        state = np.array(state, dtype=float)
        return np.log(state, out=state, where=self.logged)

    def states(self, coordinates: Any) -> Any:
        state = np.array(coordinates[..., : self.size])
        with np.errstate(over="ignore"):
            return np.exp(state, out=state, where=self.logged)

    @property
    def state(self) -> Any:
        return self.states(self.u)

    def rates(self, coordinates: Any = None) -> Any:
        """Of the coordinates, so per head where logged."""
        return self._values(coordinates)[..., : self.size]

    def _values(self, coordinates: Any = None) -> Any:
        coordinates = self.u[: self.size] if coordinates is None else coordinates
        point = np.empty((*coordinates.shape[:-1], len(self.dynamics.names)))
        point[..., : self.size], point[..., self.size :] = coordinates, self.values
        return self.model(point)

    @property
    def velocity(self) -> Any:
        return self.direction * self.rates() * np.where(self.logged, self.state, 1)

    def _choose_method(self) -> None:
        """An orbit is stiff when an explicit step is as long as the fastest decay allows, and still hardly moves it."""
        rates, matrix = np.split(self._values(), [self.size])
        if np.isfinite(matrix).all():
            decay = max(0, -(self.direction * np.linalg.eigvals(matrix.reshape(self.size, -1)).real).min())
            per_cost, speed = (
                (self.time - self._chosen_at) / self._since_choice,
                abs(rates) / (1 + abs(self.u[: self.size])),
            )
            self.is_stiff = bool(per_cost * decay > 0.3 and decay > 1000 * speed.max())
            if self.is_stiff and len(self._work) == kernels.ROWS:
                self._work = np.zeros((kernels.ROWS + 2 * len(self.u), self._work.shape[1]))
        self._since_choice, self._chosen_at = 0, self.time

    def _run(self, span: float, steps: int, rows: Any, every: float = 0.0) -> tuple[float, int]:
        """A part of a run. Returns the time that passed, and the number of rows that were written."""
        self._work[kernels.POINT, self.size : self.size + len(self.values)] = self.values
        self._work[kernels.GROUP, : len(self.dynamics.groups)] = self.dynamics.groups
        common = (self.model.address, self.size, self._vectors, self.u, self._work)
        if self.discrete:
            taken = count = int(min(span, steps, len(rows) or steps))
            time = float(taken)
            kernels.iterate(*common, self.logged, taken, rows)
            rows[:, -1] = np.arange(1, len(rows) + 1)
        else:
            cost, kernel = (_IMPLICIT_COST, kernels.implicit) if self.is_stiff else (1, kernels.explicit)
            limit = steps if every else min(steps, _CHUNK)
            run = np.array([span, -(-limit // cost), every, self.tolerance, self.direction, self.h, 0, 0, 0])
            kernel(*common, run, rows, self._frame, _tableau())
            time, taken = float(run[kernels.TIME]), int(run[kernels.TAKEN]) * cost
            self.h, count = run[kernels.STEP], int(run[kernels.RECORDED])
        rows[:count, -1] += self.time
        self.time, self.steps, self._since_choice = self.time + time, self.steps + taken, self._since_choice + taken
        if not np.isfinite(self.state).all() or self.h < 1e-14:
            raise Escape("the orbit grows without bound, or leaves the domain of the equations")
        if not self.discrete and self._since_choice >= _CHUNK:
            self._choose_method()
        return time, min(count, len(rows))

    def advance(self, span: float, steps: int = MOST_STEPS) -> Any:
        """For that time or that many steps. Returns the logarithms of the tangent vectors' growth."""
        growth, last, nowhere = self.u[len(self.u) - self._vectors :], self.steps + steps, np.empty((0, self.size + 1))
        growth[:] = 0
        while span >= (1 if self.discrete else 1e-300) and self.steps < last:
            span -= self._run(span, last - self.steps, nowhere)[0]
        return growth.copy()

    def path(
        self, span: float, steps: int, every: float = 0.0, stop: Callable[[Any], Any] | None = None
    ) -> tuple[Any, Any]:
        """Times and coordinates: after each step, or at intervals of `every`. It ends early if the orbit escapes.

        `stop` marks states. The path ends at the first such, and the orbit is left one row before it.
        """
        found, last = [np.append(self.u[: self.size], self.time)[None]], self.steps + steps
        while span >= (1 if self.discrete else every / 2 or 1e-300) and self.steps < last:
            count = min(round(span / every), 2048) if every else min(32 << len(found), 4096)
            rows, escaped = np.full((count, self.size + 1), np.nan), False
            try:
                span -= self._run(span, last - self.steps, rows, every)[0]
            except Escape:
                escaped = True
            rows = rows[np.cumprod(np.isfinite(self.states(rows)).all(axis=1)).astype(bool)]
            both = np.concatenate([found[-1][-1:], rows])
            if stop and len(hits := np.flatnonzero(stop(self.states(both))[1:])):
                found.append(rows[: hits[0] + 1])
                self.u[: self.size], self.time, self.h = both[hits[0], :-1], both[hits[0], -1], max(self.h, 1e-6)
                break
            found += [rows] if len(rows) else []
            if escaped:
                break
        whole = np.concatenate(found)
        return whole[:, -1], whole[:, :-1]

    def trace(self, span: float, steps: int, stop: Callable[[Any], Any] | None = None) -> tuple[Any, Any]:
        """Times and states for a drawing. Each step of a flow is filled in by Hermite's cubic."""
        times, ends = self.path(span, steps, stop=stop)
        if self.discrete or len(times) < 2:
            return times, self.states(ends)
        s, lengths = (np.arange(4) / 4)[:, None], np.diff(times)[:, None, None]
        slopes, gaps = self.direction * self.rates(ends)[:, None], np.diff(ends, axis=0)[:, None]
        bend = (1 - s) * (slopes[:-1] * lengths - gaps) - s * (slopes[1:] * lengths - gaps)
        # The slope of a stiff orbit is mostly noise, so the bend is kept within the step's own size.
        most = 2 * abs(gaps).max(axis=-1, keepdims=True)
        filled = ends[:-1, None] + s * gaps + s * (1 - s) * np.clip(np.nan_to_num(bend), -most, most)
        inner = times[:-1, None] + (s * lengths)[..., 0]
        return np.append(inner, times[-1]), self.states(np.concatenate([filled.reshape(-1, self.size), ends[-1:]]))

    def cross(self, normal: Any, through: Any, steps: int, outside: Callable[[Any], Any] | None = None) -> bool:
        """Runs a flow until it next crosses the plane in the normal's direction; False if it does not."""
        began = self.time

        def stop(states: Any) -> Any:
            side = (states - through) @ normal
            side[0] = abs(side[0]) if np.array_equal(states[0], start) and abs(side[0]) < near else side[0]
            crossed = np.append(False, (side[:-1] < 0) & (side[1:] >= 0))
            return crossed | outside(states) if outside else crossed

        start, near = self.state, 1e-9 * np.abs(normal) @ (np.abs(through) + 1e-9)
        times, coordinates = self.path(1e9, steps, stop=stop)
        if (
            times[-1] <= self.time
            or not (self.state - through) @ normal < 0 <= (self.states(coordinates[-1]) - through) @ normal
        ):
            return False
        # Newton's method in time, always forward from the near side, since a stiff orbit cannot be run back.
        low, high, before = self.time, times[-1], self.u.copy()
        for _ in range(60):
            side, speed = (self.state - through) @ normal, self.velocity @ normal
            low, high, before = (self.time, high, self.u.copy()) if side < 0 else (low, self.time, before)
            target = self.time - side / speed if speed > 0 else np.inf
            target = target if low <= target <= high else (low + high) / 2
            if abs(target - self.time) <= 1e-12 * (self.time - began) + 4 * np.spacing(self.time):
                break
            self.u[:], self.time = before, low
            self.advance(target - low)
        return True
