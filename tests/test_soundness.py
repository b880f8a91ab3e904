"""Random models, mutants and formulas, each against an independent route. SYMDYN_EFFORT multiplies their number."""

import re
from fractions import Fraction
from random import Random

import flint
import pytest
from conftest import EFFORT

from benchmarks.soundness import formulas, mutants
from symdyn.algebra.constants import sign
from symdyn.algebra.formula import compare, holds_at
from symdyn.algebra.functions import sqrt
from symdyn.algebra.rational import Rat, polynomial
from symdyn.analysis.spectrum import root_counts
from symdyn.claims.decide import decide
from symdyn.language.study_file import study_from
from symdyn.language.tables import Table
from symdyn.model.source import Document
from symdyn.prove.radicals import squared

SEEDS = range(8 * EFFORT)
WORDS = "stable unstable saddle source node focus hyperbolic".split()


def study_of(equations, says, given=(), **more):
    claims = [{"id": str(k), "says": text, "given": list(given)} for k, text in enumerate(says)]
    return study_from(Table({"equations": equations, "claim": claims, **more}, Document("test"), ()))


def verdicts(*args, **more):
    study = study_of(*args, **more)
    return [next(decide(study, claim, 10)).verdict for claim in study.claims]


def random_model(random, names):
    """Quadratic and cubic right sides that vanish at the origin, with the parameter a in one linear term."""

    def term(degree):
        return f"({random.randint(-3, 3)}/2)*" + "*".join(random.choices(names, k=degree))

    sides = [" + ".join(map(term, (1, 1, 1, 2, 2, 3))) for _ in names]
    sides[0] += f" + a*{random.choice(names)}"
    return sides


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("arrow", ["' =", "[n+1] ="], ids=["flow", "map"])
def test_random_models_against_mpmath_and_their_own_negations(seed, arrow):
    random = Random(seed)
    names = "xyz"[: random.choice((1, 2, 2, 3))]
    equations = [f"{x}{arrow} {f}" for x, f in zip(names, random_model(random, names), strict=True)]
    says = [*(f"{word}(O)" for word in WORDS), "det(O) > trace(O)", "dimensions(O)[1] = 1"]
    says += ["count() > 1", "count(x > 0) = 1"] * (len(names) < 3)
    a = Fraction(random.randint(-4, 4), 2)
    study = study_of(
        equations, [*says, *(f"not {text}" for text in says)], [f"a = {a}"], points={"O": ["0"] * len(names)}
    )
    found = [next(decide(study, claim, 10)).verdict for claim in study.claims]
    assert [{*pair} for pair in zip(found, found[len(says) :], strict=False)] == [{"proved", "refuted"}] * len(says)
    expected = [mutants.truth_at(study, claim, {"a": Rat.of(a)}) for claim in study.claims]
    assert [c.id for c, v, e in zip(study.claims, found, expected, strict=True) if e not in (None, v == "proved")] == []
    if None in expected[: len(WORDS)]:  # mpmath cannot place a multiple critical eigenvalue
        assert verdicts(equations, ["dimensions(O)[2] > 1"], [f"a = {a}"], points={"O": ["0"] * len(names)}) == [
            "proved"
        ]


