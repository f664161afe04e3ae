"""Plain text, Unicode and pasted LaTeX, as one stream of tokens that remember their columns."""

import re
import unicodedata
from dataclasses import dataclass

from isr_symbolic.errors import InputError

from .names import GREEK, KEYWORDS, SPELLED, plain_letters

MAX_LENGTH, MAX_NESTING, MAX_DIGITS = 50_000, 50, 400


@dataclass(frozen=True)
class Token:
    kind: str
    value: str
    start: int
    end: int


_SPELLINGS = {
    ("IFF", "iff"): r"<=> <-> ⇔ ⟺ ↔ \iff \Leftrightarrow \Longleftrightarrow \leftrightarrow",
    ("IMPLIES", "implies"): r"=> -> ⇒ ⟹ → \implies \Rightarrow \Longrightarrow",
    ("AND", "and"): r"∧ && \land \wedge \text{and}",
    ("OR", "or"): r"∨ || \lor \vee \text{or}",
    ("NOT", "not"): r"¬ \neg \lnot",
    ("EXISTS", "exists"): r"∃ \exists",
    ("RELATION", "<="): r"<= ≤ ⩽ ≦ \le \leq \leqslant",
    ("RELATION", ">="): r">= ≥ ⩾ ≧ \ge \geq \geqslant",
    ("RELATION", "!="): r"!= ≠ \ne \neq",
    ("RELATION", "="): "= ==",
    ("RELATION", "<"): r"< \lt",
    ("RELATION", ">"): r"> \gt",
    ("PLUS", "+"): "+",
    ("MINUS", "-"): "- − – ‐ ‑",
    ("TIMES", "*"): r"* · × ⋅ ∗ ∙ \cdot \times \ast",
    ("DIVIDE", "/"): r"/ ÷ ∕ ⁄ \div",
    ("CARET", "^"): "^ **",
    ("ROOT", "√"): r"√ \sqrt",
    ("FRAC", "frac"): r"\frac \dfrac \tfrac",
    ("OPEN", "("): "(",
    ("OPEN", "["): "[",
    ("OPEN", "{"): r"{ \{",
    ("CLOSE", "("): ")",
    ("CLOSE", "["): "]",
    ("CLOSE", "{"): r"} \}",
    ("PARTIAL", "∂"): r"∂ \partial",
    ("GAP", ""): r"\quad \qquad",
    ("COMMA", ","): ",",
    ("COLON", ":"): ":",
    ("NAME", "log"): r"\log \ln",
    ("NAME", "exp"): r"\exp",
    ("NAME", "min"): r"\min",
    ("NAME", "max"): r"\max",
    ("", ""): r"$ \left \right \big \Big \bigl \bigr \Bigl \Bigr \, \; \: \! \( \) \[ \] \displaystyle",
}
_OPERATORS = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_OPERATOR = re.compile(
    "|".join(re.escape(s) + ("(?![A-Za-z])" if s[-1].isalpha() else "") for s in sorted(_OPERATORS, key=len, reverse=True))
)
ENDS = ("NAME", "NUMBER", "CLOSE", "SUPERSCRIPT")
STARTS = ("NAME", "NUMBER", "OPEN", "ROOT", "FRAC")
# What a display pasted from a paper may end in: a stop or a comma, and the equation's label.
_ENDING = re.compile(
    r"(?:[.,]\s{0,9})?(?:\\q?quad\s{0,9}(?:\\text\{)?\([\w.-]{1,12}\)\}?|\\tag\{[\w.-]{1,12}\}|[.,])[\s$]{0,9}\Z"
)
_LEIBNIZ = re.compile(r"\\[dt]?frac\{d(?:[\w\\][^/]{0,40}?)?\}\{d ?[\w\\]|(?<![\w\\])d[a-zα-ω](?:_?[0-9])?/d[a-zα-ω]\b")
_SPACE = re.compile(r"(?:[\s\u200b\u2060\ufeff]|\\ )+")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([-+−]?[0-9]+))?")
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "₀₁₂₃₄₅₆₇₈₉"
_DIGITS = str.maketrans(_RAISED + _LOWERED + "−", "0123456789-0123456789-")
_SUPERSCRIPT = re.compile(f"⁻?[{_RAISED[:-1]}]+")

