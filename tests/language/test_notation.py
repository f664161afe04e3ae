"""The notation of papers: what it is read as, and how its names are told apart and set."""

import json
import shutil
import subprocess

import pytest
import typst

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import read, symbol
from isr_symbolic.language.names import key, parts
from isr_symbolic.language.parser import parse, parse_name, sign_readings
from isr_symbolic.language.printer import show
from isr_symbolic.model.reading import loader
from isr_symbolic.model.source import Table
from isr_symbolic.report.text.mathematics import TYPST, Setter, latex

READ = [
    (r"\frac1N + \frac12 x + \frac ab + \frac\alpha2 + \frac{a}2", "1/N + 1/2*x + a/b + alpha/2 + a/2"),
    (r"2\frac1N + \frac1Nx", "2*(1/N) + 1/N*x"),
    (r"\lambda^-_k = \lambda_k^- - \lambda^{+}_{k}", "lambdaminus_k = lambdaminus_k - lambdaplus_k"),
    (r"T^- - T^+ < (T^-)^2 \cdot T^- and x < T^-", "Tminus - Tplus < Tminus^2*Tminus and x < Tminus"),
    (r"x^-1 + x^-n + \beta^-2 + x^-\bar{y} + x^-\log(y)", "x^(-1) + x^(-n) + beta^(-2) + x^(-ybar) + x^(-log(y))"),
    (r"p^*_D + p_D^* + p^{\star}_{D} + x^2_i + \pi^C", "pstar_D + pstar_D + pstar_D + x_i^2 + pi^C"),
    (r"\kappa^{\mathrm{in}} + \kappa^\text{in} + \kappa^{\rm in}", "kappa__in + kappa__in + kappa__in"),
    (r"\mathcal{H} + \mathcal H + {\cal H}", "Hcal + Hcal + Hcal"),
    (r"\dot z + ż + ẑ + ẋ", "zdot + zdot + zhat + xdot"),
    (r"\frac{dx}{dt} + dx_1/dt + \frac{\mathrm{d}^2 x}{\mathrm{d}t^2} + \frac{d x}{d t}", "xdot + xdot_1 + xddot + xdot"),
    (r"\frac{d(x^2)}{dx} + d(x^2)/dx + \frac{d}{dx}x^2 + d/dx (x^2)", " + ".join(["diff(x^2, x)"] * 4)),
    (r"\frac{\partial^2 (x y)}{\partial x\,\partial y} + ∂²(x^3)/∂x²", "diff(diff(x*y, x), y) + diff(diff(x^3, x), x)"),
    (r"cost\,∂(d^2)/∂d", "cost*diff(d^2, d)"),
    (r"\frac{d}{d + c} + d*x/d + d1/d2 + dA/(dA + dB)", "d/(d + c) + d*x/d + d1/d2 + dA/(dA + dB)"),
    (r"a\left. x + y \right|_{x=a, y=1}", "a*subs(x + y, x = a, y = 1)"),
    (r"1 + \frac{d(x^2)}{dx}\Big|_{x=0} = (x + 1)|_{x=0}", "1 + subs(diff(x^2, x), x = 0) = subs(x + 1, x = 0)"),
    (r"\left|x\right| + \lvert y \rvert + \max\{a, b\} + \ln x - \ln\frac ab", "abs(x) + abs(y) + max(a, b) + log(x) - log(a/b)"),
    (r"x \in (0,1)", "0 < x < 1"),
    (r"x ∈ [0, 1) or x in (-∞, -a] or x \notin \{2, 3\}", "0 <= x < 1 or x <= -a or not (x = 2 or x = 3)"),
    (r"R = a/b \in \left(0,1\right]", "R = a/b and 0 < a/b <= 1"),
    (r"x, y \in (0, \infty)", "0 < x and 0 < y"),
    (r"1/x \in \mathbb{R}", "1/x = 1/x"),
    (r"a~+~b &= c\;d ~~\text{ and }~~ x~>~0", "a + b = c*d and x > 0"),
    (r"x^2 = 1 \implies x = \pm 1", "x^2 = 1 implies (x = 1 or x = -1)"),
    (r"z_{1,2} = a \mp b", "z_1 = a - b and z_2 = a + b"),
    (r"x^*_{1/2} = \pm a_{1,2}", "xstar_1 = a_1_2 and xstar_2 = -a_1_2"),
    (r"a = b, \qquad c = 1 \quad u = v", "a = b and c = 1 and u = v"),
    (r"x > 0, y \in (0, 1), \quad \text{and} \quad max(x, y) < 2", "x > 0 and 0 < y < 1 and max(x, y) < 2"),
    (r"x = a \pm b, \qquad y = 1", "(x = a + b or x = a - b) and y = 1"),
    (r"z_\pm = a \mp b", "z_plus = a - b and z_minus = a + b"),
]


