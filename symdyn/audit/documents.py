"""The audit report, and the JUnit file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from xml.etree import ElementTree

from ..claims.verdict import Verdict, as_expected
from ..model import display as d
from ..model.derivation import Block, Derivation, Item, Phrase, Reference, Section, Table, paragraph, say
from ..model.study import MAIN, Claim

Results = Sequence[tuple[Claim, Verdict]]
_LONGEST_VALUE = 400


def _assignments(values: dict[str, str] | None) -> str:
    return ", ".join(f"{name} = {value}" for name, value in (values or {}).items())


def _evidence(claim: Claim, verdict: Verdict) -> Iterator[Phrase]:
    yield say(f"audit.{verdict.verdict}", method=verdict.method or "")
    texts = {
        "counterexample": _assignments(verdict.counterexample),
        "witness": _assignments(verdict.witness),
        "computed": verdict.computed,
        "reason": verdict.reason,
        "side_conditions": "; ".join(verdict.side_conditions or ()),
        "diagnosis": verdict.diagnosis,
    }
    for key, text in texts.items():
        if text:
            yield say(f"audit.{key}", text=text if len(text) <= _LONGEST_VALUE else say("audit.too_long"))
    if verdict.correction and len(verdict.correction) <= _LONGEST_VALUE:
        yield say("audit.correction", formula=d.tex(verdict.correction))


def _entry(claim: Claim, verdict: Verdict, label: str) -> Section:
    setting = [
        say("audit.printed_in", place=claim.ref) if claim.ref else None,
        say("audit.system", name=claim.system) if claim.system != MAIN else None,
        say("audit.case", name=claim.case) if claim.case else None,
        say("threshold.suppose", condition=tuple(claim.given)) if claim.given else None,
        say("audit.exists" if claim.existential else "audit.says", statement=claim.statement),
    ]
    blocks = (paragraph(*setting), paragraph(*_evidence(claim, verdict)))
    return Section(say("audit.heading", name=claim.id, verdict=say(f"verdict.{verdict.verdict}")), blocks, label)


def audit(title: str, source: str, results: Results) -> Derivation:
    counts = Counter(verdict.verdict for _, verdict in results)
    rows: tuple[tuple[Item, ...], ...] = tuple(
        (say(f"verdict.{name}"), number) for name, number in sorted(counts.items(), key=lambda item: -item[1])
    )
    summary: list[Block] = [
        paragraph(say("audit.intro", n=len(results))),
        Table((say("head.verdict"), say("head.claims")), rows, (0.5, 0.5)),
    ]
    others = tuple(
        (claim.id, claim.ref, say(f"verdict.{verdict.verdict}"), Reference(f"claim:{k}"))
        for k, (claim, verdict) in enumerate(results)
        if not verdict
    )
    if others:
        head = (say("head.claim"), say("head.place"), say("head.verdict"), "")
        summary += [paragraph(say("audit.others")), Table(head, others, (0.36, 0.3, 0.16, 0.18))]
    entries = tuple(_entry(claim, verdict, f"claim:{k}") for k, (claim, verdict) in enumerate(results))
    sections = (Section(say("title.summary"), tuple(summary)), Section(say("title.claims"), entries))
    return Derivation(say("audit.title", title=title), source, sections)


def junit(name: str, results: Results) -> bytes:
    """A claim that is undecided is an error, and one that is not as expected a failure."""

    def clean(text: str) -> str:
        return "".join(c if c.isprintable() else " " for c in text)

    suite, counts = ElementTree.Element("testsuite", name=clean(name), tests=str(len(results))), Counter[str]()
    for claim, verdict in results:
        case = ElementTree.SubElement(
            suite, "testcase", name=clean(claim.id), classname=clean(name), time=str(verdict.seconds)
        )
        if not as_expected(verdict, claim.expect):
            kind = "error" if verdict.verdict == "undecided" else "failure"
            details = filter(
                None, (verdict.verdict, _assignments(verdict.counterexample), verdict.diagnosis, verdict.reason)
            )
            ElementTree.SubElement(case, kind, message=clean("; ".join(details)))
            counts[kind] += 1
    suite.attrib.update(failures=str(counts["failure"]), errors=str(counts["error"]))
    return bytes(ElementTree.tostring(suite, encoding="utf-8", xml_declaration=True))
