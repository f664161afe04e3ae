"""Proving a goal that has whole numbers in it, or in its facts."""

from collections.abc import Iterator
from dataclasses import replace

from isr_symbolic.kernel.meaning import negate
from isr_symbolic.kernel.terms import DISCRETE, FALSE, RELATIONS, SERIES, ZERO, Term
from isr_symbolic.search import budgets
from isr_symbolic.search.analysis import slopes
from isr_symbolic.search.budgets import Effort
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Draft, after
from isr_symbolic.search.problem import transcendental
from isr_symbolic.search.reducer import COMPARISON, COMPARISON_OR_FALSE, Reducer, Row, as_polynomial, by_each_part
from isr_symbolic.search.solver.portfolio import glance
from isr_symbolic.search.solver.relaxation import relaxed
from isr_symbolic.search.tactics import equations, existence, inequalities, logic
from isr_symbolic.search.tactics.table import INEQUALITY

from . import binomials, induction, powers, roots, rounding, series
from .steps import atoms, collected, relevant, then


def _by_safe_terms(attempt: Attempt) -> Iterator[Draft | None]:
    """Within a sum or an induction, the claim's conditions for being defined are no longer at hand."""
    if lemmas := series.safe_terms(attempt, attempt.goal):
        yield then(attempt, lemmas, always=True)


def _by_bounds(attempt: Attempt) -> Iterator[Draft | None]:
    """As a polynomial again, with what is quickly known of each power, binomial, sum and product."""
    lemmas = [*powers.bounds_of_powers(attempt), *binomials.facts_of_binomials(attempt), *series.signs_of_series(attempt)]
    yield after(lemmas, next(as_polynomial(replace(attempt, context=attempt.context.knowing(lemmas)))))


def _by_factors(attempt: Attempt) -> Iterator[Draft | None]:
    if inequalities.factors(attempt):
        yield inequalities.through(attempt, collected(attempt.factored_gap, attempt.is_negative))


def _by_denying_a_fact(attempt: Attempt) -> Iterator[Draft | None]:
    """The other facts show that the latest, or one with a power or a sum in it, is false."""
    context = attempt.context
    for fact in (f for f in reversed(context.region) if f.op in RELATIONS and (atoms([f]) or f is context.region[-1])):
        if fact in context.spent:
            return
        if lemma := attempt.lemma(negate(fact), context.without(fact).having_used(fact)):
            yield after([lemma], next(as_polynomial(replace(attempt, context=context.knowing([lemma])))))


def _has_atoms(attempt: Attempt) -> bool:
    return bool(atoms([attempt.goal]))


def _only_facts_have_atoms(attempt: Attempt) -> bool:
    return not _has_atoms(attempt) and bool(atoms([f for f in relevant(attempt) if f in attempt.context.region]))


def _outside_a_step(attempt: Attempt) -> bool:
    """In the step of an induction, another induction on the same goal would lead nowhere."""
    return _has_atoms(attempt) and induction.hypothesis(attempt.context) is None


def _may_be_polynomial(attempt: Attempt) -> bool:
    """A power of 0 is first written as 0, since a proof would otherwise carry it along."""
    if any(t.args[0] is ZERO for t in atoms([attempt.goal], ["^^"])):
        return False
    return not _has_atoms(attempt) or (_outside_a_step(attempt) and not roots.is_long_at_a_root(attempt))


