"""The tactics for inequalities with a square root."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from isr_symbolic.kernel.meaning import negate
from isr_symbolic.kernel.proofs import direction, gap
from isr_symbolic.kernel.terms import FALSE, ONE, ZERO, Term, node, operators
from isr_symbolic.language.build import minus, negative, power, scaled, total, weighted
from isr_symbolic.search import budgets
from isr_symbolic.search.budgets import Effort
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.certifier import difference
from isr_symbolic.search.certificates.drafts import Contradiction, Draft, Lemma, after, hoisted
from isr_symbolic.search.certificates.signs import by_programs, concluded, settle
from isr_symbolic.search.polynomials.encoding import is_atom
from isr_symbolic.search.polynomials.forms import factors_of

from .inequalities import through
from .logic import by_sign_of
from .one_symbol import by_bound


def by_implicit_root(attempt: Attempt) -> Iterator[Draft | None]:
    """Place a quadratic's root between 0 and 1, and from then on treat it as an unknown with an equation.

    For z = (A + √Δ)/(2B), a claim in z and √Δ = 2Bz − A often factors once G(z) = 0 is used.
    """
    if (lemmas := _placing_the_root(attempt)) is None:
        return
    context = attempt.context
    form = attempt.writer(attempt.gap).implicit(attempt.gap, context.knowledge.is_defined, attempt.is_negative)
    if form and factors_of(form)[1:]:
        # At this depth each factor goes to the linear program: writing the root out again would undo the gain.
        yield after(lemmas, through(replace(attempt, context=context.knowing(lemmas), depth=budgets.MAX_DEPTH - 1), form))
    if lemmas:
        yield from by_programs(attempt, [budgets.PLAIN_PROGRAM], lemmas)


def by_root_as_symbol(attempt: Attempt) -> Iterator[Draft | None]:
    """With a quadratic's root given, its equation is linear in the parameters, and so are many claims and assumptions.

    >>> z = "((1 + sqrt(1 + 4*a*g))/(2*a))"
    >>> proves(by_root_as_symbol, f"a*{z}^2 - {z} < b^2", "a > 0", "0 < g < b", "b > 1")
    True
    """
    if (lemmas := _placing_the_root(attempt)) is not None:
        yield from by_bound(attempt, lemmas)


def _placing_the_root(attempt: Attempt) -> list[Lemma] | None:
    """That it is above 0 and below 1, as far as it is, and its denominator's sign. None with no root, or if that is the goal."""
    if not has_radical(attempt.gap) or (root := attempt.writer(attempt.gap).quadratic_root()) is None:
        return None
    bounds = (root, minus(ONE, root))
    if direction(attempt.gap)[0] in [direction(t)[0] for t in bounds]:
        return None
    lemmas: list[Lemma] = []
    for bound in bounds:
        if not attempt.context.hopeless(node(">", bound, ZERO)):
            settle(attempt, bound, True, lemmas, Effort.SHORT)
    settle(attempt, root.args[1], True, lemmas)
    return lemmas


def by_parts_of_surd(attempt: Attempt) -> Iterator[Draft | None]:
    """The sign of p + q·√r: from the signs of p and q, or by comparing p² with q²r; with more effort, in cases.

    >>> proves(by_parts_of_surd, "sqrt(x^2 + 1) > x")
    True
    """
    if (split := attempt.writer(attempt.gap).at_root(attempt.gap)) is None:
        return
    p, q, root, norm = split
    yield from _by_parts(attempt, p, scaled(1, [q, root]), norm)
    if attempt.effort > Effort.QUICK:
        yield by_sign_of(attempt, [q, p])


