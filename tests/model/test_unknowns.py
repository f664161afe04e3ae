"""Quantities that equations fix: what is proved of them, and above all what is not."""

import json

import pytest

from isr_symbolic import InputError, load
from isr_symbolic.engine.adviser import advise
from isr_symbolic.kernel.ledger import replay, seal
from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.terms import Rejected, read, symbol
from isr_symbolic.kernel.theorems.unknowns import confirm
from isr_symbolic.language.printer import show
from isr_symbolic.model import library
from isr_symbolic.model.reading.loader import build
from isr_symbolic.model.source import Table
from isr_symbolic.report.proofs.statements import spelled_out

CUBIC = {"h": ("h^3 + h = x", "0 <= h <= 1")}
CURVE = '[[figure]]\nid = "f"\ncaption = "c"\nvalues = { h = 1 }\npanel = [{ kind = "curve", x = "0 <= x <= 1", plot = ["h"] }]'


def file(unknowns, *claims, assume="0 <= x <= 1", more=""):
    lines = [f'[assume]\nregion = "{assume}"\n{more}\n[unknowns]']
    lines += [f'{name} = {{ equation = "{equation}", where = "{where}" }}' for name, (equation, where) in unknowns.items()]
    return "\n".join([*lines, *(f'[[step]]\nid = "{i}"\nclaim = "{claim}"' for i, claim in enumerate(claims))])


def verdicts(results):
    replay(json.loads(json.dumps(results.proofs())))
    return [r.verdict for r in results if not r.step.fixes]


def test_a_linear_unknown_depends_on_the_symbols_of_its_equations(check):
    unknowns = {"g": ("g = x*r", "0 <= g <= 1"), "k": ("k = g + x*k/2", "k >= 0")}
    claims = ["g = x/(1 + x)", "diff(g, x) = 0", "subs(g, x = 0) = g", "F(1) = 1", "subs(g, x = -1) = 0", "k >= g"]
    results = check(file(unknowns, *claims, more='[define]\nr = "1 - g"\n"F(x)" = "k"'))
    assert verdicts(results) == ["proved", "refuted", "refuted", "proved", "undefined", "proved"]


def test_no_assumption_is_called_needless_where_an_unknown_may_need_it(check, pool):
    results = check(file({"g": ("g = x*(1 - g)", "0 <= g <= 1")}, "g^2 + 1 > 0"))
    assert results["0"].verdict == "proved" and advise([results["0"]], results, pool)[0].needs is None


def test_a_cancelled_pole_stays(check):
    unknowns = {"g": ("x*g = x", "true"), "k": ("k/(x - 2) = 1/(x - 2)", "true")}
    results = check(file(unknowns, "subs(g, x = 0) = 1", "subs(k, x = 2) = 1", "g = k", assume="0 < x < 1"))
    assert verdicts(results) == ["undefined", "undefined", "proved"]


def test_the_poles_of_sums_powers_and_binomials_stay_and_no_others_come(check):
    unknowns = {
        "g": ("2*g = sum(1/(x + j), j, 1, n)", "true"),
        "p": ("p + x^n = 1 + x^n", "true"),
        "q": ("q + binomial(n, 2) = binomial(n, 2)", "true"),
        "r": ("r = 0*sum(1/(x + j), j, 1, n)", "true"),
    }
    claims = ["g > 0", "subs(p, x = 0, n = -1) = 1", "subs(q, n = -1) = 0", "subs(r, x = -1, n = 2) = 0"]
    results = check('integers = ["n"]\n' + file(unknowns, *claims, assume="x > 0 and n >= 1"))
    assert verdicts(results) == ["proved", "undefined", "undefined", "undefined"]


def test_a_root_is_doubted_where_the_unknown_is_taken(check):
    """The derivative is 0 at y = subs(h, x = 0), so the assumption does not exclude that."""
    given = '\ngiven = ["subs(diff(sqrt((y - h)^4), y), x = 0) >= 0", "y != h"]'
    assert verdicts(check(file(CUBIC, "y != subs(h, x = 0)") + given)) == ["unknown"]


