"""The rule of a value at one point and the sign of the derivative on an interval: the mean value theorem.

It knows no function by name. It asks for whatever the tables of domains and of derivatives give, and rests on two things that
hold for each operator there but 'if': it is continuous wherever it is defined, and it has the derivative of the table wherever
that is defined too. So √t may be used on 0 ≤ t ≤ x, though its derivative is asked for only on 0 < t < x.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ..building import negative
from ..meaning import bare, needs
from ..operators.derivatives import derivative
from ..operators.exponentials import Laws
from ..operators.whole import refuse_misuse
from ..records import Slope
from ..signs import Knowledge, gap
from ..terms import Rejected, Term, node, read, substitute, subterms, symbol
from .goal import Goal, Remaining, must_fit

INEQUALITIES = ("<", "<=", ">", ">=")


@dataclass(frozen=True)
class Curve:
    """A function of one variable, unfolded, between two ends."""

    function: Term
    variable: Term
    low: Term
    high: Term

    def between(self, op: str) -> Term:
        return node("and", node(op, self.low, self.variable), node(op, self.variable, self.high))

    def at(self, t: Term, end: Term) -> Term:
        return bare(substitute(t, {self.variable.name: end}))

    @property
    def slope(self) -> Term:
        return bare(derivative(self.function, self.variable.name))

    @property
    def continuity(self) -> Sequence[Term]:
        """What must hold on the closed interval."""
        return needs(self.function)

    @property
    def smoothness(self) -> Sequence[Term]:
        """What else must hold on the open one."""
        return [c for c in needs(derivative(self.function, self.variable.name)) if c not in self.continuity]


def by_slope(proof: Slope, goal: Goal) -> Remaining:
    """The goal's gap is f at one end. At the other, f is not negative; and from there f does not fall.

    The variable is new, so no fact speaks of it, and the ends may be any terms. What is left to prove: the order of the ends,
    the `start`, each condition for f and then for f′ to be defined, and the `slope`.
    """
    order, start, slope = (goal.statement(text) for text in (proof["order"], proof["start"], proof["slope"]))
    must_fit(order.op in ("<", "<=") and all(f.op in INEQUALITIES for f in (goal.claim, start, slope)))
    curve = Curve(goal.scope.unfold(read(proof["function"])), symbol(proof["variable"]), *order.args)
    must_fit(goal.naming([curve.variable], order, start).scope is goal.scope)  # the variable is new, and real
    if any(t.op == "if" for t in subterms(curve.function)):
        raise Rejected("a piecewise function may jump, so its derivative does not say how it changes")
    refuse_misuse(curve.function)  # `needs` takes that for granted
    if _is_strict(goal.claim) and not (_is_strict(start) or (_is_strict(order) and _is_strict(slope))):
        raise Rejected("a strict inequality needs a strict start, or a strict slope between different ends")

    first, last = (curve.low, curve.high) if proof["rising"] else (curve.high, curve.low)
    for relation, end in ((start, first), (goal.claim, last)):
        there = goal.supposing("domain", *(curve.at(condition, end) for condition in curve.continuity))
        _must_be(gap(relation)[0], curve.at(curve.function, end), there)

    left = [goal.showing(order), goal.showing(start)]
    for op, conditions in (("<=", curve.continuity), ("<", curve.smoothness)):
        inner = goal.supposing(proof["as"], curve.between(op)).supposing("domain", *(curve.continuity if op == "<" else ()))
        for condition in conditions:
            left.append(inner.showing(condition))
            inner = inner.supposing("domain", condition)
    _must_be(gap(slope)[0], curve.slope if proof["rising"] else negative(curve.slope), inner)
    return list(zip(proof["each"], [*left, inner.showing(slope)], strict=True))


def _is_strict(relation: Term) -> bool:
    return relation.op in ("<", ">")


def _must_be(written: Term, value: Term, goal: Goal) -> None:
    if not Laws(Knowledge(goal.facts).signs).equal(written, value):
        raise Rejected("a function, or its derivative, does not have the value that is written")
