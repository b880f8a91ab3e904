import ast
import copy
import json
import sys
from pathlib import Path

import pytest

import symdyn.checker
from symdyn.checker.certificate import check
from symdyn.checker.polynomials import Rejected
from symdyn.cli import main

CLAIMS = {
    "identity": "det(P) = delta*(k*(c - delta) - delta)/(c*k)",
    "positivity": "P.y > 0 => (stable(P) <=> k < k0)",
    "slack": "k > 1 and c > 2*delta => k*(c - delta) > delta",
    "square": "x^2 - c*x*y + c^2*y^2 >= 0",
    "sturm": "t^4 - 3*t + 3 > 0",
    "radical": "(sqrt(k) + 1)^2 = k + 1 + 2*sqrt(k)",
    "counterexample": "trace(P) < 0",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("certificates")
    main(["new", str(path / "study.toml")])
    claims = CLAIMS | {"global": "bounded()"}
    with (path / "study.toml").open("a") as file:
        file.writelines(f'[[claim]]\nid = "{name}"\nsays = "{says}"\n' for name, says in claims.items())
    main(["verify", str(path / "study.toml"), "--certificates", str(path / "out")])
    return path / "out"


def read(folder, name):
    return json.loads((folder / f"{name}.json").read_text())


def steps(step):
    yield step
    for inner in [step["then"]] if "then" in step else [case["then"] for case in step.get("cases", [])]:
        yield from steps(inner)


@pytest.mark.parametrize("name", CLAIMS)
def test_rechecked_with_no_trusted_step(folder, name):
    assert check(read(folder, name)) == []


def test_what_is_not_rechecked_is_listed(folder, capsys):
    assert main(["check", str(folder)]) == 0
    assert "8 rechecked, 1 trusted, 0 rejected" in capsys.readouterr().out


@pytest.mark.parametrize("name", CLAIMS)
def test_a_changed_verdict_is_rejected(folder, name):
    certificate = read(folder, name)
    certificate["verdict"] = {"proved": "refuted", "refuted": "proved"}[certificate["verdict"]]
    with pytest.raises(Rejected):
        check(certificate)


@pytest.mark.parametrize("name", ["identity", "positivity", "square", "sturm", "radical"])
def test_a_changed_coefficient_in_the_claim_is_rejected(folder, name):
    def leaves(data):
        return (
            [data[1]]
            if data[0] == "poly"
            else [i for part in data[1:] if isinstance(part, list) and part for i in leaves(part)]
        )

    original = read(folder, name)
    for index in set(leaves(original["formula"])):
        certificate = copy.deepcopy(original)
        certificate["polynomials"][index].append(["-1000", {"other": 1}])
        with pytest.raises(Rejected):
            check(certificate)


def test_a_proof_with_a_step_left_out_is_rejected(folder):
    certificate = read(folder, "slack")
    step = next(step for step in steps(certificate["proof"]) if step["rule"] == "define")
    step.update(rule="contradiction")
    with pytest.raises(Rejected, match="does not follow"):
        check(certificate)


def test_a_wrong_witness_is_rejected(folder):
    certificate = read(folder, "counterexample")
    certificate["proof"]["values"]["k"] = "-1"
    with pytest.raises(Rejected, match="witness"):
        check(certificate)


def test_sturm_finds_a_solution_at_a_double_root():
    table = [[["1", {"t": 2}], ["-2", {"t": 1}], ["1", {}]]]
    certificate = {
        "format": 1,
        "verdict": "proved",
        "exists": False,
        "trusted": [],
        "polynomials": table,
        "proof": {"rule": "sturm"},
    }
    assert check(certificate | {"formula": ["sign", [0], "<"]}) == []
    with pytest.raises(Rejected, match="has a solution"):
        check(certificate | {"formula": ["sign", [0], "<="]})


def test_the_checker_imports_only_the_standard_library():
    for path in Path(symdyn.checker.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 1 or node.module.split(".")[0] in sys.stdlib_module_names
            elif isinstance(node, ast.Import):
                assert all(alias.name in sys.stdlib_module_names for alias in node.names)
