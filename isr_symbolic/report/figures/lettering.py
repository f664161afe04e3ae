"""The text in a figure: formulas as Matplotlib can set them, and fonts for the characters that its own lack."""

from matplotlib import font_manager, rcParams
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

from isr_symbolic.errors import printable
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.printer import show
from isr_symbolic.report.text.mathematics import latex

_MATHTEXT = {r"\le ": r"\leq ", r"\ge ": r"\geq ", r"\bigl": "", r"\bigr": ""}


def label(t: Term) -> str:
    """Matplotlib knows only a part of LaTeX, so anything unusual is given in the input language."""
    source = latex(t)
    for word, known in _MATHTEXT.items():
        source = source.replace(word, known)
    if not show(t).isascii() or r"\text" in source:
        return show(t)
    try:
        MathTextParser("path").parse(f"${source}$")
    except ValueError:
        return show(t)
    return f"${source}$"


def described(t: Term, description: str) -> str:
    """A quantity, and the user's words for it, which stay text."""
    words = printable(description).replace("$", r"\$")
    return f"{label(t)} ({words})" if words else label(t)


def _lacking(characters: set[str], family: str) -> set[str]:
    try:
        font = font_manager.get_font(
            font_manager.findfont(font_manager.FontProperties(family=[family]), fallback_to_default=False)
        )
    except (OSError, RuntimeError, ValueError):  # removed or damaged since Matplotlib listed it
        return characters
    return {c for c in characters if not font.get_char_index(ord(c))}


def find_fonts(figure: Figure) -> list[str]:
    """Adds fonts of the system to the figure's text where it needs them. Gives the characters that no font has."""
    texts: list[Text] = figure.findobj(Text)
    families = list(rcParams["font.family"])
    missing = {c for text in texts for c in text.get_text() if not c.isspace()}
    for family in families:
        missing = _lacking(missing, family)
    # The Last Resort font has a box for every character.
    for family in sorted({font.name for font in font_manager.fontManager.ttflist if not font.name.startswith("Last")}):
        if missing and (still := _lacking(missing, family)) != missing:
            families, missing = [*families, family], still
            rcParams["pdf.fonttype"] = 3  # as outlines, since not every font can be embedded as TrueType
    for text in texts:
        text.set_fontfamily(families)
    return sorted(missing)
