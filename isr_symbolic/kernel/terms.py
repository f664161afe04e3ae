"""Expressions and formulas as trees, and the reader for their plain spelling."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache

MAX_DEPTH = 150
RELATIONS = {"<": {-1}, "<=": {-1, 0}, "=": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
# An operator that binds symbols has its body first, and the symbols at these positions.
BINDERS = {"exists": slice(1, None), "∀": slice(1, None), "rootof": slice(1, 2), "∑": slice(1, 2), "∏": slice(1, 2)}
SERIES = ("∑", "∏")  # (term, index, low, high)
DISCRETE = (*SERIES, "^^", "choose")  # the operators that need whole numbers; "^^" is a power with a whole exponent
_NOUGHT = Fraction(0)  # the value of nearly every term


class Rejected(Exception):
    """The evidence does not show what it is said to show."""


class Term:
    """A tree. Equal trees are one object, so `is` compares them.

    `op` is "#" for a number, which has a `value`, "$" for a symbol, which has a `name`, and otherwise an operator.
    `symbols` are the free ones. A symbol with the value 1 ranges over the whole numbers; unfolding makes these.
    A term is `discrete` if it holds such a symbol, or an operator that needs whole numbers.
    """

    def __init__(self, op: str, args: tuple[Term, ...], name: str, value: Fraction) -> None:
        self.op, self.args, self.name, self.value = op, args, name, value
        self.symbols: frozenset[str] = frozenset([name] if op == "$" else []).union(*[a.symbols for a in args])
        if op in BINDERS and args:
            bound = args[BINDERS[op]]
            inside = args[0].symbols - {a.name for a in bound}
            self.symbols = inside.union(*(a.symbols for a in args[1 + len(bound) :]))
        self.discrete: bool = op in DISCRETE or (op == "$" and value == 1) or any(a.discrete for a in args)
        self.depth: int = 1 + max([0] + [a.depth for a in args])
        if self.depth > MAX_DEPTH:
            raise Rejected(f"a formula is nested more than {MAX_DEPTH} deep")

    def __repr__(self) -> str:
        return self.name or (str(self.value) if self.op == "#" else f"{self.op}{list(self.args)}")

    def __reduce__(self) -> tuple[object, ...]:
        return _term, (self.op, self.args, self.name, self.value or 0)


@cache
def _term(op: str, args: tuple[Term, ...], name: str, value: Fraction | int) -> Term:
    return Term(op, args, name, Fraction(value) if value else _NOUGHT)


def node(op: str, *args: Term) -> Term:
    return _term(op, args, "", 0)


def symbol(name: str, whole: bool = False) -> Term:
    return _term("$", (), name, int(whole))


def spellable(name: str) -> str:
    """A name from a file must be one that a formula could hold. The kernel keeps the others, and "" is that of every number."""
    if not name.isidentifier():
        raise Rejected(f"{name[:60]!r} is not the name of a symbol")
    return name


def literal(value: Fraction | int) -> Term:
    return _term("#", (), "", value)


ZERO, ONE, TRUE, FALSE = literal(0), literal(1), node("and"), node("or")


def subterms(*roots: Term) -> Iterator[Term]:
    """Each distinct part once, outermost first."""
    seen, stack = set(), list(reversed(roots))
    while stack:
        if (term := stack.pop()) not in seen:
            seen.add(term)
            yield term
            stack += reversed(term.args)


@cache
def operators(t: Term) -> frozenset[str]:
    """Those of all its parts."""
    return frozenset([t.op]).union(*map(operators, t.args))


@cache
def is_whole(t: Term) -> bool:
    """Whether an unfolded term is a whole number by its form."""
    if t.op in ("#", "$"):
        return t.discrete or (t.op == "#" and t.value.denominator == 1)
    parts = {"+": t.args, "-": t.args, "*": t.args, "^": t.args, "@": t.args[:1], "if": t.args[1:]}.get(t.op)
    return parts is not None and all(map(is_whole, parts))


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    """Replace free symbols, all at once. A whole symbol takes only whole values, at a point or anywhere else."""
    return _substituted(term, values, {})


def _substituted(t: Term, values: Mapping[str, Term], done: dict[Term, Term]) -> Term:
    if t.symbols.isdisjoint(values):
        return t
    if t.op == "$":
        if t.discrete and not is_whole(values[t.name]):
            raise Rejected(f"{t.name} is a whole number, and is given a value that need not be one")
        return values[t.name]
    if t not in done:
        first = _binding(t, values) if t.op in BINDERS else ()
        done[t] = node(t.op, *first, *[_substituted(a, values, done) for a in t.args[len(first) :]])
    return done[t]


def _binding(t: Term, values: Mapping[str, Term]) -> tuple[Term, ...]:
    """A binder's body with its free symbols replaced, and the symbols that it binds."""
    bound = t.args[BINDERS[t.op]]
    free = {name: value for name, value in values.items() if name in t.args[0].symbols - {s.name for s in bound}}
    if any(variable.name in value.symbols for variable in bound for value in free.values()):
        raise Rejected(f"a substituted symbol is also bound by {t.op!r}; rename one of them")
    return substitute(t.args[0], free), *bound


