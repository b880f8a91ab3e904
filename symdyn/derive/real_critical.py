"""The statements on a simple real critical eigenvalue: fold, transcritical, pitchfork, cusp and flip."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations

from ..algebra.errors import Undecidable, Undefined
from ..algebra.formula import TRUE
from ..algebra.rational import Rat
from ..analysis import bifurcations as b
from ..analysis.attraction import attracts
from ..analysis.critical import real_critical
from ..analysis.normal_form import NormalForm
from ..model import display as d
from ..model.derivation import Check, Phrase, Statement, paragraph, say
from ..model.expression import Node
from ..numeric.normal_form import crossing_speed, real_coefficient
from .threshold import Found, ThresholdWriter

_WIDEST_MANIFOLD = 70
_COSTLIEST_CUSP = 120
# In terms. Beyond this the series is too wide to print, and can take minutes to find.
_LARGEST_FORCING = 150


def _symbol(j: int, k: int = 0) -> Node:
    return d.tex(rf"\kappa_{{{j}{k}}}")


class RealWriter(ThresholdWriter):
    """kappa_jk is the coefficient of u^j m^k, where q is scaled to 1 in the coordinate that u measures."""

    def _form(self, parameters: list[str]) -> tuple[NormalForm, Phrase | None, int]:
        critical = self.threshold.critical
        pivot, where = b.pivots(self.jet, critical.value, self.context)[0]
        graph = pivot if self.threshold.kind == "unit" else None
        form = NormalForm(self.jet, critical.modes, [pivot], parameters, graph)
        if graph is None:
            form.vectors[0] = tuple((x / form.vectors[0][pivot]).tidied for x in form.vectors[0])
        return form, self.supposing(where), pivot

    def _coefficients(self, form: NormalForm, pivot: int, used: list[tuple[int, int]]) -> Phrase:
        nodes = tuple(self.stated(_symbol(j, k), b.coefficient(form, j, *[0] * k)) for j, k in used)
        target, check = int(self.threshold.critical.value.a.fraction), Check()
        for (j, k), node in zip(used, nodes, strict=True):
            if not k:
                check += self.check(node, partial(real_coefficient, target=target, order=j, coordinate=pivot))
        return say("real.coefficient", check, equation=nodes)

    def statements(self, label: str) -> Iterator[Found]:
        parameters = self.parameters()[:1]
        form, division, pivot = self._form(parameters)
        opening, place = self.location()
        time = "flip" if self.threshold.kind == "flip" else "map" if self.system.discrete else "flow"
        values = {"name": self.name, "coordinate": d.name(self.system.variables[pivot])}
        claims = [*opening, division, say(f"real.eigenvalue_{time}", **values)]
        kind, used, conclusion = self._flip(form, parameters) if time == "flip" else self._classified(form, parameters)
        vector = d.equation(d.tex("q"), d.point(self.show(x.a) for x in form.vectors[0]))
        setting = say(
            f"real.reduce_{time}" if parameters else "real.reduce_fixed",
            vector=vector,
            parameter=d.name((*parameters, "m")[0]),
            **values,
        )
        proof = [self.jacobian(), setting, self._coefficients(form, pivot, used)]
        if time != "flip":
            proof += self._manifold(form, pivot, max(j for j, _ in used))
        yield (
            Statement(label, (paragraph(*claims, *conclusion, self._attraction()),), (paragraph(*proof),)),
            say(f"kind.{kind}"),
            place,
        )

    def _is_zero(self, form: NormalForm, j: int, k: int = 0) -> bool:
        return self.locus.sign(b.coefficient(form, j, *[0] * k)) == 0

    def _classified(
        self, form: NormalForm, parameters: list[str]
    ) -> tuple[str, list[tuple[int, int]], list[Phrase | None]]:
        def quantity(j: int, k: int = 0) -> tuple[Node, Rat]:
            return _symbol(j, k), b.coefficient(form, j, *[0] * k)

        order = 3 if self._is_zero(form, 2) else 2
        if not parameters or self._is_zero(form, order):
            return "degenerate", [(j, 0) for j in range(2, order + 1)], []
        m = d.name(parameters[0])
        if not self._is_zero(form, 0, 1):
            if order == 3:
                return "degenerate", [(0, 1), (2, 0), (3, 0)], []
            sides = self.by_sign(
                quantity(2)[1] * quantity(0, 1)[1],
                d.times([_symbol(2), _symbol(0, 1)]),
                say("real.pair_above", parameter=m),
                say("real.pair_below", parameter=m),
            )
            return (
                "fold",
                [(0, 1), (2, 0)],
                [self.nondegenerate(quantity(2), quantity(0, 1)), say("real.fold", parameter=m), *sides],
            )
        if order == 3 and not self._is_zero(form, 1, 1):
            sides = self.by_sign(quantity(3)[1], _symbol(3), say("real.supercritical"), say("real.subcritical"))
            return (
                "pitchfork",
                [(0, 1), (2, 0), (1, 1), (3, 0)],
                [self.nondegenerate(quantity(3), quantity(1, 1)), say("real.pitchfork", parameter=m), *sides],
            )
        used = [(0, 1), (2, 0), (1, 1), (0, 2)]
        if order == 3 or not self.locus.at(b.crossing_branches(form)):
            return "degenerate", used, []
        # The family itself is one branch, so the discriminant is a square.
        spread = (
            _symbol(1, 1)
            if self._is_zero(form, 0, 2)
            else d.total([d.power(_symbol(1, 1), 2), d.times([d.number(-4), _symbol(2), _symbol(0, 2)])])
        )
        if not self._is_zero(form, 0, 2) and self.locus.sign(b.crossing_branches(form)) != 1:
            return "degenerate", used, [say("real.transcritical_if", parameter=m, spread=spread)]
        return (
            "transcritical",
            used,
            [
                self.nondegenerate(quantity(2), (spread, b.crossing_branches(form))),
                say("real.transcritical", parameter=m),
            ],
        )

    def _flip(self, form: NormalForm, parameters: list[str]) -> tuple[str, list[tuple[int, int]], list[Phrase | None]]:
        cubic = b.coefficient(form, 3)
        if not parameters or not self.locus.at(cubic) or not self.locus.at(speed := b.crossing(form)):
            return "degenerate", [(3, 0)], []
        m = d.name(parameters[0])
        symbol = d.tex(r"\sigma_{#1}", m)
        node = self.stated(symbol, speed)
        claims = [
            say("flip.crossing", self.check(node, lambda spot: crossing_speed(spot, parameters[0], -1)), equation=node)
        ]
        claims += filter(
            None, [self.nondegenerate((_symbol(3), cubic), (symbol, speed)), say("flip.bifurcation", parameter=m)]
        )
        return (
            "flip",
            [(3, 0)],
            [*claims, *self.by_sign(cubic, _symbol(3), say("flip.subcritical"), say("flip.supercritical"))],
        )

    def _manifold(self, form: NormalForm, pivot: int, order: int) -> Iterator[Phrase]:
        variables, u = self.system.variables, d.tex(r"\xi")
        rows, series = [], list[list[Rat]]()
        for k in range(1, order + 1):
            index = (k, *[0] * len(form.parameters))
            if k > 1 and sum(x.a.size for x in form.forcing(index)) > _LARGEST_FORCING:
                return
            series.append([c.a for c in form.h(index)])
        for i, x in enumerate(variables):
            terms = [d.times([self.show(c[i]), d.power(u, k)]) for k, c in enumerate(series, 1) if c[i]]
            rest = [d.tex(rf"O(\xi^{order + 1})")] if i != pivot else []
            rows.append(d.relation(d.tex(r"\Delta #1", d.name(x)), "=", d.total([*terms, *rest])))
        if len(rows) > 1 and max(map(d.width, rows)) < _WIDEST_MANIFOLD:
            yield say("real.manifold", equations=tuple(rows))

    def _attraction(self) -> Phrase | None:
        def sign(value: Rat) -> int:
            if (side := self.locus.sign(value)) is None:
                raise Undecidable("a sign is not fixed")
            return side

        with suppress(Undecidable, Undefined):
            attracting = attracts(self.jet, self.system.region, sign)
            return say("real.attracting" if attracting else "real.not_attracting", name=self.name)
        return None

    def cusp_points(self, label: str) -> Iterator[Found]:
        """Where the quadratic coefficient of a fold vanishes."""
        if self.threshold.kind != "unit" or sum(entry.size for row in self.jet.rows for entry in row) > _COSTLIEST_CUSP:
            return
        form = self._form(self.parameters()[:1])[0]
        if not form.parameters or self._is_zero(form, 0, 1):
            return
        with suppress(Undecidable, Undefined):
            for k, (_, locus) in enumerate(self.locus.zeros(b.coefficient(form, 2))):
                critical = real_critical(locus.jet.poly, int(self.system.discrete), self.system.discrete)
                inner = replace(self.threshold, locus=locus, critical=critical, alone=TRUE)
                yield from RealWriter(inner, self.name.text, self.base, ())._cusp(f"{label}:cusp{k}")

    def _cusp(self, label: str) -> Iterator[Found]:
        for pair in combinations(dict.fromkeys([*self.parameters(), *self.system.parameters]), 2):
            form, division, pivot = self._form(list(pair))
            symbol, regularity = d.tex(r"\Gamma_0"), b.cusp_regularity(form)
            if self.locus.at(regularity) and not self._is_zero(form, 3):
                opening, place = self.location()
                conditions = self.nondegenerate((_symbol(3), b.coefficient(form, 3)), (symbol, regularity))
                claim = say("cusp.point", name=self.name, parameters=tuple(map(d.name, pair)))
                proof = paragraph(
                    say("cusp.proof", equation=self.stated(symbol, regularity)),
                    self._coefficients(form, pivot, [(3, 0)]),
                )
                yield (
                    Statement(label, (paragraph(*opening, division, conditions, claim),), (proof,)),
                    say("kind.cusp"),
                    place,
                )
                return
