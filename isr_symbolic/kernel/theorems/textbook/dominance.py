"""Where interior orbits end when one strategy is strictly dominated. STATEMENT gives the argument."""

from collections.abc import Sequence

from ...building import at, joined, minus
from ...terms import ONE, ZERO, Rejected, Term, node, symbol
from ..citation import Argument, Citation, Hypothesis, Theorem
from ..eigenvalues import hyperbolic
from ..hypotheses import at_rest, convergence, limits_exist, no_exit, no_pole
from ..model import UNNAMED, Strategy
from ..replicator import Point


def argue(c: Citation) -> Argument:
    loser, winner = c.strategy("dominated"), c.strategy("by")
    if winner not in c.model.population_of(loser):
        raise Rejected("a strategy can be dominated only by one of its own population")
    if not (c.model.replicates(loser) and c.model.replicates(winner)):
        raise Rejected("dominance needs the replicator equation for both strategies, and a share has a rate of its own")
    if not c.region.is_bounded:
        raise Rejected("dominance needs a bounded region: give each variable a lower and an upper bound in its 'where'")
    dominates = Hypothesis(f"{winner.name} strictly dominates {loser.name}", node(">", winner.payoff, loser.payoff), True)
    hypotheses = [*no_pole(c), *no_exit(c, c.region.closed_sides), dominates]
    if "limits" not in c.about and not c.about["saddles"]:
        return Argument(f"The share of {loser.name} tends to 0 along every interior orbit", hypotheses)
    if c.model.own_rates or len(c.model.coordinates) != 2 or "limits" not in c.about:
        raise Rejected(
            "'saddles' needs 'limits', and both need the replicator equation of three strategies, or of two populations of two;"
            " without them, the conclusion is that the dominated strategy dies out"
        )
    limits, saddles = c.limits("limits"), c.points("saddles")
    edge = _Edge(c, loser, limits + saddles)
    hypotheses.append(edge.no_other_rest_point())
    for resident, rare in ((edge.first, edge.second), (edge.second, edge.first)):
        if edge.end(resident) not in limits + saddles:
            hypotheses.append(edge.invasion(resident, rare))
    for point in saddles:
        hypotheses += at_rest(c, point) + hyperbolic(c, point, "saddle")
    exception = f" off the stable manifold of {' and of '.join(map(c.name, saddles))}" if saddles else ""
    return Argument(convergence(c, limits, exception), hypotheses + limits_exist(c, limits))


class _Edge:
    """The edge without one strategy. Two others compete along it, and the share u of the second runs from 0 to 1."""

    def __init__(self, c: Citation, absent: Strategy, stated: Sequence[Point]) -> None:
        self.c, self.name = c, f"`{c.texts[c.share(absent)]} = 0`"
        left = [[s for s in population if s is not absent] for population in c.model.populations]
        self.alone = [population[0].share for population in left if len(population) == 1]
        [pair] = (population for population in left if len(population) == 2)
        self.first, self.second = sorted(pair, key=lambda s: s.share != UNNAMED)
        self.u = u = symbol(self.second.share)
        self.inside = node("&", node("<", ZERO, u), node("<", u, ONE))
        along: dict[str, Term] = {absent.share: ZERO, **dict.fromkeys(self.alone, ONE), self.first.share: minus(ONE, u)}
        self.gradient = at(minus(self.second.payoff, self.first.payoff), {x: v for x, v in along.items() if x != UNNAMED})
        self.mixed = [p[u.name] for p in stated if c.region.share(absent, p) is ZERO and p[u.name] not in (ZERO, ONE)]

    def end(self, resident: Strategy) -> Point:
        return {x: ONE if x in (resident.share, *self.alone) else ZERO for x in self.c.model.state}

    def no_other_rest_point(self) -> Hypothesis:
        resting = node("and", self.inside, node("=", self.gradient, ZERO))
        if not self.mixed:
            return Hypothesis(f"The edge {self.name} has no mixed rest point", node("not", resting), True)
        claim = node("implies", resting, joined("or", [node("=", self.u, value) for value in self.mixed]))
        return Hypothesis(f"The edge {self.name} has no mixed rest point other than those stated", claim, True)

    def invasion(self, resident: Strategy, rare: Strategy) -> Hypothesis:
        advantage = at(minus(rare.payoff, resident.payoff), self.end(resident))
        if not self.c.is_zero(advantage):  # this only chooses between two hypotheses, either of which is enough
            return Hypothesis(f"{rare.name} invades {resident.name}", node(">", advantage, ZERO), True)
        # Should a stated point reach the vertex, this says nothing; but the vertex is then among the stated limits.
        nearer, better = ("<", ">") if resident is self.first else (">", "<")
        near = joined("and", [self.inside, *(node(nearer, self.u, value) for value in self.mixed)])
        where = f"everywhere between {resident.name} and the first mixed rest point" if self.mixed else "at every mixed state"
        text = f"On the edge {self.name}, {rare.name} earns more than {resident.name} {where}"
        return Hypothesis(text, node("implies", near, node(better, self.gradient, ZERO)), True)


STATEMENT = """
Suppose that a strategy is strictly dominated, that no orbit leaves the bounded region, and that the formulas for the payoffs in
the interior are smooth up to the boundary. (A jump there does no harm, since interior orbits never get there.) The ratio of the
dominated share to the dominating one then falls exponentially. In the plane, every interior orbit thus approaches an edge. Its
limit set there is connected and chain recurrent, and if the edge has finitely many rest points, it is a single one of them.
It is not a vertex at which the edge's other strategy does better, or does better along the edge close by: near there, the
logarithm of the ratio of that strategy's share to the resident's falls at most at a rate proportional to the dominated
share, which has a finite integral. So every interior orbit tends to one of the remaining rest points, and those that tend
to a saddle form its stable manifold."""
THEOREM = Theorem(
    "the elimination of dominated strategies, with the chain recurrence of limit sets",
    {"dominated": "strategy", "by": "strategy", "limits": "limits", "saddles": "points"},
    argue,
    STATEMENT,
    optional=("limits",),
)
