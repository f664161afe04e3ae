"""Admitting steps in order, and replaying proofs.json. Only here is a kind of evidence awarded."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

from .algebra import exact_sign, expand
from .meaning import Scope, analyse, assumed, bare, is_cautious
from .proofs import Fact, check, facts_of, holds
from .records import Evidence, Record
from .terms import FALSE, Rejected, Term, read

FORMAT = 1
STRENGTH: tuple[Evidence, ...] = ("identity", "witness", "certificate", "theorem", "solver")  # strongest first
# What reading a damaged file can raise.
MALFORMED = (AttributeError, LookupError, TypeError, ValueError, ArithmeticError, RecursionError)


def seal(record: Record, definitions: Mapping[str, str]) -> str:
    """A checksum, so that an edit is noticed even where the evidence would survive it."""
    content = [definitions, {key: value for key, value in record.items() if key != "seal"}]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]


def hypotheses(texts: Mapping[str, str], scope: Scope) -> list[Fact]:
    return [fact for name, text in texts.items() for fact in facts_of(name, assumed(scope.unfold(read(text))))]


def lemma(step_id: str, claim: Term) -> list[Fact]:
    domain, true = analyse(claim)
    return [fact for f in (*domain, true) for fact in facts_of(step_id, f)]


def weigh(record: Record, scope: Scope, lemmas: list[Fact]) -> Evidence:  # noqa: C901
    """Check one step's own evidence, and return its kind."""
    verdict, facts = record["verdict"], hypotheses(record["assumptions"], scope)
    if verdict == "vacuous" and "proof" in record:
        check(record["proof"], FALSE, facts, scope)
        return "certificate"
    if "point" in record:
        point = {name: bare(scope.unfold(read(text))) for name, text in record["point"].items()}
        for value in point.values():
            exact_sign(expand(value))
        if (broken := next((name for name, f in facts if not holds(f, point)), None)) is not None:
            raise Rejected(f"its point breaks the assumption {broken!r}")
    if "theorem" in record and "point" in record and record["uses"] and verdict in ("proved", "refuted"):
        return "theorem"
    if "solver" in record and verdict in ("proved", "refuted", "undefined", "vacuous"):
        return "solver"
    claim = scope.unfold(read(record["claim"]))
    domain, true = analyse(claim)
    if verdict in ("refuted", "undefined") and "point" in record:
        defined = all(holds(condition, point) for condition in domain)
        if (verdict == "refuted") != defined or (holds(true, point) if defined else is_cautious(claim)):
            raise Rejected(f"the claim is not {verdict} at its witness")
        return "witness"
    if verdict != "proved" or "point" not in record or len(record["domain"]) != len(domain):
        raise Rejected(f"the evidence does not fit the verdict {verdict!r}")
    facts += lemmas
    for proof, condition in zip(record["domain"], domain, strict=True):
        check(proof, condition, facts, scope)
        facts = facts + facts_of("domain", condition)
    check(record["proof"], true, facts, scope)
    return "witness" if claim.op == "exists" else "identity" if _equations(claim) else "certificate"


def _equations(f: Term) -> bool:
    return f.op == "=" or (f.op == "and" and all(map(_equations, f.args)))


class Ledger:
    """The steps of one file that have been admitted so far."""

    def __init__(self, definitions: Mapping[str, str]) -> None:
        self.scope = Scope(definitions)
        self.steps: dict[str, tuple[Record, Evidence | None]] = {}

    def admit(self, record: Record) -> Evidence | None:
        """Check a step against the earlier ones. Its evidence is the weakest of its own and theirs."""
        if record["id"] in self.steps:
            raise Rejected("its id is used twice")
        evidence = None
        if record["verdict"] not in ("defined", "unknown"):
            kinds, lemmas = [], []
            mine = {f for _, f in hypotheses(record["assumptions"], self.scope)}
            for name in record["uses"]:
                used, kind = self.steps.get(name, ({}, None))
                if kind is None or used["verdict"] != "proved":
                    raise Rejected(f"it uses {name!r}, which is not an earlier proved step")
                if not mine.issuperset(f for _, f in hypotheses(used["assumptions"], self.scope)):
                    raise Rejected(f"it uses {name!r} without sharing that step's assumptions")
                kinds.append(kind)
                lemmas += [] if "theorem" in used else lemma(name, self.scope.unfold(read(used["claim"])))
            evidence = max([weigh(record, self.scope, lemmas), *kinds], key=STRENGTH.index)
        self.steps[record["id"]] = record, evidence
        return evidence


def replay(document: Any) -> Counter[str]:
    """Replay a whole proofs.json, and count its steps by their evidence."""
    tally: Counter[str] = Counter()
    place = "the file"
    try:
        if document["format"] != FORMAT:
            raise Rejected(f"it has format {document['format']!r}, and this release reads format {FORMAT}")
        files = {entry["name"]: (entry["definitions"], Ledger(entry["definitions"])) for entry in document["files"]}
        for position, record in enumerate(document["steps"], 1):
            place = f"step number {position}"
            place = f"step {record['id']}"
            definitions, ledger = files[record["file"]]
            if (evidence := ledger.admit(record)) != record["evidence"]:
                raise Rejected(f"its evidence is {evidence}, not {record['evidence']}")
            if record["seal"] != seal(record, definitions):
                raise Rejected("it, or a definition, was edited after the evidence was written")
            tally[evidence or record["verdict"]] += 1
    except Rejected as error:
        raise Rejected(f"{place}: {error}") from None
    except MALFORMED as error:
        raise Rejected(f"{place}: it is malformed ({type(error).__name__}: {str(error)[:80]})") from None
    return tally
