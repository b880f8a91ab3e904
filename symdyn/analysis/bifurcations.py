"""The nondegeneracy conditions of the local bifurcations with simple critical eigenvalues.

Convention: l1 = Re(c1)/w for z' = i w z + c1 z|z|^2 with <q, q> = 1, and Re(c1/lambda) for a map.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..algebra.formula import FALSE, TRUE, Formula, compare, conjunction, disjunction
from ..algebra.imaginary import Mixed
from ..algebra.rational import Rat
from ..algebra.relations import reduced
from ..prove.context import Context
from .critical import Critical, no_strong_resonance
from .jet import Jet
from .normal_form import NormalForm

Conditions = Callable[[NormalForm], Formula]


def pivots(jet: Jet, mode: Mixed, context: Context) -> list[tuple[int, Formula]]:
    """Diagonal entries of the adjugate with where they are not zero. For a simple eigenvalue, one of them is not."""
    entries = [(j, jet.adjugate(mode, j, j)) for j in range(len(jet.variables))]
    entries.sort(key=lambda item: (not item[1].b, item[1].a.size + item[1].b.size))
    found = [(j, compare(x.b, "!=") | compare(x.a, "!=")) for j, x in entries if x]
    sure = next((j for j, where in found if context.facts.applied_to(where) == TRUE), None)
    if sure is None and len(found) > 1:
        sure = next((j for j, where in found if context.implies(where)), None)
    return [(found[0][0] if sure is None else sure, TRUE)] if sure is not None or len(found) == 1 else found


def normal_form(
    jet: Jet, critical: Critical, context: Context, parameters: Sequence[str] = ()
) -> tuple[NormalForm, Formula]:
    """With the condition under which its eigenvector is not zero."""
    j, where = pivots(jet, critical.value, context.given(critical.simple))[0]
    return NormalForm(jet, critical.modes, [j] * len(critical.modes), parameters), where


def holds(jet: Jet, critical: Critical, context: Context, parameters: Sequence[str], conditions: Conditions) -> Formula:
    """The eigenvalue is the only critical one, and the normal form meets the conditions."""
    if context.facts.applied_to(critical.simple) == FALSE:
        return FALSE
    options = pivots(jet, critical.value, context.given(critical.simple))
    forms = ((NormalForm(jet, critical.modes, [j] * len(critical.modes), parameters), where) for j, where in options)
    return critical.simple & disjunction(where & conditions(form) for form, where in forms)


def _index(form: NormalForm, powers: tuple[int, ...], *varied: int) -> tuple[int, ...]:
    padded = (*powers, 0, 0)[: len(form.modes)]
    return (*padded, *(varied.count(i) for i in range(len(form.parameters))))


def coefficient(form: NormalForm, power: int, *varied: int) -> Rat:
    """Of u^power times those parameters, in the equation of a real mode."""
    return form.g(0, _index(form, (power,), *varied)).a


def crossing(form: NormalForm, parameter: int = 0) -> Rat:
    """d Re(lambda)/dm, or d|lambda|/dm for a map, following the equilibrium."""
    return form.radial(_index(form, (1,), parameter))


def focal_value(form: NormalForm, order: int) -> Rat:
    """w times the Lyapunov coefficient of that order; for a map, the coefficient itself."""
    return reduced(form.radial(_index(form, (order + 1, order))) / form.squared_length**order)


def nonzero(*values: Rat) -> Formula:
    return conjunction(compare(value, "!=") for value in values)


def hopf(form: NormalForm) -> Formula:
    return nonzero(crossing(form))


def neimark_sacker(form: NormalForm) -> Formula:
    resonance_free = no_strong_resonance(form.modes[0])
    return resonance_free if resonance_free == FALSE else resonance_free & nonzero(crossing(form), focal_value(form, 1))


def fold(form: NormalForm) -> Formula:
    return nonzero(coefficient(form, 2), coefficient(form, 0, 0))


def crossing_branches(form: NormalForm) -> Rat:
    """The discriminant of the quadratic part in (u, m): positive when two branches of equilibria cross."""
    return reduced(coefficient(form, 1, 0) ** 2 - 4 * coefficient(form, 2) * coefficient(form, 0, 0, 0))


def transcritical(form: NormalForm) -> Formula:
    return compare(coefficient(form, 0, 0), "=") & nonzero(coefficient(form, 2)) & compare(crossing_branches(form), ">")


def pitchfork(form: NormalForm) -> Formula:
    flat = compare(coefficient(form, 0, 0), "=") & compare(coefficient(form, 2), "=")
    return flat if flat == FALSE else flat & nonzero(coefficient(form, 1, 0), coefficient(form, 3))


def flip(form: NormalForm) -> Formula:
    return nonzero(crossing(form), coefficient(form, 3))


def cusp_regularity(form: NormalForm) -> Rat:
    (a, b), (c, d) = ([coefficient(form, power, k) for k in (0, 1)] for power in (0, 1))
    return reduced(a * d - b * c)


def cusp(form: NormalForm) -> Formula:
    flat = compare(coefficient(form, 2), "=")
    return flat if flat == FALSE else flat & nonzero(coefficient(form, 3), cusp_regularity(form))


def bautin_regularity(form: NormalForm) -> Rat:
    """The Jacobian determinant of (Re lambda, Re c1) in the two parameters, up to a positive factor."""
    (a, b), (c, d) = ([form.radial(_index(form, powers, k)) for k in (0, 1)] for powers in ((1, 0), (2, 1)))
    return reduced(a * d - b * c)


def bautin(form: NormalForm) -> Formula:
    flat = compare(focal_value(form, 1), "=")
    return flat if flat == FALSE else flat & nonzero(focal_value(form, 2), bautin_regularity(form))
