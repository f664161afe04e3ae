"""An orbit along which one variable rises from above some level never nears a point at or below that level."""

from collections.abc import Mapping

from ...building import at, joined
from ...terms import ONE, ZERO, Term, node
from ..citation import Argument, Citation, Hypothesis, Kind, Theorem
from ..hypotheses import convergence, limits_exist, no_exit, no_pole, some_state
from ..region import Side


def argue(c: Citation) -> Argument:
    x, level, limits = c.variable("rises"), c.constant("above"), c.limits("limits")
    above = joined("and", [c.region.interior, node(">", x, level)])
    meets = _room(c, x, level) or some_state(c, above)
    bounds = joined("and", [meets, *(node("<=", p.get(x.name) or at(x, p), level) for p in limits)])
    rises = node("implies", above, node(">", c.region.widening(Side(ZERO, x)), ZERO))
    hypotheses = [
        *no_pole(c),
        *no_exit(c, c.region.closed_sides),
        Hypothesis(
            f"The region `{c.texts[x]} > {c.texts[level]}` meets the interior, and holds none of the stated limits", bounds
        ),
        Hypothesis(f"Where it meets the interior, `{c.texts[x]}` rises", rises),
        *limits_exist(c, limits),
    ]
    return Argument(convergence(c, limits), hypotheses)


def _room(c: Citation, x: Term, level: Term) -> Term | None:
    """That some interior state has x above the level, without 'exists', if each bound is one on a variable that is no share."""
    if (room := c.region.room) is None:
        return None
    tops = [*(side.high for side in c.region.walls if side.low is x), *(ONE for side in c.region.edges if side.high is x)]
    return joined("and", [room, *(node("<", level, top) for top in tops)])


STATEMENT = """
Suppose that interior orbits stay in the interior, and that one variable rises at every interior point at which it exceeds some
level. Then an interior orbit that starts above that level stays at or above its starting value, and so tends to no point at
which the variable is at most that level."""
KEYS: Mapping[str, Kind] = {"rises": "variable", "above": "constant", "limits": "limits"}
THEOREM = Theorem("Lyapunov's monotonicity principle", KEYS, argue, STATEMENT, "refuted")
