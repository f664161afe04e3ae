"""Some orbits end at a saddle, so no list of limits without it accounts for them all."""

from ...building import at, joined
from ...terms import ZERO, Rejected, node
from ..citation import Argument, Citation, Hypothesis, Theorem
from ..eigenvalues import hyperbolic
from ..hypotheses import at_rest, clear_of, convergence, limits_exist, no_pole_in_a_game, sides_at, stated


def argue(c: Citation) -> Argument:
    point, limits = c.point("saddle"), c.limits("limits")
    through, others = sides_at(c, point)
    if len(through) >= len(c.model.coordinates):
        raise Rejected("the saddle must lie on an edge or in the interior, and not at a corner")
    if not all(map(c.region.is_invariant, through)):
        raise Rejected("the saddle lies on a side of the region along which the flow does not evidently run")
    inward = joined("and", [node("<", at(c.region.transversal(side), point), ZERO) for side in through])
    apart = [joined("or", [node("!=", point[x], p[x]) for x in point if point[x] is not p[x]]) for p in limits]
    hypotheses = [*no_pole_in_a_game(c), *at_rest(c, point), *hyperbolic(c, point, "saddle")]
    clear = clear_of(c, point, (side for side in others if not side.strategy))  # `at_rest` has seen to the shares
    hypotheses += stated(f"It lies on no {'further ' * bool(through)}side of the region", clear)
    place = "edge" if len(c.model.coordinates) == 2 else "boundary"
    hypotheses += stated(f"Its stable direction leaves the {place} for the interior", inward, True)
    hypotheses.append(Hypothesis("It is not among the stated limits", joined("and", apart)))
    return Argument(convergence(c, limits), hypotheses + limits_exist(c, limits))


STATEMENT = """
The orbits that tend to a saddle of a smooth vector field form a manifold, tangent to the directions of the eigenvalues with
negative real part. Across each invariant side on which the saddle lies there is one eigenvalue; where a strategy is absent, it
is its payoff less the mean payoff. If these are negative, the manifold enters the interior, and some interior orbit ends at the
saddle."""
THEOREM = Theorem("the stable manifold theorem", {"saddle": "point", "limits": "limits"}, argue, STATEMENT, "refuted")
