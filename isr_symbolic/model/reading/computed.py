"""The operations that a definition may ask of SymPy: coefficients, roots, and tidier forms."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import sympy

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.algebra import expand, vanishes
from isr_symbolic.kernel.meaning import Scope, bare, needs, substitute
from isr_symbolic.kernel.proofs import holds
from isr_symbolic.kernel.terms import ONE, RELATIONS, ZERO, Rejected, Term, node, subterms, symbol
from isr_symbolic.language.build import minus, negative, power, scaled, total
from isr_symbolic.language.folding import Folder, is_piecewise
from isr_symbolic.language.limits import unfold_within_limits, written_out
from isr_symbolic.language.names import COMPUTED
from isr_symbolic.language.printer import show
from isr_symbolic.language.symbolic import from_sympy, to_sympy
from isr_symbolic.model.roots import Formulas

from .computation import Computation, Outcome, can_be_named
from .effort import is_light

_ROOTS = ("solve", "rising_root", "falling_root")
_RATIONAL = ("#", "$", "+", "-", "*", "/", "^")


class NotComputable(Exception):
    """The expression does not have the form that the operation needs."""


class Heavy(Exception):
    """The operation might take long, and was not started."""


def _not_now(written: Term) -> Term:
    raise Heavy


def carry_out(computation: Computation, closed: Callable[[Term], Term] = _not_now) -> Outcome:
    """However long it takes; so call it in a process that can be stopped. `closed` finds and proves a closed form."""
    scope = Scope(dict(computation.definitions), computation.integers)
    try:
        outcome = Computer(scope, computation.earlier, light_only=False, closed=closed).outcome(computation.written)
        if outcome.value:
            written_out(outcome.value, scope)
    except InputError as error:
        return Outcome(failure=error.cause)
    return outcome


class Computer(Formulas):
    """Carries out operations, and writes each result with the `earlier` computed names where they fit."""

    def __init__(self, scope: Scope, earlier: Sequence[str], light_only: bool, closed: Callable[[Term], Term] = _not_now) -> None:
        self.scope, self.earlier, self.light_only, self.closed = scope, earlier, light_only, closed

    def outcome(self, written: Term) -> Outcome:
        try:
            return Outcome(self._evaluate(written))
        except (NotComputable, Rejected) as error:
            return Outcome(failure=str(error))

    @cached_property
    def names(self) -> dict[Any, Term]:
        """The earlier names that stand for polynomials, by those."""
        found: dict[Any, Term] = {}
        for name in map(symbol, self.earlier):
            core = self.scope.unfold(name)
            if can_be_named(core) and (is_light(core) or not self.light_only):
                found.setdefault(_multiplied_out(core), name)
        return found

    def _evaluate(self, t: Term) -> Term:
        if not t.args:
            return t
        args = [self._evaluate(a) for a in t.args]
        if t.op == "closed" and t.op not in self.scope.table:
            return self.closed(*args)
        if t.op not in COMPUTED:
            return node(t.op, *args)
        if args[1:] and (args[1].op != "$" or args[1].name in self.scope.table):
            raise InputError(f"the second argument of {t.op} must be a plain symbol")
        if t.op == "coeff" and (t.args[2].op != "#" or t.args[2].value.denominator != 1):
            raise InputError("the third argument of coeff must be 0, 1, 2, ...")
        return self._operate(t, args[0])

    def _operate(self, t: Term, operand: Term) -> Term:
        """`t` is the operation as written, and `operand` its first argument with the inner operations done."""
        e = self._expression(t, operand)
        if t.op in ("expand", "factor"):
            return self._rewritten(from_sympy(getattr(sympy, t.op)(e)), operand)
        unknown = t.args[1]
        coefficients = _coefficients(t, e)
        if t.op == "collect":
            powers = [[power(unknown, k)] if k else [] for k in range(len(coefficients))]
            terms = [self._times(c, factors) for c, factors in zip(coefficients, powers, strict=True) if c != 0]
            return self._rewritten(total(reversed(terms)), operand)
        # SymPy cancels poles. Those in the parameters stay attached to the result, and a root must avoid the others.
        conditions = needs(self.scope.unfold(operand))
        value = self._extract(t, coefficients)
        provisos = [self._needing(c) for c in conditions if unknown.name not in c.symbols]
        if t.op in _ROOTS:
            at_root = {c: self._at_root(t, value, c) for c in conditions if unknown.name in c.symbols}
            excused = self._divided_out(operand, e, unknown.name)
            provisos += [proviso for c, proviso in at_root.items() if proviso and c is not excused]
        return node("provided", value, *dict.fromkeys(provisos)) if provisos else value

    def _divided_out(self, equation: Term, e: Any, unknown: str) -> Term | None:
        """The condition z != 0 of an equation G(z)/z, if z is a factor of G(z).

        That is how one asks for the other root of G. It stays a root of G at the parameters where the two meet.
        """
        if equation.op != "/" or sympy.fraction(sympy.cancel(e))[1].has(sympy.Symbol(unknown)):
            return None
        top, bottom = map(self.scope.unfold, equation.args)
        condition = node("!=", bare(bottom), ZERO)
        return None if condition in needs(top) else condition

    def _expression(self, t: Term, operand: Term) -> Any:
        core = written_out(operand, self.scope)
        if is_piecewise(core):
            raise NotComputable(f"{show(t.args[0])} is piecewise; for a payoff with cases, use its interior formula")
        varied = [] if t.op == "collect" else [a.name for a in t.args[1:2]]
        for solution in self.scope.implicit.among(core):
            if solution.moves or self.scope.implicit.inputs(symbol(solution.original[0])).intersection(varied):
                raise NotComputable(f"{show(t.args[0])} depends on {solution.original[0]}, which has no formula")
        if self.light_only and not is_light(core):
            raise Heavy
        e = to_sympy(unfold_within_limits(operand, self.scope))
        if e.has(sympy.zoo, sympy.nan):
            raise NotComputable(f"{show(t.args[0])} divides by zero")
        return e

    def _at_root(self, t: Term, root: Term, condition: Term) -> Term | None:
        """A term that is defined just where a condition of the equation's domain holds at its root; None if it always does."""
        if condition.op not in RELATIONS:
            return self._needing(condition)
        there = substitute(condition, {t.args[1].name: bare(self.scope.unfold(root))})
        if self.light_only and not is_light(there.args[0]):
            raise Heavy
        if there.op == "!=" and all(part.op in _RATIONAL for part in subterms(there.args[0])):
            if (reduced := sympy.cancel(to_sympy(there.args[0]))).has(sympy.zoo, sympy.nan):
                raise _no_root(t, root)
            top = sympy.fraction(reduced)[0]
            there = node("!=", self.scope.unfold(from_sympy(-top if _leads_negative(top) else top)), there.args[1])
        if (verdict := _decided(there)) is False:
            raise _no_root(t, root)
        return None if verdict else self._needing(there)

    def _needing(self, condition: Term) -> Term:
        """A term that is defined exactly where one condition of a domain holds."""
        if condition.op not in RELATIONS:
            raise NotComputable("the result would lose a condition that a sum or a whole power needs in order to be defined")
        u = Folder(self.scope).fold(condition.args[0])
        return node("/", ONE, u) if condition.op == "!=" else node("sqrt" if condition.op == ">=" else "log", u)

    def _extract(self, t: Term, coefficients: list[Any]) -> Term:
        if t.op == "coeff":
            k = int(t.args[2].value)
            return from_sympy(coefficients[k] if k < len(coefficients) else sympy.S.Zero)
        if len(coefficients) != (2 if t.op == "solve" else 3):
            wanted = "linear" if t.op == "solve" else "quadratic"
            raise NotComputable(f"{show(t.args[0])} has degree {len(coefficients) - 1} in {show(t.args[1])}, and is not {wanted}")
        return self.linear_root(*coefficients) if t.op == "solve" else self.of_quadratic(t.op, *coefficients)

    def leads_negative(self, coefficient: Any) -> bool:
        return _leads_negative(coefficient)

    def negated(self, coefficient: Any) -> Any:
        return -coefficient

    def over_number(self, top: Any, bottom: Any) -> Any | None:
        return top / bottom if bottom.is_number else None

    def discriminant(self, c: Any, b: Any, a: Any) -> Any:
        return sympy.discriminant(sympy.Poly([a, b, c], sympy.Dummy()))

    def named(self, coefficient: Any) -> Term:
        e = sympy.expand(coefficient)
        content, rest = e.as_content_primitive()
        for weight, part in ((1, e), (-1, -e), (content, rest), (-content, -rest)):
            if part in self.names:
                return scaled(Fraction(int(weight.numerator), int(weight.denominator)), [self.names[part]])
        return negative(from_sympy(-e)) if e.is_Add and _leads_negative(e) else from_sympy(e)

    def _times(self, coefficient: Any, factors: list[Term]) -> Term:
        return scaled(1, [self.named(coefficient) if coefficient.is_polynomial() else from_sympy(coefficient), *factors])

    def _rewritten(self, value: Term, original: Term) -> Term:
        """A tidier form is accepted only when the kernel's algebra finds it equal, and it keeps the original's poles."""
        if not vanishes(expand(bare(self.scope.unfold(minus(value, original)))), lambda atom: True):
            raise NotComputable(f"SymPy's form of {show(original)} could not be confirmed")
        return node("provided", value, original) if needs(self.scope.unfold(original)) else value


