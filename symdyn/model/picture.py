"""What a figure is made of. Points are NumPy arrays with a row each, and a `style` is a key of the renderer's table."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from .derivation import Item


@dataclass(frozen=True, eq=False)
class Line:
    """A row that is not a number breaks it. Layers with the same `label` share one entry of the legend."""

    points: Any
    style: str
    label: Item = ""
    arrow: bool = False


@dataclass(frozen=True, eq=False)
class Marks:
    points: Any
    style: str
    label: Item = ""
    texts: tuple[Item, ...] = ()


@dataclass(frozen=True, eq=False)
class Stream:
    """A planar field on a grid."""

    x: Any
    y: Any
    field: Any


@dataclass(frozen=True, eq=False)
class Shading:
    """Values on a grid: with `classes` their indices, and otherwise numbers that `label` names."""

    x: Any
    y: Any
    values: Any
    classes: tuple[Item, ...] = ()
    label: Item = ""


Layer: TypeAlias = "Line | Marks | Stream | Shading"
Limits: TypeAlias = "tuple[float, float] | None"


@dataclass(frozen=True, eq=False)
class Panel:
    """It has two or three `axes`; or none, for a sketch. `logarithmic` lists axes by their letters."""

    axes: tuple[Item, ...]
    layers: tuple[Layer, ...]
    limits: tuple[Limits, ...] = ()
    logarithmic: str = ""
    title: Item = ""
