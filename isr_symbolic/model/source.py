"""A TOML file's tables, and the line that a value came from."""

import re
import tomllib
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce
from operator import getitem
from typing import Any

from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.language.lexer import swallowed_backslash

Address = tuple[str | int, ...]  # the keys and positions that lead to a table
_LONGEST_VALUE = 200  # lines; the place of a longer value may be given too late


def _syntax_error(error: tomllib.TOMLDecodeError, text: str, name: str) -> InputError:
    lines, found = text.split("\n"), re.search(r" \(at (?:line (\d+), column (\d+)|end of document)\)", str(error))
    row, column = (int(found[1]), int(found[2]) - 1) if found and found[1] else (len(lines), len(lines[-1]))
    line, cause = lines[min(row, len(lines)) - 1], str(error)[: found.start() if found else None]
    odd = next((c for c in line[column : column + 1] if not c.isascii()), "")
    if "\\" in line and re.search("scape|hex|Unicode", cause):
        cause = "inside double quotes a backslash starts an escape. Put LaTeX in single quotes, or double the backslash"
    elif line.lstrip().startswith("```"):
        cause = "this is a Markdown code fence, and no part of the file; delete it, and the one that closes it"
    elif odd:
        cause = f"TOML does not allow {unicodedata.name(odd, 'this character').lower()} here; use plain quotes and spaces"
    elif "overwrite" in cause or "twice" in cause:
        cause = "this key or table is given twice"
    else:
        cause = f"this is not valid TOML ({cause[0].lower()}{cause[1:]}); text and formulas need quotes around them"
    return InputError(cause, f"{name}:{row}", line, column)


def _opening(lines: list[str], count: int) -> tuple[int, dict[str, Any]]:
    """The first lines of a file, at most `count`, that do not end inside a value: how many they are, and what they hold."""
    for end in range(count, max(count - _LONGEST_VALUE, -1), -1):
        with suppress(tomllib.TOMLDecodeError):
            return end, tomllib.loads("\n".join(lines[:end]))
    return count, {}


def _has(data: Any, address: Address) -> bool:
    try:
        reduce(getitem, address, data)
    except (LookupError, TypeError):
        return False
    return True


@dataclass(frozen=True)
class Table:
    """A TOML table that knows where it stands, so that every error can name its line."""

    data: dict[str, Any]
    name: str
    text: str = ""
    address: Address = ()
    is_typed: bool = True  # by a person, so that it may hold slips

    @staticmethod
    def parse(text: str, name: str) -> "Table":
        text = unicodedata.normalize("NFC", text)
        try:
            return Table(tomllib.loads(text, parse_float=Decimal), name, text)
        except tomllib.TOMLDecodeError as error:
            raise _syntax_error(error, text, name) from None
        except (RecursionError, ValueError, ArithmeticError):
            raise InputError("a list is nested too deeply, or a number is too long", name) from None

    def place(self, key: str | None = None, snippet: str = "") -> str:
        """The file and line of a key; within a long value, the line that has the snippet.

        tomllib keeps no positions, so bisect for the shortest opening of the file that contains the key.
        """
        lines, address = self.text.split("\n"), (*self.address, *([] if key is None else [key]))

        def contains(count: int) -> bool:
            return _has(_opening(lines, count)[1], address)

        if not address or (last := bisect_left(range(len(lines) + 1), True, key=contains)) > len(lines):
            return self.name
        rows = range(_opening(lines, last - 1)[0], last)
        return f"{self.name}:{next((r for r in rows if snippet and snippet in lines[r]), rows[0]) + 1}"

    def place_of(self, snippet: str) -> str:
        start = self.text.find(snippet)
        return self.name if start < 0 else f"{self.name}:{self.text.count(chr(10), 0, start) + 1}"

    def error(self, cause: str, key: str | None = None) -> InputError:
        place = self.place(key)
        line = self.text.split("\n")[int(place.rpartition(":")[2]) - 1] if place != self.name else ""
        return InputError(cause, place, line, max(line.find(key or ""), 0))

    @contextmanager
    def reading(self, key: str | None) -> Iterator[None]:
        """Give the key's place to any error that has none yet."""
        try:
            yield
        except InputError as error:
            if error.place:
                raise
            if not error.source:
                raise self.error(error.cause, key) from None
            start = error.source.rfind("\n", 0, error.column or 0) + 1
            raise error.at(self.place(key, error.source[start:].split("\n")[0])) from None

    def allow(self, keys: Iterable[str]) -> None:
        known = list(keys)
        for key in self.data:
            if key not in known:
                hint = suggestion(key, known) or f"; the keys here are {', '.join(known)}"
                raise self.error(f"unknown key '{key}'{hint}", key)

    def _scalar(self, value: Any, key: str) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
            misplaced = len(self.address) == 1 and isinstance(value, list)  # as 'parameters' is, if it follows [assume]
            hint = "; if it belongs to the whole file, move it above the first [table]" if misplaced else ""
            raise self.error(f"'{key}' must be text in quotes{hint}", key)
        if isinstance(value, Decimal) and not value.is_finite():
            raise self.error(f"'{key}' must be a finite number", key)
        return str(Decimal(value) if isinstance(value, int) else value)  # Python refuses to print a very long int

    def string(self, key: str, default: str | None = None) -> str:
        if key not in self.data and default is None:
            raise self.error(f"'{key}' is missing")
        return self._scalar(self.data.get(key, default), key)

    def prose(self, key: str, default: str | None = "") -> str:
        text = self.string(key, default)
        with self.reading(key):
            if error := swallowed_backslash(text, strict=False):
                raise error
        return text.strip()

    def choice(self, key: str, options: Iterable[str], default: str | None = None) -> str:
        if (value := self.string(key, default)) not in (known := list(options)):
            raise self.error(f"'{key}' must be one of {', '.join(known)}{suggestion(value, known)}", key)
        return value

    def flag(self, key: str) -> bool:
        if not isinstance(value := self.data.get(key, False), bool):
            raise self.error(f"'{key}' must be true or false, without quotation marks", key)
        return value

    def strings(self, key: str) -> list[str]:
        value = self.data.get(key, [])
        return [self._scalar(item, key) for item in (value if isinstance(value, list) else [value])]

    def table(self, key: str) -> "Table":
        if not isinstance(value := self.data.get(key, {}), dict):
            raise self.error(f"'{key}' must be a table of name = value entries", key)
        return replace(self, data=value, address=(*self.address, key))

    def tables(self, key: str) -> list["Table"]:
        value = self.data.get(key, [])
        if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
            raise self.error(f"each {key} needs a header in double brackets, such as [[{key}]]", key)
        return [replace(self, data=item, address=(*self.address, key, i)) for i, item in enumerate(value)]
