"""Names: their spellings, their parts, and which ones a formula may use."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal

from .tokens import Item

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon phi chi psi omega"
)
GREEK = dict(zip(_LOWER.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK |= {name.capitalize(): letter.upper() for name, letter in GREEK.items() if letter in "γδθλξπσυφψω"}
SPELLED = {letter: name for name, letter in GREEK.items()} | {"∆": "Delta", "ς": "sigma"}
LETTERS = GREEK | {"ell": "ℓ"}  # the letters that are spelled as words

# The plain spelling of a name is its letter, then a font such as "cal", then these words, then _subscripts,
# then __label for a raised word.
ACCENTS = ("bar", "hat", "dot", "ddot", "tilde", "check")
MARKS = ("star", "prime", "plus", "minus", "dagger")  # raised
SIGN_WORDS = {"+": "plus", "-": "minus"}
_DECORATION = "|".join((*ACCENTS, *MARKS))
_DECORATED = re.compile(
    rf"(?P<letter>{'|'.join(LETTERS)}|.)(?P<font>(?<=\b[A-Z])cal|(?<=\b[A-Za-z])(?:frak|sans|roman))?"
    rf"(?P<words>(?:{_DECORATION})*)"
)
# One term of a subscript that is a sum, such as i+1, which is spelled iplus1.
SUMMAND = rf"(?:[0-9]*(?:{'|'.join(LETTERS)}|[A-Za-z])|[0-9]+)"
_SUBSCRIPT_SUM = re.compile(rf"plus|minus|{SUMMAND}?(?:(?:plus|minus){SUMMAND})+")

KEYWORDS = ("and", "or", "not", "implies", "iff", "exists", "true", "false")
MAX_ORDER = 9  # of a derivative
# The least and the greatest number of arguments.
FUNCTIONS = {"sqrt": (1, 1), "exp": (1, 1), "log": (1, 1), "abs": (1, 1), "min": (2, 99), "max": (2, 99), "if": (3, 3)}
FUNCTIONS |= {"diff": (2, 2), "subs": (2, 99), "rootof": (4, 4), "provided": (2, 99)}
COMPUTED = {"expand": (1, 1), "factor": (1, 1), "collect": (2, 2), "coeff": (3, 3), "discriminant": (2, 2)}
COMPUTED |= {"solve": (2, 2), "rising_root": (2, 2), "falling_root": (2, 2)}
RESERVED = {*KEYWORDS, *FUNCTIONS, *COMPUTED}
# These are functions only where they are called, and only in a file that has no such name of its own.
YIELDING = {"sum": (4, 4), "prod": (4, 4), "binomial": (2, 2), "closed": (1, 1)}


COMBINING = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot"}


def accented(character: str) -> tuple[str, str] | None:
    """The letter and the accent that one character holds, as z and dot for ż."""
    both = unicodedata.normalize("NFD", character)
    return (both[0], COMBINING[both[1:]]) if both[1:] in COMBINING and both[0].isascii() else None


@cache
def key(name: str) -> str:
    """What the spellings z2, z_2, z₂ and z_{2} have in common, and likewise ż and zdot, or xstardot and xdotstar."""
    if (found := parts(name)).accents and found.marks:
        name = found.spelling
    if not name.isascii() and len(found.base) == 1 and (pair := accented(name[0])):
        name = "".join(pair) + name[1:]
    return re.sub(r"(?<=[^\W\d_])_(?=[0-9])", "", name)


def is_letter(word: str) -> bool:
    return len(word) == 1 or word in LETTERS


@dataclass(frozen=True)
class Parts:
    """How a name is typeset: Pbar_ISR is P under a bar with the subscript ISR, and kappa__in is κ with a raised "in"."""

    base: str
    font: str = ""
    accents: tuple[str, ...] = ()  # innermost first
    marks: tuple[str, ...] = ()
    subscripts: tuple[str, ...] = ()
    label: str = ""
    interior: bool = False

    @property
    def is_raised(self) -> bool:
        """Whether the place of an exponent is taken."""
        return bool(self.marks or self.label or self.interior)

    @property
    def is_decorated(self) -> bool:
        return bool(self.font or self.accents or self.marks or self.label)

    @property
    def spelling(self) -> str:
        head = "".join((self.base, self.font, *self.accents, *self.marks))
        return "_".join((head, *self.subscripts, *["interior"] * self.interior)) + f"__{self.label}" * bool(self.label)


@cache
def parts(name: str) -> Parts:
    stem, _, label = name.partition("__")
    head, *subscripts = [piece for piece in stem.split("_") if piece] or [name]
    if digits := re.fullmatch(r"(\D+)([0-9]+)", head):
        head, subscripts = digits[1], [digits[2], *subscripts]
    interior = subscripts[-1:] == ["interior"]
    below = tuple(subscripts[:-1] if interior else subscripts)
    if not (found := _DECORATED.fullmatch(head)):
        return Parts(head, subscripts=below, label=label, interior=interior)
    words = re.findall(_DECORATION, found["words"])
    accents, marks = (tuple(word for word in words if word in kind) for kind in (ACCENTS, MARKS))
    return Parts(found["letter"], found["font"] or "", accents, marks, below, label, interior)


def subscript_pieces(subscript: str) -> list[str]:
    """What a subscript is set from: i, plus and 1 for iplus1, and otherwise the whole word."""
    if comma := re.fullmatch(r"(.+)comma([0-9].*)", subscript):
        return [comma[1], "comma", comma[2]]
    if not _SUBSCRIPT_SUM.fullmatch(subscript):
        return [subscript]
    return [piece for piece in re.split("(plus|minus|[0-9]+)", subscript) if piece]


def reading_order(name: str) -> tuple[int, str]:
    """Latin parameters, then Greek ones, then the letters that stand for shares."""
    base = parts(name).base
    return (1, GREEK[base] + name) if base in GREEK else (2 if base in ("x", "y", "z") else 0, name)


def splits(word: str, known: Iterable[str]) -> list[str]:
    """A way to read a word as a product of known names, or nothing."""
    word = key(word)
    names = sorted((name for name in known if key(name) != word), key=lambda name: (-len(name), name))
    ways: dict[int, list[str]] = {0: []}
    for start in range(len(word)):
        for name in names if start in ways else []:
            if word.startswith(key(name), start):
                ways.setdefault(start + len(key(name)), [*ways[start], name])
    return ways.get(len(word), [])


def plain_letters(text: str) -> str:
    """Variant letters (µ, ϵ, 𝑥) as the ordinary ones, one for one, so that columns stay in place."""
    if text.isascii():
        return text
    variants = (unicodedata.normalize("NFKC", c) if unicodedata.category(c) in ("Ll", "Lu") else c for c in text)
    return "".join(new if len(new) == 1 else old for old, new in zip(text, variants, strict=True))


Role = Literal["parameter", "variable", "share", "defined"]


@dataclass
class Vocabulary:
    """The names that formulas may use. An open vocabulary takes any new name as a symbol."""

    is_open: bool = True
    spellings: dict[str, str] = field(default_factory=dict)
    roles: dict[str, Role] = field(default_factory=dict)  # the names that were declared or defined, in order
    functions: dict[str, tuple[str, ...]] = field(default_factory=dict)  # each with the names of its arguments
    statements: set[str] = field(default_factory=set)
    of_state: set[str] = field(default_factory=set)  # the game's own names, which a paper writes as functions
    sources: dict[str, Sequence[Item]] = field(default_factory=dict)  # every text read so far, and how it was read
    constants: set[str] = field(default_factory=set)  # holds e once e^x has been read as the exponential, here or in a copy

    @property
    def has_misread_e(self) -> bool:
        """Whether e was read as Euler's number, and a later formula showed it to be a symbol."""
        return "e" in self.constants and self.find("e") is not None

    def declare(self, name: str, role: Role | None = None) -> str:
        spelling = self.spellings.setdefault(key(name), name)
        if role:
            self.roles[spelling] = role
        return spelling

    def find(self, name: str) -> str | None:
        return self.spellings.get(key(name))

    def role(self, name: str) -> Role | None:
        return self.roles.get(self.find(name) or "")

    def is_function(self, word: str) -> bool:
        return word in FUNCTIONS or self.find(word) in self.functions

    @property
    def shares(self) -> list[str]:
        return [name for name, role in self.roles.items() if role == "share"]

    def extended(self, names: Iterable[str] = ()) -> "Vocabulary":
        """With some local names, which the original does not learn."""
        return replace(self, spellings={key(name): name for name in names} | self.spellings)

    def closed(self) -> "Vocabulary":
        """For formulas from outside the file: a new symbol there is a slip, and they are reviewed apart from the file's own."""
        return replace(self, is_open=False, sources={})
