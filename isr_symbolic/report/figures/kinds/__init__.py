"""The kinds of panel, one module each. To add one, write its `draw` (curve.py is the shortest), give it a row in
KINDS here, and give it a row in the table of keys in model/reading/figures/reader.py.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from matplotlib.axes import Axes

from isr_symbolic.report.figures.scenes import Scene
from isr_symbolic.report.figures.style import Remarks

from . import curve, line, map, simplex, solids, square, time


@dataclass(frozen=True)
class Kind:
    draw: Callable[[Mapping[Axes, Scene], Remarks], None]  # gets all of a figure's panels of this kind, to share their scales
    per_row: int  # how many stay legible side by side
    height: float  # of a row, in inches
    alone: float = 2.2  # the height of a figure that has just this panel
    aspect: float | None = None  # and then the panel's height over its width, unless it has a shape of its own
    headroom: float | None = None  # in points, between the panel and its title, if more than the usual


KINDS = {
    "curve": Kind(curve.draw, per_row=2, height=1.7, aspect=2 / 3),
    "map": Kind(map.draw, per_row=2, height=1.6, aspect=2 / 3),
    "simplex": Kind(simplex.draw, per_row=3, height=1.9),
    "line": Kind(line.draw, per_row=2, height=0.9, alone=0.9, headroom=6),
    "square": Kind(square.draw, per_row=3, height=2.2, alone=2.7, headroom=8),
    "cube": Kind(solids.draw_cubes, per_row=2, height=2.6, alone=3.0),
    "tetrahedron": Kind(solids.draw_tetrahedra, per_row=2, height=2.4, alone=2.8),
    "time": Kind(time.draw, per_row=3, height=2.15, alone=2.2, aspect=1 / 2, headroom=7),
}
