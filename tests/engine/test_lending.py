"""After an edit an old proof serves if it still works, and nothing that is shown depends on that."""

import random

import pytest

from isr_symbolic.engine.store import Store
from isr_symbolic.model import library
from isr_symbolic.report import terminal

GAME = """
parameters = ["b", "c", "d"]
[assume]
cost = "c > 0"
benefit = "b > c"
toll = "d >= 0"
[define]
gain = "b - c"
total = "b + c + d"
[[step]]
id = "total"
claim = "total > 0"
[[step]]
id = "square"
claim = "b^2 > c^2"
[[step]]
id = "share"
claim = "gain/total < 1"
use = ["total"]
"""
MORE = """
[[step]]
id = "whole"
claim = "gain/total + (total - gain)/total = 1"
use = ["total"]
[[step]]
id = "double"
claim = "b > 2*c"
expect = "refuted"
[[step]]
id = "local"
claim = "gain > d"
given = ["b > c + 2*d"]
[[step]]
id = "some"
claim = "exists t: c < t < b"
"""
VIEWS = {
    "kind": lambda results: list(terminal.check(results, full=True)),
    "uses": lambda results: results.to_json(),
    "proof": lambda results: results.proofs(),
}


def edited(text, *pairs):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.mark.parametrize(
    ("pairs", "searches"),
    [
        ([('"d >= 0"', '"d >= 0"\nmore = "b < 1000*c"')], 0),
        ([('"d >= 0"', '"d >= 0"\nmore = "c > 77"')], 1),  # for a point that meets the assumptions
        ([("cost =", "price ="), ('"total"', '"sum"')], 0),
        ([('"c > 0"', '"2*c > 0"')], 0),
        ([('"b > c"', '"b > 77*c"')], 2),  # for such a point, and for a proof of b > c
        ([('benefit = "b > c"', 'margin = "b - 77*c >= 0"')], 2),
        ([('"b - c"', '"-c + b"'), ('"b + c + d"', '"d + c + b"')], 0),
    ],
)
def test_an_old_proof_serves_after_an_edit(counted, pairs, searches):
    counted(GAME)
    text, view = edited(GAME, *pairs), VIEWS["kind"]
    for expected in (searches, 0):
        results, asked = counted(text, shown="kind", name="other.toml")
        assert (view(results), asked) == (view(counted(text, kept=False, name="other.toml")[0]), expected)


@pytest.mark.parametrize(("shown", "searches"), [("kind", 0), ("uses", 1), ("proof", 3)])
def test_the_more_is_shown_the_fewer_proofs_are_lent(counted, shown, searches):
    counted(GAME)
    assert counted(edited(GAME, ("cost =", "price =")), shown=shown)[1] == searches


@pytest.mark.parametrize(
    ("old", "new", "verdicts"),
    [
        ('"b > c"', '"b >= c"', ["proved", "refuted", "proved"]),
        ('"b + c + d"', '"b + c - d"', ["refuted", "proved", "undefined"]),
        ('"d >= 0"', '"d >= 0"\nmore = "b < 0"', ["vacuous"] * 3),
    ],
)
def test_an_old_proof_that_no_longer_works_gives_no_verdict(counted, old, new, verdicts):
    counted(GAME)
    assert [r.verdict for r in counted(edited(GAME, (old, new)), shown="kind")[0]] == verdicts


def test_an_old_assumption_is_not_regained_from_one_that_the_search_finds_harder(counted):
    counted(GAME)
    results, _ = counted(edited(GAME, ('"b > c"', '"b^3 > c^3"')), shown="kind")
    assert results["square"].record["proof"].get("as") != "benefit"


def test_a_proof_that_is_printed_is_not_lent(counted):
    counted(GAME)
    text = edited(GAME, ("cost =", "price ="), ('id = "square"', 'id = "square"\nexpect = "refuted"'))
    assert counted(text, shown="kind")[1] == 1


def test_no_proof_is_lent_in_place_of_the_solvers_word_that_was_asked_for(counted):
    counted(GAME)
    assert {r.evidence for r in counted(GAME, shown="kind", quick=True)[0]} == {"solver"}


@pytest.mark.parametrize(
    "entry",
    [
        [{"verdict": "proved", "solver": "Z3", "point": {"b": "2", "c": "1", "d": "0"}}, {}, {}],
        [{"verdict": "refuted", "point": {"b": "-1", "c": "1"}}, {"cost": "c < 0"}, {}],
        [{"verdict": "proved", "proof": {"rule": "sum", "by": [[]]}}, {"cost": []}, {}],
        [{"verdict": "proved", "point": 3, "proof": {}}, {"cost": "c >"}, {}],
        [{"verdict": "proved", "uses": ["none"]}, {}, 3],
        "proved",
    ],
)
def test_a_false_loan_is_not_believed(counted, monkeypatch, entry):
    cold = counted(GAME, kept=False)[0].proofs()
    monkeypatch.setattr(Store, "get", lambda *_: [entry])
    assert counted(GAME, shown="kind")[0].proofs() == cold


def compare_random_edits(counted, text, choices, changes, seed, rounds):
    """Each round edits one place, and keeps the earlier edits. The store sees them all."""
    rng, made, saved = random.Random(seed), {}, 0
    counted(text)
    for _ in range(rounds):
        old = rng.choice(list(choices))
        made[old] = rng.choice([old, *choices[old]])
        now, change = edited(text, *made.items()), rng.choice([{}, {}, *changes])
        cold, searches = counted(now, kept=False, **change)
        for shown in list(VIEWS)[: rng.choice([1, 1, 2, 3])]:
            warm, asked = counted(now, shown=shown, **change)
            assert VIEWS[shown](warm) == VIEWS[shown](cold), (made, change, shown)
            saved += searches - asked
    assert saved > rounds


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 5))])
def test_random_edits_give_the_output_of_an_empty_store(counted, seed):
    choices = {
        '"b > c"': ['"b > 2*c"', '"b >= c"', '"b > c + d"', '"b > 3*c > 1"'],
        '"d >= 0"': ['"d > 0"', '"d = 0"', '"d >= 0"\nmore = "c > 5"', '"d > -c"'],
        "cost =": ["price ="],
        '"b - c"': ['"-c + b"', '"b - c - d"', '"b - 2*c"'],
        '"b + c + d"': ['"b + c"', '"2*b + d"'],
        '"total"': ['"sum"'],
        '"b > c + 2*d"': ['"b > c + d"', '"b < c"'],
    }
    compare_random_edits(counted, GAME + MORE, choices, [{"assume": ("b > 4*c",)}, {"set": ("c=6",)}], seed, rounds=12)


@pytest.mark.slow
def test_random_edits_of_a_file_with_theorems(counted):
    choices = {
        'benefit = "b > c"': ['benefit = "b > 2*c"', 'gain = "b > c"', 'benefit = "b > c + d"'],
        'complexity = "d >= 0"': ['complexity = "d >= 0"\nmore = "beta > 3*gamma"', 'complexity = "d >= 0"\nmore = "c > 2"'],
        '"b*r_B - beta*s_B"': ['"-beta*s_B + b*r_B"'],
    }
    text = library.paper()[1].read_text(encoding="utf-8")
    compare_random_edits(counted, text, choices, [{"assume": ("b > 4*c",)}], seed=0, rounds=6)
