"""Games of N players, for every N at once: poles that cancel beside a power, and roots that have no formula."""

import pytest
import sympy

from isr_symbolic.dynamics.deriver import derive
from isr_symbolic.model import library
from isr_symbolic.model.reading.loader import load

SHARED_COST = "sum(binomial(N - 1, k)*x^k*y^(N - 1 - k)*(b - c/(k + 1)), k, 0, N - 1)"
CLOSED_COST = "b - c*(1 - y^N)/(N*x)"


@pytest.fixture
def table(game, pool):
    def run(*payoffs, assume="b > 0 and c > 0"):
        found = derive(game(*payoffs, parameters="b c N", assume=[assume, "N >= 2"], integers=["N"]), pool, 120).to_json()
        return found | {point["name"]: point for point in found["rest_points"]}

    return run


def test_the_stag_hunt_has_one_threshold_if_hunting_pays(table):
    found = table("b*x^(N - 1) - c", "0")
    point = found["A-B.1"]
    assert (point["exists"], point["types"], found["complete"]) == ("b > c", [{"type": "source", "when": "true"}], True)
    assert point["notes"] == ["There is only one such root."] and "A-B.1.unique" in point["steps"]


@pytest.mark.slow
@pytest.mark.parametrize("cooperator", [SHARED_COST, CLOSED_COST, (CLOSED_COST, {"x = 0": "b - c"})])
def test_the_snowdrift_game_however_its_pole_is_written(table, cooperator):
    found = table(cooperator, "b*(1 - y^(N - 1))")
    assert (found["B"]["eigenvalues"], found["B"]["stable"]) == (["b - c"], "c > b")
    assert (found["A-B.1"]["exists"], found["A-B.1"]["stable"], found["complete"]) == ("b > c", "true", True)


@pytest.mark.slow
@pytest.mark.parametrize("cooperator", [(CLOSED_COST, {"x = 0": "b"}), "b - c*(2 - y^N)/(N*x)"])
def test_a_jump_or_a_true_pole_beside_a_power_is_not_classified(table, cooperator):
    found = table(cooperator, "b*(1 - y^(N - 1))")
    assert found["B"]["types"] == [] and not found["complete"]


@pytest.mark.slow
def test_two_roots_are_not_called_one(table):
    point = table("b*x*y^(N - 1) - c", "0")["A-B.1"]
    assert "there may be several" in point["notes"][0] and point["stable"] not in ("true", "false")


@pytest.mark.slow
def test_a_power_is_not_removed_at_the_price_of_a_pole(table):
    found = table("b*(1 + (N*x - 1)*y^(N - 2)) - N", "0", assume="b > 1 and c > 0 and N >= 3")
    assert found["left"] == [] and "(N - " in found["A-B.1"]["eigenvalues"][0] and found["A-B.1"]["stable"] == "N*x > 2"


@pytest.mark.slow
def test_the_optional_public_goods_game(pool):
    found = derive(load(library.collections()["group-size"][0]), pool, 120).to_json()
    *_, loner, inner = found["rest_points"]
    assert (loner["eigenvalues"], loner["mean_payoff"], found["complete"], found["left"]) == (["0", "0"], "sigma", True, [])
    assert (inner["exists"], inner["shares"]["x"], inner["trace"]) == ("r > 2", "sigma*(1 - z)/(r - 1)", "0")
    assert inner["types"] == [{"type": "non-hyperbolic", "when": "true"}] and "only one" in inner["notes"][0]

    # For N = 3 and r = 5/2 the root is z = 1/4. The determinant there is worked out anew.
    x, y, z = sympy.symbols("x y z")
    r, sigma, loners = sympy.Rational(5, 2), 1, 1 - x - y
    defector = sigma * loners**2 + r * x * (2 + loners) / 3
    cooperator = defector - (1 + (r - 1) * loners**2 - r * (1 + loners + loners**2) / 3)
    mean = x * cooperator + y * defector + loners * sigma
    place = {x: sympy.Rational(1, 2), y: sympy.Rational(1, 4), z: sympy.Rational(1, 4)}
    expected = sympy.Matrix([x * (cooperator - mean), y * (defector - mean)]).jacobian([x, y]).det().subs(place)
    assert sympy.sympify(inner["determinant"], {"N": 3, "r": r, "sigma": sigma}).subs(place) == expected > 0
