"""Statements about vectors and matrices, as statements about real numbers.

Where the entries are given, everything is worked out entry by entry. Where they are not, only sums and multiples are kept,
since those obey the laws of numbers. All else, such as a product, is wrapped in `array(...)`, of which nothing is known.
"""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from functools import cache

from isr_symbolic.kernel.terms import ONE, RELATIONS, ZERO, Term, node, substitute, subterms
from isr_symbolic.language.build import joined
from isr_symbolic.language.names import FUNCTIONS, GREEK, YIELDING, parts

from ..reading.operators import OF_ARRAYS, OVER_A_SET, OVER_SOMETHING, is_bold
from ..reading.tokens import Unreadable

MAX_ORDER = 5  # of a determinant or an inverse, which have n! terms
MAX_POWER = 4  # of a matrix
_IDENTITIES = ("I", "boldI")
_OFTEN_VECTORS = ("sigma", "pi", "chi", "xi", "phi", "psi", "mu", "nu")
_CONNECTIVES = ("and", "or", "not", "implies", "iff", "&")


@dataclass(frozen=True)
class Matrix:
    """A tuple is one row, which may also stand for a column."""

    rows: tuple[tuple[Term, ...], ...]
    is_tuple: bool = False

    @property
    def entries(self) -> list[Term]:
        return [entry for row in self.rows for entry in row]

    @property
    def is_vector(self) -> bool:
        return 1 in (len(self.rows), len(self.rows[0]))

    @property
    def is_square(self) -> bool:
        return len(self.rows) == len(self.rows[0]) <= MAX_ORDER

    @property
    def transposed(self) -> "Matrix":
        return Matrix(tuple(zip(*self.rows, strict=True)))

    @property
    def places(self) -> list[str]:
        if self.is_vector:
            return [f"entry {i + 1}" for i in range(len(self.entries))]
        return [f"row {i + 1}, column {j + 1}" for i, row in enumerate(self.rows) for j in range(len(row))]

    def fits(self, other: "Matrix") -> bool:
        are_vectors = self.is_vector and other.is_vector and (self.is_tuple or other.is_tuple)
        return len(self.entries) == len(other.entries) and (are_vectors or len(self.rows) == len(other.rows))

    def filled(self, entries: Sequence[Term]) -> "Matrix":
        width = len(self.rows[0])
        return Matrix(tuple(tuple(entries[i : i + width]) for i in range(0, len(entries), width)), self.is_tuple)

    def map(self, change: Callable[[Term], Term]) -> "Matrix":
        return self.filled([change(entry) for entry in self.entries])

    def cofactor(self, i: int, j: int) -> Term:
        rest = tuple(row[:j] + row[j + 1 :] for row in self.rows[:i] + self.rows[i + 1 :])
        minor = Matrix(rest).determinant if rest else ONE
        return node("-", minor) if (i + j) % 2 else minor

    @property
    def determinant(self) -> Term:
        return _dot(self.rows[0], [self.cofactor(0, j) for j in range(len(self.rows))])

    @property
    def inverse(self) -> "Matrix":
        order, determinant = range(len(self.rows)), self.determinant
        return Matrix(tuple(tuple(node("/", self.cofactor(j, i), determinant) for j in order) for i in order))


@dataclass(frozen=True)
class Unlisted:
    """An array whose entries are not given. In `term`, a symbol stands for any one entry."""

    term: Term


Value = Term | Matrix | Unlisted


def _joined(op: str, terms: Sequence[Term]) -> Term:
    return node(op, *terms) if terms[1:] else terms[0]


def _dot(left: Sequence[Term], right: Sequence[Term]) -> Term:
    return _joined("+", [a if b is ONE else node("*", a, b) for a, b in zip(left, right, strict=True)])


def _times(left: Value | None, right: Value) -> Value | None:
    """None if the shapes do not fit, or are not known."""
    if isinstance(left, Term) and isinstance(right, Matrix):
        return right.map(lambda entry: node("*", left, entry))
    if not isinstance(left, Matrix) or not isinstance(right, Matrix):
        return None
    columns = right.rows if right.is_tuple else right.transposed.rows
    if len(left.rows[0]) != len(columns[0]):
        return None
    product = Matrix(tuple(tuple(_dot(row, column) for column in columns) for row in left.rows))
    if len(product.entries) == 1:
        return product.entries[0]
    return Matrix((tuple(product.entries),), True) if left.is_tuple or right.is_tuple else product


def _wrapped(t: Term) -> Unlisted:
    return Unlisted(node("array", t))


def _as_term(value: Value, typed: Term) -> Term:
    return value if isinstance(value, Term) else value.term if isinstance(value, Unlisted) else node("array", typed)


