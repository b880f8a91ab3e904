"""Puts the finished pieces of a report in order, under a table of results."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ..model.derivation import (
    Block,
    Check,
    Derivation,
    Item,
    Reference,
    Section,
    Statement,
    Table,
    paragraph,
    parts,
    say,
)
from ..model.study import Study
from .bifurcations import Bifurcations
from .model import abbreviations_used
from .stability import Part
from .tasks import Subject, Survey


@dataclass
class Chapter:
    """The results on one subject, as they come in."""

    subject: Subject
    survey: Survey | None = None
    trouble: tuple[Block, ...] = ()
    counts: dict[str, Part] = field(default_factory=dict)
    stability: dict[str, Part] = field(default_factory=dict)
    cases: dict[str, Part | Chapter] = field(default_factory=dict)
    bifurcations: list[Bifurcations] = field(default_factory=list)
    # The blocks of the further sections, by the keys of their titles.
    extras: dict[str, list[Block]] = field(default_factory=dict)
    # For a case with one parameter left: the same system again, for its bifurcation points.
    points: dict[str, Chapter] = field(default_factory=dict)

    @property
    def bifurcation_blocks(self) -> list[Block]:
        return [block for part in self.bifurcations for block in part.blocks]


def assembled(study: Study, chapters: list[Chapter]) -> Derivation:
    body = [
        *_main_sections(study, chapters[0]),
        *(_other_section(study, chapter, chapters[0]) for chapter in chapters[1:]),
    ]
    return Derivation(study.title or say("title.untitled"), study.source, (_summary(chapters), *body, _standing(body)))


def _analysis(chapter: Chapter) -> tuple[list[Block], list[Block]]:
    """The blocks on the equilibria, and those on their stability."""
    found = chapter.survey
    existence = [
        *(found.listing if found else ()),
        *chapter.trouble,
        *(b for part in chapter.counts.values() for b in part.blocks),
    ]
    return existence, [
        *(found.jacobian if found else ()),
        *(b for part in chapter.stability.values() for b in part.blocks),
    ]


def _symbolic_case(chapter: Chapter) -> tuple[Block, ...]:
    """A case that only adds inequalities needs no new proofs."""
    blocks = [block for half in _analysis(chapter) for block in half]
    if not chapter.survey or chapter.survey.system.fixed:
        return tuple(blocks)
    lead = paragraph(say("case.same_proofs"))
    return lead, *(
        replace(b, proof=()) if isinstance(b, Statement) else b for b in blocks if b not in chapter.survey.jacobian
    )


def _case_sections(study: Study, chapter: Chapter) -> Iterator[Block]:
    for name, result in chapter.cases.items():
        blocks = result.blocks if isinstance(result, Part) else _symbolic_case(result)
        if not name:
            yield from blocks
            continue
        if inner := chapter.points.get(name, result if isinstance(result, Chapter) else None):
            blocks = (*blocks, *inner.bifurcation_blocks)
        given = paragraph(say("case.given", conditions=study.cases[name]))
        yield Section(say("title.case", name=name), (given, *blocks), f"case:{name}")


def _main_sections(study: Study, chapter: Chapter) -> Iterator[Section]:
    system = study.systems[chapter.subject.system]
    kind = "map" if system.discrete else "flow"
    existence, stability = _analysis(chapter)
    cases = tuple(_case_sections(study, chapter))
    opening = chapter.survey.opening if chapter.survey else ()
    abbreviations = abbreviations_used(
        system, [opening, existence, stability, cases, chapter.bifurcation_blocks, chapter.extras]
    )
    yield Section(say("title.model"), (*opening, *abbreviations, paragraph(say(f"model.conventions_{kind}"))))
    yield Section(say(f"title.equilibria_{kind}"), tuple(existence))
    if stability:
        yield Section(say("title.stability"), tuple(stability))
    if blocks := chapter.bifurcation_blocks:
        has_pair = any(getattr(part, "key", "").startswith("hopf.") for part in parts((blocks, cases)))
        intro = paragraph(say("bifurcations.intro"), say(f"bifurcations.convention_{kind}") if has_pair else None)
        yield Section(say("title.bifurcations"), (intro, *blocks))
    yield from (Section(say(f"title.{key}"), tuple(blocks)) for key, blocks in chapter.extras.items() if blocks)
    if cases:
        yield Section(say("title.cases" if "" not in chapter.cases else "title.values"), cases)


def _title(chapter: Chapter, main: Chapter) -> Item:
    subject = chapter.subject
    if subject.system == main.subject.system:
        return say("title.cycles", period=subject.period)
    return say("title.system", name=subject.system)


def _other_section(study: Study, chapter: Chapter, main: Chapter) -> Section:
    existence, stability = _analysis(chapter)
    blocks = [*existence, *stability, *chapter.bifurcation_blocks, *_case_sections(study, chapter)]
    opening = chapter.survey.opening if chapter.survey else ()
    if chapter.subject.period > 1:
        opening = (*opening, paragraph(say("model.cycles", period=chapter.subject.period)))
    abbreviations = abbreviations_used(study.systems[chapter.subject.system], [opening, blocks])
    return Section(say("plain", text=_title(chapter, main)), (*opening, *abbreviations, *blocks), chapter.subject.label)


def _results(chapter: Chapter) -> Table | None:
    if not (found := chapter.survey) or not found.families:
        return None
    originals = {twin: name for name, twin in found.twins.items()}
    rows = []
    for family in found.families:
        listing, counted = found.listings[family.name], chapter.counts.get(family.name)
        stable = chapter.stability.get(originals.get(family.name, family.name))
        rows.append(
            (
                listing.place,
                counted.summary if counted else listing.exists,
                stable.summary if stable else say("summary.unfinished"),
            )
        )
    thing = "cycle" if chapter.subject.period > 1 else "map" if found.system.discrete else "flow"
    return Table((say(f"head.{thing}"), say("head.exists"), say("head.stable")), tuple(rows), (0.34, 0.3, 0.36))


def _summary(chapters: list[Chapter]) -> Section:
    main, blocks = chapters[0], list[Block]()
    for chapter in chapters:
        if chapter.subject.full and (table := _results(chapter)):
            lead = (
                say("summary.main")
                if chapter is main
                else say("summary.other", title=_title(chapter, main), where=Reference(chapter.subject.label))
            )
            blocks += [paragraph(lead), table]
            if chapter is main and (found := tuple(row for part in chapter.bifurcations for row in part.rows)):
                blocks.append(
                    Table(("", say("head.bifurcation"), say("head.threshold"), ""), found, (0.1, 0.32, 0.4, 0.18))
                )
        elif chapter is main:
            blocks += chapter.trouble or [paragraph(say("summary.no_equilibria"))]
        if chapter is main and (cases := [(name, result) for name, result in main.cases.items() if name]):
            rows = tuple(
                (
                    name,
                    result.summary if isinstance(result, Part) else say("summary.case_symbolic"),
                    Reference(f"case:{name}"),
                )
                for name, result in cases
            )
            blocks.append(Table((say("head.case"), say("head.outcome"), ""), rows, (0.2, 0.62, 0.18)))
    return Section(say("title.summary"), tuple(blocks))


def _standing(body: list[Section]) -> Section:
    everything = list(parts(body))
    found = [part for part in everything if isinstance(part, Check)]
    done = [check for check in found if check.samples]
    wrong = sum(not check.agrees for check in done)
    unfinished = sum(
        getattr(part, "key", "").startswith("unfinished.") or getattr(part, "key", "") == "proof.unsolved"
        for part in everything
    )
    phrases = [
        say("standing.proved", n=sum(isinstance(part, Statement) for part in everything)),
        say("standing.checked", n=len(done) - wrong),
        say("standing.unchecked", n=len(found) - len(done)) if len(found) > len(done) else None,
        say("standing.wrong", n=wrong) if wrong else None,
        say("standing.unfinished", n=unfinished) if unfinished else None,
    ]
    return Section(say("title.standing"), (paragraph(*phrases[:1]), paragraph(*phrases[1:])))
