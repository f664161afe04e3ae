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

from ..kernel.terms import Term
from ..language.algebraic import fraction, rational
from ..language.build import power
from .encoding import Poly, Ring, degrees, gradings, unknowns
from .matrix import Matrix, Sparse

_BITS = 14
Sum = list[tuple[Fraction, tuple["Generator", ...]]]


@dataclass(frozen=True, eq=False)
class Generator:
    """A term known to be positive (strict) or non-negative."""

    term: Term
    poly: Poly
    strict: bool
    square: bool = False


@dataclass(frozen=True)
class Shape:
    """How far one program reaches."""

    extra: int = 0  # degree beyond that of multiplier · goal
    multiplier: int = 0  # degree of the multiplier
    tight: bool = False  # no variable to a higher power than in the goal
    squares: bool = False
    rounds: int = 0  # of looking for new squares
    cap: int = 1200


@dataclass(frozen=True)
class Combination:
    multiplier: Sum
    total: Sum
    cofactors: list[Poly]


@dataclass(frozen=True)
class _Product:
    factors: tuple[Generator, ...]
    poly: Sparse
    degree: int
    powers: tuple[int, ...]
    grade: tuple[int, ...]
    strict: bool = True


def _sparse(p: Poly) -> Sparse:
    return {sum(int(k) << (_BITS * i) for i, k in enumerate(m)): float(fraction(c)) for m, c in p.terms()}


def _times(p: Sparse, q: Sparse) -> Sparse:
    out: Sparse = {}
    for m, c in p.items():
        for n, d in q.items():
            out[m + n] = out.get(m + n, 0.0) + c * d
    return out


