"""Real algebraic numbers as terms: with a square root where one will do, otherwise by polynomial and interval."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import gcd, isqrt

import flint

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.algebra import constant, expand
from isr_symbolic.kernel.terms import Term, literal, node, symbol

from .build import number, polynomial, scaled, total

Interval = tuple[Fraction, Fraction]
LARGE = 10**6  # a root beyond this is placed by its leading digits, not between two neighbouring whole numbers
HAIR = Fraction(1, 10**6)  # an end of an interval is of no use if the root is within this part of the width from it
TRIAL_DIVISORS = 10_000  # squares up to this one's are taken out of a radicand


def rational(value: Fraction | int) -> "flint.fmpq":
    return flint.fmpq(value.numerator, value.denominator)


def fraction(value: "flint.fmpq") -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


class Sturm:
    """Counts a polynomial's distinct real roots exactly, by Sturm's theorem.

    >>> Sturm(flint.fmpq_poly([0, -2, 0, 1])).between(Fraction(-1), Fraction(2))  # t³ − 2t
    2
    """

    def __init__(self, f: "flint.fmpq_poly") -> None:
        self.chain = [f // f.gcd(f.derivative())]
        self.chain.append(self.chain[0].derivative())
        while self.chain[-1].degree() > 0:
            self.chain.append(-(self.chain[-2] % self.chain[-1]))
        *lower, leading = (abs(fraction(c)) for c in self.chain[0].coeffs())
        self.bound = Fraction(1)  # a power of ten above Cauchy's bound on the roots
        while self.bound * leading <= leading + max(lower, default=0):
            self.bound *= 10
        self._far_left = self._changes(-self.bound)

    def _changes(self, x: Fraction) -> int:
        signs = [value > 0 for p in self.chain if (value := p(rational(x))) != 0]
        return sum(a != b for a, b in pairwise(signs))

    def up_to(self, x: Fraction) -> int:
        return self._far_left - self._changes(x)

    def between(self, low: Fraction, high: Fraction) -> int:
        """In (low, high]."""
        return self._changes(low) - self._changes(high)


@dataclass(frozen=True)
class _Root:
    """The root of an irreducible polynomial that has `index` others below it."""

    sturm: Sturm
    index: int

    def is_at_most(self, x: Fraction) -> bool:
        return self.sturm.up_to(x) > self.index

    def intervals(self) -> Iterator[Interval]:
        """Ever narrower intervals (low, high] around it, one decimal digit at a time."""
        width = self.sturm.bound
        low = -width if self.is_at_most(Fraction(0)) else Fraction(0)
        while True:
            width /= 10
            low += width * bisect_left([low + width * digit for digit in range(1, 10)], True, key=self.is_at_most)
            yield low, low + width

    def rank(self, among: Sturm) -> int:
        """Its place among the roots of a multiple of its polynomial."""
        return next(among.up_to(high) for low, high in self.intervals() if among.between(low, high) == 1)

    def isolated(self) -> Interval:
        """The first interval that holds no other root, and from whose ends the kernel can tell it apart by bisection."""
        shunned: set[Fraction] = set()
        intervals = self.intervals()
        while True:
            low, high = next(intervals)
            if high - low > 1 and min(abs(low), abs(high)) < LARGE:
                continue
            margin = HAIR * (high - low)
            shunned |= {low} if self.is_at_most(low + margin) else set() if self.is_at_most(high - margin) else {high}
            if shunned.isdisjoint((low, high)) and self.sturm.between(low, high) == 1:
                return low, high


def check_isolated(t: Term) -> None:
    """A rootof term must name exactly one number."""
    body, unknown = expand(t.args[0]), next(iter(expand(t.args[1])))[0][0]
    low, high = (constant(expand(a)) for a in t.args[2:])
    if low is not None and high is not None and all(atom == unknown for m in body for atom, _ in m):
        powers = {m[0][1] if m else 0: c for m, c in body.items()}
        f = flint.fmpq_poly([rational(powers.get(k, 0)) for k in range(max(powers, default=0) + 1)])
        crosses = f(rational(low)) * f(rational(high)) < 0 and low * high >= 0
        if crosses and Sturm(f).between(Fraction(low), Fraction(high)) == 1:
            return
    raise InputError("rootof(f, t, low, high) needs a polynomial in t with one sign change between two numbers on one side of 0")


def real_roots(f: "flint.fmpq_poly") -> list[Term]:
    """The distinct real roots, in increasing order. No floating point is used, so their size and nearness do not matter.

    >>> [shown(root) for root in real_roots(flint.fmpq_poly([-2, 0, 1]) * flint.fmpq_poly([-2, 0, 0, 1]))]
    ['-sqrt(2)', 'rootof(t^3 - 2, t, 1, 2)', 'sqrt(2)']
    """
    if f.degree() < 1:
        return []
    every, found = Sturm(f), dict[int, Term]()
    for factor, _ in f.factor()[1]:
        whole = [int(c) for c in factor.numer().coeffs()]
        whole = whole if whole[-1] > 0 else [-c for c in whole]
        if len(whole) == 2:
            value = Fraction(-whole[0], whole[1])
            found[every.up_to(value)] = number(value)
            continue
        sturm = Sturm(factor)
        for root in (_Root(sturm, i) for i in range(sturm.up_to(sturm.bound))):
            found[root.rank(every)] = _surd(whole, 2 * root.index - 1) if len(whole) == 3 else _rootof(whole, root.isolated())
    return [found[rank] for rank in sorted(found)]


def _surd(coefficients: list[int], side: int) -> Term:
    """The quadratic formula in lowest terms; `side` is the sign of its square root."""
    c, b, a = coefficients
    outside, radicand = 1, b * b - 4 * a * c
    for k in range(2, min(isqrt(radicand), TRIAL_DIVISORS) + 1):
        while radicand % (k * k) == 0:
            outside, radicand = outside * k, radicand // (k * k)
    root = node("sqrt", literal(radicand))
    if b == 0:
        return scaled(Fraction(side * outside, 2 * a), [root])
    common = gcd(b, outside, 2 * a)
    top = [number(-b // common), scaled(side * outside // common, [root])]
    return scaled(Fraction(common, 2 * a), [total(top[::-1] if b > 0 < side else top)])


def _rootof(coefficients: list[int], interval: Interval) -> Term:
    body = polynomial((Fraction(c), [(symbol("t"), k)] if k else []) for k, c in enumerate(coefficients) if c)
    return node("rootof", body, symbol("t"), *map(number, interval))
