"""The tactics for <, <=, > and >=. The gap, larger side first, is to be shown positive or non-negative."""

from collections.abc import Iterator

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.proofs import direction
from isr_symbolic.kernel.terms import ZERO, Term, node
from isr_symbolic.language.build import total
from isr_symbolic.search import budgets
from isr_symbolic.search.budgets import Effort
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.certifier import difference, is_identity
from isr_symbolic.search.certificates.drafts import Draft, Lemma
from isr_symbolic.search.certificates.signs import by_programs, concluded, groundwork, settle
from isr_symbolic.search.polynomials.forms import Writer, factors_of, replaced

from . import equations
from .logic import by_sign_of


def through(attempt: Attempt, form: Term, also: tuple[str, ...] = (), zero: Term = ZERO) -> Draft | None:
    """Prove the goal by way of a form whose parts have signs, where gap = form + zero."""
    lemmas: list[Lemma] = []
    if not settle(attempt, form, attempt.strict, lemmas):
        return None
    return concluded(attempt, lemmas, None if form is attempt.gap else total([form, zero]), also=also)


def with_derivative_shown(attempt: Attempt) -> Draft | None:
    """A derivative whose sign is plain from the rules of differentiation is still written out for the reader."""
    t = attempt.gap if attempt.goal.op in ("<", "<=", ">", ">=") else ZERO
    name = attempt.names.get(t.args[0] if t.op == "-" else t, ZERO)
    if name.op != "diff" or direction(t)[0] in attempt.context.knowledge.known:
        return None
    return attempt.context.line(attempt.goal, Writer([t]).factored(t))


def by_expansion(attempt: Attempt) -> Iterator[Draft | None]:
    """The two sides are in fact equal.

    >>> proves(by_expansion, "x/y*y >= x", "y > 0")
    True
    """
    if not attempt.context.hopeless(node("=", attempt.gap, ZERO)):
        yield from equations.by_expansion(attempt)


def by_tight_program(attempt: Attempt) -> Iterator[Draft | None]:
    """A sum of products of facts (Handelman), with no power higher than in the goal: x − x·y = x(1 − y).

    >>> proves(by_tight_program, "x*y < x", "x > 0", "y < 1")
    True
    """
    return by_programs(attempt, [budgets.TIGHT_PROGRAM])


def by_plain_program(attempt: Attempt) -> Iterator[Draft | None]:
    """The same with any facts, up to the goal's total degree: a − c = (a − b) + (b − c), though b is not in the goal.

    >>> proves(by_plain_program, "a > c", "a > b", "b > c")
    True
    """
    return by_programs(attempt, [budgets.PLAIN_PROGRAM])


def by_large_programs(attempt: Attempt) -> Iterator[Draft | None]:
    """With squares, higher degrees and a multiplier (Positivstellensatz): 2(x² − xy + y²) = (x − y)² + x² + y².

    >>> proves(by_large_programs, "x^2 + y^2 >= x*y")
    True
    """
    return by_programs(attempt, budgets.INEQUALITY_PROGRAMS[attempt.effort], groundwork(attempt))


def by_rewriting(attempt: Attempt) -> Iterator[Draft | None]:
    """The gap, or a named quantity in it, replaced by what an earlier step or lemma says that it is; the latest first."""
    steps, facts = attempt.search.guidance.lemmas, attempt.context.facts
    position = {label: i for i, (label, _) in enumerate(facts)}
    for label, f in sorted(facts, key=lambda fact: -position[fact[0]]):
        if f.op != "=" or not (label in steps or label.startswith("#")) or f.args[0] is f.args[1]:
            continue
        left, right = f.args
        if expand(left) == expand(attempt.gap):
            yield through(attempt, right, (label,), ZERO if is_identity(f) else difference(f))
        elif left in attempt.names and label in steps and expand(left) != expand(right):
            form = replaced(attempt.gap, left, right, attempt.names)
            if form is not attempt.gap and is_identity(f):
                yield through(attempt, form, (label,))


def by_written_factors(attempt: Attempt) -> Iterator[Draft | None]:
    """The gap is written as a product or quotient: find the sign of each part.

    >>> proves(by_written_factors, "(x - 1)/(x + 1) > 0", "x > 2")
    True
    """
    if attempt.gap.op in ("*", "/") and attempt.gap not in attempt.names:
        yield through(attempt, attempt.gap)


def factors(attempt: Attempt) -> bool:
    """Whether factoring changes more of the gap than a constant."""
    form = attempt.factored_gap
    return len(factors_of(form)) > 1 or direction(form)[0] != direction(attempt.gap)[0]


def by_factoring(attempt: Attempt) -> Iterator[Draft | None]:
    """One fraction in lowest terms, and the sign of each factor: 1 − 1/x² = (x − 1)(x + 1)/x².

    With more effort, a factor that takes both signs is split on.

    >>> proves(by_factoring, "1/x^2 < 1", "x > 1")
    True
    """
    yield through(attempt, attempt.factored_gap)
    if attempt.effort > Effort.QUICK:
        yield by_sign_of(attempt, factors_of(attempt.factored_gap))
