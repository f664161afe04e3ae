"""Linearisation, persistence and the stable manifold, on every kind of system."""

from fractions import Fraction
from itertools import product

import pytest

from isr_symbolic.kernel.building import integer
from isr_symbolic.kernel.ledger import replay, seal
from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.points import holds
from isr_symbolic.kernel.terms import Rejected
from isr_symbolic.kernel.theorems.eigenvalues import _Block

PAIR = '[strategies]\nA = { share = "x", payoff = "1 - 2*x + e" }\nB = { share = "y", payoff = "0" }'
FOUR = """
[strategies]
A = { share = "x", payoff = "0" }
B = { share = "y", payoff = "-2" }
C = { share = "z", payoff = "-1" }
D = { share = "w", payoff = "-3" }
"""
JUMPING = FOUR.replace('"-2"', '"-2", when = { "z = 0" = "5" }')  # B invades A after all
COORDINATION = """
[populations.Row]
Up = { share = "x", payoff = "2*y - 1" }
Down = { payoff = "0" }
[populations.Column]
Left = { share = "y", payoff = "2*x - 1" }
Right = { payoff = "0" }
"""
ENVIRONMENT = PAIR.replace("1 - 2*x + e", "n - 2") + '\n[dynamics]\nn = { rate = "x - n", where = "0 <= n <= 1" }'
MUTATION = PAIR.replace("1 - 2*x + e", "-1") + '\n[dynamics]\nx = { rate = "x*(P_A - Pbar) + u*(1 - 2*x)" }'
LINEAR = PAIR.replace("1 - 2*x + e", "1 - 4*g") + '\n[unknowns]\ng = { equation = "g = x - g" }'
ORIGIN = "x = 0 and y = 0"


def chain(*coefficients):
    """A system whose characteristic polynomial has these coefficients, the constant first; and its origin."""
    names = "pqrs"[: len(coefficients)]
    last = " + ".join(f"({-k})*{x}" for k, x in zip(coefficients, names, strict=True))
    return [f"{x}: {rate}" for x, rate in zip(names, [*names[1:], last], strict=True)], " and ".join(f"{x} = 0" for x in names)


@pytest.mark.parametrize(
    ("system", "point", "kind", "sentence"),
    [
        (PAIR.replace(" + e", ""), "x = 1/2", "sink", "(1/2, 1/2) is asymptotically stable"),
        (FOUR, "A", "sink", "A is asymptotically stable"),
        (FOUR, "B", "saddle", "B is a saddle"),
        (FOUR, "D", "source", "D is a source"),
        (COORDINATION, "Up and Left", "sink", "(1, 1) is asymptotically stable"),
        (COORDINATION, "x = 1/2 and y = 1/2", "saddle", "(1/2, 1/2) is a saddle"),
        (ENVIRONMENT, "B and n = 0", "sink", "(0, 1, 0) is asymptotically stable"),
        (LINEAR, "x = 1/2 and y = 1/2", "sink", "(1/2, 1/2) is asymptotically stable"),
        (["x: 1 - sqrt(x); x > 0"], "x = 1", "sink", "x = 1 is asymptotically stable"),
        (["x: log(x); x > 0"], "x = 1", "source", "x = 1 is a source"),
        (*chain(1, 3, 3), "sink", "(0, 0, 0) is asymptotically stable"),
        (*chain(1, 4, 6, 4), "sink", "(0, 0, 0, 0) is asymptotically stable"),
        (*chain(1, 0, 0, 0), "saddle", "(0, 0, 0, 0) is a saddle"),
    ],
)
def test_linearisation_takes_any_system(concludes, system, point, kind, sentence):
    assert concludes(system, "linearisation", point=point, kind=kind) == f"The rest point {sentence}."


