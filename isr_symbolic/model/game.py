"""A game's replicator equations and Jacobian, as named quantities."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from isr_symbolic.kernel.terms import ONE, ZERO, Term, node, symbol
from isr_symbolic.language.build import at, minus, negative, total

Point = Mapping[str, Term]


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
        shares = [symbol(share) for share in self.shares]
        return node("and", *(node(">=", share, ZERO) for share in shares), node("=", total(shares), ONE))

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
        return {other: ONE if other == share else ZERO for other in self.shares}

    def definitions(self) -> dict[str, Term]:
        found: dict[str, Term] = {}
        for s in self.strategies:
            found[s.interior.name], value = s.payoff, s.interior
            for share, payoff in reversed(s.cases):
                found[s.actual.name] = value = node("if", node("=", symbol(share), ZERO), payoff, value)
        for suffix in dict.fromkeys(["", self._suffix]):
            payoffs = {s.share: s.interior if suffix else s.actual for s in self.strategies}
            found["Pbar" + suffix] = total(node("*", symbol(share), payoff) for share, payoff in payoffs.items())
            for share, payoff in payoffs.items():
                found[dotted(share) + suffix] = node("*", symbol(share), minus(payoff, symbol("Pbar" + suffix)))
        *free, last = self.shares
        if len(free) <= 2:
            rest = {last: remaining(map(symbol, free))}
            for i, row in enumerate(free, 1):
                for j, column in enumerate(free, 1):
                    found[f"J_{i}{j}"] = node("diff", at(self.velocity(row), rest), symbol(column))
        if len(free) == 2:
            a, b, c, d = map(symbol, ("J_11", "J_12", "J_21", "J_22"))
            found["trJ"], found["detJ"] = node("+", a, d), minus(node("*", a, d), node("*", b, c))
        return found

    def jacobian_at(self, name: str, point: Point) -> Term:
        return at(symbol(name), {share: point[share] for share in self.shares[:-1]})


def remaining(shares: Iterable[Term]) -> Term:
    """The share that the others leave over."""
    return total([ONE, *map(negative, shares)])


def dotted(share: str) -> str:
    """The name of a share's rate of change: xdot, or xdot_1 for x1."""
    head, _, tail = share.partition("_")
    stem = head.rstrip("0123456789")
    return "_".join(filter(None, [stem + "dot", head[len(stem) :], tail]))