_GREEK = rf"(?:[{''.join(SPELLED)}]|\\(?:var)?(?:{'|'.join(GREEK)})(?![A-Za-z]))"
_LATIN = r"[A-Za-zÀ-ÖØ-öø-ɏ]"
_WORD = rf"{_LATIN}(?:{_LATIN}|[0-9])*"
_UPRIGHT = r"\\(?:text|mathrm|rm|mathit|textrm)"
_NAME = re.compile(
    rf"""(?: \\(?P<accent>bar|hat|dot|tilde|overline)(?![A-Za-z]) \s*
             (?: \{{\s*(?P<under>{_GREEK}|{_LATIN})\s*\}} | (?P<next>{_GREEK}|{_LATIN}) )
           | (?P<base>{_GREEK}(?:bar|hat|dot|tilde|star|prime)?[0-9]* | {_WORD}) )
         (?P<mark>[\u0302\u0303\u0304\u0307])?
         (?P<below>(?: [{_LOWERED}]+
           | _(?: {_UPRIGHT}\s*\{{\w+\}} | \{{\s*(?:{_UPRIGHT}\s*\{{\w+\}}|(?:{_UPRIGHT}\s+)?\w+|{_GREEK})\s*\}}
                | {_GREEK} | (?:{_LATIN}|[0-9])+ ) )*)
         (?P<above>['′]|\^\\(?:star|ast)(?![A-Za-z])|\^\{{(?:\\star|\\ast|\*)\}}|\^\*(?!\*))?""",
    re.VERBOSE,
)
_MARKS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot", "overline": "bar"}
_ADVICE = {
    "|": "write abs(x) for an absolute value, and 'or' between statements",
    "&": "write 'and' between statements",
    "~": "write 'not' before a statement",
    "!": "write '!=' for 'not equal'; there is no factorial",
    "±": "state the two signs separately",
    ";": "join statements with 'and'",
    "\\in": "write a range as 0 < x < 1",
    "\\text": "the words of the language are and, or, not, implies, iff and exists",
    "\\coloneqq": "write = in a claim, and := in a definition",
    "%": "write a percentage as a fraction",
}
# What TOML's double quotes, Python and some shells make of the start of a LaTeX command.
_SWALLOWED = re.compile(
    r"[\x07\x08\x0b\x0c][A-Za-z]*|\t(?:au|heta|imes|ext|frac|ilde|o)(?![A-Za-z])|\r(?:ho|ight|m)(?![A-Za-z])"
    r"|\n(?:eq|e|u|eg|abla)(?![A-Za-z])"
)
_ESCAPES = dict(zip("\a\b\v\f\t\r\n", "abvftrn", strict=True))


def swallowed_backslash(text: str, strict: bool = True) -> InputError | None:
    """The error for a LaTeX command whose backslash was read as an escape. In prose a new line is just a new line."""
    found = next((m for m in _SWALLOWED.finditer(text) if strict or m[0][0] != "\n"), None)
    if found is None:
        return None
    command = "\\" + _ESCAPES[found[0][0]] + found[0][1:]
    cause = f"{command} has become a control character: inside double quotes a backslash starts an escape."
    typed = _SWALLOWED.sub(lambda m: "\\" + _ESCAPES[m[0][0]] + m[0][1:], text)
    return InputError(cause + " Use single quotes, or double the backslash", "", typed, found.start())


def _spell(text: str) -> str:
    text = re.sub(rf"{_UPRIGHT}|\\(?:var)?|[{{}}\s]", "", text).translate(_DIGITS)
    return "".join(SPELLED.get(c, c) for c in text)


