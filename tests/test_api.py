"""The Python interface."""

import subprocess
import sys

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
        (sympy.Symbol("n", integer=True) ** 2 >= sympy.Symbol("n", integer=True), "declared integer"),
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
