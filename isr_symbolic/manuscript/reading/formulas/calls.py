"""Names, with their indices and arguments, and the functions that every author knows."""

from collections.abc import Sequence
from dataclasses import replace

from isr_symbolic.kernel.terms import ONE, Term, node, symbol

from ..atoms import NAME, NUMBER, UPRIGHT_E, Atom, atoms, plain_script
from ..layout import Group, Node, cut, tokens_in
from ..operators import CHANCES
from ..tokens import Unreadable, text_of
from ..usage import arguments_in, arguments_of, halves_of
from .brackets import COUNTS, indicator
from .conditions import condition, relates
from .reader import NOTHING, TRANSPOSES, Factor, PartReader, Row, atom_at

_SAME = {"ln": "log", "Det": "det", "Tr": "tr", "trace": "tr", "Trace": "tr"}
_CONDITIONED = (*CHANCES, "p")  # of these, f(a | b) is not f(a, b)
_ANY_INDEX = (r"\bullet", "·")


def function(reader: PartReader, row: Row, i: int) -> Factor:
    atom, after = row[i], atom_at(row, i + 1)
    name = _SAME.get(atom.value, atom.value)
    if atom.below and name != "log":
        raise Unreadable(f"{name} takes no subscript")
    if after.text in ("(", "[", r"\{") and after.parts and not after.below:
        arguments, stop = [reader.quantity(part) for part in cut(after.parts[0], ",")], i + 2
    else:
        (operand, stop), after = reader.operand(row, i + 1, name), NOTHING
        arguments = [operand]
    if (len(arguments) > 1) != (name in ("min", "max")) or plain_script(atom.above).startswith("-"):
        raise Unreadable(f"{name} has the wrong number of arguments, or is inverted")
    if atom.value == "log" and not atom.below and not arguments[0].symbols:
        reader.names.doubts.append("log is read as the natural logarithm, though it may have another base")
    if after.above and name in ("sign", "sgn"):  # few would square a sign, so the argument may run on past the bracket
        raise Unreadable(f"it is not clear how far the argument of {name} reaches; put all of it in brackets")
    if after.above:
        reader.names.doubts.append(f"an exponent after {name}(...) is read as raising the value, not the argument")
    term = node(name, *arguments)
    term = node("/", term, node("log", reader.quantity(atom.below))) if atom.below else term
    return reader.raised(reader.raised(term, after), atom), stop


def named(reader: PartReader, row: Row, i: int) -> Factor:
    atom, after, names = row[i], atom_at(row, i + 1), reader.names
    if atom.text == UPRIGHT_E or (atom.spelling == "e" and names.is_euler(atom)):
        return node("exp", reader.quantity(atom.above) if atom.above else ONE), i + 1
    if atom.name and atom.name.base == "boldone" and atom.below and not atom.above and not plain_script(atom.below).isalnum():
        return indicator(reader, atom.below), i + 1
    if names.is_order_term(atom, after):
        return node("order", reader.quantity(after.parts[0])), i + 2
    names.refuse_non_number(atom, after)
    is_change = after.spelling in names.usage.heads.changes or not names.is_number("Delta")
    if atom.spelling == "Delta" and after.name and not atom.above and is_change:
        change = replace(after.name, base=f"Delta_{after.name.base}")  # the change in what follows is one quantity
        return named(reader, [*row[: i + 1], replace(after, name=change), *row[i + 2 :]], i + 1)
    if _is_transposed(row, i) and not reader.indices.intersection(plain_script(atom.below)):
        return node("transpose", symbol(names.spelled(atom))), i + 1
    if _is_choice(reader, atom):
        names.doubts.append("C with two counts is read as a binomial coefficient, though it may be a power")
        return node("binomial", reader.quantity(atom.below), reader.quantity(atom.above)), i + 1
    if entry := names.usage.heads.as_entry(atom, after):
        return reader.raised(symbol(names.spelled(entry)), entry), i + 2
    return _applied(reader, names.usage.heads.as_rate(atom, after), after, i)


def _is_choice(reader: PartReader, atom: Atom) -> bool:
    """The C_N^k of a sum over k."""
    below, above = ({token.text for token in tokens_in(script) if token.text.isalpha()} for script in (atom.below, atom.above))
    is_counted = below | above <= COUNTS and bool(below - reader.indices) and not above.isdisjoint(reader.indices)
    return bool(atom.name and atom.name.base == "C" and not atom.name.marks and not atom.name.accents and is_counted)


