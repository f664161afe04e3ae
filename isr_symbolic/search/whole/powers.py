"""Powers with whole exponents: writing them in as few unknowns as possible, and comparing them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from math import gcd

import flint

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.building import integer, plus
from isr_symbolic.kernel.terms import ONE, ZERO, Term, literal, node
from isr_symbolic.language.algebraic import fraction
from isr_symbolic.language.build import minus, negative, power, product, total
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.drafts import Draft, Lemma
from isr_symbolic.search.polynomials.encoding import Ring, primitive

from .steps import after_rewriting, atoms, by_law, offset, raised, relevant, same, solved_for, tidied

Factors = list[tuple[Term, int]]  # each with its multiplicity, which is negative in a denominator


def by_exponent_laws(attempt: Attempt) -> Iterator[Draft | None]:
    """Related bases are taken apart, and then powers of one base are written by the lowest: x^(n + 1) = x·x^n."""
    powers = atoms(relevant(attempt), ["^^"])
    for law in (_of_power, _of_product, _of_sum):
        if equations := [equation for t in powers if (equation := law(attempt, t, powers))]:
            yield after_rewriting(attempt, equations)
            return


def by_equal_bases(attempt: Attempt) -> Iterator[Draft | None]:
    """On the simplex, (1 − x − y)^n is z^n. That becomes plain once y is written as 1 − x − z."""
    bases = dict.fromkeys(t.args[0] for t in atoms(relevant(attempt), ["^^"]))
    for long, short in permutations(bases, 2) if any(f.op == "=" for f in relevant(attempt)[1:]) else ():
        ring = Ring([gap := minus(long, short)])
        p, own = ring.poly(gap), long.symbols - short.symbols
        places = [i for i, t in enumerate(ring.variables) if t.name in own and not t.discrete and p.derivative(i) in (1, -1)]
        if places and len(ring.poly(long)) >= len(ring.poly(short)) and not attempt.context.hopeless(node("=", long, short)):
            value = ring.term(ring.gens[i := places[-1]] - p / p.derivative(i))
            equation = node("=", ring.variables[i], value)
            if lemma := attempt.search.prove(equation, attempt.context, attempt.effort, budgets.MAX_DEPTH):
                yield after_rewriting(attempt, [attempt.labelled(equation, lemma)])
                return


def _of_power(attempt: Attempt, t: Term, _: Sequence[Term]) -> Lemma | None:
    if t.args[0].op != "^^":
        return None
    (base, m), n = t.args[0].args, t.args[1]
    return by_law(attempt, "product of exponents", node("=", t, raised(base, node("*", m, n))), x=base, m=m, n=n)


def _factors(attempt: Attempt, base: Term) -> Factors:
    """Primes, and irreducible polynomials that are turned so as not to be negative. A sign that is left over comes first."""
    ring, weight, found = Ring([base]), Fraction(1), Factors()
    for side, p in zip((1, -1), ring.fraction(ring.poly(base)), strict=True):
        for factor, k in p.factor()[1]:
            factor = -primitive(factor) if attempt.is_negative(ring.term(primitive(factor))) else primitive(factor)
            found.append((ring.term(factor), side * int(k)))
            p = p / factor**k
        weight *= fraction(p.leading_coefficient()) ** side
    for side, n in ((1, abs(weight.numerator)), (-1, weight.denominator)):
        found += [(literal(int(prime)), side * int(k)) for prime, k in flint.fmpz(n).factor_smooth()] if n > 1 else []
    return [(integer(-1), 1)] * (weight < 0) + found


def _of_product(attempt: Attempt, t: Term, powers: Sequence[Term]) -> Lemma | None:
    """One factor, or the denominator, is split off a base that shares a factor with another."""
    base, n = t.args
    others = [other.args[0] for other in powers if not same(other.args[0], base)]
    factors = _factors(attempt, base) if others and expand(base) else []
    if not any(same(f, g) for other in others if expand(other) for g, _ in _factors(attempt, other) for f, _ in factors):
        return None
    above, below = (product(power(f, side * k) for f, k in factors if side * k > 0) for side in (1, -1))
    if below is not ONE:
        statement = node("=", node("*", raised(below, n), t), raised(above, n))
        lemma = by_law(attempt, "product of bases", statement, z=above, x=below, y=base, n=n)
        return lemma and solved_for(attempt, t, raised(below, n), raised(above, n), lemma)
    (first, k), *rest = factors
    second = product(power(f, j) for f, j in [(first, k - 1), *rest] if j)
    if same(first, base):
        return None
    statement = node("=", t, _times(raised(first, n), raised(second, n)))
    return by_law(attempt, "product of bases", statement, z=base, x=first, y=second, n=n)


def _times(a: Term, b: Term) -> Term:
    return power(a, 2) if a is b else product([a, b])


def _slopes(exponent: Term) -> dict[object, int]:
    return {monomial: int(c) for monomial, c in expand(exponent).items() if monomial}


def _size(exponent: Term) -> tuple[int, int]:
    """Of two exponents that would do, the smaller stays; a negative one is the larger."""
    return sum(map(abs, _slopes(exponent).values())), sum(c < 0 for c in _slopes(exponent).values())


def _parts(exponent: Term, others: Sequence[Term]) -> Iterator[Term]:
    """Exponents to take out of this one, the most useful first: as in Euclid's algorithm, what is left must be simpler."""
    shifts = {shift: other for other in others if (shift := offset(exponent, other)) is not None}
    yield from (shifts[shift] for shift in sorted(shifts, reverse=True) if shift > 0)
    for other in (other for other in others if offset(exponent, other) is None):
        left = minus(exponent, other)
        is_third = any(offset(left, third) is not None for third in others) and _size(exponent) < _size(left)
        if is_third or (_size(left)[0] < _size(exponent)[0] and _size(other) < _size(exponent)):
            yield other
    if (common := gcd(*_slopes(exponent).values())) > 1:
        yield tidied(node("/", plus(exponent, -(int(expand(exponent).get((), 0)) % common)), literal(common)))


