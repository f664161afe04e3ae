"""Gram matrices in floating point, as far inside the cone of semidefinite matrices as the problem allows.

Where an inequality is tight, every square must vanish, so all its Gram matrices are singular and none survives rounding.
The squares are then confined to the polynomials that can occur (facial reduction), until a definite matrix is left.
Lattice reduction finds those polynomials with small whole coefficients, as Monniaux and Corbineau proposed.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import clarabel
import flint
import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.products import packed
from isr_symbolic.search.polynomials.encoding import Poly

from .blocks import Block, Multiple

Array = NDArray[np.float64]
Choice = tuple[tuple[bool, ...], ...]  # for each polynomial of each face, whether it is kept

# All Gram matrices together have trace 1, and these are on that scale.
TOLERANCE = 1e-11  # asked of Clarabel, which often stops a little short of it
NOISE = 1e-9  # an eigenvalue below this may be zero
INFEASIBLE = -1e-7  # a least eigenvalue below this is no rounding error
NULL, LEAK = 1e-7, 1e-4  # the eigenvalues of the kernel, and the part of a polynomial in it that rounding explains
NEGLIGIBLE_ROOM = 1e-5  # a square with less room than this may have none
DEPENDENT = 1e-11  # a singular value below this share of the largest is zero
LATTICE_DIGITS = 1e4  # the shortest direction of a lattice is scaled to this before it is rounded


@dataclass(frozen=True)
class Face:
    """A block whose squares are those of combinations of some polynomials."""

    block: Block
    moments: Array  # [r, a, b]: the coefficient of the r-th power product in weight · monomial a · monomial b
    basis: Array  # each row is a polynomial: whole coefficients for the block's monomials
    gram: Array  # for that basis

    @cached_property
    def entries(self) -> Array:
        """As `moments`, for the basis."""
        return self.basis @ self.moments @ self.basis.T

    @cached_property
    def units(self) -> Array:
        """For each polynomial of the basis, the multiple whose weighted square has size 1."""
        return np.asarray(np.linalg.norm(np.diagonal(self.entries, axis1=1, axis2=2), axis=0) ** -0.5)

    def reduced(self) -> "Reduced":
        """In a basis of the squares with most room."""
        values, vectors = np.linalg.eigh(self.gram / np.outer(self.units, self.units))
        directions, spread = vectors / self.units[:, None] * self.units.max(), np.sqrt(np.maximum(values, 0) + NOISE)
        change = shortest_basis(directions / spread)
        inverse, parts = np.linalg.inv(change), change @ directions
        face = replace(self, basis=change @ self.basis, gram=inverse.T @ self.gram @ inverse)
        return Reduced(face, 1 / ((parts / spread) ** 2).sum(axis=1), np.linalg.norm(parts[:, values < NULL], axis=1))

    def keeping(self, rows: NDArray[np.bool_]) -> "Face":
        basis = self.basis[rows]
        return replace(self, basis=shortest_basis(basis) @ basis, gram=np.eye(len(basis)))


class Reduced(NamedTuple):
    """A face, and two measures of whether each polynomial v of its basis can occur."""

    face: Face
    rooms: Array  # how many times v² can be taken from the sum: 1/(vᵀQ⁻¹v)
    leaks: Array  # the part of v in the kernel of Q


def shortest_basis(lattice: Array) -> Array:
    """The whole combinations of some rows that make them short (Lenstra, Lenstra and Lovász)."""
    scaled = lattice * LATTICE_DIGITS / np.linalg.svd(lattice, compute_uv=False).min()
    _, change = flint.fmpz_mat([[round(x) for x in row] for row in scaled.tolist()]).lll(transform=True)
    return np.array([[float(x) for x in row] for row in change.tolist()])


def whole_cone(blocks: Sequence[Block], multiples: Sequence[Multiple]) -> tuple[list[Face], Array]:
    """The blocks with their monomials as bases, and a column for each multiple of an equation."""
    rows: dict[int, int] = {}

    def located(p: Poly, shift: int = 0) -> list[tuple[int, float]]:
        return [(rows.setdefault(packed(m) + shift, len(rows)), float(c)) for m, c in p.terms()]

    places = []
    for block in blocks:
        keys = list(map(packed, block.monomials))
        products = {shift: located(block.weight, shift) for shift in {a + b for a in keys for b in keys}}
        places.append([(r, i, j, c) for (i, a), (j, b) in product(enumerate(keys), repeat=2) for r, c in products[a + b]])
    columns = [located(multiple.poly) for multiple in multiples]
    free, faces = np.zeros((len(rows), len(columns))), []
    for j, column in enumerate(columns):
        free[[r for r, _ in column], j] = [c for _, c in column]
    for block, entries in zip(blocks, places, strict=True):
        moments = np.zeros((len(rows), size := len(block.monomials), size))
        *index, values = zip(*entries, strict=True)
        moments[tuple(index)] = values
        faces.append(Face(block, moments, np.eye(size), np.eye(size)))
    return faces, free


def _triangle(size: int) -> tuple[NDArray[np.intp], NDArray[np.intp], Array]:
    """Clarabel's order for the entries of a symmetric matrix, and the factors that make their dot product the trace's."""
    i, j = np.tril_indices(size)
    return i, j, np.where(i == j, 1.0, np.sqrt(2))


def without(free: Array, columns: Array) -> Array:
    """The part of each column that no multiple of an equation can make up for."""
    span = linalg.orth(free / np.linalg.norm(free, axis=0), DEPENDENT) if free.size else free
    return np.asarray(columns - span @ (span.T @ columns))


def centred(faces: Sequence[Face], free: Array) -> tuple[float, list[Face]]:
    """The Gram matrices that sum to zero and whose least eigenvalue is greatest, and that eigenvalue.

    Clarabel is given the dual, which is the smaller: the least λ for which Aᵀy + λ·I is semidefinite, with trace 1.
    """
    triangles = [_triangle(len(face.basis)) for face in faces]
    columns = [f.entries[:, i, j] * f.units[i] * f.units[j] * w for f, (i, j, w) in zip(faces, triangles, strict=True)]
    identity = np.concatenate([i == j for i, j, _ in triangles]).astype(float)
    _, sizes, directions = np.linalg.svd(without(free, np.hstack(columns)), full_matrices=False)
    slack = np.column_stack([directions[sizes > DEPENDENT].T, identity])
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.max_iter = False, 1, budgets.INTERIOR_ITERATIONS
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = TOLERANCE
    settings.direct_solve_method, settings.chordal_decomposition_enable, settings.equilibrate_enable = "faer", False, False
    cones = [clarabel.ZeroConeT(1), *(clarabel.PSDTriangleConeT(len(face.basis)) for face in faces)]
    count = slack.shape[1]
    constraints, bounds = sparse.csc_matrix(np.vstack([identity @ slack, -slack])), np.eye(1, len(slack) + 1)[0]
    solver = clarabel.DefaultSolver(sparse.csc_matrix((count, count)), np.eye(count)[-1], constraints, bounds, cones, settings)
    solution = solver.solve()
    if "Infeasible" in str(solution.status) or not np.isfinite(solution.z).all():
        return -np.inf, []
    least, solved = -solution.z[0], []
    parts = np.split(np.array(solution.z[1:]) + least * identity, np.cumsum([len(w) for *_, w in triangles])[:-1])
    for face, (i, j, w), part in zip(faces, triangles, parts, strict=True):
        gram = np.zeros_like(face.gram)
        gram[i, j] = gram[j, i] = part / w * face.units[i] * face.units[j]
        solved.append(replace(face, gram=gram))
    return least, solved


def work(sizes: Sequence[int], rows: int) -> int:
    """The fuel for one program: factoring a dense matrix with a row for each entry of a block, and for each power product."""
    entries = [size * (size + 1) // 2 for size in sizes]
    rank = min(rows, sum(entries))
    return budgets.FUEL_PER_SEMIDEFINITE + sum(n * (n + rank) ** 2 for n in entries) // budgets.OPERATIONS_PER_FUEL


def interiors(
    faces: list[Face], free: Array, suffices: Callable[[Sequence[Block]], bool], spend: Callable[[int], None]
) -> Iterator[list[Face]]:
    """Faces with definite Gram matrices. Where it is unclear which squares have no room, each likely answer is tried."""
    pending = [faces]
    for _ in range(budgets.FACIAL_REDUCTIONS):
        if not pending:
            return
        faces = pending.pop()
        spend(work([len(face.basis) for face in faces], len(free)))
        least, solved = centred(faces, free)
        if least < INFEASIBLE:
            continue
        reduced = [face.reduced() for face in solved]
        if least > NOISE:
            yield [each.face for each in reduced]
        for choice in _choices(reduced):
            smaller = [each.face.keeping(np.array(kept)) for each, kept in zip(reduced, choice, strict=True) if any(kept)]
            pending += [smaller] if suffices([face.block for face in smaller]) else []


def _choices(reduced: Sequence[Reduced]) -> list[Choice]:
    """Which polynomials to keep, the likeliest choice last.

    At an irrational zero, whole combinations that nearly vanish have some room, and only their leaks tell them apart.
    """
    by_room = [tuple(tuple(each.rooms > cut) for each in reduced) for cut in _cuts(np.concatenate([r.rooms for r in reduced]))]
    by_leak = tuple(tuple(each.leaks < LEAK) for each in reduced)
    distinct = dict.fromkeys([*by_room[-1:], by_leak, *by_room[-2::-1]])
    return [choice for choice in reversed(distinct) if not all(map(all, choice))]


def _cuts(rooms: Array) -> list[float]:
    """The rooms below the widest gaps, the likeliest last.

    >>> _cuts(np.array([0.3, 1e-9, 0.1, 2e-9]))[-1]
    2e-09
    """
    ordered = np.sort(rooms)
    gaps = [(above / below, float(below)) for below, above in zip(ordered, ordered[1:], strict=False) if below < NEGLIGIBLE_ROOM]
    return [below for ratio, below in sorted(gaps)[-budgets.CUTS :] if ratio > budgets.CLEAR_GAP]
