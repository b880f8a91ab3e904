"""Plans a report, runs its pieces side by side, and puts them in order."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ..analysis.cycles import has_short_second_iterate
from ..errors import InputError, suggestion
from ..model import display as d
from ..model.derivation import (
    Block,
    Derivation,
    Item,
    Reference,
    Section,
    Statement,
    Table,
    checks,
    paragraph,
    parts,
    say,
)
from ..model.study import MAIN, Study
from ..workers import Outcome, Pool
from . import tasks
from .bifurcations import Bifurcations, bifurcation_part, kinds
from .model import abbreviations_used
from .stability import Part
from .tasks import Subject, Survey

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Plan:
    """What to report on, the seconds allowed for each step, and the parameters to vary (default: any)."""

    system: str = MAIN
    seconds: float = 60
    parameters: tuple[str, ...] = ()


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
    # For a case with one parameter left: the same system again, for its bifurcation points.
    points: dict[str, Chapter] = field(default_factory=dict)

    @property
    def bifurcation_blocks(self) -> list[Block]:
        return [block for part in self.bifurcations for block in part.blocks]


def _subjects(study: Study, focus: str) -> Iterator[Subject]:
    system = study.systems[focus]
    period = system.origin.iterate if system.origin else 1
    yield Subject(focus, period=period)
    others = [s for name, s in study.systems.items() if name != focus and focus == MAIN]
    if period == 1 and has_short_second_iterate(system) and not any(s.origin and s.origin.iterate == 2 for s in others):
        yield Subject(focus, period=2)
    for other in others:
        origin = other.origin
        assert origin is not None
        # A change of variables or of time has the same equilibria as its parent, except where it is singular.
        full = (
            origin.own_equations
            or origin.iterate > 1
            or len(other.variables) < len(study.systems[origin.parent].variables)
        )
        yield Subject(other.name, full, origin.iterate if not origin.change and not origin.own_equations else 1)


def shortfall(outcome: Outcome[Any], what: Item) -> tuple[Block, ...]:
    if outcome.failure is None:
        return ()
    if outcome.failure in ("time", "memory", "killed"):
        return (paragraph(say(f"unfinished.{outcome.failure}", what=what)),)
    kind, _, reason = outcome.failure.partition(": ")
    known = kind in ("Undecidable", "InfinitelyMany", "_Exhausted", "NotBuilt", "Undefined")
    return (
        paragraph(
            say(
                "unfinished.step" if known else "unfinished.error",
                what=what,
                reason=reason if known else outcome.failure,
            )
        ),
    )


class _Planner:
    def __init__(self, study: Study, pool: Pool, seconds: float, progress: Progress) -> None:
        self.study, self.pool, self.seconds, self.progress = study, pool, seconds, progress

    def survey(self, chapters: list[Chapter]) -> None:
        outcomes = self.pool.each(((tasks.survey, c.subject) for c in chapters), self.seconds)
        for chapter in chapters:
            self.progress(f"{chapter.subject.case or chapter.subject.system}: equilibria")
            outcome = next(outcomes)
            chapter.survey = outcome.values[-1] if outcome.values else None
            if not (chapter.survey and chapter.survey.finished):
                chapter.trouble = shortfall(outcome, say("what.equilibria"))

    def details(self, chapters: list[Chapter], with_cases: Chapter | None) -> None:
        jobs: list[tuple[dict[str, Any], str, Item, tuple[Any, ...]]] = []
        for chapter in chapters:
            if not (found := chapter.survey):
                continue
            for i, family in enumerate(found.families):
                name = d.name(family.name)
                if family.kind in ("roots", "system"):
                    jobs.append(
                        (chapter.counts, family.name, say("what.count", name=name), (tasks.count_part, found, i))
                    )
                if family.name not in found.twins.values():
                    jobs.append(
                        (
                            chapter.stability,
                            family.name,
                            say("what.stability", name=name),
                            (tasks.stability_part, found, i),
                        )
                    )
            cases = list(self.study.cases) if chapter is with_cases else []
            if not found.system.parameters and found.subject.full and not found.subject.case:
                cases = [""]
            jobs += [(chapter.cases, case, say("what.case"), (tasks.case_part, found, case)) for case in cases]
        outcomes = self.pool.each((job[3] for job in jobs), self.seconds)
        for k, (results, key, what, call) in enumerate(jobs, 1):
            self.progress(
                f"{call[1].subject.case or call[1].subject.system}: {key or 'values'} (step {k} of {len(jobs)})"
            )
            outcome = next(outcomes)
            if outcome.values and outcome.values[-1] is None:
                results[key] = Chapter(Subject(call[1].subject.system, period=call[1].subject.period, case=key))
            elif outcome.values:
                results[key] = outcome.values[-1]
            elif outcome.failure:
                results[key] = Part(shortfall(outcome, what), say("summary.unfinished"))

    def bifurcations(self, chapters: list[Chapter], wanted: tuple[str, ...]) -> None:
        jobs = [
            (chapter, family.name, kind, (bifurcation_part, found, i, kind, wanted))
            for chapter in chapters
            if (found := chapter.survey) and (found.system.fixed or not chapter.subject.case)
            for i, family in enumerate(found.families)
            if all(family.branch != other.branch for other in found.families[:i])
            for kind in kinds(found)
        ]
        outcomes = self.pool.each((job[3] for job in jobs), self.seconds)
        for k, (chapter, name, kind, _) in enumerate(jobs, 1):
            self.progress(
                f"{chapter.subject.case or chapter.subject.system}: bifurcations of {name} (step {k} of {len(jobs)})"
            )
            outcome = next(outcomes)
            chapter.bifurcations += [
                *outcome.values[-1:],
                Bifurcations(shortfall(outcome, say(f"what.{kind}", name=d.name(name)))),
            ]


def derive(study: Study, plan: Plan, progress: Progress) -> Derivation:
    focus, seconds = plan.system, plan.seconds
    if study.unavailable:
        raise InputError(f"no report can be written: {study.unavailable}")
    if focus not in study.systems:
        raise InputError(f"`{focus}` is not a system of this study\n{suggestion(focus, study.systems)}")
    for name in plan.parameters:
        if name not in study.systems[focus].parameters:
            raise InputError(f"`{name}` is not a parameter\n{suggestion(name, study.systems[focus].parameters)}")
    chapters = [Chapter(subject) for subject in _subjects(study, focus)]
    with Pool(study) as pool:
        planner = _Planner(study, pool, seconds, progress)
        planner.survey(chapters)
        planner.details(chapters, chapters[0])
        symbolic = [
            c for chapter in chapters for c in chapter.cases.values() if isinstance(c, Chapter) and c.subject.case
        ]
        main = chapters[0]
        main.points = {
            name: Chapter(replace(main.subject, case=name))
            for name, part in main.cases.items()
            if isinstance(part, Part) and part.varies
        }
        planner.survey([*symbolic, *main.points.values()])
        planner.details(symbolic, None)
        planner.bifurcations([*chapters, *symbolic, *main.points.values()], plan.parameters)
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
    abbreviations = abbreviations_used(system, [opening, existence, stability, cases, chapter.bifurcation_blocks])
    yield Section(say("title.model"), (*opening, *abbreviations, paragraph(say(f"model.conventions_{kind}"))))
    yield Section(say(f"title.equilibria_{kind}"), tuple(existence))
    if stability:
        yield Section(say("title.stability"), tuple(stability))
    if blocks := chapter.bifurcation_blocks:
        has_pair = any(getattr(part, "key", "").startswith("hopf.") for part in parts((blocks, cases)))
        intro = paragraph(say("bifurcations.intro"), say(f"bifurcations.convention_{kind}") if has_pair else None)
        yield Section(say("title.bifurcations"), (intro, *blocks))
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
    found = checks(body)
    done = [check for check in found if check.samples]
    wrong = sum(not check.agrees for check in done)
    unfinished = sum(
        getattr(part, "key", "").startswith("unfinished.") or getattr(part, "key", "") == "proof.unsolved"
        for part in parts(body)
    )
    phrases = [
        say("standing.proved", n=sum(isinstance(part, Statement) for part in parts(body))),
        say("standing.checked", n=len(done) - wrong),
        say("standing.unchecked", n=len(found) - len(done)) if len(found) > len(done) else None,
        say("standing.wrong", n=wrong) if wrong else None,
        say("standing.unfinished", n=unfinished) if unfinished else None,
    ]
    return Section(say("title.standing"), (paragraph(*phrases[:1]), paragraph(*phrases[1:])))
