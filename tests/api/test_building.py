"""Models built from SymPy, with no file."""

import warnings

import numpy
import pytest
import sympy
from sympy import Derivative, Dummy, Eq, Function, Gt, Interval, Matrix, Piecewise, Symbol, symbols

import isr_symbolic as isr

PATIENCE = 120
x, y, z = symbols("x y z", nonnegative=True)
b, c = symbols("b c", positive=True)
A, t, u = symbols("A t u")
G, n = Function("G"), Function("n")(t)


def tables(model):
    return model.derivations[0].table.data


def verdicts(model):
    return {r.id: r.verdict for r in model.check(timeout=PATIENCE)}


@pytest.fixture(scope="module")
def game():
    return isr.build({"Hawk": x, "Dove": y}, Matrix([[(b - c) / 2, b], [0, b / 2]]), assume={"costly": c > b})


def test_declared_signs_are_stated_and_what_they_settle_adds_nothing():
    k, N = Symbol("k", nonzero=True), Symbol("N", integer=True, positive=True)
    data = tables(isr.build(define={A: k * N * u}, assume=[b > c, c > 0]))
    assert (data["parameters"], data["integers"]) == (["N", "b", "c", "k", "u"], ["N"])
    assert list(data["assume"].values()) == ["N > 0", "b > 0", "c > 0", "k != 0", "b > c"]


def test_claims_are_decided_and_adding_one_leaves_the_model_as_it_was(game):
    N = Symbol("N", integer=True)
    more = (
        game.define({G(x): game["P_Hawk - P_Dove"].subs(y, 1 - x)}, A=b / c)
        .claim(Eq(G(A), 0), id="root")
        .claim([A > 0, A < 1])
        .claim(2 * A > 1, expect="refuted")
        .claim(2 * A > 1, given=2 * b > c)
        .claim(N**2 >= N)
        .claim(u**2 >= u, expect="refuted")
    )
    assert list(verdicts(more).items()) == list(
        zip(["root", *"23456"], ["proved", "proved", "refuted", "proved", "proved", "refuted"], strict=True)
    )
    assert not game.derivations[0].steps and tables(more)["variables"] == ["N", "u"]


@pytest.mark.parametrize(
    "arguments",
    [
        {"strategies": {"x": (x, b * y), "y": (y, c * x)}},
        {"strategies": {x: b * y, y: c * x}},
        {"strategies": {"x": {"share": x, "payoff": [0, b]}, "y": (y, Matrix([[c, 0]]))}},
        {"strategies": [x, y], "payoffs": Matrix([[0, b], [c, 0]])},
        {"strategies": [x, y], "payoffs": Matrix([[0, b], [c, 0]]) * Matrix([x, y])},
        {"strategies": (s for s in (x, y)), "payoffs": numpy.array([[0, b], [c, 0]])},
        {"strategies": {"x": ("x", "b*y"), "y": ("y", "c*x")}},
    ],
)
def test_a_game_can_be_written_in_several_ways(arguments):
    model = isr.build(**arguments)
    assert (str(model["P_x"]), str(model["P_y"])) == ("b*y", "c*x")


def test_a_generator_of_assumptions_is_not_lost():
    assert list(tables(isr.build(assume=(s < 1 for s in (A, u))))["assume"]) == ["A < 1", "u < 1"]


def test_a_piecewise_payoff_has_cases_where_a_strategy_is_missing():
    model = isr.build({"C": (x, Piecewise((b - c, Eq(y, 0)), (b * x, True))), "D": (y, Piecewise((1, Eq(u, 0)), (2, True)))})
    assert tables(model)["strategies"] == {
        "C": {"share": "x", "payoff": "b*x", "when": {"y = 0": "b - c"}},
        "D": {"share": "y", "payoff": "if(u = 0, 1, 2)"},
    }


