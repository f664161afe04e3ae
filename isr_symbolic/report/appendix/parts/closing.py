"""The end of the appendix: the longer proofs, what was not checked, what each result needs, and the index of steps."""

from collections.abc import Iterator, Mapping, Sequence

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.build import conjuncts
from isr_symbolic.report.appendix.document import Block, Heading, Link, Paragraph, Words
from isr_symbolic.report.proofs.statements import spelled_out
from isr_symbolic.report.text.prose import Emphasis, Ref, Strong, listed, prose
from isr_symbolic.search.advice.findings import Advice

from .finishing import finished
from .plan import Entry, Plan
from .tables import table


def has_needs(result: Result) -> bool:
    """The claims whose needs are listed: those that are more than an identity."""
    claim = result.step.claim
    return result.verdict == "proved" and claim is not None and any(part.op != "=" for part in conjuncts(claim))


def longer_proofs(deferred: Sequence[Block], plan: Plan) -> list[Block]:
    return [Heading(plan.top_level, "", ["Longer proofs"], plan.anchor()), *deferred] if deferred else []


def unchecked(plan: Plan) -> Iterator[Block]:
    yield Heading(plan.top_level, "", ["What was not checked"], plan.anchor())
    for d in plan.results.derivations:
        items: list[Words] = [[*prose(text, d)] for text in d.unchecked]
        items += [[Ref(r.id), f": {r.reason}."] for r in plan.results if r.verdict == "unknown" and r.derivation is d]
        yield from (finished(Paragraph(item, "continues"), plan, d) for item in items)
    yield Paragraph(
        ["The prose is commentary, and the figures are drawn in floating point. No verdict rests on either."], "continues"
    )


def needs(advice: Mapping[Result, Advice], plan: Plan) -> Iterator[Block]:
    """For each standing assumption, the results that need it."""
    standing = {a.formula: d for d in plan.results.derivations for a in d.assumptions if a.origin != "simplex"}
    spare = [piece for entry in plan.entries if entry.result in advice for piece in _spare(entry, advice[entry.result])]
    if not advice or not (standing or spare):
        return
    yield Heading(plan.top_level, "", ["What each result needs"], plan.anchor())
    text = "For each result that is more than an identity, a set of its assumptions was found that is enough, and from which none"
    text += " can be left out. Another such set may exist, and that a set is enough can rest on the solver. A question mark means"
    yield Paragraph([text + " that the search could not tell whether the assumption can go."], "note", leads=True)
    rows: list[list[Words]] = [[[spelled_out(f, d.scope)], _needed_by(f, advice, plan)] for f, d in standing.items()]
    yield from table((0.2, 0.8), [["Assumed"], ["Needed by"]], rows) if rows else ()
    yield from [Paragraph(["Of their own assumptions, some results need only a part. ", *spare], "note")] if spare else ()


def _needed_by(assumption: Term, advice: Mapping[Result, Advice], plan: Plan) -> Words:
    """A theorem needs what its hypotheses do, and a table what its steps do."""
    groups = [[entry.result, *entry.hypotheses] for entry in plan.entries] + [plan.tabulated(d) for d in plan.results.derivations]
    words: Words = []
    for group in groups:
        mine = [r for r in group if r in advice and any(a.formula is assumption for a in r.derivation.assumptions)]
        found = [advice[r].needs for r in mine]
        witnesses = [need.witness for needs in found for need in needs or () if need.formula is assumption]
        if witnesses or None in found:
            sure = any(witness is not None for witness in witnesses)
            words += [", " if words else "", plan.link(group[0].derivation, group[0].id, short=True) or "", "" if sure else "?"]
    return words or ["none of these results"]


def _spare(entry: Entry, advice: Advice) -> Words:
    """The step's own assumptions that it can do without."""
    needed = [need.formula for need in advice.needs or ()]
    given = entry.result.step.given if advice.needs is not None else ()
    spare = [spelled_out(a.formula, entry.result.derivation.scope) for a in given if a.formula not in needed]
    return [Link(entry.anchor, entry.short_name), " holds without ", *listed(spare), ". "] if spare else []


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
