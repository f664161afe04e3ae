"""Where an unfolded term is defined."""

from functools import cache

from ..terms import ZERO, Term, node
from .exponentials import with_rational_exponent

# Which argument an operator restricts, and how that must compare with 0.
CONDITIONS = {"/": (1, "!="), "√": (0, ">="), "log": (0, ">"), "**": (0, ">"), "|": (0, "!=")}


@cache
def needs(t: Term) -> tuple[Term, ...]:
    """The conditions for a term to be defined, innermost first."""
    found = [condition for a in t.args for condition in needs(a)]
    if t.op in CONDITIONS and not (t.op == "/" and t.args[1].op == "#" and t.args[1].value):
        position, relation = CONDITIONS[t.op]
        found.append(node(relation, bare(t.args[position]), ZERO))
    return tuple(dict.fromkeys(found))


@cache
def bare(t: Term) -> Term:
    """A term's value, without the terms that only restrict where it is defined."""
    return bare(t.args[0]) if t.op == "@" else with_rational_exponent(node(t.op, *map(bare, t.args))) if t.args else t
