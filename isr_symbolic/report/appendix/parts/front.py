"""The first pages, which tell a referee everything: the model, what fails, what is new, and how to read the rest."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from isr_symbolic.engine.results import Result, Results
from isr_symbolic.kernel.terms import node, symbol
from isr_symbolic.report.appendix.document import Block, Heading, Link, Mark, Paragraph, Words
from isr_symbolic.report.proofs.tidying import shape, tidy
from isr_symbolic.report.proofs.witnesses import witness_lines
from isr_symbolic.report.proofs.wording import changes_made, counted
from isr_symbolic.report.text.prose import Emphasis, Ref, Strong, Text, listed, prose

from .commentary import commentary, ending, first_sentence
from .finishing import finished, resolved
from .model import conventions, model
from .plan import CORRECTED, Entry, Plan
from .statements import claims_of, mark_of, summary_of
from .tables import table

MOST_NEW_RESULTS = 6  # if the file names none as a headline
_MEANINGS = {
    Mark("tick", "i"): "proved: both sides multiply out to the same expression",
    Mark("tick", "c"): "proved: an identity whose terms have evident signs",
    Mark("tick", "w"): "proved by exact values",
    Mark("tick", "t"): "proved by a textbook theorem, whose hypotheses are checked",
    Mark("doubtful tick", "s"): "proved on the word of Z3 or SymPy alone, with no independent check",
    Mark("cross", "w"): "fails at exact values",
    Mark("cross", "t"): "fails by a textbook theorem",
    Mark("cross", "c"): "fails, by an identity whose terms have evident signs",
    Mark("cross", "s"): "fails on the word of Z3 or SymPy alone",
    Mark("empty"): "says nothing, since its assumptions clash",
    Mark("question"): "not decided",
}


def front(plan: Plan, in_tables: Collection[Mark]) -> Iterator[Block]:
    """`in_tables` are the marks that the tables of rest points use."""
    results, derivations = plan.results, plan.results.derivations
    yield from _changes(plan)
    for credit, d in {d.credit: d for d in derivations if d.credit}.items():
        yield finished(Paragraph([*prose(credit, d)], "note"), plan, d)
    for d in derivations if not results.changes else ():
        paragraphs = (commentary(text, d, results, results.steps) for text in d.summary.split("\n\n"))
        yield from (finished(Paragraph(words), plan, d) for words in paragraphs if words)
    yield Heading(2, "", ["The model"], plan.anchor())
    for d in derivations:
        yield from (finished(block, plan, d) for block in model(d, len(derivations) > 1))
    yield from conventions(derivations)
    yield Heading(2, "", ["How to read the marks"], plan.anchor())
    yield _legend(results, in_tables)
    yield from _failures(plan)
    yield from _new_results(plan)


def _links(plan: Plan, results: Sequence[Result]) -> Words:
    links = dict.fromkeys(plan.link(r.derivation, r.id, short=True) or r.id for r in results)
    return [piece for i, link in enumerate(links) for piece in [", "] * bool(i) + [link]]


def _changes(plan: Plan) -> Iterator[Block]:
    results = plan.results
    if not results.changes:
        return
    notice = f"It was made {' and '.join(changes_made(results.changes))}. Commentary on a step whose verdict changed is left out."
    yield Paragraph([Strong("This appendix was made under changed assumptions. "), notice])
    for verdict in dict.fromkeys(r.outcome for r in results if r.changed):
        yield Paragraph(
            [f"Now {verdict}: ", *_links(plan, [r for r in results if r.changed and verdict == r.outcome]), "."], "note"
        )
    for d in results.derivations:
        values: list[Text] = [
            [node("=", symbol(name), v.exact) if v.exact else symbol(name), *([] if str(v) == v.decimal else [f" ≈ {v.decimal}"])]
            for owner, name, v in results.values
            if owner is d
        ]
        if values:
            yield Paragraph([f"Values in {d.title or d.short_name}: ", *listed(values), "."], "note")


def _remark(r: Result, results: Results) -> Words:
    """The first sentence of what the author says of a step."""
    words = ending(commentary(first_sentence(r.step.text or r.step.reading), r.derivation, results, [r]), ". ")
    return ["Read literally: ", *words] if words and not r.step.text else words


def _failures(plan: Plan) -> Iterator[Block]:
    failed = [e for e in plan.entries if e.form == "statement" and e.result.outcome != "out of scope"]
    if not failed:
        return
    undecided = any(entry.result.verdict == "unknown" for entry in failed)
    title = "Statements that fail or are not decided" if undecided else "Statements that fail"
    yield Heading(2, "", [title], plan.anchor())
    if surprises := [entry.result for entry in failed if entry.result.status != "as expected"]:
        yield Paragraph([Strong("Not as expected: "), *_links(plan, surprises), "."])
    has_sources = any(entry.result.step.source for entry in failed)
    header: list[Words] = [["Where"], ["What is said, and how it was read" if has_sources else "As stated"], ["What holds"]]
    yield from table((0.18, 0.41, 0.41), header, [_failure(entry, plan) for entry in failed])


def _failure(entry: Entry, plan: Plan) -> list[Words]:
    """What holds is the step ID.corrected, if that is proved. Otherwise the row gives the point at which the statement fails."""
    r, d = entry.result, entry.result.derivation
    where: Words = (
        [Link(entry.anchor, f"{entry.number}."), f" {r.step.source}"] if r.step.source else [Link(entry.anchor, entry.name)]
    )
    where += [" (only if read literally)"] * bool(r.step.reading and r.step.text)
    printed: Words = [*_remark(r, plan.results), *summary_of(r), "\u00a0", mark_of(r) or ""]
    corrected = plan.results.of(d).get(r.id + CORRECTED)
    if corrected and corrected.verdict == "proved":
        holds: Words = [
            *_remark(corrected, plan.results),
            *summary_of(corrected),
            " ",
            Ref(corrected.id),
            "\u00a0",
            mark_of(corrected) or "",
        ]
    else:
        holds = [piece for line in witness_lines(r) for piece in line.text] or [
            "Nothing is known." if r.verdict == "unknown" else "—"
        ]
    return [resolved(words, plan, d, short=True) for words in (where, printed, holds)]


def _new_results(plan: Plan) -> Iterator[Block]:
    added = [e for c in plan.chapters for e in c.entries if e.result.verdict == "proved" and c.section.part == "additions"]
    chosen = [entry for entry in plan.entries if entry.result.step.headline and entry.result.verdict == "proved"]
    chosen = chosen or [entry for entry in added if _culminates(entry, plan)][-MOST_NEW_RESULTS:]
    if chosen:
        yield Heading(2, "", ["New results" if all(entry in added for entry in chosen) else "Main results"], plan.anchor())
    for entry in chosen:
        r, d = entry.result, entry.result.derivation
        words: Words = [*_remark(r, plan.results), *summary_of(r), *_where(r, plan), " ", Link(entry.anchor, entry.short_name)]
        yield finished(Paragraph([*words, "\u00a0", mark_of(r) or ""], "note"), plan, d)


def _culminates(entry: Entry, plan: Plan) -> bool:
    """A general result that is no mere part of another."""
    r, d = entry.result, entry.result.derivation
    general = any(d.scope.unfold(f).symbols for f in claims_of(r)) or r.step.theorem is not None
    return general and entry.form == "proposition" and "." not in r.id


def _where(r: Result, plan: Plan) -> Words:
    """The definitions of names that only the additions have, since a reader of the paper does not know them."""
    d = r.derivation
    used = {name for f in (*claims_of(r), *(a.formula for a in r.step.given)) for name in f.symbols}
    new = [name for step in d.steps if d.sections[step.section].part == "additions" for name in step.defines if name in used]
    values = [node("=", d.definitions[name].head, d.definitions[name].value) for name in new]
    values = [f for f in values if shape(tidy(f)) not in {shape(tidy(claim)) for claim in claims_of(r)}]
    return [" Here ", *listed(values), "."] if values else []


def _legend(results: Results, in_tables: Collection[Mark]) -> Paragraph:
    marks = Counter(mark_of(r) for r in results)
    words: Words = [
        f"There are {counted(len(results), 'step')}. The mark beside each gives its verdict, and what that rests on. "
    ]
    for mark, meaning in _MEANINGS.items():
        where = counted(marks[mark], "step") if marks[mark] else "only in a table"
        words += [mark, f"\u00a0{meaning} ({where}). "] if marks[mark] or mark in in_tables else []
    checked = "Except for a solver's word, a" if any(mark and mark.letter == "s" for mark in (*marks, *in_tables)) else "A"
    words += [f"{checked} small independent checker accepted each proof and each point,"]
    words += [" and “isr verify proofs.json” repeats that for these steps. "]
    words += [
        Emphasis("Proved"),
        " means defined and true at every point that the assumptions allow, and that there is such a point.",
    ]
    words += [" That no denominator vanishes and no radicand is negative is checked but not printed. The sign of a single"]
    words += [
        " parameter or share, or of a name once it is proved, is used without citing.",
        " The other steps are definitions, which have no mark. The prose is not checked.",
    ]
    return Paragraph(words, "note")
