"""An orbit along which one share rises from above some level never nears a point at or below that level."""

from collections.abc import Mapping

from ..building import joined
from ..terms import ONE, ZERO, node, symbol
from .citation import Argument, Citation, Hypothesis, Kind, Theorem
from .hypotheses import convergence, limits_exist, no_pole


def argue(c: Citation) -> Argument:
    share, level, limits = c.strategy("rises").share, c.constant("above"), c.limits("limits")
    region = joined("and", [*(node(">", symbol(x), ZERO) for x in c.game.shares), node(">", symbol(share), level)])
    bounds = joined("and", [node("<", level, ONE), *(node("<=", p[share], level) for p in limits)])
    rises = node("implies", region, node(">", c.model.rates[share], ZERO))
    hypotheses = [
        *no_pole(c),
        Hypothesis(f"The region `{share} > {c.texts[level]}` meets the interior, and holds none of the stated limits", bounds),
        Hypothesis(f"Where it meets the interior, `{share}` rises", rises),
        *limits_exist(limits),
    ]
    return Argument(convergence(c, limits), hypotheses)


STATEMENT = """
Suppose that one share rises at every interior point at which it exceeds some level. Then an interior orbit that starts above
that level stays at or above its starting value, and so tends to no point at which the share is at most that level."""
KEYS: Mapping[str, Kind] = {"rises": "strategy", "above": "constant", "limits": "limits"}
THEOREM = Theorem("Lyapunov's monotonicity principle", KEYS, argue, STATEMENT, "refuted")
