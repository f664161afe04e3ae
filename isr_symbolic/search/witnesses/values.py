"""The value of a quantity at a point, exactly and as a decimal, for showing to a reader."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from math import prod
from operator import add, mul
from typing import Any

import flint

from isr_symbolic.kernel.algebra import constant, exact_sign, expand
from isr_symbolic.kernel.meaning import Scope, analyse, bare, needs, negate, substitute
from isr_symbolic.kernel.proofs import holds
from isr_symbolic.kernel.terms import RELATIONS, ZERO, Rejected, Term, node, read, subterms, symbol
from isr_symbolic.language.algebraic import rational, real_roots
from isr_symbolic.language.build import minus, number
from isr_symbolic.language.folding import Folder, spelled, unfolded
from isr_symbolic.language.printer import show
from isr_symbolic.search.polynomials.encoding import Ring
from isr_symbolic.search.polynomials.functions import atoms, simplified
from isr_symbolic.search.problem import flat

Point = Mapping[str, Term]
BITS, BISECTIONS = 400, 60  # far more than the six digits shown need, since terms may cancel
DIGITS = (6, 10, 15, 30, 60)  # of a rounded value: the first of these that tells the two sides of a comparison apart
MAX_DEGREE = 40  # of the polynomial from which a simpler form is sought
MAX_ROOT_DEGREE = 128  # the product of the indices of a value's roots
READABLE_DIGITS, READABLE_LENGTH = 40, 90  # of a number in an exact value, and of the whole
_GUARDED = {"^^?": ("!=", "base", "zero, and its exponent negative"), "choose?": (">=", "upper argument of binomial", "negative")}
MAX_SIDES = 4  # comparisons shown for one refuted claim


@dataclass(frozen=True)
class Value:
    """`exact` is None where the exact form is too long to be of use."""

    exact: Term | None
    decimal: str

    def __str__(self) -> str:
        if self.exact is None:
            return f"about {self.decimal}"
        return self.decimal if show(self.exact) == self.decimal else f"{show(self.exact)} ({self.decimal})"


def point_of(texts: Mapping[str, str]) -> dict[str, Term]:
    return {name: unfolded(read(text)) for name, text in texts.items()}


def _ground(core: Term, point: Point) -> Term:
    """The term at the point, with the pieces that apply there."""

    @cache
    def visit(t: Term) -> Term:
        if t.op == "if":
            return visit(t.args[1] if holds(analyse(t.args[0])[1], {}) else t.args[2])
        return node(t.op, *map(visit, t.args)) if t.args else t

    return visit(substitute(core, point))


def _root_ball(t: Term) -> Any:
    """A 'rootof', by bisection."""
    low, high = (Fraction(constant(expand(a)) or 0) for a in t.args[2:])

    def sign(x: Fraction) -> int:
        return exact_sign(expand(substitute(t.args[0], {t.args[1].name: number(x)})))

    for _ in range(BISECTIONS):
        low, high = (middle, high) if sign(middle := (low + high) / 2) == sign(low) else (low, middle)
    return flint.arb(rational(low))


@cache
def _ball(t: Term) -> Any:
    """A number in Arb's ball arithmetic, which neither overflows nor loses digits unnoticed."""
    if t.op in ("#", "rootof"):
        return flint.arb(rational(t.value)) if t.op == "#" else _root_ball(t)
    parts = [_ball(a) for a in t.args]
    match t.op:
        case "+" | "*":
            return reduce(add if t.op == "+" else mul, parts)
        case "-":
            return -parts[0]
        case "/":
            return parts[0] / parts[1]
        case "^":
            return parts[0] ** int(t.args[1].value)
        case "√":
            return parts[0].root(int(t.args[1].value)) if parts[0] > 0 else flint.arb(0)
        case "**":
            return parts[0] ** parts[1]
    return getattr(parts[0], t.op)()


def simplest(t: Term) -> Term | None:
    """An algebraic number as a fraction or a quadratic surd, if it is one: its polynomial is found by resultants.

    >>> shown(simplest(term("sqrt(3 + 2*sqrt(2))")))
    '1 + sqrt(2)'
    """
    if (value := constant(expand(t))) is not None:
        return number(value)
    ring = Ring([t, unknown := symbol("value")])
    p = ring.poly(unknown) - ring.poly(t)
    for i in reversed(range(len(ring.variables))):
        if (equation := ring.equation(i)) is not None and p.degrees()[i] > 0 and p.total_degree() < MAX_DEGREE:
            p = p.resultant(equation, i)
    for factor, _ in p.factor()[1]:
        coefficients = ring.in_powers(factor, ring.variables.index(unknown))
        if len(coefficients) <= 3 and all(c.is_constant() for c in coefficients):
            for root in real_roots(flint.fmpq_poly([c.leading_coefficient() for c in coefficients])):
                if exact_sign(expand(minus(t, unfolded(root)))) == 0:
                    return root
    return None


