"""A spot-check that no equilibrium is missing: whatever Newton's method finds must be on the list."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from random import Random

from ..algebra.formula import Formula
from ..analysis.equilibria import Family
from ..model.derivation import Check
from ..model.study import System
from ..numeric.evaluate import NEGLIGIBLE, Number, mp
from ..numeric.spot import Field
from ..prove.context import Context
from .checker import SKIPPED, field_at, filled
from .notation import Notation

_STARTS = 5
_MOST_VARIABLES = 8


def completeness_check(system: System, families: Sequence[Family], context: Context) -> Check:
    plain, random, outcomes = Notation(system, ()), Random(0), []
    plain.names.clear()

    def holds(formula: Formula, field: Field, state: list[Number]) -> bool:
        return bool(field.at(state)(plain.literal(formula)))

    def is_member(family: Family, field: Field, state: list[Number]) -> bool:
        with suppress(*SKIPPED):
            gaps = (field.at(state)(plain.show(x)) - y for x, y in zip(family.coordinates, state, strict=True))
            return all(abs(gap) < NEGLIGIBLE for gap in gaps) and holds(family.condition, field, state)
        return family.kind == "system"

    for values in context.samples(2 if len(system.variables) <= _MOST_VARIABLES else 0):
        with suppress(*SKIPPED):
            field, found = field_at(system, filled(values, system.parameters)), []
            for _ in range(_STARTS):
                with suppress(*SKIPPED):
                    start = [mp.mpf(random.lognormvariate(0, 1)) for _ in system.variables]
                    state = [mp.chop(x, NEGLIGIBLE**2) for x in field.newton(start, 18, NEGLIGIBLE**2)]
                    if not any(mp.im(x) for x in state) and holds(system.region & system.domain, field, state):
                        found.append(any(is_member(family, field, state) for family in families))
            outcomes.append(all(found))
    return Check(len(outcomes), all(outcomes))
