"""No closed orbit lies in a convex part of the plane on which some multiple of the field has a divergence of one sign."""

from collections.abc import Mapping

from ...building import at, joined, minus, total
from ...terms import ONE, TRUE, ZERO, Rejected, Term, literal, node
from ..citation import Argument, Citation, Hypothesis, Kind, Theorem
from ..hypotheses import defined, ingredients, inhabited, inner_part, rough_slopes, some_state, stated, throughout
from ..region import Side, partial

SIGNS = {"nonzero": "!=", "nonpositive": "<=", "nonnegative": ">="}
WORDS = {"!=": "is not 0", "<=": "is not positive", ">=": "is not negative"}


def argue(c: Citation) -> Argument:
    model = c.model
    if len(model.coordinates) != 2:
        raise Rejected(
            f"this criterion holds only in the plane, with two coordinates, and here there are {len(model.coordinates)}"
        )
    multiplier = c.quantity("multiplier") if "multiplier" in c.about else ONE
    relation = SIGNS[c.choice("divergence", list(SIGNS))] if "divergence" in c.about else "!="
    domain, place = inner_part(c)
    scaled = {x: model.rates[x] if multiplier is ONE else node("*", multiplier, model.rates[x]) for x in model.coordinates}
    divergence = total(partial(at(rate, model.eliminated), x) for x, rate in scaled.items())
    field = "the vector field" + ("" if multiplier is ONE else f" times `{c.texts[multiplier]}`")
    convex = joined("and", [_convex(c, side) for side in c.part() if not c.region.is_linear(side.gap)])
    factors = [*ingredients(c), multiplier]
    slopes = rough_slopes(c, factors)  # without any, they are smooth wherever the divergence is defined
    smooth = defined([*filter(c.region.has_pole, factors), *slopes]) if slopes else TRUE
    hypotheses = [
        *stated("The stated part is convex", throughout(c.region.interior, convex)),
        *stated(f"The rates and the multiplier are smooth{place}", throughout(domain, smooth)),
        Hypothesis(f"The divergence of {field} {WORDS[relation]}{place}", throughout(domain, node(relation, divergence, ZERO))),
    ]
    if relation == "!=":
        hypotheses += inhabited(c)
    else:
        hypotheses.append(
            Hypothesis("It is not 0 throughout", some_state(c, joined("and", [domain, node("!=", divergence, ZERO)])))
        )
    return Argument(f"No closed orbit lies{' wholly' * bool(place)}{place or ' in the plane'}", hypotheses)


def _convex(c: Citation, side: Side) -> Term:
    """That the Hessian of low − high is positive semidefinite."""
    (x, y), f = c.model.coordinates, at(minus(side.low, side.high), c.model.eliminated)
    xx, yy, xy = partial(f, x, x), partial(f, y, y), partial(f, x, y)
    return node("and", node(">=", xx, ZERO), node(">=", yy, ZERO), node(">=", node("*", xx, yy), node("^", xy, literal(2))))


STATEMENT = """
Take a convex part of the plane, on which a vector field and a multiplier are analytic. A closed orbit in that part encloses a
piece of it, over which the divergence of their product has the integral 0, by Green's theorem. That cannot be if the divergence
is nowhere 0. Nor can it if the divergence takes only one sign and is not 0 throughout, since its zeros then fill no area."""
KEYS: Mapping[str, Kind] = {"multiplier": "quantity", "where": "statements", "divergence": tuple(SIGNS)}
THEOREM = Theorem("the Bendixson–Dulac criterion", KEYS, argue, STATEMENT, optional=tuple(KEYS))
