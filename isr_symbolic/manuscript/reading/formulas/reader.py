"""What each kind of notation may ask of the reader, so that it can read its own parts."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from isr_symbolic.kernel.terms import Term, node

from ..atoms import FUNCTION, Atom, atoms, plain_script
from ..layout import Node
from ..names import Names
from ..tokens import Unreadable

Row = Sequence[Atom]
Factor = tuple[Term, int]  # with the position in its row at which it ends
NOTHING = Atom("")
TRANSPOSES = ("top", "intercal")


def atom_at(row: Row, i: int) -> Atom:
    return row[i] if 0 <= i < len(row) else NOTHING


@dataclass(frozen=True)
class PartReader(ABC):
    """`indices` are the letters that vary in subscripts here."""

    names: Names
    indices: frozenset[str] = frozenset()

    @abstractmethod
    def sum(self, row: Row) -> Term: ...

    @abstractmethod
    def product(self, row: Row) -> Term: ...

    @abstractmethod
    def factor(self, row: Row, i: int) -> Factor: ...

    def quantity(self, nodes: Sequence[Node]) -> Term:
        if len(nodes) == 1 and nodes[0].text == r"\{" and plain_script(nodes)[1:-1].isdigit():
            raise Unreadable("this is a set, where a number is needed")
        return self.sum(atoms(nodes))

    def with_indices(self, letters: Sequence[str]) -> Self:
        return replace(self, indices=self.indices.union(letters))

    def operand(self, row: Row, i: int, of: str) -> Factor:
        """What an operator with no bracket acts on: one factor, after which nothing may follow that could be part of it."""
        term, stop = self.factor(row, i)
        if stop < len(row) and row[stop].text not in (FUNCTION, "|", r"\right|"):
            raise Unreadable(f"the reach of {of} is ambiguous; put what it acts on in brackets, and other factors before it")
        return term, stop

    def raised(self, base: Term, atom: Atom) -> Term:
        """With the atom's exponent, if it has one. A raised T is one only where T is a number, and the base is no array."""
        if not atom.above:
            return base
        mark = plain_script(atom.above)
        if mark in TRANSPOSES or (mark == "T" and (not self.names.is_number("T") or self.names.is_array(base))):
            return node("matrix", *(node("row", a) for a in base.args)) if base.op == "tuple" else node("transpose", base)
        if mark in ("+", "*", "dagger"):
            raise Unreadable("a bracket has a raised mark, as a positive part or an adjoint has")
        return node("^", base, self.quantity(atom.above))