def test_no_formula_hides_the_derivative_of_a_root(check):
    """It is 0 at 0, where the usual rules give it no value."""
    text = file({"g": ("g = diff(sqrt(x^4), x)", "true")}, "subs(g, x = 0) = 0", "y != 0", assume="x > 0")
    assert verdicts(check(text + '\ngiven = ["subs(g, x = y) >= 0"]')) == ["unknown", "unknown"]


def test_an_index_does_not_make_a_symbol_of_its_name_whole():
    scope = Scope({"solve for h": "h^3 = k + sum(x^k, k, 0, n) and true"}, ["n"])
    [moved] = scope.implicit.among(scope.unfold(read("subs(h, x = 1)")))
    assert moved.unknowns.equations[0].args[1].args[0] is symbol("k")


def test_no_statement_spells_an_unknown_at_other_values():
    scope = Scope({"solve for h": "h^3 = x and true"})
    name = scope.unfold(read("subs(h, x = 1)")).name
    with pytest.raises(Rejected, match="is kept for"):
        confirm({"claim": f"{name} = subs(h, x = 1)", "assumptions": {}}, scope, [])


def test_a_formula_must_solve_its_equation_beyond_the_assumptions():
    """Otherwise diff(g, x) = 0 would follow."""
    record = {"claim": "g = x", "assumptions": {"a": "x = 1"}}
    confirm(record, Scope({"g": "x", "solve for g": "g = x and true"}), [])
    with pytest.raises(Rejected, match="no step shows"):
        confirm(record, Scope({"g": "1", "solve for g": "g = x and true"}), [])


def test_a_formula_must_have_the_poles_of_the_determinant():
    """Otherwise subs(g, x = 0) = 1 would follow."""
    record, equation = {"claim": "x^2*y != 0 and x^2*y*g = x^2*y", "assumptions": {}}, {"solve for g": "x^2*y*g = x^2*y and true"}
    confirm(record, Scope({"g": "provided(1, 1/x, 1/y)"} | equation), [])
    for formula in ("1", "x/x", "provided(1, 1/(x + y))"):
        with pytest.raises(Rejected, match="no step shows"):
            confirm(record, Scope({"g": formula} | equation), [])


def test_an_implicit_unknown_depends_on_the_symbols_of_its_equations(check):
    claims = ["diff(h, x) = 1/(3*h^2 + 1)", "diff(h, x) = 0", "subs(h, x = 0) = h", "H(0) = 0", "H(x) = h", "H(5) >= 0"]
    claims += ["diff(H(x/2), x) = 1/(6*H(x/2)^2 + 2)", "diff(diff(h, x), x) = -6*h/(3*h^2 + 1)^3", "diff(H(0), x) = 0"]
    results = check(file(CUBIC, *claims, more='[define]\n"H(x)" = "h"'))
    assert verdicts(results) == ["proved", "refuted", "refuted", "proved", "proved", "unknown", "proved", "proved", "proved"]
    assert {results[i].evidence for i in ("h-exists", "h-unique", "0")} <= {"certificate", "identity"}


def test_coupled_and_chained_implicit_unknowns(check):
    unknowns = {"g": ("4*g = x + k^2", "0 <= g <= 1"), "k": ("2*k = g", "0 <= k <= 1"), "m": ("m = 2*g", "m >= 0")}
    results = check(file(unknowns, "diff(m, x) = 2/(4 - k)", "diff(k, x) = 0", "subs(m, x = 0) = 0"))
    assert verdicts(results) == ["proved", "refuted", "proved"]
    assert results["g-exists"].evidence == "certificate"


