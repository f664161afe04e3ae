"""The operators that need whole numbers.

They unfold to "^^" (base, whole exponent), "choose" (n, k), and "∑" and "∏" (term, index, low, high). The first two have a value
everywhere, 0 to a negative power counting as 0. Their conditions are carried by the guards "^^?" and "choose?", so that a
derivative, in which the exponent is lower by one, asks for no more than the power itself does.
"""

from functools import cache

from ..building import integer
from ..terms import SERIES, Rejected, Term, is_whole, node, subterms
from .domains import bare, needs
from .fixed import fixed, with_fixed_parts

_NOT_WHOLE = "must be whole numbers; declare a symbol whole with `integers` in a file, or with --integer"


def power(base: Term, exponent: Term) -> Term:
    return node("@", node("^^", base, exponent), node("^^?", base, exponent))


def binomial(n: Term, k: Term) -> Term:
    n, k = _plain(n), _plain(k)
    return node("@", node("choose", n, k), node("choose?", n))


def series(op: str, term: Term, index: Term, low: Term, high: Term) -> Term:
    return written_out(node(op, term, index, _plain(low), _plain(high)))


def _plain(t: Term) -> Term:
    """6/2 as 3, so that it is whole by its form."""
    value = None if is_whole(t) or needs(t) else fixed(bare(t))
    return integer(int(value)) if value is not None and value.denominator == 1 else t


def written_out(t: Term) -> Term:
    return with_fixed_parts(t) if t.discrete else t


@cache
def refuse_misuse(relation: Term) -> None:
    """This waits for a whole comparison, since the argument of a function may yet make a bound whole, or fix it."""
    for t in subterms(relation) if relation.discrete else ():
        if t.op == "choose" and not all(map(is_whole, t.args)):
            raise Rejected(f"the arguments of binomial {_NOT_WHOLE}")
        if t.op not in SERIES:
            continue
        term, index, low, high = t.args
        if not is_whole(low) or not is_whole(high):
            raise Rejected(f"the bounds of a sum or product {_NOT_WHOLE}")
        if index.name in low.symbols | high.symbols:
            raise Rejected(f"{index.name} is the index of a sum or product, and is also in its bounds; rename the index")
        if any(index.name in part.args[0].symbols or needs(part.args[0]) for part in subterms(term) if part.op == "if"):
            raise Rejected("a sum or product of piecewise terms needs fixed bounds; split it where the piece changes")
