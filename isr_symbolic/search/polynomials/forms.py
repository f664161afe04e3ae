"""Other ways to write a term: factored, rewritten by an earlier identity, or split at a square root."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import lcm

from isr_symbolic.kernel.terms import ONE, ZERO, Term, node, symbol
from isr_symbolic.language.algebraic import fraction
from isr_symbolic.language.build import in_order, negative, power, scaled, total, weighted

from .encoding import Poly, Ring, degrees, primitive, unknowns

SHORT = 4  # a polynomial of no more terms reads well as it is
Ratio = tuple[Poly, Poly]  # a numerator and a denominator


def replaced(term: Term, old: Term, new: Term, closed: Container[Term]) -> Term:
    """Replace a part, but not inside the closed terms, which a reader sees only by their names."""

    @cache
    def visit(t: Term) -> Term:
        return new if t is old else node(t.op, *map(visit, t.args)) if t.args and t not in closed else t

    return visit(term)


def factors_of(t: Term) -> list[Term]:
    """The parts of a factored form, a power counting twice."""
    if t.op in ("*", "/", "-"):
        return [factor for a in t.args for factor in factors_of(a)]
    return [] if t.op == "#" else [t.args[0]] * 2 if t.op == "^" else [t]


def _shape(p: Poly) -> str:
    """What the multiples of a polynomial have in common."""
    return str(p / p.leading_coefficient())


def _in_lowest_terms(above: Poly, below: Poly) -> Ratio:
    common = above.gcd(below)
    return (above / common, below / common) if common != 0 else (above, below)


class Writer:
    """Writes polynomials as terms, using a familiar term wherever one is a multiple of the polynomial."""

    def __init__(self, terms: Iterable[Term], familiar: Iterable[Term] = ()) -> None:
        written = list(terms)
        symbols = frozenset[str]().union(*(t.symbols for t in written))
        known = [t for t in familiar if t.symbols <= symbols]
        self.ring = Ring([*written, *known])
        self.familiar: dict[str, tuple[Poly, Term]] = {}
        for t in known:
            if len(p := self.ring.poly(t)) > 1:
                self.familiar.setdefault(_shape(p), (p, t))

    def _root(self, p: Poly) -> int | None:
        """The outermost square root in p, if p is linear in it."""
        roots = [i for i in unknowns(p) if self.ring.variables[i].op == "√"]
        return i if roots and degrees(p)[i := max(roots)] == 1 and self.ring.variables[i].args[1].value == 2 else None

    def _multiple(self, p: Poly) -> tuple[Fraction, Term]:
        if p != 0 and (known := self.familiar.get(_shape(p))):
            return fraction(p.leading_coefficient() / known[0].leading_coefficient()), known[1]
        if p != 0 and all(c < 0 for c in p.coeffs()):
            return Fraction(-1), self.term(-p)
        if (i := self._root(p)) is None:
            return Fraction(1), self._collected(p)
        free, coefficient = self.ring.in_powers(p, i)
        (weight, factor), rest = self._multiple(coefficient), self.term(free)
        radical = scaled(weight, [factor, self.ring.variables[i]])
        return Fraction(1), total([radical, rest] if rest.op == "-" else [rest, radical])

    def _collected(self, p: Poly) -> Term:
        """Collected in one variable where that shows a familiar coefficient, as in 2Bz − A."""
        for i in sorted(unknowns(p), reverse=True) if len(p) > SHORT else ():
            coefficients = [(k, c) for k, c in enumerate(self.ring.in_powers(p, i)) if c != 0]
            if all(len(c) == 1 or _shape(c) in self.familiar for _, c in coefficients) and coefficients[1:]:
                parts = [(*self._multiple(c), [power(self.ring.variables[i], k)] if k else []) for k, c in coefficients[::-1]]
                return total(sorted((scaled(w, [t, *rest]) for w, t, rest in parts), key=lambda t: t.op == "-"))
        return self.ring.term(p)

    def collected(self, p: Poly, name: str) -> Term:
        """In descending powers of one symbol."""
        i = self.ring.variables.index(symbol(name))
        terms: list[Term] = []
        for k, c in reversed(list(enumerate(self.ring.in_powers(p, i)))):
            sign = -1 if 2 * sum(value < 0 for value in c.coeffs()) > len(c) else 1
            part = scaled(sign, [self.term(sign * c), power(symbol(name), k)]) if k else self.term(c)
            terms += [] if c == 0 else part.args if part.op == "+" else [part]
        return total(terms[::-1] if len(terms) == 2 and terms[0].op == "-" != terms[1].op else terms)

    def in_variable(self, t: Term, name: str) -> Term:
        """Factored if it has factors, and otherwise collected."""
        top, bottom = self.ring.fraction(self.ring.poly(t))
        whole = bottom.is_constant() and name in t.symbols and len(top.factor()[1]) == 1 == top.factor()[1][0][1]
        if not whole:
            return self.quotient(top, bottom)
        scale = lcm(*(int(c.q) for c in (top / bottom).coeffs()))
        return scaled(Fraction(1, scale), [self.collected(top * scale / bottom, name)])

    def tidied(self, t: Term) -> Term:
        return self.term(self.ring.poly(t))

    def term(self, p: Poly) -> Term:
        weight, t = self._multiple(p)
        return t if weight == 1 else negative(t) if weight == -1 else scaled(weight, [t])

    def factors(self, p: Poly) -> tuple[Fraction, list[tuple[Term, int]]]:
        content, found = p.factor()
        weight, factors = fraction(content), []
        for factor, k in found:
            scale, t = self._multiple(primitive(factor))
            weight *= (scale * fraction(factor.leading_coefficient() / primitive(factor).leading_coefficient())) ** int(k)
            factors.append((t, int(k)))
        return weight, sorted(factors, key=lambda pair: str(self.ring.poly(pair[0])))

    def factors_of_term(self, t: Term) -> tuple[Fraction, list[Term]]:
        """As a polynomial in its symbols and atoms, whose equations are not used."""
        weight, factors = self.factors(self.ring.poly(t))
        return weight, in_order(power(factor, k) for factor, k in factors)

    def factored(self, t: Term, is_negative: Callable[[Term], bool] = lambda t: False) -> Term:
        """One fraction in lowest terms.

        >>> t = term("1 - 1/x^2")
        >>> shown(Writer([t]).factored(t))
        '(x + 1)*(x - 1)/x^2'
        """
        return self.quotient(*self.ring.fraction(self.ring.poly(t)), is_negative)

    def quotient(self, above: Poly, below: Poly, is_negative: Callable[[Term], bool] = lambda t: False) -> Term:
        """Each side as a product of irreducible factors, turned so as not to be negative."""
        if above == 0:
            return ZERO
        (upper, over), (lower, under) = (self.factors(p / above.gcd(below)) for p in (above, below))
        ratio = upper / (lower or 1)
        for factors in (over, under):
            for j, (factor, k) in enumerate(factors):
                if is_negative(factor):
                    ratio, factors[j] = ratio * (-1) ** k, (self.term(-self.ring.poly(factor)), k)
        ratio = self._absorbed(ratio, over, is_negative)
        sides = [in_order(power(factor, k) for factor, k in factors) for factors in (over, under)]
        top, bottom = weighted(Fraction(abs(ratio.numerator)), sides[0]), weighted(Fraction(ratio.denominator), sides[1])
        value = top if bottom is ONE else node("/", top, bottom)
        return negative(value) if ratio < 0 else value

    def _absorbed(self, ratio: Fraction, factors: list[tuple[Term, int]], is_negative: Callable[[Term], bool]) -> Fraction:
        """Move a minus sign into one of the factors if it can be: −(R − T) reads better as T − R."""
        for j, (factor, k) in enumerate(factors):
            if ratio < 0 and k % 2 and any(a.op == "-" for a in factor.args):
                other = self.term(-self.ring.poly(factor))
                if not is_negative(other) and other.op == "+":
                    ratio, factors[j] = -ratio, (other, k)
        return ratio

    def quadratic_root(self) -> Term | None:
        """The innermost quotient of the form (p + √r)/q, if there is just one radical."""
        roots = [i for i, v in enumerate(self.ring.variables) if v.op == "√"]
        for i, v in enumerate(self.ring.variables) if len(roots) == 1 else ():
            if v.op == "/" and (slope := self.ring.equation(i).derivative(roots[0])).is_constant() and slope != 0:
                return v
        return None

    def implicit(
        self, t: Term, defined: Callable[[Term], bool], is_negative: Callable[[Term], bool], eliminate: bool = True
    ) -> Term | None:
        """t in terms of the root of a quadratic that it contains, with the root's equation used to make it factor."""
        ring = self.ring
        if self.quadratic_root() is None or not all(defined(v) for v in ring.variables if v.op in ("/", "√")):
            return None
        equation, [(p, scale)] = self._without_radical([ring.poly(t)])
        if equation is None or p == 0:
            return None
        linear = [i for i, k in enumerate(degrees(equation)) if k == 1 and eliminate]
        options = [(p, scale), *(pair for i in linear if 0 not in (pair := self._without(i, p, scale, equation)))]
        top, bottom = min((_in_lowest_terms(*pair) for pair in options), key=lambda pair: self._bulk(pair[0] * pair[1]))
        return self.quotient(top, bottom, is_negative)

    def with_root_as_symbol(self, polys: Sequence[Poly]) -> Iterator[list[Ratio]]:
        """For each symbol in which the equation of the quadratic's root is linear: the polynomials with the root in its place."""
        equation, ratios = self._without_radical(polys)
        for i in [i for i, k in enumerate(degrees(equation)) if k == 1] if equation is not None else ():
            yield [_in_lowest_terms(*self._without(i, *ratio, equation)) for ratio in ratios]

    def _without_radical(self, polys: Sequence[Poly]) -> tuple[Poly | None, list[Ratio]]:
        """The equation of the quadratic's root z, and each polynomial as a fraction in which 2Bz − A stands for the radical."""
        ring = self.ring
        root = next(i for i, v in enumerate(ring.variables) if v.op == "√")
        quotient = next(i for i, v in enumerate(ring.variables) if v is self.quadratic_root())
        definition = ring.equation(quotient)
        radical = ring.gens[root] - definition / definition.derivative(root)
        self.familiar[_shape(radical)] = radical, ring.variables[root]

        def ratio(p: Poly) -> Ratio:
            scale = ring.number(1)
            for i in reversed(range(len(ring.variables))):
                if ring.variables[i].op == "/" and i != quotient:
                    p, more = ring.remainder(p, ring.equation(i), i)
                    scale *= more
            return ring.substituted(p, root, radical), ring.substituted(scale, root, radical)

        factors = ring.substituted(ring.equation(root), root, radical).factor()[1]
        return next((f for f, _ in factors if quotient in unknowns(f)), None), list(map(ratio, polys))

    def _without(self, i: int, above: Poly, below: Poly, equation: Poly) -> Ratio:
        """The same fraction, without a variable in which the equation is linear."""
        (top, top_scale), (bottom, bottom_scale) = (self.ring.remainder(p, equation, i) for p in (above, below))
        return top * bottom_scale, bottom * top_scale

    def _bulk(self, p: Poly) -> int:
        """How hard p is to read when factored: long factors count most, and familiar ones least."""
        return sum(1 if _shape(f) in self.familiar else len(f) ** 2 for f, _ in p.factor()[1])

    def at_root(self, t: Term) -> tuple[Term, Term, Term, Term] | None:
        """For t = p + q·√r with no quotient: p, q, the root, and p² − q²r.

        >>> t = term("1 + x*sqrt(y)")
        >>> [shown(part) for part in Writer([t]).at_root(t)]
        ['1', 'x', 'sqrt(y)', '1 - x^2*y']
        """
        whole = self.ring.poly(t)
        if (i := self._root(whole)) is None or any(self.ring.variables[j].op == "/" for j in unknowns(whole)):
            return None
        (p, q), root = self.ring.in_powers(whole, i), self.ring.variables[i]
        return self.term(p), self.term(q), root, self.term(p * p - q * q * self.ring.poly(root.args[0]))
