"""Stored evidence changes the time, and nothing else."""

import json
import os
import subprocess

import pytest
from click.testing import CliRunner

from isr_symbolic.cli import program
from isr_symbolic.engine import checker, reuse, store
from isr_symbolic.engine.reuse import recalling
from isr_symbolic.engine.store import Store
from isr_symbolic.model.reading import loader
from isr_symbolic.search.finding import Finding

GAME = """
parameters = ["b", "c"]
[assume]
cost = "c > 0"
benefit = "b > c"
[define]
r = "c/b"
gain = "b - c"
[[step]]
id = "ratio"
claim = "r < 1"
[[step]]
id = "square"
claim = "b^2 > c^2"
[[step]]
id = "gain"
claim = "gain > 0"
[[step]]
id = "double"
claim = "b > 2*c"
expect = "refuted"
"""


@pytest.fixture
def run(counted):
    """All that a check puts out, and how many searches it took."""

    def run(text=GAME, **options):
        results, searches = counted(text, **options)
        return json.dumps([results.to_json(), results.proofs()]), searches

    return run


def entries(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


def test_a_repeated_check_searches_for_nothing(run):
    cold, searches = run(kept=False)
    assert searches == 4
    assert run() == (cold, 4)
    assert run() == (cold, 0)


@pytest.mark.parametrize(
    ("old", "new", "searches"),
    [("b^2 > c^2", "b^3 > c^3", 1), ('"c/b"', '"b/c"', 1), ('id = "square"', 'id = "other"', 0), ('"b > c"', '"b > 3*c"', 4)],
)
def test_an_edit_searches_again_just_where_it_bears(run, old, new, searches):
    run()
    assert run(GAME.replace(old, new)) == (run(GAME.replace(old, new), kept=False)[0], searches)


@pytest.mark.parametrize(
    "changes",
    [{"assume": ("b > 5*c",)}, {"drop": ("cost",)}, {"set": ("b=7", "c=5")}, {"drop": ("benefit",), "assume": ("b < c",)}],
)
def test_a_change_gives_the_same_output_whatever_the_store_has_seen(run, changes):
    without, _ = run(kept=False, **changes)
    run(GAME.replace('"b > c"', '"b > 3*c"'))
    run(assume=("c > 1",))
    assert run(**changes)[0] == without
    assert run(**changes)[0] == without


def test_an_old_proof_serves_under_a_new_assumption(run):
    before = json.loads(run()[0])[1]["steps"]
    output, searches = run(assume=("c > 7",))
    after = json.loads(output)[1]["steps"]
    assert [step.get("proof") for step in after] == [step.get("proof") for step in before]
    assert searches == 2  # one point, which shows the change consistent and serves all the proofs; and a new witness


def test_an_old_proof_does_not_hide_that_a_step_has_become_vacuous(run):
    text = GAME.replace('claim = "gain > 0"', 'claim = "gain > 0"\ngiven = ["b < 2*c"]')
    run(text)
    assert json.loads(run(text, assume=("b > 3*c",))[0])[0]["steps"][2]["verdict"] == "vacuous"


def test_the_solvers_word_is_never_kept(run, tmp_path):
    output, searches = run(quick=True)
    on_trust = [step for step in json.loads(output)[0]["steps"] if step["evidence"] == "solver"]
    assert on_trust and run(quick=True) == (output, len(on_trust))
    assert not any(b"Z3" in path.read_bytes() for path in entries(tmp_path))
    assert run()[0] == run(kept=False)[0]


def test_a_hint_gives_no_verdict(run, monkeypatch):
    cold, _ = run(GAME.replace('"b > c"', '"b < c"').replace('"c > 0"', '"b > 0"'), kept=False)
    monkeypatch.setattr(recalling, "recall", lambda *_: "no certificate")
    assert run(GAME.replace('"b > c"', '"b < c"').replace('"c > 0"', '"b > 0"'))[0] == cold


@pytest.mark.parametrize(
    "entry",
    [
        {"verdict": "proved", "solver": "Z3", "point": {"b": "2", "c": "1"}},
        {"verdict": "proved", "point": {"b": "2", "c": "1"}, "domain": [], "proof": {"rule": "signs", "by": []}},
        {"verdict": "refuted", "point": {"b": "1", "c": "1"}},
        {"verdict": "vacuous", "proof": {"rule": "signs"}},
        {"verdict": "defined"},
        {"verdict": "unknown", "reason": "none"},
        {"verdict": ["proved"], "uses": 3},
        [1, 2],
        "proved",
    ],
)
def test_a_false_entry_is_not_believed(run, monkeypatch, entry):
    cold = run(kept=False)
    monkeypatch.setattr(Store, "get", lambda *_: entry)
    assert run() == cold


DAMAGE = {
    "emptied": lambda path, _: path.write_bytes(b""),
    "cut": lambda path, _: path.write_bytes(path.read_bytes()[:-9]),
    "edited": lambda path, _: path.write_bytes(path.read_bytes().replace(b'"b"', b'"c"')),
    "not text": lambda path, _: path.write_bytes(b"\xff\xfe\n\x00"),
    "swapped": lambda path, other: path.write_bytes(other),
    "a folder": lambda path, _: (path.unlink(), path.mkdir()),
    "open to all": lambda path, _: path.chmod(0o666),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_costs_only_time(run, tmp_path, damage):
    cold = run()
    paths = entries(tmp_path)
    contents = [path.read_bytes() for path in paths]
    for path, other in zip(paths, [*contents[1:], contents[0]], strict=True):
        DAMAGE[damage](path, other)
    assert run() == cold


def test_a_store_that_cannot_be_written_costs_only_time(run, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    cold = run(kept=False)
    monkeypatch.setattr(os, "replace", full)
    assert run() == cold
    assert not entries(tmp_path)
    (tmp_path / "file").write_text("mine")
    monkeypatch.setenv("ISR_CACHE", str(tmp_path / "file"))
    assert run() == cold


def test_another_installation_is_not_given_this_ones_proofs(run, monkeypatch):
    cold = run()
    monkeypatch.setattr(store, "fingerprint", lambda: "another")
    assert run() == cold


def test_the_store_is_bounded_and_removes_only_its_own_files(tmp_path, monkeypatch):
    monkeypatch.setenv("ISR_CACHE", str(tmp_path))
    kept = Store(limit=2 * store.SHELVES * store.BLOCK_BYTES)
    for k in range(300):
        kept.put(k, k)
    for path in entries(tmp_path):
        os.utime(path, (0, 0))
    (mine := entries(tmp_path)[0].with_name("notes.txt")).write_text("mine")
    assert kept.get(0) == 0
    kept.trim()
    assert mine.exists() and len(entries(tmp_path)) <= 2 * store.SHELVES + 1
    assert kept.get(0) == 0


def test_an_undecided_step_is_not_kept(tmp_path, monkeypatch):
    monkeypatch.setenv("ISR_CACHE", str(tmp_path))
    d = loader.single_claim("x = x", [])
    reuse.keep(Store(), checker.problem_of(d, [], d.steps[0].claim), 1, Finding("unknown", reason="not in time"))
    assert not entries(tmp_path)


def test_the_command_keeps_proofs_where_it_is_told(isr, tmp_path):
    (tmp_path / "game.toml").write_text(GAME)
    without = isr("check", "game.toml", "--no-cache", ISR_CACHE="kept")
    assert not (tmp_path / "kept").exists()
    assert isr("check", "game.toml", ISR_CACHE="kept").stdout == without.stdout
    assert len(entries(tmp_path / "kept")) == 4 + 3 + 1  # each step; each proof under its claim; and the command


def test_a_repeated_check_starts_no_worker_unless_its_evidence_is_lost(tmp_path, monkeypatch):
    monkeypatch.setenv("ISR_CACHE", str(tmp_path / "kept"))
    (file := tmp_path / "game.toml").write_text(GAME)
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *args, **kwargs: started.append(args) or start(*args, **kwargs))

    def check():
        started.clear()
        return CliRunner().invoke(program.isr, ["check", str(file), "--timeout", "120"]).output, bool(started)

    output, _ = check()
    assert "4 steps" in output and check() == (output, False)
    next(path for path in entries(tmp_path / "kept") if b"refuted" in path.read_bytes()).unlink()
    assert check() == (output, True)


@pytest.mark.slow
def test_a_repeated_report_is_the_same_to_the_byte(isr, tmp_path):
    isr("init", "rock-paper-scissors")
    for out in ("first", "second"):
        assert isr("report", "rock-paper-scissors.toml", "--out", out, "--timeout", 120, ISR_CACHE="kept").returncode == 0
    first, second = ({path.name: path.read_bytes() for path in entries(tmp_path / out)} for out in ("first", "second"))
    assert "figure-1.pdf" in first and first == second


def test_an_unknown_is_not_recalled_under_another_equation(run):
    text = '[unknowns]\ng = { equation = "g^3 + g = 2", where = "0 <= g <= 3" }\n[[step]]\nid = "s"\nclaim = "g < 3/2"\n'
    assert json.loads(run(text)[0])[0]["steps"][-1]["verdict"] == "proved"
    output, _ = run(text.replace("= 2", "= 10"))
    assert json.loads(output)[0]["steps"][-1]["verdict"] == "refuted"
    assert output == run(text.replace("= 2", "= 10"), kept=False)[0]
