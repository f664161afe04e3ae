"""Finding the closed form of a sum or product, one step at a time. Nothing is proved here, and no condition is looked at.

A sum's term is split into hypergeometric parts: a rational function of the index, times powers and binomial coefficients. A part
with a binomial coefficient is written in the terms of the binomial theorem or of Vandermonde's identity; Gosper's algorithm, in
SymPy, is asked to make any other telescope.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product as combinations_of
from typing import Any

import sympy
from sympy.concrete.gosper import gosper_term

from isr_symbolic.kernel.building import integer, plus
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.rules.induction import at, rewritten
from isr_symbolic.kernel.rules.laws import applied
from isr_symbolic.kernel.rules.series import halves
from isr_symbolic.kernel.terms import ONE, SERIES, ZERO, Term, node, substitute, symbol
from isr_symbolic.language.build import minus, negative, power, product, scaled, total
from isr_symbolic.language.folding import unfolded
from isr_symbolic.language.symbolic import from_sympy, to_sympy
from isr_symbolic.search import budgets
from isr_symbolic.search.polynomials.encoding import Ring
from isr_symbolic.search.polynomials.forms import Writer

from .steps import atoms, offset, raised, same, tidied, with_tidy_atoms

Expression = Any  # of SymPy


class NoForm(Exception):
    """No closed form was found."""


@dataclass(frozen=True)
class Step:
    """factor · series = value. The value's own sums are nearer to a closed form, but for any that are `left_over`."""

    factor: Term
    value: Term
    left_over: Sequence[Term] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class ByLaw(Step):
    """By a row of the kernel's table of laws."""

    name: str
    values: dict[str, Term]


@dataclass(frozen=True)
class BySplitting(Step):
    """Since `of`, which may be a longer sum, can be split after `place`."""

    of: Term
    place: Term


@dataclass(frozen=True)
class ByTerms(Step):
    """Term by term: the value holds the weighted `sums`, and what `steps` telescopes to."""

    steps: Term  # in the series' own index
    sums: Sequence[tuple[Term, Term]] = ()


def closed_form(t: Term) -> Term:
    """With no sum or product left; raises NoForm."""
    while series := atoms([t], SERIES):
        steps = {s: step_for(s) for s in series}
        if any(step.left_over for step in steps.values()):
            raise NoForm
        t = rewritten(
            t, {s: step.value if step.factor is ONE else node("/", step.value, step.factor) for s, step in steps.items()}
        )
    return t


def simplified(t: Term) -> Term:
    """As one factored fraction."""
    return Writer([t := tidied(t)]).factored(t)


@cache
def step_for(series: Term) -> ByLaw | BySplitting | ByTerms:
    term, index, low, high = series.args
    term = closed_form(term)
    if series.op == "∏":
        steps = _product_steps(term, index, low)
        return ByTerms(simplified(at(steps, index, low)), simplified(at(steps, index, plus(high, 1))), steps)
    algebra = _Algebra(term, index)
    sums, steps_of_parts = list[tuple[Expression, _Standard]](), list[tuple[Expression, Term]]()
    for part in algebra.parts():
        if weighted := _standard_sums(_absorbed(part, algebra), algebra):
            sums += weighted
        else:
            steps_of_parts.append((_antidifference(part, algebra), part.kernel))
    if len(sums) == 1 and not steps_of_parts and same(sums[0][1].over(series), series):
        return sums[0][1].step(series)
    return _by_terms(series, algebra, sums, steps_of_parts)


def _by_terms(
    series: Term, algebra: "_Algebra", sums: Sequence[tuple[Expression, "_Standard"]], parts: Sequence[tuple[Expression, Term]]
) -> ByTerms:
    """A new divisor without the index, such as the 1 − x of a geometric sum, goes to the other side."""
    _, index, low, high = series.args
    divisors = [f**k for q, _ in parts for f, k in sympy.factor_list(sympy.denom(q))[1] if not f.has(algebra.k)]
    divisors = [f for f in divisors if not sympy.cancel(sympy.denom(algebra.summand) / f).is_polynomial()]
    factor = sympy.lcm_list(divisors) * (-1 if sympy.lcm_list(divisors).subs(dict.fromkeys(algebra.names, 0)) < 0 else 1)
    steps = total(product([algebra.term(factor * q), kernel]) for q, kernel in parts)
    weighted = [(algebra.term(factor * weight), standard.over(series)) for weight, standard in sums]
    telescoped = simplified(minus(at(steps, index, plus(high, 1)), at(steps, index, low)))
    return ByTerms(algebra.term(factor), total([*(scaled(1, pair) for pair in weighted), telescoped]), steps, weighted)


