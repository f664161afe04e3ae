"""Portraits of three coordinates, in parallel projection: the cube, and the tetrahedron of four strategies."""

from collections.abc import Callable, Mapping
from itertools import combinations, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from isr_symbolic.errors import printable
from isr_symbolic.kernel.terms import symbol
from isr_symbolic.report.figures.evaluation import Column
from isr_symbolic.report.figures.lettering import described
from isr_symbolic.report.figures.motion.charts import Box, Simplex
from isr_symbolic.report.figures.motion.portraits import Portrait, box_of, complete
from isr_symbolic.report.figures.scenes import Scene
from isr_symbolic.report.figures.style import GREY, Remarks

CUBE = np.array(list(product((0.0, 1.0), repeat=3)))
FAR_CORNER = (0, 1, 0)  # of the cube
# For each of its axes: where the edge starts, how many points aside its ends are written, and how they are aligned.
SCALES = (
    ((0, 0, 0), (-2, -11), ("center", "right")),
    ((1, 0, 0), (5, -6), ("left", "left")),
    ((0, 0, 0), (-6, 1), ("right", "right")),
)
# Left, front, right and top. The edge from left to right is at the back.
TETRAHEDRON = np.array([[0, 0, 0], [0.5, -(0.75**0.5), 0], [1, 0, 0], [0.5, -((1 / 12) ** 0.5), (2 / 3) ** 0.5]])


def _projection(turn: float, tilt: float) -> Callable[[Column], Column]:
    """The eye moves from the front to the right, and then up, by these angles in degrees."""
    a, b = np.radians([turn, tilt])
    screen = np.array([[np.cos(a), np.sin(a), 0], [-np.sin(a) * np.sin(b), np.cos(a) * np.sin(b), np.cos(b)]])
    return lambda points: np.asarray(points @ screen.T)


# From here no corner hides another, or lies in front of the middle.
SEE_CUBE, SEE_TETRAHEDRON = _projection(28, 18), _projection(-14, 20)


def _edge(ax: Axes, ends: Column, is_behind: bool) -> None:
    look: dict[str, Any] = (
        {"color": GREY, "linestyle": (0, (1, 2)), "zorder": 1} if is_behind else {"color": "black", "zorder": 3}
    )
    ax.plot(*ends.T, linewidth=0.8, **look)


def _write(ax: Axes, text: str, place: Column, offset: tuple[float, float], ha: str = "center", **look: Any) -> None:
    ax.annotate(text, tuple(place), xytext=offset, textcoords="offset points", ha=ha, va="center", **look)


def _fit(ax: Axes, corners: Column, margins: tuple[float, float, float, float]) -> None:
    """The margins, for the labels, are on the left, below, on the right and above."""
    (left, bottom), (right, top) = corners.min(axis=0) - margins[:2], corners.max(axis=0) + margins[2:]
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", anchor="N")
    ax.axis("off")


def _scale(ax: Axes, direction: int, box: Box, description: str) -> None:
    """The ends and the name of one axis. A name with words in it runs along its edge."""
    origin, away, sides = SCALES[direction]
    edge = SEE_CUBE(np.array([origin, origin + np.eye(3)[direction]]))
    for place, value, side in zip(edge, (box.low[direction], box.high[direction]), sides, strict=True):
        _write(ax, f"{value:.3g}".replace("-", "−"), place, away, side)
    across, up = edge[1] - edge[0]
    angle, distance = (np.arctan2(up, across), 25) if description else (0, 14)
    outward = np.array([up, -across]) / np.hypot(across, up) * (1 if across else -1)
    name = described(symbol(box.variables[direction]), description)
    _write(ax, name, edge.mean(axis=0), tuple(distance * outward), rotation=np.degrees(angle), rotation_mode="anchor")


def _cube(ax: Axes, scene: Scene, remarks: Remarks) -> Portrait:
    box = box_of(scene, remarks)
    for one, other in combinations(CUBE, 2):
        if np.abs(one - other).sum() == 1:
            _edge(ax, SEE_CUBE(np.array([one, other])), FAR_CORNER in (tuple(one), tuple(other)))
    for direction, variable in enumerate(box.variables):
        _scale(ax, direction, box, scene.panel.names[variable])
    _fit(ax, SEE_CUBE(CUBE), (0.28, 0.25, 0.23, 0.05))
    return Portrait(ax, scene, box, remarks, SEE_CUBE)


def _tetrahedron(ax: Axes, scene: Scene, remarks: Remarks) -> Portrait:
    corners = SEE_TETRAHEDRON(TETRAHEDRON)
    for pair in combinations(range(4), 2):
        _edge(ax, corners[list(pair)], pair == (0, 2))
    sides = (((-6, 0), "right"), ((0, -11), "center"), ((6, 0), "left"), ((0, 10), "center"))
    for name, corner, (offset, side) in zip(scene.panel.names.values(), corners, sides, strict=True):
        _write(ax, printable(name), corner, offset, ha=side, parse_math=False)
    _fit(ax, corners, (0.2, 0.12, 0.2, 0.11))
    return Portrait(ax, scene, Simplex(scene.system, TETRAHEDRON), remarks, SEE_TETRAHEDRON)


def draw_cubes(panels: Mapping[Axes, Scene], remarks: Remarks) -> None:
    complete([_cube(ax, scene, remarks) for ax, scene in panels.items()], remarks)


def draw_tetrahedra(panels: Mapping[Axes, Scene], remarks: Remarks) -> None:
    complete([_tetrahedron(ax, scene, remarks) for ax, scene in panels.items()], remarks)
