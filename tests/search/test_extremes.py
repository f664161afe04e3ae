"""Numbers that floating point cannot hold or tell apart, and the reasons given for "unknown"."""

from fractions import Fraction

import flint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from isr_symbolic.kernel.algebra import exact_sign, expand
from isr_symbolic.kernel.terms import read
from isr_symbolic.language.algebraic import real_roots
from isr_symbolic.language.build import minus
from isr_symbolic.language.folding import unfolded
from isr_symbolic.language.printer import show
from isr_symbolic.search.decide import decide
from isr_symbolic.search.problem import Problem
from isr_symbolic.search.solver import portfolio


@pytest.mark.parametrize(
    ("claim", "assumed", "verdict"),
    [
        ("x^3 != 2e51", [], "refuted"),
        ("x^3 != -2e400", [], "refuted"),
        ("x^3 != 2e-400", [], "refuted"),
        ("x^5 + x != 3e200", [], "refuted"),
        ("x^3 + y^3 != 2e51", ["y = 1"], "refuted"),
        ("x^3 != 2e51 or y^3 != 3e-51", [], "refuted"),
        ("x < 0", ["x^3 = 2e-200"], "refuted"),
        ("x < 1", ["x^3 = 2e200"], "refuted"),
        ("x <= 1", ["(x - 1)^3 = 2e-90"], "refuted"),
        ("x <= 1e30", ["(x - 1e30)^3 = 2"], "refuted"),
        ("x^3 != 2*(1e20*x - 1)^2", ["1e-20 < x < 1"], "refuted"),
        ("x > 1", ["x + 1e-30 > x"], "refuted"),
        ("1/(x^3 - 2e51) != 0", [], "undefined"),
        ("exists x: x^3 = 2e51", [], "proved"),
    ],
)
def test_a_witness_of_any_size_is_checked_by_the_kernel(prove, claim, assumed, verdict):
    result = prove(claim, *assumed)
    assert (result.verdict, result.evidence) == (verdict, "witness")


@pytest.mark.parametrize(
    ("claim", "assumed", "value"),
    [
        ("x^3 != 2e51", [], f"rootof(t^3 - {2 * 10**51}, t, {10**17}, {2 * 10**17})"),
        ("x^3 != 2e-51", [], f"rootof({5 * 10**50}*t^3 - 1, t, 1/{10**17}, 1/{5 * 10**16})"),
        ("x^2 != 2e50", ["x > 0"], f"{10**25}*sqrt(2)"),
    ],
)
def test_a_root_is_placed_by_its_leading_digits(prove, claim, assumed, value):
    assert prove(claim, *assumed).witness == {"x": value}


SIZES = st.builds(lambda digit, k: digit * Fraction(10) ** k, st.integers(-9, 9), st.sampled_from([-350, -20, 0, 0, 20, 350]))


@given(st.lists(st.tuples(st.sampled_from([1, 3]), SIZES), min_size=1, max_size=3, unique=True))
@settings(max_examples=25)
def test_real_roots_are_all_there_and_in_order(factors):
    """t − c and t³ − c have one real root each, and it is known by its cube."""
    f = flint.fmpq_poly([1])
    for degree, c in factors:
        f *= flint.fmpq_poly([-c.numerator, *[0] * (degree - 1), c.denominator])
    cubes = sorted({c ** (3 // degree) for degree, c in factors})
    for root, cube in zip(real_roots(f), cubes, strict=True):
        assert exact_sign(expand(unfolded(minus(read(f"({show(root)})^3"), read(str(cube)))))) == 0


def reason(claim, *assumed, seconds=60):
    *_, best = decide(Problem({}, {text: read(text) for text in assumed}, read(claim)), seconds)
    assert best.verdict == "unknown"
    return best.reason


@pytest.mark.parametrize(("claim", "assumed"), [("x^3 != 7", []), ("x > 0", ["x^3 = 11"])])
def test_time_is_blamed_only_when_it_has_run_out(monkeypatch, claim, assumed):
    assert reason(claim, *assumed, seconds=0).endswith("the time limit was reached")
    monkeypatch.setattr(portfolio, "_run", lambda *_: portfolio.Answer(None, doubt="Z3 gave up (incomplete)"))
    assert reason(claim, *assumed).endswith("Z3 gave up (incomplete)")


def test_a_point_that_cannot_be_written_is_named_as_the_reason(monkeypatch):
    monkeypatch.setattr(portfolio, "real_roots", lambda f: [])
    assert reason("x^3 != 7").endswith("gave no exact values")


def test_an_assumption_outside_the_range_is_not_blamed_on_the_claim():
    assert reason("y > 0", "exp(y) = 2 - y").startswith("an assumption has exp(y)")
