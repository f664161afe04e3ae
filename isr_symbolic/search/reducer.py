"""What the provers of analysis/ and whole/ share: each has a table of tactics that bring a goal down to polynomial ones."""

import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from isr_symbolic.kernel.terms import RELATIONS, Rejected, Term

from . import budgets
from .budgets import Effort
from .certificates.attempt import Attempt
from .certificates.drafts import Draft
from .prover import Exhausted, Prover
from .tactics.logic import each_part
from .tactics.table import Tactic

COMPARISON, COMPARISON_OR_FALSE = tuple(RELATIONS), (*RELATIONS, "false")


@dataclass(frozen=True)
class Row:
    tactic: Tactic
    goals: Collection[str] | None  # as in tactics/table.py
    when: Callable[[Attempt], bool] = lambda attempt: True
    moves: int = 0  # what it takes of the moves that one branch of a proof may make
    final: bool = False  # it loses nothing, so if it has anything to try, no later row is tried

    def applies(self, attempt: Attempt) -> bool:
        return (self.goals is None or attempt.kind in self.goals) and self.when(attempt)


def as_polynomial(attempt: Attempt) -> Iterator[Draft | None]:
    """By the inner prover, to which each exponential, logarithm, power and sum is an unknown."""
    yield attempt.search.prove(attempt.goal, attempt.context, attempt.effort, budgets.MAX_DEPTH)


def by_each_part(attempt: Attempt) -> Iterator[Draft | None]:
    yield each_part(attempt)


class Reducer(Prover):
    """Its work is counted in goals. Each that it hands to the inner prover is a search of its own, with a full tank."""

    table: Sequence[Row]
    goals_allowed: Mapping[Effort, int]  # in one search
    max_nesting: int  # of goals within goals

    def __init__(self, inner: Prover) -> None:
        super().__init__(inner.guidance, inner.deadline)
        self._inner = inner
        self._goals_left = self._moves = 0
        self._share = 1.0
        self._open: list[object] = []  # the goals that the present one lies within

    def label(self, statement: Term | None = None) -> str:
        return self._inner.label(statement)

    def allow(self, effort: Effort, deadline: float) -> None:
        super().allow(effort, deadline)
        self._goals_left = int(self.goals_allowed[effort] * (self._share if effort is Effort.LONG else 1))

    def ration(self, share: float) -> None:
        self._share = share
        self._inner.ration(share)

    def _remembered(self, key: object, search: Callable[[], Draft | None], moves: int = 0) -> Draft | None:
        """A proof serves again whatever moves are left, and a failure only for as many."""
        if key in self._proved or (key, moves) in self._failed or key in self._open or len(self._open) >= self.max_nesting:
            return self._proved.get(key)
        self._goals_left -= 1
        if self._goals_left < 0 or time.monotonic() > self.deadline:
            raise Exhausted
        self._open.append(key)
        try:
            proof = search()
        finally:
            self._open.pop()
        if proof:
            self._proved[key] = proof
        else:
            self._failed.add((key, moves))
        return proof

    def _by_table(self, attempt: Attempt) -> Draft | None:
        moves = self._moves
        for row in (row for row in self.table if row.moves <= moves and row.applies(attempt)):
            tried, self._moves = False, moves - row.moves
            try:
                for proof in row.tactic(attempt):
                    if proof:
                        return proof
                    tried = True
            except (Rejected, ZeroDivisionError):  # such as a term that is too large, a value that is not whole, or a pole
                pass
            finally:
                self._moves = moves
            if row.final and tried:
                break
        return None

    def _by_inner(self, attempt: Attempt, effort: Effort, depth: int = 0) -> Draft | None:
        self._inner.allow(effort, self.deadline)
        with suppress(Exhausted):
            return self._inner.prove(attempt.goal, attempt.context, effort, depth)
        return None
