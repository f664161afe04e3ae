"""The vector field that a theorem is about."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace

from .. import records
from ..algebra import expand, vanishes
from ..building import at, joined, minus, negative, total
from ..meaning import Scope, bare, needs
from ..terms import ONE, ZERO, Rejected, Term, node, read, substitute, subterms, symbol

# What may be done to a state variable. The result is analytic wherever its first derivatives are defined,
# and without the operators in ROUGH, wherever it is defined itself.
RATIONAL = ("$", "+", "-", "*", "/", "^", "exp", "@")
IMPLICIT = "solving for"  # an unknown without a formula
ROUGH = ("√", "**", IMPLICIT)
SMOOTH = (*RATIONAL, *ROUGH, "log", "^^", "^^?", "∑", "∏")
UNNAMED = ""  # in place of the share that is only what the others leave


@dataclass(frozen=True)
class Strategy:
    name: str
    share: str
    payoff: Term  # in the interior


def remaining(shares: Iterable[Term]) -> Term:
    """The share that the others leave over."""
    return total([ONE, *map(negative, shares)])


def weights(shares: Collection[str]) -> list[Term]:
    """The shares of a population as quantities."""
    return [remaining(symbol(y) for y in shares if y != UNNAMED) if x == UNNAMED else symbol(x) for x in shares]


def simplex(shares: Sequence[str]) -> Term:
    """Where one share is unnamed, the others add up to at most 1."""
    named = [symbol(x) for x in shares if x != UNNAMED]
    return node("and", *(node(">=", x, ZERO) for x in named), node("<=" if UNNAMED in shares else "=", total(named), ONE))


def keeps_total(rates: Mapping[str, Term], scope: Scope) -> bool:
    """Whether the rates of all of a population's shares evidently add up to 0, wherever they are defined."""
    *others, last = rates
    with suppress(Rejected):  # a piecewise term is no polynomial
        growth = substitute(scope.unfold(total(rates.values())), {last: remaining(map(symbol, others))})
        return vanishes(expand(bare(growth)), lambda _: True)
    return False


def mean_payoff(payoffs: Mapping[str, Term]) -> Term:
    """From the payoff that goes with each share."""
    return total(node("*", share, payoff) for share, payoff in zip(weights(payoffs), payoffs.values(), strict=True))


def replicator_rate(share: str, payoff: Term, mean: Term) -> Term:
    return node("*", symbol(share), minus(payoff, mean))


