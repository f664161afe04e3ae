"""The tactic of general sums of squares, for inequalities and for a contradiction among the facts."""

from collections.abc import Iterator, Sequence

from isr_symbolic.kernel.terms import FALSE, ZERO, Term, node
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.certifier import Certifier
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Cases, Draft, after
from isr_symbolic.search.certificates.linear import Combination
from isr_symbolic.search.certificates.shortening import length
from isr_symbolic.search.certificates.signs import groundwork
from isr_symbolic.search.certificates.squares.blocks import Layout
from isr_symbolic.search.certificates.squares.program import combinations
from isr_symbolic.search.polynomials.encoding import unknowns


def has_few_unknowns(attempt: Attempt) -> bool:
    certifier = attempt.certifier
    polys = [certifier.target, *(g.poly for g in certifier.facts), *(e.poly for e in certifier.equations.rest)]
    return len(set().union(*map(unknowns, polys))) <= budgets.SEMIDEFINITE_UNKNOWNS


def by_sums_of_squares(attempt: Attempt) -> Iterator[Draft | None]:
    """multiplier · gap = Σ product of facts · sum of squares, with squares that a semidefinite program finds.

    Motzkin's polynomial is no sum of squares, but (1 + x²) times it is.

    >>> proves(by_sums_of_squares, "x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2")
    True
    """
    lemmas, absurd = groundwork(attempt), attempt.goal is FALSE
    certifier = attempt.certifier_in(attempt.context.knowing(lemmas)) if lemmas else attempt.certifier
    if not absurd and certifier.target == 0:
        return
    goal, equations = None if absurd else certifier.target, [e.poly for e in certifier.equations.rest]
    for shape in (shape for shape in budgets.SEMIDEFINITE_PROGRAMS if not (absurd and shape.multiplier)):
        layout = Layout(certifier.ring, goal, certifier.facts, equations, shape)
        found = combinations(layout, absurd or attempt.strict, attempt.search.spend)
        if proofs := list(filter(None, (_proof(attempt, certifier, combination) for combination in found))):
            yield after(lemmas, min(proofs, key=lambda proof: length(proof, attempt.search.guidance.folder)))
            return


def _proof(attempt: Attempt, certifier: Certifier, found: Combination) -> Draft | None:
    """One line; or, if the multiplier may vanish, that line where one of its terms does not, and other proofs where it does."""
    if (line := certifier.line(found)) or not found.multiplier or not attempt.may_use_lemmas:
        return line
    bases = ([g.term.args[0] if g.term.op == "^" else g.term for g in gs if not g.strict] for _, gs in found.multiplier)
    return _in_cases(attempt, certifier, found, certifier.context, min((list(dict.fromkeys(ts)) for ts in bases), key=len))


def _in_cases(
    attempt: Attempt, certifier: Certifier, found: Combination, context: Context, terms: Sequence[Term]
) -> Draft | None:
    if not terms:
        return certifier.line(found, context)
    label, cases = attempt.search.label(), node("or", node("!=", terms[0], ZERO), node("=", terms[0], ZERO))
    general, special = (context.assuming(label, case) for case in cases.args)
    first = _in_cases(attempt, certifier, found, general, terms[1:])
    second = first and attempt.search.prove(attempt.goal, special, attempt.effort, attempt.depth + 1)
    return Cases(cases, label, (), (first, second)) if first and second else None
