"""From a claim to its verdict."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ..algebra.errors import Undecidable, Undefined
from ..algebra.formula import FALSE, TRUE, Formula, Sign, conjunction
from ..algebra.rational import Rat
from ..algebra.unspecified import is_function, placeholder
from ..errors import NotBuilt
from ..model.study import Claim, Study, System
from ..prove.context import Context
from ..prove.effort import Record, rising_efforts
from ..prove.sampling import Witness
from ..prove.solver import solve
from .evaluator import ClaimEvaluator
from .explain import condition_text, exact_text, explanation
from .verdict import Verdict
from .vocabulary import VOCABULARY

_LADDER = ("root isolation", "slack variables", "z3 nlsat")
# The last part of the budget is left for saying why there is no answer.
_SEARCH_SHARE = 0.93


@dataclass(frozen=True)
class Problem:
    hypotheses: Formula
    defined: Formula
    conclusion: Formula
    evaluator: ClaimEvaluator


def pose(study: Study, claim: Claim, error_side: int = 0) -> Problem:
    system = study.systems[claim.system]
    evaluator = ClaimEvaluator(study, system, VOCABULARY)
    evaluator.error_side = error_side
    given = [evaluator.case(claim.case) if claim.case else TRUE, *map(evaluator.settled, claim.given)]
    evaluator.suppose(conjunction(given), claim)
    conclusion = evaluator.settled(claim.statement)
    defined = conjunction([*system.standing.conjuncts, *evaluator.conditions])
    hypotheses = conjunction([system.assumptions, *given, *evaluator.implicit.values()])
    if any(not part.variables.isdisjoint(system.variables) for part in (*given, *evaluator.conditions, conclusion)):
        hypotheses &= system.region
    return Problem(hypotheses, defined, conclusion, evaluator)


def search(formula: Formula, deadline: float, record: Record) -> Witness | None:
    trouble = Undecidable("the time budget ran out")
    for effort in rising_efforts(deadline):
        try:
            return solve(formula, effort, record)
        except Undecidable as error:
            trouble = error
    raise Undecidable(f"no proof and no counterexample within the time budget: {trouble}")


def decide(study: Study, claim: Claim, seconds: float) -> Iterator[Verdict]:
    """Yields the verdict, and then perhaps the same with more explanation. `claim.expect` is never read."""
    deadline = time.monotonic() + _SEARCH_SHARE * seconds
    try:
        problem = pose(study, claim)
        verdict, point = _verdict(claim, problem, deadline)
        if problem.evaluator.evidence:
            verdict = _as_evidence(study, claim, verdict, problem.evaluator.evidence, deadline)
    except (NotBuilt, Undecidable) as error:
        yield Verdict(claim.id, "undecided", reason=str(error))
        return
    yield verdict
    if point is not None and not claim.existential:
        with suppress(Undecidable, Undefined):
            computed, reason = explanation(claim, problem.evaluator, problem.hypotheses, point)
            yield replace(verdict, computed=computed, reason=reason)


def _as_evidence(study: Study, claim: Claim, verdict: Verdict, runs: list[str], deadline: float) -> Verdict:
    """A verdict on floating-point values, if it is the same at both ends of their error bars."""
    words = {"proved": "supported", "refuted": "contradicted"}
    if verdict.verdict not in words:
        raise Undecidable("at the computed values, nothing meets the hypotheses")
    if any(_verdict(claim, pose(study, claim, side), deadline)[0].verdict != verdict.verdict for side in (-1, 1)):
        raise Undecidable(f"the claim is finer than the evidence: {runs[0]}")
    return replace(verdict, verdict=words[verdict.verdict], method="; ".join(dict.fromkeys(runs)))


def _verdict(claim: Claim, problem: Problem, deadline: float) -> tuple[Verdict, Witness | None]:
    plain = conjunction(p for p in problem.hypotheses.conjuncts if isinstance(p, Sign) and p.size <= 2 and not p.atoms)
    facts = Context.of(plain).facts.assuming(problem.hypotheses)[0]
    extra = conjunction(facts.applied_to(p) for p in problem.defined.conjuncts if p not in problem.hypotheses.conjuncts)
    sides = [condition_text(part) for part in extra.conjuncts] if extra != FALSE else []
    verdict = Verdict(claim.id, "vacuous", side_conditions=sides or None)
    setting, record = problem.hypotheses & problem.defined, Record()
    point = search(setting & (problem.conclusion if claim.existential else ~problem.conclusion), deadline, record)
    if point is not None:
        values = dict(_witness_text(name, value, problem.evaluator.system) for name, value in point.items())
        if claim.existential:
            return replace(verdict, verdict="proved", method="exact witness", witness=values), point
        return replace(verdict, verdict="refuted", method="exact counterexample", counterexample=values), point
    arguments = dict.fromkeys(answer.method.replace("_", " ") for _, answer in problem.evaluator.arguments)
    methods = [*arguments, "exact algebra", *(m for m in _LADDER if m in record.methods)]
    verdict = replace(verdict, method=", ".join(methods))
    try:
        possible = search(setting, deadline, record) is not None
    except Undecidable:
        outcome = "has no witness" if claim.existential else "has no counterexample"
        raise Undecidable(f"the claim {outcome}, but no values were found that meet its hypotheses") from None
    if not possible:
        where = " where all terms are defined" if extra != TRUE else ""
        return replace(verdict, reason=f"nothing meets the hypotheses{where}"), None
    if claim.existential:
        return replace(verdict, verdict="refuted", reason="there is no witness"), None
    return replace(verdict, verdict="proved"), None


def _witness_text(name: str, value: Rat, system: System) -> tuple[str, str]:
    if not is_function(name):
        return name, exact_text(value)
    formals = system.abbreviations[name[1:]].formals
    return f"{name[1:]}({', '.join(formals)})", exact_text(
        value.subs({placeholder(i): Rat.of(x) for i, x in enumerate(formals)})
    )
