"""The factored resultant of Proposition 12 in Huenchucona (2010), beside Singular."""

from __future__ import annotations

import sys
import time
from pathlib import Path

from symdyn.algebra.rational import Rat
from symdyn.language.study_file import read_study

from .timing import best_time, compare

STUDY = Path(__file__).parent.parent / "reports" / "studies" / "huenchucona-scenarios.toml"


def polynomials() -> list[Rat]:
    shorts = read_study(STUDY).systems["main"].abbreviations
    values = (shorts[name].value for name in ("pD3", "pD"))
    return [value.subs({"_0": Rat.of("x"), "_1": Rat.of("y")}) for value in values if isinstance(value, Rat)]


def run() -> bool:
    p, q = polynomials()
    script = f"""
        system("--ticks-per-sec", 1000);
        ring R = 0, ({", ".join(sorted(p.variables | q.variables))}), dp;
        poly p = {p}; poly q = {q};
        int start = rtimer; poly result = resultant(p, q, x); list factors = factorize(result);
        "seconds " + string(rtimer - start) + "e-3 result " + string(size(result)) + " " + string(size(factors[1]) - 1);
        quit;
    """
    ours = best_time([sys.executable, "-m", "benchmarks.resultant"])
    return compare("factored resultant", "Singular", ours, best_time(["Singular", "-q"], script), 5)


if __name__ == "__main__":
    first, second = polynomials()
    start = time.perf_counter()
    result = first.resultant(second, "x")
    factors = result.factors()
    print(f"seconds {time.perf_counter() - start} result {result.size} {len(factors)}")
