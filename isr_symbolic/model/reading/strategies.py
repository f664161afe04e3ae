"""Reading one population: the table [strategies], or one of [populations]."""

from collections.abc import Collection, Container
from dataclasses import replace
from functools import partial

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import ZERO, Term, node
from isr_symbolic.kernel.theorems.model import weights
from isr_symbolic.language.build import total
from isr_symbolic.language.parser import parse_name, parse_shape
from isr_symbolic.model.exponents import with_exponents
from isr_symbolic.model.game import UNNAMED, Population, Strategy
from isr_symbolic.model.source import Table
from isr_symbolic.model.system import System

from .formulas import FormulaReader

MIN_STRATEGIES, MAX_STRATEGIES = 2, 12


def label(table: Table, key: str, kind: str) -> str:
    """The name of a strategy or a population, which has to serve as a subscript."""
    try:
        return parse_name(f"P_{key}").removeprefix("P_")
    except InputError:
        raise table.error(f"a {kind}'s name is made of letters and digits, and '{key}' is not", key) from None


class PopulationReader:
    """It takes part in each of the three passes of `SystemReader`."""

    def __init__(self, parent: Table, key: str, name: str, read: FormulaReader) -> None:
        self.name, self.read = name, read
        self.definitions, self.vocabulary = read.definitions, read.definitions.vocabulary
        self.players = parent.table(key)
        if not MIN_STRATEGIES <= len(self.players.data) <= MAX_STRATEGIES:
            kind = "population" if name else "game"
            raise parent.error(f"a {kind} needs from {MIN_STRATEGIES} to {MAX_STRATEGIES} strategies", key)
        self.names = {key: label(self.players, key, "strategy") for key in self.players.data}
        self.outlines: dict[str, Strategy] = {}  # by their keys in the file, and still without payoffs

    def declare(self, parameters: tuple[str, ...], repeated: Container[str]) -> Population:
        """Declare the shares. A strategy whose name is `repeated` in another population takes its population's as well."""
        for key, name in self.names.items():
            table = self.players.table(key)
            table.allow(("share", "payoff", "when"))
            if any(s.name.removeprefix(f"{self.name}_") == name for s in self.outlines.values()):
                raise self.players.error(f"there is already a strategy named '{name}'", key)
            share, full = self._share(table, parameters), f"{self.name}_{name}" if self.name and name in repeated else name
            # A strategy's names depend on whether it has cases, but not on its formulas.
            self.outlines[key] = Strategy(full, share, ZERO, ((share, ZERO),) if table.table("when").data else ())
        return Population(tuple(self.outlines.values()), self.name)

    @property
    def places(self) -> dict[str, tuple[Table, str]]:
        return {payoff.name: (self.players, key) for key, s in self.outlines.items() for payoff in (s.actual, s.interior)}

    def define(self, system: System) -> Population:
        """`system` is still without formulas."""
        strategies = (self._strategy(outline, self.players.table(key), system) for key, outline in self.outlines.items())
        return Population(tuple(strategies), self.name)

    def confirm(self, population: Population) -> Population:
        for key in self.outlines:
            table = self.players.table(key)
            self.read.formulas(table, "payoff", False)
            for case in (when := table.table("when")).data:
                self.read.one(when, case, False)
        settled = partial(with_exponents, values=self.definitions.exponents, scope=self.definitions.scope)
        strategies = (
            replace(s, payoff=settled(s.payoff), cases=tuple((share, settled(payoff)) for share, payoff in s.cases))
            for s in population.strategies
        )
        return Population(tuple(strategies), self.name)

    @property
    def _shares(self) -> list[str]:
        return [outline.share for outline in self.outlines.values()]

    def _share(self, table: Table, parameters: tuple[str, ...]) -> str:
        if self.name and "share" not in table.data:
            if UNNAMED in self._shares:
                raise table.error("'share' is missing, and only one share of a population may go unnamed")
            return UNNAMED
        with table.reading("share"):
            share = parse_name(table.string("share"))
            if share in parameters:
                raise InputError(f"'{share}' is a parameter, so it cannot also be a share")
            return self.definitions.declare(share, "share")

    def _strategy(self, outline: Strategy, table: Table, system: System) -> Strategy:
        when = table.table("when")
        cases = tuple(self._case(when, test, system.shares) for test in when.data)
        return replace(outline, payoff=self._payoff(table, system), cases=cases)

    def _payoff(self, table: Table, system: System) -> Term:
        """A formula, or a row of the payoff matrix. Of two populations, each plays against the other."""
        with table.reading("payoff"):
            if not isinstance(table.data.get("payoff"), list):
                return parse_shape(table.string("payoff"), self.vocabulary)
            opponent, *others = [p for p in system.populations if p.name != self.name] or system.populations
            if others:
                raise InputError("with more than two populations a row does not say whom it is played against; write a formula")
            row, size = [parse_shape(text, self.vocabulary) for text in table.strings("payoff")], len(opponent.strategies)
            if len(row) != size:
                whose = f" of {opponent.name}" if opponent.name != self.name else ""
                raise InputError(f"a row of the payoff matrix needs {size} entries, one for each strategy{whose}")
            return total(map(_weighted, row, weights([s.share for s in opponent.strategies])))

    def _case(self, when: Table, text: str, every_share: Collection[str]) -> tuple[str, Term]:
        """The share that is 0, and the payoff there."""
        with when.reading(text):
            test = parse_shape(text, self.vocabulary)
            if test.op != "=" or test.args[0].name not in every_share or test.args[1] is not ZERO:
                raise InputError("a case is a missing strategy, written as in 'y = 0'; for other pieces use if(test, a, b)")
            return test.args[0].name, parse_shape(when.string(text), self.vocabulary)


def _weighted(entry: Term, share: Term) -> Term:
    """An entry of the payoff matrix times a share, as a person would write it."""
    if entry.op == "-":
        return node("-", _weighted(entry.args[0], share))
    if entry.op == "#" and entry.value in (0, 1):
        return share if entry.value else ZERO
    return node("*", *(entry.args if entry.op == "*" else [entry]), share)
