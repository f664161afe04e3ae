"""Asking Z3 whether some formulas can hold together."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from itertools import count, islice
from typing import Any, NamedTuple

import flint
import z3

from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.points import truth
from isr_symbolic.kernel.terms import ZERO, Term, is_whole, substitute
from isr_symbolic.language.algebraic import real_roots
from isr_symbolic.language.build import number
from isr_symbolic.language.folding import spelled, unfolded
from isr_symbolic.search import budgets
from isr_symbolic.search.problem import beyond_solver, exemplified, quantified, whole_symbols

from .relaxation import branches, is_modest, relaxed
from .smtlib import Script, literal_script
from .tuning import Tuned

NLSAT, NLQSAT, GENERAL = "qfnra-nlsat", "nlqsat", ""  # Z3's tactics: without quantifiers, with them, and its own choice
BARE_NLSAT = "nlsat"  # without the rewriting that NLSAT does first, which at a glance costs more than it saves


class _Try(NamedTuple):
    cases: list[Script]  # the formulas can hold if one of these can
    seconds: float
    tactic: str = NLSAT
    seed: int = 0  # for the order of the variables; 0 leaves it to Z3


@dataclass(frozen=True)
class Answer:
    """`possible` is None when the solver did not decide. `doubt` says why, or why a point is missing."""

    possible: bool | None
    point: dict[str, Term] | None = None
    doubt: str = ""


OUT_OF_TIME = Answer(None, doubt="the time limit was reached")


@cache
def _context() -> Any:
    """One at a time, since each takes 16 MB."""
    return z3.Context()


@lru_cache(1)
def _tactic(name: str, seed: int) -> Any:
    """Making one takes as long as answering an easy question."""
    if name == BARE_NLSAT:
        simplify = z3.With("simplify", elim_and=True, ctx=_context())
        return z3.Then(simplify, "tseitin-cnf-core", simplify, "nlsat", ctx=_context())
    settings = {"shuffle_vars": True, "seed": seed, "reorder": False} if seed and name == NLSAT else {}
    return z3.With(name, ctx=_context(), **settings)


def _value(numeral: Any) -> Term:
    if z3.is_rational_value(numeral):
        return number(Fraction(numeral.numerator_as_long(), numeral.denominator_as_long()))
    return real_roots(flint.fmpq_poly([c.as_long() for c in numeral.poly()]))[int(numeral.index()) - 1]


def _run(script: Script, tactic: str, seconds: float, left: float, seed: int) -> Answer:
    context = _context()
    solver = _tactic(tactic, seed).solver() if tactic else z3.Solver(ctx=context)
    # The limit on work ends a try at the same place on every run; the clock is only a backstop.
    clock = min(budgets.CLOCK_BACKSTOP * seconds, left)
    solver.set("rlimit", max(int(seconds * budgets.WORK_PER_SECOND), 1), "timeout", max(int(clock * 1000), 1))
    solver.from_string(script.text)
    try:
        result = solver.check()
    except z3.Z3Exception as error:
        return Answer(None, doubt=f"Z3 failed ({error})")
    if result != z3.sat:
        return Answer(False) if result == z3.unsat else Answer(None, doubt=f"Z3 gave up ({solver.reason_unknown()})")
    probes = script.declarations + "".join(f"(assert (= 0.0 {value}))" for value in script.symbols.values())
    values = [solver.model().eval(probe.arg(1), True) for probe in z3.parse_smt2_string(probes, ctx=context)]
    try:
        return Answer(True, dict(zip(script.symbols, map(_value, values), strict=True)))
    except (AttributeError, IndexError):  # a value that is no numeral
        return Answer(True, doubt="Z3 says that there is such a point, but gave no exact values")


def _has_many_equations(formulas: Sequence[Term]) -> bool:
    """Those that only give a symbol its value do not count."""
    return sum(f.op == "=" and len(f.symbols) > 1 for f in formulas) > budgets.FEW_EQUATIONS


def _literal_tries(formulas: Sequence[Term]) -> Iterator[_Try]:
    """With no rewriting. The second is what plain Z3 does."""
    yield _Try(literal := [literal_script(formulas)], budgets.LITERAL_SECONDS)
    yield _Try(literal, budgets.PLAIN_SECONDS, GENERAL)


def _portfolio(formulas: Sequence[Term]) -> Iterator[_Try]:
    """Encodings and variable orders in turn, with limits that grow: either can matter a thousandfold."""
    if quantified(*formulas):
        literal = [literal_script(formulas)]
        yield from (_Try(literal, budgets.QUANTIFIED_SECONDS * 3**k, tactic) for k in count() for tactic in (NLQSAT, GENERAL))
    if literal_first := _has_many_equations(formulas):
        yield from _literal_tries(formulas)
    tuned, splits = Tuned(formulas), []
    yield _Try(whole := tuned.whole(), budgets.TUNED_SECONDS)
    for cases in tuned.splits():
        splits.append(cases)
        yield _Try(cases, budgets.TUNED_SECONDS)
    if not literal_first:
        yield from _literal_tries(formulas)
    literal = [literal_script(formulas)]
    for k in count():
        for seed in (2 * k + 1, 2 * k + 2):
            yield from (_Try(cases, budgets.SHUFFLED_SECONDS * 2**k, seed=seed) for cases in (*splits, whole))
        yield from (_Try(cases, budgets.ORDERED_SECONDS * 2**k) for cases in (whole, literal))
        if k % 2:
            yield _Try(whole, budgets.GENERAL_SECONDS * 2**k, GENERAL)


def satisfiable(formulas: Sequence[Term], deadline: float, tries: int = budgets.SOLVER_TRIES, fresh: bool = True) -> Answer:
    """A fresh context is slow to make, but keeps the point that is found independent of earlier questions.

    >>> satisfiable([formula("x^2 < 0")], inf).possible
    False
    """
    if any(f.discrete for f in formulas):
        return _over_whole_numbers(formulas, deadline, tries)
    if beyond_solver(*formulas):
        return Answer(None, doubt="Z3 cannot be asked about exp, log or a symbolic exponent under 'exists'")
    if fresh:
        _tactic.cache_clear()
        _context.cache_clear()
    answer = OUT_OF_TIME
    for cases, seconds, tactic, seed in islice(_portfolio(formulas), tries):
        if (left := deadline - time.monotonic()) <= 0:
            break
        answers = (_run(script, tactic, seconds, left, seed) for script in cases)
        if (answer := next((a for a in answers if a.possible is not False), Answer(False))).possible is not None:
            return answer
    return answer if time.monotonic() < deadline else OUT_OF_TIME


def _over_whole_numbers(formulas: Sequence[Term], deadline: float, tries: int) -> Answer:
    """Branch and bound. Z3 sees only real problems: one of its points counts if the kernel confirms it."""
    pending, is_complete = deque[tuple[Sequence[Term], dict[str, Term]]]([(formulas, {})]), True
    for _ in range(min(budgets.BRANCHES_PER_TRY * tries, budgets.MAX_BRANCHES)):
        case, fixed = pending.popleft()
        answer = satisfiable(relaxed(case), deadline, budgets.FIRST_SOLVER_TRIES, fresh=False)
        if answer.point is not None:
            values = {name: unfolded(answer.point.get(name, ZERO)) for f in formulas for name in f.symbols} | fixed
            if is_modest(formulas, values) and all(_holds(f, values, deadline, tries) for f in formulas):
                return Answer(True, {name: spelled(value) for name, value in values.items()})
            cases = branches(case, values)
            pending += [(inner, fixed | more) for inner, more in cases]
            is_complete = is_complete and bool(cases)
        is_complete = is_complete and (answer.point is not None or answer.possible is False)
        if not pending:
            break
    doubt = "Z3 decides only real problems, and trying whole numbers one by one proves nothing"
    return Answer(False) if is_complete and not pending else Answer(None, doubt=doubt)


def _holds(f: Term, point: dict[str, Term], deadline: float, tries: int) -> bool:
    """By the kernel; or, for "there is no n" and "for all n", since Z3 finds that there is none."""
    if (known := truth(f, point)) is not None or f.op != "not" or not all(is_whole(point[n.name]) for n in whole_symbols(f)):
        return bool(known)
    return satisfiable(exemplified([bare(substitute(f.args[0], point))], ()), deadline, tries).possible is False


def glance(formulas: Sequence[Term], seconds: float, tuned: bool = True) -> bool | None:
    """One short try."""
    if any(f.discrete for f in formulas):
        return False if glance(relaxed(formulas), seconds, tuned) is False else None
    if beyond_solver(*formulas):
        return None
    first = next(_portfolio(formulas)) if tuned else _Try([literal_script(formulas)], seconds, BARE_NLSAT)
    script = Script(first.cases[0].declarations, first.cases[0].assertions, {})  # no point is asked for
    return _run(script, first.tactic, seconds, budgets.GLANCE_BACKSTOP * seconds, 0).possible
