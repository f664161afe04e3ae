"""Orbits of a flow, to draw a portrait with. Points are rows, in coordinates in which the state space is about 1 wide."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from isr_symbolic.report.figures.evaluation import Column

from .integration import Run, integrate

STEP = 0.04  # the longest step along an orbit
TOLERANCE, MOST_STEPS = 1e-5, 8000  # for LSODA
ROUGH_TOLERANCE, ROUGH_STEPS = 1e-4, 1500  # for RK45; loose, so that a jump in a payoff does not stall every orbit
SAMPLE = 0.005  # the distance between the points that are drawn
CRAWL = 0.02  # below this part of the typical speed an orbit is let slow down, as it must at a rest point
RUSH = 1000  # and likewise above this multiple of it, so that an orbit ends at a pole and does not slide along it
ORBIT_LENGTH, SEPARATRIX_LENGTH = 2.5, 5.0  # in each direction; enough for a turn or two round the state space
APART = 0.055  # no orbit starts nearer than this to one that is drawn
NUDGE = 1e-6  # for the Jacobian by central differences
OFF_SADDLE = 2e-3  # where a separatrix starts, along the eigenvector


@dataclass(frozen=True)
class Flow:
    velocity: Callable[[Column], Column]
    seeds: Column  # points spread over the interior
    progress: list[float] = field(default_factory=list)  # how much of its length each bundle of paths got

    @cached_property
    def typical_speed(self) -> float:
        speeds = np.linalg.norm(self.velocity(self.seeds), axis=1)
        moving = speeds[np.isfinite(speeds) & (speeds > 0)]
        return float(np.median(moving)) if len(moving) else 0.0

    def follow(self, starts: Column, senses: Column, length: float) -> Column:
        """The path from each start, forward in time where its sense is 1 and backward where it is -1.

        Time is rescaled to a speed of about 1, which changes no orbit. All the paths are one system for SciPy, since a
        formula costs about as much at a hundred points as at one. It turns stiff as paths come to rest, which suits
        LSODA. Where that stalls, as at a jump, a rougher method may still pass.
        """

        def direction(flat: Column) -> Column:
            v = self.velocity(flat.reshape(starts.shape))
            speed = np.linalg.norm(v, axis=1, keepdims=True)
            v = v / (speed + CRAWL * self.typical_speed) / (1 + (speed / (RUSH * self.typical_speed)) ** 4)
            return (np.where(np.isfinite(v), v, 0) * senses[:, None]).ravel()

        def solved(method: str, tolerance: float, most_steps: int, **more: int) -> Run:
            options: dict[str, Any] = {"first_step": SAMPLE, "max_step": STEP, "rtol": tolerance, "atol": tolerance, **more}
            return integrate(direction, starts.ravel(), length, most_steps, method=method, **options)

        band = starts.shape[1] - 1  # a point's rates depend on that point alone
        run = solved("LSODA", TOLERANCE, MOST_STEPS, lband=band, uband=band)
        if run.trouble:
            run = max(run, solved("RK45", ROUGH_TOLERANCE, ROUGH_STEPS), key=lambda each: each.end)
        self.progress.append(run.end / length)
        sampled = run.at(np.arange(0, max(run.end, SAMPLE), SAMPLE))
        return sampled.T.reshape(*starts.shape, -1).transpose(0, 2, 1)

    def orbits(self, taken: Column) -> list[tuple[Column, Column]]:
        """Orbits spread evenly, each as its past and its future from one seed. Seeds keep clear of the points `taken`."""
        count, found = len(self.seeds), []
        paths = self.follow(np.tile(self.seeds, (2, 1)), np.repeat([-1.0, 1.0], count), ORBIT_LENGTH)
        for seed, past, future in zip(self.seeds, paths[:count], paths[count:], strict=True):
            moves = np.linalg.norm(future - seed, axis=1).max() > SAMPLE
            if moves and not (np.linalg.norm(taken - seed, axis=1) < APART).any():
                found.append((past, future))
                taken = np.concatenate([taken, past, future])
        return found

    def stable_directions(self, point: Column) -> list[Column]:
        """The two ways into a saddle in the plane, and none into any other rest point."""
        nudges = NUDGE * np.eye(2)
        jacobian = (self.velocity(point + nudges) - self.velocity(point - nudges)).T / (2 * NUDGE)
        if not np.isfinite(jacobian).all():
            return []
        # A saddle's eigenvalues are real, but newer versions of NumPy give them a complex type all the same.
        values, vectors = (part.real for part in np.linalg.eig(jacobian))
        noise = 10 * NUDGE * self.typical_speed
        return [side * vectors[:, values.argmin()] for side in (1, -1) if values.min() < -noise and values.max() > noise]

    def separatrices(self, rest_points: list[Column], interior: Callable[[Column], bool]) -> list[Column]:
        """The stable manifolds of the saddles among these points, where they run through the interior."""
        starts = [point + OFF_SADDLE * way for point in rest_points for way in self.stable_directions(point)]
        starts = [start for start in starts if interior(start)]
        return list(self.follow(np.array(starts), -np.ones(len(starts)), SEPARATRIX_LENGTH)) if starts else []
