"""The command as scripts and people use it."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

# Neither provable nor refutable in any time that a test would wait.
HARD = [
    "a^9*b^7*c^5 + d^11*e^3 - 7*a*b*c*d*e != 1/7 + a^3*e^8",
    "--given",
    "a^7 + b^7 + c^7*d^4 + e^9*a^2 + a^2*b^3*c*d^5 = sqrt(2)",
]
HARD += [
    "--given",
    "a^6*d^3 + b^8*e^2 + c^9 + d^6*b^2 + e^7*c^2 = sqrt(3)",
    "--given",
    "a^2*b^2*c^2 + d^8*a^3 + e^6*b^4 + c^4*a^5 = sqrt(5)",
]


@pytest.mark.parametrize(
    ("arguments", "status", "start"),
    [
        (["-x^2 < 0", "--given", "-x > 0"], 0, "proved (certificate)"),
        (["x^2 + 1 > 0", "--quick"], 0, "proved (solver)"),
        (["x/x > 0", "--quick"], 1, "undefined (witness)"),
        (["x > 0"], 1, "refuted (witness)"),
        (["1/x = 1/x"], 1, "undefined (witness)"),
        (["x > 0", "--given", "x > 1", "--given", "x < 1"], 1, "vacuous"),
        (["x^a > 0"], 3, "unknown"),
        (["x >"], 2, ""),
        (["x > 0", "--timeout", "0"], 2, ""),
    ],
)
def test_exit_status(isr, arguments, status, start):
    done = isr("prove", *arguments)
    assert done.returncode == status and done.stdout.startswith(start) and "\x1b" not in done.stdout
    assert bool(done.stderr) == (status == 2)


def test_json_is_one_object_in_the_fixed_shape(isr):
    document = json.loads(isr("check", "--only", "z0-below-z2", "--only", "S13", "--json").stdout)
    assert document["format"] == 1
    assert [step["id"] for step in document["steps"]] == ["S13.def", "S13.sum", "S13.only-if", "S13.if", "z0-below-z2"]
    last = document["steps"][-1]
    assert (last["verdict"], last["evidence"]) == ("refuted", "witness") and {"b", "c", "beta", "gamma"} <= last["witness"].keys()


def test_explain_adds_needs_and_repairs_to_the_json(isr):
    [step] = json.loads(
        isr("prove", "0 < v/c < 1", "--given", "v < c", "--given", "c > 0", "--explain", "--budget", "60", "--json").stdout
    )["steps"]
    assert (step["needs"], step["repairs"]) == ([], ["v > 0"])
    [step] = json.loads(isr("explain", "G-at-1", "--budget", "60", "--json").stdout)["steps"]
    assert (step["needs"], step["repairs"]) == (["c > 0"], [])


def test_bad_input_with_json_still_gives_one_object(isr):
    done = isr("check", "--only", "S99", "--json")
    assert done.returncode == 2 and "no step has the id 'S99'" in json.loads(done.stdout)["error"]


def test_failures_come_last_and_a_users_text_cannot_drive_the_terminal(isr, tmp_path):
    text = '[[step]]\nid = "[red]β\\u001b[2J"\nclaim = "x > 0"\n[[step]]\nid = "fine"\nclaim = "x = x"'
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    output = isr("check", "a.toml").stdout
    assert "\x1b" not in output and output.rindex(r"[red]β\x1b[2J: refuted") > output.index("2 steps")
    assert "\\u03b2" in isr("check", "a.toml", PYTHONIOENCODING="cp1252").stdout


def test_verify_names_the_step_that_was_edited(isr, tmp_path, root):
    text = (root / "reports/proofs.json").read_text(encoding="utf-8")
    (tmp_path / "edited.json").write_text(text.replace('"claim": "B > 0"', '"claim": "B > 1"'), encoding="utf-8")
    (tmp_path / "broken.json").write_text(text[:500], encoding="utf-8")
    done = isr("verify", "edited.json")
    assert done.returncode == 1 and "step B-positive" in done.stdout
    assert (isr("verify", "broken.json").returncode, isr("verify", "missing.json").returncode) == (2, 2)


def test_init_and_derive_overwrite_nothing(isr, tmp_path):
    (tmp_path / "sr.toml").write_text("mine")
    assert isr("init").returncode == 2 and not (tmp_path / "isr.toml").exists()
    assert isr("init", "hawk-dove").returncode == 0
    assert isr("derive", "hawk-dove.toml", "--write", "sr.toml").returncode == 2
    assert (tmp_path / "sr.toml").read_text() == "mine"


def test_a_step_is_stopped_at_its_time_limit_and_the_pool_goes_on(prove):
    result = prove(HARD[0], *HARD[2::2], seconds=0.5)
    assert result.verdict == "unknown" and result.reason
    assert prove("x = x").verdict == "proved"


def test_a_module_in_the_users_folder_is_not_imported_by_the_workers(isr, tmp_path):
    (tmp_path / "highspy.py").write_text("raise SystemExit")
    assert isr("prove", "x = x").returncode == 0


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def eventually(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGKILL", None)])
def test_ending_the_command_leaves_no_worker_behind(how):
    def busy_workers():
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        return [pid for pid in children if int(Path(f"/proc/{pid}/stat").read_text().split()[13]) > os.sysconf("SC_CLK_TCK")]

    command = [sys.executable, "-m", "isr_symbolic", "prove", *HARD, "--timeout", "600"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        try:
            workers = eventually(busy_workers)
        finally:
            process.send_signal(how)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == (-how if how == signal.SIGKILL else 130)
    eventually(lambda: not any(map(is_running, workers)))
