"""Relations, and the places in a formula that hold some: cases, and the subscript of a bar."""

import re
from collections.abc import Sequence

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Term, node
from isr_symbolic.language.build import chain
from isr_symbolic.language.notation import ranges

from .. import cues
from ..atoms import Atom, plain_script
from ..layout import APPROXIMATE, COLUMN, DEFINING, EXACT, GAP, RELATIONS, ROW, WORDS, Group, Node, cut, tokens_in
from ..operators import UNLISTED
from ..statements import statements
from ..tokens import Token, Unreadable, text_of
from .reader import PartReader

_NOT_EXACT = {"∼": "a comparison of sizes, or a distribution, states nothing exact", "→": "an arrow is no relation here"}


def link(reader: PartReader, left: Term, sign: str, right: Sequence[Node]) -> Term:
    """An approximation is read as the equation that it is near to."""
    if sign in ("in", "not in"):
        inside = _within(reader, left, right)
        return inside if sign == "in" else node("not", inside)
    if sign not in (*EXACT, *DEFINING, APPROXIMATE):
        raise Unreadable(_NOT_EXACT[sign])
    return node(sign if sign in EXACT else "=", left, reader.quantity(right))


def relates(nodes: Sequence[Node]) -> bool:
    return any(item.text in RELATIONS for item in nodes)


def condition(reader: PartReader, nodes: Sequence[Node]) -> Term:
    """Statements that are joined by commas, 'and' or 'or', as one formula."""
    alternatives: list[list[Term]] = [[]]
    for statement in statements(nodes):
        if statement.fault or statement.remarks or statement.premise or not statement.signs:
            raise Unreadable(statement.fault or "a condition is given in words, or is no relation")
        if any(sign.text == APPROXIMATE for sign in statement.signs):
            raise Unreadable("an approximation is no condition, since it states nothing exact")
        alternatives += [[]] * ("or" in statement.lead.split())
        links: list[Term] = []
        value = None  # each side is read once, or nested conditions would take exponential time
        for left, sign, right in zip(statement.sides, statement.signs, statement.sides[1:], strict=False):
            links.append(link(reader, value or reader.quantity(left), sign.text, right))
            value = None if sign.text in ("in", "not in") else links[-1].args[1]
        alternatives[-1] += [chain(links)] if all(each.op in EXACT for each in links) else links
    if not all(alternatives):
        raise Unreadable("a condition is missing, or is given in words")
    joined = [node("and", *each) if each[1:] else each[0] for each in alternatives]
    return node("or", *joined) if joined[1:] else joined[0]


def _within(reader: PartReader, value: Term, nodes: Sequence[Node]) -> Term:
    if plain_script(nodes) == "R" and nodes[0].text == r"\mathbb":
        return ranges.real(value)
    if len(nodes) != 1 or not isinstance(where := nodes[0], Group) or where.text not in ("(", "[", r"\{"):
        raise Unreadable("membership is read only of an interval or a listed set")
    infinite = {"infty": ranges.ABOVE_ALL, "+infty": ranges.ABOVE_ALL, "-infty": ranges.BELOW_ALL}
    ends = [infinite.get(plain_script(end)) or reader.quantity(end) for end in cut(where.items, ",")]
    try:
        return ranges.within(value, where.text[-1], ends, "[" if where.closer == "]" else "(", 0)
    except InputError as error:
        raise Unreadable(error.cause) from None


def evaluated(reader: PartReader, body: Term, bar: Atom) -> Term:
    """In x = y = 0 every symbol takes the last value. A subscript with no equation only names a point."""
    if not bar.below or bar.above:
        raise Unreadable("a bar is read with a subscript alone, as in |_{x=a}")
    if not relates(bar.below):
        return node("at", body, *map(reader.quantity, cut(bar.below, ",")))
    point = condition(reader, bar.below)
    links = [each for part in (point.args if point.op == "and" else [point]) for each in _links(part)]
    pairs = {each.args[0]: _last_value(each, links) for each in links if each.op == "=" and each.args[0].op == "$"}
    if len(pairs) != len(links):
        raise Unreadable("the subscript of a bar must name each symbol and its value, as in |_{x=a}")
    return node("subs", body, *(node("=", *pair) for pair in pairs.items()))


def _links(t: Term) -> Sequence[Term]:
    return t.args if t.op == "&" else [t]


def _last_value(first: Term, links: Sequence[Term]) -> Term:
    later = links[links.index(first) + 1 :]
    return _last_value(later[0], later) if later and later[0].args[:1] == first.args[1:] else first.args[1]


def cases(reader: PartReader, nodes: Sequence[Node]) -> Term:
    value = UNLISTED
    for count, row in enumerate(reversed([row for row in cut(nodes, ROW) if row])):
        start = next((i for i, item in enumerate(row) if item.text != COLUMN), 0)
        stop = next((i for i, item in enumerate(row) if i > start and item.text in (COLUMN, WORDS, GAP, ",")), len(row))
        piece, test = reader.quantity(row[start:stop]), [item for item in row[stop:] if item.text != COLUMN]
        words = " ".join(item.note for item in test if isinstance(item, Token) and item.text == WORDS)
        if count == 0 and re.search("otherwise|else", words + text_of(tokens_in(test))):
            value = piece
        elif not cues.merely_joins(re.sub(r"\b(?:if|for|when|or)\b", "", words)):
            raise Unreadable("a case is given in words")
        else:
            value = node("if", condition(reader, [t for t in test if t.text != WORDS or not _leads(t)]), piece, value)
    return value


def _leads(words: Node) -> bool:
    return isinstance(words, Token) and not re.search(r"\b(?:and|or)\b", words.note)
