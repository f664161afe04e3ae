"""Terms to SymPy and back. SymPy cancels poles as it builds, so domains are always read from the term."""

import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, reduce
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import FALSE, ONE, RELATIONS, TRUE, ZERO, Term, node, symbol

from .build import in_order, joined, number, polynomial, scaled
from .parser import parse_name

Expression = Any  # SymPy has no type annotations

_TO_SYMPY: dict[str, Callable[..., Expression]] = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "-": lambda u: -u,
    "/": lambda u, v: u / v,
    "^": sympy.Pow,
    "**": sympy.Pow,
    "^^": sympy.Pow,
    "choose": sympy.binomial,
    "∑": lambda term, *limits: sympy.Sum(term, limits),
    "∏": lambda term, *limits: sympy.Product(term, limits),
    "√": lambda u, n: u ** (1 / n),
    "@": lambda value, *_: value,
    "exp": sympy.exp,
    "log": sympy.log,
    "if": lambda test, u, v: sympy.Piecewise((u, test), (v, True)),
    "rootof": lambda f, t, low, high: next(r for r in sympy.real_roots(f, t) if low < r < high),
    "=": sympy.Eq,
    "!=": sympy.Ne,
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
    "and": sympy.And,
    "or": sympy.Or,
    "not": sympy.Not,
    "implies": sympy.Implies,
    "iff": sympy.Equivalent,
}
_FROM_SYMPY = {sympy.exp: "exp", sympy.log: "log", sympy.Abs: "abs", sympy.Not: "not", sympy.Implies: "implies"}
_FROM_SYMPY |= {sympy.Eq: "=", sympy.Ne: "!=", sympy.Lt: "<", sympy.Le: "<=", sympy.Gt: ">", sympy.Ge: ">="}
_FROM_SYMPY |= {sympy.Min: "min", sympy.Max: "max", sympy.binomial: "binomial"}
_FROM_SYMPY_PAIRS = {sympy.Equivalent: "iff"}  # only with two arguments
_HINTS = {
    sympy.I: "SymPy's I is the imaginary unit, and a symbol of that name is Symbol('I')",
    sympy.pi: "a symbol of that name is Symbol('pi')",
    sympy.zoo: "it comes from a division by zero",
}


def to_sympy(core: Term, symbols: Mapping[str, Expression] | None = None, settle: bool = True) -> Expression:
    """An unfolded term as a SymPy expression, in the caller's own symbols where those are given.

    SymPy settles c > 0 by the sign that c was declared with. Without `settle`, such a relation stays.
    """

    @cache
    def convert(t: Term) -> Expression:
        if t.op == "#":
            return sympy.Rational(t.value.numerator, t.value.denominator)
        if t.op == "$":
            return (symbols or {}).get(t.name, sympy.Symbol(t.name))
        if t.op not in _TO_SYMPY:
            raise InputError(f"SymPy has no counterpart of '{t.op}'")
        if t.op in RELATIONS and t.symbols and not settle:
            return _TO_SYMPY[t.op](*map(convert, t.args), evaluate=False)
        return _TO_SYMPY[t.op](*map(convert, t.args[:1] if t.op == "@" else t.args))

    return convert(core)


def from_sympy(e: Expression) -> Term:
    """A SymPy expression or relation as a term, with its sums and products in the order that a person writes them."""
    if e is sympy.true or e is sympy.false or isinstance(e, bool):
        return TRUE if e else FALSE
    e = sympy.sympify(e, strict=True)
    if e.is_Float or e.is_Rational or e.is_Symbol or e is sympy.E:
        return _atom(e)
    if e.is_Add:
        return polynomial(_monomial(part) for part in e.as_ordered_terms())
    if e.is_Mul or _is_reciprocal(e):
        return _quotient(e)
    if e.is_Pow:
        return node("sqrt", from_sympy(e.base)) if e.exp == sympy.S.Half else node("^", *map(from_sympy, e.args))
    return _function(e)


def _atom(e: Expression) -> Term:
    if e.is_Float:  # the digits that the user typed, not the nearest binary fraction
        return number(Fraction(str(e) if e._prec > sys.float_info.mant_dig else repr(float(e))))
    if e.is_Rational:
        return number(Fraction(int(e.p), int(e.q)))
    if e.is_Dummy:
        raise InputError("a Dummy symbol has no name of its own; use Symbol")
    return symbol(parse_name(e.name)) if e.is_Symbol else node("exp", ONE)


