"""Putting equals for equals, and induction."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from ..building import plus
from ..meaning import bare
from ..records import Induction, Rewrite
from ..terms import BINDERS, DISCRETE, Term, is_whole, node, substitute, subterms, symbol
from .goal import Goal, Remaining, must_fit


def at(t: Term, variable: Term, value: Term) -> Term:
    return bare(substitute(t, {variable.name: value}))


def rewritten(f: Term, equals: Mapping[Term, Term]) -> Term:
    """With each key replaced by its value, except where a symbol of either is bound."""

    @cache
    def visit(t: Term) -> Term:
        if t in equals or not t.args:
            return equals.get(t, t)
        if t.op not in BINDERS:
            return node(t.op, *map(visit, t.args))
        bound = t.args[BINDERS[t.op]]
        free = {old: new for old, new in equals.items() if (old.symbols | new.symbols).isdisjoint(s.name for s in bound)}
        return node(t.op, rewritten(t.args[0], free), *bound, *map(visit, t.args[1 + len(bound) :]))

    return bare(visit(f))


def rewrite(proof: Rewrite, goal: Goal) -> Remaining:
    """Equations are proved, and then their right sides replace their left sides in the goal and in the facts."""
    equations = [goal.statement(text) for text in proof["equations"]]
    must_fit(all(f.op == "=" and f.args[0].op in ("$", *DISCRETE) for f in equations))
    equals = {f.args[0]: f.args[1] for f in equations}
    must_fit(all(is_whole(new) for old, new in equals.items() if is_whole(old)))
    after = Goal(rewritten(goal.claim, equals), tuple((label, rewritten(f, equals)) for label, f in goal.facts), goal.scope)
    return list(zip(proof["each"], [*map(goal.showing, equations), after], strict=True))


def induction(proof: Induction, goal: Goal) -> Remaining:
    """n ≥ start; the goal at the start; and the goal at n + 1, from n ≥ start and the goal at n.

    The last two are about other values of n than that of the facts, so they do without every fact that mentions it.
    """
    n, start = goal.quantity(proof["on"]), goal.quantity(proof["start"])
    must_fit(n.op == "$" and is_whole(n) and is_whole(start) and n.name not in start.symbols)
    must_fit(symbol(n.name) not in subterms(goal.claim))  # a real symbol of the same name
    general = replace(goal, facts=tuple((label, f) for label, f in goal.facts if n.name not in f.symbols))
    onwards = node(">=", n, start)
    base = general.showing(at(goal.claim, n, start))
    step = general.showing(at(goal.claim, n, plus(n, 1))).supposing(proof["as"], onwards, goal.claim)
    return list(zip(proof["each"], [goal.showing(onwards), base, step], strict=True))
