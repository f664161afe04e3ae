"""The kinds of panel, one module each. To add one, write its `draw` (curve.py is the shortest), give it a row in
KINDS here, and give it a row in the table of keys in model/reading/figures.py.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from matplotlib.axes import Axes

from isr_symbolic.report.figures.scenes import Scene
from isr_symbolic.report.figures.style import Remarks

from . import curve, map, simplex


@dataclass(frozen=True)
class Kind:
    draw: Callable[[Mapping[Axes, Scene], Remarks], None]  # gets all of a figure's panels of this kind, to share their scales
    per_row: int  # how many stay legible side by side
    height: float  # of a row, in inches


KINDS = {
    "curve": Kind(curve.draw, per_row=2, height=1.7),
    "map": Kind(map.draw, per_row=2, height=1.6),
    "simplex": Kind(simplex.draw, per_row=3, height=1.9),
}
