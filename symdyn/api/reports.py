"""From a study to the files of its report."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

from ..derive.report import Plan, Progress, derive
from ..errors import InputError
from ..files import check_writable, make_folder, write_whole
from ..model.derivation import Derivation, checks
from ..model.study import Study
from ..pictures.plan import figure_section
from ..render.document import MARKUPS, Style, render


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


def _write_figures(path: Path, figures: dict[str, bytes]) -> None:
    for name, content in figures.items():
        make_folder((path.parent / name).parent)
        write_whole(path.parent / name, content)


def write_document(derivation: Derivation, path: Path | None, style: Style) -> Written:
    rendered = render(derivation, checked_output(path, style.templates), style, path.stem if path else "")
    text = rendered.text if path or not rendered.formulas else f"{rendered.text}\n```text\n{rendered.formulas}```\n"
    files = []
    if path:
        _write_figures(path, rendered.figures)
        contents = {path.with_name(f"{path.stem}-formulas.txt"): rendered.formulas, path: text}
        files = [file for file, content in contents.items() if content]
        for file in files:
            write_whole(file, contents[file])
        files += {(path.parent / name).parent for name in rendered.figures}
    return Written(text, tuple(files), sum(not check.agrees for check in checks(derivation)))


def write_report(study: Study, path: Path | None, plan: Plan, style: Style, progress: Progress) -> Written:
    """Figures are files, so a report without a path has none."""
    checked_output(path, style.templates)
    derivation, families = derive(study, plan, progress)
    if path and plan.figures and (section := figure_section(study, plan, families, progress)):
        *body, standing = derivation.blocks
        derivation = replace(derivation, blocks=(*body, section, standing))
    return write_document(derivation, path, style)
