"""Plain text, Unicode and pasted LaTeX, as one stream of tokens whose brackets match."""

import re
from dataclasses import replace
from functools import lru_cache

from isr_symbolic.errors import InputError

from .lists import with_lists_joined
from .names import KEYWORDS, plain_letters
from .notation import refusals
from .notation.letters import DIGITS, LETTER, RAISED, Name, name_at
from .notation.spellings import sign_at
from .tokens import CONNECTIVES, ENDS, NOTHING, STARTS, Token, item_at

MAX_LENGTH, MAX_NESTING, MAX_DIGITS = 50_000, 50, 400

# What a display pasted from a paper may end in: a stop or a comma, and the equation's label. (1-x) is no label.
_LABEL = r"\((?![a-z]-|[\w.]*-[a-z])[\w.-]{1,12}\)"
_ENDING = re.compile(
    rf"(?<!\\right)(?<!\\)(?:[.,]\s{{0,9}})?(?:\\q?quad\s{{0,9}}(?:\\text\{{)?{_LABEL}\}}?|\\tag\{{[\w.-]{{1,12}}\}}|[.,])[\s$]{{0,9}}\Z"
)
_SPACE = re.compile(r"(?:[\s\u200b\u2060\ufeff]|\\ )+")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([-+−]?[0-9]+))?")
_SUPERSCRIPT = re.compile(f"⁻?[{RAISED[:-1]}]+")
_UNDERSCORE = re.compile(r"_(?=\s*\{)")
# TeX takes one character or one command as a part of a fraction that has no braces: \frac1N, \frac\beta2.
_SHORT_ARGUMENT = re.compile(rf"[0-9]|{LETTER.pattern}|\\partial(?![A-Za-z])")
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


def tokenize(source: str) -> list[Token]:
    return list(_tokens(source))


@lru_cache(4096)
def _tokens(source: str) -> list[Token]:
    """A formula is looked at several times, and many recur in a file."""
    if len(source) > MAX_LENGTH:
        raise InputError(f"a formula is limited to {MAX_LENGTH:,} characters", "", source, MAX_LENGTH)
    if error := swallowed_backslash(source):
        raise error
    try:
        tokens = _Lexer(plain_letters(_ENDING.sub("", source))).run()
        tokens = _without_gaps(with_lists_joined(_without_tildes(tokens, source)))
        _refuse_label(tokens, source)
    except InputError as error:
        raise InputError(error.cause, "", source, error.column) from None
    return tokens


class _Lexer:
    def __init__(self, text: str) -> None:
        self.text, self.position = text, 0
        self.tokens: list[Token] = []
        self.open: list[tuple[Token, Token]] = []  # each bracket that is still open, with the token before it
        self.in_fraction = False  # whether a part of a fraction, or the upper limit of a sum, comes next
        self.limit_signs: list[Token] = []  # each _ and ^ that begins the first limit of a sum
        self.first_limit = NOTHING  # the bracket that closed the latest of those

    @property
    def last(self) -> Token:
        return self.tokens[-1] if self.tokens else NOTHING

    def run(self) -> list[Token]:
        while self.position < len(self.text):
            if space := _SPACE.match(self.text, self.position):
                self.position = space.end()
                continue
            tokens = self._short_argument() or self._next(self.text)
            self.position = tokens[-1].end
            for token in tokens:
                if token.kind:
                    self._add(token)
        if self.open:
            raise InputError("this bracket is never closed", column=self.open[-1][0].start)
        return self.tokens

    def _short_argument(self) -> list[Token]:
        """A part of a fraction that is typed without braces, with them."""
        if not self.in_fraction or not (found := _SHORT_ARGUMENT.match(self.text, self.position)):
            return []
        start, end = found.span()
        return [Token("OPEN", "{", start, start), *self._next(self.text[:end]), Token("CLOSE", "{", end, end)]

    def _next(self, text: str) -> list[Token]:
        start = self.position
        if found := _NUMBER.match(text, start):
            return [_number(found)]
        if found := _SUPERSCRIPT.match(text, start):
            return [Token("SUPERSCRIPT", found[0].translate(DIGITS)[:MAX_DIGITS], *found.span())]
        if (self.last.value == "|" or self._at_limit()) and (found := _UNDERSCORE.match(text, start)):
            return [Token("UNDERSCORE", "_", *found.span())]
        sign = sign_at(text, start)
        if (sign is None or sign[0] == "OPEN") and (name := name_at(text, start)):  # {\cal H} starts like a bracket
            self._refuse_upright_exponent(start)
            return _word(name, text, start)
        if sign is None:
            raise InputError(refusals.stray(text, start), column=start)
        return [Token(sign[0], sign[1], start, sign[2])]

    def _at_limit(self) -> bool:
        r"""Whether a limit of \sum or \prod may come next."""
        return self.last.kind == "SERIES" or self.last is self.first_limit is not NOTHING

    def _refuse_upright_exponent(self, start: int) -> None:
        r"""In (a + b)^{\mathrm{T}} the raised word is a label, and only a name can take one."""
        before = [token.value for token in self.tokens[-2:]]
        if (before[-1:] == ["^"] or before == ["^", "{"]) and self.text.startswith("\\mathrm", start):
            raise InputError("a raised upright word is part of a name, and no name stands before it", column=start)

    def _add(self, token: Token) -> None:
        self.in_fraction = token.kind == "FRAC" or (token.kind == "CARET" and self._at_limit())
        self.limit_signs += [token] * (self.last.kind == "SERIES")
        if (
            token.kind == "BAR"
            and self.text[token.start : token.end] == r"\rvert"
            and self.open
            and self.open[-1][0].value == "|"
        ):
            token = replace(token, kind="CLOSE")
        if token.kind == "OPEN":
            self.open.append((token, self.last))
            if len(self.open) > MAX_NESTING:
                raise InputError(f"brackets are limited to a nesting of {MAX_NESTING}", column=token.start)
        elif token.kind == "CLOSE":
            opening, before = self.open.pop() if self.open else (NOTHING, NOTHING)
            _match(opening, token, before)
            if self.last is opening:
                raise InputError("these brackets are empty", column=opening.start)
            self.in_fraction = before.kind == "FRAC"
            self.first_limit = token if before in self.limit_signs else self.first_limit
        self.tokens.append(token)


