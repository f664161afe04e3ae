"""What a check found, for each step and as a whole."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from isr_symbolic.errors import suggestion
from isr_symbolic.kernel.ledger import FORMAT, seal
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.records import Evidence, File, Record
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.kinds import is_statement
from isr_symbolic.language.printer import show
from isr_symbolic.model.changes import Changes
from isr_symbolic.model.derivation import Assumption, Derivation, Step, warnings_of
from isr_symbolic.model.theorems import model_record
from isr_symbolic.search.problem import connected

from .display import Displayed

if TYPE_CHECKING:  # values need FLINT, and most checks show none
    from isr_symbolic.search.witnesses.values import Value

Status = Literal["as expected", "failed", "undecided", "out of scope"]


@dataclass(frozen=True, eq=False)
class Result(Displayed):
    """One step's verdict. `record` is its entry in proofs.json, and `before` its verdict without the changes."""

    derivation: Derivation = field(repr=False)
    step: Step = field(repr=False)
    record: Record = field(repr=False)
    evidence: Evidence | None
    before: str | None = None

    @property
    def id(self) -> str:
        return self.step.id

    @property
    def verdict(self) -> str:
        return str(self.record["verdict"])

    @property
    def reason(self) -> str:
        return str(self.record.get("reason", ""))

    @property
    def read_as(self) -> str:
        """The plain spelling of a claim or of assumptions that were given to `prove` in another."""
        return self.step.read_as

    @property
    def warnings(self) -> tuple[str, ...]:
        """About the formulas that were read along with this step."""
        return self.derivation.warnings

    @property
    def changed(self) -> bool:
        return self.before not in (None, self.verdict)

    @property
    def status(self) -> Status:
        if self.verdict == self.step.expect or (self.changed and self.verdict == "proved"):
            return "as expected"
        if self.changed and self.verdict == "vacuous":
            return "out of scope"
        return "undecided" if self.verdict == "unknown" else "failed"

    @property
    def outcome(self) -> str:
        """The verdict as it is counted and shown: a step that a change makes vacuous is out of scope."""
        return "out of scope" if self.status == "out of scope" else self.verdict

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        return self.derivation.assumptions_of(self.step)

    @property
    def clash(self) -> list[Term]:
        """The assumptions that cannot hold together, if the step is vacuous."""
        return list({a.name: a.formula for a in self.assumptions if a.name in self.record.get("clash", ())}.values())

    @property
    def witness(self) -> dict[str, str] | None:
        """A value for every symbol, except for the shares where the step has nothing to do with them."""
        if self.verdict not in ("refuted", "undefined"):
            return None
        return self.narrowed(self.record.get("point") or self.record.get("near") or {}, everything=True)

    def narrowed(self, point: Mapping[str, str], everything: bool = False) -> dict[str, str]:
        """The part of a point that bears on this step, in the file's order."""
        d = self.derivation
        shares = set(d.state)
        core = d.scope.unfold(self.step.claim).symbols if self.step.claim else point.keys() - shares
        formulas = [d.scope.unfold(a.formula) for a in self.assumptions]
        wanted = set(core).union(*(f.symbols for f in connected(formulas, core)))
        wanted |= point.keys() - shares if everything else set()
        order = dict.fromkeys([*d.parameters, *sorted(point)])
        # An implicit unknown that is taken at other values has a symbol that only the kernel knows.
        hidden = {name for s in d.scope.implicit.among(*formulas) if s.moves for name in s.unknowns.names}
        return {name: point[name] for name in order if name in wanted - hidden and name in point}

    @cached_property
    def sides(self) -> "list[tuple[Term, Value, Value]]":
        """The relations that fail at the witness, each with the values of its left and right side."""
        if self.verdict != "refuted" or self.step.claim is None or "point" not in self.record:
            return []
        from isr_symbolic.search.witnesses.values import point_of, sides

        return sides(self.step.claim, self.derivation.scope, point_of(self.record["point"]))

    @property
    def flaw(self) -> tuple[str, Term, str] | None:
        """What is undefined at the witness, as in ("denominator", b - c, "zero")."""
        if self.verdict != "undefined" or self.step.claim is None or "point" not in self.record:
            return None
        from isr_symbolic.search.witnesses.values import flaw, point_of

        return flaw(self.step.claim, self.derivation.scope, point_of(self.record["point"]))

    def to_json(self) -> dict[str, Any]:
        """The step's entry in the output of --json. A key that does not apply is left out."""
        verdict = {"id": self.id, "verdict": self.verdict, "evidence": self.evidence, "status": self.status}
        place = {"file": self.derivation.name, "expected": self.step.expect}
        return verdict | place | self._statement_json() | self._findings_json()

    def _statement_json(self) -> dict[str, Any]:
        step = self.step
        if step.defines:
            definitions = (self.derivation.definitions[name] for name in step.defines)
            return {"defines": {show(d.head): show(d.value) for d in definitions}}
        entry: dict[str, Any] = {"claim": show(step.claim)} if step.claim else {}
        entry |= {"assumptions": [show(a.formula) for a in self.assumptions], "uses": self.record.get("uses", [])}
        if step.theorem:
            entry |= {"statement": step.theorem.conclusion.replace("`", ""), "theorem": step.theorem.name}
        return entry

    def _findings_json(self) -> dict[str, Any]:
        findings = {
            "witness": self.witness,
            "sides": [{"relation": show(f), "left": _value(a), "right": _value(b)} for f, a, b in self.sides] or None,
            "reason": self.reason or self._flaw_text(),
            "clash": list(map(show, self.clash)) or None,
            "reading": self.step.reading or None,
            "read_as": self.read_as or None,
            "before": self.before,
        }
        return {key: value for key, value in findings.items() if value is not None}

    def _flaw_text(self) -> str | None:
        if (found := self.flaw) is None:
            return None
        part, term, fault = found
        return f"the {part} {show(term)} is {fault}"

    def __repr__(self) -> str:
        return f"<{self.id}: {self.verdict}{f' ({self.evidence})' if self.evidence else ''}>"


