"""A claim is called undefined only where it has no value."""

import pytest

from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.terms import read
from isr_symbolic.kernel.undefined import is_undefined, overlooked

SCOPE = Scope({"f(u)": "u*sqrt(u)", "slope(x)": "diff(x*sqrt(x), x)", "steep(x)": "diff(sqrt(x), x)"})
ORIGIN = {"x": read("0"), "y": read("0")}

HAS_A_VALUE = [
    "diff(diff(x + sqrt(y), x), y) = 0",
    "diff(provided(1, sqrt(y)), y) = 0",
    "diff(x*sqrt(x), x) = 0",
    "diff(x^(3/2), x) = 0",
    "diff(sqrt(x)^2, x) = 1",
    "diff(sqrt(x^4), x) = 0",
    "diff((x^3)^(1/3), x) = 1",
    "diff(sqrt(x*y), x) = 0",
    "diff(sqrt(x) - sqrt(x), x) = 0",
    "diff(2*sqrt(x) - sqrt(4*x), x) = 0",
    "diff(abs(x)^2, x) = 0",
    "1/diff(x + x*sqrt(x), x) = 1",
    "diff(f(x), x) = 0",
    "slope(y) = 0",
    "subs(diff(x*sqrt(x), x), x = y) = 0",
    "diff(x*sqrt(x), x) > 0 implies 1/y > 0",
    "if(x > 0, 1/x, diff(x*sqrt(x), x)) = 0",
    "exists t: t = diff(x*sqrt(x), x)",
    "x^(y + 2) = 0",
]
HAS_NONE = [
    "1/x = 0",
    "x^(-1/2) = 0",
    "diff(x/x, x) = 0",
    "diff(1/y, x) = 0",
    "diff(sqrt(x), x) > 0",
    "diff(x^(1/3), x) > 0",
    "diff(diff(sqrt(x), x), x) < 0",
    "diff(sqrt(x^2), x) = 0",
    "diff((1 + sqrt(x))/(2 + y) + sqrt(y), x) > 0",
    "diff(x*sqrt(x), x) + 1/y = 0",
    "steep(y) > 0",
    "slope(1/y) > 0",
    "subs(diff(sqrt(x - 1), x), x = y + 1) > 0",
    "x = 0 implies diff(sqrt(x), x) > 0",
    "if(x > 0, 1, diff(sqrt(x), x)) = 0",
    "exists t: t/t = diff(sqrt(x), x)",
]


@pytest.mark.parametrize("claim", HAS_A_VALUE + HAS_NONE)
def test_at_the_origin(claim):
    assert is_undefined(read(claim), ORIGIN, SCOPE) == (claim in HAS_NONE)


@pytest.mark.parametrize(
    ("claim", "given", "verdicts"),
    [
        ("diff(diff(x + sqrt(y), x), y) = 0", "y >= 0", ("proved", "unknown")),
        ("diff(x*sqrt(x), x) >= 0", "x >= 0", ("proved", "unknown")),
        ("exists t: t = diff(x*sqrt(x), x)", "x >= 0", ("proved", "unknown")),
        ("diff(x*sqrt(x), x) > 0", "x > 0", ("proved",)),
        ("diff((b + sqrt(b^2 - c))/2, c) < 0", "b^2 >= c", ("undefined",)),
        ("x != 0", "diff(sqrt(x^4), x) >= 0", ("refuted", "unknown")),
        ("y > 0", "diff(diff(x + sqrt(y), x), y) = 0", ("refuted", "unknown")),
        ("y != 0", "subs(diff(x*sqrt(x), x), x = y) >= 0", ("refuted", "unknown")),
        ("x = 0", "diff(x*sqrt(x), x) = 0", ("proved", "unknown")),
        ("exists t: diff(sqrt(t^4), t) = 0", "x > 0", ("proved", "unknown")),
        ("not (exists t: diff(sqrt(t^4), t) = 0)", "t > 0", ("refuted", "unknown")),
        ("exists t: diff(t*sqrt(t), t) > 0", "x > 0", ("proved",)),
        ("x != 0", "k > 0 and sum(diff(sqrt(x^4 + k^2), x), k, 0, 1) >= 0", ("refuted", "unknown")),
        ("x != 0 or y != 0", "diff(if(y = 0, sqrt(x^4), sqrt(1 + x^2/y^2)), x) >= 0", ("refuted", "unknown")),
        ("x > 0", "diff(sqrt(x), x) > 0", ("proved",)),
        ("b^2 > c", "diff((b + sqrt(b^2 - c))/2, b) > 0", ("proved",)),
        ("x > 1", "diff(x*sqrt(x), x) > 1", ("refuted",)),
    ],
)
def test_the_verdict(prove, claim, given, verdicts):
    assert prove(claim, given).verdict in verdicts


def test_another_assumption_can_keep_away_from_a_doubtful_point(prove):
    assert prove("x > 1/4", "diff(x*sqrt(x), x) > 1", "x > 0").verdict == "proved"


@pytest.mark.parametrize(
    ("verdict", "claim", "given", "is_in_doubt"),
    [
        ("proved", "x != 0", ["diff(sqrt(x^4), x) >= 0"], True),
        ("proved", "x != 0", ["diff(sqrt(x^4), x) >= 0", "x > 0"], False),
        ("proved", "x > 0", ["diff(sqrt(x), x) > 0"], False),
        ("proved", "x != 0", ["diff(sum(sqrt(x^4 + k^2), k, 0, n), x) >= 0", "k > 0"], True),
        ("proved", "x != 0", ["g(n) >= 0"], True),
        ("proved", "not (exists t: diff(sqrt(t^4), t) = 0)", ["t > 0"], True),
        ("vacuous", "false", ["diff(sqrt(x^4), x) = 0"], True),
        ("refuted", "exists k: 0 <= k <= 1 and diff(sqrt((x - k)^4), x) = 0", [], True),
        ("refuted", "x > 0", ["diff(sqrt(y^4), y) >= 0"], False),
    ],
)
def test_the_points_that_evidence_may_pass_over(verdict, claim, given, is_in_doubt):
    record = {"verdict": verdict, "claim": claim, "assumptions": dict(enumerate(given)), "point": {"x": "0", "y": "1"}}
    found, _ = overlooked(record, Scope({"g(m)": "diff(sqrt(x^4) + x^m, x)"}, ["k", "n"]))
    assert bool(found) == is_in_doubt


@pytest.mark.parametrize("claim", ["diff(sqrt(x) - g, x) = 0", "subs(1/g + y^(y + 2), x = 1) = 1"])
def test_an_implicit_unknown_moves_with_what_it_depends_on(claim):
    scope = Scope({"solve for g": "g^2 = x and g >= 0"})
    [moved] = scope.unfold(read("subs(g, x = 1)")).symbols
    assert not is_undefined(read(claim), ORIGIN | {"g": read("0"), moved: read("1")}, scope)
