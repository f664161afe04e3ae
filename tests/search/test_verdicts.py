"""Small claims on which computer algebra and solvers mislead, each with its right verdict."""

import pytest

from isr_symbolic.errors import InternalError
from isr_symbolic.model.reading.loader import single_claim
from isr_symbolic.report.proofs.narration import proof_lines
from isr_symbolic.report.text.prose import plain
from isr_symbolic.search import decide
from isr_symbolic.search.problem import Problem

CASES = [
    # Letters that other systems reserve
    ("beta/gamma > 1", ["beta > gamma", "gamma > 0"], "proved"),
    ("T - S > R - P", ["T > R", "R > P", "P > S"], "proved"),
    ("I^2 >= 0", [], "proved"),
    ("E*N > N", ["N > 0"], "refuted"),
    ("1/lambda > 0", ["lambda > 0"], "proved"),
    ("pi > 3", [], "refuted"),
    # Exact numbers
    ("c/b < 1", ["b > c", "c > 0"], "proved"),
    ("0.1*x + 0.2*x = 0.3*x", [], "proved"),
    ("3*x = 1", ["x = 1/3"], "proved"),
    ("-x^2 < 0", ["x != 0"], "proved"),
    ("x^2 + y^2 >= 2*x*y", [], "proved"),
    ("x + 1e-30 > x + 1e-31", [], "proved"),
    ("(x - 1/7)^2 > 0", [], "refuted"),
    ("(x^2 - 2)^2 > 0", ["x > 0"], "refuted"),
    ("x^2 >= 1e-40", ["x != 0"], "refuted"),
    # Poles and radicands
    ("(b - c)/(b - c) = 1", [], "undefined"),
    ("(1/x)*(1/x) >= 0", [], "undefined"),
    ("(1/x)*(1/x) > 0", ["x != 0"], "proved"),
    ("0*(1/x) = 0", [], "undefined"),
    ("(1/x)^0 = 1", [], "undefined"),
    ("x^(-2) > 0", [], "undefined"),
    ("1/0 = 1/0", [], "undefined"),
    ("1/x < 0", [], "undefined"),
    ("sqrt(x) >= 0", [], "undefined"),
    ("sqrt(x) >= 0", ["x >= 0"], "proved"),
    ("sqrt(x)^2 = x", [], "undefined"),
    ("x^(1/3) < 2", ["x < 8"], "undefined"),
    ("sqrt(x^2) = x", [], "refuted"),
    ("sqrt(x^2) = abs(x)", [], "proved"),
    ("x > 0", ["1/x > 0"], "proved"),
    ("x >= 0", ["sqrt(x) < 2"], "proved"),
    ("x = 0 or 1/x != 0", [], "undefined"),
    ("x > 0 implies 1/x > 0", [], "proved"),
    ("1/x > 0 implies x > 0", [], "undefined"),
    ("if(x = 0, 1, 1/x^2) > 0", [], "proved"),
    # Derivatives and substitution keep the domain of what they are applied to
    ("diff(sqrt(x), x) > 0", ["x >= 0"], "undefined"),
    ("diff(sqrt(x), x) > 0", ["x > 0"], "proved"),
    ("diff(x/x, x) = 0", [], "undefined"),
    ("diff(1/y, x) = 0", [], "undefined"),
    ("diff(abs(x)^2, x) = 2*x", [], "unknown"),
    ("x != 0", ["diff(max(x, 0)^2, x) = 0"], "unknown"),
    ("x^abs(2) >= 0", [], "unknown"),
    ("diff(abs(x), x)^2 = 1", ["x != 0"], "proved"),
    ("diff(x^2, x) = 6", ["x = 3"], "proved"),
    ("subs(1, x = 1/y) = 1", [], "undefined"),
    ("subs(x/x, x = 0) = 1", [], "undefined"),
    ("subs(x - y, x = y, y = x) = y - x", [], "proved"),
    # Assumptions that allow nothing
    ("b = 7", ["b > 2*c", "b < c", "c > 0"], "vacuous"),
    ("x = x", ["y^2 < 0"], "vacuous"),
    ("1/0 > 0", ["sqrt(x) < 0"], "vacuous"),
    ("y > 1", ["sqrt(y) != sqrt(y/0)"], "vacuous"),
    ("x > 0", ["x/x = 1", "x = 0"], "vacuous"),
    # Existence
    ("exists x: a < x < b", ["a < b"], "proved"),
    ("exists x: a < x < b", ["a <= b"], "refuted"),
    ("exists x: x^2 = a", [], "refuted"),
    ("exists x: x*0 = 1/0", [], "undefined"),
    ("not exists t: t = sqrt(y)", ["y < 0"], "undefined"),
    ("1 = 2", ["not exists t: exp(t) < t"], "unknown"),
    ("exists x: 1/x = 0", [], "refuted"),
    ("exists x: x < 0", ["x > 0"], "proved"),
    ("not exists x: x^2 < 0", [], "proved"),
    ("a >= 0", ["exists x: x^2 = a"], "proved"),
    # Outside polynomials and radicals
    ("exp(a + b) = exp(a)*exp(b)", [], "proved"),
    ("log(x*y) = log(x) + log(y)", ["x > 0", "y > 0"], "proved"),
    ("log(x*y) = log(x) + log(y)", ["x*y > 0"], "undefined"),
    ("diff(x^n, x) = n*x^(n - 1)", ["x > 0"], "proved"),
    ("diff(log(x), x) = 1/x", ["x > 0"], "proved"),
    ("exp(x) >= 1 + x", [], "proved"),
    ("exp(x) = 1 + x", [], "refuted"),
    ("x^n*x = x^(n + 1)", [], "unknown"),
    ("x > 0", ["x^n > 0", "n = 2"], "unknown"),
    ("x = 5", ["exp(x) < 0"], "vacuous"),
]


