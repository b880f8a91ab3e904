"""From a study to the files of its report."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..derive.report import Plan, derive
from ..errors import InputError
from ..files import check_writable, write_whole
from ..model.derivation import checks
from ..model.study import Study
from ..render.document import MARKUPS, render


@dataclass(frozen=True)
class Written:
    text: str
    files: tuple[Path, ...]
    disagreements: int


def write_report(
    study: Study, path: Path | None, plan: Plan, fragment: bool, templates: Path | None, progress: Callable[[str], None]
) -> Written:
    """Markdown, and no file, if there is no path."""
    form = path.suffix.lower().lstrip(".") if path else "md"
    if form not in MARKUPS:
        raise InputError(f"{path}: the format is not known\nEnd the name with {' or '.join(f'.{f}' for f in MARKUPS)}.")
    if templates and not templates.is_dir():
        raise InputError(f"{templates}: there is no such folder of templates")
    if path:
        check_writable(path)
    derivation = derive(study, plan, progress)
    side = path.with_name(f"{path.stem}-formulas.txt") if path else None
    rendered = render(
        derivation, form, language="en", side_file=side.name if side else "", fragment=fragment, templates=templates
    )
    contents = {side: rendered.formulas, path: rendered.text}
    files = tuple(file for file, text in contents.items() if file and text)
    for file in files:
        write_whole(file, contents[file])
    return Written(rendered.text, files, sum(not check.agrees for check in checks(derivation)))
