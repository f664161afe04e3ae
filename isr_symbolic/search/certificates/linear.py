"""The linear program behind a certificate: multiplier · goal = Σ weight · product of facts + multiples of equations.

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
from isr_symbolic.language.build import power
from isr_symbolic.search.polynomials.encoding import Poly, Ring, gradings, unknowns

from .matrix import Matrix, Sparse
from .products import Generator, Product, Space, times

Sum = list[tuple[Fraction, tuple[Generator, ...]]]


@dataclass(frozen=True)
class Shape:
    """How far one program reaches."""

    extra: int = 0  # degree beyond that of multiplier · goal
    multiplier: int = 0  # degree of the multiplier
    tight: bool = False  # no variable to a higher power than in the goal
    squares: bool = False
    rounds: int = 0  # of looking for new squares
    cap: int = 1000  # products


@dataclass(frozen=True)
class Combination:
    multiplier: Sum
    total: Sum
    cofactors: list[Poly]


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
        ceiling = [max(g.powers[i + 1] for g in anchors) if shape.tight else self.degree for i in range(len(ring.gens))]
        ceiling.insert(0, self.degree)
        fitting = [g for g in facts if all(map(int.__le__, g.powers, ceiling))]
        basis = [g.poly for g in (*anchors, *(g for g in fitting if g in plain))]
        self.space = Space(ceiling, gradings(basis), shape.cap)
        self.present = sorted(set().union(*map(unknowns, basis)))
        self.generators = [g for g in fitting if g in plain or self.space.is_homogeneous(g.poly)]
        self.grades: set[int] | None = None

    def _wanted(self, product: Product | None) -> bool:
        return product is not None and (self.grades is None or product.grade in self.grades)

    def solve(self, strict: bool, equality: bool, spend: Callable[[int], None]) -> Combination | None:
        """`strict` asks for a positive sum; `equality` for no sum at all, only multiples of the equations."""
        space, multipliers, scaled = self.space, list[Product](), list[Sparse]()
        if self.goal:
            multipliers = [m for m in space.products(self.generators, self.shape.multiplier) if m.strict or strict][:200]
            scaled, grade = [times(m.sparse, self.goal.sparse) for m in multipliers], space.measure(self.goal)[1]
            self.grades = {m.grade + grade for m in multipliers}
        every = [] if equality else list(space.products(self.generators, self.degree, self.grades))
        products = list(filter(self._wanted, every))
        variables = [Generator(self.ring.variables[i], self.ring.gens[i], True) for i in self.present]
        free: list[Product] = []
        for equation in self.equations:
            measure = space.measure(equation)
            multiples = (space.join(m, equation, measure) for m in space.products(variables, self.degree - equation.powers[0]))
            free += [p for p in multiples if p and self._wanted(p)]
        for remaining in reversed(range(self.shape.rounds + 1)):
            matrix = Matrix(scaled, [p.sparse for p in products], [p.sparse for p in free])
            spend(sum(map(len, matrix.columns)) + len(every) + 500)
            cost = [1 + 0.3 * len(p.factors) + 0.5 * any(g.square for g in p.factors) for p in multipliers + products]
            sums = [list(range(len(multipliers)))] if self.goal else []
            positive = [len(multipliers) + j for j, p in enumerate(products) if p.strict]
            values = matrix.optimum(cost, sums) if self.goal else None
            if not self.goal or (strict and values is not None and not values[positive].any()):
                values = matrix.optimum(cost, [*sums, positive])
            if values is not None:
                return self._exact(values, multipliers, products, free)
            if not remaining:
                break
            duals = matrix.duals([*sums, positive] if strict or not self.goal else sums)
            if not (new := list(self._new_squares(duals, every, list(space.products(variables, self.degree // 2))))):
                break
            products += new
            spend(200 * len(new))
        return None

    def _new_squares(self, duals: Sparse, products: list[Product], monomials: list[Product]) -> Iterator[Product]:
        """Squares that the dual solution makes negative: rounded eigenvectors of its moment matrices."""
        for weight in [p for p in products if not any(g.square for g in p.factors)][:40]:
            blocks: dict[int, list[Product]] = {}
            for m in monomials:
                if weight.degree + 2 * m.degree <= self.degree and (
                    self.grades is None or weight.grade + 2 * m.grade in self.grades
                ):
                    blocks.setdefault(m.grade, []).append(m)
            for block in (block[:30] for block in blocks.values() if block[1:]):
                keys = [next(iter(m.sparse)) for m in block]
                terms = weight.sparse.items()
                moments = np.array([[sum(c * duals.get(a + b + n, 0.0) for n, c in terms) for b in keys] for a in keys])
                for vector in _negative_directions(moments):
                    base = sum(c * self._poly(m) for c, m in zip(vector, block, strict=True))
                    square = Generator(power(self.ring.term(base), 2), base * base, False, True)
                    if product := self.space.join(weight, square, self.space.measure(square)):
                        yield product

    def _poly(self, product: Product) -> Poly:
        return reduce(mul, (g.poly for g in product.factors), self.ring.number(1))

    def _exact(
        self, values: NDArray[np.float64], multipliers: list[Product], products: list[Product], free: list[Product]
    ) -> Combination | None:
        columns, signed = [*multipliers, *products, *free], len(multipliers) + len(products)
        support = np.flatnonzero(values).tolist()[::-1]  # so that the weight left free is a multiplier's
        polys = [self._poly(columns[j]) * (self.goal.poly if self.goal and j < len(multipliers) else 1) for j in support]
        for exact in _null_vectors(polys, (values[support] / abs(values[support[-1]])).tolist()):
            weights = sorted(zip(support, exact, strict=True))
            if all(w > 0 for j, w in weights if j < signed):
                cofactors = [self.ring.number(0) for _ in self.equations]
                for j, w in weights:
                    if j >= signed and (parent := columns[j].parent):
                        cofactors[self.equations.index(columns[j].factors[-1])] += rational(w) * self._poly(parent)
                left = [(w, columns[j].factors) for j, w in weights if j < len(multipliers)]
                return Combination(
                    left, [(w, columns[j].factors) for j, w in weights if len(multipliers) <= j < signed], cofactors
                )
        return None


def _null_vectors(polys: list[Poly], near: list[float]) -> Iterator[list[Fraction]]:
    """Exact weights that make the polynomials sum to zero, ever closer to the floating-point ones."""
    tables = [p.to_dict() for p in polys]
    monomials = sorted({m for table in tables for m in table})
    echelon, rank = flint.fmpq_mat(len(monomials), len(polys), [table.get(m, 0) for m in monomials for table in tables]).rref()
    pivots = [next(j for j in range(len(polys)) if echelon[i, j] != 0) for i in range(rank)]
    for precision in (12, 1000, 10**7):
        chosen = {j: Fraction(value).limit_denominator(precision) for j, value in enumerate(near) if j not in pivots}
        forced = {p: -sum((fraction(echelon[i, j]) * w for j, w in chosen.items()), Fraction()) for i, p in enumerate(pivots)}
        yield [(chosen | forced)[j] for j in range(len(polys))]


def _negative_directions(moments: NDArray[np.float64]) -> Iterator[tuple[int, ...]]:
    values, vectors = np.linalg.eigh(moments)
    for vector in vectors.T[values < -1e-9][:2]:
        found = []
        for scale in (1, 2, 3, 4, 6, 10, 30, 100, 1000):
            rounded = np.round(vector / vector[np.argmax(np.abs(vector))] * scale).astype(int)
            whole = tuple((rounded // np.gcd.reduce(rounded)).tolist())
            if rounded @ moments @ rounded < -1e-9 and whole not in found:
                found.append(whole)
        yield from found[:3]
