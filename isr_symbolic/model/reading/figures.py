"""The figures that a derivation file declares."""

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.build import joined
from isr_symbolic.language.parser import parse
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Axis, Figure, Panel, failure_among
from isr_symbolic.model.game import Game
from isr_symbolic.model.source import Table

from .formulas import FormulaReader

_PANEL_KEYS = {"simplex": (), "map": ("x", "y", "plot", "where", "lines"), "curve": ("x", "plot", "lines")}


class FigureReader:
    def __init__(self, read: FormulaReader, game: Game | None) -> None:
        self.read, self.game = read, game

    def figure(self, table: Table, section: int | None) -> Figure:
        table.allow(("id", "caption", "values", "panel"))
        values = self._values(table.table("values"))
        if not (panels := tuple(self._panel(panel, values) for panel in table.tables("panel"))):
            raise table.error("a figure needs at least one panel")
        return Figure(table.prose("id", None), table.prose("caption"), panels, section)

    def _panel(self, table: Table, values: dict[str, Term]) -> Panel:
        kind = table.choice("kind", _PANEL_KEYS)
        table.allow(("kind", "title", "values", "fixed", *_PANEL_KEYS[kind]))
        values, fixed = values | self._values(table.table("values")), self._values(table.table("fixed"))
        axes = tuple(self._axis(table, key) for key in ("x", "y") if key in _PANEL_KEYS[kind])
        plot, lines = self.read.formulas(table, "plot", False), self.read.formulas(table, "lines", kind == "map")
        where = joined("and", self.read.formulas(table, "where"))
        if kind == "simplex" and (self.game is None or len(self.game.shares) != 3):
            raise table.error("a simplex portrait needs a game with three strategies", "kind")
        if kind != "simplex" and (not plot or (kind == "map" and plot[1:])):
            raise table.error("'plot' needs one quantity for a map, and one or more for a curve")
        if kind == "map" and any(line.op != "=" for line in lines):
            raise table.error("each line of a map is an equation", "lines")
        drawn = [self.game.mean] if self.game and kind == "simplex" else [*plot, *lines, where]
        known = {*values, *fixed, *(a.variable for a in axes), *(self.game.shares if self.game and kind == "simplex" else ())}
        if not failure_among(drawn, self.read.definitions.done):
            for term in drawn:
                if missing := self.read.definitions.scope.unfold(term).symbols - known:
                    raise table.error(f"this panel needs a value for {', '.join(sorted(missing))}")
        return Panel(kind, table.prose("title"), values, fixed, axes, tuple(plot), where, tuple(lines))

    def _axis(self, table: Table, key: str) -> Axis:
        span = self.read.one(table, key, True)
        if span.op != "&" or len(span.args) != 2 or any(link.op[0] != "<" for link in span.args):
            raise table.error("an axis is a range, such as '0 < beta < 3'", key)
        (low, variable), high = span.args[0].args, span.args[1].args[1]
        with table.reading(key):
            if low.symbols or high.symbols:
                raise InputError("the ends of an axis must be numbers")
            return Axis(self._plain(show(variable)), low, high)

    def _values(self, table: Table) -> dict[str, Term]:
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