@dataclass(frozen=True)
class _Part:
    """rational · ∏ atom^multiplicity, where the atoms are powers and binomial coefficients that vary with the index."""

    rational: Expression
    atoms: Sequence[tuple[Term, int]]

    @property
    def kernel(self) -> Term:
        above, below = ([power(t, side * k) for t, k in self.atoms if side * k > 0] for side in (1, -1))
        return scaled(1, above, below)


class _Algebra:
    """Rational functions of the index in SymPy, in which all that is free of the index is a plain symbol."""

    def __init__(self, term: Term, index: Term) -> None:
        self.index = index
        self.names: dict[Expression, Term] = {}
        self.k, self.summand = self.expression(index), sympy.cancel(self.expression(term))

    def expression(self, t: Term) -> Expression:
        if t.op in ("#", "+", "-", "*", "/", "^"):
            return (
                to_sympy(node(t.op, *(symbol(f"a{i}") for i in range(len(t.args)))), self._named(t.args))
                if t.args
                else to_sympy(t)
            )
        name = next((name for name, known in self.names.items() if same(known, t)), sympy.Symbol(f"v{len(self.names)}"))
        self.names.setdefault(name, t)
        return name

    def _named(self, args: Sequence[Term]) -> dict[str, Expression]:
        return {f"a{i}": self.expression(a) for i, a in enumerate(args)}

    def term(self, e: Expression) -> Term:
        return simplified(substitute(unfolded(from_sympy(sympy.cancel(e))), {str(name): t for name, t in self.names.items()}))

    def slope(self, t: Term) -> int:
        if (step := offset(at(t, self.index, plus(self.index, 1)), t)) is None:
            raise NoForm
        return step

    def parts(self) -> Iterator[_Part]:
        top, bottom = sympy.fraction(self.summand)
        varying = [name for name, t in self.names.items() if self.index.name in t.symbols and name != self.k]
        if any(not self._is_hypergeometric(self.names[name]) for name in varying):
            raise NoForm
        above, below = (sympy.Poly(side, *varying).terms() if varying else [((), side)] for side in (top, bottom))
        if len(below) > 1:
            raise NoForm
        for exponents, coefficient in above:
            powers = [(self.names[name], i - j) for name, i, j in zip(varying, exponents, below[0][0], strict=True) if i != j]
            yield from [_Part(sympy.cancel(coefficient / below[0][1]), powers)] if coefficient != 0 else []

    def _is_hypergeometric(self, t: Term) -> bool:
        return t.op in ("choose", "exp") or (t.op in ("^^", "**") and self.index.name not in t.args[0].symbols)

    def ratio(self, t: Term) -> Expression:
        """Of a power or an exponential: its value at the next index over that at this one."""
        if t.op == "^^":
            return self.expression(t.args[0]) ** self.slope(t.args[1])
        growth = simplified(minus(at(t.args[-1], self.index, plus(self.index, 1)), t.args[-1]))
        if self.index.name in growth.symbols:
            raise NoForm
        return self.expression(bare(node(t.op, *t.args[:-1], growth)))


def _antidifference(part: _Part, algebra: _Algebra) -> Expression:
    """Q such that the part is the difference of Q · kernel at k + 1 and at k."""
    k, ratio, term = algebra.k, sympy.S.One, part.rational
    for t, multiplicity in part.atoms:
        if t.op != "choose":
            ratio *= algebra.ratio(t) ** multiplicity
        else:
            term *= sympy.binomial(*map(algebra.expression, t.args)) ** multiplicity
    ratio = sympy.cancel(ratio)
    if term.is_polynomial(k):
        return _polynomial_antidifference(sympy.Poly(term, k), ratio)
    if (certificate := gosper_term(term * ratio**k, k)) is None or not certificate.is_rational_function():
        raise NoForm
    return sympy.cancel(certificate * part.rational)


