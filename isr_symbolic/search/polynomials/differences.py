"""Two solutions u and w of the same polynomial equations F = 0, and a matrix M with F(u) − F(w) = M·(u − w).

They are equal wherever M is not singular.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations, product

from isr_symbolic.kernel.meaning import needs
from isr_symbolic.kernel.operators.implicit import MAX_COUPLED
from isr_symbolic.kernel.proofs import gap
from isr_symbolic.kernel.terms import Term, node, substitute, subterms, symbol
from isr_symbolic.language.build import minus, negative, total

from .encoding import Ring, is_atom


@dataclass(frozen=True)
class Twins:
    copies: Mapping[str, Term]  # the symbols of w, by those of u
    equations: Sequence[Term]  # those of both solutions
    differences: Sequence[Term]  # F(u) − F(w)
    rows: Sequence[Sequence[Term]]  # M; its first columns are those of the goals

    @staticmethod
    def among(facts: Sequence[Term], goals: Sequence[Term]) -> "Twins | None":
        """For goals that each say of two symbols that they are equal.

        >>> twins = Twins.among([formula("u^2 = a"), formula("w^2 = a")], [formula("u = w")])
        >>> shown(twins.rows[0][0])
        'u + w'
        """
        if not goals or any(f.op != "=" or f.discrete or any(side.op != "$" for side in f.args) for f in goals):
            return None
        known = list(dict.fromkeys(f for f in facts if f.op == "=" and not f.discrete and not needs(f)))
        copies = _copies({f.args[0].name: f.args[1] for f in goals}, known)
        own = [f for f in known if not f.symbols.isdisjoint(copies) and substitute(f, copies) in known]
        is_apart = len({*map(symbol, copies), *copies.values()}) == 2 * len(copies) >= 2 * len(goals)
        is_polynomial = all(t.symbols.isdisjoint(copies) for f in own for t in subterms(f) if is_atom(t))
        if not (is_apart and is_polynomial and len(own) == len(copies) <= MAX_COUPLED):
            return None
        gaps = [gap(f)[0] for f in own]
        differences = [node("+", f, node("-", substitute(f, copies))) for f in gaps]
        return Twins(copies, [*own, *(substitute(f, copies) for f in own)], differences, [_row(f, copies) for f in gaps])

    def dominance(self, i: int, side: int) -> list[Term]:
        """That the diagonal entry of a row has this sign, and is larger in size than the others together."""
        row = self.rows[i]
        choices = product(*((entry, negative(entry)) for j, entry in enumerate(row) if j != i))
        return [node(">", row[i] if side > 0 else negative(row[i]), total(others)) for others in dict.fromkeys(choices)]


def _copies(start: Mapping[str, Term], equations: Sequence[Term]) -> dict[str, Term]:
    """The symbols of the second solution by those of the first: the given ones, and all that equations couple to them."""
    copies = dict(start)
    renamings = [renaming for f, other in permutations(equations, 2) if (renaming := _renaming(f, other))]
    for _ in renamings:
        for renaming in renamings:
            if renaming.items() & copies.items() and all(copies.get(name, new) is new for name, new in renaming.items()):
                copies |= renaming
    return copies


def _renaming(f: Term, other: Term) -> dict[str, Term]:
    """The new symbols that turn one formula into the other. It is empty if there are none."""
    renaming, pending = {}, [(f, other)]
    for a, b in pending:
        if a is not b and a.op == b.op == "$":
            renaming[a.name] = b
        elif a is not b and len(a.args) == len(b.args):
            pending += zip(a.args, b.args, strict=True)
    return renaming if other.symbols.isdisjoint(renaming) and substitute(f, renaming) is other else {}


def _row(f: Term, copies: Mapping[str, Term]) -> list[Term]:
    """By changing one symbol at a time."""
    row, ring = [], Ring([f, substitute(f, copies), *map(symbol, copies), *copies.values()])
    for name, new in copies.items():
        later = substitute(f, {name: new})
        row.append(ring.term((ring.poly(f) - ring.poly(later)) / ring.poly(minus(symbol(name), new))))
        f = later
    return row
