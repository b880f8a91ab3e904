"""The built-in studies, found by name."""

from __future__ import annotations

from pathlib import Path

from ..errors import InputError, suggestion


def built_in() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}


def find(study: str | Path) -> Path:
    """A file of that name comes before a built-in study."""
    path, known = Path(study), built_in()
    if path.is_file() or (path.exists() and str(study) not in known):
        return path
    if str(study) in known:
        return known[str(study)]
    nearby = [str(other) for other in path.parent.glob("*.toml")]
    hint = suggestion(str(study), [*known, *nearby])
    hint = hint if hint.startswith("Did") else "`symdyn list` shows the built-in studies."
    raise InputError(f"{study}: there is no such file or built-in study\n{hint}")
