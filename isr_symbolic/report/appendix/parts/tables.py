"""Tables whose rows are sure to fit on a page."""

from collections.abc import Iterator, Sequence

from isr_symbolic.report.appendix.document import Block, Paragraph, Piece, Table, Words
from isr_symbolic.report.text.mathematics import width

from .frames import formulas_in

FULLEST_CELL = 1200  # characters, for a cell as wide as the line; a page cannot end inside a cell
WIDEST_FORMULA = 260  # characters, likewise: a formula of more than about two lines cannot be read in a cell


def length(words: Sequence[Piece]) -> int:
    return sum(len(piece) for piece in words if isinstance(piece, str)) + sum(map(width, formulas_in(words)))


def table(widths: Sequence[float], header: Sequence[Words], rows: Sequence[Sequence[Words]]) -> Iterator[Block]:
    """What is too long for its cell is printed after the table."""
    notes: list[Words] = []

    def fitted(cell: Words, share: float) -> Words:
        if length(cell) <= FULLEST_CELL * share and all(width(f) <= WIDEST_FORMULA * share for f in formulas_in(cell)):
            return cell
        notes.append([f"Note {len(notes) + 1}. ", *cell])
        return [f"See note {len(notes)}."]

    yield Table(widths, header, [[fitted(*pair) for pair in zip(row, widths, strict=True)] for row in rows])
    yield from (Paragraph(note, "note") for note in notes)
