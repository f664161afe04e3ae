"""Terms in the input language. Reading the result gives the same term back."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from isr_symbolic.kernel.terms import FALSE, RELATIONS, TRUE, Term

# How tightly each operator binds, loosest first.
NEGATION, COMPARISON, SUM, PRODUCT, POWER, ATOMIC = range(5, 11)
LEVELS = {"exists": 0, "∀": 0, "iff": 1, "implies": 2, "or": 3, "and": 4, "not": NEGATION}
LEVELS |= dict.fromkeys(("&", *RELATIONS), COMPARISON)
LEVELS |= {"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT, "^": POWER}


def level(t: Term) -> int:
    return LEVELS.get(t.op, ATOMIC) if t.args else ATOMIC


def decimal(value: Fraction) -> str:
    """A literal, which is always a terminating decimal."""
    places = next(k for k in range(value.denominator.bit_length() + 1) if 10**k % value.denominator == 0)
    whole = Decimal(value.numerator * 10**places // value.denominator)  # Python refuses to print a very long int
    digits = str(whole).rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}" if places else digits


@lru_cache(1 << 14)
def show(t: Term) -> str:
    if t.op == "#":
        return decimal(t.value)
    if t.op == "$":
        return t.name
    if t is TRUE or t is FALSE:
        return "true" if t is TRUE else "false"
    if t.op not in LEVELS:
        return f"{t.op}({', '.join(map(show, t.args))})"
    return _arithmetic(t) if LEVELS[t.op] >= SUM else _statement(t)


def _operand(t: Term, floor: int) -> str:
    """In brackets, unless it binds at least as tightly as `floor`."""
    return show(t) if level(t) >= floor else f"({show(t)})"


def _arithmetic(t: Term) -> str:
    first, *rest = t.args
    match t.op:
        case "+":
            head = show(first) if first.op == "-" else _operand(first, PRODUCT)
            tail = (f" - {_operand(a.args[0], PRODUCT)}" if a.op == "-" else f" + {_operand(a, PRODUCT)}" for a in rest)
            return head + "".join(tail)
        case "-":
            return "-" + _operand(first, PRODUCT)
        case "*":
            return "*".join([_operand(first, PRODUCT if first.op == "/" else POWER), *(_operand(a, POWER) for a in rest)])
        case "/":
            return f"{_operand(first, PRODUCT)}/{_operand(rest[0], POWER)}"
    return f"{_operand(first, ATOMIC)}^{_operand(rest[0], ATOMIC)}"


def _statement(t: Term) -> str:
    first, *rest = t.args
    match t.op:
        case "&":
            return show(first) + "".join(f" {link.op} {_operand(link.args[1], SUM)}" for link in rest)
        case "not":
            return "not " + _operand(first, NEGATION)
        case "exists" | "∀":
            return f"{t.op.replace('∀', 'forall')} {', '.join(bound.name for bound in rest)}: {show(first)}"
    return f" {t.op} ".join(_operand(a, LEVELS[t.op] + 1) for a in t.args)
