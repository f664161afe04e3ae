"""Text for LaTeX and Typst. Whatever a user wrote comes out as those characters, never as a command."""

import re
import unicodedata
from functools import cache

from isr_symbolic.errors import printable
from isr_symbolic.language.names import SPELLED

_ASCII = {c: "\\" + c for c in "#$%&_{}"} | {
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
}
_ASCII |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_ASCII |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
_LATIN_LOOKALIKES = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
_SYMBOLS = "≤ leq ≥ geq ≠ neq ≈ approx → to ← leftarrow ⇒ Rightarrow ⇔ Leftrightarrow ∞ infty ∂ partial ∈ in √ surd ∑ sum ⋅ cdot"
_MATH = {c: "\\" + name for c, name in zip(_SYMBOLS.split()[::2], _SYMBOLS.split()[1::2], strict=True)}
_MATH |= {"−": "-", "′": "'", "ς": r"\varsigma", "ϵ": r"\epsilon", "ε": r"\varepsilon", "ϕ": r"\phi", "φ": r"\varphi"}
_MATH |= {c: f"_{i}" for i, c in enumerate("₀₁₂₃₄₅₆₇₈₉")} | {c: f"^{i}" for i, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
_ACCENTS = {
    "\u0301": "acute",
    "\u0300": "grave",
    "\u0308": "ddot",
    "\u0304": "bar",
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0307": "dot",
}
_PUNCTUATION = {
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "…": r"\dots{}",
    "†": r"\dag{}",
    "€": r"\texteuro{}",
}
_PUNCTUATION |= {"•": r"\textbullet{}", "„": r"\quotedblbase{}", "\u00a0": "~"}
_NOT_IN_T1 = "ĦħĸĿŀŉŦŧſ"


@cache
def _latex_character(c: str) -> str | None:
    if c.isascii():
        return _ASCII.get(c, c)
    if c in _PUNCTUATION or c in _LATIN_LOOKALIKES:
        return "{" + (_PUNCTUATION | _LATIN_LOOKALIKES)[c] + "}"
    if c in _MATH or c in SPELLED:
        return rf"\ensuremath{{{_MATH.get(c) or chr(92) + SPELLED[c]}}}"
    base, *marks = list(unicodedata.normalize("NFD", c))
    if marks and (base in SPELLED or base in _LATIN_LOOKALIKES) and all(mark in _ACCENTS for mark in marks):
        letter = _latex_character(base)
        for mark in marks:
            letter = rf"\{_ACCENTS[mark]}{{{letter}}}"
        return rf"\ensuremath{{{letter}}}"
    if "\u00a1" <= c <= "\u017f" and c not in _NOT_IN_T1:
        from pylatexenc.latexencode import unicode_to_latex

        return "{" + str(unicode_to_latex(c)) + "}"
    return None


def beyond_latex(text: str) -> set[str]:
    """The characters for which pdflatex has no glyph with the standard packages."""
    return {c for c in set(printable(text)) if _latex_character(c) is None}


def _breakable(text: str) -> list[str]:
    """The text, cut inside any word so long that a line may have to end in it."""
    cut = re.sub(r"\S{32,}", lambda word: "\0".join(re.findall(".{1,4}", word[0])), printable(text))
    return cut.split("\0")


def latex_text(text: str) -> str:
    def escaped(part: str) -> str:
        pieces = (_latex_character(c) or f"{{[}}U+{ord(c):04X}{{]}}" for c in part)
        # An empty group keeps -- and '' from turning into a dash or a quotation mark.
        return "".join(piece + "{}" * (piece in "-'," and part[i + 1 : i + 2] == piece) for i, piece in enumerate(pieces))

    return r"\hspace{0pt plus 1pt}".join(map(escaped, _breakable(text)))


def typst_string(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def typst_text(text: str) -> str:
    return "#box();".join(f"#({typst_string(part)});" for part in _breakable(text))
