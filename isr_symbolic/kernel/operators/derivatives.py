"""Differentiating an unfolded term by the usual rules."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from ..terms import ONE, RELATIONS, ZERO, Rejected, Term, literal, node, subterms


@cache
def derivative(t: Term, x: str) -> Term:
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


# Each rule takes the term, and then the derivative of each of its arguments.
DERIVATIVES: dict[str, Callable[..., Term]] = {
    **dict.fromkeys(("+", "-", "@"), _linear),
    "*": _product,
    "/": _quotient,
    "^": _whole_power,
    "√": _root,
    "**": _symbolic_power,
    "exp": lambda t, du: node("*", t, du),
    "log": lambda t, du: node("/", du, t.args[0]),
    "|": lambda t, _, curvature: node("|", t.args[0], curvature),
}
