"""Looking at some files again whenever one is saved. It serves every command that has --watch."""

import gc
import json
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NoReturn, TypeVar

import click

from isr_symbolic.errors import InputError, printable
from isr_symbolic.model.reading.textfile import announcing

from . import console

if TYPE_CHECKING:
    from isr_symbolic.engine.pool import Pool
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


class _Outdated(BaseException):
    """A file was saved during a look. Like Ctrl-C, this passes whatever handles errors on the way."""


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
        self.read_at = 0.0

    def note(self, path: Path) -> None:
        if path not in self.contents:
            self.contents[path] = _content(path)

    def _read(self) -> dict[Path, bytes | None]:
        self.read_at = time.monotonic()
        return {path: _content(path) for path in (*self.named, *self.contents)}

    def give_up_if_saved(self) -> None:
        """A half-typed claim may take its whole time limit, and the next save should not wait for that."""
        if time.monotonic() - self.read_at > POLL_MILLISECONDS / 1000 and self._read() != self.contents:
            del self.contents[self.named[0]]  # so that another look follows, even if the save is undone at once
            raise _Outdated

    def saves(self) -> Iterator[None]:
        for _ in _stirrings(self.named):
            if (contents := self._read()) != self.contents:
                self.contents = contents
                yield


def _look(files: _Files, watched: Watched[Seen]) -> Seen:
    if empty := next((path for path in files.named if files.contents[path] == b""), None):
        raise InputError("the file is empty", str(empty))
    with announcing(files.note):
        return watched.look()


def _show(seen: Seen | InputError, last: Seen | None, watched: Watched[Seen], as_json: bool) -> None:
    if isinstance(seen, InputError):
        click.echo(json.dumps({"format": 1, "error": f"error: {seen}"}) if as_json else f"error: {seen}")
    elif as_json:
        click.echo(json.dumps(watched.to_json(seen)))
    else:
        console.show(watched.in_full(seen) if last is None else watched.since(last, seen))


def _looks(files: _Files, watched: Watched[Seen], pool: "Pool") -> Iterator[Seen | InputError]:
    """One for each save, unless a later save overtakes it."""
    pool.while_waiting = files.give_up_if_saved
    for _ in files.saves():
        try:
            yield _look(files, watched)
        except InputError as error:
            yield error
        except _Outdated:
            pool.rest()
        pool.store.trim()  # now, while nobody waits
        gc.collect()


def watch(paths: Sequence[Path], watched: Watched[Seen], pool: "Pool", as_json: bool) -> NoReturn:
    """Until interrupted. Bad input is reported, and the next good save is compared with the last good one."""
    last: Seen | None = None
    for number, seen in enumerate(_looks(_Files(paths), watched, pool)):
        if number and not as_json:
            click.echo()
        _show(seen, last, watched, as_json)
        last = last if isinstance(seen, InputError) else seen
        if not number:
            click.echo(printable(f"Watching {', '.join(map(str, paths))}. Ctrl-C stops."), err=True)
    raise KeyboardInterrupt
