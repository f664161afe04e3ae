"""Rest points and stability from the payoffs alone."""

import pytest
import tomli_w

from isr_symbolic.dynamics.deriver import derive
from isr_symbolic.errors import InputError
from isr_symbolic.model import library
from isr_symbolic.model.changes import Changes
from isr_symbolic.model.reading.loader import build, load
from isr_symbolic.model.source import Table

POSITIVE = ["c > 0", "b > c", "beta > 0", "gamma > 0"]


@pytest.fixture
def analysis(pool):
    def run(parameters, assume, **payoffs):
        strategies = {name: {"share": x, "payoff": payoff} for x, (name, payoff) in zip("xyzw", payoffs.items(), strict=False)}
        data = {"parameters": parameters.split(), "assume": {f"a{i}": a for i, a in enumerate(assume)}, "strategies": strategies}
        return by_name(derive(build(Table.parse(tomli_w.dumps(data), "game.toml")), pool, 120))

    return run


def by_name(found):
    assert found.exit_status == 0
    document = found.to_json()
    return {point["name"]: point for point in document["rest_points"]} | document


@pytest.fixture
def example(pool):
    return lambda name: derive(load(library.collections()[name][0]), pool, 120)


@pytest.mark.parametrize("name", ["hawk-dove", "optional-public-goods"])
def test_an_examples_own_steps_hold(check, name):
    results = check([load(library.collections()[name][0])])
    assert len(results) >= 3 and results.exit_status == 0


def test_hawks_and_doves(example):
    points = example("hawk-dove").to_json()["rest_points"]
    assert [(p["shares"], p["exists"], p["stable"]) for p in points] == [
        ({"x": "1", "y": "0"}, "true", "false"),
        ({"x": "0", "y": "1"}, "true", "false"),
        ({"x": "v/c", "y": "(c - v)/c"}, "true", "true"),
    ]


def test_the_written_steps_check_on_their_own(example, check):
    found = example("hawk-dove")
    again = check(found.derivation.table.text)
    assert again.exit_status == 0 and {r.id for r in found.results} | {"mixed"} <= {r.id for r in again}


def test_rock_paper_scissors(example):
    centre = by_name(example("rock-paper-scissors"))["interior.1"]
    assert (set(centre["shares"].values()), centre["stable"], centre["mean_payoff"]) == ({"1/3"}, "a > b", "(a - b)/3")
    assert "does not classify it where a = b" in centre["notes"][0]


def test_the_optional_public_goods_game_has_its_threshold(example):
    found = by_name(example("optional-public-goods"))
    assert (found["interior.1"]["exists"], found["interior.1"]["trace"], found["interior.1"]["stable"]) == (
        "r > 2",
        "0",
        "unknown",
    )
    assert (found["Loner"]["eigenvalues"], found["Loner"]["stable"]) == (["0", "0"], "unknown")


def test_isr_from_its_payoffs_alone(analysis, prove):
    bad = "b*(x + z*(x + z)) - beta*z*y"
    found = analysis("b c beta gamma", POSITIVE, ALLC=bad + " - c", ALLD=bad, ISR="b*(x + z) - c*(x + z + y*z) - gamma*(x + y)*y")
    a, b = "(b - 2*c + beta + 2*gamma)", "(b - c + beta + gamma)"
    delta = f"({a}^2 - 4*gamma*{b})"
    assert found["dominance"] == [{"dominant": "ALLD", "dominated": "ALLC", "when": "true"}]
    assert [sorted(found[name]["eigenvalues"]) for name in ("ALLD", "ALLC", "ISR")] == [["-c", "-gamma"], ["0", "c"], ["0", "c"]]
    assert found["ALLC-ISR.continuum"]["exists"] == "true" and not any(name.startswith("interior") for name in found)
    for name, sign, stable in (("ALLD-ISR.1", "-", "false"), ("ALLD-ISR.2", "+", "true")):
        point = found[name]
        z, along = point["shares"]["z"], point["eigenvalues"][1]
        assert (point["stable"], point["eigenvalues"][0]) == (stable, "-c")
        assert prove(f"({point['exists']}) iff {a} > 0 and {delta} > 0", *POSITIVE).verdict == "proved"
        claim = f"{z} = ({a} {sign} sqrt({delta}))/(2*{b}) and {along} = ({z})*(1 - ({z}))*({a} - 2*{b}*({z}))"
        assert prove(claim, *POSITIVE, f"{delta} > 0").verdict == "proved"


