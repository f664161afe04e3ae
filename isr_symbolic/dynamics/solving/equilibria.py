"""Solving one equation for one variable: in closed form up to degree two, and by a polynomial beyond."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import gcd, prod

import flint

from isr_symbolic.kernel.terms import TRUE, ZERO, Term, literal, node, substitute, symbol
from isr_symbolic.language.algebraic import real_roots
from isr_symbolic.language.build import joined, negative, power, scaled, total
from isr_symbolic.language.folding import unfolded
from isr_symbolic.search.polynomials.encoding import Poly, Ring, degrees, primitive
from isr_symbolic.search.polynomials.forms import Writer
from isr_symbolic.search.polynomials.powers import by_lowest, powers_in

from .powers import by_powers, has_moving_power

LONGEST_DISCRIMINANT = 4  # terms; one with more reads better as b² − 4ac than multiplied out


@dataclass(frozen=True)
class Solution:
    """Values for some variables, valid where the guards hold. A variable with no closed form is a zero of `equations`.

    With no values at all it is a curve: the zeros of one equation in two variables, where its gradient is not zero.
    """

    values: dict[str, Term]
    guards: tuple[Term, ...] = ()
    equations: tuple[Term, ...] = ()
    slope: Term | None = None  # for a root of ax² + bx + c: 2ax + b, whose square is the discriminant
    key: Term | None = None  # what a `rootof` in the values is the value of, if not of one variable
    is_unsolved: bool = False  # whether the equations are merely those that were to be solved

    def with_values(self, more: dict[str, Term]) -> "Solution":
        return replace(self, values=self.values | more)


@dataclass(frozen=True)
class Zeros:
    """The isolated zeros of a rational function of one variable, and the condition for it to vanish throughout."""

    isolated: list[Solution]
    throughout: Term


def position(ring: Ring, name: str) -> int:
    return ring.variables.index(symbol(name))


def compared(writer: Writer, op: str, p: Poly) -> list[Term]:
    """A guard, unless it is plainly true."""
    trivial = p.is_constant() and {"!=": p != 0, "=": p == 0}[op]
    return [] if trivial else [node(op, writer.term(p), ZERO)]


def written_in(t: Term, name: str, familiar: Sequence[Term]) -> Iterator[Term]:
    """A worker's job: a function of one variable, factored or else by powers. The `familiar` polynomials are kept whole."""
    writer = Writer([t], familiar)
    yield by_powers(writer.factored(t)) if powers_in([t]) else writer.in_variable(t, name)


def zeros(t: Term, name: str) -> Iterator[Zeros]:
    """A worker's job."""
    yield Zeros(list(solutions(t, name)), next(vanishing(t, name)))


def is_multiple(t: Term, divisors: Sequence[Term]) -> Iterator[bool]:
    """A worker's job: whether the numerator of one of some rational functions divides that of another."""
    ring = Ring(cores := by_lowest([t, *divisors]))
    top, *others = (ring.fraction(ring.poly(core))[0] for core in cores)
    yield any(p != 0 and top % p == 0 for p in others)


def as_quotient(t: Term, name: str) -> Iterator[tuple[Term, Term]]:
    """A worker's job: a numerator and a denominator, if a variable is in the latter."""
    writer = Writer([t, symbol(name)])
    top, bottom = writer.ring.fraction(writer.ring.poly(t))
    if name in writer.ring.term(bottom).symbols:
        yield writer.collected(top, name), writer.term(bottom)


def rid_of(t: Term, factors: Sequence[Term]) -> Iterator[Term]:
    """A worker's job: the numerator of a rational function, rid of every power of some factors."""
    writer = Writer([t, *factors])
    p = writer.ring.fraction(writer.ring.poly(t))[0]
    for factor in map(writer.ring.poly, factors):
        while p != 0 and p % factor == 0:
            p /= factor
    yield writer.term(p)


def by_equations(gaps: Sequence[Term], names: Sequence[str]) -> Iterator[tuple[dict[str, Term], list[Term]]]:
    """A worker's job: the symbols that some equations give with no denominator, and the equations that are then left."""
    values, left = dict[str, Term](), list(gaps)
    while True:
        writer = Writer([*left, *map(symbol, names)])
        ring = writer.ring
        pairs = [(k, x, ring.poly(t)) for k, t in enumerate(left) for x in names]
        plain = [(k, x, p, lead) for k, x, p in pairs if (lead := p.derivative(position(ring, x))).is_constant() and lead != 0]
        plain = [(k, x, p, lead) for k, x, p, lead in plain if x not in ring.term(p - lead * ring.poly(symbol(x))).symbols]
        if not plain:
            yield values, left
            return
        k, x, p, lead = plain[0]
        value = {x: writer.term(ring.poly(symbol(x)) - p / lead)}
        values = {name: substitute(t, value) for name, t in values.items()} | value
        left = [substitute(t, value) for j, t in enumerate(left) if j != k]


