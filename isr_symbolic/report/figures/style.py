"""How every figure looks and is lettered. Nothing is told by colour alone: lines also differ in dash, and fills in lightness."""

from dataclasses import dataclass, field
from string import ascii_uppercase
from typing import Any

# Type of this size on a figure of this width is 11 pt across an A4 text, and 6 pt in a journal's column of 3.4 inches.
WIDTH, TYPE_SIZE = 5.4, 9.5  # inches, points

# From Okabe and Ito's palette for colour-blind readers.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
GREY = "0.45"
_DASHES = ("-", (0, (4, 1.6)), (0, (1, 1.2)), (0, (5, 1.3, 1, 1.3)), (0, (8, 2)), (0, (4, 1.2, 1, 1.2, 1, 1.2)))

DISTINCT_STROKES = len(_DASHES)

SETTINGS: dict[Any, Any] = {
    "font.size": TYPE_SIZE,
    "font.family": ["STIXGeneral", "DejaVu Serif", "DejaVu Sans"],  # all come with Matplotlib
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,
    "axes.linewidth": 0.6,
    "axes.labelpad": 2,
    "axes.titlesize": TYPE_SIZE,
    "axes.titlepad": 4,
    "axes.formatter.use_mathtext": True,
    "lines.linewidth": 1.4,
    "legend.handlelength": 2.2,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.2,
    "legend.borderpad": 0.25,
    "legend.borderaxespad": 0.3,
    "legend.edgecolor": "none",
    **{f"{axis}tick.major.{name}": size for axis in "xy" for name, size in (("size", 2.5), ("width", 0.6), ("pad", 2))},
}


def stroke(index: int, colours: tuple[str, ...] = (BLUE, VERMILION, GREEN, "black", PURPLE)) -> dict[str, Any]:
    """The look of one line among several."""
    return {"color": colours[index % len(colours)], "linestyle": _DASHES[index % len(_DASHES)]}


def letter(index: int) -> str:
    """A to Z, then AA."""
    rounds, place = divmod(index, len(ascii_uppercase))
    return ascii_uppercase[place] * (rounds + 1)


@dataclass
class Remarks:
    """What a drawing has to say in words."""

    key: list[str] = field(default_factory=list)  # sentences for the caption, on the marks that were used
    notes: list[str] = field(default_factory=list)  # for the user, on what was asked for and is not shown
