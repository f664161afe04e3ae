"""Theorems on systems with an unknown that has no formula."""

import json

import pytest

from isr_symbolic.kernel.ledger import replay, seal
from isr_symbolic.kernel.terms import Rejected


def system(rate, equation, where="-2 <= g <= 2", more=""):
    return f"""
assume = {{ small = "0 < k < 1" }}
[unknowns]
g = {{ equation = "{equation}", where = "{where}" }}
[dynamics]
x = {{ rate = "{rate}", where = "-1 <= x <= 1" }}
{more}
"""


ROOT = system("k - x^3 - x", "g^3 + g = k", "0 < g < 1")
STEEP = system("g - x", "g^3 + g = 10*x")
GAME = """
assume = { cost = "0 < c < 1" }
[strategies]
A = { share = "x", payoff = "c - g" }
B = { share = "y", payoff = "0" }
[unknowns]
g = { equation = "g^3 + g = 2*x", where = "0 <= g <= 1" }
"""


@pytest.mark.parametrize(
    ("theorem", "keys"),
    [
        ("linearisation", {"kind": "sink"}),
        ("linearisation", {"kind": "sink", "fixed": {"k": "1/2"}}),
        ("persistence", {"kind": "sink", "near": {"k": "1/2"}}),
        ("lyapunov", {"kind": "globally stable", "function": "(x - g)^2"}),
    ],
)
def test_a_rest_point_may_be_known_by_its_equation(concludes, theorem, keys):
    assert "asymptotically stable" in concludes(ROOT, theorem, point="x = g", **keys)


def test_the_point_must_exist_at_the_fixed_values(cite):
    assert "exactly one value" in cite(ROOT, "linearisation", point="x = g", kind="sink", fixed={"k": 3})["t"].reason


@pytest.mark.parametrize("theorem", ["linearisation", "persistence"])
def test_the_jacobian_has_the_implicit_derivative(concludes, fails, theorem):
    """Were g a constant, the point would be a sink."""
    assert "a source" in concludes(STEEP, theorem, point="x = 0", kind="source")
    assert "eigenvalue" in fails(STEEP, theorem, point="x = 0", kind="sink")


def test_a_game_with_a_reputation(concludes):
    assert concludes(GAME, "linearisation", point="x = (c^3 + c)/2", kind="sink")
    assert concludes(GAME, "linearisation", point="A", kind="source")


def test_the_unknown_must_be_smooth_though_it_stands_off_the_diagonal(cite):
    cusp = system("-x", "g^3 = x", more='y = { rate = "g - y" }\nz = { rate = "-z" }')
    results = cite(cusp, "linearisation", point="x = 0 and y = 0 and z = 0", kind="sink")
    assert "smooth around" in next(r for r in results if r.verdict != "proved").step.text
    assert results["t"].verdict == "unknown"


def test_the_unknown_must_be_unique_at_the_other_states_too(cite):
    results = cite(system("g - x", "g*(g - 1 + x^2) = 0", "-2 <= g < 1"), "linearisation", point="x = 0", kind="sink")
    assert "g-unique is refuted" in results["t"].reason


def test_an_assumption_on_the_unknown_restricts_the_state(cite):
    assert "restricts the state" in cite(STEEP, "linearisation", point="x = 0", kind="source", given="g > -1")["t"].reason


def test_a_pole_in_the_equation_is_named(cite):
    results = cite(system("g - 1 - x", "g^3 + g = 4/(2 + x)"), "linearisation", point="x = 0", kind="sink")
    assert "pole, a root or a bound" in results["t"].reason


@pytest.mark.parametrize(
    ("text", "theorem", "keys", "cause"),
    [
        (STEEP, "lyapunov", {"function": "x^2", "point": "x = 0", "kind": "stable"}, "needs a formula for g"),
        (system("-x", "g^3 + g = x"), "conserved", {"quantity": "g"}, "needs a formula for g"),
        (STEEP, "linearisation", {"point": "x = g", "kind": "sink"}, "depends on the state"),
        (system("g - 2*x", "g^3 + g = abs(x)"), "linearisation", {"point": "x = 0", "kind": "sink"}, "without pieces"),
        (system("g - x", "g^3 = k"), "persistence", {"point": "x = 0", "kind": "sink", "near": {"k": 0}}, "other values"),
        (
            system("g - x", "g^3 + g = k*x"),
            "linearisation",
            {"point": "x = 0", "kind": "sink", "fixed": {"k": 0}},
            "other values",
        ),
    ],
)
def test_what_is_not_shown_of_an_unknown_is_refused(refusal, text, theorem, keys, cause):
    assert cause in refusal(text, theorem, **keys)


# g is 0 at a = 0, and 1/a^2 elsewhere. As the file states it, it depends neither on the state nor on e.
LEAP = """
[unknowns]
g = { equation = "g*(a^2*g - 1) = 0", where = "g != 0 or a = 0" }
[define]
"G(a)" = "g"
[dynamics]
"""


@pytest.mark.parametrize("taken", ["subs(g, a = {})", "G({})"])
def test_an_unknown_moves_with_the_values_at_which_it_is_taken(refusal, taken):
    """The first point is a source, and the second leaps away as soon as e is not 0."""
    at_x, at_e, point = taken.format("x"), taken.format("e"), "x = 0"
    rising = LEAP + 'x = { rate = "x", where = "-1 <= x <= 1" }'
    assert "needs a formula for g" in refusal(rising, "lyapunov", function=at_x, point=point, kind="asymptotically stable")
    pulled = LEAP + f'x = {{ rate = "{at_e} - x" }}'
    assert "other values" in refusal(pulled, "persistence", point=point, kind="sink", near={"e": 0})
    assert "needs a formula for g" in refusal(
        LEAP + f'x = {{ rate = "-x", where = "{at_x} < 4" }}', "linearisation", point=point, kind="sink"
    )


def test_an_unknown_cannot_be_fixed(refusal):
    assert "not a parameter" in refusal(STEEP, "linearisation", point="x = 0", kind="sink", fixed={"g": 0})


def test_a_theorem_cannot_do_without_the_steps_that_fix_its_unknown(cite):
    document = json.loads(json.dumps(cite(STEEP, "linearisation", point="x = 0", kind="source").proofs()))
    record = document["steps"][-1]
    record["rests_on"].remove("g-unique")
    record["seal"] = seal(record, document["files"][0]["definitions"])
    with pytest.raises(Rejected, match="g is unique"):
        replay(document)
