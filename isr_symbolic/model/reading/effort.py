"""Which computations are light: so small that SymPy does them in a moment, and they need no time limit.

Reading a file does only those. The others wait for the engine, whose workers can be stopped.
"""

from dataclasses import dataclass
from functools import cache, reduce

from isr_symbolic.kernel.terms import Term

# The definitions of a typical paper have about 20 terms of degree 3.
LIGHT_TERMS, LIGHT_DEGREE, LIGHT_BITS = 60, 10, 200


@dataclass(frozen=True)
class _Polynomial:
    """Upper bounds on a polynomial, multiplied out."""

    terms: int = 1
    degree: int = 0
    bits: int = 0

    def __add__(self, other: "_Polynomial") -> "_Polynomial":
        return _Polynomial(self.terms + other.terms, max(self.degree, other.degree), max(self.bits, other.bits) + 1)

    def __mul__(self, other: "_Polynomial") -> "_Polynomial":
        return _Polynomial(self.terms * other.terms, self.degree + other.degree, self.bits + other.bits)

    @property
    def is_light(self) -> bool:
        return self.terms <= LIGHT_TERMS and self.degree <= LIGHT_DEGREE and self.bits <= LIGHT_BITS


_Quotient = tuple[_Polynomial, _Polynomial]
_ONE = _Polynomial(), _Polynomial()


def is_light(core: Term) -> bool:
    return _quotient(core) is not None


def _sum(p: _Quotient, q: _Quotient) -> _Quotient:
    return p[0] * q[1] + q[0] * p[1], p[1] * q[1]


def _product(p: _Quotient, q: _Quotient) -> _Quotient:
    return p[0] * q[0], p[1] * q[1]


@cache
def _quotient(t: Term) -> _Quotient | None:
    """Bounds on an unfolded term, brought to a common denominator; None if it or any part is not light."""
    parts = [part for a in t.args if (part := _quotient(a))]
    found = _combined(t, parts) if len(parts) == len(t.args) else None
    return found if found and all(side.is_light for side in found) else None


def _combined(t: Term, parts: list[_Quotient]) -> _Quotient | None:
    match t.op:
        case "#":
            return _Polynomial(bits=t.value.numerator.bit_length()), _Polynomial(bits=t.value.denominator.bit_length() - 1)
        case "$":
            return _Polynomial(degree=1), _Polynomial()
        case "+" | "*":
            return reduce(_sum if t.op == "+" else _product, parts)
        case "/":
            return _product(parts[0], parts[1][::-1])
        case "^":
            return reduce(_product, [parts[0]] * int(t.args[1].value), _ONE)
        case "-" | "@":
            return parts[0]
        case "√" if t.args[1].value == 2:  # its square is its radicand
            return parts[0]
    return None  # the cost of any other function cannot be told from its size
