"""A step with every name written out, and what has to be shown of it."""

import time
from dataclasses import dataclass
from functools import cached_property

from isr_symbolic.kernel.meaning import analyse, negate
from isr_symbolic.kernel.terms import Term, subterms
from isr_symbolic.language.folding import Folder
from isr_symbolic.search.problem import Problem, connected, exemplified, flat


@dataclass(frozen=True)
class Obligation:
    """One thing to be shown: that a part of the claim is defined, as x ≠ 0 for 1/x, or last of all the claim itself."""

    goal: Term
    earlier: tuple[Term, ...]  # the obligations before it, which it may take for granted
    is_claim: bool
    failure: tuple[Term, ...]  # these all hold where it fails: the assumptions, the earlier obligations, and its negation


class Question:
    """The unfolded formulas of a problem, and the time that is left for it."""

    def __init__(self, problem: Problem, deadline: float) -> None:
        self.problem, self.deadline, self.scope = problem, deadline, problem.scope
        self.facts = problem.facts()  # the assumptions, each with its name
        self.assumed = list(dict.fromkeys(f for _, f in self.facts))
        self.claim = self.scope.unfold(problem.claim)
        self.domain, self.goal = analyse(self.claim)  # its conditions for being defined, innermost first, and what it says
        self.relevant = connected(self.assumed, self.claim.symbols)

        # What a point has to meet: the assumptions, with a symbol for each number that they say exists.
        names = [t.name for t in subterms(self.claim)] + [name for f in self.assumed for name in f.symbols]
        self.to_meet = exemplified(self.assumed, [*names, *self.scope.table])
        self.relevant_to_meet = connected(self.to_meet, self.claim.symbols)

        hints = [*problem.squares, *(value for _, value in problem.take)]
        self.folder = Folder(self.scope, [problem.claim, *(c for _, c in problem.lemmas), *problem.assumptions.values(), *hints])

    @cached_property
    def obligations(self) -> list[Obligation]:
        taken = self.claim.symbols.union(self.scope.table, *(f.symbols for f in self.to_meet))
        found = []
        for k, goal in enumerate([*self.domain, self.goal]):
            earlier = self.domain[:k]
            failure = flat(*self.relevant_to_meet, *earlier, *exemplified([negate(goal)], taken))
            found.append(Obligation(goal, tuple(earlier), k == len(self.domain), tuple(failure)))
        return found

    @property
    def symbol_count(self) -> int:
        return len(self.claim.symbols.union(*(f.symbols for f in self.relevant)))

    def after(self, share: float) -> float:
        """The deadline for a share of the time that is left."""
        return time.monotonic() + share * (self.deadline - time.monotonic())
