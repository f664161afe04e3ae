"""Counting the real roots of a polynomial in an interval, by Sturm's theorem."""

from fractions import Fraction
from itertools import pairwise
from math import gcd

from .terms import Rejected

Coefficients = list[int]  # lowest first, with no zero at the end
MAX_BITS = 1_000_000  # of all the coefficients of one remainder


def count_roots(f: Coefficients, low: Fraction | int, high: Fraction | int) -> int:
    """The number of distinct roots between two numbers that are not roots: t² − 2 has one between 0 and 2."""
    chain = [f, [k * c for k, c in enumerate(f)][1:]]
    while remainder := _remainder(chain[-2], chain[-1]):
        chain.append([-c for c in remainder])
    return _sign_changes(chain, low) - _sign_changes(chain, high)


def _remainder(p: Coefficients, q: Coefficients) -> Coefficients:
    """A positive multiple of p modulo q, in lowest terms."""
    q = q if q[-1] > 0 else [-c for c in q]
    while len(p) >= len(q):
        shifted = [0] * (len(p) - len(q)) + q
        p = [a * q[-1] - b * p[-1] for a, b in zip(p, shifted, strict=True)]
        while p and p[-1] == 0:
            p.pop()
        if sum(c.bit_length() for c in p) > MAX_BITS:
            raise Rejected("the polynomial of a 'rootof' is too large")
    common = gcd(*p)
    return [c // common for c in p]


def _sign_changes(chain: list[Coefficients], x: Fraction | int) -> int:
    values = (sum(c * x**k for k, c in enumerate(p) if c) for p in chain)
    return sum(a != b for a, b in pairwise(value > 0 for value in values if value))