class Entrywise:
    """`arrays` are the plain letters that stand for arrays, and `numbers` those that surely do not."""

    def __init__(self, arrays: Container[str], numbers: Container[str]) -> None:
        self.arrays, self.numbers = arrays, numbers
        self.value, self._has_array = cache(self._value), cache(self._holds_array)

    def _holds_array(self, t: Term) -> bool:
        return t.op in OF_ARRAYS or is_bold(t) or (t.name or t.op) in self.arrays or any(map(self._has_array, t.args))

    def statement(self, t: Term) -> Term:
        if not self._has_array(t):
            return t
        if t.op in _CONNECTIVES:
            return node("and" if t.op == "&" else t.op, *map(self.statement, t.args))
        return joined("and", [relation for _, relation in self.relations(t)])

    def relations(self, t: Term) -> list[tuple[str, Term]]:
        """A relation's entries, each with its place; or the relation alone, with no place."""
        if t.op not in RELATIONS:
            return [("", t if t.op in _CONNECTIVES else _as_term(self.value(t), t))]
        left, right = map(self.value, t.args)
        if t.op == "!=" and not (isinstance(left, Term) and isinstance(right, Term)):
            raise Unreadable("that two vectors or matrices differ is not read")
        if t.op != "=" and any(isinstance(side, Matrix) and not side.is_vector for side in (left, right)):
            raise Unreadable("a bound on a matrix may be one on its entries or on its eigenvalues")
        if isinstance(left, Matrix) and right is ZERO:
            right = left.map(lambda _: ZERO)
        if isinstance(left, Matrix) and isinstance(right, Matrix) and left.fits(right):
            return [(place, node(t.op, a, b)) for place, a, b in zip(left.places, left.entries, right.entries, strict=True)]
        return [("", node(t.op, _as_term(left, t.args[0]), _as_term(right, t.args[1])))]

    def _value(self, t: Term) -> Value:
        if not self._has_array(t):
            return t
        if is_bold(t) or t.op in self.arrays or not t.args:
            return Unlisted(t)
        if t.op in (*RELATIONS, *_CONNECTIVES):
            return self.statement(t)
        if t.op in ("tuple", "matrix"):
            rows = [[self.value(a) for a in row.args] for row in (t.args if t.op == "matrix" else [t])]
            numbers = tuple(tuple(a for a in row if isinstance(a, Term)) for row in rows)
            return Matrix(numbers, t.op == "tuple") if list(map(list, numbers)) == rows else _wrapped(t)
        return _OPERATIONS.get(t.op, Entrywise._other)(self, t)

    def _other(self, t: Term) -> Value:
        """A function with no formula takes an array as it stands."""
        values = [self.value(a) for a in t.args]
        if all(isinstance(value, Term) for value in values):
            return node(t.op, *map(_as_term, values, t.args))
        return t if t.op not in _BUILT_IN and not t.op.startswith(OVER_A_SET) else _wrapped(t)

    def _linear(self, t: Term) -> Value:
        """An operator that acts on each entry of its first argument."""
        first, rest = self.value(t.args[0]), t.args[1:]
        others = [self.value(part) for a in rest for part in (a.args if t.op == "subs" else [a])]
        if not all(isinstance(other, Term) for other in others):
            return _wrapped(t)
        rest = tuple(_as_term(self.value(a), a) for a in rest)
        if isinstance(first, Unlisted):
            return Unlisted(node(t.op, first.term, *rest)) if t.op in ("-", "/") else _wrapped(t)
        return first.map(lambda entry: node(t.op, entry, *rest)) if isinstance(first, Matrix) else node(t.op, first, *rest)

    def _sum(self, t: Term) -> Value:
        """Beside a square matrix, I is the identity."""
        values = [self.value(a) for a in t.args]
        shape = next((value for value in values if isinstance(value, Matrix)), None)
        if shape and shape.is_square and not any(name in entry.symbols for entry in shape.entries for name in _IDENTITIES):
            order = range(len(shape.rows))
            identity = node("matrix", *(node("row", *(ONE if i == j else ZERO for j in order)) for i in order))
            values = [self.value(substitute(a, dict.fromkeys(_IDENTITIES, identity))) for a in t.args]
        matrices = [value for value in values if isinstance(value, Matrix) and shape and shape.fits(value)]
        if len(matrices) == len(values):
            return matrices[0].filled([node("+", *each) for each in zip(*(m.entries for m in matrices), strict=True)])
        total = node("+", *map(_as_term, values, t.args))
        return total if all(isinstance(value, Term) for value in values) else Unlisted(total)

    def _is_number(self, factor: Term, among: Container[str], leads: bool) -> bool:
        """A plain letter beside an array may be another array. It is not if it is in the entries, or is Greek and in front."""
        if factor.op == "$":
            letter = parts(factor.name).base
            is_greek = letter in GREEK and letter.islower() and letter not in _OFTEN_VECTORS
            return factor.name in self.numbers or factor.name in among or (leads and is_greek)
        if factor.op == "+" and any(a.op == "#" or (a.op == "-" and a.args[0].op == "#") for a in factor.args):
            return True
        inner = factor.args[:1] if factor.op in ("/", "^") else factor.args
        return factor.op in ("#", "det", "tr", "entry", "inner", "norm") or (
            factor.op in ("+", "-", "*", "/", "^", "sqrt") and all(self._is_number(a, among, leads) for a in inner)
        )

    def _product(self, t: Term) -> Value:
        values = [self.value(a) for a in t.args]
        first = next((i for i, value in enumerate(values) if not isinstance(value, Term)), None)
        if first is None:
            return node("*", *map(_as_term, values, t.args))
        among = {name for value in values if isinstance(value, Matrix) for entry in value.entries for name in entry.symbols}
        is_number = [isinstance(v, Term) and self._is_number(t.args[i], among, i < first) for i, v in enumerate(values)]
        numbers = [_as_term(values[i], a) for i, a in enumerate(t.args) if is_number[i]]
        rest = [a for i, a in enumerate(t.args) if not is_number[i]]
        head, *others = map(self.value, rest)
        product: Value | None = None if isinstance(head, Term) else head
        for other in others:
            product = _times(product, other)
        product = product or _wrapped(_joined("*", rest))
        if isinstance(product, Matrix):
            return product.map(lambda entry: _joined("*", [*numbers, entry]))
        whole = _joined("*", [*numbers, _as_term(product, t)])
        return whole if isinstance(product, Term) else Unlisted(whole)

    def _power(self, t: Term) -> Value:
        base, exponent = self.value(t.args[0]), t.args[1]
        if isinstance(base, Matrix) and base.is_square and exponent is node("-", ONE):
            return base.inverse
        if isinstance(base, Matrix) and base.is_square and exponent.op == "#" and exponent.value in range(1, MAX_POWER + 1):
            return self.value(_joined("*", [t.args[0]] * int(exponent.value)))
        return self._other(t)

    def _transpose(self, t: Term) -> Value:
        value = self.value(t.args[0])
        return _wrapped(t) if not isinstance(value, Matrix) else value if value.is_tuple else value.transposed

    def _of_square(self, t: Term) -> Value:
        """|A| is the determinant of a square matrix, and of any other array some measure of its size."""
        value = self.value(t.args[0])
        if not isinstance(value, Matrix) or not value.is_square:
            return t if t.op != "abs" else node("abs", value) if isinstance(value, Term) else node("norm", t.args[0])
        return _joined("+", [row[i] for i, row in enumerate(value.rows)]) if t.op == "tr" else value.determinant

    def _inner(self, t: Term) -> Value:
        left, right = map(self.value, t.args)
        if isinstance(left, Matrix) and isinstance(right, Matrix) and left.is_vector and left.fits(right):
            return _dot(left.entries, right.entries)
        return t

    def _entry(self, t: Term) -> Value:
        value, place = self.value(t.args[0]), [int(a.value) for a in t.args[1:]]  # 0 for a letter
        if not isinstance(value, Matrix):
            return t
        rows = [value.entries] if len(place) == 1 and value.is_vector else value.rows if len(place) == 2 else []
        i, j = [1, *place][-2:]
        return rows[i - 1][j - 1] if 0 < i <= len(rows) and 0 < j <= len(rows[0]) else t


