"""Facts, and the rules of signs: what a glance at a term tells, given the signs of some others."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, reduce
from itertools import accumulate
from math import gcd

from .algebra import ALGEBRAIC, expand, vanishes, whole
from .enclosures import sign
from .terms import RELATIONS, ZERO, Rejected, Term, node, subterms

Fact = tuple[str, Term]  # a label to cite it by, and a formula with no 'and' at its top
Signs = set[int]
ANY = {-1, 0, 1}


def facts_of(label: str, f: Term) -> list[Fact]:
    return [fact for part in f.args for fact in facts_of(label, part)] if f.op == "and" else [(label, f)]


@cache
def gap(relation: Term) -> tuple[Term, Signs]:
    """A relation as a difference, the larger side first, and the signs that it allows."""
    left, right = relation.args[::-1] if relation.op[0] == "<" else relation.args
    difference = left if right is ZERO else node("-", right) if left is ZERO else node("+", left, node("-", right))
    return difference, RELATIONS[relation.op.replace("<", ">")]


@cache
def direction(t: Term) -> tuple[object, int]:
    """A key that all constant multiples of a term share, and the sign of this multiple."""
    [p] = whole([expand(t)])
    side = -1 if p and p[max(p)] < 0 else 1
    common = side * gcd(*map(int, p.values()))
    return frozenset((m, c // common) for m, c in p.items()), side


def product(a: Signs, b: Signs) -> Signs:
    return {x * y for x in a for y in b}


def _sum(a: Signs, b: Signs) -> Signs:
    return {s for x in a for y in b for s in ((-1, 0, 1) if x * y < 0 else (x or y,))}


def is_plainly_positive(t: Term, facts: Sequence[Fact]) -> bool:
    """By the rules of signs, or along a chain such as 0 < u <= t."""
    facts = list(facts)
    for _ in range(len(facts)):
        signs = Knowledge(facts).signs
        for f in [f for _, f in facts if f.op in ("<", "<=", "=", ">=", ">")]:
            larger, smaller = f.args[::-1] if f.op[0] == "<" else f.args
            if signs(smaller) <= ({0, 1} if f.op in ("<", ">") else {1}) and not signs(larger) <= {1}:
                facts.append(("", node(">", larger, ZERO)))
    return Knowledge(facts).signs(t) <= {1}


def _of_whole_power(base: Signs) -> Signs:
    """The exponent may be even, or 0."""
    return base | {1}


@cache
def _quotients_and_roots(t: Term) -> list[Term]:
    return [part for part in subterms(t) if part.op in ALGEBRAIC]


def _spellings(atom: Term, terms: Sequence[Term]) -> Iterator[Term]:
    """The parts of the terms that are this quotient or root, once their own parts are multiplied out."""
    for part in (part for t in terms for part in _quotients_and_roots(t)):
        if part.op == atom.op and list(map(expand, part.args)) == list(map(expand, atom.args)):
            yield part


class Knowledge:
    """The signs that a term can have, by the rules of signs and a list of facts."""

    def __init__(self, facts: Sequence[Fact]) -> None:
        self.known: dict[object, Signs] = {}
        self.signs = cache(self._signs)
        self._gaps = [gap(f) for _, f in facts if f.op in RELATIONS]
        for difference, allowed in self._gaps:
            key, side = direction(difference)
            self.known[key] = self.known.get(key, ANY) & product(allowed, {side})

    def _signs(self, t: Term) -> Signs:
        if not t.symbols:
            with suppress(Rejected):  # such as exp(10^9), to which the rules of signs still apply
                return {sign(t)}
        key, side = direction(t)
        return self._from_parts(t) & product(self.known.get(key, ANY), {side}) & (ANY if expand(t) else {0})

    def _from_parts(self, t: Term) -> Signs:
        parts = map(self.signs, t.args)
        match t.op:
            case "+":  # once a sum can have any sign, its other terms need not be looked at
                return ANY if ANY in accumulate(parts, _sum) else reduce(_sum, map(self.signs, t.args))
            case "-":
                return product(next(parts), {-1})
            case "*" | "/":
                return reduce(product, parts)
            case "^":
                return {s ** int(t.args[1].value) for s in next(parts)}
            case "√":
                return {max(s, 0) for s in next(parts)}
            case "exp" | "**" if t.op == "exp" or next(parts) == {1}:
                return {1}
        return _of_whole_power(next(parts)) if t.op == "^^" else ANY

    def is_defined(self, atom: Term) -> bool:
        """Whether the equation of a quotient or a root may be used."""
        if atom.op == "/":
            return 0 not in self.signs(atom.args[1])
        return atom.op == "rootof" or -1 not in self.signs(atom.args[0])

    def shows_zero(self, t: Term) -> bool:
        """Whether t vanishes by the equations of those quotients and roots that are known to be defined.

        1/(x + 1)² and 1/(x² + 2x + 1) are one atom, but the rules of signs may see through only one spelling. Those in t and
        in the facts count, and no other, so that the answer does not depend on what this process has met before.
        """
        written = [t, *(difference for difference, _ in self._gaps)]
        return vanishes(expand(t), lambda atom: any(map(self.is_defined, _spellings(atom, written))))
