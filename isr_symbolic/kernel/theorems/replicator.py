"""Points whose shares add up, and the Jacobian."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from ..algebra import constant, expand, vanishes
from ..building import at, negative, total
from ..meaning import Scope, bare
from ..terms import ONE, ZERO, Rejected, Term, node, symbol
from .model import remaining, simplex

__all__ = ["Point", "adds_up", "determinant", "jacobian", "last_share", "simplex", "vertex"]

Point = Mapping[str, Term]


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
    """Whether one share is what the others leave, with its terms in any order; or their sum is evidently 1."""

    def summands(t: Term) -> Counter[Term]:
        return Counter(t.args if t.op == "+" else [t])

    with suppress(Rejected):  # a piecewise term is no polynomial
        if vanishes(expand(bare(scope.unfold(remaining(point.values())))), lambda _: True):
            return True
    return any(summands(point[x]) == summands(last_share((point[y] for y in point if y != x), scope)) for x in point)
