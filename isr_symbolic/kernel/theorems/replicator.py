"""The replicator equation of one population: its simplex, its points and its Jacobian."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from ..algebra import constant, expand
from ..building import at, joined, minus, total
from ..meaning import Scope, bare
from ..terms import ONE, ZERO, Rejected, Term, node, symbol
from .model import Model, mean_payoff, remaining

Point = Mapping[str, Term]


def simplex(shares: Sequence[str]) -> Term:
    return node("and", *(node(">=", symbol(x), ZERO) for x in shares), node("=", total(map(symbol, shares)), ONE))


def vertex(present: str, shares: Sequence[str]) -> Point:
    return {x: ONE if x == present else ZERO for x in shares}


def jacobian(rates: Mapping[str, Term]) -> list[list[Term]]:
    """On the simplex, where the last share is what the others leave."""
    *free, last = rates
    rest = {last: remaining(map(symbol, free))}
    return [[node("diff", at(rates[row], rest), symbol(column)) for column in free] for row in free]


def trace_and_determinant(matrix: Sequence[Sequence[Term]]) -> tuple[Term, Term]:
    (a, b), (c, d) = matrix
    return node("+", a, d), minus(node("*", a, d), node("*", b, c))


def last_share(others: Iterable[Term], scope: Scope) -> Term:
    """What some coordinates leave for the last one. 1 − 1/2 − 1/2 is written 0, so that the point is seen to be on an edge."""
    rest = remaining(others)
    with suppress(Rejected):  # a piecewise term is no polynomial
        value = constant(expand(bare(scope.unfold(rest))))
        return ZERO if value == 0 else ONE if value == 1 else rest
    return rest


def adds_up(point: Point, scope: Scope) -> bool:
    """Whether one share is what the others leave, with its terms in any order."""

    def summands(t: Term) -> Counter[Term]:
        return Counter(t.args if t.op == "+" else [t])

    return any(summands(point[x]) == summands(last_share((point[y] for y in point if y != x), scope)) for x in point)


def in_simplex(points: Iterable[Point]) -> Term:
    """For points whose shares add up. The statement is defined only where each share is."""
    return joined("and", [node(">=", value, ZERO) for p in points for value in p.values() if value not in (ZERO, ONE)])


class Game:
    """A model that is one population of three strategies, with smooth payoffs."""

    def __init__(self, model: Model) -> None:
        self.shares = model.state
        if len(self.shares) != 3 or [tuple(s.share for s in p) for p in model.populations] != [self.shares]:
            raise Rejected("a theorem needs a game with three strategies")
        if model.region is not simplex(self.shares):
            raise Rejected("the region of a game is the simplex")
        self.model, [self.strategies] = model, model.populations
        self.mean = model.named(mean_payoff({s.share: s.payoff for s in self.strategies}), "Pbar_interior", "Pbar")
        if not model.is_smooth(self.mean):
            raise Rejected("a theorem needs payoffs that are polynomial or rational in the shares")

    def trace_and_determinant(self, point: Point) -> tuple[Term, Term]:
        trace, determinant = trace_and_determinant(jacobian(self.model.rates))
        free = {x: point[x] for x in self.shares[:-1]}
        return at(self.model.named(trace, "trJ"), free), at(self.model.named(determinant, "detJ"), free)
