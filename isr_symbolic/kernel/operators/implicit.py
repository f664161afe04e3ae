"""Quantities that equations fix, and that have no formula.

Such a quantity unfolds to a plain symbol, so proofs need no rule for it: its equations are among a step's assumptions.
Only `subs`, calls and `diff` have to know what it depends on. At other values of those symbols it is another symbol, with
equations of its own. `theorems.unknowns` sees to it that each of these has exactly one value.
"""

import hashlib
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from ..building import total
from ..terms import ONE, RELATIONS, ZERO, Rejected, Term, node, read, substitute, subterms, symbol
from .derivatives import derivative
from .domains import bare, needs

HEADING = "solve for "
MAX_COUPLED = 6  # a determinant is written out in full
MOVED = re.compile(r".*_at[0-9a-f]{24}")  # the name of an unknown at other values, which no statement may spell


@dataclass(frozen=True)
class Unknowns:
    """Some quantities with as many equations, and the condition that picks their solution."""

    names: tuple[str, ...]
    equations: tuple[Term, ...]
    where: Term

    @staticmethod
    def stated(heading: str, text: str) -> "Unknowns":
        """As the definitions of proofs.json have it: "solve for g, h" is "first and second and where"."""
        names, statement = tuple(heading.removeprefix(HEADING).split(", ")), read(text)
        plain = all(read(name) is symbol(name) for name in names) and len(set(names)) == len(names) <= MAX_COUPLED
        if not plain or statement.op != "and" or [f.op for f in statement.args[:-1]] != ["="] * len(names):
            raise Rejected(f"{heading[:60]!r} needs one equation for each name, and then a condition")
        return Unknowns(names, statement.args[:-1], statement.args[-1])

    @property
    def heading(self) -> str:
        return HEADING + ", ".join(self.names)

    @property
    def statement(self) -> Term:
        return node("and", *self.equations, self.where)

    @property
    def gaps(self) -> list[Term]:
        return [_gap(f) for f in self.equations]

    def saying(self, statement: Term, names: Sequence[str] = ()) -> "Unknowns":
        """After its statement was unfolded, or had values put in."""
        return Unknowns(tuple(names) or self.names, statement.args[:-1], statement.args[-1])


@dataclass(frozen=True)
class Solution:
    """`unknowns` are unfolded. They are the file's `original` ones, `at` a value of each symbol that those depend on."""

    unknowns: Unknowns
    original: tuple[str, ...]
    at: tuple[tuple[str, Term], ...]

    @property
    def moves(self) -> dict[str, Term]:
        return {name: value for name, value in self.at if value.name != name}


def _gap(relation: Term) -> Term:
    return node("+", relation.args[0], node("-", relation.args[1]))


def _parts(f: Term) -> list[Term]:
    return [part for a in f.args for part in _parts(a)] if f.op == "and" else [f]


def determinant(rows: Sequence[Sequence[Term]]) -> Term:
    """By the first row."""
    if len(rows) <= 1:
        return rows[0][0] if rows else ONE
    parts = [node("*", entry, determinant([[*row[:j], *row[j + 1 :]] for row in rows[1:]])) for j, entry in enumerate(rows[0])]
    return node("+", *(node("-", part) if j % 2 else part for j, part in enumerate(parts)))


def cramer(rows: Sequence[Sequence[Term]], constants: Sequence[Term]) -> list[Term]:
    """The numerators of the solution u of rows · u + constants = 0. Their denominator is the determinant."""
    replaced = ([[*row[:j], c, *row[j + 1 :]] for row, c in zip(rows, constants, strict=True)] for j in range(len(rows)))
    return [node("-", determinant(matrix)) for matrix in replaced]


