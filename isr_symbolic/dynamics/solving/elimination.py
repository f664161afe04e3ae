"""Solving two equations in two variables, by resultants.

A factor common to both equations gives a curve of solutions. For the rest, the resultant of f and g with respect to x is a
polynomial in y alone. Over each of its factors, the greatest common divisor of f and g gives x.

For f = 2 − 9x² − 9y² and g = 1 + 9x² − 18y², the resultant has the factors 3y − 1 and 3y + 1. Over 3y − 1 both f and g are
multiples of 9x² − 1, so y = 1/3 comes with x = ±1/3.

Solutions that appear only for special values of the parameters can be missed. Whether any are is decided afterwards.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations, permutations

from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import ZERO, node, symbol
from isr_symbolic.language.build import joined
from isr_symbolic.search.polynomials.encoding import Poly, degrees, primitive

from .chart import Chart, factored
from .equilibria import Solution, compared, position, solutions

# Of the numbers of terms of two equations with parameters, neither of them linear. Beyond it, the resultant fills pages.
LARGEST_PRODUCT = 400
LONGEST_EQUATION = 60  # terms; nobody is helped by a longer equation for a root that has no closed form


class _Pair:
    """A chart's equations, parted into their common factor and the rest."""

    def __init__(self, chart: Chart) -> None:
        self.chart, tops = chart, chart.equations
        self.common = tops[0].gcd(tops[1])
        self.equations = [top / top.gcd(self.common) for top in tops] if self.common != 0 else tops

    def curves(self) -> list[Solution]:
        found = []
        for factor, _ in self.common.factor()[1]:
            equation = self.chart.writer.term(p := primitive(factor))
            plainly = any(p.derivative(i).is_constant() and p.derivative(i) != 0 for i in self.chart.positions)
            smooth = joined("or", [node("!=", node("diff", equation, symbol(x)), ZERO) for x in self.chart.free])
            found.append(Solution({}, () if plainly else (smooth,), (equation,)))
        return found


@dataclass(frozen=True)
class _Plan:
    """To eliminate x from f = 0 and g = 0, and solve for y first."""

    chart: Chart
    f: Poly
    g: Poly
    x: str
    y: str

    @property
    def i(self) -> int:
        return position(self.chart.ring, self.x)

    @property
    def j(self) -> int:
        return position(self.chart.ring, self.y)

    @cached_property
    def factors(self) -> list[Poly]:
        """Those of the resultant, the lowest degree first."""
        resultant = self.f.resultant(self.g, self.i) if degrees(self.g)[self.i] else self.g
        found = [primitive(h) for h, _ in self.chart.essential(resultant).factor()[1]]
        return sorted(found, key=lambda h: (degrees(h)[self.j], str(h)))

    def cost(self) -> tuple[int, ...]:
        """Low degrees come first, since they give closed forms, and then short formulas."""
        highest = max((degrees(h)[self.j] for h in self.factors), default=0)
        return degrees(self.g)[self.i] > 1, highest, len(self.f.derivative(self.i)), len(self.f)

    def solutions(self) -> Iterator[Solution]:
        if self.chart.is_linear(self.f) and self.chart.is_linear(self.g):
            yield from self.chart.by_cramer([self.f, self.g])
            return
        for h in self.factors:
            fibres = [primitive(k) for k, _ in self._divisor(h).factor()[1] if degrees(k)[self.i]]
            for base in solutions(self.chart.writer.term(h), self.y):
                for fibre in fibres:
                    yield from self._above(base, fibre)

    def _divisor(self, h: Poly) -> Poly:
        """The greatest common divisor of f and g, as polynomials in x where h(y) = 0, by Euclid's algorithm."""
        ring = self.chart.ring

        def reduced(p: Poly) -> Poly:
            p = ring.remainder(p, h, self.j)[0]
            return p / reduce(lambda a, b: a.gcd(b), ring.in_powers(p, self.i)) if p != 0 else p

        last, following = reduced(self.g), reduced(self.f)
        if degrees(self.f)[self.i] == 1 == degrees(following)[self.i]:
            return self.f  # it is that divisor, and is shorter as it stands
        while degrees(following)[self.i]:
            last, following = following, reduced(ring.remainder(last, following, self.i)[0])
        return last if following == 0 else following

    def _above(self, base: Solution, fibre: Poly) -> Iterator[Solution]:
        """The solutions for x of fibre = 0, at a solution for y."""
        writer = self.chart.writer
        if degrees(fibre)[self.i] == 1:
            constant, lead = self.chart.ring.in_powers(fibre, self.i)
            pivots = [substitute(f, base.values) for f in compared(writer, "!=", lead)]
            if all(factored(pivot.args[0]) is not ZERO for pivot in pivots):
                value = factored(substitute(writer.quotient(-constant, lead), base.values))
                yield Solution(base.values | {self.x: value}, (*base.guards, *pivots), base.equations)
        elif base.equations:
            yield Solution(base.values | {self.x: symbol(self.x)}, base.guards, (*base.equations, writer.term(fibre)))
        else:
            for top in solutions(substitute(writer.term(fibre), base.values), self.x):
                yield Solution(base.values | top.values, (*base.guards, *top.guards), top.equations)


def in_plane(charts: Sequence[Chart]) -> tuple[list[Solution] | None, list[Solution]]:
    """The isolated solutions, or None if the equations are too large; and the curves.

    Any of the charts may be used, and any two of its equations. An equation that is linear in x is preferred.
    """
    pairs = list(map(_Pair, charts))
    curves = min((pair.curves() for pair in pairs), key=lambda found: len(str([c.equations for c in found])))
    if not all(map(charts[0].moves, pairs[0].equations)):
        return [], curves  # an equation has no zeros inside, apart from the curves
    linear = [
        plan
        for pair in pairs
        for two in combinations(pair.equations, 2)
        for f, g in permutations(two)
        for plan in _plans(pair.chart, f, g)
        if degrees(f)[plan.i] == 1
    ]
    f, g, *_ = pairs[0].equations
    if not linear and not charts[0].is_numerical and len(f) * len(g) > LARGEST_PRODUCT:
        return None, curves
    # With no linear equation resultants are dear, and every pair of equations has the same solutions: one pair will do.
    best = min(linear or [plan for pair in pairs for plan in _plans(pair.chart, *pair.equations[:2])], key=_Plan.cost)
    if any(degrees(h)[best.j] > 2 and len(h) > LONGEST_EQUATION for h in best.factors):
        return None, curves
    return list(map(best.chart.completed, best.solutions())), curves


def without_curves(chart: Chart) -> list[Poly]:
    return _Pair(chart).equations


def _plans(chart: Chart, f: Poly, g: Poly) -> list[_Plan]:
    return [_Plan(chart, f, g, x, y) for x, y in permutations(chart.free) if degrees(f)[position(chart.ring, x)]]
