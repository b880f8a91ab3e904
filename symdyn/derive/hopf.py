"""The statement on a Hopf or Neimark-Sacker bifurcation, with its working."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, combinations_with_replacement

from ..algebra.constants import decimal
from ..algebra.errors import Undecidable, Undefined
from ..algebra.formula import FALSE
from ..algebra.functions import sqrt
from ..algebra.imaginary import Mixed, total
from ..algebra.rational import Rat
from ..analysis import bifurcations as b
from ..analysis.critical import no_strong_resonance
from ..analysis.normal_form import NormalForm
from ..analysis.search import thresholds
from ..model import display as d
from ..model.derivation import Block, Bullets, Phrase, Statement, paragraph, say
from ..model.expression import Node
from ..numeric.evaluate import mp
from ..numeric.normal_form import crossing_speed, eigenvectors, first_lyapunov
from .threshold import Found, ThresholdWriter

# Terms in the Jacobian times its free symbols squared, beyond which l1 or l2 would be unreadable and slow.
_COSTLIEST_L1 = 2600
_COSTLIEST_L2 = 500
_WIDEST_WORKING = 75
L1, L2, OMEGA = d.tex(r"\ell_1"), d.tex(r"\ell_2"), d.tex(r"\omega_0")


class HopfWriter(ThresholdWriter):
    def statements(self, label: str) -> Iterator[Found]:
        """First without the Lyapunov coefficient, which may take long, and then with it."""
        critical, discrete = self.threshold.critical, self.system.discrete
        self.time, parameters = "map" if discrete else "flow", self.parameters()
        form, where = b.normal_form(self.jet, critical, self.locus.context, parameters)
        opening, place = self.location()
        opening.append(self.supposing(where))
        frequency = self._frequency(critical.value)
        speeds = {name: b.crossing(form, k) for k, name in enumerate(parameters)}
        proof = [
            paragraph(
                self.jacobian(),
                say(f"hopf.test_{self.time}{'_planar' if len(self.jet.rows) == 2 else ''}"),
                say(f"hopf.speed_{self.time}"),
            )
        ]

        def statement(claims: list[Phrase | None], l1: Rat | None, working: list[Block]) -> Statement:
            crossings = Bullets(tuple(paragraph(*self._crossing(name, speed, l1)) for name, speed in speeds.items()))
            body: tuple[Block, ...] = (paragraph(*opening, frequency, *claims), crossings)[: 2 if speeds else 1]
            return Statement(label, body, (*proof, *working))

        kind = say("kind.neimark_sacker" if discrete else "kind.hopf" if speeds else "kind.weak_focus")
        yield statement([say("hopf.no_l1")], None, []), kind, place
        resonance_free = no_strong_resonance(critical.value) if discrete else None
        if self._cost() > _COSTLIEST_L1 or resonance_free == FALSE:
            return
        focal = b.focal_value(form, 1)
        node = self._lyapunov(L1, focal)
        claims = [
            self.supposing(resonance_free) if resonance_free else None,
            say("hopf.l1", self.check(node, first_lyapunov), equation=node),
        ]
        if not focal:
            if not discrete and self._cost() <= _COSTLIEST_L2:
                claims += self._second(form)
            yield statement(claims, None, [paragraph(*self._working(form))]), say("kind.degenerate_hopf"), place
            return
        claims += self.by_sign(focal, L1, say(f"hopf.supercritical_{self.time}"), say(f"hopf.subcritical_{self.time}"))
        claims.append(self._transverse_note())
        side = self.locus.sign(focal)
        kind = say(f"kind.{'supercritical' if side < 0 else 'subcritical'}", kind=kind) if side else kind
        yield statement(claims, focal, [paragraph(*self._working(form))]), kind, place

    def _lyapunov(self, symbol: Node, focal: Rat) -> Node:
        """The focal value over the frequency, whose radical is left as a symbol."""
        square = self.threshold.critical.value.square
        if self.system.discrete or self.is_numeric or not focal:
            return self.stated(symbol, focal if self.system.discrete else focal / sqrt(self.locus.at(square)))
        exact = self.locus.at(square)
        # A constant is printed to six digits, which is too few for the spot-check.
        precise = self.show(exact) if exact.variables else d.number(decimal(exact, 80))
        self.notation.definitions["omega_0"] = d.call("sqrt", precise)
        node = self.stated(symbol, focal / Rat.of("omega_0"), signed=False)
        return self.notation.signed(node, self.locus.sign(focal))

    def _cost(self) -> int:
        size = sum(entry.size for row in self.jet.rows for entry in row)
        return size * max(len(self.locus.free), 1) ** 2 * (len(self.jet.rows) - 1) ** 2 // 2

    def _frequency(self, value: Mixed) -> Phrase:
        if self.system.discrete:
            node = self.stated(d.tex(r"\cos\omega_0"), value.a, signed=False)
            check = self.check(node, lambda spot: mp.re(eigenvectors(spot)[0]))
        else:
            node = self.stated(d.tex(r"\omega_0^2"), value.square, signed=False)
            check = self.check(node, lambda spot: mp.im(eigenvectors(spot)[0]) ** 2)
        return say(f"hopf.pair_{self.time}", check, name=self.name, equation=node)

    def _transverse_note(self) -> Phrase | None:
        return say("hopf.other_eigenvalues") if len(self.jet.rows) > 2 else None

    def _crossing(self, name: str, speed: Rat, l1: Rat | None) -> Iterator[Phrase | None]:
        symbol = d.tex(r"\sigma_{#1}", d.name(name))
        node, threshold = self.stated(symbol, speed), self.threshold_in(name)
        check = self.check(node, lambda spot: crossing_speed(spot, name))
        values = {"parameter": d.name(name), "equation": node}
        yield (
            say("hopf.crossing_at", check, threshold=threshold, **values)
            if threshold
            else say("hopf.crossing", check, **values)
        )
        if not speed:
            yield say("hopf.no_crossing")
        elif l1 is not None:
            sides = self.locus.sign(speed), self.locus.sign(l1)
            if sides[0] and sides[1]:
                yield say("hopf.side_above" if sides[0] != sides[1] else "hopf.side_below", parameter=d.name(name))
            else:
                yield say("hopf.side_open", parameter=d.name(name), speed=symbol)
        else:
            yield self.nondegenerate((symbol, speed))

    def _working(self, form: NormalForm) -> Iterator[Phrase]:
        """With the eigenvector as it comes, and g_jk = j! k! times the projected Taylor coefficient."""
        height = d.tex(r"\sin\omega_0") if self.system.discrete else OMEGA
        q, row = form.vectors[0], form.left_vector(0)

        def vector(entries: tuple[Mixed, ...]) -> Node:
            return d.point(self.mixed(entry, height) for entry in entries)

        def projected(index: tuple[int, int], scale: int) -> Node:
            padded = (*index, *[0] * len(form.parameters))
            return self.mixed(
                total(p * r for p, r in zip(row, form.forcing(padded), strict=True)).tidied * scale, height
            )

        vectors = (d.equation(d.tex("q"), vector(q)), d.equation(d.tex("p"), vector(tuple(x.conjugate for x in row))))
        forms = tuple(
            d.equation(d.tex(head), self._taylor(order, scale))
            for head, order, scale in ((r"B(\xi, \xi)", 2, 2), (r"C(\xi, \xi, \xi)", 3, 6))
        )
        g = tuple(
            d.equation(d.tex(f"g_{{{j}{k}}}"), projected((j, k), s)) for j, k, s in ((2, 0, 2), (1, 1, 1), (2, 1, 2))
        )
        shown = [
            part
            for part in (("vectors", vectors), ("forms", forms), ("g", g))
            if max(map(d.width, part[1])) <= _WIDEST_WORKING
        ]
        yield say(f"hopf.method_{self.time}")
        yield from (say(f"hopf.{key}", values=nodes) for key, nodes in shown)
        if len(shown) < 3:
            yield say("hopf.working_long")
        yield say(f"hopf.normalise_{self.time}")

    def _taylor(self, order: int, scale: int) -> Node:
        variables, rows = self.system.variables, []
        for i in range(len(variables)):
            terms = []
            for factors in combinations_with_replacement(range(len(variables)), order):
                if c := self.jet.coefficient(tuple(variables[k] for k in factors))[i]:
                    symbols = (d.power(d.tex(rf"\xi_{{{k + 1}}}"), factors.count(k)) for k in sorted(set(factors)))
                    terms.append(d.times([self.show(scale * c), *symbols]))
            rows.append(d.total(terms))
        return d.point(rows)

    def _second(self, form: NormalForm) -> Iterator[Phrase | None]:
        focal = b.focal_value(form, 2)
        if not self.locus.at(focal):
            yield say("hopf.centre")
            return
        yield say("hopf.l2", equation=self._lyapunov(L2, focal))
        yield from self.by_sign(focal, L2, say("hopf.attracts"), say("hopf.repels"))

    def bautin_points(self, label: str) -> Iterator[Found]:
        """Where l1 changes sign."""
        critical = self.threshold.critical
        if self.system.discrete or self._cost() > _COSTLIEST_L2 or self.is_numeric:
            return
        focal = b.focal_value(b.normal_form(self.jet, critical, self.context)[0], 1)
        with suppress(Undecidable, Undefined):
            for k, (_, locus) in enumerate(self.locus.zeros(focal)):
                for inner in thresholds(locus, "pair") if not locus.final else [replace(self.threshold, locus=locus)]:
                    writer = HopfWriter(
                        replace(inner, parent=self.threshold.parent, factor=None), self.name.text, self.base, ()
                    )
                    if writer.context.allows() and (writer.is_numeric or writer._cost() <= _COSTLIEST_L2):
                        yield from writer._bautin(f"{label}:bautin{k}")

    def _bautin(self, label: str) -> Iterator[Found]:
        opening, place = self.location()
        solved = [name for name in (*self.locus.values, *self.locus.final) if name in self.system.parameters]
        for pair in list(combinations([*dict.fromkeys([*solved, *self.system.parameters])], 2))[:1]:
            form, where = b.normal_form(self.jet, self.threshold.critical, self.context, pair)
            claims = [self.supposing(where), say("bautin.vanishes", name=self.name), *self._second(form)]
            symbol, value = d.tex(r"\Gamma_0"), b.bautin_regularity(form)
            if self.locus.at(b.focal_value(form, 2)) and self.locus.at(value):
                parameters = tuple(map(d.name, pair))
                claims += [
                    self.nondegenerate((L2, b.focal_value(form, 2)), (symbol, value)),
                    say("bautin.point", parameters=parameters),
                ]
            proof = paragraph(say("bautin.proof", equation=self.stated(symbol, value)))
            yield Statement(label, (paragraph(*opening, *claims),), (proof,)), say("kind.bautin"), place
