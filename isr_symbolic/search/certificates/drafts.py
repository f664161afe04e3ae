"""Drafts of proofs: one class for each rule of kernel/records.py, with unfolded terms in place of text."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from isr_symbolic.kernel.proofs import Fact
from isr_symbolic.kernel.terms import ONE, Term


class Lemma(NamedTuple):
    label: str
    statement: Term
    proof: Draft


@dataclass(frozen=True)
class Sum:
    """times · (the gap of `shows`) = equals, and the rule of signs. With no `equals`, the gap's sign is plain as it stands."""

    shows: Term
    by: tuple[str, ...]
    times: Term = ONE
    equals: Term | None = None
    facts: tuple[Fact, ...] = ()  # those of `by` that give the signs


@dataclass(frozen=True)
class And:
    each: tuple[Draft, ...]


@dataclass(frozen=True)
class Or:
    """The alternative at `pick`, supposing the others false."""

    pick: int
    label: str
    then: Draft


@dataclass(frozen=True)
class Have:
    lemma: Lemma
    then: Draft


@dataclass(frozen=True)
class Contradiction:
    label: str
    supposed: Term
    then: Draft


@dataclass(frozen=True)
class Cases:
    of: Term
    label: str
    by: tuple[str, ...]  # where the disjunction comes from; empty for "p or not p"
    each: tuple[Draft, ...]


@dataclass(frozen=True)
class Take:
    values: Mapping[str, Term]
    then: Draft


@dataclass(frozen=True)
class Obtain:
    """New names for the symbols of the known 'exists' at `position`."""

    position: int
    names: Mapping[str, str]
    label: str
    by: tuple[str, ...]
    then: Draft


@dataclass(frozen=True)
class Applied:
    """Any other rule, whose inner proofs are all under "each". Its `fields` are its other keys, with terms for formulas."""

    rule: str
    fields: Mapping[str, object]
    each: tuple[Draft, ...]
    by: tuple[str, ...] = ()


Draft = Sum | And | Or | Have | Contradiction | Cases | Take | Obtain | Applied


def parts_of(proof: Draft) -> Iterator[Draft]:
    """The proof, and every proof inside it."""
    yield proof
    if isinstance(proof, Have):
        yield from parts_of(proof.lemma.proof)
    if not isinstance(proof, Sum):
        for inner in proof.each if isinstance(proof, And | Cases | Applied) else [proof.then]:
            yield from parts_of(inner)


def cited(proof: Draft) -> set[str]:
    return {label for part in parts_of(proof) if isinstance(part, Sum | Cases | Obtain | Applied) for label in part.by}


def _restates(proof: Draft) -> bool:
    return isinstance(proof, Sum) and proof.equals is None and len(proof.by) == 1


def after(lemmas: Sequence[Lemma], proof: Draft | None, always: bool = False) -> Draft | None:
    """The proof, preceded by those lemmas that it cites.

    The kernel uses a lemma that makes a quotient or root defined without its being cited. `always` keeps such lemmas too.
    """
    for lemma in reversed(lemmas):
        if proof is not None and ((always and not _restates(lemma.proof)) or lemma.label in cited(proof)):
            proof = Have(lemma, proof)
    return proof


def hoisted(proof: Draft, lemmas: list[Lemma]) -> Draft:
    """Move a proof's opening lemmas to the list, where later proofs can use them too."""
    while isinstance(proof, Have):
        lemmas.append(proof.lemma._replace(proof=hoisted(proof.lemma.proof, lemmas)))
        proof = proof.then
    return proof
