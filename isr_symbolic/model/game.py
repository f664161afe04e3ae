"""Populations: their payoffs and replicator equations, as named quantities."""

from collections.abc import Container
from dataclasses import dataclass

from isr_symbolic.kernel.terms import ZERO, Term, node, symbol
from isr_symbolic.kernel.theorems.model import UNNAMED, mean_payoff, remaining, replicator_rate
from isr_symbolic.kernel.theorems.replicator import Point, simplex, vertex

__all__ = ["UNNAMED", "Game", "Point", "Population", "Strategy", "dotted", "remaining"]


@dataclass(frozen=True)
class Strategy:
    """`payoff` holds in the interior; each case replaces it where one share is 0."""

    name: str
    share: str
    payoff: Term
    cases: tuple[tuple[str, Term], ...] = ()

    @property
    def actual(self) -> Term:
        return symbol(f"P_{self.name}")

    @property
    def interior(self) -> Term:
        return symbol(f"P_{self.name}_interior") if self.cases else self.actual


@dataclass(frozen=True)
class Population:
    """The one population of [strategies] has no name."""

    strategies: tuple[Strategy, ...]
    name: str = ""

    @property
    def shares(self) -> tuple[str, ...]:
        """Those that have a name."""
        return tuple(s.share for s in self.strategies if s.share != UNNAMED)

    @property
    def is_fully_named(self) -> bool:
        return len(self.shares) == len(self.strategies)

    @property
    def simplex(self) -> Term:
        return simplex([s.share for s in self.strategies])

    @property
    def mean_name(self) -> str:
        return f"Pbar_{self.name}" if self.name else "Pbar"

    @property
    def _suffix(self) -> str:
        return "_interior" if any(s.cases for s in self.strategies) else ""

    @property
    def mean(self) -> Term:
        """The mean payoff by the interior formulas."""
        return symbol(self.mean_name + self._suffix)

    def velocity(self, share: str) -> Term:
        """The replicator equation of one share, by the interior formulas."""
        return symbol(dotted(share) + self._suffix)

    def quantities(self, without: Container[str] = ()) -> dict[str, Term]:
        """The payoffs, their mean, and the replicator equation of each named share but those `without` one."""
        found: dict[str, Term] = {}
        for s in self.strategies:
            found[s.interior.name], value = s.payoff, s.interior
            for share, payoff in reversed(s.cases):
                found[s.actual.name] = value = node("if", node("=", symbol(share), ZERO), payoff, value)
        for suffix in dict.fromkeys(["", self._suffix]):
            payoffs = {s.share: s.interior if suffix else s.actual for s in self.strategies}
            found[self.mean_name + suffix] = mean_payoff(payoffs)
            for share in (share for share in self.shares if share not in without):
                found[dotted(share) + suffix] = replicator_rate(share, payoffs[share], symbol(self.mean_name + suffix))
        return found


class Game(Population):
    """One population that is a whole system: every share is named, and follows the replicator equation."""

    def vertex(self, share: str) -> Point:
        return vertex(share, self.shares)


def dotted(share: str) -> str:
    """The name of a share's rate of change: xdot, or xdot_1 for x1."""
    head, _, tail = share.partition("_")
    stem = head.rstrip("0123456789")
    return "_".join(filter(None, [stem + "dot", head[len(stem) :], tail]))
