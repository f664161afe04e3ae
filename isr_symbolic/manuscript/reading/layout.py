"""A formula's tokens as a tree of braces, brackets and environments, without what only changes its look."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from isr_symbolic.language.lexer import MAX_NESTING
from isr_symbolic.language.notation.spellings import sign_at

from .directives import END_OF_DIRECTIVE
from .tokens import DIRECTIVE, FAULT, PARAGRAPH, Stream, Token, text_of

ROW, COLUMN, GAP, WORDS, CASES, MATRIX = "\\\\", "&", "<gap>", "<words>", "<cases>", "<matrix>"
EXACT = ("=", "<", "<=", ">", ">=", "!=")
DEFINING = (":=", "=:", "≡")
APPROXIMATE = "≈"
RELATIONS = (*EXACT, *DEFINING, "in", "not in", APPROXIMATE, "∼", "→")
ANNOTATED = "annotated"  # the note on a relation that has something set above it, such as the number of an equation
ARROWS = ("implies", "iff")

_LOOKS = r"""\displaystyle \textstyle \scriptstyle \nonumber \notag \limits \nolimits \allowbreak \, \; \: \! \> \/ \xspace \relax
    \thinspace \medspace \thickspace \negthinspace \enspace \tiny \scriptsize \footnotesize \small \normalsize \large \Large
    \qedhere \hline \centering \protect \displaybreak \strut \mathstrut \nobreak \middle \noindent \it \IEEEnonumber $
    \( \) \boldmath \unboldmath \scriptscriptstyle \qed
    \big \Big \bigg \Bigg \bigl \bigr \Bigl \Bigr \biggl \biggr \Biggl \Biggr \bigm \Bigm \biggm \Biggm"""
_IGNORED = {*_LOOKS.split(), PARAGRAPH, "\\ "}
# Commands with arguments: how many of these are dropped, and whether one more follows, which is kept.
_ARGUMENTS = {
    r"\color \phantom \hphantom \vphantom \vspace \footnote \noalign \cite": (1, False),
    r"\setlength \addtolength \setcounter \addtocounter \rule": (2, False),
    r"\ensuremath \lefteqn \smash \mathclap \mathrlap \shoveleft \shoveright \mathrel \mathbin \mathop": (0, True),
    r"\boxed \underbrace \overbrace \cancel \bcancel \xcancel": (0, True),
    r"\textcolor \scalebox \colorbox \parbox \raisebox": (1, True),
    r"\resizebox \multicolumn": (2, True),
}
_WRAPPERS = {command: arguments for commands, arguments in _ARGUMENTS.items() for command in commands.split()}
_TEXT = r"\text \mbox \hbox \textrm \textit \textup \textnormal \textsf \textsc \texttt \textbf \emph \intertext \shortintertext"
# Beyond those that the input language knows.
_SPELLINGS = {
    GAP: r"\quad \qquad \hfill",
    ROW: r"\cr \newline",
    ":=": r"\coloneqq \coloneq \triangleq \defeq \doteq ≔ ≜",
    "=:": r"\eqqcolon \eqcolon ≕",
    "≡": r"\equiv",
    APPROXIMATE: r"\approx \simeq \cong \approxeq ≃",
    "∼": r"\sim \propto \ll \gg \lesssim \gtrsim \asymp ∝ ≪ ≫",
    r"\|": r"\Vert \lVert \rVert ‖",
    "→": r"\to \rightarrow \longrightarrow \mapsto \leftarrow \gets",
    "|": r"\vert \lvert \rvert",
    **{r"\{": r"\lbrace", r"\}": r"\rbrace", "[": r"\lbrack", "]": r"\rbrack", r"\pm": "±", r"\mp": "∓", "'": "′"},
    **{"*": r"\ast ∗", r"\partial": "∂", r"\infty": "∞", ":": r"\colon", r"\sqrt": "√", r"\sum": "∑", r"\prod": "∏"},
}
_SAME = {spelling: sign for sign, spellings in _SPELLINGS.items() for spelling in spellings.split()} | {"→": "→"}
_SPOKEN = {r"\therefore": " so ", r"\because": " because "}
_PAIRS = {(":", "="): ":=", ("=", ":"): "=:", ("<", "="): "<=", (">", "="): ">=", (r"\not", "="): "!=", (r"\not", "in"): "not in"}
_PAIRS |= {("~", "~"): GAP, (GAP, "~"): GAP, ("<", "<"): "∼", (">", ">"): "∼"}
_CLOSERS = {"(": (")", "]"), "[": ("]", ")"), r"\{": (r"\}",), r"\lfloor": (r"\rfloor",), r"\lceil": (r"\rceil",)}
_CLOSERS |= {r"\langle": (r"\rangle",)}
_CLOSERS |= {r"\left|": (r"\right|",), r"\left.": (r"\right|",), "{": ("}",), CASES: ("</>",), MATRIX: ("</>",)}
_ROW_SPACING = re.compile(r"\*?\s*\[\s*[-+]?(?:[0-9.]+\s*(?:pt|cm|mm|em|ex|in|bp)|[0-9.]*\\(?:\w*skip\w*|jot))\s*\]")
_LENGTHS = (r"\arraycolsep", r"\jot", r"\medmuskip", r"\thickmuskip", r"\thinmuskip")
_LENGTH = re.compile(r" ?=? ?[0-9.]+ ?(?:pt|cm|mm|em|ex|mu)")
_SPACING_TOKENS = 20  # \\[0.25cm] lies within so many
_ENVIRONMENT = re.compile(r"\\(begin|end)\{(.*?)\*?\}")
_ALIGNING = ("split", "aligned", "alignedat", "gathered", "multlined", "array", "subarray", "lgathered")


@dataclass(frozen=True)
class Group:
    """`text` is its opening, as a token's is."""

    opening: Token
    items: Sequence["Node"]
    closer: str

    @property
    def text(self) -> str:
        return self.opening.text


