"""At a root of ax² + bx + c, the discriminant is the square of 2ax + b. With that hint, division alone shows what follows."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations, product

from isr_symbolic.kernel.terms import FALSE, ZERO, Term, node
from isr_symbolic.language.algebraic import fraction
from isr_symbolic.language.build import power, total, weighted
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.certifier import difference
from isr_symbolic.search.certificates.drafts import Contradiction, Draft, after
from isr_symbolic.search.polynomials.encoding import Ring

from .equations import by_clashing_fact


def has_hints(attempt: Attempt) -> bool:
    return bool(attempt.search.guidance.squares)


def _equations(attempt: Attempt) -> list[Term]:
    return [difference(f) for f in attempt.context.about(attempt.goal) if f.op == "="]


def _as_multiple(attempt: Attempt, t: Term, other: Term, zero: Term) -> Term | None:
    """t as a number times another term, plus a multiple of one that is zero."""
    ring = Ring([t, other, zero])
    p, q, divisor = map(ring.poly, (t, other, zero))
    if divisor == 0 or p % divisor == 0 or q % divisor == 0:
        return None
    weight = (p % divisor).leading_coefficient() / (q % divisor).leading_coefficient()
    cofactor, left = divmod(p - weight * q, divisor)
    if left != 0:
        return None
    multiple = node("*", attempt.factored(ring.term(cofactor)), zero) if cofactor != 0 else ZERO
    return total([weighted(fraction(weight), [other]), multiple])


def by_hinted_square(attempt: Attempt) -> Iterator[Draft | None]:
    """Up to a multiple of one assumed equation, the gap is a square that was hinted at."""
    for base, zero in product(attempt.search.guidance.squares, _equations(attempt)):
        if form := _as_multiple(attempt, attempt.gap, power(base, 2), zero):
            yield attempt.context.line(attempt.goal, form)


def by_vanishing_square(attempt: Attempt) -> Iterator[Draft | None]:
    """The gap's square is zero, by two assumed equations, as at a double root.

    >>> proves(by_vanishing_square, "2*x + b = 0", "x^2 + b*x + c = 0", "b^2 = 4*c")
    True
    """
    context, square = attempt.context, power(attempt.gap, 2)
    for pair in permutations(_equations(attempt), 2):
        if (form := _as_multiple(attempt, square, *pair)) and (line := context.line(node("=", square, ZERO), form)):
            lemma = attempt.labelled(node("=", square, ZERO), line)
            label, denial = attempt.search.label(), node("!=", *attempt.goal.args)
            supposed = replace(attempt, goal=FALSE, context=context.knowing([lemma]).assuming(label, denial))
            absurd = next(by_clashing_fact(supposed), None)
            yield absurd and after([lemma], Contradiction(label, denial, absurd))
