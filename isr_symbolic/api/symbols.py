"""The user's SymPy symbols: their names here, and what they were declared to be. A state variable x(t) counts as a symbol."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import ZERO, Term, node, symbol
from isr_symbolic.language.names import key
from isr_symbolic.language.parser import parse_name
from isr_symbolic.language.symbolic import Expression, to_sympy

# Declarations that cannot be honoured: of a symbol that is no integer, and of one that is.
_BETWEEN, _FINER = ("rational", "irrational", "algebraic", "transcendental"), ("even", "odd", "prime", "composite")


@dataclass(frozen=True)
class Symbols:
    """The symbols that a model's results come back in, by the keys of their names."""

    named: Mapping[str, Expression] = field(default_factory=dict)
    stated: frozenset[Expression] = frozenset()  # those whose declared signs the model itself states

    def preferring(self, others: Mapping[str, Expression]) -> "Symbols":
        return Symbols({**self.named, **others}, self.stated)

    def of(self, name: str) -> Expression:
        return self.named.get(key(name), sympy.Symbol(name))

    def expression(self, core: Term, settle: bool = False) -> Expression:
        """A relation is not settled by the symbols' signs, since the model may have dropped those."""
        return to_sympy(core, {name: self.of(name) for name in core.symbols}, settle)


def name_of(s: Expression) -> str:
    try:
        return parse_name(s.name)
    except InputError:
        raise InputError(f"the symbol '{s.name}' needs a name such as b, beta, z_2, x^* or P_ALLD") from None


def with_lambda(name: str) -> str:
    """SymPy spells it lamda, since Python keeps the word."""
    return re.sub(r"^([Ll]am)(?=da(?![a-z]))", r"\1b", name)


def signs_of(s: Expression, name: str) -> list[Term]:
    """The signs that a symbol was declared with. A declaration that cannot be honoured is refused, not ignored."""
    if s.is_real is False or any(getattr(s, f"is_{kind}") for kind in (_FINER if s.is_integer else _BETWEEN)):
        kinds = "even, odd, prime or composite" if s.is_integer else "rational, irrational or not real"
        raise InputError(f"the symbol {s} is declared {kinds}; here symbols range over the real or the whole numbers")
    if not s.is_commutative:
        raise InputError(f"the symbol {s} is declared not to commute; here symbols range over the real numbers")
    return [node(op, symbol(name), ZERO) for op in _comparisons(s)]


def _comparisons(s: Expression) -> list[str]:
    """How a symbol compares with 0: the strongest sign that it was given, or else all those that it was denied."""
    given = {
        "=": s.is_zero,
        ">": s.is_positive,
        "<": s.is_negative,
        ">=": s.is_nonnegative,
        "<=": s.is_nonpositive,
        "!=": s.is_nonzero,
    }
    denied = {"<=": s.is_positive, ">=": s.is_negative, "<": s.is_nonnegative, ">": s.is_nonpositive, "!=": s.is_zero}
    return [op for op, known in given.items() if known][:1] or [op for op, known in denied.items() if known is False]
