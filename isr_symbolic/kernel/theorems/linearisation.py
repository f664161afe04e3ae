"""Near a rest point whose eigenvalues have nonzero real parts, a smooth flow is like that of its Jacobian."""

from ..terms import ZERO, node
from .citation import Argument, Citation, Hypothesis, Theorem
from .hypotheses import at_rest, no_pole, saddle

KINDS = {"sink": "asymptotically stable", "saddle": "a saddle", "source": "a source"}


def argue(c: Citation) -> Argument:
    point, kind = c.point("point"), c.choice("is", list(KINDS))
    hypotheses = [*no_pole(c), *at_rest(c, point)]
    for x in c.model.jumps:  # so the interior formulas are the true ones all around the point
        hypotheses.append(Hypothesis(f"It is off the edge `{x} = 0`, where a payoff may jump", node(">", point[x], ZERO)))
    if kind == "saddle":
        hypotheses += saddle(c, point)
    else:
        trace, determinant = c.game.trace_and_determinant(point)
        sign, relation = ("negative", "<") if kind == "sink" else ("positive", ">")
        claim = node("and", node(">", determinant, ZERO), node(relation, trace, ZERO))
        hypotheses.append(Hypothesis(f"Both eigenvalues have {sign} real part", claim, True))
    return Argument(f"The rest point {c.name(point)} is {KINDS[kind]}", hypotheses)


STATEMENT = """
Near a rest point of a smooth vector field whose Jacobian has no eigenvalue with zero real part, the flow is like that of the
Jacobian. In the plane, the point is a saddle if the determinant is negative. If the determinant is positive, the point is
asymptotically stable if the trace is negative, and a source if the trace is positive."""
THEOREM = Theorem("the Hartman–Grobman theorem", {"point": "point", "is": tuple(KINDS)}, argue, STATEMENT)