_OPERATIONS: dict[str, Callable[[Entrywise, Term], Value]] = {
    **dict.fromkeys(("-", "/", "diff", "subs", "sum"), Entrywise._linear),
    **dict.fromkeys(("det", "tr", "abs"), Entrywise._of_square),
    "+": Entrywise._sum,
    "*": Entrywise._product,
    "^": Entrywise._power,
    "transpose": Entrywise._transpose,
    "inner": Entrywise._inner,
    "entry": Entrywise._entry,
}
_BUILT_IN = {"^", *FUNCTIONS, *YIELDING, *OVER_SOMETHING}


def used_as_numbers(*terms: Term) -> set[str]:
    """The letters that stand where no array can: added to a number, in a denominator or an exponent, or in a bound."""
    places: list[Term] = []
    for t in subterms(*terms):
        is_shifted = t.op == "+" and any(part.op == "#" for a in t.args for part in (a.args if a.op == "-" else [a]))
        is_range = t.op in ("<", "<=") and t.args[0].name in ("i", "j")
        places += t.args if is_shifted or is_range else t.args[1:] if t.op in ("/", "^", "sum", "prod") else ()
    return {name for place in places for name in _bare_symbols(place)}


def used_as_matrices(term: Term) -> set[str]:
    """The capitals that stand where no number would: under det, tr or a transpose, in (Ax)_i, or in x·Ax."""
    operands = [t.args[0] for t in subterms(term) if t.op in ("det", "tr", "transpose", "entry")]
    operands += [t.args[1] for t in subterms(term) if t.op == "*" and t.args[:1] == t.args[2:] and t.args[0].name]
    factors = [a for operand in operands for a in (operand.args if operand.op == "*" else [operand])]
    return {a.name for a in factors if a.name[:1].isupper() and len(parts(a.name).base) == 1}


def _bare_symbols(t: Term) -> set[str]:
    """A product with a further letter is left out, since one of two arrays may be a number."""
    factors = [a for a in t.args if a.op != "#"]
    is_linear = t.op in ("+", "-") or (t.op == "*" and len(factors) == 1)
    return set().union(*map(_bare_symbols, factors)) if is_linear else {t.name} - {""}
