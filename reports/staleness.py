"""Whether the gallery is what this code would build.

Each study has a stamp: a hash of itself, the templates and the source. Where that has changed, the study is built again
in a scratch folder and compared, apart from what can differ between machines: figures, and work that ran out of time.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).parent
STAMPS = HERE / "stamps.json"
_OUT_OF_TIME = re.compile(r"ran out of time|: undecided$", re.MULTILINE)


def stamp(study: Path) -> str:
    shared = [*(HERE.parent / "templates").rglob("*.*"), *(HERE.parent / "symdyn").rglob("*.py")]
    contents = (path.read_bytes().replace(b"\r", b"") for path in (study, *sorted(shared)))
    return hashlib.sha256(b"".join(contents)).hexdigest()[:16]


def stamps() -> dict[str, str]:
    return json.loads(STAMPS.read_text(encoding="utf-8")) if STAMPS.exists() else {}


def record(study: Path) -> None:
    STAMPS.write_text(json.dumps(stamps() | {study.stem: stamp(study)}, indent=1, sort_keys=True) + "\n")


def _sections(text: str) -> dict[str, str]:
    """By their numbers, and without those of the propositions and claims, which shift when a step is left out."""
    pieces = re.split(r"^#+ ([\d.]+) ", text, flags=re.MULTILINE)
    bodies = (re.sub(r"Proposition \d+", "Proposition", body) for body in pieces[2::2])
    return {"": pieces[0], **dict(zip(pieces[1::2], bodies, strict=True))}


def differences(kept: str, fresh: str) -> Iterator[str]:
    """The numbers of the sections that differ."""
    old, new = _sections(kept), _sections(fresh)
    for number in sorted(old.keys() | new.keys()):
        both = old.get(number, "") + new.get(number, "")
        is_tally = both.startswith(("Results", "What was proved")) and _OUT_OF_TIME.search(kept + fresh)
        if old.get(number) != new.get(number) and not (is_tally or "![" in both or _OUT_OF_TIME.search(both)):
            yield number
