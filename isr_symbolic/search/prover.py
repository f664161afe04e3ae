"""Proving a formula: the tactics of tactics/table.py are tried in order, at one level of effort after another."""

import time
from itertools import count

from isr_symbolic.kernel.terms import FALSE, RELATIONS, Term

from . import budgets
from .budgets import Effort
from .certificates.attempt import Attempt, Guidance
from .certificates.context import Context
from .certificates.drafts import Draft
from .tactics.inequalities import with_derivative_shown
from .tactics.logic import each_part
from .tactics.table import candidates


class Exhausted(Exception):
    """The search has used up its fuel or its time."""


class Prover:
    """One step's search. It remembers the goals at which it has failed."""

    def __init__(self, guidance: Guidance, deadline: float) -> None:
        self.guidance, self.deadline = guidance, deadline
        self._tanks = dict(budgets.FUEL)
        self._tank = Effort.QUICK
        self._labels = count(1)
        self._failed: set[object] = set()

    def allow(self, effort: Effort, deadline: float) -> None:
        """Begin a search. The long one has one tank for the whole step, and each shorter one a full tank."""
        self._tank, self.deadline = effort, deadline
        if effort is not Effort.LONG:
            self._tanks[effort] = budgets.FUEL[effort]

    def label(self) -> str:
        return f"#{next(self._labels)}"

    def spend(self, fuel: int) -> None:
        self._tanks[self._tank] -= fuel
        if self._tanks[self._tank] < 0 or time.monotonic() > self.deadline:
            raise Exhausted

    def prove(self, goal: Term, context: Context, effort: Effort, depth: int = 0) -> Draft | None:
        """Iterative deepening: each part of a goal gets the least effort that proves it."""
        whole = Attempt(self, goal, context, effort, depth)
        if (goal.op in RELATIONS or goal is FALSE) and (line := context.line(goal)):
            return with_derivative_shown(whole) or line
        if context.hopeless(goal):
            return None
        if goal.op == "and":
            return each_part(whole)
        for level in (level for level in Effort if level <= effort):
            if (key := (goal, context.facts, level)) not in self._failed:
                self.spend(budgets.FUEL_PER_GOAL)
                if proof := next(candidates(Attempt(self, goal, context, level, depth)), None):
                    return proof
                self._failed.add(key)
        return None
