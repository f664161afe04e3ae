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
    from isr_symbolic.search.certificates.squares.blocks import Layout
    from isr_symbolic.search.certificates.squares.program import combinations

    lemmas, absurd = groundwork(attempt), attempt.goal is FALSE
    certifier = attempt.certifier_in(attempt.context.knowing(lemmas)) if lemmas else attempt.certifier
    if not absurd and certifier.target == 0:
        return
    goal, equations = None if absurd else certifier.target, [e.poly for e in certifier.equations.rest]
    for shape in (shape for shape in budgets.SEMIDEFINITE_PROGRAMS if not (absurd and shape.multiplier)):
        layout = Layout(certifier.ring, goal, certifier.facts, equations, shape)
        found = combinations(layout, absurd or attempt.strict, attempt.search.spend)
        if found and (proof := _shortest(attempt, certifier, found)):
            yield after(lemmas, proof)
            return


def _shortest(attempt: Attempt, certifier: Certifier, found: Sequence[Combination]) -> Draft | None:
    """One line if it can be. Otherwise the multiplier may vanish, and cases set apart where a factor of one of its terms does."""
    options = [(combination, _vanishing(combination) if not attempt.strict else []) for combination in found]
    fewest, context = min(len(terms) for _, terms in options), certifier.context
    lines: list[tuple[Draft, list[tuple[str, Term, Context]]]] = []
    for combination, terms in (option for option in options if len(option[1]) == fewest):
        general, splits = context, []
        for t in terms:
            label, cases = attempt.search.label(), node("or", node("!=", t, ZERO), node("=", t, ZERO))
            splits.append((label, cases, general.assuming(label, cases.args[1])))
            general = general.assuming(label, cases.args[0])
        lines += [(line, splits) for cleared in (False, True) if (line := certifier.line(combination, general, cleared))]
    if not lines or (fewest and not attempt.may_use_lemmas):
        return None
    proof, splits = min(lines, key=lambda pair: length(pair[0], attempt.search.guidance.folder))
    for label, cases, special in reversed(splits):
        if (other := attempt.search.prove(attempt.goal, special, attempt.effort, attempt.depth + 1)) is None:
            return None
        proof = Cases(cases, label, (), (proof, other))
    return proof


def _vanishing(found: Combination) -> list[Term]:
    """The fewest quantities such that the multiplier is positive where none of them is zero."""
    bases = ([g.term.args[0] if g.term.op == "^" else g.term for g in gs if not g.strict] for _, gs in found.multiplier)
    return min((list(dict.fromkeys(terms)) for terms in bases), key=len, default=[])
