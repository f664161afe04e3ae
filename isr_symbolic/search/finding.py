"""What the search found for one problem, as a worker sends it. The kernel has the last word on it."""

from collections.abc import Mapping
from dataclasses import dataclass

from isr_symbolic.kernel.records import Proof, Record, Verdict

from .problem import Problem


@dataclass(frozen=True)
class Finding:
    """The fields are those of kernel.records.Record, where each is explained."""

    verdict: Verdict
    uses: tuple[str, ...] = ()
    solver: str = ""
    point: Mapping[str, str] | None = None
    near: Mapping[str, str] | None = None
    clash: tuple[str, ...] = ()
    domain: tuple[Proof, ...] = ()
    proof: Proof | None = None
    reason: str = ""

    def record(self, problem: Problem) -> Record:
        """Its entry in proofs.json, with only the keys that apply."""
        record = problem.record(verdict=self.verdict, uses=list(self.uses))
        if self.solver:
            record["solver"] = self.solver
        if self.point is not None:
            record["point"] = dict(self.point)
        if self.near is not None:
            record["near"] = dict(self.near)
        if self.verdict == "vacuous":
            record["clash"] = list(self.clash)
        elif self.proof:
            record["domain"] = list(self.domain)
        if self.proof:
            record["proof"] = self.proof
        if self.verdict == "unknown":
            record["reason"] = self.reason
        return record
