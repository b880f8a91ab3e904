"""The statements on the whole state region: invariance, boundedness, cycles, persistence and global stability."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ..algebra.errors import Undecidable, Undefined
from ..algebra.formula import FALSE, TRUE, Formula, compare
from ..algebra.rational import Rat
from ..analysis import global_results as g
from ..analysis import planar
from ..analysis.boundedness import RATE, Bound, ceiling
from ..analysis.equilibria import Family, dividing_variables
from ..analysis.extinction import Extinction
from ..analysis.invariance import Setting, closure, is_never_crossed, lie
from ..analysis.linearisation import at_family
from ..analysis.lyapunov import Lyapunov, goh_condition
from ..analysis.planar import Dulac
from ..analysis.stability import stability
from ..model import display as d
from ..model.derivation import Block, Check, Item, Phrase, Statement, Table, paragraph, say
from ..model.study import Study, System
from ..numeric.evaluate import mp
from ..numeric.spot import agree
from ..prove.context import Context
from ..prove.reduction import shortened
from .checker import field_at, filled, tally, to_number
from .notation import ORIGIN, Notation
from .tasks import Survey

Blocks = Iterator[tuple[Block, ...]]
_WIDEST_RATE = 26


def _rate_check(setting: Setting, function: Rat, rate: Rat) -> Check:
    """The derivative of the function along the flow, by a finite difference."""
    system = setting.system

    def agrees(sample: dict[str, Rat]) -> bool:
        values = filled(sample, sorted({*system.parameters, *system.variables, *function.variables}))
        field, plain = field_at(system, values), Notation(system, ())
        state, node = [field.numbers.values[x] for x in system.variables], plain.show(function)
        velocity = field(state)
        slope = mp.diff(lambda h: field.at([x + h * f for x, f in zip(state, velocity, strict=True)])(node), 0)
        return agree(slope, to_number(rate.subs(values)))

    return tally(lambda v=v: agrees(v) for v in setting.parameters.samples(2, setting.interior & system.domain))


def _bound_proof(setting: Setting, bound: Bound, notation: Notation) -> tuple[list[Phrase], list[Phrase]]:
    """What the statement adds about the absorbing set, and the proof."""
    system, phi = setting.system, d.name(notation.fresh("phi", "eta", "epsilon"))
    notation.symbols = {RATE: phi} | {ceiling(x).gens[0]: d.tex(r"\hat{#1}", d.name(x)) for x in system.variables}
    claims, proof = [], []
    for link in bound.chain:
        x, top = d.name(link.variable), notation.symbols[ceiling(link.variable).gens[0]]
        proof.append(say("bounded.link", x=x, bound=notation.show(link.bound), top=top))
    if bound.chain and closure(system.region) == system.region and all(link.strict for link in bound.chain):
        limits: dict[str, Rat] = {}
        for link in bound.chain:
            limits[ceiling(link.variable).gens[0]] = link.bound.subs(limits)
        if all(
            link.bound.denominator.variables <= set(system.parameters) and setting.parameters.sign(v) == 1
            for link, v in zip(bound.chain, limits.values(), strict=True)
        ):
            pairs = zip(bound.chain, limits.values(), strict=True)
            claims.append(
                say(
                    "bounded.limits",
                    limits=tuple(
                        d.relation(d.tex(r"\limsup {#1}", d.name(k.variable)), "<=", notation.show(v)) for k, v in pairs
                    ),
                )
            )
    if bound.total is not None:
        w = d.name(notation.fresh("W", "w", "W1"))
        rates = tuple(d.relation(ORIGIN, "<", phi, "<=", notation.show(r)) for r in bound.rates) or (
            d.relation(phi, ">", ORIGIN),
        )
        total, rate = d.equation(w, notation.show(bound.total)), lie(system, bound.total)
        check = _rate_check(setting, bound.total, rate)
        proof.append(
            say("bounded.sum", check, total=total, rate=d.equation(d.tex("#1'", w), notation.show(rate)), rates=rates)
        )
        left = d.total([d.tex("#1'", w), d.times([phi, w])])
        if bound.parts is None:
            proof.append(say("bounded.compact", left=left, w=w))
        else:
            top = d.name(notation.fresh("M", "L", "M1"))
            supply = d.equation(top, d.total(map(notation.show, bound.parts)))
            claims.append(
                say(
                    "bounded.absorbing",
                    total=total,
                    supply=supply,
                    rates=rates,
                    set=d.relation(w, "<=", d.fraction(top, phi)),
                )
            )
            proof.append(say("bounded.squares", inequality=d.relation(left, "<=", top)))
    return claims, proof


def _invariance(system: System) -> Phrase:
    walls = all(is_never_crossed(p, system) for p in system.region.conjuncts)
    return say("invariant.map" if system.discrete else "invariant.walls" if walls else "invariant.inward")


def argument(setting: Setting, answer: g.Answer, notation: Notation) -> list[Phrase]:
    """Why a global question has this answer."""
    witness = answer.witness
    if isinstance(witness, Bound):
        return _bound_proof(setting, witness, notation)[1]
    if isinstance(witness, Lyapunov):
        return _lyapunov(setting, witness, notation)
    if isinstance(witness, Extinction):
        total = d.equation(d.tex("U"), notation.show(witness.total))
        rate = d.relation(d.tex("U'"), "=", notation.show(witness.rate), "<=", ORIGIN)
        dying = say("global.extinction", _rate_check(setting, witness.total, witness.rate), total=total, rate=rate)
        bounded = _bound_proof(setting, witness.bound, notation)[1]
        return [*bounded, dying, *_lyapunov(witness.face, witness.on_face, notation), say("global.reduction")]
    if isinstance(witness, Dulac):
        return [_dulac(witness, notation), *([say("global.bendixson")] if answer.method != "dulac" else [])]
    if witness:
        function, rate = (d.equation(d.tex(s), notation.show(v)) for s, v in zip(("V", "V'"), witness, strict=True))
        return [say("bounded.quadratic", _rate_check(setting, *witness), function=function, rate=rate)]
    return [say(f"argument.{answer.method}")]


def region_part(study: Study, found: Survey) -> Blocks:
    system, notation = found.system, found.notation.local()
    setting, label = Setting(system, system.standing), found.subject.label
    blocks: list[Block] = []
    if system.region != TRUE and setting.keeps_region:
        reason = _invariance(system)
        blocks.append(Statement(f"{label}:invariant", (paragraph(say("invariant.statement")),), (paragraph(reason),)))
        yield tuple(blocks)
    if (answer := g.bounded(setting)) and answer.method != "box":
        witness = answer.witness
        claims, proof = (
            _bound_proof(setting, witness, notation)
            if isinstance(witness, Bound)
            else ([], argument(setting, answer, notation))
        )
        blocks.append(
            Statement(f"{label}:bounded", (paragraph(say("bounded.statement"), *claims),), (paragraph(*proof),))
        )
        yield tuple(blocks)
    if len(system.variables) == 2 and (answer := g.no_cycles(setting)) and answer.holds:
        because = paragraph(*argument(setting, answer, notation))
        blocks.append(Statement(f"{label}:cycles", (paragraph(say("cycles.none")),), (because,)))
        yield tuple(blocks)
    if rows := tuple(_invasions(found, notation)):
        blocks += [
            paragraph(say("invasion.intro")),
            Table((say("head.at"), say("head.invader"), say("head.rate")), rows, (0.12, 0.14, 0.74)),
        ]
        yield tuple(blocks)


def _invasions(found: Survey, notation: Notation) -> Iterator[tuple[Item, ...]]:
    system, dividing = found.system, dividing_variables(found.system)
    for family in found.families if system.region != TRUE and len(system.variables) > 1 else ():
        for i, x in enumerate(system.variables):
            if x in dividing and not family.coordinates[i]:
                with suppress(Undefined):
                    general = system.jacobian[i][i].subs(family.zeros(system))
                    rate = min(
                        notation.show(at_family(general, system, family)),
                        notation.show(general),
                        key=lambda n: d.width(n) > _WIDEST_RATE,
                    )
                    yield (
                        d.name(family.name),
                        d.name(x),
                        rate if d.width(rate) <= _WIDEST_RATE else say("invasion.long"),
                    )


def _dulac(found: Dulac, notation: Notation) -> Phrase:
    powers = (
        d.power(notation.show(base), notation.show(k)) if k != 1 else notation.show(base) for base, k in found.powers
    )
    rate = d.relation(
        d.tex(r"\mathrm{div}(\varrho f)/\varrho"),
        "=",
        notation.show(found.rate),
        "<=" if found.side < 0 else ">=",
        ORIGIN,
    )
    return say("cycles.dulac", function=d.equation(d.tex(r"\varrho"), d.times(powers)), rate=rate)


def _lyapunov(setting: Setting, found: Lyapunov, notation: Notation) -> list[Phrase]:
    function = d.equation(d.tex("V"), d.total(map(notation.show, found.terms)))
    rate = d.relation(d.tex("V'"), "=", notation.show(found.rate), "<=", ORIGIN)
    check = _rate_check(setting, sum(found.terms[1:], found.terms[0]), found.rate)
    return [
        say("global.lyapunov", check, function=function, rate=rate),
        say("global.strict" if found.strict else "global.lasalle"),
    ]


def symbolic_point(system: System, family: Family) -> tuple[tuple[Rat, ...], Formula]:
    """Starred names for the coordinates, unless their formulas are short; and what is known of them."""
    if family.kind == "explicit" and sum(x.size for x in family.coordinates) < 16:
        return family.coordinates, family.condition
    point = tuple(Rat.of(name + "*") if x else x for name, x in system.state(family.coordinates).items())
    return point, (family.face & system.at_rest).subs(system.state(point)) & (family.exists or TRUE)


def attraction_part(study: Study, found: Survey, index: int) -> Blocks:
    system, family, notation = found.system, found.families[index], found.notation.local()
    name, label = d.name(family.name), f"{found.subject.label}:global:{family.name}"
    point, known = symbolic_point(system, family)
    with suppress(Undecidable, Undefined):
        stable = (
            next(stability(system, family, Context.of(system.standing), lambda i, j: f"_m{i}_{j}")).stable
            if family.is_single
            else TRUE
        )
        if stable == FALSE:
            return
        condition = stable if stable.variables <= system.standing.variables | set(system.parameters) else TRUE
        setting = Setting(system, system.standing & known & condition)
        starred = say("global.starred", name=name) if point != family.coordinates else None
        supposing = [say("stability.exists", name=name) if family.exists != TRUE else None]
        blocks: list[Block] = []
        answer = g.globally_stable(setting, point) if system.parameters or family.is_single else None
        if not answer and (goh := goh_condition(Setting(system, system.standing & known), point)):
            answer, condition = g.Answer(True, "lyapunov", goh[0]), goh[1]
            setting = Setting(system, system.standing & known & condition)
        if answer and answer.holds:
            given = say("threshold.suppose", condition=notation.condition(condition)) if condition != TRUE else None
            body = paragraph(*supposing, given, notation.where(), say("global.statement", name=name))
            proof = argument(setting, answer, notation)
            blocks.append(Statement(label, (body,), (paragraph(starred, *proof),)))
            yield tuple(blocks)
        if len(point) == 2 and all(point) and family.kind == "explicit":
            yield from ((*blocks, *more) for more in _persistence(system, family, notation, label))


def _persistence(system: System, family: Family, notation: Notation, label: str) -> Blocks:
    exists, name = family.exists or TRUE, d.name(family.name)
    if not g.persistent(Setting(system, system.standing & exists)):
        return
    body, proof = (
        [say("stability.exists", name=name) if exists != TRUE else None, say("persistence.statement")],
        [say("persistence.proof")],
    )
    trace = at_family(system.jacobian[0][0] + system.jacobian[1][1], system, family)
    repelling = Setting(system, system.standing & exists & compare(trace, ">"))
    if repelling.parameters.allows() and planar.all_interior_equilibria_repel(repelling):
        condition = shortened(compare(trace, ">"), Context.of(system.standing).given(exists))
        body.append(
            say(
                "persistence.cycle" if condition != TRUE else "persistence.cycle_always",
                condition=notation.condition(condition),
                name=name,
            )
        )
        proof.append(say("persistence.cycle_proof", name=name))
    yield (Statement(label + ":persistence", (paragraph(*body, notation.where()),), (paragraph(*proof),)),)
