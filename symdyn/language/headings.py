"""The left sides of equations, which name the state variables and say whether time is continuous."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from ..model.source import Source
from .tables import Table
from .token_types import canonical
from .tokens import NAME

_STEP = r"\s*(?P<index>[A-Za-z])\s*\+\s*1\s*"
_FORMS = [
    re.compile(rf"\s*{form}\s*=")
    for form in (
        rf"(?P<name>{NAME})\s*['′’]",
        rf"d\s*(?P<name>{NAME})\s*/\s*d\s*(?P<time>{NAME})",
        rf"\\dot\s*\{{\s*(?P<name>{NAME})\s*\}}(?P<subscript>_\w+|_\{{\w+\}})?",
        rf"\\[dt]?frac\s*\{{\s*d\s*(?P<name>{NAME})\s*\}}\s*\{{\s*d\s*(?P<time>{NAME})\s*\}}",
        rf"\\dot\s+(?P<name>{NAME})",
        rf"(?P<name>{NAME})\s*\[{_STEP}\]",
        rf"(?P<name>{NAME})_\{{{_STEP}\}}",
    )
]


@dataclass(frozen=True)
class Heading:
    """A map has an `index`. A flow has a `time` if it names one."""

    variable: str
    index: str | None
    time: str | None
    whole: Source
    right: Source


def plain_name(source: Source) -> str:
    if not re.fullmatch(NAME, source.text.strip()):
        raise source.error(0, f"`{source.text.strip()}` is not a name")
    return canonical(source.text.strip())


def _heading(source: Source) -> Heading:
    if whole := re.fullmatch(r"\s*\$([^$]*)\$\s*", source.text):
        source = replace(source.part(*whole.span(1)), is_latex=True)
    for form in _FORMS:
        if found := form.match(source.text):
            parts = found.groupdict()
            name, time = canonical(found["name"] + (parts.get("subscript") or "")), parts.get("time")
            return Heading(
                name, parts.get("index"), time and canonical(time), source, source.part(found.end(), len(source.text))
            )
    if re.match(rf"\s*{NAME}\s*(''|″)", source.text):
        raise source.error(0, "only first derivatives are allowed", "Write `x' = v` and `v' = ...`.")
    raise source.error(0, "an equation starts with `x' =` for a flow, or `x[n+1] =` for a map")


def equation_headings(table: Table) -> list[Heading]:
    headings = [_heading(source) for source in table.items("equations")]
    if not headings:
        raise table.error("equations", "there are no equations", """Add `equations = ["x' = r*x*(1 - x)"]`.""")
    for heading in headings:
        if heading.index != headings[0].index:
            raise heading.whole.error(0, "the equations must be all of a flow, or all of a map with one index")
    return headings
