"""A portrait's frame, about 1 wide, and how its points stand for states. Points and states are rows."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Protocol

import numpy as np

from isr_symbolic.model.game import UNNAMED
from isr_symbolic.model.system import System
from isr_symbolic.report.figures.evaluation import Column

TRIANGLE_ROWS, SQUARE_ROWS = 11, 10  # of seeds, along an edge


class Chart(Protocol):
    def states(self, points: Column) -> Column: ...

    def places(self, states: Column) -> Column: ...

    def motion(self, rates: Column) -> Column:
        """The velocity of a point, from the rates of its state."""

    def depth(self, points: Column) -> Column:
        """How far within the frame a point is. It is negative outside."""

    def confined(self, points: Column, margin: float) -> Column:
        """Those that are further outside than the margin are brought back to it."""

    def seeds(self) -> Column:
        """From the middle outward, so that the arrows, which stand at the seeds, keep away from the edges."""


@dataclass(frozen=True)
class Simplex:
    system: System
    corners: Column  # one for each strategy

    @cached_property
    def _named(self) -> list[bool]:
        return [s.share != UNNAMED for s in self.system.strategies]

    @cached_property
    def _origin(self) -> Column:
        """The corner of the strategy whose share has no name, if there is one."""
        return np.asarray(self.corners[np.logical_not(self._named)].sum(axis=0))

    @cached_property
    def _to_shares(self) -> Column:
        return np.linalg.inv(np.hstack([self.corners, np.ones((len(self.corners), 1))]))

    def _shares(self, points: Column) -> Column:
        return np.asarray(points @ self._to_shares[:-1] + self._to_shares[-1])

    def states(self, points: Column) -> Column:
        return self._shares(points)[:, self._named]

    def places(self, states: Column) -> Column:
        return self._origin + self.motion(states)

    def motion(self, rates: Column) -> Column:
        return np.asarray(rates @ (self.corners[self._named] - self._origin))

    def depth(self, points: Column) -> Column:
        return np.asarray(self._shares(points).min(axis=-1))

    def confined(self, points: Column, margin: float) -> Column:
        shares = np.maximum(self._shares(points), -margin)
        inside = (self.depth(points) >= -margin)[:, None]
        return np.where(inside, points, shares / shares.sum(axis=1, keepdims=True) @ self.corners)

    def seeds(self) -> Column:
        size, total = len(self.corners), TRIANGLE_ROWS - 1 if len(self.corners) == 3 else 2
        lattice = np.array([row for row in product(range(total + 1), repeat=size) if sum(row) == total]) + 0.5
        lattice = lattice[np.argsort((lattice**2).sum(axis=1), kind="stable")]
        return np.asarray(lattice / lattice.sum(axis=1, keepdims=True) @ self.corners)


@dataclass(frozen=True)
class Box:
    system: System
    variables: list[str]  # the coordinates, in the order of the axes
    low: Column
    high: Column

    @property
    def _columns(self) -> list[int]:
        return [self.system.state.index(x) for x in self.variables]

    def coordinates(self, points: Column) -> Column:
        return self.low + points * (self.high - self.low)

    def states(self, points: Column) -> Column:
        columns = dict(zip(self.variables, self.coordinates(points).T, strict=True))
        for p in (p for p in self.system.populations if p.is_fully_named):
            columns[p.shares[-1]] = 1 - sum(columns[x] for x in p.shares[:-1])
        return np.stack([columns[x] for x in self.system.state], axis=1)

    def places(self, states: Column) -> Column:
        return (states[:, self._columns] - self.low) / (self.high - self.low)

    def motion(self, rates: Column) -> Column:
        return rates[:, self._columns] / (self.high - self.low)

    def depth(self, points: Column) -> Column:
        return np.asarray(np.minimum(points, 1 - points).min(axis=-1))

    def confined(self, points: Column, margin: float) -> Column:
        return np.clip(points, -margin, 1 + margin)

    def seeds(self) -> Column:
        rows = SQUARE_ROWS if len(self.variables) < 3 else 2
        lattice = (np.array(list(product(range(rows), repeat=len(self.variables)))) + 0.5) / rows
        return np.asarray(lattice[np.argsort(((lattice - 0.5) ** 2).sum(axis=1), kind="stable")])