@pytest.mark.parametrize("theorem", ["linearisation", "persistence"])
@pytest.mark.parametrize(
    ("system", "point", "kind", "hypothesis"),
    [
        (["x: -x"], "x = 1", "sink", "is a rest point"),
        (MUTATION.replace("u*", "1/10*"), "B", "sink", "is a rest point"),  # as it would be without its own rate
        (["x: x^3"], "x = 0", "sink", "eigenvalue is negative"),
        (*chain(2, 1, 1), "sink", "negative real part"),  # every coefficient is positive
        (*chain(1, 1, 1, 1), "sink", "negative real part"),
        (*chain(1, 3, 3), "saddle", "not all of one sign"),
        (*chain(1, 1, 1), "saddle", "real part 0"),
        (JUMPING, "A", "sink", "may jump"),
    ],
)
def test_each_hypothesis_on_a_rest_point_is_needed(fails, theorem, system, point, kind, hypothesis):
    assert hypothesis in fails(system, theorem, point=point, kind=kind)


@pytest.mark.parametrize("where", ["x >= 1", "x > 0"])
def test_a_rest_point_must_lie_in_the_region(fails, where):
    assert "is a rest point" in fails([f"x: -x; {where}"], "linearisation", point="x = 0", kind="sink")
    assert " lies in" in fails([f"x: -x; {where}"], "persistence", point="x = 0", kind="sink")


def test_a_root_at_zero_is_not_smooth_though_it_stands_off_the_diagonal(cite):
    system = ["x: -x", "y: -y + 0*sqrt(x^2)", "z: -z"]
    assert cite(system, "linearisation", point=f"{ORIGIN} and z = 0", kind="sink")["t"].verdict == "unknown"


REAL = [(1, -r) for r in (-2, -1, 0, 1, 2)]
COMPLEX = [(1, -2 * a, a * a + b * b) for a in (-1, 0, 1) for b in (1, 2)]


def test_the_criteria_agree_with_the_roots():
    """A factor's second coefficient has the opposite sign to the real part of its roots."""
    for size in (1, 2, 3, 4):
        for factors in (
            f for f in product(REAL + COMPLEX, repeat=size) if sum(map(len, f)) - size <= 4 and f == tuple(sorted(f))
        ):
            polynomial = [Fraction(1)]
            for f in factors:
                polynomial = [
                    sum(a * f[k - i] for i, a in enumerate(polynomial) if 0 <= k - i < len(f))
                    for k in range(len(polynomial) + len(f) - 1)
                ]
            block = _Block([integer(int(a) * (-1) ** k) for k, a in enumerate(polynomial)][1:])
            found = [holds(analyse(Scope({}).unfold(f))[1], {}) for f in (*map(block.on_side, "<>"), block.off_axis())]
            assert found == [all(f[1] > 0 for f in factors), all(f[1] < 0 for f in factors), all(f[1] for f in factors)], factors


@pytest.mark.parametrize(
    ("system", "keys", "ending"),
    [
        (
            FOUR,
            {"point": "A"},
            "payoffs that is small enough, with its first derivatives, there is exactly one rest point near it",
        ),
        (FOUR, {"point": "A"}, "asymptotically stable and lies on the same face."),
        (["x: -x; x >= 0"], {"point": "x = 0"}, "if that stays invariant, and may otherwise lie outside the region."),
        (PAIR, {"point": "x = 1/2", "near": {"e": 0}}, "is asymptotically stable and lies in the interior."),
        (["x: x*(e - 1); x >= 0"], {"point": "x = 0", "near": {"e": 0}}, "lies on the same face."),
        ('assume = { rare = "u >= 0" }\n' + MUTATION, {"point": "B", "near": {"u": 0}}, "lies in the simplex"),
        (MUTATION, {"point": "B", "near": {"u": 0}, "given": "u > 0"}, "lies in the simplex"),
        (["x: (2*e - k)*x"], {"point": "x = 0", "near": {"e": 0}, "given": "k = e > 0"}, "for given values of the other"),
        (MUTATION, {"point": "A", "near": {"u": 0}, "kind": "source"}, "may lie outside the simplex."),
    ],
)
def test_persistence_says_where_the_point_goes(concludes, system, keys, ending):
    assert ending in concludes(system, "persistence", **{"kind": "sink", **keys})


