"""Reads a study, format 1."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ..model.source import Document
from ..model.study import MAIN, Claim, Study, System
from .parser import parse
from .requests import read_request
from .systems import SystemReader, claim_scope
from .tables import Table, parse_toml, read_text

FORMAT = 1
_MODEL_KEYS = ("equations", "assume", "define", "functions", "points")
_STUDY_KEYS = (*_MODEL_KEYS, "format", "title", "source", "language", "cases", "systems", "claim", "figure")
_SYSTEM_KEYS = (*_MODEL_KEYS, "from", "variables", "change", "multiply", "iterate")
_CLAIM_KEYS = ("id", "says", "exists", "given", "case", "system", "expect", "ref", "note", "tags")


def read_study(path: Path) -> Study:
    return study_from(parse_toml(Document(str(path), read_text(path))))


def study_from(table: Table) -> Study:
    table.allow(_STUDY_KEYS)
    table.require_format(FORMAT)
    study = Study({}, {}, (), table.text("title"), table.text("source"), table.text("language", "en", ("en", "es")))
    systems = _systems(table)
    cases, scope = table.table("cases"), claim_scope(systems[MAIN])
    parsed = {name: tuple(parse(source, scope) for source in cases.items(name)) for name in cases.data}
    study = replace(study, systems=systems, cases=parsed)
    claims: dict[str, Claim] = {}
    for entry in table.tables("claim"):
        claim = read_claim(entry, study)
        if claim.id in claims:
            raise entry.error("id", f"the id `{claim.id}` is used twice")
        claims[claim.id] = claim
    figures = tuple(read_request(entry, study) for entry in table.tables("figure"))
    return replace(study, claims=tuple(claims.values()), figures=figures)


def _systems(table: Table) -> dict[str, System]:
    derived = table.table("systems")
    if MAIN in derived:
        raise derived.error(MAIN, f"`{MAIN}` is the name of the study's own system")
    tables = {MAIN: table} | {name: derived.table(name) for name in derived.data}
    systems: dict[str, System] = {}

    def build(name: str, children: tuple[str, ...]) -> System:
        if name not in systems:
            entry, parent = tables[name], None
            if name != MAIN:
                entry.allow(_SYSTEM_KEYS)
                source = entry.text("from", MAIN, tables)
                if source in (name, *children):
                    raise entry.error("from", f"`{name}` is derived from itself")
                parent = build(source, (name, *children))
            systems[name] = SystemReader(name, entry, parent).read()
        return systems[name]

    for name in tables:
        build(name, ())
    _check_unique_points(tables)
    return systems


def _check_unique_points(tables: Mapping[str, Table]) -> None:
    seen: set[str] = set()
    for entry in tables.values():
        points = entry.table("points")
        for name in points.data:
            if name in seen:
                raise points.error(
                    name, f"there is already a point `{name}`", "Names of points are unique in the file."
                )
            seen.add(name)


def read_claim(entry: Table, study: Study) -> Claim:
    entry.allow(_CLAIM_KEYS)
    if not entry.text("id"):
        raise entry.error(None, "this claim has no `id`", 'Add a line such as `id = "threshold"`.')
    if ("says" in entry) == ("exists" in entry):
        raise entry.error("id", "a claim needs either `says` or `exists`")
    system = entry.text("system", MAIN, study.systems)
    scope, existential = claim_scope(study.systems[system]), "exists" in entry
    return Claim(
        id=entry.text("id"),
        statement=parse(entry.source("exists" if existential else "says"), scope),
        existential=existential,
        given=tuple(parse(source, scope) for source in entry.items("given")),
        case=entry.text("case", "", study.cases) or None,
        system=system,
        expect=entry.text("expect", "holds", ("holds", "fails", "vacuous")),
        ref=entry.text("ref"),
        note=entry.text("note"),
        tags=tuple(source.text.strip() for source in entry.items("tags")),
    )
