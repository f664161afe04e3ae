"""The equations of a face in some coordinates, as polynomials; and Cramer's rule for those that are linear."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import Term, symbol
from isr_symbolic.search.polynomials.encoding import Poly, Ring, primitive, unknowns
from isr_symbolic.search.polynomials.forms import Writer

from .equilibria import Solution, compared, position


@dataclass(frozen=True)
class Chart:
    """The `gaps` are to vanish, and the `sides` are not. Both are in the `free` variables, as are the `dependent` ones."""

    gaps: tuple[Term, ...]
    free: tuple[str, ...]
    sides: tuple[Term, ...]
    dependent: Mapping[str, Term]

    @cached_property
    def writer(self) -> Writer:
        return Writer([*self.gaps, *self.sides, *map(symbol, self.free)])

    @property
    def ring(self) -> Ring:
        return self.writer.ring

    @cached_property
    def positions(self) -> list[int]:
        return [position(self.ring, x) for x in self.free]

    @cached_property
    def walls(self) -> list[Poly]:
        return [primitive(f) for t in self.sides for f, _ in self.numerator(t).factor()[1]]

    @cached_property
    def equations(self) -> list[Poly]:
        return [self.essential(self.numerator(t)) for t in self.gaps]

    @property
    def is_numerical(self) -> bool:
        """Whether the equations have rational numbers for coefficients."""
        return all(unknowns(p) <= set(self.positions) for p in self.equations)

    def numerator(self, t: Term) -> Poly:
        return self.ring.fraction(self.ring.poly(t))[0]

    def moves(self, p: Poly) -> bool:
        return any(not self.ring.variables[i].symbols.isdisjoint(self.free) for i in unknowns(p))

    def is_linear(self, p: Poly) -> bool:
        return all(sum(int(m[i]) for i in self.positions) <= 1 for m in p.monoms())

    def essential(self, p: Poly) -> Poly:
        """p without repeated factors, factors free of the variables, and factors that vanish only on the boundary."""
        result = p * 0 + 1 if p != 0 else p
        for factor in (primitive(f) for f, _ in p.factor()[1]):
            if self.moves(factor) and all(factor not in (wall, -wall) for wall in self.walls):
                result *= factor
        return result

    def completed(self, found: Solution) -> Solution:
        """With the dependent variables. A curve needs none."""
        rest = {x: factored(substitute(t, found.values)) for x, t in self.dependent.items()} if found.values else {}
        return found.with_values(rest)

    def by_cramer(self, equations: Sequence[Poly]) -> Iterator[Solution]:
        """The solution of linear equations, where their determinant is not zero."""
        rows = [[p.derivative(i) for i in self.positions] for p in equations]
        constants = [-p.subs(dict.fromkeys(self.positions, 0)) for p in equations]
        if (below := determinant(rows)) != 0:
            tops = [
                determinant([[*row[:j], c, *row[j + 1 :]] for row, c in zip(rows, constants, strict=True)])
                for j in range(len(rows))
            ]
            values = {x: self.writer.quotient(top, below) for x, top in zip(self.free, tops, strict=True)}
            yield Solution(values, tuple(f for p, _ in below.factor()[1] for f in compared(self.writer, "!=", primitive(p))))


def determinant(rows: Sequence[Sequence[Poly]]) -> Poly:
    """Expanded along the first row."""
    first, *others = rows
    if not others:
        return first[0]
    return sum((-1) ** j * entry * determinant([[*row[:j], *row[j + 1 :]] for row in others]) for j, entry in enumerate(first))


def factored(t: Term) -> Term:
    return Writer([t]).factored(t)
