"""Time courses: the state, or formulas in it, against time from given starts."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from isr_symbolic.kernel.terms import node, symbol
from isr_symbolic.language.folding import is_piecewise
from isr_symbolic.language.printer import show
from isr_symbolic.report.figures.evaluation import Evaluator
from isr_symbolic.report.figures.lettering import described, label
from isr_symbolic.report.figures.motion.courses import course
from isr_symbolic.report.figures.motion.portraits import NUMERICAL
from isr_symbolic.report.figures.scenes import Scene
from isr_symbolic.report.figures.style import DISTINCT_STROKES, WIDTH, Remarks, stroke

from .curve import share_scales

FLAT = 1e-5  # a quantity that varies by less than this part of itself is drawn as constant, not as the error of the method


def draw(panels: Mapping[Axes, Scene], remarks: Remarks) -> None:
    """If all the panels have the same legend, it stands once, below."""
    share_scales(panels)
    for ax, scene in panels.items():
        _panel(ax, scene, remarks)
    for ax in panels:
        low, high = ax.get_ylim()
        if high - low < FLAT * abs(high):
            ax.set_ylim(low - abs(high) / 10, high + abs(high) / 10)
    keyed = [ax for ax in panels if ax.get_legend_handles_labels()[1]]
    is_last = any((place := ax.get_subplotspec()) and place.is_last_row() for ax in keyed)
    if is_last and len({tuple(ax.get_legend_handles_labels()[1]) for ax in panels}) == 1:
        _legend_below(keyed[0])
    else:
        for ax in keyed:
            ax.legend()
    remarks.key.append(NUMERICAL)


def _legend_below(ax: Axes) -> None:
    """In as few rows as the width allows."""
    figure, (lines, names) = ax.figure, ax.get_legend_handles_labels()
    assert isinstance(figure, Figure)
    for columns in range(len(names), 0, -1):
        legend = figure.legend(lines, names, loc="outside lower center", ncols=columns, columnspacing=1.4)
        if columns == 1 or legend.get_window_extent().width < WIDTH * figure.dpi:
            figure.set_figheight(figure.get_figheight() + legend.get_window_extent().height / figure.dpi)
            return
        legend.remove()


def _panel(ax: Axes, scene: Scene, remarks: Remarks) -> None:
    """Lines differ by their quantity; or, if there is only one, by their start."""
    panel, formulas = scene.panel, Evaluator(scene, scene.system.state, remarks)
    names = [described(t, panel.names.get(t.name, "")) for t in panel.plot]
    by_start = len(names) == 1 and 1 < len(panel.starts) <= DISTINCT_STROKES
    width: dict[str, Any] = {"linewidth": 0.9} if len(panel.starts) > 1 and not by_start else {}
    for count, start in enumerate(panel.starts):
        found = course(scene, formulas, start, remarks)
        for i, t in enumerate(panel.plot):
            ys = formulas.values([t], found.lifted if is_piecewise(scene.ground[t]) else found.states)[:, 0]
            look = stroke(count if by_start else i) | width
            (line,) = ax.plot(found.times, ys, **look)
            if by_start:
                line.set_label("from " + ", ".join(label(node("=", symbol(x), start[x])) for x in scene.system.coordinates))
            elif len(names) > 1 and not count:
                line.set_label(names[i])
            if found.is_cut:
                ax.plot(found.times[-1], ys[-1], "x", color=look["color"], markersize=5, clip_on=False, in_layout=False)
            if len(ys) and not np.isfinite(ys).any():
                remarks.notes.append(f"{show(t)} is undefined along an orbit")
    if panel.until and 0 < (until := formulas.number(panel.until)) < np.inf:
        ax.set_xlim(0, until)
    if all(t.name in scene.system.shares for t in panel.plot):
        ax.set_ylim(-0.03, 1.03)
    ax.set_ylabel(names[0] if len(names) == 1 else "", labelpad=4)
    ax.set_xlabel("time")
    ax.spines[["top", "right"]].set_visible(False)
