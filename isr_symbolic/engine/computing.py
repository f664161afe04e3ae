"""Computing the definitions that were too heavy to do while their file was read: in a worker, within the time limit."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import symbol
from isr_symbolic.model.changes import Changes, apply, exponents_set
from isr_symbolic.model.derivation import Derivation, needed_by
from isr_symbolic.model.reading.computation import Computation, Outcome
from isr_symbolic.model.reading.formulas import parsed_in
from isr_symbolic.model.reading.loader import reread

from . import jobs
from .pool import Job, Pool

# A file may be read several times. An answer holds for good, and a time limit that was reached holds for the run.
_answers: dict[Computation, Outcome] = {}
_unfinished: WeakKeyDictionary[Pool, dict[tuple[Computation, float], Outcome]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Computing:
    """Works on unchanged derivations. It computes the names that `texts` use; and, if `whole`, all that the file uses."""

    pool: Pool
    seconds: float
    texts: Sequence[str] = ()
    whole: bool = True

    def done(self, d: Derivation) -> Derivation:
        if not any(definition.waiting for definition in d.definitions.values()):
            return d
        used = list(d.formulas if self.whole else ())
        for text in self.texts:
            with suppress(InputError):  # it is reported where the text is put to use
                used.append(d.definitions[text].head if text in d.definitions else parsed_in(d, text, None))
        wanted = needed_by(used, d.definitions)
        if not any(d.definitions[name].waiting for name in wanted):
            return d
        wanted |= {name for name, definition in d.definitions.items() if not definition.waiting}
        return reread(d, d.exponents, lambda name, task: _outcome(task, self.pool, self.seconds) if name in wanted else None)

    def before(self, changes: Changes, d: Derivation) -> Derivation:
        """Ready for the changes. A value that is set may use a computed name, and in an exponent it makes more to compute."""
        work = replace(self, texts=(*self.texts, *changes.texts))
        return work.done(exponents_set(work.done(d), changes))

    def changed(self, derivations: Sequence[Derivation], changes: Changes) -> list[Derivation]:
        return apply([self.before(changes, d) for d in derivations], changes)

    def for_analysis(self, d: Derivation, changes: Changes) -> Derivation:
        """An analysis uses all the game's own names."""
        d = self.before(changes, d)
        if d.system and (failure := d.failure(map(symbol, d.system.definitions()))):
            raise InputError(failure, d.name)
        return d

    def for_completion(self, derivations: Sequence[Derivation], changes: Changes) -> list[Derivation]:
        """A file with payoffs and no steps is going to be analysed."""
        return [self.for_analysis(d, changes) if d.system and not d.steps else d for d in derivations]


def _outcome(task: Computation, pool: Pool, seconds: float) -> Outcome:
    unfinished = _unfinished.setdefault(pool, {})
    if task not in _answers and (task, seconds) not in unfinished:
        job = pool.run(Job(seconds, jobs.compute, task))
        if job.result:
            _answers[task] = job.result
        else:
            unfinished[task, seconds] = Outcome(failure=job.trouble)
    return _answers.get(task) or unfinished[task, seconds]
