"""A system under the conditions of one of the study's cases."""

from __future__ import annotations

from dataclasses import replace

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
    values: dict[str, Rat] = fixed_values(system.assumptions)
    while True:
        context = Context(system.standing.subs(values))
        steps = (solved_for_parameter(e, context, sorted(e.variables)) for e in equations(context.formula))
        if not (step := next(filter(None, steps), None)):
            break
        values = {name: value.subs(step) for name, value in values.items()} | step
    fixed = specialised(system, values)
    return replace(fixed, assumptions=system.standing.subs(values))
