"""Terms as typeset mathematics, in LaTeX or Typst.

A formula keeps the shape that it was written in. Both engines break lines at operators, but not inside a fraction, a
root or scaled brackets, so a part too wide for a line is written without those.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

from isr_symbolic.kernel.terms import RELATIONS, Term, node
from isr_symbolic.language.names import LETTERS, parts, subscript_pieces
from isr_symbolic.language.printer import ATOMIC, LEVELS, decimal, level

from .escaping import latex_text, typst_string

WIDE = 46  # characters, roughly: about half a line
BRIEF = 14  # characters; a part as short as this fits any column
LONGEST_SUBSCRIPT = 44  # characters
PRODUCT, POWER = LEVELS["*"], LEVELS["^"]
# Operators that are only ever typeset. No name of a file can look like them.
DEFINED_AS, TOTAL_DERIVATIVE, TUPLE = ":=", "d/d", "(,)"
APPROXIMATELY, MATRIX, BOLD = "≈", "(;)", "(bold)"  # a matrix is of tuples
_DERIVATIVES = ("diff", TOTAL_DERIVATIVE)
_TRANSPARENT = ("provided", "expand", "factor", "collect")
_OPERATIONS = {"solve": "root", "rising_root": "rising root", "falling_root": "falling root", "discriminant": "disc"}


@dataclass(frozen=True)
class Dialect:
    """Patterns, with # standing for each argument in turn."""

    signs: Mapping[str, str]
    letter: Callable[[str], str]
    upright: Callable[[str], str]

    def __call__(self, name: str, *arguments: str) -> str:
        pieces = self.signs[name].split("#")
        return "".join(piece + argument for piece, argument in zip(pieces, (*arguments, ""), strict=True))


def _latex_letter(name: str) -> str:
    return {"omicron": "o", "epsilon": r"\varepsilon "}.get(name, rf"\{name} ") if name in LETTERS else name


