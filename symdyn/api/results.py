"""The results that the API returns. All their formulas are SymPy's."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Equilibrium:
    """One equilibrium, or a family of them.

    A closed form has no `unknowns`, and `condition` says for which parameters it lies in the state region. Otherwise
    the `coordinates` are in terms of the `unknowns`, and there is one equilibrium for each of their values that meets
    `condition`, which includes the defining equations. `name` is empty where only special parameter values give it.
    """

    name: str
    coordinates: tuple[Any, ...]
    condition: Any
    unknowns: tuple[Any, ...] = ()


@dataclass(frozen=True)
class CentreManifold:
    """Taylor polynomials about the point, in the model's own symbols, that are valid where `condition` holds.

    `graph` gives each other state variable along the manifold, and `reduced` the right side of each of its coordinates.
    """

    graph: dict[Any, Any]
    reduced: dict[Any, Any]
    condition: Any


@dataclass(frozen=True, eq=False)
class Chaos:
    """Floating-point estimates along one orbit. `errors` are three standard errors of the `exponents`.

    `zero_one` is near 1 for chaos and near 0 otherwise. `frequencies` and `power` are NumPy arrays.
    """

    exponents: tuple[float, ...]
    errors: tuple[float, ...]
    kaplan_yorke: float
    box_dimension: float
    correlation_dimension: float
    correlation_entropy: float
    zero_one: float
    frequencies: Any = field(repr=False)
    power: Any = field(repr=False)
