"""Bounded orbits of a flow in the non-negative orthant, from a weighted sum or from a chain of bounds.

The weights make the terms that one species gains from another cancel. What is left must be non-positive, or be held
down by a term in the same variable, or involve only variables that an earlier link of the chain has bounded.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product as choices

from ..algebra.errors import Undefined
from ..algebra.formula import NEGATIVE, NONPOSITIVE, POSITIVE, Formula, compare, conjunction, defined
from ..algebra.matrices import hessian, leading_minors
from ..algebra.rational import ONE, ZERO, Rat, product
from ..model.builtins import BUILTINS
from ..model.evaluation import Evaluator
from ..model.expression import Node
from ..model.study import System
from ..prove.context import Context
from ..prove.facts import linear_in
from .invariance import Setting, closure, lie

RATE = "_phi"
_MOST_TERMS = 200


@dataclass(frozen=True)
class Link:
    """Above `bound`, the variable does not grow; it falls if `strict`. The bound may mention earlier `ceiling`s."""

    variable: str
    bound: Rat
    strict: bool


@dataclass(frozen=True)
class Bound:
    """With W = `total`, W' + phi W is bounded above for phi > 0 up to the `rates`; by the sum of `parts`, if known."""

    chain: tuple[Link, ...] = ()
    total: Rat | None = None
    rates: tuple[Rat, ...] = ()
    parts: tuple[Rat, ...] | None = None


def ceiling(variable: str) -> Rat:
    return Rat.of(f"_max_{variable}")


def _summands(node: Node, evaluator: Evaluator) -> list[Rat]:
    if node.kind in ("sum", "minus"):
        signs = ("+", *node.operators) if node.kind == "sum" else ("-",)
        return [
            t if op == "+" else -t for op, arg in zip(signs, node.args, strict=True) for t in _summands(arg, evaluator)
        ]
    if node.kind != "product":
        return [evaluator.real(node)]
    terms = [ONE]
    for op, arg in zip(("*", *node.operators), node.args, strict=True):
        factors = (
            _summands(arg, evaluator)
            if op == "*" and len(terms) < _MOST_TERMS
            else [evaluator.real(arg) ** (1 if op == "*" else -1)]
        )
        terms = [a * b for a in terms for b in factors]
    return terms


def fluxes(system: System) -> dict[Rat, list[Rat]]:
    """The field as a sum of functions of the state, each with its coefficient in each equation."""
    evaluator, state = Evaluator(system.abbreviations, BUILTINS), set(system.variables)
    found: dict[Rat, list[Rat]] = {}
    for i, f in enumerate(system.rhs):
        terms = [t.subs(system.fixed) for t in _summands(system.written[i], evaluator)] if system.written else [f]
        for term in terms if sum(terms, ZERO) == f else [f]:
            below = product(p**-k for p, k in term.factor()[1] if k < 0 and p.variables & state)
            pieces = [(term * below, 1 / below)]
            for g in (g for g in pieces[0][0].gens if Rat.of(g).variables & state):
                pieces = [
                    (c, shape * Rat.of(g) ** k)
                    for whole, shape in pieces
                    for k, c in enumerate(whole.coefficients(g))
                    if c
                ]
            for c, shape in pieces:
                found.setdefault(shape, [ZERO] * len(system.rhs))[i] += c
    return found


def cancelling_weights(rows: list[list[Rat]], size: int, context: Context) -> list[Rat]:
    """Positive weights that cancel, as far as a spanning tree allows, the rows with one gain and one loss."""
    weights, group = [ONE] * size, list(range(size))
    for row in rows:
        users = [i for i, c in enumerate(row) if c]
        if len(users) == 2 and group[users[0]] != group[users[1]] and context.sign(row[users[0]] / row[users[1]]) == -1:
            i, j = users
            scale, moved = -weights[i] * row[i] / (weights[j] * row[j]), group[j]
            weights = [w * scale if group[k] == moved else w for k, w in enumerate(weights)]
            group = [group[i] if g == moved else g for g in group]
    return weights


def flux_weights(system: System, context: Context) -> list[list[Rat]]:
    """Weights that cancel the interactions, and weights that cancel linear transfers too."""
    table = fluxes(system)
    transfers = [table.pop(shape) for shape in list(table) if shape.generator in system.variables]
    found = [cancelling_weights([*table.values(), *more], len(system.variables), context) for more in ([], transfers)]
    return found[: 1 if found[0] == found[1] else 2]


def _weighted_sum(setting: Setting, chain: tuple[Link, ...], weights: list[Rat]) -> Bound | None:
    system, context = setting.system, setting.parameters
    inside, held = setting.context(system.region), {link.variable for link in chain}
    net = {
        shape: c
        for shape, row in fluxes(system).items()
        if (c := sum((w * r for w, r in zip(weights, row, strict=True)), ZERO))
    }
    rates, supply, exact = [], [net.pop(ONE)] if ONE in net else [], True
    for x, weight in zip(system.variables, weights, strict=True):
        linear, square = net.get(Rat.of(x), ZERO), net.get(Rat.of(x) ** 2, ZERO)
        if context.sign(linear) == -1:
            rates.append(-linear / weight)
        elif context.sign(square) == -1:
            supply.append(-((linear + weight * Rat.of(RATE)) ** 2) / (4 * square))
        elif x in held:
            exact = False
        else:
            return None
        net.pop(Rat.of(x), None)
    for shape, c in net.items():
        if inside.mask(c * shape) & ~NONPOSITIVE:
            if not shape.variables.intersection(system.variables) <= held or not setting.proves(
                closure(system.region), defined(shape)
            ):
                return None
            exact = False
    total = sum((w * Rat.of(x) for w, x in zip(weights, system.variables, strict=True)), ZERO)
    return Bound(() if exact else chain, total, tuple(dict.fromkeys(rates)), tuple(supply) if exact else None)


