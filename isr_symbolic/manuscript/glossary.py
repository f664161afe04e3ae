"""What the manuscript itself says its names mean, and formulas with those names written out.

A function with no formula becomes a symbol of its own at each argument. What is proved so holds for every such function; what
fails so shows nothing, and the formula comes with a `caveat` that says why.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache

from isr_symbolic.kernel.terms import Term, node, substitute, subterms, symbol
from isr_symbolic.language.names import FUNCTIONS, KEYWORDS, YIELDING, parts
from isr_symbolic.language.notation.derivatives import TIME, rate
from isr_symbolic.language.printer import show
from isr_symbolic.model.operators import variables_of, varied

from .links import COUNTERS
from .reading.formulas import UNLISTED, Known
from .reading.tokens import Token, Unreadable

MAX_NESTING = 50  # definitions within definitions
_BINDING = ("diff", "subs", "sum", "prod")


@dataclass(frozen=True)
class Entry:
    head: Term
    body: Term
    at: Token

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(argument.name for argument in self.head.args)

    @property
    def place(self) -> str:
        return f"{self.at.source}:{self.at.line}"


@dataclass(frozen=True)
class Meaning:
    """A formula as the engine gets it. `caveat` says why a counterexample to it would show nothing."""

    term: Term
    caveat: str = ""
    definitions: tuple[tuple[str, str], ...] = ()


def is_call(t: Term) -> bool:
    """Of a function that is not built in."""
    return t.op.isidentifier() and t.op not in (*FUNCTIONS, *YIELDING, *KEYWORDS)


def name_of(t: Term) -> str:
    return t.op if is_call(t) else t.name


def names_in(*terms: Term) -> set[str]:
    return set(filter(None, map(name_of, subterms(*terms))))


@dataclass
class Glossary:
    entries: dict[str, Entry] = field(default_factory=dict)
    unsure: dict[str, str] = field(default_factory=dict)  # names whose meaning is not known, or not for sure, with the cause
    arrays: set[str] = field(default_factory=set)  # names of matrices and vectors
    free: set[str] = field(default_factory=set)  # symbols that the author has declared, in an isr comment
    variables: set[str] = field(default_factory=set)  # arguments, and what has a rate: an equation does not define these
    seen: set[str] = field(default_factory=set)
    stand_ins: dict[Term, Term] = field(default_factory=dict)

    @property
    def known(self) -> Known:
        functions = {name: entry.parameters for name, entry in self.entries.items() if entry.parameters}
        return Known(functions, self.entries.keys() - functions.keys(), self.free - self.entries.keys())

    def note(self, term: Term) -> None:
        self.seen |= names_in(term)
        self.variables |= varied([term]) | {name for name in term.symbols if rate(name) in self.seen}

    def define(self, head: Term, body: Term, at: Token, doubt: str = "") -> None:
        name = name_of(head)
        if name in self.entries:
            for other in [other for other, entry in self.entries.items() if name in names_in(entry.body)]:
                self.unsure[other] = f"{other} was defined with an earlier meaning of {name}"
        self.entries[name] = Entry(head, body, at)
        self.variables |= {argument.name for argument in head.args}
        self.arrays.discard(name)
        self.unsure.pop(name, None)
        if doubt:
            self.unsure[name] = f"in the definition of {name}, {doubt}"

    def used_by(self, *terms: Term) -> list[str]:
        """Every name in some terms, and in the definitions that they rest on."""
        names = sorted(names_in(*terms))
        for name in names:
            if entry := self.entries.get(name):
                names += sorted(names_in(entry.body) - {*names, *entry.parameters})
        return names

    def meaning(self, term: Term) -> Meaning:
        names = self.used_by(term)
        if array := next((name for name in names if name in self.arrays), None):
            raise Unreadable(f"{array} is a matrix or a vector, and every symbol here is a real number")
        caveats = [self.unsure[name] for name in names if name in self.unsure and name not in self.free]
        written = self.written(term)
        caveats += self._caveats(term, written)
        places = tuple((name, self.entries[name].place) for name in names if name in self.entries)
        return Meaning(self._abstracted(written), next(iter(caveats), ""), places)

    def written(self, term: Term) -> Term:
        """With each defined name replaced by its text."""

        @cache
        def visit(t: Term, hidden: frozenset[str], depth: int) -> Term:
            if depth > MAX_NESTING:
                raise Unreadable("definitions are nested too deeply, or in a circle")
            entry = None if t.name in hidden else self.entries.get(name_of(t))
            if t.op == "subs":
                values = {pair.args[0].name: visit(pair.args[1], hidden, depth) for pair in t.args[1:]}
                return _at(visit(t.args[0], hidden.union(values), depth), values)
            arguments = [visit(a, hidden.union(variables_of(t)), depth) for a in t.args]
            if entry is None or len(arguments) not in (0, len(entry.parameters)):
                return node(t.op, *arguments) if arguments else t
            body = visit(entry.body, hidden.union(entry.parameters), depth + 1)
            values = {name: value for name, value in zip(entry.parameters, arguments, strict=False) if value.name != name}
            # An argument that does not show in the formula acts through something that was not read.
            return _at(body, values) if values.keys() <= body.symbols else node(t.op, *arguments)

        return visit(term, frozenset(), 0)

    def _is_unknown(self, t: Term) -> bool:
        """Whether a part that is written out has no value, even when its symbols have."""
        if t.op not in _BINDING:
            return is_call(t)
        body, variables = t.args[0], set(variables_of(t))
        if any(is_call(part) and not variables.isdisjoint(part.symbols) for part in subterms(body)):
            return True
        if t.op in ("sum", "prod"):
            return False
        others = body.symbols - variables - self.free
        follows = any(self._has_hidden_meaning(name) or (TIME in variables and rate(name) in self.seen) for name in others)
        return follows or (bool(others) and variables.isdisjoint(body.symbols))

    def _has_hidden_meaning(self, name: str) -> bool:
        """A star, a bar or a hat marks a special value; and f_1 is one of the f_i."""
        found = parts(name)
        return name not in self.free and (name in self.unsure or bool(found.accents or found.marks) or bool(self._family(name)))

    def _family(self, name: str) -> str:
        own = parts(name)
        for other in (*self.entries, *self.unsure) if own.subscripts else ():
            found = parts(other)
            if found.base == own.base and found.marks == own.marks and any(s[0] in COUNTERS for s in found.subscripts):
                return other
        return ""

    def _caveats(self, term: Term, written: Term) -> Iterator[str]:
        for part in subterms(written):
            if part is UNLISTED:
                yield "its cases may not cover every value"
            elif is_call(part):
                yield f"{part.op} has no formula here"
            elif self._is_unknown(part):
                yield f"{show(part)[:60]} depends on something that has no formula here"
        for name in sorted(written.symbols):
            if self._has_hidden_meaning(name):
                yield f"{name} has no formula here"
        for slope in (t for t in subterms(term) if t.op == "diff" and is_call(t.args[0])):
            if any(a.name != slope.args[1].name and slope.args[1].name in self.written(a).symbols for a in slope.args[0].args):
                yield f"{show(slope)[:60]} may be a total derivative or a partial one"

    def _abstracted(self, written: Term) -> Term:
        @cache
        def visit(t: Term) -> Term:
            if self._is_unknown(t):
                return self.stand_ins.setdefault(t, symbol(f"unknown__{len(self.stand_ins)}"))
            return node(t.op, *map(visit, t.args)) if t.args else t

        return visit(written)

    def moved_in(self, term: Term) -> set[str]:
        """The symbols that a formula varies or replaces, while it holds the others fixed."""
        terms = [term, *(self.entries[name].body for name in self.used_by(term) if name in self.entries)]
        calls = ((t, self.entries[t.op]) for t in subterms(*terms) if t.op in self.entries)
        return varied(terms) | {p for t, entry in calls for p, a in zip(entry.parameters, t.args, strict=False) if a.name != p}

    def doubt(self, names: Iterable[str], cause: str) -> None:
        for name in names:
            self.unsure.setdefault(name, cause.format(name))


def _at(body: Term, values: dict[str, Term]) -> Term:
    """Operators act first, and values are put in afterwards."""
    if not values:
        return body
    if any(t.op in _BINDING for t in subterms(body)) or values.keys().isdisjoint(body.symbols):
        return node("subs", body, *(node("=", symbol(name), value) for name, value in values.items()))
    return substitute(body, values)