@pytest.mark.parametrize(
    ("system", "point", "hypothesis"),
    [
        (MUTATION.replace("u*", "e*"), "B", "No orbit leaves"),  # for e < 0
        (["x: sqrt(-e^2) - x"], "x = 0", "smooth in `e`"),
        ('assume = { one = "k = 1" }\n[dynamics]\nx = { rate = "k + e - x", where = "x <= 1" }', "x = k", "in the interior"),
        (["x: e - x^2"], "x = 0", "eigenvalue is negative"),
    ],
)
def test_each_hypothesis_of_persistence_is_needed(fails, system, point, hypothesis):
    assert hypothesis in fails(system, "persistence", point=point, kind="sink", near={"e": 0})


def test_an_interior_saddle_is_a_limit_too(concludes, fails):
    keys = {"saddle": "x = 1/2 and y = 1/2", "limits": ["Up and Left", "Down and Right"]}
    assert concludes(COORDINATION, "stable-manifold", **keys) == "Every interior orbit converges to (1, 1) or to (0, 0)."
    assert "not among" in fails(COORDINATION, "stable-manifold", **keys | {"limits": ["x = 2/4 and y = 2/4"]})


def test_a_saddle_on_a_side_must_attract_from_the_interior(concludes, fails):
    keys = {"saddle": ORIGIN, "limits": ["x = 1 and y = 0"]}
    assert concludes(["x: -x; x >= 0", "y: y"], "stable-manifold", **keys)
    assert "stable direction" in fails(["x: x*(1 - x); x >= 0", "y: -y"], "stable-manifold", **keys)
    flat = ["x: -x; 0 <= x <= 0", "y: y", "z: -z"]
    assert "has an interior" in fails(flat, "stable-manifold", saddle=f"{ORIGIN} and z = 0", limits=["x = 0 and y = 1 and z = 0"])


@pytest.mark.parametrize(
    ("system", "theorem", "keys", "cause"),
    [
        ("", "linearisation", {"point": "x = 0"}, "needs a dynamical system"),
        (["x: -abs(x)"], "linearisation", {"point": "x = 0"}, "without pieces"),
        (["x: -x"], "linearisation", {"point": "x = 0", "kind": "saddle"}, "there is no saddle"),
        (["x: -x", "y: -y"], "linearisation", {"point": "x = 0"}, "a value to each coordinate"),
        (["x: -x", "y: -y"], "linearisation", {"point": "x = 0 and y = x"}, "depends on the state"),
        (COORDINATION, "linearisation", {"point": "Up and Down"}, "two values"),
        (FOUR, "linearisation", {"point": "x = 1 and y = 1 and z = 0 and w = 0"}, "do not add up"),
        (["x: k - x; x <= k"], "linearisation", {"point": "x = 1", "fixed": {"k": 1}}, "region depends on k"),
        (["x: k - x; x <= k"], "persistence", {"point": "x = 1", "near": {"k": 1}}, "region depends on k"),
        (["x: if(e = 0, -x, 1)"], "persistence", {"point": "x = 0", "near": {"e": 0}}, "without pieces in e"),
        (["x: e - x"], "persistence", {"point": "x = 0", "near": {"e": 0}, "fixed": {"e": 0}}, "cannot also be near"),
        (["x: e - x"], "persistence", {"point": "x = 0", "near": {"k": 0}}, "not a parameter of the rates"),
        (["x: e - x"], "persistence", {"point": "x = 0", "near": {}}, "needs a parameter"),
        ('integers = ["N"]\n[dynamics]\nx = { rate = "N - x" }', "persistence", {"point": "x = 0", "near": {"N": 0}}, "whole"),
    ],
)
def test_misuse_is_bad_input(refusal, system, theorem, keys, cause):
    assert cause in refusal(system, theorem, **{"kind": "sink", **keys})


def test_a_saddle_must_not_lie_on_a_side_unnoticed(fails):
    """For k = 0 it lies on the side, along which its stable manifold runs."""
    system = 'assume = { edge = "k = 0" }\n[dynamics]\nx = { rate = "x*(1 - x)", where = "x >= 0" }\ny = { rate = "-y" }'
    assert "on no side" in fails(system, "stable-manifold", saddle="x = k and y = 0", limits=["x = 1 and y = 0"])
    system += '\nz = { rate = "-z", where = "z >= 0" }'
    keys = {"saddle": "x = k and y = 0 and z = 0", "limits": ["x = 1 and y = 0 and z = 0"]}
    assert "on no further side" in fails(system, "stable-manifold", **keys)


