"""Reading a user's file as text, whichever way it was saved."""

import codecs
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Rejected

MAX_FILE_BYTES, MAX_PROOF_BYTES = 1_000_000, 20_000_000
_MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig")]
_MARKS += [(codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]
_listener: ContextVar[Callable[[Path], None]] = ContextVar("listener", default=lambda _: None)


@contextmanager
def announcing(listener: Callable[[Path], None]) -> Iterator[None]:
    """Inside the block, the listener is told of each file just before it is read. So --watch learns of included files."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def announce(path: Path) -> None:
    """A file that is about to be read, or that would be if it were there."""
    _listener.get()(path)


def read_text(path: Path, limit: int = MAX_FILE_BYTES, is_legacy_allowed: bool = False) -> str:
    """A legacy file is in Latin-1, as older manuscripts are."""
    announce(path)
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", str(path)) from None
    if len(data) > limit:
        raise InputError(f"the file is larger than the limit of {limit:,} bytes", str(path))
    unmarked = "utf-8" if b"\0" not in data[:200] else "utf-16-be" if data.index(b"\0") % 2 == 0 else "utf-16-le"
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), unmarked)
    if (
        is_legacy_allowed and encoding == "utf-8"
    ):  # only its stray bytes are taken so, since a file may be part this and part that
        data = re.sub("[\udc80-\udcff]", lambda byte: chr(ord(byte[0]) & 0xFF), data.decode(errors="surrogateescape")).encode()
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        cause = f"the byte 0x{error.object[error.start]:02X} is not {encoding.removesuffix('-sig').upper()} text."
        cause += " The file may be in a Windows code page; save it with the encoding UTF-8"
        raise InputError(cause, f"{path}:{line}") from None
    return re.sub(r"\r+\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a")


def read_json(path: Path) -> Any:
    """Raises Rejected for a key that is given twice: a reader and the kernel could then see different things."""

    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) != len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise Rejected(f"the file: the key {key[:60]!r} is given twice in one object")
        return found

    text = read_text(path, MAX_PROOF_BYTES)
    try:
        return json.loads(text, object_pairs_hook=distinct)
    except json.JSONDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        raise InputError(f"this is not valid JSON ({error.msg})", f"{path}:{error.lineno}", line, error.colno - 1) from None
    except (RecursionError, ValueError):
        raise InputError("a list is nested too deeply, or a number is too long", str(path)) from None
