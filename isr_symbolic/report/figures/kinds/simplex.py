"""The portrait of a game of three strategies: orbits, separatrices, and rest points filled by their proved stability."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from isr_symbolic.errors import printable
from isr_symbolic.report.figures.evaluation import Column, values
from isr_symbolic.report.figures.orbits import APART, Flow
from isr_symbolic.report.figures.scenes import Marker, Scene
from isr_symbolic.report.figures.style import VERMILION, Remarks, stroke

CORNERS = np.array([[1.0, 0.0], [0.0, 0.0], [0.5, 0.75**0.5]])
_TO_SHARES = np.linalg.inv(np.hstack([CORNERS, np.ones((3, 1))]))
SEED_ROWS, BEADS = 11, 14  # along an edge
ARROW_LENGTH, ARROW_SPACING = 4, 150  # counted in points of an orbit
ROUNDING = 1e-9
ORBIT_COLOUR = "#4596CE"  # light, so that the rest points and the separatrices stand out
_FILL = {True: "black", False: "white", None: "0.65"}
_MEANING = {
    True: "Black rest points are proved asymptotically stable.",
    False: "White rest points are proved not to be asymptotically stable.",
    None: "The stability of grey rest points was not decided.",
}


def _shares(points: Column) -> Column:
    return np.asarray(points @ _TO_SHARES[:2] + _TO_SHARES[2])


def _flow(scene: Scene) -> Flow:
    rates = [scene.ground[rate] for rate in scene.panel.rates.values()]

    def velocity(points: Column) -> Column:
        return np.asarray(values(rates, list(scene.panel.rates), _shares(points)) @ CORNERS)

    lattice = np.array([(i, j, SEED_ROWS - 1 - i - j) for i in range(SEED_ROWS) for j in range(SEED_ROWS - i)]) + 0.5
    seeds = lattice / lattice.sum(axis=1, keepdims=True)
    # From the middle outward, so that the arrows, which stand at the seeds, keep away from the edges.
    return Flow(velocity, seeds[np.argsort((lattice**2).sum(axis=1), kind="stable")] @ CORNERS)


def _places(marker: Marker) -> Column:
    """A rest point's place, or beads along a continuum."""
    free = sorted(frozenset[str]().union(*(t.symbols for t in marker.shares)))
    trials = np.array(list(product(np.arange(1, BEADS) / BEADS, repeat=len(free))))
    shares = values(marker.shares, free, trials)
    return np.asarray(shares[(shares > -ROUNDING).all(axis=1)] @ CORNERS)


def _within(path: Column) -> Column:
    """Up to where it leaves the simplex, which it can if a payoff has a pole on an edge, or else by rounding."""
    return path[np.logical_and.accumulate(_shares(path).min(axis=1) > -1e-3)]


def _arrows(ax: Axes, orbit: Column, seed: int) -> None:
    """One at the seed, and more on a long orbit except near another, an edge or an end."""
    avoided = orbit[[0, seed, -1]]
    for i in range(seed % ARROW_SPACING, len(orbit) - ARROW_LENGTH, ARROW_SPACING):
        tail, tip = orbit[i], orbit[i + ARROW_LENGTH]
        crowded = _shares(tail).min() < APART or np.linalg.norm(avoided - tail, axis=1).min() < 2 * APART
        if i == seed or not crowded:
            head = {"arrowstyle": "-|>", "mutation_scale": 9, "shrinkA": 0, "shrinkB": 0}
            ax.annotate("", tuple(tip), tuple(tail), arrowprops=head | {"color": ORBIT_COLOUR, "linewidth": 0}, zorder=2)
            avoided = np.vstack([avoided, tail])


def _trace(ax: Axes, scene: Scene) -> bool:
    """Draws the orbits, and says whether a separatrix is among them."""
    flow = _flow(scene)
    unstable = [place for m in scene.markers if m.stable is False and not m.free for place in _places(m)]
    separatrices = [_within(path) for path in flow.separatrices(unstable, lambda point: _shares(point).min() > ROUNDING)]
    for path in separatrices:
        ax.plot(*path.T, gid="separatrix", zorder=4, **stroke(1, (VERMILION,)))
    for past, future in flow.orbits(np.concatenate([np.empty((0, 2)), *separatrices, *map(_places, scene.markers)])):
        before = _within(past)[:0:-1]
        orbit = np.concatenate([before, _within(future)])
        ax.plot(*orbit.T, gid="orbit", color=ORBIT_COLOUR, linewidth=0.6)
        _arrows(ax, orbit, seed=len(before))
    return bool(separatrices)


def _frame(ax: Axes, scene: Scene) -> None:
    ax.add_patch(Polygon(CORNERS, fill=False, linewidth=0.8, zorder=3))
    for marker in scene.markers:
        look: dict[str, Any] = {"markersize": 3.6, "zorder": 5} if marker.free else {"markersize": 6.5, "zorder": 6}
        ax.plot(*_places(marker).T, "o", color="black", markerfacecolor=_FILL[marker.stable], markeredgewidth=0.7, **look)
    # The lower names run inward from their corners, so that neighbouring panels can stand close.
    for name, corner, offset, side in zip(
        scene.panel.names.values(), CORNERS, ((4, -13), (-4, -13), (0, 6)), ("right", "left", "center"), strict=True
    ):
        ax.annotate(printable(name), tuple(corner), xytext=offset, textcoords="offset points", ha=side, parse_math=False)
    ax.set(xlim=(-0.05, 1.05), ylim=(-0.15, 0.99), aspect="equal", anchor="N")
    ax.axis("off")


def draw(panels: Mapping[Axes, Scene], remarks: Remarks) -> None:
    for ax, scene in panels.items():
        _frame(ax, scene)
    markers = [marker for scene in panels.values() for marker in scene.markers]
    remarks.key += [meaning for stable, meaning in _MEANING.items() if any(m.stable is stable for m in markers)]
    if any(m.free for m in markers):
        remarks.key.append("Beads stand for a continuum of rest points.")
    if not all(scene.all_marked for scene in panels.values()):
        remarks.key.append("Rest points that were not found in closed form are not marked.")
    if sum(_trace(ax, scene) for ax, scene in panels.items()):
        remarks.key.append("A dashed curve is a separatrix.")
