"""The linear program behind a certificate: multiplier · goal = Σ weight · product of facts + multiples of equations.

This is Handelman's representation, with chosen squares among the facts. For x ≥ 0 and 1 − x ≥ 0, the products up to
degree 2 are 1, x, 1 − x, x², x(1 − x) and (1 − x)², and the goal 1 − x² is (1 − x) + x(1 − x).
HiGHS finds which products to use. Their weights are then recomputed in exact arithmetic.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from operator import mul

import flint
import numpy as np
from numpy.typing import NDArray

from isr_symbolic.kernel.terms import ZERO
from isr_symbolic.language.algebraic import fraction, rational
from isr_symbolic.search import budgets
from isr_symbolic.search.budgets import Shape
from isr_symbolic.search.polynomials.encoding import Poly, Ring, gradings

from .matrix import Matrix
from .products import Generator, Product, Space, times

Weighted = list[tuple[Fraction, tuple[Generator, ...]]]  # a sum of products, each with its weight


@dataclass(frozen=True)
class Combination:
    """multiplier · goal = total + Σ cofactor · equation."""

    multiplier: Weighted
    total: Weighted
    cofactors: list[Poly]


@dataclass
class _Columns:
    """The unknown weights of a program, in the order of its matrix."""

    multipliers: list[Product]  # each stands for itself times −goal
    products: list[Product]
    free: list[Product]  # multiples of equations, whose weights may have either sign

    @property
    def prices(self) -> list[float]:
        return [
            budgets.PRICE_OF_PRODUCT + budgets.PRICE_OF_FACTOR * len(p.factors) + budgets.PRICE_OF_SQUARE * p.has_square
            for p in self.multipliers + self.products
        ]

    @property
    def positive(self) -> list[int]:
        return [len(self.multipliers) + j for j, p in enumerate(self.products) if p.strict]


class Program:
    """With no goal, the program looks for a contradiction: a positive sum that is zero."""

    def __init__(
        self, ring: Ring, goal: Poly | None, facts: Sequence[Generator], equations: Sequence[Poly], shape: Shape
    ) -> None:
        self.ring, self.shape = ring, shape
        self.goal = None if goal is None else Generator(ZERO, -goal, True)
        self.equations = [Generator(ZERO, p, False) for p in equations]
        plain = [g for g in facts if g.strict or not g.square]
        reach = [self.goal] if self.goal else [*plain, *self.equations]
        self.degree = max((g.powers[0] for g in reach), default=0) + shape.multiplier + shape.extra
        anchors = [*([self.goal] if self.goal else []), *(e for e in self.equations if e.powers[0] <= self.degree)]
        each = [max(g.powers[i + 1] for g in anchors) if shape.tight else self.degree for i in range(len(ring.gens))]
        ceiling = [self.degree, *each]  # as in Generator.powers
        fitting = [g for g in facts if all(map(int.__le__, g.powers, ceiling))]
        basis = [*anchors, *(g for g in fitting if g in plain)]
        self.space = Space(ceiling, gradings([g.poly for g in basis]), shape.cap)
        present = [i for i in range(len(ring.gens)) if any(g.powers[i + 1] for g in basis)]
        self.variables = [Generator(ring.variables[i], ring.gens[i], True) for i in present]
        self.generators = [g for g in fitting if g in plain or self.space.is_homogeneous(g.poly)]
        self.grades: set[int] | None = None

    def _wanted(self, product: Product | None) -> bool:
        return product is not None and (self.grades is None or product.grade in self.grades)

    def solve(self, strict: bool, equality: bool, spend: Callable[[int], None]) -> Combination | None:
        """`strict` asks for a positive sum; `equality` for no sum at all, only multiples of the equations."""
        multipliers = self._multipliers(strict)
        scaled = [times(m.sparse, self.goal.sparse) for m in multipliers] if self.goal else []
        listed = [] if equality else list(self.space.products(self.generators, self.degree, self.grades))
        columns = _Columns(multipliers, list(filter(self._wanted, listed)), self._multiples_of_equations())
        matrix = Matrix(scaled, [p.sparse for p in columns.products], [p.sparse for p in columns.free])
        spend(sum(map(len, matrix.columns)) + len(listed) + budgets.FUEL_PER_PROGRAM)
        values = self._optimum(matrix, columns, strict)
        return None if values is None else self._exact(values, columns)

    def _multipliers(self, strict: bool) -> list[Product]:
        """What the goal may be multiplied with, which fixes the grades that are wanted.

        One that may vanish will do for a strict goal, since a positive sum shows that it does not.
        """
        if self.goal is None:
            return []
        products = self.space.products(self.generators, self.shape.multiplier)
        multipliers = [m for m in products if m.strict or strict][: budgets.MAX_MULTIPLIERS]
        grade = self.space.measure(self.goal)[1]
        self.grades = {m.grade + grade for m in multipliers}
        return multipliers

    def _monomials(self, degree: int) -> Iterator[Product]:
        return self.space.products(self.variables, degree)

    def _multiples_of_equations(self) -> list[Product]:
        found: list[Product] = []
        for equation in self.equations:
            measure = self.space.measure(equation)
            multiples = (self.space.join(m, equation, measure) for m in self._monomials(self.degree - equation.powers[0]))
            found += [p for p in multiples if p and self._wanted(p)]
        return found

    def _demands(self, columns: _Columns, strict: bool) -> list[list[int]]:
        """The groups of weights that may not all be zero: the multiplier's, and for a positive sum the positive products'."""
        multiplier = [list(range(len(columns.multipliers)))] if self.goal else []
        return [*multiplier, columns.positive] if strict or not self.goal else multiplier

    def _optimum(self, matrix: Matrix, columns: _Columns, strict: bool) -> NDArray[np.float64] | None:
        """A positive term is demanded only if the cheapest sum has none, since the demand distorts the weights."""
        if self.goal:
            values = matrix.optimum(columns.prices, self._demands(columns, strict=False))
            if values is None or not strict or values[columns.positive].any():
                return values
        return matrix.optimum(columns.prices, self._demands(columns, strict=True))

    def _poly(self, product: Product) -> Poly:
        return reduce(mul, (g.poly for g in product.factors), self.ring.number(1))

    def _exact(self, values: NDArray[np.float64], columns: _Columns) -> Combination | None:
        """Rational weights on the columns that HiGHS used."""
        every, multipliers = [*columns.multipliers, *columns.products, *columns.free], len(columns.multipliers)
        signed = multipliers + len(columns.products)
        support = np.flatnonzero(values).tolist()[::-1]  # so that the weight left free is a multiplier's
        polys = [self._poly(every[j]) * (self.goal.poly if self.goal and j < multipliers else 1) for j in support]
        for exact in null_vectors(polys, (values[support] / abs(values[support[-1]])).tolist()):
            weights = sorted(zip(support, exact, strict=True))
            if all(w > 0 for j, w in weights if j < signed):
                return Combination(
                    [(w, every[j].factors) for j, w in weights if j < multipliers],
                    [(w, every[j].factors) for j, w in weights if multipliers <= j < signed],
                    self._cofactors([(w, every[j]) for j, w in weights if j >= signed]),
                )
        return None

    def _cofactors(self, multiples: list[tuple[Fraction, Product]]) -> list[Poly]:
        cofactors = [self.ring.number(0) for _ in self.equations]
        for weight, multiple in multiples:
            assert multiple.parent  # a monomial; the last factor is the equation
            cofactors[self.equations.index(multiple.factors[-1])] += rational(weight) * self._poly(multiple.parent)
        return cofactors


def null_vectors(polys: list[Poly], near: list[float]) -> Iterator[list[Fraction]]:
    """Exact weights that make the polynomials sum to zero, ever closer to the floating-point ones."""
    tables = [p.to_dict() for p in polys]
    monomials = sorted({m for table in tables for m in table})
    echelon, rank = flint.fmpq_mat(len(monomials), len(polys), [table.get(m, 0) for m in monomials for table in tables]).rref()
    pivots = [next(j for j in range(len(polys)) if echelon[i, j] != 0) for i in range(rank)]
    for precision in budgets.WEIGHT_DENOMINATORS:
        chosen = {j: Fraction(value).limit_denominator(precision) for j, value in enumerate(near) if j not in pivots}
        forced = {p: -sum((fraction(echelon[i, j]) * w for j, w in chosen.items()), Fraction()) for i, p in enumerate(pivots)}
        yield [(chosen | forced)[j] for j in range(len(polys))]
