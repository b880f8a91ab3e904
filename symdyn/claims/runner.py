"""Checks claims side by side, each under its own budget."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ..model.study import Claim, Study
from ..workers import Curfew, Pool
from .decide import decide
from .verdict import Verdict

Task = Callable[[Study, Claim, float], Iterator[Verdict | Curfew]]
DEFAULT_SECONDS = 30.0
_FAILURES = {
    "time": "the time budget ran out",
    "memory": "the memory limit was reached",
    "killed": "the worker process died, perhaps at the memory limit",
}


def _numbered(shared: tuple[Study, list[Claim]], task: Task, k: int, seconds: float) -> Iterator[Verdict | Curfew]:
    return task(shared[0], shared[1][k], seconds)


def verify(
    study: Study, claims: Sequence[Claim], seconds: float = DEFAULT_SECONDS, task: Task = decide
) -> Iterator[Verdict]:
    """Verdicts in the order of the claims. The workers are never told what is expected."""
    blind = [replace(claim, expect="", note="", ref="", tags=()) for claim in claims]
    # Each claim carries its whole file for the sake of error messages, so they all travel together, once.
    with Pool((replace(study, claims=()), blind)) as pool:
        outcomes = pool.each(((_numbered, task, k, seconds) for k in range(len(blind))), seconds)
        for claim, outcome in zip(claims, outcomes, strict=True):
            reason = _FAILURES.get(outcome.failure or "", f"internal error, please report it: {outcome.failure}")
            verdict = outcome.values[-1] if outcome.values else Verdict(claim.id, "undecided", reason=reason)
            yield replace(verdict, seconds=round(outcome.seconds, 3))