@pytest.mark.parametrize(("claim", "given", "verdict"), CASES)
def test_verdict(prove, claim, given, verdict):
    result = prove(claim, *given)
    assert result.verdict == verdict
    assert bool(result.reason) == (verdict == "unknown")
    assert (result.witness is not None) == (verdict in ("refuted", "undefined"))


@pytest.mark.parametrize(
    ("claim", "given", "witness"),
    [
        ("(x - 1/7)^2 > 0", [], {"x": "1/7"}),
        ("(x^2 - 2)^2 > 0", ["x > 0"], {"x": "sqrt(2)"}),
        ("x^5 != x + 1", [], {"x": "rootof(t^5 - t - 1, t, 1, 2)"}),
        ("x < 3", ["x > 2.9"], {"x": "4"}),
        ("x*y != 1", ["x^2 + y^2 = 2"], {"x": "1", "y": "1"}),
        ("x > 1/500", ["x > 0"], {"x": "1/1000"}),
    ],
)
def test_a_witness_is_plain_and_algebraic_only_where_it_must_be(prove, claim, given, witness):
    assert prove(claim, *given).witness == witness


def test_a_witness_comes_with_the_value_of_each_side(prove):
    [(_, left, right)] = prove("sqrt(x) > x", "x = 2").sides
    assert (str(left), str(right)) == ("sqrt(2) (1.41421)", "2")


def test_only_the_clashing_assumptions_are_named(prove):
    result = prove("b = 7", "k > 0", "b > 2*c", "b < 5", "b < c", "c > 0")
    assert result.to_json()["clash"] == ["b > 2*c", "b < c", "c > 0"]
    assert result.evidence == "certificate"


def test_a_solver_that_contradicts_the_kernel_stops_the_run(monkeypatch):
    step = single_claim("x^2 + 1 > 0", []).steps[0]
    monkeypatch.setattr(decide, "glance", lambda *_, **__: True)
    with pytest.raises(InternalError, match="contradicts the certificate"):
        list(decide.decide(Problem({}, {}, step.claim), 60))
    monkeypatch.setattr(decide, "glance", lambda *_, **__: False)
    with pytest.raises(InternalError, match="contradicts the witness"):
        list(decide.decide(Problem({}, {}, single_claim("x > 0", []).steps[0].claim), 60))


LEMMA = """
parameters = ["x"]
[[step]]
id = "lemma"
given = ["x > 1"]
claim = "x^2 > x"
[[step]]
id = "false-lemma"
claim = "x > 5"
[[step]]
id = "borrower"
claim = "x^2 > x"
use = ["lemma", "false-lemma"]
[[step]]
id = "sharer"
given = ["x > 1", "x < 9"]
claim = "x^2 > x"
use = ["lemma", "false-lemma"]
"""


