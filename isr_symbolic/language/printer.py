"""Terms in the input language. Reading the result gives the same term back."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from isr_symbolic.kernel.terms import RELATIONS, Term

LEVELS = {"exists": 0, "iff": 1, "implies": 2, "or": 3, "and": 4, "not": 5, "&": 6, **dict.fromkeys(RELATIONS, 6)}
LEVELS |= {"+": 7, "-": 7, "*": 8, "/": 8, "^": 9}
ATOMIC = 10


def level(t: Term) -> int:
    return LEVELS.get(t.op, ATOMIC) if t.args else ATOMIC


def decimal(value: Fraction) -> str:
    """A literal, which is always a terminating decimal."""
    places = next(k for k in range(value.denominator.bit_length() + 1) if 10**k % value.denominator == 0)
    whole = Decimal(value.numerator * 10**places // value.denominator)  # Python refuses to print a very long int
    digits = str(whole).rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}" if places else digits


def show(t: Term) -> str:  # noqa: C901
    def inner(part: Term, floor: int) -> str:
        return show(part) if level(part) >= floor else f"({show(part)})"

    def each(separator: str, render: Callable[[Term], str]) -> str:
        return separator.join(map(render, t.args))

    match t.op, t.args:
        case "#", []:
            return decimal(t.value)
        case "$", []:
            return t.name
        case "and" | "or", []:
            return "true" if t.op == "and" else "false"
        case "+", [first, *rest]:
            head = show(first) if first.op == "-" else inner(first, 8)
            return head + "".join(f" - {inner(a.args[0], 8)}" if a.op == "-" else f" + {inner(a, 8)}" for a in rest)
        case "-", [u]:
            return "-" + inner(u, 8)
        case "*", [first, *rest]:
            return "*".join([inner(first, 8 if first.op == "/" else 9), *(inner(a, 9) for a in rest)])
        case "/", [u, v]:
            return f"{inner(u, 8)}/{inner(v, 9)}"
        case "^", [u, v]:
            return f"{inner(u, ATOMIC)}^{inner(v, ATOMIC)}"
        case "&", [first, *rest]:
            return show(first) + "".join(f" {link.op} {inner(link.args[1], 7)}" for link in rest)
        case "not", [p]:
            return "not " + inner(p, 5)
        case "exists", [body, *bound]:
            return f"exists {', '.join(s.name for s in bound)}: {show(body)}"
    if t.op in LEVELS:
        return each(f" {t.op} ", lambda a: inner(a, LEVELS[t.op] + 1))
    return f"{t.op}({each(', ', show)})"
