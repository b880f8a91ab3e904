"""What the floating-point methods need to know exactly about a system."""

from __future__ import annotations

from collections.abc import Sequence

from ..algebra.rational import Rat
from ..model.study import System
from ..numeric.dynamics import Dynamics
from ..prove.facts import Facts
from .equilibria import dividing_variables


def dynamics_of(system: System, parameters: Sequence[str] = ()) -> Dynamics:
    """The `parameters` are the system's, in the order in which they will be given values."""
    dividing, facts = dividing_variables(system), Facts().assuming(system.region & system.standing)[0]
    populations = (
        x
        for x, f in zip(system.variables, system.rhs, strict=True)
        if x in dividing and (not system.discrete or facts.known_sign(f / Rat.of(x)) == 1)
    )
    return Dynamics(
        system.rhs,
        system.variables,
        system.discrete,
        tuple(parameters),
        tuple(dividing),
        tuple(populations),
        system.region,
    )
