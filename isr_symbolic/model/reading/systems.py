"""Reading a file's dynamical system: [strategies] or [populations], and [dynamics]."""

from collections import Counter
from dataclasses import replace

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import ZERO
from isr_symbolic.kernel.theorems.model import keeps_total
from isr_symbolic.language.build import joined
from isr_symbolic.language.parser import parse_name, parse_shape
from isr_symbolic.model.derivation import failure_among
from isr_symbolic.model.game import dotted
from isr_symbolic.model.source import Table
from isr_symbolic.model.system import Law, System

from .formulas import FormulaReader
from .strategies import PopulationReader, label


class SystemReader:
    """Payoffs, rates and definitions may use each other's names, so a system is read in three passes.

    `declare` comes before any formula is read, `define` once every name is declared, and `confirm` once the
    definitions are worked out.
    """

    def __init__(self, root: Table, read: FormulaReader, parameters: tuple[str, ...]) -> None:
        self.root, self.read, self.parameters = root, read, parameters
        self.definitions, self.vocabulary = read.definitions, read.definitions.vocabulary
        self.dynamics = root.table("dynamics")
        self.key = next((key for key in ("strategies", "populations") if root.table(key).data), "dynamics")
        self.readers = self._readers()
        self.keys: dict[str, str] = {}  # each variable that has a law, with its key in the file
        self.outline = System()  # still without formulas

    def _readers(self) -> list[PopulationReader]:
        groups = self.root.table("populations")
        if self.key == "strategies":
            if groups.data:
                raise self.root.error("[populations] stands in place of [strategies], so give only one", "populations")
            return [PopulationReader(self.root, "strategies", "", self.read)]
        return [PopulationReader(groups, key, label(groups, key, "population"), self.read) for key in groups.data]

    def declare(self) -> None:
        """Declare the state variables, the payoffs and the rates."""
        counts = Counter(name for reader in self.readers for name in reader.names.values())
        repeated = {name for name, count in counts.items() if count > 1}
        populations = tuple(reader.declare(self.parameters, repeated) for reader in self.readers)
        for key in self.dynamics.data:
            self.keys[self._variable(key, System(populations).shares)] = key
        self.outline = System(populations, tuple(Law(x, ZERO) for x in self.keys), names_jacobian=False)
        names = [name for p in populations for name in p.quantities(without=self.outline.own_rates)]
        self._declare([*names, *map(dotted, self.outline.own_rates)])
        if (game := self.outline.game) and len(game.shares) <= 3:
            self._name_jacobian()

    def _declare(self, names: list[str]) -> None:
        with self.root.reading(self.key):
            self.vocabulary.of_state.update([self.definitions.declare(name) for name in names])

    def _name_jacobian(self) -> None:
        self._declare(list(self.outline.jacobian_names()))
        self.outline = replace(self.outline, names_jacobian=True)

    def _variable(self, key: str, shares: tuple[str, ...]) -> str:
        self.dynamics.table(key).allow(("rate", "where"))
        with self.dynamics.reading(key):
            name = self.vocabulary.find(parse_name(key)) or parse_name(key)
            if name in self.keys:
                raise InputError(f"'{name}' already has a rate")
            if name in self.parameters:
                raise InputError(f"'{name}' is a parameter, so it cannot also have a rate")
            if name in shares:
                return name
            if self.vocabulary.role(name) == "variable":
                return self.vocabulary.declare(name, "share")
            return self.definitions.declare(name, "share")

    def define(self) -> System | None:
        """Read the payoffs and the rates, and add the system's names to the file's definitions."""
        if not self.outline.state:
            return None
        # A file's own names win. A large game without `parameters` may use any name as a symbol, undeclared.
        may_be_symbols = self.outline.game and self.vocabulary.is_open
        if not may_be_symbols and not any(map(self.vocabulary.find, self.outline.jacobian_names())):
            self._name_jacobian()
        populations = tuple(reader.define(self.outline) for reader in self.readers)
        system = replace(self.outline, populations=populations, laws=tuple(map(self._law, self.keys)))
        places = {name: place for reader in self.readers for name, place in reader.places.items()}
        places |= {dotted(x): (self.dynamics, key) for x, key in self.keys.items()}
        for name, value in system.definitions().items():
            self.definitions.add_derived(name, value, *places.get(name, (self.root, self.key)))
        return system

    def _law(self, variable: str) -> Law:
        table = self.dynamics.table(self.keys[variable])
        with table.reading("rate"):
            return Law(variable, parse_shape(table.string("rate"), self.vocabulary))

    def confirm(self, system: System) -> System:
        """Read the formulas as any others are read, now that the names in them are worked out."""
        populations = tuple(reader.confirm(p) for reader, p in zip(self.readers, system.populations, strict=True))
        tables = {x: self.dynamics.table(key) for x, key in self.keys.items()}
        laws = (Law(x, self.read.one(t, "rate", False), joined("and", self.read.formulas(t, "where"))) for x, t in tables.items())
        system = replace(system, populations=populations, laws=tuple(laws))
        self._check_totals(system)
        return system

    def _check_totals(self, system: System) -> None:
        """The Jacobian leaves one share out, so a rate that disagreed with the others would go unnoticed."""
        for p in system.populations:
            written = [x for x in p.shares if x in self.keys]
            if not p.is_fully_named or len(written) in (0, len(p.shares) - 1):
                continue
            rates = {x: system.rates[x] for x in p.shares}
            if failure_among(rates.values(), self.definitions.done) or not keeps_total(rates, self.definitions.scope):
                cause = f"the shares {', '.join(p.shares)} add up to 1, but their rates do not evidently add up to 0"
                raise self.dynamics.error(f"{cause}; give a rate for all but one of them", self.keys[written[-1]])
