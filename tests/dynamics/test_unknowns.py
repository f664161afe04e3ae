"""Rest points of a system whose payoffs hold a quantity with no formula."""

import pytest
import sympy

from isr_symbolic.dynamics.deriver import completed, derive, rest_point_table, table_in

CUBIC = {"h": {"equation": "h^3 + h = 2*x", "where": "0 <= h <= 1"}}


@pytest.fixture
def table(game, pool):
    def run(*payoffs, unknowns=CUBIC, assume=("a > 0",)):
        found = derive(game(*payoffs, parameters="a", assume=assume, unknowns=unknowns), pool, 120).to_json()
        return found | {point["name"]: point for point in found["rest_points"]}

    return run


def test_a_point_is_given_by_its_equations_and_classified_by_implicit_derivatives(table):
    found = table("h", "a")
    assert (found["B"]["stable"], found["A"]["stable"], found["complete"]) == ("true", "a < 1", True)
    point = found["A-B.1"]
    assert (point["exists"], point["types"]) == ("a < 1", [{"type": "source", "when": "true"}])
    assert len(point["equations"]) == 2
    x, h = sympy.symbols("x h")
    assert sympy.simplify(sympy.sympify(point["eigenvalues"][0]) - x * (1 - x) * 2 / (3 * h**2 + 1)) == 0


def test_an_unknown_that_does_not_depend_on_the_state_is_a_parameter(table):
    found = table("h", "x", unknowns={"h": {"equation": "h^3 + h = a", "where": "0 < h < 1"}}, assume=["0 < a < 2"])
    assert (found["A-B.1"]["shares"]["x"], found["A-B.1"]["stable"], found["complete"]) == ("h", "true", True)


def test_nothing_is_said_by_an_unknown_with_two_values(table):
    found = table("h", "a", unknowns={"h": {"equation": "h^2 = 1 + x", "where": "-2 <= h <= 2"}})
    assert not found["complete"] and all(point["types"] == [] for point in found["rest_points"])


@pytest.mark.slow
def test_a_vertex_at_which_the_unknown_has_no_derivative_is_not_classified(table):
    found = table("h", "a", unknowns={"h": {"equation": "h^3 = x", "where": "0 <= h <= 1"}})
    assert found["B"]["types"] == [] and found["A"]["stable"] == "a < 1"


@pytest.mark.slow
def test_the_interior_of_three_strategies(game, pool):
    unknowns = {"h": {"equation": "h^3 + h = 2*x", "where": "0 <= h <= 1"}}
    found = rest_point_table(game("1/2 - h", "1/3 - y", "0", unknowns=unknowns), pool, 120)
    inner = found.rows[-1]
    assert found.complete.proved and inner.kind == "interior" and inner.types.proved and inner.types.value == (("sink", None),)


def test_an_equation_with_pieces_is_left_out(table):
    found = table("h", "a", unknowns={"h": {"equation": "h^3 + h = if(x > 1/2, 2, 0)", "where": "0 <= h <= 1"}})
    assert not found["rest_points"] and not found["complete"] and "a case" in found["left"][0]


@pytest.mark.parametrize(
    ("equation", "step"), [("h^3 + h = 4*x", "h-exists is refuted"), ("h*x = x^2", "h-solution is undefined")]
)
def test_an_unknown_without_a_value_stops_the_analysis(game, pool, check, equation, step):
    derivation = game("h", "1/2", unknowns={"h": {"equation": equation, "where": "0 <= h <= 1"}})
    found = derive(derivation, pool, 120)
    assert step in found.left[0] and found.exit_status == 3 and not found.results.steps
    results = check([completed(derivation, pool, 120)])
    for table in (found.table, rest_point_table(derivation, pool, 120), table_in(results, results.derivations[0])):
        assert step in table.failure and not table.rows


def test_an_unknown_outside_the_rates_does_not_stop_it(table):
    assert table("x", "a", unknowns={"h": {"equation": "h^2 = -1"}})["complete"]
