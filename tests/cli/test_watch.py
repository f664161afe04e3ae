import json
import os
import queue
import signal
import subprocess
import sys
import threading
import time

import pytest

from isr_symbolic.cli import watching as cli_watching
from isr_symbolic.engine.pool import Job, Pool

GAME = """
parameters = ["b", "c"]
[assume]
cost = "c > 0"
benefit = "b > c"
[[step]]
id = "ratio"
claim = "c/b < 1"
[[step]]
id = "square"
claim = "b^2 > c^2"
"""


@pytest.fixture
def watching(tmp_path):
    """Starts the command. Gives it, and a function that reads its lines up to one that starts in a given way."""
    started = []

    def start(*arguments):
        command = [sys.executable, "-m", "isr_symbolic", *arguments, "--watch", "--timeout", "120"]
        process = subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        started.append(process)
        lines = queue.SimpleQueue()
        threading.Thread(target=lambda: [lines.put(line.strip()) for line in process.stdout], daemon=True).start()

        def until(opening):
            read = [lines.get(timeout=120)]
            while not read[-1].startswith(opening):
                read.append(lines.get(timeout=120))
            return [line for line in read if line]

        return process, until

    yield start
    for process in started:
        process.kill()
        process.wait()


def save(path, text):
    path.with_suffix(".swp").write_text(text)
    os.replace(path.with_suffix(".swp"), path)


def test_each_save_prints_what_changed_and_no_save_ends_it(watching, tmp_path):
    (file := tmp_path / "game.toml").write_text(GAME)
    process, until = watching("check", "game.toml")
    assert "ratio   proved (certificate)" in until("Evidence")
    save(file, GAME.replace("b^2 > c^2", "b^2 < c^2"))
    heading, moved, tally = until("2 steps")
    assert (heading, tally) == ("What changed:", "2 steps: 1 proved, 1 refuted.")
    assert moved.startswith("square: proved -> refuted at b = ")
    for broken in (GAME[:-6], GAME.replace("b^2 > c^2", "b^2 > (c"), "", None):
        file.unlink() if broken is None else save(file, broken)
        assert "game.toml" in until("error: ")[-1]
    file.write_text(GAME.replace('id = "ratio"', 'id = "share"'))
    assert until("2 steps")[-4:-1] == ["share: new -> proved", "square: refuted -> proved", "removed: ratio"]
    save(file, file.read_text() + "# a comment\n")
    assert until("2 steps") == ["No verdict changed.", "2 steps: 2 proved."]
    save(file, file.read_text().replace('"c > 0"', '"c < 0"'))  # the old proofs no longer hold
    assert until("2 steps:")[-1] == "2 steps: 1 refuted, 1 undefined."
    process.send_signal(signal.SIGTERM)
    assert process.wait(120) == 130


def test_it_may_start_on_a_broken_file_and_give_json(watching, tmp_path):
    (file := tmp_path / "game.toml").write_text("[[step")
    _, until = watching("check", "game.toml", "--json")
    assert "error" in json.loads(until("{")[0])
    save(file, GAME)
    assert [step["verdict"] for step in json.loads(until("{")[0])["steps"]] == ["proved", "proved"]


def test_an_audit_follows_included_files_and_passes_over_what_only_moved(watching, tmp_path):
    (main := tmp_path / "paper.tex").write_text("\\[ (a + b)^2 = a^2 + 2ab + b^2 \\]\n\\input{parts/more}\n")
    (tmp_path / "parts").mkdir()
    (part := tmp_path / "parts/more.tex").write_text("\\[ 1 + 1 = 3 \\]\n")
    _, until = watching("audit", "paper.tex")
    assert any("proved" in line and "(a + b)^2" in line for line in until("Look at"))
    save(main, "Some words.\n\n" + main.read_text())
    assert until("Look at")[0] == "No verdict changed."
    save(part, "\\[ 1 + 1 = 2 \\]\n")
    lines = until("no longer")
    assert "more.tex:1: proved" in lines[0] and lines[-1] == "no longer refuted, or gone: 1 + 1 = 3"
    assert not any("(a + b)^2" in line for line in lines)
    save(main, main.read_text() + "\\input{later}\n")
    assert any("there is no such file" in line for line in until("3 statements"))
    save(tmp_path / "later.tex", "\\[ 2 + 2 = 4 \\]\n")
    assert until("3 statements")[-1] == "3 statements: 3 proved."


def test_a_save_ends_a_look_that_is_under_way(tmp_path, monkeypatch):
    monkeypatch.setattr(cli_watching, "POLL_MILLISECONDS", 1)
    (file := tmp_path / "game.toml").write_text("first")
    with Pool(1) as pool:

        def look():
            if (text := file.read_text()) == "first":
                save(file, "second")
                pool.run(Job(120, time.sleep, 100))
            return text

        looks = cli_watching._looks(cli_watching._Files([file]), cli_watching.Watched(look, None, None, None), pool)
        assert next(looks) == "second" and not pool.workers
