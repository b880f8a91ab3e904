"""Bogdanov-Takens and zero-Hopf points of a flow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..algebra import matrices
from ..algebra.formula import FALSE, TRUE, Formula, compare, conjunction, disjunction
from ..algebra.imaginary import NOTHING
from ..algebra.rational import ZERO, Rat
from ..algebra.relations import reduced
from ..prove.context import Context
from .bifurcations import nonzero, pivots
from .critical import Critical, critical_pairs, double_zero
from .jet import Jet
from .normal_form import NormalForm


@dataclass(frozen=True)
class DoubleZero:
    """On the centre manifold u' = v, v' = a u^2 + b u v + ..., with x = u q0 + v q1 + ... Valid `where` that holds."""

    q0: tuple[Rat, ...]
    q1: tuple[Rat, ...]
    p0: tuple[Rat, ...]
    p1: tuple[Rat, ...]
    a: Rat
    b: Rat
    where: Formula


def double_zero_forms(jet: Jet, context: Context) -> list[DoubleZero]:
    """The Jordan chains come from the Laurent series of adj(s - A)/chi(s) at 0, at an entry that is not zero."""
    size, (first, second) = len(jet.rows), jet.adjugates[:2]
    places = sorted(
        ((i, j) for i in range(size) for j in range(size) if first[i][j]), key=lambda p: first[p[0]][p[1]].size
    )
    sure = next((p for p in places if context.nonzero(first[p[0]][p[1]])), None)
    lead, following, found = jet.poly[2], (*jet.poly, ZERO)[3], []
    for i, j in [sure] if sure else places:
        pivot = first[i][j]
        q0, q1 = (tuple(reduced(row[j] / pivot) for row in m) for m in (first, second))
        p1 = tuple(reduced(x / lead) for x in first[i])
        p0 = tuple(reduced((y - following * p) / lead - q1[i] * p) for y, p in zip(second[i], p1, strict=True))
        square = jet.bilinear(q0, q0)
        a, b = matrices.dot(p1, square) / 2, matrices.dot(p0, square) + matrices.dot(p1, jet.bilinear(q0, q1))
        found.append(DoubleZero(q0, q1, p0, p1, reduced(a), reduced(b), TRUE if sure else nonzero(pivot)))
    return found


def regularity(jet: Jet, parameters: Sequence[str]) -> Rat:
    """The Jacobian determinant of (x, m1, m2) -> (f, chi(0), chi'(0)), which in the plane is (f, det, -trace)."""
    size, columns = len(jet.rows), []
    for name in (*jet.variables, *parameters):
        # Jacobi's formula: d chi = -trace(adj dA).
        change = [jet.coefficient((x, name)) for x in jet.variables]
        scales = [2 if x == name else 1 for x in jet.variables]
        slopes = (
            -sum((scales[j] * matrices.dot(m[j], change[j]) for j in range(size)), ZERO) for m in jet.adjugates[:2]
        )
        columns.append([*jet.coefficient((name,)), *map(reduced, slopes)])
    return reduced(matrices.determinant(matrices.matrix(columns)))


def bogdanov_takens(jet: Jet, context: Context, parameters: Sequence[str]) -> Formula:
    linear = double_zero(jet.poly)
    if context.facts.applied_to(linear) == FALSE:
        return FALSE
    forms = double_zero_forms(jet, context.given(linear))
    return (
        linear
        & disjunction(form.where & nonzero(form.a, form.b) for form in forms)
        & nonzero(regularity(jet, parameters))
    )


def zero_hopf_pairs(jet: Jet) -> Iterator[tuple[Critical, Formula]]:
    """Each possible pair, with the condition that it and a simple zero are all the critical eigenvalues."""
    for pair in critical_pairs(jet.poly[1:], False):
        yield pair, compare(jet.poly[0], "=") & pair.simple


@dataclass(frozen=True)
class Averaged:
    """In the real Jordan form, averaging the quadratic terms over the angle gives r' = a r u, u' = b r^2 + c u^2."""

    form: NormalForm
    a: Rat
    b: Rat
    c: Rat
    where: Formula


def averaged(jet: Jet, pair: Critical, context: Context) -> Averaged:
    (j, first), (k, second) = (pivots(jet, mode, context)[0] for mode in (pair.value, NOTHING))
    form = NormalForm(jet, [*pair.modes, NOTHING], [j, j, k])
    a, b, c = form.g(0, (1, 0, 1)).a, form.g(2, (1, 1, 0)).a, form.g(2, (0, 0, 2)).a
    return Averaged(form, a, b, c, conjunction((first, second)))
