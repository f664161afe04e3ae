"""That nothing lies between a whole number and the next: sharper bounds, known values, and cases."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import floor

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.building import integer, plus
from isr_symbolic.kernel.meaning import negate
from isr_symbolic.kernel.operators.fixed import fixed
from isr_symbolic.kernel.proofs import gap
from isr_symbolic.kernel.terms import RELATIONS, ZERO, Term, is_whole, node
from isr_symbolic.language.build import minus
from isr_symbolic.language.folding import unfolded
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Applied, Draft, Lemma
from isr_symbolic.search.problem import whole_symbols
from isr_symbolic.search.solver.portfolio import satisfiable
from isr_symbolic.search.solver.relaxation import relaxed
from isr_symbolic.search.tactics.logic import in_cases

from .steps import after_rewriting, atoms, relevant, then, tidied


def _limits(context: Context, n: Term) -> Iterator[tuple[int, int]]:
    """(1, b) where a fact about n alone gives n ≥ b, and (−1, b) where one gives n ≤ b."""
    [key] = expand(n)
    for difference, signs in (gap(f) for _, f in context.facts if f.op in RELATIONS and f.op != "!=" and f.symbols == {n.name}):
        if key in (p := expand(difference)) and p.keys() <= {key, ()}:
            for side in (1, -1) if signs == {0} else (1 if p[key] > 0 else -1,):
                edge = side * -Fraction(p.get((), 0)) / p[key]
                yield side, side * (floor(edge) + (0 not in signs or edge.denominator > 1))


def bounds(context: Context, n: Term) -> tuple[int | None, int | None]:
    """The least and the greatest value that the facts about n alone leave it."""
    found = list(_limits(context, n))
    return max((b for side, b in found if side > 0), default=None), min((b for side, b in found if side < 0), default=None)


def _rounded(attempt: Attempt, statement: Term) -> Lemma | None:
    """A weak inequality between whole numbers, from the strict one with 1 to spare."""
    larger, smaller = statement.args[:: 1 if statement.op == ">=" else -1]
    values = {"m": larger, "n": tidied(plus(smaller, -1))}
    proof = attempt.search.prove(node(">", values["m"], values["n"]), attempt.context, attempt.effort, budgets.MAX_DEPTH)
    return attempt.labelled(statement, Applied("law", {"name": "rounding", "values": values}, (proof,))) if proof else None


def _sharper(attempt: Attempt) -> Iterator[Term]:
    """Bounds that may follow by rounding: of one symbol, by its facts or by the samples, and of one whole term by another."""
    context, formulas = attempt.context, relevant(attempt)
    for n in whole_symbols(*formulas):
        low, high = bounds(context, n)
        if low is None and context.samples.size and any(n.name in f.symbols for f in context.region):
            low = least if (least := int(context.samples.value(n).min())) > -budgets.SAMPLED_WHOLE else None
        yield from (node(op, n, integer(b)) for op, b in ((">=", low), ("<=", high)) if b is not None)
    for f in formulas[1:]:
        if f.op in ("<", ">") and all(map(is_whole, f.args)) and f.symbols and (len(f.symbols) > 1 or not _is_linear(f)):
            yield node(f.op + "=", f.args[0], tidied(plus(f.args[1], 1 if f.op == ">" else -1)))


def _is_linear(f: Term) -> bool:
    return all(sum(k for _, k in monomial) <= 1 for monomial in expand(gap(f)[0]))


def sharper_bounds(attempt: Attempt) -> list[Lemma]:
    """N > 2 gives N ≥ 3."""
    new = [f for f in dict.fromkeys(_sharper(attempt)) if not attempt.context.line(f)]
    return list(filter(None, (_rounded(attempt, f) for f in new)))


def by_sharper_bounds(attempt: Attempt) -> Iterator[Draft | None]:
    if lemmas := sharper_bounds(attempt):
        yield then(attempt, lemmas)


def by_rounding_the_goal(attempt: Attempt) -> Iterator[Draft | None]:
    """To show M ≥ N, show M > N − 1."""
    if attempt.goal.op in ("<=", ">=") and all(map(is_whole, attempt.goal.args)):
        yield (lemma := _rounded(attempt, attempt.goal)) and lemma.proof


def by_known_values(attempt: Attempt) -> Iterator[Draft | None]:
    """A whole symbol in an exponent, a bound or a binomial is replaced by the one value that the facts leave it."""
    for n in whole_symbols(*atoms(relevant(attempt))):
        low, high = bounds(attempt.context, n)
        values = [integer(low)] if low is not None and low == high else []
        for f in (f for _, f in attempt.context.facts if f.op == "=" and n.name in f.symbols):
            values += [tidied(minus(n, minus(*sides))) for sides in (f.args, f.args[::-1])]
        for value in (v for v in values if is_whole(v) and n.name not in v.symbols):
            if proof := attempt.search.prove(
                statement := node("=", n, value), attempt.context, attempt.effort, budgets.MAX_DEPTH
            ):
                yield after_rewriting(attempt, [attempt.labelled(statement, proof)])
                return


def _split(attempt: Attempt, n: Term, value: int) -> Draft | None:
    return in_cases(replace(attempt, depth=0), node("or", node("<=", n, integer(value)), node(">", n, integer(value))))


def by_branching(attempt: Attempt) -> Iterator[Draft | None]:
    """Where the goal fails only between whole numbers, as N² ≥ N does at 1/2: N ≤ 0 or N > 0 (branch and bound)."""
    formulas = [*relevant(attempt)[1:], negate(attempt.goal)]
    if atoms(formulas) or len(attempt.context.spent) >= budgets.MAX_WHOLE_SPLITS:
        return
    point = satisfiable(relaxed(formulas), attempt.search.deadline, budgets.FIRST_SOLVER_TRIES, fresh=False).point or {}
    for n in whole_symbols(*formulas):
        if (value := fixed(unfolded(point.get(n.name, ZERO)))) is not None and value.denominator > 1:
            yield _split(attempt, n, floor(value))
            return


def by_first_value(attempt: Attempt) -> Iterator[Draft | None]:
    """The least value apart, since an argument often works only from the next one on. A short range is so gone through."""
    for n in whole_symbols(*atoms([attempt.goal])):
        low, high = bounds(attempt.context, n)
        is_short = low is not None and high is not None and high - low <= budgets.MAX_WHOLE_SPLITS
        peeled = sum(f.op == "or" and f.args[0].args[:1] == (n,) for f in attempt.context.spent)
        if low is not None and (is_short or peeled < budgets.FIRST_VALUES[attempt.effort]):
            yield _split(attempt, n, low)


def lower_bounds(context: Context, n: Term) -> Iterator[Term]:
    """Whole terms without n that n is known not to be below: a number first."""
    if (low := bounds(context, n)[0]) is not None:
        yield integer(low)
    for _, f in context.facts:
        if f.op in ("<=", ">=") and len(f.symbols) > 1 and all(map(is_whole, f.args)):
            bound = tidied(minus(n, gap(f)[0]))
            if n.name not in bound.symbols:
                yield bound
