"""Keeping the answer to a question, and recalling it when the very same is asked again."""

from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from functools import lru_cache
from typing import Any, Literal, TypeVar

from isr_symbolic.engine.pool import Job, Pool
from isr_symbolic.engine.store import Store
from isr_symbolic.kernel.ledger import MALFORMED, weigh
from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.terms import BINDERS, Rejected, Term, operators, read
from isr_symbolic.kernel.undefined import doubts
from isr_symbolic.language.folding import mentioned
from isr_symbolic.language.printer import show
from isr_symbolic.search.finding import Finding
from isr_symbolic.search.problem import Problem, quantified

Found = TypeVar("Found")
# In place of evidence, the store may say where a search led nowhere, so that this part is not repeated. It gives no verdict.
Hint = Literal["needs lemmas", "no certificate"]
HINTS: tuple[Hint, ...] = ("needs lemmas", "no certificate")
UNUSABLE = (Rejected, *MALFORMED)


@lru_cache(4096)
def _names(f: Term, scope: Scope) -> Collection[str]:
    """The defined names that bear on the search. A bound symbol may be renamed, and must then keep clear of them all."""
    return mentioned([f], scope) if operators(scope.unfold(f)).isdisjoint(BINDERS) else scope.table


def essence(problem: Problem) -> Problem:
    """Without the definitions that it does not use, so that editing one leaves the other steps as they were."""
    if problem.scope.unknowns:  # their equations bear on a step without being mentioned in it
        return problem
    scope, hints = problem.scope, [*problem.squares, *(t for _, t in (*problem.lemmas, *problem.take))]
    used = {name for f in (problem.claim, *problem.assumptions.values(), *hints) for name in _names(f, scope)}
    return replace(problem, definitions={head: body for head, body in problem.definitions.items() if head.split("(")[0] in used})


@lru_cache(4096)
def _is_doubtful(f: Term, scope: Scope) -> bool:
    return bool(doubts(f, scope))


def kernel_suffices(finding: Finding, problem: Problem) -> bool:
    """Where a root is differentiated in an assumption or under 'exists', a proof also needs the solver's leave."""
    if finding.solver or finding.verdict in ("unknown", "defined"):
        return False
    scope = problem.scope
    claims = [problem.claim] * quantified(scope.unfold(problem.claim))
    return not any(_is_doubtful(f, scope) for f in (*problem.assumptions.values(), *claims))


def finding_in(entry: Mapping[str, Any]) -> Finding:
    """From a record, or from an entry of the store."""
    given: dict[str, Any] = {field.name: entry[field.name] for field in fields(Finding) if field.name in entry}
    given |= {name: tuple(given.get(name, ())) for name in ("uses", "clash", "domain")}
    return Finding(**given)


def keep(store: Store, problem: Problem, seconds: float, found: Finding | Hint) -> None:
    if not store.enabled:
        return
    with suppress(Rejected):
        if isinstance(found, str) or kernel_suffices(found, problem):
            store.put((essence(problem), seconds), found if isinstance(found, str) else vars(found))


def recall(store: Store, problem: Problem, seconds: float) -> Finding | Hint | None:
    """A finding is yet to be checked."""
    with suppress(*UNUSABLE):
        if store.enabled and (entry := store.get((essence(problem), seconds))):
            if entry in HINTS:
                return HINTS[HINTS.index(entry)]
            finding = finding_in(entry)
            if set(finding.uses) <= dict(problem.lemmas).keys() and kernel_suffices(finding, problem):
                return finding
    return None


def recall_checked(store: Store, problem: Problem, seconds: float) -> Finding | None:
    """For a problem that is no step, and so has no place in a ledger."""
    with suppress(*UNUSABLE):
        if isinstance(kept := recall(store, problem, seconds), Finding):
            weigh(kept.record(problem), problem.scope, [])
            return kept
    return None


def question_of(job: Job[Any]) -> object:
    call = job.call
    arguments = [essence(a) if isinstance(a, Problem) else a for a in call.args]
    return call.func.__name__, arguments, call.keywords, job.seconds


def run_unless_kept(
    pool: Pool,
    jobs: Iterable[Job[Found]],
    write: Callable[[Found], object],
    restore: Callable[[Any], Found],
    meanwhile: Callable[[], None] | None = None,
) -> None:
    """For jobs on whose results no verdict rests. `write` makes a result fit for JSON, or gives None if it is not to be kept.

    With something to do `meanwhile`, the jobs run aside.
    """
    missing = {}
    for job in jobs:
        question = None
        with suppress(*UNUSABLE):
            question = question_of(job) if pool.store.enabled else None
            if question and (entry := pool.store.get(question)) is not None:
                job.result = restore(entry[0]) if entry else None
                continue
        missing[job] = question
    pool.run_aside(missing, meanwhile) if meanwhile else pool.run_all(missing)
    for job, question in missing.items():
        entry = [] if job.result is None else [write(job.result)]
        if question and job.was_unhurried and None not in entry:
            pool.store.put(question, entry)


def guess_formulas(pool: Pool, jobs: list[Job[Term]]) -> None:
    """Run jobs that each propose a formula, which a step is then to prove."""
    run_unless_kept(pool, jobs, lambda f: show(f) if read(show(f)) is f else None, read)
