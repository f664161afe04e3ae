"""The pieces of a formula. Each remembers its columns, so that an error can point at it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

# The kinds that can end an operand, and those that can start one. One of each, side by side, is a product.
ENDS = ("NAME", "NUMBER", "CLOSE", "GROUP", "SUPERSCRIPT")
STARTS = ("NAME", "NUMBER", "OPEN", "GROUP", "ROOT", "INDEXED", "FRAC", "FUNCTION", "DIFFERENTIAL")
SIGNS = ("PLUS", "MINUS")
CONNECTIVES = ("AND", "OR", "NOT", "IMPLIES", "IFF")

# What a call of diff or subs was typed as. A "loose d" stands apart from its variable, so it could also be a factor.
Notation = Literal["", "∂", "d", "loose d", "bar"]


@dataclass(frozen=True)
class Token:
    kind: str
    value: str
    start: int
    end: int
    notation: Notation = ""


@dataclass(frozen=True)
class Group:
    """A pair of brackets, with what stands between them."""

    kind: ClassVar[str] = "GROUP"
    opening: Token
    items: tuple["Item", ...]
    closing: Token

    @property
    def value(self) -> str:
        return self.opening.value

    @property
    def start(self) -> int:
        return self.opening.start

    @property
    def end(self) -> int:
        return self.closing.end

    def is_visible(self, source: str) -> bool:
        r"""Whether the brackets are printed. TeX's braces are not, nor is \left. before a bar."""
        return self.value != "." and source[self.opening.start : self.opening.end] not in ("", "{")

    def holding(self, items: Iterable["Item"]) -> "Group":
        return Group(self.opening, tuple(items), self.closing)


Item = Token | Group
NOTHING = Token("", "", 0, 0)


@dataclass(frozen=True)
class Doubt:
    """A reading that may not be the one meant. Where it does not refuse the formula, it is a warning.

    A file is refused less readily than a single claim, since its other formulas are evidence and it must go on loading.
    """

    cause: str
    column: int
    refuses: Literal["always", "outside a file", "never"] = "always"


def item_at(items: Sequence[Item], i: int) -> Item:
    """The item at a position, or NOTHING beyond either end."""
    return items[i] if 0 <= i < len(items) else NOTHING


def nested(tokens: Iterable[Token]) -> list[Item]:
    """Tokens whose brackets match, with each pair of brackets made one Group."""
    levels: list[list[Item]] = [[]]
    openings: list[Token] = []
    for token in tokens:
        if token.kind == "OPEN":
            openings.append(token)
            levels.append([])
        else:
            item = Group(openings.pop(), tuple(levels.pop()), token) if token.kind == "CLOSE" else token
            levels[-1].append(item)
    return levels[0]


def flat(items: Iterable[Item]) -> Iterator[Token]:
    for item in items:
        yield from (item.opening, *flat(item.items), item.closing) if isinstance(item, Group) else (item,)


def rows(items: Sequence[Item]) -> Iterator[Sequence[Item]]:
    """The items themselves, and then the inside of every group."""
    yield items
    for item in items:
        if isinstance(item, Group):
            yield from rows(item.items)


def split(items: Iterable[Item]) -> list[list[Item]]:
    """What stands between the commas."""
    pieces: list[list[Item]] = [[]]
    for item in items:
        if item.kind == "COMMA":
            pieces.append([])
        else:
            pieces[-1].append(item)
    return pieces


def is_sum(items: Sequence[Item]) -> bool:
    return any(item.kind in SIGNS and before.kind in ENDS for before, item in zip(items, items[1:], strict=False))


def bracketed(items: Iterable[Item], start: int, end: int) -> Group:
    """Brackets that were not typed. Like TeX's braces they only group, so a name before them is a factor."""
    return Group(Token("OPEN", "{", start, start), tuple(items), Token("CLOSE", "{", end, end))


def listed(arguments: Iterable[Sequence[Item]], start: int, end: int) -> Group:
    """The round brackets of a call, where they were not typed."""
    items = [item for argument in arguments for item in (Token("COMMA", ",", start, end), *argument)]
    return Group(Token("OPEN", "(", start, start), tuple(items[1:]), Token("CLOSE", "(", end, end))


def call(function: str, arguments: Iterable[Sequence[Item]], start: int, end: int, notation: Notation = "") -> list[Item]:
    """A call of a built-in function, in place of the text between two columns."""
    return [Token("FUNCTION", function, start, end, notation), listed(arguments, start, end)]
