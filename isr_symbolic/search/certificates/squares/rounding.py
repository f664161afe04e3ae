"""From definite Gram matrices in floating point to an exact sum of squares, in two ways."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, combinations, islice, product
from operator import mul

import numpy as np
from scipy import linalg

from isr_symbolic.language.algebraic import rational
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.linear import null_vectors
from isr_symbolic.search.certificates.matrix import Matrix, Sparse
from isr_symbolic.search.polynomials.encoding import Poly

from .blocks import Block, Exact, Multiple, Role
from .faces import DEPENDENT, Array, Face, shortest_basis, without


def _poly(block: Block, vector: Array) -> Poly:
    return block.weight.context().from_dict({m: int(c) for m, c in zip(block.monomials, vector, strict=True) if c})


def _sparse(column: Array) -> Sparse:
    return {int(row): float(column[row]) for row in np.flatnonzero(column)}


def _sums(basis: Array, most: int) -> Iterator[Array]:
    """The rows, and the sums and differences of up to `most` of them."""
    for first, *others in (chosen for k in range(1, most + 1) for chosen in combinations(basis, k)):
        yield from (first + sum(map(mul, signs, others)) for signs in product((-1, 1), repeat=len(others)))


def _bases(face: Face, most: int) -> Iterator[Array]:
    """What is worth squaring: the plainest polynomials, those with most room, and the Gram matrix's axes roughly rounded."""
    change = shortest_basis(face.basis)
    plain, inverse = change @ face.basis, np.linalg.inv(change)
    axes = np.linalg.eigh(inverse.T @ face.gram @ inverse)[1].T
    rounded = (np.round(scale * axis / np.abs(axis).max()) @ plain for axis in axes for scale in budgets.AXIS_SCALES)
    seen: set[tuple[float, ...]] = set()
    for vector in chain(_sums(plain, 2), _sums(face.basis, most), rounded):
        if (key := tuple(vector / vector[np.flatnonzero(vector)[0]])) not in seen:
            seen.add(key)
            yield vector