LATEX = Dialect(
    {
        **{"<": "<", "<=": r"\le ", "=": "=", "!=": r"\ne ", ">=": r"\ge ", ">": ">", ":=": r"\mathrel{:=}", "+": "+", "-": "-"},
        **{"implies": r"\;\Rightarrow\;", "iff": r"\;\Leftrightarrow\;", "word": r"$ # $", "cdot": r"\cdot ", "join": ""},
        **{"gap": r"\penalty950 ", "(": "(#)", "tall": r"\left(#\right)", "big": r"\bigl(#\bigr)", "comma": r",\allowbreak "},
        **{"fraction": r"\dfrac{#}{#}", "slash": "#/#", "sqrt": r"\sqrt{#}", "^": "#^{#}", "_": "#_{#}"},
        **{"bar": r"\bar{#}", "hat": r"\hat{#}", "dot": r"\dot{#}", "tilde": r"\tilde{#}", "star": r"\star", "prime": r"\prime"},
        **{"ddot": r"\ddot{#}", "check": r"\check{#}", "dagger": r"\dagger", "plus": "+", "minus": "-", "infty": r"\infty "},
        **{"cal": r"\mathcal{#}", "frak": r"\mathfrak{#}", "sans": r"\mathsf{#}", "roman": r"\mathrm{#}"},
        **{"circle": r"\circ", "partial": r"\partial ", "total": r"\mathrm{d}", "abs": r"\lvert #\rvert ", "[": "[#]"},
        **{"open [": "[", "close ]": "]", "tall [": r"\left[#\right]", "fit": r"\isrfit{#}"},
        **{"≈": r"\approx ", BOLD: r"\boldsymbol{#}", MATRIX: r"\begin{pmatrix}#\end{pmatrix}", "column": "&", "row": r"\\"},
        **{"∀": r"\forall\,#\colon\ ", "sum": r"\sum_{#}^{#}", "prod": r"\prod_{#}^{#}", "binomial": r"\binom{#}{#}"},
        **{"exists": r"\exists\,#\colon\ ", "space": r"\,", "inner word": r"\;\text{#}\;", "lead word": r"\text{#}\;"},
    },
    _latex_letter,
    lambda word: rf"\mathrm{{{word}}}" if word.isascii() and word.isalnum() else rf"\textrm{{{latex_text(word)}}}",
)
TYPST = Dialect(
    {
        **{op: f" {op} " for op in (*RELATIONS, ":=", "+", "-")},
        **{"implies": " thick => thick ", "iff": " thick <=> thick ", "word": "$ # $", "cdot": " dot.op ", "join": " "},
        **{"gap": " ", "(": "paren.l # paren.r", "tall": "lr((#))", "big": "paren.l # paren.r", "comma": " comma "},
        **{"fraction": "display(frac(#, #))", "slash": "# slash #", "sqrt": "sqrt(#)"},
        **{
            "^": "attach(#, tr: #)",
            "_": "attach(#, br: #)",
            "bar": "macron(#)",
            "hat": "hat(#)",
            "dot": "dot(#)",
            "tilde": "tilde(#)",
        },
        **{"ddot": "dot.double(#)", "check": "caron(#)", "dagger": "dagger", "plus": "+", "minus": "-", "infty": "infinity"},
        **{"cal": "cal(#)", "frak": "frak(#)", "sans": "sans(upright(#))", "roman": "upright(#)"},
        **{"star": "star.op", "prime": "prime", "circle": "circle.stroked.small", "partial": "partial ", "total": "upright(d) "},
        **{"open [": "bracket.l ", "close ]": "bracket.r", "tall [": "lr([#])", "fit": "#"},
        **{"≈": " approx ", BOLD: "bold(#)", MATRIX: "display(mat(#))", "column": ", ", "row": "; "},
        **{"∀": 'forall thin # class("punctuation", colon) thick ', "binomial": "binom(#, #)"},
        **{"sum": "attach(sum, b: #, t: #) ", "prod": "attach(product, b: #, t: #) "},
        **{
            "abs": 'class("opening", bar.v) # class("closing", bar.v)',
            "[": "bracket.l # bracket.r",
            "exists": 'exists thin # class("punctuation", colon) thick ',
        },
        **{"space": " thin ", "inner word": ' thick "#" thick ', "lead word": '"#" thick '},
    },
    lambda name: LETTERS.get(name, name),
    lambda word: f"op({typst_string(word)})" if not word.isdigit() else word,
)


def is_series(t: Term) -> bool:
    return t.op in ("sum", "prod") and len(t.args) == 4 and t.args[1].op == "$"


def _is_binomial(t: Term) -> bool:
    return t.op == "binomial" and len(t.args) == 2


def _reaches_on(t: Term) -> bool:
    """Whether a term ends in a sum or product sign's term, which would take in a factor or a divisor after it."""
    t = visible(t)
    return is_series(t) or (t.op in ("*", "-") and _reaches_on(t.args[-1]))


@cache
def width(t: Term) -> int:
    """Roughly how many characters wide a term is set."""
    if not t.args:
        name = parts(t.name or "1")
        return (
            len(decimal(t.value))
            if t.op == "#"
            else (1 if name.base in LETTERS else len(name.base)) + len("".join(name.subscripts))
        )
    sizes = [width(a) + 2 * (level(a) < 8 and t.op in "*^") for a in t.args]
    if t.op in _TRANSPARENT:
        return sizes[0]
    if t.op in _DERIVATIVES and sizes[0] <= BRIEF:
        return max(sizes) + 2
    if t.op == "subs":
        return sizes[0] + 2 + sum(sizes[1:]) // 2  # the values are set small
    if is_series(t):
        return sizes[0] + 2 + max(sizes[1] + sizes[2], sizes[3])
    if t.op == "/" or _is_binomial(t):
        return max(sizes) + 1 if max(sizes) <= WIDE else sum(sizes) + 5
    if t.op == "&":
        return sum(sizes) - sum(width(link.args[0]) for link in t.args[1:])
    spacing = {"*": 0, "^": 0, "+": 2, "and": 6, "or": 5}.get(t.op, 3)
    return (
        sum(sizes)
        + spacing * (len(sizes) - 1)
        + (level(t) == ATOMIC and t.op != DEFINED_AS) * 3
        + (t.op in ("-", "exists", "∀", "not")) * 2
    )


