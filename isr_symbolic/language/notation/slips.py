"""Text that the grammar accepts, but that may well say something else to its author. Each check is one function in CHECKS."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from isr_symbolic.language.names import FUNCTIONS, GREEK, KEYWORDS, LETTERS, Vocabulary, is_letter, parts, splits
from isr_symbolic.language.tokens import CONNECTIVES, ENDS, STARTS, Doubt, Group, Item, Token, is_sum, item_at

# Words that would otherwise be multiplied into a formula, as in "x > 0 where y > 0" or "sin x".
_ENGLISH = "for all any some every each forall where when whenever with then else so thus hence since given unless is in mod"
_FUNCTION_WORDS = "ln lg sin cos tan cot sinh cosh tanh arcsin arccos arctan sgn sign det tr lim sup inf sum prod floor ceil"
_WORDS = {
    **dict.fromkeys([*_ENGLISH.split(), *KEYWORDS], "its words are and, or, not, implies, iff and exists"),
    **dict.fromkeys([*_FUNCTION_WORDS.split(), *FUNCTIONS], "a function must be one of its own, with brackets, as in log(x)"),
}
_CHANGES = ("d", "D", "delta", "Delta")  # letters that stand for a change in what follows them
_WIDE_SPACE = re.compile(r"\\[; ]|~|\n|\\en(?:space|skip)")
# Unbraced subscripts that seem to have swallowed the next letter: x_iy_i, z_2z and \pi_Cx.
_LONG_SUBSCRIPT = re.compile(r"_[0-9A-Za-z][a-z]_[^_]|_[0-9][a-z]$|^\\.*_[A-Z][a-z]$")
_UNICODE_FONT = re.compile("SCRIPT|BOLD|FRAKTUR|BLACK-LETTER|DOUBLE-STRUCK|SANS-SERIF")


@dataclass(frozen=True)
class Place:
    """One item of a formula, with what surrounds it. `symbols` are all the names in use that are no functions."""

    row: Sequence[Item]
    index: int
    source: str
    vocabulary: Vocabulary
    symbols: frozenset[str]
    bound: frozenset[str]

    def near(self, offset: int) -> Item:
        return item_at(self.row, self.index + offset)

    @property
    def item(self) -> Item:
        return self.row[self.index]

    def typed(self, offset: int = 0) -> str:
        return self.source[self.near(offset).start : self.near(offset).end]

    def is_undeclared(self, item: Item) -> bool:
        if item.kind != "NAME" or not self.vocabulary.is_open:
            return False
        return not self.vocabulary.role(item.value) and item.value not in self.bound

    def d_words(self, items: Iterable[Item]) -> list[Item]:
        """The undeclared names that look like differentials, such as dx and dbeta."""
        return [item for item in items if self.is_undeclared(item) and _is_d_word(item.value)]

    @property
    def fraction(self) -> tuple[Sequence[Item], Sequence[Item]]:
        """What stands above and below, if this item is the stroke of a fraction."""
        offsets = {"FRAC": (1, 2), "DIVIDE": (-1, 1)}.get(self.item.kind)
        if offsets is None:
            return (), ()
        above, below = (part.items if isinstance(part, Group) else [part] for part in map(self.near, offsets))
        return above, below


def exponent_or_symbol(at: Place) -> Iterator[Doubt]:
    """2e-1 where e is a symbol, and 2e1 where e1 is."""
    if at.item.kind != "NUMBER" or not (found := re.fullmatch(r"(.+)([eE])([-+]?)(.+)", at.item.value)):
        return
    digits, e, sign, power = found.groups()
    if (e in at.symbols) if sign else at.vocabulary.find(e + power):
        number, product = f"{digits}*10^({sign}{power})", f"{digits}*{e}{' ' * bool(sign)}{sign}{power}"
        yield Doubt(f"'{at.item.value}' is ambiguous; write {number} for the number, or {product}", at.item.start)


def run_together(at: Place) -> Iterator[Doubt]:
    """bz beside b and z, and x_1x_2."""
    word = at.item.value
    if not at.is_undeclared(at.item) or word in LETTERS or word in FUNCTIONS or parts(word).is_decorated:
        return
    if factors := splits(word, at.symbols):
        cause = f"'{word}' is ambiguous; write {'*'.join(factors)} for the product, or {'_'.join(factors)} for one symbol"
        yield Doubt(cause, at.item.start)
    elif _LONG_SUBSCRIPT.search(at.typed()):
        cause = f"'{at.typed()}' is read as one name, though TeX lowers only one character; write * for a product"
        yield Doubt(cause, at.item.start, "never")


def word_as_factor(at: Place) -> Iterator[Doubt]:
    if at.near(1).kind in STARTS and at.is_undeclared(at.item) and (advice := _WORDS.get(at.item.value.lower())):
        cause = f"'{at.item.value}' is not part of the language: {advice}; after a symbol of that name, write *"
        yield Doubt(cause, at.item.start, "outside a file")


def statements_side_by_side(at: Place) -> Iterator[Doubt]:
    r"""In a > 0 b > 0, or a > b \; c > d, the middle is not a product."""
    before, item = at.near(-1), at.item
    if before.kind not in ENDS or item.kind not in STARTS or not (gap := at.source[before.end : item.start]):
        return
    is_no_coefficient = (at.near(-2).kind, before.kind) == ("RELATION", "NUMBER") and before.value in ("0", "1")
    if (is_no_coefficient or _WIDE_SPACE.search(gap)) and all(
        map(_reaches_relation, (at.row[at.index :: -1], at.row[at.index :]))
    ):
        cause = "two statements may stand side by side here; join them with 'and', or write * for a product"
        yield Doubt(cause, item.start, "outside a file")


def _reaches_relation(items: Sequence[Item]) -> bool:
    stops = ("RELATION", "IN", "COMMA", "COLON", *CONNECTIVES)
    return next((item.kind for item in items if item.kind in stops), "") in ("RELATION", "IN")


def raised_label(at: Place) -> Iterator[Doubt]:
    r"""x^{(2)} is the second of several, or a second derivative; x^{eq} is a name. Neither is a power."""
    above = at.near(2)
    if (at.item.kind, at.near(1).kind, above.value) != ("NAME", "CARET", "{") or not isinstance(above, Group) or above.items[1:]:
        return
    inside = item_at(above.items, 0)
    if isinstance(inside, Group) and inside.value == "(" and [item.kind for item in inside.items] in (["NAME"], ["NUMBER"]):
        index = inside.items[0].value
        power, name = f"{at.typed()}^{{{index}}}", rf"{at.typed()}^{{\mathrm{{{index}}}}}"
        yield Doubt(
            f"a raised ({index}) is ambiguous; write {power} for a power, or {name} for a name", above.start, "outside a file"
        )
    elif at.is_undeclared(inside) and not is_letter(parts(inside.value).base):
        cause = rf"'{inside.value}' is read as an exponent; write {at.typed()}^{{\mathrm{{{inside.value}}}}} for a name"
        yield Doubt(cause, above.start, "never")


def subscript_after_exponent(at: Place) -> Iterator[Doubt]:
    r"""In plain text x^n_i raises x to n_i, but in TeX it is x_i with a raised n."""
    if (at.item.kind, at.near(1).kind) != ("NAME", "CARET") or not at.is_undeclared(at.near(2)) or "_" not in at.typed(2):
        return
    base, (raised, _, lowered) = at.typed(), at.typed(2).partition("_")
    cause = f"'{base}^{at.typed(2)}' is ambiguous; write {base}^({at.typed(2)}), or {base}_{lowered}^{raised} for a power"
    name = rf"{base}_{lowered}^{{\mathrm{{{raised}}}}}"
    yield Doubt(f"{cause}, or {name} for a name", at.item.start, "outside a file" if "\\" in at.source else "never")


def quotient_of_changes(at: Place) -> Iterator[Doubt]:
    r"""In \frac{\Delta y}{\Delta x} nobody means Δ to cancel."""
    above, below = at.fraction
    letter = item_at(below, 0)
    if letter.value in _CHANGES and not is_sum(below) and _acts(below, 0):
        places = range(len(above)) if letter.value == "d" else [0]
        if any(item_at(above, i).value == letter.value and _acts(above, i) for i in places):
            cause = f"{letter.value} is read as a factor that cancels; write diff(y, x) for a derivative, or * after a factor"
            yield Doubt(cause, at.item.start, "outside a file" if at.is_undeclared(letter) else "never")


def _acts(items: Sequence[Item], i: int) -> bool:
    """Whether an operand is set beside this item and its exponent."""
    return item_at(items, i + {"CARET": 3, "SUPERSCRIPT": 2}.get(item_at(items, i + 1).kind, 1)).kind in STARTS


def quotient_of_differentials(at: Place) -> Iterator[Doubt]:
    r"""\frac{-dx}{dt} and \frac{dx}{x\,dt} hold a derivative, but do not have its shape."""
    above, below = at.fraction
    if len(above) + len(below) <= 2 or is_sum(below):
        return
    upper, lower = map(at.d_words, (above, below))
    if lower and (upper or any(item.value == "d" and _acts(above, i) for i, item in enumerate(above))):
        word = lower[0].value
        cause = rf"{word} is read as a symbol; write a derivative as \frac{{dy}}{{{word}}}, with nothing else in the fraction"
        yield Doubt(cause, at.item.start, "outside a file")


def bare_differentials(places: Sequence[Place]) -> Iterator[tuple[str, Doubt]]:
    """dA/dB is a quotient only if both words are also used apart from such a fraction. This one looks at all the formulas."""
    pairs = [(at, (at.fraction[0][0], at.fraction[1][0])) for at in places if _is_bare_pair(at)]
    paired = {(at.source, word.start) for at, words in pairs for word in words}
    apart = {at.item.value for at in places if (at.source, at.item.start) not in paired}
    for at, (top, bottom) in pairs:
        if not {top.value, bottom.value} <= apart:
            flaw = f"would be 0, since {top.value[1:]} has no formula" if top.value[1:] else "has nothing to act on"
            cause = f"as a derivative this {flaw}; write diff(y, x) with a formula for y, or for a quotient use names such as d_x"
            yield at.source, Doubt(cause, min(at.item.start, top.start))


def _is_bare_pair(at: Place) -> bool:
    above, below = at.fraction
    return len(above) == len(below) == 1 and bool(at.d_words(below) and (at.d_words(above) or above[0].value == "d"))


def _is_d_word(word: str) -> bool:
    return word[0] == "d" and word[1:2].isalpha() and is_letter(parts(word[1:]).base)


CHECKS = (
    exponent_or_symbol,
    run_together,
    word_as_factor,
    statements_side_by_side,
    raised_label,
    subscript_after_exponent,
    quotient_of_changes,
    quotient_of_differentials,
)


class Looks:
    r"""Letters that look different and are one symbol all the same: \phi and \varphi, or ℋ and H."""

    def __init__(self) -> None:
        self.first: dict[str, tuple[str, str]] = {}  # each name's look and text, where it first has one

    def doubts(self, token: Token, source: str) -> Iterator[Doubt]:
        typed = source[token.start : token.end]
        if token.kind != "NAME" or token.notation or not (look := _look(typed)):
            return
        earlier_look, earlier = self.first.setdefault(token.value, (look, typed))
        if look != earlier_look:
            yield Doubt(f"'{earlier}' and '{typed}' are read as one symbol, {token.value}", token.start, "never")


def _look(typed: str) -> str:
    """The font or the variant of a name's first letter, or nothing where it shows none, as phi and φ do."""
    if command := re.match(r"\\(var)?([A-Za-z]+)", typed):
        return "" if command[2] not in GREEK else "variant" if command[1] else "plain"
    if typed.isascii():
        return "" if parts(typed).base in GREEK else "plain"
    font = _UNICODE_FONT.search(unicodedata.name(typed[0], ""))
    return font[0] if font else ""
