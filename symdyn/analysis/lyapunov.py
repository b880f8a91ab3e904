"""Global stability from a Volterra-Goh, linear or quadratic Lyapunov function, with LaSalle's principle."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from ..algebra.errors import Undefined
from ..algebra.formula import NEGATIVE, Formula, compare, conjunction, defined, disjunction
from ..algebra.functions import log
from ..algebra.matrices import hessian, leading_minors
from ..algebra.rational import ONE, ZERO, Rat
from ..algebra.relations import reduced
from .boundedness import cancelling_weights, flux_weights
from .equilibria import dividing_variables
from .invariance import Setting, closure, lie

_LARGEST_DERIVATIVE = 250


@dataclass(frozen=True)
class Lyapunov:
    """`terms` add up to V. `rate` is its derivative, never positive, and zero only at the point if `strict`."""

    terms: tuple[Rat, ...]
    rate: Rat
    strict: bool


def _shapes(setting: Setting, point: Sequence[Rat]) -> Iterator[list[str]]:
    """For each coordinate "goh", "linear" or "square". Each is positive definite and proper where it is used."""
    system, facts = setting.system, setting.context(setting.system.region).facts
    natural = []
    for x, value in zip(system.variables, point, strict=True):
        side = setting.parameters.sign(value) if not facts.mask(Rat.of(x)) & NEGATIVE else None
        natural.append("linear" if side == 0 else "goh" if side == 1 and x in dividing_variables(system) else "square")
    yield natural
    if set(natural) != {"square"}:
        yield ["square"] * len(point)


def _weights(setting: Setting, point: Sequence[Rat], shapes: list[str]) -> Iterator[list[Rat]]:
    system, size, rows = setting.system, len(point), []
    state = system.state(point)

    def effect(i: int, j: int) -> Rat:
        growth = (
            system.rhs[i] / Rat.of(system.variables[i])
            if shapes[i] != "square" and system.variables[i] in dividing_variables(system)
            else system.rhs[i]
        )
        return reduced(growth.diff(system.variables[j]).subs(state))

    for i in range(size):
        for j in range(i):
            rows.append([effect(i, j) if k == i else effect(j, i) if k == j else ZERO for k in range(size)])
    yield cancelling_weights(sorted(rows, key=lambda row: [not c for c in row]), size, setting.parameters)
    yield [ONE] * size
    yield from flux_weights(system, setting.parameters)


def only_the_point(setting: Setting, where: Formula, point: Sequence[Rat], pinned: frozenset[int]) -> bool:
    """Whether no other orbit stays in the set. Where a coordinate is constant for a while, its derivative vanishes."""
    system, context = setting.system, setting.context(where)
    at = {i: compare(Rat.of(x) - point[i], "=") for i, x in enumerate(system.variables) if i not in pinned}
    forced = [i for i in at if context.implies(at[i])]
    if len(forced) == len(at):
        return True
    groups = [forced] if forced else [[i] for i in at] if context.implies(disjunction(at.values())) else []
    rests = (conjunction(at[i] & compare(system.rhs[i], "=") for i in group) for group in groups)
    return bool(groups) and all(
        only_the_point(setting, where & rest, point, pinned | set(group))
        for group, rest in zip(groups, rests, strict=True)
    )


def _form_minors(rate: Rat, state: dict[str, Rat]) -> list[Rat] | None:
    """Those that are positive when the rate is a negative definite quadratic form about the state, if it is a form."""
    rows = hessian(-rate, tuple(state))
    constant = all(entry.variables.isdisjoint(state) for row in rows for entry in row)
    is_form = constant and not any(f.subs(state) for f in (rate, *(rate.diff(x) for x in state)))
    return list(leading_minors(rows)) if is_form else None


def _falls_by_parts(setting: Setting, point: Sequence[Rat], rate: Rat, domain: Formula) -> bool:
    """Whether the rate is a sum of negative definite functions, each of its own group of variables."""
    state, groups = setting.system.state(point), list[list[str]]()
    for x in state:
        joined = [group for group in groups if any(rate.diff(x).diff(y) for y in group)]
        groups = [*(group for group in groups if group not in joined), [*(y for group in joined for y in group), x]]
    parts = [reduced(rate.subs({x: v for x, v in state.items() if x not in group})) for group in groups]

    def falls(group: list[str], part: Rat) -> bool:
        if minors := _form_minors(part, {x: state[x] for x in group}):
            return all(setting.parameters.implies(compare(minor, ">")) for minor in minors)
        away = disjunction(compare(Rat.of(x) - state[x], "!=") for x in group)
        return len(groups) > 1 and setting.proves(domain & away, compare(part, "<"))

    return all(parts) and sum(parts, ZERO) == rate and all(map(falls, groups, parts))


def _checked(
    setting: Setting, point: Sequence[Rat], terms: tuple[Rat, ...], rate: Rat, domain: Formula
) -> Lyapunov | None:
    if rate.size > _LARGEST_DERIVATIVE:
        return None
    with suppress(Undefined):
        if _falls_by_parts(setting, point, rate, domain):
            return Lyapunov(terms, rate, True)
    if not setting.proves(domain, compare(rate, "<=")):
        return None
    zero = domain & compare(rate, "=")
    if setting.proves(zero, conjunction(compare(Rat.of(x) - v, "=") for x, v in setting.system.state(point).items())):
        return Lyapunov(terms, rate, True)
    return Lyapunov(terms, rate, False) if only_the_point(setting, zero, point, frozenset()) else None


def _candidates(setting: Setting, point: Sequence[Rat]) -> Iterator[tuple[tuple[Rat, ...], Rat, Formula]]:
    """The terms of a function, its derivative, and the part of the region in which it is defined."""
    system = setting.system
    if system.discrete or not setting.keeps_region or not setting.is_smooth:
        return
    state, tried = system.state(point), set()
    for shapes in _shapes(setting, point):
        positive = (
            compare(Rat.of(x), ">") for x, shape in zip(system.variables, shapes, strict=True) if shape == "goh"
        )
        domain = closure(system.region) & conjunction(positive)
        if not setting.proves(domain, system.region):  # a limit point on an open wall would not be a state
            continue
        with suppress(Undefined):
            values, slopes = [], []
            for (x, at), f, shape in zip(state.items(), system.rhs, shapes, strict=True):
                v = Rat.of(x)
                values.append(
                    v if shape == "linear" else (v - at) ** 2 / 2 if shape == "square" else v - at - at * log(v / at)
                )
                growth = f / v if shape == "goh" else f
                # The growth vanishes at the point, and subtracting it there brings out the quadratic form.
                slopes.append(f if shape == "linear" else (v - at) * (growth - growth.subs(state)))
            for weights in _weights(setting, point, shapes):
                rate = reduced(sum((w * s for w, s in zip(weights, slopes, strict=True)), ZERO))
                if rate not in tried:
                    tried.add(rate)
                    yield tuple(w * value for w, value in zip(weights, values, strict=True)), rate, domain


def lyapunov(setting: Setting, point: Sequence[Rat]) -> Lyapunov | None:
    """For an equilibrium in the region. None when no function was found, which shows nothing."""
    return next(filter(None, (_checked(setting, point, *candidate) for candidate in _candidates(setting, point))), None)


def goh_condition(setting: Setting, point: Sequence[Rat]) -> tuple[Lyapunov, Formula] | None:
    """A function whose derivative is a quadratic form, with Sylvester's condition for that to be negative."""
    for terms, rate, _ in islice(_candidates(setting, point), 1):
        if minors := _form_minors(rate, setting.system.state(point)):
            condition = conjunction(setting.parameters.facts.applied_to(compare(m, ">")) for m in minors)
            if not setting.parameters.excludes(condition):
                return Lyapunov(terms, rate, True), condition
    return None


def supplied(setting: Setting, point: Sequence[Rat], function: Rat) -> Lyapunov | None:
    """The user's function, for a system whose orbits are known to be bounded, in a closed region."""
    system, state = setting.system, setting.system.state(point)
    away = disjunction(compare(Rat.of(x) - v, "!=") for x, v in state.items())
    rate = lie(system, function)
    sound = defined(function) & defined(rate) & (~away | compare(function - function.subs(state), ">"))
    if closure(system.region) != system.region or not setting.proves(system.region, sound):
        return None
    return _checked(setting, point, (function,), rate, system.region)