@pytest.mark.parametrize(("typed", "plain"), READ)
def test_it_is_read_as(typed, plain):
    assert parse(typed) is read(plain)


REFUSED = [
    (r"\lambda^- x > 0", "raised minus"),
    (r"\lambda^-(1 - x) > 0", "raised minus"),
    ("x^--y > 0", "raised minus"),
    (r"(a + b)^{\mathrm{T}} > 0", "raised upright word"),
    ("(x + y)_1 > 0", "cannot go on a bracket"),
    ("x_ > 0", "subscript is empty"),
    (r"x_{a \to b} > 0", "a subscript is part of a name"),
    (r"\partial_x y > 0", "subscript on ∂"),
    (r"\log_2 x > 0", "no base"),
    (r"\overline{x + y} > 0", "goes on one letter"),
    (r"\mathbf{x} > 0", "vector"),
    (r"\mathrm{e}^x > 0", "exp"),
    (r"x \approx 1", "nothing exact"),
    (r"\ln x y > 0", "is a function"),
    (r"\frac{d}{dx} x(1 - x) > 0", "reach of this derivative"),
    (r"\frac{d^2 y}{dx} > 0", "not a whole derivative"),
    ("∂y/∂x^2 > 0", "not a whole derivative"),
    (r"x^2 + x|_{x=1} > 0", "reach of this bar"),
    (r"\left. x^2 \right|_{x=0}^{1} > 0", "upper limit"),
    (r"\left. x^2 \right|_{0} > 0", "must name each symbol"),
    (r"x \in [0, \infty]", "open at that end"),
    (r"x \in (0, 1, 2)", "lower end and an upper end"),
    (r"x \in ]0, 1[", "open interval"),
    (r"x < \infty", "only in a range"),
    ("~(x > 0)", "'not'"),
    ("x > 0 and ~y > 0", "'not'"),
    ("x ~= 1", "not equal"),
    ("x > 0 ~~ y > 0", "side by side"),
    (r"x = 2 \quad (b-c)", "side by side"),
    (r"a \pm b > 0", "both signs or either"),
    (r"2z_{1,2} + 1 = a \mp b", "both signs or either"),
    ("0 < x, y < 1", "join statements"),
    ("x = 0,5 = y", "decimal"),
    ("a = b, c = 1 implies a = c", "join statements"),
    ("x ? y", "state the claim itself"),
    (r"\own{x} > 0", "if it is a macro"),
    ("x € y", "no letter, number, operator or relation"),
    (r"\left. \right|_{x=1} > 0", "brackets are empty"),
    (r"x = \pm 1 \pm 2", "both signs or either"),
    (r"\frac{d}{dx}" * 2000 + "x > 0", "nested"),
]


@pytest.mark.parametrize(("typed", "cause"), REFUSED, ids=lambda value: value[:24])
def test_a_refusal_names_its_cause(typed, cause):
    with pytest.raises(InputError, match=cause):
        parse(typed)


