"""The document model, from which both the LaTeX and the Typst are made."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from isr_symbolic.kernel.terms import Term
from isr_symbolic.report.text.prose import Inline


@dataclass(frozen=True)
class Link:
    """Words that lead to the block with this anchor."""

    anchor: int
    text: str


@dataclass(frozen=True)
class Mark:
    """A verdict as a sign, with the first letter of its evidence."""

    sign: Literal["tick", "doubtful tick", "cross", "question", "empty"]
    letter: str = ""


Piece = Inline | Link | Mark
Words = list[Piece]
Style = Literal["opens", "continues", "note"]


@dataclass(frozen=True)
class Heading:
    level: int
    number: str
    text: Words
    anchor: int
    new_page: bool = False


@dataclass(frozen=True)
class Label:
    """What stands at the right of a statement's last line."""

    tag: str = ""
    mark: Mark | None = None


@dataclass(frozen=True)
class Paragraph:
    """It `opens` with space above, `continues` a display or a statement, or is a `note` in small type.

    `leads` keeps its end on the page of what follows.
    """

    text: Words
    style: Style = "opens"
    leads: bool = False
    label: Label | None = None
    anchor: int | None = None


@dataclass(frozen=True)
class Row:
    """One line of a display: formulas side by side, or the continuation of a chain after its relation."""

    formulas: Sequence[Term]
    relation: str = ""
    words: str = ""  # before the formulas
    under: Term | None = None  # the left side of the chain, after which a continuation is aligned
    stop: str = ""


@dataclass(frozen=True)
class Display:
    """A short `reason` follows the formulas on their last line."""

    rows: Sequence[Row]
    label: Label | None = None
    reason: Sequence[Piece] = ()


@dataclass(frozen=True)
class Argument:
    """A paragraph of a proof. The last one `ends` it."""

    text: Words
    depth: int = 0
    ends: bool = False
    anchor: int | None = None


@dataclass(frozen=True)
class Table:
    """`widths` are fractions of the line. A page may end between any two rows."""

    widths: Sequence[float]
    header: Sequence[Words]
    rows: Sequence[Sequence[Words]]


@dataclass(frozen=True)
class Contents:
    headings: Sequence[Heading]


@dataclass(frozen=True)
class Picture:
    file: str
    number: int
    caption: Words
    floats: bool = True


NEAR_A_TABLE = 6  # blocks: its heading and notes, and a few other pictures
Block = Heading | Paragraph | Display | Argument | Table | Contents | Picture


def clear_of_tables(blocks: Sequence[Block]) -> list[Block]:
    """A picture near a table stays where it is, or it might float in between the table's rows."""

    def is_near_table(i: int) -> bool:
        return any(isinstance(b, Table) for b in blocks[max(i - NEAR_A_TABLE, 0) : i + NEAR_A_TABLE + 1])

    return [replace(b, floats=False) if isinstance(b, Picture) and is_near_table(i) else b for i, b in enumerate(blocks)]


def marks_in(blocks: Sequence[Block]) -> set[Mark]:
    """Those that stand in tables and in running text."""
    cells = [cell for block in blocks if isinstance(block, Table) for row in block.rows for cell in row]
    texts = [block.text for block in blocks if isinstance(block, Paragraph)]
    return {piece for words in (*cells, *texts) for piece in words if isinstance(piece, Mark)}


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    blocks: Sequence[Block]