def _is_transposed(row: Row, i: int) -> bool:
    """The x^T of x^T A y, x^T x or x A x^T. Elsewhere a raised T is a label or a power."""
    atom, before, after = row[i], atom_at(row, i - 1), atom_at(row, i + 1)
    if plain_script(atom.above) != "T" or not atom.name or len(atom.name.base) > 1 or atom.name.base.isupper():
        return False
    is_form = before.spelling[:1].isupper() and atom_at(row, i - 2).spelling == atom.spelling
    return is_form or after.spelling == atom.spelling or (after.spelling[:1].isupper() and atom_at(row, i + 2).name is not None)


def _applied(reader: PartReader, atom: Atom, after: Atom, i: int) -> Factor:
    names, indices = reader.names, _indices(reader, atom)
    mark, numbered = plain_script(atom.above), _raised_index(reader, atom)
    if numbered and atom.name:
        atom = replace(atom, name=replace(atom.name, label=atom.name.label + "raised"), above=())
    elif mark not in TRANSPOSES and not (mark == "T" and names.is_array(symbol(atom.spelling))):
        atom = names.with_label(atom, reader.indices, after.text == "(" and bool(after.parts and arguments_in(after)))
    name = names.spelled(atom)
    if indices and atom.name:
        name = names.spelled(replace(atom, name=replace(atom.name, below=""))) + "_"
    name, indices = name + "_" * bool(numbered and not indices), [*indices, *numbered]
    if not names.is_call(name, atom, after):
        return reader.raised(node(name, *indices) if indices else names.applied(name, None), atom), i + 1
    if after.below or plain_script(atom.above) == "-1":
        raise Unreadable("a function is inverted, or its bracket has a subscript")
    term = names.applied(name, [*indices, *_arguments(reader, name, after)])
    return reader.raised(reader.raised(term, after), atom), i + 2


def _indices(reader: PartReader, atom: Atom) -> list[Term]:
    """Where a subscript varies, x_k is no symbol but a function of k. The letters of x_{min} do not."""
    letters = {a.text.removeprefix("\\") for a in tokens_in(atom.below)}
    is_word = len(atom.below) > 2 and all(item.text.isalpha() for item in atom.below) and not letters <= set("ijklm")
    if is_word or letters.isdisjoint(reader.indices):
        return []
    first, *conditions = cut(atom.below, "|", r"\mid")
    return [*_listed_indices(reader, first), *(node("given", *_listed_indices(reader, part)) for part in conditions)]


def _listed_indices(reader: PartReader, script: Sequence[Node]) -> list[Term]:
    pieces, row = cut(script, ",", "→"), atoms(script)
    if len(pieces) == 1 and row and (all(a.name or a.text in _ANY_INDEX for a in row) or [a.text for a in row[1:]] == [NUMBER]):
        return [symbol("any") if a.text in _ANY_INDEX else reader.product([a]) for a in row]
    return [reader.quantity(piece) for piece in pieces]


def _raised_index(reader: PartReader, atom: Atom) -> list[Term]:
    """The i of Q^{(i)}, where it varies."""
    if len(atom.above) != 1 or not isinstance(bracket := atom.above[0], Group) or bracket.text != "(":
        return []
    return [reader.quantity(bracket.items)] if plain_script(bracket.items) in reader.indices else []


def _arguments(reader: PartReader, name: str, bracket: Atom) -> list[Term]:
    arguments = [_argument(reader, name, nodes) for nodes in arguments_of(bracket)]
    first, *rest = halves_of(bracket)
    if rest and (name in _CONDITIONED or relates(bracket.parts[0])):
        count = len(cut(first, ",", ";"))
        return [*arguments[:count], node("given", *arguments[count:])]
    return arguments


def _argument(reader: PartReader, function: str, nodes: Sequence[Node]) -> Term:
    """A function with no formula may take an event, or a row of labels such as CD, X → Y or u_1 u_2, which is no product."""
    row = atoms(nodes)
    if len(row) == 3 and row[1].text == "→" and all(a.text in (NAME, NUMBER) and not a.above for a in row[::2]):
        return symbol("from{}to{}".format(*(a.spelling or a.value.replace(".", "") for a in row[::2])))
    if relates(nodes):
        event = condition(reader, nodes)
        is_named = event.op == "=" and (event.args[0].name,) == reader.names.known.functions.get(function)
        return event.args[1] if is_named and function not in CHANCES else event  # f(x = 0) is f(0)
    if row[1:] and row[0].word.isupper() and row[0].word == text_of(tokens_in(nodes)):
        return symbol(row[0].word)
    is_alike = all(a.name and not a.above for a in row) and len({a.name.base for a in row if a.name}) == 1
    if row[1:] and is_alike and function not in reader.names.known.functions:
        return node("juxtaposed", *(reader.product([a]) for a in row))
    return reader.sum(row)