@pytest.mark.parametrize(
    ("name", "plain"),
    [
        *((name, name) for name in ("beta", "z_2", "lambda", "E", "I", "N", "S", "gamma", "pi", "e", "dx", "sum", "log2")),
        *[(r"\beta", "beta"), ("β", "beta"), ("lamda_1", "lambda_1"), ("z₂", "z2"), (r"\hat{p}", "phat"), ("p^*", "pstar")],
    ],
)
@pytest.mark.parametrize("kind", [Symbol, Dummy])
def test_any_symbol_comes_back_as_it_was_given(kind, name, plain):
    s = kind(name, positive=True)
    model = isr.build(define={A: s**u + 2 * s - 1})
    assert plain in tables(model)["parameters"] and f"{plain} > 0" in tables(model)["assume"].values()
    assert model["A"] == model[A] == s**u + 2 * s - 1 and model[plain] == s


def test_functions_of_time_are_state_variables():
    model = isr.build(dynamics=[(Eq(n.diff(t), b * n * (1 - n)), Interval(0, 1))]).define(V=n**2)
    assert tables(model)["dynamics"] == {"n": {"rate": "b*n*(1 - n)", "where": ["0 <= n <= 1"]}}
    assert model[n.diff(t)] == b * n * (1 - n)
    assert sympy.expand(model[Derivative(Symbol("V"), t)] - 2 * b * n**2 * (1 - n)) == 0
    assert sympy.expand(model[n.diff(t, 2)] - b**2 * n * (1 - n) * (1 - 2 * n)) == 0


def test_a_derivative_in_t_is_along_an_orbit_though_the_state_is_plain_symbols():
    model = isr.build(dynamics={u: -u}).define(A=u**2)
    assert verdicts(model.claim(Eq(Derivative(A, t), 0)).claim(Eq(Derivative(A, t), -2 * A))) == {"1": "refuted", "2": "proved"}
    assert isr.build(dynamics={u: -t * u}).define(A=t**2)[Derivative(A, t)] == 2 * t


def test_a_share_may_be_written_as_what_the_others_leave():
    model = isr.build(populations={"Buyer": {"Trust": (x, b), "Refuse": (1 - x, 0)}})
    assert tables(model)["populations"]["Buyer"]["Refuse"] == {"payoff": "0"}


def test_an_equation_of_matrices_holds_entry_by_entry(game):
    assert (
        game.claim(Eq(Matrix([x, b]), Matrix([1 - y, c]))).derivations[0].table.data["step"][0]["claim"] == "x = 1 - y and b = c"
    )


@pytest.mark.parametrize("declared", ['parameters = ["b", "k"]', ""])
def test_a_loaded_model_takes_the_users_symbols(declared, tmp_path):
    (tmp_path / "a.toml").write_text(f'{declared}\n[dynamics]\nx = {{ rate = "b*x + k" }}')
    model = isr.load(tmp_path / "a.toml").extend(parameters=[b], variables=[x])
    assert model["xdot"] == b * x + Symbol("k") and not model.derivations[0].assumptions


def test_the_sign_of_a_variable_or_an_unknown_is_part_of_its_range():
    g = Symbol("g", positive=True)
    data = tables(isr.build(dynamics={x: (g - x, x <= 1)}, unknowns={g: Eq(g, 1 - b * g)}))
    assert (data["dynamics"]["x"]["where"], data["unknowns"]["g"]["where"]) == (["x >= 0", "x <= 1"], ["g > 0"])
    assert list(data["assume"].values()) == ["b > 0"]


def test_a_positive_share_leaves_the_simplex_whole():
    p = Symbol("p", positive=True)
    with pytest.warns(isr.ReadingWarning, match="the share p is declared with p > 0"):
        model = isr.build({"C": (p, b), "D": (y, 0)})
    assert verdicts(model.claim(Gt(p, 0, evaluate=False)).claim("p > 0")) == {"1": "proved", "2": "refuted"}


def test_a_function_is_differentiated_at_a_point(game):
    model = game.define({G(u): b * u**3})
    assert model.prove(Eq(G(u).diff(u).subs(u, 2 * c), 12 * b * c**2), timeout=PATIENCE).verdict == "proved"
    assert model[G(2 * u).diff(u)] == 24 * b * u**2
    assert model.define(A=c / b)[G(u).diff(u, 2).subs(u, A)] == 6 * c
    with pytest.raises(isr.InputError, match="ambiguous, since the formula of G holds b too"):
        model[G(u).diff(u).subs(u, b)]


