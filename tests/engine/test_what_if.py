"""Changed assumptions, what a claim needs, and what would repair it."""

import pytest
import sympy

from isr_symbolic.engine.adviser import advise
from isr_symbolic.errors import InputError
from isr_symbolic.language.printer import show
from isr_symbolic.model.reading.loader import single_claim
from isr_symbolic.report import terminal

FIGURE_1 = ["b=3", "c=1", "beta=3/2", "gamma=1/2"]


@pytest.fixture
def advice(check, pool):
    def run(derivations, *only, seconds=120, **changes):
        results = check(derivations, only, **changes)
        return advise(results.steps, results, pool, seconds)[0]

    return run


@pytest.mark.parametrize(
    ("assumption", "verdicts"),
    [
        ("b >= 2*c", {"welfare-monotone": "proved", "real-roots-bistable": "proved"}),
        ("b < 2*c", {"S22": "proved", "S25": "vacuous"}),
        ("beta*(b - 2*c) > c*gamma", {"z0-below-z2": "proved", "always-productive": "refuted"}),
    ],
)
def test_an_added_assumption(check, paper, assumption, verdicts):
    results = check(paper, list(verdicts), assume=[assumption])
    assert {r.id: r.verdict for r in results} == verdicts
    assert results.exit_status == 0


def test_the_output_leads_with_what_changed(check, paper):
    lines = [line.text for line in terminal.check(check(paper, ["B-positive", "S25", "S3"], drop=["benefit"], assume=["b < 2c"]))]
    assert lines[0] == "What changed, assuming b < 2c and dropping benefit:"
    assert lines[1].startswith("B-positive: proved -> refuted at b = ")
    assert lines[2].startswith("out of scope") and lines[2].endswith(": S25")


@pytest.mark.parametrize("text", ["benefit", "b > c", "c < b", "b − c > 0"])
def test_an_assumption_is_dropped_by_name_or_by_what_it_says(check, paper, text):
    results = check(paper, ["B-positive"], drop=[text])
    assert (results.steps[0].before, results.steps[0].verdict, results.exit_status) == ("proved", "refuted", 1)


def test_half_of_a_named_condition_can_be_dropped(check, paper):
    assert [r.verdict for r in check(paper, ["S14", "S13.if"], drop=["A > 0"])] == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"assume": ["b < c"]}, r"b > c \(benefit\) together with b < c"),
        ({"set": ["beta=0"]}, r"beta > 0 \(penalty\) together with beta = 0"),
        ({"set": ["b=3", "b=4"]}, "b = 3 together with b = 4"),
        ({"set": ["A=1"]}, "'A' is derived"),
        ({"set": ["b"]}, "SYMBOL=VALUE"),
        ({"assume": ["bta > 1"]}, "did you mean 'beta'"),
        ({"drop": ["benefits"]}, "did you mean 'benefit'"),
        ({"drop": ["b > 7*c"]}, "no assumption"),
    ],
)
def test_a_change_that_makes_no_sense_is_an_error(check, paper, changes, message):
    with pytest.raises(InputError, match=message):
        check(paper, ["S3"], **changes)


def test_values_are_set_after_differentiating_and_are_shown(check, paper):
    results = check(paper, ["S22"], set=FIGURE_1)
    values = {name: str(value) for _, name, value in results.values}
    assert results["S22"].verdict == "proved"
    assert (values["z2"], values["R"]) == ("(7 + sqrt(17))/16 (0.695194)", "1/8 (0.125)")
    assert values["W_2"].endswith("(1.13204)")


def test_needs_are_enough_and_each_has_a_witness(advice, prove):
    claim = "b/c > 1"
    needs = advice([single_claim(claim, ["k > 0", "c > 0", "b > 0", "b > c"])]).needs
    assert [show(need.formula) for need in needs] == ["c > 0", "b > c"]
    for need in needs:
        others = [show(other.formula) for other in needs if other is not need]
        assert prove(claim, *others, *(f"{name} = {value}" for name, value in need.witness.items())).verdict == need.verdict


def test_what_s25_needs(advice, paper):
    found = advice(paper, "S25")
    assert found.complete and {"b >= 2*c", "Delta > 0"} <= {show(need.formula) for need in found.needs}
    assert "d >= 0" not in {show(need.formula) for need in found.needs}


def test_the_repairs_of_z0_below_z2(advice, paper, check):
    repairs = advice(paper, "z0-below-z2").repairs
    assert [(show(r.condition), r.necessary) for r in repairs][1] == ("beta*(b - 2*c) > c*gamma", False)
    assert repairs[0].necessary and "sqrt" not in show(repairs[0].condition)
    for repair in repairs[:2]:
        assert check(paper, ["z0-below-z2"], assume=[show(repair.condition)]).steps[0].verdict == "proved"


def test_the_repair_of_real_roots_bistable(advice, paper):
    assert [(show(r.named), r.necessary) for r in advice(paper, "real-roots-bistable").repairs] == [("A > 0", True)]


def test_the_exact_condition_for_productive_punishment_has_the_curve(advice, paper):
    best = advice(paper, "always-productive", set=["b=3", "c=1"]).repairs[0]
    beta, gamma = sympy.symbols("beta gamma")
    curve = 20 * beta**2 * gamma + 15 * beta**2 + 42 * beta * gamma + 24 * beta - 81 * gamma**2 - 36 * gamma
    assert best.necessary
    assert curve in [sympy.sympify(show(part.args[0]), {"beta": beta, "gamma": gamma}) for part in best.condition.args]


@pytest.mark.parametrize(
    ("claim", "given", "best"),
    [
        ("0 < v/c < 1", ["v < c", "c > 0"], "v > 0"),
        ("(b - c)/(b - c) = 1", [], "b != c"),
        ("sqrt(x) >= 0", [], "x >= 0"),
        ("0 < x < 1", ["c*x = v", "c > 0"], "v > 0 and c > v"),
        ("x > 1", ["x^2 - a*x + b = 0", "2*x > a"], "a > 2 or a > b + 1"),
    ],
)
def test_the_best_repair_is_exact(advice, claim, given, best):
    repair = advice([single_claim(claim, given)]).repairs[0]
    assert (show(repair.condition), repair.necessary) == (best, True)


@pytest.mark.parametrize(("claim", "given"), [("x > 0", []), ("x < 0", ["x > 0"])])
def test_neither_the_claim_again_nor_a_contradiction_is_a_repair(advice, claim, given):
    assert advice([single_claim(claim, given)]).repairs == ()


def test_advice_says_when_its_time_ran_out(advice, paper):
    assert not advice(paper, "always-productive", seconds=1e-4).complete
