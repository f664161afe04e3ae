"""General sums of squares: each kind of certificate is found, reads well, and proves nothing false."""

import subprocess
import sys
from math import inf

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.proofs import check, facts_of
from isr_symbolic.kernel.terms import read
from isr_symbolic.language.folding import Folder
from isr_symbolic.search.budgets import Effort, Shape
from isr_symbolic.search.certificates.attempt import Attempt, Guidance
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.squares.blocks import Layout, Role
from isr_symbolic.search.certificates.storing import stored
from isr_symbolic.search.polynomials.encoding import Ring
from isr_symbolic.search.prover import Prover
from isr_symbolic.search.tactics.squares import by_sums_of_squares

SCOPE = Scope({})
SCHUR = "a*(a - b)*(a - c) + b*(b - a)*(b - c) + c*(c - a)*(c - b) >= 0"
ROBINSON = "x^6 + y^6 + z^6 - x^4*(y^2 + z^2) - y^4*(x^2 + z^2) - z^4*(x^2 + y^2) + 3*x^2*y^2*z^2 >= 0"


def proof_of(claim, *assumed):
    """What the tactic alone finds, with no samples to turn a false claim away. The kernel raises if it is no proof."""
    goal, *formulas = (analyse(SCOPE.unfold(read(text)))[1] for text in (claim, *assumed))
    facts = [fact for text, f in zip(assumed, formulas, strict=True) for fact in facts_of(text, f)]
    prover = Prover(Guidance(Folder(SCOPE)), inf)
    prover.allow(Effort.LONG, inf)
    attempt = Attempt(prover, goal, Context(facts, formulas, goal.symbols), Effort.WIDE, 0)
    if (draft := next(filter(None, by_sums_of_squares(attempt)), None)) is None:
        return None
    check(proof := stored(draft, Folder(SCOPE)), goal, facts, SCOPE)
    return proof


@pytest.mark.parametrize(
    ("claim", "assumed", "longest"),
    [
        pytest.param("(2*p - 2)^2 + (p^3 - 8*p - 2)^2 >= 5", [], 150, id="one variable"),
        pytest.param("p^4*q^6 + p^2 - p*q^2 + q^2 >= 0", [], 120, id="sparse"),
        pytest.param("x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2", [], 100, id="multiplier"),
        pytest.param("x^4 + y^4 + 8 >= 8*x*y", [], 50, id="irrational zeros"),
        pytest.param("p + q >= 4", ["p > q", "q > 0", "p*q*(p - q)^2 = (p + q)^2"], 80, id="tight under an equation"),
        pytest.param("x^2*y^2 + x^2 - 2*x*y + 1 > 0", [], 40, id="strict, with infimum 0"),
        pytest.param("a^2*b + b^2*c + c^2*a <= 4/27", ["a >= 0", "b >= 0", "c >= 0", "a + b + c = 1"], 200, id="products"),
        pytest.param("false", ["x^2 + y^2 < 1", "x*y > 1"], 70, id="contradiction"),
    ],
)
def test_one_short_line(claim, assumed, longest):
    assert len(proof_of(claim, *assumed)["equals"]) <= longest


@pytest.mark.parametrize(("claim", "assumed"), [(SCHUR, ["a >= 0", "b >= 0", "c >= 0"]), (ROBINSON, [])])
def test_a_multiplier_that_may_vanish_gets_a_case(claim, assumed):
    assert proof_of(claim, *assumed)["rule"] == "cases"


@pytest.mark.parametrize(
    "claim", ["x^4*y^2 + x^2*y^4 + 1 > 3*x^2*y^2", "x^4 + y^4 + 8 - 1/10^12 >= 8*x*y", "x^4 - x + 47247/100000 >= 0", SCHUR]
)
def test_what_is_barely_false_gets_no_proof(claim):
    assert proof_of(claim) is None


def test_the_newton_polytope_and_the_signs_leave_motzkin_four_monomials():
    ring = Ring([t := SCOPE.unfold(read("x^4*y^2 + x^2*y^4 + 1 + x^2*y^2"))])
    blocks, _ = Layout(ring, ring.poly(t), [], [], Shape()).parts(False, lambda fuel: None)
    assert sorted(b.monomials for b in blocks if b.role is Role.SQUARES) == [((0, 0),), ((1, 1),), ((1, 2),), ((2, 1),)]


MONOMIALS = ["1", "x", "y", "x*y", "x^2", "y^2"]
BASES = st.lists(st.integers(-3, 3), min_size=6, max_size=6).filter(any)


@settings(max_examples=25, phases=[Phase.generate])
@given(st.lists(BASES, min_size=1, max_size=3))
def test_a_sum_of_few_squares_is_found_again(bases):
    """Its Gram matrix is singular, and its zeros are seldom rational."""
    squares = ["(" + " + ".join(f"({c})*{m}" for c, m in zip(base, MONOMIALS, strict=True)) + ")^2" for base in bases]
    assert proof_of(" + ".join(squares) + " >= 0")


def test_the_same_proof_every_time():
    assert proof_of(ROBINSON) == proof_of(ROBINSON)


def test_clarabel_is_loaded_only_when_needed():
    code = "import sys, isr_symbolic.search.decide; sys.exit('clarabel' in sys.modules or 'scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
