"""What is checked is what was meant: a doubtful reading is refused or warned of, and any other is shown."""

import json

import pytest
import sympy

import isr_symbolic as api
from isr_symbolic.errors import InputError
from isr_symbolic.language.printer import show
from isr_symbolic.model.reading import loader
from isr_symbolic.model.source import Table

FUNCTION_NOTATION = [
    "P(C) + P(D) = P(C + D)",
    "G(1) = G",
    "u_1(0) = 0",
    r"\pi_C(0) = 0",
    r"\pi_C\left(0\right) = 0",
    r"{\bar P}\big(z\big) = \bar P z",
    "E[X] = X E",
    r"P\{A\} = A P",
    "u(-x) = -u*x",
    "u(1/2) = u/2",
    "u(1 + 1) = 2u",
    "u^{-1}(x) = x/u",
    "u(u(1 + x)) > u",
    "exists u: u(0) = 0",
    r"\frac{\partial (x^2)}{\partial x}(0) = 0",
]


@pytest.mark.parametrize("claim", FUNCTION_NOTATION)
def test_function_notation_is_refused_with_both_readings(claim):
    for arguments in ((claim, []), ("x > 0", [claim])):
        with pytest.raises(InputError, match=r"is ambiguous; write .*\*\(.* for the product, or "):
            loader.single_claim(*arguments)


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ("u(x, y) = 0", "no function 'u'"),
        (r"\frac{d(x^2)}{dt} = 0", "would be 0"),
        ("dP/dx = 0", "would be 0"),
        (r"\frac{d}{dx} > 0", "nothing to act on"),
        ("dy/dx * dx/dy = 1", "would be 0"),
        (r"\frac{dx}{dt} dt = dx", "dt is also a symbol"),
        (r"\frac{d x}{d t} = d", "d is also a symbol"),
        (r"\frac{-dx}{dt} > 0", "dt is read as a symbol"),
        (r"\frac{dx}{x\,dt} > 0", "dt is read as a symbol"),
        (r"\frac{d\ln(x)}{d\ln(y)} > 0", "factor that cancels"),
        (r"\frac{\Delta y}{\Delta x} = y/x", "factor that cancels"),
        (r"\left. g \right|_{x=0} = g", "would change nothing"),
        ("x^{(2)} = x^2", r"raised \(2\)"),
        (r"\pi^C_i > 0", "for a name"),
        ("1 - 2e1 < e1", r"2\*e1"),
        ("x > 0 where y > 0", "'where' is not part"),
        ("x > 0 AND y > 0", "'AND' is not part"),
        ("sin x <= 1", "'sin' is not part"),
        ("x > 0 y > 0", "side by side"),
        (r"a > b \; c > d", "side by side"),
    ],
)
def test_other_slips_are_refused(claim, cause):
    with pytest.raises(InputError, match=cause):
        loader.single_claim(claim, [])


@pytest.mark.parametrize(
    ("claim", "warning"),
    [
        ("c(x + z) = c*x + c*z", None),
        ("x(1 - x) <= x(x^2)", None),
        ("x^log(2) > 0 and dA/dB > dA + dB", None),
        (r"\frac{d(x^2)}{dx} = 2x", None),
        ("h(x + 1) - h(x - 1) = h(y + 1) - h(y - 1)", "product h*(x + 1)"),
        (r"\pi_C(1 - x) > 0", "not as the value of a function"),
        ("∂y/∂x = 0", "is 0"),
        (r"\frac{d(x y)}{dx} = y", "y held fixed"),
        (r"\phi = \varphi", "one symbol"),
        ("ℋ = H", "one symbol"),
        ("x_1x_2 > 0", "one name"),
        ("x^{eq} > 0", "as an exponent"),
    ],
)
def test_what_is_accepted_gets_a_warning_only_if_it_is_doubtful(claim, warning):
    found = loader.single_claim(claim, []).warnings
    assert warning in found[0] if warning else not found


def file_with(claim, head='parameters = ["b", "z"]\nvariables = ["v"]\n'):
    return f"{head}[define]\nG = 'b - z^2'\n[[step]]\nid = 'a'\nclaim = '{claim}'\n"


@pytest.mark.parametrize(
    ("text", "read", "warned"),
    [
        (file_with("b(z)^2 = G(1 - z)"), "b*z^2 = G*(1 - z)", False),
        (file_with("b(2) = 2b"), "b*2 = 2*b", True),
        (file_with("v(0) = 0"), "v*0 = 0", True),
        (file_with("G(z)^2 > 0"), "G*z^2 > 0", True),
        (file_with("b(2) > 0", head=""), "b*2 > 0", True),
        (file_with("r(z) > 0", head=""), "r*z > 0", True),
        (file_with("z^{(2)} > 0"), "z^2 > 0", True),
        (file_with("dA/dB > 0", head="[assume]\nrates = 'dA > dB'\n"), "dA/dB > 0", False),
        (file_with("d/dB + z^d/dB > d + dB", head=""), "d/dB + z^d/dB > d + dB", False),
    ],
)
def test_a_file_keeps_its_products(text, read, warned):
    d = loader.build(Table.parse(text, "game.toml"))
    assert show(d.steps[0].claim) == read
    assert [warning.split(": ")[0] for warning in d.warnings] == [f"game.toml:{text.count(chr(10))}"] * warned


