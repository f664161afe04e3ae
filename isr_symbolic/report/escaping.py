"""Text for LaTeX and Typst. Whatever a user wrote comes out as those characters, never as a command."""

import re
import unicodedata
from functools import cache

from ..errors import printable
from ..language.names import SPELLED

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
_LONG_WORD = re.compile(r"\S{24}(?=\S{6})")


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


def latex_text(text: str) -> str:
    def escaped(part: str) -> str:
        spelled = "".join(_latex_character(c) or f"{{[}}U+{ord(c):04X}{{]}}" for c in part)
        return re.sub(r"(?<!\{)([-',])(?=\1(?!\1*\}))", r"\1{}", spelled)  # no ligatures from -- or ''

    return r"\allowbreak{}".join(map(escaped, _LONG_WORD.sub("\\g<0>\0", printable(text)).split("\0")))


def typst_string(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def typst_text(text: str) -> str:
    return "".join(
        f"#({typst_string(part)})" if i % 2 == 0 else "#box()"
        for i, part in enumerate(re.split("(\0)", _LONG_WORD.sub("\\g<0>\0", printable(text))))
        if part
    )
