"""The claims of five published works, in reports/studies, come out as labelled."""

import tomllib
from functools import cache
from pathlib import Path

import pytest

from symdyn.claims.runner import verify
from symdyn.claims.verdict import as_expected
from symdyn.language.study_file import read_study

STUDIES = Path(__file__).parent.parent / "reports" / "studies"
BUILT = {"equilibria", "linear", "elimination", "change", "hopf", "codim1", "codim2", "local", "global", "functions"}
LEFT_OUT = {"hard", "orbits"}
# These may stay undecided, and must never come out wrong.
OPEN = {
    ("huenchucona-general", "extinction"),
    ("martinez-scaled", "hopf-curve-subcritical"),
    ("reyes-two-prey", "at-most-three"),
    ("reyes-two-prey", "thm-4-17"),
}


def selected(stem):
    claims = tomllib.loads((STUDIES / f"{stem}.toml").read_text(encoding="utf-8")).get("claim", [])
    return [c["id"] for c in claims if BUILT & set(c["tags"]) and not LEFT_OUT & set(c["tags"])]


@cache
def verdicts(stem):
    study, ids, found = read_study(STUDIES / f"{stem}.toml"), selected(stem), {}
    for is_open, seconds in ((False, 90), (True, 2)):
        claims = [c for c in study.claims if c.id in ids and ((stem, c.id) in OPEN) == is_open]
        found |= {c.id: (c, v) for c, v in zip(claims, verify(study, claims, seconds), strict=True)}
    return found


@pytest.mark.parametrize(
    ("stem", "name"), [(p.stem, i) for p in sorted(STUDIES.glob("*.toml")) for i in selected(p.stem)]
)
def test_claim(stem, name):
    claim, verdict = verdicts(stem)[name]
    assert as_expected(verdict, claim.expect) or ((stem, name) in OPEN and verdict.verdict == "undecided"), verdict


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(STUDIES.glob("*.toml")), ids=lambda path: path.stem)
def test_orbit_claims(path):
    study = read_study(path)
    claims = [claim for claim in study.claims if "orbits" in claim.tags]
    assert [v for c, v in zip(claims, verify(study, claims, 120), strict=True) if not as_expected(v, c.expect)] == []
