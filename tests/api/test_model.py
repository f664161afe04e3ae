"""The Python interface."""

import json
import subprocess
import sys
from decimal import Decimal

import numpy
import pytest
import sympy

import isr_symbolic as isr


@pytest.fixture(scope="module")
def model():
    return isr.load()


def test_assumptions_declared_on_symbols_count():
    x, y, z = sympy.Symbol("x", positive=True), sympy.Symbol("y", nonnegative=True), sympy.Symbol("z")
    assert isr.prove(x + 1 / x >= 2).verdict == "proved"
    assert isr.prove(sympy.Gt(x * y, 0, evaluate=False)).witness == {"x": "1", "y": "0"}
    assert isr.prove(sympy.Eq(sympy.Mul(0, 1 / z, evaluate=False), 0, evaluate=False)).verdict == "undefined"
    assert isr.prove(z + 1 / z >= 2).verdict == "undefined"
    assert isr.prove(sympy.Eq(0.1 * z, z / 10, evaluate=False), given=[z > x, x > 0]).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        (sympy.Symbol("n", rational=True) ** 2 >= sympy.Symbol("n", rational=True), "declared rational"),
        (sympy.Symbol("n", even=True) ** 2 >= sympy.Symbol("n", even=True), "declared even"),
        (sympy.Symbol("x", positive=True) > sympy.Symbol("x"), "two different SymPy symbols"),
        (sympy.Symbol("x") == 1, "already False"),
        (sympy.sin(sympy.Symbol("x")) < 2, "outside the language"),
        (object(), "text or a SymPy expression"),
    ],
)
def test_what_cannot_be_honoured_is_refused(claim, message):
    with pytest.raises(isr.InputError, match=message):
        isr.prove(claim)


def test_derived_quantities_come_back_in_the_users_symbols(model):
    b, c, beta, gamma, z = own = sympy.symbols("b c β gamma z", positive=True)
    gradient = -(b - c + beta + gamma) * z**2 + (b - 2 * c + beta + 2 * gamma) * z - gamma
    assert sympy.expand(model.expression("G", own) - gradient) == 0
    assert sympy.simplify(gradient.subs(z, model.expression("z₂", own))) == 0
    assert sympy.simplify(model.set({b: 3}, c=1, beta=1.5, gamma="1/2")["z2"] - (7 + sympy.sqrt(17)) / 16) == 0


def test_changing_a_model_leaves_the_original(model):
    b, c = sympy.symbols("b c")
    assert model.assume(b >= 2 * c).check("real-roots-bistable")["real-roots-bistable"].verdict == "proved"
    assert model.check("real-roots-bistable")["real-roots-bistable"].verdict == "refuted"
    assert (model.prove("B > gamma").verdict, model.drop("benefit").prove("B > gamma").verdict) == ("proved", "refuted")


def test_results_display_as_mathematics(model):
    results = model.check("S12")
    assert r"$A=b-2c+\beta +2\gamma" in results["S12"]._repr_markdown_()
    assert "| S12 | $A=" in results._repr_markdown_()


def test_it_works_from_a_script_with_no_main_guard_where_processes_are_spawned(tmp_path):
    script = "import multiprocessing\nmultiprocessing.set_start_method('spawn')\nimport isr_symbolic\n"
    (tmp_path / "script.py").write_text(script + "print('once')\nprint(isr_symbolic.prove('x^2 >= 0').verdict)")
    assert subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True).stdout == "once\nproved\n"


def model_of(folder, text):
    (folder / "game.toml").write_text(text, encoding="utf-8")
    return isr.load(folder / "game.toml")


@pytest.mark.parametrize(("claim", "given"), [("x < 1", "x = 1000^1500"), ("x > 1", "x = 1/1000^1500")])
def test_a_huge_number_can_be_shown(claim, given):
    result = isr.prove(claim, given, timeout=120)
    assert result.verdict == "refuted" and "1" + "0" * 4500 in result.witness["x"]
    assert "0" * 4500 in json.dumps(result.to_json()) and "refuted" in result._repr_markdown_()


@pytest.mark.parametrize(
    ("value", "exact"),
    [
        (numpy.int64(3), 3),
        (numpy.uint8(3), 3),
        (numpy.float32(0.1), "1/10"),
        (numpy.float64(2.5e-7), "1/4000000"),
        (numpy.array(0.5), "1/2"),
        (Decimal("0.3"), "3/10"),
    ],
)
def test_any_real_number_can_be_set(model, value, exact):
    assert model.set(c=value)["c"] == sympy.Rational(exact)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (numpy.nan, "finite"),
        (numpy.float32("inf"), "finite"),
        (numpy.True_, "already True"),
        (numpy.complex64(1j), "not complex"),
        (numpy.ones(2), "not ndarray"),
        (Decimal("1e999999999"), "400"),
        pytest.param(10**5000, "400", id="huge"),
    ],
)
def test_what_is_no_real_number_is_refused(model, value, message):
    with pytest.raises(isr.InputError, match=message):
        model.set(c=value)


@pytest.mark.parametrize("timeout", [0, "5", None, numpy.nan])
def test_a_time_limit_is_a_positive_number(timeout):
    with pytest.raises(isr.InputError, match="positive number"):
        isr.prove("1 > 0", timeout=timeout)


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    model_of(tmp_path, '[[step]]\nid = "a"\nclaim = "1 > 0"')
    assert isr.load("~/game.toml").report("~/out", "typst", numpy.int64(120)).pdf == tmp_path / "out/appendix.pdf"
    assert not (tmp_path / "~").exists()


def test_a_heavy_name_is_computed_when_it_is_asked_for(tmp_path):
    model = model_of(tmp_path, '[define]\n"H(b)" = "coeff((a + b)^20, a, 19)"\nK = "expand((a + b + c + 1)^80)"')
    assert model.expression("H", timeout=120) == 20 * sympy.Symbol("b")
    assert model.prove("H(1) = 20", timeout=120).verdict == "proved"
    with pytest.raises(isr.InputError, match="time limit of 0.2 s"):
        model.expression("K", timeout=0.2)


def test_an_exponent_that_was_set_cannot_be_varied(tmp_path):
    model = model_of(tmp_path, '[define]\nP = "x^n"').set(n=2)
    assert model.prove("P + x^(2*n) >= 0", timeout=120).verdict == "proved"
    with pytest.raises(isr.InputError, match="cannot also be varied"):
        model.prove("diff(P, n) = 0")