class Implicit:
    """The implicit quantities of one file, by their symbols."""

    def __init__(self) -> None:
        self.solutions: dict[str, Solution] = {}

    def add(self, unknowns: Unknowns, integers: Collection[str]) -> None:
        """They are unfolded, and may depend on those added before."""
        statement = unknowns.statement
        inputs = (statement.symbols | self.inputs(statement)) - {*unknowns.names, *self.solutions}
        at = tuple((name, symbol(name, name in integers)) for name in sorted(inputs))
        self.solutions |= dict.fromkeys(unknowns.names, Solution(unknowns, unknowns.names, at))

    def among(self, *terms: Term) -> list[Solution]:
        """Those in some unfolded terms, each after those that its own equations hold."""
        if not self.solutions:
            return []
        found: dict[Solution, None] = {}

        def visit(names: Collection[str]) -> None:
            for solution in (self.solutions[name] for name in sorted(names) if name in self.solutions):
                if solution not in found:
                    visit(solution.unknowns.statement.symbols - set(solution.unknowns.names))
                    found[solution] = None

        visit({name for t in terms for name in t.symbols})
        return list(found)

    def inputs(self, t: Term) -> frozenset[str]:
        """The symbols on which an unfolded term depends through implicit quantities."""
        return frozenset(name for s in self.among(t) for _, value in s.at for name in value.symbols)

    def substitute(self, t: Term, values: Mapping[str, Term], own: Collection[str] = ()) -> Term:
        """`own` are implicit symbols that are simply replaced."""
        moved: dict[str, Term] = {}
        for solution in (self.solutions[name] for name in t.symbols if name in self.solutions and name not in own):
            moved |= zip(solution.unknowns.names, map(symbol, self._moved(solution, values)), strict=True)
        return substitute(t, {**values, **moved})

    def _moved(self, solution: Solution, values: Mapping[str, Term]) -> tuple[str, ...]:
        at = tuple((name, bare(self.substitute(value, values))) for name, value in solution.at)
        original = self.solutions[solution.original[0]]
        if at == original.at:
            return solution.original
        mark = hashlib.sha256(repr(at).encode()).hexdigest()[:24]  # the same in every process
        names = tuple(f"{name}_at{mark}" for name in solution.original)
        if names[0] not in self.solutions:
            renamed = dict(zip(solution.original, map(symbol, names), strict=True))
            statement = self.substitute(original.unknowns.statement, dict(at) | renamed, solution.original)
            self.solutions |= dict.fromkeys(names, Solution(original.unknowns.saying(statement, names), solution.original, at))
        return names

    def derivative(self, t: Term, x: str, held: Collection[str] = ()) -> Term:
        """By the chain rule, with the implicit symbols in `held` kept constant."""
        moving = [name for name in sorted(t.symbols) if name not in held and x in self.inputs(symbol(name))]
        return total([derivative(t, x), *(node("*", derivative(t, name), self._slope(name, x)) for name in moving)])

    def _slope(self, name: str, x: str) -> Term:
        """By the implicit function theorem. Its conditions become the derivative's conditions for being defined.

        They are borders, "|", since a derivative may exist without them: g³ = x³ gives g the slope 1 at 0.
        """
        unknowns = self.solutions[name].unknowns
        rows = [[derivative(f, other) for other in unknowns.names] for f in unknowns.gaps]
        top = cramer(rows, [self.derivative(f, x, unknowns.names) for f in unknowns.gaps])[unknowns.names.index(name)]
        borders = [node("|", border, ZERO) for border in (determinant(rows), *_borders(unknowns))]
        inputs = [self.derivative(_gap(f), x, unknowns.names) for f in subterms(unknowns.where) if f.op in RELATIONS]
        return node("@", node("/", top, determinant(rows)), *borders, *unknowns.gaps, *inputs)


def _borders(unknowns: Unknowns) -> list[Term]:
    """What must not be 0 if the solution nearby is to be the theorem's branch, and not another that has entered `where`.

    Strict comparisons stay true nearby. In a closed box, the only solution of continuous equations is continuous.
    """
    if any(t.op in ("if", "√", "exists", "∀", "@") for t in subterms(unknowns.where)):
        raise Rejected(f"the derivative of {unknowns.names[0]} needs a 'where' without pieces, roots or quantifiers")
    parts = _parts(unknowns.where)
    if all(f.op in ("<", ">", "!=") for f in parts) or _is_compact(unknowns, parts):
        return []
    return [_gap(f) for f in subterms(unknowns.where) if f.op in RELATIONS]


def _is_compact(unknowns: Unknowns, parts: Sequence[Term]) -> bool:
    statement, names = unknowns.statement, unknowns.names
    if any(f.op not in ("<=", ">=") for f in parts) or any(t.op == "if" for t in subterms(statement)):
        return False
    ordered = [f.args if f.op == "<=" else f.args[::-1] for f in parts]
    above = {low.name for low, high in ordered if high.symbols.isdisjoint(names)}
    below = {high.name for low, high in ordered if low.symbols.isdisjoint(names)}
    return set(names) <= above & below and all(c.symbols.isdisjoint(names) for c in needs(statement))
