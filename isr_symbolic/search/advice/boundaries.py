"""The polynomials at whose zeros a formula's truth can change, and conditions on their signs."""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from itertools import combinations

from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.proofs import gap
from isr_symbolic.kernel.terms import RELATIONS, ZERO, Term, node, subterms
from isr_symbolic.language.build import scaled
from isr_symbolic.language.printer import show
from isr_symbolic.search import budgets
from isr_symbolic.search.polynomials.encoding import Poly, Ring, degrees, primitive, unknowns

TWO_SIDED = 4  # a polynomial of more terms is compared with 0, not split between two sides


class Boundaries:
    """Irreducible polynomials with no radical and no quotient, after the values that the assumptions fix are put in."""

    def __init__(self, formulas: Sequence[Term], assumed: Sequence[Term], extra: Iterable[Term] = ()) -> None:
        values = {f.args[0].name: f.args[1] for f in assumed if f.op == "=" and f.args[0].op == "$" and not f.args[1].symbols}
        bound = {s.name for t in subterms(*formulas) if t.op == "exists" for s in t.args[1:]}
        values = {name: value for name, value in values.items() if name not in bound}

        def gaps(terms: Iterable[Term]) -> list[Term]:
            return [substitute(gap(t)[0], values) for t in subterms(*terms) if t.op in RELATIONS]

        own, others, named = gaps(formulas), gaps(assumed), [substitute(t, values) for t in extra]
        self.ring = Ring([*own, *others, *named])
        self.own, self.others, self.named = (self._factors(map(self.ring.poly, terms)) for terms in (own, others, named))

    def _factors(self, polys: Iterable[Poly]) -> list[Poly]:
        ring, queue = self.ring, list(polys)
        found: dict[str, Poly] = {}
        seen: set[str] = set()
        for p in queue:
            for factor in (f for side in ring.fraction(p) for f, _ in side.factor()[1]):
                if (key := str(factor := primitive(factor))) in seen or len(seen) > budgets.MAX_FACTORS_SEEN:
                    continue
                seen.add(key)
                atom = ring.variables[i := max(unknowns(factor))]
                if atom.op == "$":
                    found[key] = factor
                elif atom.op == "√" and atom.args[1].value == 2:  # the signs of a, b and a² − b²r give that of a + b√r
                    (a, b), radicand = ring.in_powers(factor, i), ring.poly(atom.args[0])
                    queue += [a * a - b * b * radicand, a, b, radicand]
        return list(found.values())

    def _projected(self, own: list[Poly], others: list[Poly], i: int) -> tuple[list[Poly], list[Poly]]:
        """Both lists without variable i: where two roots meet, and where one appears or runs off to infinity."""
        moving, walls = (
            [p for p in group if degrees(p)[i] and len(p) <= budgets.MAX_BOUNDARY_TERMS][: budgets.MAX_PROJECTED]
            for group in (own, others)
        )
        slopes = [p.derivative(i) for p in (*moving, *walls) if degrees(p)[i] == 2]
        new = [p.resultant(q, i) for p, q in combinations(moving, 2)]
        new += [p.resultant(q, i) for p in moving for q in (*walls, *slopes)]
        new += [self.ring.in_powers(p, i)[-1] for p in moving] + [p.discriminant(i) for p in moving if degrees(p)[i] > 1]
        corners = [p.resultant(q, i) for p, q in combinations(walls, 2)]
        own, others = ([p for p in group if not degrees(p)[i]] for group in (own, others))
        return self._factors([*own, *new]), self._factors([*others, *corners])

    def without(self, names: Collection[str]) -> list[Term]:
        """The boundaries, projected along some symbols as in a cylindrical algebraic decomposition. Simplest first.

        >>> [shown(t) for t in Boundaries([formula("x^2 + b*x + c > 0")], []).without({"x"})]
        ['b^2 - 4*c']
        """
        own, others = self.own, self.others
        for i, variable in reversed(list(enumerate(self.ring.variables))):
            if variable.name in names:
                own, others = self._projected(own, others, i)
        every = {str(p): p for p in (*own, *self.named, *others) if len(p) <= budgets.MAX_BOUNDARY_TERMS}
        terms = map(self.ring.term, sorted(every.values(), key=lambda p: (len(p), p.total_degree())))
        return [t for t in terms if t.symbols.isdisjoint(names)][: budgets.MAX_BOUNDARIES]


def compared(t: Term, op: str) -> Term:
    """A condition on a polynomial's sign as a person would write it: β(b − 2c) > cγ."""
    ring = Ring([t])
    p = ring.poly(t)
    if op[0] == "<":
        p, op = -p, op.replace("<", ">")
    above = ring.context.from_dict({m: c for m, c in p.terms() if c > 0})
    if len(p) > TWO_SIDED:
        flip = 2 * len(above) < len(p)
        return node(op.replace(">", "<"), ring.term(-p), ZERO) if flip else node(op, ring.term(p), ZERO)
    options = [(ring.term(above), ring.term(above - p))]
    for i in [i for i, k in enumerate(degrees(p)) if k == 1]:
        rest, coefficient = ring.in_powers(p, i)
        if len(coefficient) > 1 and len(rest) == 1:
            sign = -1 if rest.leading_coefficient() > 0 else 1
            sides = scaled(Fraction(1), [ring.variables[i], ring.term(sign * coefficient)]), ring.term(-sign * rest)
            options.append(sides if sign > 0 else sides[::-1])
    left, right = min(options, key=lambda pair: len(show(pair[0]).replace("(", "").replace(")", "")) + len(show(pair[1])))
    return node(op, left, right) if left.symbols else node(op.replace(">", "<"), right, left)
