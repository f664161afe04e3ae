"""The keys that several kinds of panel share: ranges, and the values of symbols."""

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.parser import parse
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Axis
from isr_symbolic.model.reading.formulas import FormulaReader
from isr_symbolic.model.source import Table


def plain_symbol(read: FormulaReader, text: str) -> str:
    name, known = parse(text, read.definitions.vocabulary).name, read.definitions
    if not name or name in known.done or name in known.scope.implicit.solutions:
        raise InputError(f"'{text}' is not a parameter or a share")
    return name


def axis(read: FormulaReader, table: Table, key: str) -> Axis:
    span = read.one(table, key, True)
    if span.op != "&" or len(span.args) != 2 or any(link.op[0] != "<" for link in span.args):
        raise table.error("an axis is a range, such as '0 < beta < 3'", key)
    (low, variable), high = span.args[0].args, span.args[1].args[1]
    with table.reading(key):
        if low.symbols or high.symbols:
            raise InputError("the ends of an axis must be numbers")
        return Axis(plain_symbol(read, show(variable)), low, high)


def numbers(read: FormulaReader, table: Table, key: str, texts: list[str]) -> tuple[str, list[Term]]:
    """The symbol that a key names, and some values for it."""
    with table.reading(key):
        name, found = plain_symbol(read, key), [read.formula(text, False) for text in texts]
        if any(read.definitions.scope.unfold(value).symbols for value in found):
            raise InputError("a figure needs a number here")
    return name, found
