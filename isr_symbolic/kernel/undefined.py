"""Whether a claim surely has no value at a point.

The conditions that `meaning` gives are enough for a claim to be defined, but not all are necessary. The rules of differentiation
ask too much of x·√x at 0 and of |x|² at 0, and a symbolic power may do without a positive base. So a broken condition is traced
to the operator that asked for it, in the claim as it was written, and counts only if that operator cannot do without it.
"""

from functools import cache

from .meaning import STATEMENTS, Scope, analyse, bare
from .operators.derivatives import derivative
from .points import Point, holds
from .terms import BINDERS, ZERO, Term, node, substitute, subterms, symbol


def differentiates_a_root(core: Term) -> bool:
    """Whether an unfolded claim may do so: a derivative unfolds to an "@" that holds the function."""
    return any(t.op == "@" and any(part.op == "√" for part in subterms(t)) for t in subterms(core))


def is_undefined(t: Term, point: Point, scope: Scope) -> bool:
    """False where a term, as written, is defined at the point, and also where it may be."""

    def ground(part: Term) -> Term:
        return substitute(scope.unfold(part), point)

    if _meets_conditions(ground(t)):
        return False
    if replacement := scope.replacement(t):
        body, pairs = replacement
        if not all(_meets_conditions(ground(value)) for _, value in pairs):
            return any(is_undefined(value, point, scope) for _, value in pairs)
        return is_undefined(body, {**point, **{variable.name: ground(value) for variable, value in pairs}}, scope)
    if t.op in BINDERS:
        bound = t.args[BINDERS[t.op]]
        return is_undefined(t.args[0], {name: value for name, value in point.items() if symbol(name) not in bound}, scope)
    parts = t.args
    if t.op in ("if", "implies"):  # the first part says which of the others is needed
        if not _meets_conditions(test := ground(parts[0])):
            return is_undefined(parts[0], point, scope)
        parts = (parts[1 if holds(analyse(test)[1], {}) else 2],)
    if not all(_meets_conditions(ground(part)) for part in parts):
        return any(is_undefined(part, point, scope) for part in parts)
    if t.op == "diff":
        return _has_no_slope(scope.unfold(t.args[0]), t.args[1].name, point)
    return scope.unfold(t).op != "**"


def _meets_conditions(core: Term) -> bool:
    """Those on a symbol that has no value here, because it is bound further out, are not the claim's."""
    is_statement = bare(core).op in STATEMENTS
    conditions, _ = analyse(core if is_statement else node("=", core, core))
    return all(holds(condition, {}) for condition in conditions if not condition.symbols)


def _has_no_slope(f: Term, x: str, point: Point) -> bool:
    """Whether f, which is defined at the point, surely has no derivative in x there.

    That is so if just one root r in f is 0 there, f depends on r to first order, and r's radicand has a zero of order 1 or 2.
    Then r has an infinite slope, as √x has, or a kink, as √(x²) has, and nothing else in f can make up for it.
    """

    def is_zero(t: Term) -> bool:
        return holds(analyse(substitute(node("=", bare(t), ZERO), point))[1], {})

    varying = [t for t in subterms(f) if x in t.symbols]
    if any(t.op in ("if", "|") for t in varying):
        return False
    roots = {bare(t) for t in varying if t.op == "√" and is_zero(t.args[0])}
    if len(roots) != 1:
        return False
    [root], r = roots, symbol("√")  # no file can use this name

    @cache
    def in_terms_of_r(t: Term) -> Term:
        return r if t is root else node(t.op, *map(in_terms_of_r, t.args)) if t.args else t

    weight = substitute(derivative(in_terms_of_r(bare(f)), r.name), {r.name: ZERO})
    slope = derivative(root.args[0], x)
    return not is_zero(weight) and not (is_zero(slope) and is_zero(derivative(slope, x)))
