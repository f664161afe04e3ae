"""Operators that run over a variable: sums, products, limits, maxima and integrals.

An integral reaches to its differential. Any other reaches to the next + or −, or to another sign with the same index.
"""

from collections.abc import Sequence
from functools import cache
from itertools import takewhile

from isr_symbolic.kernel.terms import Term, node, symbol
from isr_symbolic.language.notation.letters import LETTER

from ..atoms import FUNCTION, NAME, UPRIGHT_D, Atom, atoms, plain_script
from ..layout import CASES, RELATIONS, ROW, Node, cut, tokens_in
from ..operators import INFINITY, OVER_A_VARIABLE
from ..tokens import Unreadable
from .reader import Factor, PartReader, Row, atom_at

_SERIES = {r"\sum": "sum", r"\prod": "prod"}
_EXTREMES = ("max", "min", "sup", "inf", "argmax", "argmin")
_LIMIT, _INTEGRAL = r"\lim", r"\int"
_SERIES_FORM = r"a sum or product is read with both bounds, as in \sum_{k=0}^{n}, or with a range, as in \sum_{j \ne i}"
_RANGE_WORDS = {"=": "is", "!=": "not", "<": "below", "<=": "upto", ">": "above", ">=": "from", "not in": "outside", ":": "with"}
_RANGE_WORDS |= {"+": "plus", "-": "minus", "|": "with", r"\{": "set", r"\}": "end", "^": "raised", "*": "star", ROW: "and"}
_RANGE_WORDS |= {"[": "closed", "]": "closed", "/": "over", r"\dots": "to", r"\ldots": "to"}
_USUAL_INDICES = "ijk"  # of a sum that names none


def ranged(reader: PartReader, row: Row, i: int) -> Factor | None:
    """The factor that starts here, if it is one of these."""
    sign = row[i]
    if sign.text == _INTEGRAL:
        return _integral(reader, row, i)
    if sign.text == _LIMIT:
        return _limit(reader, row, i)
    if sign.text in _SERIES and sign.above and _is_counting(sign):
        return _series(reader, row, i)
    if sign.text in _SERIES or _is_extreme(sign) or (_is_sigma(sign) and _is_summed(sign, row[i + 1 :])):
        return _over_a_set(reader, row, i)
    return None


def refuse_unclear_reach(summands: Sequence[Row], terms: Sequence[Term]) -> None:
    """If an index comes again after a + or −, the author may have meant the sign to reach that far."""
    earlier: dict[str, Atom] = {}
    for summand, term in zip(summands, terms, strict=True):
        if earlier and (again := sorted(earlier.keys() & (_free(term) | _subscripts(summand)))):
            what = earlier[again[0]].value or earlier[again[0]].text[1:]
            raise Unreadable(f"the reach of the {what} over {again[0]} is ambiguous; put brackets round its term")
        signs = (sign for sign in summand if sign.text in (*_SERIES, _LIMIT) or _is_extreme(sign))
        earlier |= {_index(sign): sign for sign in signs}


def _is_extreme(sign: Atom) -> bool:
    return sign.text == FUNCTION and sign.value in _EXTREMES and bool(sign.below)


def _is_sigma(atom: Atom) -> bool:
    return bool(atom.name and atom.name.base == "Sigma")


def _index(sign: Atom) -> str:
    """The one letter that its subscript starts with, up to a relation."""
    row = atoms(cut(sign.below, *RELATIONS)[0])
    return row[0].spelling if len(row) == 1 and row[0].text == NAME and not row[0].above else ""


def _is_counting(sign: Atom) -> bool:
    """Whether its subscript is an index and its first value, and nothing more."""
    return [item.text for item in sign.below if item.text in (*RELATIONS, ",")] == ["="] and bool(_index(sign))


def _bound(reader: PartReader, nodes: Sequence[Node]) -> Term:
    infinite = {"infty": INFINITY, "+infty": INFINITY, "-infty": node("-", INFINITY)}
    return infinite.get(plain_script(nodes)) or reader.quantity(nodes)


def _series(reader: PartReader, row: Row, i: int) -> Factor:
    sign, index, stop = row[i], _index(row[i]), _end(row, i)
    low, high = reader.quantity(cut(sign.below, "=")[1]), _bound(reader, sign.above)
    term = reader.with_indices([index]).product(row[i + 1 : stop])
    if sign.text == r"\prod" and term.op == "*" and index not in _free(term.args[-1]):
        raise Unreadable("the reach of this product is ambiguous; put brackets round its term")
    if INFINITY.name not in high.symbols:
        return node(_SERIES[sign.text], term, symbol(index), low, high), stop
    if sign.text == r"\prod" or high is not INFINITY:
        raise Unreadable("infinity is read as the upper bound of a sum, but not of a product")
    return node("series", term, symbol(index), low), stop


