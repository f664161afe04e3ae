"""Powers, roots, piecewise terms and derivatives, in the operators that unfolding leaves."""

from ..algebra import constant, exact_sign, expand
from ..terms import ZERO, Rejected, Term, literal, node, subterms
from .derivatives import derivative
from .domains import bare, needs
from .exponentials import rational_power


def power(base: Term, exponent: Term) -> Term:
    """A rational exponent gives a whole power of a root, or its reciprocal. Any other is symbolic."""
    plain = not exponent.symbols and not needs(exponent) and all(t.op != "if" for t in subterms(exponent))
    if not plain or (n := constant(expand(bare(exponent)))) is None:
        return node("**", base, exponent)
    return rational_power(base, n)


def square_root(u: Term) -> Term:
    return node("√", u, literal(2))


def absolute(u: Term) -> Term:
    return node("if", node(">=", u, ZERO), u, node("-", u))


def minimum(u: Term, v: Term) -> Term:
    return node("if", node("<=", u, v), u, v)


def maximum(u: Term, v: Term) -> Term:
    return node("if", node(">=", u, v), u, v)


def differentiated(body: Term, variable: Term) -> Term:
    return node("@", derivative(body, variable.name), body)


def root_of(f: Term, unknown: Term, low: Term, high: Term) -> Term:
    if f.symbols != {unknown.name} or low.symbols or high.symbols:
        raise Rejected("'rootof' is not defined for these arguments")
    root = node("rootof", f, unknown, low, high)
    exact_sign(expand(root))  # it must name one number
    return root