def _number(found: re.Match[str]) -> Token:
    value = found[0].translate(DIGITS)
    if len(value) > MAX_DIGITS or abs(int((found[1] or "0").translate(DIGITS))) > MAX_DIGITS:
        raise InputError(f"a number is limited to {MAX_DIGITS} digits", column=found.start())
    return Token("NUMBER", value, *found.span())


def _word(name: Name, text: str, start: int) -> list[Token]:
    value = "log" if name.spelling == "ln" and text.startswith("(", name.end) else name.spelling
    if not value.isidentifier():
        raise InputError(f"'{text[start : name.end]}' is not a name", column=start)
    token = Token(value.upper() if value in KEYWORDS else "NAME", value, start, name.end)
    return [token, Token("SUPERSCRIPT", name.exponent, start, name.end)] if name.exponent else [token]


def _match(opening: Token, closing: Token, before: Token) -> None:
    """Brackets are of one shape, except in an interval such as [0, 1), and in \\left. e \\right|."""
    shapes = opening.value + closing.value
    if opening.value == closing.value or shapes == ".|" or (before.value in ("in", "not in") and shapes in ("([", "[(")):
        return
    if before.kind == "IN" or (opening is NOTHING and closing.value == "["):
        raise InputError("this bracket has no matching one; write an open interval as (0, 1)", column=closing.start)
    wanted = {"|": r"\left| or \left.", ".": r"\left."}.get(closing.value, f"'{closing.value}'")
    raise InputError(f"this bracket has no matching {wanted}", column=closing.start)


def _without_tildes(tokens: list[Token], source: str) -> list[Token]:
    """In LaTeX ~ is a space. Elsewhere it means 'not' or 'about', and ~= means 'unequal': none of those may pass for a space."""
    for i, token in enumerate(tokens):
        if token.kind != "TILDE":
            continue
        before, after = item_at(tokens, i - 1), item_at(tokens, i + 1)
        in_words = source[before.start : before.end].endswith("}") or item_at(tokens, i - 2).kind == "TILDE"
        opens = before.kind in ("", "COMMA", "COLON") or (before.kind, before.value) == ("OPEN", "(")
        if opens or (before.kind in CONNECTIVES and not in_words):
            raise InputError("this '~' is ambiguous; write 'not' before a statement, or leave the space out", column=token.start)
        unequal = after.value == "=" and after.start == token.end and item_at(tokens, i + 2).kind != "TILDE"
        about = before.kind in ENDS and after.kind in STARTS and before.end < token.start and token.end < after.start
        if about or (unequal and ("\\" not in source or before.end < token.start)):
            raise InputError("this '~' is ambiguous; write != for 'not equal', or leave the space out", column=token.start)
    return [token for token in tokens if token.kind != "TILDE"]


def _without_gaps(tokens: list[Token]) -> list[Token]:
    """A wide space parts two formulas, so it is no product."""
    kept: list[Token] = []
    for before, token in zip([NOTHING, *tokens], tokens, strict=False):
        if before.kind == "GAP" and kept and kept[-1].kind in ENDS and token.kind in (*STARTS, "MINUS"):
            raise InputError("two formulas stand side by side; join them with 'and', or give one at a time", column=before.start)
        if token.kind != "GAP":
            kept.append(token)
    return kept


def _refuse_label(tokens: list[Token], source: str) -> None:
    """A last number in brackets may be an equation's label."""
    label = re.search(r"[\s~]\([0-9]+\)\s*$", source)
    if label and len(tokens) > 3 and tokens[-4].kind in ENDS and tokens[-3].start == label.start() + 1:
        cause = "this is ambiguous; remove it if it is an equation's number, or write * for a product"
        raise InputError(cause, column=tokens[-3].start)
