"""The lines of a proof, run together into paragraphs."""

import re
from collections.abc import Sequence
from dataclasses import replace

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.terms import Term, read
from isr_symbolic.language.build import conjuncts
from isr_symbolic.model.derivation import Theorem
from isr_symbolic.report.appendix.displays import chain_rows, packed
from isr_symbolic.report.appendix.document import Argument, Block, Display, Link, Words
from isr_symbolic.report.proofs.chains import worked
from isr_symbolic.report.proofs.statements import links_of
from isr_symbolic.report.proofs.witnesses import witness_lines
from isr_symbolic.report.proofs.wording import grounds
from isr_symbolic.report.text.mathematics import width
from isr_symbolic.report.text.prose import Emphasis, Line, Ref, Relation, Strong, Text, listed, prose

from .frames import Frame, formulas_in, frame_for, framing
from .plan import Entry, lettered
from .statements import all_of, capitalised, claims_of

MOST_RUN_ON = 4  # sentences
LONGEST_IN_A_SENTENCE = 72  # characters
_PROVISO = re.compile(
    r"(?:, |(?<=\())with (?:`[^`]*`(?:, | and )?)+(?=\)\.$)"
)  # the fixed values, as each hypothesis repeats them
_CONTRADICTION = ": a contradiction."


def paragraphs(lines: Sequence[Line], run_on: bool = False) -> list[Argument]:
    """A supposition and what follows under it are one paragraph. A short proof by contradiction stays in its own.

    Unless it is to `run_on`, a proof of many sentences gives each its line, since formulas in a block are hard to follow.
    """
    found: list[Argument] = []
    spread = len(lines) > MOST_RUN_ON and not run_on
    for i, line in enumerate(lines):
        before = lines[i - 1] if i else None
        aside = line.opens and _ends_at_once(lines[i + 1 :])
        concludes = i > 1 and _ends_at_once(lines[i - 1 :])
        leaves = before is not None and line.depth < before.depth and not concludes
        apart = spread and before is not None and not before.opens and not concludes
        if before is None or leaves or apart or (line.opens and not aside):
            found.append(Argument([*line.text], line.depth))
        else:
            found[-1].text.extend([" ", *_connective(line, before), *line.text])
    return found


def _ends_at_once(lines: Sequence[Line]) -> bool:
    return len(lines) > 1 and lines[0].text[-1] == _CONTRADICTION and lines[1].text[0] == "So "


def _connective(line: Line, before: Line) -> Text:
    """No sentence starts with a formula straight after another."""
    if not isinstance(line.text[0], Relation | Term):
        return []
    if before.text[0] == "Write ":
        return ["Then "]
    divides = any(isinstance(piece, str) and piece.endswith((" so ", " gives ")) for piece in before.text)
    concluded = formulas_in(before.text)[-1:] if divides else formulas_in(before.text)[:1]
    shown = {link.args[0] for f in concluded for link in links_of(f)}
    quoted = {link.args[0] for f in formulas_in(line.text[1:]) for link in links_of(f)}
    by_number = any(isinstance(piece, str) and piece + " " == before.text[0] for piece in line.text)
    return ["Hence " if shown & quoted or by_number else "Also "]


def displayed(argument: Sequence[Argument]) -> list[Block]:
    """A long chain is taken out of its sentence and displayed, with its fractions built up."""
    blocks: list[Block] = []
    for paragraph in argument:
        rest = list(paragraph.text)
        while (i := next((i for i, piece in enumerate(rest) if _is_long(piece)), None)) is not None:
            before, formula, rest = rest[:i], formulas_in(rest[i : i + 1])[0], rest[i + 1 :]
            stop = rest[0][:1] if rest and isinstance(rest[0], str) and rest[0][:1] in ",.;:" else ""
            rest[:1] = [str(rest[0])[1:].lstrip()] if stop else rest[:1]
            blocks += [replace(paragraph, text=_leading(before), ends=False), Display(packed([chain_rows(formula)], stop))]
            paragraph = replace(paragraph, anchor=None)
        blocks += [replace(paragraph, text=rest)] * (any(rest) or paragraph.ends)
    return blocks


def _leading(words: Words) -> Words:
    """A display needs some words of its sentence before it."""
    last = next((piece.strip() if isinstance(piece, str) else piece for piece in reversed(words) if piece not in ("", " ")), "")
    if last in ("Also", "Hence"):
        return [*words, "we have"]
    starts = isinstance(last, Emphasis) or (isinstance(last, str) and (not last or last.endswith((".", ")"))))
    return [*words, "We have"] if starts else words


