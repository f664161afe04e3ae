"""What `isr derive` found, as lines for a terminal. Its rest points are one table, in which only proved cells are filled."""

import io
import re
from collections.abc import Iterator, Sequence

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from isr_symbolic.dynamics.deriver import Derived
from isr_symbolic.dynamics.table import Row, Table
from isr_symbolic.errors import printable
from isr_symbolic.kernel.terms import TRUE, node
from isr_symbolic.language.printer import show
from isr_symbolic.report.proofs.wording import tally
from isr_symbolic.report.text.prose import Inline, plain, prose

from . import cells
from .terminal import Output, warnings

UNLIMITED = 1_000_000  # columns: in a pipe, no formula is wrapped
LONGEST_PLACE = 50  # characters; beyond that, each share has a line of its own
LONGEST_LINE = 60  # characters, of a cell
_GAP = re.compile(r"(?<=,) (?!unless)| (?=and |or )")
INDENT = 2  # columns, for one level of depth


def derived(found: Derived, columns: int = 0) -> Iterator[Output]:
    """`columns` is the width of the terminal, if there is one."""
    d = found.derivation
    assert d.system
    title = "Equations of motion" if d.system.own_rates else "Replicator equations"
    yield from _group(title, [show(node("=", found.rate(f.about[0]), f.formula)) for f in found.replicator])
    rules = [f"{f.about[0]} dominates {f.about[1]}" + f" if {show(f.formula)}" * (f.formula is not TRUE) for f in found.dominance]
    yield from _group("Strict dominance", rules)
    yield from _group("Selection gradients", [f"{f.about[1]} over {f.about[0]}: {show(f.formula)}" for f in found.gradients])
    yield from _group("Names", [show(node("=", name.symbol, name.value)) for name in found.names])
    grid = _grid(found.table, columns - INDENT if columns else UNLIMITED) if found.table.rows else []
    yield from _group(f"Rest points ({', '.join(d.state)})", [*grid, *_remarks(found.table)])
    yield from _group("Mean payoffs", [f"{row.name}: {mean}" for row in found.table.rows if (mean := _mean(row))])
    yield from _group("Left out", [plain(prose(text, d)) for text in found.left])
    solver = sum(r.evidence == "solver" for r in found.results)
    yield from (Output(), Output(tally(found.results) + (f"; {solver} on the solver's word." if solver else "."), 0, "bold"))
    yield from warnings(found.results.warnings)


def _group(title: str, lines: Sequence[str]) -> list[Output]:
    return [Output(title, 0, "bold"), *(Output(printable(line), 1) for line in lines)] if lines else []


def _grid(table: Table, width: int) -> list[str]:
    grid = Grid(box=box.MARKDOWN, show_edge=False, pad_edge=False, safe_box=False)
    for heading in cells.HEADINGS:
        grid.add_column(heading, overflow="fold")
    for row in table.rows:
        columns = [[cells.exists(row)], cells.eigenvalues(row, table.derivation), cells.types(row)]
        grid.add_row(Text(_place(row)), *(Text("\n".join(_broken(_typed(line)) for line in lines)) for lines in columns))
    Console(file=(page := io.StringIO()), width=width, color_system=None, force_jupyter=False).print(grid)
    return [line.rstrip() for line in page.getvalue().splitlines()]


def _typed(words: Sequence[Inline]) -> str:
    return plain(words).replace("−", "-").replace("≈", "~")


def _broken(line: str) -> str:
    """A long line of a cell, broken outside all brackets: after a comma, or before "and" or "or"."""
    lines, start, last = list[str](), 0, 0
    places = [m.start() for m in _GAP.finditer(line) if line.count("(", 0, m.start()) == line.count(")", 0, m.start())]
    for place in (*places, len(line)):
        if place - start > LONGEST_LINE and last > start:
            lines.append(line[start:last])
            start = last + 1
        last = place
    return f"\n{' ' * INDENT}".join([*lines, line[start:]])


def _place(row: Row) -> str:
    place = f"{row.name} ({', '.join(map(show, row.shares.values()))})"
    if len(place) > LONGEST_PLACE or row.decimals:
        place = "\n".join([row.name, *(f"  {_typed(words)}" for words in cells.coordinates(row))])
    return "\n".join([place, *(f"  {'and' if i else 'where'} {show(f)}" for i, f in enumerate(row.equations))])


def _mean(row: Row) -> str:
    return _typed(cells.value(row, row.mean.value)) if row.mean.value and row.mean.proved else ""


def _remarks(table: Table) -> Iterator[str]:
    """What the columns do not say: that the list is complete, what the rarer types mean, and why a row is as it is."""
    if table.complete.proved:
        yield cells.verdict(table) + "."
    yield from (plain(prose(text, table.derivation)) for text in table.remarks)
    yield from (f"{kind.capitalize()}: {meaning}" for kind, meaning in cells.meanings(table))
    yield from (f"{row.name}: {plain(prose(' '.join(row.notes), table.derivation))}" for row in cells.noted(table))
