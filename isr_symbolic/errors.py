"""The two errors that reach a user, and the one warning."""

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input: the cause, the place, and the line with the offending column where they are known."""

    def __init__(self, cause: str, place: str = "", source: str = "", column: int | None = None) -> None:
        super().__init__(cause, place, source, column)
        self.cause, self.place, self.source, self.column = cause, place, source, column

    def at(self, place: str) -> "InputError":
        return InputError(self.cause, self.place or place, self.source, self.column)

    def __str__(self) -> str:
        lines = [printable(f"{self.place}: {self.cause}" if self.place else self.cause)]
        if self.source:
            column = self.column or 0
            start = max(column - 60, 0)
            before, after = (printable(part) for part in (self.source[start:column], self.source[column : column + 60]))
            lead = "    ..." if start else "    "
            lines += [lead + before + after, " " * len(lead + before) + "^"]
        return "\n".join(lines)


class InternalError(RuntimeError):
    """Two parts of the program contradict each other, so no verdict can be given."""


class ReadingWarning(UserWarning):
    """A formula was read, but it may have been meant otherwise."""


def printable(text: str) -> str:
    """Text with control characters spelled out, so that it cannot drive a terminal."""
    hidden = ("Cc", "Cf", "Cs")
    return "".join(" " if c in "\n\r\t" else ascii(c)[1:-1] if unicodedata.category(c) in hidden else c for c in text)


def suggestion(word: str, known: Iterable[str]) -> str:
    names = sorted(known)
    close = [name for name in names if name.lower() == word.lower()] or get_close_matches(word, names, 1, 0.5)
    return f"; did you mean '{close[0]}'?" if close else ""
