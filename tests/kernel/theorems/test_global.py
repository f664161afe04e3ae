"""The theorems on whole orbits. Where one hypothesis fails, the conclusion is false too."""

import copy
import json

import pytest

from isr_symbolic.kernel.ledger import replay, seal
from isr_symbolic.kernel.terms import Rejected

CYCLE = """
[strategies]
Rock = {{ share = "x", payoff = ["0", "-1", "{a}"] }}
Paper = {{ share = "y", payoff = ["{a}", "0", "-1"] }}
Scissors = {{ share = "z", payoff = ["-1", "{a}", "0"] }}
"""
PAIR = '[strategies]\nA = { share = "x", payoff = "PAYOFF" }\nB = { share = "y", payoff = "0" }\n'
TWO = """
[populations.Row]
Up = { share = "x", payoff = "-1" }
Down = { payoff = "0" }
[populations.Column]
Left = { share = "y", payoff = "1 - 2*x" }
Right = { payoff = "0" }
"""
ORIGIN, MIDDLE, ONES = "x = 0 and y = 0", "x = 1/3 and y = 1/3 and z = 1/3", "x = 1 and y = 1"
ROTATION, PENDULUM = ["x: y", "y: -x"], ["x: y", "y: -x - y"]
VAN_DER_POL = ["x: y", "y: (1 - x^2)*y - x"]
PREDATION, VOLTERRA = ["x: x*(2 - x - y); x >= 0", "y: y*(x - 1); y >= 0"], "x - log(x) + y - log(y)"
GLOBAL, LOCAL = "globally stable", "asymptotically stable"


def with_environment(rate, payoff):
    return PAIR.replace("PAYOFF", payoff) + f'[dynamics]\nn = {{ rate = "{rate}", where = "0 <= n <= 1" }}'


def test_a_conserved_quantity_gives_a_centre(concludes):
    assert concludes(CYCLE.format(a=1), "conserved", quantity="log(x*y*z)", point=MIDDLE) == (
        "The quantity log(x*y*z) is constant along orbits in the interior, and the rest point (1/3, 1/3, 1/3) is a centre:"
        " all orbits around it nearby are closed."
    )
    assert concludes([*ROTATION, "z: -z"], "conserved", quantity="log(x^2 + y^2)", where="x > 0").endswith("stay where x > 0.")


@pytest.mark.parametrize(
    ("system", "quantity", "point", "hypothesis"),
    [
        (PENDULUM, "x^2 + y^2", ORIGIN, "rate of"),
        (ROTATION, "x^2 + y^2", "x = 1 and y = 0", "is a rest point"),
        (["x: y; x >= 0", "y: -x"], "x^2 + y^2", ORIGIN, "in the interior"),
        (["x: x*y", "y: -x^2"], "x^2 + y^2", ORIGIN, "Jacobian"),  # a line of rest points cuts each circle
        (PENDULUM, "x - x", ORIGIN, "Hessian"),
    ],
)
def test_each_hypothesis_for_a_centre_is_needed(fails, system, quantity, point, hypothesis):
    assert hypothesis in fails(system, "conserved", quantity=quantity, point=point)


def test_an_orbit_may_come_back_to_the_part_with_another_value(concludes):
    assert concludes(ROTATION, "conserved", quantity="x/sqrt(x^2)", where="x^2 > 0") == (
        "The quantity x/sqrt(x^2) is constant along orbits for as long as they stay where x^2 > 0."
    )


@pytest.mark.parametrize(("theorem", "keys"), [("dulac", {}), ("conserved", {"quantity": "x"})])
def test_nothing_is_concluded_of_an_empty_part(fails, theorem, keys):
    assert "There is a state" in fails(ROTATION, theorem, where="1 < x < -1", **keys)


def test_a_quantity_conserved_only_away_from_the_point_gives_no_centre(fails):
    assert "lies where" in fails(ROTATION, "conserved", quantity="x^2 + y^2", point=ORIGIN, where="x > 1")


@pytest.mark.parametrize(
    ("system", "function", "point", "keys"),
    [
        (ROTATION, "x^2 + y^2", ORIGIN, {"kind": "stable"}),
        (["x: x^5 - x^3"], "x^2", "x = 0", {"kind": LOCAL, "where": "-1 < x < 1"}),
        (["x: -x^3", "y: -y"], "x^4 + y^2", ORIGIN, {"kind": GLOBAL}),
        (PENDULUM, "x^2 + y^2", ORIGIN, {"kind": GLOBAL, "lasalle": "y = 0"}),
        (PREDATION, VOLTERRA, ONES, {"kind": GLOBAL, "lasalle": "x = 1"}),
        (PAIR.replace("PAYOFF", "1"), "-log(x)", "A", {"kind": GLOBAL}),
        (PAIR.replace("PAYOFF", "y"), "y", "A", {"kind": LOCAL}),
        (["x: 1 - 2*x; 0 <= x <= 1"], "(2*x - 1)^2", "x = 1/2", {"kind": GLOBAL}),
        pytest.param(CYCLE.format(a=2), "-log(x*y*z)/3", MIDDLE, {"kind": GLOBAL}, marks=pytest.mark.slow),
    ],
)
def test_a_lyapunov_function_shows_stability(concludes, system, function, point, keys):
    ending = "orbit converges to it." if keys["kind"] == GLOBAL else f"is {keys['kind']}."
    assert concludes(system, "lyapunov", function=function, point=point, **keys).endswith(ending)