def _value(value: "Value") -> dict[str, str | None]:
    return {"exact": show(value.exact) if value.exact else None, "decimal": value.decimal}


def _determined(d: Derivation) -> "Iterator[tuple[str, Value]]":
    """Each defined quantity all of whose symbols are set, with its value."""
    from isr_symbolic.search.witnesses.values import value_at

    point = {name: bare(value) for name, value in d.resolved(d.settings).items()}
    for name, definition in d.definitions.items():
        if definition.parameters or definition.failure or is_statement(definition.value, d.vocabulary):
            continue
        core = d.scope.unfold(definition.head)
        if core.symbols and core.symbols <= point.keys() and (value := value_at(core, point)):
            yield name, value


@dataclass(frozen=True)
class Results(Displayed):
    """The steps that were asked for. `support` holds the others that were decided because these use them."""

    derivations: tuple[Derivation, ...] = field(repr=False)
    steps: tuple[Result, ...]
    changes: Changes = Changes()
    support: tuple[Result, ...] = field(default=(), repr=False)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, step_id: str) -> Result:
        if (found := next((r for r in self.steps if r.id == step_id), None)) is None:
            raise KeyError(f"no step '{step_id}' was checked{suggestion(step_id, (r.id for r in self.steps))}")
        return found

    def of(self, derivation: Derivation) -> dict[str, Result]:
        """A derivation with unknowns is still the same once their checks are among its steps."""

        def is_same(d: Derivation) -> bool:
            return d is derivation or (bool(d.unknowns) and d.unknowns is derivation.unknowns)

        return {r.id: r for r in (*self.steps, *self.support) if is_same(r.derivation)}

    @property
    def exit_status(self) -> int:
        statuses = {r.status for r in self.steps}
        return 1 if "failed" in statuses else 3 if "undecided" in statuses else 0

    @property
    def warnings(self) -> tuple[str, ...]:
        return warnings_of(self.derivations)

    @property
    def tally(self) -> Counter[str]:
        return Counter(r.outcome for r in self.steps)

    @cached_property
    def values(self) -> "list[tuple[Derivation, str, Value]]":
        """The derived quantities that the values set determine."""
        return [(d, name, value) for d in self.derivations if d.settings for name, value in _determined(d)]

    def to_json(self) -> dict[str, Any]:
        document: dict[str, Any] = {"format": FORMAT, "steps": [r.to_json() for r in self.steps], "warnings": list(self.warnings)}
        if self.changes:
            document["changes"] = {"assume": self.changes.assume, "drop": self.changes.drop, "set": self.changes.set}
            document["changed"] = [{"id": r.id, "before": r.before, "verdict": r.verdict} for r in self.steps if r.changed]
            document["values"] = [{"name": name, "file": d.name, **_value(value)} for d, name, value in self.values]
        return document

    def proofs(self) -> dict[str, Any]:
        """The contents of proofs.json. Files go by their own names, so that it reads alike on every machine."""
        files: list[File] = []
        steps = []
        for d in self.derivations:
            name, decided = d.short_name, self.of(d)
            while any(file["name"] == name for file in files):
                name += f" ({len(files) + 1})"
            files.append({"name": name, "title": d.title, "definitions": d.definition_texts})
            if d.integers:
                files[-1]["integers"] = list(d.integers)
            if d.system and any("citation" in r.record for r in decided.values()):
                files[-1]["model"] = model_record(d.system)
            for r in (decided[step.id] for step in d.steps if step.id in decided):
                record: Record = {"id": r.id, "file": name, "verdict": r.record["verdict"], "evidence": r.evidence, **r.record}
                steps.append(record | {"seal": seal(record, d.definition_texts, d.integers)})
        return {"format": FORMAT, "files": files, "steps": steps}
