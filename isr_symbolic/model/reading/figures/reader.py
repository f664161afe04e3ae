"""A figure, and the panels that plot formulas."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.build import joined
from isr_symbolic.model.derivation import Figure, Panel, failure_among
from isr_symbolic.model.reading.formulas import FormulaReader
from isr_symbolic.model.source import Table
from isr_symbolic.model.system import System

from .keys import axis, numbers
from .motion import MotionReader
from .values import Values

MOST_COMPARED = 12  # values in `each`: a page of panels


class FigureReader:
    """`known` are the values that a figure has before it gives any."""

    def __init__(self, read: FormulaReader, system: System | None, known: Mapping[str, Term] | None = None) -> None:
        self.read, self.system, self.known = read, system, dict(known or {})

    def figure(self, table: Table, section: int | None) -> Figure:
        table.allow(("id", "caption", "values", "panel"))
        values = self.known | self.values(table.table("values"))
        if not (panels := tuple(panel for entry in table.tables("panel") for panel in self._panels(entry, values))):
            raise table.error("a figure needs at least one panel")
        return Figure(table.prose("id", None), table.prose("caption"), panels, section)

    def values(self, table: Table) -> dict[str, Term]:
        return {name: value for key in table.data for name, (value,) in [numbers(self.read, table, key, [table.string(key)])]}

    def _panels(self, table: Table, values: dict[str, Term]) -> Iterator[Panel]:
        keys, complete = KINDS[kind := table.choice("kind", KINDS)]
        table.allow(("kind", "title", "values", "fixed", "each", *keys))
        values, fixed = values | self.values(table.table("values")), self.values(table.table("fixed"))
        first = complete(self, table, Panel(kind, table.prose("title"), values, fixed))
        for panel in self._compared(table, first) if "each" in table.data else [first]:
            if not failure_among(panel.formulas, self.read.definitions.done):
                Values(panel, self.read.definitions.scope).check(table)
            yield panel

    def _compared(self, table: Table, panel: Panel) -> list[Panel]:
        """A copy of the panel for each value of a parameter."""
        each = table.table("each")
        if len(each.data) != 1 or not 0 < len(texts := each.strings(key := min(each.data))) <= MOST_COMPARED:
            raise table.error(f"'each' needs one parameter with up to {MOST_COMPARED} values, as in {{ b = [2, 3] }}", "each")
        name, values = numbers(self.read, each, key, texts)
        if name in panel.moving:
            raise each.error(f"{name} varies within this panel, so it cannot have one value in it", key)
        return [replace(panel, fixed={**panel.fixed, name: value}) for value in values]

    def curve(self, table: Table, panel: Panel) -> Panel:
        axes = (axis(self.read, table, "x"),)
        if not (plot := self.read.formulas(table, "plot", False)):
            raise table.error("'plot' needs one or more quantities for a curve")
        return replace(panel, axes=axes, plot=tuple(plot), lines=tuple(self.read.formulas(table, "lines", False)))

    def map(self, table: Table, panel: Panel) -> Panel:
        axes = axis(self.read, table, "x"), axis(self.read, table, "y")
        plot, lines = self.read.formulas(table, "plot", False), self.read.formulas(table, "lines", True)
        if len(plot) != 1:
            raise table.error("'plot' needs one quantity for a map")
        if any(line.op != "=" for line in lines):
            raise table.error("each line of a map is an equation", "lines")
        where = joined("and", self.read.formulas(table, "where"))
        return replace(panel, axes=axes, plot=tuple(plot), where=where, lines=tuple(lines))

    def simplex(self, table: Table, panel: Panel) -> Panel:
        return MotionReader(self.read, self.system, table, panel).simplex()

    def box(self, table: Table, panel: Panel) -> Panel:
        return MotionReader(self.read, self.system, table, panel).box()

    def time(self, table: Table, panel: Panel) -> Panel:
        return MotionReader(self.read, self.system, table, panel).time()


_MOTION = ("names", "starts", "until")
# Each kind of panel: its own keys, and the method that reads them. How it is drawn is in report/figures/kinds/.
KINDS: dict[str, tuple[tuple[str, ...], Callable[[FigureReader, Table, Panel], Panel]]] = {
    "simplex": (_MOTION, FigureReader.simplex),
    "map": (("x", "y", "plot", "where", "lines"), FigureReader.map),
    "curve": (("x", "plot", "lines"), FigureReader.curve),
    "line": (("x", "names"), FigureReader.box),
    "square": (("x", "y", *_MOTION), FigureReader.box),
    "cube": (("x", "y", "z", *_MOTION), FigureReader.box),
    "tetrahedron": (_MOTION, FigureReader.simplex),
    "time": (("plot", *_MOTION), FigureReader.time),
}
