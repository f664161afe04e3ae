"""The end of the appendix: the longer proofs, the theorems, what was not checked, the needs, and the index."""

from collections.abc import Iterator, Mapping, Sequence

from isr_symbolic.engine.results import Result, Results
from isr_symbolic.kernel.theorems import THEOREMS
from isr_symbolic.language.build import conjuncts
from isr_symbolic.report.appendix.document import Block, Heading, Link, Paragraph, Words
from isr_symbolic.report.proofs.statements import spelled_out
from isr_symbolic.report.text.prose import Emphasis, Ref, Strong, Text, listed, prose
from isr_symbolic.search.advice.findings import Advice, Need

from .finishing import finished
from .plan import Entry, Plan, outside_theorems


def with_needs(results: Results) -> list[Result]:
    """The claims whose needs are listed: those that are more than an identity, and no hypothesis of a theorem."""
    proved = [r for r in outside_theorems(results.steps) if r.verdict == "proved"]
    return [r for r in proved if r.step.claim and any(part.op != "=" for part in conjuncts(r.step.claim))]


def longer_proofs(deferred: Sequence[Block], plan: Plan) -> list[Block]:
    return [Heading(plan.top_level, "", ["Longer proofs"], plan.anchor()), *deferred] if deferred else []


def unchecked(plan: Plan, has_figures: bool) -> Iterator[Block]:
    yield Heading(plan.top_level, "", ["What was not checked"], plan.anchor())
    for d in plan.results.derivations:
        items: list[Words] = [[*prose(text, d)] for text in d.unchecked]
        items += [[Ref(r.id), f": {r.reason}."] for r in plan.results if r.verdict == "unknown" and r.derivation is d]
        yield from (finished(Paragraph(item, "continues"), plan, d) for item in items)
    drawn = " The figures are drawn in floating point." * has_figures
    yield Paragraph([f"The prose is commentary.{drawn} No verdict rests on {'either' if drawn else 'it'}."], "continues")


def needs(advice: Mapping[Result, Advice], plan: Plan) -> Iterator[Block]:
    found = [(e, advice[e.result].needs) for e in plan.entries if e.result in advice]
    listing = [piece for entry, needed in found if needed is not None for piece in _needs_of(entry, needed)]
    if not listing:
        return
    yield Heading(plan.top_level, "", ["What each result needs"], plan.anchor())
    text = (
        "After each inequality stands a set of its assumptions that is enough for it. With any one of them left out, and nothing"
    )
    text += " put in its place, the others are not enough. Another such set may exist, and that a set is enough is not always"
    unsure = " A question mark means that it is not known whether the assumption can go." * ("?" in listing)
    yield Paragraph([f"{text} confirmed by the independent checker.{unsure}"], "note", leads=True)
    yield Paragraph(listing, "note")


def _needs_of(entry: Entry, needed: Sequence[Need]) -> Words:
    d = entry.result.derivation
    simplices = [a.formula for a in d.assumptions if a.origin == "simplex"]
    items: list[Text] = [
        ["the simplex" if need.formula in simplices else spelled_out(need.formula, d.scope), *["?"] * (need.witness is None)]
        for need in needed
    ]
    return [Strong(entry.short_name.replace(" ", "\u00a0")), "\u00a0", *(listed(items, ", ") or ["none"]), ". "]


def theorems(plan: Plan) -> Iterator[Block]:
    """Each cited theorem, once."""
    cited = dict.fromkeys(e.result.step.theorem.citation["theorem"] for e in plan.entries if e.result.step.theorem)
    if cited:
        yield Heading(plan.top_level, "", ["The theorems that are applied"], plan.theorems_anchor)
        yield Paragraph(["These are taken on trust. Their hypotheses are checked wherever they are applied."], leads=True)
    for theorem in (THEOREMS[name] for name in cited):
        yield Paragraph(
            [Strong(f"{theorem.name[0].upper()}{theorem.name[1:]}."), " ", " ".join(theorem.statement.split())], "note"
        )


def index(plan: Plan) -> Iterator[Block]:
    """Only the ids that the text does not show already, as it does S11."""
    blocks: list[Block] = []
    for d in plan.results.derivations:
        entries = [e for e in plan.entries if e.result.derivation is d and e.tag != e.result.id]
        words: Words = [Strong(f"{d.short_name}. ")]
        for entry in sorted(entries, key=lambda entry: entry.result.id.casefold()):
            words += [Emphasis(entry.result.id), "\u00a0", Link(entry.anchor, entry.short_name), "; "]
        if tabulated := plan.tabulated(d):
            words += [plan.link(d, tabulated[0].id) or "", " stands for ", *listed(Emphasis(r.id) for r in tabulated), "; "]
        blocks += [Paragraph([*words[:-1], "."], "note")] if entries or tabulated else []
    if blocks:
        yield Heading(plan.top_level, "", ["Index of steps"], plan.anchor())
        text = (
            "These are the ids by which “isr explain” and proofs.json know the steps. A step with a label of the paper has that"
        )
        yield from (
            Paragraph([text + " as its id, and the hypotheses of a theorem ID are ID.1, ID.2 and so on."], "note"),
            *blocks,
        )