def by_placing_against_root(attempt: Attempt) -> Iterator[Draft | None]:
    """A quadratic's root against a quotient t, which is kept whole: (A + √Δ)/(2B) − t = (√Δ + (A − 2Bt))/(2B).

    Then Δ − (A − 2Bt)² is 4B times the quadratic at t, which often factors.

    >>> proves(by_placing_against_root, "(a + sqrt(a^2 + 4*b))/(2*b) > a/b", "b > 0")
    True
    """
    if (parts := _root_and_quotient(attempt.gap)) is None:
        return
    side, root, t = parts
    above, below = root.args
    if (split := attempt.writer(above).at_root(above)) is None or attempt.context.hopeless(node(">", below, ZERO)):
        return
    free, coefficient, surd, _ = split
    plus, less = (free, scaled(1, [below, t]))[::side]
    p = total([plus, negative(less)])
    radical = scaled(side, [coefficient, surd])
    numerator = total([p, radical] if radical.op == "-" else [radical, p])
    lemmas: list[Lemma] = []
    if not settle(attempt, below, True, lemmas):
        return
    statement = node(">" if attempt.strict else ">=", numerator, ZERO)
    inner = replace(attempt, goal=statement, context=attempt.context.knowing(lemmas), depth=attempt.depth + 1)
    if proof := next(filter(None, _by_parts(inner, p, radical, minus(power(p, 2), power(radical, 2)))), None):
        proof = hoisted(proof, lemmas)
        yield concluded(attempt, [*lemmas, attempt.labelled(statement, proof)], node("/", numerator, below))


def _root_and_quotient(difference: Term) -> tuple[int, Term, Term] | None:
    """For ±(root − t), where only the root has a radical: that sign, the root and t."""
    if difference.op != "+" or len(difference.args) != 2 or difference.args[1].op != "-":
        return None
    left, right = difference.args[0], difference.args[1].args[0]
    for side, root, t in ((1, left, right), (-1, right, left)):
        if root.op == t.op == "/" and is_atom(t) and has_radical(root.args[0]) and not has_radical(t, root.args[1]):
            return side, root, t
    return None


def has_radical(*terms: Term) -> bool:
    return any("√" in operators(t) for t in terms)


def _by_parts(attempt: Attempt, p: Term, radical: Term, norm: Term) -> Iterator[Draft | None]:
    """The gap is p + radical, and norm is p² − radical²."""
    if not any(attempt.context.hopeless(node(">=", t, ZERO)) for t in (p, radical)):
        yield from _as_a_sum(attempt, p, radical)
    yield from _by_larger_part(attempt, p, radical, norm)
    yield from _by_larger_part(attempt, radical, p, negative(norm))


def _as_a_sum(attempt: Attempt, p: Term, radical: Term) -> Iterator[Draft | None]:
    """Neither part is negative; for a strict goal, one of them is positive."""
    for p_strict, radical_strict in ((True, False), (False, True)) if attempt.strict else ((False, False),):
        lemmas: list[Lemma] = []
        if settle(attempt, p, p_strict, lemmas) and settle(attempt, radical, radical_strict, lemmas):
            yield concluded(attempt, lemmas, total([p, radical]))


def _by_larger_part(attempt: Attempt, larger: Term, smaller: Term, excess: Term) -> Iterator[Draft | None]:
    """larger + smaller is positive if larger ≥ 0 and excess = larger² − smaller² is positive."""
    context, op = attempt.context, ">" if attempt.strict else ">="
    if context.hopeless(node(op, excess, ZERO)) or context.hopeless(node(">=", larger, ZERO)):
        return
    lemmas: list[Lemma] = []
    excess = attempt.factored(excess)
    if not settle(attempt, larger, False, lemmas) or not settle(attempt, excess, attempt.strict, lemmas):
        return
    if not context.hopeless(node("<=", smaller, ZERO)) and settle(attempt, smaller, False, lemmas):
        yield concluded(attempt, lemmas, excess, times=total([larger, negative(smaller)]))  # the conjugate
    squares = node(op, power(larger, 2), power(negative(smaller) if smaller.op == "-" else smaller, 2))
    if comparison := context.knowing(lemmas).line(squares, excess):
        yield _from_squares(attempt, larger, [*lemmas, attempt.labelled(squares, comparison)])


def _from_squares(attempt: Attempt, larger: Term, lemmas: list[Lemma]) -> Draft | None:
    """If the gap g were negative, (−g)(−g + 2·larger) + larger² − smaller² would be both positive and zero."""
    label, denial = attempt.search.label(), negate(attempt.goal)
    deficit, squares = difference(denial), lemmas[-1].statement
    zero = total([node("*", deficit, node("+", deficit, weighted(Fraction(2), [larger]))), gap(squares)[0]])
    line = attempt.context.knowing(lemmas).assuming(label, denial).line(FALSE, zero)
    return line and after(lemmas, Contradiction(label, denial, line))
