"""Differentiating an unfolded term by the usual rules."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import count

from ..building import plus
from ..terms import ONE, RELATIONS, ZERO, Rejected, Term, literal, node, substitute, subterms, symbol


@cache
def derivative(t: Term, x: str) -> Term:
    if t.name == x and t.discrete:
        raise Rejected(f"{x} is a whole number, so nothing has a derivative with respect to it")
    if x not in t.symbols or t.op == "$":
        return ONE if t.name == x else ZERO
    if t.op == "if":
        return _piecewise(t, x)
    if t.op not in DERIVATIVES:
        raise Rejected(f"cannot differentiate {t.op!r}")
    return DERIVATIVES[t.op](t, *(derivative(a, x) for a in t.args))


def raised(base: Term, n: Fraction | int) -> Term:
    return base if n == 1 else node("^", base, literal(n))


def _piecewise(t: Term, x: str) -> Term:
    """A piecewise term has a derivative away from the borders of its pieces."""
    test, first, second = t.args
    borders = [node("+", r.args[0], node("-", r.args[1])) for r in subterms(test) if r.op in RELATIONS and x in r.symbols]
    guards = [node("|", border, derivative(border, x)) for border in borders]
    return node("@", node("if", test, derivative(first, x), derivative(second, x)), *guards)


def _linear(t: Term, *slopes: Term) -> Term:
    return node(t.op, *slopes)


def _product(t: Term, *slopes: Term) -> Term:
    parts = [node("*", *t.args[:i], slope, *t.args[i + 1 :]) for i, slope in enumerate(slopes) if slope is not ZERO]
    return node("+", ZERO, *parts)


def _quotient(t: Term, du: Term, dv: Term) -> Term:
    return node("/", node("+", du, node("-", node("*", t, dv))), t.args[1])


def _whole_power(t: Term, du: Term, _: Term) -> Term:
    u, n = t.args
    return node("*", n, raised(u, max(int(n.value) - 1, 0)), du)


def _root(t: Term, du: Term, _: Term) -> Term:
    n = t.args[1]
    return node("/", du, node("*", n, raised(t, n.value - 1)))


def _symbolic_power(t: Term, du: Term, dv: Term) -> Term:
    u, v = t.args
    return node("*", t, node("+", node("*", dv, node("log", u)), node("/", node("*", v, du), u)))


def _power_with_whole_exponent(t: Term, du: Term, dn: Term) -> Term:
    """Right wherever the power is defined: for u = n = 0 too, since the factor n is then 0.

    A piecewise exponent may jump. Its derivative, which is otherwise 0, is kept for its conditions.
    """
    u, n = t.args
    slope = node("*", n, node("^^", u, plus(n, -1)), du)
    return slope if dn is ZERO else node("@", slope, dn)


def _term_by_term(t: Term, slope: Term, _: Term, *slopes_of_bounds: Term) -> Term:
    """For a product, each factor in turn is differentiated, between those before it and those after it."""
    term, index, low, high = t.args
    if any(s is not ZERO for s in slopes_of_bounds):
        raise Rejected("cannot differentiate with respect to a bound of a sum or product")
    if t.op == "∑":
        return node("∑", slope, index, low, high)
    names = {part.name for part in subterms(t)}
    j = symbol(next(name for n in count(1) if (name := f"{index.name}_{n}") not in names), whole=True)
    before, after = node("∏", term, index, low, plus(j, -1)), node("∏", term, index, plus(j, 1), high)
    return node("∑", node("*", before, substitute(slope, {index.name: j}), after), j, low, high)


# Each rule takes the term, and then the derivative of each of its arguments.
DERIVATIVES: dict[str, Callable[..., Term]] = {
    **dict.fromkeys(("+", "-", "@"), _linear),
    "*": _product,
    "/": _quotient,
    "^": _whole_power,
    "^^": _power_with_whole_exponent,
    "^^?": lambda t, du, dn: ZERO,
    "∑": _term_by_term,
    "∏": _term_by_term,
    "√": _root,
    "**": _symbolic_power,
    "exp": lambda t, du: node("*", t, du),
    "log": lambda t, du: node("/", du, t.args[0]),
    "|": lambda t, _, curvature: node("|", t.args[0], curvature),
}
