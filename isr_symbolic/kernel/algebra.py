"""Exact polynomial arithmetic. A quotient or a root is an extra unknown, an atom, with one equation."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from itertools import count
from math import lcm

from .sturm import count_roots
from .terms import DISCRETE, SERIES, Rejected, Term, substitute, subterms, symbol

Number = Fraction | int
Monomial = tuple[tuple[int, int], ...]  # (atom, exponent), sorted
Polynomial = dict[Monomial, Number]

# Limits on one product, so that no file can keep the kernel busy for long or fill the memory.
MAX_WORK = 1_200_000  # multiplications of two terms
MAX_BITS = 200_000  # of a coefficient
MAX_DEGREE = 10_000
MAX_BISECTIONS = 80  # tells apart two algebraic numbers that differ in their first 24 digits or so

ALGEBRAIC = ("/", "√", "rootof")  # atoms with an equation, which `_equation` gives
OPAQUE = ("$", "exp", "log", "**", *DISCRETE)  # atoms of which algebra knows nothing

# Atoms are numbered as they are met, so an atom's equation mentions only lower ones.
_numbers: dict[object, int] = {}
_origins: dict[int, Term] = {}
_next = count()


def scalar(value: Number) -> Polynomial:
    return {(): value.numerator if value.denominator == 1 else value} if value else {}


def constant(p: Polynomial) -> Number | None:
    return p.get((), 0) if p.keys() <= {()} else None


def add(*parts: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for part in parts:
        for m, c in part.items():
            total[m] = total.get(m, 0) + c
    return {m: c for m, c in total.items() if c}


@lru_cache(1 << 16)
def _times(m: Monomial, n: Monomial) -> Monomial:
    exponents = dict(m)
    for atom, exponent in n:
        exponents[atom] = exponents.get(atom, 0) + exponent
    return tuple(sorted(exponents.items()))


def _bits(p: Polynomial) -> int:
    return max((c.numerator.bit_length() + c.denominator.bit_length() for c in p.values()), default=0)


def multiply(p: Polynomial, *factors: Polynomial) -> Polynomial:
    work = 0
    for q in (q for q in factors if q != {(): 1}):
        if (work := work + len(p) * len(q)) > MAX_WORK or _bits(p) + _bits(q) > MAX_BITS:
            raise Rejected("an expansion is too large")
        total: Polynomial = {}
        for m, c in p.items():
            for n, d in q.items():
                key = _times(m, n)
                total[key] = total.get(key, 0) + c * d
        p = {m: c for m, c in total.items() if c}
    return p


def negated(p: Polynomial) -> Polynomial:
    return {m: -c for m, c in p.items()}


def divides(d: Polynomial, p: Polynomial) -> bool:
    """By long division, in the lexicographic order with the highest atom first. d is not 0."""
    lead = max(d, key=lambda m: m[::-1])
    while p:
        top = max(p, key=lambda m: m[::-1])
        quotient = tuple((atom, k) for atom, k in _times(top, tuple((atom, -k) for atom, k in lead)) if k)
        if any(k < 0 for _, k in quotient):
            return False
        p = add(p, multiply({quotient: -Fraction(p[top]) / d[lead]}, d))
    return True


@cache
def _nesting(series: Term) -> int:
    return 1 + max((_nesting(t) for t in subterms(series.args[0]) if t.op in SERIES), default=0)


def _atom(t: Term) -> Polynomial:
    args = t.args
    if t.op in SERIES:  # the index's name does not matter, so it gets one that no file, and no series inside, can have
        index = symbol(f"#{_nesting(t)}", whole=True)
        args = substitute(args[0], {args[1].name: index}), index, *args[2:]
    number = _numbers.setdefault((t.op, t.name, t.value, *(frozenset(expand(a).items()) for a in args)), next(_next))
    _origins.setdefault(number, t)
    return {((number, 1),): 1}


def origin(atom: int) -> Term:
    """A term that multiplies out to this atom."""
    return _origins[atom]


@cache
def expand(t: Term) -> Polynomial:
    """Uses only the laws of a ring, which hold whatever value an undefined quotient or root is given."""
    parts = [expand(a) for a in t.args]
    match t.op:
        case "#":
            return scalar(t.value)
        case "+":
            return add(*parts)
        case "-":
            return negated(parts[0])
        case "*":
            return multiply(*parts)
        case "^" | "√" if t.args[1].value > MAX_DEGREE:
            raise Rejected("an exponent is too large")
        case "^":
            return multiply(scalar(1), *[parts[0]] * int(t.args[1].value))
        case "/" if divisor := constant(parts[1]):
            return multiply(parts[0], scalar(1 / Fraction(divisor)))
    if t.op not in (*ALGEBRAIC, *OPAQUE):
        raise Rejected(f"{t.op!r} stands where a number is needed")
    return _atom(t)


def _in_powers(p: Polynomial, atom: int) -> list[Polynomial]:
    """The coefficients of p as a polynomial in one atom, lowest first."""
    if (degree := max((dict(m).get(atom, 0) for m in p), default=0)) > MAX_DEGREE:
        raise Rejected("a degree is too large")
    powers: list[Polynomial] = [{} for _ in range(degree + 1)]
    for m, c in p.items():
        powers[dict(m).get(atom, 0)][tuple(pair for pair in m if pair[0] != atom)] = c
    return powers


@cache
def _equation(t: Term) -> list[Polynomial]:
    """The coefficients, lowest first, of the equation that an atom w satisfies where it is defined."""
    u, v = expand(t.args[0]), expand(t.args[1])
    if t.op == "/":  # v·w − u
        return [negated(u), v]
    if t.op == "√":  # wⁿ − u
        return [negated(u), *[scalar(0)] * (int(t.args[1].value) - 1), scalar(1)]
    [[(unknown, _)]] = v
    f, (low, high) = _in_powers(u, unknown), _bounds(t)
    if any(constant(c) is None for c in f) or low * high < 0 or low >= high or _sign_at(f, low) * _sign_at(f, high) >= 0:
        raise Rejected("'rootof' needs a polynomial that changes sign on an interval to one side of 0")
    if (roots := count_roots([int(c.get((), 0)) for c in whole(f)], low, high)) != 1:
        raise Rejected(f"'rootof' needs exactly one root in its interval, and there are {roots}")
    return f


def _bounds(t: Term) -> tuple[Number, Number]:
    low, high = (constant(expand(a)) for a in t.args[2:])
    if low is None or high is None:
        raise Rejected("'rootof' needs rational bounds")
    return low, high


def whole(polys: list[Polynomial]) -> list[Polynomial]:
    """A positive multiple with whole coefficients, which are far quicker than fractions."""
    scale = lcm(*(c.denominator for p in polys for c in p.values()))
    return [{m: c.numerator * (scale // c.denominator) for m, c in p.items()} for p in polys]


def _remainder(p: list[Polynomial], f: list[Polynomial]) -> tuple[list[Polynomial], int]:
    """A positive multiple of p · lead^steps modulo f, where lead is f's leading coefficient; and steps."""
    steps, p, f = max(len(p) - len(f) + 1, 0), whole(p), whole(f)
    for _ in range(steps):
        top, shift = negated(p[-1]), len(p) - len(f)
        p = [add(multiply(c, f[-1]), multiply(top, f[i - shift]) if i >= shift else {}) for i, c in enumerate(p[:-1])]
    return p, steps


