"""Curves in a rectangle: the border of a region, and the zeros of a function. A grid finds them, and bisection places them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from contourpy import contour_generator

from .evaluation import Column, Mask

HALVINGS = 30
VANISHED = 0.002  # of the values nearby on the grid. After all the halvings even a cube root has shrunk further
AROUND = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)])  # a point and its neighbours


@dataclass(frozen=True)
class Grid:
    xs: Column
    ys: Column

    @property
    def points(self) -> Column:
        return np.stack([part.ravel() for part in np.meshgrid(self.xs, self.ys)], axis=1)

    @property
    def cell(self) -> Column:
        return np.array([self.xs[1] - self.xs[0], self.ys[1] - self.ys[0]])

    def shaped(self, values: Column) -> Column:
        return values.reshape(len(self.ys), len(self.xs))

    def _crossings(self, region: Callable[[Column], Mask]) -> tuple[Column, Column]:
        """The edges of the grid that the border crosses, in order along it, as their inner and their outer ends.

        A row of NaN ends each piece, which is how Matplotlib is told to lift the pen.
        """
        pieces = contour_generator(z=self.shaped(region(self.points).astype(float)), line_type="Separate").lines(0.5)
        middles = np.concatenate([np.empty((0, 2)), *(np.vstack([np.asarray(piece), [np.nan] * 2]) for piece in pieces)])
        # Counted in cells, an edge's middle has one whole coordinate and one half. The ends are the grid's own numbers.
        one, other = (
            np.stack([np.interp(end[:, i], np.arange(len(axis)), axis) for i, axis in enumerate((self.xs, self.ys))], axis=1)
            for end in (np.floor(middles + 0.25), np.ceil(middles - 0.25))
        )
        first_inside = region(one)[:, None]
        return np.where(first_inside, one, other), np.where(first_inside, other, one)

    def border(self, region: Callable[[Column], Mask]) -> Column:
        return _bisected(region, *self._crossings(region))[0]

    def zeros(self, function: Callable[[Column], Column]) -> Column:
        """Where the function changes sign through 0, or falls to 0 at the edge of its domain. A pole or a jump is no zero."""

        def zeros_beside(sign: int) -> Column:
            def region(points: Column) -> Mask:
                return sign * function(points) > 0

            start, outer = self._crossings(region)
            inner, outer = _bisected(region, start, outer)
            sizes = np.abs([function(start + shift * self.cell) for shift in AROUND])
            around = np.where(np.isfinite(sizes), sizes, 0).max(axis=0)
            is_zero = np.abs(function(inner)) < VANISHED * around
            if sign < 0:  # a change of sign was found from the positive side already
                is_zero &= np.isnan(function(outer))
            return np.where(is_zero[:, None], inner, np.nan)

        return np.concatenate([zeros_beside(1), zeros_beside(-1)])


def _bisected(region: Callable[[Column], Mask], inner: Column, outer: Column) -> tuple[Column, Column]:
    for _ in range(HALVINGS):
        middle = (inner + outer) / 2
        inside = region(middle)[:, None]
        inner, outer = np.where(inside, middle, inner), np.where(inside, outer, middle)
    return inner, outer
