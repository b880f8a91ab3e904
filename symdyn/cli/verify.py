"""`symdyn verify`."""

from __future__ import annotations

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from ..claims.runner import verify
from ..claims.verdict import Verdict, as_expected
from ..errors import InputError, suggestion
from ..language.study_file import read_study
from ..library import find
from ..model.study import Claim
from .progress import Progress


def _selected(claims: Sequence[Claim], tags: list[str], ids: list[str]) -> list[Claim]:
    known = {"tag": {tag for claim in claims for tag in claim.tags}, "id": {claim.id for claim in claims}}
    for key, wanted in (("tag", tags), ("id", ids)):
        for word in wanted:
            if word not in known[key]:
                raise InputError(f"no claim has the {key} `{word}`\n{suggestion(word, known[key])}".strip())
    chosen = [c for c in claims if (not tags or set(tags) & set(c.tags)) and (not ids or c.id in ids)]
    if claims and not chosen:
        raise InputError("no claim has both one of those tags and one of those ids")
    return chosen


def _lines(claim: Claim, verdict: Verdict) -> Iterator[str]:
    surprise = verdict.verdict != "undecided" and not as_expected(verdict, claim.expect)
    note = (
        "  <- not as expected"
        if surprise
        else "  (as expected)"
        if claim.expect != "holds" and verdict.verdict != "undecided"
        else ""
    )
    yield f"{verdict.verdict:<12} {claim.id}" + (f"  [{claim.ref}]" if claim.ref else "") + note
    details = {
        "counterexample": ", ".join(f"{k} = {v}" for k, v in (verdict.counterexample or {}).items()),
        "witness": ", ".join(f"{k} = {v}" for k, v in (verdict.witness or {}).items()),
        "right value": verdict.computed,
        "provided that": "; ".join(verdict.side_conditions or ()),
        "note" if verdict.verdict in ("proved", "refuted") else "why": verdict.reason,
    }
    yield from (f"    {label}: {text}" for label, text in details.items() if text)


def run(arguments: Namespace) -> int:
    study = read_study(find(arguments.study))
    claims, verdicts = _selected(study.claims, arguments.tag, arguments.id), list[Verdict]()
    with Progress() as progress:
        results = verify(study, claims, arguments.timeout)
        for k, claim in enumerate(claims, 1):
            progress(f"claim {k} of {len(claims)}: {claim.id}")
            verdicts.append(next(results))
            for line in () if arguments.json else _lines(claim, verdicts[-1]):
                progress.print("".join(c if c.isprintable() else " " for c in line))
        next(results, None)
    short = [v.verdict for claim, v in zip(claims, verdicts, strict=True) if not as_expected(v, claim.expect)]
    surprises = sum(verdict != "undecided" for verdict in short)
    if arguments.json:
        print(json.dumps({"format": 1, "claims": [asdict(verdict) for verdict in verdicts]}, indent=2))
    elif claims:
        tally = ", ".join(f"{n} {verdict}" for verdict, n in Counter(v.verdict for v in verdicts).most_common())
        print(f"\n{tally}" + (f"; {surprises} not as expected" if surprises else ""))
    else:
        print("The study has no claims. Add one under a line `[[claim]]`.")
    return 1 if surprises else 3 if short else 0
