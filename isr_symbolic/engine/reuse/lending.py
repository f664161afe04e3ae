"""Earlier proofs of a claim, for a step whose assumptions, definitions, name or file were edited.

A fresh search might find another proof. So one is lent only where the caller will show nothing in which the two could differ.
Witnesses are always shown, and are never lent.
"""

from collections.abc import Collection, Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

from isr_symbolic.engine.store import Store
from isr_symbolic.kernel.algebra import expand, origin
from isr_symbolic.kernel.ledger import REPLAYED
from isr_symbolic.kernel.records import Evidence
from isr_symbolic.kernel.signs import gap
from isr_symbolic.kernel.terms import RELATIONS, TRUE, Rejected, Term, operators, read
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
    assumptions: Mapping[str, str]
    lemmas: Mapping[str, str]

    def fitted(self, problem: Problem, regained: Mapping[str, Finding] | None = None) -> Finding | None:
        """Citing the problem's assumptions and lemmas by their present names. It is yet to be checked.

        `regained` has proofs of old assumptions that the problem lacks, which then come first.
        """
        with suppress(*UNUSABLE):
            before, present = {**self.assumptions, **self.lemmas}, _texts([*problem.assumptions.items(), *problem.lemmas])
            names = {old: [old] if old in (regained or ()) else _successors(old, before, present) for old in before}
            cited = {name for old in self.finding.uses for name in names[old]}
            proofs = _renamed([*self.finding.domain, self.finding.proof], names)
            for old, found in (regained or {}).items():
                proofs = [{"rule": "have", "that": before[old], "as": old, "first": found.proof, "then": p} for p in proofs]
            uses, point = tuple(name for name, _ in problem.lemmas if name in cited), dict(self.finding.point or {})
            finding = Finding("proved", uses, point=point, domain=tuple(proofs[:-1]), proof=proofs[-1])
            return finding if kernel_suffices(finding, problem) else None
        return None

    def lost(self, problem: Problem) -> dict[str, Problem]:
        """For each old assumption that the problem lacks, the question whether it follows, as b > c does from b > 2c > 0.

        Only where the edit is linear, since the search is then about as likely to find a proof as it was before.
        """
        with suppress(*UNUSABLE):
            old, present = {name: read(text) for name, text in self.assumptions.items()}, problem.assumptions
            edited = set(old.values()).symmetric_difference(present.values())
            symbols = {name for f in edited for name in problem.scope.unfold(f).symbols}
            linear = {name: f for name, f in present.items() if _is_linear(f, problem, symbols)}
            if all(_is_linear(f, problem, symbols) for f in edited):
                question = Problem(problem.definitions, linear, TRUE, thorough=False, integers=problem.integers)
                return {name: replace(question, claim=f) for name, f in old.items() if f in edited}
        return {}


def _is_linear(f: Term, problem: Problem, symbols: Set[str]) -> bool:
    """Whether it only compares linear expressions in these symbols."""
    core = problem.scope.unfold(f)
    if not core.symbols <= symbols or not operators(core) <= {"$", "#", "+", "-", "*", "/", "and", *RELATIONS}:
        return False
    monomials = [m for relation in flat(core) for m in expand(gap(relation)[0]) if m]
    return all(len(m) == 1 and m[0][1] == 1 and origin(m[0][0]).op == "$" for m in monomials)


def _texts(facts: Iterable[tuple[str, Term]]) -> dict[str, str]:
    return {name: show(f) for name, f in facts}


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
            question = _question(problem, seconds)
            entry = [vars(finding), _texts(problem.assumptions.items()), _texts(problem.lemmas)]
            store.put(question, [entry, *_entries(store, question)][:PROOFS_A_CLAIM])


def loans(store: Store, problem: Problem, seconds: float) -> list[Loan]:
    """Those that were found under the assumptions most like the problem's come first."""
    with suppress(*UNUSABLE):
        present = set(map(show, problem.assumptions.values()))
        found = [Loan(finding_in(finding), *texts) for finding, *texts in _entries(store, _question(problem, seconds))]
        return sorted(found, key=lambda loan: len(present.symmetric_difference(loan.assumptions.values())))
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
