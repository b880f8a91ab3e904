"""The numeric section of a case: certified values, or the ranges of the one parameter that is left."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from string import ascii_lowercase

from ..algebra.constants import sign
from ..algebra.errors import Undecidable, Undefined
from ..algebra.rational import Substitution
from ..algebra.relations import reduced
from ..algebra.univariate import signs_at_infinity, sturm_chain, trimmed, variations
from ..algebra.zeros import Pair
from ..analysis.at_values import Located, equilibria_at, linearised, name_at
from ..analysis.equilibria import Family
from ..analysis.one_parameter import Range, ranges
from ..model import display as d
from ..model.derivation import Block, Check, Item, Phrase, Table, paragraph, say
from ..model.expression import Node
from ..model.study import System
from ..numeric.evaluate import NEGLIGIBLE, mp
from ..numeric.spot import Spot, agree
from .checker import field_at, tally, to_number
from .counts import sign_pattern
from .notation import Notation
from .stability import dimension_node, type_name

_HIGHEST_STURM_DEGREE = 7


def _eigenvalue_nodes(pairs: Sequence[Pair], notation: Notation) -> Iterator[Node]:
    for re, im in pairs:
        if not (side := sign(im)):
            yield notation.constant(re)
        elif side > 0:
            height = d.times([notation.constant(im), d.tex("i")])
            yield d.tex(r"#1 \pm #2", notation.constant(re), height) if sign(re) else d.tex(r"\pm #1", height)


def kind_of(point: Located) -> Item:
    if point.dimensions is None:
        return say("type.singular")
    focus = any(sign(im) for _, im in point.eigenvalues) if len(point.coordinates) > 1 else None
    return type_name(point.dimensions, focus)


def _numeric_check(system: System, points: Sequence[Located]) -> Check:
    def agrees(point: Located) -> bool:
        field, exact = field_at(system, {}), list(map(to_number, point.coordinates))
        spot = Spot(field, field.polished(exact))
        values = [mp.mpc(to_number(re), to_number(im)) for re, im in point.eigenvalues]
        close = all(min(abs(z - w) for w in spot.spectrum) < NEGLIGIBLE * (1 + abs(z)) for z in values)
        return agree(spot.state, exact) and close and point.dimensions in (None, spot.dimensions)

    check = tally(lambda p=p: agrees(p) for p in points)
    return replace(check, samples=min(check.samples, 1))


def _told_apart(names: list[str]) -> list[Node]:
    """Several members of one family get letters."""
    nodes = []
    for i, name in enumerate(names):
        node = d.name(name) if name else d.tex(r"\bullet")
        shared = name and names.count(name) > 1
        nodes.append(d.tex("#1^{(" + ascii_lowercase[names[:i].count(name) % 26] + ")}", node) if shared else node)
    return nodes


def values_table(
    system: System, families: Sequence[Family], notation: Notation
) -> Iterator[tuple[tuple[Block, ...], Item]]:
    """For a system without parameters; with the entry for the summary."""
    points = [linearised(system, point) for point in equilibria_at(system)]
    names = _told_apart([name_at(system, point.coordinates, families, system.fixed) for point in points])
    things = say("things.map" if system.discrete else "things.flow")
    if not points:
        yield (paragraph(say("case.none", things=things)),), say("summary.case_none", things=things)
        return
    rows = tuple(
        (
            name,
            say(
                "cell.lines",
                items=tuple(
                    d.equation(d.name(x), notation.constant(v)) for x, v in system.state(point.coordinates).items()
                ),
            ),
            say("cell.lines", items=tuple(_eigenvalue_nodes(point.eigenvalues, notation))),
            kind_of(point),
            dimension_node(point.dimensions) if point.dimensions else "",
        )
        for name, point in zip(names, points, strict=True)
    )
    head = ("", say("head.coordinates"), say("head.eigenvalues"), say("head.type"), say("head.dimensions"))
    intro = say("case.values", _numeric_check(system, points), things=things, n=len(points))
    stable = tuple(
        name for name, p in zip(names, points, strict=True) if p.dimensions and p.dimensions[0] == len(p.coordinates)
    )
    summary = say(
        "summary.case_stable" if stable else "summary.case_unstable", n=len(points), names=stable, things=things
    )
    table = Table(head, rows, (0.09, 0.23, 0.31, 0.22, 0.15))
    yield (paragraph(intro), table), summary
    if counts := [phrase for family in families for phrase in _sturm_count(family, system.fixed, notation)]:
        yield (paragraph(intro), table, paragraph(*counts)), summary


def _sturm_count(family: Family, values: Substitution, notation: Notation) -> Iterator[Phrase]:
    if family.kind != "roots":
        return
    unknown, general = family.branch.tower[0]
    with suppress(Undefined, Undecidable):
        poly = reduced(general.subs(values))
        if poly.atoms or not 2 < poly.degree(unknown) <= _HIGHEST_STURM_DEGREE or not poly.coefficients(unknown)[0]:
            return
        poly = poly.primitive()
        chain = sturm_chain(trimmed(poly.coefficients(unknown), sign), sign)
        at_zero, at_infinity = [sign(p[0]) for p in chain], signs_at_infinity(chain, 1, sign)
        number = variations(at_zero) - variations(at_infinity)

        def agrees() -> bool:
            roots = mp.polyroots([to_number(c) for c in poly.coefficients(unknown)[::-1]], 400, extraprec=400)
            return sum(abs(mp.im(z)) < NEGLIGIBLE and mp.re(z) > 0 for z in roots) == number

        yield say(
            "case.sturm",
            tally([agrees] if len(chain[-1]) == 1 else []),
            name=d.name(family.name),
            equation=d.equation(notation.collected(poly, unknown), d.number(0)),
            at_zero=sign_pattern(list(at_zero)),
            at_infinity=sign_pattern(list(at_infinity)),
            n=number,
        )


def range_table(system: System, families: Sequence[Family], notation: Notation) -> tuple[tuple[Block, ...], Item]:
    (parameter,) = system.parameters
    found = ranges(system, parameter, families)

    def interval(span: Range) -> Node:
        low, high = (None if end is None else notation.constant(end) for end in (span.low, span.high))
        if low and high:
            return d.relation(low, "<", d.name(parameter), "<", high)
        return (
            d.relation(d.name(parameter), ">", low)
            if low
            else d.relation(d.name(parameter), "<", high or d.tex(r"\infty"))
        )

    def members(span: Range, wanted: bool) -> Item:
        names = _told_apart([point.name for point in span.equilibria])
        items: list[Item] = []
        for name, point in zip(names, span.equilibria, strict=True):
            stable = point.dimensions is not None and point.dimensions[0] == len(point.coordinates)
            if stable == wanted:
                items.append(
                    name if stable or not point.dimensions else d.tex(r"#1\ #2", name, dimension_node(point.dimensions))
                )
        return say("cell.list", items=tuple(items)) if items else say("cell.none")

    def agrees(span: Range) -> bool:
        field = field_at(system, {parameter: span.sample})
        spots = [(Spot(field, field.polished(list(map(to_number, p.coordinates)))), p) for p in span.equilibria]
        return all(point.dimensions in (None, spot.dimensions) for spot, point in spots)

    rows = tuple((interval(span), members(span, True), members(span, False)) for span in found)
    head = (say("head.range"), say("head.stable_ones"), say("head.others"))
    intro = say("case.ranges", tally(lambda s=s: agrees(s) for s in found), parameter=d.name(parameter))
    joined = say("case.joined") if any(span.joined for span in found) else None
    summary = say("summary.case_ranges", n=len(found), parameter=d.name(parameter))
    return (paragraph(intro, joined), Table(head, rows, (0.32, 0.18, 0.5))), summary
