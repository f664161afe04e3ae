"""The course of a system in time, from one start.

Near a heteroclinic cycle a share falls to 10⁻²⁰ or rises to 1 − 10⁻²⁰, and then comes back. Integrated as it stands, it would be
rounded onto the wall and stay there. So where no orbit crosses the walls, the logarithms of the distances to them are integrated.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import Population
from isr_symbolic.report.figures.evaluation import Column, Evaluator
from isr_symbolic.report.figures.scenes import Scene
from isr_symbolic.report.figures.style import Remarks

from .integration import integrate

TOLERANCE = 1e-8
SMALL = 1e-6  # down to this part of the start's size, the tolerance is a relative one
MOST_STEPS = 30_000  # some hundreds of oscillations
FEWEST_STEPS = 400  # so that none strides over a brief event
POINTS = 1000  # that are drawn, beside the method's own steps
HUGE = 1e9  # a state that grows by this factor is taken to have no bound
# Nearer to a wall than this, the rate of growth is taken from here: rounding would swamp it, or it would underflow.
NEAR_WALL, NEAR_ZERO = 1e-8, 1e-100
PROBES, ROUNDING = 5, 1e-14  # states on a wall at which the flow across it is tried, and how much of it counts as none


@dataclass(frozen=True)
class _Factor:
    """A simplex, an interval or a half-line: some state variables, as weights of vertices. Each weight is 0 on one wall."""

    columns: list[int]
    vertices: Column  # a row for each
    slopes: Column  # the weights are state @ slopes + offsets
    offsets: Column

    @property
    def is_bounded(self) -> bool:
        return len(self.vertices) > 1

    def weights(self, logarithms: Column) -> Column:
        if not self.is_bounded:
            return np.exp(logarithms)
        weights = np.exp(logarithms - logarithms.max(axis=1, keepdims=True))
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _simplex(population: Population, state: tuple[str, ...]) -> _Factor:
    vertices = np.array([[float(s.share == x) for x in population.shares] for s in population.strategies])
    unnamed = 1 - vertices.sum(axis=1)
    return _Factor([state.index(x) for x in population.shares], vertices, vertices.T - unnamed, unnamed)


def _interval(column: int, low: float, high: float) -> _Factor:
    return _Factor([column], np.array([[low], [high]]), np.array([[-1, 1]]) / (high - low), np.array([high, -low]) / (high - low))


@dataclass(frozen=True)
class Course:
    times: Column
    states: Column  # a row for each time
    lifted: Column  # the same, but clearly off each wall that they have not reached, to tell a payoff's cases apart
    is_cut: bool


class _Motion:
    """What is integrated is the plain variables, and then the logarithms of each factor's weights."""

    def __init__(self, scene: Scene, formulas: Evaluator, start: Column) -> None:
        self.scene, self.formulas, self.start = scene, formulas, start
        self.rates, self.region = scene.panel.actual_rates, scene.system.region
        self.factors = list(self._factors())
        self.plain = [i for i in range(len(start)) if not any(i in factor.columns for factor in self.factors)]
        weights = [start[f.columns] @ f.slopes + f.offsets for f in self.factors]
        self.present = [w > ROUNDING * (f.offsets != 0) for f, w in zip(self.factors, weights, strict=True)]
        logarithms = [np.log(np.where(present, w, 1)) for present, w in zip(self.present, weights, strict=True)]
        self.initial = np.concatenate([start[self.plain], *logarithms])
        self.cuts = np.cumsum([len(self.plain), *map(len, weights)])[:-1]

    def _factors(self) -> Iterator[_Factor]:
        system = self.scene.system
        for p in system.populations:
            if system.own_rates.keys().isdisjoint(p.shares) or self._is_kept(_simplex(p, system.state)):
                yield _simplex(p, system.state)
        for i, x in enumerate(system.state):
            if x not in system.shares:
                low, high = (self.formulas.number(end) if end else np.nan for end in self.scene.panel.bounds[x])
                half_line = _Factor([i], np.ones((1, 1)), np.ones((1, 1)), np.zeros(1))
                options = [_interval(i, low, high)] * (low < high) + [half_line] * int(self.start[i] > 0)
                yield from [factor for factor in options if self._is_kept(factor)][:1]

    def _is_kept(self, factor: _Factor) -> bool:
        """Whether the flow across every wall vanishes, at some states near the start."""
        draws = np.random.default_rng(0)
        states = (self.start + (self.start == 0) / 10) * draws.uniform(0.5, 1, (PROBES, len(self.start)))
        for wall in range(len(factor.vertices)):
            weights = draws.uniform(0.1, 1, (PROBES, len(factor.vertices)))
            weights[:, wall] = 0
            states[:, factor.columns] = (
                weights / (weights.sum(axis=1, keepdims=True) if factor.is_bounded else 1) @ factor.vertices
            )
            rates = self.formulas.values(self.rates, states)[:, factor.columns]
            if not (np.abs(rates @ factor.slopes[:, wall]) <= ROUNDING * np.abs(rates * factor.slopes[:, wall]).max()).all():
                return False
        return True

    def _unpacked(self, rows: Column, off_the_walls: bool = False) -> tuple[Column, list[Column]]:
        plain, *logarithms = np.split(rows, self.cuts, axis=1)
        states, weights = np.empty((len(rows), len(self.start))), []
        states[:, self.plain] = plain
        for factor, present, own in zip(self.factors, self.present, logarithms, strict=True):
            w = factor.weights(np.where(present, own, -np.inf))
            if off_the_walls:
                w = np.maximum(w, present * (NEAR_WALL if factor.is_bounded else NEAR_ZERO))
                w = w / w.sum(axis=1, keepdims=True) if factor.is_bounded else w
            states[:, factor.columns] = w @ factor.vertices
            weights.append(w)
        return states, weights

    def states(self, rows: Column, off_the_walls: bool = False) -> Column:
        return self._unpacked(rows, off_the_walls)[0]

    def change(self, row: Column) -> Column:
        state, weights = self._unpacked(row[None], off_the_walls=True)
        rates = self.formulas.values(self.rates, state)[0]
        parts = zip(self.factors, self.present, weights, strict=True)
        return np.concatenate([rates[self.plain], *(np.where(on, rates[f.columns] @ f.slopes / w[0], 0) for f, on, w in parts)])

    def fault(self, row: Column) -> str:
        state = self.states(row[None])
        if np.abs(state).max() > HUGE * max(np.abs(self.start).max(), 1):
            return "it seems to grow without bound"
        return "" if self.formulas.nearly_holds(self.region, state)[0] else "it is outside the region from there on"


