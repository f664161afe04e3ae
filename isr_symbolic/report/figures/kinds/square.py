"""The portrait of any system with two coordinates."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from isr_symbolic.kernel.terms import symbol
from isr_symbolic.report.figures.borders import Grid
from isr_symbolic.report.figures.lettering import described
from isr_symbolic.report.figures.motion.portraits import Portrait, box_of, complete
from isr_symbolic.report.figures.scenes import Scene
from isr_symbolic.report.figures.style import GREY, Remarks

CELLS = 150  # along a side, to find the border of the region


def _framed(ax: Axes, scene: Scene, remarks: Remarks) -> Portrait:
    box = box_of(scene, remarks)
    portrait = Portrait(ax, scene, box, remarks, view=box.coordinates)
    grid = Grid(*np.tile(np.linspace(0, 1, CELLS + 1), (2, 1)))
    if (outside := ~portrait.inside(grid.points)).any():
        xs, ys = box.coordinates(np.stack([grid.xs, grid.ys], axis=1)).T
        ax.contourf(xs, ys, grid.shaped(outside.astype(float)), levels=[0.5, 1], colors=["0.9"])
        ax.plot(*box.coordinates(grid.border(portrait.inside)).T, color=GREY, linewidth=0.7)
        remarks.key.append("The shaded part is outside the region.")
    xlabel, ylabel = (described(symbol(x), scene.panel.names[x]) for x in box.variables)
    xlim, ylim = zip(box.low, box.high, strict=True)
    ax.set(xlim=xlim, ylim=ylim, xlabel=xlabel, ylabel=ylabel, box_aspect=1)
    ax.yaxis.labelpad = 4
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    ax.tick_params(pad=3.5)  # clear of a rest point on the frame
    return portrait


def draw(panels: Mapping[Axes, Scene], remarks: Remarks) -> None:
    complete([_framed(ax, scene, remarks) for ax, scene in panels.items()], remarks)
