"""Some orbits end at a saddle, so no list of limits without it accounts for them all."""

from ..building import at, joined, minus
from ..terms import ONE, ZERO, Rejected, node
from .citation import Argument, Citation, Hypothesis, Theorem
from .hypotheses import at_rest, convergence, limits_exist, no_pole, saddle


def argue(c: Citation) -> Argument:
    point, limits = c.point("saddle"), c.limits("limits")
    absent = [s for s in c.game.strategies if point[s.share] is ZERO]
    if len(absent) != 1 or ONE in point.values():
        raise Rejected("the saddle must lie on an edge: give exactly one of its shares as 0")
    inward = node("<", at(minus(absent[0].payoff, c.game.mean), point), ZERO)
    apart = [joined("or", [node("!=", point[x], p[x]) for x in point if point[x] is not p[x]]) for p in limits]
    hypotheses = [
        *no_pole(c),
        *at_rest(c, point),
        *saddle(c, point),
        Hypothesis("Its stable direction leaves the edge for the interior", inward, True),
        Hypothesis("It is not among the stated limits", joined("and", apart)),
        *limits_exist(limits),
    ]
    return Argument(convergence(c, limits), hypotheses)


STATEMENT = """
The orbits that tend to a saddle of a smooth vector field form a curve, tangent to the direction of its negative eigenvalue.
At a rest point on an edge, one eigenvalue is the absent strategy's payoff less the mean payoff, and its direction leaves the
edge. If that is the negative one, half of the curve lies in the interior, and so some interior orbit ends at the saddle."""
THEOREM = Theorem("the stable manifold theorem", {"saddle": "point", "limits": "limits"}, argue, STATEMENT, "refuted")
