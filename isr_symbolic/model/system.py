"""A dynamical system: state variables, the region in which they live, their rates, and the Jacobian."""

from dataclasses import dataclass
from functools import cached_property

from isr_symbolic.kernel.building import joined, negative, total
from isr_symbolic.kernel.terms import TRUE, Term, node, symbol
from isr_symbolic.kernel.theorems.replicator import determinant, jacobian

from .game import Game, Population, Strategy, dotted, remaining

LARGEST_NAMED_JACOBIAN = 4  # rows; a determinant is written out, with n! terms


@dataclass(frozen=True)
class Law:
    """A rate that the author wrote: of a further state variable, or of a share in place of its replicator equation."""

    variable: str
    rate: Term
    where: Term = TRUE


@dataclass(frozen=True)
class System:
    populations: tuple[Population, ...] = ()
    laws: tuple[Law, ...] = ()
    names_jacobian: bool = True  # false where the file has its own use for a name such as J_11

    @property
    def game(self) -> Game | None:
        """The system as a game, if it is nothing but the replicator equation of [strategies]."""
        is_game = len(self.populations) == 1 and not self.populations[0].name and not self.laws
        return Game(self.populations[0].strategies) if is_game else None

    @property
    def strategies(self) -> tuple[Strategy, ...]:
        return tuple(s for p in self.populations for s in p.strategies)

    @property
    def shares(self) -> tuple[str, ...]:
        return tuple(share for p in self.populations for share in p.shares)

    @property
    def state(self) -> tuple[str, ...]:
        """Every named state variable, the shares first."""
        return tuple(dict.fromkeys([*self.shares, *(law.variable for law in self.laws)]))

    @property
    def eliminated(self) -> dict[str, Term]:
        """The last share of each population that names them all, as what the others leave."""
        return {p.shares[-1]: remaining(map(symbol, p.shares[:-1])) for p in self.populations if p.is_fully_named}

    @property
    def coordinates(self) -> tuple[str, ...]:
        """The independent state variables, in the order of the Jacobian's rows and columns."""
        return tuple(x for x in self.state if x not in self.eliminated)

    @property
    def simplices(self) -> dict[str, Term]:
        """Each population's region, by its name as an assumption."""
        return {f"simplex of {p.name}" if p.name else "simplex": p.simplex for p in self.populations}

    @property
    def bounds(self) -> dict[str, Term]:
        """Each `where`, by its name as an assumption."""
        return {f"region of {law.variable}": law.where for law in self.laws if law.where is not TRUE}

    @property
    def region(self) -> Term:
        return joined("and", [*self.simplices.values(), *self.bounds.values()])

    @cached_property
    def own_rates(self) -> dict[str, Term]:
        """The rates that are not replicator equations. The only share of a population without a law balances the others."""
        found = {law.variable: law.rate for law in self.laws}
        for p in self.populations:
            lawless = [x for x in p.shares if x not in found]
            if p.is_fully_named and len(lawless) == 1:
                found[lawless[0]] = negative(total(symbol(dotted(x)) for x in p.shares if x not in lawless))
        return found

    @property
    def rates(self) -> dict[str, Term]:
        """The name of each state variable's rate. A replicator equation counts by its interior formulas."""
        replicating = {x: p.velocity(x) for p in self.populations for x in p.shares if x not in self.own_rates}
        return {x: replicating.get(x, symbol(dotted(x))) for x in self.state}

    @property
    def jacobian(self) -> list[list[Term]]:
        return jacobian(self.rates, self.eliminated)

    def definitions(self) -> dict[str, Term]:
        """Every name that the system gives: payoffs, means, rates, and the Jacobian."""
        found: dict[str, Term] = {}
        for p in self.populations:
            found |= p.quantities(without=self.own_rates)
        found |= {dotted(x): rate for x, rate in self.own_rates.items()}
        return found | (self.jacobian_names() if self.names_jacobian else {})

    def jacobian_names(self) -> dict[str, Term]:
        if len(self.coordinates) > LARGEST_NAMED_JACOBIAN:
            return {}
        rows = self.jacobian
        found = {f"J_{i}{j}": entry for i, row in enumerate(rows, 1) for j, entry in enumerate(row, 1)}
        if len(rows) > 1:
            indices = range(1, len(rows) + 1)
            found["trJ"] = node("+", *(symbol(f"J_{i}{i}") for i in indices))
            found["detJ"] = determinant([[symbol(f"J_{i}{j}") for j in indices] for i in indices])
        return found
