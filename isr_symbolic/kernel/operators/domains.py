"""Where an unfolded term is defined."""

from functools import cache

from ..building import negate
from ..terms import SERIES, ZERO, Term, node
from .exponentials import with_rational_exponent
from .fixed import evaluated, fixed, terms_of

# Which argument an operator restricts, and how that must compare with 0.
CONDITIONS = {"/": (1, "!="), "√": (0, ">="), "log": (0, ">"), "**": (0, ">"), "|": (0, "!="), "choose?": (0, ">=")}


@cache
def needs(t: Term) -> tuple[Term, ...]:
    """The conditions for a term to be defined, innermost first."""
    if t.op in SERIES:
        return (*needs(t.args[2]), *needs(t.args[3]), *(_for_each_term(condition, t) for condition in needs(t.args[0])))
    found = [condition for a in t.args for condition in needs(a)]
    if t.op == "^^?":
        base, exponent = map(bare, t.args)
        if not fixed(base) and ((n := fixed(exponent)) is None or n < 0):
            found.append(node("or", node(">=", exponent, ZERO), node("!=", base, ZERO)))
    if t.op in CONDITIONS and not (t.op == "/" and t.args[1].op == "#" and t.args[1].value):
        position, relation = CONDITIONS[t.op]
        found.append(node(relation, bare(t.args[position]), ZERO))
    return tuple(dict.fromkeys(found))


def _for_each_term(condition: Term, series: Term) -> Term:
    index, low, high = map(bare, series.args[1:])
    if index.name not in condition.symbols:
        return node("or", node("<", high, low), condition)
    return node("not", node("exists", node("and", node("<=", low, index), node("<=", index, high), negate(condition)), index))


@cache
def bare(t: Term) -> Term:
    """A term's value, without the terms that only restrict where it is defined, and with fixed whole numbers worked out."""
    if t.op == "@" or not t.args:
        return bare(t.args[0]) if t.args else t
    t = node(t.op, *map(bare, t.args))
    if t.op in SERIES and (written := terms_of(t)):
        return bare(written)
    return evaluated(with_rational_exponent(t))