def vanishing(t: Term, name: str) -> Iterator[Term]:
    """A worker's job: the condition for a rational function of one variable to vanish identically."""
    writer, top, i = _numerator(t, name)
    for factor, k in top.factor()[1]:  # every zero of one with a symbolic power is among `solutions`, isolated or not
        top /= factor**k if has_moving_power(writer.ring.term(factor), [name]) else 1
    yield joined("and", [f for c in writer.ring.in_powers(top, i) for f in compared(writer, "=", c)])


def solutions(t: Term, name: str) -> Iterator[Solution]:
    """The isolated zeros of a rational function of one variable, factor by factor.

    For a(x − 1)(bx − c) they are x = 1 where a ≠ 0, and x = c/b where a ≠ 0 and b ≠ 0.
    """
    writer, top, i = _numerator(t, name)
    factors = [primitive(f) for f, _ in top.factor()[1]]
    implicit = [f for f in factors if has_moving_power(writer.ring.term(f), [name])]
    factors = [f for f in factors if f not in implicit]
    alive = [guard for f in factors if not degrees(f)[i] for guard in compared(writer, "!=", f)]
    for factor in sorted(factors, key=lambda f: (degrees(f)[i], str(f))):
        if degrees(factor)[i]:
            yield from _roots(writer, writer.ring.in_powers(factor, i), name, alive)
    # A bare power vanishes only with its base, which is as a rule on the boundary.
    yield from (Solution({name: symbol(name)}, tuple(alive), (by_powers(writer.term(f)),)) for f in implicit if len(f) > 1)


def _numerator(t: Term, name: str) -> tuple[Writer, Poly, int]:
    writer = Writer([t, symbol(name)])
    return writer, writer.ring.fraction(writer.ring.poly(t))[0], position(writer.ring, name)


def _roots(writer: Writer, coefficients: list[Poly], name: str, guards: list[Term]) -> Iterator[Solution]:
    """The roots of a polynomial with these coefficients, lowest first."""
    degree, lead = len(coefficients) - 1, coefficients[-1]
    if degree == 1:
        yield Solution({name: writer.quotient(-coefficients[0], lead)}, (*guards, *compared(writer, "!=", lead)))
    elif all(c.is_constant() for c in coefficients):
        for root in real_roots(flint.fmpq_poly([c.leading_coefficient() for c in coefficients])):
            yield Solution({name: unfolded(root)}, tuple(guards))
    elif degree == 2:
        slope = writer.term(2 * lead * writer.ring.poly(symbol(name)) + coefficients[1])
        yield from (replace(root, slope=slope) for root in _quadratic_roots(writer, coefficients, name, guards))
    else:
        variable = writer.ring.gens[position(writer.ring, name)]
        whole = sum(c * variable**k for k, c in enumerate(coefficients))
        nonzero = joined("or", [f for c in coefficients for f in compared(writer, "!=", c) or [TRUE]])
        yield Solution({name: symbol(name)}, (*guards, *([nonzero] if nonzero.args else [])), (writer.collected(whole, name),))


def _quadratic_roots(writer: Writer, coefficients: list[Poly], name: str, guards: list[Term]) -> Iterator[Solution]:
    """The two simple roots, the double root, and the root that is left where the leading coefficient vanishes."""
    c, b, a = coefficients if _looks_positive(coefficients[-1]) else [-k for k in coefficients]
    regular = [*guards, *compared(writer, "!=", coefficients[-1])]
    middle, radicand, below = _quadratic_formula(writer, a, b, c)
    radical = node("√", radicand, literal(2))
    for side in (negative(radical), radical):
        yield Solution({name: scaled(1, [total([middle, side])], [below])}, (*regular, node(">", radicand, ZERO)))
    yield Solution({name: writer.quotient(-b, 2 * a)}, (*regular, node("=", radicand, ZERO)))
    if not a.is_constant() and b != 0:
        yield from _roots(writer, [c, b], name, [*guards, *compared(writer, "=", a)])


def _quadratic_formula(writer: Writer, a: Poly, b: Poly, c: Poly) -> tuple[Term, Term, Term]:
    """p, r and q such that the roots are (p ± √r)/q: by the textbook if r is long, and else with common numbers cancelled."""
    discriminant = b * b - 4 * a * c
    if len(discriminant) > LONGEST_DISCRIMINANT and b != 0:
        textbook = total([power(writer.term(b if _looks_positive(b) else -b), 2), scaled(-4, [writer.term(c), writer.term(a)])])
        return writer.term(-b), textbook, writer.term(2 * a) if len(a) == 1 else scaled(2, [writer.term(a)])
    common = gcd(*(int(k) for p in (b, 2 * a) for k in p.coeffs()))
    content = gcd(common**2, *map(int, discriminant.coeffs()))
    k = prod(int(prime) ** (int(exponent) // 2) for prime, exponent in flint.fmpz(content).factor())
    return writer.term(-b / k), writer.term(discriminant / k**2), writer.term(2 * a / k)


def _looks_positive(p: Poly) -> bool:
    """Whether most of its terms are positive, or half of them with the first of the lowest degree, as in (1 − 2e)(b − c)."""
    signs = [c > 0 for _, c in sorted(p.terms(), key=lambda term: sum(term[0]))]
    return bool(2 * sum(signs) > len(signs) or (2 * sum(signs) == len(signs) and signs[:1] == [True]))
