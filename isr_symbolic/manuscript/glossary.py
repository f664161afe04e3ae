"""What the manuscript itself says its names mean, and formulas with those names written out.

A function with no formula becomes a symbol of its own at each argument. What is proved so holds for every such function; what
fails so shows nothing, and the formula comes with a `caveat` that says why.
"""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache

from isr_symbolic.kernel.terms import Term, node, substitute, subterms, symbol
from isr_symbolic.language.names import FUNCTIONS, KEYWORDS, YIELDING, parts
from isr_symbolic.language.notation.derivatives import TIME, rate
from isr_symbolic.language.printer import show
from isr_symbolic.model.operators import variables_of, varied

from .links import COUNTERS
from .reading import atoms
from .reading.formulas import UNLISTED
from .reading.names import Known
from .reading.tokens import Token, Unreadable

MAX_PARTS = 5000  # of a function that is written out; each level of definitions can double them
MAX_NESTING = 50  # definitions within definitions
STANDARD = {*atoms.FUNCTIONS, "floor", "ceil", "factorial"} - FUNCTIONS.keys()
SUMS_OVER_SETS = ("sum_", "prod_")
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
    symbols: frozenset[str] = frozenset()  # those of the arguments of unknown functions too
    is_opaque: bool = False  # whether it holds a function such as sin, which has a meaning that the engine does not know


def is_call(t: Term) -> bool:
    """Of a function that is not built in."""
    return t.op.isidentifier() and t.op not in (*FUNCTIONS, *YIELDING, *KEYWORDS)


def name_of(t: Term) -> str:
    return t.op if is_call(t) else t.name


def names_in(*terms: Term) -> set[str]:
    return set(filter(None, map(name_of, subterms(*terms))))


@dataclass
class Glossary:
    applied: Container[str] = ()  # names that the author somewhere writes as functions
    entries: dict[str, Entry] = field(default_factory=dict)
    unsure: dict[str, str] = field(default_factory=dict)  # names whose meaning is not known, or not for sure, with the cause
    arrays: set[str] = field(default_factory=set)  # names of matrices and vectors
    free: set[str] = field(default_factory=set)  # symbols that the author has declared, in an isr comment
    variables: set[str] = field(default_factory=set)  # arguments, and what has a rate: an equation does not define these
    seen: set[str] = field(default_factory=set)
    rivals: dict[str, Entry] = field(default_factory=dict)  # the first formula of a name that was given another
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
        self.rivals.pop(name, None)
        self.unsure.pop(name, None)
        if doubt:
            self.unsure[name] = f"in the definition of {name}, {doubt}"

    def as_first_defined(self, term: Term) -> "Glossary | None":
        """The other way to read a formula, if it rests on a name that has two formulas."""
        return replace(self, entries=self.entries | self.rivals) if self.rivals.keys() & self.used_by(term) else None

    def used_by(self, *terms: Term) -> list[str]:
        """Every name in some terms, and in the definitions that they rest on."""
        names = sorted(names_in(*terms))
        for name in names:
            if entry := self.entries.get(name):
                names += sorted(names_in(entry.body) - {*names, *entry.parameters})
        return names

    def meaning(self, term: Term) -> Meaning:
        names = self.used_by(term)
        caveats = [self.unsure[name] for name in names if name in self.unsure]
        abstracted = self._abstracted(written := self.written(term))
        if arrays := sorted(abstracted.symbols & self.arrays):
            raise Unreadable(f"{arrays[0]} is a matrix or a vector, and every symbol here is a real number")
        caveats += self._caveats(term, written)
        places = tuple((name, self.entries[name].place) for name in names if name in self.entries)
        return Meaning(
            abstracted, next(iter(caveats), ""), places, written.symbols, any(t.op in STANDARD for t in subterms(written))
        )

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
        # A symbol that stands in for an unknown part would hide that the part depends on the variable.
        inner = (part for part in subterms(body) if not variables.isdisjoint(part.symbols))
        if any(is_call(part) or (part.op in _BINDING and self._hides_something(part)) for part in inner):
            return True
        return self._hides_something(t)

    def _hides_something(self, t: Term) -> bool:
        """Whether an operator would hold fixed, or pass over, what may depend on its variable."""
        body, variables = t.args[0], set(variables_of(t))
        if any(is_call(part) and not variables.isdisjoint(part.symbols) for part in subterms(body)):
            return True
        if t.op in ("sum", "prod"):
            return False
        if any(part.op.endswith("_") for part in subterms(body)):
            return True  # x_1 may be among the x_k
        others = body.symbols - variables - self.free
        follows = any(
            name in self.applied or self._has_hidden_meaning(name) or (TIME in variables and rate(name) in self.seen)
            for name in others
        )
        return follows or (bool(others) and variables.isdisjoint(body.symbols))

    def _has_hidden_meaning(self, name: str) -> bool:
        """A star, a bar or a hat marks a special value; and f_1 is one of the f_i."""
        found = parts(name)
        return name in self.unsure or (name not in self.free and bool(found.accents or found.marks or self._family(name)))

    def _family(self, name: str) -> str:
        own = parts(name)
        for other in (*self.entries, *self.unsure) if own.subscripts else ():
            found = parts(other)
            if found.base == own.base and found.marks == own.marks and any(s[0] in COUNTERS for s in found.subscripts):
                return other
        return ""

    def _caveats(self, term: Term, written: Term) -> Iterator[str]:
        yield from (_why_unknown(part) for part in subterms(written) if self._is_unknown(part))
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


def _why_unknown(part: Term) -> str:
    if part is UNLISTED:
        return "its cases may not cover every value"
    if part.op in STANDARD:
        return f"nothing is known here of the function {part.op}"
    if part.op.startswith(SUMS_OVER_SETS):
        return "a sum or product over a set is not worked out"
    what = {"diff": "a derivative", "subs": "a value at a point"}.get(part.op, "a sum or product")
    return f"{part.op} has no formula here" if is_call(part) else f"{what} depends on something that has no formula here"


def _at(body: Term, values: dict[str, Term]) -> Term:
    """Operators act first, and values are put in afterwards."""
    if not values:
        return body
    if sum(1 for _ in subterms(body)) > MAX_PARTS:
        raise Unreadable(f"with its definitions written out, this has more than {MAX_PARTS:,} different parts")
    if any(t.op in _BINDING for t in subterms(body)) or values.keys().isdisjoint(body.symbols):
        return node("subs", body, *(node("=", symbol(name), value) for name, value in values.items()))
    return substitute(body, values)
