"""Deciding every step of some derivations: jobs go to the workers, and findings to the kernel."""

import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from isr_symbolic.errors import InputError, InternalError, suggestion
from isr_symbolic.kernel.ledger import Ledger, hypotheses
from isr_symbolic.kernel.records import Evidence, Record
from isr_symbolic.kernel.terms import TRUE, Rejected, Term
from isr_symbolic.language.printer import show
from isr_symbolic.model.changes import Changes
from isr_symbolic.model.derivation import Assumption, Derivation, Step
from isr_symbolic.model.theorems import model_record
from isr_symbolic.model.unknowns import with_unknowns
from isr_symbolic.search import budgets
from isr_symbolic.search.finding import Finding
from isr_symbolic.search.problem import Problem

from . import jobs, reuse
from .computing import Computing
from .conclusions import conclusion
from .pool import Job, Pool
from .results import Result, Results
from .unknowns import obstacle, resting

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
    previous: Results | None = None,
) -> Results:
    """`quick` takes the solver's word wherever it gives one, and looks for no certificate.

    `previous` are the results for the same files before they were edited. Their evidence is tried first.
    """
    computing = Computing(pool, seconds, changes.texts)
    derivations = [computing.done(d) for d in derivations]
    changed = computing.changed(derivations, changes)
    changed = [with_unknowns(d) for d in changed]
    derivations = [with_unknowns(d) for d in derivations] if changes else changed
    chosen = select(changed, only) if only else None
    for derivation in changed:
        refuse_contradiction(derivation, pool, seconds)
    runs = [_Run(d, chosen, pool, seconds, quick) for d in changed]
    baselines = [
        run if run.derivation is d else _Run(d, chosen, pool, seconds, quick) for run, d in zip(runs, derivations, strict=True)
    ]
    total = sum(len(run.steps) for run in {*runs, *baselines})
    counter = count(1)

    def tell(step_id: str) -> None:
        if progress:
            progress(step_id, next(counter), total)

    edited = {d.name: previous.of(d) for d in previous.derivations} if previous else {}
    _finish({run: edited.get(run.derivation.name, {}) for run in baselines}, pool, tell)
    _finish({run: baseline.done for run, baseline in zip(runs, baselines, strict=True) if run is not baseline}, pool, tell)
    results = [
        replace(run.done[step_id], before=baseline.done[step_id].verdict if changes and step_id in baseline.done else None)
        for run, baseline in zip(runs, baselines, strict=True)
        for step_id in run.steps
    ]
    asked = tuple(r for r in results if chosen is None or r.id in chosen)
    return Results(tuple(changed), asked, changes, tuple(r for r in results if chosen is not None and r.id not in chosen))


