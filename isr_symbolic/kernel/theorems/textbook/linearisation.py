"""Near a rest point whose eigenvalues have nonzero real parts, a smooth flow is like that of its Jacobian."""

from collections.abc import Mapping

from ..citation import Argument, Citation, Kind, Theorem
from ..eigenvalues import KINDS, hyperbolic
from ..hypotheses import at_rest, no_pole_in_a_game, off_jumps


def argue(c: Citation) -> Argument:
    point, kind = c.point("point"), c.choice("is", list(KINDS))
    hypotheses = [*no_pole_in_a_game(c), *at_rest(c, point), *off_jumps(c, point), *hyperbolic(c, point, kind)]
    return Argument(f"The rest point {c.name(point)} is {KINDS[kind]}", hypotheses)


STATEMENT = """
Near a rest point of a smooth vector field whose Jacobian has no eigenvalue with zero real part, the flow is like that of the
Jacobian. The point is asymptotically stable if all real parts are negative, a source if all are positive, and otherwise a
saddle. In the plane the trace and the determinant tell which, and beyond it the Routh–Hurwitz criterion does."""
KEYS: Mapping[str, Kind] = {"point": "point", "is": tuple(KINDS)}
THEOREM = Theorem("the Hartman–Grobman theorem", KEYS, argue, STATEMENT, is_local=True, takes_implicit=True)