def _limit(reader: PartReader, row: Row, i: int) -> Factor:
    sign, index, stop = row[i], _index(row[i]), _end(row, i)
    if not index or sign.above or len(halves := cut(sign.below, "→")) != 2:
        raise Unreadable(r"a limit is read with its variable and its point, as in \lim_{x \to 0}")
    *point, side = cut(halves[1], "^")
    sides = {"+": [symbol("above")], "-": [symbol("below")]}.get(plain_script(side), []) if len(point) == 1 else []
    term = reader.with_indices([index]).product(row[i + 1 : stop])
    return node("limit", term, symbol(index), _bound(reader, point[0] if sides else halves[1]), *sides), stop


def _integral(reader: PartReader, row: Row, i: int) -> Factor:
    depth = 0
    for j in range(i, len(row)):
        is_differential = (row[j].text == UPRIGHT_D or row[j].spelling == "d") and atom_at(row, j + 1).text == NAME
        depth += (row[j].text == _INTEGRAL) - is_differential
        is_last = is_differential and depth == 0 and j > i + 1
        if is_last and not (row[j].above or row[j + 1].above) and bool(row[i].below) >= bool(row[i].above):
            bounds = [_bound(reader, bound) for bound in (row[i].below, row[i].above) if bound]
            if not bounds:
                raise Unreadable("an integral with no bounds has no one value")
            integrand = reader.product(row[i + 1 : j - (row[j - 1].text == "·")])
            return node("integral", integrand, symbol(reader.names.spelled(row[j + 1])), *bounds), j + 2
    raise Unreadable(r"an integral is read with its differential last, and a sum in brackets: \int_a^b (u + v) \, dx")


def _over_a_set(reader: PartReader, row: Row, i: int) -> Factor:
    r"""\sum_{j \ne i} has no bounds to compute with, so it is a function with no formula, named after its range."""
    sign, stop = row[i], _end(row, i)
    words = _words(sign.below) + (["upto", *_words(sign.above)] if sign.above else []) or ["all"]
    name = "_".join([sign.value if sign.text == FUNCTION else _SERIES.get(sign.text, "sum"), *filter(str.isalnum, words)])
    letters = _letters(sign.below) if sign.below else list(_USUAL_INDICES)
    if not letters or not name.isascii() or not all(word.isalnum() or word in ",()" for word in words):
        raise Unreadable(_SERIES_FORM if sign.text != FUNCTION else f"the range of this {sign.value} is not read")
    term = reader.with_indices(letters).product(row[i + 1 : stop])
    return node(name, term, *map(symbol, [letter for letter in letters if letter in reader.indices])), stop


def _words(script: Sequence[Node]) -> list[str]:
    return [_RANGE_WORDS.get(t.text) or plain_script([t]) for t in tokens_in(script)]


@cache
def _free(t: Term) -> frozenset[str]:
    if t.op in (*_SERIES.values(), *OVER_A_VARIABLE):
        return (_free(t.args[0]) - {t.args[1].name}).union(*map(_free, t.args[2:]))
    if t.op.startswith(tuple(f"{name}_" for name in (*_SERIES.values(), *_EXTREMES))):
        return _free(t.args[0]) - {t.op.split("_")[1]}
    return frozenset[str]().union(*map(_free, t.args)) if t.args else t.symbols


def _letters(script: Sequence[Node]) -> list[str]:
    return list(dict.fromkeys(plain_script([t]) for t in tokens_in(script) if LETTER.fullmatch(t.text)))


def _subscripts(row: Row) -> set[str]:
    """The letters in the scripts, at any depth, of the names that come before any such sign of their own."""
    plain = takewhile(lambda atom: atom.text not in (*_SERIES, _LIMIT) and not _is_extreme(atom), row)
    found: set[str] = set()
    for atom in plain:
        found.update(_letters(atom.below), _letters(atom.above) if atom.above and atom.above[0].text == "(" else ())
        found.update(*(_subscripts(atoms(part)) for part in atom.parts if atom.text != CASES))
    return found


def _is_summed(sigma: Atom, rest: Row) -> bool:
    r"""Whether a \Sigma is typed for a sum: its subscript comes again in what follows."""
    return bool(sigma.below) and any(set(_letters(sigma.below)) & set(_letters(atom.nodes)) for atom in rest)


def _end(row: Row, i: int) -> int:
    def variable(sign: Atom) -> str:
        return plain_script(cut(sign.below, *RELATIONS)[0])

    signs = (j for j in range(i + 1, len(row)) if row[j].text in (*_SERIES, _LIMIT) or _is_sigma(row[j]))
    stop = next((j for j in signs if row[j].below and variable(row[j]) == variable(row[i])), len(row))
    return stop - (row[stop - 1].text in ("·", "/"))
