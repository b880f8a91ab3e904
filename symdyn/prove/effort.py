"""How hard the solver tries, and what it keeps from one try to the next."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from math import inf

from ..algebra.formula import Formula


@dataclass(frozen=True)
class Effort:
    """Limits that count work and not time, so that one input always gets one answer."""

    steps: int = 1500
    slack_steps: int = 60
    samples: int = 8
    nlsat: int = 100_000
    nlsat_seconds: float = 20
    seed: int = 0
    tidy: bool = True
    # Whether to use the methods whose cost the steps do not measure.
    thorough: bool = False


@dataclass
class Record:
    """What outlasts one search: the cases already refuted, and the methods that were used."""

    refuted: set[Formula] = field(default_factory=set)
    methods: set[str] = field(default_factory=set)
    # Steps and sampling attempts so far, and the number at which every search stops.
    work: int = 0
    allowance: float = inf


def rising_efforts(deadline: float) -> Iterator[Effort]:
    """Ever longer searches, each with new random choices, until the deadline on the monotonic clock."""
    for level in count():
        if (left := deadline - time.monotonic()) <= 0:
            return
        scale = 2 ** min(level, 10)
        seconds = min(left, 0.25 * scale)
        yield Effort(3000 * scale, 60 * scale, 12 * scale, 200_000 * scale**2, seconds, level, thorough=True)
