"""The course of each step of one derivation, from its problem to its place in the kernel's ledger."""

import time
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace

from isr_symbolic.engine import jobs
from isr_symbolic.engine.conclusions import conclusion
from isr_symbolic.engine.pool import Job
from isr_symbolic.engine.results import Result
from isr_symbolic.engine.reuse import carrying, lending, recalling
from isr_symbolic.engine.unknowns import obstacle, resting
from isr_symbolic.errors import InternalError
from isr_symbolic.kernel.ledger import Ledger
from isr_symbolic.kernel.records import Evidence, Record
from isr_symbolic.kernel.terms import TRUE, Rejected
from isr_symbolic.model.derivation import Derivation, Step
from isr_symbolic.model.theorems import model_record
from isr_symbolic.search import budgets
from isr_symbolic.search.finding import Finding
from isr_symbolic.search.problem import Problem

from .problems import Problems, is_first_try
from .schedule import Schedule, Task


@dataclass(frozen=True)
class Settings:
    """What the runs of one check share. `tell` is given the id of each step as it is decided."""

    schedule: Schedule
    seconds: float
    quick: bool
    shown: lending.Shown
    tell: Callable[[str], None]


def finding_of(job: Job[Finding]) -> Finding:
    """The best that a job found before it ended, or was ended."""
    return job.result or Finding("unknown", reason=job.trouble)


def _is_solvers_proof(finding: Finding) -> bool:
    return finding.verdict == "proved" and finding.solver == "Z3"


def _needed(derivation: Derivation, chosen: Collection[str] | None) -> list[Step]:
    """The chosen steps, and all that they rest on."""
    needed = {step.id for step in derivation.steps if chosen is None or step.id in chosen}
    for step in reversed(derivation.steps):
        needed.update((*step.use, *step.rests_on) if step.id in needed else ())
    return [step for step in derivation.steps if step.id in needed]


def _shown_in_full(steps: Iterable[Step]) -> set[str]:
    """A proof that is not expected is printed, and a theorem that refutes has the point of its hypotheses as its witness."""
    unexpected = {step.id for step in steps if step.expect != "proved"}
    return unexpected | {step.theorem.hypotheses[0] for step in steps if step.theorem and step.theorem.refutes}


