"""LaTeX as tokens that know their file and line. pylatexenc does the splitting."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from pylatexenc.latexwalker import LatexWalker, LatexWalkerError
from pylatexenc.macrospec import LatexContextDb

from isr_symbolic.language.names import plain_letters

# Tokens that stand for no character. The first two say more in their `note`.
DIRECTIVE, FAULT, PARAGRAPH = "<directive>", "<fault>", "<paragraph>"
MAX_REACH = 1000  # tokens of an argument, once a brace is known to be open: else each could be sought to the end
_DIRECTIVE = re.compile(r"[%\s]*isr\s*:(.*)", re.DOTALL)
_VERBATIM = re.compile(
    r"\\verb\*?([^A-Za-z\s*]).*?\1|\\(?:url|href)\{[^{}\n]*\}"
    r"|\\begin\s*\{((?:[vV]erbatim|lstlisting|minted|comment|filecontents|tikzpicture)\*?)\}(?s:.*?)(?:\\end\s*\{\2\}|\Z)"
)


class Token(NamedTuple):
    r"""A character or a command. `depth` counts the macros that it came through; `labels` are its row's \tag and \label."""

    text: str
    source: str = ""
    line: int = 0
    note: str = ""
    depth: int = 0
    labels: tuple[str, ...] = ()

    def saying(self, text: str, note: str = "") -> "Token":
        return Token(text, self.source, self.line, note, self.depth, self.labels)


class Unreadable(Exception):
    """The cause for which a part of a manuscript is not read."""


def text_of(tokens: Iterable[Token]) -> str:
    return "".join(t.text for t in tokens)


def directive(comment: str, at: Token) -> list[Token]:
    found = _DIRECTIVE.match(comment)
    return [at.saying(DIRECTIVE, found[1].strip())] if found else []


def tokenize(text: str, source: str, first_line: int = 1) -> Iterator[Token]:
    """Comments and verbatim text are left out, a run of spaces is one, and $$ is two tokens."""
    walker = LatexWalker(plain_letters(text), latex_context=LatexContextDb(), tolerant_parsing=True)
    state, breaks = walker.make_parsing_state(), [found.end() for found in re.finditer("\n", text)]
    position = 0
    while True:
        try:
            found = walker.get_token(position, environments=False, parsing_state=state)
        except LatexWalkerError:  # the end of the text
            return
        at = Token(" ", source, first_line + bisect_right(breaks, found.pos))
        if found.pre_space:
            yield at
        position = max(found.pos + found.len, position + 1)
        if found.tok == "macro" and (verbatim := _VERBATIM.match(text, found.pos)):
            position = verbatim.end()
        elif found.tok == "comment":
            yield from directive(found.arg, at)
        elif found.tok == "macro":
            yield at.saying("\\" + (found.arg if found.arg.strip() else " "))
        elif found.arg == "$$":
            yield from [at.saying("$")] * 2
        else:
            yield at.saying(found.arg if found.arg.strip() else PARAGRAPH)


class Stream:
    """Tokens that are taken from the front, where more may be put back."""

    def __init__(self, tokens: Iterable[Token]) -> None:
        self.pending = list(tokens)[::-1]
        self.has_open_brace = False

    def __bool__(self) -> bool:
        return bool(self.pending)

    def take(self) -> Token:
        return self.pending.pop() if self.pending else Token("")

    def put_back(self, tokens: list[Token]) -> None:
        self.pending += reversed(tokens)

    def peek(self) -> str:
        """The next text that is no space."""
        return next((t.text for t in reversed(self.pending) if t.text != " "), "")

    def skip(self, text: str) -> bool:
        if self.peek() != text:
            return False
        while self.take().text != text:
            pass
        return True

    def until(self, *closers: str) -> list[Token]:
        """All before the first closer that is outside braces, or ends a paragraph. The closer is dropped."""
        taken, depth = [], 0
        while self.pending and not ((token := self.take()).text in closers and (depth <= 0 or token.text == PARAGRAPH)):
            depth += (token.text == "{") - (token.text == "}")
            taken.append(token)
        return taken

    def _is_closed(self) -> bool:
        depth = 1
        for token in islice(reversed(self.pending), MAX_REACH if self.has_open_brace else None):
            depth += (token.text == "{") - (token.text == "}")
            if depth == 0:
                return True
        self.has_open_brace = True
        return False

    def argument(self) -> list[Token]:
        """As TeX takes one: a group without its braces, or a single token."""
        if self.skip("{"):
            return (
                self.until("}") if self._is_closed() else [t.saying(FAULT, "a brace is never closed") for t in self.pending[-1:]]
            )
        while self.pending and self.pending[-1].text == " ":
            self.take()
        return [self.take()] if self.pending and self.peek() != "}" else []

    def option(self) -> list[Token] | None:
        return self.until("]", PARAGRAPH) if self.skip("[") else None
