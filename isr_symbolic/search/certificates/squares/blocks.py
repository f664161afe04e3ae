"""Which sums of squares a certificate may hold: one block for each product of facts, cut down by the problem's structure."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from functools import reduce
from itertools import combinations, combinations_with_replacement, islice
from math import comb
from operator import ge, mul

from isr_symbolic.language.build import power
from isr_symbolic.search import budgets
from isr_symbolic.search.budgets import Shape
from isr_symbolic.search.certificates.products import Generator, packed
from isr_symbolic.search.polynomials.encoding import Poly, Ring, gradings, unknowns

Monomial = tuple[int, ...]  # the exponents
Factors = tuple[Generator, ...]


class Role(Enum):
    SQUARES = "a product of facts times a sum of squares"
    POSITIVE = "a product of positive facts, which makes the sum positive"
    MULTIPLIER = "a term of the multiplier, times minus the goal"


@dataclass(frozen=True)
class Block:
    """weight · mᵀQm, where m is the monomials. In all roles but SQUARES the only monomial is 1."""

    role: Role
    factors: Factors
    weight: Poly
    monomials: tuple[Monomial, ...]


@dataclass(frozen=True)
class Multiple:
    """A monomial times an equation, which may be added with either sign."""

    equation: int
    cofactor: Poly
    poly: Poly


@dataclass(frozen=True)
class Exact:
    """Σ weight · the block's weight · base² + Σ weight · multiple = 0."""

    squares: list[tuple[Fraction, Block, Poly]]
    multiples: list[tuple[Fraction, Multiple]]


