"""The rules for sums and products with symbolic bounds: splitting one, and arguing term by term."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..algebra import expand
from ..building import minus, negative, plus, total
from ..meaning import bare
from ..records import Split, Termwise
from ..signs import Knowledge
from ..terms import ONE, SERIES, TRUE, ZERO, Term, is_whole, node, symbol
from .goal import Goal, Remaining, must_fit
from .induction import at
from .laws import must_say

COMPARISONS = ("<", "<=", "=", ">=", ">")


def _is_series(t: Term, kinds: Sequence[str]) -> bool:
    return t.op in kinds and all(map(is_whole, t.args[1:]))


def halves(series: Term, place: Term) -> tuple[Term, Term]:
    """The condition for splitting a sum or product after some place, and what it is then equal to."""
    term, index, low, high = series.args
    parts = node(series.op, term, index, low, place), node(series.op, term, index, plus(place, 1), high)
    within = node("and", node("<=", plus(low, -1), place), node("<=", place, high))
    return within, bare(node("+" if series.op == "∑" else "*", *parts))


def split(proof: Split, goal: Goal) -> Remaining:
    series, place = goal.quantity(proof["of"]), goal.quantity(proof["at"])
    must_fit(_is_series(series, SERIES) and is_whole(place))
    within, value = halves(series, place)
    must_say(goal, node("=", series, value))
    return list(zip(proof["each"], [goal.showing(within)], strict=True))


@dataclass(frozen=True)
class TermByTerm:
    """`conclusion` follows if `bounds` holds, and `each` does for every index in `span`."""

    bounds: Term
    span: Term
    each: Term
    conclusion: Term


def _span(index: Term, low: Term, high: Term) -> Term:
    return node("and", node("<=", low, index), node("<=", index, high))


def _enough_terms(op: str, index: Term, steps: Term, low: Term, high: Term) -> Term:
    """A strict comparison needs a term. Telescoping allows none, but no fewer: the upper bound may be just below the lower."""
    return node("<=", low, high) if op in ("<", ">") else node("<=", plus(low, -1), high) if index.name in steps.symbols else TRUE


def _weighted(weight: Term, t: Term) -> Term:
    return t if weight is ONE else negative(_weighted(weight.args[0], t)) if weight.op == "-" else node("*", weight, t)


def summed(op: str, sums: Sequence[Term], weights: Sequence[Term], index: Term, steps: Term) -> TermByTerm:
    """If f(k) ≥ F(k + 1) − F(k) for each k, then ∑ f ≥ F(high + 1) − F(low); and so for the other comparisons.

    f may combine the terms of several sums of the same length. Each is taken in its own order, whatever its bounds.
    """
    must_fit(op in COMPARISONS and all(_is_series(s, ["∑"]) for s in sums))
    low, high = sums[0].args[2:]
    must_fit(all(expand(minus(s.args[3], s.args[2])) == expand(minus(high, low)) for s in sums))
    places = [index if s.args[2] is low else minus(total([index, s.args[2]]), low) for s in sums]
    terms = [at(s.args[0], s.args[1], place) for s, place in zip(sums, places, strict=True)]
    term, whole = (total(_weighted(*pair) for pair in zip(weights, parts, strict=True)) for parts in (terms, sums))
    each = node(op, term, minus(at(steps, index, plus(index, 1)), steps))
    conclusion = node(op, whole, minus(at(steps, index, plus(high, 1)), at(steps, index, low)))
    return TermByTerm(_enough_terms(op, index, steps, low, high), _span(index, low, high), each, conclusion)


def multiplied(op: str, product: Term, index: Term, steps: Term | None) -> TermByTerm:
    """If f(k) ≥ 0 and f(k)·F(k) ≥ F(k + 1) for each k, then F(low)·∏ f ≥ F(high + 1). An equation needs no sign.

    With no F: a product is positive, or not negative, or not zero, if each factor is.
    """
    must_fit(op in ((">", ">=", "!=") if steps is None else COMPARISONS) and _is_series(product, ["∏"]))
    factor, (low, high) = at(product.args[0], product.args[1], index), product.args[2:]
    if steps is None:
        return TermByTerm(TRUE, _span(index, low, high), node(op, factor, ZERO), node(op, product, ZERO))
    step = node(op, _weighted(steps, factor), at(steps, index, plus(index, 1)))
    each = step if op == "=" else node("and", node(">=", factor, ZERO), step)
    conclusion = node(op, _weighted(at(steps, index, low), product), at(steps, index, plus(high, 1)))
    return TermByTerm(_enough_terms(op, index, steps, low, high), _span(index, low, high), each, conclusion)


def termwise(proof: Termwise, goal: Goal) -> Remaining:
    sums, weights = ([goal.quantity(text) for text in texts] for texts in (proof["of"], proof["weights"]))
    inner = goal.naming([index := symbol(proof["index"], whole=True)], *sums, *weights)
    return _left_by(summed(goal.claim.op, sums, weights, index, inner.quantity(proof.get("steps", "0"))), proof, goal, inner)


def factorwise(proof: Termwise, goal: Goal) -> Remaining:
    [product] = map(goal.quantity, proof["of"])
    inner = goal.naming([index := symbol(proof["index"], whole=True)], product)
    steps = inner.quantity(proof["steps"]) if "steps" in proof else None
    return _left_by(multiplied(goal.claim.op, product, index, steps), proof, goal, inner)


def _left_by(argument: TermByTerm, proof: Termwise, goal: Goal, inner: Goal) -> Remaining:
    """The goal may write the conclusion's quotients in another way, where they are defined."""
    residue = minus(minus(*goal.claim.args), minus(*argument.conclusion.args))
    must_fit(Knowledge(goal.facts).shows_zero(residue))
    left = [goal.showing(argument.bounds), inner.showing(argument.each).supposing(proof["as"], argument.span)]
    return list(zip(proof["each"], left, strict=True))
