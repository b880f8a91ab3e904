"""The claim vocabulary of bifurcations and centre manifolds."""

from __future__ import annotations

from collections.abc import Callable

from ..algebra.errors import Undecidable, Undefined
from ..algebra.formula import FALSE, Formula, compare, conjunction, disjunction
from ..algebra.functions import acos, sqrt
from ..algebra.rational import ZERO, Rat, polynomial
from ..algebra.relations import reduced
from ..analysis import bifurcations as b
from ..analysis.attraction import Attracting
from ..analysis.cases import without_radical
from ..analysis.codim2 import bogdanov_takens, zero_hopf_pairs
from ..analysis.critical import Critical, critical_pairs, real_critical
from ..analysis.jet import Jet
from ..analysis.normal_form import NormalForm
from ..errors import suggestion
from ..model import values as v
from ..model.evaluation import Function
from ..model.expression import Node
from ..model.values import Value
from ..prove.context import Context
from .evaluator import ClaimEvaluator

_HIGHEST_ORDER = 50


class _Site:
    """A point of a claim, under the claim's hypotheses."""

    def __init__(self, ev: ClaimEvaluator, node: Node) -> None:
        system, place = ev.system, ev.place(node)
        ev.jacobian(place.coordinates)
        self.ev, self.at_rest, self.discrete = ev, place.at_rest, system.discrete
        self.context = Context(ev.known.subs(ev.solved))
        point, values, self.back = tuple(x.subs(ev.solved) for x in place.coordinates), ev.solved, dict[str, Rat]()
        if found := without_radical(point, system.parameters, self.context):
            point, step, self.back = found
            values = {name: value.subs(step) for name, value in values.items()} | step
            self.context = self.context.given(conjunction(compare(Rat.of(t) - x, "=") for t, x in self.back.items()))
        self.jet = Jet(system.rhs, system.variables, system.discrete, point, values)

    def require(self, condition: Formula) -> None:
        self.ev.require(condition.subs(self.back))

    def pairs(self) -> list[Critical]:
        found = list(critical_pairs(self.jet.poly, self.discrete))
        self.require(conjunction(pair.regular for pair in found))
        return found

    def real(self, root: int | None = None) -> Critical:
        return real_critical(self.jet.poly, int(self.discrete) if root is None else root, self.discrete)

    def the_pair(self) -> Critical:
        found = [pair for pair in self.pairs() if self.context.facts.applied_to(pair.condition) != FALSE]
        found = found if len(found) < 2 else [pair for pair in found if not self.context.excludes(pair.condition)]
        if len(found) > 1:
            raise Undecidable("more than one pair of eigenvalues can be critical; say which with `given`")
        if not found:
            raise Undefined("there is no critical pair")
        self.require(self.at_rest & found[0].condition)
        return found[0]

    def form(self, critical: Critical, *parameters: str) -> NormalForm:
        if self.context.facts.applied_to(critical.simple) == FALSE:
            raise Undefined("the critical eigenvalue is not simple, or not alone")
        form, where = b.normal_form(self.jet, critical, self.context, parameters)
        self.require(self.at_rest & critical.simple & where)
        return form

    def done(self, value: Value) -> Value:
        self.require(self.jet.smooth)
        return reduced(value.subs(self.back)) if isinstance(value, Rat) else v.substituted(value, self.back)


def _parameters(ev: ClaimEvaluator, nodes: tuple[Node, ...]) -> list[str]:
    for node in nodes:
        if node.kind != "name" or node.text not in ev.system.parameters:
            raise node.error("a parameter of the system is needed here", suggestion(node.text, ev.system.parameters))
    return [node.text for node in nodes]


def _only_for(ev: ClaimEvaluator, discrete: bool | None) -> None:
    if discrete is not None and ev.system.discrete != discrete:
        raise v.Mismatch(
            "this is defined for maps, and the system is a flow"
            if discrete
            else "this is defined for flows, and the system is a map"
        )


def _predicate(
    name: str, count: int, discrete: bool | None, critical: Callable[[_Site], list[Critical]], conditions: b.Conditions
) -> Function:
    def apply(ev: ClaimEvaluator, node: Node, *names: Node) -> Value:
        _only_for(ev, discrete)
        parameters, site = _parameters(ev, names), _Site(ev, node)
        cases = [b.holds(site.jet, c, site.context, parameters, conditions) for c in critical(site)]
        return site.done(site.at_rest & disjunction(cases))

    return Function(f"{name}(P, {'m' if count == 1 else 'm1, m2'})", count + 1, count + 1, apply)


def _omega(ev: ClaimEvaluator, node: Node) -> Value:
    site = _Site(ev, node)
    value = site.the_pair().value
    return site.done(acos(value.a) if ev.system.discrete else sqrt(value.square))


def _crossing(ev: ClaimEvaluator, node: Node, name: Node) -> Value:
    (parameter,), site = _parameters(ev, (name,)), _Site(ev, node)
    if not all(site.context.excludes(pair.condition) for pair in critical_pairs(site.jet.poly, site.discrete)):
        return site.done(b.crossing(site.form(site.the_pair(), parameter)))
    if site.discrete and not site.context.excludes(site.real(-1).condition):
        return site.done(b.crossing(site.form(site.real(-1), parameter)))
    # Here the implicit function theorem does not say how the equilibrium moves, so its own formula must.
    point, system = ev.point(node), ev.system
    if any(reduced(f.subs(system.state(point))) for f in system.displacement):
        raise Undecidable(
            "with a singular Jacobian, `crossing` needs a point that is an equilibrium for all parameter values"
        )
    poly, root = Jet(system.rhs, system.variables, site.discrete, point, {}).poly, Rat.of(int(site.discrete))
    site.require(site.real().simple)
    return -ev.derivative(polynomial(poly, root), parameter) / polynomial([k * c for k, c in enumerate(poly)][1:], root)


