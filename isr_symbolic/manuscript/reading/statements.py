"""A display's statements: where each starts and ends, its sides, and the conditions that are printed beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from . import cues
from .layout import ANNOTATED, ARROWS, COLUMN, GAP, RELATIONS, ROW, WORDS, Group, Node, cut, tokens_in
from .tokens import Token, text_of

_BREAKS = (ROW, COLUMN, GAP, ",", ";", *ARROWS)
_OPERATORS = ("+", "-", "·", "/", r"\pm", r"\mp", "*")
_DOUBLE_SIGNS = {r"\pm": "+-", r"\mp": "-+"}
_BREAKS_IN_A_ROW = 5  # columns and wide spaces that are looked past
MAX_LINKS = 200  # of one statement


@dataclass(eq=False)
class Statement:
    """A chain of relations, or a bare expression.

    `remarks` are words beside it that were not read, `doubt` says that it may have been meant otherwise, and `fault` that it
    cannot be read. After an arrow it has a `premise`. If `is_posed`, the display itself makes it a condition.
    """

    nodes: list[Node]
    lead: str = ""  # the words before it
    provisos: list["Statement"] = field(default_factory=list)
    premise: "Statement | None" = None
    arrow: str = ""
    remarks: list[str] = field(default_factory=list)
    doubt: str = ""
    fault: str = ""
    is_posed: bool = False
    is_proviso: bool = False
    is_spaced: bool = False  # whether wide spaces stand round its signs, so that one does not end it

    @property
    def at(self) -> Token:
        return next(tokens_in(self.nodes))

    @property
    def signs(self) -> list[Token]:
        return [item for item in self.nodes if isinstance(item, Token) and item.text in RELATIONS]

    @property
    def relates(self) -> bool:
        return _relate(self.nodes)

    @property
    def sides(self) -> list[list[Node]]:
        return cut(self.nodes, *RELATIONS)

    @property
    def as_bounds(self) -> "Statement":
        """1 <= i <= 4 for the list i = 1, ..., 4. A last value such as n is taken to be as large as the text needs."""
        values = cut(self.sides[-1], ",")
        if [sign.text for sign in self.signs] != ["="] or not values[1:]:
            return self
        at_most = self.at.saying("<=")
        upper = [at_most, *values[-1]] * text_of(tokens_in(values[-1])).isdigit()
        return Statement([*values[0], at_most, *self.sides[0], *upper])


@dataclass
class _Piece:
    """What stands between two breaks, with the breaks and words before it."""

    breaks: list[Token]
    nodes: list[Node]
    is_spaced: bool = False

    def follows(self, *texts: str) -> bool:
        return any(token.text in texts for token in self.breaks)

    @property
    def words(self) -> str:
        """Those on its own row."""
        return " ".join(t.note.strip() for t in tokens_in(cut(self.breaks, ROW)[-1]) if t.text == WORDS)

    @property
    def relates(self) -> bool:
        return _relate(self.nodes)


def _relate(nodes: Sequence[Node]) -> bool:
    return any(item.text in RELATIONS for item in nodes)


def _is_break(nodes: Sequence[Node], i: int) -> bool:
    """Words part two statements, unless they stand where a quantity does."""
    item, before, after = nodes[i], nodes[i - 1].text if i else "", nodes[i + 1].text if nodes[i + 1 :] else ""
    if isinstance(item, Group) or item.text not in (*_BREAKS, WORDS, ".", r"\forall"):
        return False
    if item.text == ".":
        return not after.isdigit()
    last = next(
        (other.text for other in reversed(nodes[max(i - _BREAKS_IN_A_ROW, 0) : i]) if other.text not in (COLUMN, GAP)), ""
    )
    is_operand = last in (*RELATIONS, *_OPERATORS, "_", "^") or after in (*RELATIONS, "_", "^")
    if item.text != WORDS or is_operand:
        return item.text != WORDS
    is_aside = i > 0 and (before in (COLUMN, GAP) or item.note[0] == " ") and after in (*_BREAKS, ".", "")
    return cues.is_prose(item.note.strip()) or is_aside


def _pieces(nodes: Sequence[Node]) -> list[_Piece]:
    """The last may be empty, and then holds the words at the end. A relation or a last operator joins two pieces."""
    pieces = [_Piece([], [])]
    for i, item in enumerate(nodes):
        last = pieces[-1]
        if not _is_break(nodes, i):
            if item.text in RELATIONS and not last.nodes and pieces[1:] and not last.follows(ROW, WORDS, *ARROWS):
                pieces.pop()
            pieces[-1].nodes.append(item)
        elif isinstance(item, Token) and not (last.nodes and last.nodes[-1].text in (*RELATIONS, *_OPERATORS)):
            pieces += [_Piece([], [])] * bool(last.nodes)
            pieces[-1].breaks.append(item.saying(WORDS, "for all") if item.text == r"\forall" else item)
        elif item.text == GAP and nodes[i - 1] is last.nodes[-1]:
            last.is_spaced = True
    return pieces


def _bounds_an_index(piece: _Piece, before: Statement) -> bool:
    r"""As i \ge 1 does beside x_i = ..., with no word to say so."""
    left = [token.text for token in tokens_in(before.sides[0])]
    indices = set(left[left.index("_") :] if "_" in left else ()) & set("ijklmn")
    sides = cut(piece.nodes, "<", "<=", ">", ">=", "!=")
    return len(sides) > 1 and any(len(side) == 1 and side[0].text in indices for side in sides)


class _Splitter:
    def __init__(self) -> None:
        self.found: list[Statement] = []
        self.row: list[Statement] = []  # those of the current row that are no provisos
        self.current: Statement | None = None
        self.has_columns = False  # whether statements stand side by side in the row, so that none can be continued below

    def add(self, piece: _Piece) -> None:
        last_row = self.row
        for words in (t.note for row in cut(piece.breaks, ROW)[: -1 if piece.nodes else None] for t in tokens_in(row)):
            self._remark(words)
        if piece.follows(ROW) and last_row:
            self.current = last_row[-1]
        if not piece.nodes:
            return
        if self.current and self._continues(piece, self.current):
            self._join(piece, self.current)
        elif self.current and not piece.relates and not piece.follows(*ARROWS) and not self._starts_list(piece):
            self._trail(piece, self.current)
        else:
            self._start(piece)

    def _remark(self, words: str) -> None:
        if not words.startswith("\\") and not cues.merely_joins(words):
            for statement in self.row:
                statement.remarks.append(" ".join(words.split()))

    def _continues(self, piece: _Piece, current: Statement) -> bool:
        first = piece.nodes[0].text
        if piece.follows(*ARROWS) or (piece.words and first not in RELATIONS):
            return False
        if first in RELATIONS or (first in _OPERATORS and first != "-"):
            return True
        if piece.follows(",", ";", "."):
            return False
        is_indented = text_of(piece.breaks).rpartition(ROW)[2] != ""
        if first == "-":
            return not piece.relates or not current.relates or (piece.follows(ROW) and is_indented)
        is_apart = piece.follows(GAP) and not piece.follows(ROW) and (not current.is_spaced or first == "(")
        return not (piece.relates or is_apart) or (not current.relates and not piece.follows(ROW, GAP))

    def _join(self, piece: _Piece, current: Statement) -> None:
        first = piece.nodes[0].text
        if piece.follows(ROW) and self.has_columns:
            for statement in self.row:
                statement.fault = "statements stand side by side, and it is not clear which of them the next row continues"
        elif piece.follows(ROW) and (first not in (*RELATIONS, *_OPERATORS) or (first == "-" and piece.relates)):
            current.doubt = "a row may start a new formula, but is read as going on with this one"
        self._remark(piece.words)
        current.nodes += piece.nodes

    def _starts_list(self, piece: _Piece) -> bool:
        """As x does in 'for x, y > 0'."""
        return bool(piece.words) or piece.follows(GAP, ROW) or not (self.current and self.current.relates)

    def _trail(self, piece: _Piece, current: Statement) -> None:
        """What follows a comma and relates nothing, as in i = 1, ..., n."""
        current.fault = "this is a list of values"
        current.nodes += [current.at.saying(","), *piece.nodes]
        if current in self.row[1:] and len(current.sides[0]) == 1:
            self._make_proviso(current)

    def _make_proviso(self, statement: Statement) -> None:
        self.row = [other for other in self.row if other is not statement]
        statement.is_proviso = statement.is_posed = True
        for other in self.row:
            other.provisos.append(statement)

    def _start(self, piece: _Piece) -> None:
        previous, statement = self.current, Statement(list(piece.nodes), piece.words, is_spaced=piece.is_spaced)
        goes_on = previous and previous.is_proviso and not piece.follows(ROW) and not piece.words.startswith(("wh", "with"))
        if piece.follows(ROW):
            self.row, self.has_columns = self.row * cues.starts_condition(piece.words), False
        self.has_columns |= bool(self.row) and piece.follows(COLUMN) and not piece.words
        arrow = next((t.text for t in piece.breaks if t.text in ARROWS), "")
        if previous and arrow:
            statement.premise, statement.arrow, previous.is_posed = previous, arrow, True
        elif previous and "or" in piece.words.split():
            statement.is_posed = previous.is_posed = True
            statement.doubt = previous.doubt = "it is one of several alternatives"
        self.found.append(statement)
        self.current = statement
        if self.row and not arrow and (goes_on or cues.starts_condition(piece.words) or _bounds_an_index(piece, self.row[-1])):
            self._make_proviso(statement)
        else:
            self.row.append(statement)
            statement.is_posed |= cues.starts_condition(piece.words)


def statements(nodes: Sequence[Node]) -> list[Statement]:
    splitter = _Splitter()
    for piece in _pieces(nodes):
        splitter.add(piece)
    found = _with_lists_spread(splitter.found)
    for statement in found:
        if len(statement.signs) > MAX_LINKS:
            statement.fault = f"a chain is limited to {MAX_LINKS} links"
        statement.remarks += ["above its relation"] * any(sign.note == ANNOTATED for sign in statement.signs)
    return [single for statement in found for signed in _by_sign(statement) for single in _by_component(signed)]


def _with_lists_spread(found: list[Statement]) -> list[Statement]:
    r"""In x, y \in [0, 1] and b, c > 0 the bare letters share the relation."""
    for statement, following in reversed(list(zip(found, found[1:], strict=False))):
        is_letter = not statement.signs and not any(item.text in _OPERATORS for item in statement.nodes)
        is_bound = len(following.signs) == 1 and not following.lead and following.signs[0].text in ("in", ">", ">=", "<")
        if is_letter and is_bound and abs(len(statement.nodes) - len(following.sides[0])) <= 2:  # one may have a subscript
            statement.nodes += following.nodes[len(following.sides[0]) :]
    return found


def _signed(nodes: Sequence[Node], choice: int) -> list[Node]:
    def chosen(item: Node) -> Node:
        if isinstance(item, Group):
            return replace(item, items=_signed(item.items, choice))
        return item.saying(_DOUBLE_SIGNS[item.text][choice]) if item.text in _DOUBLE_SIGNS else item

    return list(map(chosen, nodes))


def _by_sign(statement: Statement) -> Iterator[Statement]:
    r"""z_{1,2} = a \mp b and z_\pm = a \pm b are two statements each. In x = a \pm b, either may be the one that holds."""
    has_sign = [any(t.text in _DOUBLE_SIGNS for t in tokens_in(side)) for side in statement.sides]
    if not any(has_sign):
        yield statement
        return
    left = statement.sides[0]
    pair = next((i for i, item in enumerate(left) if i and left[i - 1].text == "_" and _halves(item)), None)
    for choice in (0, 1):
        nodes = list(statement.nodes)
        if pair is not None and isinstance(subscript := left[pair], Group):
            nodes[pair] = replace(subscript, items=_halves(subscript)[choice])
        is_either = pair is None and not has_sign[0]
        doubt = "only one of the two signs need apply" if is_either else statement.doubt
        yield replace(statement, nodes=_signed(nodes, choice), is_posed=statement.is_posed or is_either, doubt=doubt)


def _halves(subscript: Node) -> list[list[Node]]:
    halves = cut(subscript.items, ",", "/") if isinstance(subscript, Group) else []
    return halves if len(halves) == 2 and all(len(half) == 1 and not half[0].text.islower() for half in halves) else []


def _by_component(statement: Statement) -> Iterator[Statement]:
    """(x, y) = (a, b) is two statements."""
    tuples = [
        cut(side[0].items, ",")
        for side in statement.sides
        if len(side) == 1 and isinstance(side[0], Group) and side[0].text in "(["
    ]
    is_whole = len(tuples) == len(statement.sides) > 1 and {sign.text for sign in statement.signs} == {"="}
    if not is_whole or len(set(map(len, tuples))) > 1 or len(tuples[0]) == 1 or not all(map(all, tuples)):
        yield statement
        return
    for first, *others in zip(*tuples, strict=True):
        rest = [item for sign, side in zip(statement.signs, others, strict=True) for item in (sign, *side)]
        yield replace(statement, nodes=[*first, *rest])
