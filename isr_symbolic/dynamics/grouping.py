"""A long polynomial as a person would write it: b(1 − e₁)(1 − 2e₂) − c, and not its five terms.

It is collected in whichever variable leaves the shortest factored coefficients, and so on within those.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache

from isr_symbolic.kernel.terms import RELATIONS, ZERO, Term, node, symbol
from isr_symbolic.language.algebraic import fraction
from isr_symbolic.language.build import in_order, mirrored, negative, power, scaled, total
from isr_symbolic.language.folding import spelled
from isr_symbolic.search.polynomials.encoding import Poly, Ring, is_polynomial, primitive, unknowns

FEWEST_TERMS, MOST_TERMS = 3, 30  # a shorter sum reads well as it is, and a longer one will not, however it is grouped
DEEPEST = 2  # brackets within brackets
# What it costs to read, where a symbol costs 1. A difference that keeps its sign, such as 1 − e, is taken in at a glance.
NUMBER, BRACKETS, SIGNED_PAIR = 0.5, 1, 1.5
WORTHWHILE = 0.8  # of its cost, to which a sum must shrink before its author's or the usual order is given up

Sign = Callable[[Term], int]  # 1 or -1 for what seems to keep that sign, and otherwise 0


def summands(t: Term) -> list[Term]:
    if t.op == "-" and t.args[0].op == "+":
        return [negative(part) for part in summands(t.args[0])]
    return [part for a in t.args for part in summands(a)] if t.op == "+" else [t]


def _sum(parts: Sequence[Term]) -> Term:
    """Led by a positive term, if there is one."""
    terms = [t for part in parts for t in summands(part)]
    lead = next((t for t in terms if t.op != "-"), terms[0])
    terms.remove(lead)
    return total([lead, *terms])


class Grouper:
    """For polynomials in some symbols. `named` are those that have names."""

    def __init__(self, symbols: frozenset[str], named: Mapping[Term, Term], sign: Sign) -> None:
        self.ring, self.sign, self.bulk = Ring(map(symbol, symbols)), cache(sign), cache(self._bulk)
        self.symbols = symbols
        self.named = [(name, self.ring.poly(spelled(core))) for name, core in named.items() if self._takes(core)]
        self._sums: dict[object, Term] = {}
        self._products: dict[object, Term] = {}

    def _takes(self, core: Term) -> bool:
        return core.symbols <= self.symbols and is_polynomial(core)

    def grouped(self, core: Term, rival: Term) -> Term:
        """A sum in groups of terms; or else its `rival` form, if that will do."""
        if not self._takes(core) or not FEWEST_TERMS <= len(p := self.ring.poly(spelled(core))) <= MOST_TERMS:
            return rival
        found = self._sum(p, DEEPEST)
        return found if self.bulk(found) <= WORTHWHILE * self.bulk(rival) else rival

    def _bulk(self, t: Term) -> float:
        if not t.args or t.op == "#":
            return NUMBER if t.op == "#" else 1
        return sum(self._bracketed(a) if a.op == "+" != t.op else self.bulk(a) for a in t.args)

    def _bracketed(self, t: Term) -> float:
        is_pair = len(t.args) == 2 >= len(t.symbols) and self._takes(t)
        return SIGNED_PAIR if is_pair and self.sign(t) else BRACKETS + self.bulk(t)

    def _sum(self, p: Poly, depth: int) -> Term:
        if (key := (p.repr(), depth)) not in self._sums:
            self._sums[key] = min(self._ways(p, depth), key=self.bulk)
        return self._sums[key]

    def _ways(self, p: Poly, depth: int) -> Iterator[Term]:
        yield self.ring.term(p)
        for name, q in self.named:  # a name and a little more, as in A + d·e
            ratio = p[q.monoms()[0]] / q.coeffs()[0]
            if ratio != 0 and len(rest := p - ratio * q) <= len(p) - len(q):
                yield _sum([scaled(fraction(ratio), [name]), *([self._sum(rest, depth)] if rest != 0 else [])])
        if depth and len(p) >= FEWEST_TERMS:
            shared = [i for i in sorted(unknowns(p)) if len(p.derivative(i)) > 1]
            if shared:
                best = min(shared, key=lambda i: self.bulk(self._collected(p, i, 0, 0)))
                yield self._collected(p, best, depth - 1, depth)

    def _collected(self, p: Poly, i: int, inner: int, outer: int) -> Term:
        """In falling powers of one variable. What is free of it needs no brackets, and so has the `outer` depth left."""
        free, *others = self.ring.in_powers(p, i)
        parts = [self._product(c * self.ring.gens[i] ** k, inner) for k, c in enumerate(others, 1) if c != 0][::-1]
        if free != 0:
            parts.append(min(self._sum(free, outer), self._product(free, inner), key=self.bulk))
        return _sum(parts)

    def _product(self, p: Poly, depth: int) -> Term:
        if (key := (p.repr(), depth)) not in self._products:
            self._products[key] = self._factored(p, depth)
        return self._products[key]

    def _factored(self, p: Poly, depth: int) -> Term:
        factors = list[Term]()
        for name, q in self.named:
            if p % q == 0:
                factors, p = [*factors, name], p / q
        weight, found = p.factor()
        for f, k in found:
            turned = self._turned(primitive(f))
            weight *= (f.leading_coefficient() / turned.leading_coefficient()) ** int(k)
            factors.append(power(self._sum(turned, depth), int(k)))
        return scaled(fraction(weight), in_order(factors))

    def _turned(self, p: Poly) -> Poly:
        """So as to be positive: 1 − z, but N − 1. Failing that, so that most of its terms are."""
        sign = self.sign(self._sum(p, 0)) if len(p) == 2 and self._takes(self._sum(p, 0)) else 0
        return p * (sign or (1 if 2 * sum(c > 0 for c in p.coeffs()) >= len(p) else -1))

    def two_sided(self, f: Term) -> Term:
        """A condition with its long polynomials grouped, and their groups parted by sign: b(1 − e) > c."""
        if f.op not in RELATIONS:
            return node(f.op, *map(self.two_sided, f.args))
        gap = _sum([f.args[0], negative(f.args[1])]) if f.args[1] is not ZERO else f.args[0]
        if (short := self.grouped(gap, gap)) is gap:
            return f
        above, below = total(t for t in summands(short) if t.op != "-"), total(t.args[0] for t in summands(short) if t.op == "-")
        is_turned = (f.op[0] == "<" and below.symbols) or not above.symbols
        return mirrored(node(f.op, above, below)) if is_turned else node(f.op, above, below)
