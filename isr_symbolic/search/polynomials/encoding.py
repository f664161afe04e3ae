"""Terms as FLINT polynomials, with an unknown for each quotient and root.

Solving an atom's equation for a radical turns an explicit root into an implicit one: from
2Bz = A + √Δ, the facts √Δ ≥ 0 and (√Δ)² = Δ become 2Bz − A ≥ 0 and G(z) = 0.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from math import gcd, lcm
from operator import add, mul, sub
from typing import Any

import flint

from isr_symbolic.kernel.algebra import ALGEBRAIC, constant, expand
from isr_symbolic.kernel.terms import DISCRETE, Term, subterms
from isr_symbolic.language.algebraic import fraction, rational
from isr_symbolic.language.build import polynomial
from isr_symbolic.search import budgets

Poly = Any  # flint.fmpq_mpoly
ATOMS = ("/", "√", "rootof", "exp", "log", "**", *DISCRETE)


def is_atom(t: Term) -> bool:
    return t.op in ATOMS and not (t.op == "/" and constant(expand(t.args[1])))


@cache
def is_polynomial(t: Term) -> bool:
    return not is_atom(t) and all(map(is_polynomial, t.args))


def degrees(p: Poly) -> list[int]:
    return list(map(int, p.degrees())) if p != 0 else [0] * len(p.degrees())


def unknowns(p: Poly) -> set[int]:
    return {i for i, d in enumerate(degrees(p)) if d}


def primitive(p: Poly) -> Poly:
    """The positive multiple of p with coprime whole coefficients.

    >>> ring = Ring([t := term("2*x/3 - 4*y")])
    >>> shown(ring.term(primitive(ring.poly(t))))
    'x - 6*y'
    """
    values = [fraction(c) for c in p.coeffs()]
    scale = Fraction(lcm(*(v.denominator for v in values)), gcd(*(v.numerator for v in values)) or 1)
    return p * rational(scale)


class Ring:
    """The polynomials in the symbols and atoms of some terms. An atom comes after all that it contains."""

    def __init__(self, terms: Iterable[Term]) -> None:
        parts = list(subterms(*terms))
        self.variables = sorted((t for t in parts if t.op == "$"), key=lambda t: t.name)
        self.position: dict[object, int] = {}
        for atom in sorted(filter(is_atom, parts), key=lambda t: t.depth):
            if self.position.setdefault(next(iter(expand(atom))), len(self.variables)) == len(self.variables):
                self.variables.append(atom)
        self.position |= {next(iter(expand(t))): i for i, t in enumerate(self.variables)}
        self.context = flint.fmpq_mpoly_ctx.get(("v", max(len(self.variables), 1)), "degrevlex")
        self.gens: list[Poly] = list(self.context.gens())
        self.poly = cache(self._poly)

    def number(self, value: Fraction | int) -> Poly:
        return self.context.constant(rational(value))

    def _poly(self, t: Term) -> Poly:
        if t.op == "#":
            return self.number(t.value)
        if t.op == "$" or is_atom(t):
            return self.gens[self.position[next(iter(expand(t)))]]
        parts = [self.poly(a) for a in t.args]
        if t.op in ("+", "*"):
            return reduce(add if t.op == "+" else mul, parts)
        return -parts[0] if t.op == "-" else parts[0] / parts[1] if t.op == "/" else parts[0] ** int(t.args[1].value)

    def term(self, p: Poly) -> Term:
        return polynomial((fraction(c), [(self.variables[i], int(k)) for i, k in enumerate(m) if k]) for m, c in p.terms())

    def in_powers(self, p: Poly, i: int) -> list[Poly]:
        """The coefficients of p in one variable, lowest first."""
        found: list[Poly] = []
        while not found or p != 0:
            p, low = divmod(p, self.gens[i])
            found.append(low)
        return found

    def equation(self, i: int) -> Poly:
        """What an atom satisfies where it is defined; None for a symbol, exp or log."""
        t = self.variables[i]
        if t.op == "/":
            return self.gens[i] * self.poly(t.args[1]) - self.poly(t.args[0])
        if t.op == "√":
            return self.gens[i] ** int(t.args[1].value) - self.poly(t.args[0])
        if t.op == "rootof":
            return self.substituted(self.poly(t.args[0]), self.variables.index(t.args[1]), self.gens[i])
        return None

    def substituted(self, p: Poly, i: int, value: Poly) -> Poly:
        if (degree := p.degrees()[i]) == 1:  # the usual case, and far quicker so
            return p + (value - self.gens[i]) * p.derivative(i)
        return p.compose(*self.gens[:i], value, *self.gens[i + 1 :]) if degree > 0 else p

    def remainder(self, p: Poly, equation: Poly, i: int) -> tuple[Poly, Poly]:
        """(r, m) with m·p ≡ r modulo the equation, and r of lower degree in variable i (pseudo-division)."""
        n, lead, scale = degrees(equation)[i], self.in_powers(equation, i)[-1], self.number(1)
        while (k := degrees(p)[i]) >= n > 0:  # a quotient by zero has no equation to reduce by
            p, scale = lead * p - self.in_powers(p, i)[-1] * self.gens[i] ** (k - n) * equation, scale * lead
        return p, scale

    def vanishes(self, p: Poly, defined: Callable[[Term], bool]) -> bool:
        """By the equations of the atoms that are defined: what the kernel will find, found sooner."""
        for i, t in reversed(list(enumerate(self.variables))):
            if p != 0 and t.op in ALGEBRAIC and defined(t):
                p, _ = self.remainder(p, self.equation(i), i)
        return bool(p == 0)

    def fraction(self, p: Poly) -> tuple[Poly, Poly]:
        """p in lowest terms, with no quotient left and no square of a root.

        >>> ring = Ring([t := term("1/x + sqrt(y)^2")])
        >>> [shown(ring.term(side)) for side in ring.fraction(ring.poly(t))]
        ['x*y + 1', 'x']
        """
        top, bottom = p, self.number(1)
        for i in reversed(range(len(self.variables))):
            if (equation := self.equation(i)) is not None:
                (top, above), (bottom, below) = self.remainder(top, equation, i), self.remainder(bottom, equation, i)
                top, bottom = top * below, bottom * above
                if (common := top.gcd(bottom)) != 0:
                    top, bottom = top / common, bottom / common
        return top, bottom


@dataclass
class Equation:
    """A polynomial that is zero, and how it is made of the assumed equations."""

    poly: Poly
    origin: dict[Term, Poly]

    def without(self, pivot: "Equation", i: int) -> "Equation":
        """Rid of a variable in which the pivot is linear, by multiplying with its coefficient once for each degree."""
        lead, variable, poly, origin = pivot.poly.derivative(i), self.poly.context().gens()[i], self.poly, self.origin
        for k in range(degrees(self.poly)[i], 0, -1):
            cofactor = (poly // variable**k) * variable ** (k - 1)
            poly = lead * poly - cofactor * pivot.poly
            origin = {t: lead * origin.get(t, 0) - cofactor * pivot.origin.get(t, 0) for t in {**origin, **pivot.origin}}
        return Equation(poly, origin)


class Elimination:
    """The equations of a problem, solved for a variable wherever its coefficient is a number (Gauss's elimination).

    `solved` lists those variables with their values, and `rest` holds the other equations.

    >>> ring = Ring([simplex := term("x + y - 1")])
    >>> equations = Elimination(ring, lambda atom: True, [], [simplex])
    >>> shown(ring.term(equations.reduce(ring.poly(term("x - y")))))
    '2*x - 1'
    """

    def __init__(
        self,
        ring: Ring,
        defined: Callable[[Term], bool],
        nonzero: Sequence[Term],
        zero: Sequence[Term],
        reluctance: Callable[[int, Poly], tuple[int, ...]] = lambda i, value: (),
    ) -> None:
        """Of the variables that an equation could be solved for, the one is taken whose `reluctance` to its value is least."""
        self.ring, self.reluctance = ring, reluctance
        self.solved: list[tuple[int, Poly, Equation]] = []
        self.has_cancelled = False
        atoms = [i for i, t in enumerate(ring.variables) if t.op in ("/", "√", "rootof") and defined(t)]
        atoms.sort(key=lambda i: ring.variables[i].op != "/")
        self.rest = self._solve([Equation(ring.equation(i), {}) for i in atoms])
        self._cancel(nonzero)
        self.rest = self._solve([*(Equation(ring.poly(t), {t: ring.number(1)}) for t in zero), *self.rest])

    def _cancel(self, nonzero: Sequence[Term]) -> None:
        """Divide the atoms' equations by the factors of what is known not to be zero."""
        polys = [self.reduce(self.ring.poly(t)) for t in nonzero] if self.rest else []
        for equation in self.rest:
            shared = (p.gcd(equation.poly) for p in polys if p != 0)
            for divisor in (factor for p in shared if not p.is_constant() for factor, _ in p.factor()[1]):
                while (parts := divmod(equation.poly, divisor))[1] == 0 and not parts[0].is_constant():
                    equation.poly, self.has_cancelled = parts[0], True

    def _solve(self, pending: list[Equation]) -> list[Equation]:
        while True:
            pending = [e for e in map(self._reduced, pending) if e.poly != 0]
            choice = next(((e, i) for e in pending if (i := self._pivot(e.poly)) is not None), None)
            if choice is None:
                return pending
            equation, i = choice
            self.solved.append((i, self.ring.gens[i] - equation.poly / equation.poly.derivative(i), equation))

    def _pivot(self, p: Poly) -> int | None:
        """The variable to solve for: a radical if possible, which makes a root implicit."""
        if len(p) > budgets.MAX_SOLVED_TERMS or p.total_degree() > budgets.MAX_SOLVED_DEGREE:
            return None
        linear = [i for i, d in enumerate(degrees(p)) if d == 1 and p.derivative(i).is_constant()]

        def order(i: int) -> tuple[bool, tuple[int, ...], int]:
            return self.ring.variables[i].op != "√", self.reluctance(i, self.ring.gens[i] - p / p.derivative(i)), -i

        return min(linear, key=order) if len(linear) > 1 else next(iter(linear), None)

    def _reduced(self, equation: Equation) -> Equation:
        origin = {t: -c for t, c in equation.origin.items()}
        return Equation(self.reduce(equation.poly, origin), {t: -c for t, c in origin.items()})

    def reduce(self, p: Poly, multiples: dict[Term, Poly] | None = None) -> Poly:
        """p without the solved variables. The multiples of assumed equations that this takes are added to `multiples`."""
        for i, value, equation in self.solved:
            new = self.ring.substituted(p, i, value)
            if multiples is not None and new is not p:
                self.spend(equation, (p - new) / equation.poly, multiples)
            p = new
        return p

    def spend(self, equation: Equation, cofactor: Poly, multiples: dict[Term, Poly]) -> None:
        for t, c in equation.origin.items():
            multiples[t] = multiples.get(t, 0) + c * cofactor


def gradings(polys: Sequence[Poly]) -> list[list[int]]:
    """A basis of the weights for the variables under which every polynomial is homogeneous (dimensional analysis).

    >>> ring = Ring([t := term("x^2 - y")])
    >>> [[w // weights[0] for w in weights] for weights in gradings([ring.poly(t)])]
    [[1, 2]]
    """
    rows = {tuple(map(sub, m, ms[0])) for p in polys for ms in [p.monoms()] for m in ms}
    if not rows:
        return []
    basis, count = flint.fmpz_mat(list(rows)).nullspace()
    return [[int(basis[i, j]) for i in range(basis.nrows())] for j in range(count)]
