"""Laying a claim or a definition out in rows."""

from isr_symbolic.kernel.terms import RELATIONS, Term, node
from isr_symbolic.report.text.mathematics import visible, width

from .document import Row

LINE = 72  # characters, as `width` counts them


def _links(f: Term) -> tuple[Term, ...]:
    return f.args if f.op == "&" else (f,) if f.op in RELATIONS else ()


def _chain(links: list[Term]) -> Term:
    return node("&", *links) if links[1:] else links[0]


def _broken(f: Term, head: Term | None = None) -> list[Row]:
    """A chain too long for a line continues on the next at a relation."""
    links = list(_links(f))
    if width(f) + (width(head) + 3 if head else 0) <= LINE or not links:
        return [Row([f], head=head)]
    first = 0 if head or width(links[0].args[0]) > 24 and width(links[0]) > LINE else 1
    while not head and first and first < len(links) and width(_chain(links[: first + 1])) <= LINE:
        first += 1
    opening = _chain(links[:first]) if first else links[0].args[0]
    return [Row([opening], head=head), *(Row([link.args[1]], link.op) for link in links[first:])]


def claim_rows(claim: Term) -> list[Row]:
    """Short equations share a row."""
    if claim.op != "and" or all(not part.args or part.op == "or" for part in claim.args):
        return _broken(claim)
    rows: list[Row] = []
    for part in claim.args:
        if rows and not rows[-1].relation and sum(width(f) + 5 for f in (*rows[-1].formulas, part)) <= LINE:
            rows[-1] = Row([*rows[-1].formulas, part])
        else:
            rows += _broken(part)
    return rows


def _as_seen(t: Term) -> Term:
    t = visible(t)
    return node(t.op, *map(_as_seen, t.args)) if t.args else t


def definition_rows(head: Term, written: Term, value: Term | None = None) -> list[Row]:
    """What the author asked for, and then what it came to."""
    if value is None or _as_seen(value) is _as_seen(written):
        return [Row([written], head=head)]
    return _broken(node("=", written, value), head)
