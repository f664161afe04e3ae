"""Admitting steps in order, and replaying proofs.json."""

import hashlib
import json
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import records, theorems
from .evidence import hypotheses, lemma, spot_check, weigh
from .meaning import Scope
from .records import Evidence, Record
from .terms import Rejected, Term, read
from .theorems import unknowns
from .theorems.model import Model
from .undefined import overlooked

__all__ = ["FORMAT", "REPLAYED", "Gap", "Ledger", "gaps", "hypotheses", "lemma", "replay", "seal", "weigh"]

FORMAT = 1
REPLAYED: tuple[Evidence, ...] = ("identity", "witness", "certificate")  # these rest on the kernel alone
STRENGTH: tuple[Evidence, ...] = (*REPLAYED, "theorem", "solver")  # strongest first
# What reading a damaged file can raise.
MALFORMED = (AttributeError, LookupError, TypeError, ValueError, ArithmeticError, RecursionError)


def seal(record: Record, definitions: Mapping[str, str], integers: Sequence[str] = ()) -> str:
    """A checksum, so that an edit is noticed even where the evidence would survive it."""
    content = [definitions, {key: value for key, value in record.items() if key != "seal"}, *integers]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]


class Ledger:
    """The steps of one file that have been admitted so far."""

    def __init__(self, definitions: Mapping[str, str], model: records.Model | None = None, integers: Sequence[str] = ()) -> None:
        self.scope, self.model = Scope(definitions, integers), model
        self.steps: dict[str, tuple[Record, Evidence | None]] = {}

    def admit(self, record: Record) -> Evidence | None:
        """Check a step against the earlier ones. Its evidence is the weakest of its own and theirs."""
        if record["id"] in self.steps:
            raise Rejected("its id is used twice")
        if record["verdict"] == "defined" and not record.keys().isdisjoint({"claim", "statement"}):
            raise Rejected("a definition makes no claim")
        evidence = None if record["verdict"] in ("defined", "unknown") else self._decided(record)
        self.steps[record["id"]] = record, evidence
        return evidence

    def _assumed(self, record: Record) -> set[Term]:
        return {f for _, f in hypotheses(record["assumptions"], self.scope)}

    def _decided(self, record: Record) -> Evidence:
        assumed = self._assumed(record)
        kinds, claims = [], {}
        for name in record["uses"]:
            used, kind = self.steps.get(name, ({}, None))
            if kind is None or used["verdict"] != "proved":
                raise Rejected(f"it uses {name!r}, which is not an earlier proved step")
            if not assumed >= self._assumed(used):
                raise Rejected(f"it uses {name!r} without sharing that step's assumptions")
            kinds.append(kind)
            if "claim" in used:  # a theorem's conclusion is prose, and gives no fact
                claims[name] = self.scope.unfold(read(used["claim"]))
        own = weigh(record, self.scope, [fact for name, claim in claims.items() for fact in lemma(name, claim)])
        if own == "theorem":
            self._confirm_theorem(record, assumed, claims.values())
        return max([own, *kinds, *self._fixing(record)], key=STRENGTH.index)

    def _fixing(self, record: Record) -> list[Evidence]:
        """Check the steps that fix its unknowns, and return what they leave on trust."""
        steps = [self.steps.get(name, ({}, None)) for name in record.get("rests_on", ())]
        if any(kind is None or used["verdict"] != "proved" for used, kind in steps):
            raise Rejected("it rests on something that is not an earlier proved step")
        if self.scope.unknowns:
            unknowns.confirm(record, self.scope, [used for used, _ in steps])
        return [kind for _, kind in steps if kind and kind not in REPLAYED]

    def _confirm_theorem(self, record: Record, assumed: Collection[Term], proved: Collection[Term]) -> None:
        if self.model is None and "citation" not in record:
            return  # as release 0.1.0 wrote it; `gaps` names such a step
        if self.model is None or "citation" not in record:
            raise Rejected("a theorem needs both the file's model and the step's citation")
        theorems.confirm(record, Model(self.model, self.scope), assumed, proved)


def replay(document: Any) -> Counter[str]:
    """Replay a whole proofs.json, and count its steps by their evidence. `gaps` says what that left on trust."""
    tally: Counter[str] = Counter()
    place = "the file"
    try:
        if document["format"] != FORMAT:
            raise Rejected(f"it has format {document['format']!r}, and this release reads format {FORMAT}")
        if not isinstance(document["files"], list) or not isinstance(document["steps"], list):
            raise Rejected("its files and its steps must be lists")
        files = _open(document["files"])
        for position, record in enumerate(document["steps"], 1):
            place = f"step number {position}"  # in case it has no id
            place = f"step {record['id']}"
            tally[_replay_step(record, *files[record["file"]])] += 1
    except Rejected as error:
        raise Rejected(f"{place}: {error}") from None
    except MALFORMED as error:
        raise Rejected(f"{place}: it is malformed ({type(error).__name__}: {str(error)[:80]})") from None
    return tally


def _open(files: Sequence[records.File]) -> dict[str, tuple[records.File, Ledger]]:
    opened = {}
    for file in files:
        if file["name"] in opened:
            raise Rejected(f"two of its files are named {file['name']!r}")
        if not isinstance(integers := file.get("integers", []), list):
            raise Rejected("its integers must be a list")
        opened[file["name"]] = file, Ledger(file["definitions"], file.get("model"), integers)
    return opened


def _replay_step(record: Record, file: records.File, ledger: Ledger) -> str:
    if not isinstance(record["id"], str):
        raise Rejected("its id is not text")
    evidence = ledger.admit(record)
    if evidence is None and "claim" in record:
        read(record["claim"])
    if evidence is not None and evidence not in REPLAYED:
        spot_check(record, ledger.scope)
    if evidence != record["evidence"]:
        raise Rejected(f"its evidence is {evidence}, not {record['evidence']}")
    if record["seal"] != seal(record, file["definitions"], file.get("integers", ())):
        raise Rejected("it, or a definition, was edited after the evidence was written")
    return evidence or record["verdict"]


@dataclass(frozen=True)
class Gap:
    """A decided step that the kernel did not replay in full."""

    file: str
    id: str
    reason: str


def gaps(document: Any) -> list[Gap]:
    """Those of a document that `replay` has accepted. A rebuilt theorem is none: only the textbook is then on trust."""
    reasons: dict[tuple[str, str], str] = {}
    files = _open(document["files"])
    for record in (record for record in document["steps"] if record["evidence"] is not None):
        file = record["file"]
        if record["evidence"] == "solver":
            reasons[file, record["id"]] = "the solver's word"
        elif "theorem" in record and "citation" not in record:
            reasons[file, record["id"]] = "a theorem whose model and points the file does not record"
        elif inherited := [
            reasons[file, name] for name in (*record["uses"], *record.get("rests_on", ())) if (file, name) in reasons
        ]:
            reasons[file, record["id"]] = inherited[0]
        elif _may_overlook(record, files[file][1].scope):
            reasons[file, record["id"]] = "the solver's word that no root has a derivative where the usual rules give it none"
    return [Gap(file, step_id, reason) for (file, step_id), reason in reasons.items()]


def _may_overlook(record: Record, scope: Scope) -> bool:
    try:
        return bool(overlooked(record, scope)[0])
    except (Rejected, RecursionError):
        return True
