"""The first Lyapunov coefficient as a factored formula, beside the projection formula in Maxima."""

from __future__ import annotations

import resource
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from symdyn.algebra.formula import TRUE
from symdyn.algebra.rational import Rat
from symdyn.analysis.bifurcations import focal_value, normal_form
from symdyn.analysis.critical import critical_pairs
from symdyn.analysis.jet import Jet
from symdyn.language.study_file import read_study
from symdyn.prove.context import Context

from .timing import best_time, compare

STUDIES = Path(__file__).parent.parent / "reports" / "studies"
# The study, its system and point, the parameter for which the Hopf condition is solved, and the target ratio.
TASKS = {
    "Leslie-Gower": ("martinez-scaled", "reparametrised", "Ea", "S", 8),
    "two prey (4.15)": ("reyes-hopf", "main", "Es", "c1", 45),
}
# Rational arithmetic modulo w^2 = -w2, where w stands for i omega.
MAXIMA = """
display2d: false$ linel: 10000$ ratprint: false$
F: {rhs}$ X: {variables}$ at0: {place}$ n: length(X)$ start: elapsed_real_time()$
value(e) := rat(subst(at0, e))$
A: matrixmap(value, jacobian(F, X))$
w2: ratcoef(ratexpand(determinant(s*ident(n) - A)), s, n - 2)$ w2: rat(w2)$
low(e) := block([p: remainder(ratnumer(e), ratnumer(rat(w^2 + w2)), w)], rat(p/ratdenom(e)))$
bar(e) := rat(subst(-w, w, e))$
over(a, b) := rat(low(rat(a*bar(b)))/low(rat(b*bar(b))))$
dotp(u, v) := low(rat(sum(u[i]*v[i], i, 1, n)))$
adj(z) := matrixmap(lambda([e], low(rat(e))), adjoint(z*ident(n) - A))$
solved(z, v) := block([M: adj(z), d: low(rat(determinant(z*ident(n) - A)))], makelist(over(dotp(M[i], v), d), i, 1, n))$
D2[i, j, k] := value(diff(F[i], X[j], 1, X[k], 1))$
D3[i, j, k, l] := value(diff(F[i], X[j], 1, X[k], 1, X[l], 1))$
BB(u, v) := makelist(low(rat(sum(sum(D2[i, j, k]*u[j]*v[k], j, 1, n), k, 1, n))), i, 1, n)$
CC(u, v, t) := makelist(low(rat(sum(sum(sum(D3[i, j, k, l]*u[j]*v[k]*t[l], j, 1, n), k, 1, n), l, 1, n))), i, 1, n)$
M: adj(w)$ q: transpose(M)[1]$ p: M[1]$ qb: map(bar, q)$
g: over(dotp(p, CC(q, q, qb) + 2*BB(q, solved(0, BB(q, qb))) + BB(qb, solved(2*w, BB(q, q)))), dotp(p, q))$
l1: factor(rat((g + bar(g))/4/dotp(q, qb)))$
print("seconds", elapsed_real_time() - start, "result", ratsimp(subst({sample}, l1)))$
"""


def jet_of(task: str) -> Jet:
    study, name, point, parameter, _ = TASKS[task]
    system = read_study(STUDIES / f"{study}.toml").systems[name]
    coordinates = system.points[point].coordinates or ()
    pair = next(critical_pairs(Jet(system.rhs, system.variables, False, coordinates, {}).poly, False))
    low, lead = pair.test.numerator.coefficients(parameter)
    return Jet(system.rhs, system.variables, False, coordinates, {parameter: -low / lead})


def sample(jet: Jet) -> dict[str, Rat]:
    """Where the two results are compared."""
    names = sorted(frozenset[str]().union(*(entry.variables for row in jet.rows for entry in row)))
    return {name: Rat.of(k + 2) / 7 for k, name in enumerate(names)}


def run() -> Iterator[bool]:
    for task, (*_, target) in TASKS.items():
        jet = jet_of(task)
        lists = {"rhs": jet.derivative(()), "variables": jet.variables}
        lists |= {
            key: tuple(f"{k} = {v}" for k, v in table.items())
            for key, table in (("place", jet.place), ("sample", sample(jet)))
        }
        script = MAXIMA.format(**{key: f"[{', '.join(map(str, items))}]" for key, items in lists.items()})
        ours = best_time([sys.executable, "-m", "benchmarks.lyapunov", task])
        print(f"l1, {task}: at most {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024} MB so far")
        yield compare(f"l1, {task}", "Maxima", ours, best_time(["maxima", "--very-quiet"], script, runs=1), target)


if __name__ == "__main__":
    site = jet_of(sys.argv[1])
    start = time.perf_counter()
    value = focal_value(normal_form(site, next(critical_pairs(site.poly, False)), Context(TRUE))[0], 1)
    value.factor()
    print(f"seconds {time.perf_counter() - start} result {value.subs(sample(site))}")
