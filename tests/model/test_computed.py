"""Computed definitions: their poles, their time limit, and their size."""

import pytest

from isr_symbolic.engine import computing
from isr_symbolic.errors import InputError
from isr_symbolic.model.reading.loader import build
from isr_symbolic.model.source import Table


def file(definition, claim, given="true"):
    return f'[[step]]\nid = "r"\ndefine = "{definition}"\n[[step]]\nid = "a"\nclaim = "{claim}"\ngiven = ["{given}"]\n'


@pytest.mark.parametrize(
    "root",
    [
        "solve((z^2 - 1)/(z - 1) - 2, z)",
        "solve((z - a)^2/(z - a), z)",
        "solve(z - 1 + 0/(z - 1), z)",
        "solve(z - 1 + 0/(1 + 1/(z - 1)), z)",
        "solve(sqrt(z)^2 + 1, z)",
        "solve(z + 0*log(z), z)",
        "rising_root((z - 1)^2*(z + 1)/(z - 1), z)",
        "falling_root((z^2 - 2)^2/(z^2 - 2), z)",
        "rising_root((z^2 - a)^2/(z^2 - a), z)",
    ],
)
def test_a_pole_is_no_root(check, root):
    results = check(file(f"r := {root}", "r = r"))
    assert [r.verdict for r in results] == ["unknown", "unknown"]
    assert "root: it is not defined at z = " in results["a"].reason


@pytest.mark.parametrize(
    ("root", "claim", "given", "verdict"),
    [
        ("solve((z - a)/(z - b), z)", "r = a", "true", "undefined"),
        ("solve((z - a)/(z - b), z)", "r = a", "a > b", "proved"),
        ("2*solve((z - a)/z, z)", "r = 2*a", "a >= 0", "undefined"),
        ("solve(sqrt(z)^2 - a, z)", "r = a", "true", "undefined"),
        ("solve(sqrt(z)^2 - a, z)", "r = a", "a >= 0", "proved"),
        ("solve(z^2/z - a, z)", "r = a", "a = 0", "undefined"),
        ("solve((z^2 - a*z)/z, z)", "r = a", "a = 0", "proved"),
        ("solve((z - 2)/(z - 1), z)", "r = 2", "true", "proved"),
        ("falling_root((z - 1)^2*(z + 1)/(z - 1), z)", "r = -1", "true", "proved"),
        ("rising_root(z^2*z/z - a, z)", "r^2 = a", "a >= 0", "undefined"),
        ("rising_root(z^2*z/z - a, z)", "r^2 = a", "a > 0", "proved"),
    ],
)
def test_a_root_is_undefined_where_it_meets_a_pole(check, root, claim, given, verdict):
    assert check(file(f"r := {root}", claim, given))["a"].verdict == verdict


def test_a_root_shows_what_it_needs(check):
    assert check(file("r := solve((z - a)/(z - b), z)", "true"))["r"].to_json()["defines"] == {"r": "provided(a, 1/(a - b))"}


@pytest.mark.parametrize("value", ["expand((a+b+c+1)^80)", "factor((a+b+c+1)^30 - a^7*b - 1)"])
def test_a_long_computation_is_stopped(check, value):
    results = check(file(f"H := {value}", "H = H"), seconds=0.2)
    assert {r.reason for r in results} == {"H could not be computed: the time limit of 0.2 s was reached"}


def test_a_worker_computes_what_is_too_heavy_for_loading(check):
    text = '[define]\nA = "expand(a + b)"\n' + file("H := coeff((a + b + 1)^12, a, 11)", "K = 12*b + 12")
    text += '[[step]]\nid = "k"\ndefine = "K := expand(H)"\n[[step]]\nid = "s"\ndefine = "s := solve(t - A + 0*H, t)"\n'
    assert build(Table.parse(text, "game.toml")).definitions["K"].waiting
    results = check(text, assume=["H > 0"])
    assert (results["a"].verdict, results["s"].to_json()["defines"]) == ("proved", {"s": "A"})


def test_the_paper_needs_no_worker_to_load(paper):
    assert not [name for d in paper for name, definition in d.definitions.items() if definition.failure]


@pytest.mark.parametrize("value", ["expand((a+b+c+1)^80)", "(a + b + c + d + e)^500", "a^5000"])
def test_a_name_that_nothing_uses_costs_nothing(check, monkeypatch, value):
    monkeypatch.setattr(computing, "_outcome", lambda *_: pytest.fail("it was computed"))
    assert check(f'[define]\nH = "{value}"\nK = "H + 1"\n' + file("r := 1", "r = 1"))["a"].verdict == "proved"


@pytest.mark.parametrize(("value", "message"), [("(a + b + c + d + e)^500", ":9: multiplied out"), ("a^5000", ":2: an exponent")])
def test_a_name_that_is_too_large_is_refused_once_it_is_used(check, value, message):
    with pytest.raises(InputError, match=message):
        check(f'[define]\nH = "{value}"\nK = "H + 1"\n' + file("r := 1", "K > 0"))


REPUTATIONS = """
[define]
q = "(1 - e1)*(1 - e2) + e1*e2"
g = "(1 - e2)/(2 - e2 - q*(1 - y) - e2*y)"
[strategies]
C = { share = "x", payoff = "(1 - e1)*(b*(x + z*(g*q + (1 - g)*(1 - e2))) - c)" }
D = { share = "y", payoff = "(1 - e1)*b*(x + z*(g*e2 + (1 - g)*(1 - e2)))" }
Z = { share = "z", payoff = "(1 - e1)*(b*(x + z*(g*q + (1 - g)*(1 - e2))) - c*g)" }
"""


def test_terms_are_counted_after_like_ones_merge(check):
    text = REPUTATIONS + file("r := detJ", "subs(r, x = 0, y = 1, e1 = 0, e2 = 1/4, b = 3, c = 1) > 0")
    text += '[[step]]\nid = "whole"\nclaim = "detJ = J_11*J_22 - J_12*J_21"\n'
    assert check(text, only=["a"])["a"].verdict == "proved"
