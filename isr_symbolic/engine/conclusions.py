"""The record of a step that cites a theorem."""

from collections.abc import Mapping

from isr_symbolic.kernel.ledger import hypotheses
from isr_symbolic.kernel.records import Record
from isr_symbolic.kernel.terms import Rejected, read
from isr_symbolic.kernel.theorems import THEOREMS, confirm
from isr_symbolic.kernel.theorems.model import Model
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation, Step
from isr_symbolic.model.theorems import model_record

from .results import Result


def conclusion(d: Derivation, step: Step, done: Mapping[str, Result]) -> Record:
    """A theorem's conclusion stands or falls with its hypotheses."""
    theorem = step.theorem
    assert theorem and d.system
    parts = [done[step_id] for step_id in theorem.hypotheses]
    statement: Record = {"statement": theorem.conclusion.replace("`", "")}
    if vacuous := next((r for r in parts if r.verdict == "vacuous"), None):
        shared = vacuous.record.copy()
        del shared["id"], shared["claim"]
        return shared | statement
    model = Model(model_record(d.system), d.scope)
    for a in (a for a in d.assumptions_of(step) if a.origin != "unknown"):
        is_region = a.origin == "simplex" or (a.origin == "standing" and a.name in d.system.bounds)
        if not is_region and not model.is_constant(a.formula):
            return _unknown(
                f"the theorem is about whole orbits, but {show(a.formula)} restricts the {'shares' if d.game else 'state'}"
            )
    if widened := _widened(d, step):
        return _unknown(f"its hypotheses are for the file's own {widened}, which a change has widened; edit that 'where' instead")
    if broken := next((r for r in parts if r.verdict != "proved" or "point" not in r.record), None):
        state = broken.verdict if broken.verdict != "proved" else "without a checked example"
        return _unknown(f"its hypothesis {broken.id} is {state}")
    record: Record = {
        "verdict": "refuted" if theorem.refutes else "proved",
        "theorem": theorem.name,
        "uses": list(theorem.hypotheses),
        **statement,
        "citation": theorem.citation,
        "assumptions": parts[0].record["assumptions"],
        "point": parts[0].record["point"],
    }
    try:  # the hypotheses were written when the file was read, and a change since then may call for others
        assumed = [f for _, f in hypotheses(record["assumptions"], d.scope)]
        confirm(record, model, assumed, [d.scope.unfold(read(r.record["claim"])) for r in parts])
    except Rejected as error:
        return _unknown(f"the theorem does not apply: {error}")
    return record


def _widened(d: Derivation, step: Step) -> str:
    """A bound that was dropped, in whole or in part, if the conclusion speaks of the region."""
    assert step.theorem and d.system
    if THEOREMS[step.theorem.citation["theorem"]].is_local:
        return ""
    in_force = {a.name: a.formula for a in d.assumptions_of(step)}
    return next((name for name, bound in d.system.bounds.items() if in_force.get(name) is not bound), "")


def _unknown(reason: str) -> Record:
    return {"verdict": "unknown", "reason": reason}
