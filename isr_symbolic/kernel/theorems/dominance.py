"""Where interior orbits end when one strategy is strictly dominated. STATEMENT gives the argument."""

from collections.abc import Sequence
from contextlib import suppress

from ..algebra import expand, vanishes
from ..building import at, joined, minus
from ..meaning import bare
from ..terms import ONE, ZERO, Rejected, Term, node, symbol
from .citation import Argument, Citation, Hypothesis, Theorem
from .hypotheses import at_rest, convergence, limits_exist, no_pole, saddle
from .model import Strategy
from .replicator import Point, vertex


def argue(c: Citation) -> Argument:
    loser, winner = c.strategy("dominated"), c.strategy("by")
    limits, saddles = c.limits("limits"), c.points("saddles")
    edge = _Edge(c, loser, limits + saddles)
    dominates = Hypothesis(f"{winner.name} strictly dominates {loser.name}", node(">", winner.payoff, loser.payoff), True)
    hypotheses = [*no_pole(c), dominates, edge.no_other_rest_point()]
    for resident, rare in ((edge.first, edge.second), (edge.second, edge.first)):
        if vertex(resident.share, c.game.shares) not in limits + saddles:
            hypotheses.append(edge.invasion(resident, rare))
    for point in saddles:
        hypotheses += at_rest(c, point) + saddle(c, point)
    exception = f" off the stable manifold of {' and of '.join(map(c.name, saddles))}" if saddles else ""
    return Argument(convergence(c, limits, exception), hypotheses + limits_exist(limits))


class _Edge:
    """The edge without one strategy. Along it, the share u of the second of the others runs from 0 to 1."""

    def __init__(self, c: Citation, absent: Strategy, stated: Sequence[Point]) -> None:
        self.c, self.name = c, f"`{absent.share} = 0`"
        self.first, self.second = (s for s in c.game.strategies if s is not absent)
        self.u = u = symbol(self.second.share)
        self.inside = node("&", node("<", ZERO, u), node("<", u, ONE))
        self.gradient = at(minus(self.second.payoff, self.first.payoff), {absent.share: ZERO, self.first.share: minus(ONE, u)})
        self.mixed = [p[u.name] for p in stated if p[absent.share] is ZERO and p[u.name] not in (ZERO, ONE)]

    def no_other_rest_point(self) -> Hypothesis:
        resting = node("and", self.inside, node("=", self.gradient, ZERO))
        if not self.mixed:
            return Hypothesis(f"The edge {self.name} has no mixed rest point", node("not", resting), True)
        claim = node("implies", resting, joined("or", [node("=", self.u, value) for value in self.mixed]))
        return Hypothesis(f"The edge {self.name} has no mixed rest point other than those stated", claim, True)

    def invasion(self, resident: Strategy, rare: Strategy) -> Hypothesis:
        advantage = at(minus(rare.payoff, resident.payoff), vertex(resident.share, self.c.game.shares))
        if not self._is_zero(advantage):
            return Hypothesis(f"{rare.name} invades {resident.name}", node(">", advantage, ZERO), True)
        # Should a stated point reach the vertex, this says nothing; but the vertex is then among the stated limits.
        nearer, better = ("<", ">") if resident is self.first else (">", "<")
        near = joined("and", [self.inside, *(node(nearer, self.u, value) for value in self.mixed)])
        where = f"everywhere between {resident.name} and the first mixed rest point" if self.mixed else "at every mixed state"
        text = f"On the edge {self.name}, {rare.name} earns more than {resident.name} {where}"
        return Hypothesis(text, node("implies", near, node(better, self.gradient, ZERO)), True)

    def _is_zero(self, t: Term) -> bool:
        """For all parameters. This only chooses between two hypotheses, either of which is enough."""
        with suppress(Rejected):  # a piecewise term is no polynomial
            return vanishes(expand(bare(self.c.model.scope.unfold(self.c.with_fixed_values(t)))), lambda _: True)
        return False


STATEMENT = """
Suppose that one of three strategies is strictly dominated, and that the formulas for the payoffs in the interior are smooth
on the closed simplex. (A jump on an edge does no harm, since interior orbits never get there.) The ratio of the dominated
share to the dominating one then falls exponentially, so every interior orbit approaches the edge without it. Its limit set
there is connected and chain recurrent, and if the edge has finitely many rest points, it is therefore a single one of them.
It is not a vertex at which the edge's other strategy does better, or does better along the edge close by: near there, the
logarithm of the ratio of that strategy's share to the resident's falls at most at a rate proportional to the dominated
share, which has a finite integral. So every interior orbit tends to one of the remaining rest points, and those that tend
to a saddle form its stable manifold."""
THEOREM = Theorem(
    "the elimination of dominated strategies, with the chain recurrence of limit sets",
    {"dominated": "strategy", "by": "strategy", "limits": "limits", "saddles": "points"},
    argue,
    STATEMENT,
)
