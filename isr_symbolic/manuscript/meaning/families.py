"""x_1, x_i and x_{i+1} as members of one family. Where an index varies, a member is a call: x_(i + 1)."""

import re
from dataclasses import replace
from functools import cache

from isr_symbolic.kernel.terms import Term, literal, node, symbol
from isr_symbolic.language.names import is_letter, parts

from ..links import COUNTERS
from ..reading.operators import OVER_A_SET, names_in

GENERAL = "ijk"  # a formula for x_i is one for every member; in x_m or x_t the letter may be a label
_INDEX = re.compile(rf"([0-9]{{1,3}})|([{''.join(COUNTERS)}N])(?:(plus|minus)([0-9]{{1,3}}))?")


def is_index(subscript: str) -> bool:
    """Such as i, ij or t+1, and no word such as min."""
    letters = re.sub(r"plus|minus|comma|[0-9]", "", subscript)
    return 0 < len(letters) <= 2 and letters[0] in COUNTERS and (len(letters) == 1 or set(letters) <= set("ijkl"))


def letters_in_scripts(*names: str) -> set[str]:
    """Those of a_{ijk}, x_{N-i}, y_\\theta or x^{(i)}. A word such as max has none."""
    typed = (script for own in map(parts, names) for script in (*own.subscripts, own.label))
    scripts = [re.sub(r"plus|minus|comma|given|to|and|[0-9]", "", script) for script in typed]
    runs = [script for script in scripts if len(script) <= 2 or set(script) <= set("ijkl")]
    return set(filter(is_letter, scripts)).union(*runs)


def has_partner(body: Term, index: str) -> bool:
    """Whether a formula for player i names a player j, who then changes with i."""
    names = (name for name in names_in(body) if not name.startswith(OVER_A_SET))
    return index in ("i", "j") and not letters_in_scripts(*names).isdisjoint({"i", "j"} - {index})


def _spelled(family: str, subscripts: tuple[str, ...]) -> str:
    return replace(parts(family.removesuffix("_")), subscripts=subscripts).spelling


@cache
def as_call(t: Term) -> Term | None:
    """A symbol with one subscript, which is a number, a counter or one like i+1; or a call that is such a member already."""
    if t.op.endswith("_"):
        return t if len(t.args) == 1 else None
    own = parts(t.name or "0")
    if len(own.subscripts) != 1 or not (found := _INDEX.fullmatch(own.subscripts[0])):
        return None
    number, letter, sign, shift = found.groups()
    index = symbol(letter) if letter else literal(int(number))
    if sign:
        index = node("+", index, literal(int(shift)) if sign == "plus" else node("-", literal(int(shift))))
    return node(replace(own, subscripts=()).spelling + "_", index)


def _whole_number(t: Term) -> int | None:
    if t.op == "#":
        return int(t.value) if t.value.denominator == 1 else None
    values = [_whole_number(a) for a in t.args] if t.op in ("+", "-") else [None]
    return None if None in values else sum(filter(None, values)) * (-1 if t.op == "-" else 1)


def as_symbol(call: Term) -> Term | None:
    """x_2 for x_(1 + 1), and a_12 for a_(1, 2)."""
    numbers = [_whole_number(index) for index in call.args] if call.op.endswith("_") else []
    if not numbers or not all(n is not None and n >= 0 and (n < 10 or len(numbers) == 1) for n in numbers):
        return None
    return symbol(_spelled(call.op, ("".join(map(str, numbers)),)))


def general_members(t: Term) -> dict[str, str]:
    """The names whose formula would be one for this member too, each with its index."""
    call = as_call(t)
    return {_spelled(call.op, (letter,)): letter for letter in GENERAL} if call else {}


def place_in_matrix(name: str) -> tuple[str, int, int] | None:
    """J, 1 and 2 for J_{12} or J_{1,2}."""
    own = parts(name)
    found = re.fullmatch("([1-9])([1-9])", "".join(own.subscripts))
    return (replace(own, subscripts=()).spelling, int(found[1]), int(found[2])) if found else None
