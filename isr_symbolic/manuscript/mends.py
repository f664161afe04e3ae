"""The statements that differ from a given one in one sign, coefficient or exponent."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice

from isr_symbolic.kernel.terms import ONE, RELATIONS, Term, node, subterms, symbol
from isr_symbolic.language.build import minus, number, total
from isr_symbolic.language.printer import show

from .findings import Mend

BLANK = symbol("blank__0")  # where a number is to be found
MAX_VARIANTS = 150
_TURNED = {"<": (">", "<="), ">": ("<", ">="), "<=": (">=",), ">=": ("<=",)}
_QUOTED = 50  # characters of the term that is changed
Rebuild = Callable[[Term], Term]


@dataclass(frozen=True)
class Variant:
    """`change` is in words, with {} for the number. `build` puts a number, or the blank, in its place."""

    change: str
    build: Rebuild

    def filled(self, value: Fraction) -> Mend:
        return Mend(
            self.change.replace("{}", show(number(value))),
            self.build(number(value)),
            strikes_out=value == 0 and "{}" in self.change,
        )


def variants(link: Term) -> list[Variant]:
    """The right side is suspected first, and a sign before a number."""
    if link.op in _TURNED:
        return [Variant(f"write {op} in place of {link.op}", _constant(node(op, *link.args))) for op in _TURNED[link.op]]
    if link.op == "iff" and all(bound.op in _TURNED for bound in link.args):
        return _in_sides(link.args[1], lambda bound: node("iff", link.args[0], bound))
    return _in_sides(link, lambda t: t) if link.op == "=" else []


def _in_sides(relation: Term, outer: Rebuild) -> list[Variant]:
    kinds = (_sign, _number, _coefficient, _exponent, partial(_count, _counts(relation)))
    found = (v for i in (1, 0) for kind in kinds for site in _sites(relation, i, outer) for v in kind(*site))
    return list(islice(found, MAX_VARIANTS))


def _constant(t: Term) -> Rebuild:
    return lambda _: t


def _sites(parent: Term, i: int, outer: Rebuild) -> Iterator[tuple[Term, Term, int, Rebuild]]:
    """Each part, with its parent, its position there, and the way to put another in its place."""

    def rebuild(new: Term) -> Term:
        return outer(node(parent.op, *parent.args[:i], new, *parent.args[i + 1 :]))

    part = parent.args[i]
    yield part, parent, i, rebuild
    fixed = {"diff": [1], "sum": [1], "prod": [1], "subs": range(1, len(part.args)), "if": [0]}.get(part.op, [])
    for j in range(len(part.args)):
        if j not in fixed:
            yield from _sites(part, j, rebuild)


def _short(t: Term) -> str:
    return text if len(text := show(t)) <= _QUOTED else text[:_QUOTED] + "..."


def _is_summand(part: Term, parent: Term, i: int) -> bool:
    return parent.op in (*RELATIONS, "+", "exp", "row", "tuple") or (parent.op == "/" and i == 0 and part.op != "+")


def _sign(part: Term, parent: Term, i: int, rebuild: Rebuild) -> Iterator[Variant]:
    if _is_summand(part, parent, i) or (parent.op, i) == ("^", 1):
        size = part.args[0] if part.op == "-" else part
        yield Variant(f"change the sign of {_short(size)}", _constant(rebuild(size if part.op == "-" else node("-", part))))


def _number(part: Term, parent: Term, i: int, rebuild: Rebuild) -> Iterator[Variant]:
    if part.op == "#":
        role = "exponent" if (parent.op, i) == ("^", 1) else "coefficient" if parent.op == "*" else "number"
        yield Variant(
            f"change the {role} {show(part)}{f' in {_short(parent)}' * (parent.op not in (*RELATIONS, 'row', 'tuple'))} to {{}}",
            rebuild,
        )


def _coefficient(part: Term, parent: Term, i: int, rebuild: Rebuild) -> Iterator[Variant]:
    factors = part.args if part.op == "*" else (part,)
    if (_is_summand(part, parent, i) or parent.op == "-") and part.op != "-" and all(t.op != "#" for t in factors):
        yield Variant(f"give {_short(part)} the coefficient {{}}", lambda k: rebuild(node("*", k, *factors)))


def _exponent(part: Term, parent: Term, i: int, rebuild: Rebuild) -> Iterator[Variant]:
    if (part.op == "$" or (part.op == "+" and parent.op not in RELATIONS)) and parent.op != "^":
        yield Variant(f"raise {_short(part)} in {_short(parent)} to the power {{}}", lambda k: rebuild(node("^", part, k)))


def _counts(relation: Term) -> frozenset[str]:
    """The symbols in the bounds of its sums and products."""
    return frozenset().union(*(a.symbols for t in subterms(relation) if t.op in ("sum", "prod") for a in t.args[2:]))


def _count(counts: frozenset[str], part: Term, parent: Term, i: int, rebuild: Rebuild) -> Iterator[Variant]:
    """A count is easily out by one, as N is for the N - 1 others of a group."""
    if part.name in counts and parent.op not in ("+", "-"):
        for other in (minus(part, ONE), total([part, ONE])):
            yield Variant(f"change {part.name} in {_short(parent)} to {show(other)}", _constant(rebuild(other)))
