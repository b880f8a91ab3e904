"""A system without parameters as machine code.

The source that is compiled is made of array slots, numbers and a fixed set of functions. It holds no user text.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numba

from ..algebra.atoms import Atom
from ..algebra.constants import approximation
from ..algebra.errors import Undecidable
from ..algebra.rational import Rat

_CALLS = {name: f"math.{name}({{}})" for name in ("exp", "log", "sqrt", "sin", "cos", "tanh")}
_CALLS |= {"abs": "abs({})", "pow": "({})**({})", "radical": "({})**(1/({}))"}


def _generator(g: str, slots: Mapping[str, str]) -> str:
    if not isinstance(g, Atom):
        return slots[g]
    if not g.variables:
        return f"({float(approximation(Rat.of(g), 17))!r})"
    if g.kind not in _CALLS:
        raise Undecidable("an orbit needs a formula for every function")
    return _CALLS[g.kind].format(*(source(arg, slots) for arg in g.args))


def source(value: Rat, slots: Mapping[str, str]) -> str:
    """In factored form, which loses the fewest digits."""
    constant, factors = value.factor()
    text = repr(float(constant))
    for factor, k in factors:
        names = [_generator(g, slots) for g in factor.gens]
        terms = (
            "*".join([repr(float(c)), *(f"{n}**{e}" if e > 1 else n for n, e in zip(names, powers, strict=True) if e)])
            for powers, c in factor.terms()
        )
        text += f"{'*' if k > 0 else '/'}({' + '.join(terms)})" + (f"**{abs(k)}" if abs(k) > 1 else "")
    return text


def compiled(values: Sequence[Rat], variables: Sequence[str]) -> Any:
    """f(state, out), which writes the values into `out`."""
    slots = {name: f"s[{i}]" for i, name in enumerate(variables)}
    lines = [f"    out[{i}] = {source(value, slots)}" for i, value in enumerate(values)]
    namespace: dict[str, Any] = {"math": math}
    exec("\n".join(["def f(s, out):", *lines]), namespace)
    return numba.njit(error_model="numpy")(namespace["f"])
