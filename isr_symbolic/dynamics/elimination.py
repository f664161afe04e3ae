"""Solving two equations on a triangle, by resultants.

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
from isr_symbolic.kernel.terms import ZERO, Term, node, symbol
from isr_symbolic.language.build import joined, minus
from isr_symbolic.model.game import remaining
from isr_symbolic.search.polynomials.encoding import Poly, degrees, primitive, unknowns
from isr_symbolic.search.polynomials.forms import Writer

from .equilibria import Solution, compared, position, solutions


class _Chart:
    """The triangle in two of its three coordinates, with the equations as polynomials in those."""

    def __init__(self, values: Sequence[Term], names: Sequence[str], dropped: str) -> None:
        self.dropped, self.free = dropped, [x for x in names if x != dropped]
        rest = remaining(map(symbol, self.free))
        gaps = [substitute(minus(a, b), {dropped: rest}) for a, b in combinations(values, 2)]
        self.writer = Writer([*gaps, *map(symbol, self.free)])
        ring = self.ring = self.writer.ring
        self.positions = {position(ring, x) for x in self.free}
        sides = [*(ring.gens[i] for i in self.positions), ring.poly(rest)]
        tops = [_essential(ring.fraction(ring.poly(t))[0], sides, self.positions) for t in gaps]
        self.common = tops[0].gcd(tops[1])
        self.equations = [top / top.gcd(self.common) for top in tops] if self.common != 0 else tops

    def curves(self) -> list[Solution]:
        found = []
        for factor, _ in self.common.factor()[1]:
            equation = self.writer.term(p := primitive(factor))
            plainly = any(p.derivative(i).is_constant() and p.derivative(i) != 0 for i in self.positions)
            smooth = joined("or", [node("!=", node("diff", equation, symbol(x)), ZERO) for x in self.free])
            found.append(Solution({}, () if plainly else (smooth,), (equation,)))
        return found


@dataclass(frozen=True)
class _Plan:
    """To eliminate x from f = 0 and g = 0, and solve for y first."""

    chart: _Chart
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
        y = self.chart.ring.gens[self.j]
        resultant = self.f.resultant(self.g, self.i) if degrees(self.g)[self.i] else self.g
        found = [primitive(h) for h, _ in _essential(resultant, [y, 1 - y], {self.j}).factor()[1]]
        return sorted(found, key=lambda h: (degrees(h)[self.j], str(h)))

    def cost(self) -> tuple[int, ...]:
        """Low degrees come first, since they give closed forms, and then short formulas."""
        highest = max((degrees(h)[self.j] for h in self.factors), default=0)
        return degrees(self.g)[self.i] > 1, highest, len(self.f.derivative(self.i)), len(self.f)

    def solutions(self) -> Iterator[Solution]:
        if all(int(m[self.i] + m[self.j]) <= 1 for p in (self.f, self.g) for m in p.monoms()):
            yield from self._by_cramer()
            return
        for h in self.factors:
            fibres = [primitive(k) for k, _ in self._divisor(h).factor()[1] if degrees(k)[self.i]]
            for base in solutions(self.chart.writer.term(h), self.y):
                for fibre in fibres:
                    yield from map(self._completed, self._above(base, fibre))

    def _by_cramer(self) -> Iterator[Solution]:
        i, j, writer = self.i, self.j, self.chart.writer
        (a, b, e), (c, d, h) = ((p.derivative(i), p.derivative(j), -p.subs({i: 0, j: 0})) for p in (self.f, self.g))
        det, first, second = a * d - b * c, e * d - b * h, a * h - e * c
        if det != 0:
            tops = {self.x: first, self.y: second, self.chart.dropped: det - first - second}
            yield Solution({name: writer.quotient(top, det) for name, top in tops.items()}, tuple(compared(writer, "!=", det)))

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
            if all(_factored(pivot.args[0]) is not ZERO for pivot in pivots):
                value = _factored(substitute(writer.quotient(-constant, lead), base.values))
                yield Solution(base.values | {self.x: value}, (*base.guards, *pivots), base.equations)
        elif base.equations:
            yield Solution(base.values | {self.x: symbol(self.x)}, base.guards, (*base.equations, writer.term(fibre)))
        else:
            for top in solutions(substitute(writer.term(fibre), base.values), self.x):
                yield Solution(base.values | top.values, (*base.guards, *top.guards), top.equations)

    def _completed(self, found: Solution) -> Solution:
        last = _factored(remaining([found.values[self.x], found.values[self.y]]))
        return Solution(found.values | {self.chart.dropped: last}, found.guards, found.equations)


def where_equal(values: Sequence[Term], names: Sequence[str]) -> Iterator[list[Solution]]:
    """A worker's job: where three rational functions are equal, on the plane in which three variables sum to 1.

    Any variable may be dropped, and any two of the three differences used. An equation that is linear in x is preferred.
    """
    charts = [_Chart(values, names, dropped) for dropped in reversed(names)]
    curves = min((chart.curves() for chart in charts), key=lambda found: len(str([c.equations for c in found])))
    yield curves
    if any(not unknowns(p) & charts[0].positions for p in charts[0].equations):
        return  # a difference has no zeros inside, apart from the curves
    plans = [
        _Plan(chart, f, g, x, y)
        for chart in charts
        for two in combinations(chart.equations, 2)
        for f, g in permutations(two)
        for x, y in permutations(chart.free)
    ]
    linear = [plan for plan in plans if degrees(plan.f)[plan.i] == 1]
    # With no linear equation resultants are dear, and every pair of equations has the same solutions: one pair will do.
    others = [plan for plan in plans if plan.f is plan.chart.equations[0] and plan.g is plan.chart.equations[1]]
    usable = linear or [plan for plan in others if degrees(plan.f)[plan.i]]
    yield [*min(usable, key=_Plan.cost).solutions(), *curves]


def _factored(t: Term) -> Term:
    return Writer([t]).factored(t)


def _essential(p: Poly, sides: Sequence[Poly], positions: set[int]) -> Poly:
    """p without repeated factors, factors free of the variables, and factors that vanish only on the boundary."""
    result = p * 0 + 1 if p != 0 else p
    for factor, _ in p.factor()[1]:
        if unknowns(factor) & positions and all(factor not in (side, -side) for side in sides):
            result *= factor
    return result
