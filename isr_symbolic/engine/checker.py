"""Deciding every step of some derivations: jobs go to the workers, and findings to the kernel."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from isr_symbolic.errors import InputError, InternalError, suggestion
from isr_symbolic.kernel.ledger import Ledger, hypotheses
from isr_symbolic.kernel.records import Record
from isr_symbolic.kernel.terms import TRUE, Rejected, Term
from isr_symbolic.language.printer import show
from isr_symbolic.model.changes import Changes
from isr_symbolic.model.derivation import Assumption, Derivation, Step
from isr_symbolic.model.theorems import model_record
from isr_symbolic.search import budgets
from isr_symbolic.search.finding import Finding
from isr_symbolic.search.problem import Problem

from . import jobs
from .computing import Computing
from .conclusions import conclusion
from .pool import Job, Pool
from .results import Result, Results

DEFAULT_SECONDS = 10.0
Progress = Callable[[str, int, int], None]


def problem_of(derivation: Derivation, assumptions: Sequence[Assumption], claim: Term) -> Problem:
    return Problem(derivation.definition_texts, {a.name: a.formula for a in assumptions}, claim, integers=derivation.integers)


def finding_of(job: Job[Finding]) -> Finding:
    """The best that a job found before it ended, or was ended."""
    return job.result or Finding("unknown", reason=job.trouble)


def select(derivations: Sequence[Derivation], wanted: Sequence[str]) -> set[str]:
    """The ids asked for. A label with no step of its own stands for its parts: S13 for S13.if and S13.only-if."""
    ids, chosen = [step.id for d in derivations for step in d.steps], set()
    for name in wanted:
        if not (found := [name] if name in ids else [i for i in ids if i.startswith(name + ".")]):
            raise InputError(f"no step has the id '{name}'{suggestion(name, ids)}")
        chosen.update(found)
    return chosen


def check(
    derivations: Sequence[Derivation],
    pool: Pool,
    changes: Changes = Changes(),  # noqa: B008 (frozen)
    only: Sequence[str] = (),
    seconds: float = DEFAULT_SECONDS,
    progress: Progress | None = None,
    quick: bool = False,
) -> Results:
    """`quick` takes the solver's word wherever it gives one, and looks for no certificate."""
    chosen = select(derivations, only) if only else None
    computing = Computing(pool, seconds, changes.texts)
    derivations = [computing.done(d) for d in derivations]
    changed = computing.changed(derivations, changes)
    for derivation in changed:
        refuse_contradiction(derivation, pool, seconds)
    runs = [_Run(d, chosen, pool, seconds, quick) for d in changed]
    baselines = [
        run if run.derivation is d else _Run(d, chosen, pool, seconds, quick) for run, d in zip(runs, derivations, strict=True)
    ]
    every = list(dict.fromkeys([*runs, *baselines]))
    for run in every:
        run.start()
    for job in pool.finished():
        step = next(run for run in every if job in run.asked).receive(job)
        if progress:
            progress(step.id, sum(len(run.done) for run in every), sum(len(run.steps) for run in every))
    results = [
        replace(run.done[step_id], before=baseline.done[step_id].verdict if changes else None)
        for run, baseline in zip(runs, baselines, strict=True)
        for step_id in run.steps
    ]
    asked = tuple(r for r in results if chosen is None or r.id in chosen)
    return Results(tuple(changed), asked, changes, tuple(r for r in results if chosen is not None and r.id not in chosen))


def refuse_contradiction(derivation: Derivation, pool: Pool, seconds: float, always: bool = False) -> None:
    """Stop if a change contradicts the standing assumptions; with `always`, if they contradict each other too."""
    added = {a.name for a in derivation.assumptions if always or a.origin == "change"}
    if added and not derivation.failure(a.formula for a in derivation.assumptions):
        problem = problem_of(derivation, derivation.assumptions, TRUE)
        finding = finding_of(pool.run(Job(seconds, jobs.decide, problem, seconds)))
        if finding.verdict == "vacuous" and added.intersection(finding.clash):
            clash = [a for a in derivation.assumptions if a.name in finding.clash]
            named = " together with ".join(show(a.formula) + (f" ({a.name})" if a.origin == "standing" else "") for a in clash)
            if always:
                raise InputError(f"the assumptions are contradictory: nothing satisfies {named}", derivation.name)
            advice = "; use --drop to lift an assumption" if any(a.origin == "standing" for a in clash) else ""
            raise InputError(f"the change contradicts the assumptions: nothing satisfies {named}{advice}")


