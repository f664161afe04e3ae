"""Making terms as a person writes them: no term 0 in a sum, and no conjunction inside another."""

from collections.abc import Iterable, Mapping

from .terms import FALSE, TRUE, ZERO, Term, node, symbol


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
