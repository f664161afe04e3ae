"""How a step gets its verdict. Three questions are asked in turn; the parts of each answer are in verdicts/.

1. Can its assumptions be met? If not, it is vacuous.
2. Is the claim defined wherever they hold? If not, it is undefined.
3. Is it true there? Then it is proved, and otherwise refuted.

If a question stays open, and no later one settles the matter, the verdict is unknown.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

from isr_symbolic.errors import InternalError
from isr_symbolic.kernel.terms import Rejected, operators
from isr_symbolic.language.printer import show

from . import budgets
from .derivatives import is_doubtful
from .finding import Finding
from .problem import Problem, quantified, transcendental
from .solver.portfolio import glance
from .verdicts import assumptions, findings
from .verdicts.findings import unknown
from .verdicts.means import examine
from .verdicts.proofs import Proofs
from .verdicts.question import Obligation, Question
from .witnesses.points import Point, satisfies


def decide(problem: Problem, seconds: float) -> Iterator[Finding]:
    """Yields better and better findings, so that the best so far survives a worker that has to be killed.

    >>> [(found.verdict, found.point) for found in decide(Problem({}, {}, formula("x^2 > 0")), 60)]
    [('refuted', {'x': '0'})]
    """
    deadline = time.monotonic() + budgets.OWN_SHARE * seconds
    try:
        for finding in _findings(Question(problem, deadline)):
            if is_doubtful(finding, problem, deadline):
                yield unknown(findings.ROOT_AT_ZERO)
                return
            yield finding
    except Rejected as error:
        yield unknown(str(error))


def proved(problem: Problem, seconds: float) -> str | None:
    """The kind of evidence, if the claim is proved without a long search for a certificate."""
    *_, best = decide(replace(problem, thorough=False), seconds)
    return findings.evidence_of(best, problem) if best.verdict == "proved" else None


def _findings(question: Question) -> Iterator[Finding]:
    """Question 1. With exp or log in an assumption, Z3's point may be no true one, and counts only if it is exactly right."""
    proofs, example = Proofs(question), assumptions.example(question)
    if example.possible is False:
        yield from _vacuous(question, proofs)
    elif transcendental(*question.assumed) and not satisfies(question.to_meet, example.point or {}):
        lack = "neither an exact point that meets the assumptions nor a contradiction among them was found"
        contradiction = findings.contradictory(question, proofs, tuple(question.problem.assumptions))
        yield contradiction or unknown(findings.beyond_methods(question, lack))
    elif example.point is None:
        yield unknown(f"no point was found that meets the assumptions, and no contradiction among them: {example.doubt}")
    else:
        yield from _defined_and_true(question, proofs, example.point)


def _vacuous(question: Question, proofs: Proofs) -> Iterator[Finding]:
    """On Z3's word; then with the assumptions that are to blame; then with a proof."""
    yield Finding("vacuous", solver="Z3", clash=tuple(question.problem.assumptions))
    yield Finding("vacuous", solver="Z3", clash=(clash := assumptions.least_clash(question)))
    if with_proof := findings.contradictory(question, proofs, clash):
        yield with_proof


def _defined_and_true(question: Question, proofs: Proofs, example: Point) -> Iterator[Finding]:
    """Questions 2 and 3, one obligation after another. One that fails decides the step, even after others were left open."""
    left_open: list[Finding] = []
    for obligation in question.obligations:
        outcome = examine(obligation, question, proofs)
        if outcome.fails_at is not None:
            yield findings.failed(obligation, question, example | outcome.fails_at)
            if satisfies(obligation.failure, outcome.fails_at):
                _ask_second_opinion(obligation, question, fails=True)
            return
        if not outcome.holds:
            left_open.append(findings.undecided(obligation, question, outcome.doubt))
    yield from left_open[:1] or _proved(question, proofs, example, outcome.solver)


def _proved(question: Question, proofs: Proofs, example: Point, solver: str) -> Iterator[Finding]:
    """Every obligation holds. Where only the solver says so, the long search may still find a certificate."""
    if not proofs.is_complete:
        yield findings.on_solvers_word("proved", question, example, solver)
        if not question.problem.thorough or not proofs.complete():
            return
    yield findings.certified(question, proofs, example)
    if operators(question.claim) & {"<", "<=", ">", ">=", "!="}:
        _ask_second_opinion(question.obligations[-1], question, fails=False)


def _ask_second_opinion(obligation: Obligation, question: Question, fails: bool) -> None:
    """Z3 takes a glance at what the kernel accepted, with no rewriting. If they disagree, one has a fault, and the run stops."""
    if transcendental(*obligation.failure) or quantified(*obligation.failure):
        return
    if glance(obligation.failure, budgets.GLANCE_SECONDS, tuned=False) is (not fails):
        raise InternalError(f"Z3 contradicts the {'witness' if fails else 'certificate'} for {show(question.problem.claim)}")
