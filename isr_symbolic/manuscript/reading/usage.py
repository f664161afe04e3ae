r"""How an author uses each letter, over the whole manuscript. That tells f(x + y) from c(x + y), and x^N from \pi^C."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from .atoms import NAME, NUMBER, Atom, atoms, plain_script
from .layout import COLUMN, MATRIX, ROW, Group, Node, cut
from .tokens import Unreadable

_CHANGES = ("d", "Delta", "delta")  # before a letter, these may say that it changes


@dataclass
class Usage:
    numbers: set[str] = field(default_factory=set)  # names that stand in a formula with no bracket after them
    mentioned: set[str] = field(default_factory=set)  # those that stand alone in the prose
    applied: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # as in f(x), with the arguments
    counted: set[str] = field(default_factory=set)  # letters with a raised 1, which numbers a player and is hardly a power
    in_series: set[str] = field(default_factory=set)  # those with a raised 0, with which a row of powers may start
    words: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # the runs that each letter is in
    letters: set[str] = field(default_factory=set)

    def is_symbol(self, name: str) -> bool:
        return name in self.numbers or name in self.mentioned

    def note(self, side: Sequence[Node], is_all: bool = False) -> None:
        """`is_all` says that this is all of an inline formula."""
        with suppress(Unreadable):
            row = atoms(side)
            if is_all and len(row) == 1 and row[0].name and not row[0].above:
                self.mentioned.add(row[0].spelling)
                self.letters.add(row[0].name.base)
                self.words[row[0].name.base].add("")
                return
            for atom, after in zip(row, [*row[1:], Atom("")], strict=False):
                self._note_name(atom, after)
                for part in (*atom.parts, *[atom.above] * (atom.name is None or _is_compound(atom.above))):
                    self.note(part)
                if atom.text in (r"\sum", r"\prod"):
                    self.note(atom.below)
                if atom.text == MATRIX and isinstance(matrix := atom.nodes[0], Group):
                    for cell in cut(matrix.items, ROW, COLUMN):
                        self.note(cell)

    def _note_name(self, atom: Atom, after: Atom) -> None:
        if atom.name is None:
            return
        name = atom.spelling
        self.letters.add(atom.name.base)
        self.words[atom.name.base].add(atom.word)
        if (raised := plain_script(atom.above)) in ("0", "1"):
            (self.counted if raised == "1" else self.in_series).add(atom.name.base)
        if after.text in ("(", "[") and after.parts and not atom.above:
            if arguments := arguments_in(after):
                self.applied[name].update(a.spelling for a in arguments if a.name)
        elif not (name in _CHANGES and after.text == NAME) and not (name == "e" and atom.above):
            self.numbers.add(name)


def _is_compound(script: Sequence[Node]) -> bool:
    return any(item.text in ("+", "-", "/", "(", r"\frac") for item in script) and len(script) > 1


def arguments_of(bracket: Atom) -> list[list[Node]]:
    """A lone bar parts them too, as in f(m | n)."""
    halves = cut(bracket.parts[0], "|", r"\mid")
    is_parted = len(halves) == 2 and bool(halves[1]) and halves[1][0].text != "_"
    return [argument for half in (halves if is_parted else bracket.parts[:1]) for argument in cut(half, ",", ";")]


def arguments_in(bracket: Atom) -> list[Atom]:
    """The atoms in a bracket that no product would need: it has commas, or holds one letter or number."""
    row = atoms(bracket.parts[0])
    if len(arguments_of(bracket)) > 1:
        return row
    is_single = len(row) == 1 and (row[0].name or row[0].text == NUMBER) and not row[0].above
    is_for_the_power = is_single and bracket.above and row[0].name and (row[0].name.marks or row[0].name.accents)
    return row if is_single and not is_for_the_power else []
