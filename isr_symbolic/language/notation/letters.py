r"""One name, however it is written, in its plain spelling: \bar{P}_{\text{C}} is Pbar_C, and \lambda^-_k is lambdaminus_k."""

import re
from dataclasses import dataclass, field

from isr_symbolic.errors import InputError
from isr_symbolic.language.names import (
    ACCENTS,
    COMBINING,
    KEYWORDS,
    LETTERS,
    SIGN_WORDS,
    SPELLED,
    SUMMAND,
    accented,
    is_letter,
    parts,
)
from isr_symbolic.language.tokens import STARTS

from .spellings import UPRIGHT, sign_at

RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "₀₁₂₃₄₅₆₇₈₉"
DIGITS = str.maketrans(RAISED + _LOWERED + "−", "0123456789-0123456789-")
MAX_ACCENTS = 4  # on one letter

_GREEK = rf"(?:[{''.join(SPELLED)}]|\\(?:var)?(?:{'|'.join(LETTERS)})(?![A-Za-z]))"
_LATIN = r"[A-Za-zÀ-ÖØ-öø-ɏ]"
_ALPHANUMERIC = rf"(?:{_LATIN}|[0-9])"
LETTER = re.compile(rf"{_GREEK}|{_LATIN}")
_BASE = re.compile(rf"{_GREEK}(?:bar|hat|dot|tilde|star|prime)?[0-9]*|{_LATIN}{_ALPHANUMERIC}*")
_UNADORNED = re.compile(r"[A-Za-z][A-Za-z0-9]*(?= ?[-+*/=<>(),]|\Z)")  # most names: what follows cannot be attached to them

_ACCENT_COMMANDS = {accent: accent for accent in ACCENTS} | {"overline": "bar", "widehat": "hat", "widetilde": "tilde"}
_ACCENT = re.compile(rf"\\({'|'.join(_ACCENT_COMMANDS)})(?![A-Za-z])\s*(\{{\s*)?")
_CLOSING_BRACE = re.compile(r"\s*\}")
_FONT_COMMANDS = {"mathcal": "cal", "cal": "cal", "mathfrak": "frak", "mathsf": "sans", "mathit": ""}
_FONT_COMMANDS |= {"mathrm": "roman", "operatorname": "roman"}
_FONT = re.compile(rf"\\({'|'.join(_FONT_COMMANDS)})(?![A-Za-z])\s*(?:\{{\s*([A-Za-z][A-Za-z0-9]*)\s*\}}|([A-Za-z]))")
_OLD_FONT = re.compile(r"\{\s*\\(cal)\s+([A-Za-z])()\s*\}")

_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_SUBSCRIPT = re.compile(
    rf"\s*_\s*({_BRACED}|{UPRIGHT}\s*{_BRACED}|{_GREEK}|{_ALPHANUMERIC}+|[-+−*]|\\(?:star|ast|infty|max|min)(?![A-Za-z]))"
)
_LOWERED_DIGITS = re.compile(f"[{_LOWERED}]+")
_SUBSCRIPT_WORD = re.compile(rf"{UPRIGHT}\s*\{{\s*\w+\s*\}}|(?:{UPRIGHT}\s+)?\w+|{_GREEK}|\\(?:infty|max|min)")
_SUBSCRIPT_SUM = re.compile(rf"[-+]|{SUMMAND}?(?:[-+]{SUMMAND})+")

