"""Proving a formula: the tactics of tactics/table.py are tried in order, at one level of effort after another."""

import time
from contextlib import suppress
from itertools import count

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.proofs import gap
from isr_symbolic.kernel.terms import FALSE, RELATIONS, Rejected, Term

from . import budgets
from .budgets import Effort
from .certificates.attempt import Attempt, Guidance
from .certificates.context import Context
from .certificates.drafts import Draft
from .certificates.shortening import length
from .tactics.inequalities import with_derivative_shown
from .tactics.logic import each_part
from .tactics.table import candidates


class Exhausted(Exception):
    """The search has used up its fuel or its time."""


def _is_identity(goal: Term, context: Context) -> bool:
    """Many steps are, and they need no samples."""
    if goal.op == "and":
        return all(_is_identity(part, context) for part in goal.args)
    return goal.op == "=" and not expand(gap(goal)[0])


class Prover:
    """One step's search. It remembers the goals that it has proved, and those at which it has failed."""

    def __init__(self, guidance: Guidance, deadline: float) -> None:
        self.guidance, self.deadline = guidance, deadline
        self._tanks = dict(budgets.FUEL)
        self._tank = Effort.QUICK
        self._spare: int | None = None  # the fuel that is left, while a shorter proof is sought
        self._numbers = count(1)
        self._labels: dict[Term, str] = {}
        self._failed: set[object] = set()
        self._proved: dict[object, Draft] = {}

    def allow(self, effort: Effort, deadline: float) -> None:
        """Begin a search. The long one has one tank for the whole step, and each shorter one a full tank."""
        self._tank, self.deadline = effort, deadline
        if effort is not Effort.LONG:
            self._tanks[effort] = budgets.FUEL[effort]

    def ration(self, share: float) -> None:
        """Keep only a share of the long search's fuel."""
        self._tanks[Effort.LONG] = int(share * self._tanks[Effort.LONG])

    def label(self, statement: Term | None = None) -> str:
        if statement is None:
            return f"#{next(self._numbers)}"
        if statement not in self._labels:
            self._labels[statement] = self.label()
        return self._labels[statement]

    def spend(self, fuel: int) -> None:
        if self._spare is None:
            left = self._tanks[self._tank] = self._tanks[self._tank] - fuel
        else:
            left = self._spare = self._spare - fuel
        if left < 0 or time.monotonic() > self.deadline:
            raise Exhausted

    def prove(self, goal: Term, context: Context, effort: Effort, depth: int = 0) -> Draft | None:
        """Iterative deepening: each part of a goal gets the least effort that proves it."""
        whole = Attempt(self, goal, context, effort, depth)
        if (goal.op in RELATIONS or goal is FALSE) and (line := context.line(goal)):
            return with_derivative_shown(whole) or line
        if not _is_identity(goal, context) and context.hopeless(goal):
            return None
        if goal.op == "and":
            return each_part(whole)
        for level in (level for level in Effort if level <= effort):
            if (key := (goal, context.facts, level)) in self._proved:
                return self._proved[key]
            if key not in self._failed:
                self.spend(budgets.FUEL_PER_GOAL)
                if proof := self._shortest(Attempt(self, goal, context, level, depth)):
                    self._proved[key] = proof
                    return proof
                self._failed.add(key)
        return None

    def _shortest(self, attempt: Attempt) -> Draft | None:
        """The first proof if it is short, and otherwise the shortest that a little more fuel finds."""
        found, folder = candidates(attempt), self.guidance.folder
        best = next(found, None)
        if best is None or self._spare is not None or attempt.goal.op not in RELATIONS:
            return best
        self._spare = budgets.FUEL_FOR_SHORTER
        with suppress(Exhausted, Rejected, OverflowError):
            while (size := length(best, folder)) > budgets.SHORT_PROOF and (other := next(found, None)):
                best = other if length(other, folder) < size else best
        self._spare = None
        return best