@pytest.mark.parametrize(
    ("system", "function", "point", "keys", "hypothesis"),
    [
        (["x: x"], "x^2", "x = 0", {"kind": "stable"}, "does not rise"),
        (ROTATION, "x^2 + y^2", ORIGIN, {"kind": LOCAL}, "falls along"),
        (["x: x"], "-x^2", "x = 0", {"kind": LOCAL}, "is greater"),
        (["x: -x", "y: y"], "x^2", ORIGIN, {"kind": "stable"}, "is greater"),
        (["x: x"], "-exp(x^2)", "x = 0", {"kind": LOCAL}, "second derivative"),
        (["x: -1"], "exp(x)", "x = 0", {"kind": LOCAL}, "slope"),
        (["x: x*(x - 1)*(2 - x)"], "(x - 1)^2", "x = 1", {"kind": LOCAL, "where": "x > 2"}, "lies in"),
        (["x: -x; x >= 1"], "x^2", "x = 0", {"kind": LOCAL}, "lies in"),
        (["x: -1; x >= 0"], "x", "x = 0", {"kind": LOCAL}, "No orbit leaves"),
        (["x: -1/x"], "x^2", "x = 0", {"kind": LOCAL}, "no pole"),
        (["x: y - x; x >= -1", "y: -x - y"], "x^2 + y^2", ORIGIN, {"kind": GLOBAL}, "No orbit leaves"),
        (["x: -x", "y: 0"], "x^2 + y^2", ORIGIN, {"kind": LOCAL, "lasalle": "x = 0"}, "stays in that set"),
        (ROTATION, "x^2 + y^2", ORIGIN, {"kind": LOCAL, "lasalle": "y = 0"}, "is 0 only where"),
        (PAIR.replace('"PAYOFF"', '"-1", when = { "x = 0" = "1" }'), "x", "B", {"kind": LOCAL}, "may jump"),
    ],
)
def test_each_hypothesis_on_a_lyapunov_function_is_needed(fails, system, function, point, keys, hypothesis):
    assert hypothesis in fails(system, "lyapunov", function=function, point=point, **keys)


HAWK_DOVE = 'assume = { mixed = "0 < p < 1" }\n' + PAIR.replace("PAYOFF", "p - x")
EPIDEMIC = ["s: 1 - s - k*s*i; s >= 0", "i: k*s*i - i; i >= 0"]


@pytest.mark.parametrize(
    ("system", "function", "point", "keys"),
    [
        (HAWK_DOVE, "p*log(p/x) + (1 - p)*log((1 - p)/y)", "x = p", {}),
        (HAWK_DOVE, "1 - x^p*y^(1 - p)", "x = p", {}),
        (CYCLE.format(a=2), "-x*y*z", MIDDLE, {}),
        (
            PAIR.replace("PAYOFF", "1 - 2*x") + '[dynamics]\nn = { rate = "-n", where = "n >= 0" }',
            "n - log(x*y)",
            "x = 1/2 and n = 0",
            {},
        ),
        (EPIDEMIC, "s - log(s) + i", "s = 1 and i = 0", {"given": "0 < k < 1"}),
        (EPIDEMIC, "s - log(s)/k + i - (1 - 1/k)*log(i)", "s = 1/k and i = 1 - 1/k", {"given": "k > 1", "lasalle": "s = 1/k"}),
    ],
)
def test_the_usual_entropies_rest_on_certificates(concludes, system, function, point, keys):
    assert concludes(system, "lyapunov", function=function, point=point, kind=GLOBAL, **keys).endswith("converges to it.")


