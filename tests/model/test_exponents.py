"""A value that is set in an exponent."""

import pytest

from isr_symbolic.dynamics.deriver import derive
from isr_symbolic.engine.computing import Computing
from isr_symbolic.errors import InputError
from isr_symbolic.model.changes import Changes
from isr_symbolic.model.reading.loader import build
from isr_symbolic.model.source import Table

FILE = """parameters = ["n", "k", "x"]
[assume]
group = "n >= 2"
[define]
m = "n - 1"
A = "coeff((1 + x)^n, x, 2)"
[[step]]
id = "bound"
given = ["0 < x < 1"]
claim = "x^n < x^m < 1"
[[step]]
id = "pairs"
claim = "A = n*(n - 1)/2"
[[step]]
id = "sign"
claim = "x^n >= 0"
"""


@pytest.mark.parametrize("values", [["n=5"], ["n=k+1", "k=4"]])
def test_it_behaves_as_a_definition_does(check, values):
    defined = check(FILE.replace('"n", ', "").replace("[define]", '[define]\nn = "5"'))
    assert [r.verdict for r in check(FILE, set=values)] == [r.verdict for r in defined] == ["proved", "proved", "refuted"]


def test_it_reaches_the_other_changes(check):
    assert check(FILE, ["sign"], set=["n=5"], assume=["x^m*x > 1"])["sign"].verdict == "proved"


def test_it_can_make_a_computation_heavy(check):
    assert check(FILE, ["pairs"], set=["n=30"])["pairs"].verdict == "proved"


def test_it_is_still_held_against_the_assumptions(check):
    with pytest.raises(InputError, match="the change contradicts"):
        check(FILE, set=["n=1"])


@pytest.mark.parametrize("claim", ["diff(P, n) = 0", "subs(P, n = 1) = 32", "f(1) = 32"])
def test_a_symbol_that_is_varied_stays_a_symbol(check, claim):
    text = '[define]\nP = "2^n"\n' + '"f(n)" = "P"\n' * ("f(" in claim) + f'[[step]]\nid = "a"\nclaim = "{claim}"'
    assert check(text, set=["n=5"])["a"].verdict in ("unknown", "refuted")


def test_an_analysis_has_it_and_the_heavy_names(pool):
    text = '[assume]\ncost = "0 < c < 1"\n[define]\nK = "coeff((1 + c)^14, c, 1)/14"\n[strategies]\n'
    text += 'A = { share = "x", payoff = "K*x^n - c" }\nB = { share = "y", payoff = "0" }'
    changes, computing = Changes(set=("n=1",)), Computing(pool, 120)
    for source, asked in ((text, changes), (text.replace("^n", ""), Changes())):
        derivation = computing.for_analysis(build(Table.parse(source, "game.toml")), asked)
        found = derive(derivation, pool, 120, changes=asked).to_json()
        assert [p["shares"]["x"] for p in found["rest_points"] if p["exists"] == "true"] == ["1", "0", "c"]
