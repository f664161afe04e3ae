"""The figures that a derivation file declares."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.build import joined
from isr_symbolic.language.parser import parse
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Axis, Figure, Panel, failure_among
from isr_symbolic.model.source import Table
from isr_symbolic.model.system import System

from .formulas import FormulaReader


class FigureReader:
    """`known` are the values that a figure has before it gives any."""

    def __init__(self, read: FormulaReader, system: System | None, known: Mapping[str, Term] | None = None) -> None:
        self.read, self.system, self.known = read, system, dict(known or {})
        self.game = system.game if system else None

    def figure(self, table: Table, section: int | None) -> Figure:
        table.allow(("id", "caption", "values", "panel"))
        values = self.known | self.values(table.table("values"))
        if not (panels := tuple(self._panel(panel, values) for panel in table.tables("panel"))):
            raise table.error("a figure needs at least one panel")
        return Figure(table.prose("id", None), table.prose("caption"), panels, section)

    def _panel(self, table: Table, values: dict[str, Term]) -> Panel:
        keys, complete = KINDS[kind := table.choice("kind", KINDS)]
        table.allow(("kind", "title", "values", "fixed", *keys))
        values, fixed = values | self.values(table.table("values")), self.values(table.table("fixed"))
        panel = complete(self, table, Panel(kind, table.prose("title"), values, fixed))
        if not failure_among(panel.formulas, self.read.definitions.done):
            for term in panel.formulas:
                scope = self.read.definitions.scope
                if implicit := scope.implicit.among(scope.unfold(term)):
                    raise table.error(f"a panel is drawn from formulas, and {implicit[0].original[0]} is known only implicitly")
                if missing := scope.unfold(term).symbols - {*values, *fixed, *panel.moving}:
                    raise table.error(f"this panel needs a value for {', '.join(sorted(missing))}")
        return panel

    def curve(self, table: Table, panel: Panel) -> Panel:
        axes = (self._axis(table, "x"),)
        if not (plot := self.read.formulas(table, "plot", False)):
            raise table.error("'plot' needs one or more quantities for a curve")
        return replace(panel, axes=axes, plot=tuple(plot), lines=tuple(self.read.formulas(table, "lines", False)))

    def map(self, table: Table, panel: Panel) -> Panel:
        axes = self._axis(table, "x"), self._axis(table, "y")
        plot, lines = self.read.formulas(table, "plot", False), self.read.formulas(table, "lines", True)
        if len(plot) != 1:
            raise table.error("'plot' needs one quantity for a map")
        if any(line.op != "=" for line in lines):
            raise table.error("each line of a map is an equation", "lines")
        where = joined("and", self.read.formulas(table, "where"))
        return replace(panel, axes=axes, plot=tuple(plot), where=where, lines=tuple(lines))

    def simplex(self, table: Table, panel: Panel) -> Panel:
        if self.system and not self.game:
            raise table.error("a simplex portrait draws the replicator equation of [strategies], without [dynamics]", "kind")
        if self.game is None or len(self.game.shares) != 3:
            raise table.error("a simplex portrait needs a game with three strategies", "kind")
        renamed = table.table("names")
        renamed.allow(s.name for s in self.game.strategies)
        names = {s.name: renamed.prose(s.name, s.name) for s in self.game.strategies}
        return replace(panel, rates={share: self.game.velocity(share) for share in self.game.shares}, names=names)

    def _axis(self, table: Table, key: str) -> Axis:
        span = self.read.one(table, key, True)
        if span.op != "&" or len(span.args) != 2 or any(link.op[0] != "<" for link in span.args):
            raise table.error("an axis is a range, such as '0 < beta < 3'", key)
        (low, variable), high = span.args[0].args, span.args[1].args[1]
        with table.reading(key):
            if low.symbols or high.symbols:
                raise InputError("the ends of an axis must be numbers")
            return Axis(self._plain(show(variable)), low, high)

    def values(self, table: Table) -> dict[str, Term]:
        values = {}
        for key in table.data:
            with table.reading(key):
                name, value = self._plain(key), self.read.one(table, key, False)
                if self.read.definitions.scope.unfold(value).symbols:
                    raise InputError("a figure needs a number here")
            values[name] = value
        return values

    def _plain(self, text: str) -> str:
        name = parse(text, self.read.definitions.vocabulary).name
        if not name or name in self.read.definitions.done:
            raise InputError(f"'{text}' is not a parameter or a share")
        return name


# Each kind of panel: its own keys, and the method that reads them. How it is drawn is in report/figures/kinds/.
KINDS: dict[str, tuple[tuple[str, ...], Callable[[FigureReader, Table, Panel], Panel]]] = {
    "simplex": (("names",), FigureReader.simplex),
    "map": (("x", "y", "plot", "where", "lines"), FigureReader.map),
    "curve": (("x", "plot", "lines"), FigureReader.curve),
}