class Layout:
    """The blocks of one program. With no goal, it is for a contradiction: a positive sum that is zero."""

    def __init__(
        self, ring: Ring, goal: Poly | None, facts: Sequence[Generator], equations: Sequence[Poly], shape: Shape
    ) -> None:
        self.ring, self.goal, self.shape, self.equation_count = ring, goal, shape, len(equations)
        reach = [goal] if goal is not None else [*(g.poly for g in facts), *equations]
        self.degree = max((int(p.total_degree()) for p in reach), default=0) + shape.multiplier + shape.extra
        self.facts = [g for g in facts if g.powers[0] <= self.degree]
        self.equations = {k: p for k, p in enumerate(equations) if p.total_degree() <= self.degree}
        polys = [*([] if goal is None else [goal]), *(g.poly for g in self.facts), *self.equations.values()]
        self.unknowns = sorted(set().union(*map(unknowns, polys)))
        self.scalings = gradings(polys)
        self.parities: list[int] = []
        for monomial in (m for p in polys for m in p.monoms()):
            self.parities += filter(None, [self._parity(monomial)])
        self.one: Monomial = (0,) * len(ring.gens)

    def _parity(self, monomial: Monomial) -> int:
        """Which changes of sign that leave the problem as it is change the monomial: its exponents modulo 2 and `parities`."""
        bits = sum(int(k) % 2 << i for i, k in enumerate(monomial))
        return reduce(lambda left, known: min(left, left ^ known), self.parities, bits)

    def _grade(self, *monomials: Monomial) -> tuple[int, ...]:
        """Of their product, under each scaling that the problem allows."""
        return tuple(sum(int(sum(map(mul, weights, m))) for m in monomials) for weights in self.scalings)

    def _monomials(self, degree: int) -> Iterator[Monomial]:
        for k in range(degree + 1):
            for chosen in combinations_with_replacement(self.unknowns, k):
                yield tuple(map(chosen.count, range(len(self.one))))

    def _product(self, factors: Factors) -> Poly:
        return reduce(mul, (g.poly for g in factors), self.ring.number(1))

    def _products(self, generators: Sequence[Generator], degree: int, repeats: bool) -> Iterator[Factors]:
        """Fewest factors first. Those that are not zero, up to a degree."""
        choose = combinations_with_replacement if repeats else combinations
        every = (factors for k in range(degree + 2) for factors in choose(generators, k))
        listed = islice(every, budgets.LISTED_PER_KEPT * self.shape.cap)
        fitting = (fs for fs in listed if sum(g.powers[0] for g in fs) <= degree and all(g.poly != 0 for g in fs))
        return islice(fitting, self.shape.cap)

    def _multipliers(self, goal: Poly) -> list[Block]:
        """Products of facts and of squares of variables. Of each grade, only that of the highest degree is kept."""
        variables = [(self.ring.variables[i], self.ring.gens[i]) for i in self.unknowns]
        known = [g.poly for g in self.facts]
        squares = [Generator(power(t, 2), x * x, False) for t, x in variables if x not in known and -x not in known]
        products = self._products([*self.facts, *squares], self.shape.multiplier, repeats=True)
        found = [Block(Role.MULTIPLIER, factors, -goal * self._product(factors), (self.one,)) for factors in products]
        highest = goal.total_degree() + self.shape.multiplier
        grades = {self._grade(b.weight.monomial(0)) for b in found if b.weight.total_degree() == highest}
        return [b for b in found if self._grade(b.weight.monomial(0)) in grades]

    def _positive(self) -> list[Block]:
        products = self._products([g for g in self.facts if g.strict], self.degree, repeats=True)
        return [Block(Role.POSITIVE, factors, self._product(factors), (self.one,)) for factors in products]

    def _squares(self, grades: set[tuple[int, ...]]) -> Iterator[Block]:
        """Monomials of different grade or parity never share a square. One that an equation rewrites is left out."""
        leading = [p.monomial(0) for p in self.equations.values()]
        monomials = [m for m in self._monomials(self.degree // 2) if not any(all(map(ge, m, lead)) for lead in leading)]
        for factors in self._products([g for g in self.facts if not g.square], self.degree, repeats=False):
            weight, alike = self._product(factors), dict[object, list[Monomial]]()
            for m in monomials:
                if weight.total_degree() + 2 * sum(m) <= self.degree and self._grade(weight.monomial(0), m, m) in grades:
                    alike.setdefault((self._grade(m), self._parity(m)), []).append(m)
            yield from (Block(Role.SQUARES, factors, weight, tuple(group)) for group in alike.values())

    def _multiples(self, grades: set[tuple[int, ...]]) -> Iterator[Multiple]:
        for k, equation in self.equations.items():
            for m in self._monomials(self.degree - int(equation.total_degree())):
                if self._grade(equation.monomial(0), m) in grades and not self._parity(m):
                    cofactor = self.ring.context.from_dict({m: 1})
                    yield Multiple(k, cofactor, cofactor * equation)

    def parts(self, strict: bool, spend: Callable[[int], None]) -> tuple[list[Block], list[Multiple]]:
        """No blocks, if there would be too many monomials even to list."""
        listed = self.degree if self.equations else self.degree // 2
        if comb(len(self.unknowns) + listed, listed) > budgets.MAX_MONOMIALS:
            return [], []
        positive = self._positive() if strict else []
        anchors = positive if self.goal is None else self._multipliers(self.goal)
        grades = {self._grade(b.weight.monomial(0)) for b in anchors}
        positive = [] if self.goal is None else [b for b in positive if self._grade(b.weight.monomial(0)) in grades]
        blocks, multiples = [*anchors, *positive, *self._squares(grades)], list(self._multiples(grades))
        if (entries := sum(len(b.weight) * len(b.monomials) ** 2 for b in blocks)) > budgets.MAX_GRAM_ENTRIES:
            return [], []
        spend(entries // budgets.GRAM_ENTRIES_PER_FUEL)
        return pruned(blocks, {packed(m) for multiple in multiples for m in multiple.poly.monoms()}), multiples


def pruned(blocks: list[Block], free: set[int]) -> list[Block]:
    """Without the monomials whose squares nothing can cancel. Those outside half the Newton polytope are among them.

    If some power product arises only on diagonals, and always with one sign, then all those diagonal entries are zero.
    """
    while True:
        mixed, signs = set(free), dict[int, set[bool]]()
        terms = [[(packed(m), bool(c > 0)) for m, c in block.weight.terms()] for block in blocks]
        for block, own in zip(blocks, terms, strict=True):
            keys = list(map(packed, block.monomials))
            mixed.update(pair + n for pair in {a + b for a, b in combinations(keys, 2)} for n, _ in own)
            for key in keys:
                for n, sign in own:
                    signs.setdefault(2 * key + n, set()).add(sign)
        lone = {key for key, found in signs.items() if len(found) == 1} - mixed
        if not lone:
            return blocks
        kept = (
            replace(block, monomials=tuple(m for m in block.monomials if lone.isdisjoint(2 * packed(m) + n for n, _ in own)))
            for block, own in zip(blocks, terms, strict=True)
        )
        blocks = [block for block in kept if block.monomials]
