"""The comments by which an author guides the audit, such as `% isr: assume b > c`."""

import re

from isr_symbolic.language.names import LETTERS

END_OF_DIRECTIVE = "<end of directive>"
WORDS = ("assume", "integer", "given", "claim", "skip")
_WORD = re.compile(r"\w*")
# The plain spellings of the input language, and their LaTeX.
_PLAIN = {
    rf"(?<![\\A-Za-z])({'|'.join(LETTERS)}|sqrt)(?![A-Za-z])": r"\\\1 ",
    r"(?<![\\{A-Za-z])(and|or)(?![A-Za-z])": r"\\text{ \1 }",
    r"(?<=\s)in(?=\s*[(\[])": r"\\in ",
    "!=": r"\\ne ",
}


def word_of(comment: str) -> str:
    found = _WORD.match(comment)
    return found[0] if found else ""


def as_latex(comment: str) -> str:
    """The formula after the word. Typed with no backslash, its subscripts and exponents need no braces."""
    formula = comment.removeprefix(word_of(comment))
    if "\\" not in formula:
        formula = re.sub(r"(_)([A-Za-z0-9]+)|(\^)([0-9]+)", r"\1\3{\2\4}", formula)
    for plain, latex in _PLAIN.items():
        formula = re.sub(plain, latex, formula)
    return formula