@pytest.mark.parametrize(
    ("equation", "where"),
    [
        ("g = g + 1", "true"),  # no solution
        ("g = g", "0 <= g <= 1"),  # every value
        ("g = x*g + 1", "true"),  # none at x = 1
        ("x*g = x", "true"),  # every value at x = 0
        ("g = 2*x", "0 <= g <= 1"),  # it leaves the range
        ("g = x/x", "true"),
        ("g^2 = x", "-1 <= g <= 1"),  # two
        ("g^2 = x - 1/2", "g >= 0"),  # none for small x
        ("g^3 = x", "0 < g <= 1"),  # none at x = 0
        ("1/(2*g - 1) = x/2", "0 <= g <= 1"),  # the sides cross only at a pole
        ("if(g < 1/2, -1, 1) = x/2", "0 <= g <= 1"),  # and here at a jump
    ],
)
def test_nothing_is_proved_of_an_unknown_without_exactly_one_value(check, equation, where):
    results = check(file({"g": (equation, where)}, "g = g", "0*A = 0", "x >= 0", more='[define]\nA = "g"'))
    assert verdicts(results) == ["unknown", "unknown", "proved"]
    assert "exactly one value" in results["0"].reason and results.exit_status == 1


def test_coupled_equations_with_two_solutions_are_found_out(check):
    results = check(file({"g": ("g = k^2", "0 <= g <= 1"), "k": ("k = g", "0 <= k <= 1")}, "g = k"))
    assert (results["g-exists"].verdict, results["g-unique"].verdict, results["0"].verdict) == ("proved", "refuted", "unknown")


@pytest.mark.parametrize("unknowns", [{"h": ("h = x", "0 <= h <= 1")}, CUBIC])
def test_changes_are_checked_anew(check, unknowns):
    text = file(unknowns, "h <= 1")
    assert verdicts(check(text, drop=["region"])) == ["unknown"]
    assert verdicts(check(text, drop=["region"], assume=["0 <= h <= 1"])) == ["unknown"]
    assert verdicts(check(text, drop=["region"], set=["x=3"])) == ["unknown"]
    assert verdicts(check(text, drop=["region"], set=["x=1/2"])) == ["proved"]
    with pytest.raises(InputError, match="cannot be set"):
        check(text, set=["h=1/2"])
    with pytest.raises(InputError, match="cannot depend on x"):
        check(text, set=["x=h"])


@pytest.mark.parametrize(
    ("equation", "where", "claim"),
    [
        ("g^3 = x^3", "-1 <= g <= 2", "g^2*diff(g, x) = x^2"),  # the theorem does not apply at x = 0
        ("(g + x)*(g + x - 1) = 0", "0 <= g < 1", "diff(g, x) = -1"),  # g jumps from 0 to 1 at x = 0
    ],
)
def test_no_implicit_derivative_without_its_conditions(check, equation, where, claim):
    results = check(file({"g": (equation, where)}, claim, "g >= 0", assume="0 <= x <= 1/2"))
    assert verdicts(results) == ["unknown", "proved"]
    assert "implicit" in results["0"].reason


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (file({"g": ("g > 0", "true")}), "one equation"),
        (file({"g": ("g = x", "x + 1")}), "game.toml:5"),
        (file({"g": ("g = diff(x*g, x)", "true")}), "acts on g"),
        (file({"g": ("g = A", "true")}, more='[define]\nA = "subs(x*g, x = 2)"'), "acts on g"),
        (file({"g": ("g = F(2) + x", "true")}, more='[define]\n"F(x)" = "x*g"'), "at other values"),
        (file({"g": ("g^3 = F(2) + x", "true")}, more='[define]\n"F(x)" = "x*g"'), "at other values"),
        (file(CUBIC, "exists x: h = 5"), "x cannot be varied"),
        (file(CUBIC, "exists h: h = 5"), "plain symbol|defined"),
        (file(CUBIC, "slope(h) = 0", more='[define]\n"slope(f)" = "diff(f, x)"'), "would not act on it"),
        (file(CUBIC, more=CURVE), "'h' is not a parameter"),
        (file(CUBIC, more='[define]\nh = "1"'), "already declared"),
    ],
)
def test_what_cannot_be_read_soundly_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        build(Table.parse(text, "game.toml"))


