"""A game's replicator equations and Jacobian, as named quantities."""

from dataclasses import dataclass

from isr_symbolic.kernel.terms import ZERO, Term, node, symbol
from isr_symbolic.kernel.theorems.model import mean_payoff, remaining, replicator_rate
from isr_symbolic.kernel.theorems.replicator import Point, jacobian, simplex, trace_and_determinant, vertex

__all__ = ["Game", "Point", "Strategy", "dotted", "remaining"]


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
class Game:
    strategies: tuple[Strategy, ...]

    @property
    def shares(self) -> tuple[str, ...]:
        return tuple(s.share for s in self.strategies)

    @property
    def simplex(self) -> Term:
        return simplex(self.shares)

    @property
    def _suffix(self) -> str:
        return "_interior" if any(s.cases for s in self.strategies) else ""

    @property
    def mean(self) -> Term:
        """The mean payoff by the interior formulas."""
        return symbol("Pbar" + self._suffix)

    def velocity(self, share: str) -> Term:
        """The replicator equation of one share, by the interior formulas."""
        return symbol(dotted(share) + self._suffix)

    def vertex(self, share: str) -> Point:
        return vertex(share, self.shares)

    def definitions(self) -> dict[str, Term]:
        found: dict[str, Term] = {}
        for s in self.strategies:
            found[s.interior.name], value = s.payoff, s.interior
            for share, payoff in reversed(s.cases):
                found[s.actual.name] = value = node("if", node("=", symbol(share), ZERO), payoff, value)
        for suffix in dict.fromkeys(["", self._suffix]):
            payoffs = {s.share: s.interior if suffix else s.actual for s in self.strategies}
            found["Pbar" + suffix] = mean_payoff(payoffs)
            for share, payoff in payoffs.items():
                found[dotted(share) + suffix] = replicator_rate(share, payoff, symbol("Pbar" + suffix))
        return found | (self._jacobian() if len(self.shares) <= 3 else {})

    def _jacobian(self) -> dict[str, Term]:
        rows = jacobian({share: self.velocity(share) for share in self.shares})
        found = {f"J_{i}{j}": entry for i, row in enumerate(rows, 1) for j, entry in enumerate(row, 1)}
        if len(rows) == 2:
            found["trJ"], found["detJ"] = trace_and_determinant([[symbol(f"J_{i}{j}") for j in (1, 2)] for i in (1, 2)])
        return found


def dotted(share: str) -> str:
    """The name of a share's rate of change: xdot, or xdot_1 for x1."""
    head, _, tail = share.partition("_")
    stem = head.rstrip("0123456789")
    return "_".join(filter(None, [stem + "dot", head[len(stem) :], tail]))
