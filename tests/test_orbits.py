import pytest

import symdyn
from symdyn import Model


@pytest.mark.parametrize(
    ("study", "given", "says", "verdict"),
    [
        ("logistic", ["r = 4"], "exponents([0.3]) ~ [log(2)] +- 0.01", "supported"),
        ("logistic", ["r = 3.2"], "period([0.3]) = 4", "contradicted"),
        ("logistic", ["r = 2.5"], "limit_state([0.3]) = P", "supported"),
        ("logistic", [], "period([0.3]) = 2", "undecided"),
        (
            "lorenz",
            ["sigma = 10", "beta = 8/3", "rho = 28"],
            "exponents([1, 1, 1]) ~ [0.906, 0, -14.572] +- 0.02",
            "supported",
        ),
    ],
)
def test_orbits_give_evidence_and_never_proof(study, given, says, verdict):
    assert symdyn.load(study).verify(says, given=given, timeout=90).verdict == verdict


def test_a_planted_period_and_a_claim_finer_than_the_error():
    model = Model(["x' = x - 3*y - x*(x^2 + y^2)", "y' = 3*x + y - y*(x^2 + y^2)"])
    assert model.verify("period([2, 0]) ~ 2*pi/3 +- 0.00001", timeout=90).verdict == "supported"
    assert model.verify("period([2, 0]) > 2*pi/3", timeout=90).verdict == "undecided"


def test_a_tiny_population_is_not_lost_at_a_saddle():
    model = Model(["x' = x*(1 - x)", "y' = y*(x - 0.99 - y)"], assume="x, y >= 0")
    assert model.verify("limit_state([1, 10^-18]) = [1, 0.01]", timeout=90).verdict == "supported"