class Program:
    """With no goal, the program looks for a contradiction: a positive sum that is zero."""

    def __init__(self, ring: Ring, goal: Poly | None, facts: Sequence[Generator], equations: Sequence[Poly], shape: Shape) -> None:
        self.ring, self.goal, self.equations, self.shape = ring, goal, equations, shape
        anchors = [*([] if goal is None else [goal]), *equations]
        plain = [g.poly for g in facts if not g.square or g.strict]
        reach = max((int(p.total_degree()) for p in (plain + anchors if goal is None else anchors[:1])), default=0)
        self.degree = max(reach, 0) + shape.multiplier + shape.extra
        size = len(ring.gens)
        self.ceiling = [max(degrees(p)[i] for p in anchors) if shape.tight else self.degree for i in range(size)]
        fitting = [g for g in facts if g.poly.total_degree() <= self.degree and self._under(degrees(g.poly))]
        self.weights = gradings([*anchors, *(g.poly for g in fitting if not g.square or g.strict)])
        self.present = sorted(set().union(*map(unknowns, anchors), *(unknowns(g.poly) for g in fitting)))
        self.generators = [g for g in fitting if not g.square or (shape.squares or g.strict) and self._homogeneous(g.poly)]
        self.one = _Product((), {0: 1.0}, 0, (0,) * size, (0,) * len(self.weights))

    def _under(self, powers: Sequence[int]) -> bool:
        return all(k <= most for k, most in zip(powers, self.ceiling, strict=True))

    def _grade(self, monomial: Sequence[int]) -> tuple[int, ...]:
        return tuple(sum(w * int(k) for w, k in zip(weights, monomial, strict=True)) for weights in self.weights)

    def _homogeneous(self, p: Poly) -> bool:
        return len({self._grade(m) for m in p.monoms()}) <= 1

    def _single(self, p: Poly, generator: Generator | None = None) -> _Product:
        grade = self._grade(p.monomial(0)) if p != 0 else self.one.grade
        factors = (generator,) if generator else ()
        return _Product(factors, _sparse(p), max(int(p.total_degree()), 0), tuple(degrees(p)), grade, not generator or generator.strict)

    def _join(self, a: _Product, b: _Product, degree: int, wanted: Callable[[tuple[int, ...]], bool]) -> _Product | None:
        if a.degree + b.degree > degree:
            return None
        powers, grade = tuple(map(int.__add__, a.powers, b.powers)), tuple(map(int.__add__, a.grade, b.grade))
        if not wanted(grade) or not self._under(powers):
            return None
        return _Product(a.factors + b.factors, _times(a.poly, b.poly), a.degree + b.degree, powers, grade, a.strict and b.strict)

    def _products(self, generators: Sequence[Generator], degree: int, grades: set[tuple[int, ...]] | None) -> Iterator[_Product]:
        """Fewest factors first, and at most one square in each."""
        singles = [self._single(g.poly, g) for g in sorted(generators, key=lambda g: g.square)]
        bounds = []
        for k in range(len(self.weights) if grades else 0):  # a grade that can only grow must not pass its target
            for side in (1, -1):
                if all(side * s.grade[k] >= 0 for s in singles):
                    bounds.append((k, side, max(side * grade[k] for grade in grades or ())))
        layer, made = [(self.one, 0)], 0
        yield self.one
        while layer:
            following = []
            for product, start in layer:
                for i, single in enumerate(singles[start:], start):
                    new = self._join(product, single, degree, lambda g: all(side * g[k] <= most for k, side, most in bounds))
                    if new is not None:
                        yield new
                        if (made := made + 1) > self.shape.cap:
                            return
                        if single.degree and not (single.factors[0].square and not single.strict):
                            following.append((new, i))
            layer = following

    def solve(self, strict: bool, equality: bool = False) -> Combination | None:
        """`strict` asks for a positive sum; `equality` for no sum at all, but for multiples of the equations."""
        multipliers: list[_Product] = []
        scaled: list[Sparse] = []
        grades = None
        if self.goal is not None:
            goal = self._single(-self.goal)
            multipliers = [m for m in self._products(self.generators, self.shape.multiplier, None) if m.strict or strict]
            scaled = [_times(m.poly, goal.poly) for m in multipliers]
            grades = {tuple(map(int.__add__, m.grade, goal.grade)) for m in multipliers}

        def wanted(grade: tuple[int, ...]) -> bool:
            return grades is None or grade in grades

        every = [] if equality else list(self._products(self.generators, self.degree, grades))
        products = [p for p in every if wanted(p.grade)]
        variables = [Generator(self.ring.variables[i], self.ring.gens[i], True) for i in self.present]
        monomials = list(self._products(variables, self.degree, None)) if self.equations or self.shape.rounds else []
        free = [
            (k, column)
            for k, equation in enumerate(map(self._single, self.equations))
            for m in monomials
            if (column := self._join(m, equation, self.degree, wanted))
        ]
        for remaining in reversed(range(self.shape.rounds + 1)):
            matrix = Matrix(scaled, [p.poly for p in products], [column.poly for _, column in free])
            cost = [1 + 0.3 * len(p.factors) + 0.5 * any(g.square for g in p.factors) for p in multipliers + products]
            rows = [list(range(len(multipliers)))] if multipliers else []
            positive = [len(multipliers) + j for j, p in enumerate(products) if p.strict]
            values = matrix.optimum(cost, rows) if rows else None
            if (strict or not rows) and (not rows or (values is not None and not values[positive].any())):
                rows.append(positive)
                values = matrix.optimum(cost, rows)
            if values is not None:
                return self._exact(values, multipliers, products, free)
            if not remaining:
                break
            duals = matrix.duals([*rows[:1], positive] if strict or self.goal is None else rows)
            known = {p.factors for p in products}
            new = [p for p in self._new_squares(duals, every, monomials, wanted) if p.factors not in known]
            if not new:
                break
            products += new
        return None

    def _new_squares(
        self, duals: Sparse, products: list[_Product], monomials: list[_Product], wanted: Callable[[tuple[int, ...]], bool]
    ) -> Iterator[_Product]:
        """Squares that the dual solution makes negative: rounded eigenvectors of its moment matrices."""
        for weight in [p for p in products if not any(g.square for g in p.factors)][:40]:
            blocks: dict[tuple[int, ...], list[_Product]] = {}
            for m in monomials:
                grade = tuple(w + 2 * g for w, g in zip(weight.grade, m.grade, strict=True))
                if weight.degree + 2 * m.degree <= self.degree and wanted(grade):
                    blocks.setdefault(m.grade, []).append(m)
            for block in (block[:30] for block in blocks.values() if block[1:]):
                keys = [next(iter(m.poly)) for m in block]
                moments = np.array([[sum(c * duals.get(a + b + n, 0.0) for n, c in weight.poly.items()) for b in keys] for a in keys])
                for vector in _negative_directions(moments):
                    base = sum(int(c) * self._poly(m) for c, m in zip(vector, block, strict=True))
                    square = Generator(power(self.ring.term(base), 2), base * base, False, True)
                    if product := self._join(weight, self._single(square.poly, square), self.degree, wanted):
                        yield product

    def _poly(self, product: _Product) -> Poly:
        return reduce(mul, (g.poly for g in product.factors), self.ring.number(1))

    def _exact(
        self, values: NDArray[np.float64], multipliers: list[_Product], products: list[_Product], free: list[tuple[int, _Product]]
    ) -> Combination | None:
        signed = len(multipliers) + len(products)
        columns = [*multipliers, *products, *(column for _, column in free)]
        support = sorted(np.flatnonzero(values).tolist(), reverse=True)  # so that a multiplier's weight is the free one
        extra = [-self.goal if j < len(multipliers) and self.goal is not None else 1 if j < signed else self.equations[free[j - signed][0]] for j in support]
        polys = [(self._poly(columns[j]) * factor).to_dict() for j, factor in zip(support, extra, strict=True)]
        monomials = sorted({m for p in polys for m in p})
        echelon, rank = flint.fmpq_mat(len(monomials), len(polys), [p.get(m, 0) for m in monomials for p in polys]).rref()
        pivots = [next(j for j in range(len(polys)) if echelon[i, j] != 0) for i in range(rank)]
        unit = abs(values[support[-1]])
        for precision in (12, 1000, 10**7):
            chosen = {j: Fraction(values[c] / unit).limit_denominator(precision) for j, c in enumerate(support) if j not in pivots}
            weights = chosen | {p: -sum((fraction(echelon[i, j]) * w for j, w in chosen.items()), Fraction()) for i, p in enumerate(pivots)}
            if all(weights[j] > 0 for j, c in enumerate(support) if c < signed):
                exact = sorted((c, weights[j]) for j, c in enumerate(support))
                cofactors = [self.ring.number(0) for _ in self.equations]
                for c, w in exact:
                    if c >= signed:
                        cofactors[free[c - signed][0]] += rational(w) * self._poly(columns[c])
                sums = [[(w, columns[c].factors) for c, w in exact if low <= c < high] for low, high in ((0, len(multipliers)), (len(multipliers), signed))]
                return Combination(sums[0], sums[1], cofactors)
        return None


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