def test_double_signs_on_both_sides_are_read_only_in_a_claim():
    identity = r"(a \pm b)^2 = a^2 \pm 2a b + b^2"
    assert show(loader.single_claim(identity, []).steps[0].claim) == " and ".join(
        f"(a {sign} b)^2 = a^2 {sign} 2*a*b + b^2" for sign in "+-"
    )
    with pytest.raises(InputError, match="both signs or either"):
        loader.single_claim("b = 0", [r"a \pm b = \pm 1"])


@pytest.mark.parametrize("text", ["[define]\n'z_{1,2}' = 'a \\mp b'", "[[step]]\nid = 'roots'\ndefine = ['z_{1,2} := a ∓ b']"])
def test_a_definition_with_a_double_sign_gives_two_names(text):
    for derivation in (loader.build(Table.parse(text, "game.toml")), loader.single_claim("z_1 < z_2", [r"z_{1,2} := a \mp b"])):
        assert [show(derivation.definitions[name].written) for name in ("z_1", "z_2")] == ["a - b", "a + b"]


def test_a_text_with_double_signs_has_two_readings():
    assert sign_readings("z_± = a ∓ b") == ["z_{+} = a - b", "z_{-} = a + b"]
    assert sign_readings(r"a \pmod b") == [r"a \pmod b"]


# Each looks different from all the others, and is typeset as given.
NAMES = {
    "H": "H",
    r"\mathcal{H}": r"\mathcal{H}",
    r"\mathrm{H}": r"\mathrm{H}",
    r"\mathsf{H}": r"\mathsf{H}",
    r"\mathfrak{H}": r"\mathfrak{H}",
    r"\hat{\mathcal{H}}_1": r"\hat{\mathcal{H}}_{1}",
    r"H^{\mathrm{cal}}": r"H^{\mathrm{cal}}",
    "l": "l",
    r"\ell": r"\ell",
    r"\lambda_k": r"\lambda_{k}",
    r"\lambda^-_k": r"\lambda_{k}^{-}",
    r"\lambda^+_k": r"\lambda_{k}^{+}",
    r"\lambda_{k,-}": r"\lambda_{k,-}",
    r"\lambda^{\mathrm{minus}}_k": r"\lambda_{k}^{\mathrm{minus}}",
    r"\kappa^{\mathrm{in}}": r"\kappa^{\mathrm{in}}",
    r"\kappa_{\mathrm{in}}": r"\kappa_{\mathrm{in}}",
    r"\kappa^{\mathrm{out}}": r"\kappa^{\mathrm{out}}",
    "p^*_D": r"p_{D}^{\star}",
    "p^{**}_D": r"p_{D}^{\star\star}",
    r"\bar p^*_D": r"\bar{p}_{D}^{\star}",
    r"p^\dagger": r"p^{\dagger}",
    "p''": r"p^{\prime\prime}",
    r"\ddot p": r"\ddot{p}",
    r"\dot{\bar p}": r"\dot{\bar{p}}",
    r"\check p": r"\check{p}",
    "x_{i+1}": r"x_{i+1}",
    "x_{i-1}": r"x_{i-1}",
    "x_{i,1}": r"x_{i,1}",
    "x_{i1}": r"x_{\mathrm{i1}}",
    "x_{-i}": "x_{-i}",
    r"x_\infty": r"x_{\infty}",
    "x_1": r"x_{1}",
    r"x^{\mathrm{1}}": r"x^{\mathrm{1}}",
}


def test_names_that_look_different_are_different():
    assert len({key(parse_name(typed)) for typed in NAMES}) == len(NAMES)


@pytest.mark.parametrize(("typed", "typeset"), NAMES.items())
def test_a_name_survives_the_plain_spelling_and_is_set_as_meant(typed, typeset):
    name = parse_name(typed)
    assert read(name) is parse(name) is symbol(name)
    assert key(parts(name).spelling) == key(name)
    assert latex(symbol(name)).replace(" ", "") == typeset