def visible(t: Term) -> Term:
    return visible(t.args[0]) if t.op in _TRANSPARENT else t


def as_seen(t: Term) -> Term:
    """Without the operations that only tidy a formula, or only keep its poles."""
    t = visible(t)
    return node(t.op, *map(as_seen, t.args)) if t.args else t


@cache
def _height(t: Term) -> bool:
    """Whether a term has a fraction in it, when it is displayed."""
    return (
        (t.op == "/" and not _is_flat(t))
        or t.op in _DERIVATIVES
        or any(map(_height, t.args[:1] if t.op in (*_TRANSPARENT, "subs", "^") else t.args))
    )


def _is_flat(t: Term) -> bool:
    return all(not visible(a).args for a in t.args) or max(map(width, t.args)) > WIDE


@dataclass(frozen=True)
class Setter:
    """`nested` is for what cannot leave mathematics or grow tall: the inside of a fraction, a script or scaled brackets.

    In `inline` mathematics every fraction has a slash, so that the lines of a paragraph keep their distance.
    """

    d: Dialect
    nested: bool = False
    script: bool = False
    inline: bool = False

    def inside(self, t: Term, script: bool = False) -> str:
        return Setter(self.d, True, self.script or script, self.inline).set(t)

    def _is_slashed(self, t: Term) -> bool:
        return (t.op == "/" and _is_flat(t)) or (t.op in ("/", *_DERIVATIVES) and (self.script or self.inline))

    def _is_tall(self, t: Term) -> bool:
        return _height(t) and width(t) <= WIDE and not self.script and not self.inline

    def fitted(self, t: Term, source: str) -> str:
        """For a part that cannot be broken, and may be wider than a narrow column."""
        return source if self.nested or width(t) <= BRIEF else self.d("fit", source)

    def name(self, name: str) -> str:
        d, comma = self.d, self.d("comma").replace(r"\allowbreak ", "")
        if name in ("trJ", "detJ"):
            return d.upright(name[:-1]) + d("space") + "J"

        def word(text: str) -> str:
            if text in LETTERS or (len(text) == 1 and text.isascii()):
                return d.letter(text)
            return d.upright(text)

        def lowered(text: str) -> str:
            if text in ("plus", "minus", "star", "infty"):
                return d(text)
            if (pieces := subscript_pieces(text))[1:]:
                return " ".join(comma if piece == "comma" else lowered(piece) for piece in pieces)
            return self.name(text) if parts(text).is_decorated else word(text)

        p = parts(name)
        text = word(p.base)
        for decoration in filter(None, (p.font, *p.accents)):
            text = d(decoration, text)
        text = d("_", text, comma.join(map(lowered, p.subscripts))) if p.subscripts else text
        above = [*map(d, p.marks), *[d("circle")] * p.interior, *([d.upright(p.label)] if p.label else [])]
        return d("^", text, " ".join(above)) if above else text

    def bracketed(self, t: Term) -> str:
        if self._is_tall(t):
            return self.fitted(t, self.d("tall", self.inside(t)))
        return self.d(
            "big" if width(t) > 12 and any(level(a) in (8, 9) and any(level(b) == 7 for b in a.args) for a in t.args) else "(",
            self.set(t),
        )

    def operand(self, t: Term, floor: int) -> str:
        return self.set(t) if (PRODUCT if is_series(visible(t)) else level(visible(t))) >= floor else self.bracketed(t)

    def word(self, text: str) -> str:
        """Outside mathematics if it can be, so that a line may break there."""
        return self.d("inner word" if self.nested else "word", text)

    def product(self, factors: tuple[Term, ...]) -> str:
        text = ""
        for i, factor in enumerate(map(visible, factors)):
            piece = (
                self.bracketed(factor)
                if self._is_slashed(factor) or (i + 1 < len(factors) and _reaches_on(factor))
                else self.operand(factor, 8 if i == 0 or factor.op == "/" or is_series(factor) else 9)
            )
            leading = factor
            while leading.op in ("^", "*"):
                leading = leading.args[0]
            before = visible(factors[i - 1])
            dotted = (
                leading.op == "#"
                or (before.op in ("#", "/") and factor.op == "/" and not self._is_slashed(factor))
                or (before.op == "$" and len(parts(before.name).base) > 1 and parts(before.name).base not in LETTERS)
            )
            spaced = before.op in ("subs", "sqrt", *_DERIVATIVES) or factor.op in _DERIVATIVES
            glue = self.d("cdot") if dotted else self.d("space") if spaced else self.d("gap" if width(factor) > 8 else "join")
            text += (glue if i else "") + piece
        return text

    def fraction(self, top: str, bottom: str) -> str:
        return self.d("fraction", top, bottom)

    def in_fraction(self, t: Term) -> str:
        """A fraction within a fraction has a slash."""
        return Setter(self.d, True, self.script, inline=True).set(t)

    def listing(self, terms: tuple[Term, ...]) -> str:
        return self.d("comma").join(map(self.set, terms))

    def _evaluation(self, t: Term) -> str:
        """[xy] with the values below it: the brackets show how far they reach."""
        body, values = t.args[0], t.args[1:]
        if sum(map(width, values)) > LONGEST_SUBSCRIPT or any(map(_height, values)):
            return self.d("[", self.set(body) + self.d("inner word", "at") + self.d("gap") + self.listing(values))
        below = Setter(self.d, True, True).listing(values)
        if self._is_tall(body):
            return self.fitted(t, self.d("_", self.d("tall [", self.inside(body)), below))
        return self.d("open [") + self.set(body) + self.d("join") + self.fitted(t, self.d("_", self.d("close ]"), below))

    def set(self, t: Term) -> str:
        t = visible(t)
        if not t.args:
            return self._leaf(t)
        return _SETTERS.get(t.op, Setter._call)(self, t)

    def _leaf(self, t: Term) -> str:
        if t.op == "#":
            return decimal(t.value) if len(decimal(t.value)) < WIDE // 2 else self.d("gap").join(decimal(t.value))
        return self.name(t.name) if t.op == "$" else self.d.upright("true" if t.op == "and" else "false")

    def _sum(self, t: Term) -> str:
        first, *rest = map(visible, t.args)
        head = self.set(first) if first.op == "-" else self.operand(first, PRODUCT)
        signed = ((self.d("-"), a.args[0]) if a.op == "-" else (self.d("+"), a) for a in rest)
        return head + "".join(sign + self.operand(a, PRODUCT) for sign, a in signed)

    def _quotient(self, t: Term) -> str:
        above, below = t.args
        if not self._is_slashed(t):
            return self.fitted(t, self.fraction(self.in_fraction(above), self.in_fraction(below)))
        top = self.bracketed(above) if self._is_slashed(visible(above)) or _reaches_on(above) else self.operand(above, PRODUCT)
        bottom = self.bracketed(below) if self._is_slashed(visible(below)) else self.operand(below, POWER)
        return self.d("slash", top, self.d("gap") * (width(t) > BRIEF) + bottom)

    def _power(self, t: Term) -> str:
        u, exponent = t.args
        scripted = visible(u).op in ("subs", "sqrt", *_DERIVATIVES) or (u.op == "$" and parts(u.name).is_raised)
        return self.raised(self.bracketed(u) if scripted else self.operand(u, ATOMIC), self.inside(exponent, script=True))

    def _root(self, t: Term) -> str:
        if width(t) > WIDE + BRIEF:
            return self.raised(self.bracketed(t.args[0]), self.d("slash", "1", "2"))
        return self.fitted(t, self.d("sqrt", self.inside(t.args[0])))

    def _derivative(self, t: Term) -> str:
        d, (u, x) = self.d, t.args
        sign = d("partial" if t.op == "diff" else "total")
        above, below = sign, sign + self.set(x)
        if u.op == t.op and u.args[1] is x and not (parts(x.name).is_decorated or parts(x.name).is_raised):
            above, below, u = d("^", sign, "2"), sign + d("^", self.set(x), "2"), u.args[0]
        whole = level(visible(u)) == ATOMIC and u.op not in _DERIVATIVES and width(u) <= BRIEF
        if self._is_slashed(t):
            return d("slash", above + d("join") + (self.set(u) if whole else self.bracketed(u)), below)
        if whole:
            return self.fraction(above + d("join") + self.inside(u), below)
        return self.fraction(above, below) + d("join") + self.bracketed(u)

    def _coefficient(self, t: Term) -> str:
        u, x, k = t.args
        return (
            self.d("[", self.set(x) if k.value == 1 else self.d("^", self.set(x), self.set(k)))
            + self.d("space")
            + self.operand(u, PRODUCT)
        )

    def _operation(self, t: Term) -> str:
        u, x = t.args
        return self.d("_", self.d.upright(_OPERATIONS[t.op]), self.inside(x)) + self.d("space") + self.operand(u, ATOMIC)

    def _chain(self, t: Term) -> str:
        links = t.args if t.op == "&" else (t,)
        return self.set(links[0].args[0]) + "".join(self.d(link.op) + self.set(link.args[1]) for link in links)

    def _series(self, t: Term) -> str:
        """A product sign's term is in brackets unless it is one piece, since a further factor could be meant only once."""
        term, index, low, high = t.args
        sign = self.d(t.op, self.inside(node("=", index, low), script=True), self.inside(high, script=True))
        is_one_piece = visible(term).op == "/" and not self._is_slashed(visible(term))
        return sign + self.operand(term, PRODUCT if t.op == "sum" or is_one_piece else POWER)

    def _call(self, t: Term) -> str:
        if is_series(t):
            return self._series(t)
        if _is_binomial(t):
            return self.d("binomial", *map(self.in_fraction, t.args))
        arguments = self.bracketed(t.args[0]) if len(t.args) == 1 else self.d("(", self.listing(t.args))
        return self.name(t.op) + self.d("join") + arguments

    def raised(self, base: str, exponent: str) -> str:
        """In Typst a script holds its whole base, so it is given only the closing bracket, which lets the rest break."""
        opening = base.removesuffix("paren.r")
        return opening + self.d("^", "paren.r", exponent) if opening != base else self.d("^", base, exponent)


