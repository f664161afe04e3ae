"""Figures as vector graphics, in shades of grey, drawn from the derived expressions."""

import io
import warnings
from collections.abc import Iterator, Sequence
from string import ascii_uppercase
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from isr_symbolic.errors import printable
from isr_symbolic.kernel.terms import TRUE, Term, node, symbol
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Axis
from isr_symbolic.report.proofs.witnesses import assignments
from isr_symbolic.report.text.mathematics import latex
from isr_symbolic.report.text.prose import Text
from isr_symbolic.search.witnesses.sampling import Column, Samples

from .scenes import Scene

WIDTH = 6.3  # inches: the width of the text
_STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,
    "axes.linewidth": 0.6,
}
_DASHES = ("-", "--", ":", "-.")
_CORNERS = np.array([[1.0, 0.0], [0.0, 0.0], [0.5, 0.75**0.5]])


def _label(t: Term) -> str:
    """Matplotlib knows only a part of LaTeX, so anything unusual is given in the input language."""
    source = latex(t).replace(r"\le ", r"\leq ").replace(r"\ge ", r"\geq ").replace(r"\bigl", "").replace(r"\bigr", "")
    return f"${source}$" if not any(word in source for word in (r"\text", r"\left.", r"\lvert", r"\colon")) else show(t)


def _number(t: Term) -> float:
    return float(Samples({}, 1).value(t)[0])


def _span(scene: Scene, axis: Axis, count: int) -> Column:
    return np.linspace(_number(scene.ground(axis.low)), _number(scene.ground(axis.high)), count, dtype=np.float64)


def _curve(ax: Axes, scene: Scene) -> None:
    (axis,), panel = scene.panel.axes, scene.panel
    xs = _span(scene, axis, 4001)
    grid = Samples({axis.variable: xs}, len(xs))
    curves = [grid.value(scene.ground(t)) for t in panel.plot]
    for i, (t, ys) in enumerate(zip(panel.plot, curves, strict=True)):
        ax.plot(xs, ys, _DASHES[(len(curves) - 1 - i) % 4], color="black", linewidth=1.1, label=_label(t))
    if any((ys < 0).any() and (ys > 0).any() for ys in curves):
        ax.axhline(0, color="0.5", linewidth=0.5)
    for t in panel.lines:
        if xs[0] <= (x := float(grid.value(scene.ground(t))[0])) <= xs[-1]:
            ax.axvline(x, color="0.45", linewidth=0.6, linestyle=":")
            ax.annotate(_label(t), (x, 0), xycoords=("data", "axes fraction"), xytext=(2, 4), textcoords="offset points")
    ax.set(xlabel=_label(symbol(axis.variable)), xlim=(xs[0], xs[-1]), ylabel=_label(panel.plot[0]) if len(curves) == 1 else "")
    if len(curves) > 1:
        ax.legend(frameon=False)


def _map(ax: Axes, scene: Scene) -> None:
    panel = scene.panel
    xs, ys = np.meshgrid(*(_span(scene, axis, 221) for axis in panel.axes))

    def strips() -> Iterator[Samples]:
        """A few rows at a time, since samples keep the value of every part of a formula."""
        for rows in np.array_split(np.arange(len(xs)), 8):
            yield Samples({axis.variable: v[rows].ravel() for axis, v in zip(panel.axes, (xs, ys), strict=True)}, xs[rows].size)

    inside = np.concatenate([grid.holds(scene.ground(panel.where or TRUE)) for grid in strips()])

    def field(t: Term) -> Any:
        values = np.concatenate([grid.value(scene.ground(t)) for grid in strips()])
        return np.ma.masked_where(~inside | ~np.isfinite(values), values).reshape(xs.shape)

    if (heights := field(panel.plot[0])).count() > 3:
        greys = matplotlib.colors.LinearSegmentedColormap.from_list("greys", ["0.93", "0.42"])
        ax.figure.colorbar(ax.contourf(xs, ys, heights, levels=9, cmap=greys), ax=ax, pad=0.03).set_label(_label(panel.plot[0]))
        for i, line in enumerate(panel.lines):
            if (gap := field(node("+", line.args[0], node("-", line.args[1])))).count() and gap.min() < 0 < gap.max():
                ax.contour(xs, ys, gap, [0], colors="black", linewidths=1.2, linestyles=_DASHES[i % 4])
                ax.plot([], [], _DASHES[i % 4], color="black", linewidth=1.2, label=_label(line))
        if ax.get_legend_handles_labels()[0]:
            ax.legend(loc="lower right", framealpha=1, edgecolor="none")
    ax.set(xlim=(xs.min(), xs.max()), ylim=(ys.min(), ys.max()))
    ax.set(xlabel=_label(symbol(panel.axes[0].variable)), ylabel=_label(symbol(panel.axes[1].variable)))


