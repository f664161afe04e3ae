"""Working out a power, a binomial coefficient, a sum or a product whose whole numbers are fixed."""

from contextlib import suppress
from functools import cache
from math import comb, factorial

from ..algebra import Number, constant, exact_sign, expand
from ..building import integer, plus
from ..terms import ONE, RELATIONS, ZERO, Rejected, Term, is_whole, literal, node, substitute, subterms
from .exponentials import rational_power

MAX_LENGTH = 5000  # of one range of whole numbers
MAX_SIGNS = 150_000  # in a sum or product that is written out, with those inside it


def fixed(t: Term) -> Number | None:
    """The value of a term that multiplies out to a rational number."""
    with suppress(Rejected):  # it is piecewise, or restricts where something is defined
        return constant(expand(t))
    return None


def whole_numbers(low: int, high: int) -> range:
    if high - low >= MAX_LENGTH:
        raise Rejected(f"a sum or product with fixed bounds is limited to {MAX_LENGTH:,} terms")
    return range(low, high + 1)


def evaluated(t: Term) -> Term:
    """Only the outermost operator is looked at."""
    if t.op not in ("^^", "choose") or not is_whole(t.args[1]):
        return t
    first, k = t.args[0], fixed(t.args[1])
    if t.op == "choose":
        return _binomial(first, int(k)) if k is not None and is_whole(first) else t
    if k is None:
        return ONE if fixed(first) == 1 else t
    return rational_power(first, k)


def _binomial(top: Term, k: int) -> Term:
    """n(n − 1)…(n − k + 1)/k!. The laws take this as the value for a negative n too, where no claim may use it."""
    if k <= 1:
        return ZERO if k < 0 else top if k else ONE
    if (n := fixed(top)) is not None and 0 <= n < MAX_LENGTH:
        return literal(comb(int(n), k))
    return node("/", node("*", *(plus(top, -i) for i in whole_numbers(0, k - 1))), literal(factorial(k)))


@cache
def terms_of(series: Term) -> Term | None:
    """A sum or product written out, if the number of its terms is fixed."""
    term, index, low, high = series.args
    if not (is_whole(low) and is_whole(high)) or (span := fixed(node("+", high, node("-", low)))) is None:
        return None
    start, parts, size = fixed(low), list[Term](), 0
    for i in whole_numbers(0, int(span)):
        parts.append(with_fixed_parts(substitute(term, {index.name: plus(low, i) if start is None else integer(int(start) + i)})))
        if (size := size + _signs(parts[-1])) > MAX_SIGNS:
            raise Rejected(f"written out, a sum or product is limited to {MAX_SIGNS:,} signs")
    op, empty = ("+", ZERO) if series.op == "∑" else ("*", ONE)
    return node(op, *parts) if parts[1:] else parts[0] if parts else empty


@cache
def _signs(t: Term) -> int:
    return 1 + sum(map(_signs, t.args))


@cache
def with_fixed_parts(t: Term) -> Term:
    """With each sum or product of fixed length written out, and each comparison of two numbers in an 'if' decided.

    Nothing that must be defined is lost, since `fixed` gives no value where anything is only a guard, and no pole may be here.
    """
    if not t.args:
        return t
    t = node(t.op, *map(with_fixed_parts, t.args))
    if t.op == "if" and (test := t.args[0]).op in RELATIONS and all(map(_is_plain_number, test.args)):
        side = exact_sign(expand(node("+", test.args[0], node("-", test.args[1]))))
        return t.args[1 if side in RELATIONS[test.op] else 2]
    return (t.op in ("∑", "∏") and terms_of(t)) or t


def _is_plain_number(t: Term) -> bool:
    return all(part.op in ("#", "+", "-", "*", "^") or (part.op == "/" and fixed(part.args[1])) for part in subterms(t))
