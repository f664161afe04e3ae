"""Reading a file's game: the table [strategies]."""

from dataclasses import replace
from functools import partial

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import ZERO, Term, node, symbol
from isr_symbolic.language.build import total
from isr_symbolic.language.parser import parse_name, parse_shape
from isr_symbolic.model.exponents import with_exponents
from isr_symbolic.model.game import Game, Strategy
from isr_symbolic.model.source import Table

from .formulas import FormulaReader

MIN_STRATEGIES, MAX_STRATEGIES = 2, 12


class GameReader:
    """Payoffs and definitions may use each other's names, so a game is read in three passes.

    `declare` comes before any formula is read, `define` once every name is declared, and `confirm` once the
    definitions are worked out.
    """

    def __init__(self, root: Table, read: FormulaReader, parameters: tuple[str, ...]) -> None:
        self.root, self.read, self.parameters = root, read, parameters
        self.definitions, self.vocabulary = read.definitions, read.definitions.vocabulary
        self.players = root.table("strategies")
        self.outlines: dict[str, Strategy] = {}  # by their keys in the file, and still without payoffs

    def declare(self) -> None:
        """Declare the shares, and the names that the game defines."""
        self.outlines = {key: self._outline(key) for key in self.players.data}
        if not self.outlines:
            return
        if not MIN_STRATEGIES <= len(self.outlines) <= MAX_STRATEGIES:
            raise self.root.error(f"a game needs from {MIN_STRATEGIES} to {MAX_STRATEGIES} strategies", "strategies")
        with self.root.reading("strategies"):
            for name in Game(tuple(self.outlines.values())).definitions():
                self.vocabulary.of_state.add(self.definitions.declare(name))

    def define(self) -> Game | None:
        """Read the payoffs, and add the game's names to the file's definitions."""
        if not self.outlines:
            return None
        game = Game(tuple(self._strategy(outline, self.players.table(key)) for key, outline in self.outlines.items()))
        places = {payoff.name: (self.players, key) for key, s in self.outlines.items() for payoff in (s.actual, s.interior)}
        for name, value in game.definitions().items():
            self.definitions.add_derived(name, value, *places.get(name, (self.root, "strategies")))
        return game

    def confirm(self, game: Game) -> Game:
        """Read the payoffs as any other formula is read, now that the names in them are worked out."""
        for key in self.outlines:
            table = self.players.table(key)
            self.read.formulas(table, "payoff", False)
            for case in (when := table.table("when")).data:
                self.read.one(when, case, False)
        settled = partial(with_exponents, values=self.definitions.exponents, scope=self.definitions.scope)
        return Game(
            tuple(
                replace(s, payoff=settled(s.payoff), cases=tuple((share, settled(payoff)) for share, payoff in s.cases))
                for s in game.strategies
            )
        )

    @property
    def _shares(self) -> list[str]:
        return [outline.share for outline in self.outlines.values()]

    def _outline(self, key: str) -> Strategy:
        """Enough of a strategy to tell its names: those depend on whether it has cases, but not on its formulas."""
        table = self.players.table(key)
        table.allow(("share", "payoff", "when"))
        try:
            name = parse_name(f"P_{key}").removeprefix("P_")
        except InputError:
            raise self.players.error(f"a strategy's name is made of letters and digits, and '{key}' is not", key) from None
        with table.reading("share"):
            share = parse_name(table.string("share"))
            if share in self.parameters:
                raise InputError(f"'{share}' is a parameter, so it cannot also be a share")
            self.definitions.declare(share, "share")
        return Strategy(name, share, ZERO, ((share, ZERO),) if table.table("when").data else ())

    def _strategy(self, outline: Strategy, table: Table) -> Strategy:
        when = table.table("when")
        return replace(outline, payoff=self._payoff(table), cases=tuple(self._case(when, test) for test in when.data))

    def _payoff(self, table: Table) -> Term:
        """A formula, or a row of the payoff matrix."""
        with table.reading("payoff"):
            if not isinstance(table.data.get("payoff"), list):
                return parse_shape(table.string("payoff"), self.vocabulary)
            row = [parse_shape(text, self.vocabulary) for text in table.strings("payoff")]
            if len(row) != len(self._shares):
                raise InputError(f"a row of the payoff matrix needs {len(self._shares)} entries, one for each strategy")
            return total(map(_weighted, row, self._shares))

    def _case(self, when: Table, text: str) -> tuple[str, Term]:
        """The share that is 0, and the payoff there."""
        with when.reading(text):
            test = parse_shape(text, self.vocabulary)
            if test.op != "=" or test.args[0].name not in self._shares or test.args[1] is not ZERO:
                raise InputError("a case is a missing strategy, written as in 'y = 0'; for other pieces use if(test, a, b)")
            return test.args[0].name, parse_shape(when.string(text), self.vocabulary)


def _weighted(entry: Term, share: str) -> Term:
    """An entry of the payoff matrix times a share, as a person would write it."""
    if entry.op == "-":
        return node("-", _weighted(entry.args[0], share))
    if entry.op == "#" and entry.value in (0, 1):
        return symbol(share) if entry.value else ZERO
    return node("*", *(entry.args if entry.op == "*" else [entry]), symbol(share))
