"""What the manuscript itself says its names mean, and what a formula then says about real numbers.

If a counterexample to a formula would show nothing, it comes with a `caveat` that says why.
"""

from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from isr_symbolic.kernel.terms import Rejected, Term, subterms, symbol
from isr_symbolic.language.names import parts
from isr_symbolic.language.notation.derivatives import TIME, rate
from isr_symbolic.language.printer import show
from isr_symbolic.model.operators import varied

from ..reading.names import Known
from ..reading.operators import BOLD, OF_ARRAYS, is_bold, is_call, name_of, names_in
from ..reading.tokens import Token, Unreadable
from .arrays import Entrywise, used_as_matrices, used_as_numbers
from .families import GENERAL, is_index, letters_in_scripts
from .unknowns import Unknowns, is_opaque, why_unknown
from .writing import Entry, Writer


@dataclass(frozen=True)
class Meaning:
    """A formula as the engine gets it. `caveat` says why a counterexample to it would show nothing."""

    term: Term
    caveat: str = ""
    definitions: tuple[tuple[str, str], ...] = ()
    symbols: frozenset[str] = frozenset()  # those of the arguments of unknown functions too
    is_opaque: bool = False  # whether it holds a function such as sin, which has a meaning that the engine does not know
    entries: tuple[tuple[str, Term], ...] = ()  # of a relation between vectors or matrices, each with its place
    stand_ins: tuple[tuple[str, Term], ...] = ()  # the symbols in `term` that stand for unknown parts