@pytest.mark.parametrize("seed", SEEDS)
def test_verdicts_do_not_depend_on_names_order_coordinates_or_the_clock(seed):
    random = Random(seed)
    f, g = random_model(random, "xy")
    f, g = f"{f} - 2*y", f"{g} + 2*x"
    says = [*(f"{word}(O)" for word in WORDS), "hopf(O, a)", "trace(O) = 0 and det(O) > 0 => l1(O) < 0"]
    says = [f"{bound} => ({text})" for text in says for bound in ("a > 1/2", "a = 0", "-1 < a < 0", "trace(O) = 0")]
    origin = {"points": {"O": ["0", "0"]}}
    plain = verdicts([f"x' = {f}", f"y' = {g}"], says, **origin)
    assert "undecided" not in plain

    def put(text, **table):
        return re.sub(r"\b[xya]\b", lambda found: table.get(found[0], found[0]), text)

    new = {"x": "zeta", "y": "B", "a": "w"}
    renamed = [put(f"y' = {g}", **new), put(f"x' = {f}", **new)]
    assert verdicts(renamed, [put(text, **new) for text in says], **origin) == plain
    k, speed = random.randint(1, 3), random.randint(2, 5)
    u, v = (put(side, x=f"(u + {k}*v)", y="(-v)") for side in (f, g))
    assert verdicts([f"u' = {speed}*({u} + {k}*({v}))", f"v' = -{speed}*({v})"], says, **origin) == plain


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("discrete", [False, True])
def test_the_first_lyapunov_coefficient_against_mpmath(seed, discrete):
    random = Random(seed)
    names = "xyz"[: 2 + seed % 2]
    linear = ("3/5*x - 8/5*y", "2/5*x + 3/5*y", "z/2 + x") if discrete else ("x - 3*y", "x - y", "y - 2*z")
    higher = (
        " + ".join(f"({random.randint(-3, 3)})*{'*'.join(random.choices(names, k=k))}" for k in (2, 2, 3))
        for _ in names
    )
    arrow = "[n+1] =" if discrete else "' ="
    equations = [f"{x}{arrow} {f} + {g}" for x, f, g in zip(names, linear, higher, strict=False)]
    origin = {"points": {"O": ["0"] * len(names)}}
    study = study_of(equations, ["l1(O) = 1000"], **origin)
    *_, verdict = decide(study, study.claims[0], 20)
    study = study_of(equations, [f"l1(O) = {verdict.computed}"], **origin)
    assert mutants.truth_at(study, study.claims[0], {}) is True


@pytest.mark.parametrize("discrete", [False, True])
def test_routh_and_jury_against_certified_roots(discrete):
    random, compared = Random(5), 0
    for _ in range(200 * EFFORT):
        poly = [*(random.randint(-4, 6) for _ in range(random.randint(1, 7))), random.randint(1, 6)]
        sides = [abs(z) - 1 if discrete else z.real for z, k in flint.fmpz_poly(poly).complex_roots() for _ in range(k)]
        if all(side > 0 or side < 0 for side in sides):
            expected = sum(bool(side < 0) for side in sides), 0, sum(bool(side > 0) for side in sides)
            assert root_counts([Rat.of(c) / poly[-1] for c in poly], discrete, sign) == expected
            compared += 1
    assert compared > 100


@pytest.mark.parametrize(
    "says",
    [
        "(a^2 - 2)^2 + (b - a^3)^2 > 0",
        "a > 0 => a^2/10^7 < a + 1",
        "0 < a < 1 and b > 0 => (a*b - 10^9)^2 + (3*a - 1)^2 > 10^-30",
        "(a + b)^2 = a^2 + 2*a*b + b^2 + 10^-30",
        "a > 1 => log(a) < 20",
        "a > 0 => exp(a/10^7) < 1 + a + a^2",
        "a > 0 => sqrt(a^2 + 1) - a > 10^-8",
        "abs(a - 10^7) + abs(b - pi) > 0",
        "stable([0]) or a <= 10^6",
        "a != 0 => count() = 2",
    ],
)
def test_failures_on_a_thin_set_or_far_away(says):
    assert verdicts(["x' = x*(a - 10^8 - x)"], [says]) == ["refuted"]


def test_squaring_keeps_the_meaning():
    random, t = Random(3), Rat.of("t")
    for _ in range(60 * EFFORT):
        a, b = (polynomial([Rat.of(random.randint(-2, 2)) for _ in range(2)], t) for _ in range(2))
        formula = compare(a + b * sqrt(t + 1), random.choice(["<", "<=", "=", "!=", ">", ">="]))
        rational = squared(formula)
        assert not rational.atoms
        assert all(holds_at(formula, {"t": Rat.of(k)}) == holds_at(rational, {"t": Rat.of(k)}) for k in range(-1, 5))


def test_mutants_of_the_corpus():
    counts, faults = mutants.tally([path for path in mutants.STUDIES if path.stem == "barran-logistic"])
    assert faults == []
    assert counts["refuted, confirmed"] > 20


def test_the_oracle_notices_a_tiny_error():
    study = study_of(["x' = a*x - x^3"], ["trace([1]) = a - 3", "trace([1]) = a - 3 + 10^-30"])
    assert [mutants.truth_at(study, claim, {}) for claim in study.claims] == [True, False]


def test_the_prover_against_qepcad(program):
    program("qepcad")
    counts, faults = formulas.tally(50 * EFFORT)
    assert faults == []
    assert min(counts["both satisfiable"], counts["both unsatisfiable"]) > 10
