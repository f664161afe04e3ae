"""Collecting a file's definitions, and working them out in the order of their dependencies."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.terms import Term, subterms, symbol
from isr_symbolic.language.lexer import tokenize
from isr_symbolic.language.limits import TooLarge, written_out
from isr_symbolic.language.names import COMPUTED, RESERVED, Role, Vocabulary
from isr_symbolic.language.parser import is_statement, parse, parse_name, parse_shape
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Definition, needed_by, texts_of
from isr_symbolic.model.exponents import with_exponents
from isr_symbolic.model.source import Table

from .arguments import Arguments
from .computation import Computation, Compute, Outcome, without_sympy


@dataclass(frozen=True)
class _Entry:
    """A definition that is not read yet, and where it stands. The game's own come as terms."""

    parameters: tuple[str, ...]
    body: str | Term
    table: Table
    key: str


class Definitions:
    """First every name is added, and then `resolve` fills `done` and `scope`."""

    def __init__(self, vocabulary: Vocabulary, exponents: Mapping[str, Term], compute: Compute | None) -> None:
        self.vocabulary, self.exponents, self.compute = vocabulary, exponents, compute
        self.scope = Scope({})
        self.entries: dict[str, _Entry] = {}
        self.done: dict[str, Definition] = {}
        self.arguments = Arguments(self.done, frozenset(), self.scope.implicit)
        self._computed: list[str] = []
        self._too_large: dict[str, TooLarge] = {}

    def declare(self, name: str, role: Role = "defined") -> str:
        if name in RESERVED:
            raise InputError(f"'{name}' is a word of the language, so choose another name")
        if self.vocabulary.find(name):
            raise InputError(f"'{name}' is already declared, or is one of the game's own names")
        return self.vocabulary.declare(name, role)

    def declare_integers(self, texts: Iterable[str]) -> tuple[str, ...]:
        """Before any name is defined. A symbol that is not yet a parameter or a variable becomes a parameter."""
        names = {self.vocabulary.find(name) or self.declare(name, "parameter") for name in map(parse_name, texts)}
        self.scope = Scope({}, names)
        return tuple(sorted(names))

    def add(self, head: str, body: str, table: Table, key: str) -> str:
        """Note a definition such as G(z) := ..., and return its name."""
        with table.reading(key):
            tokens = tokenize(head)
            kinds, names = " ".join(t.kind for t in tokens), [t.value for t in tokens if t.kind == "NAME"]
            expected = f"NAME OPEN {' COMMA '.join(['NAME'] * (len(names) - 1))} CLOSE" if names[1:] else "NAME"
            if kinds != expected or len(set(names)) != len(names):
                raise InputError(
                    "a definition starts with a name, such as A, or a name and its arguments, such as G(z)", "", head
                )
            name = self.declare(names[0])
        if names[1:]:
            self.vocabulary.functions[name] = tuple(names[1:])
        self.entries[name] = _Entry(tuple(self.vocabulary.find(n) or n for n in names[1:]), body, table, key)
        return name

    def add_line(self, line: str, step: Table) -> str:
        """Note one line of a step's `define`, and return the name that it shows."""
        head, sign, body = line.partition(":=" if ":=" in line else "=")
        with step.reading("define"):
            return self.add(head, body.strip(), step, "define") if sign else self._recall(head)

    def _recall(self, text: str) -> str:
        """A step may show a definition that was made earlier, by giving its name alone."""
        name = self.vocabulary.find(tokens[0].value) if len(tokens := tokenize(text)) == 1 else None
        if name is None or name not in self.entries:
            raise InputError("write a definition as name := formula, or give the name of an earlier one", "", text)
        return name

    def add_derived(self, name: str, body: Term, table: Table, key: str) -> None:
        self.entries[name] = _Entry((), body, table, key)

    def shape(self, name: str) -> Term:
        """A definition as it is written, before anything is worked out."""
        entry = self.entries[name]
        with entry.table.reading(entry.key):
            return self._shape(entry, self.vocabulary.extended(entry.parameters))

    def work_out(self, names: Iterable[str]) -> None:
        for name in names:
            try:
                self._resolve(name, ())
            except RecursionError:
                raise self.entries[name].table.error("definitions are nested too deeply", self.entries[name].key) from None

    def resolve(self) -> None:
        self.work_out(self.entries)
        coordinates = frozenset(self.vocabulary.spellings.values()) - self.done.keys()
        self.arguments = Arguments(self.done, coordinates, self.scope.implicit)
        for name, definition in self.done.items():
            with self.entries[name].table.reading(self.entries[name].key):
                self.arguments.check(definition.written)

    def refuse_too_large(self, used: Iterable[Term]) -> None:
        """A definition that is past a limit is an error only if something uses it."""
        needed = needed_by(used, self.done) if self._too_large else set()
        for name, error in self._too_large.items():
            if name in needed:
                raise self.entries[name].table.error(error.cause, self.entries[name].key)

    def _resolve(self, name: str, users: tuple[str, ...]) -> None:
        """`users` is the chain of definitions that led to this one."""
        entry = self.entries[name]
        if name in users:
            circle = " -> ".join([*users[users.index(name) :], name])
            raise entry.table.error(f"a circular definition: {circle}", entry.key)
        if name in self.done:
            return
        with entry.table.reading(entry.key):
            local = self.vocabulary.extended(entry.parameters)
            written = self._shape(entry, local)
            used = [other for other in dict.fromkeys(t.name or t.op for t in subterms(written)) if other in self.entries]
            for other in used:
                self._resolve(other, (*users, name))
            lacking = next((self.done[other] for other in used if self.done[other].failure), None)
            if isinstance(entry.body, str):  # only now is it known which of its names are statements
                parse(entry.body, local, computed=True)
            elif lacking or self._computes(written):  # a payoff whose shape will not be checked by unfolding it
                parse(show(written), local)
            if is_statement(written, local):
                self.vocabulary.statements.add(name)
            written = with_exponents(written, self.exponents, self.scope)
            definition = Definition(name, entry.parameters, written, written)
            if lacking:
                self.done[name] = replace(definition, failure=lacking.failure, waiting=lacking.waiting)
            else:
                self.done[name] = self._worked_out(definition)

    def _shape(self, entry: _Entry, local: Vocabulary) -> Term:
        if taken := [p for p in entry.parameters if p in RESERVED or self.vocabulary.find(p) in self.entries]:
            raise InputError(f"the argument '{taken[0]}' has the name of something that is defined")
        written = parse_shape(entry.body, local) if isinstance(entry.body, str) else entry.body
        for new in sorted(written.symbols - set(entry.parameters)) if self.vocabulary.is_open else ():
            self.vocabulary.declare(new)
        return written

    def _worked_out(self, definition: Definition) -> Definition:
        """With its value, and entered in the scope; or with the reason why not."""
        name = definition.name
        try:
            if self._computes(definition.written):
                if (outcome := self._outcome(definition)) is None:
                    return replace(definition, failure=f"{name} was not computed, since no step uses it", waiting=True)
                if outcome.value is None:
                    return replace(definition, failure=f"{name} could not be computed: {outcome.failure}")
                definition = replace(definition, value=outcome.value)
            written_out(definition.value, self.scope)
        except TooLarge as error:
            self._too_large[name] = error
            return replace(definition, failure=f"{name} cannot be used: {error.cause}")
        self.scope.table[name] = (tuple(map(symbol, definition.parameters)), definition.value)
        if definition.value is not definition.written and not definition.parameters:
            self._computed.append(name)
        return definition

    def _outcome(self, definition: Definition) -> Outcome | None:
        """Light work is done here and now. The rest is left to `compute`, which can be stopped."""
        if outcome := without_sympy(definition.written, self.scope, self._computed):
            return outcome
        from .computed import Computer, Heavy

        try:
            return Computer(self.scope, self._computed, light_only=True).outcome(definition.written)
        except Heavy:
            if self.compute is None:
                return None
        texts = tuple(texts_of(self.done.values(), self.scope.unknowns).items())
        return self.compute(definition.name, Computation(definition.written, texts, tuple(self._computed), self.scope.integers))

    def _computes(self, written: Term) -> bool:
        return any(t.op in COMPUTED for t in subterms(written)) or self.closes(written)

    def closes(self, written: Term) -> bool:
        """Whether it asks for a closed form."""
        return "closed" not in self.entries and any(t.op == "closed" for t in subterms(written))
