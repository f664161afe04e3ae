"""The rule that the logarithm is strictly increasing, and so are the exponential and the powers."""

from ..building import minus
from ..operators.exponentials import Laws
from ..records import Monotone
from ..signs import Knowledge, gap
from ..terms import RELATIONS, Rejected, node
from .goal import Goal, Remaining, must_fit


def by_logarithms(proof: Monotone, goal: Goal) -> Remaining:
    """For positive a and b, a − b and log a − log b have the same sign. The goal is about one, and `given` about the other.

    So exp(u) > exp(v) follows from u > v, x**a < 1 from a·log x < 0, and log x < 0 from x < 1.
    """
    given, (a, b) = goal.statement(proof["given"]), map(goal.quantity, proof["sides"])
    must_fit(goal.claim.op in RELATIONS and given.op in RELATIONS)
    known = Knowledge(goal.facts)
    if not known.signs(a) | known.signs(b) <= {1}:
        raise Rejected("a logarithm is taken of what is not known to be positive")
    (ours, allowed), (theirs, shown) = gap(goal.claim), gap(given)
    plain, logarithmic = (theirs, ours) if proof["of_logarithms"] else (ours, theirs)
    laws = Laws(known.signs)
    must_fit(shown <= allowed and laws.equal(plain, minus(a, b)))
    must_fit(laws.equal(logarithmic, minus(node("log", a), node("log", b))))
    return list(zip(proof["each"], [goal.showing(given)], strict=True))
