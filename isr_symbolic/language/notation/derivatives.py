r"""Leibniz's notation, as calls of diff: \frac{dG}{dz}, ∂²f/∂x∂y, \frac{d}{dx}(x^2). The rate dx/dt of a symbol is the name xdot.

A fraction is a derivative if both its parts are differentials and their orders agree. If they do not agree it is refused,
unless d or its words are symbols. Whether the derivative says what was meant is for dependence.py.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from isr_symbolic.errors import InputError
from isr_symbolic.language.names import MAX_ORDER, Vocabulary, is_letter, parts
from isr_symbolic.language.tokens import STARTS, Group, Item, Notation, Token, bracketed, call, is_sum, item_at, listed

TIME = "t"
_IN_A_PRODUCT = (*STARTS, "CARET", "SUPERSCRIPT")
ADVICE = r"write diff(y, x) or \mathrm{d} for a derivative, d*y where d is a factor, and d_y for a name"


@dataclass(frozen=True)
class _Differential:
    """d²y is the sign d, the order 2 and the rest y. `word` is what was typed, which may be dy as one word."""

    sign: Notation
    word: Token
    order: int
    rest: Sequence[Item]

    @property
    def is_partial(self) -> bool:
        return self.sign == "∂"


@dataclass(frozen=True)
class _Quotient:
    """The two parts of something that has the shape of a derivative, and the items that it takes up."""

    top: _Differential
    bottom: _Differential
    first: int
    stop: int


def _exponent(items: Sequence[Item]) -> tuple[int, int]:
    """The whole exponent that some items start with, and how many of them it takes; without one, 1 and none."""
    first, second = item_at(items, 0), item_at(items, 1)
    if isinstance(second, Group) and len(second.items) == 1:
        second = second.items[0]
    if first.kind == "SUPERSCRIPT" and first.value.isdigit():
        return int(first.value), 1
    return (int(second.value), 2) if (first.kind, second.kind) == ("CARET", "NUMBER") and second.value.isdigit() else (1, 0)


def rate(name: str, order: int = 1) -> str:
    """The name that is typeset as this one under a dot, or under two."""
    found = parts(name)
    return replace(found, accents=(*found.accents, "dot" if order == 1 else "ddot")).spelling


class Derivatives:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary

    def rewritten(self, items: Sequence[Item]) -> list[Item]:
        """From right to left, so that the operand of d/dx is already in its final form."""
        row = [item.holding(self.rewritten(item.items)) if isinstance(item, Group) else item for item in items]
        i = len(row) - 1
        while i >= 0:
            found = self._fraction(row, i) or self._slashed(row, i)
            if found and (variables := self._variables(found, row, i)):
                stop = found.stop if found.top.rest else self._operand_end(row, found)
                body = found.top.rest or row[found.stop : stop]
                row[found.first : stop] = [self._derivative(found, body, variables, row[found.first].start, row[stop - 1].end)]
                i = found.first
            i -= 1
        return row

    def _differential(self, items: Sequence[Item]) -> _Differential | None:
        first = item_at(items, 0)
        if isinstance(first, Group) or not (first.kind == "DIFFERENTIAL" or (first.kind == "NAME" and first.value[0] == "d")):
            return None
        if first.kind == "NAME" and first.value != "d":
            if not self._is_variable(first.value[1:]):
                return None
            return _Differential("d", first, 1, [replace(first, value=first.value[1:], start=first.start + 1), *items[1:]])
        order, taken = _exponent(items[1:])
        rest = items[1 + taken :]
        sign: Notation = "loose d" if first.kind == "NAME" else "∂" if first.value == "∂" else "d"
        return _Differential(sign, first, order, rest) if not rest or rest[0].kind in STARTS else None

    def _is_variable(self, word: str) -> bool:
        """Whether a word that follows a d can be what is differentiated: dx and dbeta, but not delta or d2."""
        if not word[0].isalpha():
            return False
        return is_letter(parts(word).base) or bool(self.vocabulary.find(word) or re.fullmatch("[A-Za-z](?:d[A-Za-z])+", word))

    def _fraction(self, row: Sequence[Item], i: int) -> _Quotient | None:
        above, below = item_at(row, i + 1), item_at(row, i + 2)
        if row[i].kind != "FRAC" or not isinstance(above, Group) or not isinstance(below, Group):
            return None
        top, bottom = self._differential(above.items), self._differential(below.items)
        return _Quotient(top, bottom, i, i + 3) if top and bottom else None

    def _slashed(self, row: Sequence[Item], i: int) -> _Quotient | None:
        if row[i].kind != "DIVIDE":
            return None
        after = item_at(row, i + 1)
        bottom = self._differential(after.items if isinstance(after, Group) else row[i + 1 : i + 3])
        if bottom is None or not (found := self._numerator(row, i, bottom)):
            return None
        top, first = found
        if isinstance(after, Group):
            return _Quotient(top, bottom, first, i + 2)
        stop = i + 1 + self._denominator_length(row[i + 1 :], top.order)
        return _Quotient(top, self._differential(row[i + 1 : stop]) or bottom, first, stop)

    def _numerator(self, row: Sequence[Item], slash: int, bottom: _Differential) -> tuple[_Differential, int] | None:
        """The nearest differential in the product before a slash, and where it starts."""
        first = slash - 1
        while item_at(row, first).kind in _IN_A_PRODUCT:
            top = self._differential(row[first:slash])
            if top and top.is_partial == bottom.is_partial:
                return top, first
            first -= 1
        before = item_at(row, slash - 1)
        top = self._differential(before.items) if isinstance(before, Group) else None
        return (top, slash - 1) if top else None

    def _denominator_length(self, items: Sequence[Item], order: int) -> int:
        """How many of the items after a slash make up a denominator of this order."""
        length = 0
        while order > 0 and (found := self._differential(items[length : length + 2])) and found.rest:
            length += 2 if found.word.kind == "DIFFERENTIAL" or found.sign == "loose d" else 1
            power, taken = _exponent(items[length : length + 2])
            length, order = length + taken, order - power
        return length

    def _variables(self, quotient: _Quotient, row: Sequence[Item], stroke: int) -> list[Token]:
        """The variables of a derivative, each as often as its order says. There are none if it is a quotient after all."""
        top, bottom = quotient.top, quotient.bottom
        variables = self._listed(bottom)
        if self._is_of_symbols(top, bottom, [variable.value for variable in variables]):
            return []
        is_cut = (
            row[stroke].kind == "DIVIDE" and item_at(row, quotient.first - 1).kind in ("DIVIDE", "CARET") and not top.is_partial
        )
        is_idle = not top.rest and (is_cut or item_at(row, quotient.stop).kind not in STARTS)
        if is_idle and top.word.kind == bottom.word.kind == "NAME" and bottom.sign == "d":  # d/dB with no operand, or x^d/dB
            return []
        is_whole = 0 < len(variables) == top.order <= MAX_ORDER and top.is_partial == bottom.is_partial
        if is_whole and not is_cut and not is_sum(top.rest):  # a/dx/dt is cut: its dx belongs to the first slash
            return variables
        if bottom.sign == "loose d" and (top.sign == "loose d" or not bottom.rest):  # as in d(1 - x)/(d(1 + x)), a factor
            return []
        cause = r"this is not a whole derivative, such as \frac{d^2 y}{dx^2} or \frac{\partial^2 y}{\partial u\,\partial v}"
        raise InputError(f"{cause}; {ADVICE}", column=top.word.start)

    def _is_of_symbols(self, top: _Differential, bottom: _Differential, variables: list[str]) -> bool:
        """Whether words such as dA and dB are left as symbols. Where that is only a guess, slips.py looks again."""
        if top.word.kind != "NAME" or bottom.word.kind != "NAME":
            return False
        if is_sum([top.word, *top.rest]) or is_sum([bottom.word, *bottom.rest]):
            return True
        if bottom.sign == "d" and self.vocabulary.find(top.word.value) and self.vocabulary.find(bottom.word.value):
            return True
        if not self.vocabulary.is_open or (top.sign, bottom.sign, len(top.rest), len(bottom.rest)) != ("d", "d", 1, 1):
            return False
        name = top.rest[0].value  # a plain symbol has no derivative but its rate
        return self.vocabulary.role(name) != "defined" and variables not in ([TIME], [name], [])

    def _listed(self, bottom: _Differential) -> list[Token]:
        """x, x and y for ∂x²∂y, and nothing for a denominator of any other shape."""
        variables: list[Token] = []
        part: _Differential | None = bottom
        while part and part.order == 1 and part.is_partial == bottom.is_partial:
            variable, (power, taken) = item_at(part.rest, 0), _exponent(part.rest[1:])
            if isinstance(variable, Group) or variable.kind != "NAME" or power > MAX_ORDER:
                break
            variables += [variable] * power
            if not (rest := part.rest[1 + taken :]):
                return variables
            part = self._differential(rest)
        return []

    def _operand_end(self, row: Sequence[Item], operator: _Quotient) -> int:
        """Where the one factor ends that d/dx acts on."""
        first = item_at(row, operator.stop)
        is_call = self.vocabulary.is_function(first.value) and item_at(row, operator.stop + 1).kind == "GROUP"
        stop = operator.stop + {"FRAC": 3, "ROOT": 2, "NAME": 1 + is_call}.get(first.kind, 1)
        stop += {"CARET": 2, "SUPERSCRIPT": 1}.get(item_at(row, stop).kind, 0)
        if first.kind not in STARTS or stop > len(row):
            raise InputError(f"this derivative has nothing to act on; {ADVICE}", column=row[operator.first].start)
        if item_at(row, stop).kind in (*_IN_A_PRODUCT, "TIMES", "DIVIDE"):
            cause = "the reach of this derivative is ambiguous; put what it acts on in brackets, and other factors before it"
            raise InputError(cause, column=row[operator.first].start)
        return stop

    def _derivative(self, quotient: _Quotient, body: Sequence[Item], variables: list[Token], start: int, end: int) -> Item:
        signs = {quotient.top.sign, quotient.bottom.sign}
        notation: Notation = "∂" if "∂" in signs else "loose d" if signs == {"loose d"} else "d"
        while len(body) == 1 and isinstance(body[0], Group) and body[0].value in "([{":
            body = body[0].items
        if len(body) == 1 and isinstance(name := body[0], Token) and name.kind == "NAME":
            if notation != "∂" and (dotted := self._rate(name.value, [v.value for v in variables])):
                return Token("NAME", dotted, start, end, notation)
            body = self._at_its_arguments(name)
        if any(v.value == TIME for v in variables) and not self.vocabulary.is_open and not self.vocabulary.find(TIME):
            raise InputError("only a share has a rate in time; write the chain rule, as in diff(e, x)*xdot", column=start)
        for variable in variables:
            body = call("diff", [body, [variable]], start, end, notation)
        return bracketed(body, start, end)

    def _rate(self, name: str, variables: list[str]) -> str:
        """A symbol has no formula to differentiate, so its rate in time is a symbol too."""
        if name == TIME or self.vocabulary.role(name) == "defined" or variables not in ([TIME], [TIME, TIME]):
            return ""
        return rate(name, len(variables))

    def _at_its_arguments(self, name: Token) -> list[Item]:
        """In dG/dz, a function G stands for G(z), with the arguments of its definition."""
        arguments = self.vocabulary.functions.get(self.vocabulary.find(name.value) or "")
        if not arguments:
            return [name]
        return [name, listed([[replace(name, value=a)] for a in arguments], name.start, name.end)]
