r"""One side of a statement as TeX sees it: a row of atoms, each a letter, number, sign or bracket with its scripts.

So bx is two names, x^2y raises only the 2, and a name gets the spelling that it has in the input language.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from isr_symbolic.errors import InputError
from isr_symbolic.language.lexer import MAX_DIGITS
from isr_symbolic.language.names import ACCENTS, SPELLED, is_letter, parts
from isr_symbolic.language.notation.letters import LETTER, Name, name_at

from . import cues
from .layout import COLUMN, GAP, MATRIX, RELATIONS, ROW, WORDS, Group, Node, cut, tokens_in
from .operators import BOLD
from .tokens import FAULT, Token, Unreadable, text_of

NAME, NUMBER, FUNCTION, VECTOR, UPRIGHT_D, UPRIGHT_E = "<name>", "<number>", "<function>", "<vector>", "<d>", "<e>"
FUNCTIONS = ["exp", "log", "ln", "max", "min", "sin", "cos", "tan", "sinh", "cosh", "tanh", "arctan", "sgn", "sign", "erf"]
FUNCTIONS += ["det", "Det", "Trace", "trace", "sup", "inf", "argmax", "argmin"]
_UPRIGHT_ONLY = ("tr", "Tr")  # in italics, these may be products
_LONGEST_WORD = 20  # letters that are looked at together
_ACCENTS = {"\\" + accent: accent for accent in ACCENTS} | {r"\overline": "bar", r"\widehat": "hat", r"\widetilde": "tilde"}
_UPRIGHT = (r"\mathrm", r"\operatorname", r"\mathit", r"\mathtt")
_BLACKBOARD = (r"\mathbb", r"\mathbbm", r"\mathds")
_FONTS = (r"\mathcal", r"\mathfrak", r"\mathsf", r"\mathscr", *_BLACKBOARD)
_MEANS = {"E": "Expectation", "P": "Probability"}
_BOLD = (r"\mathbf", r"\boldsymbol", r"\bm", r"\vec", r"\pmb", r"\bf")
_OLD_FONTS = {r"\rm": r"\mathrm", r"\cal": r"\mathcal", r"\bf": r"\mathbf", r"\sf": r"\mathsf"}
_TWO_PARTS = {rf"\{size}{name}": "\\" + name for size in ("", "d", "t", "c", "nice", "s") for name in ("frac", "binom")}
_INFIX = {r"\over": r"\frac", r"\choose": r"\binom"}
_MARKS = {"*": "star", r"\star": "star", r"\prime": "prime", "'": "prime", r"\dagger": "dagger"}
_SIGN_MARKS = {"+": "plus", "-": "minus"}
_IN_SUBSCRIPTS = {"→": "to", "|": "given", "'": "prime", r"\prime": "prime", "·": "dot", ".": "", **dict.fromkeys("_{}", "")}
_CAUSES = {
    r"\mathbb": "a blackboard letter other than E and P is taken for a set, and sets are not read",
    **dict.fromkeys((r"\cup", r"\cap", r"\subset", r"\subseteq", r"\setminus", r"\emptyset"), "sets are not read"),
    **dict.fromkeys((r"\circ", r"\otimes", r"\odot", r"\oplus"), "a composition, or a circled product or sum, is not read"),
    r"\nabla": "a gradient is not read",
    r"\not": "a struck-out relation is read only as \\ne or \\notin",
    **dict.fromkeys((r"\pmod", r"\bmod", r"\mod"), "a congruence is not read"),
    r"\%": "a percentage is not read",
    r"\infty": "infinity is no number, and is read only as a bound",
    r"\|": "this double bar has no partner",
    ":": "a colon is not read, nor is a set that is given by a condition",
    "|": "this bar has no partner; a conditional probability or a set is not read",
    ",": "this is a list, a set or an interval, where a number is needed",
    **dict.fromkeys((*"([)]{}", r"\{", r"\}", r"\left|", r"\right|", r"\left."), "a bracket has no matching one"),
    **dict.fromkeys((r"\dots", r"\ldots", r"\cdots", r"\dotsb", r"\dotsc", r"\vdots", "."), "terms are left out, behind dots"),
    **dict.fromkeys((r"\oint", r"\iint", r"\iiint"), "an integral is read only over one variable at a time"),
    **dict.fromkeys(("=", "<", ">", "<=", ">=", "!=", "in", "→", "≈", "∼"), "a relation stands where a number is needed"),
}


@dataclass
class Atom:
    """`parts` are the content of a bracket, or the arguments of a command. A name's subscript and marks are part of `name`."""

    text: str
    value: str = ""
    name: Name | None = None
    parts: list[Sequence[Node]] = field(default_factory=list)
    closer: str = ""
    cells: Sequence[Sequence[Sequence[Node]]] = ()  # of a matrix, by rows
    below: Sequence[Node] = ()
    above: Sequence[Node] = ()
    word: str = ""  # the letters that it is typed among, with no space
    nodes: Sequence[Node] = ()  # all that it was made of

    @property
    def spelling(self) -> str:
        return self.name.spelling if self.name else ""