def _is_long(piece: object) -> bool:
    return isinstance(piece, Relation) and bool(links_of(piece.formula)) and width(piece.formula) > LONGEST_IN_A_SENTENCE


def argument_for(entry: Entry, theorems: int) -> list[Argument]:
    """Why a step has its verdict. `theorems` is the anchor of the section that states them."""
    if entry.result.step.theorem and entry.result.verdict != "vacuous":
        return [Argument(_by_theorem(entry.result, entry.result.step.theorem, entry.hypotheses, theorems))]
    return paragraphs(grounds(entry.result, tacit=True))


def _by_theorem(r: Result, theorem: Theorem, hypotheses: Sequence[Result], anchor: int) -> Words:
    """One paragraph, which names each hypothesis and says why it holds."""
    d = r.derivation
    reasons = [_reason(hypothesis) for hypothesis in hypotheses]
    frames = [frame_for(claims_of(h), formulas_in(words), d) for h, words in zip(hypotheses, reasons, strict=True)]
    fixed = {name: read(text) for name, text in theorem.citation["fixed"].items()}
    if not all(Frame({**fixed, **f.values}).keeps(formulas_in(words), d) for f, words in zip(frames, reasons, strict=True)):
        fixed = {}
    applies = r.verdict in ("proved", "refuted")
    words: Words = ["We apply " if applies else "It would follow from ", Link(anchor, theorem.name)]
    words += [", with ", *Frame(fixed).equations, " throughout."] if fixed else ["."]
    letters = {hypothesis.id: lettered(i) for i, hypothesis in enumerate(hypotheses)}
    place = Frame()
    for hypothesis, reason, frame in zip(hypotheses, reasons, frames, strict=True):
        own = {name: value for name, value in frame.values.items() if name not in fixed}
        stays = bool(own) and frame.values.items() <= place.values.items() and place.keeps(formulas_in(reason), d)
        told = capitalised([*_lead(framing(own, d), stays, reason), *frame.words(reason)])
        text = _PROVISO.sub("", hypothesis.step.text).replace(" ()", "") if fixed else hypothesis.step.text
        words += [f" {letters[hypothesis.id]}\u00a0", *(Emphasis(p) if isinstance(p, str) else p for p in prose(text, d)), " "]
        words += [letters.get(piece.id, piece) if isinstance(piece, Ref) else piece for piece in told]
        place = place if stays else frame
    ending = " So the theorem applies." if r.verdict == "proved" else ""
    return [*words, ending, *_in_a_row(witness_lines(r), " ")]


def _in_a_row(lines: Sequence[Line | Argument], before: str = "") -> Words:
    return [piece for i, line in enumerate(lines) for piece in (*[" " if i else before] * bool(i or before), *line.text)]


def _reason(r: Result) -> Words:
    """Why one hypothesis holds, or that it does not."""
    lines, terms = grounds(r, tacit=True), _only_defined(r.step.claim)
    defined: Words = [*listed(terms), " are defined" if terms[1:] else " is defined"]
    if r.verdict != "proved":
        verdict = Strong("This is not decided." if r.verdict == "unknown" else "This fails.")
        return ["That is, ", *(defined if terms else all_of(claims_of(r))), ". ", verdict, *_in_a_row(lines, " ")]
    if terms:  # as everywhere, that no denominator vanishes is checked but not printed
        return [*defined, ". ", *_in_a_row(lines)] if r.evidence == "solver" else [*defined, "."]
    if found := worked(r, tacit=True):
        return [*listed(found.chains), *found.since, "."]
    words = _in_a_row(paragraphs(lines, run_on=True))
    points_back = any(isinstance(piece, str) and " side is" in piece for piece in words)  # to a claim that is not printed yet
    return [*all_of(claims_of(r)), ". ", *words] if r.evidence == "solver" or points_back else words


def _only_defined(claim: Term | None) -> list[Term]:
    """The terms of a hypothesis that reads t = t for each. Its text says where they have to be defined."""
    parts = conjuncts(claim.args[1] if claim.op == "implies" else claim) if claim else []
    return [f.args[0] for f in parts] if all(f.op == "=" and f.args[0] is f.args[1] for f in parts) else []


def _lead(frame: Frame, stays: bool, reason: Words) -> Words:
    """Where a hypothesis is checked. It `stays` if that is the place of the one before."""
    starts_with_formula = isinstance(reason[0], Relation | Term)
    if stays:
        return ["There " if starts_with_formula else "We keep those values. "]
    if not starts_with_formula:
        return frame.opening
    return ["At " if frame.is_place else "With ", *frame.equations, ", we have "] if frame.values else ["Indeed "]