@dataclass
class Glossary:
    applied: Container[str] = ()  # names that the author somewhere writes as functions
    entries: dict[str, Entry] = field(default_factory=dict)
    unsure: dict[str, str] = field(default_factory=dict)  # names whose meaning is not known, or not for sure, with the cause
    lost: set[str] = field(default_factory=set)  # those of them that have a formula, which was not read or not exact
    arrays: set[str] = field(default_factory=set)  # plain letters that name matrices and vectors, with or without a formula
    reused: set[str] = field(default_factory=set)  # those of them that have since been used for numbers
    twofold: set[str] = field(default_factory=set)  # functions whose bare name was then defined too
    free: set[str] = field(default_factory=set)  # symbols that the author has declared, in an isr comment
    variables: set[str] = field(default_factory=set)  # arguments, and what has a rate: an equation does not define these
    seen: set[str] = field(default_factory=set)
    of_a_case: set[Entry] = field(default_factory=set)  # definitions that the prose gives for a case; they serve in general
    rivals: dict[str, Entry] = field(default_factory=dict)  # the first formula of a name that was given another
    stand_ins: dict[Term, Term] = field(default_factory=dict)

    @property
    def known(self) -> Known:
        functions = {name: entry.parameters for name, entry in self.entries.items() if entry.parameters}
        return Known(
            functions, self.entries.keys() - functions.keys(), self.free - self.entries.keys(), (), self.arrays, self.twofold
        )

    def note(self, term: Term) -> None:
        self.seen |= names_in(term)
        self.arrays |= used_as_matrices(term) - self.entries.keys() - self.free
        self.reused |= self._reused(term)
        self.variables |= varied([term]) | {name for name in term.symbols if rate(name) in self.seen}

    def define(self, head: Term, body: Term, at: Token, doubt: str = "", within: Term | None = None) -> None:
        name = name_of(head)
        if name in self.entries:
            for other in [other for other, entry in self.entries.items() if name in names_in(entry.body)]:
                self.unsure[other] = f"{other} was defined with an earlier meaning of {name}"
        is_array = self.is_array(body)
        self.entries[name] = Entry(head, body, at, within)
        self.variables |= {argument.name for argument in head.args}
        self.arrays = self.arrays | {name} if is_array else self.arrays - {name}
        self.reused.discard(name)
        self.lost.discard(name)
        self.rivals.pop(name, None)
        self.unsure.pop(name, None)
        if doubt:
            self.unsure[name] = f"in the definition of {name}, {doubt}"

    def forget_reused(self) -> None:
        """The letter of an array that has come to stand for a number is a plain symbol from now on."""
        for name in self.reused:
            for other in [other for other, entry in self.entries.items() if name in names_in(entry.body)]:
                self.unsure.setdefault(other, f"{other} may have been defined with an earlier meaning of {name}")
            self.entries.pop(name, None)
        self.arrays, self.reused = self.arrays - self.reused, set()

    def as_first_defined(self, term: Term) -> "Glossary | None":
        """The other way to read a formula, if it rests on a name that has two formulas."""
        return replace(self, entries=self.entries | self.rivals) if self.rivals.keys() & self.used_by(term) else None

    def note_on_cases(self, term: Term) -> str:
        """What a proof of this formula has to admit, if it uses such a definition."""
        names = [name for name in self.used_by(term) if self.entries.get(name) in self.of_a_case]
        return f"the formula for {names[0]} on line {self.entries[names[0]].at.line} is given for a case" if names else ""

    def used_by(self, *terms: Term) -> list[str]:
        """Every name in some terms, and in the definitions that they rest on."""
        names = sorted(names_in(*terms))
        for name in names:
            if entry := self.entries.get(name):
                names += sorted(names_in(entry.body) - {*names, *entry.parameters})
        return names

    def is_array(self, term: Term) -> bool:
        """Whether a formula has a vector or a matrix as its value."""
        if not any(t.op in OF_ARRAYS or is_bold(t) or name_of(t) in self.arrays for t in subterms(term)):
            return False
        reused = self._reused(term)
        with suppress(Unreadable, Rejected, RecursionError):
            written = Writer(self.entries).written(term, reused)
            return not isinstance(Entrywise(self.arrays - reused, self.free).value(written), Term)
        return True

    def _reused(self, term: Term) -> frozenset[str]:
        """The letters of arrays that a formula plainly uses for numbers."""
        bodies = [self.entries[name].body for name in self.used_by(term) if name in self.entries] if self.arrays else []
        return frozenset(self.arrays & (used_as_numbers(term, *bodies) | (self.reused & names_in(term, *bodies))))

    def meaning(self, term: Term) -> Meaning:
        reused, writer = self._reused(term), Writer(self.entries, self.lost)
        arrays = Entrywise(self.arrays - reused, self.free)
        written = arrays.statement(whole := writer.written(term, reused))
        names = self.used_by(term, *map(symbol, writer.borrowed))
        unknowns = Unknowns(self._may_follow, self.free, self.stand_ins)
        abstracted = unknowns.abstracted(written)
        stand_ins = {stand_in.name: part for part, stand_in in self.stand_ins.items() if stand_in.name in abstracted.symbols}
        opaque = list(filter(is_opaque, stand_ins.values()))
        caveats = [
            *map(why_unknown, opaque),
            *(
                f"{name} is read as a number, though it is also a vector or a matrix"
                for name in sorted(reused & self.entries.keys())
            ),
            *(self.unsure[name] for name in names if name in self.unsure),
            *(
                f"the formula for {name} may not be meant for every index"
                for name, is_family in writer.borrowed.items()
                if is_family
            ),
            *(why_unknown(part) for part in subterms(written) if unknowns.is_unknown(part)),
            *self._caveats(term, written, reused),
        ]
        return Meaning(
            abstracted,
            next(iter(caveats), ""),
            tuple((name, self.entries[name].place) for name in names if name in self.entries and name not in reused),
            written.symbols,
            bool(opaque),
            tuple((place, unknowns.abstracted(entry)) for place, entry in arrays.relations(whole) if place),
            tuple(stand_ins.items()),
        )

    def _may_follow(self, name: str, variables: set[str]) -> bool:
        return name in self.applied or self._has_hidden_meaning(name) or (TIME in variables and rate(name) in self.seen)

    def _has_hidden_meaning(self, name: str) -> bool:
        """A star, a bar or a hat marks a special value; and f_1 is one of the f_i."""
        found = parts(name)
        is_kronecker = found.base == "delta" and len(letters_in_scripts(name) & set(GENERAL + "lmn")) > 1
        if name in self.unsure or name in self.arrays or name.startswith(BOLD) or is_kronecker:
            return True
        return name not in self.free and bool(found.accents or found.marks or self._family(name))

    def _family(self, name: str) -> str:
        own = parts(name)
        for other in (*self.entries, *self.unsure) if own.subscripts else ():
            found = parts(other)
            if replace(found, subscripts=own.subscripts) == own and any(map(is_index, found.subscripts)):
                return other
        return ""

    def _caveats(self, term: Term, written: Term, reused: frozenset[str]) -> Iterator[str]:
        for name in sorted(written.symbols - reused):
            if self._has_hidden_meaning(name):
                yield f"{name} has no formula here"
        for slope in (t for t in subterms(term) if t.op == "diff" and is_call(t.args[0])):
            variable = slope.args[1].name
            if any(a.name != variable and variable in self.used_by(a) for a in slope.args[0].args):
                yield f"{show(slope)[:60]} may be a total derivative or a partial one"

    def moved_in(self, term: Term) -> set[str]:
        """The symbols that a formula varies or replaces, while it holds the others fixed."""
        terms = [term, *(self.entries[name].body for name in self.used_by(term) if name in self.entries)]
        calls = ((t, self.entries[t.op]) for t in subterms(*terms) if t.op in self.entries)
        return varied(terms) | {p for t, entry in calls for p, a in zip(entry.parameters, t.args, strict=False) if a.name != p}

    def doubt(self, names: Iterable[str], cause: str) -> None:
        for name in names:
            self.unsure.setdefault(name, cause.format(name))
