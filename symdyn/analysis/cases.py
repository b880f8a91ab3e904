"""A system under the conditions of one of the study's cases."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..algebra.errors import Undefined
from ..algebra.formula import Formula
from ..algebra.rational import Rat
from ..model.study import System, split_by_state
from ..prove.context import Context
from ..prove.facts import equations, fixed_values
from .at_values import specialised
from .equilibria import solved_for_parameter


def under(system: System, case: Formula) -> System:
    """Each equation that gives a parameter's value removes that parameter. May raise `Undefined`."""
    region, assumptions = split_by_state(case, system.variables)
    system = replace(system, region=system.region & region, assumptions=system.assumptions & assumptions)
    values = fixed_values(system.assumptions)
    more = rational_solution(system.standing.subs(values), sorted(system.standing.variables))
    values |= more
    return replace(specialised(system, values), assumptions=system.standing.subs(values))


def rational_solution(hypotheses: Formula, names: Sequence[str]) -> dict[str, Rat]:
    """Values, without radicals, that the equations among the hypotheses give to as many of the names as they can."""
    values: dict[str, Rat] = {}
    while True:
        context = Context(hypotheses.subs(values))
        rational = sorted((e for e in equations(context.formula) if not any(a.kind != "log" for a in e.atoms)), key=lambda e: e.order)
        steps = (solved_for_parameter(e, context, names) for e in rational if e.variables <= set(names))
        if not (step := next(filter(None, steps), None)):
            return values
        try:
            values = {name: value.subs(step) for name, value in values.items()} | step
        except Undefined:
            return values
