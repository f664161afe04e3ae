"""Which equations of a manuscript are definitions, and which names an unread statement leaves in the dark."""

from collections.abc import Callable
from dataclasses import dataclass, field

from isr_symbolic.kernel.terms import ZERO, Term, node, subterms
from isr_symbolic.language.build import joined
from isr_symbolic.language.names import is_letter, parts

from .links import EQUALS, Reading, has_order_term, links_of, sides_of
from .meaning.families import general_members
from .meaning.glossary import Glossary
from .meaning.unknowns import STANDARD
from .meaning.writing import matrix_of
from .reading import cues
from .reading.atoms import VECTOR, atoms
from .reading.layout import DEFINING, MATRIX, Group, cut, tokens_in
from .reading.operators import OVER_A_SET, is_bold, is_call, name_of, names_in, ranges_over_something
from .reading.passages import Passage
from .reading.statements import Statement
from .reading.tokens import Unreadable
from .reading.usage import Usage

_GIVING_A_VALUE = (*EQUALS, "≈", "∼", "→")


def is_head(t: Term | None) -> bool:
    """A name, or a function of distinct letters."""
    if t is None or not name_of(t) or t.op in STANDARD or t.op.startswith(OVER_A_SET):
        return False
    return all(a.op == "$" and not is_bold(a) for a in t.args) and len(set(t.args)) == len(t.args)


def _is_rate(t: Term) -> bool:
    return bool(t.name) and "dot" in parts(t.name).accents