def refusal(atom: Atom) -> Unreadable:
    """For an atom that has no meaning where it stands."""
    if atom.text in (VECTOR, *_BOLD):
        return Unreadable("a whole formula is bold; set each vector or matrix in bold by itself")
    if atom.text in (WORDS, FAULT):
        return Unreadable(atom.value if atom.text == FAULT else f"'{' '.join(atom.value.split())[:60]}' is words, not a formula")
    if atom.text in _CAUSES:
        return Unreadable(_CAUSES[atom.text])
    if atom.text in (UPRIGHT_D, r"\partial"):
        return Unreadable(r"a differential is read only in a whole derivative, such as \frac{\partial y}{\partial x}")
    if atom.text.startswith("\\") and atom.text[1:].isalpha():
        return Unreadable(f"{atom.text} is not read; it is no macro of the manuscript, and no notation that is known here")
    return Unreadable(f"'{atom.text.strip('<>') or atom.text}' was not expected here")


def atoms(nodes: Sequence[Node]) -> list[Atom]:
    for sign, command in _INFIX.items():
        if len(halves := cut(nodes, sign)) == 2:
            return [Atom(command, parts=list(halves))]
    return list(_Row([item for item in nodes if item.text not in (ROW, COLUMN, GAP)]).atoms())


class _Row:
    def __init__(self, nodes: Sequence[Node]) -> None:
        self.nodes, self.position = nodes, 0

    @property
    def next(self) -> str:
        return self.nodes[self.position].text if self.position < len(self.nodes) else ""

    def take(self) -> Node:
        if self.position >= len(self.nodes):
            raise Unreadable("a command or a script has nothing after it")
        self.position += 1
        return self.nodes[self.position - 1]

    def argument(self) -> Sequence[Node]:
        """A command that is given as an argument brings its own, as in x_\\mathrm{in}."""
        item = self.take()
        if isinstance(item, Group):
            return item.items if item.text == "{" else [item]
        count = 2 if item.text in _TWO_PARTS else item.text in (*_UPRIGHT, *_FONTS, *_BOLD, *_ACCENTS)
        return [item, *(self.take() for _ in range(count))]

    def atoms(self) -> Iterator[Atom]:
        while self.position < len(self.nodes):
            if isinstance(empty := self.nodes[self.position], Group) and empty.text == "{" and not empty.items:
                self.position += 1
                continue
            start, atom = self.position, self._nucleus()
            while self.next in ("_", "^", "'"):
                sign = self.take()
                _attach(atom, sign.text, [sign] if sign.text == "'" else self.argument())
            atom.nodes = self.nodes[start : self.position]
            yield atom

    def _nucleus(self) -> Atom:
        if self.next.isdigit() or (self.next == "." and text_of(tokens_in(self.nodes[self.position + 1 :][:1])).isdigit()):
            return self._number()
        word = self._word()
        if word in FUNCTIONS:
            self.position += len(word)
            return Atom(FUNCTION, word)
        item = self.take()
        if isinstance(item, Group):
            return _grouped(item)
        if name := _letter(item.text):
            return Atom(NAME, name=name, word=word if word.isalpha() else "")
        if item.text == WORDS and not cues.is_prose(item.note.strip()):
            return _upright(item.note.strip())
        return self._command(item)

    def _number(self) -> Atom:
        digits = ""
        while self.next.isdigit() or (self.next == "." and "." not in digits):
            digits += self.take().text
        if len(digits) > MAX_DIGITS or not digits.isascii():
            raise Unreadable(f"a number is limited to {MAX_DIGITS} plain digits")
        return Atom(NUMBER, digits)

    def _word(self) -> str:
        """The run of Latin letters that this one is in."""

        def joins(i: int) -> bool:
            pair = self.nodes[i - 1 : i + 1] if i > 0 else []
            letters = [item for item in pair if isinstance(item, Token) and item.text.isalpha() and item.text.isascii()]
            return (
                len(letters) == 2 == len(text_of(letters))
                and not letters[1].note
                and (i < 2 or self.nodes[i - 2].text not in ("_", "^"))
            )

        start = stop = self.position
        while joins(start) and self.position - start < _LONGEST_WORD:
            start -= 1
        while joins(stop + 1) and stop - start < _LONGEST_WORD:
            stop += 1
        return "".join(item.text for item in self.nodes[start : stop + 1])

    def _command(self, token: Token) -> Atom:
        text = token.text
        if text in _TWO_PARTS:
            return Atom(_TWO_PARTS[text], parts=[self.argument(), self.argument()])
        if text == r"\sqrt":
            index = [item.items] if self.next == "[" and isinstance(item := self.take(), Group) else []
            return Atom(text, parts=[self.argument(), *index])
        if text in _ACCENTS:
            return _accented(text, atoms(self.argument()))
        if text in (*_UPRIGHT, *_FONTS, *_BOLD):
            return _in_font(text, self.argument())
        if text == r"\bordermatrix":
            return Atom(MATRIX, cells=[row[1:] for row in _cells(self.argument())[1:]])
        if text == r"\arg" and self.next in (r"\max", r"\min"):
            text += self.take().text[1:]
        if text == r"\Pr":
            return _upright("Pr")
        return Atom(FUNCTION, text[1:]) if text[1:] in FUNCTIONS else Atom(text, token.note)


