"""Laying panels out as one figure, in vector graphics."""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import ceil
from typing import Any, TypeVar

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from isr_symbolic.errors import printable
from isr_symbolic.kernel.terms import node, symbol
from isr_symbolic.language.folding import spelled

from .kinds import KINDS
from .lettering import find_fonts, label
from .scenes import Scene
from .style import SETTINGS, WIDTH, Remarks, letter

TALLEST = 6.5  # inches; it leaves room on a page for the caption
LETTERS_ACROSS = 66  # how many fit into the titles of a row of panels

Sheet = TypeVar("Sheet", bound=Figure)


@contextmanager
def own_settings() -> Iterator[None]:
    """In place of the user's, which come back afterwards."""
    with matplotlib.style.context(["default", SETTINGS]), warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        yield


def _shape(scenes: Sequence[Scene]) -> tuple[int, int, float]:
    """Rows, columns and the height. The rows are as few as may be, and as evenly filled."""
    kinds = [KINDS[scene.panel.kind] for scene in scenes]
    height = max(kind.height for kind in kinds) if len(scenes) > 1 else kinds[0].alone
    rows = ceil(len(scenes) / min(kind.per_row for kind in kinds))
    rows = min(rows, max(int(TALLEST / height), ceil(len(scenes) ** 0.5)))
    return rows, ceil(len(scenes) / rows), min(rows * height, TALLEST)


def _entitle(ax: Axes, index: int, scenes: Sequence[Scene], columns: int) -> None:
    """A panel with no title shows the values that set it apart, if they are few."""
    scene = scenes[index]
    title = textwrap.fill(printable(scene.panel.title), LETTERS_ACROSS // columns)
    own = [(name, value) for name, value in scene.values.items() if any(s.values.get(name, value) != value for s in scenes)]
    if not title and len(own) <= 2:
        title = ", ".join(label(node("=", symbol(name), spelled(value))) for name, value in own)
    pad = max(KINDS[s.panel.kind].headroom or 0 for s in scenes) or None  # the same for all, so that the titles are in line
    if len(scenes) == 1:
        ax.set_title(title, loc="left", pad=pad, parse_math=False)
        return
    mark = ax.set_title(letter(index) + "\n" * title.count("\n"), loc="left", pad=pad, fontweight="bold")
    beside: dict[str, Any] = {"xycoords": mark, "xytext": (6, 0), "textcoords": "offset points", "va": "top"}
    ax.annotate(title, (1, 1), parse_math=not scene.panel.title, **beside).set_in_layout(False)


def lay_out(scenes: Sequence[Scene], remarks: Remarks, sheet: type[Sheet]) -> Sheet:
    rows, columns, height = _shape(scenes)
    figure = sheet((WIDTH, height), layout="compressed" if len(scenes) == 1 else "constrained")
    panels = {figure.add_subplot(rows, columns, i + 1): scene for i, scene in enumerate(scenes)}
    for i, ax in enumerate(panels):
        _entitle(ax, i, scenes, columns)
        if len(scenes) == 1:
            ax.set_box_aspect(KINDS[scenes[0].panel.kind].aspect)
    for name, kind in KINDS.items():
        if of_kind := {ax: scene for ax, scene in panels.items() if scene.panel.kind == name}:
            kind.draw(of_kind, remarks)
    if missing := find_fonts(figure):
        remarks.notes.append(f"no installed font has {' '.join(missing[:8])}; empty boxes stand instead")
    remarks.key[:], remarks.notes[:] = dict.fromkeys(remarks.key), dict.fromkeys(remarks.notes)  # panels repeat each other
    return figure


def draw(scenes: Sequence[Scene]) -> tuple[bytes, Remarks]:
    """The PDF has no date and no signature, so that it is the same on every run."""
    remarks, pdf = Remarks(), io.BytesIO()
    with own_settings():
        lay_out(scenes, remarks, Figure).savefig(
            pdf, format="pdf", metadata=dict.fromkeys(["CreationDate", "Creator", "Producer"])
        )
    return pdf.getvalue(), remarks
