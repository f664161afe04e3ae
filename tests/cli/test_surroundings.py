"""A full disk, a limit on the size of files, or a signal: a clear error, and nothing left behind."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the surroundings are set up with a Linux shell")


@pytest.fixture
def shell(tmp_path):
    """Runs a line in which `isr` is the command. Gives the outcome, and what it left in its own and the temporary folder."""
    for folder in ("here", "tmp", "bin"):
        (tmp_path / folder).mkdir()
    (tmp_path / "game.toml").write_text('parameters = ["a"]\nstep = [{ id = "square", claim = "a^2 >= 0" }]')
    settings = {"TMPDIR": str(tmp_path / "tmp"), "PATH": f"{tmp_path / 'bin'}:{os.environ['PATH']}", "PYTHONUNBUFFERED": ""}

    def run(line):
        done = subprocess.run(
            ["bash", "-c", f'isr() {{ exec "$0" -m isr_symbolic "$@"; }}; {line}', sys.executable],
            cwd=tmp_path / "here",
            env=os.environ | settings,
            capture_output=True,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
        )
        return done, [*(tmp_path / "here").iterdir(), *(tmp_path / "tmp").iterdir()]

    return run


@pytest.mark.parametrize("arguments", ["check ../game.toml --json", "check ../game.toml", "--help"])
def test_output_to_a_full_disk(shell, arguments):
    done, _ = shell(f"isr {arguments} > /dev/full")
    assert (done.returncode, done.stderr) == (2, "error: cannot write the output: No space left on device\n")


@pytest.mark.parametrize(
    ("line", "status"),
    [("check missing.toml --json &> /dev/full", 2), ("--wrong 2> /dev/full", 2), ("check ../game.toml >&- 2>&-", 0)],
)
def test_the_exit_status_is_right_when_nothing_can_be_said(shell, line, status):
    assert shell(f"isr {line}")[0].returncode == status


@pytest.mark.parametrize(("kilobytes", "arguments"), [(20, "report ../game.toml"), (1, "report ../game.toml"), (1, "init")])
def test_a_limit_on_the_size_of_files(shell, kilobytes, arguments):
    done, left = shell(f"ulimit -f {kilobytes}; isr {arguments} --out new/folder")
    assert done.returncode == 2 and done.stderr.endswith(": File too large\n") and left == []


@pytest.mark.parametrize("ending", ["HUP", "TERM"])
def test_a_signal_while_typesetting(shell, tmp_path, ending):
    (tex := tmp_path / "bin/pdflatex").write_text(f"#!/bin/sh\nkill -{ending} $PPID\nexec sleep 5\n")
    tex.chmod(0o755)
    done, left = shell("isr report ../game.toml")
    assert (done.returncode, done.stderr.strip(), left) == (130, "Interrupted.", [])


def test_a_hangup_is_ignored_under_nohup(shell, tmp_path):
    (tex := tmp_path / "bin/pdflatex").write_text("#!/bin/sh\nkill -HUP $PPID\nexit 1\n")
    tex.chmod(0o755)
    done, left = shell("trap '' HUP; isr report ../game.toml")
    assert (done.returncode, [path.name for path in left]) == (0, ["reports"])


def test_a_simple_proof_is_printed_without_loading_numpy(isr):
    done = isr("prove", "c/b < 1", "--given", "b > c > 0", PYTHONPROFILEIMPORTTIME="1")
    assert done.returncode == 0 and "report.proofs.facts" in done.stderr and "numpy" not in done.stderr
