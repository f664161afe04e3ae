"""Formulas about whole numbers, weakened to formulas about real ones. If those cannot hold, neither can these."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from math import floor

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.building import integer, negate
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.operators.fixed import fixed
from isr_symbolic.kernel.points import values_between
from isr_symbolic.kernel.terms import (
    DISCRETE,
    RELATIONS,
    TRUE,
    ZERO,
    Rejected,
    Term,
    is_whole,
    node,
    substitute,
    subterms,
    symbol,
)
from isr_symbolic.search import budgets
from isr_symbolic.search.problem import whole_symbols


def relaxed(formulas: Sequence[Term]) -> list[Term]:
    """Whole symbols become real; each power, binomial, sum and product becomes an unknown, a power keeping its base's sign.

    >>> shown(relaxed([formula("binomial(4, k) < 1", integers="k")])[0])
    'opaque.1 < 1'
    """
    unknowns: dict[object, Term] = {}
    signs: list[Term] = []

    @cache
    def real(t: Term) -> Term:
        if not t.discrete or not t.args:
            return symbol(t.name) if t.name else t
        if t.op not in DISCRETE:
            return node(t.op, *map(real, t.args))
        if (key := next(iter(expand(t)))) not in unknowns:
            unknown = unknowns[key] = symbol(f"opaque.{len(unknowns) + 1}")
            for denied, kept in (("<=", ">"), ("<", ">="), ("=", "!=")) if t.op == "^^" else ():
                signs.append(node("or", node(denied, real(t.args[0]), ZERO), node(kept, unknown, ZERO)))
        return unknowns[key]

    def weakened(f: Term) -> Term:
        if f.op in ("and", "or"):
            return node(f.op, *map(weakened, f.args))
        if f.op == "not" and (cases := _instances(f.args[0])) is not None:
            return node("and", *(weakened(negate(case)) for case in cases))
        return real(f) if f.op in RELATIONS or not _binds_whole(f) else TRUE

    return [*map(weakened, formulas), *signs]


def is_modest(formulas: Sequence[Term], point: Mapping[str, Term]) -> bool:
    """Whether no exponent or bound is so large at the point that the formulas would be slow to write out."""
    names = {s.name for t in subterms(*formulas) if t.op in DISCRETE for s in subterms(t) if s.discrete}
    return all(-budgets.MAX_FIXED <= (fixed(point[name]) or 0) <= budgets.MAX_FIXED for name in names & point.keys())


def branches(formulas: Sequence[Term], point: Mapping[str, Term]) -> list[tuple[list[Term], dict[str, Term]]]:
    """Cases that cover the whole numbers: one symbol is near its value at the point, and put in; or below that; or above."""
    symbols = sorted(whole_symbols(*formulas), key=lambda t: is_whole(point[t.name]))
    if not symbols:
        return []
    n, value = symbols[0], floor(fixed(point[symbols[0].name]) or 0)
    if not is_modest(formulas, {n.name: integer(value)}):
        value = budgets.MAX_FIXED * (1 if value > 0 else -1)
    beyond = [node("<=", n, integer(value - 1)), node(">=", n, integer(value + 1))]
    at_value = [bare(substitute(f, {n.name: integer(value)})) for f in formulas]
    return [(at_value, {n.name: integer(value)}), *(([*formulas, f], {}) for f in beyond)]


def _instances(f: Term) -> list[Term] | None:
    """The body of an 'exists' at each value of its one symbol, if there are only a few."""
    body, n, *others = f.args
    with suppress(Rejected):  # there are very many
        if not others and (values := values_between(n, body, {})) is not None and len(values) <= budgets.MAX_FIXED:
            return [bare(substitute(body, {n.name: integer(value)})) for value in values]
    return None


def _binds_whole(f: Term) -> bool:
    """Whether a quantifier in it ranges over whole numbers, or over a symbol on which one of the new unknowns depends."""
    bound = [s for t in subterms(f) if t.op == "exists" for s in t.args[1:]]
    inside = frozenset[str]().union(*(t.symbols for t in subterms(f) if t.op in DISCRETE))
    return any(s.discrete or s.name in inside for s in bound)