Node = Token | Group


def tokens_in(nodes: Iterable[Node]) -> Iterator[Token]:
    for item in nodes:
        yield from [item] if isinstance(item, Token) else [item.opening, *tokens_in(item.items), item.opening.saying(item.closer)]


def cut(nodes: Sequence[Node], *at: str) -> list[list[Node]]:
    parts: list[list[Node]] = [[]]
    for item in nodes:
        parts.append([]) if item.text in at else parts[-1].append(item)
    return parts


def tree(tokens: Sequence[Token]) -> list[Node]:
    return _unwrapped(_nested(_without_repeats(_with_delimiters(list(_stripped(Stream(tokens)))))))


def _stripped(stream: Stream) -> Iterator[Token]:
    """Each sign in one spelling. A typed space is noted on the letter after it, since words are told by that."""
    last, is_spaced = Token(""), False
    while stream:
        token = stream.take()
        if token.text in _IGNORED or token.text == " " or _put_back_content(token, stream):
            is_spaced = True
            continue
        token = _respelled(token, stream)
        if pair := _PAIRS.get((last.text, token.text)):
            last = last.saying(pair)
            continue
        yield from [last] * (last.text not in ("", "~"))
        last, is_spaced = token.saying(token.text, " ") if is_spaced and token.text.isalpha() and not token.note else token, False
    yield from [last] * (last.text not in ("", "~"))


def _put_back_content(token: Token, stream: Stream) -> bool:
    """Whether this is a command that only wraps something, which then comes next."""
    if token.text == DIRECTIVE:
        stream.until(END_OF_DIRECTIVE)
        stream.put_back([token.saying(FAULT, "an isr comment belongs before the display, not inside it")])
    elif token.text in _LENGTHS and (length := _LENGTH.match(text_of(stream.pending[:-_SPACING_TOKENS:-1]))):
        del stream.pending[-len(length[0]) :]
    elif token.text == "{" and text_of(stream.pending[:-3:-1]) in ("[}", "]}"):  # so hidden from a \\ before it
        stream.put_back(stream.until("}"))
    elif token.text in _TEXT.split():
        stream.put_back(_words(token, stream.argument()))
    elif token.text in (r"\overset", r"\stackrel", r"\underset"):
        above, sign = text_of(stream.argument()), stream.argument()
        is_defining = text_of(sign).strip() == "=" and re.search("def|triangle|Delta", above)
        stream.put_back([token.saying(":=") if is_defining else _annotated(token, text_of(sign).strip())])
    elif token.text in _WRAPPERS:
        stream.put_back(_content(token, stream))
    else:
        return False
    return True


