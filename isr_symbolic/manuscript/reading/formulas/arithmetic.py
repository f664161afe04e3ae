"""A row of atoms as a sum of products."""

from collections.abc import Sequence
from itertools import takewhile

from isr_symbolic.kernel.terms import Term, node

from ..atoms import FUNCTION, NAME, NUMBER, UPRIGHT_E, VECTOR, Atom, plain_script, refusal
from ..layout import Node
from ..tokens import Unreadable
from . import brackets, calls, conditions, ranges
from .derivatives import derivative
from .reader import NOTHING, Factor, PartReader, Row, atom_at

_SIGNS, _OPERATORS = ("+", "-"), ("·", "*", "/")
_CROSSES = (r"\times", "×")
MAX_SIGNS = 3  # in a row


class Reader(PartReader):
    def condition(self, nodes: Sequence[Node]) -> Term:
        return conditions.condition(self, nodes)

    def link(self, left: Sequence[Node], sign: str, right: Sequence[Node]) -> Term:
        return conditions.link(self, self.quantity(left), sign, right)

    def sum(self, row: Row) -> Term:
        row = brackets.with_bars_paired(row)
        starts = [i for i, a in enumerate(row) if a.text in _SIGNS and atom_at(row, i - 1).text not in ("", *_SIGNS, *_OPERATORS)]
        summands = [row[a:b] for a, b in zip([0, *starts], [*starts, len(row)], strict=True)]
        terms = [self._signed(summand) for summand in summands]
        ranges.refuse_unclear_reach(summands, terms)
        return node("+", *terms) if terms[1:] else terms[0]

    def _signed(self, row: Row) -> Term:
        signs = list(takewhile(lambda atom: atom.text in _SIGNS, row))
        if odd := next((sign for sign in signs if sign.above or sign.below), None):
            raise refusal(odd)
        if len(signs) > MAX_SIGNS:
            raise Unreadable(f"more than {MAX_SIGNS} signs stand in a row")
        term = self.product(row[len(signs) :])
        for sign in signs:
            term = node("-", term) if sign.text == "-" else term
        return term

    def product(self, row: Row) -> Term:
        """Factors, from left to right. One that is set beside a divisor, as in 1/2b, could belong above or below."""
        if not row:
            raise Unreadable("a side or a term is missing")
        factors: list[Term] = []
        i = 0
        while i < len(row):
            operator = row[i].text if factors and row[i].text in _OPERATORS else ""
            is_cross = bool(operator) and row[i].value in _CROSSES and self.names.is_array(factors[-1])
            i += bool(operator)
            if not operator and factors:
                _refuse_juxtaposition(row[i - 1], row[i])
            is_negative = bool(operator) and atom_at(row, i).text == "-"
            factor, i = self.factor(row, i + is_negative)
            factor = node("-", factor) if is_negative else factor
            if is_cross and self.names.is_array(factor) and "matrix" not in (factor.op, factors[-1].op):
                raise Unreadable("a cross between two vectors or matrices may be one of several products")
            if atom_at(row, i).text in ("|", r"\right|") and row[i].below:
                if factors or operator:
                    raise Unreadable(r"the reach of this bar is ambiguous; write \left. e \right|_{x=a}")
                factor, i = conditions.evaluated(self, factor, row[i]), i + 1
            if operator == "/" and i < len(row) and row[i].text not in _OPERATORS:
                raise Unreadable("a factor stands beside a divisor, as in 1/2b, and could belong above or below")
            factors = [node("/", _product(factors), factor)] if operator == "/" else [*factors, factor]
        return _product(factors)

    def factor(self, row: Row, i: int) -> Factor:
        atom = atom_at(row, i)
        if atom is NOTHING:
            raise Unreadable("a formula stops after an operator")
        if found := ranges.ranged(self, row, i) or derivative(self, row, i):
            return found
        if atom.text == FUNCTION:
            return calls.function(self, row, i)
        if atom.text in (NAME, VECTOR, UPRIGHT_E):
            term, stop = calls.named(self, row, i)
        else:
            term, stop = self.raised(brackets.enclosed(self, atom), atom), i + 1
        return (node("factorial", term), stop + 1) if atom_at(row, stop).text == "!" and not row[stop].above else (term, stop)


def _product(factors: Sequence[Term]) -> Term:
    return node("*", *factors) if factors[1:] else factors[0]


def _refuse_juxtaposition(before: Atom, atom: Atom) -> None:
    is_number = atom.text == NUMBER and not atom.below
    if is_number and before.text in (NAME, NUMBER) and (not before.above or atom.value.startswith("0")):
        raise Unreadable("an operator is missing before a number")
    if before.text == NUMBER and atom.text == r"\frac" and all(plain_script(part).isdigit() for part in atom.parts):
        raise Unreadable("a number before a fraction may be a factor, or a mixed number")
