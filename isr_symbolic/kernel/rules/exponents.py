"""The rule that rewrites a comparison by the laws of exponents and logarithms."""

from collections.abc import Iterable
from functools import cache

from ..operators.exponentials import Laws
from ..records import Exponents
from ..signs import Knowledge, gap
from ..terms import BINDERS, RELATIONS, Rejected, Term, node
from .goal import Goal, Remaining, must_fit


def rewritten(t: Term, equations: Iterable[Term]) -> Term:
    """With the right side of each equation in turn put in place of its left side, but not where a symbol is bound."""
    for equation in equations:
        t = _replaced(t, *equation.args)
    return t


@cache
def _replaced(t: Term, old: Term, new: Term) -> Term:
    if t is old or not t.args or t.op in BINDERS:
        return new if t is old else t
    return node(t.op, *(_replaced(a, old, new) for a in t.args))


def by_laws(proof: Exponents, goal: Goal) -> Remaining:
    """Each equation is a law where it stands, and with them the goal and the comparison `given` say the same.

    With exp(−x) = 1/exp(x), the goal exp(−x) < 1 follows from 1/exp(x) < 1, and that one from it.
    """
    given, equations = goal.statement(proof["given"]), [goal.statement(text) for text in proof["equations"]]
    must_fit(goal.claim.op in RELATIONS and given.op in RELATIONS and all(f.op == "=" for f in equations))
    laws = Laws(Knowledge(goal.facts).signs)
    if not all(laws.equal(*f.args) for f in equations):
        raise Rejected("an equation does not follow from the laws of exponents and logarithms")
    (ours, allowed), (theirs, known) = gap(goal.claim), gap(given)
    must_fit(known <= allowed and rewritten(ours, equations) is rewritten(theirs, equations))
    return list(zip(proof["each"], [goal.showing(given)], strict=True))
