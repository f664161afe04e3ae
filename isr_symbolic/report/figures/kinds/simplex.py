"""The portrait of one population with three strategies."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from isr_symbolic.errors import printable
from isr_symbolic.report.figures.motion.charts import Simplex
from isr_symbolic.report.figures.motion.portraits import Portrait, complete
from isr_symbolic.report.figures.scenes import Scene
from isr_symbolic.report.figures.style import Remarks

CORNERS = np.array([[1.0, 0.0], [0.0, 0.0], [0.5, 0.75**0.5]])


def _framed(ax: Axes, scene: Scene, remarks: Remarks) -> Portrait:
    ax.add_patch(Polygon(CORNERS, fill=False, linewidth=0.8, zorder=3))
    # The lower names run inward from their corners, so that neighbouring panels can stand close.
    for name, corner, offset, side in zip(
        scene.panel.names.values(), CORNERS, ((4, -13), (-4, -13), (0, 6)), ("right", "left", "center"), strict=True
    ):
        ax.annotate(printable(name), tuple(corner), xytext=offset, textcoords="offset points", ha=side, parse_math=False)
    ax.set(xlim=(-0.05, 1.05), ylim=(-0.15, 0.99), aspect="equal", anchor="N")
    ax.axis("off")
    return Portrait(ax, scene, Simplex(scene.system, CORNERS), remarks, view=np.asarray)


def draw(panels: Mapping[Axes, Scene], remarks: Remarks) -> None:
    complete([_framed(ax, scene, remarks) for ax, scene in panels.items()], remarks)
