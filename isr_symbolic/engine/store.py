"""A folder of what earlier runs found: one small file for each question. Whatever goes wrong with it, an entry is just missing.

It knows nothing of what it holds. reuse/ says what is kept, and how each kind is checked before it is used.
"""

import hashlib
import json
import os
import re
import stat
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from isr_symbolic.kernel.terms import Term

LIMIT_BYTES = 128 << 20
SHELVES = 32  # subfolders, each with an equal part of the limit, so that making room never reads the whole store
BLOCK_BYTES = 4096  # what the smallest file takes on a disk
_LIBRARIES = ("z3", "flint", "highspy", "clarabel", "numpy", "scipy", "sympy", "matplotlib")  # they shape what is found
_OURS = re.compile(r"[0-9a-f]{64}(\.[0-9a-f]{12})?")  # an entry, or one that is being written; nothing else is ever removed


def _sha(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _sources(folder: str) -> Iterator[str]:
    for entry in os.scandir(folder):
        if entry.name.endswith(".py"):
            yield entry.path
        elif entry.name != "__pycache__" and entry.is_dir():
            yield from _sources(entry.path)


@cache
def fingerprint() -> str:
    """Of this installation's files. Another search may find another proof, so it must not be given this one's."""
    paths = sorted(_sources(os.path.dirname(os.path.dirname(__file__))))
    paths += [spec.origin for spec in map(find_spec, _LIBRARIES) if spec and spec.origin]
    stamps = [(found.st_size, found.st_mtime_ns) for found in map(os.stat, paths)]
    return _sha(repr((sys.version, stamps)).encode())


@cache
def _term_digest(t: Term) -> str:
    return _sha(repr((t.op, t.name, hex(t.value.numerator), hex(t.value.denominator), *map(_term_digest, t.args))).encode())


def _spelled(value: object) -> object:
    """With a repr that is the same in every process."""
    if isinstance(value, Term):
        return _term_digest(value)
    if isinstance(value, list | tuple):
        return list(map(_spelled, value))
    if isinstance(value, set | frozenset):
        return sorted(repr(_spelled(item)) for item in value)
    if isinstance(value, Mapping):
        return _spelled(list(value.items()))
    if is_dataclass(value):
        return [type(value).__name__, *(_spelled(getattr(value, field.name)) for field in fields(value))]
    return value


def _is_private(found: os.stat_result) -> bool:
    """Whether only this user can have written a file. Windows has no such owner, and gives each user a private folder."""
    return sys.platform == "win32" or (found.st_uid == os.geteuid() and not found.st_mode & (stat.S_IWGRP | stat.S_IWOTH))


class Store:
    """A question is any nesting of terms, dataclasses and plain values. An answer is anything that JSON can hold but null."""

    def __init__(self, enabled: bool = True, limit: int = LIMIT_BYTES) -> None:
        self.enabled, self.shelf_bytes = enabled, limit // SHELVES
        self._grown: set[Path] = set()

    @cached_property
    def folder(self) -> Path:
        if chosen := os.environ.get("ISR_CACHE"):
            return Path(os.path.expanduser(chosen)).absolute()
        import platformdirs

        return platformdirs.user_cache_path("isr-symbolic", appauthor=False)

    def _path(self, question: object) -> Path:
        name = _sha(ascii([fingerprint(), _spelled(question)]).encode())
        return self.folder / f"kept-{int(name, 16) % SHELVES:02}" / name

    def get(self, question: object) -> Any:
        """None unless the entry is whole, is this question's and is this user's. Its first line is a checksum."""
        if not self.enabled:
            return None
        with suppress(OSError, ValueError, RuntimeError):
            path = self._path(question)
            found = path.lstat()
            if stat.S_ISREG(found.st_mode) and found.st_size <= self.shelf_bytes and _is_private(found):
                checksum, _, content = path.read_bytes().partition(b"\n")
                if checksum.decode() == _sha(path.name.encode() + content):
                    with suppress(OSError):
                        os.utime(path)  # what was used least recently is removed first
                    return json.loads(content)
        return None

    def put(self, question: object, answer: object) -> None:
        """By renaming, so that runs at the same time need no lock."""
        if not self.enabled:
            return
        with suppress(OSError, ValueError, RuntimeError):
            path, content = self._path(question), json.dumps(answer).encode()
            if len(content) >= self.shelf_bytes:
                return
            path.parent.mkdir(parents=True, exist_ok=True)
            self._grown.add(path.parent)
            draft = path.with_suffix(f".{os.urandom(6).hex()}")
            try:
                with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                    file.write(_sha(path.name.encode() + content).encode() + b"\n" + content)
                os.replace(draft, path)
            finally:
                draft.unlink(missing_ok=True)

    def trim(self) -> None:
        """Bring each shelf that was written to back within its limit."""
        while self._grown:
            entries = []
            with suppress(OSError), os.scandir(self._grown.pop()) as listing:
                for entry in (entry for entry in listing if _OURS.fullmatch(entry.name)):
                    with suppress(OSError):  # another run has just removed it
                        found = entry.stat(follow_symlinks=False)
                        entries.append((found.st_mtime_ns, max(found.st_size, BLOCK_BYTES), entry.path))
            room = self.shelf_bytes
            for _, size, path in sorted(entries, reverse=True):
                if (room := room - size) < 0:
                    with suppress(OSError):
                        os.unlink(path)
