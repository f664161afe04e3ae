"""Hypotheses, as lists that may be empty, and a conclusion, that several theorems on games share."""

from collections.abc import Sequence

from ..building import at, joined
from ..meaning import needs
from ..terms import ONE, TRUE, ZERO, node
from .citation import Citation, Hypothesis
from .replicator import Point, in_simplex


def no_pole(c: Citation) -> list[Hypothesis]:
    """The vector field is then smooth on the closed simplex."""
    mean = c.game.mean
    return [Hypothesis("The payoffs have no pole", node("=", mean, mean), True)] if needs(c.model.scope.unfold(mean)) else []


def at_rest(c: Citation, point: Point) -> list[Hypothesis]:
    """Each share that is not written 0 must be positive, so the point's text tells on which edges it lies."""
    inside = [node(">", value, ZERO) for value in point.values() if value not in (ZERO, ONE)]
    still = [node("=", at(c.model.rates[x], point), ZERO) for x in c.game.shares[:-1]]
    return [Hypothesis(f"{c.name(point)} is a rest point", joined("and", [*inside, *still]), True)]


def saddle(c: Citation, point: Point) -> list[Hypothesis]:
    _, determinant = c.game.trace_and_determinant(point)
    return [Hypothesis("Its eigenvalues have opposite signs", node("<", determinant, ZERO), True)]


def limits_exist(limits: Sequence[Point]) -> list[Hypothesis]:
    claim = in_simplex(limits)
    return [Hypothesis("Each stated limit is a point of the simplex", claim)] if claim is not TRUE else []


def convergence(c: Citation, limits: Sequence[Point], exception: str = "") -> str:
    return f"Every interior orbit{exception} converges to {' or to '.join(map(c.name, limits))}"
