"""The rule that ends each branch of a proof: an identity whose terms have evident signs."""

from ..building import minus
from ..records import Sum
from ..signs import Knowledge, gap, product
from ..terms import FALSE, ONE, RELATIONS, ZERO, Rejected, node
from .goal import Goal, Remaining, must_fit


def by_signs(proof: Sum, goal: Goal) -> Remaining:
    """times · gap = equals is an identity, and the signs of the other two leave the gap no wrong sign.

    For b² > c² where b > c > 0: 1 · (b² − c²) = (b − c)(b + c). The goal "false" is a gap of 0 that may have no sign at all.
    """
    must_fit((goal.claim.op in RELATIONS or goal.claim is FALSE) and goal.statement(proof["shows"]) is goal.claim)
    difference, allowed = gap(goal.claim) if goal.claim is not FALSE else (ZERO, set[int]())
    times = goal.quantity(proof["times"]) if "times" in proof else ONE
    total = goal.quantity(proof["equals"]) if "equals" in proof else difference
    if not Knowledge(goal.facts).shows_zero(minus(node("*", times, difference), total)):
        raise Rejected("the two sides of a certificate are not identical")
    signs = Knowledge([fact for fact in goal.facts if fact[0] in proof["by"]]).signs
    if any(product({wrong}, signs(times)) & signs(total) for wrong in signs(difference) - allowed):
        raise Rejected("the signs in a certificate do not follow from what it cites")
    return []