def by_choice(faces: Sequence[Face], free: Array, multiples: Sequence[Multiple], spend: Callable[[int], None]) -> Iterator[Exact]:
    """A linear program picks a few among plain squares. This may fail, but what it finds reads best.

    It is run again with the squares that it used made cheaper, which tends to leave fewer (reweighting).
    """
    for most in budgets.COMBINED_BASES:
        every = ((face, vector) for face in faces for vector in _bases(face, most))
        if len(options := list(islice(every, budgets.MAX_OFFERED_SQUARES + 1))) > budgets.MAX_OFFERED_SQUARES:
            return
        matrix = Matrix([], [_sparse(face.moments @ vector @ vector) for face, vector in options], list(map(_sparse, free.T)))
        sizes = np.array([len(face.block.factors) + np.log2(np.abs(vector).sum()) for face, vector in options])
        prices, found = budgets.PRICE_OF_PRODUCT + budgets.PRICE_OF_FACTOR * sizes, False
        demands, discount = _demands([face.block for face, _ in options]), np.ones(len(options))
        for _ in range(budgets.REWEIGHTINGS):
            spend(sum(map(len, matrix.columns)) // budgets.GRAM_ENTRIES_PER_FUEL + budgets.FUEL_PER_PROGRAM)
            if (values := matrix.optimum((prices / discount).tolist(), demands)) is None:
                break
            if exact := _weighed(options, multiples, values):
                found = True
                yield exact
            shares = (values * matrix.norms)[: len(options)]
            discount = 1 + budgets.DISCOUNT * shares / shares.max()
        if found:
            return


def _weighed(options: Sequence[tuple[Face, Array]], multiples: Sequence[Multiple], values: Array) -> Exact | None:
    """Exact weights for the squares and multiples that the linear program used."""
    used = np.flatnonzero(values).tolist()[::-1]  # so that the weight left free is the first block's
    zeros = [multiples[j - len(options)] for j in used if j >= len(options)]
    squares = [(face.block, _poly(face.block, vector)) for face, vector in (options[j] for j in used[len(zeros) :])]
    polys = [*(zero.poly for zero in zeros), *(block.weight * base**2 for block, base in squares)]
    for weights in null_vectors(polys, (values[used] / values[used[-1]]).tolist()):
        if all(w > 0 for w in weights[len(zeros) :]):
            terms = [(w, *square) for w, square in zip(weights[len(zeros) :], squares, strict=True)]
            return Exact(terms[::-1], list(zip(weights, zeros, strict=False)))
    return None


def _demands(blocks: Sequence[Block]) -> list[list[int]]:
    """The weights that may not all be zero: the positive products', and the multiplier's, if possible its positive terms'."""
    multiplier, positive = ([j for j, b in enumerate(blocks) if b.role is role] for role in (Role.MULTIPLIER, Role.POSITIVE))
    never_zero = [j for j in multiplier if all(g.strict for g in blocks[j].factors)]
    return [group for group in (multiplier if positive else never_zero or multiplier, positive) if group]


def by_rounding(faces: Sequence[Face], free: Array, multiples: Sequence[Multiple]) -> Exact | None:
    """Round the entries that the identity leaves free, as coarsely as will do, and solve for the others exactly."""
    places = [(k, i, j) for k, face in enumerate(faces) for i in range(len(face.basis)) for j in range(i + 1)]
    bases = [[_poly(face.block, vector) for vector in face.basis] for face in faces]
    polys = [faces[k].block.weight * bases[k][i] * bases[k][j] * (1 if i == j else 2) for k, i, j in places]
    grams = [face.gram / faces[0].gram[0, 0] for face in faces]
    values = np.array([grams[k][i, j] for k, i, j in places])
    sizes = np.sqrt(np.abs([grams[k][i, i] * grams[k][j, j] for k, i, j in places]))
    columns = without(free, np.column_stack([faces[k].entries[:, i, j] for k, i, j in places]) * sizes)
    # The first entry is the scale, and stays 1. Pivoting picks the entries that can make up for an error most cheaply.
    triangle, order = linalg.qr(columns[:, 1:], mode="r", pivoting=True)
    forced = (order[: np.count_nonzero(np.abs(np.diagonal(triangle)) > DEPENDENT * np.abs(columns).max())] + 1).tolist()
    for precision in budgets.GRAM_PRECISIONS:
        entries = {j: _rounded(values[j], precision * sizes[j]) for j in range(len(places)) if j not in forced}
        rest = sum(rational(value) * polys[j] for j, value in entries.items())
        unknown = [*(multiple.poly for multiple in multiples), *(polys[j] for j in forced)]
        *weights, scale = next(null_vectors([*unknown, rest], [0.0] * len(unknown) + [1.0]))
        if scale != 1:
            return None
        entries |= dict(zip(forced, weights[len(multiples) :], strict=True))
        exact = [[[Fraction()] * len(basis) for _ in basis] for basis in bases]
        for n, (k, i, j) in enumerate(places):
            exact[k][i][j] = exact[k][j][i] = entries[n]
        sums = [completed(gram, basis) for gram, basis in zip(exact, bases, strict=True)]
        if all(found is not None for found in sums):
            squares = [(w, face.block, base) for face, found in zip(faces, sums, strict=True) for w, base in found or ()]
            return Exact(squares, [(w, multiple) for w, multiple in zip(weights, multiples, strict=False) if w])
    return None


def _rounded(value: float, error: float) -> Fraction:
    """To a multiple of the greatest power of 2 that is no more than the error allowed."""
    step = Fraction(2) ** int(np.floor(np.log2(error)))
    return round(value / step) * step


def completed(gram: list[list[Fraction]], basis: Sequence[Poly]) -> list[tuple[Fraction, Poly]] | None:
    """basisᵀ·gram·basis as weighted squares, by completing one square after another (LDLᵀ). None if it is no such sum.

    >>> completed([[Fraction(1), Fraction(2)], [Fraction(2), Fraction(1)]], [1, 1]) is None
    True
    """
    squares = []
    for i, row in enumerate(gram):
        if (pivot := row[i]) < 0 or (pivot == 0 and any(row[i:])):
            return None
        if pivot:
            squares.append((pivot, sum(rational(c / pivot) * p for c, p in zip(row[i:], basis[i:], strict=True))))
            for j in range(i + 1, len(gram)):
                gram[j] = [c - row[j] / pivot * above for c, above in zip(gram[j], row, strict=True)]
    return squares
