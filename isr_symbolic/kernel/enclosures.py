"""The sign of a number that may hold exp, log or a real power, from rational bounds that are always rounded outward."""

from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import count

from .algebra import constant, exact_sign, expand
from .operators.exponentials import TRANSCENDENTAL, Laws
from .terms import ZERO, Rejected, Term, literal, operators, substitute

Interval = tuple[Fraction, Fraction]

FIRST_BITS, MORE_BITS, MOST_BITS = 64, 256, 1024  # the last tells apart numbers that differ in their first 300 digits or so
MAX_EXPONENT = 20_000  # of exp; its value then has some 30,000 bits
MAX_SIZE = 200_000  # bits of one bound


def sign(t: Term) -> int:
    """Of a term with no symbol. Raises Rejected if it is not defined, or if neither the bounds nor the laws tell it from 0."""
    try:
        return exact_sign(expand(t))
    except Rejected:
        if t.symbols or operators(t).isdisjoint(TRANSCENDENTAL):
            raise
    if (found := _transcendental_sign(t)) is None:
        raise Rejected("a value with exp, log or a real power is not defined, too large, or too close to another to tell apart")
    return found


@lru_cache(1 << 12)
def _transcendental_sign(t: Term) -> int | None:
    if found := _side(t, FIRST_BITS) or _side(t, MORE_BITS):
        return found
    laws, forms = Laws(_signs), [t]
    with suppress(Rejected):
        if laws.equal(t, ZERO):
            return 0
        forms.append(laws.reduced(t))
        return exact_sign(expand(forms[-1]))
    return next((found for form in forms if (found := _side(form, MOST_BITS))), None)


def _signs(t: Term) -> set[int]:
    return {sign(t)}


def _side(t: Term, bits: int) -> int:
    """0 unless the bounds lie to one side of 0."""
    with suppress(Rejected):
        low, high = bounds(t, bits)
        return (low > 0) - (high < 0)
    return 0


@lru_cache(1 << 14)
def bounds(t: Term, bits: int) -> Interval:
    """Two rational numbers with the value between them. Raises Rejected unless they show each part to be defined."""
    if t.op in ("#", "rootof"):
        return (t.value, t.value) if t.op == "#" else _around_root(t, bits)
    parts = [bounds(a, bits) for a in t.args]
    match t.op:
        case "+":
            return _outward(sum((low for low, _ in parts), Fraction()), sum((high for _, high in parts), Fraction()), bits)
        case "-":
            return -parts[0][1], -parts[0][0]
        case "*":
            return reduce(lambda a, b: _times(a, b, bits), parts)
        case "/" if parts[1][0] * parts[1][1] > 0:
            return _times(parts[0], (1 / parts[1][1], 1 / parts[1][0]), bits)
        case "^":
            return _power(parts[0], int(t.args[1].value), bits)
    return _of_function(t, parts, bits)


def _of_function(t: Term, parts: list[Interval], bits: int) -> Interval:
    if t.op == "exp":
        return _exp(parts[0], bits)
    if t.op == "√" and not any(parts[0]):
        return parts[0]
    if t.op not in ("log", "**", "√") or parts[0][0] <= 0:
        raise Rejected("a value has no bounds")
    log = _outward(_log_bound(parts[0][0], bits, -1), _log_bound(parts[0][1], bits, 1), bits)
    if t.op == "log":
        return log
    return _exp(_times(log, parts[1] if t.op == "**" else (1 / parts[1][0], 1 / parts[1][0]), bits), bits)


def _rounded_down(x: Fraction, bits: int) -> Fraction:
    size = x.numerator.bit_length() - x.denominator.bit_length()
    if abs(size) > MAX_SIZE:
        raise Rejected("a value is too large")
    unit = Fraction(2) ** (size - bits)
    return x // unit * unit


def _outward(low: Fraction, high: Fraction, bits: int) -> Interval:
    return _rounded_down(low, bits), -_rounded_down(-high, bits)


def _times(a: Interval, b: Interval, bits: int) -> Interval:
    corners = [x * y for x in a for y in b]
    return _outward(min(corners), max(corners), bits)


def _power(base: Interval, n: int, bits: int) -> Interval:
    result = Fraction(1), Fraction(1)
    for digit in bin(n)[2:]:
        result = _times(result, result, bits)
        result = _times(result, base, bits) if digit == "1" else result
    return result


def _divided(a: int, b: int, side: int) -> int:
    """Rounded down for the side −1, and up for the side 1."""
    return -side * (-side * a // b)


def _exp(x: Interval, bits: int) -> Interval:
    if x[1] > MAX_EXPONENT:
        raise Rejected("a value is too large")
    low = Fraction(0) if x[0] < -MAX_EXPONENT else _exp_bound(x[0], bits, -1)
    return _outward(low, _exp_bound(max(x[1], Fraction(-MAX_EXPONENT)), bits, 1), bits)


def _exp_bound(x: Fraction, bits: int, side: int) -> Fraction:
    """exp x = exp(y)^(2^k) with 0 ≤ y ≤ 1/2. There, the terms of Taylor's series after any one add up to less than it."""
    if x < 0:
        return 1 / _exp_bound(-x, bits, -side)
    halvings = int(x).bit_length() + 1
    one = total = term = 1 << (2 * bits)
    for n in count(1):
        total += (term := _divided(term * x.numerator, n * x.denominator << halvings, side))
        if term <= 1:
            break
    value = Fraction(total + term * (side > 0), one)
    return _power((value, value), 1 << halvings, 2 * bits)[side > 0]


def _log_bound(x: Fraction, bits: int, side: int) -> Fraction:
    """log x = k·log 2 + log y with 1 ≤ y < 2."""
    if x < 1:
        return -_log_bound(1 / x, bits, -side)
    k = int(x).bit_length() - 1
    return k * _log_series(Fraction(2), bits, side) + _log_series(x / 2**k, bits, side)


@lru_cache(1 << 8)
def _log_series(y: Fraction, bits: int, side: int) -> Fraction:
    """log y = 2(z + z³/3 + …) with z = (y − 1)/(y + 1) ≤ 1/3. The terms from any power zⁿ on add up to less than 2zⁿ."""
    z, one = (y - 1) / (y + 1), 1 << (2 * bits)
    power, total, n = _divided(one * z.numerator, z.denominator, side), 0, 1
    while power > 1:
        total += _divided(power, n, side)
        power, n = _divided(power * z.numerator**2, z.denominator**2, side), n + 2
    return Fraction(2 * (total + 2 * power * (side > 0)), one)


@cache
def _around_root(t: Term, bits: int) -> Interval:
    """By bisection. The polynomial of a 'rootof' changes sign between its rational ends, and has one root there."""

    def side(x: Fraction) -> int:
        return exact_sign(expand(substitute(t.args[0], {t.args[1].name: literal(x)})))

    low, high = (Fraction(constant(expand(end)) or 0) for end in t.args[2:])
    at_low = side(low)
    for _ in range(bits):
        low, high = (middle, high) if side(middle := (low + high) / 2) == at_low else (low, middle)
    return low, high
