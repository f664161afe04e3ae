"""Names: their spellings, their parts, and which ones a formula may use."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon phi chi psi omega"
)
GREEK = dict(zip(_LOWER.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK |= {name.capitalize(): letter.upper() for name, letter in GREEK.items() if letter in "γδθλξπσυφψω"}
SPELLED = {letter: name for name, letter in GREEK.items()} | {"∆": "Delta", "ς": "sigma"}
ACCENTS = ("bar", "hat", "dot", "tilde", "star", "prime")

KEYWORDS = ("and", "or", "not", "implies", "iff", "exists", "true", "false")
# The least and the greatest number of arguments.
FUNCTIONS = {"sqrt": (1, 1), "exp": (1, 1), "log": (1, 1), "abs": (1, 1), "min": (2, 2), "max": (2, 2), "if": (3, 3)}
FUNCTIONS |= {"diff": (2, 2), "subs": (2, 99), "rootof": (4, 4), "provided": (2, 99)}
COMPUTED = {"expand": (1, 1), "factor": (1, 1), "collect": (2, 2), "coeff": (3, 3), "discriminant": (2, 2)}
COMPUTED |= {"solve": (2, 2), "rising_root": (2, 2), "falling_root": (2, 2)}
RESERVED = {*KEYWORDS, *FUNCTIONS, *COMPUTED}


def key(name: str) -> str:
    """What the spellings z2, z_2, z₂ and z_{2} have in common."""
    return re.sub(r"(?<=[^\W\d])_(?=[0-9])", "", name)


def is_letter(word: str) -> bool:
    return len(word) == 1 or word in GREEK


@dataclass(frozen=True)
class Parts:
    """How a name is typeset: Pbar_ISR is P under a bar, with the subscript ISR."""

    base: str
    accent: str
    subscripts: tuple[str, ...]
    interior: bool


def parts(name: str) -> Parts:
    head, *subscripts = [piece for piece in name.split("_") if piece] or [name]
    if digits := re.fullmatch(r"(\D+)([0-9]+)", head):
        head, subscripts = digits[1], [digits[2], *subscripts]
    accent = next((a for a in ACCENTS if head.endswith(a) and is_letter(head.removesuffix(a))), "")
    interior = subscripts[-1:] == ["interior"]
    return Parts(head.removesuffix(accent), accent, tuple(subscripts[: len(subscripts) - interior]), interior)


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
    variants = (unicodedata.normalize("NFKC", c) if unicodedata.category(c) in ("Ll", "Lu") else c for c in text)
    return "".join(new if len(new) == 1 else old for old, new in zip(text, variants, strict=True))


@dataclass
class Vocabulary:
    """The names that formulas may use. An open vocabulary takes any new name as a symbol."""

    is_open: bool = True
    spellings: dict[str, str] = field(default_factory=dict)
    functions: dict[str, int] = field(default_factory=dict)
    statements: set[str] = field(default_factory=set)
    of_state: set[str] = field(default_factory=set)  # the game's own names, which a paper writes as functions
    sources: dict[str, None] = field(default_factory=dict)  # every text read so far, in order

    def declare(self, name: str) -> str:
        return self.spellings.setdefault(key(name), name)

    def find(self, name: str) -> str | None:
        return self.spellings.get(key(name))

    def extended(self, names: Iterable[str] = ()) -> "Vocabulary":
        return Vocabulary(
            self.is_open,
            {key(name): name for name in names} | self.spellings,
            self.functions,
            self.statements,
            self.of_state,
            self.sources,
        )
