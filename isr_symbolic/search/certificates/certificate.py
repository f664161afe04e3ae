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
from isr_symbolic.search.polynomials.encoding import Elimination, Equation, Poly, Ring, degrees, is_atom, primitive, unknowns

from .context import Context, Draft
from .linear import Combination, Program, Shape, Sum
from .products import Generator


def difference(relation: Term) -> Term:
    """The kernel's gap, written without needless brackets."""
    left, right = relation.args[::-1] if relation.op[0] == "<" else relation.args
    return total([left, negative(right)])


@cache
def is_identity(f: Term) -> bool:
    """An equation that holds wherever it is defined, and so tells a linear program nothing."""
    return f.op == "=" and vanishes(expand(gap(f)[0]), lambda atom: True)


def _written(terms: Sum, tidy: Callable[[Term], Term]) -> list[Term]:
    def shown(g: Generator) -> Term:
        return power(tidy(g.term.args[0]), 2) if g.square and not g.strict and len(g.term.args[0].args) > 4 else g.term

    def factors(generators: Sequence[Generator]) -> list[Term]:
        return in_order(power(shown(g), len(list(same))) for g, same in groupby(generators))

    return [weighted(weight, factors(generators)) for weight, generators in terms]


class Certifier:
    """The facts that bear on one goal, as polynomials."""

    def __init__(self, goal: Term, context: Context, hints: Sequence[Term], tidy: Callable[[Term], Term]) -> None:
        self.goal, self.context, self.hints, self.tidy = goal, context, hints, tidy
        self.relations = [f for f in context.about(goal) if f.op in RELATIONS and not is_identity(f)]
        self.ring = Ring([goal, *self.relations, *hints])
        nonzero = [gap(f)[0] for f in self.relations if 0 not in RELATIONS[f.op]]
        zero = [difference(f) for f in self.relations if f.op == "="]
        self.equations = Elimination(self.ring, context.knowledge.is_defined, nonzero, zero, goal.symbols)
        self.raw = self.ring.poly(gap(goal)[0]) if goal is not FALSE else self.ring.number(0)
        self.target = self.equations.reduce(self.raw)

    def _generator(self, t: Term, strict: bool, square: bool = False) -> Generator:
        return Generator(t, self.equations.reduce(self.ring.poly(t)), strict, square)

    @cached_property
    def facts(self) -> list[Generator]:
        signs = self.context.knowledge.signs
        terms = [difference(f) for f in self.relations if f.op != "="] + [t for t in self.ring.variables if is_atom(t)]
        found: dict[str, Generator] = {}
        for t in terms:
            if signs(t) == {-1, 1}:
                g = self._generator(power(t, 2), True, True)
            elif signs(t) <= {0, 1} or signs(t) <= {-1, 0}:
                g = self._generator(negative(t) if signs(t) <= {-1, 0} else t, 0 not in signs(t))
            else:
                continue
            useless = g.poly.is_constant() and (g.poly.leading_coefficient() > 0 or (g.poly == 0 and not g.strict))
            if not useless and ((key := str(primitive(g.poly))) not in found or g.strict > found[key].strict):
                found[key] = g
        # A quantity that is only known not to vanish matters for contradictions, and slows everything else.
        return [
            g for g in found.values() if not g.square or self.goal is FALSE or not self.context.keeps_its_sign(g.term.args[0])
        ]

    def _bases(self) -> Iterator[Term]:
        """Expressions whose squares are worth a try."""
        yield from self.hints
        ring, signs = self.ring, self.context.knowledge.signs
        about = [self.raw] if self.goal is not FALSE else [ring.poly(gap(f)[0]) for f in self.relations[-1:]]
        about += [p for q in about if (p := self.equations.reduce(q)) != q]
        variables = [ring.variables[i] for i in sorted(set().union(*map(unknowns, about)))][:6]
        yield from (t for t in variables if signs(t) >= {-1, 1})
        for a, b in combinations(variables, 2):
            yield minus(a, b)
            yield from [node("+", a, b)] if -1 in signs(a) | signs(b) else []
        for t in variables:
            yield minus(ONE, t)
        for p in about:  # completing the square, one variable after another
            for i in sorted(unknowns(p)):
                yield from (ring.term(primitive(f)) for f, _ in p.derivative(i).factor()[1] if len(f) <= 6)
            while (i := next((i for i, d in enumerate(degrees(p)) if d == 2), -1)) >= 0 and len(p) < 40:
                c, b, a = ring.in_powers(p, i)
                yield ring.term(primitive(p.derivative(i)))
                p = 4 * a * c - b * b
                yield from (ring.term(primitive(f)) for f, k in p.factor()[1] if k > 1)

    @cached_property
    def squares(self) -> list[Generator]:
        found: dict[str, Generator] = {}
        for base in self._bases():
            if not (g := self._generator(power(base, 2), False, True)).poly.is_constant():
                found.setdefault(str(primitive(g.poly)), g)
        return list(found.values())

    def by_division(self) -> Draft | None:
        """An equation that follows by dividing by the assumed ones."""
        left, cofactors = self.target, [self.ring.number(0) for _ in self.equations.rest]
        for k, equation in [*enumerate(self.equations.rest)] * 3:
            quotient, left = divmod(left, equation.poly)
            cofactors[k] += quotient
        return self._line(Combination([(Fraction(1), ())], [], cofactors)) if left == 0 else None

    def eliminated(self) -> tuple[Term, Term] | None:
        """A multiplier, and the multiples of the assumed equations that it makes of the gap (Wu's method)."""
        ring, factors = self.ring, list[Poly]()
        multiples: dict[Term, Poly] = {}
        left = self.equations.reduce(self.raw, multiples)
        target, pending = Equation(left, {t: -c for t, c in multiples.items()}), list(self.equations.rest)
        while pending and target.poly != 0 and len(target.poly) < 3000:
            options = [(e, i) for e in pending for i, k in enumerate(degrees(e.poly)) if k == 1 and target.poly.degrees()[i] > 0]
            options.sort(key=lambda option: (len(lead := option[0].poly.derivative(option[1])), lead.total_degree()))
            usable = (o for o in options if not self.context.hopeless(node("!=", ring.term(o[0].poly.derivative(o[1])), ZERO)))
            if (choice := next(usable, None)) is None:
                return None
            pivot, i = choice
            factors += [pivot.poly.derivative(i)] * degrees(target.poly)[i]
            target, *pending = (e.without(pivot, i) for e in (target, *pending) if e is not pivot)
        if target.poly != 0 or not factors:
            return None
        content, irreducible = reduce(mul, factors).factor()
        multiplier = weighted(Fraction(1), [power(ring.term(f), int(k)) for f, k in irreducible])
        return multiplier, total(self._multiple(-c / content, t) for t, c in target.origin.items() if c != 0)

    def search(self, shape: Shape, spend: Callable[[int], None]) -> Draft | None:
        generators = self.facts + (self.squares if shape.squares else [])
        goal = None if self.goal is FALSE else self.target
        if self.target.total_degree() > 40 or len(self.target) > 3000:
            return None
        program = Program(self.ring, goal, generators, [e.poly for e in self.equations.rest], shape)
        combination = program.solve(self.goal.op in ("<", ">"), self.goal.op == "=", spend)
        return self._line(combination) if combination else None

    def _line(self, found: Combination) -> Draft | None:
        ring = self.ring
        weights = [w for w, _ in found.multiplier or found.total]
        scale = Fraction(lcm(*(w.denominator for w in weights)), gcd(*(w.numerator for w in weights)))
        multiplier, terms = ([(w * scale, generators) for w, generators in side] for side in (found.multiplier, found.total))

        def value(side: Sum) -> Poly:
            return sum(reduce(mul, (ring.poly(g.term) for g in generators), ring.number(w)) for w, generators in side)

        multiples: dict[Term, Poly] = {}
        self.equations.reduce(self.raw * value(multiplier) - value(terms), multiples)
        for equation, cofactor in zip(self.equations.rest, found.cofactors, strict=True):
            self.equations.spend(equation, cofactor * rational(scale), multiples)
        zeros = [self._multiple(c, t) for t, c in multiples.items() if c != 0]
        equals = total([*_written(terms, self.tidy), *zeros])
        return self.context.line(
            self.goal,
            equals if equals is not ZERO or self.goal is not FALSE else None,
            total(_written(multiplier, self.tidy)) if multiplier else ONE,
        )

    def _multiple(self, cofactor: Poly, t: Term) -> Term:
        if cofactor.is_constant():
            return weighted(fraction(cofactor.leading_coefficient()), [t])
        flip = all(c < 0 for c in cofactor.coeffs())
        return weighted(Fraction(-1 if flip else 1), [self.ring.term(-cofactor if flip else cofactor), t])
