"""Checking a proof, one rule at a time. The search takes from here all that it needs to write one."""

from collections.abc import Mapping, Sequence
from typing import Any

from .meaning import Scope
from .points import holds
from .rules import RULES
from .rules.goal import Goal, must_fit
from .signs import Fact, Knowledge, direction, facts_of, gap
from .terms import Term

__all__ = ["Fact", "Knowledge", "check", "direction", "facts_of", "gap", "holds"]


def check(proof: Mapping[str, Any], goal: Term, facts: Sequence[Fact], scope: Scope) -> None:
    """Raise Rejected unless the proof derives the goal from the facts."""
    pending = [(proof, Goal(goal, tuple(facts), scope))]
    while pending:
        part, its_goal = pending.pop()
        must_fit(part["rule"] in RULES)
        pending += reversed(RULES[part["rule"]](part, its_goal))