def _simplex(ax: Axes, scene: Scene) -> None:
    game = scene.derivation.game
    assert game
    rates = [scene.ground(game.velocity(share)) for share in game.shares]
    to_shares = np.linalg.inv(np.vstack([_CORNERS.T, np.ones(3)]))

    def flow(points: Column) -> Column:
        shares = to_shares @ np.vstack([points.T, np.ones(len(points))])
        grid = Samples(dict(zip(game.shares, shares, strict=True)), len(points))
        return np.where(
            (shares > -0.02).all(axis=0)[:, None], np.stack([grid.value(t) for t in rates], axis=1) @ _CORNERS, np.nan
        )

    xs, ys = np.meshgrid(np.linspace(-0.02, 1.02, 90), np.linspace(-0.02, 0.89, 80))
    velocity = np.ma.masked_invalid(flow(np.stack([xs.ravel(), ys.ravel()], axis=1))).reshape((*xs.shape, 2))
    outline = matplotlib.patches.Polygon(_CORNERS, fill=False, linewidth=0.8, zorder=3)
    ax.add_patch(outline)
    if np.abs(velocity).max() > 0:
        ax.streamplot(
            xs, ys, velocity[..., 0], velocity[..., 1], color="0.55", linewidth=0.5, density=0.9, arrowsize=0.6
        ).lines.set_clip_path(outline)
    for marker in scene.markers:
        fill = {True: "black", False: "white", None: "0.6"}[marker.stable]
        if marker.free:
            ends = _CORNERS[[bool(t.symbols) for t in marker.shares]]
            beads = np.linspace(ends[0], ends[1], 17)[1:-1]
            ax.plot(*beads.T, "o", markersize=3.2, markerfacecolor=fill, markeredgecolor="black", markeredgewidth=0.6, zorder=4)
            continue
        point = np.array([_number(t) for t in marker.shares]) @ _CORNERS
        ax.plot(
            *point,
            "o",
            markersize=6.5,
            markerfacecolor=fill,
            markeredgecolor="black",
            markeredgewidth=0.8,
            zorder=5,
            clip_on=False,
        )
        for path in _separatrices(point, flow, to_shares) if marker.stable is False else ():
            ax.plot(*path.T, "--", color="black", linewidth=1.1, zorder=4)
    for s, corner in zip(game.strategies, _CORNERS, strict=True):
        ax.annotate(s.name, tuple(corner), xytext=(0, 7 if corner[1] else -13), textcoords="offset points", ha="center")
    ax.set(xlim=(-0.12, 1.12), ylim=(-0.1, 0.98), aspect="equal")
    ax.axis("off")


def _separatrices(point: Column, flow: Any, to_shares: Column) -> list[Column]:
    """A saddle's stable manifold where it runs through the interior, followed backward in time."""
    steps = 1e-5 * np.eye(2)
    values, vectors = np.linalg.eig(np.nan_to_num(flow(point + steps) - flow(point - steps)).T / 2e-5)
    if np.iscomplexobj(values) or not values.min() < -1e-6 < 1e-6 < values.max():
        return []
    paths = []
    for side in (1, -1):
        path = [point, point + side * 0.004 * vectors[:, np.argmin(values)]]
        while len(path) < 200 and (to_shares @ [*path[-1], 1]).min() > 1e-3:
            here = path[-1][None, :]
            first = flow(here)
            second = flow(here - 0.005 * first / np.linalg.norm(first))
            if not np.isfinite(step := -0.01 * second[0] / np.linalg.norm(second)).all() or step @ (path[-1] - path[-2]) < 0:
                break
            path.append(path[-1] + step)
        paths += [np.array(path)] * (len(path) > 3)
    return paths


def draw(scenes: Sequence[Scene]) -> bytes:
    columns = len(scenes) if len(scenes) <= 3 else 2 if len(scenes) == 4 else 3
    rows = -(-len(scenes) // columns)
    portraits = all(scene.panel.kind == "simplex" for scene in scenes)
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # a missing glyph or an empty contour is no reason to disturb the user
        figure = Figure((WIDTH, min(rows * (2.15 if columns == 3 else 2.7 if portraits else 2.35), 7)), layout="constrained")
        for i, scene in enumerate(scenes):
            ax = figure.add_subplot(rows, columns, i + 1)
            {"curve": _curve, "map": _map, "simplex": _simplex}[scene.panel.kind](ax, scene)
            letter = f"{ascii_uppercase[i % 26]}  " * (len(scenes) > 1)
            ax.set_title(letter + printable(scene.panel.title), loc="left", fontsize=9, parse_math=False)
        figure.savefig(out := io.BytesIO(), format="pdf", metadata={"CreationDate": None, "Creator": None, "Producer": None})
    return out.getvalue()


def legend(scenes: Sequence[Scene]) -> Text:
    """What a caption needs beyond the author's words: the meaning of the marks, and the values that were really used."""
    text: Text = []
    if any(scene.panel.kind == "simplex" for scene in scenes):
        text.append("Filled rest points are proved asymptotically stable, open ones are proved not to be, and grey ones are not")
        text.append(" classified by the Jacobian. A beaded edge is at rest throughout, and a dashed curve is a separatrix. ")
    groups: dict[tuple[tuple[str, str], ...], str] = {}
    for letter, scene in zip(ascii_uppercase, scenes, strict=False):
        order = [*scene.derivation.parameters, *scene.values]
        values = tuple((name, show(spelled(scene.values[name]))) for name in dict.fromkeys(order) if name in scene.values)
        groups[values] = ", ".join(filter(None, [groups.get(values), letter]))
    for values, letters in groups.items():
        text += [f"{letters}: " if len(groups) > 1 else "Values: ", *assignments(dict(values)), ". "] if values else []
    return text
