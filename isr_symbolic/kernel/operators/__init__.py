"""The operators that a formula may use, and what each unfolds to.

Unfolding leaves few operators, and adds four: "√" (radicand, index), "**" (a symbolic power), "|" (the border of a piece,
and its slope), and "@" (a value, then terms that must be defined too, so that no pole is lost by cancelling).
Those for whole numbers are described in `whole`.

To add an operator, write its unfolding in a module beside `elementary`, and give it a row in OPERATORS. If it is still there
after unfolding, it also needs a row in `domains.CONDITIONS`, in `derivatives.DERIVATIVES` and in `algebra.OPAQUE`; or, if it
makes a statement, in `meaning.STATEMENTS`. One that binds a symbol is listed in `terms.BINDERS`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from ..terms import BINDERS, RELATIONS, Term, node
from . import elementary, whole


@dataclass(frozen=True)
class Operator:
    unfold: Callable[..., Term]  # takes the arguments, already unfolded
    arity: int | None = None  # None for any number
    variables: slice = field(default_factory=lambda: slice(0))  # the arguments that must be plain symbols


def _kept(op: str, arity: int | None = None) -> Operator:
    return Operator(partial(node, op), arity)


OPERATORS = {
    **{op: _kept(op) for op in ("+", "*", "and", "or")},
    **{op: _kept(op, 1) for op in ("-", "exp", "log", "not")},
    **{op: _kept(op, 2) for op in ("/", "implies", "iff", *RELATIONS)},
    "if": _kept("if", 3),
    "&": _kept("and"),
    "provided": _kept("@"),
    "exists": Operator(partial(node, "exists"), None, BINDERS["exists"]),
    "∀": Operator(partial(node, "∀"), None, BINDERS["∀"]),
    "sum": Operator(partial(whole.series, "∑"), 4, BINDERS["∑"]),
    "prod": Operator(partial(whole.series, "∏"), 4, BINDERS["∏"]),
    "binomial": Operator(whole.binomial, 2),
    "^": Operator(elementary.power, 2),
    "sqrt": Operator(elementary.square_root, 1),
    "abs": Operator(elementary.absolute, 1),
    "min": Operator(partial(elementary.extreme, "<=")),
    "max": Operator(partial(elementary.extreme, ">=")),
    "diff": Operator(elementary.differentiated, 2, slice(1, 2)),
    "rootof": Operator(elementary.root_of, 4, BINDERS["rootof"]),
}

# No file may define these. A file's own name wins over any other operator, so that a new one changes no file's meaning.
RESERVED = frozenset(
    {"and", "or", "not", "implies", "iff", "exists", "if", "provided", "subs", "diff"}
    | {"exp", "log", "sqrt", "abs", "min", "max", "rootof"}
)
