"""Writing the user's files: all of them or none, and nothing left behind. Every command that writes comes through here."""

import errno
import os
import signal
import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from .errors import InputError

# The ways in which a program is asked to end, other than Ctrl-C. Windows has no SIGHUP.
ENDINGS = tuple(getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name))


@contextmanager
def _catching(numbers: Iterable[int], then: Callable[[], None]) -> Iterator[None]:
    """Inside the block these signals only call `then`. The first of them is delivered when the block ends."""
    caught: list[int] = []

    def handle(number: int, _: object) -> None:
        caught.append(number)
        then()

    in_main = threading.current_thread() is threading.main_thread()  # no other thread may set a handler
    before = {n: signal.signal(n, handle) for n in numbers if in_main and signal.getsignal(n) not in (None, signal.SIG_IGN)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


def _interrupt() -> None:
    raise KeyboardInterrupt


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder, removed even if a signal is about to end a script that does not handle it."""
    import tempfile

    fatal = [number for number in ENDINGS if signal.getsignal(number) == signal.SIG_DFL]
    with _catching(fatal, _interrupt), tempfile.TemporaryDirectory(prefix="isr-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@contextmanager
def writing(path: Path | str, cause: str = "cannot write the file") -> Iterator[None]:
    """Turns the system's refusal into an error that names the place."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{cause}: {error.strerror or error}", str(path)) from None


def _remove(path: Path) -> None:
    with suppress(OSError):  # it is gone already, or it is a folder that someone else has begun to use
        path.rmdir() if path.is_dir() and not path.is_symlink() else path.unlink()


def _make_folder(folder: Path, undo: ExitStack) -> None:
    for each in (*reversed(folder.parents), folder):
        if each.is_dir():
            continue
        if os.path.lexists(each):
            raise InputError("a folder is needed here, but this is a file or a broken link", str(each))
        each.mkdir(exist_ok=True)
        undo.callback(_remove, each)


def _beside(path: Path) -> Path:
    """A name in the same folder: so on the same disk, and on Windows with the permissions that the folder hands down."""
    return path.with_name(f".isr-{os.urandom(6).hex()}")


def _create(path: Path, content: bytes, undo: ExitStack) -> Path:
    with path.open("xb") as file:
        undo.callback(_remove, path)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())  # a network disk may say only now that it is full
    return path


def _restore(kept: Path, path: Path) -> None:
    with writing(path, f"the earlier file is beside it as {kept.name}, and could not be put back"):
        os.replace(kept, path)


def _set_aside(path: Path, undo: ExitStack) -> Path:
    """Renaming is also the only sure test that Windows will let go of a file that a viewer has open."""
    if path.is_dir() and not path.is_symlink():
        raise InputError("a folder stands where this file belongs", str(path))
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    os.replace(path, kept := _beside(path))
    undo.callback(_restore, kept, path)
    return kept


def place(files: Mapping[Path, bytes], replaceable: Collection[Path] = ()) -> None:
    """Writes every file, or leaves everything as it was. Only the paths in `replaceable` may exist already."""
    staged, earlier = {}, []
    with _catching((signal.SIGINT, *ENDINGS), lambda: None), ExitStack() as undo:
        for path, content in files.items():
            with writing(path):
                _make_folder(path.parent, undo)
                staged[path] = _create(_beside(path), content, undo)
        for path in files:
            with writing(path):
                if path in replaceable and os.path.lexists(path):
                    earlier.append(_set_aside(path, undo))
                else:
                    _create(path, b"", undo)  # claims the name, and fails if another program has just taken it
                os.replace(staged[path], path)
        undo.pop_all()
        for path in earlier:
            _remove(path)
