"""What is to be proved at one place in a proof, and what is known there."""

from dataclasses import dataclass, replace

from ..meaning import Scope, analyse, bare
from ..records import Formula, Label, Proof
from ..signs import Fact, facts_of
from ..terms import Rejected, Term, read


@dataclass(frozen=True)
class Goal:
    claim: Term  # analysed, as the facts are
    facts: tuple[Fact, ...]
    scope: Scope

    def quantity(self, text: Formula) -> Term:
        return bare(self.scope.unfold(read(text)))

    def statement(self, text: Formula) -> Term:
        return analyse(self.scope.unfold(read(text)))[1]

    def showing(self, claim: Term) -> "Goal":
        return replace(self, claim=claim)

    def supposing(self, label: Label, *formulas: Term) -> "Goal":
        return replace(self, facts=(*self.facts, *(fact for f in formulas for fact in facts_of(label, f))))


Remaining = list[tuple[Proof, Goal]]


def must_fit(fits: bool) -> None:
    if not fits:
        raise Rejected("a rule of proof does not fit its goal")
