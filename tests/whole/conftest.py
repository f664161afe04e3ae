"""Whole numbers cut across the kernel, the language and the search. Their tests share an evaluator that uses none of those."""

import operator
from fractions import Fraction
from itertools import product
from math import factorial, prod

import pytest

from isr_symbolic.kernel.terms import read

COMPARISONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, "!=": operator.ne, ">=": operator.ge, ">": operator.gt}
OPERATIONS = COMPARISONS | {
    "+": lambda *terms: sum(terms),
    "*": lambda *factors: prod(factors),
    "-": operator.neg,
    "/": operator.truediv,
    "&": lambda *parts: all(parts),
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "not": operator.not_,
}
WHOLE = [Fraction(n) for n in range(-3, 10)]
REAL = [Fraction(text) for text in ("-3", "-1", "-1/2", "0", "1/10", "1/2", "9/10", "1", "11/10", "2", "5")]


def evaluate(t, point, total):
    """Raises ArithmeticError where it is undefined. With `total`, 0^(-1) is 0 and binomial(-1, k) has its usual extension."""
    if t.op in "#$":
        return point[t.name] if t.name else t.value
    if t.op in ("sum", "prod"):
        low, high = (int(evaluate(end, point, total)) for end in t.args[2:])
        terms = [evaluate(t.args[0], point | {t.args[1].name: Fraction(k)}, total) for k in range(low, high + 1)]
        return sum(terms, Fraction(0)) if t.op == "sum" else prod(terms, start=Fraction(1))
    values = [evaluate(a, point, total) for a in t.args]
    if t.op == "^":
        return Fraction(0) if total and values[0] == 0 > values[1] else values[0] ** int(values[1])
    if t.op != "binomial":
        return OPERATIONS[t.op](*values)
    n, k = map(int, values)
    if n < 0 and not total:
        raise ArithmeticError
    return Fraction(prod(range(n, n - k, -1)), factorial(k)) if k >= 0 else Fraction(0)


@pytest.fixture(scope="session")
def truth():
    """True, False, or None where the formula is undefined."""

    def run(text, point, total=False):
        try:
            return evaluate(read(text), point, total)
        except ArithmeticError:
            return None

    return run


@pytest.fixture(scope="session")
def failure(truth):
    """A point of a grid in n and x that meets the assumptions, and at which the claim is false or undefined."""

    def run(claim, given):
        points = ({"n": n, "x": x} for n, x in product(WHOLE, REAL))
        return next((p for p in points if all(truth(f, p) for f in given) and not truth(claim, p)), None)

    return run
