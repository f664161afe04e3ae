"""Looking at some files again whenever one is saved. It serves every command that has --watch."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NoReturn, TypeVar

import click

from isr_symbolic.errors import InputError, printable
from isr_symbolic.model.reading.textfile import announcing

from . import console

if TYPE_CHECKING:
    from isr_symbolic.report.terminal import Output

Seen = TypeVar("Seen")
QUIET_MILLISECONDS = 50  # an editor saves in several moves; they are over when nothing has happened for this long
POLL_MILLISECONDS = 500  # the files are also read this often, for network folders and others that report nothing


@dataclass(frozen=True)
class Watched(Generic[Seen]):
    """What a command does with its files."""

    look: Callable[[], Seen]
    in_full: "Callable[[Seen], Iterable[Output]]"
    since: "Callable[[Seen, Seen], Iterable[Output]]"  # the earlier, and then the later
    to_json: Callable[[Seen], Any]


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes() if path.is_file() else None
    except OSError:
        return None


def _stirrings(paths: Sequence[Path]) -> Iterator[object]:
    """Once at the start, and then whenever a file may have changed.

    The folders are watched, since an editor may save by putting a new file in the old one's place.
    """
    import watchfiles

    yield None
    folders = {folder for path in paths for folder in (path.absolute().parent, path.resolve().parent) if folder.is_dir()}
    timing: dict[str, Any] = {"step": QUIET_MILLISECONDS, "rust_timeout": POLL_MILLISECONDS, "debounce": POLL_MILLISECONDS}
    timing |= {"watch_filter": None, "recursive": False, "yield_on_timeout": True}
    try:
        yield from watchfiles.watch(*folders, **timing)
    except (OSError, RuntimeError):  # the system has no watch to spare, or a folder may not be listed
        yield from watchfiles.watch(**timing, force_polling=True)


class _Files:
    """Those that were named, and any that they include. Each is read before a look, so a save during one is not missed."""

    def __init__(self, named: Sequence[Path]) -> None:
        self.named = named
        self.contents: dict[Path, bytes | None] = {}

    def note(self, path: Path) -> None:
        if path not in self.contents:
            self.contents[path] = _content(path)

    def saves(self) -> Iterator[None]:
        for _ in _stirrings(self.named):
            if (contents := {path: _content(path) for path in (*self.named, *self.contents)}) != self.contents:
                self.contents = contents
                yield


def _look(files: _Files, watched: Watched[Seen]) -> Seen:
    if empty := next((path for path in files.named if files.contents[path] == b""), None):
        raise InputError("the file is empty", str(empty))
    with announcing(files.note):
        return watched.look()


def watch(paths: Sequence[Path], watched: Watched[Seen], as_json: bool) -> NoReturn:
    """Until interrupted. Bad input is reported, and the next good save is compared with the last good one."""
    files = _Files(paths)
    last: Seen | None = None
    for number, _ in enumerate(files.saves()):
        if number and not as_json:
            click.echo()
        try:
            seen = _look(files, watched)
        except InputError as error:
            click.echo(json.dumps({"format": 1, "error": f"error: {error}"}) if as_json else f"error: {error}")
        else:
            if as_json:
                click.echo(json.dumps(watched.to_json(seen)))
            else:
                console.show(watched.in_full(seen) if last is None else watched.since(last, seen))
            last = seen
        if not number:
            click.echo(printable(f"Watching {', '.join(map(str, paths))}. Ctrl-C stops."), err=True)
    raise KeyboardInterrupt
