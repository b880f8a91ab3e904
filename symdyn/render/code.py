"""Formulas as XPPAUT and Python read them."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ..algebra.errors import Undecidable
from ..model import display as d
from ..model.expression import Node

_ELEMENTARY = ("sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "acos")
_XPP_RESERVED = frozenset(
    """sin cos tan atan atan2 sinh cosh tanh exp delay ln log log10 t pi if then else asin acos heav sign ceil flr ran
    abs del_shft max min normal besselj bessely besseli erf erfc arg1 arg2 arg3 arg4 arg5 arg6 arg7 arg8 arg9 sum of
    shift ishift not sqrt mod lgamma poisson set int start end mouse_x mouse_y mouse_vx mouse_vy""".split()
)
_LONGEST_XPP_NAME = 9


@dataclass(frozen=True)
class Syntax:
    """Each power is bracketed inside another, and each sign after an operator, since the languages differ there."""

    names: Mapping[str, str]
    is_python: bool

    def _tight(self, node: Node, loose: Sequence[str] = ()) -> str:
        return self(node) if node.kind in ("name", "number", "call", *loose) else f"({self(node)})"

    def __call__(self, node: Node) -> str:
        args, gap = node.args, " " if self.is_python else ""
        match node.kind:
            case "number":
                return node.text
            case "name" if node.text in self.names or node.text == "pi":
                return self.names.get(node.text, "math.pi" if self.is_python else "pi")
            case "sum" | "product":
                first, *rest = (
                    self._tight(x, ("power", "product") if node.kind == "sum" else ("power",)) for x in args
                )
                first = self(args[0]) if node.kind == "sum" else first
                return first + "".join(f"{gap}{op}{gap}{text}" for op, text in zip(node.operators, rest, strict=True))
            case "minus":
                return "-" + self._tight(args[0], ("product",) * self.is_python)
            case "power":
                return self._tight(args[0]) + ("**" if self.is_python else "^") + self._tight(args[1])
            case "call" if node.text in (*_ELEMENTARY, "ln", "abs") or (node.text in ("min", "max") and len(args) == 2):
                name = "log" if node.text == "ln" else node.text
                return f"{'math.' * (self.is_python and name in _ELEMENTARY)}{name}({f',{gap}'.join(map(self, args))})"
            case "name" if self.is_python and node.text == "i":
                return "1j"
            case "vector" | "set" if self.is_python:
                return f"[{', '.join(map(self, args))}]"
            case "compare" if self.is_python:
                operators = ("==" if op == "=" else op for op in node.operators)
                return self(args[0]) + "".join(f" {op} {self(x)}" for op, x in zip(operators, args[1:], strict=True))
            case "and" | "or" if self.is_python:
                return f" {node.kind} ".join(self._tight(x, ("compare",)) for x in args)
        raise Undecidable("a formula cannot be written in that language")


def python_function(name: str, node: Node, symbols: Sequence[str], note: str) -> str:
    names: dict[str, str] = {}
    for symbol in symbols:
        word = re.sub(r"\W", "_", symbol)
        while keyword.iskeyword(word) or word in ("math", "abs", "min", "max", *names.values()):
            word += "_"
        names[symbol] = word
    return (
        f"def {name}({', '.join(names.values())}):\n    {note!r}\n    return {Syntax(names, True)(d.readable(node))}\n"
    )


def xpp_names(symbols: Iterable[str]) -> dict[str, str]:
    """XPPAUT's names are short, and ignore case."""
    found: dict[str, str] = {}
    for symbol in symbols:
        taken, word = {*_XPP_RESERVED, *(name.lower() for name in found.values())}, symbol[:_LONGEST_XPP_NAME]
        numbered = (f"{symbol[: _LONGEST_XPP_NAME - 1 - len(str(k))]}_{k}" for k in range(2, len(taken) + 3))
        found[symbol] = next(name for name in (word, *numbered) if name.lower() not in taken)
    return found