@dataclass
class Definer:
    glossary: Glossary
    usage: Usage
    holds: Callable[[Term, Glossary], bool]
    posed: list[Term] = field(default_factory=list)  # the equations so far that hold only in a case
    done: dict[Statement, dict[int, Term]] = field(default_factory=dict)

    def definitions(self, statement: Statement, passage: Passage) -> dict[int, Term]:
        """Enter a statement's definitions, once. Their heads are returned, by the position of their link."""
        if statement not in self.done:
            self.done[statement] = {} if statement.fault or not statement.signs else self._entered(statement, passage)
        return self.done[statement]

    def pass_over(self, statement: Statement) -> None:
        """A display that is skipped may be all that gives its left side a meaning."""
        if statement.signs and statement.signs[0].text in _GIVING_A_VALUE:
            names = [name for name in _first_names(statement) if name not in self.glossary.variables]
            self.glossary.lost.update(names)
            self.glossary.doubt(names, f"the formula for {{}} on line {statement.at.line} is skipped")

    def _entered(self, statement: Statement, passage: Passage) -> dict[int, Term]:
        sides, signs = sides_of(statement, self.usage, self.glossary.known), [sign.text for sign in statement.signs]
        found = {}
        first = int(sides[0].term is sides[1].term is not None and len(signs) > 1)  # as in \dot x = dx/dt = ...
        for i, sign in enumerate(signs):
            left, right = sides[i : i + 2]
            is_reversed = sign == "=:" or (sign in DEFINING and is_head(right.term) and (i > 0 or not is_head(left.term)))
            head, body = (right, left) if is_reversed else (left, right)
            if sign not in EQUALS or not (i == first or sign in DEFINING) or not head.term or not body.term:
                continue
            if is_head(head.term) and not has_order_term(body) and self._defines(head.term, body.term, sign, statement, passage):
                self.glossary.define(
                    head.term, body.term, statement.signs[i], statement.doubt or body.doubt, self._range(statement)
                )
                found[i] = head.term
                if cues.names_a_case(passage.before):
                    self.glossary.of_a_case.add(self.glossary.entries[name_of(head.term)])
        found |= self._shared(sides, signs, statement, passage) if passage.kind == "display" and not first else {}
        self._note_arrays(sides, signs, statement)
        self._note_result(sides, signs, statement)
        if signs[0] in _GIVING_A_VALUE and not first and 0 not in found:
            self._note_loss(statement, sides, passage)
        return found

    def _shared(self, sides: list[Reading], signs: list[str], statement: Statement, passage: Passage) -> dict[int, Term]:
        """In y = y^* = ... the formula is that of the second name. In F(x) = dx/dt = ... it is that of both."""
        if len(signs) < 2 or signs[0] not in EQUALS or signs[1] != "=":
            return {}
        first, second, body = (side.term for side in sides[:3])
        if not (first and second and body and is_head(first) and is_head(second)) or not body.symbols or name_of(body):
            return {}
        is_alias = any(_is_rate(one) and is_call(other) for one, other in ((first, second), (second, first)))
        is_alias = is_alias and self._defines(first, body, "=", statement, passage)
        if has_order_term(sides[2]) or not self._defines(second, body, "=", statement, passage):
            return {}
        self.glossary.define(second, body, statement.signs[1], statement.doubt or sides[2].doubt, self._range(statement))
        if is_alias:
            self.glossary.define(first, second, statement.signs[0])
            return {0: first, 1: second}
        return {1: second}

    def _note_result(self, sides: list[Reading], signs: list[str], statement: Statement) -> None:
        """In '... = W' a new letter may be getting its meaning."""
        before, last = sides[-2].term, sides[-1].term
        if signs[-1] in EQUALS and last and last.name and before and before.args and not name_of(before):
            known = (*self.glossary.seen, *self.glossary.entries, *self.glossary.free, *self.glossary.used_by(before))
            self.glossary.doubt({last.name}.difference(known), f"{{}} may be defined by the equation on line {statement.at.line}")

    def _note_arrays(self, sides: list[Reading], signs: list[str], statement: Statement) -> None:
        """A letter that equals an array is one. The letters of a tuple such as (x, y) get values that are not entered."""
        for left, sign, right in zip(sides, signs, sides[1:], strict=False):
            if sign not in _GIVING_A_VALUE or not left.term:
                continue
            if left.term.name and left.term.name not in self.glossary.entries and right.term:
                self.glossary.arrays |= {left.term.name} if self.glossary.is_array(right.term) else set()
            elif left.term.op in ("tuple", "matrix") and not (right.term and not right.term.symbols):
                cells = [cell for part in left.term.args for cell in (part.args if part.op == "row" else [part])]
                names = [cell.name for cell in cells if cell.name and cell.name not in self.glossary.entries]
                self.glossary.doubt(
                    names * (len(names) == len(cells)), f"{{}} is given within an array, on line {statement.at.line}"
                )

    def _defines(self, head: Term, body: Term, sign: str, statement: Statement, passage: Passage) -> bool:
        glossary, name = self.glossary, name_of(head)
        used = glossary.used_by(body)
        self._note_twofold(head, body, sign, statement)
        if name in used or any(a.name in (*glossary.entries, *glossary.arrays) for a in head.args):
            return False
        names_an_array = is_bold(head) or (name in glossary.arrays and body.name)
        if (names_an_array and not glossary.is_array(body)) or self._follows(head, body):
            return False
        if sign in (":=", "=:"):
            return name not in glossary.variables or is_call(head)
        if name in glossary.entries or name in glossary.free or statement.is_proviso or (statement.is_posed and statement.doubt):
            return False
        if sign == "≡" and not body.symbols and (body is ZERO or name in glossary.seen or cues.poses(passage.before)):
            return False  # it says that something vanishes, or is constant, in a case
        if is_call(head):
            if sign != "≡" and self._is_at_a_point(head):
                return False
            is_formula = passage.kind == "display" and not name_of(body)  # f(x) = g(x) may be a condition
            letters = {*used, *(parts(other).base for other in used)}  # x_1 counts for x
            is_of_its_arguments = any(a.name in letters for a in head.args)
            return sign == "≡" or (is_of_its_arguments and (is_formula or self._introduces(name, body, statement, passage)))
        is_solution = statement.premise or any(names_in(head, body) <= set(glossary.used_by(f)) for f in self.posed)
        is_solution = is_solution and not any(t.op == "matrix" for t in subterms(body))
        if name in glossary.variables or (is_solution and is_letter(name)):
            return False  # but x^* = ... gives a solution its name
        return sign == "≡" or self._introduces(name, body, statement, passage)

    def _note_twofold(self, head: Term, body: Term, sign: str, statement: Statement) -> None:
        """The bare name of a function may be getting a meaning of its own: a value of that function, or a matrix."""
        glossary, name = self.glossary, name_of(head)
        if is_call(head) and not any(item.text == "(" for item in statement.sides[0]):
            becomes_a_matrix = body.op == "matrix" and name in glossary.entries and name not in glossary.arrays
            if becomes_a_matrix or (sign == ":=" and name in glossary.used_by(body)):
                glossary.twofold.add(name)

    def _is_at_a_point(self, head: Term) -> bool:
        """P(z^*) = ... gives one value of P, and no formula for it. So does P(z_2) = ..., if there is a P(z_0) too."""
        argument = parts(head.args[0].name)
        if head.args[1:] or argument.spelling == argument.base:
            return False
        others = map(parts, self.usage.applied.get(head.op, ()))
        siblings = [argument, *(other for other in others if other.base == argument.base)]
        return any("star" in s.marks or "hat" in s.accents or s.subscripts == ("0",) for s in siblings)

    def _follows(self, head: Term, body: Term) -> bool:
        """Whether J_11 or f_1 has this value already, by the formula for J or f_i."""
        entries = self.glossary.entries
        if not head.name or head.name in entries:
            return False
        is_member = not entries.keys().isdisjoint(general_members(head))
        return bool(matrix_of(head.name, entries)) or (is_member and self.holds(node("=", head, body), self.glossary))

    def _range(self, statement: Statement) -> Term | None:
        """What is said beside a definition, as far as it can be read."""
        provisos = (proviso.as_bounds if proviso.fault else proviso for proviso in statement.provisos)
        links = (link for proviso in provisos for link in links_of(proviso, self.usage, self.glossary.known))
        terms = [link.reading.term for link in links if link.reading.term]
        return joined("and", terms) if terms else None

    def _introduces(self, name: str, body: Term, statement: Statement, passage: Passage) -> bool:
        """Whether name = body gives a new name its meaning, and is no case such as x = 0 or a = b."""
        is_new, is_posed = name not in self.glossary.seen, cues.poses(passage.before) or statement.is_posed
        if body.op == "matrix" and (is_new or passage.kind == "display"):
            return True
        if not body.symbols or name_of(body):
            is_like = parts(name_of(body) or "0").base == parts(name).base or "dot" in parts(name).accents
            is_case = passage.kind == "inline" and (not body.symbols or len(statement.signs) > 1)
            return is_new and not (is_posed or is_like or is_case)
        if passage.kind == "inline":
            return cues.explains(passage.before) or (is_new and not is_posed)
        return is_new or not is_posed or "dot" in parts(name).accents

    def _note_loss(self, statement: Statement, sides: list[Reading], passage: Passage) -> None:
        """An equation that is not read, or not exact, may be all that gives its left side a meaning."""
        if sides[0].term and sides[1].term and statement.signs[0].text in EQUALS and not has_order_term(sides[1]):
            if is_head(sides[0].term) and sides[0].term.name in sides[1].term.symbols and not cues.poses(passage.before):
                self.glossary.doubt([sides[0].term.name], f"{{}} is given by an equation in itself, on line {statement.at.line}")
            return
        if statement.is_proviso or (
            statement.signs[0].text not in EQUALS and not (sides[1].term is None or sides[1].term.symbols)
        ):
            return  # as in N → 1, or i = 1, ..., n
        if passage.kind == "inline" and statement.signs[0].text == "→":
            return
        named = [side.term for side in sides[:2] if side.term and name_of(side.term)]
        if named and ranges_over_something(named[0]) and not is_head(named[0]) and name_of(named[0]) not in self.glossary.entries:
            return  # a mean or a sum over a set is unknown anyway
        names = [name_of(term) for term in named[:1]] or _first_names(statement)
        names = [name for name in names if name not in self.glossary.entries or passage.kind == "display"]
        self.glossary.lost.update(names)
        fault = "is not exact" if sides[0].term and sides[1].term else "could not be read"
        self.glossary.doubt(names, f"the definition of {{}} on line {statement.at.line} {fault}")
        if len(statement.sides[0]) <= 3 and _is_array(statement):  # a letter and its subscript
            self.glossary.arrays |= set(names) - self.glossary.variables


def _first_names(statement: Statement) -> list[str]:
    """What a left side may define: its first letter, or p' in w p' = ... A longer one defines nothing."""
    try:
        row = atoms(statement.sides[0])
    except Unreadable:
        return []
    return [atom.spelling for atom in row if atom.name and atom.text != VECTOR and len(row) <= 2]


def _is_array(statement: Statement) -> bool:
    right = statement.sides[1]
    is_tuple = len(right) == 1 and isinstance(right[0], Group) and right[0].text in "([" and len(cut(right[0].items, ",")) > 1
    return is_tuple or any(token.text in (MATRIX, r"\bordermatrix") for token in tokens_in(right))
