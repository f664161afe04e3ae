"""Every sign of the language, with its spellings in plain text, Unicode and LaTeX."""

import re

# (kind of token, its value): spellings. The kind "" is for what only changes the look of a formula.
_SPELLINGS = {
    ("IFF", "iff"): r"<=> <-> ⇔ ⟺ ↔ \iff \Leftrightarrow \Longleftrightarrow \leftrightarrow",
    ("IMPLIES", "implies"): r"=> -> ⇒ ⟹ → \implies \Rightarrow \Longrightarrow",
    ("AND", "and"): r"∧ && \land \wedge",
    ("OR", "or"): r"∨ || \lor \vee",
    ("NOT", "not"): r"¬ \neg \lnot",
    ("EXISTS", "exists"): r"∃ \exists",
    ("EXISTS", "∀"): r"∀ \forall",
    ("SERIES", "sum"): r"∑ \sum",
    ("SERIES", "prod"): r"∏ \prod",
    ("FRAC", "binomial"): r"\binom \dbinom \tbinom",
    ("RELATION", "<="): r"<= ≤ ⩽ ≦ \le \leq \leqslant \leqq",
    ("RELATION", ">="): r">= ≥ ⩾ ≧ \ge \geq \geqslant \geqq",
    ("RELATION", "!="): r"!= ≠ \ne \neq \not=",
    ("RELATION", "="): "= ==",
    ("RELATION", "<"): r"< \lt",
    ("RELATION", ">"): r"> \gt",
    ("IN", "in"): r"∈ \in",
    ("IN", "not in"): r"∉ \notin \not\in",
    ("INFINITY", "∞"): r"∞ \infty",
    ("PLUS", "+"): "+",
    ("MINUS", "-"): "- − – ‐ ‑",
    ("TIMES", "*"): r"* · × ⋅ ∗ ∙ \cdot \times \ast",
    ("DIVIDE", "/"): r"/ ÷ ∕ ⁄ \div",
    ("CARET", "^"): "^ **",
    ("ROOT", "√"): r"√ \sqrt",
    ("FRAC", "frac"): r"\frac \dfrac \tfrac \cfrac \nicefrac",
    ("OPEN", "("): "(",
    ("OPEN", "["): r"[ \lbrack",
    ("OPEN", "{"): r"{ \{ \lbrace",
    ("OPEN", "|"): r"\lvert",
    ("CLOSE", "("): ")",
    ("CLOSE", "["): r"] \rbrack",
    ("CLOSE", "{"): r"} \} \rbrace",
    ("CLOSE", "|"): r"\rvert",
    ("DIFFERENTIAL", "∂"): r"∂ \partial",
    ("GAP", ""): r"\quad \qquad",
    ("TILDE", "~"): "~",
    ("COMMA", ","): ",",
    ("COLON", ":"): r": \colon",
    ("NAME", "log"): r"\log \ln",
    ("NAME", "exp"): r"\exp",
    ("NAME", "min"): r"\min",
    ("NAME", "max"): r"\max",
    ("", "size"): r"\left \right \big \Big \bigg \Bigg \bigl \bigr \Bigl \Bigr \biggl \biggr \Biggl \Biggr",
    ("", "space"): r"\, \; \: \! \> \thinspace \medspace \thickspace \negthinspace \enspace \enskip",
    ("", "layout"): r"$ \( \) \[ \] \displaystyle \textstyle \nonumber \notag \allowbreak \limits \nolimits \boxed",
}
UPRIGHT = r"\\(?:text|mathrm|rm|mathit|textrm|textit|textup|textnormal|mbox|operatorname)(?![A-Za-z])"
_BAR = r"(?:\||\\[lr]?vert(?![A-Za-z]))"
_PAD = r"(?:\s|~|\\[ ,;])*"

# Spellings that need a pattern. They are tried first, and in this order.
_PATTERNS = {
    **{rf"{UPRIGHT}\s*\{{{_PAD}{word}{_PAD}\}}": (word.upper(), word) for word in ("and", "or", "not", "implies", "iff")},
    r"\\(?:mathrm|text|operatorname)\s*\{\s*d\s*\}|\{\s*\\rm\s+d\s*\}|\\mathrm\s+d": ("DIFFERENTIAL", "d"),
    r"\\mathbb\s*\{R\}(?!\s*[_^])": ("REALS", "ℝ"),
    r"\\left\s*\.": ("OPEN", "."),
    r"\\right\s*\.": ("CLOSE", "."),
    rf"\\left\s*{_BAR}": ("OPEN", "|"),
    rf"\\right\s*{_BAR}": ("CLOSE", "|"),
    rf"{_BAR}(?=\s*_)": ("BAR", "|"),
    r"\\hspace\*?\s*\{[^{}]*\}|~{2,}|\$\s+\$": ("GAP", ""),
    r"\\label\s*\{[^{}]*\}": ("", "layout"),
    r"&(?=\s*(?:[=<>]|\\(?:le|ge|ne)q?(?![A-Za-z])))|(?<=[=<>])&(?!&)": ("", "alignment"),
}
_LITERALS = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_LONGEST_FIRST = sorted(_LITERALS, key=len, reverse=True)
_SIGN = re.compile(
    "|".join(
        [*(f"({pattern})" for pattern in _PATTERNS), *(re.escape(s) + "(?![A-Za-z])" * s[-1].isalpha() for s in _LONGEST_FIRST)]
    )
)


def sign_at(text: str, position: int) -> tuple[str, str, int] | None:
    """The kind and the value of the sign that starts here, and where it ends."""
    if not (found := _SIGN.match(text, position)):
        return None
    kind, value = list(_PATTERNS.values())[found.lastindex - 1] if found.lastindex else _LITERALS[found[0]]
    return kind, value, found.end()