class Model:
    """State variables with their rates of change, on a region. Some may be the shares of populations."""

    def __init__(self, record: records.Model, scope: Scope) -> None:
        self.scope = scope
        self.state = tuple(entry["variable"] for entry in record["state"])
        self.rates = {entry["variable"]: read(entry["rate"]) for entry in record["state"]}
        self.own_rates = frozenset(record.get("own_rates", ()))  # the variables that follow no replicator equation
        self.region = read(record["region"])
        self.populations = [[Strategy(s["name"], s["share"], read(s["payoff"])) for s in p] for p in record["populations"]]
        shares = [[s.share for s in population] for population in self.populations]
        self.simplices = joined("and", map(simplex, shares))
        # The last share of each population that names them all, as what the others leave.
        self.eliminated = {row[-1]: remaining(map(symbol, row[:-1])) for row in shares if row and UNNAMED not in row}
        self.coordinates = tuple(x for x in self.state if x not in self.eliminated)
        self.continued: frozenset[str] = frozenset()  # the strategies whose `payoff` is taken to hold on the boundary too

    def with_payoffs(self, payoffs: Mapping[str, Term]) -> "Model":
        """With one formula for some payoffs, cases and all. It is the same model if these agree on the region."""
        other = copy(self)
        other.continued, other.rates = frozenset(payoffs), dict(self.rates)
        other.populations = [[replace(s, payoff=payoffs.get(s.name, s.payoff)) for s in p] for p in self.populations]
        for population in (p for p in other.populations if p not in self.populations):
            for s in (s for s in population if s.share != UNNAMED and s.share not in self.own_rates):
                other.rates[s.share] = replicator_rate(s.share, s.payoff, other.mean(population))
        return other

    @property
    def is_game(self) -> bool:
        """Whether it is nothing but the replicator equation of one population."""
        return len(self.populations) == 1 and not self.own_rates

    def population_of(self, strategy: Strategy) -> list[Strategy]:
        return next(population for population in self.populations if strategy in population)

    def weight(self, strategy: Strategy) -> Term:
        """A strategy's share as a quantity."""
        population = self.population_of(strategy)
        return weights([s.share for s in population])[population.index(strategy)]

    def mean(self, population: Sequence[Strategy]) -> Term:
        names = [name for name in self.scope.table if name.startswith("Pbar_")]
        return self.named(mean_payoff({s.share: s.payoff for s in population}), "Pbar_interior", "Pbar", *sorted(names))

    def replicates(self, strategy: Strategy) -> bool:
        """Whether its share follows the replicator equation. An unnamed one does if all the others do."""
        concerned = self.population_of(strategy) if strategy.share == UNNAMED else [strategy]
        return self.own_rates.isdisjoint(s.share for s in concerned)

    def symbols(self, t: Term) -> frozenset[str]:
        """Those on which a term depends, directly or through an implicit unknown."""
        core = self.scope.unfold(t)
        return core.symbols | self.scope.implicit.inputs(core)

    def is_constant(self, t: Term) -> bool:
        """Whether a term is the same at every state. It may depend on parameters."""
        return not self.varies(self.scope.unfold(t))

    def varies(self, core: Term) -> bool:
        """Whether an unfolded term depends on the state."""
        return not (core.symbols | self.scope.implicit.inputs(core)).isdisjoint(self.state)

    def is_zero(self, t: Term) -> bool:
        """Whether a term is evidently 0 wherever it is defined, for all parameters and all shares that add up."""
        with suppress(Rejected):  # a piecewise term is no polynomial
            return vanishes(expand(bare(self.scope.unfold(at(t, self.eliminated)))), lambda _: True)
        return False

    def operators(self, t: Term, parameters: Iterable[str] = ()) -> set[str]:
        """Those that act on the state, or on these parameters. An 'if' counts only if its test depends on them.

        An implicit unknown that depends on them brings the operators of its equations.
        """
        core, moving = self.scope.unfold(t), {*self.state, *parameters}
        solved = [s.unknowns for s in self.scope.implicit.among(core) if self.symbols(symbol(s.unknowns.names[0])) & moving]
        moving.update(name for unknowns in solved for name in unknowns.names)
        parts = subterms(core, *(gap for unknowns in solved for gap in unknowns.gaps))
        found = {part.op for part in parts if not (part.args[0] if part.op == "if" else part).symbols.isdisjoint(moving)}
        return found | {IMPLICIT} if solved else found

    def along(self, t: Term) -> Term:
        """The rate at which a quantity changes along orbits."""
        if t.name in self.rates or self.is_constant(t):
            return self.rates.get(t.name, ZERO)
        held = self.symbols(t)
        return total(node("*", node("diff", t, symbol(x)), rate) for x, rate in self.rates.items() if x in held)

    def named(self, t: Term, *names: str) -> Term:
        """A term by the file's name for it, if that name does stand for the very same."""
        known = (symbol(name) for name in names if name in self.scope.table and not self.scope.table[name][0])
        return next((name for name in known if self.scope.unfold(name) is self.scope.unfold(t)), t)

    def confirm(self) -> None:
        """Raise Rejected unless each share without a rate of its own follows the replicator equation of the file's payoffs."""
        strategies = [s for population in self.populations for s in population]
        for names in (self.state, [s.name for s in strategies], [s.share for s in strategies if s.share != UNNAMED]):
            if len(set(names)) != len(names):
                raise Rejected("its model names something twice")
        if any(self.scope.unfold(read(x)) is not symbol(x) for x in self.state):
            raise Rejected("a state variable of its model is not a plain symbol")
        for population in self.populations:
            self._confirm_population(population)
        if not self.own_rates >= set(self.state) - {s.share for s in strategies}:
            raise Rejected("in its model, a state variable is neither a share nor has a rate of its own")
        if not self.own_rates and self.region is not self.simplices:
            raise Rejected("the region of a game is the simplex")
        if joined("and", [self.simplices, self.region]) is not joined("and", [self.region]):
            raise Rejected("the region of its model does not begin with the simplex of each population")

    def _confirm_population(self, population: Sequence[Strategy]) -> None:
        shares = [s.share for s in population]
        if len(set(shares)) != len(shares) or not set(shares) <= {*self.state, UNNAMED}:
            raise Rejected("in its model, the shares of a population are not its state variables")
        mean = mean_payoff({s.share: s.payoff for s in population})
        for s in population:
            if f"P_{s.name}" not in self.scope.table or self._pieces(s)[1] is not self.scope.unfold(s.payoff):
                raise Rejected(f"in its model, the payoff of {s.name!r} is not the one that the file defines")
            if s.share == UNNAMED or s.share in self.own_rates:
                continue
            if self.scope.unfold(self.rates[s.share]) is not self.scope.unfold(replicator_rate(s.share, s.payoff, mean)):
                raise Rejected(f"in its model, {s.share!r} does not follow the replicator equation")
        may_drift = UNNAMED not in shares and not self.own_rates.isdisjoint(shares)
        if may_drift and not keeps_total({x: self.rates[x] for x in shares}, self.scope):
            raise Rejected("in its model, the rates of a population's shares do not add up to 0")

    def _pieces(self, s: Strategy) -> tuple[list[tuple[str, Term]], Term]:
        """P_name, unfolded, as its formula for each share that may be 0, and its formula elsewhere."""
        faces = {node("=", symbol(x), ZERO): x for x in self.state}
        cases, rest = [], self.scope.unfold(symbol(f"P_{s.name}"))
        while rest is not self.scope.unfold(s.payoff) and rest.op == "if" and rest.args[0] in faces:
            cases.append((faces[rest.args[0]], rest.args[1]))
            rest = rest.args[2]
        return cases, rest

    @property
    def jumps(self) -> list[str]:
        """The shares at whose zero some payoff is not evidently the value of its interior formula."""
        found = []
        for population in self.populations:
            shares = [s.share for s in population]
            for cases, interior in (self._pieces(s) for s in population if s.name not in self.continued):
                found += [x for x, payoff in cases if not _vanishes_on_face(minus(payoff, interior), x, shares)]
        return list(dict.fromkeys(found))


def _vanishes_on_face(core: Term, absent: str, shares: Sequence[str]) -> bool:
    first, *others = [share for share in shares if share != absent]
    tied = {} if UNNAMED in shares else {first: remaining(map(symbol, others))}
    on_face = substitute(core, {absent: ZERO} | tied)
    with suppress(Rejected):  # a piecewise term is no polynomial
        return not needs(on_face) and not expand(bare(on_face))
    return False