@pytest.mark.parametrize(
    ("system", "function", "hypothesis"),
    [
        (["x: x*(1 - x); x > 0", "y: 0"], "x - log(x)", "logarithms are constant"),
        (["x: x*(x - 1); x > 0", "y: y*(y - 1); y > 0"], "log(x*y) - x - y", "negative coefficients"),
        (["x: x*(x - 1); x > 0; x >= 0", "y: y*(1 - y); y > 0"], VOLTERRA, "does not rise"),
        (["x: x*(2 - x); x > 0", "y: y*(1 - y); y > 0"], "x/2 - log(x) + y - log(y)", "slope"),
    ],
)
def test_each_hypothesis_on_an_entropy_is_needed(cite, system, function, hypothesis):
    results = cite(system, "lyapunov", function=function, point=ONES, kind=GLOBAL, lasalle="x = 1")
    assert results["t"].verdict == "unknown"
    assert any(hypothesis in r.step.text for r in results if r.verdict == "refuted")


def test_a_side_that_is_stated_twice_counts_once_in_the_rate(concludes):
    assert concludes(["x: x*(1 - x); x > 0; x >= 0"], "lyapunov", function="x - log(x)", point="x = 1", kind=GLOBAL)


@pytest.mark.parametrize("function", ["x - log(-2*x)", "x - log((x^2 - 2*x)/(x - 2))"])
def test_an_entropy_must_be_defined(cite, function):
    results = cite(["x: x*(1 - x); x >= 0"], "lyapunov", function=function, point="x = 1", kind=GLOBAL)
    assert results["t"].verdict == "unknown"


def test_a_function_that_stays_bounded_gives_no_global_conclusion(fails):
    """Hahn's example: the function falls everywhere, and yet some orbits escape."""
    system = ["x: -6*x/(1 + x^2)^2 + 2*y", "y: -2*(x + y)/(1 + x^2)^2"]
    assert "without bound" in fails(system, "lyapunov", function="x^2/(1 + x^2) + y^2", point=ORIGIN, kind=GLOBAL)


@pytest.mark.parametrize("function", ["x^2 + 0*log(x + 1)", "x^2 - log(x + 1) + log(x + 1)", "x^2 - log(x + 1) + log(2*x + 2)"])
def test_a_logarithm_that_is_no_barrier_does_not_hide_a_side(fails, function):
    """Orbits spiral out through the side x = −1."""
    system = ["x: y - x; x >= -1", "y: -x - y"]
    assert "logarithms" in fails(system, "lyapunov", function=f"{function} + y^2", point=ORIGIN, kind=GLOBAL)


@pytest.mark.parametrize(
    ("system", "keys", "place"),
    [
        (PENDULUM, {}, "in the plane"),
        (CYCLE.format(a=2), {"multiplier": "1/(x*y*z)"}, "wholly in the interior"),
        (VAN_DER_POL, {"where": "x^2 + y^2 < 1"}, "wholly where x^2 + y^2 < 1"),
        (["x: y - x^3", "y: -x - y^3"], {"divergence": "nonpositive"}, "in the plane"),
    ],
)
def test_dulac_rules_out_closed_orbits(concludes, system, keys, place):
    assert concludes(system, "dulac", **keys) == f"No closed orbit lies {place}."


CIRCLE = ["x: x*(1 - x^2 - y^2) - y", "y: y*(1 - x^2 - y^2) + x"]


@pytest.mark.parametrize(
    ("system", "keys", "hypothesis"),
    [
        (VAN_DER_POL, {}, "divergence"),
        (CYCLE.format(a=1), {"multiplier": "1/(x*y*z)"}, "divergence"),
        (CIRCLE, {"where": "x^2 + y^2 > 3/4"}, "convex"),  # the unit circle is an orbit in this ring
        (CIRCLE, {"multiplier": "1/(x^2 + y^2)"}, "divergence"),  # it is −2, but for the pole
        (ROTATION, {"divergence": "nonpositive"}, "not 0 throughout"),
        (["x: y - x + sqrt(y^2)", "y: -x"], {}, "are smooth"),  # the divergence does not differentiate the root
    ],
)
def test_each_hypothesis_of_dulac_is_needed(fails, system, keys, hypothesis):
    assert hypothesis in fails(system, "dulac", **keys)


@pytest.mark.parametrize("dropped", [["region of x"], ["x <= 1", "x >= -1"]])
def test_a_conclusion_does_not_outlast_its_region(cite, dropped):
    """Without its bounds, the region holds van der Pol's cycle."""
    strip = [VAN_DER_POL[0] + "; -1 <= x <= 1", VAN_DER_POL[1]]
    assert cite(strip, "dulac")["t"].verdict == "proved"
    assert "region of x, which a change has widened" in cite(strip, "dulac", {"drop": dropped})["t"].reason


def test_dominance_beyond_three_strategies(concludes, fails):
    keys = {"dominated": "Up", "by": "Down"}
    assert concludes(TWO, "dominance", limits=["Down and Left"], **keys) == "Every interior orbit converges to (0, 1)."
    assert "invades" in fails(TWO, "dominance", limits=["Down and Right"], **keys)
    keys = {"dominated": "A", "by": "B"}
    assert concludes(with_environment("x - n", "n - 2"), "dominance", **keys).startswith("The share of A tends to 0")
    assert "No orbit leaves" in fails(with_environment("1", "n - 2"), "dominance", **keys)


