"""Files are written all together or not at all."""

import errno
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from isr_symbolic import disk
from isr_symbolic.errors import InputError
from isr_symbolic.model import library


def contents(folder):
    return {str(p.relative_to(folder)): p.is_file() and p.read_bytes() for p in folder.rglob("*")}


@pytest.mark.parametrize(("call", "count"), [("replace", 5), ("fsync", 4)])
def test_a_failure_at_any_moment_leaves_everything_as_it_was(tmp_path, monkeypatch, call, count):
    for name in "ab":
        (tmp_path / name).write_text("old " + name)
    before, real = contents(tmp_path), getattr(os, call)
    files = {tmp_path / name: b"new" for name in ("a", "deep/er/c", "b")}

    def failing_at(moment):
        calls = iter(range(99))

        def attempt(*arguments):
            if next(calls) == moment:
                raise OSError(errno.ENOSPC, "No space left on device")
            return real(*arguments)

        return attempt

    for moment in range(count):
        monkeypatch.setattr(os, call, failing_at(moment))
        with pytest.raises(InputError, match="No space left"):
            disk.place(files, files)
        assert contents(tmp_path) == before
    monkeypatch.setattr(os, call, failing_at(count))
    disk.place(files, files)
    assert contents(tmp_path) == {"a": b"new", "b": b"new", "deep": False, "deep/er": False, "deep/er/c": b"new"}


def test_only_what_is_named_replaceable_is_replaced(tmp_path):
    (tmp_path / "b").write_text("mine")
    with pytest.raises(InputError, match="b: cannot write"):
        disk.place({tmp_path / "a": b"new", tmp_path / "b": b"new"})
    assert contents(tmp_path) == {"b": b"mine"}


def test_a_folder_in_the_place_of_a_file_stays(tmp_path):
    (tmp_path / "b").mkdir()
    files = {tmp_path / "a": b"new", tmp_path / "b": b"new"}
    with pytest.raises(InputError, match="a folder stands"):
        disk.place(files, files)
    assert contents(tmp_path) == {"b": False}


def test_a_linked_folder_may_be_on_another_disk(tmp_path):
    if not os.access("/dev/shm", os.W_OK) or os.stat("/dev/shm").st_dev == tmp_path.stat().st_dev:
        pytest.skip("there is no second disk")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as elsewhere:
        (tmp_path / "figures").symlink_to(elsewhere)
        for content in (b"first", b"second"):
            files = {tmp_path / "a": content, tmp_path / "figures/b": content}
            disk.place(files, files)
            assert contents(Path(elsewhere)) == {"b": content} and (tmp_path / "a").read_bytes() == content


def test_an_interruption_waits_until_every_file_is_in_place(tmp_path, monkeypatch):
    real = os.replace
    monkeypatch.setattr(os, "replace", lambda *paths: (signal.raise_signal(signal.SIGTERM), real(*paths)))
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            disk.place({tmp_path / "a": b"new", tmp_path / "b": b"new"})
    finally:
        signal.signal(signal.SIGTERM, before)
    assert contents(tmp_path) == {"a": b"new", "b": b"new"}


@pytest.mark.parametrize("ending", disk.ENDINGS)
def test_a_script_that_is_ended_leaves_no_temporary_folder(tmp_path, ending):
    script = f"""
import signal
from isr_symbolic import disk
signal.signal({ending}, signal.SIG_DFL)
with disk.scratch_folder() as folder:
    print(folder, flush=True)
    signal.raise_signal({ending})
"""
    done = subprocess.run([sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(tmp_path)}, capture_output=True)
    assert done.returncode == -ending and str(tmp_path) in done.stdout.decode() and contents(tmp_path) == {}


def test_init_names_every_file_in_its_way(tmp_path):
    (tmp_path / "isr.toml").write_text("mine")
    (tmp_path / "sr.toml").symlink_to("nowhere")
    with pytest.raises(InputError, match=r"isr\.toml and .*sr\.toml: these files already exist"):
        library.copy("paper", tmp_path)
    assert contents(tmp_path) == {"isr.toml": b"mine", "sr.toml": False}
