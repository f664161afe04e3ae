"""The phase line of a system with one coordinate: its rest points, and the direction of motion between them."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from isr_symbolic.kernel.terms import symbol
from isr_symbolic.report.figures.evaluation import Column
from isr_symbolic.report.figures.lettering import described
from isr_symbolic.report.figures.motion.portraits import Portrait, box_of, explain_marks
from isr_symbolic.report.figures.scenes import Scene
from isr_symbolic.report.figures.style import BLUE, Remarks

POINTS = 1001
SHORTEST = 0.07  # a shorter stretch has no room for an arrow between two rest points
ARROW_SPACING, HALF_ARROW = 0.3, 0.012


def _framed(ax: Axes, scene: Scene, remarks: Remarks) -> Portrait:
    box = box_of(scene, remarks)

    def view(points: Column) -> Column:
        return np.hstack([box.coordinates(points), np.zeros_like(points)])

    (variable,) = box.variables
    ax.set(xlim=(box.low[0], box.high[0]), ylim=(0, 1), yticks=[], box_aspect=1 / 20)
    ax.set_xlabel(described(symbol(variable), scene.panel.names[variable]))
    ax.spines[["left", "top", "right"]].set_visible(False)
    ax.tick_params(pad=3.5)  # clear of a rest point
    return Portrait(ax, scene, box, remarks, view)


def _arrows(portrait: Portrait) -> None:
    """On each stretch along which the rate keeps its sign."""
    points = np.linspace(0, 1, POINTS)[:, None]
    signs = np.nan_to_num(np.sign(portrait.velocity(points)[:, 0])) * portrait.inside(points)
    breaks = np.flatnonzero(np.diff(signs)) + 1
    for stretch, (sign, *_) in zip(np.split(points, breaks), np.split(signs, breaks), strict=True):
        if sign and (length := np.ptp(stretch)) > SHORTEST:
            for middle in np.linspace(stretch[0], stretch[-1], int(length / ARROW_SPACING) + 3)[1:-1]:
                portrait.arrow(middle - sign * HALF_ARROW, middle + sign * HALF_ARROW, BLUE, size=14)


def draw(panels: Mapping[Axes, Scene], remarks: Remarks) -> None:
    portraits = [_framed(ax, scene, remarks) for ax, scene in panels.items()]
    explain_marks(portraits, remarks)
    for portrait in portraits:
        portrait.mark()
        _arrows(portrait)
    remarks.key.append("The directions of the arrows are computed numerically.")