class Run:
    """Each step is a task of the schedule. Under a change, `baseline` is the run of the same file without it."""

    def __init__(
        self, derivation: Derivation, chosen: Collection[str] | None, settings: Settings, baseline: "Run | None" = None
    ) -> None:
        self.derivation, self.settings, self.baseline = derivation, settings, baseline
        self.store, self.seconds = settings.schedule.pool.store, settings.seconds
        self.steps = _needed(derivation, chosen)
        self.done: dict[str, Result] = {}
        self.problems = Problems(derivation, self.steps, self.done, settings.quick)
        self.ledger = Ledger(derivation.definition_texts, model_record(derivation.system) if derivation.system else None)
        self.ledger.scope = derivation.scope
        self.shown_in_full = _shown_in_full(self.steps)
        self.questions: dict[object, Job[Finding]] = {}

    def decide(self, step: Step) -> Task[None]:
        """The search comes last. Each way before it says whether it has settled the step."""
        yield from self._after([*step.use, *step.rests_on])
        if record := self._without_search(step):
            return self._admit(step, record)
        try:
            problem = self.problems.first(step)
        except Rejected as error:
            return self._admit(step, {"verdict": "unknown", "reason": str(error)})
        for way in (self._carry, self._recall, self._borrow):
            if (yield from way(step, problem)):
                return None
        return (yield from self._search(step, problem))

    def _after(self, ids: Iterable[str]) -> Task[None]:
        """Wait until these steps are decided."""
        for step_id in ids:
            yield self, step_id

    def _aided(self, step: Step) -> Task[Problem]:
        yield from self._after(self.problems.earlier(step))
        return self.problems.aided(step)

    def _without_search(self, step: Step) -> Record | None:
        """For a definition, a theorem, and a step that cannot be decided."""
        d = self.derivation
        if step.defines:
            failure = d.failure(d.definitions[name].head for name in step.defines)
            return {"verdict": "unknown", "reason": failure} if failure else {"verdict": "defined"}
        formulas = [step.claim or TRUE, *(a.formula for a in d.assumptions_of(step))]
        if reason := d.failure(formulas) or obstacle(step, self.done):
            return {"verdict": "unknown", "reason": reason}
        return conclusion(d, step, self.done) if step.claim is None else None

    # ---- Old evidence; reuse/ tells the three ways apart

    def _carry(self, step: Step, problem: Problem) -> Task[bool]:
        if self.baseline is None or step.id not in self.baseline.problems.position:
            return False
        yield from self.baseline._after([step.id])
        old, position = self.baseline.done[step.id], self.problems.position
        finding = carrying.carried(old, problem)
        if finding is None or any(position.get(i, len(position)) >= position[step.id] for i in finding.uses):
            return False
        yield from self._after(finding.uses)
        if old.evidence != "solver" and any(self.done[i].evidence == "solver" for i in finding.uses):
            return False  # a lemma has lost its certificate, and the step may do without it
        return (yield from self._adapt(step, problem, finding))

    def _recall(self, step: Step, problem: Problem) -> Task[bool]:
        kept = recalling.recall(self.store, problem, self.seconds)
        if kept == "needs lemmas" and is_first_try(problem):
            return (yield from self._recall(step, (yield from self._aided(step))))
        if kept == "no certificate":
            yield (job := Job(self.seconds, jobs.decide, replace(problem, thorough=False, quick=True), self.seconds))
            if is_proved := _is_solvers_proof(finding := finding_of(job)):
                self._admit(step, finding.record(problem))
            return is_proved
        return isinstance(kept, Finding) and self._accepts(step, problem, kept)

    def _borrow(self, step: Step, problem: Problem) -> Task[bool]:
        """A proof may cite only the lemmas that the search would be given."""
        if problem.quick or step.id in self.shown_in_full or not self._may_borrow(problem):
            return False
        for loan in lending.loans(self.store, problem, self.seconds):
            posed = (yield from self._aided(step)) if loan.finding.uses and is_first_try(problem) else problem
            if self._may_borrow(posed) and (yield from self._try_loan(step, posed, loan)):
                return True
        return False

    def _try_loan(self, step: Step, problem: Problem, loan: lending.Loan) -> Task[bool]:
        """As it is, and then with proofs of the assumptions that it had."""
        if (yield from self._adapt(step, problem, loan.fitted(problem))):
            return True
        regained = {}
        for name, question in loan.lost(problem).items():
            if (answer := (yield from self._answer(question))).verdict == "proved" and answer.proof:
                regained[name] = answer
        return bool(regained) and (yield from self._adapt(step, problem, loan.fitted(problem, regained)))

    def _may_borrow(self, problem: Problem) -> bool:
        kinds = [self.done[step_id].evidence for step_id, _ in problem.lemmas]
        return lending.all_proofs_look_alike(problem, kinds, self.settings.shown)

    def _adapt(self, step: Step, problem: Problem, finding: Finding | None) -> Task[bool]:
        """A proof needs a point that meets the assumptions, and the old one may not meet the new ones."""
        if finding is None:
            return False
        moved = carrying.at_point(finding, problem, {})
        if finding.verdict == "proved" and not carrying.meets_assumptions(moved, problem):
            example = yield from self._answer(Problem(problem.definitions, problem.assumptions, TRUE, integers=problem.integers))
            moved = carrying.at_point(finding, problem, example.point or {})
        return self._accepts(step, problem, moved)

    def _answer(self, question: Problem) -> Task[Finding]:
        """To a question that is no step's own. It is asked once, however many steps need it."""
        key = question.claim, *question.assumptions.items()
        if key not in self.questions:
            job = self.questions[key] = Job(self.seconds, jobs.decide, question, self.seconds)
            if kept := recalling.recall_checked(self.store, question, self.seconds):
                job.result = kept
                self.settings.schedule.announce(job)
            else:
                yield job
                if not job.trouble:
                    recalling.keep(self.store, question, self.seconds, finding_of(job))
        yield self.questions[key]
        return finding_of(self.questions[key])

    # ---- The search

    def _search(self, step: Step, problem: Problem) -> Task[None]:
        seconds = self.seconds * (budgets.UNAIDED_SHARE if is_first_try(problem) else 1)
        yield (job := Job(seconds, jobs.decide, problem, seconds))
        finding = finding_of(job)
        if is_first_try(problem) and (finding.verdict == "unknown" or _is_solvers_proof(finding)):
            recalling.keep(self.store, problem, self.seconds, "needs lemmas")
            seconds = self.seconds - seconds + max(job.deadline - time.monotonic(), 0)
            problem = yield from self._aided(step)
            yield (job := Job(seconds, jobs.decide, problem, seconds))
            finding = self._better(finding, finding_of(job), seconds)
        self._admit(step, finding.record(problem))
        self._keep(problem, job)

    def _better(self, first: Finding, second: Finding, seconds: float) -> Finding:
        """Of two tries. A time limit that the second names is given as the step's whole."""
        if second.verdict != "unknown":
            return second
        if first.verdict == "proved":
            return first
        return replace(second, reason=second.reason.replace(f"{seconds:g} s", f"{self.seconds:g} s"))

    def _keep(self, problem: Problem, job: Job[Finding]) -> None:
        """Only what a search found that came to its own end."""
        finding = finding_of(job)
        if _is_solvers_proof(finding) and problem.thorough and job.was_unhurried:
            recalling.keep(self.store, problem, self.seconds, "no certificate")
        elif not job.trouble:
            recalling.keep(self.store, problem, self.seconds, finding)
            lending.keep(self.store, problem, self.seconds, finding)

    # ---- The kernel

    def _accepts(self, step: Step, problem: Problem, finding: Finding) -> bool:
        """Admit old evidence, if it still holds."""
        try:
            record: Record = {"id": step.id, **resting(finding.record(problem), step, self.derivation, self.done)}
            if record["verdict"] != finding.verdict:
                return False
            evidence = self.ledger.admit(record)
        except recalling.UNUSABLE:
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
        self.settings.tell(step.id)
        self.settings.schedule.announce((self, step.id))
