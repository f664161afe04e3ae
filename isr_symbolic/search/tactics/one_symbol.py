"""The tactics that look at an inequality as a line or a parabola in one symbol, and leave one without that symbol."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import islice
from typing import NamedTuple

from isr_symbolic.kernel.terms import ONE, ZERO, Term, node, subterms
from isr_symbolic.language.build import power, total, weighted
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.certifier import difference
from isr_symbolic.search.certificates.drafts import Draft, Lemma
from isr_symbolic.search.certificates.signs import concluded, settle
from isr_symbolic.search.polynomials.encoding import Poly, Ring, degrees
from isr_symbolic.search.polynomials.forms import Ratio, Writer, factors_of


class Split(NamedTuple):
    """times · gap = weight · known + rest, where `known` is not negative."""

    times: Poly
    weight: Poly
    known: Term
    is_positive: bool  # whether `known` is
    rest: Poly


def by_bound(attempt: Attempt, lemmas: Sequence[Lemma] = ()) -> Iterator[Draft | None]:
    """The gap is linear in a symbol, so it is least where a fact bounds that symbol (Fourier–Motzkin elimination).

    A quadratic's root counts as a symbol, in place of one for which its equation can be solved. `lemmas` may place that root.

    >>> proves(by_bound, "(a + b)^2 > 4*g", "a > 0", "b > 0", "g/a < b")
    True
    """
    context = attempt.context
    facts = [f for f in context.about(attempt.goal) if f.op in ("<", "<=", ">", ">=") and f in context.region]
    writer = attempt.writer(node("+", attempt.gap, *map(difference, facts)))
    ring, known = writer.ring, context.knowing(lemmas).knowledge
    if not all(known.is_defined(t) for t in ring.variables if t.op in ("/", "√")):
        return
    polys = [ring.poly(t) for t in (attempt.gap, *map(difference, facts))]
    has_root = writer.quadratic_root() in set(subterms(attempt.gap))
    versions = writer.with_root_as_symbol(polys) if has_root else [list(map(ring.fraction, polys))]
    splits = [
        split
        for gap, *gaps in versions
        for fact, its_gap in zip(facts, gaps, strict=True)
        for split in _at_bounds(ring, gap, fact, its_gap)
    ]
    for split in _promising(attempt, ring, splits):
        yield _by_split(attempt, writer, split, list(lemmas))


def _at_bounds(ring: Ring, gap: Ratio, fact: Term, known: Ratio) -> Iterator[Split]:
    """For each symbol in which both numerators are linear, the multiple of the fact that takes it out of the gap."""
    for i, t in enumerate(ring.variables):
        if t.op == "$" and degrees(gap[0])[i] == degrees(known[0])[i] == 1:
            ours, theirs = gap[0].derivative(i), known[0].derivative(i)
            parts = theirs * gap[1], ours * known[1], theirs * gap[0] - ours * known[0]
            common = reduce(lambda p, q: p.gcd(q), parts)
            times, weight, rest = (p / common for p in parts)
            yield Split(times, weight, difference(fact), fact.op in ("<", ">"), rest)


def by_completing_the_square(attempt: Attempt) -> Iterator[Draft | None]:
    """The gap is a·x² + b·x + c, and 4a times that is (2a·x + b)² + (4a·c − b²).

    >>> proves(by_completing_the_square, "p*(x + s)^2 > 2*x*s*(p + q)", "p > q", "q > 0", "s > 0")
    True
    """
    writer, splits = attempt.writer(attempt.gap), []
    ring = writer.ring
    gap = ring.poly(attempt.gap)
    for i in (i for i, degree in enumerate(degrees(gap)) if degree == 2):
        c, b, a = ring.in_powers(gap, i)
        square = power(writer.term(gap.derivative(i) / 2), 2)
        splits.append(Split(a, ring.number(1), square, False, a * c - b * b / 4))
    for split in _promising(attempt, ring, splits):
        yield _by_split(attempt, writer, split, [])


def _promising(attempt: Attempt, ring: Ring, splits: Sequence[Split]) -> Iterator[Split]:
    """The first few, by the length of what they leave, whose parts have the right signs at every sample."""

    def has_right_signs(split: Split) -> bool:
        rest_op = ">" if attempt.strict and not split.is_positive else ">="
        wanted = (">", split.times), (">", split.weight), (rest_op, split.rest)
        return not any(attempt.context.hopeless(node(op, ring.term(p), ZERO)) for op, p in wanted)

    def turned(split: Split) -> Split:
        is_backwards = attempt.is_negative(ring.term(split.times))
        return split._replace(times=-split.times, weight=-split.weight, rest=-split.rest) if is_backwards else split

    modest = [split for split in splits if len(split.rest) <= budgets.MAX_TERMS_LEFT and attempt.context.samples.size]
    modest.sort(key=lambda split: (len(split.rest), len(split.times) + len(split.weight)))
    return islice(filter(has_right_signs, map(turned, modest)), budgets.SPLITS_TRIED)


def _by_split(attempt: Attempt, writer: Writer, split: Split, lemmas: list[Lemma]) -> Draft | None:
    """Each factor gets its sign, the simplest first, since the others may build on those."""
    one = writer.ring.number(1)
    times, weight, rest = (writer.quotient(p, one, attempt.is_negative) for p in (split.times, split.weight, split.rest))
    rest_is_strict = attempt.strict and not split.is_positive
    factors = {t: True for form in (times, weight) for t in factors_of(form)}
    factors = dict.fromkeys(filter(attempt.context.keeps_its_sign, factors_of(rest)), rest_is_strict) | factors
    wanted = sorted(factors.items(), key=lambda pair: writer.ring.poly(pair[0]).total_degree())
    if not all(settle(attempt, t, strict, lemmas, budgets.Effort.SHORT) for t, strict in wanted):
        return None
    if rest is not ZERO and not settle(attempt, rest, rest_is_strict, lemmas):
        return None
    multiple = split.known if weight is ONE else weighted(Fraction(1), [weight, split.known])
    return concluded(attempt, lemmas, total([multiple, rest]), times)
