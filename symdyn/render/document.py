"""A derivation as a finished text, through the Jinja2 template of its format."""

from __future__ import annotations

import re
import unicodedata
from base64 import b64encode
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from hashlib import blake2b
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment

from ..errors import InputError
from ..model.derivation import (
    Block,
    Bullets,
    Derivation,
    Figure,
    Item,
    Paragraph,
    Section,
    Statement,
    Table,
    parts,
    say,
)
from ..model.expression import Node
from .catalogue import BUILT_IN, sentences
from .markup import Label, Latex, Markdown, Markup, Terminal
from .prose import Prose

FORMS = ("md", "tex", "html")
_TABLE_WIDTH = 38.0


@dataclass(frozen=True)
class Rendered:
    """`formulas` is the text of the side file, and `figures` has the files that the text links to, by their paths."""

    text: str
    formulas: str
    figures: dict[str, bytes]


@dataclass(frozen=True)
class Style:
    """How to write a document."""

    language: str = "en"
    fragment: bool = False
    templates: Path | None = None


def figure_words(style: Style) -> Callable[[Item], str]:
    return Prose(sentences(style.language, style.templates), Label(), False, "").line


def plain_words(style: Style) -> Callable[[Item], str]:
    return Prose(sentences(style.language), Terminal(), False, "").line


def caption_text(figure: Figure, style: Style) -> str:
    return " ".join(map(plain_words(style), figure.caption))


def _markup(form: str) -> Markup:
    if form == "html":
        from .html import Html  # its libraries are slow to load

        return Html()
    return Latex() if form == "tex" else Markdown()


class _Layout:
    """Turns blocks into the plain dictionaries that templates get."""

    def __init__(self, prose: Prose, prefix: str, style: Style, folder: str) -> None:
        self.style, self.folder, self.figures = style, folder, dict[str, bytes]()
        self.prose, self.prefix, self.counts = prose, prefix, Counter[str]()
        self.places: dict[int, tuple[str, str, str]] = {}

    def number(self, blocks: Iterable[Block], outer: str = "") -> None:
        sections = 0
        for block in blocks:
            if isinstance(block, Section):
                sections += 1
                place = (self.prose.word("section"), f"{outer}{sections}", f"{self.prefix}:s{outer}{sections}")
                self.number(block.blocks, place[1] + ".")
            elif isinstance(block, Statement):
                self.counts[block.kind] += 1
                k = self.counts[block.kind]
                place = (self.prose.word(block.kind), str(k), f"{self.prefix}:{block.kind[0]}{k}")
            else:
                continue
            self.places[id(block)] = self.prose.targets[block.label] = place

    def blocks(self, blocks: Iterable[Block], level: int = 1) -> list[dict[str, Any]]:
        return [self._block(block, level) for block in blocks if not isinstance(block, Paragraph) or block.phrases]

    def _figure(self, figure: Figure) -> dict[str, Any]:
        from .figures import as_file  # Matplotlib takes a second to load

        number, form = len(self.figures) + 1, self.prose.markup.graphics
        file = f"{self.folder}/figure-{number}.{form}"
        self.figures[file] = content = as_file(figure, figure_words(self.style), form)
        if self.prose.markup.is_self_contained:
            file = f"data:image/svg+xml;base64,{b64encode(content).decode()}"
        caption = self.prose.caption((say("figure.mark"), *figure.caption))
        return {"type": "figure", "file": file, "number": number, "word": self.prose.word("figure"), "caption": caption}

    def _block(self, block: Block, level: int) -> dict[str, Any]:
        prose = self.prose
        if isinstance(block, Paragraph):
            return {"type": "paragraph", "text": prose.paragraph(block.phrases)}
        if isinstance(block, Bullets):
            return {
                "type": "list",
                "entries": [prose.paragraph(item.phrases) for item in block.items],
                "lettered": block.lettered,
            }
        if isinstance(block, Figure):
            return self._figure(block)
        if isinstance(block, Table):
            head, *rows = (
                [prose.line(cell, share * _TABLE_WIDTH) for cell, share in zip(row, block.shares, strict=True)]
                for row in (block.head, *block.rows)
            )
            return {"type": "table", "head": head, "rows": rows, "shares": block.shares}
        word, number, anchor = self.places[id(block)]
        common = {"word": word, "number": number, "anchor": anchor}
        if isinstance(block, Statement):
            return {
                "type": "statement",
                "kind": block.kind,
                "title": prose.line(block.title),
                "proof_word": prose.word("solution" if block.kind == "exercise" else "proof"),
                "body": self.blocks(block.body),
                "proof": self.blocks(block.proof),
                **common,
            }
        return {
            "type": "section",
            "title": prose.line(block.title),
            "level": level,
            "blocks": self.blocks(block.blocks, level + 1),
            **common,
        }


def _environment(templates: Path | None) -> jinja2.Environment:
    # Braces and percent signs belong to LaTeX, so the templates use other delimiters.
    return SandboxedEnvironment(
        "<%", "%>", "<<", ">>", "<#", "#>",
        loader=jinja2.FileSystemLoader([*filter(None, (templates,)), BUILT_IN], encoding="utf-8-sig"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )  # fmt: skip


def figure_folder(stem: str) -> str:
    """In letters that no format has to escape."""
    letters = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode()
    safe = re.sub(r"[^A-Za-z0-9_-]", "-", letters)
    return f"{safe}-figures" if safe == stem else f"{safe}-{blake2b(stem.encode(), digest_size=2).hexdigest()}-figures"


def render(derivation: Derivation, form: str, style: Style, stem: str) -> Rendered:
    """`stem` is that of the output's name, if it has one."""
    markup, side_file = _markup(form), f"{stem}-formulas.txt" if stem and form != "html" else ""
    language, fragment, templates = style.language, style.fragment, style.templates
    plain_e = not any("e" in part.names for part in parts(derivation) if isinstance(part, Node))
    prose = Prose(sentences(language, templates), markup, plain_e, side_file)
    title = prose.line(derivation.title)
    # Several fragments in one thesis must not share their labels.
    layout = _Layout(
        prose, "symdyn-" + blake2b((title + side_file).encode(), digest_size=3).hexdigest(), style, figure_folder(stem)
    )
    layout.number(derivation.blocks)
    blocks = layout.blocks(derivation.blocks)
    words = {key.removeprefix("word."): value for key, value in prose.catalogue.items() if key.startswith("word.")}
    formulas = "".join(f"# {k}\n{formula}\n\n" for k, formula in enumerate(prose.long, 1))
    try:
        template = _environment(templates).get_template(f"report.{form}.j2")
        text = template.render(
            title=title,
            source=markup.text(derivation.source),
            blocks=blocks,
            fragment=fragment,
            words=words,
            language=language,
            **markup.extras(formulas),
        )
    except jinja2.TemplateSyntaxError as error:
        raise InputError(f"{error.filename}:{error.lineno}: {error.message}") from None
    except (jinja2.TemplateError, UnicodeError) as error:
        raise InputError(f"{templates}: the template report.{form}.j2 failed: {error}") from None
    while "\n\n\n" in text:
        text = text.replace("\n\n\n", "\n\n")
    if markup.is_self_contained:
        return Rendered(text.strip() + "\n", "", {})
    return Rendered(text.strip() + "\n", formulas, layout.figures)
