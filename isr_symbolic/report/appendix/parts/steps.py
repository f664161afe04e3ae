"""One step as blocks: a definition, an equation with its working, a proposition with its proof, or a statement that fails."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from isr_symbolic.engine.results import Results
from isr_symbolic.kernel.terms import Term, node, subterms
from isr_symbolic.language.printer import show
from isr_symbolic.report.appendix.displays import GAP, LINE, chain_rows, packed, row_width
from isr_symbolic.report.appendix.document import Argument, Block, Display, Label, Link, Paragraph, Style, Words
from isr_symbolic.report.proofs.statements import links_of
from isr_symbolic.report.proofs.tidying import shape, tidy
from isr_symbolic.report.proofs.wording import reason_of
from isr_symbolic.report.text.mathematics import as_seen, width
from isr_symbolic.report.text.prose import Emphasis, Strong, listed, prose

from .arguments import argument_for, displayed
from .commentary import commentary, ending, is_open, stands
from .definitions import completed_squares, told
from .finishing import finished
from .frames import Frame, formulas_in, frame_for
from .plan import CORRECTED, Entry, Plan
from .statements import all_of, assumptions_of, capitalised, claims_of, conclusion_of, conditional, frame_of, mark_of
from .tables import length

LONGEST_INLINE = 60  # characters; a longer claim is displayed
LONGEST_PROOF = 800  # characters; a longer proof goes to the closing section
LONGEST_PRINTED = 40_000  # characters, or ten pages of formulas; TeX cannot read a line five times as long
MOST_DIGITS = 20  # a long proof with longer numbers is a machine's arithmetic, which no reader would follow
_VERDICTS = {
    "refuted": "This fails.",
    "undefined": "This is not defined everywhere.",
    "unknown": "This is not decided.",
    "vacuous": "This says nothing, since its assumptions clash.",
    "out of scope": "Out of scope.",
}


@dataclass
class StepWriter:
    """`deferred` collects the proofs that are too long to stand in their place."""

    plan: Plan
    deferred: list[Block] = field(default_factory=list)

    @property
    def results(self) -> Results:
        return self.plan.results

    def blocks(self, entry: Entry, said: Sequence[Term]) -> Iterator[Block]:
        """What the section has `said` that it assumes is not said again."""
        r = entry.result
        lead = commentary(r.step.text, r.derivation, self.results, [r])
        mends = r.id.endswith(CORRECTED) and r.verdict == "proved"
        lead = [Strong("What holds. "), *capitalised(lead)] if mends and lead else lead
        if entry.form == "definition":
            yield from self._definition(entry, lead)
        elif entry.form == "equation":
            yield from self._equation(entry, lead, said)
        else:
            yield from self._result(entry, lead, said)
        if surprise := _surprise(entry):
            yield Paragraph([surprise], "continues")

    @staticmethod
    def _definition(entry: Entry, lead: Words) -> Iterator[Block]:
        r, d = entry.result, entry.result.derivation
        definitions = [d.definitions[name] for name in r.step.defines]
        parts = [told(definition, d) for definition in definitions]
        meanings = [part for part in parts if part.meaning]
        runs_on = is_open(lead)
        squares = [*listed(completed_squares(definitions, d))]
        if meanings and not runs_on:
            lead = [*ending(lead, ". "), "Let ", *_clauses([[part.head, " be ", *part.meaning] for part in meanings]), ". Then"]
        else:
            lead = ending(lead, "" if runs_on else ":") or ["Define"]
        is_explained_after = bool(meanings) and runs_on
        yield Paragraph(lead, leads=True, anchor=entry.anchor)
        groups = [part.rows(announced=runs_on and len(parts) == 1, first=part is parts[0]) for part in parts]
        yield Display(packed(groups, "," if is_explained_after else "."), Label(entry.tag, mark_of(r)))
        if is_explained_after:
            yield Paragraph(["where ", *_clauses([[part.head, " is ", *part.meaning] for part in meanings]), "."], "continues")
        if squares:
            yield Paragraph(["Completing the square gives ", *squares, "."], "continues")
        if r.verdict != "defined":
            yield Paragraph([Strong("This could not be computed. "), reason_of(r)], "continues")

    @staticmethod
    def _equation(entry: Entry, lead: Words, said: Sequence[Term]) -> Iterator[Block]:
        r, found = entry.result, entry.working
        assert found
        given = assumptions_of(r, said)
        frame = frame_for([*given, *claims_of(r)], [*found.chains, *formulas_in(found.since)], r.derivation)
        where: Words = [*frame.words(all_of(given))]
        put: Words = ["at " if frame.is_place else "putting ", *frame.equations] if frame.values else []
        setting = [*(["for ", *where] if where else []), *[", "] * bool(where and put), *put]
        if _repeats_definitions(entry) and not setting:
            words = [*(ending(lead, ": ") if not is_open(lead) else ending(lead, " ")), *listed(found.chains), "."]
            yield Paragraph(words, label=Label(entry.tag, mark_of(r)), anchor=entry.anchor)
            return
        if is_open(lead):
            lead = [*ending(lead, ", "), *setting, ","] if setting else ending(lead, "")
        else:
            lead = [*ending(lead, ". "), *capitalised(setting), ","] if setting else ending(lead, ":") or ["We have"]
        yield Paragraph(lead, leads=True, anchor=entry.anchor)
        rows = packed([chain_rows(frame.term(f)) for f in found.chains], "," if found.since else ".")
        reason = [p.removeprefix(", ") if isinstance(p, str) and not i else p for i, p in enumerate(frame.words(found.since))]
        beside = bool(reason) and row_width(rows[-1]) + GAP + length(reason) <= LINE
        yield Display(rows, Label(entry.tag, mark_of(r)), [*reason, "."] * beside)
        if reason and not beside:
            yield Paragraph([*reason, "."], "continues")

    def _result(self, entry: Entry, lead: Words, said: Sequence[Term]) -> Iterator[Block]:
        r = entry.result
        given, claims = assumptions_of(r, said), claims_of(r)
        argument = argument_for(entry, self.plan.theorems_anchor)
        shown = [] if r.step.theorem else [f for paragraph in argument for f in formulas_in(paragraph.text)]
        frame = frame_of(r, [*given, *claims], [*shown, *said])
        argument = [replace(paragraph, text=frame.words(paragraph.text)) for paragraph in argument]
        if r.step.reading:
            lead = [*ending(lead, ". "), "Read literally: ", *prose(r.step.reading, r.derivation)]
        lead = ending(lead, ":" if is_open(lead) else ".")
        if lead and entry.form != "statement":
            yield Paragraph(lead, leads=True)
        yield from _statement(entry, lead, given, claims, frame)
        if entry.form == "statement":
            first = argument[0] if argument else Argument([])
            yield from (replace(first, text=[Strong(_VERDICTS[r.outcome]), " ", *first.text]), *argument[1:])
        elif r.evidence == "solver" and not r.step.theorem:
            yield from argument
        elif (size := sum(length(paragraph.text) for paragraph in argument)) > LONGEST_PRINTED:
            yield Argument([f"The proof has some {size:,} characters, and is left to proofs.json. “isr explain” prints it."])
        elif size > LONGEST_PROOF and not r.step.theorem and (digits := _most_digits(argument)) > MOST_DIGITS:
            yield Argument(
                [f"The proof has numbers of up to {digits} digits, and is left to proofs.json. “isr explain” prints it."]
            )
        elif size > LONGEST_PROOF and not r.step.theorem:
            head: Words = [Emphasis("Proof of "), Link(entry.anchor, entry.name), ". ", *frame.opening]
            blocks = proof(argument, head, anchor := self.plan.anchor())
            self.deferred += [finished(block, self.plan, r.derivation) for block in blocks]
            yield Argument(["The proof is among the ", Link(anchor, "longer proofs"), " at the end."])
        else:
            yield from proof(argument, [Emphasis("Proof.")])


def _most_digits(argument: Sequence[Argument]) -> int:
    formulas = [f for paragraph in argument for f in formulas_in(paragraph.text)]
    return max((len(digits) for f in formulas for digits in re.findall(r"\d+", show(f))), default=0)


def proof(argument: Sequence[Argument], head: Words, anchor: int | None = None) -> list[Block]:
    paragraphs = [replace(argument[0], text=[*head, " ", *argument[0].text], anchor=anchor), *argument[1:]]
    return displayed([*paragraphs[:-1], replace(paragraphs[-1], ends=True)])


def _clauses(clauses: Sequence[Words]) -> Words:
    """With semicolons between them, if one has a list of its own."""
    comma = "; " if any(piece in (", ", " and ") for clause in clauses for piece in clause) else ", "
    words: Words = []
    for i, clause in enumerate(clauses):
        words += [comma + "and " if i == len(clauses) - 1 else comma] * bool(i) + clause
    return words


def head_of(entry: Entry) -> Words:
    source = entry.result.step.source
    return [Strong(entry.name), f", from {source}. "] if source else [Strong(entry.name + "."), " "]


def _statement(entry: Entry, lead: Words, given: Sequence[Term], claims: Sequence[Term], frame: Frame) -> Iterator[Block]:
    r = entry.result
    # What is said of a statement that fails comes after its label, so that it is never read as a fact.
    label, words = Label(entry.tag, mark_of(r)), head_of(entry) + [*lead, " "] * (entry.form == "statement" and bool(lead))
    claims = [frame.term(f) for f in claims]
    supposed: Words = ["Suppose that ", *frame.words(all_of(given)), ". "] if given else []
    supposed = [*frame.opening, *supposed, "Then"] if supposed or frame.values else []
    style: Style = "continues" if lead and entry.form != "statement" else "opens"
    if all(map(links_of, claims)) and (sum(map(width, claims)) > LONGEST_INLINE or sum(map(_has_fraction, claims)) > 1):
        plain = "The claim is" if entry.form == "statement" else "We have"
        yield Paragraph([*words, *(supposed or [plain])], style, leads=True, anchor=entry.anchor)
        yield Display(packed([chain_rows(f) for f in claims], "."), label)
        return
    if entry.form == "statement":
        words += ["The claim: "] * bool(lead) + conditional(given, claims, r, frame)
    else:
        body = all_of(claims) if claims else conclusion_of(r)
        words += [*supposed, " ", *body] if supposed else capitalised(body)
    yield Paragraph([*words, "."], style, leads=True, label=label, anchor=entry.anchor)


def _repeats_definitions(entry: Entry) -> bool:
    """An equation that only confirms what a definition has just displayed stays in the text."""
    d, found = entry.result.derivation, entry.working
    shown = {
        shape(tidy(node("=", item.head, as_seen(item.value))))
        for item in d.definitions.values()
        if item.value is not item.written
    }
    return found is not None and not found.since and all(shape(tidy(f)) in shown for f in found.chains)


def _has_fraction(f: Term) -> bool:
    return any(t.op in ("/", "diff") for t in subterms(f))


def _surprise(entry: Entry) -> str:
    r = entry.result
    if r.changed:
        return f"Without the changes, this step is {r.before}."
    return "" if stands(r) or entry.form == "definition" else f"The file expects this step to be {r.step.expect}."


def briefly(entry: Entry, said: Sequence[Term]) -> Paragraph:
    """The statement alone, in running text."""
    r, d = entry.result, entry.result.derivation
    words = head_of(entry) if entry.number else []
    if entry.form == "definition":
        parts = [told(d.definitions[name], d, with_working=False) for name in r.step.defines]
        clauses: list[Words] = [[part.head, " as ", part.formula] if part.is_condition else [part.formula] for part in parts]
        words += ["Define ", *_clauses(clauses), "."]
    else:
        given, claims = assumptions_of(r, said), claims_of(r)
        frame = frame_of(r, [*given, *claims], said)
        words += [*conditional(given, claims, r, frame), "."]
    words += [" ", Strong(_VERDICTS[r.outcome])] if r.outcome in _VERDICTS else []
    return Paragraph(words, "note", label=Label(entry.tag, mark_of(r)), anchor=entry.anchor)
