"""Making tidy terms: no factor 1, no term 0, and sums in the order that a person writes them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from isr_symbolic.kernel.building import at as at
from isr_symbolic.kernel.building import joined as joined
from isr_symbolic.kernel.building import minus as minus
from isr_symbolic.kernel.building import negative as negative
from isr_symbolic.kernel.building import total as total
from isr_symbolic.kernel.meaning import NEGATION
from isr_symbolic.kernel.terms import FALSE, ONE, TRUE, ZERO, Term, literal, node

from .names import reading_order

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


def number(value: Fraction | int) -> Term:
    return scaled(value, [])


def power(base: Term, exponent: int) -> Term:
    return base if exponent == 1 else node("^", base, literal(exponent))


def product(factors: Iterable[Term]) -> Term:
    kept = [part for t in factors for part in (t.args if t.op == "*" else [t]) if part is not ONE]
    return node("*", *kept) if kept[1:] else kept[0] if kept else ONE


def scaled(coefficient: Fraction | int, above: Iterable[Term], below: Iterable[Term] = ()) -> Term:
    """coefficient · above / below, with the sign in front."""
    if coefficient == 0:
        return ZERO
    factors: list[list[Term]] = [[], []]
    for side, terms in zip(factors, (above, below), strict=True):
        for t in terms:
            coefficient *= -1 if t.op == "-" else 1
            side.append(t.args[0] if t.op == "-" else t)
    top = product([literal(abs(coefficient.numerator)), *factors[0]])
    bottom = product([literal(coefficient.denominator), *factors[1]])
    value = top if bottom is ONE else node("/", top, bottom)
    return negative(value) if coefficient < 0 else value


def weighted(weight: Fraction, factors: Sequence[Term]) -> Term:
    """A product that keeps each factor whole, so that the kernel can look its sign up."""
    parts = [*([literal(abs(weight.numerator))] if abs(weight.numerator) != 1 else []), *factors]
    value = node("*", *parts) if parts[1:] else parts[0] if parts else ONE
    value = node("/", value, literal(weight.denominator)) if weight.denominator > 1 else value
    return node("-", value) if weight < 0 else value


def _order(t: Term) -> tuple[int, str]:
    """Symbols in reading order, then compound factors."""
    base = t.args[0] if t.op == "^" else t
    return reading_order(base.name) if base.op == "$" else (3, "")


def in_order(factors: Iterable[Term]) -> list[Term]:
    return sorted(factors, key=_order)


def polynomial(monomials: Iterable[tuple[Fraction, list[tuple[Term, int]]]]) -> Term:
    """A sum of monomials in dictionary order, led by a positive one if there is any."""
    rows = [(c, sorted(powers, key=lambda pair: _order(pair[0]))) for c, powers in monomials]
    rows.sort(key=lambda row: [*((_order(base), -k) for base, k in row[1]), ((9, ""), 0)])
    lead = next((i for i, (c, _) in enumerate(rows) if c > 0), 0)
    rows[: lead + 1] = rows[lead : lead + 1] + rows[:lead]
    return total(scaled(c, [power(base, k) for base, k in powers]) for c, powers in rows)


def chain(links: Sequence[Term]) -> Term:
    """Relations that share their inner sides, as a < b and b < c do in a < b < c."""
    return node("&", *links) if links[1:] else links[0]


def mirrored(relation: Term) -> Term:
    return node(_MIRRORED[relation.op], *relation.args[::-1])


def denied(f: Term) -> Term:
    """The negation of a formula, without a needless 'not'."""
    if f.op in ("and", "or") and not f.args:
        return FALSE if f is TRUE else TRUE
    return node(NEGATION[f.op], *f.args) if f.op in NEGATION else f.args[0] if f.op == "not" else node("not", f)


def conjuncts(f: Term) -> list[Term]:
    return [part for a in f.args for part in conjuncts(a)] if f.op in ("and", "&") else [f]
