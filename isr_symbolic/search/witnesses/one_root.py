"""A point with several algebraic numbers, written in just one of them, since the kernel is slow to compare two.

The coordinates of an isolated solution lie, as a rule, in the field that any one of them generates. The formula for each is
guessed from its digits by lattice reduction, and the caller checks the point exactly.
"""

from fractions import Fraction

import flint

from isr_symbolic.kernel.terms import Term, node
from isr_symbolic.language.algebraic import fraction
from isr_symbolic.language.build import polynomial
from isr_symbolic.search import budgets
from isr_symbolic.search.polynomials.encoding import Ring, primitive


def _equation(root: Term) -> "flint.fmpz_poly":
    ring = Ring([root.args[0]])
    coefficients = ring.in_powers(primitive(ring.poly(root.args[0])), 0)
    return flint.fmpz_poly([int(fraction(c.leading_coefficient())) if c != 0 else 0 for c in coefficients])


def _value(root: Term, bits: int) -> Fraction:
    """By bisection."""
    ring, p = Ring([]), _equation(root)
    low, high = (sum(ring.poly(end).coeffs(), flint.fmpq()) for end in root.args[2:])
    is_rising = p(high) > 0
    for _ in range(bits):
        middle = (low + high) / 2
        low, high = (low, middle) if (p(middle) > 0) == is_rising else (middle, high)
    return fraction(low)


def _in_terms_of(root: Term, other: Term) -> Term | None:
    """As a quotient by p′(root), a number has far smaller coefficients than as a polynomial (Rouillier's representation)."""
    p = _equation(root)
    slope, size = [int(c) for c in p.derivative().coeffs()], p.degree() + 1
    room = budgets.RELATION_HEIGHTS * max(p.height_bits(), _equation(other).height_bits()) + budgets.RELATION_SPARE_BITS
    if (bits := size * (room + budgets.RELATION_SPARE_BITS)) > budgets.MAX_RELATION_BITS:
        return None
    a, b = _value(root, bits + room), _value(other, bits + room)
    numbers = [b * sum(c * a**k for k, c in enumerate(slope)), *(a**k for k in range(size - 1))]
    rows = [[*(int(i == j) for j in range(size)), round(value * 2**bits)] for i, value in enumerate(numbers)]
    weight, *relation, _ = map(int, flint.fmpz_mat(rows).lll().tolist()[0])
    if weight == 0 or max(abs(c) for c in (weight, *relation)).bit_length() > room:  # any numbers have a longer relation
        return None
    sides = [-c if weight > 0 else c for c in relation], [abs(weight) * c for c in slope]
    return node("/", *(polynomial((Fraction(c), [(root, k)] if k else []) for k, c in enumerate(side) if c) for side in sides))


def in_one_root(point: dict[str, Term]) -> dict[str, Term] | None:
    """None if it has fewer than two, or no such formulas are found.

    >>> found = in_one_root({"x": term("rootof(t^3 - 2, t, 1, 2)"), "y": term("rootof(t^3 - 4, t, 1, 2)")})
    >>> shown(found["y"])
    '6*rootof(t^3 - 2, t, 1, 2)/(3*rootof(t^3 - 2, t, 1, 2)^2)'
    """
    roots = [value for value in dict.fromkeys(point.values()) if value.op == "rootof"]
    if len(roots) < 2:
        return None
    first = max(roots, key=lambda root: (_equation(root).degree(), -_equation(root).height_bits()))
    formulas = {root: found for root in roots if (found := root if root is first else _in_terms_of(first, root))}
    return {name: formulas.get(value, value) for name, value in point.items()} if len(formulas) == len(roots) else None
