"""Terms as typeset mathematics, in LaTeX or Typst.

A formula keeps the shape that it was written in. Both engines break lines at operators, but not inside a fraction, a
root or scaled brackets, so a part too wide for a line is written without those.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

from isr_symbolic.kernel.terms import RELATIONS, Term
from isr_symbolic.language.names import GREEK, parts
from isr_symbolic.language.printer import ATOMIC, decimal, level

from .escaping import latex_text, typst_string

WIDE = 46  # characters, roughly: about half a line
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
    return {"omicron": "o", "epsilon": r"\varepsilon "}.get(name, rf"\{name} ") if name in GREEK else name


LATEX = Dialect(
    {
        **{"<": "<", "<=": r"\le ", "=": "=", "!=": r"\ne ", ">=": r"\ge ", ">": ">", ":=": r"\mathrel{:=}", "+": "+", "-": "-"},
        **{"implies": r"\;\Rightarrow\;", "iff": r"\;\Leftrightarrow\;", "word": r"$ # $", "cdot": r"\cdot ", "join": ""},
        **{"gap": r"\allowbreak ", "(": "(#)", "tall": r"\left(#\right)", "big": r"\bigl(#\bigr)", "comma": r",\allowbreak "},
        **{"fraction": r"\dfrac{#}{#}", "small": r"\frac{#}{#}", "slash": "#/#", "sqrt": r"\sqrt{#}", "^": "#^{#}", "_": "#_{#}"},
        **{"bar": r"\bar{#}", "hat": r"\hat{#}", "dot": r"\dot{#}", "tilde": r"\tilde{#}", "star": r"\star", "prime": r"\prime"},
        **{"circle": r"\circ", "partial": r"\partial ", "at": r"\left.#\right|_{#}", "abs": r"\lvert #\rvert ", "[": "[#]"},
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
        **{"fraction": "display(frac(#, #))", "small": "frac(#, #)", "slash": "# slash #", "sqrt": "sqrt(#)"},
        **{
            "^": "attach(#, tr: #)",
            "_": "attach(#, br: #)",
            "bar": "macron(#)",
            "hat": "hat(#)",
            "dot": "dot(#)",
            "tilde": "tilde(#)",
        },
        **{"star": "star.op", "prime": "prime", "circle": "compose", "partial": "partial ", "at": "attach(lr(# bar.v), br: #)"},
        **{
            "abs": 'class("opening", bar.v) # class("closing", bar.v)',
            "[": "bracket.l # bracket.r",
            "exists": 'exists thin # class("punctuation", colon) thick ',
        },
        **{"space": " thin ", "inner word": ' thick "#" thick ', "lead word": '"#" thick '},
    },
    lambda name: GREEK.get(name, name),
    lambda word: f"op({typst_string(word)})" if not word.isdigit() else word,
)


@cache
def width(t: Term) -> int:
    """Roughly how many characters wide a term is set."""
    if not t.args:
        name = parts(t.name or "1")
        return (
            len(decimal(t.value))
            if t.op == "#"
            else (1 if name.base in GREEK else len(name.base)) + len("".join(name.subscripts))
        )
    sizes = [width(a) + 2 * (level(a) < 8 and t.op in "*^") for a in t.args]
    if t.op in _TRANSPARENT:
        return sizes[0]
    if t.op == "/":
        return max(sizes) + 1 if max(sizes) <= WIDE else sum(sizes) + 5
    if t.op == "&":
        return sum(sizes) - sum(width(link.args[0]) for link in t.args[1:])
    spacing = {"*": 0, "^": 0, "+": 2, "and": 6, "or": 5, "subs": 0}.get(t.op, 3)
    return sum(sizes) + spacing * (len(sizes) - 1) + (level(t) == ATOMIC) * 3 + (t.op in ("-", "exists", "not")) * 2


def visible(t: Term) -> Term:
    return visible(t.args[0]) if t.op in _TRANSPARENT else t


@cache
def _height(t: Term) -> bool:
    return (
        (t.op == "/" and not _is_slashed(t))
        or t.op == "diff"
        or any(map(_height, t.args[:1] if t.op in (*_TRANSPARENT, "subs", "^") else t.args))
    )


def _is_slashed(t: Term) -> bool:
    return all(not visible(a).args for a in t.args) or max(map(width, t.args)) > WIDE


@dataclass(frozen=True)
class Setter:
    """`nested` is for what cannot leave mathematics or grow tall: the inside of a fraction, a script or scaled brackets."""

    d: Dialect
    nested: bool = False
    script: bool = False

    def inside(self, t: Term, script: bool = False) -> str:
        return Setter(self.d, True, self.script or script).set(t)

    def name(self, name: str) -> str:
        d = self.d
        if name in ("trJ", "detJ"):
            return d.upright(name[:-1]) + d("space") + "J"

        def word(text: str) -> str:
            if text in GREEK or (len(text) == 1 and text.isascii()):
                return d.letter(text)
            return d.upright(text)

        p = parts(name)
        text = d(p.accent, word(p.base)) if p.accent in ("bar", "hat", "dot", "tilde") else word(p.base)
        text = d("_", text, d("comma").replace(r"\allowbreak ", "").join(map(word, p.subscripts))) if p.subscripts else text
        above = [d(mark) for mark in (p.accent, "circle" * p.interior) if mark in ("star", "prime", "circle")]
        return d("^", text, " ".join(above)) if above else text

    def bracketed(self, t: Term) -> str:
        if _height(t) and width(t) <= WIDE and not self.script:
            return self.d("tall", self.inside(t))
        return self.d(
            "big" if width(t) > 12 and any(level(a) in (8, 9) and any(level(b) == 7 for b in a.args) for a in t.args) else "(",
            self.set(t),
        )

    def operand(self, t: Term, floor: int) -> str:
        return self.set(t) if level(visible(t)) >= floor else self.bracketed(t)

    def word(self, text: str) -> str:
        """Outside mathematics if it can be, so that a line may break there."""
        return self.d("inner word" if self.nested else "word", text)

    def product(self, factors: tuple[Term, ...]) -> str:
        text = ""
        for i, factor in enumerate(map(visible, factors)):
            piece = (
                self.bracketed(factor)
                if factor.op == "/" and _is_slashed(factor)
                else self.operand(factor, 8 if i == 0 or factor.op == "/" else 9)
            )
            leading = factor
            while leading.op in ("^", "*"):
                leading = leading.args[0]
            before = visible(factors[i - 1])
            dotted = (
                leading.op == "#"
                or (before.op in ("#", "/") and factor.op == "/")
                or (before.op == "$" and len(parts(before.name).base) > 1 and parts(before.name).base not in GREEK)
            )
            spaced = before.op in ("subs", "sqrt", "diff") or factor.op in ("diff", "subs")
            glue = self.d("cdot") if dotted else self.d("space") if spaced else self.d("gap" if width(factor) > 8 else "join")
            text += (glue if i else "") + piece
        return text

    def fraction(self, top: str, bottom: str) -> str:
        return self.d("small" if self.nested else "fraction", top, bottom)

    def listing(self, terms: tuple[Term, ...]) -> str:
        return self.d("comma").join(map(self.set, terms))

    def substitution(self, body: Term, values: tuple[Term, ...]) -> str:
        if width(body) + sum(map(width, values)) * 0.7 > WIDE + 14 or any(map(_height, values)):
            return self.operand(body, ATOMIC) + self.d("space") + self.d("gap") + self.d("[", self.listing(values))
        text = self.inside(body) if level(visible(body)) >= 8 else Setter(self.d, True).bracketed(body)
        return self.d("at", text, Setter(self.d, True, True).listing(values))

    def set(self, t: Term) -> str:  # noqa: C901
        d, t = self.d, visible(t)
        match t.op, t.args:
            case "#", []:
                return decimal(t.value) if len(decimal(t.value)) < WIDE else d("gap").join(decimal(t.value))
            case "$", []:
                return self.name(t.name)
            case "and" | "or", []:
                return d.upright("true" if t.op == "and" else "false")
            case "+", [first, *rest]:
                head = self.set(first) if visible(first).op == "-" else self.operand(first, 8)
                return head + "".join(
                    d("-") + self.operand(a.args[0], 8) if a.op == "-" else d("+") + self.operand(a, 8)
                    for a in map(visible, rest)
                )
            case "-", [u]:
                return d("-") + self.operand(u, 8)
            case "*", [*_]:
                return self.product(t.args)
            case "/", [u, v] if _is_slashed(t) or self.script:
                return d("slash", self.operand(u, 8), d("gap") + self.operand(v, 9))
            case "/", [u, v]:
                return self.fraction(self.inside(u), self.inside(v))
            case "^", [u, v]:
                scripted = visible(u).op in ("subs", "diff", "sqrt") or (
                    u.op == "$" and (parts(u.name).accent in ("star", "prime") or parts(u.name).interior)
                )
                base = self.bracketed(u) if scripted else self.operand(u, ATOMIC)
                return self.raised(base, self.inside(v, script=True))
            case "sqrt", [u]:
                return (
                    d("sqrt", self.inside(u)) if width(u) <= WIDE + 14 else self.raised(self.bracketed(u), d("slash", "1", "2"))
                )
            case "diff", [u, x]:
                above, below = d("partial"), d("partial") + self.set(x)
                if u.op == "diff" and u.args[1] is x and not parts(x.name).accent:
                    above, below, u = d("^", above, "2"), d("partial") + d("^", self.set(x), "2"), u.args[0]
                if level(visible(u)) == ATOMIC and u.op != "diff" and width(u) < 16:
                    return self.fraction(above + d("join") + self.inside(u), below)
                return self.fraction(above, below) + d("join") + self.bracketed(u)
            case "subs", [body, *_]:
                return self.substitution(body, t.args[1:])
            case "abs", [u]:
                return d("abs", self.set(u))
            case "coeff", [u, x, k]:
                return d("[", self.set(x) if k.value == 1 else d("^", self.set(x), self.set(k))) + d("space") + self.operand(u, 8)
            case op, [u, x] if op in _OPERATIONS:
                return d("_", d.upright(_OPERATIONS[op]), self.inside(x)) + d("space") + self.operand(u, ATOMIC)
            case "&", [first, *rest]:
                return self.set(first) + "".join(d(link.op) + self.set(link.args[1]) for link in rest)
            case op, [u, v] if op in RELATIONS:
                return self.set(u) + d(op) + self.set(v)
            case "not", [p]:
                return d("lead word", "not") + self.operand(p, 7)
            case "exists", [body, *_]:
                return d("exists", self.listing(t.args[1:])) + self.set(body)
            case "implies" | "iff", [p, q]:
                return self.operand(p, 3) + d(t.op) + self.operand(q, 3)
            case "and" | "or", [*_]:
                return self.word(t.op).join(self.operand(a, 5) for a in t.args)
        return self.name(t.op) + d("join") + (self.bracketed(t.args[0]) if len(t.args) == 1 else d("(", self.listing(t.args)))

    def raised(self, base: str, exponent: str) -> str:
        """In Typst a script holds its whole base, so it is given only the closing bracket, which lets the rest break."""
        opening = base.removesuffix("paren.r")
        return opening + self.d("^", "paren.r", exponent) if opening != base else self.d("^", base, exponent)


def latex(t: Term) -> str:
    """One piece of mathematics, for a notebook or a figure."""
    return Setter(LATEX, nested=True).set(t).replace(r"\allowbreak ", "")