_MARK_SPELLINGS = {"*": "star", r"\star": "star", r"\ast": "star", "∗": "star", r"\prime": "prime", r"\dagger": "dagger"}
_MARK_SPELLINGS |= {**SIGN_WORDS, "−": "minus", "'": "prime", "′": "prime", "⁺": "plus", "⁻": "minus", "†": "dagger"}
_MARK = r"(?:[*∗]|\\(?:star|ast|prime|dagger)(?![A-Za-z]))"
_ANY_MARK = re.compile("|".join(map(re.escape, _MARK_SPELLINGS)))
_MARKS = re.compile(rf"['′†]|[⁺⁻](?![{RAISED}])|\s*\^(?:\s*\{{\s*(?:(?:{_MARK}\s*)+|[-+−]\s*)\}}|{_MARK}(?!\*)|\+)")
_RAISED_MINUS = re.compile(r"\^[-−]")
_KEYWORD = re.compile(rf"(?:{'|'.join(KEYWORDS)})\b")
_LABEL = re.compile(
    rf"""__(?P<plain>{_ALPHANUMERIC}+)
       | \s*\^\s*(?P<brace>\{{\s*)? (?: {UPRIGHT}\s*\{{\s*(?P<word>{_ALPHANUMERIC}+)\s*\}}
                                      | \\(?P<command>max|min|circ)(?![A-Za-z])
                                      | \\rm\s+(?P<old>{_ALPHANUMERIC}+) ) (?(brace)\s*\}}|(?!\s*\())""",
    re.VERBOSE,
)
_POWER_BEFORE_SUBSCRIPT = re.compile(r"\^(?:([0-9])|\{(-?[0-9]{1,4})\})(?=\s*_)")


@dataclass
class Name:
    """A name as it is being read. `end` is the column that the reading has reached."""

    base: str
    end: int
    accents: list[str] = field(default_factory=list)
    marks: list[str] = field(default_factory=list)
    below: str = ""
    interior: bool = False
    label: str = ""
    start: int = 0
    exponent: str = ""  # the 2 of x^2_i, which is no part of the name

    @property
    def spelling(self) -> str:
        base, below = self.base, self.below + "_interior" * self.interior
        if set(self.marks) - {"star", "prime"} and (digits := re.fullmatch(r"(\D+)([0-9]+)", base)):
            base, below = digits[1], f"_{digits[2]}{below}"  # x1^+ is x_1^+
        return "".join((base, *self.accents, *self.marks, below)) + f"__{self.label}" * bool(self.label)


def name_at(text: str, position: int, depth: int = 0) -> Name | None:
    """The name that starts here, with everything that is attached to it."""
    if found := _UNADORNED.match(text, position):
        return Name(found[0], found.end(), start=position)
    if (name := _head(text, position, depth) or _plain(_BASE.match(text, position))) is None:
        return None
    name.start = position
    while text[name.end : name.end + 1] in COMBINING:
        name.accents.append(COMBINING[text[name.end]])
        name.end += 1
    while any(attach(text, name) for attach in (_subscript, _marks, _raised_minus, _label, _early_exponent)):
        pass
    return name


def _spell(text: str) -> str:
    text = re.sub(rf"{UPRIGHT}|\\(?:var)?|[{{}}\s]", "", text).translate(DIGITS)
    return "".join(SPELLED.get(c, c) for c in text)


def _plain(found: re.Match[str] | None) -> Name | None:
    return Name(_spell(found[0]), found.end()) if found else None


def _head(text: str, position: int, depth: int) -> Name | None:
    """A letter under an accent, or in a font of its own."""
    if accent := _ACCENT.match(text, position):
        return _accented(text, accent, depth)
    if font := _FONT.match(text, position) or _OLD_FONT.match(text, position):
        return _in_font(font)
    if (pair := accented(text[position : position + 1])) and not LETTER.match(text, position):
        return Name(pair[0], position + 1, [pair[1]])  # ẋ, as one character
    return None


def _accented(text: str, accent: re.Match[str], depth: int) -> Name:
    start, braced = accent.end(), bool(accent[2])
    if depth >= MAX_ACCENTS:
        raise InputError(f"a letter is limited to {MAX_ACCENTS} accents", column=accent.start())
    name = name_at(text, start, depth + 1) if braced else _head(text, start, depth + 1) or _plain(LETTER.match(text, start))
    closing = _CLOSING_BRACE.match(text, name.end) if name and braced else None
    if name is None or name.exponent or (braced and not closing) or not _is_one_letter(name.base):
        cause = f"\\{accent[1]} goes on one letter; over a formula it would be a mean or a rate, which needs a name of its own"
        raise InputError(cause, column=accent.start())
    name.accents.append(_ACCENT_COMMANDS[accent[1]])
    name.end = closing.end() if closing else name.end
    return name


def _is_one_letter(base: str) -> bool:
    found = parts(base)
    return is_letter(found.base) and base == found.base + found.font


