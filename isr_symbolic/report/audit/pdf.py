"""An audit as audit.pdf: first what is wrong, then what is left open, then all the rest.

Typst sets it, so that TeX never runs on anything that came from a manuscript.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePath

from isr_symbolic.engine.store import Store
from isr_symbolic.errors import printable
from isr_symbolic.kernel.terms import Term, node, symbol
from isr_symbolic.manuscript.findings import Audit, AuditStep
from isr_symbolic.manuscript.reading import operators
from isr_symbolic.report.appendix.composition import Sources
from isr_symbolic.report.appendix.document import Block, Display, Document, Heading, Paragraph, Row, Words
from isr_symbolic.report.appendix.render import typst_whole
from isr_symbolic.report.appendix.typesetting import typeset
from isr_symbolic.report.appendix.writer import Report, put
from isr_symbolic.report.text.mathematics import APPROXIMATELY, BOLD, DEFINED_AS, MATRIX, TUPLE, WIDE, width
from isr_symbolic.report.text.prose import Strong, Text

from . import wording

NAME = "audit.pdf"
_NEAR_MISS = "near miss"
# Each section's title, the kinds of statement in it, and what those mean.
_SECTIONS = (
    ("What fails", ("refuted", "undefined"), "Each of these is claimed, and is false or has no value at the point given."),
    ("What one change would make an identity", (_NEAR_MISS,), "Each may be a slip, or may be meant to hold only in a case."),
    ("What was not decided", ("unknown", "unread"), "Nothing is said here of whether these are right."),
    ("Conditions and cases", ("conditional",), "These were not shown to hold everywhere, and nothing says that they should."),
    ("What holds", ("proved",), "Each is proved as it is shown, under what is said beneath it."),
    ("Definitions", ("defined",), "These give a name its meaning, so there is nothing in them to check."),
)


@cache
def _as_printed(t: Term) -> Term:
    """With vectors and matrices as a paper sets them. A matrix cannot break, so one wider than a line is set row by row."""
    if t.name.startswith(operators.BOLD) and (letter := t.name.removeprefix(operators.BOLD)):
        return node(BOLD, symbol(letter))
    parts = [_as_printed(a) for a in t.args]
    if t.op == "transpose" and len(parts) == 1:
        return node("^", parts[0], symbol("Tsans"))
    if t.op == "matrix" and all(row.op == "row" for row in t.args):
        widest = sum(max(map(width, column)) for column in zip(*(row.args for row in parts), strict=False))
        return node(MATRIX if widest <= WIDE else "rows", *parts)
    return node(TUPLE if t.op in ("tuple", "row") else t.op, *parts) if parts else t


def _entry(step: AuditStep) -> Iterator[Block]:
    place = f"{PurePath(step.source).name}, line {step.line}" + (f" ({step.label})" if step.label else "")
    heading: Words = [Strong(printable(place)), f": {wording.verdict(step)}."]
    yield Paragraph(heading, leads=True)
    if step.formula:
        sign = DEFINED_AS if step.verdict == "defined" else APPROXIMATELY if step.is_approximate else ""
        formula = node(sign, *step.formula.args) if sign and step.formula.op == "=" else step.formula
        yield Display([Row([_as_printed(formula)])])
    elif step.text:
        yield Paragraph([printable(step.text)], "note")
    for text in wording.findings(step):
        yield Paragraph(_shown(text), "continues")
    if setting := wording.setting(step):
        yield Paragraph(_shown(setting), "note")


def _shown(text: Text) -> Words:
    return [
        printable(piece) if isinstance(piece, str) else _as_printed(piece) if isinstance(piece, Term) else piece for piece in text
    ]


def document(audit: Audit) -> Document:
    names = ", ".join(printable(PurePath(file).name) for file in audit.files)
    basis = f"Labelled displays were checked against {names}." if names else "The definitions are the manuscript's own."
    opening = f"{wording.counts(audit)} Each link of a chain counts as one, and is shown as it was read. {basis}"
    blocks: list[Block] = [Paragraph([opening])]
    for anchor, (title, kinds, meaning) in enumerate(_SECTIONS):
        if steps := [step for step in audit if (_NEAR_MISS if step.is_near_miss else step.verdict) in kinds]:
            blocks += [Heading(1, "", [title], anchor), Paragraph([meaning], "continues")]
            blocks += [block for step in steps for block in _entry(step)]
    return Document(f"Audit of {printable(PurePath(audit.manuscript).name)}", "The displayed formulas, checked", blocks)


def write(audit: Audit, out: Path, *, force: bool = False) -> Report:
    pdf, engine, notes = typeset({}, Sources("", "", lambda: typst_whole(document(audit)), (), ()), "typst", Store(enabled=False))
    put({NAME: pdf}, out, force)
    return Report(out / NAME, engine, tuple(notes))
