"""A quantity that is constant along orbits, and in the plane the closed orbits around its extremum."""

from collections.abc import Mapping

from ...building import at, minus
from ...terms import ZERO, Rejected, Term, literal, node
from ..citation import Argument, Citation, Hypothesis, Kind, Theorem
from ..eigenvalues import plane_determinant
from ..hypotheses import at_rest_within, inhabited, inner_part, throughout
from ..region import partial
from ..replicator import Point


def argue(c: Citation) -> Argument:
    quantity, (domain, place) = c.quantity("quantity"), inner_part(c)
    if c.model.is_constant(quantity):
        raise Rejected("the quantity does not depend on the state")
    name = f"`{c.texts[quantity]}`"
    still = Hypothesis(f"The rate of {name} is 0{place}", throughout(domain, node("=", c.model.along(quantity), ZERO)))
    # An orbit may leave the part and come back with another value.
    conclusion = f"The quantity {name} is constant along orbits{' for as long as they stay' * bool(c.part())}{place}"
    if "point" not in c.about:
        return Argument(conclusion, [still, *inhabited(c)])
    if len(c.model.coordinates) != 2:
        raise Rejected("closed orbits follow only in the plane, with two coordinates; leave out 'point'")
    point = c.point("point")
    hypotheses = [
        still,
        *at_rest_within(c, point, [*c.region.sides, *c.part()], place.strip()),
        Hypothesis("Its Jacobian has a positive determinant", node(">", plane_determinant(c, point), ZERO)),
        Hypothesis(f"So has the Hessian of {name}", node(">", _hessian_determinant(c, quantity, point), ZERO)),
    ]
    return Argument(
        f"{conclusion}, and the rest point {c.name(point)} is a centre: all orbits around it nearby are closed", hypotheses
    )


def _hessian_determinant(c: Citation, quantity: Term, point: Point) -> Term:
    (x, y), plane = c.model.coordinates, at(quantity, c.model.eliminated)
    mixed = ZERO if c.is_zero(partial(plane, x, y)) else node("^", partial(plane, x, y), literal(2))
    return at(minus(node("*", partial(plane, x, x), partial(plane, y, y)), mixed), {x: point[x], y: point[y]})


STATEMENT = """
A smooth quantity whose rate is 0 throughout an open set is constant along an orbit for as long as that stays in the set. At a
rest point there whose Jacobian is invertible, differentiating that identity shows that the quantity's gradient vanishes. If,
in the plane, its Hessian has a positive determinant, the point is a strict extremum, and by Morse's lemma the level curves
nearby are closed. They hold no rest point, since an invertible Jacobian makes this one isolated. So each is a closed orbit."""
KEYS: Mapping[str, Kind] = {"quantity": "quantity", "point": "point", "where": "statements"}
THEOREM = Theorem("the theorem on conserved quantities", KEYS, argue, STATEMENT, optional=("point", "where"))
