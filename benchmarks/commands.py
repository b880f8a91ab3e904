"""Whole commands, start-up included, in units of the time that Python takes to import SymPy."""

from __future__ import annotations

import compileall
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from .algebra import STUDIES
from .timing import whole_run

MODELS = """paz-holling2 barran-consumers huenchucona-ages martinez-leslie-gower
reyes-consumers reyes-two-predators reyes-two-prey"""
_STUDY = """equations = ["x' = x*(1 - x/k) - c*x*y/(1 + x)", "y' = -d*y + c*x*y/(1 + x)"]\nassume = ["k, c, d > 0"]\n"""


def timed(*arguments: str, runs: int = 1) -> tuple[float, int]:
    seconds, memory, status = min(whole_run("-m", "symdyn", *arguments) for _ in range(runs))
    if status:
        raise SystemExit(f"symdyn {' '.join(arguments)} ended with status {status}")
    return seconds, memory


def import_time(runs: int) -> float:
    return median(whole_run("-c", "import sympy")[0] for _ in range(runs))


def _corpus() -> tuple[float, int]:
    runs = []
    for path in sorted(STUDIES.glob("*.toml")):
        claims = tomllib.loads(path.read_text(encoding="utf-8"))["claim"]
        if ids := [word for claim in claims if "orbits" not in claim["tags"] for word in ("--id", claim["id"])]:
            runs.append(timed("verify", str(path), "--json", *ids))
    return sum(seconds for seconds, _ in runs), max(memory for _, memory in runs)


def _repeated(number: int, is_thesis: bool) -> float:
    """So many different claims."""
    with tempfile.TemporaryDirectory() as folder:
        study, thesis = Path(folder, "study.toml"), Path(folder, "thesis.tex")
        says = "trace([{0}, 0]) = 1 - {1}/k - d + {0}*c/{2}"
        claims = (f'[[claim]]\nid = "{n}"\nsays = "{says.format(n, 2 * n, n + 1)}"\n' for n in range(number))
        study.write_text(_STUDY + ("" if is_thesis else "".join(claims)))
        display = "{3}\n% symdyn: trace([{0}, 0])\n\\[ T = 1 - \\frac{{{1}}}{{k}} - d + \\frac{{{0}c}}{{{2}}} \\]\n"
        displays = (display.format(n, 2 * n, n + 1, "Some prose. " * 40) for n in range(number))
        thesis.write_text("% symdyn: study study.toml\n" + "".join(displays))
        return timed("verify", str(thesis if is_thesis else study))[0]


def run() -> Iterator[bool]:
    compileall.compile_dir(STUDIES.parent.parent / "symdyn", quiet=1)  # as an installation does
    unit = import_time(7)
    print(f"import sympy: {unit:.2f} s")
    tasks = [("--help", 1, lambda: timed("--help", runs=3))]
    for name in ("rosenzweig-macarthur", *MODELS.split()):
        is_small = name not in MODELS
        tasks.append(
            (
                f"report {name}",
                5 if is_small else 60,
                lambda n=name, k=1 + 2 * is_small: timed("report", n, "--no-figures", runs=k),
            )
        )
    for name, target, task in (*tasks, ("the corpus without orbits", 250, _corpus)):
        seconds, memory = task()
        print(f"{name}: {seconds:.2f} s, ratio {seconds / unit:.1f} (target {target}), {memory} MB", flush=True)
        yield seconds <= target * unit and memory < 1024
    for name in ("claims", "thesis"):
        few, many = (_repeated(number, name == "thesis") for number in (500, 5000))
        print(f"ten times the {name}: {few:.1f} s and {many:.1f} s, ratio {many / few:.1f} (target 12)", flush=True)
        yield many <= 12 * few
