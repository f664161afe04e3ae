"""Expressions and formulas as trees, and the reader for their plain spelling."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

MAX_DEPTH = 150
RELATIONS = {"<": {-1}, "<=": {-1, 0}, "=": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}


class Rejected(Exception):
    """The evidence does not show what it is said to show."""


class Term:
    """A tree. Equal trees are one object, so `is` compares them."""

    def __init__(self, op: str, args: tuple[Term, ...], name: str, value: Fraction) -> None:
        self.op, self.args, self.name, self.value = op, args, name, value
        self.symbols: frozenset[str] = frozenset([name] if op == "$" else []).union(*(a.symbols for a in args))
        if op in ("exists", "rootof"):  # a body, then the symbols that it binds
            self.symbols -= {a.name for a in args[1:]}
        self.depth: int = 1 + max((a.depth for a in args), default=0)
        if self.depth > MAX_DEPTH:
            raise Rejected(f"a formula is nested more than {MAX_DEPTH} deep")

    def __repr__(self) -> str:
        return self.name or (str(self.value) if self.op == "#" else f"{self.op}{list(self.args)}")

    def __reduce__(self) -> tuple[object, ...]:
        return _term, (self.op, self.args, self.name, self.value if self.op == "#" else 0)


@cache
def _term(op: str, args: tuple[Term, ...], name: str, value: Fraction | int) -> Term:
    return Term(op, args, name, Fraction(value))


def node(op: str, *args: Term) -> Term:
    return _term(op, args, "", 0)


def symbol(name: str) -> Term:
    return _term("$", (), name, 0)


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


BINDING = {"iff": 1, "implies": 2, "or": 3, "and": 4, **dict.fromkeys(RELATIONS, 6), "+": 7, "-": 7, "*": 8, "/": 8, "^": 9}


@cache
def read(text: str) -> Term:  # noqa: C901
    """Read a formula as proofs.json spells it."""
    tokens = ["", *reversed(re.findall(r"[0-9]+(?:\.[0-9]+)?|[^\W\d]\w*|[<>!]=|\S", text))]

    def take(*wanted: str) -> str:
        if not tokens[-1] or (wanted and tokens[-1] not in wanted):
            raise Rejected(f"cannot read {text[:60]!r}")
        return tokens.pop()

    def listed(closer: str) -> list[Term]:
        items = [phrase(0)]
        while take(",", closer) == ",":
            items.append(phrase(0))
        return items

    def operand(floor: int) -> Term:
        word = take()
        if word in ("-", "not") and floor <= 7:
            return node(word, phrase(7 if word == "-" else 5))
        if word == "(":
            return (phrase(0), take(")"))[0]
        if word == "exists":
            bound = listed(":")
            return node("exists", phrase(0), *bound)
        if word[0] in "0123456789":
            return literal(Fraction(word))
        if not word.isidentifier() or word in BINDING:
            raise Rejected(f"cannot read {text[:60]!r}")
        if tokens[-1] == "(" and take():
            return node(word, *listed(")"))
        return {"true": TRUE, "false": FALSE}.get(word, symbol(word))

    def phrase(floor: int) -> Term:
        left = operand(floor)
        while (level := BINDING.get(op := tokens[-1], 0)) > floor:
            if op in ("/", "^", "implies", "iff"):
                left = node(take(), left, phrase(level))
                if op != "/" and tokens[-1] == op:
                    raise Rejected(f"{op!r} twice in a row needs brackets")
                continue
            words, parts = [], [left]
            while BINDING.get(tokens[-1]) == level and tokens[-1] != "/":
                words.append(take())
                parts.append(node("-", phrase(level)) if words[-1] == "-" else phrase(level))
            if op in RELATIONS:
                links = list(map(node, words, parts, parts[1:]))
                left = node("&", *links) if links[1:] else links[0]
            else:
                left = node("+" if op == "-" else op, *parts)
        return left

    term = phrase(0)
    if tokens != [""]:
        raise Rejected(f"cannot read {text[:60]!r}")
    return term
