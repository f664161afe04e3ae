"""Real algebraic numbers as terms: with a square root where one will do, otherwise by polynomial and interval."""

from fractions import Fraction
from itertools import count
from math import isqrt

import flint

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.algebra import constant, expand
from isr_symbolic.kernel.terms import Term, literal, node, symbol

from .build import number, polynomial, scaled, total


def rational(value: Fraction | int) -> "flint.fmpq":
    return flint.fmpq(value.numerator, value.denominator)


def fraction(value: "flint.fmpq") -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def count_roots(f: "flint.fmpq_poly", low: Fraction, high: Fraction) -> int:
    """The number of distinct roots in (low, high], by Sturm's theorem."""
    chain = [f // f.gcd(f.derivative())]
    chain.append(chain[0].derivative())
    while chain[-1].degree() > 0:
        chain.append(-(chain[-2] % chain[-1]))

    def changes(x: Fraction) -> int:
        signs = [value > 0 for p in chain if (value := p(rational(x))) != 0]
        return sum(a != b for a, b in zip(signs, signs[1:], strict=False))

    return changes(low) - changes(high)


def check_isolated(t: Term) -> None:
    """A rootof term must name exactly one number."""
    body, unknown = expand(t.args[0]), next(iter(expand(t.args[1])))[0][0]
    low, high = (constant(expand(a)) for a in t.args[2:])
    if low is not None and high is not None and all(atom == unknown for m in body for atom, _ in m):
        powers = {m[0][1] if m else 0: c for m, c in body.items()}
        f = flint.fmpq_poly([rational(powers.get(k, 0)) for k in range(max(powers, default=0) + 1)])
        crosses = f(rational(low)) * f(rational(high)) < 0 and low * high >= 0
        if crosses and count_roots(f, Fraction(low), Fraction(high)) == 1:
            return
    raise InputError("rootof(f, t, low, high) needs a polynomial in t with one sign change between two numbers on one side of 0")


def real_roots(f: "flint.fmpq_poly") -> list[Term]:
    """The distinct real roots, in increasing order."""
    found: list[tuple[float, Term]] = []
    for factor, _ in f.factor()[1]:
        whole = [int(c) for c in (factor * factor.denom()).numer().coeffs()]
        whole = whole if whole[-1] > 0 else [-c for c in whole]
        values = sorted(float(root.real) for root, _ in factor.complex_roots() if root.imag == 0)
        for i, value in enumerate(values):
            if len(whole) == 2:
                found.append((value, number(Fraction(-whole[0], whole[1]))))
            else:
                found.append((value, _surd(whole, 2 * i - 1) if len(whole) == 3 else _isolated(whole, factor, value)))
    return [term for _, term in sorted(found, key=lambda pair: pair[0])]


def _surd(coefficients: list[int], side: int) -> Term:
    c, b, a = coefficients
    radicand = b * b - 4 * a * c
    outside = max(k for k in range(1, min(isqrt(radicand), 10_000) + 1) if radicand % (k * k) == 0)
    root = node("sqrt", literal(radicand // outside**2))
    if b == 0:
        return scaled(Fraction(side * outside, 2 * a), [root])
    common = int(flint.fmpz(b).gcd(outside).gcd(2 * a))
    top = [number(-b // common), scaled(side * outside // common, [root])]
    return scaled(Fraction(common, 2 * a), [total(top[::-1] if b > 0 < side else top)])


def _isolated(coefficients: list[int], f: "flint.fmpq_poly", near: float) -> Term:
    body = polynomial((Fraction(c), [(symbol("t"), k)] if k else []) for k, c in enumerate(coefficients) if c)
    for digits in count():
        if digits > 15:
            raise ArithmeticError("two roots are too close to tell apart")
        low = Fraction(int(Fraction(near) * 10**digits // 1), 10**digits)
        if count_roots(f, low, high := low + Fraction(1, 10**digits)) == 1:
            break
    return node("rootof", body, symbol("t"), number(low), number(high))