def _polynomial_antidifference(p: Expression, ratio: Expression) -> Expression:
    """Q with ratio · Q(k + 1) − Q(k) = p, from its highest power down. It is quicker than Gosper's algorithm."""
    k, found = p.gen, sympy.S.Zero
    while not p.is_zero:
        n = p.degree()
        piece = p.LC() * (k ** (n + 1) / (n + 1) if ratio == 1 else k**n / (ratio - 1))
        found, p = found + piece, sympy.Poly(sympy.cancel(p.as_expr() - ratio * piece.subs(k, k + 1) + piece), k)
    return sympy.cancel(found)


@dataclass(frozen=True)
class _Standard:
    """The sum of a law, whose index is the series' own plus `shift`."""

    name: str
    values: dict[str, Term]
    shift: Term

    @property
    def conclusion(self) -> Term:
        return applied(self.name, self.values)[1]

    def over(self, series: Term) -> Term:
        """Its terms that match those of the series."""
        index, law = series.args[1], atoms(self.conclusion.args[:1], SERIES)
        if not law:  # its length is fixed, and that of the series is not
            raise NoForm
        term = with_tidy_atoms(at(law[0].args[0], law[0].args[1], index))
        return node("∑", term, index, *(tidied(total([end, self.shift])) for end in series.args[2:]))

    def step(self, series: Term) -> ByLaw | BySplitting:
        """For a series that is this sum, but perhaps for some terms at either end."""
        term, index, low, high = series.args
        early, late = offset(ZERO, low), offset(high, last := self.values["n"])
        if max(abs(early or 0), abs(late or 0)) > budgets.MAX_SHIFT:
            raise NoForm
        if (early or 0) > 0 or (late or 0) > 0:
            place = last if (late or 0) > 0 else integer(-1)
            return BySplitting(ONE, _tidy_sum(halves(series, place)[1]), series, place)
        if (early, late) != (0, 0):
            longer = node("∑", term, index, low if early == 0 else ZERO, last if early == 0 else high)
            place = high if early == 0 else tidied(plus(low, -1))
            missing = tidied(minus(halves(longer, place)[1], series))
            return BySplitting(ONE, minus(longer, missing), longer, place, left_over=atoms([missing], SERIES))
        left, right = self.conclusion.args
        return ByLaw(_factored(rewritten(left, {atoms([left], SERIES)[0]: ONE})), _tidy_sum(right), self.name, self.values)


def _tidy_sum(t: Term) -> Term:
    """Each term of a sum factored, with the kernel's algebra finding it the same."""
    return total(_factored(part) for part in (t.args if t.op == "+" else [t]))


def _factored(t: Term) -> Term:
    weight, factors = Writer([t := tidied(t)]).factors_of_term(t)
    return scaled(weight, factors)


def _absorbed(part: _Part, algebra: _Algebra) -> _Part:
    """k·C(n, k)·x^(k − 1) as n·C(n − 1, k − 1)·x^(k − 1), and so for n − k. A derivative then needs no division by x or 1 − x."""
    binomials = [t for t, multiplicity in part.atoms if t.op == "choose" and multiplicity == 1]
    if len(binomials) != 1 or algebra.slope(binomials[0].args[0]) or algebra.slope(binomials[0].args[1]) != 1:
        return part
    n, k = binomials[0].args
    for count, place in ((k, plus(k, -1)), (minus(n, k), k)):
        is_lowered = any(t.op == "^^" and (offset(t.args[1], count) or 0) < 0 for t, _ in part.atoms)
        rest = sympy.cancel(part.rational * algebra.expression(n) / algebra.expression(count))
        if is_lowered and rest.is_polynomial(algebra.k):
            lower = node("choose", tidied(plus(n, -1)), tidied(place))
            return _absorbed(_Part(rest, [(lower if t is binomials[0] else t, m) for t, m in part.atoms]), algebra)
    return part


