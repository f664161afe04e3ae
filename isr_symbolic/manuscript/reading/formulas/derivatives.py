r"""∂y/∂x, dy/dx, \partial_x y and \frac{d}{dx}(...). The derivative of a plain letter in time is its rate."""

from dataclasses import replace
from functools import reduce

from isr_symbolic.kernel.terms import node, symbol
from isr_symbolic.language.names import MAX_ORDER
from isr_symbolic.language.notation.derivatives import TIME, rate

from ..atoms import NAME, UPRIGHT_D, VECTOR, Atom, atoms, plain_script
from ..tokens import Token, Unreadable
from ..usage import arguments_in
from .reader import NOTHING, Factor, PartReader, Row, atom_at


def _is_differential(atom: Atom) -> bool:
    return atom.text in (UPRIGHT_D, r"\partial") or atom.spelling == "d"


def _halves(row: Row, i: int) -> tuple[Row, Row, int] | None:
    """What stands above and below the line, and where they end."""
    if row[i].text == r"\frac":
        return atoms(row[i].parts[0]), atoms(row[i].parts[1]), i + 1
    if row[i].text == r"\partial" and row[i].below:
        return [replace(row[i], below=())], [replace(row[i], below=()), *atoms(row[i].below)], i + 1
    if _is_differential(row[i]) and (slash := next((j for j in range(i, len(row)) if row[j].text == "/"), 0)):
        return row[i:slash], row[slash + 1 : slash + 3], slash + 3
    return None


def _variables(bottom: Row) -> list[Atom]:
    """x, x and y for ∂x²∂y, and nothing for a denominator of any other shape."""
    found: list[Atom] = []
    for sign, variable in zip(bottom[::2], [*bottom[1::2], NOTHING], strict=False):
        order = plain_script(variable.above or sign.above) or "1"
        if not _is_differential(sign) or sign.below or variable.text not in (NAME, VECTOR):
            return []
        if order not in map(str, range(1, MAX_ORDER + 1)):
            return []
        found += [variable] * int(order)
    return found


def derivative(reader: PartReader, row: Row, i: int) -> Factor | None:
    """The factor that starts here, if it is one."""
    top, bottom, stop = _halves(row, i) or ((), (), i)
    if not _is_differential(atom_at(top, 0)) or top[0].below or not (letters := _variables(bottom)):
        return None
    if any(letter.text == VECTOR for letter in letters):
        raise Unreadable("this is a derivative with respect to a vector")
    if plain_script(top[0].above or [Token("1")]) != str(len(letters)) or any(a.text in "+-" for a in top):
        raise Unreadable("this is not a whole derivative: the orders above and below differ, or a sum has no brackets")
    names, variables = reader.names, [reader.names.spelled(letter) for letter in letters]
    is_total = top[0].text != r"\partial"
    body, stop = (reader.product(top[1:]), stop) if top[1:] else reader.operand(row, stop, "this derivative")
    if atom_at(row, stop).text == "(" and row[stop].parts and arguments_in(row[stop]):
        raise Unreadable(r"a bracket after a derivative may be a factor or a point; write \left. ... \right|_{x=a}")
    if is_total and any(name in names.known.moving for name in variables):
        names.doubts.append("d is read as a partial derivative, though the other shares change too")
    if is_total and body.op == "$" and body.name not in names.known.quantities and variables in ([TIME], [TIME] * 2):
        term = symbol(rate(body.name, len(variables)))
    else:
        term = reduce(lambda t, name: node("diff", t, symbol(name)), variables, body)
    return reader.raised(term, row[i] if row[i].parts else NOTHING), stop