def test_typst_sets_every_name_differently():
    pages = "\n#pagebreak()\n".join(f"${Setter(TYPST).name(parse_name(typed))}$" for typed in NAMES)
    images = typst.compile(f"#set page(width: 3cm, height: 1cm, margin: 2mm)\n{pages}".encode(), format="png")
    assert len(set(images)) == len(NAMES)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_tex_sets_every_name_and_its_square(tmp_path):
    formulas = " ".join(f"${latex(read(parse_name(typed) + '^2'))}$" for typed in NAMES)
    text = rf"\documentclass{{article}}\usepackage{{amsmath,amssymb}}\begin{{document}}{formulas}\end{{document}}"
    (tmp_path / "names.tex").write_text(text)
    assert subprocess.run(["pdflatex", "-halt-on-error", "names"], cwd=tmp_path, capture_output=True).returncode == 0


GAME = r"""
parameters = ["b", "c", "d", '\kappa^{\mathrm{in}}', '\lambda^-_k']
[assume]
cost = '\lambda^-_k, c \in (0, b)'
[define]
'\mathcal{H}(u, w)' = 'u w + \kappa^{\mathrm{in}}'
"g(x)" = 'b x - \frac12 c x^2 - d'
'p^*_D' = '\lambda^-_k / b'
[strategies]
C = { share = "x", payoff = "b*x - c" }
D = { share = "y", payoff = "b*x + d*y" }
"""


def game_with(*claims):
    return GAME + "".join(f"[[step]]\nid = 's{i}'\nclaim = '{claim}'\n" for i, claim in enumerate(claims))


def test_a_file_in_the_notation_of_its_paper_is_proved_and_verified(check, isr, tmp_path):
    results = check(
        game_with(
            r"p^*_D \in (0,1)",
            r"\left.\frac{dg}{dx}\right|_{x=1} = b - c",
            r"\mathcal{H}(1, 2) = \kappa^\text{in} + 2",
            r"\frac{dx}{dt} = x(P_C - \bar P)",
            r"P_D(x, y) - P_D(1, 0) = b(x - 1) + d y",
            r"P_C \frac{\partial P_D}{\partial d} = P_C\,y",
        )
    )
    assert [r.verdict for r in results] == ["proved"] * 6 and not results.warnings
    (tmp_path / "proofs.json").write_text(json.dumps(results.proofs()))
    assert isr("verify", "proofs.json").returncode == 0


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        (r"\frac{dP_D}{dx} = b", "y changes with x"),
        (r"\frac{d\bar P}{dt} = 0", "only a share has a rate"),
        (r"\frac{db}{dt} = 0", "the rate bdot"),
        (r"\frac{d x}{d y} = x/y", "d is also a symbol"),
        (r"\frac{dx}{dy} = 0", "would be 0"),
        (r"P_D(y, x) = b", "order of these arguments"),
        (r"P_D(1) = b", "ambiguous"),
    ],
)
def test_in_a_game_with_a_parameter_d(claim, cause):
    with pytest.raises(InputError, match=cause):
        loader.build(Table.parse(game_with(claim), "game.toml"))


def test_a_share_with_a_raised_mark_has_its_rate():
    text = game_with(r"\frac{dx^+}{dt} = \dot x^+").replace('share = "x"', 'share = "x^+"').replace("b*x", "b*x^+")
    assert show(loader.build(Table.parse(text, "game.toml")).steps[0].claim) == "xplusdot = xplusdot"


def test_a_payoff_takes_arguments_only_if_their_order_is_plain():
    text = game_with("P_D(1, 0) = b").replace('share = "x"', 'share = "z"').replace("b*x", "b*z")
    with pytest.raises(InputError, match="order of these arguments"):
        loader.build(Table.parse(text, "game.toml"))
