"""Advice, as the workers send it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.printer import show


@dataclass(frozen=True)
class Need:
    """An assumption, and a point that meets the other needs but not the claim. With no witness, it may be dispensable."""

    name: str
    formula: Term
    verdict: str | None = None
    witness: Mapping[str, str] | None = None

    def __repr__(self) -> str:
        return f"<needs {show(self.formula)}>"


@dataclass(frozen=True)
class Repair:
    """A condition under which the claim is proved. `named` is the same, written with the file's names."""

    condition: Term
    named: Term
    necessary: bool
    evidence: str

    def __repr__(self) -> str:
        return f"<proved if{' and only if' * self.necessary} {show(self.named)}>"


@dataclass(frozen=True)
class Advice:
    needs: tuple[Need, ...] | None = None
    repairs: tuple[Repair, ...] | None = None
    complete: bool = True

    def to_json(self) -> dict[str, Any]:
        needs, repairs = self.needs or (), self.repairs or ()
        return {
            "needs": [show(need.formula) for need in needs],
            "needs_detail": [
                {"name": n.name, "assumption": show(n.formula), "without": n.verdict, "witness": n.witness} for n in needs
            ],
            "repairs": [show(repair.condition) for repair in repairs],
            "repairs_detail": [
                {"condition": show(r.condition), "named": show(r.named), "necessary": r.necessary, "evidence": r.evidence}
                for r in repairs
            ],
            "advice_complete": self.complete,
        }