@cache
def _multiplied_out(core: Term) -> Any:
    return sympy.expand(to_sympy(core))


def _coefficients(t: Term, e: Any) -> list[Any]:
    """Of the powers of the operation's unknown, lowest first. An equation to be solved may have it in a denominator."""
    unknown = sympy.Symbol(t.args[1].name)
    if e.is_polynomial():  # the usual case, and cancelling is slow
        return list(reversed(sympy.Poly(sympy.expand(e), unknown).all_coeffs()))
    top, bottom = sympy.fraction(sympy.cancel(e))
    if t.op == "solve":
        bottom = 1
    if not (top / bottom).is_polynomial(unknown):
        raise NotComputable(f"{show(t.args[0])} is not a polynomial in {unknown}")
    return [sympy.cancel(c / bottom) for c in reversed(sympy.Poly(top, unknown).all_coeffs())]


def _decided(condition: Term) -> bool | None:
    """Whether a comparison with 0 holds, where that does not depend on any symbol."""
    try:
        if not condition.symbols:
            return holds(condition, {})
        return condition.op == ">=" if vanishes(expand(condition.args[0]), lambda atom: True) else None
    except Rejected:
        return None


def _no_root(t: Term, candidate: Term) -> NotComputable:
    which = {"solve": "", "rising_root": "rising ", "falling_root": "falling "}[t.op]
    place = f"{show(t.args[1])} = {show(candidate)}"
    return NotComputable(f"{show(t.args[0])} has no {which}root: it is not defined at {place}, the only candidate")


def _leads_negative(e: Any) -> bool:
    return bool(sympy.fraction(e)[0].could_extract_minus_sign())