@pytest.mark.parametrize("text", [file_with("G(1) = G"), file_with("P(C) + P(D) = P(C + D)", head="")])
def test_a_file_does_not_take_a_function_for_a_factor(text):
    with pytest.raises(InputError, match=r"game.toml:\d: .* is ambiguous"):
        loader.build(Table.parse(text, "game.toml"))


GAME = """parameters = ["b"]
[strategies]
A = { share = "x", payoff = "b(2)*y" }
B = { share = "y", payoff = "b(x)" }
"""
WARNING = "game.toml:3: 'b(2)' is read as the product b*(2), not as the value of a function"


def test_warnings_reach_the_terminal_and_the_json(isr, tmp_path):
    (tmp_path / "game.toml").write_text(GAME)
    assert f"warning: {WARNING}" in isr("check", "game.toml").stdout
    assert f"warning: {WARNING}" in isr("derive", "game.toml", "--set", "b=1").stdout
    changed = json.loads(isr("check", "game.toml", "--assume", "b(3) > 0", "--json").stdout)
    assert changed["warnings"] == [WARNING, "'b(3)' is read as the product b*(3), not as the value of a function"]


def test_warnings_reach_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "game.toml").write_text(GAME)
    with pytest.warns(api.ReadingWarning, match=r"b\(2\)") as caught:
        model = api.load("game.toml")
    assert model.warnings == model.check().warnings == (WARNING,) and caught[0].filename == __file__
    with pytest.warns(api.ReadingWarning, match=r"b\(3\)") as caught:
        result = model.prove("b(3) = 3b")
    assert (result.verdict, result.read_as, len(result.warnings), len(caught)) == ("proved", "b*3 = 3*b", 2, 1)
    with pytest.raises(InputError, match="ambiguous"):
        model.prove("P_A[1] = P_A")


@pytest.mark.parametrize(
    ("claim", "given", "read_as"),
    [
        ("x^2+(y^2) >= 2*x*y", ["x>0"], ""),
        ("c(x + z) > 0", ["c > 0"], "c*(x + z) > 0"),
        ("z2 = z_2", [], "z2 = z2"),
        ("beta > 0", ["c > 0", "β ≥ 2c"], "beta > 0, given beta >= 2*c"),
        ("u(1, 2) = 2", ["u(x, y) := x y"], "u(1, 2) = 2, given u(x, y) := x*y"),
    ],
)
def test_what_was_not_typed_plainly_is_shown(claim, given, read_as):
    assert loader.single_claim(claim, given).steps[0].read_as == read_as


def test_prove_shows_its_reading_after_the_verdict(isr):
    assert isr("prove", "2x = x + x").stdout.splitlines()[1] == "  read as 2*x = x + x"
    assert json.loads(isr("prove", "2x = x + x", "--json").stdout)["steps"][0]["read_as"] == "2*x = x + x"


def test_a_name_that_is_still_to_be_computed_may_be_differentiated():
    text = file_with(r"\frac{dH}{dz} > 0").replace("[define]", "[define]\nH = 'expand((b + z + v + 1)^30)'")
    d = loader.build(Table.parse(text, "game.toml"))
    assert d.definitions["H"].waiting and show(d.steps[0].claim) == "diff(H, z) > 0"


def test_a_function_can_be_defined_for_one_claim(prove):
    assert prove("G(1) = G(2)", "G(z) := z^2").verdict == "refuted"
    assert prove(r"\frac{dG}{dz} = 2z", "G(z) := z^2").verdict == "proved"


x, xp, y = sympy.Symbol("x"), sympy.Symbol("x", positive=True), sympy.Symbol("y")


@pytest.mark.parametrize(
    "quantity",
    [
        sympy.Derivative(x**2, xp),
        sympy.Subs(x**2, xp, 1),
        sympy.Subs(x**2, x, 1) * y + sympy.Subs(xp**3, xp, 1),
        sympy.Derivative(sympy.Symbol("beta") ** 2, sympy.Symbol("β")),
        sympy.Piecewise((x, xp > 1), (0, True)),
    ],
    ids=str,
)
def test_two_sympy_symbols_of_one_name_are_refused(quantity):
    model = api.Model((loader.build(Table.parse(GAME, "game.toml")),))
    relation = sympy.Eq(quantity, 0, evaluate=False)
    for call in (api.prove, model.prove, model.assume, model.drop, lambda _: model.set(b=quantity)):
        with pytest.raises(InputError, match="two different SymPy symbols"):
            call(relation)


def test_sympy_and_text_together():
    dx, dt = sympy.symbols("dx dt", positive=True)
    assert api.prove(sympy.Gt(dx / dt, 0, evaluate=False)).verdict == "proved"
    assert api.prove(sympy.Eq(sympy.Subs(x**2, x, y), y**2, evaluate=False)).verdict == "proved"
    with pytest.raises(InputError, match="ambiguous"):
        api.prove(y > 0, given="G(0) = 1")
    with pytest.raises(InputError, match="two different SymPy symbols"):
        api.Model((loader.build(Table.parse(GAME, "game.toml")),)).expression("P_B", [x, xp])