def _standard_sums(part: _Part, algebra: _Algebra) -> list[tuple[Expression, _Standard]]:
    """The part as a combination of the laws' terms; nothing if it is of another kind."""
    binomials = [t for t, k in part.atoms for _ in range(abs(k)) if t.op == "choose"]
    if any(k < 0 for t, k in part.atoms if t.op == "choose") or any(algebra.slope(t.args[0]) for t in binomials):
        return []
    binomials.sort(key=lambda t: -algebra.slope(t.args[1]))
    slopes = [algebra.slope(t.args[1]) for t in binomials]
    if slopes != [1] and (slopes != [1, -1] or len(part.atoms) > 2):
        return []
    top, place = binomials[0].args
    shift = tidied(minus(place, algebra.index))
    rational = part.rational.subs(algebra.k, algebra.k - algebra.expression(shift))
    if binomials[1:]:
        values = {"k": top, "m": binomials[1].args[0], "n": tidied(total([place, binomials[1].args[1]]))}
        pieces = _in_basis(rational, algebra.k, {"Vandermonde's identity": []})
    else:
        x, y, left = _bases(part, algebra, top, shift)
        values, n = {"x": x, "y": y, "n": top}, algebra.expression(top)
        laws = {"integrated binomial theorem": [algebra.k], "mirrored binomial theorem": [n - algebra.k], "binomial theorem": []}
        pieces = [(weight * algebra.expression(left), name, j) for weight, name, j in _in_basis(rational, algebra.k, laws)]
    return [(weight, _Standard(name, values | {"j": integer(j)}, shift)) for weight, name, j in pieces]


def _bases(part: _Part, algebra: _Algebra, n: Term, shift: Term) -> tuple[Term, Term, Term]:
    """x, y and c such that the part's powers are c · x^i · y^(n − i), where i is the index plus the shift."""
    rising, falling, left = list[Term](), list[Term](), list[Term]()
    for t, multiplicity in (pair for pair in part.atoms if pair[0].op != "choose"):
        if t.op != "^^":
            raise NoForm
        base, exponent = t.args
        slope = algebra.slope(exponent)
        rest = at(exponent, algebra.index, negative(shift) if slope > 0 else minus(n, shift))
        (rising if slope > 0 else falling).append(raised(base, integer(abs(slope) * multiplicity)))
        left.append(raised(raised(base, rest), integer(multiplicity)))
    return product(rising), product(falling), product(left)


def _in_basis(rational: Expression, k: Expression, laws: dict[str, list[Expression]]) -> list[tuple[Expression, str, int]]:
    """Weights for the terms 1/C(u + j, j) of each law that has a u, and then for the terms C(k, j) of the last law."""
    found, names = [], list(laws)
    for name, j in combinations_of(names[:-1], range(budgets.MAX_SHIFT, 0, -1)):
        [u] = laws[name]
        [pole] = sympy.solve(u + j, k)
        if sympy.expand(sympy.denom(rational).subs(k, pole)) == 0:
            basis = sympy.factorial(j) / sympy.prod(u + i for i in range(1, j + 1))
            weight = sympy.cancel(rational / basis)
            if sympy.expand(sympy.denom(weight).subs(k, pole)) == 0:
                raise NoForm
            found.append((weight.subs(k, pole), name, j))
            rational = sympy.cancel(rational - found[-1][0] * basis)
    if not rational.is_polynomial(k):
        raise NoForm
    for j in range(max(sympy.degree(rational, k), 0) + 1):  # Newton's forward differences
        found.append((sympy.cancel(rational.subs(k, 0)), names[-1], j))
        rational = sympy.expand(rational.subs(k, k + 1) - rational)
    return [piece for piece in found if piece[0] != 0]


def _product_steps(term: Term, index: Term, low: Term) -> Term:
    """F with F(k + 1)/F(k) the term: each factor above must be a factor below, shifted."""
    ring = Ring([term, index])
    sides = [[(ring.term(f), int(k)) for f, k in p.factor()[1]] for p in ring.fraction(ring.poly(term))]
    above, below = ([f for f, k in side for _ in range(k) if index.name in f.symbols] for side in sides)
    if len(above) != len(below) or any(index.name in t.symbols for t in atoms([term])):
        raise NoForm
    rate, over, under = simplified(scaled(1, [term, *below], above)), list[Term](), list[Term]()
    for f in above:
        shifts = sorted(range(-budgets.MAX_SHIFT, budgets.MAX_SHIFT + 1), key=abs)
        matches = [(s, g) for s in shifts for g in below if same(at(g, index, plus(index, s)), f)]
        if not matches:
            raise NoForm
        s, g = matches[0]
        below.remove(g)
        (over if s > 0 else under).extend(tidied(at(g, index, plus(index, i))) for i in range(min(s, 0), max(s, 0)))
    return bare(scaled(1, [raised(rate, minus(index, low)), *over], under))
