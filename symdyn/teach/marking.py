"""The form that a student fills in, and its marking by mathematical equivalence."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from string import ascii_lowercase

from ..audit.diagnosis import diagnosed
from ..claims.decide import decide
from ..claims.verdict import Verdict
from ..errors import InputError
from ..language.parser import parse
from ..language.systems import claim_scope
from ..language.tables import Table, parse_toml, read_text
from ..model import display as d
from ..model.builtins import ELEMENTARY
from ..model.derivation import Item, Message, say
from ..model.expression import CONDITION_KINDS, Node
from ..model.source import Document, Source
from ..model.study import MAIN, Claim, Study
from ..render.catalogue import LANGUAGES, sentences
from ..render.plain import plain
from ..workers import Curfew
from .exercise import Exercise, Part
from .sheet import Paper
from .topics import TOPICS

FORMAT = 1
MOST_VARIANTS = 500
_SECONDS = 10


@dataclass(frozen=True)
class Mark:
    """`outcome` is right, wrong, blank, unreadable or undecided."""

    outcome: str
    feedback: Item = ""


def marked_parts(exercise: Exercise) -> dict[str, Part]:
    return {letter: part for letter, part in zip(ascii_lowercase, exercise.parts, strict=False) if part.key is not None}


def stated_values(exercise: Exercise) -> str:
    return ", ".join(map(plain, exercise.values))


def _shape(part: Part) -> str:
    key = part.key
    if isinstance(key, str):
        return (
            "yes_no"
            if key in ("yes", "no")
            else "criticality"
            if key.endswith("critical") and key != "critical"
            else "type"
        )
    if not isinstance(key, Node):
        return "points" if key and key[0].kind == "vector" else "several"
    return (
        "condition"
        if key.kind in CONDITION_KINDS
        else key.kind
        if key.kind in ("matrix", "vector", "set")
        else "formula"
    )


def blank_form(paper: Paper, variant: int, exercises: Mapping[str, Exercise], words: Mapping[str, object]) -> str:
    lines = [f"# {words['form.intro']}", f"format = {FORMAT}"]
    lines += [
        f"{key} = {json.dumps(name)}"
        for key, name in (("system", paper.system), ("case", paper.case))
        if name not in ("", MAIN)
    ]
    lines += [f"seed = {paper.seed}", f"variant = {variant}"] if paper.seed is not None else []
    for number, (name, exercise) in enumerate(exercises.items(), 1):
        lines += ["", f"[{name}]  # {words['word.exercise']} {number}", f'values = "{stated_values(exercise)}"']
        lines += (
            f"{letter} = ''  # {words['form.' + _shape(part)]}" for letter, part in marked_parts(exercise).items()
        )
    return "\n".join(lines) + "\n"


def has_answers(path: Path) -> bool:
    """Whether a file is anything but a blank form."""
    lines = read_text(path).splitlines()
    return any(
        not re.match(r"$|#|\[|[a-z] = ''  #|(format|system|case|seed|variant|values) = ", line) for line in lines
    )


def read_form(path: Path, study: Study) -> tuple[Paper, int, Table]:
    """The sheet that the answers belong to, its variant, and the answers."""
    table = parse_toml(Document(str(path), read_text(path)))
    table.allow(("format", "name", "system", "case", "seed", "variant", *TOPICS))
    table.require_format(FORMAT)
    seed, variant = table.data.get("seed"), table.data.get("variant", 1)
    if seed is not None and type(seed) is not int:
        raise table.error("seed", "the seed is a whole number")
    if type(variant) is not int or not 1 <= variant <= MOST_VARIANTS:
        raise table.error("variant", f"the variant is a whole number from 1 to {MOST_VARIANTS}")
    if not (topics := tuple(name for name in TOPICS if name in table)):
        raise InputError(f"{path}: there are no answers here\nFill in the form that `symdyn handout` writes.")
    return (
        Paper(table.text("system", MAIN, study.systems), table.text("case", "", study.cases), seed, topics),
        variant,
        table,
    )


def _read(study: Study, system: str, source: Source) -> Node:
    """An answer may not call the functions that would work it out."""
    declared = study.systems[system]
    node = parse(source, claim_scope(declared))
    own = {name for name, short in declared.abbreviations.items() if short.value is not None}
    for inner in node.walk():
        if (
            inner.kind == "field"
            or (inner.kind == "call" and inner.text not in {*ELEMENTARY, *own})
            or (
                inner.kind == "name"
                and (inner.text in declared.points or inner.text in declared.abbreviations.keys() - own)
            )
        ):
            raise inner.error(f"`{inner.text}` cannot be used in an answer")
    return node


def _as_vectors(source: Source) -> Source:
    """(1, 2) is read as [1, 2]."""
    text, opened = list(source.whole), list[int]()
    for k in range(source.start, source.end) if "$" not in source.text else ():
        if text[k] in "([{":
            opened.append(k)
        elif text[k] == "," and opened and text[opened[-1]] == "(" and not source.whole[: opened[-1]][-1:].isalnum():
            text[opened[-1]] = "["
        elif text[k] in ")]}" and opened:
            text[k] = "]" if text[opened.pop()] == "[" and text[k] == ")" else text[k]
    return replace(source, whole="".join(text))


def _members(source: Source) -> list[Source]:
    """Of a list that has no brackets around it. A comma between two digits may be a decimal one, and stays."""
    depth, cuts = 0, [-1]
    for found in re.finditer(r"[(\[{]|[)\]}]|(?<!\d),|,(?!\d)|;", source.text if "$" not in source.text else ""):
        depth += (found[0] in "([{") - (found[0] in ")]}")
        cuts += [found.start()] * (found[0] in ",;" and not depth)
    return [source.part(start + 1, end) for start, end in pairwise([*cuts, len(source.text)])]


def _claim(system: str, part: Part, key: Node, answer: Node) -> Claim:
    subject = d.readable(part.subject or key)
    if key.kind in CONDITION_KINDS:
        statement = Node("iff", (subject, answer))
    else:
        answer = answer.args[-1] if answer.operators == ("=",) else answer
        if key.kind in ("vector", "set") and answer.kind != key.kind:
            answer = Node(key.kind, answer.args if answer.kind in ("vector", "set") else (answer,))
        statement = d.relation(subject, "=", answer)
    return Claim("", statement, given=tuple(map(d.readable, part.given)), system=system)


def _feedback(verdict: Verdict, claim: Claim) -> Item:
    if verdict.diagnosis:
        return Message(verdict.diagnosis)
    values = ", ".join(
        f"{x} = {value}" for x, value in (verdict.counterexample or {}).items() if x not in claim.assigned
    )
    return say("mark.fails_at", values=values) if values else ""


def _one(study: Study, claim: Claim) -> Iterator[Mark | Curfew]:
    sides = claim.statement.args
    for verdict in diagnosed(study, claim, _SECONDS):
        if isinstance(verdict, Curfew):
            yield verdict
        elif verdict.verdict in ("proved", "undecided"):
            yield Mark("right" if verdict else "undecided", Message(verdict.reason or ""))
        else:
            yield Mark("wrong", _feedback(verdict, claim))
            if claim.statement.kind == "compare" and any(
                "." in node.text for node in sides[1].walk() if node.kind == "number"
            ):
                with suppress(InputError):
                    if next(decide(study, replace(claim, statement=Node("approx", sides)), _SECONDS)):
                        yield Mark("wrong", say("mark.rounded"))
                        return


def _several(
    study: Study, system: str, part: Part, keys: tuple[Node, ...], answers: list[Node]
) -> Iterator[Mark | Curfew]:
    left, strays = list(keys), []
    for answer in answers:
        verdicts = {key: next(decide(study, _claim(system, part, key, answer), _SECONDS)) for key in keys}
        if any(verdict.verdict == "undecided" for verdict in verdicts.values()) and not any(verdicts.values()):
            yield Mark("undecided")
            return
        left = [key for key in left if not verdicts[key]]
        strays += [] if any(verdicts.values()) else [answer]
    if len(left) == len(strays) == 1:
        yield from _one(study, _claim(system, part, left[0], strays[0]))
    else:
        notes = [say("mark.missing", n=len(left))] * bool(left) + [say("mark.stray", n=len(strays))] * bool(strays)
        yield Mark("wrong" if notes else "right", tuple(notes))


def _word(key: str, text: str) -> Mark:
    meanings = {
        word: name.removeprefix("answer.")
        for language in LANGUAGES
        for name, words in sentences(language).items()
        if name.startswith("answer.")
        for word in str(words).split(", ")
    }
    meaning = meanings.get(" ".join(text.lower().strip(" .!").split()))
    return Mark("unreadable", say("mark.word")) if meaning is None else Mark("right" if meaning == key else "wrong")


def mark(study: Study, system: str, part: Part, source: Source) -> Iterator[Mark | Curfew]:
    """A task for a worker. The last mark is the best explained."""
    if not source.text.strip():
        yield Mark("blank")
    elif isinstance(part.key, str):
        yield _word(part.key, source.text)
    else:
        try:
            source = _as_vectors(source)
            pieces = [source.part(*found.span()) for found in re.finditer(r"[^;]*[^;\s][^;]*", source.text)]
            if isinstance(part.key, Node):
                members = _members(source) if part.key.kind in ("vector", "set") else [source]
                nodes = tuple(_read(study, system, member) for member in members)
                answer = nodes[0] if len(nodes) == 1 else Node(part.key.kind, nodes)
                yield from _one(study, _claim(system, part, part.key, answer))
            else:
                yield from _several(
                    study, system, part, part.key or (), [_read(study, system, piece) for piece in pieces]
                )
        except InputError as error:
            yield Mark("unreadable", str(error).partition("\n")[0])
