"""What `isr derive` found, as lines for a terminal. Its rest points are one table, in which only proved cells are filled."""

import io
from collections.abc import Iterator, Sequence

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from isr_symbolic.dynamics.deriver import Derived
from isr_symbolic.dynamics.spectra import MEANINGS
from isr_symbolic.dynamics.table import Row, Table
from isr_symbolic.errors import printable
from isr_symbolic.kernel.terms import TRUE, node
from isr_symbolic.language.printer import show
from isr_symbolic.report.proofs.wording import tally
from isr_symbolic.report.text.prose import plain, prose

from .terminal import Output, warnings

NOT_PROVED = "not proved"
UNLIMITED = 1_000_000  # columns: in a pipe, no formula is wrapped
LONGEST_PLACE = 50  # characters; beyond that, each share has a line of its own
INDENT = 2  # columns, for one level of depth


def derived(found: Derived, columns: int = 0) -> Iterator[Output]:
    """`columns` is the width of the terminal, if there is one."""
    d = found.derivation
    assert d.game
    yield from _group("Replicator equations", [show(node("=", found.rate(f.about[0]), f.formula)) for f in found.replicator])
    rules = [f"{f.about[0]} dominates {f.about[1]}" + f" if {show(f.formula)}" * (f.formula is not TRUE) for f in found.dominance]
    yield from _group("Strict dominance", rules)
    yield from _group("Selection gradients", [f"{f.about[1]} over {f.about[0]}: {show(f.formula)}" for f in found.gradients])
    yield from _group("Names", [show(node("=", name.symbol, name.value)) for name in found.names])
    if found.table.rows:
        width = columns - INDENT if columns else UNLIMITED
        yield from _group(f"Rest points ({', '.join(d.game.shares)})", [*_grid(found.table.rows, width), *_remarks(found.table)])
    yield from _group("Mean payoffs", [f"{point.name}: {show(point.mean)}" for point in found.rest_points if point.mean])
    yield from _group("Left out", [plain(prose(text, d)) for text in found.left])
    solver = sum(r.evidence == "solver" for r in found.results)
    yield from (Output(), Output(tally(found.results) + (f"; {solver} on the solver's word." if solver else "."), 0, "bold"))
    yield from warnings(found.results.warnings)


def _group(title: str, lines: Sequence[str]) -> list[Output]:
    return [Output(title, 0, "bold"), *(Output(printable(line), 1) for line in lines)] if lines else []


def _grid(rows: Sequence[Row], width: int) -> list[str]:
    grid = Grid(box=box.MARKDOWN, show_edge=False, pad_edge=False, safe_box=False)
    for heading in ("rest point", "exists if", "eigenvalues", "type"):
        grid.add_column(heading, overflow="fold")
    for row in rows:
        grid.add_row(*(Text(cell) for cell in (_place(row), _exists(row), _eigenvalues(row), _types(row))))
    Console(file=(page := io.StringIO()), width=width, color_system=None, force_jupyter=False).print(grid)
    return [line.rstrip() for line in page.getvalue().splitlines()]


def _place(row: Row) -> str:
    place = f"{row.name} ({', '.join(map(show, row.shares.values()))})"
    if len(place) > LONGEST_PLACE:
        place = "\n".join([row.name, *(f"  {x} = {show(value)}" for x, value in row.shares.items() if value.name != x)])
    return "\n".join([place, *(f"  {'and' if i else 'where'} {show(f)}" for i, f in enumerate(row.equations))])


def _exists(row: Row) -> str:
    return NOT_PROVED if not row.exists.proved else show(row.exists.value) if row.exists.value else "always"


def _eigenvalues(row: Row) -> str:
    spectrum = row.eigenvalues.value
    if spectrum.trace and spectrum.determinant:
        text = f"trace {show(spectrum.trace)}\ndeterminant {show(spectrum.determinant)}"
    else:
        text = ", ".join(map(show, spectrum.values))
    return text if row.eigenvalues.proved or not text else NOT_PROVED


def _types(row: Row) -> str:
    text = "\n".join(kind + (f" if {show(condition)}" if condition else "") for kind, condition in row.types.value)
    return "not classified" if not text else text if row.types.proved else NOT_PROVED


def _remarks(table: Table) -> Iterator[str]:
    """What the columns do not say: that the list is complete, what the rarer types mean, and why a row is as it is."""
    if table.complete.proved:
        yield "There is no other rest point."
    used = {kind for row in table.rows if row.types.proved for kind, _ in row.types.value}
    yield from (f"{kind.capitalize()}: {meaning}" for kind, meaning in MEANINGS.items() if kind in used)
    for row in table.rows:
        if row.notes and (row.equations or not row.types.value):
            yield f"{row.name}: {plain(prose(' '.join(row.notes), table.derivation))}"
