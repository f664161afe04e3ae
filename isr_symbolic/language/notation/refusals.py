"""Why some text cannot be read, and what to write instead."""

import re
import unicodedata
from collections.abc import Sequence

from isr_symbolic.language.tokens import Token

# Signs and commands that are outside the language: the cause, or what to write.
_ADVICE_FOR = {
    r"| \| \vert \mid \abs": r"write abs(x) or \left|x\right| for an absolute value, and 'or' between statements",
    "&": "write 'and' between statements",
    r"\\": "give one formula at a time, or join statements with 'and'",
    "!": "write '!=' for 'not equal'; there is no factorial",
    r"± ∓ \pm \mp": "state the two signs separately",
    ";": "join statements with 'and', and part arguments with commas",
    r"\coloneqq \equiv \triangleq ≡ ≔": "write = in a claim, and := in a definition",
    r"% \%": "write a percentage as a fraction",
    r"≈ ≃ ∼ ∝ ≪ ≫ \approx \simeq \sim \propto \ll \gg": "it states nothing exact, so write an equation or a bound",
    r"\to \rightarrow \lim \mapsto": "there are no limits or maps; write 'implies' between statements",
    r"∫ ∮ \int \oint \iint": "there are no integrals",
    r"… ⋯ \dots \ldots \cdots": "write out every term",
    r"∇ \nabla": "write each derivative as diff(e, x)",
    r"\mathbf \boldsymbol \bm \vec \pmb \bf": "this marks a vector or a matrix, and every symbol here is a real number",
    r"\mathbb": r"a set or an expectation is no real number; write a range as x \in (0, 1)",
    r"⟨ \langle": "a mean or an inner product needs a name of its own",
    r"\mathscr": r"write \mathcal for a script letter",
    r"\text \mbox \textrm": r"the words of the language are and, or, not, implies, iff and exists; a name may be \mathrm{word}",
    r"\mathrm \operatorname \mathcal": "it takes one word or letter, with no space",
    r"\begin \end": "give the formula without its environment, and write cases as if(test, a, b)",
    r"\over": r"write \frac{a}{b}",
    r"∪ ∩ \cup \cap \subset \setminus": "join ranges with 'or' and 'and'",
    r"\sin \cos \tan \sinh \cosh \tanh": "the only transcendental functions are exp and log",
    "' ′": "a prime belongs to a name; write a derivative as diff(e, x)",
    "#": "a formula takes no comment, and no argument of a macro",
    "?": "state the claim itself, and write cases as if(test, a, b)",
    "@": "write * for a product, and subs(e, x = a) for the value at a point",
    '" ` “ ” ‘ ’': "quotation marks go round the whole formula, and a prime is typed '",
    "\\": "a backslash starts a LaTeX command, such as \\beta; write / for a quotient",
    r"\underbrace \overbrace \color \textcolor \cancel \mathbin \mathrel \phantom": "it only changes the look, so leave it out",
    ".": "write * for a product; a number has one decimal point",
}
ADVICE = {sign: advice for signs, advice in _ADVICE_FOR.items() for sign in signs.split()}

# What stands before a subscript that belongs to no name, and the cause.
_LOOSE_SUBSCRIPTS = {
    r"(?:∂|\\partial)\s*": "a subscript on ∂ is not read; write diff(e, x) or ∂e/∂x",
    r"\\(?:log|ln)\s*": "a logarithm has no base here; write log(x)/log(2)",
    r"\\(?:sum|prod)\s*": r"write \sum_{k=a}^{b}, with the index and both bounds",
    r"\\(?:max|min)\s*": "max and min compare their arguments, as in max(a, b), and cannot range over a set",
    r"\^(?:\{[^{}]*\}|\\?\w+)\s*": r"this follows what may be a power or a label; write x_i^k, or x_i^{\mathrm{k}}",
    r"[)\]}]\s*": r"a subscript cannot go on a bracket; write \left. e \right|_{x=a} for the value at a point",
    r"[0-9]": "a number takes no subscript, and its digits are not grouped",
    r"[^\W_]\s*": "this subscript is empty, or is not a word, a letter or a number",
}


def stray(text: str, position: int) -> str:
    """Why no token starts at this column."""
    if text[position] == "_":
        before = text[max(position - 40, 0) : position]
        causes = (cause for pattern, cause in _LOOSE_SUBSCRIPTS.items() if re.search(pattern + r"\Z", before))
        return next(causes, "a subscript has no meaning without a name before it")
    otherwise = "it is no letter, number, operator or relation, so remove it, or spell it as a name"
    if command := re.match(r"\\(?:[A-Za-z]+|[\\%|])", text[position:]):
        otherwise = "if it is a macro, write what it stands for"
        sign, cause = command[0], f"the LaTeX command {command[0]} is not part of the language"
    elif (sign := text[position]).isascii() and sign.isprintable():
        cause = f"'{sign}' is not part of the language"
    else:
        cause = f"the character U+{ord(sign):04X} ({unicodedata.name(sign, 'unnamed')}) is not part of the language"
    return f"{cause}; {ADVICE.get(sign, otherwise)}"


def unexpected(token: Token, earlier: Sequence[Token], source: str) -> str:
    """Why the grammar cannot go on with this token."""
    between_digits = re.fullmatch("[0-9],[0-9]", source[token.start - 1 : token.end + 1])
    if between_digits and (cause := decimal_comma(source[earlier[-1].start :])):
        return cause
    typed = source[token.start : token.end] or token.value
    return "; ".join(filter(None, [f"'{typed}' was not expected here", _advice(token, [t.kind for t in earlier])]))


def _advice(token: Token, earlier: list[str]) -> str:
    if token.kind in ("INFINITY", "REALS"):
        return r"it is no number, and can stand only in a range such as x \in (0, \infty)"
    if "IN" in (token.kind, *earlier[-1:]):
        return r"write a range as x \in (0, 1), [0, 1) or \{0, 1\}"
    if token.kind == "COMMA":
        return "join statements with 'and', or give them one at a time"
    if token.kind == "DIFFERENTIAL":
        return r"write a derivative as diff(e, x) or \frac{\partial e}{\partial x}"
    if "CARET" in earlier[-2:]:
        return r"what is raised is an exponent, or on a name one mark or word: x^*, x^{+}, x^{\mathrm{in}}"
    if token.kind == "COLON":
        return "write = in a claim, and := only in a definition"
    return r"write both parts of a fraction in braces, as in \frac{1}{2}" if "FRAC" in earlier else ""


def decimal_comma(source: str) -> str:
    """The two readings of a comma between digits, if there is one."""
    found = re.search(r"([0-9]+),([0-9]+)", source)
    if found is None:
        return ""
    other = f"{found[1]}{found[2]} for a whole number" if len(found[2]) == 3 else f"{found[1]}, {found[2]} for two arguments"
    return f"'{found[0]}' is ambiguous; write {found[1]}.{found[2]} for a decimal, or {other}"
