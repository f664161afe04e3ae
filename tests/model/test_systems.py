"""Several populations, further state variables, and a share's own law."""

import pytest

from isr_symbolic import InputError, load
from isr_symbolic.kernel.terms import Rejected
from isr_symbolic.kernel.theorems.model import Model
from isr_symbolic.model.reading.loader import build
from isr_symbolic.model.source import Table
from isr_symbolic.model.theorems import model_record

TWO = """
[populations.Row]
C = { share = "x", payoff = "2*y - 1" }
D = { payoff = "0" }
[populations.Column]
C = { share = "y", payoff = "0" }
E = { share = "w", payoff = "2*x - 1" }
"""
THIRD = '[populations.Third]\nA = { share = "v", payoff = "x" }\nB = { payoff = "0" }\n'
BIMATRIX = """
[populations.Row]
U = { share = "x", payoff = ["1", "2", "3"] }
D = { payoff = ["0", "-1", "0"] }
[populations.Column]
L = { share = "y", payoff = ["4", "5"] }
M = { payoff = ["6", "0"] }
R = { share = "z", payoff = "0" }
"""
THREE = """
[strategies]
A = { share = "x", payoff = "y" }
B = { share = "y", payoff = "z" }
C = { share = "z", payoff = "x" }
"""
MUTATION = THREE + '[dynamics]\nx = { rate = "x*(P_A - Pbar) + u*(1 - 3*x)" }\ny = { rate = "y*(P_B - Pbar) + u*(1 - 3*y)" }\n'
ALONE = '[dynamics]\np = { rate = "q", where = "p > 0" }\nq = { rate = "r" }\nr = { rate = "2*p - r" }\n'


def derivation(text):
    return build(Table.parse(text, "model.toml"))


@pytest.mark.parametrize(
    ("model", "true", "false"),
    [
        (TWO, "xdot = x*(1 - x)*(2*y - 1) and x <= 1 and trJ = 0 and Pbar_Row = x*P_Row_C", "x < 1"),
        (MUTATION, "zdot = z*(P_C - Pbar) + u*(1 - 3*z) and subs(J_11, x = 0, y = 0) = -3*u", "xdot = x*(P_A - Pbar)"),
        (ALONE, "detJ = 2 and trJ = -1 and J_31 = 2 and p > 0", "q > 0"),
        (BIMATRIX, "P_U = y + 2*(1 - y - z) + 3*z and P_D = y + z - 1 and P_L = 4*x + 5*(1 - x) and P_M = 6*x", "P_L = 4*y"),
    ],
    ids=["populations", "mutation", "no game", "two matrices"],
)
def test_names_and_regions(check, model, true, false):
    results = check(f'{model}[[step]]\nid = "a"\nclaim = "{true}"\n[[step]]\nid = "b"\nclaim = "{false}"')
    assert [r.verdict for r in results] == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (THREE + '[dynamics]\nx = { rate = "1" }', "add up to 0"),
        (MUTATION + 'z = { rate = "z*(P_C - Pbar)" }', "add up to 0"),
        (TWO + THREE, "only one"),
        (TWO.replace('share = "x", ', ""), "only one share"),
        (TWO.replace('"2*y - 1"', '["1", "0"]') + THIRD, "write a formula"),
        (TWO.replace('"2*y - 1"', '["1", "0", "2"]'), "needs 2 entries, one for each strategy of Column"),
        ('parameters = ["p"]\n' + ALONE, "is a parameter"),
        (MUTATION + '[[step]]\nid = "a"\ntheorem = "dominance"\ndominated = "A"\nby = "B"', "rate of its own"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        derivation(text)


def test_derive_does_not_fall_back_on_the_replicator_equation(tmp_path):
    (path := tmp_path / "model.toml").write_text(MUTATION)
    points = load(path).set(u=1).derive(timeout=120).to_json()["rest_points"]
    assert [point["shares"] for point in points] == [dict.fromkeys("xyz", "1/3")]


@pytest.mark.parametrize("text", [TWO, MUTATION, ALONE], ids=["populations", "mutation", "no game"])
def test_the_kernel_takes_the_system_but_not_for_a_game(text):
    d = derivation(text)
    model = Model(model_record(d.system), d.scope)
    model.confirm()
    assert not model.is_game


def test_the_kernel_notices_a_law_passed_off_as_the_replicator_equation():
    d = derivation(MUTATION)
    with pytest.raises(Rejected, match="does not follow"):
        Model(model_record(d.system) | {"own_rates": []}, d.scope).confirm()


def test_a_name_of_the_file_wins_over_the_jacobian():
    assert "J_11" not in derivation(ALONE + '[define]\ntrJ = "7"').definitions