class _Run:
    """One derivation's steps. Each starts once the steps that it uses are decided."""

    def __init__(self, derivation: Derivation, chosen: set[str] | None, pool: Pool, seconds: float, quick: bool) -> None:
        self.derivation, self.pool, self.seconds, self.quick = derivation, pool, seconds, quick
        needed = {step.id for step in derivation.steps if chosen is None or step.id in chosen}
        for step in reversed(derivation.steps):
            needed.update(step.use if step.id in needed else ())
        self.steps = {step.id: step for step in derivation.steps if step.id in needed}
        self.order = list(self.steps)
        self.position = {step_id: i for i, step_id in enumerate(self.order)}
        self.ledger = Ledger(derivation.definition_texts, model_record(derivation.system) if derivation.system else None)
        self.ledger.scope = derivation.scope
        self.done: dict[str, Result] = {}
        self.blocked: defaultdict[str, list[tuple[Sequence[str], Callable[[], None]]]] = defaultdict(list)
        self.ready: list[Callable[[], None]] = []
        self.asked: dict[Job[Finding], tuple[Step, Problem]] = {}
        self.first: dict[str, Finding] = {}

    def _when(self, needed: Sequence[str], action: Callable[[], None]) -> None:
        missing = next((step_id for step_id in needed if step_id not in self.done), None)
        if missing is None:
            self.ready.append(action)
        else:
            self.blocked[missing].append((needed, action))

    def _drain(self) -> None:
        while self.ready:
            actions, self.ready = self.ready, []
            for action in actions:
                action()

    def start(self) -> None:
        for step in self.steps.values():
            self._when(step.use, partial(self._begin, step))
        self._drain()

    def _facts(self, step: Step) -> set[Term]:
        texts = {a.name: show(a.formula) for a in self.derivation.assumptions_of(step)}
        return {f for _, f in hypotheses(texts, self.derivation.scope)}

    def _lemmas(self, step: Step, ids: Sequence[str]) -> list[tuple[str, Term]]:
        """A step may use only what was proved under assumptions that it shares."""
        earlier = [self.done[i].step for i in ids if self.done[i].verdict == "proved"]
        mine = self._facts(step) if earlier else set()
        return [(other.id, other.claim) for other in earlier if other.claim and self._facts(other) <= mine]

    def _earlier(self, step: Step) -> list[str]:
        here = self.position[step.id]
        return [i for i in self.order[max(here - budgets.LOOK_BACK, 0) : here] if self.steps[i].claim]

    def _begin(self, step: Step) -> None:
        d = self.derivation
        if step.defines:
            failure = d.failure(d.definitions[name].head for name in step.defines)
            return self._admit(step, {"verdict": "unknown", "reason": failure} if failure else {"verdict": "defined"})
        assumptions = d.assumptions_of(step)
        if failure := d.failure([step.claim or TRUE, *(a.formula for a in assumptions)]):
            return self._admit(step, {"verdict": "unknown", "reason": failure})
        if step.claim is None:
            return self._admit(step, conclusion(d, step, self.done))
        try:
            lemmas = self._lemmas(step, step.use)
        except Rejected as error:
            return self._admit(step, {"verdict": "unknown", "reason": str(error)})
        if self.quick:
            return self._submit(step, lemmas, self.seconds, thorough=False, quick=True)
        # With no hint, a short try comes first, and then one with the help of earlier steps.
        brief = not step.use and bool(self._earlier(step))
        return self._submit(step, lemmas, self.seconds * (budgets.UNAIDED_SHARE if brief else 1), thorough=not brief)

    def _submit(self, step: Step, lemmas: Sequence[tuple[str, Term]], seconds: float, **options: Any) -> None:
        d = self.derivation
        assert step.claim
        squares = tuple(t for t in step.squares if not d.failure([t]))
        take = tuple(pair for pair in step.take if not d.failure([pair[1]]))
        plain = problem_of(d, d.assumptions_of(step), step.claim)
        problem = replace(plain, lemmas=tuple(lemmas), squares=squares, take=take, **options)
        job = Job(seconds, jobs.decide, problem, seconds)
        self.asked[job] = step, problem
        self.pool.submit(job)

    def receive(self, job: Job[Finding]) -> Step:
        step, problem = self.asked.pop(job)
        finding = finding_of(job)
        weak = finding.verdict == "unknown" or (finding.verdict == "proved" and finding.solver == "Z3")
        if weak and not problem.thorough and not self.quick:
            self.first[step.id] = finding
            left = self.seconds - job.seconds + max(job.deadline - time.monotonic(), 0)
            self._when(self._earlier(step), partial(self._retry, step, left))
        else:
            if finding.verdict == "unknown" and step.id in self.first:
                finding = self._after_retry(self.first[step.id], finding, job.seconds)
            self._admit(step, finding.record(problem))
        self._drain()
        return step

    def _after_retry(self, first: Finding, second: Finding, seconds: float) -> Finding:
        """Of two tries, the second undecided. A time limit that it names is given as the step's whole."""
        if first.verdict == "proved":
            return first
        return replace(second, reason=second.reason.replace(f"{seconds:g} s", f"{self.seconds:g} s"))

    def _retry(self, step: Step, seconds: float) -> None:
        scope = self.derivation.scope
        symbols = scope.unfold(step.claim or TRUE).symbols
        sound = [i for i in self._earlier(step) if self.done[i].evidence in ("identity", "certificate")]
        try:
            related = [pair for pair in self._lemmas(step, sound) if scope.unfold(pair[1]).symbols & symbols]
        except Rejected:
            related = []
        self._submit(step, related[-budgets.GUESSED_LEMMAS :], seconds, guessed=True)

    def _admit(self, step: Step, finding: Record) -> None:
        record: Record = {"id": step.id, **finding}
        try:
            evidence = self.ledger.admit(record)
        except Rejected as error:
            raise InternalError(f"the kernel rejected the evidence for {step.id}: {error}") from None
        self.done[step.id] = Result(self.derivation, step, record, evidence)
        for needed, action in self.blocked.pop(step.id, ()):
            self._when(needed, action)
