"""Where an orbit goes: its Lyapunov spectrum, its limit, or its period, each with a test for convergence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..algebra.errors import Undecidable
from ..algebra.matrices import jacobian
from ..algebra.rational import Rat
from . import kernels
from .compiled import compiled

_MOST_STEPS = 12_000_000
_BATCHES = 16
_LONGEST_MAP_PERIOD = 4096
_compiled = lru_cache(maxsize=16)(compiled)


@dataclass(frozen=True)
class Estimate:
    """`length` is the time, or the number of iterates, that it took."""

    values: tuple[float, ...]
    errors: tuple[float, ...]
    length: float


class Orbit:
    def __init__(
        self,
        rhs: Sequence[Rat],
        variables: Sequence[str],
        discrete: bool,
        start: Sequence[float],
        logged: Sequence[bool],
    ) -> None:
        per_head = (f / Rat.of(x) if log else f for f, x, log in zip(rhs, variables, logged, strict=True))
        self.f = _compiled((*per_head, *(entry for row in jacobian(rhs, variables) for entry in row)), tuple(variables))
        self.discrete, self.logged, self.size = discrete, np.array(logged), len(start)
        self.u = np.array([np.log(x) if log else x for x, log in zip(start, logged, strict=True)], dtype=float)
        self.time, self.steps, self.h, self.tolerance = 0.0, 0, 1e-3, 1e-11

    @property
    def state(self) -> Any:
        return np.array([np.exp(x) if log else x for x, log in zip(self.u, self.logged, strict=False)])

    def rates(self) -> Any:
        values = np.empty(self.size * (self.size + 1))
        self.f(self.state, values)
        return values[: self.size]

    def advance(self, span: float, steps: int = _MOST_STEPS) -> Any:
        """Returns the logarithms of the tangent vectors' growth."""
        growth = np.zeros(self.size)
        if self.discrete:
            time = taken = int(min(span, steps))
            kernels.iterate(self.f, self.logged, self.u, taken, growth)
        else:
            time, taken, self.h = kernels.integrate(
                self.f, self.logged, self.u, float(span), steps, self.h, self.tolerance, growth
            )
        self.time, self.steps = self.time + time, self.steps + taken
        if not np.isfinite(self.state).all() or self.h <= 1e-14:
            raise Undecidable("the orbit grows without bound, or leaves the domain of the equations")
        return growth

    def doublings(self, first: float) -> Iterator[None]:
        """Runs on to twice the time, again and again."""
        while self.steps < _MOST_STEPS and self.time < 1e15:
            self.advance(max(self.time, first), _MOST_STEPS - self.steps)
            yield
        raise Undecidable(f"the orbit had not settled at time {self.time:.3g}, after {self.steps:,} steps")

    def exponents(self, length: float | None = None) -> Estimate:
        """The first half is left out as a transient. The error is three standard errors of the batch means."""
        self.u, self.tolerance = (
            np.concatenate(
                [
                    self.u,
                    np.linalg.qr(np.cos(np.arange(self.size**2) ** 2.0).reshape(self.size, -1) + np.eye(self.size))[
                        0
                    ].ravel(),
                ]
            ),
            1e-8,
        )
        if length is not None:
            rates = self.advance(length) / self.time
            if self.time < int(length):
                raise Undecidable("that time takes too many steps")
            return Estimate(tuple(sorted(rates, reverse=True)), (1 / self.time,) * self.size, self.time)
        self.advance(1e12, 200_000)
        while True:
            span = self.time / _BATCHES // 1 if self.discrete else self.time / _BATCHES
            batches = np.array([self.advance(span) / span for _ in range(_BATCHES)])
            if not np.isfinite(batches).all():
                raise Undecidable("an exponent is minus infinity")
            means, errors = batches.mean(axis=0), 3 * batches.std(axis=0, ddof=1) / np.sqrt(_BATCHES) + 1 / self.time
            if (errors <= 0.01 * abs(means) + 1e-4).all() or 2 * self.steps > _MOST_STEPS:
                order = np.argsort(-means)
                return Estimate(tuple(means[order]), tuple(errors[order]), self.time)

    def limit(self, equilibria: Sequence[Sequence[float]]) -> int:
        """The index of the equilibrium that the orbit tends to, perhaps only algebraically."""
        points, history = np.array(equilibria, dtype=float).reshape(-1, self.size), list[tuple[int, float]]()
        for _ in self.doublings(16) if len(points) else ():
            gaps = np.linalg.norm(points - self.state, axis=1) / (1 + np.linalg.norm(points, axis=1))
            history.append((int(gaps.argmin()), gaps.min()))
            index, last = history[-1][0], history[-5:]
            closing = all(
                b[0] == index and (b[1] < a[1] / 1.3 or b[1] < 1e-8) for a, b in zip(last, last[1:], strict=False)
            )
            # Near a saddle, a tiny population that grows will take the orbit away again.
            invading = self.logged & (points[index] == 0) & (self.rates() > int(self.discrete) + 1e-12)
            if len(last) == 5 and closing and last[-1][1] < 1e-4 and not invading.any():
                return index
        raise Undecidable("there is no equilibrium for the orbit to tend to")

    def period(self) -> Estimate:
        found: list[float] = []
        for _ in self.doublings(1000):
            found = [*found, value] if (value := self._map_period() if self.discrete else self._return_time()) else []
            if len(found) > 1 and abs(found[-1] - found[-2]) <= 1e-6 * found[-1]:
                error = 0.0 if self.discrete else abs(found[-1] - found[-2]) + 1e-7 * found[-1]
                return Estimate((found[-1],), (error,), self.time)
        raise AssertionError

    def _map_period(self) -> int:
        start = self.state
        for k in range(1, _LONGEST_MAP_PERIOD + 1):
            self.advance(1)
            if np.linalg.norm(self.state - start) <= 1e-10 * (1 + np.linalg.norm(start)):
                return k
        return 0

    def _return_time(self) -> float:
        """To the present state, through the plane across the flow there; 0 if the orbit does not come back."""
        start, began, reach, before = self.state, self.time, 0.0, 0.0
        normal = self.rates() * np.where(self.logged, start, 1)
        for _ in range(5000):
            u, time = self.u.copy(), self.time
            self.advance(began, 1)
            side, reach = normal @ (self.state - start), max(reach, np.linalg.norm(self.state - start))
            if before < 0 <= side:
                after, low, high = (self.u.copy(), self.time), 0.0, self.time - time
                for _ in range(40):
                    self.u, self.time = u.copy(), time
                    self.advance((low + high) / 2)
                    low, high = (
                        ((low + high) / 2, high) if normal @ (self.state - start) < 0 else (low, (low + high) / 2)
                    )
                if reach > 1e-6 * (1 + np.linalg.norm(start)) and np.linalg.norm(self.state - start) < 1e-6 * reach:
                    return self.time - began
                self.u, self.time = after
            before = side
        return 0
