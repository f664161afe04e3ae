"""The replicator equation of one population: its simplex, its points and its Jacobian."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from ..algebra import constant, expand
from ..building import at, joined, negative, total
from ..meaning import Scope, bare
from ..terms import ONE, ZERO, Rejected, Term, node, symbol
from .model import UNNAMED, Model, mean_payoff, remaining

Point = Mapping[str, Term]


def simplex(shares: Sequence[str]) -> Term:
    """Where one share is unnamed, the others add up to at most 1."""
    named = [symbol(x) for x in shares if x != UNNAMED]
    return node("and", *(node(">=", x, ZERO) for x in named), node("<=" if UNNAMED in shares else "=", total(named), ONE))


def vertex(present: str, shares: Sequence[str]) -> Point:
    return {x: ONE if x == present else ZERO for x in shares}


def jacobian(rates: Mapping[str, Term], eliminated: Point) -> list[list[Term]]:
    """In the variables that remain once some shares are written as what the others leave."""
    free = [x for x in rates if x not in eliminated]
    return [[node("diff", at(rates[row], eliminated), symbol(column)) for column in free] for row in free]


def determinant(matrix: Sequence[Sequence[Term]]) -> Term:
    """Expanded along the first row."""
    first, *rows = matrix
    if not rows:
        return first[0]
    terms = [node("*", entry, determinant([[*row[:j], *row[j + 1 :]] for row in rows])) for j, entry in enumerate(first)]
    return total(negative(t) if j % 2 else t for j, t in enumerate(terms))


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
        if model.own_rates:
            raise Rejected("this theorem needs the replicator equation, and a share has a rate of its own")
        if model.region is not simplex(self.shares):
            raise Rejected("the region of a game is the simplex")
        self.model, [self.strategies] = model, model.populations
        self.mean = model.named(mean_payoff({s.share: s.payoff for s in self.strategies}), "Pbar_interior", "Pbar")
        if not model.is_smooth(self.mean):
            raise Rejected("a theorem needs payoffs that are polynomial or rational in the shares")

    def trace_and_determinant(self, point: Point) -> tuple[Term, Term]:
        *others, last = self.shares
        matrix = jacobian(self.model.rates, {last: remaining(map(symbol, others))})
        trace, free = node("+", matrix[0][0], matrix[1][1]), {x: point[x] for x in others}
        return at(self.model.named(trace, "trJ"), free), at(self.model.named(determinant(matrix), "detJ"), free)
