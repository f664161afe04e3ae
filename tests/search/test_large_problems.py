"""What Z3 decides at once is not held up by work that only improves the answer. Work is counted, not timed."""

from math import inf
from unittest.mock import Mock

import pytest

from isr_symbolic.kernel.meaning import Scope, assumed
from isr_symbolic.kernel.terms import read
from isr_symbolic.search import budgets
from isr_symbolic.search.polynomials.encoding import Elimination, Ring
from isr_symbolic.search.solver import portfolio
from isr_symbolic.search.witnesses import points

CHAIN = [f"x{i + 1} = x{i}*(a{i} + b{i} + c{i})" for i in range(12)]  # solved, the last has 3¹² terms
SIGNS = ["x0 > 0", *(f"{letter}{i} > 0" for letter in "abc" for i in range(12))]


def formulas(*texts):
    return [assumed(Scope({}).unfold(read(text))) for text in texts]


def test_many_equations_go_to_z3_as_written(monkeypatch):
    monkeypatch.setattr(portfolio, "Tuned", lambda formulas: pytest.fail("rewritten"))
    assert portfolio.satisfiable(formulas(*CHAIN, *SIGNS, "x12 <= 0"), inf).possible is False


def test_solving_equations_stops_before_they_explode():
    gaps = [Scope({}).unfold(read(text.replace(" = ", " - "))) for text in CHAIN]
    equations = Elimination(Ring(gaps), lambda atom: True, [], gaps)
    assert equations.solved and max(len(value) for _, value, _ in equations.solved) <= budgets.MAX_SOLVED_TERMS


def test_a_large_point_is_made_plain_with_few_questions(monkeypatch):
    """Each symbol is pinned to a value that is not plain, so every question is in vain."""
    pinned = formulas(*(f"101*y{i} = {i + 1}*y0" for i in range(1, 30)), "97*y0 = 89")
    for name in ("satisfiable", "settle"):
        monkeypatch.setattr(points, name, Mock(wraps=getattr(points, name)))
    assert points.satisfies(pinned, points.by_solver(pinned, inf).point)
    assert points.satisfiable.call_count + points.settle.call_count < len(pinned)
