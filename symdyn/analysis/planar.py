"""Cycles of a planar flow: Dulac functions, the index argument, persistence, and Poincaré-Bendixson."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from itertools import product as choices

from ..algebra.constants import sign
from ..algebra.errors import Undecidable, Undefined
from ..algebra.formula import compare, conjunction, defined, disjunction
from ..algebra.matrices import determinant
from ..algebra.rational import ONE, ZERO, Rat
from ..prove.context import Context
from ..prove.facts import linear_in
from ..prove.sampling import Witness
from .equilibria import dividing_variables
from .invariance import Setting, is_never_crossed, is_orthant, lie

_LARGEST_DIVERGENCE = 60


@dataclass(frozen=True)
class Dulac:
    """rho is the product of the `bases` to their exponents, and div(rho f) = rho `rate` has the sign `side` or is 0."""

    powers: tuple[tuple[Rat, Rat], ...]
    rate: Rat
    side: int


def is_planar(setting: Setting) -> bool:
    system = setting.system
    return not system.discrete and len(system.variables) == 2 and setting.is_convex and setting.is_smooth


def has_no_interior_equilibrium(setting: Setting) -> bool:
    """A cycle would enclose one."""
    return is_planar(setting) and setting.context(setting.interior).excludes(setting.system.at_rest)


def _exponents(setting: Setting, rate: Rat, slope: Rat) -> Iterator[Rat]:
    """Values of s that cancel a term of rate + s slope, or make it stationary where the slope changes sign."""
    system, s = setting.system, Rat.of("_s")
    for x in system.variables:
        for a, b in filter(None, (linear_in(f, x) for f in slope.factors())):
            if b and (b / a).variables.isdisjoint(system.variables):
                top = (rate + s * slope).numerator.diff(x).subs({x: -b / a})
                if found := linear_in(top.numerator, "_s"):
                    yield -found[1] / found[0]
    terms = [(rate + s * slope).numerator]
    for x in system.variables:
        terms = [c for term in terms if term.is_polynomial_in(x) for c in term.coefficients(x)]
    yield from (-line[1] / line[0] for term in terms if (line := linear_in(term, "_s")))


def _exponents_on_axis(setting: Setting, rate: Rat, slope: Rat, axis: Rat) -> Iterator[Rat]:
    """Crowding only lowers the divergence, so the exponent is chosen without it."""
    if axis.variables <= slope.variables:
        with suppress(Undefined):
            yield from islice(_exponents(setting, *(f.subs({axis.gens[0]: ZERO}) for f in (rate, slope))), 1)


def _candidates(setting: Setting) -> Iterator[tuple[tuple[Rat, Rat], ...]]:
    system, inside = setting.system, setting.context(setting.interior).facts
    axes = [Rat.of(x) for x in dividing_variables(system) if inside.known_sign(Rat.of(x)) == 1]
    below = dict.fromkeys(p for f in system.rhs for p in f.denominator.factors() if p.variables & set(system.variables))
    others = [p for p in below if setting.context(system.region).facts.known_sign(p) == 1][:2]
    fixed = [
        tuple(zip((*axes, *others), map(Rat.of, e), strict=True))
        for e in choices(*[(0, -1)] * len(axes), *[(0, 1)] * len(others))
    ]
    yield from fixed
    for powers in fixed:
        for i, axis in enumerate(axes):
            if powers[i][1]:
                pair = _rate(setting, powers), lie(system, axis) / axis
                for s in (*_exponents_on_axis(setting, *pair, axis), *_exponents(setting, *pair)):
                    if s.variables.isdisjoint(system.variables) and setting.parameters.nonzero(s.denominator):
                        yield (*powers[:i], (axis, s - 1), *powers[i + 1 :])


def _rate(setting: Setting, powers: tuple[tuple[Rat, Rat], ...]) -> Rat:
    system = setting.system
    return sum((k * lie(system, base) / base for base, k in powers if k), system.jacobian[0][0] + system.jacobian[1][1])


def dulac(setting: Setting, given: Rat | None = None) -> Dulac | None:
    """A cycle cannot touch an invariant axis, so the function need only be smooth between the axes."""
    if not is_planar(setting):
        return None
    system = setting.system
    open_walls = conjunction(
        w if is_never_crossed(w, system) else p
        for p, w in zip(system.region.conjuncts, setting.interior.conjuncts, strict=False)
    )
    if given is not None and not setting.proves(
        open_walls, compare(given, ">") & conjunction(map(defined, (given, lie(system, given))))
    ):
        return None
    refuting: list[Witness] = []
    for powers in dict.fromkeys(_candidates(setting)) if given is None else [((given, ONE),)]:
        try:
            rate = _rate(setting, powers)
        except Undefined:
            continue
        if not rate or rate.size > _LARGEST_DIVERGENCE * (1 if given is None else 10):
            continue
        context = setting.context(setting.interior)
        for side in (-1, 1):
            weak = _is_nonnegative(setting, context, side * rate, refuting)
            if weak and (_is_never_zero_function(setting, rate) or context.implies(compare(rate, "!="))):
                return Dulac(tuple((base, k) for base, k in powers if k), rate, side)
    return None


def _is_nonnegative(setting: Setting, context: Context, value: Rat, refuting: list[Witness]) -> bool:
    """If the whole is too hard, as its value on an axis plus the rest. A point that refutes it is kept for the next."""
    for point in refuting:
        with suppress(Undecidable, Undefined):
            if value.variables <= point.keys() and sign(value.subs(point)) < 0:
                return False
    with suppress(Undecidable):
        found = context.example(compare(value, "<"))
        refuting += [found] if found else []
        return found is None
    for x in setting.system.variables:
        with suppress(Undefined):
            rest = value - (edge := value.subs({x: ZERO}))
            if edge and rest.size < value.size:
                bearing = conjunction(p for p in context.formula.conjuncts if p.variables <= value.variables)
                if all(Context(bearing).implies(defined(part) & compare(part, ">=")) for part in (rest, edge)):
                    return True
    return False


def _is_never_zero_function(setting: Setting, rate: Rat) -> bool:
    terms = [rate.numerator]
    for x in setting.system.variables:
        terms = [c for term in terms if term.is_polynomial_in(x) for c in term.coefficients(x) if c]
    return setting.parameters.implies(disjunction(compare(c, "!=") for c in terms))


def repels_boundary(setting: Setting) -> bool:
    """Whether no bounded orbit inside the quadrant has a limit point on its boundary.

    With invariant axes, each equilibrium on them is hyperbolic and can be invaded, so by the Butler-McGehee lemma
    such a limit set would hold a loop inside the two axes, which have none. Otherwise the origin must be the only
    equilibrium on the boundary, and a cooperative saddle, whose stable manifold misses the quadrant.
    """
    system, rows = setting.system, setting.system.jacobian
    x, y = map(Rat.of, system.variables)
    if not is_planar(setting) or not is_orthant(system):
        return False
    edge, origin = system.region & system.at_rest & compare(x * y, "="), compare(x, "=") & compare(y, "=")
    if len(dividing_variables(system)) == 2:
        invaded = (compare(v, "=") & compare(rows[i][i], ">") for i, v in enumerate((x, y)))
        return setting.proves(edge, compare(rows[0][0] * rows[1][1], "!=") & disjunction(invaded))
    cooperative = compare(rows[0][1], ">") & compare(rows[1][0], ">") & compare(determinant(rows), "<")
    return setting.proves(edge, origin & cooperative)


def all_interior_equilibria_repel(setting: Setting) -> bool:
    rows = setting.system.jacobian
    source = compare(determinant(rows), ">") & compare(rows[0][0] + rows[1][1], ">")
    return setting.proves(setting.interior & setting.system.at_rest, source)