def course(scene: Scene, formulas: Evaluator, start: Mapping[str, Term], remarks: Remarks) -> Course:
    """Up to the panel's `until`, by LSODA, which changes to a method for stiff systems where it needs one."""
    assert scene.panel.until
    state, until = np.array([formulas.number(value) for value in start.values()]), formulas.number(scene.panel.until)
    name = "the orbit from " + ", ".join(f"{x} = {show(start[x])}" for x in scene.system.coordinates)
    if not (0 < until < np.inf and np.isfinite(state).all() and formulas.nearly_holds(scene.system.region, state[None])[0]):
        remarks.notes.append(f"{name} is not drawn: with these values it starts outside the region, or has no time to run")
        return Course(np.empty(0), np.empty((0, len(state))), np.empty((0, len(state))), False)
    motion = _Motion(scene, formulas, state)
    sizes = np.ones(len(motion.initial))  # an error in a logarithm is a relative one already
    sizes[: len(motion.plain)] = SMALL * min(np.abs(state).max() or 1, 1)
    options = {"method": "LSODA", "rtol": TOLERANCE, "atol": TOLERANCE * sizes, "max_step": until / FEWEST_STEPS}
    run = integrate(motion.change, motion.initial, until, MOST_STEPS, motion.fault, **options)
    times = np.union1d(run.steps, np.linspace(0, run.end, POINTS))
    states = motion.states(rows := run.at(times))
    kept = np.logical_and.accumulate(formulas.nearly_holds(scene.system.region, states) & np.isfinite(states).all(axis=1))
    kept[0] = True
    if run.trouble:
        remarks.notes.append(f"{name} ends at time {times[kept][-1]:.3g}, since {run.trouble}")
        remarks.key.append("A cross marks where an orbit could not be followed further.")
    return Course(times[kept], states[kept], motion.states(rows[kept], off_the_walls=True), bool(run.trouble))
