"""Making terms as a person writes them: no term 0 in a sum, and no conjunction inside another."""

from collections.abc import Iterable, Mapping
from functools import cache

from .terms import FALSE, RELATIONS, TRUE, ZERO, Term, literal, node, symbol

NEGATION = {"<": ">=", ">=": "<", ">": "<=", "<=": ">", "=": "!=", "!=": "="}


@cache
def negate(f: Term) -> Term:
    """The negation of an analysed formula."""
    if f.op in ("and", "or"):
        return node("or" if f.op == "and" else "and", *map(negate, f.args))
    return node(NEGATION[f.op], *f.args) if f.op in RELATIONS else f.args[0] if f.op == "not" else node("not", f)


def integer(n: int) -> Term:
    return literal(n) if n >= 0 else node("-", literal(-n))


def plus(t: Term, n: int) -> Term:
    return total([t, integer(n)])


def negative(t: Term) -> Term:
    return t if t is ZERO else t.args[0] if t.op == "-" else node("-", t)


def total(terms: Iterable[Term]) -> Term:
    kept = [t for t in terms if t is not ZERO]
    return node("+", *kept) if kept[1:] else kept[0] if kept else ZERO


def minus(left: Term, right: Term) -> Term:
    return total([*(left.args if left.op == "+" else [left]), negative(right)])


def joined(op: str, formulas: Iterable[Term]) -> Term:
    """A conjunction or disjunction, flattened."""
    flat = list(dict.fromkeys(part for f in formulas for part in (f.args if f.op == op else [f])))
    decisive = FALSE if op == "and" else TRUE
    return decisive if decisive in flat else flat[0] if len(flat) == 1 else node(op, *flat)


def at(t: Term, values: Mapping[str, Term]) -> Term:
    return node("subs", t, *(node("=", symbol(name), value) for name, value in values.items())) if values else t
