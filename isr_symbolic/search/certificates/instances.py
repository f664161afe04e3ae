"""Values to try for the symbols of an 'exists'."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations

from isr_symbolic.kernel.proofs import gap
from isr_symbolic.kernel.terms import ONE, RELATIONS, ZERO, Term, literal, node, subterms
from isr_symbolic.language.build import minus, number, scaled, total
from isr_symbolic.search.polynomials.encoding import unknowns
from isr_symbolic.search.polynomials.forms import Writer
from isr_symbolic.search.problem import flat
from isr_symbolic.search.witnesses.points import find_point


def roots(t: Term, name: str, familiar: Sequence[Term] = ()) -> Iterator[Term]:
    """The roots, in one symbol, of the linear and quadratic factors of a term's numerator."""
    writer = Writer([t], familiar)
    ring = writer.ring
    inside = [i for i, v in enumerate(ring.variables) if name in v.symbols]
    for factor, _ in ring.fraction(ring.poly(t))[0].factor()[1]:
        if inside and unknowns(factor) & set(inside) == {inside[0]}:
            coefficients = ring.in_powers(factor, inside[0])
            if len(coefficients) == 2:
                yield writer.quotient(-coefficients[0], coefficients[1])
            elif len(coefficients) == 3:
                c, b, a = coefficients
                radical = node("√", writer.term(b * b - 4 * a * c), literal(2))
                for side in (1, -1):
                    yield scaled(Fraction(1, 2), [total([writer.term(-b), scaled(side, [radical])])], [writer.term(a)])


def instances(goal: Term, hints: Mapping[str, Term], named: Sequence[Term], deadline: float) -> dict[str, list[Term]]:
    body, bound = goal.args[0], [s.name for s in goal.args[1:]]
    options = {name: [hints[name]] if name in hints else [] for name in bound}
    if not goal.symbols and not all(options.values()):
        point = find_point(flat(body), deadline).point or {}
        return {name: [point.get(name, ZERO)] for name in bound}
    for name in bound:
        relations = [f for f in subterms(body) if f.op in RELATIONS and f.symbols & set(bound) == {name}]
        borders = list(dict.fromkeys(root for f in relations for root in roots(gap(f)[0], name, named)))[:6]
        between = [scaled(Fraction(1, 2), [total([a, b])]) for a, b in combinations(borders, 2)]
        beyond = [shifted for t in borders for shifted in (total([t, ONE]), minus(t, ONE))]
        usable = [t for t in named if t.symbols <= goal.symbols]
        options[name] += [*usable, ZERO, ONE, number(Fraction(1, 2)), *borders, *between, *beyond]
    return {name: list(dict.fromkeys(values)) for name, values in options.items()}
