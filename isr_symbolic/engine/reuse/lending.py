"""Earlier proofs of a claim, for a step whose assumptions, definitions, name or file were edited.

A fresh search might find another proof. So one is lent only where the caller will show nothing in which the two could differ.
Witnesses are always shown, and are never lent.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

from isr_symbolic.engine.store import Store
from isr_symbolic.kernel.ledger import REPLAYED
from isr_symbolic.kernel.records import Evidence
from isr_symbolic.kernel.terms import Rejected
from isr_symbolic.language.printer import show
from isr_symbolic.search.finding import Finding
from isr_symbolic.search.problem import Problem, flat

from .recalling import UNUSABLE, finding_in, kernel_suffices

# How much the caller shows of a proved step: its proof; or the steps that it uses; or only the kind of its evidence.
Shown = Literal["proof", "uses", "kind"]
PROOFS_A_CLAIM = 4  # the latest are kept: several steps may make one claim, and an edit may be undone


@dataclass(frozen=True)
class Loan:
    """A proof, and what each assumption and lemma said when it was found."""

    finding: Finding
    labels: Mapping[str, str]

    def fitted(self, problem: Problem) -> Finding | None:
        """Citing the problem's assumptions and lemmas by their present names. It is yet to be checked."""
        with suppress(*UNUSABLE):
            present = _labels(problem)
            names = {old: _successors(old, self.labels, present) for old in self.labels}
            cited = {name for old in self.finding.uses for name in names[old]}
            uses = tuple(name for name, _ in problem.lemmas if name in cited)
            domain, proof = _renamed([self.finding.domain, self.finding.proof], names)
            finding = replace(self.finding, uses=uses, point=dict(self.finding.point or {}), domain=tuple(domain), proof=proof)
            if finding.verdict == "proved" and kernel_suffices(finding, problem):
                return finding
        return None


def _labels(problem: Problem) -> dict[str, str]:
    return {name: show(f) for name, f in (*problem.assumptions.items(), *problem.lemmas)}


def _successors(old: str, before: Mapping[str, str], present: Mapping[str, str]) -> list[str]:
    """The labels that say what `old` said; or failing those, all that say something new."""
    if present.get(old) == before[old]:
        return [old]
    same = [name for name, text in present.items() if text == before[old]]
    return same or [name for name, text in present.items() if text not in before.values()]


def _renamed(part: Any, names: Mapping[str, list[str]]) -> Any:
    """A proof cites facts under the key "by"."""
    if isinstance(part, list | tuple):
        return [_renamed(item, names) for item in part]
    if not isinstance(part, dict):
        return part
    renamed = {key: _renamed(value, names) for key, value in part.items()}
    if isinstance(part.get("by"), list):
        renamed["by"] = [name for old in part["by"] for name in names.get(old, [old])]
    return renamed


def _question(problem: Problem, seconds: float) -> object:
    """The hints and the time limit belong to it, since without them the search might not reach a proof."""
    return "proofs of", problem.claim, problem.squares, problem.take, problem.integers, seconds


def _entries(store: Store, question: object) -> list[Any]:
    return entries[:PROOFS_A_CLAIM] if isinstance(entries := store.get(question), list) else []


def keep(store: Store, problem: Problem, seconds: float, finding: Finding) -> None:
    with suppress(*UNUSABLE):
        if store.enabled and finding.verdict == "proved" and kernel_suffices(finding, problem):
            question, entry = _question(problem, seconds), {**vars(finding), "labels": _labels(problem)}
            store.put(question, [entry, *_entries(store, question)][:PROOFS_A_CLAIM])


def loans(store: Store, problem: Problem, seconds: float) -> list[Loan]:
    """Those that were found under the assumptions most like the problem's come first."""
    with suppress(*UNUSABLE):
        present = set(_labels(problem).values())
        found = [Loan(finding_in(entry), entry["labels"]) for entry in _entries(store, _question(problem, seconds))]
        return sorted(found, key=lambda loan: len(present.symmetric_difference(loan.labels.values())))
    return []


def all_proofs_look_alike(problem: Problem, lemmas: Collection[Evidence | None], shown: Shown) -> bool:
    """Whether any two proofs show the same. `lemmas` are the kinds of evidence of the problem's lemmas.

    The kernel gives a proof its kind by the form of the claim, and a step has the weakest of that and its lemmas' kinds.
    Only for 'exists' does the kind depend on the proof itself.
    """
    if shown == "proof" or (shown == "uses" and lemmas):
        return False
    with suppress(Rejected):
        claim = problem.scope.unfold(problem.claim)
        may_be_identity = all(f.op == "=" for f in flat(claim))
        return claim.op != "exists" and set(lemmas) <= ({"identity"} if may_be_identity else set(REPLAYED))
    return False
