"""What is to be proved at one place in a proof, and what is known there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..meaning import Scope, analyse, bare
from ..records import Formula, Label, Proof
from ..signs import Fact, facts_of
from ..terms import Rejected, Term, read, spellable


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
        return Goal(claim, self.facts, self.scope)

    def naming(self, fresh: Sequence[Term], *in_use: Term) -> "Goal":
        """With symbols that nothing here mentions. From here on, a proof's text means these by their names."""
        taken = self.claim.symbols.union(*(known.symbols for _, known in self.facts), *(t.symbols for t in in_use))
        if len((names := {spellable(s.name) for s in fresh}) - taken) != len(fresh):
            raise Rejected("a new symbol is not new")
        return replace(self, scope=self.scope.reading([s.name for s in fresh if s.discrete], names))

    def supposing(self, label: Label, *formulas: Term) -> "Goal":
        return replace(self, facts=(*self.facts, *(fact for f in formulas for fact in facts_of(label, f))))


Remaining = list[tuple[Proof, Goal]]


def must_fit(fits: bool) -> None:
    if not fits:
        raise Rejected("a rule of proof does not fit its goal")
