r"""What the left sides of a manuscript's equations say of its notation.

E(H, H) = ... and E(H, D) = ... give entries of a table. F(x) = dx/dt and F(y) = dy/dt give two functions.
Δx = ... gives one quantity.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from isr_symbolic.language.names import parts

from .atoms import Atom, atoms, plain_script
from .layout import Node
from .tokens import Unreadable


def _listed(bracket: Atom) -> tuple[str, ...]:
    """The plain names that a round bracket lists, if it holds nothing else."""
    row = atoms(bracket.parts[0]) if bracket.text == "(" and bracket.parts else []
    is_list = all(a.name and not a.above and not a.below for a in row[::2]) and all(a.text in (",", "|") for a in row[1::2])
    return tuple(a.spelling for a in row[::2]) if is_list else ()


def _is_rate(side: Sequence[Node], x: str) -> bool:
    """Whether a side is dx/dt, or starts as a replicator equation does, with x(...)."""
    row = atoms(side)
    if row and row[0].text == r"\frac":
        return [plain_script(part) for part in row[0].parts] == [f"d{x}", "dt"]
    is_replicator = len(row) > 1 and row[0].spelling == x and not row[0].above and row[1].text in ("(", "[")
    return is_replicator or plain_script(side) == f"d{x}/dt" or [a.spelling for a in row] == [f"{x}dot"]


@dataclass
class Heads:
    changes: set[str] = field(default_factory=set)  # each x of a left side Δx
    rates: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # each x whose rate is called F(x)
    entries: defaultdict[str, set[tuple[str, ...]]] = field(default_factory=lambda: defaultdict(set))  # each (H, D) of E(H, D)
    general: set[str] = field(default_factory=set)  # names with a formula in their arguments, which are thus no tables

    def note(self, sides: Sequence[Sequence[Node]]) -> None:
        """The sides of one chain of equations."""
        try:
            rows = [atoms(side) for side in sides]
            if rows[0][1:] and rows[0][0].spelling == "Delta" and not rows[0][0].above and all(map(_listed, rows[0][2:])):
                self.changes.add(rows[0][1].spelling)
            for i, row in enumerate(rows[:2]):
                if len(row) == 2 and row[0].name and not row[0].above and not row[1].above:
                    self._note_call(row[0].spelling, _listed(row[1]), [*sides[:i], *sides[i + 1 : i + 2]], is_first=i == 0)
        except Unreadable:
            return

    def _note_call(self, name: str, arguments: tuple[str, ...], neighbours: Sequence[Sequence[Node]], is_first: bool) -> None:
        if len(arguments) == 1 and any(_is_rate(side, arguments[0]) for side in neighbours):
            self.rates[name].add(arguments[0])
        elif len(arguments) > 1 and is_first:
            words = re.findall("|".join(arguments), plain_script(neighbours[0]))
            if len(set(words)) == len(arguments):
                self.general.add(name)
            elif all(argument[0].isupper() for argument in arguments):
                self.entries[name].add(arguments)

    def as_entry(self, atom: Atom, bracket: Atom) -> Atom | None:
        """E_HD for E(H, D), if the manuscript gives it a value among others, one of them for a strategy against itself."""
        given = self.entries.get(atom.spelling, set())
        is_table = len(given) > 1 and any(len(set(each)) == 1 for each in given) and atom.spelling not in self.general
        if not is_table or not atom.name or atom.above or bracket.below or (labels := _listed(bracket)) not in given:
            return None
        script = "".join(labels) if all(len(label) == 1 for label in labels) else "_".join(labels)
        return replace(atom, name=replace(atom.name, below=f"{atom.name.below}_{script}"), above=bracket.above)

    def as_rate(self, atom: Atom, bracket: Atom) -> Atom:
        """F_x for the F of F(x) and F'(x), if F(y) is the rate of another variable."""
        if not atom.name or atom.below or not self.rates:
            return atom
        found = parts(atom.spelling)
        variables = self.rates.get(replace(found, marks=tuple(mark for mark in found.marks if mark != "prime")).spelling, set())
        if len(variables) < 2 or len(listed := _listed(bracket)) != 1 or listed[0] not in variables:
            return atom
        return replace(atom, name=replace(atom.name, below=f"_{listed[0]}"))