def test_sympys_chain_rule_may_not_pass_over_the_state_in_a_formula():
    """G(n) = n*m is constant along orbits, though G'(n) times the rate of n is not 0."""
    time = Symbol("t")
    prey, hunter = Function("n")(time), Function("m")(time)
    model = isr.build(dynamics=[Eq(prey.diff(time), -prey), Eq(hunter.diff(time), hunter)])
    mixed = model.define({G(u): u * hunter})
    assert mixed[Derivative(G(prey), time)] == 0
    for argument in (prey, 2 * prey, hunter):
        with pytest.raises(isr.InputError, match="formula of G holds m"):
            mixed[G(argument).diff(time)]
    assert model.define({G(u): u**2})[G(2 * prey).diff(time)] == -8 * prey**2


def test_a_derivative_needs_a_number_for_its_order():
    with pytest.raises(isr.InputError, match="must be a number"):
        isr.prove(Eq(Derivative(u**3, (u, Symbol("k", integer=True))), 0))


@pytest.mark.parametrize("case", [y, Eq(y, 0), "y = 0"])
def test_a_stated_case_comes_before_a_piece_of_the_payoff(case):
    entry = {"share": x, "payoff": Piecewise((1, Eq(y, 0)), (3, True)), "when": {case: 5}}
    assert isr.build({"C": entry, "D": (y, 0)})["subs(P_C, y = 0)"] == 5


def test_a_step_that_is_added_to_a_file_does_not_fall_under_its_last_section(tmp_path):
    (tmp_path / "a.toml").write_text(
        '[[section]]\ntitle = "A"\nassume = { big = "u > 5" }\nstep = [{ id = "1", claim = "u > 1" }]'
    )
    v = Symbol("u", positive=True)
    model = isr.load(tmp_path / "a.toml").claim(v + 1 / v >= 2).claim("u > 0")
    assert verdicts(model) == {"1": "proved", "2": "proved", "3": "refuted"}


def test_steps_keep_their_order_across_sections(game):
    model = game.claim(b < 2 * c, id="first").section("Large", assume=b > 5).claim(c > 5, use="first")
    assert list(verdicts(model).items()) == [("first", "proved"), ("2", "proved")]


def test_a_theorem_is_cited_at_a_point():
    model = isr.build({"A": (x, b), "B": (y, 0), "C": (z, -c)}).cite("linearisation", point={x: 1, y: 0}, is_="sink", id="sink")
    assert verdicts(model)["sink"] == "proved"


def test_a_dictionary_is_a_point_or_values_as_the_theorem_needs():
    model = isr.build(dynamics={n: u - n}).cite("persistence", point={n: 0}, is_="sink", near={u: 0})
    [step] = tables(model)["step"]
    assert (step["point"], step["near"], verdicts(model)["1"]) == ("n = 0", {"u": "0"}, "proved")


def test_a_declared_sign_can_be_dropped():
    with pytest.warns(isr.ReadingWarning, match="SymPy still takes c"):
        model = isr.build(define={A: b * c}).define(gain=A > 0).drop(c)
    result = model.prove(Gt(b * c, 0, evaluate=False), timeout=PATIENCE)
    assert result.verdict == "refuted" and (b * c).subs(result.point) <= 0
    assert model["gain"].xreplace(result.point) is sympy.false


