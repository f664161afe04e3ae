"""Formulas as people type them."""

import contextlib
import random
from itertools import product
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import RELATIONS, literal, node, read, symbol
from isr_symbolic.language import parser
from isr_symbolic.language.names import Vocabulary
from isr_symbolic.language.parser import parse
from isr_symbolic.language.printer import show
from isr_symbolic.model.reading.loader import single_claim

SAME = [
    ("β ≥ γ", "beta >= gamma"),
    ("a ≤ b ≠ c", "a <= b != c"),
    ("a − b·c × d", "a - b*c*d"),
    ("√Δ + 1", "sqrt(Delta) + 1"),
    ("z² + z⁻¹", "z^2 + z^(-1)"),
    ("x**2 == 1", "x^2 = 1"),
    ("2c + 2 c + cγ", "2*c + 2*c + c*gamma"),
    ("c(x + z)^2", "c*(x + z)^2"),
    ("b[x + z(x + z)]", "b*(x + z*(x + z))"),
    (".5 + 1e-3 + 2E2", "0.5 + 0.001 + 200"),
    ("a\u00a0+\u202fb\u200b", "a + b"),
    (r"\beta \geq \frac{A}{2B}", "beta >= A/(2*B)"),
    (r"$\sqrt{\Delta} \cdot \left(1 - z\right) \le 1$", "sqrt(Delta)*(1 - z) <= 1"),
    (r"\frac{1}{2}b + \sqrt[3]{x} + x^{n+1}", "1/2*b + x^(1/3) + x^(n + 1)"),
    (r"\bar{P} - P_{\text{ALLD}} + z^\star + \dot x", "Pbar - P_ALLD + zstar + xdot"),
    ("z_{2} + z₂ + z_2 + z2", "z_2 + z_2 + z_2 + z_2"),
    (r"b < 2c, \qquad (3)", "b < 2*c"),
    (r"A > 0 \quad \text{and} \quad \Delta > 0. \qquad \text{(S4-1)}", "A > 0 and Delta > 0"),
    (r"\frac{\partial z_2}{\partial \beta} H + ∂y/∂x", "diff(z_2, beta)*H + diff(y, x)"),
    ("diff(x^3, x, 2) + ln(x)", "diff(diff(x^3, x), x) + log(x)"),
    (r"\frac{d + c}{d} + \frac{d}{b}", "(d + c)/d + d/b"),
    ("µ + 𝑥", "mu + x"),
    ("-x^2 + 2^3^2", "-(x^2) + 2^(3^2)"),
    ("a/b/c*d", "((a/b)/c)*d"),
    ("x > 0 => y > 0 ∧ ¬ z > 0", "x > 0 implies (y > 0 and (not z > 0))"),
]


@pytest.mark.parametrize(("typed", "clean"), SAME)
def test_it_means_the_same_as_the_clean_form(typed, clean):
    assert parse(typed) is read(clean)


REFUSED = [
    ("1/2b > 0", r"1/\(2\*b\) or \(1/2\)\*b", 1),
    ("A/2 B > 0", r"A/\(2\*B\) or \(A/2\)\*B", 1),
    ("x > 0,5", r"0\.5 for a decimal", 5),
    ("x > 1,000", "1000 for a whole number", 5),
    ("bz > b + z", r"b\*z for the product", 0),
    ("√2x > 0", r"sqrt\(2\)x or sqrt\(2x\)", 0),
    ("x > 0 <=> x > 1 <=> x > 2", "chain of 'iff'", 16),
    ("x > 1 => x > 2 => x > 0", "chain of 'implies'", 15),
    ("2e-1 > e", r"2\*10\^\(-1\) for the number", 0),
    ("exists x: ax = a", r"a\*x for the product", 10),
    ("f(x + y) = f(x) + f(y)", "no function 'f'", 0),
    (r"2\frac{1}{2} = 1", "mixed number", 0),
    ("b < 2c (3)", "equation's number", 7),
    (r"x > y \qquad z > 0", "side by side", 6),
    (r"\frac{dz_2}{d\beta} > 0", r"diff\(y, x\)", 0),
    ("dy/dx > 0", r"diff\(y, x\)", 0),
    ("x^2 => 0", "'at least' is >=", None),
    ("b > c, c > 0", "join statements with 'and'", 5),
    ("sqrt2 > 1", r"write sqrt\(2\)", 0),
    ("x > 2 3", "operator is missing", 6),
    ("\beta > 0", r"\\beta has become a control character", 0),
    ("\frac{a}{b} > 0", r"\\frac has become", 0),
    ("a \times b > 0", r"\\times has become", 2),
    ("a \neq b", r"\\neq has become", 2),
    (r"\int x > 0", r"\\int is not part", 0),
    ("sin(x) < 2", "no function 'sin'", 0),
    ("sqr(x) > 0", "did you mean 'sqrt'", 0),
    ("|x| > 0", r"abs\(x\)", 0),
    ("(x + 1] > 0", "no matching", 6),
    ("(x + 1 > 0", "never closed", 0),
    ("x + > 0", "not expected", 4),
    ("x >", "stops too early", 3),
    ("x + 1", "a statement is needed", None),
    ("(x > 0) + 1 > 0", "a quantity is needed", None),
    ("sqrt(x, y) > 0", "takes 1 argument", 0),
    ("diff(x, x + 1) = 1", "plain symbol", None),
    ("rootof(t^2 - 2, t, -2, 2) > 0", "changes sign", None),
    ("__import__('os').system('true') > 0", "no meaning", 0),
    ("9^9^9^9 > 0", "exponent", None),
    ("((9^999)^999)^999 > 0", "binary digits", None),
    ("1e999999 > 0", "digits", 0),
    ("(" * 10_000 + "x" + ")" * 10_000 + " > 0", "nesting of 50", 50),
    ("-" * 10_000 + "x > 0", "nested more than", None),
    ("(a + b + c + d + e)^500 > 0", "too large", None),
    ("diff(" * 40 + "1/(1 + x^2)" + ", x)" * 40 + " > 0", "too large|nested", None),
]


