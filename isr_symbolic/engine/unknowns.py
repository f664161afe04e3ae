"""A step that speaks of an unknown is decided only once the steps that fix that unknown are proved."""

from collections.abc import Mapping

from isr_symbolic.kernel.records import Record
from isr_symbolic.kernel.terms import Rejected
from isr_symbolic.kernel.theorems.unknowns import confirm
from isr_symbolic.model.derivation import Derivation, Step

from .results import Result


def obstacle(step: Step, done: Mapping[str, Result]) -> str:
    """Why the step cannot be decided, if it cannot."""
    if (failed := next((done[i] for i in step.rests_on if done[i].verdict != "proved"), None)) is None:
        return ""
    return f"it uses {failed.step.fixes[0]}, which is not shown to have exactly one value: {failed.id} is {failed.verdict}"


def resting(finding: Record, step: Step, d: Derivation, done: Mapping[str, Result]) -> Record:
    """A finding, with the steps that it rests on."""
    if not d.unknowns or finding["verdict"] in ("unknown", "defined"):
        return finding
    try:
        confirm(finding, d.scope, [done[i].record for i in step.rests_on])
    except Rejected as error:
        return {"verdict": "unknown", "reason": f"its unknowns could not be confirmed: {error}"}
    return finding | {"rests_on": list(step.rests_on)} if step.rests_on else finding
