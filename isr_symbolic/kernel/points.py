"""The truth of an analysed formula at a point, in exact arithmetic."""

from collections.abc import Mapping, Sequence

from .building import integer
from .enclosures import sign
from .operators.domains import bare
from .operators.fixed import fixed, whole_numbers
from .signs import facts_of, gap
from .terms import RELATIONS, Rejected, Term, substitute

Point = Mapping[str, Term]


def holds(f: Term, point: Point) -> bool:
    """Raises Rejected if it cannot tell. Conditions come first in a formula, so nothing undefined is reached."""
    if f.op in ("and", "or"):
        return (all if f.op == "and" else any)(holds(part, point) for part in f.args)
    if f.op not in RELATIONS:
        return not holds(f.args[0], point) if f.op == "not" else _exists(f, point)
    difference, allowed = gap(f)
    if not difference.symbols <= point.keys():
        raise Rejected(f"the point gives no value to {min(difference.symbols - point.keys())}")
    ground = substitute(difference, point)
    return sign(bare(ground) if difference.discrete else ground) in allowed


def _exists(f: Term, point: Point) -> bool:
    """True if the point has a value for t that will do, as t or t_1, say. A whole symbol between bounds is tried throughout."""
    body, *bound = f.args
    for suffix in (name.removeprefix(bound[0].name) for name in point):
        values = {s.name: point[s.name + suffix] for s in bound if s.name + suffix in point}
        if len(values) == len(bound) and truth(body, {**point, **values}):
            return True
    if len(bound) > 1 or (tried := values_between(bound[0], body, point)) is None:
        raise Rejected("a statement with 'exists' cannot be evaluated at a point")
    return any(holds(body, {**point, bound[0].name: integer(n)}) for n in tried)


def values_between(variable: Term, body: Term, point: Point) -> Sequence[int] | None:
    """All that a whole symbol can be, and perhaps more, if the body puts it between two bounds."""
    ends: dict[bool, int] = {}  # by whether it is the upper one
    for _, f in facts_of("", body) if variable.discrete else ():
        if f.op in ("<", "<=", ">", ">=") and variable in f.args:
            other = f.args[f.args[0] is variable]
            if variable.name not in other.symbols and (end := fixed(bare(substitute(other, point)))) is not None:
                ends.setdefault((f.args[0] is variable) == (f.op[0] == "<"), end // 1)
    return whole_numbers(ends[False], ends[True]) if len(ends) == 2 else None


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