def _name(found: re.Match[str]) -> str:
    accent = found["accent"] or found["mark"] or ""
    above = "" if not found["above"] else "prime" if found["above"] in "'′" else "star"
    base = _spell(found["under"] or found["next"] or found["base"])
    return base + _MARKS.get(accent, accent) + above + _spell(found["below"])


def tokenize(source: str) -> list[Token]:  # noqa: C901
    if len(source) > MAX_LENGTH:
        raise InputError(f"a formula is limited to {MAX_LENGTH:,} characters", "", source, MAX_LENGTH)
    if error := swallowed_backslash(source):
        raise error
    if found := _LEIBNIZ.search(source):
        cause = "this is ambiguous; write diff(y, x) or ∂y/∂x for a derivative, and d*y where d is a factor"
        raise InputError(cause, "", source, found.start())
    text, tokens, position = plain_letters(_ENDING.sub("", source)), list[Token](), 0
    brackets: list[Token] = []
    while position < len(text):
        if found := _SPACE.match(text, position):
            kind = value = ""
        elif found := _NUMBER.match(text, position):
            kind, value = "NUMBER", found[0].translate(_DIGITS)
            if len(value) > MAX_DIGITS or abs(int((found[1] or "0").translate(_DIGITS))) > MAX_DIGITS:
                raise InputError(f"a number is limited to {MAX_DIGITS} digits", "", source, position)
        elif found := _SUPERSCRIPT.match(text, position):
            kind, value = "SUPERSCRIPT", found[0].translate(_DIGITS)[:MAX_DIGITS]
        elif found := _OPERATOR.match(text, position):
            kind, value = _OPERATORS[found[0]]
        elif found := _NAME.match(text, position):
            value = "log" if found[0] == "ln" and text.startswith("(", found.end()) else _name(found)
            kind = value.upper() if value in KEYWORDS else "NAME"
            if not value.isidentifier():
                raise InputError(f"'{found[0]}' is not a name", "", source, position)
        else:
            raise InputError(_stray(text, position), "", source, position)
        token, position = Token(kind, value, position, found.end()), found.end()
        tokens += [token] if kind else []
        if kind == "OPEN":
            brackets.append(token)
            if len(brackets) > MAX_NESTING:
                raise InputError(f"brackets are limited to a nesting of {MAX_NESTING}", "", source, token.start)
        elif kind == "CLOSE" and (not brackets or brackets.pop().value != value):
            raise InputError(f"this bracket has no matching '{value}'", "", source, token.start)
    if brackets:
        raise InputError("this bracket is never closed", "", source, brackets[-1].start)
    return _without_gaps(tokens, source)


def _without_gaps(tokens: list[Token], source: str) -> list[Token]:
    """A wide space parts two formulas, and a last number in brackets may be an equation's label: neither is a product."""
    for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if token.kind == "GAP" and before.kind in ENDS and after.kind in (*STARTS, "MINUS"):
            raise InputError(
                "two formulas stand side by side; join them with 'and', or give one at a time", "", source, token.start
            )
    labelled = re.search(r"\s\([0-9]+\)\s*$", source)
    if labelled and len(tokens) > 3 and tokens[-4].kind in ENDS and tokens[-3].start == labelled.start() + 1:
        raise InputError(
            "this is ambiguous; remove it if it is an equation's number, or write * for a product", "", source, tokens[-3].start
        )
    return [token for token in tokens if token.kind != "GAP"]


def _stray(text: str, position: int) -> str:
    if command := re.match(r"\\[A-Za-z]+", text[position:]):
        return "; ".join(filter(None, [f"the LaTeX command {command[0]} is not part of the language", _ADVICE.get(command[0])]))
    c = text[position]
    shown = f"'{c}'" if c.isascii() and c.isprintable() else f"the character U+{ord(c):04X} ({unicodedata.name(c, 'unnamed')})"
    return f"{shown} has no meaning here" + (f"; {_ADVICE[c]}" if c in _ADVICE else "")
