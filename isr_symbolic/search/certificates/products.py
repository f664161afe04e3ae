"""Products of known non-negative terms, listed up to a degree: the columns of the linear program."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from isr_symbolic.kernel.terms import Term
from isr_symbolic.search import budgets
from isr_symbolic.search.polynomials.encoding import Poly, degrees

from .matrix import Sparse

_BITS = 16  # for each number that is packed into one integer


def packed(numbers: Sequence[int]) -> int:
    return sum([int(k) << (_BITS * i) for i, k in enumerate(numbers) if k])


def times(p: Sparse, q: Sparse) -> Sparse:
    out: Sparse = {}
    for n, d in q.items():
        for m, c in p.items():
            out[m + n] = out.get(m + n, 0.0) + c * d
    return out


@dataclass(frozen=True, eq=False)
class Generator:
    """A term known to be positive (strict) or non-negative."""

    term: Term
    poly: Poly
    strict: bool
    square: bool = False

    @cached_property
    def sparse(self) -> Sparse:
        return {packed(m): int(c.p) / int(c.q) for m, c in self.poly.terms()}

    @cached_property
    def powers(self) -> list[int]:
        """The total degree, then the degree in each variable."""
        return [max(int(self.poly.total_degree()), 0), *degrees(self.poly)]


class Product:
    """Multiplied out only when asked, since most products are passed over."""

    __slots__ = ("_sparse", "factors", "grade", "parent", "powers", "strict")

    def __init__(self, parent: "Product | None", factors: tuple[Generator, ...], powers: int, grade: int, strict: bool) -> None:
        self.parent, self.factors, self.powers, self.grade, self.strict = parent, factors, powers, grade, strict
        self._sparse: Sparse | None = None if parent else {0: 1.0}

    @property
    def sparse(self) -> Sparse:
        if self._sparse is None:
            assert self.parent
            self._sparse = times(self.parent.sparse, self.factors[-1].sparse)
        return self._sparse

    @property
    def has_square(self) -> bool:
        return any(g.square for g in self.factors)

    @property
    def degree(self) -> int:
        return self.powers & ((1 << _BITS) - 1)


ONE = Product(None, (), 0, 0, True)


class Space:
    """Bounds on the degrees, and the gradings that the problem respects: only terms of the goal's grade can cancel it."""

    def __init__(self, ceiling: Sequence[int], weights: Sequence[Sequence[int]], cap: int) -> None:
        self.weights, self.cap = weights, cap
        self.measure = cache(self._measure)
        self.guard = packed([1 << (_BITS - 1)] * len(ceiling))
        self.room = packed(ceiling) | self.guard  # subtracting too much from a field clears its guard bit

    def grades(self, monomial: Sequence[int]) -> list[int]:
        return [sum(w * int(k) for w, k in zip(weights, monomial, strict=True) if w) for weights in self.weights]

    def is_homogeneous(self, p: Poly) -> bool:
        return not self.weights or len({packed(self.grades(m)) for m in p.monoms()}) <= 1

    def _measure(self, g: Generator) -> tuple[int, int]:
        return packed(g.powers), packed(self.grades(g.poly.monomial(0))) if g.poly != 0 else 0

    def join(self, product: Product, g: Generator, measure: tuple[int, int]) -> Product | None:
        if (self.room - (powers := product.powers + measure[0])) & self.guard != self.guard:
            return None
        return Product(product, (*product.factors, g), powers, product.grade + measure[1], product.strict and g.strict)

    def products(self, generators: Sequence[Generator], degree: int, grades: Collection[int] | None = None) -> Iterator[Product]:
        """Fewest factors first, with at most one square in each. The cap counts the products of the grades wanted."""
        singles = [(g, self.measure(g)) for g in sorted(generators, key=lambda g: g.square)]
        layer, kept, made = [(ONE, 0)], 0, 0
        yield ONE
        while layer:
            following = []
            for product, start in layer:
                left = degree - product.degree
                for i, (g, measure) in enumerate(singles[start:], start):
                    if g.powers[0] <= left and (new := self.join(product, g, measure)):
                        yield new
                        kept, made = kept + (grades is None or new.grade in grades), made + 1
                        if kept > self.cap or made > budgets.LISTED_PER_KEPT * self.cap:
                            return
                        if 0 < g.powers[0] < left and (g.strict or not g.square):
                            following.append((new, i))
            layer = following
