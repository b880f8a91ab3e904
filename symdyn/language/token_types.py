"""What the plain and the LaTeX reader share: tokens, operators, and the spelling of names."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from ..model.builtins import BUILTINS
from ..model.expression import GREEK

DEEPEST_NESTING = 60
_SPELLINGS = {
    "IFF": {"<=>": "", "⇔": "", "⟺": ""},
    "IMPLIES": {"=>": "", "⇒": "", "⟹": ""},
    "REL": {"<=": "", ">=": "", "!=": "", "==": "=", "<": "", ">": "", "=": "", "≤": "<=", "≥": ">=", "≠": "!="}
    | {"⩽": "<=", "⩾": ">="},
    "POW": {"**": "^", "^": ""},
    "MUL": {"*": "", "/": "", "·": "*", "×": "*", "⋅": "*", "∗": "*", "∙": "*", "÷": "/", "∕": "/"},
    "ADD": {"+": "", "-": "", "−": "-", "–": "-", "‐": "-", "‑": "-"},
    "TILDE": {"~": "", "≈": "~"},
    "PM": {"±": "+-"},
    "AND": {"∧": "and"},
    "OR": {"∨": "or"},
    "NOT": {"¬": "not"},
    "NAME": {"∞": "inf", "√": "sqrt"},
    **{kind: {c: ""} for kind, c in zip(("LP", "RP", "LB", "RB", "LC", "RC", "COMMA", "DOT"), "()[]{},.", strict=True)},
}
SYMBOLS = {text: (kind, plain or text) for kind, table in _SPELLINGS.items() for text, plain in table.items()}


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Scope:
    """What the names mean: whether `f(x)` is a call or a product depends on it."""

    functions: frozenset[str] = frozenset(BUILTINS)
    symbols: frozenset[str] = frozenset()
    points: frozenset[str] = frozenset()
    variables: tuple[str, ...] = ()
    index: str | None = None
    # In a claim, a long unknown name before a bracket is a misspelt function and not a new parameter.
    closed: bool = False


def canonical(name: str) -> str:
    """`δ`, `\\delta` and `delta` are one name; so are `r1`, `r_1`, `r_{1}` and `r₁`."""
    name = GREEK.get(name[0], name[0].strip("\\")) + name[1:]
    return re.sub(r"_(?=[0-9])", "", unicodedata.normalize("NFKC", name).replace("{", "").replace("}", ""))