def _in_font(found: re.Match[str]) -> Name:
    font, word = _FONT_COMMANDS[found[1]], found[2] or found[3]
    if (font, word) == ("roman", "e"):
        raise InputError("an upright e is Euler's number, not a symbol; write exp(x)", column=found.start())
    if len(word) > 1 and font in ("roman", ""):
        return Name(word, found.end())
    if font and parts(word + font).font != font:
        raise InputError(f"\\{found[1]} takes one {'capital ' * (font == 'cal')}letter", column=found.start())
    return Name(word + font, found.end())


def _subscript(text: str, name: Name) -> bool:
    if found := _LOWERED_DIGITS.match(text, name.end):
        name.below += "_" * bool(name.marks and not name.below) + _spell(found[0])
    elif found := _SUBSCRIPT.match(text, name.end):
        inside = found[1][1:-1] if found[1].startswith("{") else found[1]
        pieces = ",".join(_subscript_piece(piece.strip(), found.start(1)) for piece in inside.split(","))
        name.below += "_" + re.sub(r"(?<=\D),(?=\d)", "comma", pieces).replace(",", "_")  # x_i_1 would be x_{i1}
    else:
        return False
    name.end = found.end()
    return True


def _subscript_piece(piece: str, column: int) -> str:
    if _SUBSCRIPT_WORD.fullmatch(piece):
        return _spell(piece)
    if re.fullmatch(_MARK, piece):
        return _MARK_SPELLINGS[piece]
    if _SUBSCRIPT_SUM.fullmatch(spelled := _spell(piece)) and "{" not in piece:
        return "".join(SIGN_WORDS.get(c, c) for c in spelled)
    if (letter := name_at(piece, 0, MAX_ACCENTS - 1)) and letter.end == len(piece) and letter.spelling.isalnum():
        return letter.spelling
    cause = "a subscript is part of a name: it may hold words, letters, numbers and sums such as i+1, with commas between them"
    raise InputError(cause, column=column)


def _marks(text: str, name: Name) -> bool:
    if found := _MARKS.match(text, name.end):
        name.marks += [_MARK_SPELLINGS[mark] for mark in _ANY_MARK.findall(found[0])]
        name.end = found.end()
    return bool(found)


def _raised_minus(text: str, name: Name) -> bool:
    """A mark where nothing follows that could be an exponent, as in λ^-_k. In x^-1 and x^-n it starts the exponent."""
    if not (found := _RAISED_MINUS.match(text, name.end)):
        return False
    following = _next_visible(text, found.end())
    is_latex = "\\" in text[name.start : name.end] or "{" in text[name.start : name.end]
    sign = sign_at(text, following)
    is_operand = (
        sign[0] in STARTS if sign else text[following : following + 1] not in ("", "_") and not _KEYWORD.match(text, following)
    )
    if not is_operand and (is_latex or not text.startswith("-", found.end())):
        name.marks.append("minus")
        name.end = found.end()
        return True
    if is_operand and (re.match("[0-9.]", text[following]) or (following == found.end() and not is_latex)):
        return False
    raise InputError("this raised minus is ambiguous; write x^{-} for a name, or x^{-k} for a negative power", column=name.end)


def _next_visible(text: str, position: int) -> int:
    """Past any space, and any command that only changes the look."""
    while position < len(text):
        sign = sign_at(text, position)
        if sign and sign[0] in ("", "TILDE"):
            position = sign[2]
        elif text[position].isspace() or text.startswith("\\ ", position):
            position += 1
        else:
            break
    return position


def _label(text: str, name: Name) -> bool:
    r"""An upright word that is raised, as in \kappa^{\mathrm{in}}, is part of the name and no exponent."""
    if name.label or not (found := _LABEL.match(text, name.end)):
        return False
    if found["command"] == "circ":  # as the appendix writes the interior formula of a payoff
        name.interior = True
    else:
        name.label = found["plain"] or found["word"] or found["command"] or found["old"]
    name.end = found.end()
    return True


def _early_exponent(text: str, name: Name) -> bool:
    if name.exponent or not (found := _POWER_BEFORE_SUBSCRIPT.match(text, name.end)):
        return False
    name.exponent, name.end = found[1] or found[2], found.end()
    return True