def test_a_payoff_that_jumps_is_not_classified(pool, paper):
    found = by_name(derive(paper[1], pool, 120))
    assert (found["SR"]["stable"], found["SR"]["eigenvalues"], found["SR"]["mean_payoff"]) == ("unknown", [], "b - c - d")
    assert "jumps" in found["SR"]["notes"][0]
    assert (found["ALLC-SR.continuum"]["exists"], found["ALLD"]["stable"], found["ALLD-SR.1"]["stable"]) == (
        "d = 0",
        "true",
        "false",
    )


def test_the_general_game_of_two_strategies(analysis, prove):
    found = analysis("R S T P", [], C=["R", "S"], D=["T", "P"])
    assert (found["C"]["stable"], found["D"]["stable"]) == ("R > T", "P > S")
    assert prove(f"({found['C-D.1']['exists']}) iff (R - T)*(P - S) > 0").verdict == "proved"
    assert prove(f"({found['C-D.continuum']['exists']}) iff R = T and P = S").verdict == "proved"


def test_where_the_jacobian_is_silent_stability_is_not_denied(analysis):
    point = analysis("a", [], A="0", B="-y", C="a")["A"]
    assert (point["stable"], point["undecided"]) == ("unknown", "a <= 0")


def test_stability_is_claimed_only_where_the_payoffs_are_defined(analysis):
    assert analysis("a", ["a >= 0"], A="0", B="2*y/(a + y) - 1")["A"]["stable"] == "a > 0"


def test_the_first_case_that_applies_is_the_payoff(pool):
    text = '[strategies]\nA = { share = "x", payoff = "1", when = { "y = 0" = "1", "z = 0" = "5" } }\n'
    text += 'B = { share = "y", payoff = "2" }\nC = { share = "z", payoff = "3" }'
    assert by_name(derive(build(Table.parse(text, "game.toml")), pool, 120))["A"]["mean_payoff"] == "1"


def test_rational_payoffs(analysis):
    point = analysis("a k", ["a > 0", "k > 0"], A="a/(k + x)", B="1")["A-B.1"]
    assert (point["shares"]["x"], point["exists"], point["stable"]) == ("a - k", "a > k and k + 1 > a", "true")


def test_a_root_with_no_closed_form_is_given_by_polynomial_and_interval(analysis):
    point = analysis("", [], A="x^3 + x", B="1")["A-B.1"]
    assert (point["shares"]["x"], point["stable"]) == ("rootof(t^3 + t - 1, t, 0, 1)", "false")


def test_a_line_of_interior_rest_points(analysis):
    point = analysis("", [], A="z", B="z", C="1/2")["interior.continuum"]
    assert (point["exists"], point["stable"]) == ("true", "unknown") and point["equations"]


def test_four_strategies_get_every_face(analysis):
    found = analysis("", [], A="x", B="y", C="z", D="w")
    assert [p["stable"] for p in found["rest_points"]] == ["true"] * 4 + ["false"] * 11
    assert found["complete"] and found["interior.1"]["eigenvalues"] == ["1/4"] * 3


def test_payoffs_outside_the_method_are_left(pool):
    text = '[strategies]\nA = { share = "x", payoff = "exp(x)" }\nB = { share = "y", payoff = "2" }'
    found = derive(build(Table.parse(text, "game.toml")), pool)
    assert (found.rest_points, found.exit_status) == ((), 3) and "not polynomial or rational" in found.left[0]


def test_a_pole_inside_the_simplex_is_mentioned(analysis):
    assert "x - y != 0" in analysis("a", ["a > 0"], A="a/(x - y)", B="1")["left"][0]


def test_roots_with_no_closed_form_are_told_apart_by_the_share(analysis):
    point = analysis("F", ["F > 1"], C="F*(18*x^2*y^2 + 16*x^3*y + 5*x^4)/5 - 1", D="F*(12*x^3*y + 4*x^4)/5")["C-D.1"]
    assert point["stable"] == "5*x > 3" and "there may be several" in point["notes"][0]


def test_a_continuum_says_where_it_attracts(analysis):
    found = analysis("", [], ALLC="2*(x + z) - 1", ALLD="2*x", TFT="x + z")["ALLC-TFT.continuum"]
    assert found["stable"] == "false" and "where 2*z > 1" in found["notes"][1]


def test_values_that_are_set_go_into_the_analysis(pool):
    found = derive(load(library.collections()["hawk-dove"][0]), pool, 120, changes=Changes(set=("v=1", "c=4")))
    assert by_name(found)["Hawk-Dove.1"]["shares"] == {"x": "1/4", "y": "3/4"}


def test_contradictory_assumptions_are_named_once(analysis):
    with pytest.raises(InputError, match="nothing satisfies b > c > b"):
        analysis("b c", ["b > c > b"], A="b", B="c")


def test_it_needs_a_game(pool):
    with pytest.raises(InputError, match="no .strategies. table"):
        derive(build(Table.parse('title = "x"', "game.toml")), pool)
