"""Terms with exp, log and real powers: their plainest form, their logarithms, and solving for a symbol inside them."""

from collections.abc import Iterator
from functools import cache

from isr_symbolic.kernel.algebra import constant, expand
from isr_symbolic.kernel.operators.exponentials import TRANSCENDENTAL, rational_power
from isr_symbolic.kernel.terms import BINDERS, ONE, ZERO, Term, node
from isr_symbolic.language.build import minus, negative, product, scaled, total
from isr_symbolic.language.printer import show
from isr_symbolic.search.problem import parts_with

from .forms import Writer


def atoms(*terms: Term) -> list[Term]:
    """The exponentials, logarithms and real powers in some terms, outermost first."""
    return parts_with(TRANSCENDENTAL, *terms)


def size(t: Term) -> int:
    return len(show(t))


def tidied(t: Term) -> Term:
    """Multiplied out or as one fraction, whichever is shorter."""
    writer = Writer([t])
    return min(writer.tidied(t), writer.factored(t), key=size)


@cache
def simplified(t: Term) -> Term:
    """Equal to t where that is defined, with exp 0, log 1, log(exp u) and the like worked out."""

    def inside(part: Term) -> Term:
        if part.op in TRANSCENDENTAL:
            return _applied(part.op, *map(simplified, part.args))
        if part.op == "√" and (radicand := simplified(part.args[0])) in (ZERO, ONE):
            return radicand
        return node(part.op, *map(inside, part.args)) if part.args and part.op not in BINDERS else part

    return tidied(inside(t))


def _applied(op: str, u: Term, exponent: Term = ONE) -> Term:
    if op == "exp":
        return ONE if u is ZERO else u.args[0] if u.op == "log" else node(op, u)
    if op == "log":
        return ZERO if u is ONE else u.args[0] if u.op == "exp" else node(op, u)
    if (n := constant(expand(exponent))) is not None:
        return rational_power(u, n) if n else ONE
    return ONE if u is ONE else node(op, u, exponent)


def log_of(u: Term) -> Term:
    """log u as a sum, for a product whose factors are all positive.

    >>> shown(log_of(term("x^a*exp(y)/2")))
    'a*log(x) + y - log(2)'
    """
    match u.op:
        case "*":
            return total(part for log in map(log_of, u.args) for part in (log.args if log.op == "+" else [log]))
        case "/":
            return minus(*map(log_of, u.args))
        case "^" | "**" | "^^":
            return scaled(1, [u.args[1], log_of(u.args[0])])
        case "√":
            return scaled(1 / u.args[1].value, [log_of(u.args[0])])
    return _applied("log", u)


def factors_in(u: Term) -> Iterator[Term]:
    """The factors whose logarithms `log_of` takes, with the exponentials and powers among them."""
    if u.op not in ("*", "/", "^", "√"):
        yield u
    for part in u.args if u.op in ("*", "/") else u.args[:1] if u.op in ("^", "√", "**", "^^") else ():
        yield from factors_in(part)


def inverted(left: Term, right: Term, name: str) -> Term | None:
    """A value of a symbol that may make the two sides equal, if it stands in just one place.

    >>> shown(inverted(term("2*exp(-x)"), term("y"), "x"))
    '-log(y/2)'
    """
    if name in right.symbols:
        return None if name in left.symbols else inverted(right, left, name)
    inner = [i for i, part in enumerate(left.args) if name in part.symbols]
    if len(inner) != 1:
        return right if left.name == name else None
    others = [part for i, part in enumerate(left.args) if i != inner[0]]
    undone = _undone(left.op, inner[0] == 0, others, right)
    return undone and inverted(left.args[inner[0]], undone, name)


def _undone(op: str, is_first: bool, others: list[Term], value: Term) -> Term | None:
    """What one argument of an operator must be, for the result to have a value."""
    other = product(others)
    if not is_first and op in ("/", "**"):
        return node("/", other, value) if op == "/" else node("/", node("log", value), node("log", other))
    return {
        "+": minus(value, total(others)),
        "-": negative(value),
        "*": node("/", value, other),
        "/": node("*", value, other),
        "^": node("√", value, other),
        "√": node("^", value, other),
        "**": node("**", value, node("/", ONE, other)),
        "exp": node("log", value),
        "log": node("exp", value),
    }.get(op)
