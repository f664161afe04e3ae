"""One quantity over a rectangle, darker where it is larger, with the curves of some equations."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps, patheffects
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.contour import ContourSet
from matplotlib.ticker import MaxNLocator

from isr_symbolic.kernel.terms import TRUE, Term, symbol
from isr_symbolic.language.printer import show
from isr_symbolic.report.figures.borders import AROUND, Grid
from isr_symbolic.report.figures.evaluation import Column, Evaluator, Mask
from isr_symbolic.report.figures.lettering import label
from isr_symbolic.report.figures.scenes import Scene
from isr_symbolic.report.figures.style import GREY, VERMILION, Remarks, stroke

CELLS, BANDS = 200, 9
SHORT_NAME = 5  # letters: it fits above its bar of colours
# Its lightness falls steadily. The ends are cut off, so that blank paper and black lines stand out against it.
SHADES = ListedColormap(colormaps["YlGnBu"](np.linspace(0.12, 0.8, 256)))
_HALO = [patheffects.withStroke(linewidth=2.6, foreground="white")]


class _Map:
    def __init__(self, ax: Axes, scene: Scene, remarks: Remarks) -> None:
        self.ax, self.scene = ax, scene
        self.variables = [axis.variable for axis in scene.panel.axes]
        self.formulas = Evaluator(scene, self.variables, remarks)
        self.limits = [self.formulas.ends(axis) for axis in scene.panel.axes]
        self.grid = self._grid(np.arange(CELLS + 1.0))
        self.wider = self._grid(np.arange(-0.5, CELLS + 1))  # a curve along the frame lies between two rows of this one
        points = self.grid.points
        self.heights = self.grid.shaped(np.where(self.shaded(points), self.value(scene.panel.plot[0], points), np.nan))

    def _grid(self, steps: Column) -> Grid:
        return Grid(*(low + (high - low) * steps / CELLS for low, high in self.limits))

    def value(self, t: Term, points: Column) -> Column:
        return self.formulas.values([t], points)[:, 0]

    def allowed(self, points: Column) -> Mask:
        return self.formulas.holds(self.scene.panel.where or TRUE, points)

    def shaded(self, points: Column) -> Mask:
        return self.allowed(points) & np.isfinite(self.value(self.scene.panel.plot[0], points))

    def shade(self, levels: Sequence[float]) -> ContourSet:
        bands = self.ax.contourf(self.grid.xs, self.grid.ys, self.heights, levels=levels, cmap=SHADES)
        bands.set(edgecolor="white", linewidth=0.3)  # in grey, neighbouring bands are told apart by this
        self.ax.plot(*self.wider.border(self.shaded).T, color=GREY, linewidth=0.7)
        return bands

    def curve(self, equation: Term) -> Column:
        """The part in the region or on its border."""
        left, right = equation.args
        points = self.wider.zeros(lambda at: self.value(left, at) - self.value(right, at))
        near = np.any([self.allowed(points + shift * self.grid.cell / 2) for shift in AROUND], axis=0)
        return np.where(near[:, None], points, np.nan)

    def finish(self, remarks: Remarks) -> None:
        for i, equation in enumerate(self.scene.panel.lines):
            if np.isfinite(points := self.curve(equation)).any():
                self.ax.plot(*points.T, label=label(equation), path_effects=_HALO, zorder=3, **stroke(i, (VERMILION, "black")))
            else:
                remarks.notes.append(f"the line {show(equation)} was not found in its panel")
        if self.ax.get_legend_handles_labels()[0]:
            self.ax.legend(loc=self._emptiest_corner(), framealpha=0.85).set_in_layout(False)
        xlabel, ylabel = (label(symbol(variable)) for variable in self.variables)
        self.ax.set(xlim=self.limits[0], ylim=self.limits[1], xlabel=xlabel, ylabel=ylabel)

    def _emptiest_corner(self) -> Any:
        rows = {"lower": slice(CELLS // 3), "upper": slice(-CELLS // 3, None)}
        columns = {"right": slice(-CELLS // 2, None), "left": slice(CELLS // 2)}
        blank = {f"{r} {c}": np.isnan(self.heights[rows[r], columns[c]]).mean() for r in rows for c in columns}
        return max(blank, key=lambda corner: blank[corner]) if any(blank.values()) else "best"


def draw(panels: Mapping[Axes, Scene], remarks: Remarks) -> None:
    """Panels of the same quantity have one scale of colours."""
    maps = [_Map(ax, scene, remarks) for ax, scene in panels.items()]
    compared: dict[Term, list[_Map]] = {}
    for each in maps:
        if np.isfinite(each.heights).any():
            compared.setdefault(each.scene.panel.plot[0], []).append(each)
        else:
            remarks.notes.append(f"a map of {show(each.scene.panel.plot[0])} is blank throughout")
        each.finish(remarks)
    for quantity, group in compared.items():
        heights = [each.heights for each in group]
        low, high = np.nanmin(heights), np.nanmax(heights)
        spread = max(abs(high), 1) if np.isclose(low, high, rtol=1e-9, atol=0) else 0  # a constant needs a scale too
        levels = MaxNLocator(BANDS, steps=[1, 2, 2.5, 5, 10]).tick_values(low - spread, high + spread)
        bands = [each.shade(levels) for each in group]
        axes = [each.ax for each in group]
        for beside in [axes] if _in_one_column(axes) else [[ax] for ax in axes]:
            bar = axes[0].figure.colorbar(bands[0], ax=beside, pad=0.03, aspect=16 * len(beside), ticks=levels[::2])
            if len(show(quantity)) <= SHORT_NAME:
                bar.ax.set_title(label(quantity))
            else:
                bar.set_label(label(quantity))
    if len({each.scene.panel.axes for each in maps}) == 1 and len(maps) == sum(map(_is_panel, maps[0].ax.figure.axes)):
        for each in maps:
            each.ax.label_outer()


def _is_panel(ax: Axes) -> bool:
    return ax.get_label() != "<colorbar>"


def _in_one_column(axes: Sequence[Axes]) -> bool:
    """And with no other panel between them."""
    places = [place for ax in axes if (place := ax.get_subplotspec())]
    return len({p.colspan for p in places}) == 1 and places[-1].rowspan.stop - places[0].rowspan.start == len(axes)
