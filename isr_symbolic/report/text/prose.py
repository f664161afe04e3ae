"""Running text, as pieces that each medium sets in its own way. A string is only ever text."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from isr_symbolic.errors import InputError, printable
from isr_symbolic.kernel.terms import Term, node, read, symbol
from isr_symbolic.language.parser import parse
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation


@dataclass(frozen=True)
class Ref:
    """A step's id."""

    id: str


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Emphasis:
    text: str


@dataclass(frozen=True)
class Relation:
    """A statement printed in a proof. It holds wherever `facts` do: the step's assumptions, and what is supposed there."""

    formula: Term
    facts: tuple[Term, ...]
    meaning: Term | None = None  # if it uses a function that the proof has named: the same, with that written out


Inline = str | Term | Relation | Ref | Strong | Emphasis
Text = list[Inline]


@dataclass
class Line:
    """A sentence or two. One that `opens` a supposition governs the deeper lines after it."""

    text: Text
    depth: int = 0
    opens: bool = False


def prose(text: str, derivation: Derivation) -> Text:
    """An author's text. Backticks hold a step's id or a formula; anything else in them stays as it was typed."""
    pieces: Text = []
    for i, piece in enumerate(re.split(r"`([^`]+)`", " ".join(text.split()))):
        if i % 2 == 0:
            pieces += [piece] if piece else []
        elif any(step.id == piece or step.id.startswith(piece + ".") for step in derivation.steps):
            pieces.append(Ref(piece))
        else:
            try:
                pieces.append(parse(piece, derivation.vocabulary.closed()))
            except InputError:
                pieces.append(f"`{piece}`")
    return pieces


def listed(items: Iterable[Inline | Sequence[Inline]], last: str = " and ") -> Text:
    """a, b and c."""
    groups = [[item] if isinstance(item, Inline) else list(item) for item in items]
    pieces: Text = []
    for i, group in enumerate(groups):
        pieces += [last if i == len(groups) - 1 else ", ", *group] if i else group
    return pieces


def formula_in(piece: Inline) -> Term | None:
    if isinstance(piece, Relation):
        return piece.formula
    return piece if isinstance(piece, Term) else None


def meaning_of(piece: Inline) -> Term | None:
    """As `formula_in`, but in the derivation's own names alone."""
    return (isinstance(piece, Relation) and piece.meaning) or formula_in(piece)


def _plain(piece: Inline) -> str:
    match piece:
        case Term():
            return show(piece)
        case Relation():
            return show(piece.formula)
        case Ref():
            return piece.id
        case Strong() | Emphasis():
            return piece.text
    return piece


def assignments(point: Mapping[str, str]) -> Text:
    return listed(node("=", symbol(name), read(text)) for name, text in point.items())


def plain(pieces: Iterable[Inline]) -> str:
    return printable("".join(map(_plain, pieces)).replace("\u00a0", " "))


def length(text: Text) -> int:
    """Roughly how much of a line some text takes."""
    return len(plain(text))