TABLE = [
    # What is known is made as plain as it can be.
    Row(existence.by_naming, None, when=existence.has_unopened, final=True),
    Row(rounding.by_sharper_bounds, None, final=True),
    Row(rounding.by_known_values, None, final=True),
    Row(series.by_closed_forms, ("and", "or"), when=_has_atoms),
    Row(by_each_part, ("and",), final=True),
    Row(logic.by_alternative, ("or",)),
    Row(roots.by_turning_point, ("exists",)),
    Row(existence.by_instance, ("exists",)),
    Row(_by_safe_terms, COMPARISON, final=True),
    Row(as_polynomial, COMPARISON_OR_FALSE, when=_may_be_polynomial),
    Row(_by_denying_a_fact, ("false",)),
    # Sums and products go first, since their closed forms bring powers.
    Row(series.by_terms, INEQUALITY, when=_outside_a_step),
    Row(series.by_closed_forms, COMPARISON_OR_FALSE, when=lambda attempt: bool(atoms(relevant(attempt)))),
    Row(series.by_splitting, COMPARISON_OR_FALSE, final=True),
    Row(series.by_terms, ("=", "!="), when=_outside_a_step),
    Row(binomials.by_symmetry, COMPARISON_OR_FALSE, final=True),
    Row(powers.by_equal_bases, COMPARISON_OR_FALSE, final=True),
    Row(powers.by_exponent_laws, COMPARISON_OR_FALSE, final=True),
    # Now each power is one unknown.
    Row(induction.by_hypothesis, (*INEQUALITY, "=")),
    Row(roots.by_parting_roots, ("=",)),
    Row(roots.by_passing_a_root, INEQUALITY),
    Row(roots.by_solving_for_a_parameter, (*INEQUALITY, "=")),
    Row(_by_bounds, COMPARISON_OR_FALSE),
    Row(_by_factors, INEQUALITY, when=_outside_a_step),
    Row(equations.by_numerator, ("=",), when=_outside_a_step),
    Row(equations.by_strict_sign, ("!=",)),
    Row(equations.by_nonzero_factors, ("!=",)),
    Row(induction.by_induction, (*INEQUALITY, "="), when=_outside_a_step),
    Row(slopes.by_slope, INEQUALITY, when=_outside_a_step),
    # Cases last.
    Row(rounding.by_rounding_the_goal, INEQUALITY),
    Row(rounding.by_branching, COMPARISON_OR_FALSE),
    Row(rounding.by_first_value, COMPARISON, when=_outside_a_step),
    Row(logic.by_supposed_cases, None),
    Row(existence.by_generalising, ("not",)),
    Row(logic.by_contradiction, ("not",)),
    Row(logic.by_contradiction, COMPARISON, when=_only_facts_have_atoms),
    Row(logic.by_assumed_cases, None),
    Row(existence.by_specialising, COMPARISON_OR_FALSE),
]


class WholeProver(Reducer):
    table, goals_allowed, max_nesting = TABLE, budgets.WHOLE_GOALS, budgets.MAX_WHOLE_DEPTH

    def allow(self, effort: Effort, deadline: float) -> None:
        """Some tactics reach further with more effort, so what has failed is tried again."""
        super().allow(effort, deadline)
        self._failed.clear()

    def prove(self, goal: Term, context: Context, effort: Effort, depth: int = 0) -> Draft | None:
        """At the greatest depth, a goal is only tried as a polynomial one."""
        if (goal.op in RELATIONS or goal is FALSE) and (line := context.line(goal)):
            return line
        if context.hopeless(goal):
            return None
        is_plain = depth >= budgets.MAX_DEPTH or not any(f.discrete for f in (goal, *context.about(goal)))
        attempt = Attempt(self, goal, context, max(effort, self._tank), 0)
        method = self._polynomial if is_plain else self._by_table
        return self._remembered((goal, context.facts, context.spent, is_plain), lambda: method(attempt))

    def _polynomial(self, attempt: Attempt) -> Draft | None:
        """Z3 says first whether it can be proved so, since a search that fails is slow."""
        formulas = relaxed([*attempt.context.about(attempt.goal), negate(attempt.goal)])
        # Z3 does not know the laws of exp and log. They are of no use on a whole sum, and on a whole power they come last.
        waits = atoms([attempt.goal], SERIES if attempt.effort > Effort.QUICK else DISCRETE)
        can_fail = None if transcendental(*formulas) and not waits else glance(formulas, budgets.RELAXATION_SECONDS)
        if can_fail:
            return None
        # A large program's proof reads badly, so with powers or sums in the goal it waits until induction has had its turn.
        is_due = can_fail is False and (attempt.effort > Effort.QUICK or not _has_atoms(attempt))
        effort = max(attempt.effort, Effort.WIDE if is_due else Effort.SHORT if can_fail is False else Effort.QUICK)
        return self._by_inner(attempt, effort)
