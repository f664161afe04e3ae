"""Collecting a file's definitions, and working them out in the order of their dependencies."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.terms import Term, subterms, symbol
from isr_symbolic.language.lexer import tokenize
from isr_symbolic.language.limits import unfold_within_limits
from isr_symbolic.language.names import COMPUTED, RESERVED, Vocabulary
from isr_symbolic.language.parser import is_statement, parse, parse_shape
from isr_symbolic.model.derivation import Definition, failure_among
from isr_symbolic.model.source import Table

if TYPE_CHECKING:
    from .computed import Computer


@dataclass(frozen=True)
class _Entry:
    parameters: tuple[str, ...]
    body: str | Term
    table: Table
    key: str


class Definitions:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.scope = Scope({})
        self.declared: set[str] = set()
        self.entries: dict[str, _Entry] = {}
        self.done: dict[str, Definition] = {}
        self._computer: Computer | None = None

    def declare(self, name: str) -> str:
        if name in RESERVED:
            raise InputError(f"'{name}' is a word of the language, so choose another name")
        if self.vocabulary.find(name):
            raise InputError(f"'{name}' is already declared, or is one of the game's own names")
        self.declared.add(name)
        return self.vocabulary.declare(name)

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
            self.vocabulary.functions[name] = len(names) - 1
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

    def resolve(self) -> dict[str, Definition]:
        for name, entry in self.entries.items():
            try:
                self._resolve(name, ())
            except RecursionError:
                raise entry.table.error("definitions are nested too deeply", entry.key) from None
        return self.done

    def _resolve(self, name: str, waiting: tuple[str, ...]) -> None:  # noqa: C901
        entry = self.entries[name]
        if name in waiting:
            circle = " -> ".join([*waiting[waiting.index(name) :], name])
            raise entry.table.error(f"a circular definition: {circle}", entry.key)
        if name in self.done:
            return
        local = self.vocabulary.extended(entry.parameters)
        with entry.table.reading(entry.key):
            if taken := [p for p in entry.parameters if p in RESERVED or self.vocabulary.find(p) in self.entries]:
                raise InputError(f"the argument '{taken[0]}' has the name of something that is defined")
            written = parse_shape(entry.body, local) if isinstance(entry.body, str) else entry.body
            for new in sorted(written.symbols - set(entry.parameters)) if self.vocabulary.is_open else ():
                self.vocabulary.declare(new)
            for used in dict.fromkeys(t.name or t.op for t in subterms(written)):
                if used in self.entries:
                    self._resolve(used, (*waiting, name))
            if isinstance(entry.body, str):
                parse(entry.body, local, computed=True)
            if is_statement(written, local):
                self.vocabulary.statements.add(name)
            value, failure = self._value(name, written)
            if not failure:
                unfold_within_limits(value, self.scope)
                self.scope.table[name] = (tuple(map(symbol, entry.parameters)), value)
                if self._computer and not entry.parameters and value is not written:
                    self._computer.remember(name, value)
        self.done[name] = Definition(name, entry.parameters, written, value, failure)

    def _value(self, name: str, written: Term) -> tuple[Term, str]:
        failure = failure_among([written], self.done)
        if failure or all(t.op not in COMPUTED for t in subterms(written)):
            return written, failure
        from .computed import Computer, NotComputable

        self._computer = self._computer or Computer(self.scope)
        try:
            return self._computer.evaluate(written), ""
        except NotComputable as error:
            return written, f"{name} could not be computed: {error}"