def _annotated(at: Token, sign: str) -> Token:
    found = sign_at(sign, 0)
    if found and found[0] == "RELATION" and found[2] == len(sign):
        return at.saying(found[1], ANNOTATED)
    return at.saying(_SAME[sign]) if sign in _SAME else at.saying(FAULT, f"{at.text} is read only over a relation")


def _content(command: Token, stream: Stream) -> list[Token]:
    dropped, keeps = _WRAPPERS[command.text]
    stream.skip("*")
    stream.option()
    for _ in range(dropped):
        stream.argument()
    content = stream.argument() if keeps else []
    if command.text.endswith("brace") and (stream.skip("_") or stream.skip("^")):
        is_braced, note = stream.peek() == "{", text_of(stream.argument())
        if not is_braced and note.startswith((r"\text", r"\math", r"\mbox", r"\substack")):
            stream.argument()
    return [command.saying("{"), *content, command.saying("}")] if command.text == r"\ensuremath" else content


def _words(at: Token, content: list[Token]) -> list[Token]:
    r"""\text{if $x > 0$} is words, and then a formula."""
    found: list[Token] = []
    stream = Stream(content)
    while stream:
        prose = stream.until("$", r"\(")
        words = "".join(t.text if len(t.text) == 1 else " " for t in prose if t.text not in "{}").replace("~", " ")
        found += [t for t in prose if t.text == FAULT]
        if words.strip():
            found.append(at.saying(words.strip()) if words.strip() in ",.;" else at.saying(WORDS, words))
        found += stream.until("$", r"\)")
    return [at.saying(ROW), *found, at.saying(ROW)] if "intertext" in at.text else found


def _respelled(token: Token, stream: Stream) -> Token:
    text = token.text
    if text == r"\hspace":
        stream.skip("*")
        return token.saying("~" if text_of(stream.argument()).strip().startswith("-") else GAP)
    if text == ROW and _ROW_SPACING.match(text_of(stream.pending[:-_SPACING_TOKENS:-1])):
        stream.until("]")
    if environment := _ENVIRONMENT.fullmatch(text):
        if environment[1] == "begin" and environment[2] in ("array", "alignedat", "subarray"):
            stream.option()
            stream.argument()
        return token
    if text in _SPOKEN:
        return token.saying(WORDS, _SPOKEN[text])
    if text in _SAME:
        return token.saying(_SAME[text], text)
    sign = sign_at(text, 0)
    if (
        token.note != ANNOTATED
        and sign
        and sign[2] == len(text)
        and sign[0] in ("RELATION", "IN", "IFF", "IMPLIES", "MINUS", "TIMES", "DIVIDE")
        and text != "*"
    ):
        return token.saying("·", text) if sign[0] == "TIMES" else token.saying(sign[1])
    return token


def _with_delimiters(tokens: list[Token]) -> list[Token]:
    r"""Without \left and \right, and without the environments that only align. A brace before an array makes it cases."""
    kept: list[Token] = []
    lefts: list[int] = []
    environments: list[bool] = []  # for each that is open, whether it makes a group
    stream = Stream(tokens)
    while stream:
        token = stream.take()
        if token.text == r"\left":
            lefts.append(len(kept))
            kept.append(token.saying({"|": r"\left|", ".": "~"}.get(text := stream.take().text, text)))
        elif token.text == r"\right":
            kept.append(token.saying(_right(stream.take().text, kept, lefts.pop() if lefts else None)))
        elif token.text == r"\vdots" and not any(environments) and stream.peek() in (ROW, COLUMN, ""):
            continue  # whole rows are left out, and those that are there stand by themselves
        elif found := _ENVIRONMENT.fullmatch(token.text):
            kept.append(token.saying(_environment(found[1], found[2], kept, environments), found[2]))
        else:
            kept.append(token)
    return [token for token in kept if token.text != "~"]


