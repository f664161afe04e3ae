"""Inequalities that are linear or quadratic in a parameter get certificates with no lemma, also with a quadratic's root."""

import pytest

from isr_symbolic.search.certificates.storing import with_own_labels

# The larger root of B·z² − A·z + g, a welfare there, and where that root is real.
ROOT = [
    "A := b - 2*c + p + 2*g",
    "B := b - c + p + g",
    "z := (A + sqrt(A^2 - 4*B*g))/(2*B)",
    "W := b*z^2 - p*z*(1 - z)",
    *("0 < c < b", "p > 0", "g > 0"),
]
REAL = ["A > 0", "A^2 > 4*B*g"]
EFFICIENT = ["b > 2*c", "p/g >= 2*b*c/((b - 2*c)*(b + c))"]
# The positive rest point of logistic growth with immigration m.
CROWDING = ["x := (r + sqrt(r^2 + 4*a*m))/(2*a)", "r > 0", "a > 0", "m > 0"]


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("A^2 > 4*B*g", [*ROOT, *EFFICIENT]),
        ("diff(W, p) > 0", [*ROOT, *REAL, "W > 0"]),
        ("a*x^2 < r*x + k^2", [*CROWDING, "m < k", "k > 1"]),
        ("diff(x - h*m, m) > 0 iff h*(2*a*x - r) < 1", CROWDING),
        pytest.param("diff(W, p) > 0 iff b - 2*c + 2*c*z + 2*g*(1 - z) > 0", [*ROOT, *REAL], marks=pytest.mark.slow),
        pytest.param("W > b*((b - 2*c)/(b - c))^2", [*ROOT, *EFFICIENT], marks=pytest.mark.slow),
    ],
)
def test_certificate(prove, claim, given):
    result = prove(claim, *given)
    assert (result.verdict, result.evidence) == ("proved", "certificate")


def test_a_bound_that_is_met_gives_no_strict_inequality(prove):
    assert prove("(a + b)^2 > 4*g", "a > 0", "b > 0", "g/a <= b").verdict == "refuted"


def test_a_lemma_shown_in_two_cases_has_a_label_in_each():
    def case(label):
        first, then = ({"rule": "sum", "shows": "x > 0", "by": [cited]} for cited in ("#1", label))
        return {"rule": "have", "as": label, "that": "x > 0", "first": first, "then": then}

    labels = iter(["#8", "#9"])
    proof = with_own_labels({"rule": "cases", "as": "#1", "each": [case("#2"), case("#2")]}, lambda: next(labels))
    assert proof == {"rule": "cases", "as": "#1", "each": [case("#8"), case("#9")]}