def _highest(p: Polynomial) -> int | None:
    """The atom to eliminate first: no other atom's equation mentions it."""
    return max((atom for atom in {a for m in p for a, _ in m} if _origins[atom].op in ALGEBRAIC), default=None)


def vanishes(p: Polynomial, is_defined: Callable[[Term], bool]) -> bool:
    """Whether p is zero by the equations of its atoms; only those of defined atoms are used.

    `is_defined` is given each atom as this process first met it, so its answer must not depend on the spelling.
    """
    if (atom := _highest(p)) is None:
        return not p
    powers = _in_powers(p, atom)
    if is_defined(_origins[atom]):
        powers = _remainder(powers, _equation(_origins[atom]))[0]
    return all(vanishes(c, is_defined) for c in powers)


def _sign_at(f: list[Polynomial], x: Number) -> int:
    return exact_sign(add(*(multiply(c, scalar(x**k)) for k, c in enumerate(f) if c)))


def exact_sign(p: Polynomial) -> int:
    """The sign of an algebraic number, by eliminating its atoms one at a time."""
    if (value := constant(p)) is not None:
        return (value > 0) - (value < 0)
    if (atom := _highest(p)) is None:
        raise Rejected("a value is not an algebraic number")
    t, f = _origins[atom], _equation(_origins[atom])
    lead = exact_sign(f[-1])
    if lead == 0 or (t.op == "√" and exact_sign(f[0]) > 0):
        raise Rejected("a value is not defined")
    powers, steps = _remainder(_in_powers(p, atom), f)
    return int(lead**steps) * _sign_at_root(powers, t, f)


def _sign_at_root(powers: list[Polynomial], t: Term, f: list[Polynomial]) -> int:
    """The sign of a polynomial in the atom t, of lower degree than t's equation f."""
    signs = [exact_sign(c) for c in powers]
    if not any(signs[1:]) or (t.op == "√" and exact_sign(f[0]) == 0):
        return signs[0]
    if t.op == "√" and len(f) == 3:  # a + b·√u, with a and b of opposite signs, follows a² − b²u
        a, b = powers
        return signs[1] if signs[0] != -signs[1] else signs[0] * exact_sign(add(multiply(a, a), multiply(multiply(b, b), f[0])))
    low, high = _bounds(t) if t.op == "rootof" else (0, next(2**k for k in count() if _sign_at(f, 2**k) > 0))
    return _sign_by_bisection(powers, f, low, high)


def _sign_by_bisection(powers: list[Polynomial], f: list[Polynomial], low: Number, high: Number) -> int:
    """Narrow the interval around the root of f. It lies to one side of 0, so each term is bounded by its values at the ends."""
    for _ in range(MAX_BISECTIONS):
        ends = [[multiply(c, scalar(x**k)) for x in (low, high)] for k, c in enumerate(powers)]
        ranges = [(a, b) if exact_sign(add(b, negated(a))) >= 0 else (b, a) for a, b in ends]
        least, most = (exact_sign(add(*bounds)) for bounds in zip(*ranges, strict=True))
        if least == most:
            return least
        middle = Fraction(low + high, 2)
        side = _sign_at(f, middle) * _sign_at(f, low)
        low, high = (middle, middle) if side == 0 else (middle, high) if side > 0 else (low, middle)
    raise Rejected("two algebraic numbers are too close to tell apart")
