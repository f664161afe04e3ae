"""Other ways to write a term: factored, rewritten by an earlier identity, or split at a square root."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache

from ..kernel.terms import ONE, ZERO, Term, node
from ..language.algebraic import fraction
from ..language.build import in_order, negative, power, scaled, total
from .certificate import primitive, weighted
from .encoding import Poly, Ring, degrees, unknowns


def replaced(term: Term, old: Term, new: Term) -> Term:
    @cache
    def visit(t: Term) -> Term:
        return new if t is old else node(t.op, *map(visit, t.args)) if t.args else t

    return visit(term)


class Writer:
    """Writes polynomials as terms, using a familiar term wherever one is a multiple of the polynomial."""

    def __init__(self, terms: Iterable[Term], familiar: Iterable[Term] = ()) -> None:
        written = list(terms)
        symbols = frozenset[str]().union(*(t.symbols for t in written))
        known = [t for t in familiar if t.symbols <= symbols]
        self.ring = Ring([*written, *known])
        self.familiar: dict[str, Term] = {}
        for t in known:
            if len(p := self.ring.poly(t)) > 1:
                self.familiar.setdefault(str(p / p.leading_coefficient()), t)

    def _root(self, p: Poly) -> int | None:
        """The outermost square root in p, if p is linear in it."""
        roots = [i for i in unknowns(p) if self.ring.variables[i].op == "√"]
        return i if roots and degrees(p)[i := max(roots)] == 1 and self.ring.variables[i].args[1].value == 2 else None

    def _multiple(self, p: Poly) -> tuple[Fraction, Term]:
        if p != 0 and (t := self.familiar.get(str(p / p.leading_coefficient()))):
            return fraction(p.leading_coefficient() / self.ring.poly(t).leading_coefficient()), t
        if p != 0 and all(c < 0 for c in p.coeffs()):
            return Fraction(-1), self.term(-p)
        if (i := self._root(p)) is None:
            return Fraction(1), self.ring.term(p)
        free, coefficient = self.ring.in_powers(p, i)
        (weight, factor), rest = self._multiple(coefficient), self.term(free)
        radical = scaled(weight, [factor, self.ring.variables[i]])
        return Fraction(1), total([radical, rest] if rest.op == "-" else [rest, radical])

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

    def factored(self, t: Term, is_negative: Callable[[Term], bool] = lambda t: False) -> Term:
        """One fraction in lowest terms."""
        return self.quotient(*self.ring.fraction(self.ring.poly(t)), is_negative)

    def quotient(self, above: Poly, below: Poly, is_negative: Callable[[Term], bool] = lambda t: False) -> Term:
        """Each side as a product of irreducible factors, turned so as not to be negative."""
        if above == 0:
            return ZERO
        weights, sides = [], []
        for p in (above, below):
            weight, factors = self.factors(p)
            for j, (factor, k) in enumerate(factors):
                if is_negative(factor):
                    weight, factors[j] = weight * (-1) ** k, (self.term(-self.ring.poly(factor)), k)
            weights.append(weight)
            sides.append(in_order(power(factor, k) for factor, k in factors))
        ratio = weights[0] / (weights[1] or 1)
        top, bottom = weighted(Fraction(abs(ratio.numerator)), sides[0]), weighted(Fraction(ratio.denominator), sides[1])
        value = top if bottom is ONE else node("/", top, bottom)
        return negative(value) if ratio < 0 else value

    def at_root(self, t: Term) -> tuple[Term, Term, Term, Term] | None:
        """For t = p + q·√r with no quotient: p, q, the root, and p² − q²r."""
        whole = self.ring.poly(t)
        if (i := self._root(whole)) is None or any(self.ring.variables[j].op == "/" for j in unknowns(whole)):
            return None
        (p, q), root = self.ring.in_powers(whole, i), self.ring.variables[i]
        return self.term(p), self.term(q), root, self.term(p * p - q * q * self.ring.poly(root.args[0]))