def _letter(text: str) -> Name | None:
    """A variant such as \\varphi keeps its prefix, until it is known whether the author uses \\phi as well."""
    name = name_at(text, 0) if LETTER.fullmatch(text) or (len(text) == 1 and text.isalpha()) else None
    if name and text.startswith(r"\var"):
        name.base = text[1:]
    return name


def _grouped(group: Group) -> Atom:
    if group.text == "{" and group.items and group.items[0].text in _OLD_FONTS:
        return _in_font(_OLD_FONTS[group.items[0].text], group.items[1:])
    if group.text == "{" and len(inner := atoms(group.items)) == 1 and not inner[0].above:
        return inner[0]
    if group.text == MATRIX:
        name = group.opening.note
        return Atom(MATRIX, name, cells=_cells(group.items) if name.endswith(("matrix", "array")) else ())
    return Atom(group.text, parts=[group.items], closer=group.closer)


def _cells(nodes: Sequence[Node]) -> list[list[list[Node]]]:
    """Some authors part every column with &&."""
    rows = [cut(row, COLUMN) for row in cut([item for item in nodes if item.text != GAP], ROW) if row]
    filled = {j for row in rows for j, cell in enumerate(row) if cell}
    return [[cell for j, cell in enumerate(row) if j in filled or not filled] for row in rows]


def _accented(command: str, under: list[Atom]) -> Atom:
    if len(under) != 1 or under[0].name is None or under[0].above or len(under[0].name.accents) > 2:
        raise Unreadable(f"{command} stands over a formula, where it is a mean or a rate; only a letter can take it")
    under[0].name.accents.append(_ACCENTS[command])
    return under[0]


def _upright(word: str) -> Atom:
    if word in (*FUNCTIONS, *_UPRIGHT_ONLY, "d", "e"):
        return Atom({"d": UPRIGHT_D, "e": UPRIGHT_E}.get(word, FUNCTION), word)
    return Atom(NAME, name=Name(word, 0))


