"""A document as LaTeX or Typst source, through the templates."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import jinja2

from isr_symbolic.errors import printable
from isr_symbolic.kernel.terms import Term
from isr_symbolic.report.text.escaping import latex_text, typst_string, typst_text
from isr_symbolic.report.text.mathematics import LATEX, TYPST, Dialect, Setter, width
from isr_symbolic.report.text.prose import Emphasis, Ref, Relation, Strong, plain

from .document import Document, Link, Mark, Piece, Row

LONGEST_UNBROKEN = 12  # characters; a shorter formula in running text is kept on one line


@cache
def _templates() -> jinja2.Environment:
    """Delimiters that neither language uses. Escaping is done by the `text` and `row` functions, for each language."""
    return jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
    )


def _math(dialect: Dialect, source: str) -> str:
    """Typst sets a formula apart if it has spaces at both ends."""
    pieces = source.split("$")
    return "$" + "$".join(piece.strip() if i % 2 == 0 and dialect is TYPST else piece for i, piece in enumerate(pieces)) + "$"


def _inline(dialect: Dialect, t: Term, box: str) -> str:
    source = _math(dialect, Setter(dialect, inline=True).set(t))
    before, _, after = box.rpartition("#")
    return before + source + after if t.args and width(t) <= LONGEST_UNBROKEN else source


def _row(dialect: Dialect, separator: str, row: Row) -> str:
    setter = Setter(dialect)
    lead = ("{}" if dialect is LATEX else '""') + dialect(row.relation) if row.relation else ""
    formulas = separator.join(_math(dialect, lead * (i == 0) + setter.set(f)) for i, f in enumerate(row.formulas))
    return (latex_text if dialect is LATEX else typst_text)(row.words + " " * bool(row.words)) + formulas + row.stop


def _latex_piece(p: Piece, box: str) -> str:
    match p:
        case Term() | Relation():
            return _inline(LATEX, p if isinstance(p, Term) else p.formula, box)
        case Link():
            return rf"\isrlink{{{p.anchor}}}{{{latex_text(_unbroken(p.text))}}}"
        case Mark():
            return rf"\isr{p.sign.replace(' ', '')}{{{p.letter}}}"
        case Strong() | Emphasis():
            return rf"\{'textbf' if isinstance(p, Strong) else 'textit'}{{{latex_text(p.text)}}}"
    return latex_text(p.id if isinstance(p, Ref) else p)


def _typst_piece(p: Piece, box: str) -> str:
    match p:
        case Term() | Relation():
            return _inline(TYPST, p if isinstance(p, Term) else p.formula, box)
        case Link():
            return f"#link(<at-{p.anchor}>)[{typst_text(_unbroken(p.text))}];"
        case Mark():
            return f'#{p.sign.replace(" ", "-")}("{p.letter}");'
        case Strong() | Emphasis():
            return f"#{'strong' if isinstance(p, Strong) else 'emph'}[{typst_text(p.text)}];"
    return typst_text(p.id if isinstance(p, Ref) else p)


def _unbroken(text: str) -> str:
    """A number stays with its word."""
    word, _, last = text.rpartition(" ")
    return f"{word}\u00a0{last}" if word and last[:1].isdigit() else text


def _bookmark(pieces: Sequence[Piece]) -> str:
    """For hyperref, which takes any character by its number."""
    text = printable(plain(p for p in pieces if not isinstance(p, Link | Mark)))
    return "".join(c if c.isascii() and (c.isalnum() or c in " .,") else rf"\unichar{{{ord(c)}}}" for c in text)


def _render(name: str, document: Document, piece: Callable[[Piece, str], str], box: str, **functions: Callable[..., str]) -> str:
    def text(pieces: Sequence[Piece], narrow: bool = False) -> str:
        """In a `narrow` column even a short formula may be broken."""
        return "".join(piece(p, "#" if narrow else box) for p in pieces)

    blocks = [(type(block).__name__, block) for block in document.blocks]
    return _templates().get_template(name).render(document=document, blocks=blocks, text=text, **functions)


def _formula(dialect: Dialect, t: Term) -> str:
    return _math(dialect, Setter(dialect).set(t))


def latex_body(document: Document) -> str:
    row, formula = partial(_row, LATEX, r",\isrgap "), partial(_formula, LATEX)
    return _render("body.tex", document, _latex_piece, r"\mbox{#}", row=row, formula=formula, bookmark=_bookmark)


def latex_whole(document: Document, body: str | None = None) -> str:
    return _render("appendix.tex", document, _latex_piece, "#", body=lambda: body or latex_body(document), bookmark=_bookmark)


def typst_whole(document: Document) -> str:
    row, formula = partial(_row, TYPST, ",#h(1.6em, weak: true) "), partial(_formula, TYPST)
    return _render("appendix.typ", document, _typst_piece, "#box[#];", row=row, formula=formula, string=typst_string)