@pytest.mark.parametrize(("typed", "message", "column"), REFUSED, ids=lambda value: str(value)[:24])
def test_it_is_refused_with_the_cause_and_the_place(typed, message, column):
    with pytest.raises(InputError, match=message) as caught:
        single_claim(typed, [])
    assert caught.value.column == column and caught.value.source[-4:] == typed[-4:]
    assert str(caught.value).endswith("^") and len(str(caught.value)) < 500


def nary(ops, parts):
    return st.builds(lambda op, args: node(op, *args), st.sampled_from(ops), st.lists(parts, min_size=2, max_size=3))


QUANTITIES = st.recursive(
    st.sampled_from(["x", "beta", "z_2", "lambda", "P_ALLC", "E"]).map(symbol)
    | st.integers(0, 99).map(literal)
    | st.just(read("0.25")),
    lambda inner: (
        nary("+*", inner)
        | st.builds(node, st.sampled_from(["/", "^", "min"]), inner, inner)
        | st.builds(node, st.sampled_from(["-", "sqrt", "abs"]), inner)
        | st.builds(node, st.just("diff"), inner, st.just(symbol("x")))
    ),
    max_leaves=8,
)
COMPARISONS = st.builds(node, st.sampled_from(sorted(RELATIONS)), QUANTITIES, QUANTITIES)
STATEMENTS = st.recursive(
    COMPARISONS | st.builds(lambda first, t: node("&", first, node("<", first.args[1], t)), COMPARISONS, QUANTITIES),
    lambda inner: (
        nary(["and", "or"], inner)
        | st.builds(node, st.sampled_from(["implies", "iff"]), inner, inner)
        | st.builds(node, st.just("not"), inner)
        | st.builds(node, st.just("exists"), inner, st.just(symbol("x")))
    ),
    max_leaves=4,
)


@pytest.mark.slow
@given(QUANTITIES | STATEMENTS)
@settings(max_examples=400)
def test_printing_and_parsing_round_trip(term):
    assert parse(show(term)) is term
    assert read(show(term)) is term
    assert by_grammar(show(term)) is term


def outcome(text):
    try:
        return parser.parse_shape(text, Vocabulary())
    except InputError as error:
        return str(error)


def by_grammar(text):
    with mock.patch.object(parser, "as_printed", return_value=None):
        return outcome(text)


@pytest.mark.parametrize(
    "text",
    [
        "a(b + c)",
        "diff(x^3, x, 2)",
        "forall x: x > 0",
        "exists 2: x > 0",
        "a < not b",
        "a^b^c",
        "a/b c",
        "[a]",
        "sqrt[a]",
        "2.50",
    ],
)
def test_the_shortcut_for_printed_formulas_leaves_these_as_the_grammar_reads_them(text):
    assert outcome(text) == by_grammar(text)


@pytest.mark.slow
def test_the_shortcut_and_the_grammar_agree_on_short_formulas():
    joints = ["+", "-", "*", "/", "^", "<", "=", " and ", " or ", " iff ", " implies ", " ", ","]
    operands = ["a", "-b", "(a + 2)", "not c", "exp(a)", "exists t: t"]
    for first, x, second, y, third in random.Random(0).sample(list(product(*[operands, joints] * 2, operands)), 1500):
        assert outcome(text := first + x + second + y + third) == by_grammar(text)


PIECES = r"""x y 2 0 .5 1e3 + - * / ^ ( ) [ ] { } , : < = != and not implies exists sqrt( diff( subs( if( rootof( max( log(
    √ ² ₂ _ ' β \frac \sqrt \bar \left \ provided( true coeff( é d dx ∂ \in \infty \left. \right| |_{ ^- ^* ~ \pm \mathrm{a}
    \mathcal""".split()  # noqa: SIM905


@pytest.mark.slow
@given(st.lists(st.sampled_from([*PIECES, " "]), max_size=14).map("".join) | st.text(max_size=20), st.sampled_from(["", " > 0"]))
@settings(max_examples=3000)
def test_any_text_is_read_or_refused_cleanly(text, ending):
    with contextlib.suppress(InputError):
        claim = single_claim(text + ending, []).steps[0].claim
        assert read(show(claim)) is claim
