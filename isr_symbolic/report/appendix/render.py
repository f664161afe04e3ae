"""A document as LaTeX or Typst source, through the templates."""

from collections.abc import Callable
from functools import cache, partial

import jinja2

from isr_symbolic.kernel.terms import Term
from isr_symbolic.report.text.escaping import latex_text, typst_string, typst_text
from isr_symbolic.report.text.mathematics import LATEX, TYPST, Dialect, Setter, width
from isr_symbolic.report.text.prose import Inline, Ref, Relation, Text

from .document import Document, Evidence, Row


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
    """A short formula is kept on one line."""
    source = _math(dialect, Setter(dialect).set(t))
    before, _, after = box.rpartition("#")
    return before + source + after if t.args and width(t) <= 14 else source


def _row(dialect: Dialect, separator: str, row: Row) -> str:
    setter = Setter(dialect)
    lead = (
        setter.set(row.head) + dialect(":=")
        if row.head
        else ("{}" if dialect is LATEX else '""') + dialect(row.relation)
        if row.relation
        else ""
    )
    return separator.join(_math(dialect, lead * (i == 0) + setter.set(f)) for i, f in enumerate(row.formulas))


def _render(
    name: str, document: Document, piece: Callable[[Inline, dict[str, int]], str], **functions: Callable[..., str]
) -> str:
    anchors = {block.anchor: i for i, block in reversed(list(enumerate(document.blocks))) if isinstance(block, Evidence)}

    def text(pieces: Text) -> str:
        return "".join(piece(p, anchors) for p in pieces)

    blocks = [(type(block).__name__, block, i) for i, block in enumerate(document.blocks)]
    return _templates().get_template(name).render(document=document, blocks=blocks, text=text, **functions)


def _latex_piece(p: Inline, anchors: dict[str, int]) -> str:
    p = p.formula if isinstance(p, Relation) else p
    if isinstance(p, str | Term):
        return latex_text(p) if isinstance(p, str) else _inline(LATEX, p, r"\mbox{#}")
    if isinstance(p, Ref):
        return rf"\isrref{{{anchors[p.id]}}}{{{latex_text(p.id)}}}" if p.id in anchors else rf"\isrid{{{latex_text(p.id)}}}"
    return rf"\textbf{{{latex_text(p.text)}}}"


def _typst_piece(p: Inline, anchors: dict[str, int]) -> str:
    p = p.formula if isinstance(p, Relation) else p
    if isinstance(p, str | Term):
        return typst_text(p) if isinstance(p, str) else _inline(TYPST, p, "#box[#];")
    if isinstance(p, Ref):
        return f"#link(<step-{anchors[p.id]}>, id[{typst_text(p.id)}]);" if p.id in anchors else f"#id[{typst_text(p.id)}];"
    return f"#strong[{typst_text(p.text)}];"


def latex_body(document: Document) -> str:
    return _render("body.tex", document, _latex_piece, row=partial(_row, LATEX, r",\isrgap "))


def latex_whole(document: Document) -> str:
    return _render("appendix.tex", document, _latex_piece, body=lambda: latex_body(document))


def typst_whole(document: Document) -> str:
    return _render(
        "appendix.typ", document, _typst_piece, row=partial(_row, TYPST, ",#h(1.6em, weak: true) "), string=typst_string
    )
