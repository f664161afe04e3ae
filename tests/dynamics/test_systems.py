"""Rest points of several populations, environments, mutation, and equations with no game."""

import pytest

from isr_symbolic.dynamics.deriver import completed, derive, rest_point_table, table_in
from isr_symbolic.errors import InputError
from isr_symbolic.model import library
from isr_symbolic.model.changes import Changes
from isr_symbolic.model.reading.loader import from_data, load
from isr_symbolic.report.derived import derived
from isr_symbolic.report.notebook import derived_markdown


def equations(assume=(), **rates):
    """A rate may be a pair: its formula and its region."""
    laws = {x: {"rate": law[0], "where": law[1]} if isinstance(law, tuple) else {"rate": law} for x, law in rates.items()}
    return from_data({"assume": {f"a{i}": f for i, f in enumerate(assume)}, "dynamics": laws}, "model.toml")


@pytest.fixture
def points(pool):
    """By their places."""

    def run(derivation, complete=True, **changes):
        found = derive(derivation, pool, 120, changes=Changes(**changes))
        document = found.to_json()
        assert (found.exit_status, document["complete"]) == (0, complete)
        return {tuple(point["shares"].values()): point for point in document["rest_points"]}

    return run


def kinds(point):
    return {entry["type"]: entry["when"] for entry in point["types"]}


def example(name):
    return load(library.collections()[name][0])


LISTED = {  # the steps that state each model's known results
    "regulator": "diagonal full-compliance never-stable futile-inspection interior",
    "punishment": "invariant no-interior asocial-sink edge",
    "mutation": "defection interior at-rest sink",
    "reputations": "standing.cooperators standing.defectors standing.sink stern.cooperators stern.defectors stern.sink h-unique",
    "errors": "helped no-errors gradient lower-share survives example example-share S25.example",
    "group-size": "groups advantage bend below-threshold root one-root at-rest trace determinant",
}
QUICK = ("regulator", "punishment", "mutation")


@pytest.mark.parametrize("name", [name if name in QUICK else pytest.param(name, marks=pytest.mark.slow) for name in LISTED])
def test_an_examples_own_steps_hold(check, name):
    results = check([example(name)])
    assert len(results) >= 3 and results.exit_status == 0
    assert all(results[step].verdict == "proved" and results[step].evidence != "solver" for step in LISTED[name].split())


def test_a_line_of_rest_points_among_competing_species(points):
    found = points(equations(["k > 0"], u=("u*(1 - u - v)", "u >= 0"), v=("v*(k - u - v)", "v >= 0")))
    assert (found["u", "v"]["kind"], found["u", "v"]["exists"]) == ("continuum", "k = 1")


def test_an_endemic_state(points):
    rates = {"S": ("d*(1 - S - I) - b*S*I", "S >= 0"), "I": ("b*S*I - g*I", ["I >= 0", "S + I <= 1"])}
    endemic = list(points(equations(["b > 0", "g > 0", "d > 0"], **rates)).values())[-1]
    assert (endemic["exists"], kinds(endemic), endemic["trace"]) == ("b > g", {"sink": "true"}, "-d*(b + d)/(d + g)")


@pytest.mark.slow
def test_short_equations_with_no_short_solution_still_give_a_type(points):
    payoffs = {"x": "a*y*z + b*y + c*z - d", "y": "e*x*z + f*x + g*z - h", "z": "i*x + j*y - k"}
    populations = {x.upper(): {"A": {"share": x, "payoff": t}, "B": {"payoff": "0"}} for x, t in payoffs.items()}
    found = points(from_data({"assume": {p: f"{p} > 0" for p in "abcdefghijk"}, "populations": populations}, "model.toml"))
    inner = found["x", "y", "z"]
    assert (len(inner["equations"]), inner["characteristic"][0]) == (3, "0") and "sink" not in kinds(inner)


def test_three_populations(points):
    found = points(example("regulator"), set=("L=3", "F=2", "W=4", "K1=2", "K2=5/2", "lambda=1/2"))
    assert found["1", "1", "1"]["eigenvalues"] == ["1", "-2", "-3/2"]
    assert found["1", "y", "0"]["kind"] == "continuum"
    inner = found["3/8", "7/8", "5/8"]
    assert (inner["kind"], inner["characteristic"][0], kinds(inner)) == ("interior", "0", {"saddle": "true"})


@pytest.mark.slow
def test_mutation_in_numbers_is_isolated_exactly(points):
    found = points(example("mutation"), set=("T=5", "R=3", "P=1", "S=0.1", "m=10", "c=0.8", "u=0.0001"))
    assert [list(kinds(point)) for point in found.values()] == [["source"], ["saddle"], ["sink"]]
    near = {key: float(text) for key, text in list(found.values())[-1]["decimals"].items()}
    assert [round(near[key], n) for key, n in (("x", 6), ("y", 6), ("trace", 3), ("determinant", 3))] == [
        0.000111,
        0.999298,
        -10.663,
        15.102,
    ]


