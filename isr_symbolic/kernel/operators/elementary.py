"""Powers, roots, piecewise terms and derivatives, in the operators that unfolding leaves."""

from ..algebra import constant, exact_sign, expand
from ..terms import ZERO, Rejected, Term, is_whole, literal, node, subterms
from . import whole
from .derivatives import derivative
from .domains import bare, needs
from .exponentials import rational_power


def power(base: Term, exponent: Term) -> Term:
    """A rational exponent gives a whole power of a root, or its reciprocal. Any other is whole, or else symbolic."""
    plain = not exponent.symbols and not needs(exponent) and all(t.op != "if" for t in subterms(exponent))
    if not plain or (n := constant(expand(bare(exponent)))) is None:
        return whole.power(base, exponent) if exponent.discrete and is_whole(exponent) else node("**", base, exponent)
    return rational_power(base, n)


def square_root(u: Term) -> Term:
    return node("√", u, literal(2))


def absolute(u: Term) -> Term:
    return node("if", node(">=", u, ZERO), u, node("-", u))


def extreme(beats: str, *terms: Term) -> Term:
    """The least or the greatest: the first, if it beats all the others."""
    first, *others = terms
    if not others:
        return first
    tests = [node(beats, first, other) for other in others]
    return node("if", node("and", *tests) if tests[1:] else tests[0], first, extreme(beats, *others))


def differentiated(body: Term, variable: Term) -> Term:
    if variable.discrete:
        raise Rejected(f"{variable.name} is a whole number, so nothing has a derivative with respect to it")
    return node("@", derivative(body, variable.name), body)


def root_of(f: Term, unknown: Term, low: Term, high: Term) -> Term:
    if f.symbols != {unknown.name} or low.symbols or high.symbols:
        raise Rejected("'rootof' is not defined for these arguments")
    root = node("rootof", f, unknown, low, high)
    exact_sign(expand(root))  # it must name one number
    return root
