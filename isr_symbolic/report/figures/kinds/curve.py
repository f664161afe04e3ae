"""Quantities over the range of one variable."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from isr_symbolic.kernel.terms import Term, symbol
from isr_symbolic.language.printer import show
from isr_symbolic.report.figures.evaluation import Evaluator
from isr_symbolic.report.figures.lettering import label
from isr_symbolic.report.figures.scenes import Scene
from isr_symbolic.report.figures.style import GREY, Remarks, stroke

POINTS = 4001  # enough for the two branches of a fold to meet on paper
FEW = 3  # more curves than this leave no room for their legend among them


def share_scales(panels: Mapping[Axes, Scene]) -> None:
    """Panels of the same quantities have one vertical scale."""
    first: dict[tuple[Term, ...], Axes] = {}
    for ax, scene in panels.items():
        if first.setdefault(scene.panel.plot, ax) is not ax:
            ax.sharey(first[scene.panel.plot])


def draw(panels: Mapping[Axes, Scene], remarks: Remarks) -> None:
    share_scales(panels)
    for ax, scene in panels.items():
        _panel(ax, scene, remarks)


def _panel(ax: Axes, scene: Scene, remarks: Remarks) -> None:
    (axis,), plot, lines = scene.panel.axes, scene.panel.plot, scene.panel.lines
    formulas = Evaluator(scene, [axis.variable], remarks)
    xs = np.linspace(*formulas.ends(axis), POINTS)
    columns = formulas.values([*plot, *lines], xs[:, None]).T
    curves, places = columns[: len(plot)], columns[len(plot) :, 0]
    for i, (t, ys) in enumerate(zip(plot, curves, strict=True)):
        ax.plot(xs, ys, label=label(t), **stroke(len(plot) - 1 - i))  # the last is solid
        if not np.isfinite(ys).any():
            remarks.notes.append(f"{show(t)} is undefined throughout its panel")
    if (curves < 0).any() and (curves > 0).any():
        ax.axhline(0, color=GREY, linewidth=0.5, zorder=1)
    for t, x in zip(lines, places, strict=True):
        if xs.min() <= x <= xs.max():
            ax.axvline(x, color=GREY, linewidth=0.7, linestyle=":", zorder=1)
            side, offset = ("left", 2) if x < xs.mean() else ("right", -2)  # toward the middle
            ax.annotate(
                label(t), (x, 0), xycoords=("data", "axes fraction"), xytext=(offset, 4), textcoords="offset points", ha=side
            )
        else:
            remarks.notes.append(f"the line at {show(t)} is undefined or outside its panel")
    ax.set(xlabel=label(symbol(axis.variable)), xlim=(xs[0], xs[-1]), ylabel=label(plot[0]) if len(plot) == 1 else "")
    ax.spines[["top", "right"]].set_visible(False)
    if len(plot) > FEW:
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    elif len(plot) > 1:
        ax.legend()
