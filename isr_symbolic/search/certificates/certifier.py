"""One-line certificates: facts become generators for the linear program, and its answer becomes a line of proof."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, reduce
from itertools import combinations, groupby
from math import gcd, lcm
from operator import mul

from isr_symbolic.kernel.algebra import expand, vanishes
from isr_symbolic.kernel.proofs import gap
from isr_symbolic.kernel.terms import FALSE, ONE, RELATIONS, ZERO, Term, node
from isr_symbolic.language.algebraic import fraction, rational
from isr_symbolic.language.build import in_order, minus, negative, power, total, weighted
from isr_symbolic.language.printer import show
from isr_symbolic.search import budgets
from isr_symbolic.search.budgets import Shape
from isr_symbolic.search.polynomials.encoding import Elimination, Equation, Poly, Ring, degrees, is_atom, primitive, unknowns
from isr_symbolic.search.polynomials.forms import Writer

from .context import Context
from .drafts import Draft
from .linear import Combination, Program, Weighted
from .products import Generator

UNTIDY = 4  # a squared sum of more terms than this is rewritten with familiar quantities


def difference(relation: Term) -> Term:
    """The kernel's gap, written without needless brackets."""
    left, right = relation.args[::-1] if relation.op[0] == "<" else relation.args
    return total([left, negative(right)])


@cache
def is_identity(f: Term) -> bool:
    """An equation that holds wherever it is defined, and so tells a linear program nothing."""
    return f.op == "=" and vanishes(expand(gap(f)[0]), lambda atom: True)


def _written(terms: Weighted, writer: Callable[[Term], Writer]) -> list[Term]:
    def shown(g: Generator) -> Term:
        base = g.term.args[0] if g.square and not g.strict else ZERO
        return power(writer(base).tidied(base), 2) if len(base.args) > UNTIDY else g.term

    def factors(generators: Sequence[Generator]) -> list[Term]:
        return in_order(power(shown(g), len(list(same))) for g, same in groupby(generators))

    return [weighted(weight, factors(generators)) for weight, generators in terms]


def completing_squares(ring: Ring, p: Poly) -> Iterator[Poly]:
    """What is squared when the square is completed in one variable after another (Lagrange's reduction).

    The factors of p's derivatives come first, since they vanish where p is least.

    >>> ring = Ring([t := term("x^2 - 2*x*y + 3*y^2")])
    >>> sorted({shown(ring.term(base)) for base in completing_squares(ring, ring.poly(t))})
    ['x - 3*y', 'x - y', 'y']
    """
    for i in sorted(unknowns(p)):
        yield from (primitive(f) for f, _ in p.derivative(i).factor()[1] if len(f) <= budgets.SQUARED_FACTOR_TERMS)
    while 2 in degrees(p) and len(p) < budgets.COMPLETED_TERMS:
        c, b, a = ring.in_powers(p, i := degrees(p).index(2))
        yield primitive(p.derivative(i))
        p = 4 * a * c - b * b
        yield from (primitive(f) for f, k in p.factor()[1] if k > 1)


