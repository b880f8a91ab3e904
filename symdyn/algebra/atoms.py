"""Function values, such as exp(x), that stand as generators of a polynomial ring."""

from __future__ import annotations

from collections.abc import Callable
from hashlib import blake2b
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .rational import Rat

# The placeholder inside root(f, low, high). No user's name can start with an underscore.
ROOT_VARIABLE = "_t"
# Spelt out in full, the key of a nested atom would grow exponentially with its depth.
_LONGEST_KEY = 160


class Atom(str):
    """The string is a canonical key, so atoms compare and hash as strings do."""

    kind: str
    args: tuple[Rat, ...]
    variables: frozenset[str]
    atoms: frozenset[Atom]
    depth: int

    # Filled by `functions`: how to apply each kind again after a substitution, and its partial derivatives.
    builders: dict[str, Callable[..., Rat]] = {}
    partials: dict[str, Callable[..., tuple[Rat, ...]]] = {}
    # Filled by `unspecified`, whose kinds are too many to list.
    other_builder: Callable[[Atom], Callable[..., Rat]]
    other_partials: Callable[[Atom], tuple[Rat, ...]]

    def __new__(cls, kind: str, *args: Rat) -> Atom:
        inside = ", ".join(a.written(str) for a in args)
        if len(inside) > _LONGEST_KEY:
            inside = "#" + blake2b(inside.encode(), digest_size=20).hexdigest()
        self = super().__new__(cls, f"{kind}({inside})" if args else kind)
        self.kind, self.args = kind, args
        names = frozenset[str]().union(*(a.variables for a in args))
        self.variables = names - {ROOT_VARIABLE} if kind == "root" else names
        self.atoms = frozenset() if kind == "root" else frozenset[Atom]().union(*(a.atoms for a in args))
        self.depth = 1 + max((g.depth for a in args for g in a.gens if isinstance(g, Atom)), default=0)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Atom, (self.kind, *self.args)


def spelt_out(generator: str) -> str:
    if isinstance(generator, Atom) and generator.kind.startswith("apply:"):
        orders = generator.kind.removeprefix("apply:").split(",")
        marks = "'" * int(orders[0]) if len(orders) == 1 else "" if set(orders) == {"0"} else f"[{','.join(orders)}]"
        return f"{str(generator.args[0])[1:]}{marks}({', '.join(map(str, generator.args[1:]))})"
    if isinstance(generator, Atom) and generator.args:
        return f"{generator.kind}({', '.join(map(str, generator.args))})"
    return generator
