"""The characteristic polynomial of a matrix, split into its rational roots and the rest; and numbers as decimals."""

from collections.abc import Iterator, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import combinations
from math import prod

from isr_symbolic.kernel.enclosures import FIRST_BITS, MORE_BITS, MOST_BITS, bounds
from isr_symbolic.kernel.terms import ONE, ZERO, Rejected, Term, symbol
from isr_symbolic.language.build import negative, power, product, total
from isr_symbolic.search.polynomials.encoding import degrees
from isr_symbolic.search.polynomials.forms import Writer

from .equilibria import position

DIGITS = 6  # significant ones, of a decimal
_UNKNOWN = "#eigenvalue"  # no file can have this name


def coefficients(matrix: Sequence[Sequence[Term]]) -> list[Term]:
    """a₁ to aₙ of λⁿ + a₁λⁿ⁻¹ + … + aₙ: up to its sign, aₖ is the sum of the principal minors of k rows."""
    n = len(matrix)
    sums = [
        total(_minor([[matrix[i][j] for j in rows] for i in rows]) for rows in combinations(range(n), k)) for k in range(1, n + 1)
    ]
    return [t if k % 2 else negative(t) for k, t in enumerate(sums)]


def _minor(matrix: Sequence[Sequence[Term]]) -> Term:
    """A determinant, without the terms that have a factor 0."""
    if not matrix:
        return ONE
    first, *rows = matrix
    terms = [times(entry, _minor([[*row[:j], *row[j + 1 :]] for row in rows])) for j, entry in enumerate(first)]
    return total(negative(t) if j % 2 else t for j, t in enumerate(terms))


def times(*factors: Term) -> Term:
    return ZERO if ZERO in factors else product(factors)


def multiplied_out(roots: Sequence[Term], rest: Sequence[Term]) -> list[Term]:
    """The coefficients of a polynomial, from some roots and the coefficients of what is left."""
    found = [ONE, *rest]
    for root in roots:
        found = [total([a, negative(times(root, b))]) for a, b in zip([*found, ZERO], [ZERO, *found], strict=True)]
    return found[1:]


def split(cores: Sequence[Term]) -> Iterator[tuple[list[Term], list[Term]]]:
    """A worker's job, and the inverse of `multiplied_out`: the roots are those that are rational in the coefficients' symbols."""
    x = symbol(_UNKNOWN)
    whole = total(times(a, power(x, k) if k else ONE) for k, a in enumerate(reversed([ONE, *cores])))
    writer = Writer([whole])
    ring, i = writer.ring, position(writer.ring, _UNKNOWN)
    factors = [f for f, k in ring.fraction(ring.poly(whole))[0].factor()[1] for _ in range(int(k))]
    roots = [writer.quotient(-low, high) for low, high in (ring.in_powers(f, i) for f in factors if degrees(f)[i] == 1)]
    *lower, lead = ring.in_powers(prod((f for f in factors if degrees(f)[i] > 1), start=ring.number(1)), i)
    yield roots, [writer.quotient(c, lead) for c in reversed(lower)]


def rounded(cores: Sequence[Term]) -> Iterator[list[Decimal | None]]:
    """A worker's job: each number to a few digits, or None if its bounds do not settle them."""
    yield list(map(_rounded, cores))


def _rounded(core: Term) -> Decimal | None:
    context = Context(prec=DIGITS)
    for bits in (FIRST_BITS, MORE_BITS, MOST_BITS):
        try:
            low, high = (context.divide(end.numerator, end.denominator) for end in map(Fraction, bounds(core, bits)))
        except Rejected:
            continue
        if low == high:
            return low
    return None
