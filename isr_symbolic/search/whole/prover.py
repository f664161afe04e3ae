"""Proving a goal that has whole numbers in it, or in its facts."""

import time
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from isr_symbolic.kernel.meaning import negate
from isr_symbolic.kernel.terms import DISCRETE, FALSE, RELATIONS, SERIES, Rejected, Term
from isr_symbolic.search import budgets
from isr_symbolic.search.analysis import slopes
from isr_symbolic.search.budgets import Effort
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Draft, after
from isr_symbolic.search.problem import transcendental
from isr_symbolic.search.prover import Exhausted, Prover
from isr_symbolic.search.solver.portfolio import glance
from isr_symbolic.search.solver.relaxation import relaxed
from isr_symbolic.search.tactics import equations, existence, inequalities, logic

from . import binomials, induction, powers, rounding, series
from .steps import atoms, collected, relevant, then


def _as_polynomial(attempt: Attempt) -> Iterator[Draft | None]:
    """By the ordinary prover, to which each power and sum is an unknown."""
    yield attempt.search.prove(attempt.goal, attempt.context, attempt.effort, budgets.MAX_DEPTH)


def _by_safe_denominators(attempt: Attempt) -> Iterator[Draft | None]:
    """Within a sum or an induction, the claim's conditions for being defined are no longer at hand."""
    if lemmas := series.safe_denominators(attempt, attempt.goal):
        yield then(attempt, lemmas, always=True)


def _by_bounds(attempt: Attempt) -> Iterator[Draft | None]:
    """As a polynomial again, with what is quickly known of each power, binomial, sum and product."""
    lemmas = [*powers.bounds_of_powers(attempt), *binomials.facts_of_binomials(attempt), *series.signs_of_series(attempt)]
    yield after(lemmas, next(_as_polynomial(replace(attempt, context=attempt.context.knowing(lemmas)))))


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
            yield after([lemma], next(_as_polynomial(replace(attempt, context=context.knowing([lemma])))))


def _has_atoms(attempt: Attempt) -> bool:
    return bool(atoms([attempt.goal]))


def _only_facts_have_atoms(attempt: Attempt) -> bool:
    return not _has_atoms(attempt) and bool(atoms([f for f in relevant(attempt) if f in attempt.context.region]))


def _outside_a_step(attempt: Attempt) -> bool:
    """In the step of an induction, another induction on the same goal would lead nowhere."""
    return _has_atoms(attempt) and induction.hypothesis(attempt.context) is None


@dataclass(frozen=True)
class Row:
    tactic: Callable[[Attempt], Iterator[Draft | None]]
    goals: Collection[str] | None  # as in tactics/table.py
    when: Callable[[Attempt], bool] = lambda attempt: True
    final: bool = False  # it loses nothing, so if it has anything to try, no later row is tried


INEQUALITY = ("<", "<=", ">", ">=")
COMPARISON, COMPARISON_OR_FALSE = tuple(RELATIONS), (*RELATIONS, "false")

TABLE = [
    # What is known is made as plain as it can be.
    Row(existence.by_naming, None, when=existence.has_unopened, final=True),
    Row(rounding.by_sharper_bounds, None, final=True),
    Row(rounding.by_known_values, None, final=True),
    Row(series.by_closed_forms, ("and", "or"), when=_has_atoms),
    Row(lambda attempt: iter([logic.each_part(attempt)]), ("and",), final=True),
    Row(logic.by_alternative, ("or",)),
    Row(existence.by_instance, ("exists",)),
    Row(_by_safe_denominators, COMPARISON, final=True),
    Row(_as_polynomial, COMPARISON_OR_FALSE, when=lambda attempt: not _has_atoms(attempt) or _outside_a_step(attempt)),
    Row(_by_denying_a_fact, ("false",)),
    # Sums and products go first, since their closed forms bring powers.
    Row(series.by_terms, INEQUALITY, when=_outside_a_step),
    Row(series.by_closed_forms, COMPARISON_OR_FALSE, when=lambda attempt: bool(atoms(relevant(attempt)))),
    Row(series.by_splitting, COMPARISON_OR_FALSE, final=True),
    Row(series.by_terms, ("=", "!="), when=_outside_a_step),
    Row(binomials.by_symmetry, COMPARISON_OR_FALSE, final=True),
    Row(powers.by_exponent_laws, COMPARISON_OR_FALSE, final=True),
    # Now each power is one unknown.
    Row(induction.by_hypothesis, (*INEQUALITY, "=")),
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


def _candidates(attempt: Attempt) -> Iterator[Draft | None]:
    kind = "false" if attempt.goal is FALSE else attempt.goal.op
    for row in TABLE:
        if (row.goals is None or kind in row.goals) and row.when(attempt):
            tried = False
            with suppress(Rejected):  # such as a value that is not whole, or a name that is bound twice
                for proof in row.tactic(attempt):
                    tried = True
                    yield proof
            if row.final and tried:
                return


class WholeProver(Prover):
    """Its work is counted in goals. Each polynomial goal that it comes down to is a search of its own, with a full tank."""

    def __init__(self, ordinary: Prover) -> None:
        super().__init__(ordinary.guidance, ordinary.deadline)
        self._ordinary = ordinary
        self._goals_left = 0
        self._open: list[object] = []
        self._found: dict[object, Draft | None] = {}

    def label(self) -> str:
        return self._ordinary.label()

    def allow(self, effort: Effort, deadline: float) -> None:
        super().allow(effort, deadline)
        self._goals_left, self._open = budgets.WHOLE_GOALS[effort], []
        self._found = {key: proof for key, proof in self._found.items() if proof}

    def prove(self, goal: Term, context: Context, effort: Effort, depth: int = 0) -> Draft | None:
        """At the greatest depth, a goal is only tried as a polynomial one."""
        if (goal.op in RELATIONS or goal is FALSE) and (line := context.line(goal)):
            return line
        if context.hopeless(goal):
            return None
        is_plain = depth >= budgets.MAX_DEPTH or not any(f.discrete for f in (goal, *context.about(goal)))
        key = goal, context.facts, context.spent, is_plain
        if key in self._open or len(self._open) >= budgets.MAX_WHOLE_DEPTH:
            return None
        if key not in self._found:
            self._goals_left -= 1
            if self._goals_left < 0 or time.monotonic() > self.deadline:
                raise Exhausted
            self._open.append(key)
            attempt = Attempt(self, goal, context, max(effort, self._tank), 0)
            try:
                self._found[key] = self._polynomial(attempt) if is_plain else next(filter(None, _candidates(attempt)), None)
            finally:
                self._open.pop()
        return self._found[key]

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
        self._ordinary.allow(effort, self.deadline)
        with suppress(Exhausted):
            return self._ordinary.prove(attempt.goal, attempt.context, effort)
        return None
