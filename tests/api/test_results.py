"""Results in the user's own symbols, and figures."""

import subprocess
import sys

import pytest
import sympy
from sympy import Eq, Function, Interval, Matrix, Rational, symbols

import isr_symbolic as isr

PATIENCE = 120
x, y, z = symbols("x y z", nonnegative=True)
b, c = symbols(r"\beta c_1", positive=True)


@pytest.fixture(scope="module")
def game():
    return isr.build({"Hawk": x, "Dove": y}, Matrix([[(b - c) / 2, b], [0, b / 2]]))


def test_a_witness_can_be_substituted(game):
    claim = b * x < c
    results = game.claim(claim).claim(x <= 1).check(timeout=PATIENCE)
    for result in (results["1"], game.prove(claim, timeout=PATIENCE), isr.prove(claim, timeout=PATIENCE)):
        assert isinstance(result, isr.Result) and claim.subs(result.point) is sympy.false
        assert set(result.witness) >= {"beta", "c_1", "x"}
    assert isinstance(results, isr.Results) and results["2"].point is None


@pytest.mark.parametrize(("given", "value"), [(Eq(b**2, 2), sympy.sqrt(2)), (Eq(b**5, b + 1), sympy.rootof(x**5 - x - 1, 0))])
def test_a_witness_is_exact(given, value):
    assert isr.prove(b < 1, given, PATIENCE).point == {b: value}


def test_rest_points_are_sympy_objects(game):
    derived = game.derive(PATIENCE)
    [mixed] = [p for p in derived.points if p.kind != "vertex"]
    assert mixed.shares[x] == b / c and sympy.simplify(derived.rates[x].subs(mixed.shares)) == 0
    assert [bool(mixed.exists.subs({b: value, c: 2})) for value in (1, 3)] == [True, False]
    assert sympy.simplify(mixed.eigenvalues[0] - derived.rates[x].diff(x).subs(mixed.shares)) == 0
    assert derived.point("Dove").eigenvalues == (b / 2,) and derived.point("Dove").stable is sympy.false
    assert derived.to_json()["rest_points"][0]["shares"].keys() == {"x", "y"}


def test_a_model_displays_its_payoffs_and_assumptions(game):
    shown = game.assume(c > b)._repr_markdown_()
    assert r"P_{\mathrm{Dove}}=" in shown and r"c_{1}>\beta" in shown


def test_a_table_of_results_shows_what_each_verdict_assumes(game):
    shown = game.claim(b > 1, given=c > 1).assume(b > c).check(timeout=PATIENCE)._repr_markdown_()
    assert "assuming beta &#62; c&#95;1" in shown and r"| $\beta >1$, given $c_{1}>1$ | proved (was refuted) |" in shown


def test_a_figure_is_described_in_sympy_and_can_be_kept(game, tmp_path):
    keys = {"x": (x, 0, 1), "plot": b * x**2}
    for figure in (game.figure("curve", {b: 3}, **keys), game.with_figure("curve", {b: 1}, **keys).set({b: 3}).figure()):
        across, up = figure.axes[0].lines[0].get_data()
        assert up == pytest.approx(3 * across**2)
    figure.savefig(tmp_path / "figure.svg")
    assert figure._repr_png_().startswith(b"\x89PNG") and (tmp_path / "figure.svg").stat().st_size


def test_a_time_course_starts_where_it_is_told_to():
    n = Function("n")(sympy.Symbol("t"))
    model = isr.build(dynamics={n: -b * n})
    figure = model.figure("time", starts=[{n: 3}], until=2, each={b: [1, Rational(1, 2)]}, names={n: "stock"})
    ends = [max(ax.lines, key=lambda line: len(line.get_xdata())).get_ydata()[-1] for ax in figure.axes]
    assert ends == pytest.approx([float(3 * sympy.exp(-2)), float(3 * sympy.exp(-1))], rel=1e-4)


def test_importing_the_package_loads_no_heavy_library_and_proving_draws_nothing():
    script = "import sys, isr_symbolic as isr; print('sympy' in sys.modules); isr.prove; print('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split() == ["False", "False"]


@pytest.mark.slow
def test_feedback_from_the_environment():
    t = sympy.Symbol("t")
    x, n = Function("x")(t), Function("n")(t)
    a0, a1, b0, b1, eps, theta = symbols("a_0 a_1 b_0 b_1 ε θ", positive=True)
    gain = (1 - n) * (a0 * x + b0 * (1 - x)) - n * (a1 * x + b1 * (1 - x))
    rates = {x: x * (1 - x) * gain, n: eps * n * (1 - n) * ((1 + theta) * x - 1)}
    *corners, inner = isr.build(dynamics={v: (rate, Interval(0, 1)) for v, rate in rates.items()}).derive(PATIENCE).points
    assert [p.types for p in corners] == [{"saddle": True}] * 4
    assert sympy.simplify(inner.shares[n] - (a0 + b0 * theta) / (a0 + a1 + (b0 + b1) * theta)) == 0
    assert inner.types["sink"].canonical == (a1 * b0 > a0 * b1).canonical
    assert sympy.simplify(inner.trace - Matrix([*rates.values()]).jacobian([x, n]).trace().subs(inner.shares)) == 0


@pytest.mark.slow
def test_a_regulator_and_two_firms():
    L, F, W, K1, K2, part = symbols("L F W K_1 K_2 lamda", positive=True)
    gains = {x: L - F * (y + z), y: F * x + part * W * z - K1, z: F * x + (1 - part) * W * y - K2}
    model = isr.build(populations={f"Of{s}": {"Act": (s, gain), "Wait": 0} for s, gain in gains.items()}, assume=part < 1)
    [corner] = [p for p in model.derive(PATIENCE).points if p.shares == {x: 1, y: 1, z: 1}]
    expected = [2 * F - L, K1 - F - part * W, K2 - F - (1 - part) * W]
    assert list(map(sympy.expand, corner.eigenvalues)) == list(map(sympy.expand, expected))


@pytest.mark.slow
def test_reputations_under_simple_standing():
    (e1, e2), (gX, gY, gZ) = symbols("e_1 e_2", positive=True), symbols("g_X g_Y g_Z")
    eps, g = (1 - e1) * (1 - e2) + e1 * e2, x * gX + y * gY + z * gZ
    unknowns = {s: (Eq(s, g * p + (1 - g) * (1 - e2)), Interval(0, 1)) for s, p in {gX: eps, gY: e2, gZ: eps}.items()}
    PX, PY, PZ = ((1 - e1) * (b * (x + z * s) - cost) for s, cost in {gX: c, gY: 0, gZ: c * g}.items())
    half, bound = Rational(1, 2), c / (b * (1 - e1) * (1 - 2 * e2))
    model = isr.build({"X": (x, PX), "Y": (y, PY), "Z": (z, PZ)}, unknowns=unknowns, assume=[b > c, e1 < half, e2 < half])
    model = model.claim(PZ > PX).claim(sympy.Equivalent(PZ > PY, z > bound))
    results = model.cite("linearisation", bound < 1, point="Z", is_="sink").check(timeout=PATIENCE)
    assert {r.verdict for r in results} == {"proved"} and results["3"].evidence == "theorem"
