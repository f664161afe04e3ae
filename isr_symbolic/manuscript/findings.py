"""What an audit found, for each link of each display and as a whole."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.ledger import FORMAT
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.printer import show

VERDICTS = ("refuted", "undefined", "unknown", "unread", "conditional", "proved", "defined")


@dataclass(frozen=True)
class Mend:
    """One change, in words, and the statement that it gives, which was proved."""

    change: str
    formula: Term
    strikes_out: bool = False  # whether it puts a zero in, and so removes a term or a factor


@dataclass(frozen=True, repr=False)
class AuditStep:
    """`formula` is the statement as it was read, and `given` what it was checked under. `result` has the evidence."""

    source: str
    line: int
    label: str | None
    verdict: str
    formula: Term | None = None
    text: str = ""  # of an unread statement, as it was typed
    reason: str = ""
    given: tuple[Term, ...] = ()
    where_defined: bool = False  # whether points at which a side has no value were left out
    integers: tuple[str, ...] = ()
    definitions: tuple[tuple[str, str], ...] = ()  # the manuscript's own that it rests on, each with its place
    step: str = ""  # of a derivation file
    result: Result | None = field(default=None, compare=False)
    condition: Term | None = None
    difference: Term | None = None
    mend: Mend | None = None
    is_approximate: bool = False  # whether the equation in `formula` was typed with ≈
    entry: str = ""  # the place in a vector or a matrix that the findings are about

    @property
    def read_as(self) -> str:
        if self.formula is None:
            return ""
        sign = " := " if self.verdict == "defined" else " ≈ " if self.is_approximate and self.formula.op == "=" else ""
        return sign.join(map(show, self.formula.args)) if sign else show(self.formula)

    @property
    def fails(self) -> bool:
        return self.verdict in ("refuted", "undefined")

    @property
    def is_near_miss(self) -> bool:
        return self.mend is not None and not self.fails

    @property
    def evidence(self) -> str | None:
        return self.result.evidence if self.result and (self.fails or self.verdict == "proved") else None

    @property
    def witness(self) -> dict[str, str] | None:
        return self.result.narrowed(self.result.witness or {}) if self.result and self.fails else None

    def to_json(self) -> dict[str, Any]:
        """After the first five, a key that does not apply is left out."""
        engine = self.result.to_json() if self.result and self.fails else {}
        more = {
            "evidence": self.evidence,
            "reason": self.reason or engine.get("reason"),
            "text": self.text,
            "step": self.step,
            "assumptions": list(map(show, self.given)),
            "where_defined": self.where_defined,
            "integers": list(self.integers),
            "definitions": dict(self.definitions),
            "condition": self.condition and show(self.condition),
            "entry": self.entry,
            "sides": engine.get("sides"),
            "difference": self.difference and show(self.difference),
            "mend": self.mend and {"change": self.mend.change, "gives": show(self.mend.formula)},
        }
        place = {"source": self.source, "line": self.line, "label": self.label, "read_as": self.read_as, "verdict": self.verdict}
        witness = {"witness": self.witness} if self.fails else {}
        return place | witness | {key: value for key, value in more.items() if value}

    def __repr__(self) -> str:
        return f"<{self.source}:{self.line}: {self.verdict}>"


@dataclass(frozen=True)
class Audit:
    manuscript: str
    files: tuple[str, ...]
    steps: tuple[AuditStep, ...]

    def __iter__(self) -> Iterator[AuditStep]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    @property
    def tally(self) -> Counter[str]:
        return Counter(step.verdict for step in self.steps)

    @property
    def exit_status(self) -> int:
        return 1 if any(step.fails for step in self.steps) else 3 if self.tally["unknown"] or self.tally["unread"] else 0

    def to_json(self) -> dict[str, Any]:
        return {"format": FORMAT, "steps": [step.to_json() for step in self.steps]}
