"""One link's verdict. The engine says whether it holds; what a failure means turns on whether the link was claimed."""

from dataclasses import replace

from isr_symbolic.kernel.meaning import analyse
from isr_symbolic.kernel.terms import Term, subterms
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.search.problem import transcendental

from .failures import failure, nearest_mend, unassumed_values
from .findings import VERDICTS, AuditStep
from .trial import Trial


def proof(trial: Trial) -> AuditStep | None:
    result = trial.decide(trial.claim, trial.short)
    return replace(trial.blank, verdict="proved", result=result) if result.verdict == "proved" else None


def verdict(trial: Trial) -> AuditStep:
    if trial.question.standing == "approximate" or trial.is_opaque:
        has_order = any(t.op == "order" for t in subterms(trial.question.formula))  # two such terms do not cancel
        found = proof(trial) if trial.may_cancel() and not has_order else None
        return replace(found, where_defined=found.where_defined or trial.is_opaque) if found else _unchecked(trial)
    return (proof(trial) or _by_entries(trial)) if trial.entries else _of_numbers(trial)


def _unchecked(trial: Trial) -> AuditStep:
    if trial.question.standing == "approximate":
        return replace(trial.blank, verdict="unknown", reason="it is an approximation, and its error is not estimated")
    mend = nearest_mend(trial) if trial.question.standing != "posed" and not trial.entries else None
    return replace(trial.blank, verdict="unknown", reason=f"it was not proved, and {trial.caveat}", mend=mend)


def _by_entries(trial: Trial) -> AuditStep:
    """The verdict of the worst entry. If one entry of a calculation seems to be a case, the others may be so too."""
    steps = []
    for place, _ in trial.entries:
        narrowed = Trial(replace(trial.question, entry=place), trial.blank, trial.pool, trial.seconds)
        steps.append(step := replace(verdict(narrowed), entry=place))
        if step.verdict == "conditional":
            return replace(step, condition=step.condition if _is_enough(trial, step.condition) else None)
    worst = min(steps, key=lambda step: VERDICTS.index(step.verdict))
    return replace(worst, entry="") if worst.verdict == "proved" else worst


def _is_enough(trial: Trial, condition: Term | None) -> bool:
    return any(trial.proves(trial.claim, [meant]) for _, meant in trial.meanings([condition] if condition else []))


def _of_numbers(trial: Trial) -> AuditStep:
    result = trial.decide(trial.claim, trial.short if trial.caveat or trial.question.standing == "posed" else trial.seconds)
    standing = trial.question.standing
    if result.verdict == "undefined" and standing != "asserted":
        trial.assumptions += [spelled(f) for f in analyse(trial.core)[0] if f.symbols and transcendental(f)]
        trial.blank, result = replace(trial.blank, where_defined=True), trial.decide(trial.claim, trial.short)
    step = replace(trial.blank, result=result)
    if result.verdict == "proved":
        return replace(step, verdict="proved")
    if result.verdict == "vacuous":
        clash = " and ".join(map(show, result.clash))
        return replace(step, verdict="unknown", reason=f"nothing satisfies {clash}, which it needs or assumes")
    if result.verdict == "unknown" or (trial.caveat and standing != "posed"):
        reason = f"it was not proved, and {trial.caveat}" if trial.caveat else result.reason
        return replace(step, verdict="unknown", reason=reason, mend=nearest_mend(trial) if result.verdict == "refuted" else None)
    step = replace(step, reason=unassumed_values(trial)) if standing == "asserted" else step
    if result.verdict == "undefined":
        if standing == "asserted":
            return replace(step, verdict="undefined")
        return replace(step, verdict="unknown", reason="it is not defined everywhere, and it was not decided where it is")
    return failure(trial, step)