def test_an_environment_with_a_bound_that_is_no_wall(points):
    data = {
        "populations": {"Fishers": {"Greedy": {"share": "x", "payoff": "2*n - 1"}, "Modest": {"payoff": "0"}}},
        "dynamics": {"n": {"rate": "n*(1 - n - 3*x/4)", "where": "0 <= n <= 1"}},
    }
    found = points(from_data(data, "model.toml"))
    assert {place: list(kinds(point)) for place, point in found.items()} == {
        ("0", "0"): ["saddle"],
        ("1", "0"): ["source"],
        ("0", "1"): ["saddle"],
        ("1", "1/4"): ["saddle"],
        ("2/3", "1/2"): ["sink"],
    }


def test_the_lorenz_equations_lose_stability_where_the_textbooks_say(points, prove):
    found = points(equations(["r > 1"], x="10*(y - x)", y="r*x - y - x*z", z="x*y - 8*z/3"))
    assert len(found) == 3 and kinds(found["0", "0", "0"]) == {"saddle": "true"}
    for point in (point for point in found.values() if point["characteristic"]):
        assert prove(f"({point['stable']}) iff r < 470/19", "r > 1").verdict == "proved"


def test_a_line_of_interior_rest_points_among_four_strategies(game, points):
    found = points(game("y - w", "z - x", "w - y", "x - z"))
    assert found["x", "y", "z", "w"]["kind"] == "continuum"


def test_a_vertex_at_which_a_rate_is_undefined_is_not_listed(points):
    found = points(equations(x=("x*(1 - x) - x*y/(x + y)", "x >= 0"), y=("y*(x/(x + y) - 1/2)", "y >= 0")), complete=False)
    assert set(found) == {("1", "0"), ("1/2", "1/2")}


def test_a_region_that_is_no_box(points):
    rates = {"s": ("1 - s - 4*s*i", ["s >= 0", "s + i <= 1/2"]), "i": ("i*(4*s - 2)", "i >= 0")}
    assert not points(equations(**rates))
    assert set(points(equations(**rates), drop=("s + i <= 1/2",))) == {("1", "0"), ("1/2", "1/4")}


@pytest.mark.parametrize(
    "tie",
    [
        "x + y = 1",
        "1 <= x + y <= 1",
        "x^2 + y^2 + 1 <= 2*(x + y - x*y)",
        "(x + y - 1)^2*(x - 5) >= 0",
        "x + y = 1 or x + y = 5",
        "x^2 + y^2 <= 1 and x >= 1",
    ],
)
def test_an_equation_in_the_region_is_refused(pool, tie):
    """On the line the point (1, 0) is a sink, and in the plane a saddle."""
    with pytest.raises(InputError, match="define it by the others"):
        derive(equations(x=("x*(x + 2*y - 1)", tie), y="y*(x + 2*y - 2)"), pool)


def test_a_curved_side_leaves_room(points):
    disc = equations(x=("x*(x + 2*y - 1)", "x^2 + y^2 <= 4"), y="y*(x + 2*y - 2)")
    assert set(points(disc)) == {("0", "0"), ("0", "1"), ("1", "0")}


def test_a_bound_dropped_after_the_analysis_leaves_no_table(pool, check):
    results = check([completed(equations(n=("n*(n - 2)", "0 <= n <= 1")), pool, 120)], drop=["n <= 1"])
    assert "dropped" in table_in(results, results.derivations[0]).failure


def test_a_system_may_have_no_rest_point(pool):
    table = rest_point_table(equations(x="1 + x^2"), pool, 120)
    assert not table.rows and table.complete.proved and not table.failure


def test_the_terminal_and_the_notebook_show_the_table(pool):
    found = derive(equations(x="1 - x - x^3"), pool, 120)
    assert "x = x_1 ~ 0.682328" in "\n".join(line.text for line in derived(found))
    heading, _, row, *_ = derived_markdown(found).splitlines()
    assert heading == "| rest point | exists if | eigenvalues | type |" and "0.682328" in row and row.endswith("| sink |")


def test_equations_whose_solution_would_fill_pages_are_left(pool):
    table = rest_point_table(example("mutation"), pool, 120)
    assert not table.rows and not table.complete.proved and "unsolved. Numbers for the parameters" in table.left[0]


@pytest.mark.slow
@pytest.mark.parametrize(("least", "verdict"), [("0.99", "proved"), ("0.9999", "refuted")])
def test_a_rest_point_in_numbers_is_shown_to_exist(check, least, verdict):
    data = example("mutation").table.data
    step = {"id": "near", "claim": f"exists x, y, z: x + y + z = 1 and x > 0 and y > {least} and z > 0 and xdot = ydot = 0"}
    rare = {"title": "Rare", "assume": data["section"][-1]["assume"], "step": [step]}
    assert check([from_data(data | {"section": [rare]}, "model.toml")])["near"].verdict == verdict
