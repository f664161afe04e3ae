"""The vector field that a theorem is about."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from .. import records
from ..algebra import expand, vanishes
from ..building import minus, negative, total
from ..meaning import Scope, bare, needs
from ..terms import ONE, ZERO, Rejected, Term, node, read, substitute, subterms, symbol

# What may be done to a state variable, if the result is to be smooth wherever it is defined.
SMOOTH = ("$", "+", "-", "*", "/", "^", "exp", "@")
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

    def is_constant(self, t: Term) -> bool:
        """Whether a term is the same at every state. It may depend on parameters."""
        return self.scope.unfold(t).symbols.isdisjoint(self.state)

    def is_smooth(self, t: Term) -> bool:
        return all(part.op in SMOOTH or part.symbols.isdisjoint(self.state) for part in subterms(self.scope.unfold(t)))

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

    @cached_property
    def jumps(self) -> list[str]:
        """The shares at whose zero some payoff is not evidently the value of its interior formula."""
        found = []
        for population in self.populations:
            shares = [s.share for s in population]
            for cases, interior in map(self._pieces, population):
                found += [x for x, payoff in cases if not _vanishes_on_face(minus(payoff, interior), x, shares)]
        return list(dict.fromkeys(found))


def _vanishes_on_face(core: Term, absent: str, shares: Sequence[str]) -> bool:
    first, *others = [share for share in shares if share != absent]
    tied = {} if UNNAMED in shares else {first: remaining(map(symbol, others))}
    on_face = substitute(core, {absent: ZERO} | tied)
    with suppress(Rejected):  # a piecewise term is no polynomial
        return not needs(on_face) and not expand(bare(on_face))
    return False
