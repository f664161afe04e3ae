r"""\sum_{k=a}^{b}, \prod and \binom, as calls of sum, prod and binomial; and the word forall."""

from collections.abc import Sequence
from dataclasses import replace

from isr_symbolic.errors import InputError
from isr_symbolic.language.names import Vocabulary
from isr_symbolic.language.tokens import ENDS, SIGNS, STARTS, Group, Item, Token, bracketed, call, flat, item_at

_WITHIN_A_TERM = (*STARTS, *ENDS, "TIMES", "DIVIDE", "CARET", "UNDERSCORE", "BAR")
_FORM = r"write \{0}_{{k=a}}^{{b}}, with the index and both bounds, or {0}(e, k, a, b)"


def with_forall(tokens: Sequence[Token], vocabulary: Vocabulary) -> list[Token]:
    """It is a word of the language only before a name, and only where nothing else is called so."""
    return [
        replace(token, kind="EXISTS", value="∀")
        if (token.value, item_at(tokens, i + 1).kind) == ("forall", "NAME")
        and item_at(tokens, i + 2).kind in ("COMMA", "COLON")
        and not vocabulary.find("forall")
        else token
        for i, token in enumerate(tokens)
    ]


def with_calls(items: Sequence[Item], vocabulary: Vocabulary) -> list[Item]:
    """From the right, so that a sum takes in a sum that follows it."""
    row = [item.holding(with_calls(item.items, vocabulary)) if isinstance(item, Group) else item for item in items]
    for i in reversed(range(len(row))):
        sign = row[i]
        if sign.kind != "SERIES" and (sign.kind, sign.value) != ("FRAC", "binomial"):
            continue
        if sign.value in vocabulary.functions:
            raise InputError(f"'{sign.value}' is defined here, so this sign has no meaning of its own", column=sign.start)
        arguments, stop = _series(row, i) if sign.kind == "SERIES" else _binomial(row, i)
        end = row[stop - 1].end
        row[i:stop] = [bracketed(call(sign.value, arguments, sign.start, end), sign.start, end)]
    return row


def _binomial(row: Sequence[Item], i: int) -> tuple[list[Sequence[Item]], int]:
    above, below = item_at(row, i + 1), item_at(row, i + 2)
    if not isinstance(above, Group) or not isinstance(below, Group):
        raise InputError(r"write both parts in braces, as in \binom{n}{k}", column=row[i].start)
    return [above.items, below.items], i + 3


def _series(row: Sequence[Item], i: int) -> tuple[list[Sequence[Item]], int]:
    """The arguments, and where the term ends: at the next + or −, as in print."""
    sign, scripts = row[i], {item_at(row, j).kind: item_at(row, j + 1) for j in (i + 1, i + 3)}
    below, above = scripts.get("UNDERSCORE"), scripts.get("CARET")
    if not isinstance(below, Group) or not isinstance(above, Group) or item_at(below.items, 1).value != "=":
        raise InputError(_FORM.format(sign.value), column=sign.start)
    stop = start = i + 5
    while item_at(row, stop).kind in _WITHIN_A_TERM or (item_at(row, stop).kind in SIGNS and row[stop - 1].kind not in ENDS):
        stop += 1
    if stop == start:
        raise InputError("a term is missing after this sign; put one that starts with - in brackets", column=sign.start)
    index, term = below.items[0], row[start:stop]
    if _mentions(_summands_after(row, stop), index.value) or (sign.value == "prod" and _has_loose_factor(term, index.value)):
        raise InputError(
            "the reach of this sign is ambiguous; put brackets round its term, or round the whole", column=sign.start
        )
    return [term, [index], below.items[2:], above.items], stop


def _mentions(items: Sequence[Item], name: str) -> bool:
    return any((token.kind, token.value) == ("NAME", name) for token in flat(items))


def _summands_after(row: Sequence[Item], start: int) -> list[Item]:
    """The rest of the same side, without the sums and products in it, which have indices of their own."""
    stop = next((j for j in range(start, len(row)) if row[j].kind not in (*_WITHIN_A_TERM, *SIGNS)), len(row))
    return [item for item in row[start:stop] if all(token.value not in ("sum", "prod") for token in flat([item]))]


def _has_loose_factor(term: Sequence[Item], index: str) -> bool:
    r"""In \prod_k (k + 1) c, the last factor could be meant once or every time."""
    last = max((j for j, item in enumerate(term) if _mentions([item], index)), default=len(term))
    attached = item_at(term, last - 1).kind == "FRAC" or item_at(term, last + 1).kind == "SUPERSCRIPT"
    return len(term) > last + 1 + (2 if item_at(term, last + 1).kind == "CARET" else attached)
