"""Proving a goal that has exp, log or a real power in it, or in its facts."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations

from isr_symbolic.kernel.meaning import negate
from isr_symbolic.kernel.terms import FALSE, ONE, RELATIONS, SERIES, Term, subterms
from isr_symbolic.language.build import minus
from isr_symbolic.search import budgets
from isr_symbolic.search.budgets import Effort
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Draft, Or, after
from isr_symbolic.search.polynomials.forms import factors_of
from isr_symbolic.search.polynomials.functions import atoms, factors_in
from isr_symbolic.search.reducer import COMPARISON, COMPARISON_OR_FALSE, Reducer, Row, as_polynomial, by_each_part
from isr_symbolic.search.solver.portfolio import glance
from isr_symbolic.search.tactics import equations, existence, inequalities, logic
from isr_symbolic.search.tactics.table import INEQUALITY

from . import bounds, laws, monotone, slopes


def _by_factors(attempt: Attempt) -> Iterator[Draft | None]:
    if inequalities.factors(attempt):
        yield inequalities.through(attempt, attempt.factored_gap)


def _by_the_analytic_alternative(attempt: Attempt) -> Iterator[Draft | None]:
    """It is easier to reason from a polynomial to an exponential than back, so the polynomial parts are supposed false."""
    parts = attempt.goal.args
    if len(picks := [i for i, part in enumerate(parts) if atoms(part)]) == 1:
        label, context = attempt.search.label(), attempt.context
        for other in (part for i, part in enumerate(parts) if i not in picks):
            context = context.assuming(label, negate(other))
        proof = attempt.prove(parts[picks[0]], context)
        yield proof and Or(picks[0], label, proof)


def _by_denying_a_fact(attempt: Attempt) -> Iterator[Draft | None]:
    """The other facts show that one with an atom in it is false."""
    context = attempt.context
    for fact in (f for f in laws.relevant(attempt)[1:] if f in context.region):
        facts, region = [pair for pair in context.facts if pair[1] is not fact], [f for f in context.region if f is not fact]
        if lemma := attempt.lemma(negate(fact), Context(facts, region, context.symbols | fact.symbols, context.spent)):
            yield after([lemma], next(equations.by_clashing_fact(replace(attempt, context=context.knowing([lemma]))), None))


def _by_cases(attempt: Attempt) -> Iterator[Draft | None]:
    """On the sign of a polynomial factor, or of what gives an atom its side of 0 or 1, or the order of two."""
    found = atoms(attempt.gap)
    terms = [t for t in factors_of(attempt.factored_gap) if not atoms(t)]
    terms += [t.args[0] if t.op == "exp" else minus(t.args[0], ONE) for t in found]
    terms += [minus(a.args[0], b.args[0]) for a, b in combinations(found, 2) if a.op == b.op]
    terms += [t.args[1] for t in found if t.op == "**"]
    for t in [t for t in dict.fromkeys(terms) if not attempt.context.keeps_its_sign(t)][: budgets.SIGNS_SPLIT]:
        yield logic.by_sign_of(attempt, [t])


def _has_atoms(attempt: Attempt) -> bool:
    return bool(atoms(attempt.goal))


def _is_fraction(attempt: Attempt) -> bool:
    form = attempt.factored_gap
    return (form.args[0] if form.op == "-" else form).op == "/"


def _is_one_law(attempt: Attempt) -> bool:
    """Whether both sides are products, whose equality a reader sees with no working."""
    return not any(factor.op == "+" and atoms(factor) for side in attempt.goal.args for factor in factors_in(side))


def _assumes_atoms(attempt: Attempt) -> bool:
    return any(f in attempt.context.region for f in laws.relevant(attempt)[1:])


TABLE = [
    Row(existence.by_naming, None, when=existence.has_unopened, final=True),
    Row(by_each_part, ("and",), final=True),
    Row(_by_the_analytic_alternative, ("or",)),
    Row(logic.by_alternative, ("or",)),
    Row(existence.by_instance, ("exists",)),
    Row(as_polynomial, COMPARISON_OR_FALSE),
    Row(laws.by_values, COMPARISON),
    Row(laws.by_safe_terms, COMPARISON, when=_has_atoms, final=True),
    # What the facts say of atoms is used backwards, by supposing the goal false.
    Row(_by_denying_a_fact, ("false",)),
    Row(logic.by_contradiction, COMPARISON, when=_assumes_atoms, moves=1),
    # Steps that leave an equivalent goal with fewer atoms.
    Row(equations.by_strict_sign, ("!=",), when=_has_atoms),
    Row(laws.by_laws_alone, ("=",), when=_is_one_law),
    Row(laws.by_fewer_atoms, COMPARISON_OR_FALSE),
    Row(laws.by_laws_alone, ("=",)),
    Row(monotone.by_undoing_logarithms, COMPARISON, when=_has_atoms),
    Row(_by_factors, INEQUALITY, when=lambda attempt: _has_atoms(attempt) and not _is_fraction(attempt)),
    Row(monotone.by_taking_logarithms, COMPARISON, when=_has_atoms),
    Row(_by_factors, INEQUALITY, when=lambda attempt: _has_atoms(attempt) and _is_fraction(attempt)),
    Row(equations.by_numerator, ("=",), when=_has_atoms),
    Row(equations.by_nonzero_factors, ("!=",), when=_has_atoms),
    # Estimates.
    Row(bounds.by_comparisons, COMPARISON_OR_FALSE, moves=1),
    Row(bounds.by_tangents, INEQUALITY, when=_has_atoms, moves=1),
    Row(slopes.by_slope_after_dividing, INEQUALITY, when=_has_atoms, moves=1),
    Row(slopes.by_slope, INEQUALITY, when=_has_atoms, moves=1),
    Row(partial(monotone.by_taking_logarithms, of_sums=True), COMPARISON, when=_has_atoms, moves=1),
    Row(slopes.by_slope_from_either_end, INEQUALITY, when=_has_atoms, moves=1),
    Row(partial(bounds.by_comparisons, with_tangents=True), COMPARISON_OR_FALSE, moves=1),
    # Cases last.
    Row(_by_cases, INEQUALITY, when=_has_atoms, moves=1),
    Row(logic.by_supposed_cases, None),
    Row(logic.by_contradiction, ("not",)),
    Row(logic.by_assumed_cases, None, moves=1),
]


class AnalyticProver(Reducer):
    """Iterative deepening on the number of moves."""

    table, goals_allowed, max_nesting = TABLE, budgets.ANALYTIC_GOALS, budgets.MAX_ANALYTIC_DEPTH

    def prove(self, goal: Term, context: Context, effort: Effort, depth: int = 0) -> Draft | None:
        """At the greatest depth, a goal is only tried as a polynomial one."""
        attempt = Attempt(self, goal, context, max(effort, self._tank), 0)
        if (goal.op in RELATIONS or goal is FALSE) and (line := context.line(goal)):
            return inequalities.with_derivative_shown(attempt) or line
        if context.hopeless(goal):
            return None
        if depth >= budgets.MAX_DEPTH or not (atoms(goal) or atoms(*(f for f in context.about(goal) if f in context.region))):
            return self._remembered((goal, context.facts, attempt.effort), lambda: self._polynomial(attempt))
        for moves in [self._moves] if self._open else range(budgets.ANALYTIC_MOVES + 1):
            self._moves = moves
            if proof := self._remembered((goal, context.facts, context.spent), lambda: self._by_table(attempt), moves):
                return proof
        return None

    def _polynomial(self, attempt: Attempt) -> Draft | None:
        """Z3 says first whether it can be proved so, since a search that fails is slow."""
        formulas = [*attempt.context.about(attempt.goal), negate(attempt.goal)]
        is_discrete = any(f.discrete for f in formulas)
        can_fail = None if is_discrete else glance(formulas, budgets.SIGN_SECONDS)
        if can_fail:
            return None
        effort = max(attempt.effort, Effort.SHORT if can_fail is None else Effort.WIDE)
        # Induction is slow to fail, and of use with atoms only where they stand in a sum or product.
        is_brief = is_discrete and atoms(attempt.goal) and all(t.op not in SERIES for t in subterms(attempt.goal))
        return self._by_inner(attempt, effort, budgets.MAX_DEPTH if is_brief else 0)
