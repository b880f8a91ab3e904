"""The real equilibria of a rational system at rational parameter values, from SymPy's Gröbner bases."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product

import sympy as sp

from symdyn.algebra.rational import Rat
from symdyn.model.study import System
from symdyn.numeric.evaluate import NoValue, Number, mp


def _polynomial(poly: Rat) -> sp.Expr:
    symbols = [sp.Symbol(g) for g in poly.gens]
    return sp.Add(*(c * sp.Mul(*(x**k for x, k in zip(symbols, ks, strict=True))) for ks, c in poly.terms()))


def _numbers(poly: sp.Expr, u: sp.Symbol) -> list[Number]:
    return [mp.mpf(c.p) / c.q for c in sp.Poly(poly, u).all_coeffs()]


def equilibria(system: System, point: Mapping[str, Rat]) -> list[list[Number]]:
    values = {name: value for name, value in point.items() if name not in system.variables}
    sides = [f.subs(values) for f in system.displacement]
    if not all(sides) or any(f.atoms or f.variables.difference(system.variables) for f in sides):
        raise NoValue("count")
    state, u, w = list(map(sp.Symbol, system.variables)), sp.Dummy(), sp.Dummy()
    poles = sp.sqf_part(sp.Mul(*(_polynomial(f.denominator) for f in sides)), *state)
    separating = u - sum(x * k for x, k in zip(state, (1, 7, 53, 401, 3001), strict=False))
    found = {}
    for factors in product(*([p for p, _ in sp.factor_list(_polynomial(f.numerator), *state)[1]] for f in sides)):
        basis = sp.groebner([*factors, separating, w * poles - 1], w, *state, u, order="grevlex")
        if basis.exprs == [1]:
            continue
        if not basis.is_zero_dimensional:
            raise NoValue("a continuum")
        lines = basis.fglm("lex").exprs
        for factor, _ in sp.factor_list(lines[-1])[1]:
            shape = sp.groebner([*lines, factor], w, *state, u, order="lex").exprs[1:-1]
            if len(shape) != len(state) or any(sp.degree(p, x) != 1 for p, x in zip(shape, state, strict=True)):
                raise NoValue("no shape basis")
            graphs = [_numbers(sp.expand(x - p / p.coeff(x)), u) for p, x in zip(shape, state, strict=True)]
            for z in mp.polyroots(_numbers(factor, u), maxsteps=2000, extraprec=1500):
                if abs(mp.im(z)) < 1e-80:
                    found[mp.nstr(mp.re(z), 50)] = [mp.polyval(graph, mp.re(z)) for graph in graphs]
    return list(found.values())