def _of_sum(attempt: Attempt, t: Term, powers: Sequence[Term]) -> Lemma | None:
    base, exponent = t.args
    others = [other.args[1] for other in powers if same(other.args[0], base)]
    if not expand(base):  # 0^n = 0·0^(n − 1)
        return by_law(attempt, "sum of exponents", node("=", t, ZERO), x=base, m=ONE, n=tidied(plus(exponent, -1)))
    for part in _parts(exponent, others):
        left = tidied(minus(exponent, part))
        statement = node("=", t, _times(raised(base, left), raised(base, part)))
        if lemma := by_law(attempt, "sum of exponents", statement, x=base, m=left, n=part):
            return lemma
    is_negative = all(slope < 0 for slope in _slopes(exponent).values())
    for other in [*others, *[tidied(negative(exponent))] * is_negative]:  # x^(−n) = 1/x^n
        both = tidied(total([exponent, other]))
        if _size(both)[0] < _size(exponent)[0] and _size(other) < _size(exponent):
            factor, value = raised(base, other), raised(base, both)
            lemma = by_law(attempt, "sum of exponents", node("=", node("*", factor, t), value), x=base, m=other, n=exponent)
            return lemma and solved_for(attempt, t, factor, value, lemma)
    return None


def _comparisons(powers: Sequence[Term]) -> Iterator[tuple[Term, Term, Term]]:
    """A smaller base, a larger one and an exponent."""
    for base, n in (t.args for t in powers):
        yield from ((base, ONE, n), (ONE, base, n))
    yield from ((a.args[0], b.args[0], a.args[1]) for a, b in permutations(powers, 2) if same(a.args[1], b.args[1]))


def _special_bounds(attempt: Attempt, t: Term) -> Iterator[Lemma | None]:
    """Where the base varies with the exponent, induction is of no use; and where it may be negative, the square is compared."""
    base, n = t.args
    if not base.symbols.isdisjoint(n.symbols):
        yield by_law(attempt, "strict Bernoulli's inequality", x=base, n=n) or by_law(
            attempt, "Bernoulli's inequality", x=base, n=n
        )
    if attempt.context.hopeless(node(">=", base, ZERO)):
        squared = raised(square := tidied(power(base, 2)), n)
        yield by_law(attempt, "product of bases", node("=", power(t, 2), squared), z=square, x=base, y=base, n=n)
        for x, y in ((square, ONE), (ONE, square)) if squared is not ONE else ():
            yield by_law(attempt, "order of powers", x=x, y=y, n=n)


def bounds_of_powers(attempt: Attempt) -> Iterator[Lemma]:
    """The sign of each base, and how each power compares with 1 and with the others of its exponent."""
    powers = [t for t in atoms(relevant(attempt), ["^^"]) if t not in attempt.context.spent]
    attempt = replace(attempt, context=(context := attempt.context.having_used(*powers)))
    yield from filter(None, (lemma for t in powers for lemma in _special_bounds(attempt, t)))
    for base in dict.fromkeys(t.args[0] for t in powers):
        guesses = [f for f in context.guesses(base) if f.op in (">", ">=", "!=")][:1]
        yield from filter(None, (attempt.lemma(f, context) for f in guesses if not context.line(f)))
    for x, y, n in _comparisons(powers):
        for op, name in (("<", "strict order of powers"), ("<=", "order of powers")):
            statement = node(op, raised(x, n), raised(y, n))
            if context.line(statement):
                break
            if not context.hopeless(statement) and (lemma := by_law(attempt, name, statement, x=x, y=y, n=n)):
                yield lemma
                break
