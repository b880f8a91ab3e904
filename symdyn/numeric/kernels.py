"""The inner loops of long orbits. Their memory does not grow with the length of the run.

`u` holds the state, as its logarithm where `logged`, so that a population stays positive however small it gets. After
it come the tangent vectors, if any. `f` gives the right sides (per head where `logged`) and then the Jacobian.
"""

from __future__ import annotations

from typing import Any

import numba
import numpy as np

kernel: Any = numba.njit(error_model="numpy")
# Dormand and Prince's pair of orders 5 and 4. The last row gives the step, and _ERROR its error.
_STAGES = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])


@kernel
def _right_side(f: Any, logged: Any, u: Any, state: Any, values: Any, out: Any) -> None:
    n = len(logged)
    for i in range(n):
        state[i] = np.exp(u[i]) if logged[i] else u[i]
    f(state, values)
    for i in range(n):
        out[i] = values[i]
    for k in range(n, len(u), n):
        for i in range(n):
            total = 0.0
            for j in range(n):
                total += values[n + i * n + j] * u[k + j]
            out[k + i] = total


@kernel
def _orthonormalise(u: Any, n: int, growth: Any) -> None:
    for k in range(n, len(u), n):
        for earlier in range(n, k, n):
            overlap = 0.0
            for i in range(n):
                overlap += u[k + i] * u[earlier + i]
            for i in range(n):
                u[k + i] -= overlap * u[earlier + i]
        square = 0.0
        for i in range(n):
            square += u[k + i] ** 2
        growth[k // n - 1] += np.log(square) / 2
        for i in range(n):
            u[k + i] = u[k + i] / np.sqrt(square) if square else 1.0 * (i == k // n - 1)


@kernel
def iterate(f: Any, logged: Any, u: Any, steps: int, growth: Any) -> None:
    n = len(logged)
    state, values, out = np.empty(n), np.empty(n + n * n), np.empty(len(u))
    for _ in range(steps):
        _right_side(f, logged, u, state, values, out)
        for i in range(len(u)):
            u[i] = u[i] + np.log(out[i]) if i < n and logged[i] else out[i]
        _orthonormalise(u, n, growth)


@kernel
def integrate(f: Any, logged: Any, u: Any, span: float, steps: int, h: float, tolerance: float, growth: Any) -> Any:
    """For that time or that many steps, whichever ends first. Returns the time, the steps and the next step size."""
    n, size, time, taken = len(logged), len(u), 0.0, 0
    state, values, trial, slopes = np.empty(n), np.empty(n + n * n), np.empty(size), np.empty((7, size))
    while time < span and taken < steps and h > 1e-14:
        step, taken, error = min(h, span - time), taken + 1, 0.0
        for stage in range(7):
            for i in range(size):
                total = 0.0
                for j in range(stage):
                    total += _STAGES[stage, j] * slopes[j, i]
                trial[i] = u[i] + step * total
            _right_side(f, logged, trial, state, values, slopes[stage])
        for i in range(size):
            total = 0.0
            for j in range(7):
                total += _ERROR[j] * slopes[j, i]
            ratio = abs(step * total) / (tolerance * (1 + abs(u[i])))
            error = max(error, ratio) if np.isfinite(ratio) else 1e9
        if error <= 1:
            for i in range(size):
                u[i] = trial[i]
            time = span if step == span - time else time + step
            _orthonormalise(u, n, growth)
        if error > 1 or step == h:
            h = step * min(5.0, max(0.2, 0.9 * (error + 1e-12) ** -0.2))
    return time, taken, h
