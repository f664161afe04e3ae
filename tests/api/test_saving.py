"""A saved model opens with the verdicts that it had."""

import json

import pytest
import sympy

from isr_symbolic import InputError, build, load
from isr_symbolic.model import library

PATIENCE = 120
FILE = """# A comment.
parameters = ["a", "b", "n"]
integers = ["n"]
assume = { order = "0 < a < b", "n >= 1" = "n >= 1" }
define = { small = "a < 1 and b < 2" }
dynamics = { v = { rate = "v*(1 - v)", where = "0 <= v <= 1" } }

[[section]]
title = "Large"
assume = { large = "b > 5" }
step = [{ id = "shared", claim = "b > 4" }, { id = "own", given = ["a > 3"], claim = "a > 2" }]

[[step]]
id = "order"
claim = "a < b"
[[step]]
id = "part"
given = ["small"]
claim = "b < 3"
[[step]]
id = "repeated"
given = ["n >= 1"]
claim = "n > 0"
[[step]]
id = "region"
claim = "v < 2"
[[step]]
id = "slope"
claim = "diff(a^2, a) = 4"
[[step]]
id = "power"
claim = "(1 + a)^n = 1 + 2*a + a^2"

[[figure]]
id = "curve"
values = { a = 1, b = 3, n = 1 }
panel = [{ kind = "curve", x = "0 <= v <= 1", plot = ["a*v^n"], each = { b = [3, 4] } }]
"""


def verdicts(model):
    return {r.id: r.verdict for r in model.check(timeout=PATIENCE)}


@pytest.fixture
def model(tmp_path):
    (tmp_path / "given.toml").write_text(FILE)
    return load(tmp_path / "given.toml")


def test_a_built_model_is_a_plain_file_that_the_command_checks(isr, tmp_path):
    (x, y), (b, c) = sympy.symbols("x y"), sympy.symbols(r"\beta c", positive=True)
    model = build({"C": (x, b * x - c), "D": (y, b * x)}, title='The "gift" game').claim("P_D > P_C", id="S1", text="a\\b\nc")
    assert model.claim(b > c, expect="refuted").save(tmp_path / "new/gift.toml").read_text() == (
        'format = 1\ntitle = "The \\"gift\\" game"\nparameters = ["c", "beta"]\n\n'
        '[assume]\nc-positive = "c > 0"\nbeta-positive = "beta > 0"\n\n'
        '[strategies]\nC = { share = "x", payoff = "beta*x - c" }\nD = { share = "y", payoff = "beta*x" }\n\n'
        '[[step]]\nid = "S1"\ntext = "a\\\\b\\nc"\nclaim = "P_D > P_C"\n\n'
        '[[step]]\nid = "2"\nexpect = "refuted"\nclaim = "beta > c"\n'
    )
    done = isr("check", "new/gift.toml", "--json", "--timeout", PATIENCE)
    assert (done.returncode, [step["verdict"] for step in json.loads(done.stdout)["steps"]]) == (0, ["proved", "refuted"])


def test_nothing_is_overwritten_unless_that_is_asked_for(model, tmp_path):
    (path := tmp_path / "mine.toml").write_text("mine")
    with pytest.raises(InputError, match="force=True"):
        model.save(path)
    assert path.read_text() == "mine"
    assert model.save(path, force=True).read_text() == FILE


@pytest.mark.slow
def test_several_files_go_into_a_folder_all_or_none(tmp_path):
    paper = load().assume("b > 2*c")
    (tmp_path / "sr.toml").write_text("mine")
    with pytest.raises(InputError, match="sr.toml"):
        paper.save(tmp_path)
    assert not (tmp_path / "isr.toml").exists()
    assert verdicts(load(paper.save(tmp_path / "new") / "sr.toml").claim("b > 2*c", id="new").drop("benefit"))["new"] == "proved"


def test_every_kind_of_change_is_saved(model, tmp_path):
    changed = model.drop("a < b", "large", "a > 3", "b < 2", "n >= 1", "v <= 1").set(a=2).assume("b < 7")
    saved = load(changed.save(tmp_path / "changed.toml"))
    expected = dict.fromkeys(["shared", "order", "repeated", "region", "power"], "refuted")
    assert verdicts(saved) == verdicts(changed) == expected | {"own": "refuted", "part": "vacuous", "slope": "proved"}
    assert saved.prove("b < 7").verdict == "proved" and "b < 2" not in str(saved.derivations[0].table.data["step"])
    assert saved.figure().axes[0].lines[0].get_ydata()[-1] == pytest.approx(2)


def test_a_value_in_an_exponent_is_saved_as_a_definition(model, tmp_path):
    saved = load(model.set(n=2).save(tmp_path / "two.toml"))
    assert saved["n"] == 2 and saved.check("power", PATIENCE)["power"].verdict == "proved"


def test_a_model_with_no_steps_is_saved_with_its_numbers_as_definitions(tmp_path):
    model = build(dynamics={"x": "r*x*(k - x)"}, define={"slope": "diff(xdot, k)"}).set(r=2, k=3)
    data = load(model.save(tmp_path / "a.toml")).derivations[0].table.data
    assert (data["define"]["r"], data["assume"]) == ("2", {"k = 3": "k = 3"})


@pytest.mark.parametrize("path", [p for paths in library.collections().values() for p in paths], ids=lambda path: path.name)
def test_a_file_that_is_added_to_loses_nothing(path):
    before = load(path)
    [old], [new] = before.derivations, before.extend(credit="Ours").derivations
    assert {k: v for k, v in old.table.data.items() if v} | {"credit": "Ours"} == {k: v for k, v in new.table.data.items() if v}


@pytest.mark.slow
def test_the_report_of_a_model_with_no_file_is_verified(isr, tmp_path):
    x, y, b = sympy.symbols("x y b", nonnegative=True)
    model = build({"C": (x, b * x - 1), "D": (y, 0)}).claim(b * x - 1 < b, id="bound")
    assert model.report(tmp_path, "typst", PATIENCE).pdf.read_bytes().startswith(b"%PDF")
    assert isr("verify", "--strict", "proofs.json").returncode == 0