def by_hand(tie):
    """The replicator equation for the payoffs −1 and −2. The eigenvalue across the simplex is positive at its sink."""
    return [f"x: x*(x + 2*y - 1); x >= 0; {tie}", "y: y*(x + 2*y - 2); y >= 0"]


@pytest.mark.parametrize(
    ("theorem", "tie"),
    [("linearisation", "1 <= x + y <= 1"), ("linearisation", "(x + y - 1)^2 <= 0"), ("persistence", "1 <= x + y <= 1")],
)
def test_a_direction_that_leaves_the_region_makes_no_saddle(fails, theorem, tie):
    assert "has an interior" in fails(by_hand(tie), theorem, point="x = 1 and y = 0", kind="saddle")


def test_an_equation_in_the_region_allows_a_sink_but_no_saddle(refusal, concludes):
    assert "define it by the others" in refusal(by_hand("x + y = 1"), "linearisation", point="x = 1 and y = 0", kind="saddle")
    assert concludes(["x: -x; x = y", "y: -y"], "linearisation", point=ORIGIN, kind="sink")


@pytest.mark.parametrize(("theorem", "key"), [("linearisation", "fixed"), ("persistence", "near")])
@pytest.mark.parametrize("factor", ["a", "1"])
def test_a_value_that_is_set_does_not_displace_the_one_in_a_step(cite, theorem, key, factor):
    """With a = 3 in the exponent, the point would be a source."""
    results = cite([f"x: {factor}*(x^a - x^2); x > 0"], theorem, {"set": ["a=3"]}, point="x = 1", kind="sink", **{key: {"a": 1}})
    assert results["t"].verdict == "proved"


def test_a_saddle_on_a_side_that_the_flow_crosses_is_refused(refusal):
    assert "evidently run" in refusal(["x: y - x; x >= 0", "y: y"], "stable-manifold", saddle=ORIGIN, limits=["x = 1 and y = 0"])


def test_only_the_region_may_restrict_the_state(cite):
    system, keys = ["x: -x; -1 <= x <= 1"], {"point": "x = 0", "kind": "sink"}
    assert "restricts the state" in cite(system, "linearisation", given=["x > 0"], **keys)["t"].reason
    assert "restricts the state" in cite(system, "linearisation", {"assume": ["x > 0"]}, **keys)["t"].reason
    assert cite(system, "linearisation", {"drop": ["x <= 1"]}, **keys)["t"].verdict == "proved"


REWARD = PAIR.replace('"1 - 2*x + e"', '"(1 - y^3)/(2*x) - 2", when = { "x = 0" = "LIMIT" }')


def test_a_removable_pole_is_no_jump(cite, concludes):
    keys = {"point": "B", "kind": "sink"}
    assert concludes(REWARD.replace("LIMIT", "-1/2"), "linearisation", **keys) == "The rest point B is asymptotically stable."
    assert cite(REWARD.replace("LIMIT", "-1"), "linearisation", **keys)["t"].verdict == "unknown"


def test_a_payoff_without_its_pole_is_not_taken_on_trust(cite):
    document = cite(REWARD.replace("LIMIT", "-1/2"), "linearisation", point="B", kind="sink").proofs()
    record = document["steps"][-1]
    record["citation"]["payoffs"] = {"A": "-1"}
    record["seal"] = seal(record, document["files"][0]["definitions"])
    with pytest.raises(Rejected, match="hypothesis 1"):
        replay(document)


def test_the_rate_of_an_eliminated_share_must_be_defined_too(fails):
    system = MUTATION.replace("u*(1 - 2*x)", "0") + '\ny = { rate = "-xdot*y/y" }'
    assert "smooth around" in fails(system, "linearisation", point="A", kind="source")
