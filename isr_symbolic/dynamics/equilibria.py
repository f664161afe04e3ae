"""Solving 'the payoffs are equal' for the shares: in closed form up to degree two, and by a polynomial beyond."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import flint

from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import ONE, ZERO, Term, literal, node, symbol
from isr_symbolic.language.algebraic import real_roots
from isr_symbolic.language.build import joined, minus, negative, power, scaled, total
from isr_symbolic.language.folding import unfolded
from isr_symbolic.model.game import remaining
from isr_symbolic.search.polynomials.encoding import Poly, Ring, degrees, primitive, unknowns
from isr_symbolic.search.polynomials.forms import Writer


@dataclass(frozen=True)
class Solution:
    """Values for some shares, valid where the guards hold. A share with no closed form is a zero of `equations`."""

    values: dict[str, Term]
    guards: tuple[Term, ...] = ()
    equations: tuple[Term, ...] = ()


def _position(ring: Ring, name: str) -> int:
    return ring.variables.index(symbol(name))


def _compared(writer: Writer, op: str, p: Poly) -> list[Term]:
    """A guard, unless it is plainly true."""
    trivial = p.is_constant() and {"!=": p != 0, "=": p == 0, ">": p.leading_coefficient() > 0}[op]
    return [] if trivial else [node(op, writer.term(p), ZERO)]


def _roots(writer: Writer, coefficients: list[Poly], name: str, guards: list[Term]) -> Iterator[Solution]:
    lead = coefficients[-1]
    regular = [*guards, *_compared(writer, "!=", lead)]
    if len(coefficients) == 2:
        yield Solution({name: writer.quotient(-coefficients[0], lead)}, tuple(regular))
    elif all(c.is_constant() for c in coefficients):
        for root in real_roots(flint.fmpq_poly([c.leading_coefficient() for c in coefficients])):
            yield Solution({name: unfolded(root)}, tuple(guards))
    elif len(coefficients) == 3:
        c, b, a = coefficients if _leads_positive(lead) else [-k for k in coefficients]
        discriminant = b * b - 4 * a * c
        textbook = total([power(writer.term(b if _leads_positive(b) else -b), 2), scaled(-4, [writer.term(c), writer.term(a)])])
        radicand = textbook if len(discriminant) > 4 and b != 0 else writer.term(discriminant)
        radical, below = node("√", radicand, literal(2)), scaled(2, [writer.term(a)])
        real, double = ([node(op, radicand, ZERO)] for op in (">", "="))
        for side in (negative(radical), radical):
            value = node("/", total([writer.term(-b), side]), below)
            yield Solution({name: value}, (*regular, *real))
        yield Solution({name: writer.quotient(-b, 2 * a)}, (*regular, *double))
        if not a.is_constant() and b != 0:
            yield from _roots(writer, [c, b], name, [*guards, *_compared(writer, "=", a)])
    else:
        variable = writer.ring.gens[_position(writer.ring, name)]
        whole = sum(c * variable**k for k, c in enumerate(coefficients))
        some = joined("or", [f for c in coefficients for f in _compared(writer, "!=", c) or [node("and")]])
        yield Solution({name: symbol(name)}, (*guards, *([some] if some.args else [])), (writer.collected(whole, name),))


def _leads_positive(p: Poly) -> bool:
    signs = [c > 0 for c in p.coeffs()]
    return bool(2 * sum(signs) > len(signs) or (2 * sum(signs) == len(signs) and signs[0]))


def _numerator(t: Term, name: str) -> tuple[Writer, Poly, int]:
    writer = Writer([t, symbol(name)])
    return writer, writer.ring.fraction(writer.ring.poly(t))[0], _position(writer.ring, name)


def solutions(t: Term, name: str) -> Iterator[Solution]:
    """The isolated zeros of a rational function of one share."""
    writer, top, i = _numerator(t, name)
    factors = [primitive(f) for f, _ in top.factor()[1]]
    alive = [guard for f in factors if not degrees(f)[i] for guard in _compared(writer, "!=", f)]
    for factor in sorted(factors, key=lambda f: (degrees(f)[i], str(f))):
        if degrees(factor)[i]:
            yield from _roots(writer, writer.ring.in_powers(factor, i), name, alive)


def zeros(t: Term, name: str) -> Term:
    """The condition for a rational function of one share to vanish identically."""
    writer, top, i = _numerator(t, name)
    return joined("and", [f for c in writer.ring.in_powers(top, i) for f in _compared(writer, "=", c)])


def interior_solutions(payoffs: Sequence[Term], shares: Sequence[str]) -> list[Solution]:
    """Where three payoffs are equal. One equation is solved for a share in which it is linear, and put into another."""
    options: list[tuple[tuple[int, ...], int, Writer, Poly, Poly, str, str, str, Poly]] = []
    for dropped in reversed(shares):
        free = [x for x in shares if x != dropped]
        rest = remaining(map(symbol, free))
        gaps = [substitute(minus(a, b), {dropped: rest}) for a, b in combinations(payoffs, 2)]
        writer = Writer([*gaps, *map(symbol, free)])
        ring, positions = writer.ring, {x: _position(writer.ring, x) for x in free}
        sides = [*(ring.gens[i] for i in positions.values()), ring.poly(rest)]
        tops = [_essential(ring.fraction(ring.poly(t))[0], sides, set(positions.values())) for t in gaps]
        for (f, g), (x, y) in (
            (pair, order) for two in combinations(tops, 2) for pair in (two, two[::-1]) for order in (free, free[::-1])
        ):
            i, j = positions[x], positions[y]
            if not unknowns(f) & {i, j} or not unknowns(g) & {i, j} or unknowns(f.gcd(g)) & {i, j}:
                return []  # no solution at all, or a curve of them
            if degrees(f)[i] == 1:
                resultant = _essential(f.resultant(g, i) if degrees(g)[i] else g, [ring.gens[j], 1 - ring.gens[j]], {j})
                cost = (
                    degrees(g)[i] > 1,
                    max((degrees(h)[j] for h, _ in resultant.factor()[1]), default=0),
                    len(f.derivative(i)),
                    len(f),
                )
                options.append((cost, len(options), writer, f, g, x, y, dropped, resultant))
    if not options:
        return []
    _, _, writer, f, g, x, y, dropped, resultant = min(options, key=lambda option: option[:2])
    ring = writer.ring
    i, j = _position(ring, x), _position(ring, y)
    if all(sum(int(m[k]) for k in (i, j)) <= 1 for p in (f, g) for m in p.monoms()):
        return _by_cramer(writer, f, g, (x, y, dropped))
    constant, lead = ring.in_powers(f, i)
    found = []
    for solution in solutions(writer.term(resultant), y):
        other = substitute(writer.quotient(-constant, lead), solution.values)
        last = total([ONE, negative(other), negative(solution.values[y])])
        tidied = [Writer([t]).factored(t) for t in (other, last)]
        pivot = [] if lead.is_constant() else [node("!=", substitute(writer.term(lead), solution.values), ZERO)]
        if all(Writer([p.args[0]]).factored(p.args[0]) is not ZERO for p in pivot):
            found.append(
                Solution(solution.values | {x: tidied[0], dropped: tidied[1]}, (*solution.guards, *pivot), solution.equations)
            )
    return found


def _essential(p: Poly, sides: Sequence[Poly], positions: set[int]) -> Poly:
    """p without repeated factors, factors free of the shares, and factors that vanish only on the boundary."""
    result = p * 0 + 1 if p != 0 else p
    for factor, _ in p.factor()[1]:
        if unknowns(factor) & positions and all(factor not in (side, -side) for side in sides):
            result *= factor
    return result


def _by_cramer(writer: Writer, f: Poly, g: Poly, names: tuple[str, str, str]) -> list[Solution]:
    i, j = (_position(writer.ring, name) for name in names[:2])
    (a, b, e), (c, d, h) = ((p.derivative(i), p.derivative(j), -p.subs({i: 0, j: 0})) for p in (f, g))
    det, first, second = a * d - b * c, e * d - b * h, a * h - e * c
    if det == 0:
        return []
    values = {}
    for name, top in zip(names, (first, second, det - first - second), strict=True):
        values[name] = writer.quotient(top, det)
    return [Solution(values, tuple(_compared(writer, "!=", det)))]
