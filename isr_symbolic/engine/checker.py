"""Deciding every step of some derivations, without and under their changes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count, zip_longest

from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.kernel.terms import TRUE
from isr_symbolic.language.printer import show
from isr_symbolic.model.changes import Changes
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.unknowns import with_unknowns

from . import jobs, reuse
from .computing import Computing
from .deciding.problems import problem_of
from .deciding.run import Run, Settings, finding_of
from .deciding.schedule import Schedule, Task
from .pool import Job, Pool
from .results import Result, Results
from .reuse.lending import Shown

__all__ = ["DEFAULT_SECONDS", "Progress", "check", "finding_of", "problem_of", "refuse_contradiction", "select"]

DEFAULT_SECONDS = 10.0
Progress = Callable[[str, int, int], None]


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
    shown: Shown = "proof",
) -> Results:
    """`quick` takes the solver's word wherever it gives one, and looks for no certificate.

    `shown` is how much the caller will show of a proved step. The less that is, the more proofs serve from before an edit.
    """
    computing = Computing(pool, seconds, changes.texts)
    derivations = [computing.done(d) for d in derivations]
    changed = computing.changed(derivations, changes)
    changed = [with_unknowns(d) for d in changed]
    derivations = [with_unknowns(d) for d in derivations] if changes else changed
    chosen = select(changed, only) if only else None
    for derivation in changed:
        refuse_contradiction(derivation, pool, seconds)
    counter = count(1)

    def tell(step_id: str) -> None:
        if progress:
            progress(step_id, next(counter), len(tasks))

    settings = Settings(Schedule(pool), seconds, quick, shown, tell)
    runs = [
        Run(new, chosen, settings, baseline=None if new is old else Run(old, chosen, settings))
        for old, new in zip(derivations, changed, strict=True)
    ]
    tasks = [task for run in runs for task in _tasks(run)]
    settings.schedule.run(tasks)
    results = [_with_before(run.done[step.id], run) if changes else run.done[step.id] for run in runs for step in run.steps]
    asked = tuple(r for r in results if chosen is None or r.id in chosen)
    return Results(tuple(changed), asked, changes, tuple(r for r in results if chosen is not None and r.id not in chosen))


def _tasks(run: Run) -> Iterator[Task[None]]:
    """A changed step comes right after its baseline, so that the workers hear early of any search that it needs."""
    columns = [map(each.decide, each.steps) for each in (run.baseline, run) if each]
    return (task for row in zip_longest(*columns) for task in row if task)


def _with_before(result: Result, run: Run) -> Result:
    unchanged = (run.baseline or run).done.get(result.id)
    return replace(result, before=unchanged.verdict if unchanged else None)


def refuse_contradiction(derivation: Derivation, pool: Pool, seconds: float, always: bool = False) -> None:
    """Stop if a change contradicts the standing assumptions; with `always`, if they contradict each other too."""
    added = {a.name for a in derivation.assumptions if always or a.origin == "change"}
    if added and not derivation.failure(a.formula for a in derivation.assumptions):
        problem = problem_of(derivation, derivation.assumptions, TRUE)
        if (finding := reuse.recall_checked(pool.store, problem, seconds)) is None:
            finding = finding_of(job := pool.run(Job(seconds, jobs.decide, problem, seconds)))
            if not job.trouble:
                reuse.keep(pool.store, problem, seconds, finding)
        if finding.verdict == "vacuous" and added.intersection(finding.clash):
            clash = [a for a in derivation.assumptions if a.name in finding.clash]
            named = " together with ".join(show(a.formula) + (f" ({a.name})" if a.origin == "standing" else "") for a in clash)
            if always:
                raise InputError(f"the assumptions are contradictory: nothing satisfies {named}", derivation.name)
            advice = "; use --drop to lift an assumption" if any(a.origin == "standing" for a in clash) else ""
            raise InputError(f"the change contradicts the assumptions: nothing satisfies {named}{advice}")