def _in_font(command: str, content: Sequence[Node]) -> Atom:
    word = text_of(tokens_in(content))
    if word == "1" and command in (*_BOLD, *_BLACKBOARD):
        return Atom(VECTOR, name=Name("boldone", 0))
    if command in _BOLD:
        if word == "0":
            return Atom(NUMBER, word)
        if re.fullmatch("[A-Z][a-z]", word):  # a matrix times a vector
            return Atom("{", parts=[[part for letter in content for part in (Token(command), letter)]], closer="}")
        inner = atoms(content)
        if len(inner) != 1 or inner[0].name is None:
            raise refusal(Atom(VECTOR))
        inner[0].text, inner[0].name.base = VECTOR, BOLD + inner[0].name.base
        return inner[0]
    if command in _UPRIGHT and re.fullmatch("[A-Za-z][A-Za-z0-9]*", word) and not cues.is_prose(word):
        return _upright(word)
    if command in _BLACKBOARD:
        return Atom(NAME, name=Name(_MEANS[word], 0)) if word in _MEANS else Atom(r"\mathbb", word)
    try:
        name = name_at(rf"{command.replace('scr', 'cal')}{{{word}}}", 0)
    except InputError as error:
        raise Unreadable(error.cause) from None
    return Atom(NAME, name=name) if name and command not in _UPRIGHT else Atom(WORDS, word)


def _attach(atom: Atom, sign: str, script: Sequence[Node]) -> None:
    if sign == "_":
        if atom.below:
            raise Unreadable("this has two subscripts")
        atom.below = script
        if atom.spelling == "Sigma" and any(token.text in RELATIONS for token in tokens_in(script)):
            atom.text, atom.name = r"\sum", None
        if atom.name and atom.name.base != "boldone":
            atom.name.below += _subscript(script)
            if len(script) == 1 and isinstance(script[0], Group) and script[0].text == "(" and not cut(script[0].items, ",")[1:]:
                atom.name.label += "bracketed"  # x_{(1)} is mostly the least of the x_i, and not the first
        return
    rest = _without_marks(atom.name, script) if atom.name else script
    if rest and (atom.above or sign == "'"):
        raise Unreadable("a prime is read only on a letter" if sign == "'" else "this has two exponents")
    atom.above = rest or atom.above


def plain_script(script: Sequence[Node]) -> str:
    """As letters, digits and signs, with no font."""
    pieces: list[str] = []
    for token in tokens_in(script):
        if token.text == "." and pieces and pieces[-1].isdigit():
            pieces.append("point")
        if token.text == FAULT:
            raise Unreadable(token.note)
        if token.text not in (*_UPRIGHT, *_FONTS, *_OLD_FONTS, *_BOLD):
            text = re.sub(r"[\s.-]", "", token.note) if token.text == WORDS else _IN_SUBSCRIPTS.get(token.text, token.text)
            pieces.append(SPELLED.get(text, text.removeprefix("\\")))
    return "".join(pieces)


def _subscript(script: Sequence[Node]) -> str:
    text = re.sub(r"[()^]", "", re.sub(r"(?<=[0-9])\^", "raised", plain_script(script)))
    try:
        name = name_at(f"x_{{{text}}}", 0)
    except InputError:
        name = None
    if name is None and re.fullmatch("[A-Za-z0-9,+-]+", text):  # such as i→i+1
        return "_" + text.replace("+", "plus").replace("-", "minus").replace(",", "_")
    if name is None or not name.below or not name.spelling.isidentifier():
        raise Unreadable(f"the subscript '{text[:40]}' is no word, letter, number or sum such as i+1")
    return name.below


def _without_marks(name: Name, script: Sequence[Node]) -> Sequence[Node]:
    """Marks and upright words become part of the name. What is left is an exponent, or for `usage` to judge."""
    while script and script[0].text in _MARKS:
        name.marks.append(_MARKS[script[0].text])
        script = script[1:]
    texts = [token.text for token in tokens_in(script) if token.text not in "{}"]
    if len(texts) == 1 and texts[0] in _SIGN_MARKS:
        name.marks.append(_SIGN_MARKS[texts[0]])
        return ()
    is_word = texts[:1] and texts[0] in (
        WORDS,
        r"\rm",
        r"\max",
        r"\min",
        r"\circ",
        r"\infty",
        r"\ddagger",
        r"\bullet",
        *_UPRIGHT,
        *_FONTS,
    )
    if is_word and (word := plain_script(script)).isalnum() and word.isascii() and not name.label:
        if word == "T" and name.base.startswith("bold"):
            return script
        name.label = word
        return ()
    return script


def is_word(name: Name) -> bool:
    """Whether a name is an upright word, such as Var, and no letter."""
    return not is_letter(parts(name.base.removeprefix("var")).base)
