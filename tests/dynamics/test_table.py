"""The table of rest points: its names, and that no cell claims more than its steps."""

from dataclasses import replace

import pytest

from isr_symbolic.dynamics import deriver
from isr_symbolic.dynamics.deriver import completed, derive, rest_point_table, table_in
from isr_symbolic.engine.results import Results
from isr_symbolic.language.printer import show
from isr_symbolic.model.changes import Changes, apply
from isr_symbolic.model.reading.loader import single_claim
from isr_symbolic.report.derived import derived


def cells(row):
    types = [(kind, when and show(when)) for kind, when in row.types.value]
    return list(map(show, row.shares.values())), list(map(show, row.eigenvalues.value.values)), types


def test_the_papers_table_is_in_the_papers_names(paper, pool):
    table = rest_point_table(apply(paper[:1], Changes(set=("d=0",)))[0], pool, 120)
    rows = {row.name: row for row in table.rows}
    assert cells(rows["ALLD"]) == (["0", "1", "0"], ["-c", "-gamma"], [("sink", None)]) and rows["ALLD"].exists.value is None
    assert cells(rows["ALLD-ISR.1"]) == (["0", "1 - z1", "z1"], ["-c", "z1*(1 - z1)*sqrt(Delta)"], [("saddle", None)])
    assert cells(rows["ALLD-ISR.2"]) == (["0", "1 - z2", "z2"], ["-c", "-z2*(1 - z2)*sqrt(Delta)"], [("sink", None)])
    assert set(show(rows["ALLD-ISR.2"].exists.value).split(" and ")) == {"A > 0", "Delta > 0"}
    assert all(row.types.proved for row in table.rows) and table.complete.proved
    assert not any(name.introduced for name in table.names) and all(r.evidence != "solver" for r in table.results)


def test_a_root_with_no_name_gets_one(game, pool):
    table = rest_point_table(game("a", "x^2 + x", parameters="a", assume=["0 < a < 2"]), pool, 120)
    assert [(show(name.symbol), name.introduced) for name in table.names] == [("Delta_1", True), ("x_1", True)]


def test_common_numbers_are_cancelled_in_a_root(game, pool):
    table = rest_point_table(game("a", "9*x^2", parameters="a", assume=["0 < a < 9"]), pool, 120)
    assert [show(name.value) for name in table.names] == ["sqrt(a)/3"] and table.complete.proved


def test_the_files_root_is_recognised_under_another_radicand(game, pool):
    own = {"r": "-1/2 + sqrt(a + 1/4)"}
    table = rest_point_table(game("a", "x^2 + x", parameters="a", assume=["0 < a < 2"], define=own), pool, 120)
    assert cells(table.rows[-1])[0] == ["r", "1 - r"] and table.rows[-1].types.proved


def test_a_name_that_is_not_always_defined_is_not_used(game, pool):
    own = {"r": "a*(2*a - 1)/(2*a - 1)"}
    table = rest_point_table(game("a", "x", parameters="a", assume=["0 < a < 1"], define=own), pool, 120)
    assert cells(table.rows[-1])[0] == ["a", "1 - a"] and table.complete.proved


@pytest.mark.parametrize(
    ("payoffs", "assume", "reason"),
    [
        (("exp(x)", "2"), [], "not polynomial or rational"),
        (("x", "a"), ["x > 1/2"], "restricts the shares"),
        (("x", "a"), ["a > 0", "a < 0"], "contradictory"),
    ],
)
def test_a_game_that_cannot_be_derived_says_why(game, pool, payoffs, assume, reason):
    table = rest_point_table(game(*payoffs, parameters="a", assume=assume), pool, 120)
    assert not table.rows and not table.complete.proved and reason in table.failure


def test_a_file_with_no_game_has_no_table(pool, check):
    claim = single_claim("1 < 2", [])
    assert "[strategies]" in rest_point_table(claim, pool).failure and table_in(check([claim]), claim) is None


@pytest.fixture(scope="module")
def mixture(game, pool):
    return completed(game("a", "x", parameters="a", assume=["a > 0"]), pool, 120)


def table_under(check, derivation, **changes):
    results = check([derivation], **changes)
    return table_in(results, results.derivations[0])


def test_a_completed_derivation_has_its_table(mixture, check):
    table = table_under(check, mixture)
    assert [row.name for row in table.rows] == ["A", "B", "A-B.1"] and table.complete.proved
    assert {step.id for step in mixture.steps} - set(table.covers) == {"replicator.x", "dominance.A.B", "A-B.gradient"}
    assert "A-B.gradient" in table.rows[-1].types.steps and not mixture.summary


def test_a_change_can_rule_a_row_out(mixture, check):
    table = table_under(check, mixture, set=["a=2"])
    assert [row.name for row in table.rows] == ["A", "B"] and table.complete.proved


def test_a_change_that_restricts_the_shares_leaves_no_table(mixture, check):
    table = table_under(check, mixture, assume=["x > 1/2"])
    assert not table.rows and not table.covers and "restricts the shares" in table.failure


def test_a_dropped_assumption_unproves_the_cells_that_needed_it(mixture, check):
    rows = {row.name: row for row in table_under(check, mixture, drop=["a > 0"]).rows}
    assert (rows["B"].eigenvalues.proved, rows["B"].types.proved, rows["A-B.1"].exists.proved) == (True, False, False)


@pytest.mark.parametrize(
    ("lost", "withheld"),
    [
        ("A-B.gradient", {"exists", "eigenvalues", "stable"}),
        ("A-B.1.exists", {"exists", "eigenvalues", "stable"}),
        ("A-B.1.payoff", {"exists", "eigenvalues", "stable"}),
        ("A-B.1.eigenvalues", {"eigenvalues", "stable"}),
        ("A-B.1.stability", {"stable"}),
        ("A-B.complete", set()),
    ],
)
def test_what_rests_on_an_unproved_step_is_withheld(game, pool, monkeypatch, lost, withheld):
    def check_but_one(*arguments, real=deriver.check, **options):
        results = real(*arguments, **options)
        unknown = {"evidence": None, "record": {"verdict": "unknown", "reason": "no time"}}
        return Results(results.derivations, tuple(replace(r, **unknown) if r.id == lost else r for r in results))

    monkeypatch.setattr(deriver, "check", check_but_one)
    found = derive(game("a", "x", parameters="a", assume=["0 < a < 1"]), pool, 120)
    point, text = found.to_json()["rest_points"][-1], "\n".join(line.text for line in derived(found))
    assert {key for key in ("exists", "eigenvalues", "stable") if point[key] in ("unknown", [])} == withheld
    assert text.count("| not proved") == len(withheld) and ("sink" in text) == ("stable" not in withheld)
    assert ("no other rest point" in text) == found.to_json()["complete"] == (lost in ("A-B.1.eigenvalues", "A-B.1.stability"))
    assert found.exit_status == 3