def _quotient(e: Expression) -> Term:
    coefficient, factors = _coefficient(e)
    above = [from_sympy(f) for f in factors if not _is_reciprocal(f)]
    divisors = [f.base if f.exp == -1 else sympy.Pow(f.base, -f.exp, evaluate=False) for f in factors if _is_reciprocal(f)]
    value = scaled(coefficient or 1, in_order(above), in_order(map(from_sympy, divisors)))
    return value if coefficient else node("*", ZERO, value)  # zero times a pole is still a pole


def _function(e: Expression) -> Term:
    if isinstance(e, sympy.Derivative):
        return reduce(lambda body, x: node("diff", body, from_sympy(x)), e.variables, from_sympy(e.expr))
    if isinstance(e, sympy.Sum | sympy.Product):
        op = "sum" if isinstance(e, sympy.Sum) else "prod"
        return reduce(lambda term, limits: node(op, term, *map(from_sympy, limits)), e.limits, from_sympy(e.function))
    if isinstance(e, sympy.Subs):
        values = (node("=", from_sympy(x), from_sympy(a)) for x, a in zip(e.variables, e.point, strict=True))
        return node("subs", from_sympy(e.expr), *values)
    if isinstance(e, sympy.Piecewise):
        return _pieces(e)
    if isinstance(e, AppliedUndef):
        return node(parse_name(e.name), *map(from_sympy, e.args))
    return _operator(e)


def _pieces(e: Expression) -> Term:
    if e.args[-1].cond is not sympy.true:
        raise InputError("a Piecewise needs a last piece for all other cases, such as (0, True)")
    result = from_sympy(e.args[-1].expr)
    for piece in e.args[-2::-1]:
        result = node("if", from_sympy(piece.cond), from_sympy(piece.expr), result)
    return result


def _operator(e: Expression) -> Term:
    if e.func is sympy.Eq and isinstance(e.lhs, sympy.MatrixBase) and e.lhs.shape == getattr(e.rhs, "shape", None):
        return joined("and", (node("=", from_sympy(a), from_sympy(b)) for a, b in zip(e.lhs, e.rhs, strict=True)))
    if e.func in (sympy.And, sympy.Or):
        return joined(e.func.__name__.lower(), map(from_sympy, e.args))
    if e.func in _FROM_SYMPY or (e.func in _FROM_SYMPY_PAIRS and len(e.args) == 2):
        return node((_FROM_SYMPY | _FROM_SYMPY_PAIRS)[e.func], *map(from_sympy, e.args))
    if e.func in (sympy.ITE, sympy.Xor):  # SymPy makes the first of a Piecewise inside a condition
        return from_sympy(e.to_nnf(simplify=False))
    if isinstance(e, sympy.Poly | sympy.UnevaluatedExpr):
        return from_sympy(e.as_expr() if e.is_Poly else e.args[0])
    if e.is_Indexed:
        raise InputError(f"'{e}' is outside the language: a subscript is part of a name, as in Symbol('a_1') or symbols('a1:4')")
    hint = _HINTS.get(e, "symbols, arithmetic, roots, exp, log, sums and comparisons")
    raise InputError(f"'{str(e)[:60]}' is outside the language: {hint}")


def _is_reciprocal(e: Expression) -> bool:
    return bool(e.is_Pow and e.exp.is_Rational and e.exp < 0)


def _coefficient(e: Expression) -> tuple[Fraction, list[Expression]]:
    coefficient, factors = Fraction(1), []
    for factor in sympy.Mul.make_args(e):
        if factor.is_Rational:
            coefficient *= Fraction(int(factor.p), int(factor.q))
        else:
            factors.append(factor)
    return coefficient, factors


def _monomial(e: Expression) -> tuple[Fraction, list[tuple[Term, int]]]:
    coefficient, factors = _coefficient(e)
    if coefficient == 0 and factors:
        return Fraction(1), [(from_sympy(e), 1)]
    if any(map(_is_reciprocal, factors)):
        sign = -1 if coefficient < 0 else 1
        return Fraction(sign), [(from_sympy(sympy.Mul(abs(coefficient), *factors, evaluate=False)), 1)]
    return coefficient, [
        (from_sympy(f.base), int(f.exp)) if f.is_Pow and f.exp.is_Integer else (from_sympy(f), 1) for f in factors
    ]
