"""The formulas of a manuscript in order, each with the prose that leads to it and its labels."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from .directives import END_OF_DIRECTIVE
from .tokens import DIRECTIVE, FAULT, PARAGRAPH, Stream, Token, text_of

_NUMBERED_BY_ROW = ("align", "alignat", "flalign", "xalignat", "gather", "eqnarray", "IEEEeqnarray", "subeqnarray", "numcases")
_NUMBERED_ONCE = ("equation", "displaymath", "multline", "dmath", "empheq")
_DISPLAYS = {
    rf"\begin{{{name}{star}}}": rf"\end{{{name}{star}}}" for name in (*_NUMBERED_BY_ROW, *_NUMBERED_ONCE) for star in ("", "*")
} | {r"\[": r"\]"}
_INLINE = {r"\(": r"\)", r"\begin{math}": r"\end{math}", "$": "$"}
_HEADINGS = (r"\chapter", r"\section", r"\subsection", r"\subsubsection", r"\appendix")
_TYPED_TAG = re.compile(
    r"(?:\\q?quad|\\hfill|\\l?eqno)\s*(?:\\(?:text|mathrm|mbox)\{)?\(([A-Z]{0,3}\.?[0-9][\w.'-]{0,8})\)\}?[\s.,]*$"
)
_TYPED_TAG_TOKENS = 30  # a tag that is typed by hand lies within so many tokens of its row's end
MAX_TOKENS = 20_000  # of one formula
_UNCLOSED = f"this display is not closed, or has a blank line between its $$, or is longer than {MAX_TOKENS:,} tokens"
_KEPT_PROSE = 1000  # tokens on each side of a formula: far more than a sentence
FORMULA = "§"  # in prose, the place of an inline formula
ESTIMATE = "≈"  # stands before it, if it is one such as s ≪ 1 or N → ∞
_ESTIMATE = re.compile(r"\\(?:ll|gg|approx|simeq)(?![a-z]{2})|\\(?:to|rightarrow) ?(?:[01]|\+?\\infty)")
_DISPLAY = "\0"


@dataclass(frozen=True)
class Passage:
    """`before` is the prose since the last display or paragraph, and `after` that up to the next display."""

    kind: Literal["display", "inline", "directive", "heading", "fault"]
    at: Token
    tokens: Sequence[Token] = ()
    before: str = ""
    after: str = ""


def passages(tokens: Sequence[Token]) -> list[Passage]:
    r"""In a whole document, the formulas start at \begin{document}."""
    start = next((i for i, t in enumerate(tokens) if t.text == r"\begin{document}"), 0)
    found: list[Passage] = []
    pieces: list[str] = []  # of the prose
    places: list[int] = []  # of each passage among these
    i = 0
    while i < len(tokens):
        passage, stop = _passage_at(tokens, i, in_preamble=i < start)
        if passage:
            found.append(passage)
            places.append(len(pieces))
        pieces.append(_in_prose(tokens[i], passage))
        i = stop
    return [_with_prose(passage, pieces, place) for passage, place in zip(found, places, strict=True)]


def _in_prose(token: Token, passage: Passage | None) -> str:
    if passage is None:
        return {PARAGRAPH: "\n", "~": " "}.get(text := token.text, text if len(text) == 1 else " ").strip("{}")
    if passage.kind == "inline":
        return ESTIMATE * bool(_ESTIMATE.search(text_of(passage.tokens))) + FORMULA
    return _DISPLAY * (passage.kind == "display")


def _with_prose(passage: Passage, pieces: Sequence[str], place: int) -> Passage:
    before = "".join(pieces[max(place - _KEPT_PROSE, 0) : place]).rpartition(_DISPLAY)[2]
    after = "".join(pieces[place + 1 : place + _KEPT_PROSE]).partition(_DISPLAY)[0]
    return replace(passage, before=before.rstrip().rpartition("\n")[2], after=after)


def _passage_at(tokens: Sequence[Token], i: int, in_preamble: bool) -> tuple[Passage | None, int]:
    """What starts here, and where it ends."""
    at = tokens[i]
    if at.text == DIRECTIVE:
        stop = next((j for j in range(i, len(tokens)) if tokens[j].text == END_OF_DIRECTIVE), i)
        return Passage("directive", at, tokens[i + 1 : stop]), stop + 1
    if at.text == FAULT and at.note.startswith((r"\input", r"\include", r"\subfile")):
        return Passage("fault", at), i + 1
    if in_preamble:
        return None, i + 1
    if at.text in _HEADINGS:
        return Passage("heading", at), i + 1
    if at.text in _DISPLAYS or text_of(tokens[i : i + 2]) == "$$":
        return _display(tokens, i)
    if at.text in _INLINE and (end := _closing(tokens, i + 1, _INLINE[at.text], (PARAGRAPH,))):
        return Passage("inline", at, tokens[i + 1 : end]), end + 1
    return None, i + 1


def _closing(tokens: Sequence[Token], start: int, closer: str, barriers: Sequence[str] = ()) -> int | None:
    r"""The next display is as far as a formula can reach. A $ in braces belongs to a \text."""
    depth = 0
    for i in range(start, min(start + MAX_TOKENS, len(tokens))):
        text = tokens[i].text
        if (text == closer and (depth <= 0 or closer != "$")) or (
            closer == "$$" and text == "$" and text_of(tokens[i : i + 2]) == "$$"
        ):
            return i
        if text in _DISPLAYS or text in barriers or (closer, text) == (r"\)", r"\("):
            break
        depth += (text == "{") - (text == "}")
    return None


def _display(tokens: Sequence[Token], i: int) -> tuple[Passage, int]:
    at = tokens[i]
    width = 2 if at.text == "$" else 1
    inner = next((j for j in range(i + width, len(tokens)) if tokens[j].text != " "), i)
    label: Sequence[Token] = []
    if width == 2 and tokens[inner].text == r"\label" and (end := _closing(tokens, inner + 1, "}", (PARAGRAPH,))):
        label = tokens[inner : end + 1]
        inner = next((j for j in range(end + 1, len(tokens)) if tokens[j].text != " "), i)
    if width == 2 and tokens[inner].text in _DISPLAYS:  # as Markdown allows: $$\begin{align} ... \end{align}$$
        passage, stop = _display(tokens, inner)
        names = _labelled([*label, at])[0].labels
        passage = replace(passage, tokens=[token._replace(labels=token.labels or names) for token in passage.tokens])
        return passage, (end + 2 if (end := _closing(tokens, stop, "$$", (PARAGRAPH,))) else stop)
    stop = _closing(tokens, i + width, _DISPLAYS.get(at.text, "$$"), (PARAGRAPH,) * (width == 2)) or 0
    if not stop:
        return Passage("display", at, [at.saying(FAULT, _UNCLOSED)]), i + width
    body = Stream(tokens[i + width : stop])
    if re.search("alignat|IEEE|empheq", at.text):  # these say how many columns there are
        body.option()
        body.argument()
    if "numcases" in at.text:
        body = Stream([*body.argument(), at.saying(r"\begin{cases}"), *body.pending[::-1], at.saying(r"\end{cases}")])
    rows = _rows(body, by_row=any(name in at.text for name in _NUMBERED_BY_ROW))
    return Passage("display", at, [token for row in rows for token in _labelled(row)]), stop + width


def _rows(body: Stream, by_row: bool) -> Iterator[list[Token]]:
    r"""The parts that may each have a number. With several \tag in one environment, its rows do."""
    is_tagged = sum(t.text == r"\tag" for t in body.pending) > 1
    row: list[Token] = []
    depth = 0
    while body:
        row.append(token := body.take())
        depth += token.text.startswith((r"\begin{", "{")) - token.text.startswith((r"\end{", "}"))
        if token.text == "\\\\" and (is_tagged or (by_row and depth == 0)):
            yield row
            row = []
    yield row


def _labelled(row: list[Token]) -> list[Token]:
    """The row without its labels, which each of its tokens then carries: the tag first."""
    stream, kept, tags, labels = Stream(row), [], [], []
    while stream:
        if (token := stream.take()).text in (r"\tag", r"\label"):
            stream.skip("*")
            name = text_of(t for t in stream.argument() if t.text not in "{}$" and t.text[0] != "\\").strip()
            tags += [name[1:-1] if name[:1] + name[-1:] == "()" else name] * (token.text == r"\tag")
            labels += [name] * (token.text == r"\label")
        else:
            kept.append(token)
    end = len(kept) - (text_of(kept[-1:]) == "\\\\")
    for start in range(max(end - _TYPED_TAG_TOKENS, 0), end):
        if typed := _TYPED_TAG.match(text_of(kept[start:end])):
            kept[start:end], tags = [], [*tags, typed[1]]
            break
    return [token._replace(labels=tuple(filter(None, (*tags, *labels)))) for token in kept]
