"""Rational bounds hold the value that mpmath computes, and a sign is given only where it is certain."""

import random
from fractions import Fraction

import mpmath
import pytest

from isr_symbolic.kernel.enclosures import bounds, sign
from isr_symbolic.kernel.terms import Rejected, literal, node, read
from isr_symbolic.language.folding import unfolded


@pytest.mark.parametrize("bits", [8, 64, 256])
@pytest.mark.parametrize("op", ["exp", "log"])
def test_bounds_hold_the_value_tightly(op, bits):
    rng = random.Random(bits)
    with mpmath.workprec(2000):
        for _ in range(100):
            x = Fraction(rng.randint(1, 10 ** rng.randint(1, 4)), rng.randint(1, 10 ** rng.randint(1, 9)))
            x = -x if op == "exp" and rng.random() < 0.5 else x
            low, high = (mpmath.mpf(end.numerator) / end.denominator for end in bounds(node(op, literal(x)), bits))
            value = getattr(mpmath, op)(mpmath.mpf(x.numerator) / x.denominator)
            assert low <= value <= high
            assert bits < 64 or high - low <= abs(value) * mpmath.mpf(2) ** (4 - bits)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("exp(1) - 2.7183", -1),
        ("exp(1) - 2.71828182845904523536028747135266249775724709369995", 1),
        ("exp(1/10^40) - 1 - 1/10^40", 1),
        ("exp(-10^9) - 1/1000", -1),
        ("2^sqrt(2) - 2.665", 1),
        ("log(rootof(t^3 - t - 1, t, 1, 2)) - 0.2812", -1),
        ("log(6) - log(2) - log(3)", 0),
        ("exp(2*log(3)) - 9", 0),
        ("1/(1 + exp(1)) + 1/(1 + exp(-1)) - 1", 0),
        ("sqrt(log(1)) + exp(0) - 1", 0),
        ("exp(log(2)/2) - sqrt(2)", 0),
    ],
)
def test_signs(text, expected):
    assert sign(unfolded(read(text))) == expected


@pytest.mark.parametrize(
    "text",
    [
        "log(-1)",
        "log(log(1))",
        "1/log(1)",
        "(-2)^sqrt(2)",
        "exp(exp(100)) - 1",
        "exp(x)",
        "log(3 + 2*sqrt(2)) - 2*log(1 + sqrt(2))",
    ],
)
def test_no_sign_for_what_is_undefined_too_large_or_a_tie_beyond_the_laws(text):
    with pytest.raises(Rejected):
        sign(unfolded(read(text)))
