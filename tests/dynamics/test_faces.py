"""What is called a rest point, a continuum or unsolved; and payoffs with cases on an edge."""

import pytest

from isr_symbolic.dynamics.deriver import derive
from isr_symbolic.language.printer import show
from isr_symbolic.model.continuity import is_continuous

REMOVABLE = "(1 - (1 - x)^2)/x - c"


@pytest.fixture
def derived(game, pool):
    def run(*payoffs, **rest):
        found = derive(game(*payoffs, **rest), pool, 120)
        assert found.exit_status == 0
        document = found.to_json()
        inner = [point for point in document["rest_points"] if point["name"].startswith("interior")]
        return {point["name"]: point for point in document["rest_points"]} | document | {"inner": inner}

    return run


def test_two_conics_meet_in_one_interior_sink(derived):
    found = derived("2 - 9*x^2 - 9*y^2", "1 + 9*x^2 - 18*y^2", "0")
    (point,) = found["inner"]
    assert (point["kind"], set(point["shares"].values()), point["stable"]) == ("interior", {"1/3"}, "true")
    assert point["types"] == [{"type": "sink", "when": "true"}] and found["complete"] and "continuum" not in str(found)


def test_two_points_above_one_root_are_both_found(derived):
    found = derived("(4*x - 1)*(2*x - 1) + (4*y - 1)^2", "(4*y - 1)*(y + 1)", "0")
    assert [(p["shares"]["x"], p["shares"]["y"]) for p in found["inner"]] in (
        [("1/4", "1/4"), ("1/2", "1/4")],
        [("1/2", "1/4"), ("1/4", "1/4")],
    )


def test_a_curve_with_one_real_point_is_unsolved_and_no_continuum(derived):
    found = derived("(3*x - 1)^2 + (3*y - 1)^2", "0", "0")
    assert not found["inner"] and not found["complete"] and "unsolved" in found["left"][0]


def test_a_point_beside_a_curve_is_classified(derived):
    found = derived("(x - y)*(x - 1/4)", "(x - y)*(y - 1/2)", "0")
    assert [(p["kind"], p["stable"], p["equations"]) for p in found["inner"]] == [
        ("interior", "true", []),
        ("continuum", "unknown", ["x - y = 0"]),
    ]


def test_singular_linear_equations_give_a_continuum(derived):
    found = derived("a", "0", "y - z", parameters="a", assume=["a >= 0"])
    assert found["interior.continuum"]["exists"] in ("a = 0", "a <= 0") and found["complete"]


def test_a_removable_pole_is_continuous_and_its_vertex_classified(derived):
    found = derived((REMOVABLE, {"x = 0": "2 - c"}), "0", parameters="c", assume=["c > 0"])
    assert (found["B"]["eigenvalues"], found["B"]["stable"], found["left"], found["complete"]) == (["2 - c"], "c > 2", [], True)
    assert "A.continuous" in found["B"]["steps"]


def test_a_removable_pole_on_an_edge_of_three_strategies(derived):
    found = derived(("(1 - (y + z)^2)/(1 - y - z) - 3", {"x = 0": "-1"}), "0", "y - 1/2")
    assert (found["B-C.1"]["eigenvalues"], found["B-C.1"]["stable"], found["left"]) == (["-1", "-1/4"], "true", [])


def test_a_value_that_is_not_the_limit_leaves_the_vertex_open(derived):
    found = derived((REMOVABLE, {"x = 0": "3 - c"}), "0", parameters="c", assume=["c > 0"])
    assert (found["B"]["stable"], found["B"]["types"], found["A"]["stable"]) == ("unknown", [], "c < 1")


def test_continuity_may_rest_on_an_assumption(derived):
    assert derived(("x - 1", {"x = 0": "a"}), "0", parameters="a", assume=["a + 1 = 0"])["B"]["stable"] == "true"


def test_an_edge_with_a_pole_is_solved_by_the_value_given_there(derived):
    assert derived(("1/x", {"x = 0": "5"}), "3", "4*y")["B-C.1"]["shares"] == {"x": "0", "y": "3/4", "z": "1/4"}


def test_an_edge_with_a_piecewise_value_is_left(derived):
    found = derived("1", ("2", {"z = 0": "abs(x - y)"}), "0")
    assert any(text.startswith("The A-B edge") for text in found["left"]) and not found["complete"]


@pytest.mark.parametrize(
    ("formula", "value", "continuous"),
    [
        (REMOVABLE, "2 - c", True),
        (REMOVABLE, "2", False),
        ("(1 - y^3)/(1 - y)", "3", True),
        ("(1 - y^3)/(c*x)", "3/c", True),
        ("(1 - y^3)/x^2", "3", False),
        ("x/c + 1", "y", True),
        ("x + 1", "c/c", False),
        ("exp(x)", "exp(0)", True),
        ("sqrt(x)/x", "0", False),
        ("1/(x + y - 1)", "0", False),
    ],
)
def test_which_values_are_limits(game, formula, value, continuous):
    d = game((formula, {"x = 0": value}), "0", parameters="c")
    assert is_continuous(d.game, d.scope, d.game.strategies[0], "x") == continuous


def test_the_replicator_equation_is_factored(game, pool):
    (equation,) = derive(game("x^2 - a^2", "0", parameters="a", assume=["a > 1"]), pool, 120).replicator
    assert show(equation.formula) in ("x*(1 - x)*(a + x)*(x - a)", "x*(1 - x)*(x - a)*(a + x)")


def test_a_coefficient_may_be_a_root_of_a_parameter(derived):
    found = derived("sqrt(a)*x^2", "1", parameters="a", assume=["a > 1"])
    assert (found["A-B.1"]["exists"], found["A-B.1"]["stable"], found["complete"]) == ("true", "false", True)


def test_a_pole_that_cancels_at_a_vertex_is_removed_with_a_remark(derived):
    found = derived("(1 - z^3)/(1 - z) - 4", "-1/2", "0")
    assert (found["C"]["eigenvalues"], found["C"]["stable"], found["complete"]) == (["-1", "-1/2"], "true", True)
    assert "its limit is taken" in found["remarks"][0]


@pytest.mark.parametrize("helped", ["1 - y^(N - 1)", "sum(binomial(N - 1, k)*x^k*y^(N - 1 - k), k, 1, N - 1)"])
def test_the_volunteers_dilemma_for_any_group_size(derived, helped):
    found = derived("b - c", f"b*({helped})", parameters="b c N", assume=["b > c > 0", "N >= 3"], integers=["N"])
    assert [(p["eigenvalues"][0] if p["kind"] == "vertex" else "", p["stable"]) for p in found["rest_points"]] == [
        ("c", "false"),
        ("b - c", "false"),
        ("", "true"),
    ]
    assert found["complete"] and "(N - 1)" in found["A-B.1"]["equations"][0]
