"""The API's questions, as tasks for a worker."""

from __future__ import annotations

from collections.abc import Iterator

from ..algebra.errors import Undecidable
from ..algebra.formula import TRUE, Formula, compare, conjunction
from ..algebra.rational import Rat
from ..analysis.equilibria import Family, find_equilibria
from ..analysis.naming import declared_equilibria, with_names
from ..analysis.stability import stability
from ..claims.evaluator import ClaimEvaluator
from ..claims.vocabulary import VOCABULARY
from ..errors import InputError, suggestion
from ..model.expression import Node
from ..model.study import Study
from ..model.values import Value
from ..prove.context import Context

Listed = tuple[str, tuple[Rat, ...], Formula, tuple[str, ...]]


def _listed(family: Family, locus: Formula = TRUE) -> Listed:
    if not family.is_single:
        return family.name, family.coordinates, locus & family.condition, family.branch.unknowns
    root = family.root
    exists = family.exists or (
        root.real & family.branch.inequalities.subs({root.unknown: root.value}) if root else TRUE
    )
    return family.name, family.closed_form, locus & exists, ()


def equilibria(study: Study, name: str) -> Iterator[tuple[list[Listed], list[Formula]]]:
    """With the special parameter values that were not examined."""
    system = study.systems[name]
    context = Context.of(system.standing)
    found, skipped = [], []
    for face in with_names(system, find_equilibria(system, context), context, study.names):
        if face.trouble:
            raise Undecidable(face.trouble)
        found += [_listed(family) for family in face.families]
        for special in face.special:
            locus = conjunction(compare(poly, "=") for poly in special.locus)
            found += [_listed(family, locus) for family in special.families or ()]
            skipped += [locus] if special.families is None else []
    yield found, skipped


def family_named(study: Study, name: str, point: str) -> tuple[Family, Context]:
    system = study.systems[name]
    context = Context.of(system.standing)
    families = [
        f for face in with_names(system, find_equilibria(system, context), context, study.names) for f in face.families
    ]
    families += declared_equilibria(system, list(system.points.values()), context)
    if not (found := next((family for family in families if family.name == point), None)):
        raise InputError(f"`{point}` does not name an equilibrium\n{suggestion(point, {f.name for f in families})}")
    return found, context


def stable_when(study: Study, name: str, point: str) -> Iterator[Formula]:
    system, (family, context) = study.systems[name], family_named(study, name, point)
    result = next(stability(system, family, context, lambda i, j: f"_m{i}_{j}"))
    condition = (result.smooth & result.stable).subs(result.entries)
    yield condition.subs(system.state(family.closed_form)) if family.is_single else condition


def value(study: Study, name: str, node: Node) -> Iterator[Value]:
    evaluator = ClaimEvaluator(study, study.systems[name], VOCABULARY)
    yield evaluator.value(node)
