r"""How an author uses each letter, over the whole manuscript. That tells f(x + y) from c(x + y), and x^N from \pi^C."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from .atoms import NAME, NUMBER, Atom, atoms, plain_script
from .heads import Heads
from .layout import RELATIONS, Node, cut
from .tokens import Unreadable

_CHANGES = ("d", "Delta", "delta")  # before a letter, these may say that it changes


@dataclass
class Usage:
    numbers: set[str] = field(default_factory=set)  # names that stand in a formula with no bracket after them
    mentioned: set[str] = field(default_factory=set)  # those that stand alone in the prose
    applied: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # as in f(x), with the arguments
    applied_letters: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # the same, for f_1(x) too
    needless: set[str] = field(default_factory=set)  # before a bracket that holds no sum, as in f(2x)
    brackets: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # all that each name stands before
    unraised: set[str] = field(default_factory=set)  # names that stand somewhere with nothing raised
    counted: set[str] = field(default_factory=set)  # letters with a raised 1, which numbers a player and is hardly a power
    in_series: set[str] = field(default_factory=set)  # those with a raised 0, with which a row of powers may start
    cubed: set[str] = field(default_factory=set)  # names with a raised 3 or 4
    words: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # the runs that each letter is in
    letters: set[str] = field(default_factory=set)
    heads: Heads = field(default_factory=Heads)

    def is_symbol(self, name: str) -> bool:
        return name in self.numbers or name in self.mentioned

    def numbers_players(self, atom: Atom) -> bool:
        """Whether a raised digit on this name is a label. It is not where δ stands beside δ^1 and δ^3."""
        base = atom.name.base if atom.name else ""
        return base in self.counted - self.in_series and atom.spelling not in self.cubed & self.unraised

    def seems_applied(self, name: str) -> bool:
        """Whether it never stands in a formula by itself, and its brackets are those of a function."""
        return name not in self.numbers and (name in self.applied or (name in self.needless and len(self.brackets[name]) > 1))

    def note(self, side: Sequence[Node], is_all: bool = False) -> None:
        """`is_all` says that this is all of an inline formula."""
        with suppress(Unreadable):
            row = atoms(side)
            if is_all and len(row) == 1 and row[0].name and not row[0].above:
                self.mentioned.add(row[0].spelling)
                self.unraised.add(row[0].spelling)
                self.letters.add(row[0].name.base)
                self.words[row[0].name.base].add("")
                return
            for atom, after in zip(row, [*row[1:], Atom("")], strict=False):
                self._note_name(atom, after)
                for part in (*atom.parts, *[atom.above] * (_is_power_of_bracket(atom) or _is_compound(atom.above))):
                    self.note(part)
                if atom.text in (r"\sum", r"\prod"):
                    self.note(atom.below)
                for cell in (cell for cells in atom.cells for cell in cells):
                    self.note(cell)

    def _note_name(self, atom: Atom, after: Atom) -> None:
        if atom.name is None:
            return
        name = atom.spelling
        self.letters.add(atom.name.base)
        self.words[atom.name.base].add(atom.word)
        self.unraised.update([] if atom.above else [name])
        if (raised := plain_script(atom.above)) in ("3", "4"):
            self.cubed.add(name)
        if raised in ("0", "1"):
            (self.counted if raised == "1" else self.in_series).add(atom.name.base)
        if after.text in ("(", "[") and after.parts and not atom.above:
            self.brackets[name].add(plain_script(after.parts[0]))
            if not after.above and all(item.text.lstrip("\\").isalnum() and item.text != r"\frac" for item in after.parts[0]):
                self.needless.add(name)
            if arguments := arguments_in(after):
                for taken in (self.applied[name], self.applied_letters[atom.name.base]):
                    taken.update(a.spelling for a in arguments if a.name)
        elif not (name in _CHANGES and after.text == NAME) and not (name == "e" and atom.above):
            self.numbers.add(name)


def _is_power_of_bracket(atom: Atom) -> bool:
    """(AB)^T does not show that T is a number."""
    return atom.name is None and plain_script(atom.above) != "T"


def _is_compound(script: Sequence[Node]) -> bool:
    return any(item.text in ("+", "-", "/", "(", r"\frac") for item in script) and len(script) > 1


def halves_of(bracket: Atom) -> Sequence[Sequence[Node]]:
    """What stands before and after a lone bar, as in f(m | n); or all that the bracket holds."""
    halves = cut(bracket.parts[0], "|", r"\mid")
    is_parted = len(halves) == 2 and bool(halves[1]) and halves[1][0].text != "_"
    return halves if is_parted else bracket.parts[:1]


def arguments_of(bracket: Atom) -> list[list[Node]]:
    return [argument for half in halves_of(bracket) for argument in cut(half, ",", ";")]


def arguments_in(bracket: Atom) -> list[Atom]:
    """The atoms in a bracket that no product would need: it has commas or a relation, or holds one letter or number."""
    row = atoms(bracket.parts[0])
    if len(arguments_of(bracket)) > 1 or any(atom.text in RELATIONS for atom in row):
        return row
    is_single = len(row) == 1 and (row[0].name or row[0].text == NUMBER) and not row[0].above
    is_for_the_power = is_single and bracket.above and row[0].name and (row[0].name.marks or row[0].name.accents)
    return row if is_single and not is_for_the_power else []
