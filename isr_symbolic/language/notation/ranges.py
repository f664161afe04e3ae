"""Membership of an interval or a listed set, as comparisons: x ∈ [0, 1) is 0 <= x < 1."""

from collections.abc import Sequence

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Term, node
from isr_symbolic.language.build import chain
from isr_symbolic.language.tokens import CONNECTIVES, Item, Token, bracketed, item_at

ABOVE_ALL, BELOW_ALL = node("+∞"), node("-∞")  # the missing end of an interval; neither gets into a formula


def real(value: Term) -> Term:
    """Every value is real, so this says only that it is defined."""
    return node("=", value, value)


def within(value: Term, opening: str, ends: Sequence[Term], closing: str, column: int) -> Term:
    """`opening` and `closing` are the shapes of the two brackets: "(", "[" or "{"."""
    if opening == "{" and not {ABOVE_ALL, BELOW_ALL} & set(ends):
        equations = [node("=", value, end) for end in ends]
        return node("or", *equations) if equations[1:] else equations[0]
    if opening not in "([" or len(ends) != 2 or ends[0] is ABOVE_ALL or ends[1] is BELOW_ALL:
        raise InputError(r"an interval has a lower end and an upper end, as in [0, 1) or (0, \infty)", column=column)
    low, high = ends
    if (low is BELOW_ALL and opening == "[") or (high is ABOVE_ALL and closing == "["):
        raise InputError("infinity is no number, so an interval is open at that end", column=column)
    links = [node("<=" if opening == "[" else "<", low, value)] if low is not BELOW_ALL else []
    links += [node("<=" if closing == "[" else "<", value, high)] if high is not ABOVE_ALL else []
    return chain(links) if links else real(value)


def with_lists_spread(items: Sequence[Item]) -> list[Item]:
    """x, y ∈ R as (x ∈ R and y ∈ R). Only outside brackets, where a comma cannot part arguments."""
    row = list(items)
    for sign in reversed([i for i, item in enumerate(row[:-1]) if item.kind == "IN"]):
        first = sign - 1
        while (item_at(row, first - 2).kind, item_at(row, first - 1).kind, item_at(row, first).kind) == ("NAME", "COMMA", "NAME"):
            first -= 2
        if first < sign - 1 and item_at(row, first - 1).kind in ("", "COLON", *CONNECTIVES):
            start, end = row[first].start, row[sign + 1].end
            each = [item for name in row[first:sign:2] for item in (Token("AND", "and", start, end), name, *row[sign : sign + 2])]
            row[first : sign + 2] = [bracketed(each[1:], start, end)]
    return row