# How each operator is set. Any other is a function of its arguments.
_SETTERS: dict[str, Callable[[Setter, Term], str]] = {
    "+": Setter._sum,
    "-": lambda s, t: s.d("-") + s.operand(t.args[0], PRODUCT),
    "*": lambda s, t: s.product(t.args),
    "/": Setter._quotient,
    "^": Setter._power,
    "sqrt": Setter._root,
    "abs": lambda s, t: s.d("abs", s.set(t.args[0])),
    "subs": Setter._evaluation,
    "coeff": Setter._coefficient,
    TUPLE: lambda s, t: s.d("(", s.listing(t.args)),
    "not": lambda s, t: s.d("lead word", "not") + s.operand(t.args[0], LEVELS["+"]),
    **dict.fromkeys(("exists", "∀"), lambda s, t: s.d(t.op, s.listing(t.args[1:])) + s.set(t.args[0])),
    **dict.fromkeys(_DERIVATIVES, Setter._derivative),
    **dict.fromkeys(_OPERATIONS, Setter._operation),
    **dict.fromkeys(("&", DEFINED_AS, APPROXIMATELY, *RELATIONS), Setter._chain),
    BOLD: lambda s, t: s.d(BOLD, s.set(t.args[0])),
    MATRIX: lambda s, t: s.d(MATRIX, s.d("row").join(s.d("column").join(map(s.in_fraction, row.args)) for row in t.args)),
    **dict.fromkeys(("implies", "iff"), lambda s, t: s.d(t.op).join(s.operand(a, LEVELS["or"]) for a in t.args)),
    **dict.fromkeys(("and", "or"), lambda s, t: s.word(t.op).join(s.operand(a, LEVELS["not"]) for a in t.args)),
}


def latex(t: Term) -> str:
    """One piece of mathematics, for a notebook or a figure."""
    return Setter(LATEX, nested=True).set(t).replace(r"\allowbreak ", "").replace(LATEX("gap"), "").replace(r"\dfrac", r"\frac")