def _right(sign: str, kept: list[Token], left: int | None) -> str:
    if sign == "|" and left is not None and kept[left].text == "~":
        kept[left] = kept[left].saying(r"\left.")
    return {"|": r"\right|", ".": "~"}.get(sign, sign)


def _environment(side: str, name: str, kept: list[Token], environments: list[bool]) -> str:
    if side == "end":
        return "</>" if environments and environments.pop() else "~"
    before = kept[-1].text if kept else ""
    if before == r"\{" and name in (*_ALIGNING, "matrix"):
        kept[-1], name = kept[-1].saying("~"), "cases"
    is_flat = name in _ALIGNING and not (name == "array" and before in ("(", "[", r"\left|"))
    environments.append(not is_flat)
    return "~" if is_flat else CASES if name.endswith("cases") else MATRIX


def _without_repeats(tokens: list[Token]) -> list[Token]:
    """Some authors end a row with a sign and start the next with the same one. It counts once."""
    kept: list[Token] = []
    last, is_new_row = 0, False  # the last that is no break, and whether a row has ended since
    for token in tokens:
        if token.text in (ROW, COLUMN, GAP):
            is_new_row |= token.text == ROW
        else:
            if is_new_row and token.text in (*RELATIONS, "+", "-", "·") and token.text == kept[last].text:
                del kept[last]
            last, is_new_row = len(kept), False
        kept.append(token)
    return kept


def _nested(tokens: list[Token]) -> list[Node]:
    """A bracket that nothing matches stays a token. None reaches from one row over the relation of a later one."""
    rows: list[list[Node]] = [[]]  # each but the first starts with its opening

    def give_up() -> None:
        last = rows.pop()
        rows[-1] += last

    for token in tokens:
        while rows[1:] and rows[-1][0].text not in ("{", CASES, MATRIX) and _strands(token, rows[-1]):
            give_up()
        if token.text in _CLOSERS:
            rows.append([token])
            if len(rows) > MAX_NESTING:
                return [token.saying(FAULT, f"brackets are limited to a nesting of {MAX_NESTING}")]
        elif rows[1:] and token.text in _CLOSERS[rows[-1][0].text]:
            opening, *items = rows.pop()
            rows[-1].append(Group(next(tokens_in([opening])), items, token.text))
        else:
            rows[-1].append(token)
    while rows[1:]:
        give_up()
    return rows[0]


def _strands(token: Token, row: list[Node]) -> bool:
    return token.text in ("}", "</>") or (token.text in RELATIONS and any(item.text == ROW for item in row))


def _unwrapped(nodes: Sequence[Node]) -> list[Node]:
    """Braces round a whole statement only group, and cases that each hold a statement are rows."""
    found: list[Node] = []
    for item in nodes:
        is_script = bool(found) and found[-1].text in ("_", "^")
        if isinstance(item, Token) or is_script or item.text not in ("{", CASES):
            found.append(item)
            continue
        inner = _unwrapped(item.items)
        first = cut(inner, ROW, WORDS, GAP, ",")[0] if item.text == CASES else inner
        follows = item.text == CASES and bool(found) and found[-1].text not in (ROW, COLUMN, GAP, WORDS, ",", ":", *ARROWS)
        is_argument = bool(found) and found[-1].text.startswith("\\") and found[-1].text != ROW and item.text == "{"
        holds_statement = any(part.text in (*RELATIONS, *ARROWS) for part in first) and not follows and not is_argument
        found += inner if holds_statement else [item]
    return found
