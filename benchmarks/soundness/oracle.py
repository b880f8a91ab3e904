"""The claim language at one choice of values, in mpmath: finite differences, numerical eigenvalues and interpolation.

It shares the parser with symdyn, and takes from it the state region, the coordinates of named points, and the right
sides after a change of variables. It raises `NoValue` for global words and for most normal forms.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from decimal import Decimal
from itertools import permutations

from symdyn.algebra.atoms import Atom
from symdyn.algebra.constants import approximation
from symdyn.algebra.formula import OPERATORS
from symdyn.algebra.rational import Rat
from symdyn.model.expression import Node
from symdyn.model.study import Study, System
from symdyn.numeric.evaluate import NoValue, Number, Numbers, mp
from symdyn.numeric.normal_form import crossing_speed, eigenvectors, first_lyapunov
from symdyn.numeric.spot import Field, Spot

from .counting import equilibria

# Far below the smallest planted error, and far above the rounding error.
ZERO = mp.mpf(10) ** -45
_SIGNS = {"<": (-1,), "<=": (-1, 0), "=": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
_SAMPLES = 24


class Bag(list):
    """A multiset."""


def number(value: Rat, values: Mapping[str, Number]) -> Number:
    if not value.variables:
        exact = value.fraction if value.is_rational else approximation(value, 125)
        return mp.mpf(exact.numerator) / exact.denominator

    def generator(g: str) -> Number:
        if not isinstance(g, Atom):
            return values[g]
        if not g.variables:
            return number(Rat.of(g), {})
        if g.kind not in ("sqrt", "exp", "log", "sin", "cos", "tanh"):
            raise NoValue(g.kind)
        return getattr(mp, g.kind)(number(g.args[0], values))

    def total(poly: Rat) -> Number:
        at = [generator(g) for g in poly.gens]
        terms = ((mp.mpf(c.numerator) / c.denominator, zip(at, ks, strict=True)) for ks, c in poly.terms())
        return mp.fsum(c * mp.fprod(x**k for x, k in powers) for c, powers in terms)

    return total(value.numerator) / total(value.denominator)


def _symmetric(items: list[Number]) -> list[Number]:
    """The coefficients of the polynomial with these roots, which multiple eigenvalues do not spoil."""
    poly = [mp.one]
    for z in items:
        poly = [a - z * b for a, b in zip([0, *poly], [*poly, 0], strict=True)]
    return poly


def _dimensions(roots: list[Number], discrete: bool) -> tuple[int, int, int]:
    """A double root has lost half its digits, so a very small gap is left in doubt."""
    gaps = [abs(z) - 1 if discrete else mp.re(z) for z in roots]
    if any(1e-70 < abs(gap) < 1e-38 for gap in gaps):
        raise NoValue("too near the boundary")
    sides = [int(mp.sign(gap)) if abs(gap) > 1e-70 else 0 for gap in gaps]
    return sides.count(-1), sides.count(0), sides.count(1)


def _entries(value: Number) -> list[Number]:
    return list(value) if isinstance(value, list | mp.matrix) else [value]


def related(left: Number, operator: str, right: Number) -> bool:
    if isinstance(left, list | mp.matrix):
        a, b = (_symmetric(x) if isinstance(x, Bag) else _entries(x) for x in (left, right))
        same = len(a) == len(b) and all(related(x, "=", y) for x, y in zip(a, b, strict=True))
        return same == (operator == "=")
    gap = 0 if left == right else left - right
    if mp.isinf(gap) or abs(gap) > ZERO * (1 + abs(left) + abs(right)):
        if operator not in ("=", "!=") and abs(mp.im(gap)) > ZERO:
            raise NoValue("not real")
        return (1 if mp.re(gap) > 0 else -1) in _SIGNS[operator]
    return 0 in _SIGNS[operator]


class Oracle(Numbers):
    def __init__(self, study: Study, system: System, point: Mapping[str, Rat], values: Mapping[str, Number]) -> None:
        super().__init__(values, system.abbreviations)
        self.study, self.system, self.point = study, system, point
        lineage, self.is_changed = system, False
        while lineage.origin:
            self.is_changed |= bool(lineage.origin.change)
            lineage = study.systems[lineage.origin.parent]

    def at(self, values: Mapping[str, Number]) -> Oracle:
        return Oracle(self.study, self.system, self.point, {**self.values, **values})

    @property
    def field(self) -> Field:
        system = self.system
        return Field(system.written or system.rhs, system.variables, system.discrete, self)

    @property
    def is_in_region(self) -> bool:
        walls = self.system.region.conjuncts
        return all(related(mp.fprod(map(self, wall.values())), OPERATORS[wall.mask], 0) for wall in walls)

    def __call__(self, node: Node | Rat) -> Number:
        if isinstance(node, Rat):
            return number(node, self.values)
        args = node.args
        match node.kind:
            case "vector":
                return mp.matrix([_entries(self(arg)) for arg in args])
            case "set":
                return Bag(map(self, args))
            case "field":
                return self(args[0])[self.system.variables.index(node.text)]
            case "index":
                place = tuple(int(self(arg)) - 1 for arg in args[1:])
                return self(args[0])[place if len(place) > 1 else place[0]]
            case "compare":
                sides = [self(arg) for arg in args]
                return all(related(a, op, b) for a, op, b in zip(sides, node.operators, sides[1:], strict=False))
            case "approx":
                return self._close(self(args[0]), args[1], self(args[2]) if len(args) > 2 else None)
            case "not":
                return not self(args[0])
            case "implies":
                return not self(args[0]) or self(args[1])
            case "iff":
                return self(args[0]) == self(args[1])
        return super().__call__(node)

    def _close(self, value: Number, target: Node, tolerance: Number | None) -> bool:
        if target.kind in ("vector", "set"):
            rows = value.tolist() if target.args[0].kind == "vector" else list(value)
            orders = permutations(rows) if target.kind == "set" else [rows]
            pairs = (zip(order, target.args, strict=True) for order in orders)
            return any(all(self._close(x, node, tolerance) for x, node in own) for own in pairs)
        digits = [Decimal(n.text).as_tuple().exponent for n in target.walk() if n.kind == "number" and "." in n.text]
        if tolerance is None and (len(set(digits)) > 1 or any(n.kind == "power" for n in target.walk())):
            raise NoValue("the last digit")
        unit = tolerance or (mp.mpf(10) ** digits[0] if digits else ZERO * 1000)
        return all(related(abs(part(value - self(target))), "<", unit) for part in (mp.re, mp.im))

    def _name(self, name: str) -> Number:
        if name in self.system.points and name not in self.values:
            if coordinates := self.system.points[name].coordinates:
                return mp.matrix([self(x) for x in coordinates])
            state = [self.values[f"{name}.{x}"] for x in self.system.variables]
            moved = mp.norm(self.field.displacement(state)) > ZERO**2  # inside a derivative, the point follows
            return mp.matrix(self.field.newton(state) if moved else state)
        if name in ("i", "inf") and name not in self.study.names:
            return mp.j if name == "i" else mp.inf
        if name in self.abbreviations and name not in self.values:
            return self._call(Node("call", text=name))
        return super()._name(name)

    def _spot(self, node: Node | None = None) -> Spot:
        return Spot(self.field, list(self(node)) if node else [self.values[x] for x in self.system.variables])

    def _matrix(self, node: Node | None = None) -> Number:
        value = self(node) if node else None
        return value if value is not None and value.cols > 1 else self._spot(node).jacobian

    def _slope(self, function: Callable[[Oracle], Number], name: str) -> Number:
        step = mp.mpf(10) ** -28
        above, below = (function(self.at({name: self.values[name] + s})) for s in (step, -step))
        return (above - below) / (2 * step)

    def _coefficients(self, node: Node, name: Node) -> list[Number]:
        """By interpolation at roots of unity, the lowest first."""
        roots = mp.unitroots(_SAMPLES)
        found = [self.at({name.text: z})(node) for z in roots]
        poly = [mp.fsum(y / z**k for y, z in zip(found, roots, strict=True)) / _SAMPLES for k in range(_SAMPLES)]
        poly = poly[: max((k + 1 for k, c in enumerate(poly) if abs(c) > ZERO), default=1)]
        if len(poly) > _SAMPLES - 4:
            raise NoValue("not a polynomial")
        return poly

    def _predicate(self, word: str, spot: Spot, *parameters: Node) -> bool:
        if not related(mp.norm(spot.field.displacement(spot.state)), "=", 0):
            return False
        if word == "equilibrium":
            return True
        stable, centre, unstable = _dimensions(spot.spectrum, self.system.discrete)
        pair = any(abs(mp.re(z)) < ZERO and mp.im(z) > 1e-20 for z in spot.spectrum)
        if word == "hopf":
            return pair and centre == 2 and abs(crossing_speed(spot, parameters[0].text)) > ZERO
        alike = not centre and not (stable and unstable)
        return {
            "stable": alike and not unstable,
            "source": alike and not stable,
            "unstable": unstable > 0,
            "hyperbolic": not centre,
            "saddle": not centre and not alike,
            "node": alike and not spot.rotates,
            "focus": alike and spot.rotates,
            "imaginary_pair": pair,
        }[word]

    def _call(self, node: Node) -> Number:
        word, args, names = node.text, node.args, self.system.variables
        if short := self.abbreviations.get(word):
            places = {f"_{k}": self(arg) for k, arg in enumerate(args)}
            if short.body.kind == "unspecified":
                return number(self.point[f"@{word}"], places)
            if self.is_changed and short.value is not None:
                if not isinstance(short.value, Rat):
                    raise NoValue(word)
                return self.at(places)(short.value)
            return self.at(dict(zip(short.formals, places.values(), strict=True)))(short.body)
        match word:
            case "rhs":
                return self(self.field.equations[names.index(args[0].text)])
            case "at":
                return self.field.at(list(self(args[1])))(args[0])
            case "subs":
                return self.at({arg.args[0].text: self(arg.args[1]) for arg in args[1:]})(args[0])
            case "diff" if len(args) == 2:
                return self._slope(lambda there: there(args[0]), args[1].text)
            case "lie":
                pairs = zip(names, self.field.equations, strict=True)
                return mp.fsum(self._slope(lambda there: there(args[0]), x) * self(f) for x, f in pairs)
            case "divergence":
                pairs = zip(names, self.field.equations, strict=True)
                return mp.fsum(self._slope(lambda o, f=f: o(f) * (o(args[0]) if args else 1), x) for x, f in pairs)
            case "jacobian":
                return self._matrix(*args)
            case "trace":
                return mp.fsum(row[i] for i, row in enumerate(self._matrix(*args).tolist()))
            case "det":
                return mp.det(self._matrix(*args))
            case "charpoly":
                rows = self._matrix(*args[:-1])
                return mp.det(self(args[-1]) * mp.eye(rows.rows) - rows)
            case "eigenvalues" | "moduli" | "hurwitz":
                rows = self._matrix(*args[:1])
                values = list(mp.eig(rows, left=False, right=False)) if rows.rows > 1 else [rows[0, 0]]
                if word != "hurwitz":
                    return Bag(map(abs, values) if word == "moduli" else values)
                a, order = dict(enumerate(_symmetric(values)[::-1])), range(int(self(args[1])))
                return mp.det(mp.matrix([[a.get(2 * j - i + 1, 0) for j in order] for i in order]))
            case "dimensions":
                return mp.matrix(_dimensions(self._spot(args[0]).spectrum, self.system.discrete))
            case "transpose" | "inverse" | "conj" if isinstance(value := self(args[0]), mp.matrix):
                return value.T if word == "transpose" else value**-1 if word == "inverse" else value.conjugate()
            case "inner":
                return (self(args[0]).H * self(args[1]))[0]
            case "coeff":
                return dict(enumerate(self._coefficients(*args[:2]))).get(int(self(args[2])), 0)
            case "resultant" | "discriminant":
                p = self._coefficients(args[0], args[-1])
                q = self._coefficients(*args[1:]) if word == "resultant" else [k * c for k, c in enumerate(p)][1:]
                m, n = len(p) - 1, len(q) - 1
                rows = [[0] * i + f[::-1] + [0] * (k - 1 - i) for f, k in ((p, n), (q, m)) for i in range(k)]
                return mp.det(mp.matrix(rows)) * (1 if word == "resultant" else (-1) ** (m * n // 2) / p[-1])
            case "hurwitz_stable" | "schur_stable":
                roots = mp.polyroots(self._coefficients(*args)[::-1], maxsteps=2000, extraprec=1500)
                return _dimensions(roots, word == "schur_stable")[0] == len(roots)
            case "omega":
                value = eigenvectors(self._spot(args[0]))[0]
                return mp.arg(value) if self.system.discrete else mp.im(value)
            case "l1" if len(args) == 1:
                return first_lyapunov(self._spot(args[0]))
            case "crossing" if self._predicate("imaginary_pair", spot := self._spot(args[0])):
                return crossing_speed(spot, args[1].text)
            case "count":
                states = map(self.field.at, equilibria(self.system, self.point))
                return sum(there.is_in_region and all(map(there, args)) for there in states)
            case _ if (
                word in "equilibrium stable source unstable hyperbolic saddle node focus imaginary_pair hopf".split()
            ):
                return self._predicate(word, self._spot(args[0]), *args[1:])
        return super()._call(node)