def _candidates(system: System, x: str, held: list[str]) -> Iterator[Rat]:
    """Where the variable's growth stops, with the others at zero or at their ceilings; then single parameters."""
    f, others = system.rhs[system.variables.index(x)], [y for y in system.variables if y != x]
    options = [(ZERO, ceiling(y)) if y in held else (ZERO,) for y in others]
    for values in choices(*options):
        try:
            factors = f.subs(dict(zip(others, values, strict=True))).factors()
        except Undefined:
            continue
        yield from (-line[1] / line[0] for factor in factors if (line := linear_in(factor, x)) and line[1])
    yield from map(Rat.of, sorted(f.variables.intersection(system.parameters)))
    yield from (
        Rat.of(k) for part in system.standing.conjuncts if part.atoms for k in sorted(part.variables) if k[0] != "@"
    )


def _link(setting: Setting, chain: tuple[Link, ...]) -> Link | None:
    system, held = setting.system, [link.variable for link in chain]
    box: Formula = system.region
    for link in chain:
        top = ceiling(link.variable)
        box &= compare(top - Rat.of(link.variable), ">=") & compare(top - link.bound, ">=") & compare(top, ">")
    for x, f in zip(system.variables, system.rhs, strict=True):
        for bound in dict.fromkeys(_candidates(system, x, held)) if x not in held else ():
            context = setting.context(box)
            if not context.facts.mask(bound) & POSITIVE or not context.implies(defined(bound)):
                continue
            above = context.given(compare(Rat.of(x) - bound, ">") & compare(Rat.of(x), ">"))
            if above.implies(compare(f, "<=")):
                return Link(x, bound, above.implies(compare(f, "<")))
    return None


def boundedness(setting: Setting) -> Bound | None:
    """None when no bound was found, which shows nothing."""
    if setting.system.discrete or not setting.is_nonnegative or not setting.keeps_region:
        return None
    chain: tuple[Link, ...] = ()
    while len(chain) < len(setting.system.variables):
        for weights in flux_weights(setting.system, setting.parameters):
            if found := _weighted_sum(setting, chain, weights):
                return found
        if not (link := _link(setting, chain)):
            return None
        chain = (*chain, link)
    return Bound(chain)


def is_confined(setting: Setting) -> bool:
    """Whether the region is an invariant box."""
    parts = [p for p in setting.system.region.conjuncts if setting.is_convex]

    def sides(x: str) -> int:
        own = (p for p in parts if p.variables.intersection(setting.system.variables) == {x})
        slopes = ((setting.parameters.sign(product(p.values()).diff(x)), getattr(p, "mask", 0)) for p in own)
        return len({slope * (-1 if mask & NEGATIVE else 1) for slope, mask in slopes if slope})

    return all(sides(x) == 2 for x in setting.system.variables) and setting.keeps_region


def quadratic_bound(setting: Setting, function: Rat | None = None) -> tuple[Rat, Rat] | None:
    """V and V', where V is a positive definite quadratic and V' a negative definite one, each up to lower terms."""
    system, context = setting.system, setting.parameters
    state = [Rat.of(x) for x in system.variables]
    if system.discrete or not all(f.is_polynomial_in(x) for f in system.rhs for x in system.variables):
        return None
    if function is None:
        table = _products(system)
        weights = cancelling_weights(
            [row for shape, row in table.items() if shape.total_degree > 2], len(state), context
        )
        function = sum((w * x**2 for w, x in zip(weights, state, strict=True)), ZERO)
        for i, x in enumerate(system.variables):  # a shift of one centre may cancel a mixed term
            for a, b in ((a, b) for k, a in enumerate(system.variables) for b in system.variables[:k]):
                mixed, own = (f.diff(a).diff(b) for f in (lie(system, function), system.rhs[i]))
                if own and mixed and (mixed / own).variables.isdisjoint(system.variables) and context.nonzero(own):
                    function -= mixed / own * Rat.of(x)
    rate = lie(system, function)
    hessians = [hessian(f, system.variables) for f in (function, -rate)]
    if any(entry.variables & set(system.variables) for rows in hessians for row in rows for entry in row):
        return None
    minors = (minor for rows in hessians for minor in leading_minors(rows))
    return (function, rate) if context.implies(conjunction(compare(m, ">") for m in minors)) else None


def _products(system: System) -> dict[Rat, list[Rat]]:
    """The terms of x_i f_i."""
    found: dict[Rat, list[Rat]] = {}
    for shape, row in fluxes(system).items():
        for i, c in enumerate(row):
            found.setdefault(shape * Rat.of(system.variables[i]), [ZERO] * len(row))[i] += c
    return found