def _finish(runs: Mapping["_Run", Mapping[str, Result]], pool: Pool, tell: Callable[[str], None]) -> None:
    """Each run comes with the results whose evidence it tries first."""
    for run, old in runs.items():
        run.start(old, tell)
    for job in pool.finished():
        next(run for run in runs if job in run.asked).receive(job)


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
    """One derivation's steps. Each starts once the steps that it uses are decided.

    A step is settled by the first of these that works: its evidence from before a change, the store, and the search.
    """

    def __init__(self, derivation: Derivation, chosen: set[str] | None, pool: Pool, seconds: float, quick: bool) -> None:
        self.derivation, self.pool, self.seconds, self.quick = derivation, pool, seconds, quick
        needed = {step.id for step in derivation.steps if chosen is None or step.id in chosen}
        for step in reversed(derivation.steps):
            needed.update((*step.use, *step.rests_on) if step.id in needed else ())
        self.steps = {step.id: step for step in derivation.steps if step.id in needed}
        self.order = list(self.steps)
        self.position = {step_id: i for i, step_id in enumerate(self.order)}
        self.ledger = Ledger(derivation.definition_texts, model_record(derivation.system) if derivation.system else None)
        self.ledger.scope = derivation.scope
        self.done: dict[str, Result] = {}
        self.blocked: defaultdict[str, list[tuple[Sequence[str], Callable[[], None]]]] = defaultdict(list)
        self.ready: list[Callable[[], None]] = []
        self.asked: dict[Job[Finding], Callable[[Job[Finding]], None]] = {}  # each with what follows it
        self.old: Mapping[str, Result] = {}
        self.tell: Callable[[str], None] = lambda _: None
        # For each set of assumptions, a point that meets them, or the steps that wait for one.
        self.examples: dict[object, Mapping[str, str]] = {}
        self.awaiting: defaultdict[object, list[Callable[[Mapping[str, str]], None]]] = defaultdict(list)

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
                self.pool.dispatch()

    def start(self, old: Mapping[str, Result], tell: Callable[[str], None]) -> None:
        self.old, self.tell = old, tell
        for step in self.steps.values():
            self._when((*step.use, *step.rests_on), partial(self._begin, step))
        self._drain()

    def receive(self, job: Job[Finding]) -> None:
        self.asked.pop(job)(job)
        self._drain()

    def _ask(self, problem: Problem, seconds: float, then: Callable[[Job[Finding]], None]) -> None:
        job = Job(seconds, jobs.decide, problem, seconds)
        self.asked[job] = then
        self.pool.submit(job)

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
        if reason := obstacle(step, self.done):
            return self._admit(step, {"verdict": "unknown", "reason": reason})
        if step.claim is None:
            return self._admit(step, conclusion(d, step, self.done))
        try:
            lemmas = self._lemmas(step, step.use)
        except Rejected as error:
            return self._admit(step, {"verdict": "unknown", "reason": str(error)})
        # With no hint, a short try comes first, and then one with the help of earlier steps.
        brief = not step.use and bool(self._earlier(step))
        problem = self._problem(step, lemmas, thorough=not (brief or self.quick), quick=self.quick)
        old = self.old.get(step.id)
        finding = old and reuse.carried(old, problem)
        if finding and all(self.position.get(i, len(self.order)) < self.position[step.id] for i in finding.uses):
            return self._when(finding.uses, partial(self._carry, step, problem, finding))
        return self._recall(step, problem, partial(self._search, step, problem))

    def _problem(self, step: Step, lemmas: Sequence[tuple[str, Term]], **options: Any) -> Problem:
        d = self.derivation
        assert step.claim
        squares = tuple(t for t in step.squares if not d.failure([t]))
        take = tuple(pair for pair in step.take if not d.failure([pair[1]]))
        plain = problem_of(d, d.assumptions_of(step), step.claim)
        return replace(plain, lemmas=tuple(lemmas), squares=squares, take=take, **options)

    def _aided(self, step: Step) -> Problem:
        """With lemmas picked from the earlier steps, which must be decided."""
        scope = self.derivation.scope
        symbols = scope.unfold(step.claim or TRUE).symbols
        sound = [i for i in self._earlier(step) if self.done[i].evidence in ("identity", "certificate")]
        try:
            related = [pair for pair in self._lemmas(step, sound) if scope.unfold(pair[1]).symbols & symbols]
        except Rejected:
            related = []
        return self._problem(step, related[-budgets.GUESSED_LEMMAS :], guessed=True)

    # ---- Evidence from before a change

    def _carry(self, step: Step, problem: Problem, finding: Finding) -> None:
        """A proof needs a point that meets the assumptions, and the old one may not meet the new ones."""
        anew = partial(self._recall, step, problem, partial(self._search, step, problem))

        def at_example(example: Mapping[str, str]) -> None:
            if not self._accepts(step, problem, reuse.at_point(finding, problem, example)):
                anew()

        if self.old[step.id].evidence != "solver" and any(self.done[i].evidence == "solver" for i in finding.uses):
            anew()  # a lemma has lost its certificate, and the step may do without it
        elif not self._accepts(step, problem, reuse.at_point(finding, problem, {})):
            self._with_example(problem, at_example) if finding.verdict == "proved" else anew()

    def _with_example(self, problem: Problem, then: Callable[[Mapping[str, str]], None]) -> None:
        """The example is empty if none is found."""
        key = tuple(problem.assumptions.items())
        question = Problem(problem.definitions, problem.assumptions, TRUE, integers=problem.integers)

        def found(job: Job[Finding]) -> None:
            if not job.trouble:
                reuse.keep(self.pool.store, question, self.seconds, finding_of(job))
            self.examples[key] = finding_of(job).point or {}
            self.ready += [partial(action, self.examples[key]) for action in self.awaiting.pop(key)]

        if key not in self.examples and key not in self.awaiting:
            if (kept := reuse.recall_checked(self.pool.store, question, self.seconds)) is None:
                self._ask(question, self.seconds, found)
            else:
                self.examples[key] = kept.point or {}
        then(self.examples[key]) if key in self.examples else self.awaiting[key].append(then)

    # ---- The store

    def _recall(self, step: Step, problem: Problem, otherwise: Callable[[], None]) -> None:
        def confirmed(job: Job[Finding]) -> None:
            finding = finding_of(job)
            self._admit(step, finding.record(problem)) if _is_solvers_proof(finding) else otherwise()

        kept = reuse.recall(self.pool.store, problem, self.seconds)
        if kept == "needs lemmas" and _is_first_try(problem):
            self._when(self._earlier(step), lambda: self._recall(step, self._aided(step), otherwise))
        elif kept == "no certificate":
            self._ask(replace(problem, thorough=False, quick=True), self.seconds, confirmed)
        elif not (isinstance(kept, Finding) and self._accepts(step, problem, kept)):
            otherwise()

    def _keep(self, problem: Problem, job: Job[Finding]) -> None:
        """Only what a search found that came to its own end."""
        finding = finding_of(job)
        if _is_solvers_proof(finding) and problem.thorough and job.was_unhurried:
            reuse.keep(self.pool.store, problem, self.seconds, "no certificate")
        elif not job.trouble:
            reuse.keep(self.pool.store, problem, self.seconds, finding)

    # ---- The search

    def _search(self, step: Step, problem: Problem) -> None:
        share = budgets.UNAIDED_SHARE if _is_first_try(problem) else 1
        self._ask(problem, share * self.seconds, partial(self._searched, step, problem))

    def _searched(self, step: Step, problem: Problem, job: Job[Finding]) -> None:
        finding = finding_of(job)
        if _is_first_try(problem) and (finding.verdict == "unknown" or _is_solvers_proof(finding)):
            reuse.keep(self.pool.store, problem, self.seconds, "needs lemmas")
            left = self.seconds - job.seconds + max(job.deadline - time.monotonic(), 0)
            self._when(self._earlier(step), partial(self._retry, step, finding, left))
        else:
            self._admit(step, finding.record(problem))
            self._keep(problem, job)

    def _retry(self, step: Step, first: Finding, seconds: float) -> None:
        problem = self._aided(step)

        def retried(job: Job[Finding]) -> None:
            second = finding_of(job)
            self._admit(
                step, (self._after_retry(first, second, seconds) if second.verdict == "unknown" else second).record(problem)
            )
            self._keep(problem, job)

        self._ask(problem, seconds, retried)

    def _after_retry(self, first: Finding, second: Finding, seconds: float) -> Finding:
        """Of two tries, the second undecided. A time limit that it names is given as the step's whole."""
        if first.verdict == "proved":
            return first
        return replace(second, reason=second.reason.replace(f"{seconds:g} s", f"{self.seconds:g} s"))

    # ---- The kernel

    def _accepts(self, step: Step, problem: Problem, finding: Finding) -> bool:
        """Admit old evidence, if it still holds."""
        try:
            record: Record = {"id": step.id, **resting(finding.record(problem), step, self.derivation, self.done)}
            if record["verdict"] != finding.verdict:
                return False
            evidence = self.ledger.admit(record)
        except reuse.UNUSABLE:
            return False
        self._settle(step, record, evidence)
        return True

    def _admit(self, step: Step, finding: Record) -> None:
        record: Record = {"id": step.id, **resting(finding, step, self.derivation, self.done)}
        try:
            evidence = self.ledger.admit(record)
        except Rejected as error:
            raise InternalError(f"the kernel rejected the evidence for {step.id}: {error}") from None
        self._settle(step, record, evidence)

    def _settle(self, step: Step, record: Record, evidence: Evidence | None) -> None:
        self.done[step.id] = Result(self.derivation, step, record, evidence)
        self.tell(step.id)
        for needed, action in self.blocked.pop(step.id, ()):
            self._when(needed, action)


def _is_first_try(problem: Problem) -> bool:
    return not problem.thorough and not problem.quick


def _is_solvers_proof(finding: Finding) -> bool:
    return finding.verdict == "proved" and finding.solver == "Z3"
