"""The order in which tactics are tried: what a person would try first, since a short proof ends the search.

To add a tactic, write a function from an Attempt to drafts in a module of this package, and give it a row.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

from isr_symbolic.search.budgets import Effort
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.drafts import Draft

from . import discriminants, equations, existence, inequalities, logic, one_symbol, radicals, solutions, squares

Tactic = Callable[[Attempt], Iterator[Draft | None]]  # None stands for a try that failed


@dataclass(frozen=True)
class Row:
    tactic: Tactic
    goals: Collection[str] | None  # the operators at the top of the goals that it is for; None for all
    efforts: Collection[Effort] = tuple(Effort)
    needs_lemmas: bool = False  # if so, it is left out at the greatest depth
    when: Callable[[Attempt], bool] = lambda attempt: True
    final: bool = False  # if it applies, no later row is tried

    def applies(self, attempt: Attempt) -> bool:
        return (
            (self.goals is None or attempt.kind in self.goals)
            and attempt.effort in self.efforts
            and (attempt.may_use_lemmas or not self.needs_lemmas)
            and self.when(attempt)
        )


def _not_bulky(attempt: Attempt) -> bool:
    return not attempt.is_bulky


def _has_no_radical(attempt: Attempt) -> bool:
    return not radicals.has_radical(attempt.gap)


def _root_is_due(attempt: Attempt) -> bool:
    """It comes before the root is written out, which is slow to fail; but earlier steps give shorter proofs, if there are any."""
    return attempt.depth == 0 and attempt.effort is (Effort.SHORT if attempt.search.guidance.lemmas else Effort.QUICK)


def _worth_denying(attempt: Attempt) -> bool:
    """An indirect proof reads worst, so it waits for more effort; unless, with no samples, the facts themselves may clash."""
    earned = attempt.effort > Effort.QUICK and (attempt.goal.op == "=" or not attempt.is_bulky)
    return earned or not attempt.context.samples.size


INEQUALITY, EQUATION, DISEQUATION, ABSURDITY = ("<", "<=", ">", ">="), ("=",), ("!=",), ("false",)
QUICK, SHORT, BEYOND_QUICK = (Effort.QUICK,), (Effort.SHORT,), (Effort.SHORT, Effort.WIDE, Effort.LONG)

TABLE = [
    # Opening a known 'exists' loses nothing, and a disjunction that the proof itself supposed nearly always has to be split.
    Row(existence.by_naming, None, when=existence.has_unopened, final=True),
    Row(logic.by_supposed_cases, None),
    # One line if possible; then forms that show the sign; large programs last, since their sums explain least.
    Row(inequalities.by_expansion, ("<=", ">="), QUICK),
    Row(discriminants.by_hinted_square, ("<=", ">="), QUICK, when=discriminants.has_hints),
    Row(inequalities.by_tight_program, INEQUALITY, QUICK),
    Row(inequalities.by_rewriting, INEQUALITY, needs_lemmas=True),
    Row(radicals.by_placing_against_root, INEQUALITY, needs_lemmas=True),
    Row(radicals.by_implicit_root, INEQUALITY, QUICK, when=lambda attempt: attempt.depth == 0),
    Row(radicals.by_root_as_symbol, INEQUALITY, when=_root_is_due),
    Row(inequalities.by_plain_program, INEQUALITY, QUICK, when=_not_bulky),
    Row(inequalities.by_written_factors, INEQUALITY, needs_lemmas=True),
    Row(inequalities.by_factoring, INEQUALITY, needs_lemmas=True, when=inequalities.factors),
    Row(radicals.by_parts_of_surd, INEQUALITY, needs_lemmas=True, when=lambda attempt: not inequalities.factors(attempt)),
    Row(one_symbol.by_completing_the_square, INEQUALITY, SHORT, needs_lemmas=True),
    Row(one_symbol.by_bound, INEQUALITY, SHORT, needs_lemmas=True, when=_has_no_radical),
    Row(squares.by_sums_of_squares, INEQUALITY, (Effort.WIDE,), when=squares.has_few_unknowns),
    Row(inequalities.by_large_programs, INEQUALITY, BEYOND_QUICK, when=_not_bulky),
    # An identity; then multiples of the assumed equations, by ever stronger means; two inequalities last.
    Row(equations.by_expansion, EQUATION),
    Row(equations.by_division, EQUATION),
    Row(discriminants.by_vanishing_square, EQUATION, QUICK, when=discriminants.has_hints),
    Row(solutions.by_divided_difference, EQUATION, needs_lemmas=True),
    Row(equations.by_small_programs, EQUATION),
    Row(equations.by_cancelling, EQUATION, needs_lemmas=True),
    Row(equations.by_cancelling_in_facts, EQUATION, QUICK, when=lambda attempt: attempt.depth == 0),
    Row(equations.by_elimination, EQUATION, needs_lemmas=True),
    Row(equations.by_numerator, EQUATION, needs_lemmas=True),
    Row(equations.by_large_programs, EQUATION, BEYOND_QUICK),
    Row(equations.by_both_bounds, EQUATION, BEYOND_QUICK, needs_lemmas=True),
    Row(logic.by_contradiction, (*INEQUALITY, *EQUATION), when=_worth_denying),
    # A sign says more than "not zero", and is easier to find.
    Row(equations.by_strict_sign, DISEQUATION),
    Row(equations.by_nonzero_factors, DISEQUATION, needs_lemmas=True),
    Row(existence.by_generalising, ("not",)),
    Row(logic.by_contradiction, (*DISEQUATION, "not")),
    Row(equations.by_clashing_fact, ABSURDITY),
    Row(squares.by_sums_of_squares, ABSURDITY, (Effort.WIDE,), when=squares.has_few_unknowns),
    Row(equations.by_impossible_sum, ABSURDITY),
    Row(logic.by_alternative, ("or",)),
    Row(solutions.by_change_of_sign, ("exists",), when=solutions.is_nonlinear),
    Row(existence.by_instance, ("exists",)),
    # An assumed disjunction often has nothing to do with the goal, so it is split last.
    Row(logic.by_assumed_cases, None),
    Row(existence.by_specialising, (*INEQUALITY, *EQUATION, *DISEQUATION, *ABSURDITY), when=lambda attempt: attempt.depth == 0),
]


def candidates(attempt: Attempt) -> Iterator[Draft]:
    for row in TABLE:
        if row.applies(attempt):
            yield from filter(None, row.tactic(attempt))
            if row.final:
                return
