"""What was written for release 0.1.0 goes on working. The folder beside this file is that release's own, and is never edited."""

import doctest
import json
import shutil
from pathlib import Path

import pytest

RELEASE = Path(__file__).parent / "0.1.0"
SAMPLES = sorted((RELEASE / "json").glob("*.json"))
# Wording, and whatever a search finds, may improve. These keys must stay, and keep their type.
FREE = {"proof", "uses", "witness", "sides", "reason", "error", "smt2", "notes", "statement", "theorem", "needs_detail"}
# The analysis of a game may arrange its own steps, and write a formula in another form.
FREE_IN_DERIVE = {"steps", "replicator", "gradient", "eigenvalues", "trace", "determinant", "mean_payoff"}


def assert_extends(new, old, free, place="output"):
    """Everything in the old JSON is still there; more keys may have joined it."""
    assert type(new) is type(old), place
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{place}.{key}"
            if key in free:
                assert type(new[key]) is type(value), f"{place}.{key}"
            else:
                assert_extends(new[key], value, free, f"{place}.{key}")
    elif isinstance(old, list) and old and isinstance(old[0], dict) and "id" in old[0]:
        by_id = {item["id"]: item for item in new}
        for item in old:
            assert_extends(by_id[item["id"]], item, free, f"{place}[{item['id']}]")
    elif isinstance(old, list):
        assert len(new) == len(old), place
        for i, item in enumerate(old):
            assert_extends(new[i], item, free, f"{place}[{i}]")
    else:
        assert new == old, place


@pytest.fixture
def released(tmp_path):
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    return tmp_path


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_a_command_keeps_its_json_and_its_exit_status(isr, released, path):
    sample = json.loads(path.read_text(encoding="utf-8"))
    done = isr(*sample["arguments"])
    assert done.returncode == sample["status"], done.stderr
    free = FREE | FREE_IN_DERIVE if sample["arguments"][0] == "derive" else FREE
    assert_extends(json.loads(done.stdout), sample["output"], free)


@pytest.mark.slow
def test_the_python_examples_run_as_they_did(released, monkeypatch):
    monkeypatch.chdir(released)
    failed, attempted = doctest.testfile(str(released / "python.txt"), module_relative=False, encoding="utf-8")
    assert failed == 0 < attempted


@pytest.mark.slow
@pytest.mark.parametrize("name", ["snowdrift.toml", "stag.toml", "examples/optional-public-goods.toml"])
def test_a_released_file_makes_an_appendix_that_verifies(isr, released, name):
    made = isr("report", f"derivations/{name}", "--engine", "typst", "--timeout", "120")
    assert made.returncode == (1 if name == "snowdrift.toml" else 0), made.stderr  # the tutorial's file has a false claim
    assert {"appendix.pdf", "appendix.tex", "appendix-body.tex"} <= {path.name for path in (released / "reports").iterdir()}
    assert isr("verify", "reports/proofs.json").returncode == 0
