"""A derivation file as the meaning of a manuscript: which step a label is, and what the paper's names are in the file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.kernel.terms import Term, node, substitute, subterms, symbol
from isr_symbolic.language.names import parts
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation, Step
from isr_symbolic.model.operators import variables_of
from isr_symbolic.model.reading.formulas import admitted, read_in
from isr_symbolic.model.source import Table

from .links import attempt
from .meaning.arrays import Entrywise
from .meaning.glossary import Glossary, Meaning
from .meaning.unknowns import why_unknown
from .meaning.writing import MAX_NESTING
from .mends import BLANK
from .reading.formulas.arithmetic import Reader
from .reading.layout import tree
from .reading.names import Known
from .reading.operators import NOT_WORKED_OUT, UNLISTED, is_call, name_of
from .reading.tokens import Unreadable, tokenize
from .reading.usage import Usage


@dataclass(frozen=True)
class Match:
    """A file, and for a labelled display its step. `given` are the assumptions of the display alone."""

    derivation: Derivation
    known: Known
    notation: Mapping[Term, Term]
    step: Step | None = None
    given: tuple[Term, ...] = ()

    @property
    def assumptions(self) -> tuple[Term, ...]:
        d = self.derivation
        return (*(a.formula for a in (d.assumptions_of(self.step) if self.step else d.assumptions)), *self.given)

    @property
    def criterion(self) -> Term | None:
        """The condition that the step defines, if it defines one."""
        names = [name for name in (self.step.defines if self.step else ()) if name in self.derivation.vocabulary.statements]
        return self.derivation.definitions[names[-1]].head if names else None

    def knows(self, head: Term) -> bool:
        return head in self.notation or self.derivation.vocabulary.find(name_of(head)) is not None

    def meaning(self, term: Term, glossary: Glossary) -> Meaning:
        """A name that the file lacks may have a definition in the manuscript."""
        own: dict[str, str] = {}

        def visit(t: Term, bound: frozenset[str], depth: int) -> Term:
            if t in self.notation:
                return self.notation[t]
            inner = bound.union(variables_of(t)) if t.op in ("sum", "prod") else bound
            arguments = [visit(a, inner, depth) for a in t.args]
            if not name_of(t) or t.name in bound or t is BLANK:
                return node(t.op, *arguments) if arguments else t
            if found := self._by_pattern(t, arguments) or self._by_name(t, arguments):
                return found
            entry = glossary.entries.get(name := name_of(t))
            if not entry or name in glossary.unsure or len(entry.parameters) != len(arguments) or depth > MAX_NESTING:
                raise Unreadable(self._lack(t))
            own[name] = entry.place
            body = visit(entry.body, bound.union(entry.parameters), depth + 1)
            return node("subs", body, *map(partial(node, "="), entry.head.args, arguments)) if arguments else body

        written = visit(term, frozenset(), 0)
        arrays = Entrywise((), written.symbols)
        entries = tuple((place, self._admitted(entry)) for place, entry in arrays.relations(written) if place)
        return Meaning(self._admitted(arrays.statement(written)), "", tuple(own.items()), entries=entries)

    def _admitted(self, term: Term) -> Term:
        if part := next((t for t in subterms(term) if t.op in NOT_WORKED_OUT), None):
            raise Unreadable(why_unknown(part))
        try:
            return admitted(self.derivation, term, to_decide=False)
        except InputError as error:
            raise Unreadable(error.cause) from None

    def _by_pattern(self, t: Term, arguments: Sequence[Term]) -> Term | None:
        """G(z) = G_d(z) holds at every argument, since z stands on both sides."""
        for key, value in self.notation.items():
            names = [argument.name for argument in key.args]
            is_general = all(name in value.symbols and name not in self.derivation.definitions for name in names)
            if is_call(key) and key.op == t.op and len(names) == len(arguments) and is_general:
                return substitute(value, dict(zip(names, arguments, strict=True)))
        return None

    def _by_name(self, t: Term, arguments: Sequence[Term]) -> Term | None:
        vocabulary = self.derivation.vocabulary
        if (name := vocabulary.find(name_of(t))) is None or name in vocabulary.statements:
            return None
        if len(arguments) == len(vocabulary.functions.get(name, ())):
            return node(name, *arguments) if arguments else symbol(name)
        shares = [symbol(share) for share in vocabulary.shares]
        if name in vocabulary.of_state and list(arguments) == shares:
            return symbol(name)
        is_ordered = vocabulary.shares == sorted(vocabulary.shares) and set(arguments) != set(shares)
        if name in vocabulary.of_state and len(arguments) == len(shares) and is_ordered:
            return node("subs", symbol(name), *map(partial(node, "="), shares, arguments))
        raise Unreadable(self._lack(t))

    def _lack(self, t: Term) -> str:
        if t is UNLISTED:
            return "its cases have no 'otherwise'"
        return f"{show(t)[:60]} has no meaning in {self.derivation.short_name}; give it one under [manuscript.notation]"


class Matcher:
    """One file, with its [manuscript] table."""

    def __init__(self, derivation: Derivation) -> None:
        self.derivation, vocabulary = derivation, derivation.vocabulary
        spelled = {name: parts(name).spelling for name in vocabulary.spellings.values()}
        self.known = Known(
            {spelled[name]: tuple(parts(p).spelling for p in ps) for name, ps in vocabulary.functions.items()},
            {spelled[name] for name in derivation.definitions if name in spelled and name not in vocabulary.functions},
            {spelling for name, spelling in spelled.items() if name not in derivation.definitions},
            {spelled[name] for name in vocabulary.shares},
        )
        table = derivation.table.table("manuscript")
        table.allow(("notation", "display"))
        self.whole = Match(derivation, self.known, self._notation(table))
        self.steps = {step.id: step for step in derivation.steps}
        displays = table.table("display")
        self.displays = {label: self._display(label, displays.table(label)) for label in displays.data}

    def match(self, label: str) -> Match | None:
        if label in self.displays:
            return self.displays[label]
        return Match(self.derivation, self.known, self.whole.notation, step) if (step := self._step(label)) else None

    def _step(self, label: str) -> Step | None:
        """A label with no step of its own stands for its first part: S13 for S13.def."""
        return self.steps.get(label) or next((step for name, step in self.steps.items() if name.startswith(f"{label}.")), None)

    def _display(self, label: str, table: Table) -> Match:
        table.allow(("step", "given", "notation"))
        if (step := self._step(name := table.string("step", label))) is None:
            raise table.error(
                f"no step has the id '{name}'{suggestion(name, self.steps)}", "step" if "step" in table.data else None
            )
        with table.reading("given"):
            given = read_in(self.derivation, table.strings("given"), True)[1]
        return Match(self.derivation, self.known, {**self.whole.notation, **self._notation(table)}, step, tuple(given))

    def _notation(self, owner: Table) -> dict[Term, Term]:
        table, notation = owner.table("notation"), {}
        for printed in table.data:
            with table.reading(printed):
                key = attempt(Usage(), self.known, partial(Reader.quantity, nodes=tree(list(tokenize(printed, table.name)))))
                if key.term is None or not name_of(key.term):
                    raise InputError(f"'{printed}' is not one name, as the paper prints it: {key.fault or 'it is a formula'}")
                notation[key.term] = read_in(self.derivation, [table.string(printed)], False)[1][0]
        return notation