def test_a_rounded_float_is_warned_of_at_the_users_line():
    with pytest.warns(isr.ReadingWarning, match="Rational") as caught:
        isr.build(define={A: (1 / 3) * b})
    assert [w.filename for w in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        assert isr.build(define={A: 0.1 * b**0.5})[A] == sympy.sqrt(b) / 10


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"strategy": {}}, "no argument 'strategy'; did you mean 'strategies'"),
        ({"strategies": [x, y]}, "strategies: a dictionary is needed"),
        ({"strategies": [x, y], "payoffs": sympy.eye(3)}, "payoffs: with 3 rows"),
        ({"strategies": {"C": (x, [1, 2, 3]), "D": (y, 0)}}, r"strategies\['C'\]\['payoff'\]: a row .* needs 2 entries"),
        ({"strategies": {"C": (x, sympy.sin(b)), "D": (y, 0)}}, r"strategies\['C'\]: 'sin\(b\)' is outside"),
        ({"strategies": {"C": (x, "k*x"), "D": (y, 0)}}, r"strategies\['C'\]\['payoff'\]: 'k' is not declared"),
        ({"strategies": {"C": (1 - x, b), "D": (y, 0)}}, r"strategies\['C'\]: a symbol or its name is needed"),
        ({"strategies": {"C": (x, b), "D": (1 - x, 0)}}, r"strategies\['D'\]: each share needs a symbol of its own"),
        ({"strategies": [x, 1 - x], "payoffs": sympy.eye(2)}, "each share needs a symbol of its own"),
        ({"strategies": {"C": (x, Symbol("x")), "D": (y, 0)}}, "two different SymPy symbols are named x"),
        ({"define": {A: Symbol("beta") + Symbol("β")}}, r"define\['A'\]: two different SymPy symbols are named beta"),
        ({"define": {A: Dummy("k") + Dummy("k")}}, "two different SymPy symbols are named k"),
        ({"define": {A: Dummy("k") + Symbol("k")}}, "two different SymPy symbols are named k"),
        ({"define": {A: Symbol("a b")}}, r"define\['A'\]: the symbol 'a b' needs a name"),
        ({"define": {A: Symbol("exp")}}, "'exp' is a word of the language"),
        ({"define": {A: sympy.I * b}}, r"imaginary unit"),
        ({"define": {A: sympy.Indexed("a", 1)}}, "a subscript is part of a name"),
        ({"define": {A: sympy.gamma}}, "not FunctionClass"),
        ({"define": {A: Function("b")(c + 1)}}, "neither a state variable nor a function"),
        ({"define": {A: Piecewise((1, u > 0))}}, "needs a last piece"),
        ({"define": {A: A + 1}}, r"define\['A'\]: a circular definition"),
        ({"define": {"A": "__import__('os').getcwd()"}}, r"define\['A'\]: "),
        ({"define": {Symbol("N", integer=True): b}}, "declared integer"),
        ({"dynamics": {n: n * t}}, "the dynamics must not depend on it"),
        ({"dynamics": {n: n.subs(t, t - 1)}}, "a function of one time"),
        ({"dynamics": [Eq(n.diff(t, 2), n)]}, "first order"),
        ({"dynamics": [Eq(n, 1)]}, "dynamics: give a dictionary"),
        ({"unknowns": {u: u - 1}}, r"unknowns\['u'\]\['equation'\]: an unknown needs one equation"),
        ({"assume": [c < 0]}, "assume: this is already False"),
        ({"assume": {"same": b == c}}, r"assume\['same'\]: this is already False.*write Eq"),
        ({"assume": [b - c]}, "a statement is needed"),
        ({"title": b}, "title: text is needed here"),
    ],
)
def test_an_error_names_the_argument(arguments, message):
    with pytest.raises(isr.InputError, match=message) as caught:
        isr.build(**arguments)
    assert "model:" not in str(caught.value)


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda m: m.claim(c > 0), "claim: this is already True.*evaluate=False"),
        (lambda m: m.claim(b > c, given="k > 0", id="S3"), "given of the step 'S3': 'k' is not declared"),
        (lambda m: m.claim(b > c, expected="refuted"), "unknown key 'expected'; did you mean 'expect'"),
        (lambda m: m.claim(b > c, id="a").claim(b > c, id="a"), "the id 'a' is used twice"),
        (lambda m: m.claim(Symbol("b", integer=True) > 1), "declared integer, but the model has it real"),
        (lambda m: m.define(A=b).define(A=c), r"define\['A'\]: the model has this already"),
        (lambda m: m.claim(Eq(Derivative(Symbol("P_Hawk"), u), 0)), "u is neither a symbol of the model nor its time"),
        (lambda m: m.define({G(u): u}).claim(Function("G", positive=True)(u) > 1), "cannot be declared positive"),
        (lambda m: m.define(b=c), "'b' is already declared"),
        (lambda m: m.with_figure("curve", {b: 1}, x=(x, 0, 1), plot=c * x), "the figure '1': this panel needs a value for c"),
        (lambda m: m.set(k=1), "^set: 'k' is not declared"),
    ],
)
def test_what_cannot_be_added_is_refused(game, add, message):
    with pytest.raises(isr.InputError, match=message):
        add(game)