def test_a_trapping_region_needs_orbits_to_stay(concludes, fails):
    keys = {"rises": "x", "above": "1/2", "limits": ["x = 0"]}
    assert concludes(["x: x*(1 - x); 0 <= x <= 1"], "trapping-region", **keys) == "Every interior orbit converges to x = 0."
    assert "meets the interior" in fails(["x: -x; 0 <= x <= 1/2"], "trapping-region", **keys)
    assert "meets the interior" in fails(["x: 0; 2*x <= 1"], "trapping-region", **keys)
    assert "meets the interior" in fails(["x: 1", "y: 0; 0 <= y <= 0"], "trapping-region", **keys | {"limits": [ORIGIN]})
    assert "No orbit leaves" in fails(with_environment("1", "2 - n"), "trapping-region", **keys | {"limits": ["B and n = 0"]})
    assert concludes(TWO, "trapping-region", rises="Down", above="1/2", limits=["Up and Left"])


STABLE = {"point": "x = 1", "kind": GLOBAL}


@pytest.mark.parametrize(
    ("system", "theorem", "keys", "cause"),
    [
        ([*ROTATION, "z: -z"], "dulac", {}, "only in the plane"),
        ([*ROTATION, "z: -z"], "conserved", {"quantity": "x^2 + y^2", "point": f"{ORIGIN} and z = 0"}, "only in the plane"),
        ([CIRCLE[0] + "; x^2 + y^2 > 3/4", CIRCLE[1]], "dulac", {}, "flat sides"),
        (["x: y; k*x >= 0", "y: -x"], "dulac", {}, "flat sides"),  # for k = 0 the region is the whole plane
        (CIRCLE, "dulac", {"where": "x < -1/2 or x > 1/2"}, "takes inequalities"),
        (CIRCLE, "dulac", {"where": "x > 0 and k > 0"}, "belongs in 'given'"),
        (CIRCLE, "dulac", {"multiplier": "abs(x)"}, "without pieces"),
        (ROTATION, "conserved", {"quantity": "k"}, "does not depend on the state"),
        (ROTATION, "conserved", {}, "'quantity' is missing"),
        (["x: 1 - x; x > 0"], "lyapunov", {"function": "(x - 1)^2", **STABLE}, "open side"),
        (["x: 1 - x; x > 0"], "lyapunov", {"function": "x - log(x) - 1/x", **STABLE}, "further pole"),
        (["x: 1 - x"], "lyapunov", {"function": "(x - 1)^2", "where": "x > 0", **STABLE}, "whole region"),
        (["x: 1 - x"], "lyapunov", {"function": "(x - 1)^2", "lasalle": "x >= 1", **STABLE}, "takes equations"),
        (HAWK_DOVE, "lyapunov", {"function": "(x - p)^2", "point": "x = p", "kind": GLOBAL}, "every vertex is a rest point"),
        (TWO, "dominance", {"dominated": "Up", "by": "Left"}, "own population"),
        (with_environment("-n", "-1"), "dominance", {"dominated": "A", "by": "B", "limits": ["B and n = 0"]}, "dies out"),
        (with_environment("n", "-1").replace(" <= 1", ""), "dominance", {"dominated": "A", "by": "B"}, "bounded region"),
        (["x: 1; 0 < x < 1"], "trapping-region", {"rises": "x", "above": "1/2", "limits": ["x = 1/4"]}, "holds its boundary"),
    ],
)
def test_misuse_is_bad_input(refusal, system, theorem, keys, cause):
    assert cause in refusal(system, theorem, **keys)


@pytest.fixture(scope="module")
def written(cite):
    return json.loads(json.dumps(cite(VAN_DER_POL, "dulac", where="-1 < x < 1").proofs()))


def widen(file, record):
    del record["citation"]["about"]["where"]
    record["statement"] = "No closed orbit lies in the plane."


@pytest.mark.parametrize(
    ("forge", "reason"),
    [
        (widen, "hypothesis 1"),
        (lambda f, _: f["model"]["state"][0].update(rate="x"), "hypothesis 1"),
        (lambda f, _: f["model"].update(own_rates=["x"]), "neither a share"),
        (lambda f, _: f["model"].update(region="x >= 0"), "hypothesis 1"),
    ],
)
def test_a_forged_step_is_rejected(written, forge, reason):
    document = copy.deepcopy(written)
    forge(document["files"][0], record := document["steps"][-1])
    record["seal"] = seal(record, document["files"][0]["definitions"])
    with pytest.raises(Rejected, match=reason):
        replay(document)
