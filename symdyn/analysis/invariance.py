"""Forward invariance of a set that is given by inequalities.

A wall g = 0 with g dividing its own Lie derivative is never crossed. For the other walls the field must point inward
on them (Nagumo): weakly if they are all flat, and strictly otherwise.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..algebra import matrices
from ..algebra.formula import (
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    NULL,
    TRUE,
    Formula,
    Sign,
    compare,
    conjunction,
    disjunction,
    product_has,
)
from ..algebra.rational import Rat, product
from ..algebra.relations import reduced
from ..model.study import System
from ..prove.context import Context


def lie(system: System, value: Rat) -> Rat:
    return reduced(matrices.dot((value.diff(x) for x in system.variables), system.rhs))


def is_flat(part: Formula, system: System) -> bool:
    """Whether it is a half space or a hyperplane of the state."""
    if not isinstance(part, Sign) or part.mask == NONZERO:
        return False
    moving = [f for f in part.factors if not f.variables.isdisjoint(system.variables)]
    return len(moving) == 1 and all(moving[0].diff(x).variables.isdisjoint(system.variables) for x in system.variables)


def is_never_crossed(part: Formula, system: System) -> bool:
    moving = (f for f in part.values() if not f.variables.isdisjoint(system.variables))
    return all(not f.atoms and (not (rate := lie(system, f)) or f in rate.factors()) for f in moving)


def is_orthant(system: System) -> bool:
    """Whether the region is given by x >= 0 for each variable, and by nothing else."""
    return set(system.region.conjuncts) == {Sign((Rat.of(x),), NONNEGATIVE) for x in system.variables}


def closure(formula: Formula) -> Formula:
    """A closed set that contains the conjunction."""
    return conjunction(
        Sign(p.factors, p.mask | NULL) for p in formula.conjuncts if isinstance(p, Sign) and p.mask != NONZERO
    )


@dataclass(frozen=True)
class Setting:
    """A system under hypotheses on its parameters. Each question gets the prover's full allowance."""

    system: System
    hypotheses: Formula

    def proves(self, where: Formula, claim: Formula) -> bool:
        return self.context(where).implies(claim)

    def context(self, where: Formula = TRUE) -> Context:
        return Context(self.parameters.formula & where)

    @cached_property
    def parameters(self) -> Context:
        return Context.of(self.hypotheses)

    @cached_property
    def is_smooth(self) -> bool:
        return self.proves(self.system.region, self.system.smooth)

    @cached_property
    def keeps_region(self) -> bool:
        return invariant(self, self.system.region) is True

    @cached_property
    def interior(self) -> Formula:
        """Of a convex polyhedron, or a subset of the region that contains its interior."""
        parts = self.system.region.conjuncts
        return conjunction(
            Sign(p.factors, p.mask & NONZERO)
            if isinstance(p, Sign) and is_flat(p, self.system) and p.mask != NULL
            else p
            for p in parts
        )

    @cached_property
    def is_convex(self) -> bool:
        return all(is_flat(part, self.system) for part in self.system.region.conjuncts)

    @cached_property
    def is_nonnegative(self) -> bool:
        facts = self.context(self.system.region).facts
        return not any(facts.mask(Rat.of(x)) & NEGATIVE for x in self.system.variables)


def _outflow(system: System, inside: Formula, wall: Sign, weakly: bool) -> Formula:
    """The states on a wall of the closed set at which the field points outward, or with `weakly` not inward."""
    value = product(wall.factors)
    outward = NONZERO & ~wall.mask
    return inside & compare(value, "=") & product_has((lie(system, value),), outward | (NULL if weakly else 0))


def leaks(system: System, region: Formula) -> Formula | None:
    """The states that show the set not to be invariant, where their absence also shows that it is."""
    if system.discrete:
        return region & system.domain & ~region.subs(system.state(system.rhs))
    walls = [p for p in region.conjuncts if not is_never_crossed(p, system)]
    if all(isinstance(p, Sign) and is_flat(p, system) and p.mask & NULL for p in walls):
        return system.smooth & disjunction(_outflow(system, region, p, False) for p in walls if isinstance(p, Sign))
    return None


def invariant(setting: Setting, region: Formula) -> bool | None:
    """For all the parameter values. None when that is not decided, or depends on them."""
    system = setting.system
    region = conjunction(setting.parameters.facts.applied_to(part) for part in region.conjuncts)
    smooth = setting.proves(region, system.domain if system.discrete else system.smooth)
    if (leak := leaks(system, region)) is not None:
        context = setting.context()
        if context.excludes(leak):
            return smooth or None
        return (
            False
            if not setting.hypotheses.variables and leak.variables <= set(system.variables) and context.allows(leak)
            else None
        )
    walls = [p for p in region.conjuncts if not is_never_crossed(p, system)]
    closed = closure(conjunction(walls)) & conjunction(p for p in region.conjuncts if p not in walls)
    if (
        not smooth
        or not setting.proves(closed, system.smooth)
        or not all(isinstance(p, Sign) and p.mask != NONZERO for p in walls)
    ):
        return None
    strictly = not all(is_flat(p, system) for p in walls)
    flows = (_outflow(system, closed, p, strictly) for p in walls if isinstance(p, Sign))
    return all(setting.context().excludes(flow) for flow in flows) or None
