"""The rules for exp, log, real powers and derivatives accept what is right, and refuse each way of being wrong."""

import pytest

from isr_symbolic.kernel.evidence import hypotheses
from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.rules import RULES
from isr_symbolic.kernel.rules.goal import Goal
from isr_symbolic.kernel.terms import Rejected, read

SCOPE = Scope({}, integers=["N"])


def statement(text):
    return analyse(SCOPE.unfold(read(text)))[1]


def left(proof, claim, *given, inner=1):
    """What a rule leaves to prove, as goals."""
    goal = Goal(statement(claim), tuple(hypotheses({text: text for text in given}, SCOPE)), SCOPE)
    return [its_goal for _, its_goal in RULES[proof["rule"]]({**proof, "each": [{}] * inner}, goal)]


def law(equation, *given):
    right = equation.partition(" = ")[2]
    return left({"rule": "exponents", "equations": [equation], "given": f"{right} = {right}"}, equation, *given)


@pytest.mark.parametrize(
    ("equation", "given"),
    [
        ("exp(x - 2*y) = exp(x)/exp(y)^2", []),
        ("log(x*y) = log(-x) + log(-y)", ["x < 0", "y < 0"]),
        ("log(12) = 2*log(2) + log(3)", []),
        ("(x^a)^(1/a) = x", ["x > 0", "a > 0"]),
        ("x^N = exp(N*log(x))", ["x > 0"]),
    ],
)
def test_a_law_holds(equation, given):
    assert len(law(equation, *given)) == 1


@pytest.mark.parametrize(
    ("equation", "given"),
    [
        ("log(x*y) = log(x) + log(y)", ["x*y > 0"]),
        ("log(x^2) = 2*log(x)", ["x != 0"]),
        ("exp(log(x)) = x", ["x >= 0"]),
        ("(x^2)^a = x^(2*a)", ["x < 0"]),
        ("(x^a)^(1/a) = x", ["x > 0"]),
        ("x^(a + 1) = x*x^a", []),
        ("exp(x*y) = exp(x)*exp(y)", []),
        ("log(x + y) = log(x) + log(y)", ["x > 0", "y > 0"]),
        ("sqrt(x^2) = x", []),
    ],
)
def test_no_law_outside_its_conditions(equation, given):
    with pytest.raises(Rejected):
        law(equation, *given)


@pytest.mark.parametrize("given", ["1/exp(x) <= 1", "1/exp(x) > 1", "exp(x) < 1"])
def test_rewriting_keeps_the_comparison(given):
    proof = {"rule": "exponents", "equations": ["exp(-x) = 1/exp(x)"], "given": "1/exp(x) < 1"}
    assert left(proof, "exp(-x) < 1")[0].claim is statement("1/exp(x) < 1")
    with pytest.raises(Rejected):
        left(proof | {"given": given}, "exp(-x) < 1")


MONOTONE = {"rule": "monotone", "sides": ["x", "y"], "of_logarithms": True, "given": "x > y"}


@pytest.mark.parametrize(
    ("damage", "given"),
    [({}, ["x > 0"]), ({}, ["x > 0", "y >= 0"])]
    + [
        (damage, ["x > 0", "y > 0"])
        for damage in (
            {"given": "x >= y"},
            {"given": "x < y"},
            {"given": "x != y"},
            {"sides": ["y", "x"]},
            {"of_logarithms": False},
        )
    ],
)
def test_monotonicity_needs_positive_sides_and_the_same_order(damage, given):
    assert left(MONOTONE, "log(x) > log(y)", "x > 0", "y > 0")[0].claim is statement("x > y")
    with pytest.raises(Rejected):
        left(MONOTONE | damage, "log(x) > log(y)", *given)


def test_a_strict_tangent_bound_leaves_its_point_of_contact_to_exclude():
    proof = {"rule": "tangent", "name": "exp", "values": {"u": "x"}}
    assert left(proof, "exp(x) > x + 1")[0].claim is statement("x != 0")
    for claim in ("exp(x) <= 1 + x", "exp(x) >= 2 + x", "exp(x) = 1 + x", "exp(y) >= 1 + y"):
        with pytest.raises(Rejected):
            left(proof, claim)


SLOPE = {"rule": "slope", "function": "exp(t) - 1 - t", "variable": "t", "order": "0 < x", "rising": True, "as": "#1"}
SLOPE |= {"start": "0 >= 0", "slope": "exp(t) - 1 > 0"}


@pytest.mark.parametrize(
    "damage",
    [
        {"order": "0 <= x"},
        {"order": "0 != x"},
        {"order": "x < 0"},
        {"order": "1 < x"},
        {"slope": "exp(t) - 1 >= 0"},
        {"slope": "exp(t) - 1 < 0"},
        {"slope": "exp(t) - 1 != 0"},
        {"slope": "exp(t) > 0"},
        {"slope": "exp(x) - 1 > 0"},
        {"start": "1 > 0"},
        {"rising": False},
        {"function": "exp(t) - t"},
        {"function": "exp(x) - 1 - x", "variable": "x", "slope": "exp(x) - 1 > 0"},
        {"function": "exp(y) - 1 - y", "variable": "y", "slope": "exp(y) - 1 > 0"},
        {"function": "exp(N) - 1 - N", "variable": "N", "slope": "exp(N) - 1 > 0"},
        {"function": "if(t > 5, exp(t) - 1 - t, exp(t) - 1 - t)"},
    ],
)
def test_a_damaged_argument_from_the_derivative(damage):
    assert len(left(SLOPE, "exp(x) > 1 + x", "y > 0", inner=3)) == 3
    with pytest.raises(Rejected):
        left(SLOPE | damage, "exp(x) > 1 + x", "y > 0", inner=3)


def facts(goal):
    return {f for _, f in goal.facts}


def test_a_pole_between_the_ends_is_left_to_exclude_even_if_it_cancels():
    proof = SLOPE | {"function": "t + 0*(1/(t - 1))", "slope": "1 > 0"}
    _, _, defined, _ = left(proof, "x > 0", inner=4)
    assert defined.claim is statement("t - 1 != 0") and facts(defined) == {statement("0 <= t"), statement("t <= x")}


def test_a_root_must_be_defined_at_the_ends_and_smooth_only_between_them():
    proof = SLOPE | {"function": "sqrt(t)", "slope": "1/(2*sqrt(t)) > 0"}
    order, start, defined, smooth, _ = left(proof, "sqrt(x) > 0", inner=5)
    assert facts(order) == facts(start) == set()
    assert defined.claim is statement("t >= 0") and statement("0 <= t") in facts(defined)
    assert smooth.claim is statement("2*sqrt(t) != 0") and statement("0 < t") in facts(smooth)


def test_a_power_with_a_whole_exponent_is_a_function_like_any_other():
    proof = SLOPE | {"function": "t^N - 1", "order": "1 < x", "slope": "N*t^(N - 1) > 0"}
    _, _, defined, _ = left(proof, "x^N > 1", inner=4)
    assert defined.claim is statement("N >= 0 or t != 0")


@pytest.mark.parametrize(
    "given",
    [["x^a > 0"], ["x >= 0", "x^a > 0"], ["x > 0 or x^a > 0"], ["exists t: t^a = 1"], ["exists t: t > 0 implies x^t = 2"]],
)
def test_an_assumed_power_cannot_make_its_own_base_positive(given):
    with pytest.raises(Rejected, match="base"):
        hypotheses({text: text for text in given}, SCOPE)
    assert hypotheses({"chain": "0 < y <= x", "power": "x^a > 2"}, SCOPE)
