"""The tactics for =, for != and for a contradiction among the facts."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from isr_symbolic.kernel.proofs import direction, gap
from isr_symbolic.kernel.terms import FALSE, RELATIONS, ZERO, node, subterms
from isr_symbolic.search import budgets
from isr_symbolic.search.budgets import Effort
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.certifier import difference, is_identity
from isr_symbolic.search.certificates.drafts import Draft, Lemma, after
from isr_symbolic.search.certificates.signs import by_programs, concluded, groundwork, settle
from isr_symbolic.search.polynomials.encoding import is_atom, is_polynomial
from isr_symbolic.search.polynomials.forms import Writer, factors_of


def by_expansion(attempt: Attempt) -> Iterator[Draft | None]:
    """Multiplied out, with the equations of its quotients and roots, the gap is zero.

    >>> proves(by_expansion, "sqrt(x)^2 = x", "x >= 0")
    True
    """
    if attempt.context.knowledge.shows_zero(attempt.gap):
        yield attempt.context.line(attempt.goal, ZERO)


def by_division(attempt: Attempt) -> Iterator[Draft | None]:
    """Division by the assumed equations leaves no remainder: x⁴ − 4 = (x² + 2)(x² − 2).

    >>> proves(by_division, "x^4 = 4", "x^2 = 2")
    True
    """
    yield attempt.certifier.by_division()


def by_small_programs(attempt: Attempt) -> Iterator[Draft | None]:
    """Multiples of the assumed equations, found by linear algebra (Macaulay's matrix): x − y = x(1 − xy) + y(x² − 1).

    >>> proves(by_small_programs, "x = y", "x*y = 1", "x^2 = 1")
    True
    """
    if attempt.certifier.equations.rest and len(attempt.certifier.target) < budgets.SMALL_EQUATION:
        yield from by_programs(attempt, budgets.SMALL_EQUATION_PROGRAMS)


def by_large_programs(attempt: Attempt) -> Iterator[Draft | None]:
    """The same to a higher degree, with a multiplier that the facts show to be positive."""
    shapes = budgets.EQUATION_PROGRAMS[attempt.effort] if attempt.certifier.equations.rest else []
    return by_programs(attempt, shapes, groundwork(attempt))


def by_cancelling(attempt: Attempt) -> Iterator[Draft | None]:
    """An assumed equation is the gap times something that is not zero.

    >>> proves(by_cancelling, "x = 1", "x*y = y", "y != 0")
    True
    """
    for f in attempt.context.about(attempt.goal):
        if f.op == "=":
            writer = Writer([attempt.gap, difference(f)])
            assumed, wanted = (writer.ring.poly(t) for t in (difference(f), attempt.gap))
            if wanted != 0 and assumed != 0 and assumed % wanted == 0:
                rest = writer.term(assumed / wanted)
                if lemma := attempt.lemma(node("!=", rest, ZERO), attempt.context):
                    yield concluded(attempt, [lemma], difference(f), rest)
                    return


def by_cancelling_in_facts(attempt: Attempt) -> Iterator[Draft | None]:
    """Each assumed equation is first rid of its factors that are not zero, as ẋ = 0 is of x(1 − x) in the interior.

    >>> proves(by_cancelling_in_facts, "a + b = 0", "x*(1 - x)*a = 0", "y*b = 0", "0 < x < 1", "y > 0")
    True
    """
    context, lemmas = attempt.context, list[Lemma]()
    for f in (f for f in context.about(attempt.goal) if f.op == "="):
        writer = Writer([difference(f)])
        factors = [writer.ring.term(p) for p, _ in writer.ring.poly(difference(f)).factor()[1]]
        rest = [t for t in factors if 0 in context.knowledge.signs(t)]
        if len(rest) == 1 < len(factors) and (lemma := attempt.lemma(node("=", rest[0], ZERO), context)):
            lemmas.append(lemma)
            context = context.without(f)
    if lemmas[1:]:  # with one, the other tactics find a shorter proof
        shorter = replace(attempt, context=context.knowing(lemmas), depth=attempt.depth + 1)
        yield after(lemmas, next(filter(None, chain(by_division(shorter), by_elimination(shorter))), None))


def by_elimination(attempt: Attempt) -> Iterator[Draft | None]:
    """Solve the assumed equations for variables whose coefficients are not zero, and substitute (Wu's method).

    >>> proves(by_elimination, "x = y", "a*x = b", "a*y = b", "a > 1")
    True
    """
    if (found := attempt.certifier.eliminated()) is None:
        return
    multiplier, zero = found
    lemmas: list[Lemma] = []
    for factor in dict.fromkeys(factors_of(multiplier)):
        if not settle(attempt, factor, True, lemmas):
            if (lemma := attempt.lemma(node("!=", factor, ZERO), attempt.context.knowing(lemmas))) is None:
                return
            lemmas.append(lemma)
    yield concluded(attempt, lemmas, zero, multiplier)


def by_numerator(attempt: Attempt) -> Iterator[Draft | None]:
    """As one fraction, the gap has a numerator that is zero.

    >>> proves(by_numerator, "1/x = 1/y", "x = y", "x > 0", "y > 0")
    True
    """
    if is_polynomial(attempt.gap):
        return
    form, context = attempt.factored_gap, attempt.context
    fraction = form.args[0] if form.op == "-" else form
    above = fraction.args[0] if fraction.op == "/" else fraction
    below = [t.args[1] for t in subterms(form) if t.op == "/" and is_atom(t)][:1]
    if direction(above)[0] != direction(attempt.gap)[0] and (zero := attempt.lemma(node("=", above, ZERO), context)):
        nonzero = [attempt.lemma(node("!=", t, ZERO), context) for t in below]
        if all(nonzero):
            lemmas = [zero, *filter(None, nonzero)]
            yield after(lemmas, context.knowing(lemmas).line(attempt.goal, form), always=True)


def by_both_bounds(attempt: Attempt) -> Iterator[Draft | None]:
    """Each side is at least the other.

    >>> proves(by_both_bounds, "x = 0", "x >= 0", "y >= 0", "x + y = 0")
    True
    """
    bounds = [attempt.lemma(node(op, *attempt.goal.args), attempt.context) for op in (">=", "<=")]
    if all(bounds):
        yield concluded(attempt, list(filter(None, bounds)))


def by_strict_sign(attempt: Attempt) -> Iterator[Draft | None]:
    """The gap is not zero, since it keeps one sign.

    >>> proves(by_strict_sign, "x != 1", "x > 2")
    True
    """
    lemmas: list[Lemma] = []
    if attempt.context.samples.size and attempt.depth <= budgets.MAX_DEPTH and settle(attempt, attempt.gap, True, lemmas):
        yield concluded(attempt, lemmas)


def by_nonzero_factors(attempt: Attempt) -> Iterator[Draft | None]:
    """No part of a product, quotient, power or root is zero.

    >>> proves(by_nonzero_factors, "x*(y - 1) != 0", "x != 0", "y > 2")
    True
    """
    if attempt.gap.op in ("*", "/", "^", "√"):
        lemmas = [attempt.lemma(node("!=", part, ZERO), attempt.context) for part in attempt.gap.args]
        yield concluded(attempt, list(filter(None, lemmas)))


def by_clashing_fact(attempt: Attempt) -> Iterator[Draft | None]:
    """One fact is left no sign by the others, or says that the two sides of an identity differ.

    >>> proves(by_clashing_fact, "false", "x > 0", "y > 0", "x*y < 0")
    True
    """
    context = attempt.context
    for _, f in reversed(context.facts):
        if f.op in RELATIONS and not context.knowledge.signs(gap(f)[0]):
            yield context.line(FALSE, node("+", gap(f)[0], node("-", gap(f)[0])))
    for _, f in context.facts:
        if f.op in RELATIONS and 0 not in RELATIONS[f.op] and is_identity(node("=", *f.args)):
            yield context.line(FALSE, difference(f))


def by_impossible_sum(attempt: Attempt) -> Iterator[Draft | None]:
    """A sum of products of facts that is positive, and yet zero (Positivstellensatz): (a − b) + (b − c) + (c − a).

    >>> proves(by_impossible_sum, "false", "a > b", "b > c", "c > a")
    True
    """
    lemmas = groundwork(attempt) if attempt.effort > Effort.QUICK else []
    return by_programs(attempt, budgets.CONTRADICTION_PROGRAMS[attempt.effort], lemmas)
