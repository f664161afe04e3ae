"""The roots of equations with a symbolic power: that there is one, that there is no other, and what holds there."""

import pytest

from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.rules.crossing import Box
from isr_symbolic.kernel.terms import Rejected, read
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.model.reading.loader import from_data

LONERS = {"F(z)": "1 + (r - 1)*z^(N - 1) - r/N*(1 - z^N)/(1 - z)"}
SNOWDRIFT = {"F(z)": "b*(1 - z)^(N - 1) - c*(1 - (1 - z)^N)/(N*z)"}
TWO_ROOTS = {"F(z)": "b*z*(1 - z)^(N - 2) - c"}
slow = pytest.mark.slow


@pytest.fixture
def decided(check):
    def run(define, claim, given):
        step = {"id": "it", "claim": claim, "given": ["N >= 3", *given.split("; ")]}
        return check([from_data({"integers": ["N"], "define": define, "step": [step]}, "roots")])["it"]

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    ("define", "claim", "given"),
    [
        (LONERS, "exists z: 0 < z < 1 and F(z) = 0", "2 < r < N"),
        (LONERS, "exists z: 0 < z < 1 and F(z) < 0", "2 < r < N"),
        (LONERS, "diff(F(z), z) < 0", "1 < r < N; 0 < z < 1; F(z) = 0"),
        pytest.param(LONERS, "u = w", "1 < r < N; 0 < u < 1; 0 < w < 1; F(u) = 0; F(w) = 0", marks=slow),
        (SNOWDRIFT, "exists z: 0 < z < 1 and F(z) = 0", "b > c > 0"),
        (SNOWDRIFT, "F(z) < 0", "b > c > 0; 0 < u < z < 1; F(u) = 0"),
        (SNOWDRIFT, "F(z) > 0", "b > c > 0; 0 < z < u < 1; F(u) = 0"),
        ({}, "exists z: 0 < z < 1 and b*(1 - z)^(N - 1) = c", "b > c > 0"),
        ({}, "(1 - x - y)^N*x = z^N*x", "x + y + z = 1"),
    ],
)
def test_what_holds_of_a_root_is_proved_by_the_kernel(decided, define, claim, given):
    result = decided(define, claim, given)
    assert result.verdict == "proved" and result.evidence != "solver"


@pytest.mark.parametrize(
    ("define", "claim", "given"),
    [
        pytest.param(LONERS, "exists z: 0 < z < 1 and F(z) = 0", "2 <= r < N", marks=slow),
        (LONERS, "diff(F(z), z) > 0", "1 < r < N; 0 < z < 1; F(z) = 0"),
        pytest.param(TWO_ROOTS, "u = w", "b > 0; c > 0; 0 < u < 1; 0 < w < 1; F(u) = 0; F(w) = 0", marks=slow),
        pytest.param({}, "exists z: -1 < z < 1 and z^(1 - 2*N) = 0", "b > 0", marks=slow),
    ],
)
def test_what_fails_is_not_proved(decided, define, claim, given):
    assert decided(define, claim, given).verdict != "proved"


def box(text):
    return Box.of(analyse(Scope({}, ["n", "k"]).unfold(read(text)))[1])


def test_a_change_of_sign_needs_a_power_without_a_pole():
    assert "n >= 0 or u != 0" in [show(spelled(f)) for f in box("exists u: -1 < u < 1 and u^n = 0").throughout]


@pytest.mark.parametrize("claim", ["exists k: 0 < k < 1 and 2*k = 1", "exists u: 0 < u < 1 and sum(u^k, k, 0, n) = 2"])
def test_a_change_of_sign_is_refused_for_a_whole_number_and_for_a_sum(claim):
    with pytest.raises(Rejected):
        box(claim)
