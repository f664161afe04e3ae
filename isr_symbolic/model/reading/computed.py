"""The operations that a definition may ask of SymPy: coefficients, roots, and tidier forms."""

from fractions import Fraction
from typing import Any

import sympy

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.algebra import expand, vanishes
from isr_symbolic.kernel.meaning import Scope, bare, needs
from isr_symbolic.kernel.terms import ONE, Term, node, symbol
from isr_symbolic.language.build import minus, negative, power, scaled, total
from isr_symbolic.language.folding import Folder, is_piecewise
from isr_symbolic.language.limits import unfold_within_limits
from isr_symbolic.language.names import COMPUTED
from isr_symbolic.language.printer import show
from isr_symbolic.language.symbolic import from_sympy, to_sympy


class NotComputable(Exception):
    """The expression does not have the form that the operation needs."""


class Computer:
    """Carries out operations in file order, writing each result with the names defined before it."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.names: dict[Any, Term] = {}

    def remember(self, name: str, value: Term) -> None:
        core = self.scope.unfold(value)
        if bare(core).op in ("+", "-", "*") and not needs(core) and not is_piecewise(core):
            self.names.setdefault(sympy.expand(to_sympy(core)), symbol(name))

    def evaluate(self, t: Term) -> Term:
        if not t.args:
            return t
        args = [self.evaluate(a) for a in t.args]
        if t.op not in COMPUTED:
            return node(t.op, *args)
        core = unfold_within_limits(args[0], self.scope)
        if is_piecewise(core):
            raise NotComputable(f"{show(t.args[0])} is piecewise; for a payoff with cases, use its interior formula")
        e = to_sympy(core)
        if e.has(sympy.zoo, sympy.nan):
            raise NotComputable(f"{show(t.args[0])} divides by zero")
        if t.op in ("expand", "factor"):
            return self._rewritten(from_sympy(getattr(sympy, t.op)(e)), args[0])
        if args[1].op != "$" or args[1].name in self.scope.table:
            raise InputError(f"the second argument of {t.op} must be a plain symbol")
        coefficients = self._coefficients(e, args[1].name, t)
        if t.op == "collect":
            powers = [[power(args[1], k)] if k else [] for k in range(len(coefficients))]
            terms = [self._times(c, factors) for c, factors in zip(coefficients, powers, strict=True) if c != 0]
            return self._rewritten(total(reversed(terms)), args[0])
        # Poles that SymPy cancelled stay attached to the result, unless they involve the unknown.
        risky = [_needing(condition) for condition in needs(core) if args[1].name not in condition.symbols]
        value = self._extract(t, coefficients)
        return node("provided", value, *map(Folder(self.scope).fold, risky)) if risky else value

    def _coefficients(self, e: Any, name: str, t: Term) -> list[Any]:
        unknown = sympy.Symbol(name)
        if e.is_polynomial():  # the usual case, and cancelling is slow
            return list(reversed(sympy.Poly(sympy.expand(e), unknown).all_coeffs()))
        top, bottom = sympy.fraction(sympy.cancel(e))
        if t.op == "solve":
            bottom = 1
        if not (top / bottom).is_polynomial(unknown):
            raise NotComputable(f"{show(t.args[0])} is not a polynomial in {name}")
        return [sympy.cancel(c / bottom) for c in reversed(sympy.Poly(top, unknown).all_coeffs())]

    def _extract(self, t: Term, coefficients: list[Any]) -> Term:
        if t.op == "coeff":
            if t.args[2].op != "#" or t.args[2].value.denominator != 1:
                raise InputError("the third argument of coeff must be 0, 1, 2, ...")
            k = int(t.args[2].value)
            return from_sympy(coefficients[k] if k < len(coefficients) else sympy.S.Zero)
        if len(coefficients) != (2 if t.op == "solve" else 3):
            wanted = "linear" if t.op == "solve" else "quadratic"
            raise NotComputable(f"{show(t.args[0])} has degree {len(coefficients) - 1} in {show(t.args[1])}, and is not {wanted}")
        if t.op == "solve":
            top, bottom = -coefficients[0], coefficients[1]
            top, bottom = (-top, -bottom) if _leads_negative(bottom) else (top, bottom)
            return self._named(top / bottom) if bottom.is_number else scaled(1, [self._named(top)], [self._named(bottom)])
        c, b, a = coefficients
        discriminant = sympy.discriminant(sympy.Poly([a, b, c], sympy.Dummy()))
        if t.op == "discriminant":
            return (
                total([power(self._named(b), 2), scaled(-4, [self._named(a), self._named(c)])])
                if b != 0
                else self._named(discriminant)
            )
        # The slope at a root is ±√discriminant, whichever way the parabola opens.
        root = scaled(1 if t.op == "rising_root" else -1, [node("sqrt", self._named(discriminant))])
        if _leads_negative(a):
            a, b, root = -a, -b, negative(root)
        return node("/", total([self._named(-b), root]), scaled(2, [self._named(a)]))

    def _named(self, e: Any) -> Term:
        e = sympy.expand(e)
        content, rest = e.as_content_primitive()
        for weight, part in ((1, e), (-1, -e), (content, rest), (-content, -rest)):
            if part in self.names:
                return scaled(Fraction(str(weight)), [self.names[part]])
        return negative(from_sympy(-e)) if e.is_Add and _leads_negative(e) else from_sympy(e)

    def _times(self, coefficient: Any, factors: list[Term]) -> Term:
        return scaled(1, [self._named(coefficient) if coefficient.is_polynomial() else from_sympy(coefficient), *factors])

    def _rewritten(self, value: Term, original: Term) -> Term:
        """A tidier form is accepted only when the kernel's algebra finds it equal, and it keeps the original's poles."""
        if not vanishes(expand(bare(self.scope.unfold(minus(value, original)))), lambda atom: True):
            raise NotComputable(f"SymPy's form of {show(original)} could not be confirmed")
        return node("provided", value, original) if needs(self.scope.unfold(original)) else value


def _needing(condition: Term) -> Term:
    """A term that is defined exactly where one condition of a domain holds."""
    u = condition.args[0]
    return node("/", ONE, u) if condition.op == "!=" else node("sqrt" if condition.op == ">=" else "log", u)


def _leads_negative(e: Any) -> bool:
    return bool(sympy.fraction(e)[0].could_extract_minus_sign())
