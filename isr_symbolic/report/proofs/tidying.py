"""What a person does to a formula without remark: dropping a term 0 or a factor 1, and doing plain arithmetic."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import gcd

from isr_symbolic.kernel.terms import ONE, ZERO, Term, node
from isr_symbolic.language.build import negative, number, power, scaled, total

LARGEST_POWER = 12  # a higher power of a number is left as a power
ARITHMETIC = ("+", "-", "*", "/", "^", "sqrt", "exp")


def in_view(written: Term) -> Iterator[Term]:
    """The parts of a term that a reader sees, without looking inside names."""
    yield written
    for part in written.args if written.op in ARITHMETIC else ():
        yield from in_view(part)


@cache
def tidy(t: Term) -> Term:
    """An equal term, in which sums keep their brackets: b·(0 + z·(0 + z)) becomes b·z²."""
    if not t.args or t.op in ("subs", "diff", "rootof"):
        return t
    if t.op == "provided":
        return tidy(t.args[0])
    args = [tidy(a) for a in t.args]
    match t.op:
        case "+":
            return _sum(args)
        case "-":
            return negative(args[0])
        case "*":
            return _product(args)
        case "/":
            return _quotient(*args)
        case "^":
            return _power(args[0], _flat(args[1]))
    return node(t.op, *args[:1], *map(_flat, args[1:])) if t.op in ("sum", "prod", "binomial") else node(t.op, *args)


def _flat(t: Term) -> Term:
    """In an exponent or a bound, (n + 1) − 1 is n."""
    return _sum(_ungrouped(t)) if t.op == "+" else t


def rational(t: Term) -> Fraction | None:
    """The value of a number, of its negative, or of a fraction of two."""
    if t.op == "#":
        return t.value
    values = [rational(a) for a in t.args] if t.op in ("-", "/") else []
    match values:
        case [Fraction() as value]:
            return -value
        case [Fraction() as above, Fraction() as below] if below:
            return above / below
    return None


def _sum(terms: list[Term]) -> Term:
    numbers = [value for t in terms if (value := rational(t)) is not None]
    if len(numbers) < 2:
        return total(terms)
    others, constant = [t for t in terms if rational(t) is None], number(sum(numbers, Fraction()))
    return total([constant, *others] if rational(terms[0]) is not None else [*others, constant])


def _product(factors: list[Term]) -> Term:
    coefficient, counts = Fraction(1), Counter[Term]()
    pending = factors[::-1]
    while pending:
        factor = pending.pop()
        if (value := rational(factor)) is not None:
            coefficient *= value
        elif factor.op == "-":
            coefficient = -coefficient
            pending.append(factor.args[0])
        elif factor.op == "*":
            pending += reversed(factor.args)
        elif factor.op == "^" and factor.args[1].op == "#" and factor.args[1].value.denominator == 1:
            counts[factor.args[0]] += int(factor.args[1].value)
        else:
            counts[factor] += 1
    return scaled(coefficient, [power(base, exponent) for base, exponent in counts.items()])


def _quotient(above: Term, below: Term) -> Term:
    if (value := rational(node("/", above, below))) is not None:
        return number(value)
    if below is ONE or (above is ZERO and below is not ZERO):
        return above
    if below.op == "-":
        return negative(_quotient(above, below.args[0]))
    if above.op == "-":
        return negative(_quotient(above.args[0], below))
    if (common := gcd(_whole_factor(above), _whole_factor(below))) > 1:
        return _quotient(*(_product([number(Fraction(1, common)), t]) for t in (above, below)))
    return node("/", above, below)


def _whole_factor(t: Term) -> int:
    """The 2 of 2·√Δ; otherwise 1."""
    first = t.args[0] if t.op == "*" else t
    return first.value.numerator if first.op == "#" and first.value.denominator == 1 and first is not ZERO else 1


def _power(base: Term, exponent: Term) -> Term:
    if exponent is ONE:
        return base
    if exponent.op != "#" or exponent.value.denominator != 1:
        return node("^", base, exponent)
    if (value := rational(base)) is not None and exponent.value <= LARGEST_POWER:
        return number(value ** int(exponent.value))
    if base.op == "-" and exponent.value % 2 == 0:
        base = base.args[0]
    return ONE if exponent is ZERO else node("^", base, exponent)


@cache
def shape(t: Term) -> str:
    """What two terms share if they differ only in the order or the grouping of their sums and products."""
    if not t.args:
        return repr(t)
    if t.op not in ("+", "*"):
        return f"{t.op}({','.join(map(shape, t.args))})"
    return f"{t.op}({','.join(sorted(map(shape, _ungrouped(t))))})"


def _ungrouped(t: Term) -> list[Term]:
    return [part for a in t.args for part in (_ungrouped(a) if a.op == t.op else [a])]
