"""Rebuilds the gallery: a derivation report and an audit for each study in studies/, and the index.

Names of studies as arguments rebuild only those, and the index.
With --check it writes nothing, and fails if the gallery is stale: if a study or a template has changed since it was
built, or if one of the quick reports would now come out differently. Rebuilding all of them takes too long for that.
"""

import contextlib
import hashlib
import io
import re
import sys
import tempfile
import tomllib
from collections import Counter
from pathlib import Path

from symdyn.cli import main

HERE = Path(__file__).parent
WORKS = {
    "paz": "D. E. Paz Vidal and J. E. Salazar Gordillo, *Hopf bifurcation in an autonomous prey-predator system with "
    "logistic growth and Holling type II functional response*, 2023",
    "barran": "R. Barrán Zubarán, *Un modelo discreto de poblaciones*, 2018",
    "huenchucona": "M. Huenchucona, *Modelo de depredador-presa y el efecto de la estructura de edades*, 2010",
    "martinez": "N. Martínez-Jeraldo, *Dinámica de un modelo de depredación del tipo Leslie-Gower con doble efecto "
    "Allee en las presas*, 2016",
    "reyes": "A. Reyes García, *Competencia y depredación: el arribo de una especie exótica al medio*, 2022",
}
QUICK = ("paz-holling2", "paz-linear", "barran-logistic", "barran-jury3")
INTRODUCTION = """# The gallery

Studies of five published works, each with its derivation report and its audit. `make gallery` rebuilds them.

The claims are the works' statements as transcribed by machine, so a difference may be the transcription's and not the
author's. Their `expect` values are model-labelled. A claim whose id ends in `corrected` is ours, and not the work's.

[appendix_c.py](appendix_c.py) recomputes the tables in Reyes García's Appendix C;
[the entries that differ](data/reyes-appendix-c-differences.csv) are its output.
"""


def fingerprint() -> str:
    inputs = sorted([*(HERE / "studies").glob("*.toml"), *(HERE.parent / "templates").rglob("*.*")])
    digest = hashlib.sha256(b"".join(path.read_bytes().replace(b"\r", b"") for path in inputs))
    return f"<!-- inputs: {digest.hexdigest()} -->"


def rebuild(study: Path) -> None:
    for folder in (HERE, HERE / "audits"):
        (folder / f"{study.stem}-formulas.txt").unlink(missing_ok=True)
    if main(["report", str(study), "-o", str(HERE / f"{study.stem}.md")]):
        sys.exit(f"{study.stem}: a spot-check disagrees")
    with contextlib.redirect_stdout(io.StringIO()):
        main(["verify", str(study), "--timeout", "25", "-o", str(HERE / "audits" / f"{study.stem}.md")])


def row(study: Path) -> str:
    """A study's line of the index, from the headings of its audit."""
    name = study.stem
    audit = (HERE / "audits" / f"{name}.md").read_text(encoding="utf-8").replace("\\", "")
    verdicts = re.findall(r"^### [\d.]+ (.*): (\w+)$", audit, re.MULTILINE)
    counts = Counter(verdict for _, verdict in verdicts)
    differs = ("refuted", "contradicted", "vacuous")
    differing = ", ".join(f"`{claim}`" for claim, verdict in verdicts if verdict in differs)
    title = tomllib.loads(study.read_text(encoding="utf-8"))["title"]
    links = f"[study](studies/{name}.toml), [report]({name}.md), [audit](audits/{name}.md)"
    return f"| {title}: {links} | {counts['proved']} | {counts['supported']} | {counts['undecided']} | {differing} |\n"


def build(names: list[str]) -> None:
    (HERE / "audits").mkdir(exist_ok=True)
    for study in sorted((HERE / "studies").glob("*.toml")):
        if study.stem.partition("-")[0] in WORKS and (not names or study.stem in names):
            rebuild(study)
    text = INTRODUCTION
    for prefix, citation in WORKS.items():
        text += f"\n## {citation}\n\n"
        text += "| model | proved | supported | undecided | differs as transcribed |\n|" + " --- |" * 5 + "\n"
        text += "".join(map(row, sorted((HERE / "studies").glob(f"{prefix}-*.toml"))))
    (HERE / "README.md").write_text(f"{text}\n{fingerprint()}\n", encoding="utf-8")


def stale() -> list[str]:
    found = [] if fingerprint() in (HERE / "README.md").read_text(encoding="utf-8") else ["a study or a template"]
    with tempfile.TemporaryDirectory() as folder:
        for name in QUICK:
            main(["report", str(HERE / "studies" / f"{name}.toml"), "-o", str(fresh := Path(folder, f"{name}.md"))])
            found += [name] if fresh.read_bytes() != (HERE / fresh.name).read_bytes() else []
    return found


if __name__ == "__main__":
    if "--check" not in sys.argv:
        build(sys.argv[1:])
    elif changed := stale():
        sys.exit(f"The gallery is stale ({', '.join(changed)}). Run `make gallery`.")
