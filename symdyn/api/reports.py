"""From a study to the files of its report."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..derive.report import Plan, derive
from ..errors import InputError
from ..files import check_writable, write_whole
from ..model.derivation import Derivation, checks
from ..model.study import Study
from ..render.document import MARKUPS, render


@dataclass(frozen=True)
class Written:
    text: str
    files: tuple[Path, ...]
    disagreements: int


def checked_output(path: Path | None, templates: Path | None = None, inputs: tuple[Path, ...] = ()) -> str:
    """The format of an output, found to be writable before any long work. Without a path it is Markdown."""
    form = path.suffix.lower().lstrip(".") if path else "md"
    if form not in MARKUPS:
        raise InputError(f"{path}: the format is not known\nEnd the name with {' or '.join(f'.{f}' for f in MARKUPS)}.")
    if templates and not templates.is_dir():
        raise InputError(f"{templates}: there is no such folder of templates")
    if path:
        check_writable(path, inputs)
    return form


def write_document(
    derivation: Derivation, path: Path | None, fragment: bool = False, templates: Path | None = None
) -> Written:
    side = path.with_name(f"{path.stem}-formulas.txt") if path else None
    form = checked_output(path, templates)
    rendered = render(
        derivation, form, language="en", side_file=side.name if side else "", fragment=fragment, templates=templates
    )
    text = rendered.text if path or not rendered.formulas else f"{rendered.text}\n```text\n{rendered.formulas}```\n"
    contents = {side: rendered.formulas, path: text}
    files = tuple(file for file, content in contents.items() if file and content)
    for file in files:
        write_whole(file, contents[file])
    return Written(text, files, sum(not check.agrees for check in checks(derivation)))


def write_report(
    study: Study, path: Path | None, plan: Plan, fragment: bool, templates: Path | None, progress: Callable[[str], None]
) -> Written:
    checked_output(path, templates)
    return write_document(derive(study, plan, progress), path, fragment, templates)
