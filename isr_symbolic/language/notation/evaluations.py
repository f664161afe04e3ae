r"""Values at a point, as calls of subs: \left. e \right|_{x=a}, and a payoff at given shares. The other use of bars is abs."""

from collections.abc import Sequence
from dataclasses import replace

from isr_symbolic.errors import InputError
from isr_symbolic.language.names import Vocabulary
from isr_symbolic.language.tokens import CONNECTIVES, SIGNS, Group, Item, Token, bracketed, call, flat, item_at, split

_BOUNDARIES = ("", "RELATION", "COMMA", "COLON", *CONNECTIVES)


class Evaluations:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary

    def rewritten(self, items: Sequence[Item]) -> list[Item]:
        row = [item.holding(self.rewritten(item.items)) if isinstance(item, Group) else item for item in items]
        i = 0
        while i < len(row):
            item, after = row[i], item_at(row, i + 1)
            if after.kind == "UNDERSCORE":
                first = i if isinstance(item, Group) else self._operand_start(row, i)
                row[first : i + 3] = [_evaluated(row[first : i + 1], row[i + 2], item_at(row, i + 3))]
                i = first
            elif item.kind == "BAR":
                raise InputError("write the point in braces after the bar, as in |_{x=a}", column=item.start)
            elif isinstance(item, Group) and item.closing.value == "|":
                row[i] = _absolute(item)
            elif isinstance(item, Token) and isinstance(after, Group) and (value := self._at_shares(item, after)):
                row[i : i + 2] = [value]
            i += 1
        return row

    def _operand_start(self, row: Sequence[Item], bar: int) -> int:
        r"""Without \left. a bar shows no reach, so it must follow one piece: a side of a relation, or a derivative in a sum."""
        is_function = self.vocabulary.is_function(item_at(row, bar - 2).value)
        first = bar - (3 if item_at(row, bar - 3).kind == "FRAC" else 2 if is_function else 1)
        piece = item_at(row, first)
        is_derivative = isinstance(piece, Group) and any(token.notation for token in flat(piece.items[:1]))
        if first < 0 or item_at(row, first - 1).kind not in (*_BOUNDARIES, *(SIGNS if is_derivative else ())):
            raise InputError(r"the reach of this bar is ambiguous; write \left. e \right|_{x=a}", column=row[bar].start)
        return first

    def _at_shares(self, name: Token, bracket: Group) -> Item | None:
        """P_C(x, y, z) is P_C, and P_C(1, 0, 0) its value at a vertex."""
        arguments, shares = split(bracket.items), self.vocabulary.shares
        is_payoff = name.kind == "NAME" and self.vocabulary.find(name.value) in self.vocabulary.of_state
        if not is_payoff or bracket.value != "(" or len(arguments) != len(shares):
            return None
        bare = [self.vocabulary.find(a[0].value) if len(a) == 1 else None for a in arguments]
        if bare == shares:
            return bracketed([name], name.start, bracket.end)
        if shares != sorted(shares) or set(bare) == set(shares):  # the author may have another order in mind than the file's
            cause = f"the order of these arguments is ambiguous; write subs({name.value}, {' = ..., '.join(shares)} = ...)"
            raise InputError(cause, column=name.start)
        equals = replace(name, kind="RELATION", value="=")
        point = [[replace(name, value=share), equals, *value] for share, value in zip(shares, arguments, strict=True)]
        return bracketed(call("subs", [[name], *point], name.start, bracket.end), name.start, bracket.end)


def _evaluated(operand: Sequence[Item], point: Item, after: Item) -> Item:
    """`operand` ends in the bar, or is a group that does."""
    last = operand[-1]
    if isinstance(last, Group) and last.value == "|":
        raise InputError(r"a subscript on |e| makes it a norm; write \left. e \right|_{x=a} for a value", column=point.start)
    values = split(point.items) if isinstance(point, Group) else [[]]
    if any((item_at(value, 0).kind, item_at(value, 1).value) != ("NAME", "=") for value in values):
        raise InputError("the subscript of a bar must name each symbol and its value, as in |_{x=a, y=b}", column=point.start)
    if after.kind in ("CARET", "SUPERSCRIPT"):
        raise InputError("what is raised after a bar may be a power or an upper limit; use brackets, or subs", column=after.start)
    body, start = last.items if isinstance(last, Group) else operand[:-1], operand[0].start
    return bracketed(call("subs", [body, *values], start, point.end, "bar"), start, point.end)


def _absolute(bars: Group) -> Item:
    if bars.value == ".":
        raise InputError("this bar needs the point as its subscript, as in |_{x=a}", column=bars.closing.start)
    return bracketed(call("abs", [bars.items], bars.start, bars.end), bars.start, bars.end)
