"""Asking Z3 whether some formulas can hold together."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import count, islice
from typing import Any

import flint
import z3

from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.algebraic import real_roots
from isr_symbolic.language.build import number
from isr_symbolic.search.problem import beyond_solver, quantified

from .smtlib import Script, literal_script
from .tuning import Tuned

WORK_PER_SECOND = 4_000_000
NLSAT = "qfnra-nlsat"


@dataclass(frozen=True)
class Answer:
    """`possible` is None when the solver did not decide."""

    possible: bool | None
    point: dict[str, Term] | None = None


@cache
def _shared_context() -> Any:
    return z3.Context()


def _value(numeral: Any) -> Term:
    if z3.is_rational_value(numeral):
        return number(Fraction(numeral.numerator_as_long(), numeral.denominator_as_long()))
    return real_roots(flint.fmpq_poly([c.as_long() for c in numeral.poly()]))[int(numeral.index()) - 1]


def _run(script: Script, tactic: str, seconds: float, left: float, seed: int, context: Any) -> Answer:
    settings = {"shuffle_vars": True, "seed": seed, "reorder": False} if seed and tactic == NLSAT else {}
    solver = z3.With(tactic, ctx=context, **settings).solver() if tactic else z3.Solver(ctx=context)
    # The limit on work ends a try at the same place on every run; the clock is only a backstop.
    solver.set("rlimit", max(int(seconds * WORK_PER_SECOND), 1), "timeout", max(int(min(10 * seconds, left) * 1000), 1))
    solver.from_string(script.text)
    try:
        result = solver.check()
    except z3.Z3Exception:
        return Answer(None)
    if result != z3.sat:
        return Answer(False if result == z3.unsat else None)
    probes = script.declarations + "".join(f"(assert (= 0.0 {value}))" for value in script.symbols.values())
    values = [solver.model().eval(probe.arg(1), True) for probe in z3.parse_smt2_string(probes, ctx=context)]
    try:
        return Answer(True, dict(zip(script.symbols, map(_value, values), strict=True)))
    except (ArithmeticError, AttributeError, IndexError):
        return Answer(True)


def _portfolio(formulas: Sequence[Term]) -> Iterator[tuple[list[Script], str, float, int]]:
    """Encodings and variable orders in turn, with limits that grow: either can matter a thousandfold."""
    if quantified(*formulas):
        literal = [literal_script(formulas)]
        yield from ((literal, tactic, 0.3 * 3**k, 0) for k in count() for tactic in ("nlqsat", ""))
    tuned, splits = Tuned(formulas), []
    yield (whole := tuned.whole()), NLSAT, 0.03, 0
    for cases in tuned.splits():
        splits.append(cases)
        yield cases, NLSAT, 0.03, 0
    yield (literal := [literal_script(formulas)]), NLSAT, 0.05, 0
    for k in count():
        yield from ((cases, NLSAT, 0.05 * 2**k, seed) for seed in (2 * k + 1, 2 * k + 2) for cases in (*splits, whole))
        yield from ((cases, NLSAT, 0.15 * 2**k, 0) for cases in (whole, literal))
        yield from [(whole, "", 0.1 * 2**k, 0)] * (k % 2)


def satisfiable(formulas: Sequence[Term], deadline: float, tries: int = 200, fresh: bool = True) -> Answer:
    """A fresh context is slow to make, but keeps the point that is found independent of earlier questions."""
    if beyond_solver(*formulas):
        return Answer(None)
    context = z3.Context() if fresh else _shared_context()
    for cases, tactic, seconds, seed in islice(_portfolio(formulas), tries):
        if (left := deadline - time.monotonic()) <= 0:
            break
        answers = (_run(script, tactic, seconds, left, seed, context) for script in cases)
        if (answer := next((a for a in answers if a.possible is not False), Answer(False))).possible is not None:
            return answer
    return Answer(None)


def glance(formulas: Sequence[Term], seconds: float, tuned: bool = True) -> bool | None:
    """One short try."""
    if beyond_solver(*formulas):
        return None
    [script], tactic, _, _ = next(_portfolio(formulas)) if tuned else ([literal_script(formulas)], NLSAT, 0, 0)
    return _run(Script(script.declarations, script.assertions, {}), tactic, seconds, 3 * seconds, 0, _shared_context()).possible
