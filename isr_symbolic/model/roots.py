"""Writing what a definition asks of a polynomial in one unknown: its collected form, its discriminant and its roots.

`Formulas` holds the formulas, for coefficients of any kind. `OfPolynomials` serves the usual case, in which these are
polynomials, without SymPy: importing that takes as long as rechecking a paper. reading/computed.py serves the rest.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from isr_symbolic.kernel import algebra
from isr_symbolic.kernel.algebra import Polynomial, add, constant, multiply, negated, scalar
from isr_symbolic.kernel.terms import Term, node
from isr_symbolic.language.build import negative, polynomial, power, scaled, total


class Formulas(ABC):
    """Coefficients are listed lowest first."""

    @abstractmethod
    def named(self, coefficient: Any) -> Term:
        """With an earlier computed name, if it is a multiple of one."""

    @abstractmethod
    def leads_negative(self, coefficient: Any) -> bool:
        """Whether it reads better with the other sign."""

    @abstractmethod
    def negated(self, coefficient: Any) -> Any: ...

    @abstractmethod
    def over_number(self, top: Any, bottom: Any) -> Any | None:
        """The quotient, if the bottom is a number."""

    @abstractmethod
    def discriminant(self, c: Any, b: Any, a: Any) -> Any: ...

    def linear_root(self, free: Any, slope: Any) -> Term:
        top, bottom = (free, self.negated(slope)) if self.leads_negative(slope) else (self.negated(free), slope)
        quotient = self.over_number(top, bottom)
        return scaled(1, [self.named(top)], [self.named(bottom)]) if quotient is None else self.named(quotient)

    def of_quadratic(self, operation: str, c: Any, b: Any, a: Any) -> Term:
        if operation == "discriminant" and b != self.negated(b):
            return total([power(self.named(b), 2), scaled(-4, [self.named(a), self.named(c)])])
        discriminant = self.named(self.discriminant(c, b, a))
        if operation == "discriminant":
            return discriminant
        # The slope at a root is ±√discriminant, whichever way the parabola opens.
        root = scaled(1 if operation == "rising_root" else -1, [node("sqrt", discriminant)])
        if self.leads_negative(a):
            a, b, root = self.negated(a), self.negated(b), negative(root)
        return node("/", total([self.named(self.negated(b)), root]), scaled(2, [self.named(a)]))


def is_in_symbols(p: Polynomial) -> bool:
    return all(algebra.origin(atom).op == "$" and not algebra.origin(atom).discrete for m in p for atom, _ in m)


def written(p: Polynomial) -> Term:
    return polynomial((Fraction(c), [(algebra.origin(atom), k) for atom, k in m]) for m, c in p.items())


def coefficients(p: Polynomial, unknown: str) -> list[Polynomial]:
    found: dict[int, Polynomial] = {}
    for m, c in p.items():
        others = tuple(pair for pair in m if algebra.origin(pair[0]).name != unknown)
        found.setdefault(sum(k for _, k in m) - sum(k for _, k in others), {})[others] = c
    return [found.get(k, {}) for k in range(max(found, default=0) + 1)]


class OfPolynomials(Formulas):
    """It writes each result just as SymPy's route would, which a test compares."""

    def __init__(self, names: Mapping[Term, Polynomial]) -> None:
        self.names = {frozenset(p.items()): name for name, p in reversed(list(names.items()))}

    def named(self, coefficient: Polynomial) -> Term:
        numbers = coefficient.values()
        content = Fraction(gcd(*(c.numerator for c in numbers)) or 1, lcm(*(c.denominator for c in numbers)))
        for weight in (Fraction(1), Fraction(-1), content, -content):
            if name := self.names.get(frozenset(multiply(coefficient, scalar(1 / weight)).items())):
                return scaled(weight, [name])
        is_turned = len(coefficient) > 1 and self.leads_negative(coefficient)
        return negative(written(negated(coefficient))) if is_turned else written(coefficient)

    def leads_negative(self, coefficient: Polynomial) -> bool:
        """Most of its terms are negative; or half, with the first in dictionary order among them."""
        if balance := sum(1 if c < 0 else -1 for c in coefficient.values()):
            return balance > 0
        atoms = sorted({atom for m in coefficient for atom, _ in m}, key=lambda atom: algebra.origin(atom).name)
        return bool(coefficient) and coefficient[max(coefficient, key=lambda m: [dict(m).get(a, 0) for a in atoms])] < 0

    def negated(self, coefficient: Polynomial) -> Polynomial:
        return negated(coefficient)

    def over_number(self, top: Polynomial, bottom: Polynomial) -> Polynomial | None:
        return multiply(top, scalar(1 / Fraction(number))) if (number := constant(bottom)) else None

    def discriminant(self, c: Polynomial, b: Polynomial, a: Polynomial) -> Polynomial:
        return add(multiply(b, b), multiply(scalar(-4), a, c))

    def collected(self, found: Sequence[Polynomial], unknown: Term) -> Term:
        terms = [scaled(1, [self.named(c), *[power(unknown, k)] * bool(k)]) for k, c in enumerate(found) if c]
        return total(reversed(terms))
