"""What all portraits share, whatever their frame: orbits, separatrices, and rest points filled by their proved stability."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from isr_symbolic.errors import InputError
from isr_symbolic.report.figures.evaluation import Column, Evaluator, Mask
from isr_symbolic.report.figures.markers import Marker
from isr_symbolic.report.figures.scenes import Scene
from isr_symbolic.report.figures.style import VERMILION, Remarks, stroke

from .charts import Box, Chart
from .courses import course
from .orbits import APART, ORBIT_LENGTH, RUSH, SAMPLE, Flow

BEADS, BEADS_IN_SPACE = 14, 5  # along an edge; and across a continuum of several dimensions in a solid, which they would hide
ARROW_LENGTH, ARROW_SPACING = 4, 150  # counted in points of an orbit
FIRST_ARROW = 25  # after a start
MOST_ARROWS = 6  # on one orbit
ROUNDING = 1e-9
MARGIN = 1e-3  # by which an orbit may stray from the frame
ORBIT_COLOUR = "#4596CE"  # light, so that the rest points and the separatrices stand out
NUMERICAL = "Orbits are computed numerically."
_FILL = {True: "black", False: "white", None: "0.65"}
_MEANING = {
    True: "Black rest points are proved asymptotically stable.",
    False: "White rest points are proved not to be asymptotically stable.",
    None: "The stability of grey rest points was not decided.",
}


def box_of(scene: Scene, remarks: Remarks) -> Box:
    axes = scene.panel.axes
    low, high = np.array(list(map(Evaluator(scene, [], remarks).ends, axes))).T
    for axis, size in zip(axes, high - low, strict=True):
        if not 0 < size < np.inf:
            raise InputError(f"with these values the range of {axis.variable} is empty", scene.file)
    return Box(scene.system, [axis.variable for axis in axes], low, high)


class Portrait:
    """`view` takes the chart's points to those of the axes."""

    def __init__(self, ax: Axes, scene: Scene, chart: Chart, remarks: Remarks, view: Callable[[Column], Column]) -> None:
        self.ax, self.scene, self.chart, self.remarks, self.view = ax, scene, chart, remarks, view
        self.formulas, self.rates = Evaluator(scene, scene.system.state, remarks), list(scene.panel.rates.values())
        self.margin = 0 if scene.unknowns else MARGIN  # outside, an unknown may have no value
        seeds = chart.seeds()
        self.flow, self.dimension = Flow(self.velocity, seeds[self.inside(seeds)]), seeds.shape[1]
        self.markers = [(m, places) for m in scene.markers if len(places := self._places(m))]

    def velocity(self, points: Column) -> Column:
        states = self.chart.states(self.chart.confined(points, self.margin))
        return self.chart.motion(self.formulas.values(self.rates, states))

    def inside(self, points: Column, margin: float = MARGIN) -> Mask:
        """The frame may show more than the region, or less."""
        states = self.chart.states(self.chart.confined(points, 0))
        return (self.chart.depth(points) > -margin) & self.formulas.nearly_holds(self.scene.system.region, states)

    def _places(self, marker: Marker) -> Column:
        """A rest point's place, or beads along a continuum."""
        state = self.scene.system.state
        free = sorted(frozenset[str]().union(*(t.symbols for t in marker.state)))
        count = BEADS_IN_SPACE if len(free) > 1 and self.dimension > 2 else BEADS
        ranges = {axis.variable: self.formulas.ends(axis) for axis in self.scene.panel.axes}
        beads = list(product(*(np.linspace(*ranges.get(x, (0, 1)), count + 1)[1:-1] for x in free)))
        trials = np.zeros((len(beads), len(state)))
        trials[:, [state.index(x) for x in free]] = beads
        places = self.chart.places(self.formulas.values(marker.state, trials))
        return places[self.inside(places, ROUNDING)]

    def mark(self) -> None:
        for marker, places in self.markers:
            look: dict[str, Any] = {"markersize": 3.6, "zorder": 5} if marker.free else {"markersize": 6.5, "zorder": 6}
            look |= {"color": "black", "markerfacecolor": _FILL[marker.stable], "markeredgewidth": 0.7}
            self.ax.plot(*self.view(places).T, "o", clip_on=False, in_layout=False, **look)

    def arrow(self, tail: Column, tip: Column, colour: str = ORBIT_COLOUR, size: float = 9) -> None:
        head = {"arrowstyle": "-|>", "mutation_scale": size, "shrinkA": 0, "shrinkB": 0, "color": colour, "linewidth": 0}
        start, end = map(tuple, self.view(np.array([tail, tip])))
        self.ax.annotate("", end, start, arrowprops=head, zorder=2, annotation_clip=False)

    def _within(self, path: Column) -> Column:
        """Up to where it leaves the frame or the region."""
        return path[np.logical_and.accumulate(self.inside(path))]

    def _orbit(self, orbit: Column, seed: int) -> None:
        """An arrow at the seed, and more on a long orbit except near another, an edge or an end."""
        self.ax.plot(*self.view(orbit).T, gid="orbit", color=ORBIT_COLOUR, linewidth=0.6)
        if seed >= len(orbit):
            return
        avoided, last = orbit[[0, seed, -1]], min(len(orbit) - ARROW_LENGTH, seed + MOST_ARROWS * ARROW_SPACING)
        for i in range(seed % ARROW_SPACING, last, ARROW_SPACING):
            tail, tip = orbit[i], orbit[i + ARROW_LENGTH]
            crowded = self.chart.depth(tail) < APART or np.linalg.norm(avoided - tail, axis=1).min() < 2 * APART
            if (i == seed or not crowded) and (tail != tip).any():
                self.arrow(tail, tip)
                avoided = np.vstack([avoided, tail])
        if self.chart.depth(orbit[-1]) > MARGIN and not self._speed(orbit[-1]) < RUSH * self.flow.typical_speed:
            self.remarks.key.append("Orbits end where a rate is undefined or very large.")

    def _speed(self, point: Column) -> float:
        return float(np.linalg.norm(self.velocity(point[None])))

    def _separatrices(self) -> list[Column]:
        unstable = [place for m, places in self.markers if m.stable is False and not m.free for place in places]
        paths = self.flow.separatrices(unstable, lambda point: bool(self.inside(point[None], -ROUNDING)[0]))
        return list(map(self._within, paths))

    def trace(self) -> None:
        """A plane is filled with orbits, unless the panel gives starts. A solid has room for only a few."""
        if not self.flow.typical_speed and not self.scene.panel.until:
            self.remarks.notes.append("a portrait has no orbits, since the rates are zero or undefined throughout")
            return
        separatrices = self._separatrices() if self.dimension == 2 and self.flow.typical_speed else []
        for path in separatrices:
            self.ax.plot(*self.view(path).T, gid="separatrix", zorder=4, **stroke(1, (VERMILION,)))
            self.remarks.key.append("A dashed curve is a separatrix.")
        if self.scene.panel.starts or self.dimension > 2:
            self._from_starts()
        else:
            taken = np.concatenate([np.empty((0, 2)), *separatrices, *(places for _, places in self.markers)])
            for past, future in self.flow.orbits(taken):
                before = self._within(past)[:0:-1]
                self._orbit(np.concatenate([before, self._within(future)]), seed=len(before))
        if min(self.flow.progress, default=1) < 1 / 2:
            self.remarks.notes.append("some orbits are cut short, since a rate jumps or changes too abruptly")

    def _from_starts(self) -> None:
        panel = self.scene.panel
        if panel.until:
            courses = [course(self.scene, self.formulas, start, self.remarks) for start in panel.starts]
            paths = [self._within(self.chart.places(each.states)) for each in courses]
            cut = [path[-1] for each, path in zip(courses, paths, strict=True) if each.is_cut and len(path)]
            for end in cut:
                self.ax.plot(*self.view(end[None]).T, "x", color=ORBIT_COLOUR, markersize=5, clip_on=False)
            paths = [_evenly(path) for path in paths if len(path)]
        else:
            stated = np.array([[self.formulas.number(value) for value in start.values()] for start in panel.starts])
            starts = self.chart.places(stated) if panel.starts else self.flow.seeds
            if not (usable := self.inside(starts)).all():
                self.remarks.notes.append("with these values a start is outside the region, and its orbit is not drawn")
            ahead = list(self.flow.follow(starts[usable], np.ones(usable.sum()), 3 * ORBIT_LENGTH)) if usable.any() else []
            paths = list(map(self._within, ahead))
        for path in paths:
            self._orbit(path, seed=min(FIRST_ARROW, len(path) // 2))
            self.ax.plot(*self.view(path[:1]).T, "s", color=ORBIT_COLOUR, markersize=2.4, gid="start", clip_on=False)
            self.remarks.key.append("Orbits start at the small squares.")


def _evenly(path: Column) -> Column:
    """With its points equally far apart, as arrows need them."""
    travelled = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])
    marks = np.append(np.arange(0, travelled[-1], SAMPLE), travelled[-1])
    return np.stack([np.interp(marks, travelled, column) for column in path.T], axis=1)


def explain_marks(portraits: Sequence[Portrait], remarks: Remarks) -> None:
    markers = [marker for portrait in portraits for marker, _ in portrait.markers]
    remarks.key += [meaning for stable, meaning in _MEANING.items() if any(m.stable is stable for m in markers)]
    if any(m.free for m in markers):
        remarks.key.append("Beads stand for a continuum of rest points.")
    if not all(portrait.scene.all_marked for portrait in portraits):
        remarks.key.append("Rest points that were not found in closed form are not marked.")


def complete(portraits: Sequence[Portrait], remarks: Remarks) -> None:
    """Fill in the frames."""
    explain_marks(portraits, remarks)
    for portrait in portraits:
        portrait.mark()
        portrait.trace()
    remarks.key.append(NUMERICAL)