# How tightly each infix operator holds its operands, and what a prefix operator reaches over.
BINDING = {"iff": 1, "implies": 2, "or": 3, "and": 4, **dict.fromkeys(RELATIONS, 6), "+": 7, "-": 7, "*": 8, "/": 8, "^": 9}
PREFIXES = {"not": 5, "-": BINDING["-"]}
QUANTIFIERS = ("exists", "∀")  # the second is spelled "forall", which a file may also use as a name
_TOKEN = re.compile(r"[0-9]+(?:\.[0-9]+)?|[^\W\d]\w*|[<>!]=|\S")


@cache
def read(text: str) -> Term:
    """Read a formula as proofs.json spells it. A chain such as 0 < x < 1 becomes the "&" of its links."""
    reader = _Reader(text)
    term = reader.phrase()
    if reader.next:
        raise reader.unreadable()
    return term


class _Reader:
    """Precedence climbing. It refuses what a person might read in another way, such as 2^-1*4 and 2^3^2."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens: list[str] = _TOKEN.findall(text)[::-1]

    @property
    def next(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def unreadable(self) -> Rejected:
        return Rejected(f"cannot read {self.text[:60]!r}")

    def take(self, *wanted: str) -> str:
        if not self.next or (wanted and self.next not in wanted):
            raise self.unreadable()
        return self.tokens.pop()

    def listed(self, closer: str) -> list[Term]:
        items = [self.phrase()]
        while self.take(",", closer) == ",":
            items.append(self.phrase())
        return items

    def phrase(self, floor: int = 0) -> Term:
        """As much as is joined by operators that bind more tightly than `floor`."""
        left = self.operand(floor)
        while (level := BINDING.get(self.next, 0)) > floor:
            left = self.pair(left, level) if self.next in ("/", "^", "implies", "iff") else self.row(left, level)
        return left

    def pair(self, left: Term, level: int) -> Term:
        op = self.take()
        term = node(op, left, self.phrase(level))
        if op != "/" and self.next == op:
            raise Rejected(f"{op!r} twice in a row needs brackets")
        return term

    def row(self, first: Term, level: int) -> Term:
        """A sum, a product, a conjunction, a disjunction or a chain of relations."""
        words, parts = [], [first]
        while BINDING.get(self.next) == level and self.next != "/":
            words.append(self.take())
            part = self.phrase(level)
            parts.append(node("-", part) if words[-1] == "-" else part)
        if words[0] not in RELATIONS:
            return node("+" if words[0] == "-" else words[0], *parts)
        links = list(map(node, words, parts, parts[1:]))
        return node("&", *links) if links[1:] else links[0]

    def operand(self, floor: int) -> Term:
        word = self.take()
        if word in PREFIXES and floor <= BINDING["+"]:
            return node(word, self.phrase(PREFIXES[word]))
        if word == "(":
            inner = self.phrase()
            self.take(")")
            return inner
        if word == "exists" or (word == "forall" and self.next.isidentifier() and self.next not in BINDING):
            bound = self.listed(":")
            return node(word if word == "exists" else "∀", self.phrase(), *bound)
        if word[0] in "0123456789":
            return literal(Fraction(Decimal(word)))  # Python limits the digits of an int, but not of a Decimal
        if not word.isidentifier() or word in BINDING:
            raise self.unreadable()
        if self.next == "(":
            self.take()
            return node(word, *self.listed(")"))
        return {"true": TRUE, "false": FALSE}.get(word, symbol(word))