def test_a_printed_statement_keeps_the_place_of_an_implicit_unknown():
    d = build(Table.parse(file(CUBIC, "subs(2*h <= x, x = 0)"), "game.toml"))
    assert show(spelled_out(d.steps[0].claim, d.scope)) == "subs(2*h, x = 0) <= subs(x, x = 0)"


def test_sympy_does_not_take_an_implicit_unknown_for_a_constant(check):
    results = check(file(CUBIC, "r = h", more='[define]\nr = "solve(x - h, x)"'))
    assert verdicts(results) == ["unknown"] and "no formula" in results["0"].reason


GAME = '[strategies]\nA = { share = "x", payoff = "h" }\nB = { share = "y", payoff = "1/3" }\n'


def test_derive_takes_the_formula_of_an_unknown(tmp_path):
    (path := tmp_path / "game.toml").write_text(file({"h": ("h = x*(1 - h)", "0 <= h <= 1")}, assume="true", more=GAME))
    assert {"x": "1/2", "y": "1/2"} in [point["shares"] for point in load(path).derive(120).to_json()["rest_points"]]
    assert load(path).prove("h <= 1/2", timeout=120).verdict == "proved"


def test_an_implicit_unknown_brings_the_formulas_in_its_equation(check):
    unknowns = {"g": ("2*g = x", "0 <= g <= 1"), "h": ("h^3 + h = g", "0 <= h <= 1")}
    assert verdicts(check(file(unknowns, "h < 1/2", "h < 1/4"))) == ["proved", "refuted"]


@pytest.mark.parametrize(
    "claim",
    [
        "subs(h, x = b/b) >= 0",
        "subs(h, x = provided(x, 1/b)) = h",
        "subs(h, x = h) = h",
        "b >= 0 or subs(h, x = b) = 7",
        "diff(subs(h, x = 1/2 + abs(x)/2), x) >= 0",
    ],
)
def test_an_unknown_at_a_doubtful_place_proves_nothing(check, claim):
    assert verdicts(check(file(CUBIC, claim))) != ["proved"]


def without_checks(steps, definitions):
    del steps["0"]["rests_on"]


def with_a_first_check_only(steps, definitions):
    steps["0"]["rests_on"] = steps["0"]["rests_on"][:1]


def with_a_last_check_only(steps, definitions):
    steps["0"]["rests_on"] = steps["0"]["rests_on"][1:]


def with_another_equation(steps, definitions):
    definitions["solve for h"] = "h^2 = h*x and true"


@pytest.mark.parametrize(
    ("unknowns", "forge"),
    [
        *((CUBIC, forge) for forge in (without_checks, with_a_first_check_only, with_a_last_check_only, with_another_equation)),
        *(({"h": ("h = x", "true")}, forge) for forge in (without_checks, with_another_equation)),
    ],
)
def test_verify_asks_for_the_checks(check, unknowns, forge):
    document = json.loads(json.dumps(check(file(unknowns, "h >= 0")).proofs()))
    definitions = document["files"][0]["definitions"]
    forge({record["id"]: record for record in document["steps"]}, definitions)
    for record in document["steps"]:
        record["seal"] = seal(record, definitions)
    with pytest.raises(Rejected, match="no step shows|does not assume"):
        replay(document)


@pytest.mark.parametrize(
    ("name", "steps"),
    [("errors", ["gradient", "lower-share", "example", "S25.example"]), ("reputations", ["standing.gain", "private.errors"])],
)
def test_the_examples_hold(check, name, steps):
    results = check(library.collections()[name][0].read_text(encoding="utf-8"), steps)
    assert verdicts(results) == ["proved"] * len(steps)
