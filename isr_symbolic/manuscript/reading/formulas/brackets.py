"""Factors that are whole in themselves: numbers, fractions, roots, and all that brackets make, matrices among it."""

from collections.abc import Sequence
from fractions import Fraction

from isr_symbolic.kernel.terms import ONE, ZERO, Term, literal, node, subterms

from ..atoms import NUMBER, Atom, plain_script, refusal
from ..layout import CASES, MATRIX, Group, Node, cut
from ..tokens import Unreadable
from .conditions import cases, condition, evaluated, relates
from .reader import PartReader, Row

_CLOSERS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}"}
_OPERATORS = {r"\frac": "/", r"\binom": "binomial", r"\lfloor": "floor", r"\lceil": "ceil", r"\left|": "abs"}
_NORM = r"\|"
_ENTRY_INDICES = set("ijklmn123456789,")
COUNTS = set("ijklmndKMNZ")
MAX_ENTRIES = 100  # of a matrix


def enclosed(reader: PartReader, atom: Atom) -> Term:
    """Without its exponent."""
    if atom.text == r"\left." and atom.parts:
        return evaluated(reader, reader.quantity(atom.parts[0]), atom)
    if atom.text == _NORM and atom.parts:
        return node("norm", *map(reader.quantity, filter(None, (atom.parts[0], atom.below))))
    if atom.below and (atom.parts or atom.text in (NUMBER, MATRIX)):
        return _subscripted(reader, atom)
    if atom.text == NUMBER:
        return literal(Fraction(atom.value))
    if atom.text == MATRIX:
        return _matrix(reader, atom)
    if not atom.parts:
        raise refusal(atom)
    return cases(reader, atom.parts[0]) if atom.text == CASES else _bracket(reader, atom)


def _bracket(reader: PartReader, atom: Atom) -> Term:
    if atom.text in _CLOSERS and atom.closer != _CLOSERS[atom.text]:
        raise Unreadable("a bracket is closed by one of another shape")
    listed = cut(atom.parts[0], ",", ";")
    if atom.text == r"\langle" and len(listed) <= 2:
        return node("inner" if listed[1:] else "angled", *map(reader.quantity, listed))
    if (atom.text == "(" and listed[1:]) or (atom.text == "[" and listed[2:]):  # [a, b] is mostly an interval
        return node("tuple", *map(reader.quantity, listed))
    inner = [reader.quantity(part) for part in atom.parts]
    if atom.text == r"\sqrt":
        return node("^", inner[0], node("/", ONE, inner[1])) if inner[1:] else node("sqrt", inner[0])
    return node(_OPERATORS[atom.text], *inner) if atom.text in _OPERATORS else inner[0]


def _subscripted(reader: PartReader, atom: Atom) -> Term:
    """1_{x = y}, or an entry such as (Ax)_i. A lone (x)_k is a factorial power, and (∂f/∂x)_k holds k fixed."""
    if atom.text == NUMBER and atom.value == "1":
        return indicator(reader, atom.below)
    if atom.text == r"\langle" and len(cut(atom.parts[0], ",")) == 1:
        return node("angled", reader.quantity(atom.parts[0]), reader.quantity(atom.below))
    if atom.text in ("(", "[") and set(plain_script(atom.below)) <= _ENTRY_INDICES and len(atom.parts[0]) > 1:
        whole = _bracket(reader, atom)
        indices = [reader.quantity([item]) for item in atom.below if item.text != ","]
        if len(indices) <= 2 and all(t.op != "diff" for t in subterms(whole)):
            return node("entry", whole, *indices)
    raise Unreadable("a subscript stands on a bracket or a number, and is no index of an entry")


def indicator(reader: PartReader, script: Sequence[Node]) -> Term:
    if len(script) == 1 and isinstance(script[0], Group):
        script = script[0].items
    if not relates(script):
        raise Unreadable("an indicator is read only of a relation, as in 1_{x = y}")
    return node("if", condition(reader, script), ONE, ZERO)


def _matrix(reader: PartReader, atom: Atom) -> Term:
    if not atom.cells:
        raise Unreadable(f"the environment {atom.value[:30]} is empty, or is no matrix")
    if len({len(row) for row in atom.cells}) > 1 or not all(map(all, atom.cells)):
        raise Unreadable("this matrix has an empty place, as a table with headings has")
    if sum(map(len, atom.cells)) > MAX_ENTRIES:
        raise Unreadable(f"a matrix is limited to {MAX_ENTRIES} entries")
    matrix = node("matrix", *(node("row", *map(reader.quantity, row)) for row in atom.cells))
    if atom.value != "bmatrix" and _is_binomial(matrix):
        reader.names.doubts.append("a column of two counts is read as a binomial coefficient, though it may be a vector")
        return node("binomial", *(row.args[0] for row in matrix.args))
    operator = {"vmatrix": "det", "Vmatrix": "norm"}.get(atom.value)
    return node(operator, matrix) if operator else matrix


def _is_binomial(matrix: Term) -> bool:
    is_pair = [len(row.args) for row in matrix.args] == [1, 1]
    return is_pair and matrix.symbols <= COUNTS and not matrix.args[1].symbols.isdisjoint("ijklm")


def with_bars_paired(row: Row) -> Row:
    """Plain bars, taken in pairs, are absolute values, and double ones norms. Nested ones leave a term missing."""
    for bar, made in ((_NORM, _NORM), ("|", r"\left|")):
        bars = [i for i, atom in enumerate(row) if atom.text == bar and not atom.parts and (bar == _NORM or not atom.below)]
        if len(bars) % 2:
            raise refusal(row[bars[0]])
        row = list(row)
        for first, last in reversed(list(zip(bars[::2], bars[1::2], strict=True))):
            inside = [item for atom in row[first + 1 : last] for item in atom.nodes]
            nodes = [*row[first].nodes, *inside, *row[last].nodes]
            row[first : last + 1] = [Atom(made, parts=[inside], above=row[last].above, below=row[last].below, nodes=nodes)]
    return row