def test_a_step_uses_only_what_was_proved_under_assumptions_that_it_shares(check):
    results = check(LEMMA)
    assert results["borrower"].verdict == "refuted"
    assert results["sharer"].record["uses"] == ["lemma"]


def test_a_step_is_as_weak_as_the_weakest_that_it_uses(check):
    text = '[[step]]\nid = "a"\nclaim = "x^2 + 1 >= 2*x and exists t: t^3 + t = x"\n'
    text += '[[step]]\nid = "b"\nclaim = "x^2 + 1 >= 2*x"\nuse = ["a"]'
    results = check(text)
    assert (results["b"].record["uses"], "proof" in results["b"].record, results["b"].evidence) == (["a"], True, "solver")


@pytest.mark.parametrize(
    ("claim", "given", "told", "untrue"),
    [
        ("(x > 1 or y > 1) and (x < 0 or y < 0) implies x*y < 0", [], "(x > 1 or y > 1) and (x < 0 or y < 0)", "this case"),
        ("x > 5 or y - y = 0", [], "y - y = 0", "agree"),
        ("x = 0", ["x >= 0", "x <= 0"], "since x >= 0 and x <= 0", "agree"),
        ("x > 1 or (x <= 1 and y = y)", [], "Suppose that x <= 1", "assumed"),
    ],
)
def test_a_proof_is_told_truthfully(prove, claim, given, told, untrue):
    text = " ".join(plain(line.text) for line in proof_lines(prove(claim, *given)))
    assert told in text and untrue not in text


def test_spellings_of_one_name_are_one_symbol_across_definitions(check):
    assert check('[define]\nA = "z_2 + B"\nB = "z2"\n[[step]]\nid = "a"\nclaim = "A = 2*z2"')["a"].verdict == "proved"


def test_a_hint_is_never_trusted(check):
    text = '[[step]]\nid = "a"\nclaim = "exists t: t^2 < 0"\ntake = { t = "sqrt(-1)" }\n'
    text += '[[step]]\nid = "b"\nclaim = "x >= 0"\nsquares = ["sqrt(x)"]'
    assert [r.verdict for r in check(text)] == ["refuted", "refuted"]


def test_a_computed_definition_keeps_the_poles_that_sympy_cancels(check):
    text = '[define]\nA = "coeff((b - c)/(b - c)*z, z, 1)"\nF = "factor((b^2 - c^2)/(b - c))"\n'
    text += '[[step]]\nid = "a"\nclaim = "A = 1"\n[[step]]\nid = "f"\nclaim = "F = b + c"'
    assert [r.verdict for r in check(text)] == ["undefined", "undefined"]


@pytest.mark.parametrize("operation", ["coeff({}, z, 1)", "solve({} - 1, z)"])
@pytest.mark.parametrize("expression", ["z*(b - c)/(b - c)", "z*sqrt(b)^2/b", "z + 0*z*sqrt(b)"])
def test_a_pole_is_kept_when_the_unknown_stands_above_it(check, operation, expression):
    text = f'[define]\nA = "{operation.format(expression)}"\n[[step]]\nid = "a"\nclaim = "A = 1"'
    assert check(text)["a"].verdict == "undefined"


@pytest.mark.parametrize(
    ("claim", "facts", "outcome"),
    [
        ("p^2 >= 4", ["exists t: t^2 + p*t + 1 = 0"], ("proved", "certificate")),
        ("p^2 >= 5", ["exists t: t^2 + p*t + 1 = 0"], ("refuted", "witness")),
        ("a*t > 0", ["exists t: t^2 + 1 = a", "exists t: t < 0 and t*a = -3", "t > 5"], ("proved", "certificate")),
        ("t > 0", ["exists t: t > 0"], ("refuted", "witness")),
        ("a >= 0", ["a > 1 or (exists u: exists v: a = u^2 + v^2)"], ("proved", "certificate")),
        ("a > 0", ["exists t: t^2 + a^2 < 0"], ("vacuous", "certificate")),
    ],
)
def test_an_assumed_exists_is_checked_by_the_kernel(prove, claim, facts, outcome):
    result = prove(claim, *facts)
    assert (result.verdict, result.evidence) == outcome
