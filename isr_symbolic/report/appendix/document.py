"""The document model, from which both the LaTeX and the Typst are made."""

from collections.abc import Sequence
from dataclasses import dataclass

from isr_symbolic.kernel.terms import Term
from isr_symbolic.report.text.prose import Line, Text


@dataclass(frozen=True)
class Heading:
    level: int
    number: str
    text: Text
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    """`leads` keeps it on the page of the display that follows."""

    text: Text
    leads: bool = False
    small: bool = False


@dataclass(frozen=True)
class Row:
    """One line of a display: formulas side by side, or the continuation of a chain after its relation."""

    formulas: Sequence[Term]
    relation: str = ""
    head: Term | None = None  # what is defined


@dataclass(frozen=True)
class Display:
    rows: Sequence[Row]
    tag: str = ""


@dataclass(frozen=True)
class Statement:
    text: Text


@dataclass(frozen=True)
class Evidence:
    """What stands under a claim: its verdict, then its proof or witness."""

    anchor: str
    verdict: Text
    lines: Sequence[Line] = ()


@dataclass(frozen=True)
class Table:
    """`widths` are fractions of the line. `centred` lists the columns that are centred."""

    widths: Sequence[float]
    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    centred: Sequence[int] = ()


@dataclass(frozen=True)
class Picture:
    file: str
    number: int
    caption: Text


Block = Heading | Paragraph | Display | Statement | Evidence | Table | Picture


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    blocks: Sequence[Block]