class Certifier:
    """The facts that bear on one goal, as polynomials. `raw` is the goal's gap, and `target` that with equations put in."""

    def __init__(
        self, goal: Term, context: Context, hints: Sequence[Term], writer: Callable[[Term], Writer], fold: Callable[[Term], Term]
    ) -> None:
        self.goal, self.context, self.hints, self.writer, self.fold = goal, context, hints, writer, fold
        self.relations = [f for f in context.about(goal) if f.op in RELATIONS and not is_identity(f)]
        self.ring = Ring([goal, *self.relations, *hints])
        nonzero = [gap(f)[0] for f in self.relations if 0 not in RELATIONS[f.op]]
        # Values are put in first: with x = 0, the simplex is only y + z = 1, and its multiple is far shorter.
        self.zero = sorted((difference(f) for f in self.relations if f.op == "="), key=lambda t: len(self.ring.poly(t)))
        self.raw = self.ring.poly(gap(goal)[0]) if goal is not FALSE else self.ring.number(0)
        self._polys = [self.raw, *(self.ring.poly(gap(f)[0]) for f in self.relations)] if self.zero else []
        self.equations = Elimination(self.ring, context.knowledge.is_defined, nonzero, self.zero, self._reluctance)
        self.target = self.equations.reduce(self.raw)

    def _reluctance(self, i: int, value: Poly) -> tuple[int, ...]:
        """To replace a variable: the terms that this leaves in the goal and the facts, and then whether the goal has it."""
        return sum(len(self.ring.substituted(p, i, value)) for p in self._polys), self.ring.variables[i].name in self.goal.symbols

    def _generator(self, t: Term, strict: bool, square: bool = False) -> Generator:
        return Generator(t, self.equations.reduce(self.ring.poly(t)), strict, square)

    def _signed(self, t: Term) -> Generator | None:
        """Whichever of t, −t and t² is known not to be negative."""
        signs = self.context.knowledge.signs(t)
        if signs == {-1, 1}:
            return self._generator(power(t, 2), True, True)
        if signs <= {-1, 0}:
            return self._generator(negative(t), 0 not in signs)
        return self._generator(t, 0 not in signs) if signs <= {0, 1} else None

    @cached_property
    def facts(self) -> list[Generator]:
        """One generator for each inequality and each atom with a sign. Of two that are proportional, the strict one stays."""
        terms = [difference(f) for f in self.relations if f.op != "="] + [t for t in self.ring.variables if is_atom(t)]
        found: dict[str, Generator] = {}
        for g in filter(None, map(self._signed, terms)):
            useless = g.poly.is_constant() and (g.poly.leading_coefficient() > 0 or (g.poly == 0 and not g.strict))
            if not useless and ((key := str(primitive(g.poly))) not in found or g.strict > found[key].strict):
                found[key] = g
        # A quantity that is only known not to vanish matters for contradictions, and slows everything else.
        return [
            g for g in found.values() if not g.square or self.goal is FALSE or not self.context.keeps_its_sign(g.term.args[0])
        ]

    def _bases(self) -> Iterator[Term]:
        """Expressions whose squares are worth a try. For a contradiction they come from the latest fact."""
        about = [self.raw] if self.goal is not FALSE else [self.ring.poly(gap(f)[0]) for f in self.relations[-1:]]
        about += [p for q in about if (p := self.equations.reduce(q)) != q]
        present = sorted(set().union(*map(unknowns, about)))[: budgets.SQUARED_VARIABLES]
        yield from self.hints
        yield from self._simple_bases([self.ring.variables[i] for i in present])
        for p in about:
            yield from map(self.ring.term, completing_squares(self.ring, p))

    def _simple_bases(self, variables: Sequence[Term]) -> Iterator[Term]:
        """x, x − y, x + y and 1 − x; the first and third only where their signs are open."""
        signs = self.context.knowledge.signs
        yield from (t for t in variables if signs(t) >= {-1, 1})
        for a, b in combinations(variables, 2):
            yield minus(a, b)
            if -1 in signs(a) | signs(b):
                yield node("+", a, b)
        yield from (minus(ONE, t) for t in variables)

    @cached_property
    def squares(self) -> list[Generator]:
        found: dict[str, Generator] = {}
        for base in self._bases():
            if not (g := self._generator(power(base, 2), False, True)).poly.is_constant():
                found.setdefault(str(primitive(g.poly)), g)
        return list(found.values())

    def by_division(self) -> Draft | None:
        """An equation that follows by dividing by the assumed ones."""
        for t in self.zero if self.raw != 0 else ():  # a multiple of one equation needs no others
            if (equation := self.ring.poly(t)) != 0 and self.raw % equation == 0:
                return self.context.line(self.goal, self._multiple(self.raw / equation, t))
        left, cofactors = self.target, [self.ring.number(0) for _ in self.equations.rest]
        for k, rest in [*enumerate(self.equations.rest)] * budgets.DIVISION_PASSES:
            quotient, left = divmod(left, rest.poly)
            cofactors[k] += quotient
        return self.line(Combination([(Fraction(1), ())], [], cofactors)) if left == 0 else None

    def eliminated(self) -> tuple[Term, Term] | None:
        """A multiplier, and the multiples of the assumed equations that it makes of the gap (Wu's method)."""
        ring, factors = self.ring, list[Poly]()
        multiples: dict[Term, Poly] = {}
        left = self.equations.reduce(self.raw, multiples)
        target, pending = Equation(left, {t: -c for t, c in multiples.items()}), list(self.equations.rest)
        while pending and target.poly != 0 and len(target.poly) < budgets.MAX_GOAL_TERMS:
            if (choice := self._pivot(pending, target.poly)) is None:
                return None
            pivot, i = choice
            factors += [pivot.poly.derivative(i)] * degrees(target.poly)[i]
            target, *pending = (e.without(pivot, i) for e in (target, *pending) if e is not pivot)
        if target.poly != 0 or not factors:
            return None
        product, cofactors = self._cancelled(reduce(mul, factors), {t: -c for t, c in target.origin.items() if c != 0})
        content, irreducible = product.factor()
        multiplier = weighted(Fraction(1), [power(ring.term(f), int(k)) for f, k in irreducible])
        return multiplier, total(self._multiple(c / content, t) for t, c in cofactors.items())

    def _cancelled(self, multiplier: Poly, cofactors: dict[Term, Poly]) -> tuple[Poly, dict[Term, Poly]]:
        """Without their common factor, if multiplier · gap = Σ cofactor · equation is still an identity then."""
        common = reduce(lambda p, q: p.gcd(q), cofactors.values(), multiplier)
        smaller = {t: c / common for t, c in cofactors.items()}
        residue = self.raw * (multiplier / common) - sum(c * self.ring.poly(t) for t, c in smaller.items())
        return (multiplier / common, smaller) if self._vanishes(residue) else (multiplier, cofactors)

    def _vanishes(self, p: Poly) -> bool:
        return self.ring.vanishes(p, self.context.knowledge.is_defined)

    def _pivot(self, equations: Sequence[Equation], target: Poly) -> tuple[Equation, int] | None:
        """An equation and a variable of the target to solve it for: that with the simplest coefficient that is never zero."""
        options = [(e, i) for e in equations for i, k in enumerate(degrees(e.poly)) if k == 1 and target.degrees()[i] > 0]
        options.sort(key=lambda option: (len(lead := option[0].poly.derivative(option[1])), lead.total_degree()))
        for equation, i in options:
            if not self.context.hopeless(node("!=", self.ring.term(equation.poly.derivative(i)), ZERO)):
                return equation, i
        return None

    def search(self, shape: Shape, spend: Callable[[int], None]) -> Draft | None:
        """The line that one linear program finds."""
        generators = self.facts + (self.squares if shape.squares else [])
        goal = None if self.goal is FALSE else self.target
        if self.target.total_degree() > budgets.MAX_GOAL_DEGREE or len(self.target) > budgets.MAX_GOAL_TERMS:
            return None
        program = Program(self.ring, goal, generators, [e.poly for e in self.equations.rest], shape)
        combination = program.solve(self.goal.op in ("<", ">"), self.goal.op == "=", spend)
        return self.line(combination) if combination else None

    def line(self, found: Combination, context: Context | None = None, cleared: bool = False) -> Draft | None:
        """With the multiples of equations that the program never saw worked out again.

        The multiplier is scaled to whole weights, and if `cleared`, the sum too. `context` may know more than this one's own.
        """
        ring = self.ring
        weights = [w for w, _ in (found.multiplier + found.total if cleared else found.multiplier or found.total)]
        scale = Fraction(lcm(*(w.denominator for w in weights)), gcd(*(w.numerator for w in weights)))
        multiplier, terms = ([(w * scale, generators) for w, generators in side] for side in (found.multiplier, found.total))

        def value(side: Weighted) -> Poly:
            return sum(reduce(mul, (ring.poly(g.term) for g in generators), ring.number(w)) for w, generators in side)

        multiples: dict[Term, Poly] = {}
        self.equations.reduce(residue := self.raw * value(multiplier) - value(terms), multiples)
        for equation, cofactor in zip(self.equations.rest, found.cofactors, strict=True):
            self.equations.spend(equation, cofactor * rational(scale), multiples)
        # An atom's equation may have been divided by more than the kernel's algebra can make up for.
        if self.equations.has_cancelled and not self._vanishes(residue - sum(c * ring.poly(t) for t, c in multiples.items())):
            return None
        zeros = [self._multiple(c, t) for t, c in multiples.items() if c != 0]
        equals = total([*_written(terms, self.writer), *zeros])
        return (context or self.context).line(
            self.goal,
            equals if equals is not ZERO or self.goal is not FALSE else None,
            total(_written(multiplier, self.writer)) if multiplier else ONE,
        )

    def _multiple(self, cofactor: Poly, t: Term) -> Term:
        """cofactor · t, with the cofactor in factors if that is shorter."""
        if cofactor.is_constant():
            return weighted(fraction(cofactor.leading_coefficient()), [t])
        sign = -1 if all(c < 0 for c in cofactor.coeffs()) else 1
        plain = self.ring.term(sign * cofactor)
        weight, factors = self.writer(plain).factors_of_term(plain)
        forms = weighted(Fraction(sign), [plain, t]), weighted(sign * weight, [*factors, t])
        return min(forms, key=lambda form: len(show(self.fold(form))))