def _lyapunov(order: int) -> Function:
    def apply(ev: ClaimEvaluator, node: Node, option: Node | None = None) -> Value:
        _only_for(ev, False if order > 1 else None)
        site = _Site(ev, node)
        pair = site.the_pair()
        form, height = site.form(pair), sqrt(pair.value.square)
        if site.discrete:
            site.require(compare(2 * pair.value.a + 1, "!="))
        if order > 1:
            site.require(compare(b.focal_value(form, 1), "="))
        value = b.focal_value(form, order) / (1 if site.discrete else height)
        if option is not None:
            if option.operators != ("=",) or option.args[0].text != "q":
                raise option.error("the eigenvector is given as `q = [...]`")
            q = v.substituted(ev.value(option.args[1]), ev.solved)
            site.require(
                v.equal(v.multiply(v.from_matrix(site.jet.rows), q), v.multiply(v.number(pair.value.a, height), q))
            )
            site.require(compare(v.squared_size(q), "!="))
            value *= reduced(v.squared_size(q)) ** order
        return site.done(value)

    return Function(f"l{order}(P)", 1, 2, apply)


def _zero_hopf(ev: ClaimEvaluator, node: Node) -> Value:
    _only_for(ev, False)
    site = _Site(ev, node)
    found = list(zero_hopf_pairs(site.jet))
    site.require(conjunction(pair.regular for pair, _ in found))
    return site.done(site.at_rest & disjunction(condition for _, condition in found))


def _bogdanov_takens(ev: ClaimEvaluator, node: Node, *names: Node) -> Value:
    _only_for(ev, False)
    parameters, site = _parameters(ev, names), _Site(ev, node)
    return site.done(site.at_rest & bogdanov_takens(site.jet, site.context, parameters))


def _variable(ev: ClaimEvaluator, node: Node) -> int:
    if node.kind != "name" or node.text not in ev.system.variables:
        raise node.error("a state variable is needed here", suggestion(node.text, ev.system.variables))
    return ev.system.variables.index(node.text)


def _along_manifold(ev: ClaimEvaluator, node: Node, other: Node | None, base: Node, order: Node) -> Value:
    site, over = _Site(ev, node), _variable(ev, base)
    jet, critical = site.jet, site.real()
    if site.discrete and not site.context.excludes((flip := site.real(-1)).condition):
        if not site.context.excludes(critical.condition):
            raise Undecidable("the critical multiplier can be 1 or -1; say which with `given`")
        critical = flip
    options = b.pivots(jet, critical.value, site.context.given(critical.simple))
    if not options or site.context.facts.applied_to(critical.simple) == FALSE:
        raise Undefined("there is no centre manifold of dimension one")
    pivot, where = options[0]
    site.require(site.at_rest & critical.simple & where & compare(jet.adjugate(critical.value, over, pivot).a, "!="))
    form, powers = (
        NormalForm(jet, critical.modes, [pivot], graph=over),
        range(1, ev.integer(order, 1, _HIGHEST_ORDER) + 1),
    )
    if other is None:
        series = [jet.place[base.text] if site.discrete else ZERO, *(b.coefficient(form, k) for k in powers)]
    else:
        index = _variable(ev, other)
        series = [jet.place[other.text], *(form.h((k,))[index].a for k in powers)]
    return site.done(polynomial(series, Rat.of(base.text) - jet.place[base.text]))


def _attracting(ev: ClaimEvaluator, node: Node) -> Formula:
    system, place = ev.system, ev.place(node)
    ev.jacobian(place.coordinates)
    unknowns = tuple(x + "#!" for x in system.variables)  # the point may hold a count's unknowns, x#
    bound = system.state(list(map(Rat.of, unknowns)))
    rhs = tuple(f.subs(bound) for f in system.rhs)
    return place.at_rest & Attracting(rhs, unknowns, system.discrete, place.coordinates, system.region.subs(bound))


def _unit(site: _Site) -> list[Critical]:
    return [site.real()]


BIFURCATION_WORDS: dict[str, Function] = {
    "omega": Function("omega(P)", 1, 1, _omega),
    "crossing": Function("crossing(P, m)", 2, 2, _crossing),
    "l1": _lyapunov(1),
    "l2": _lyapunov(2),
    "hopf": _predicate("hopf", 1, False, _Site.pairs, b.hopf),
    "neimark_sacker": _predicate("neimark_sacker", 1, True, _Site.pairs, b.neimark_sacker),
    "bautin": _predicate("bautin", 2, False, _Site.pairs, b.bautin),
    "fold": _predicate("fold", 1, None, _unit, b.fold),
    "transcritical": _predicate("transcritical", 1, None, _unit, b.transcritical),
    "pitchfork": _predicate("pitchfork", 1, None, _unit, b.pitchfork),
    "cusp": _predicate("cusp", 2, None, _unit, b.cusp),
    "flip": _predicate("flip", 1, True, lambda site: [site.real(-1)], b.flip),
    "zero_hopf": Function("zero_hopf(P)", 1, 1, _zero_hopf),
    "bogdanov_takens": Function("bogdanov_takens(P, m1, m2)", 3, 3, _bogdanov_takens),
    "centre_manifold": Function("centre_manifold(P, y, x, n)", 4, 4, _along_manifold),
    "reduced": Function("reduced(P, x, n)", 3, 3, lambda ev, p, x, n: _along_manifold(ev, p, None, x, n)),
    "attracting": Function("attracting(P)", 1, 1, _attracting),
}
