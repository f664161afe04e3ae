"""The truth of an analysed formula at a point, in exact arithmetic."""

from collections.abc import Mapping

from .enclosures import sign
from .signs import gap
from .terms import RELATIONS, Rejected, Term, substitute

Point = Mapping[str, Term]


def holds(f: Term, point: Point) -> bool:
    """Raises Rejected if it cannot tell. Conditions come first in a formula, so nothing undefined is reached."""
    if f.op in ("and", "or"):
        return (all if f.op == "and" else any)(holds(part, point) for part in f.args)
    if f.op not in RELATIONS:
        raise Rejected("a statement with 'exists' cannot be evaluated at a point")
    difference, allowed = gap(f)
    if not difference.symbols <= point.keys():
        raise Rejected(f"the point gives no value to {min(difference.symbols - point.keys())}")
    return sign(substitute(difference, point)) in allowed


def truth(f: Term, point: Point) -> bool | None:
    """As `holds`, but None if it cannot tell. One part can settle it: '(exists t: t > x) and 1 = 2' is false."""
    if f.op not in ("and", "or"):
        try:
            return holds(f, point)
        except Rejected:
            return None
    decisive, undecided = f.op == "or", False
    for part in f.args:
        if (value := truth(part, point)) is decisive:
            return decisive
        undecided |= value is None
    return None if undecided else not decisive
