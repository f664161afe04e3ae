"""An equation that follows by putting others in, where the working would fill a page, as for the trace of a Jacobian."""

from collections.abc import Iterator, Sequence
from typing import Any

from isr_symbolic.kernel.records import Proof
from isr_symbolic.kernel.terms import Term
from isr_symbolic.report.proofs.facts import Setting
from isr_symbolic.report.proofs.reasons import Reasons
from isr_symbolic.report.text.mathematics import width
from isr_symbolic.report.text.prose import Line, meaning_of

LONGEST_WORKING = 400  # characters in one formula, which is five printed lines


def is_long_algebra(proof: Any, lines: Sequence[Line]) -> bool:
    """Whether a proof comes down to one identity, and has a formula that nobody would read."""
    while proof["rule"] in ("have", "rewrite"):
        proof = proof["then"] if proof["rule"] == "have" else proof["each"][-1]
    formulas = (f for line in lines for piece in line.text if (f := meaning_of(piece)))
    return proof["rule"] == "sum" and any(width(f) > LONGEST_WORKING for f in formulas)


def summary(proof: Proof, equation: Term, reasons: Reasons, setting: Setting) -> list[Line]:
    cited = set(_cited(proof))
    facts = [fact for fact in setting.known if fact.label in cited and fact.formula.op == "="]
    working = "The working, with every name written out, is too long to print."
    return [Line([setting.say(equation), *reasons.since(facts, setting), f". {working}"])]


def _cited(proof: Any) -> Iterator[str]:
    yield from proof.get("by", ())
    for inner in (*(proof[key] for key in ("first", "then") if key in proof), *proof.get("each", ())):
        yield from _cited(inner)
