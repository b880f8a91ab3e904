"""The share of the corpus's `proved` verdicts that `symdyn check` rechecks with no trusted step."""

from __future__ import annotations

import json
from collections import Counter
from pathlib import Path

from symdyn.audit.certificates import certificates
from symdyn.checker.certificate import check
from symdyn.claims.runner import verify
from symdyn.language.study_file import read_study

SECONDS = 10

if __name__ == "__main__":
    counts = Counter[bool]()
    for path in sorted((Path(__file__).parent.parent / "reports" / "studies").glob("*.toml")):
        study = read_study(path)
        results = [(c, v) for c, v in zip(study.claims, verify(study, study.claims, SECONDS), strict=True) if v]
        for (claim, _), text in zip(results, certificates(study, results, SECONDS), strict=True):
            trusted = check(json.loads(text))
            counts[not trusted] += 1
            if trusted:
                print(f"{path.stem} {claim.id}: {trusted[0]}", flush=True)
    print(f"{counts[True]} of {counts.total()} rechecked: {counts[True] / counts.total():.1%}")
