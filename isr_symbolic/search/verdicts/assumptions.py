"""Whether a step's assumptions can be met, and if not, which of them clash."""

import time

from isr_symbolic.kernel.terms import substitute, symbol
from isr_symbolic.search import budgets
from isr_symbolic.search.polynomials.differences import Twins
from isr_symbolic.search.problem import flat
from isr_symbolic.search.solver.portfolio import Answer
from isr_symbolic.search.witnesses.points import find_point

from .question import Question


def example(question: Question) -> Answer:
    """A point that meets the assumptions. If they suppose two solutions, one will serve as both."""
    if twins := Twins.among(question.to_meet, flat(question.goal)):
        same = {copy.name: symbol(name) for name, copy in twins.copies.items()}
        point = find_point(flat(*(substitute(f, same) for f in question.to_meet)), question.after(budgets.SOLVER_SHARE)).point
        if point and twins.copies.keys() <= point.keys():
            return Answer(True, {**point, **{name: point[first.name] for name, first in same.items()}})
    return find_point(question.to_meet, question.deadline)


def least_clash(question: Question) -> tuple[str, ...]:
    """Of assumptions that contradict each other: some that still do, and from which none can be left out."""
    clash = tuple(question.problem.assumptions)
    for name in question.problem.assumptions:
        others = [f for label, f in question.facts if label in clash and label != name]
        deadline = min(question.after(budgets.CLASH_SHARE), time.monotonic() + budgets.CLASH_SECONDS)
        if find_point(others, deadline).possible is False:
            clash = tuple(other for other in clash if other != name)
    return clash
