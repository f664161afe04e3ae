"""Laying claims and definitions out in rows."""

from collections.abc import Sequence
from dataclasses import replace

from isr_symbolic.kernel.terms import Term
from isr_symbolic.report.proofs.statements import chain, links_of
from isr_symbolic.report.text.mathematics import DEFINED_AS, width

from .document import Row

LINE = 84  # characters, as `width` counts them
GAP = 6  # characters between two formulas of a row
LONGEST_ALIGNED = 16  # characters; after a longer left side, the next rows are only indented


def chain_rows(f: Term) -> list[Row]:
    """A chain too long for a line continues on the next at a relation."""
    links = (f,) if f.op == DEFINED_AS else links_of(f)
    if width(f) <= LINE or not links:
        return [Row([f])]
    under = links[0].args[0] if width(links[0].args[0]) <= LONGEST_ALIGNED else None
    first = _fitting(links, LINE, 1 if under else 0)
    rows = [Row([chain(links[:first]) if first else links[0].args[0]])]
    while first < len(links):
        more = _fitting(links[first + 1 :], LINE - LONGEST_ALIGNED, 0)
        rest = chain(links[first + 1 : first + 1 + more]) if more else links[first].args[1]
        rows.append(Row([rest], links[first].op, under=under))
        first += 1 + more
    return rows


def _fitting(links: Sequence[Term], room: int, least: int) -> int:
    """How many links go on a row. A last one such as '> 0' is never left for a row of its own."""
    n = max([least, *(n for n in range(1, len(links) + 1) if width(chain(links[:n])) <= room)])
    return n + 1 if n == len(links) - 1 and not links[-1].args[1].args and links[-1].op != "=" else n


def packed(groups: Sequence[Sequence[Row]], stop: str) -> list[Row]:
    """The rows of several statements, with commas between them. Short ones share a row."""
    rows: list[Row] = []
    for group in groups:
        rows += [*group[:-1], replace(group[-1], stop=",")]
    merged: list[Row] = []
    for row in rows:
        before = merged[-1] if merged else None
        if before and _is_whole(before) and _is_whole(row) and row_width(before) + GAP + row_width(row) <= LINE:
            merged[-1] = replace(before, formulas=[*before.formulas, *row.formulas])
        else:
            merged.append(row)
    return [*merged[:-1], replace(merged[-1], stop=stop)]


def _is_whole(row: Row) -> bool:
    return bool(row.stop) and not row.relation and not row.words


def row_width(row: Row) -> int:
    return sum(width(f) + GAP for f in row.formulas) - GAP