def _is_quick(t: Term) -> bool:
    """Values are worked out for display, outside any time limit, so exact work is kept to numbers of modest degree."""
    return prod(part.args[1].value for part in subterms(t) if part.op == "√") <= MAX_ROOT_DEGREE


def value_at(core: Term, point: Point, digits: int = DIGITS[0]) -> Value | None:
    """None where the quantity is not defined, or the point does not determine it, or it would take long to tell."""
    try:
        ground = _ground(core, point)
        if ground.symbols or not all(_is_quick(condition) and holds(condition, {}) for condition in needs(ground)):
            return None
        t = simplified(t) if atoms(t := bare(ground)) and _is_quick(t) else t
        exact = simplest(t) if _is_quick(t) and not atoms(t) else None
    except (Rejected, ArithmeticError):
        return None
    with flint.ctx.workprec(BITS):
        ball = _ball(unfolded(exact) if exact else t)
        fits_a_float = digits == DIGITS[0] and abs(ball) < 1e300 and (ball == 0 or not abs(ball) < 1e-300)
        decimal = f"{float(ball):.{digits}g}" if fits_a_float else ball.str(digits, radius=False)
    exact = exact or spelled(t)
    short = all(part.value.numerator < 10**READABLE_DIGITS for part in subterms(exact)) and len(show(exact)) <= READABLE_LENGTH
    return Value(exact if short else None, decimal)


def values_of(relation: Term, scope: Scope, point: Point) -> tuple[Value | None, Value | None]:
    """Of both sides. With exp or log a reader has only the decimals to go by, so these are long enough to differ."""
    cores = [scope.unfold(side) for side in relation.args]
    for digits in DIGITS if atoms(*cores) else ():
        left, right = (value_at(core, point, digits) for core in cores)
        if left and right and left.decimal != right.decimal and _is_told_apart(cores, point):
            return left, right
    return value_at(cores[0], point), value_at(cores[1], point)


def _is_told_apart(cores: Sequence[Term], point: Point) -> bool:
    """Equal values may differ in their rounding errors."""
    with suppress(Rejected):
        return holds(analyse(node("!=", *cores))[1], point)
    return False


def _culprits(f: Term, scope: Scope, point: Point, truth: bool) -> Iterator[Term]:
    """The comparisons, as written, that give a formula its truth value at the point."""
    if f.op in RELATIONS:
        yield f
    elif f.name in scope.table:
        yield from _culprits(scope.table[f.name][1], scope, point, truth)
    elif f.op in ("and", "&", "or", "not", "implies", "iff"):
        parts = [(a, holds(analyse(scope.unfold(a))[1], point)) for a in f.args]
        if f.op in ("and", "&", "or") and truth == (f.op == "or"):
            parts = [part for part in parts if part[1] == truth][:1]
        for part, value in parts[-1:] if f.op == "implies" and not truth else parts:
            yield from _culprits(part, scope, point, value)


def sides(claim: Term, scope: Scope, point: Point) -> list[tuple[Term, Value, Value]]:
    """The comparisons that refute a claim, with the value of each side."""
    try:
        relations = list(dict.fromkeys(_culprits(claim, scope, point, False)))[:MAX_SIDES]
    except Rejected:
        return []
    values = [(f, *values_of(f, scope, point)) for f in relations]
    return [(f, left, right) for f, left, right in values if left and right]


def flaw(claim: Term, scope: Scope, point: Point) -> tuple[str, Term, str] | None:
    """What is undefined at a point: its role, the expression, and what is wrong with it."""
    try:
        broken = next(c for c in analyse(scope.unfold(claim))[0] if not holds(c, point))
    except (Rejected, StopIteration):
        return None
    while broken.op in ("or", "not"):  # the last alternative, or the condition on every term of a sum
        broken = broken.args[-1] if broken.op == "or" else negate(flat(broken.args[0].args[0])[-1])
    for part in subterms(scope.unfold(claim)):
        if part.op in _GUARDED and broken is node(_GUARDED[part.op][0], bare(part.args[0]), ZERO):
            return _GUARDED[part.op][1], Folder(scope, [claim]).fold(broken.args[0]), _GUARDED[part.op][2]
    role, fault = {"!=": ("denominator", "zero"), ">=": ("radicand", "negative")}.get(
        broken.op, ("argument of log", "not positive")
    )
    return role, Folder(scope, [claim]).fold(broken.args[0]), fault
