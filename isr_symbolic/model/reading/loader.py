"""A derivation file, checked and turned into a Derivation. Each kind of table has a reader in a module beside this one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import tomli_w

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.ambiguity import review
from isr_symbolic.language.names import Role, Vocabulary
from isr_symbolic.language.notation.signs import definition_readings
from isr_symbolic.language.parser import is_plain, parse_name, reading_of
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import PARTS, Assumption, Derivation, Figure, Fixed, Origin, Section, Step
from isr_symbolic.model.source import Address, Table
from isr_symbolic.model.system import System

from .computation import Compute
from .definitions import Definitions
from .figures import FigureReader
from .formulas import FormulaReader
from .steps import StepReader, unnamed
from .systems import SystemReader
from .textfile import read_text
from .unknowns.reader import UnknownsReader

FORMAT = 1
_TOP_KEYS = "format title credit summary parameters variables integers assume define strategies populations dynamics"
_TOP_KEYS += " unknowns step section figure unchecked manuscript"
_SECTION_KEYS = "title text part assume step figure"


def load(path: Path) -> Derivation:
    return build(Table.parse(read_text(path), str(path)))


def build(table: Table) -> Derivation:
    return Loader(table).derivation()


def reread(d: Derivation, exponents: Mapping[str, Term], compute: Compute | None = None) -> Derivation:
    """A derivation's file again, with values in exponents, or with a way to do heavy computations. Changes are not kept."""
    fresh = replace(Loader(d.table, exponents, compute).derivation(), warnings=d.warnings)
    return replace(d, **{field.name: getattr(fresh, field.name) for field in fields(Derivation)})  # a subclass keeps its own


def from_data(
    data: Mapping[str, Any], name: str, exponents: Mapping[str, Term] | None = None, warnings: tuple[str, ...] = ()
) -> Derivation:
    """For a file that the program has made: it goes through the same text as any other, with the warnings of its original."""
    kept = {key: value for key, value in data.items() if value or key == "parameters"}
    table = replace(Table.parse(tomli_w.dumps(kept), name), is_typed=False)
    return replace(Loader(table, exponents).derivation(), warnings=warnings)


def single_claim(claim: str, given: Sequence[str], symbols: Iterable[str] = (), integers: Iterable[str] = ()) -> Derivation:
    """What `isr prove` decides: one step, whose symbols need no declaration. `symbols` were not typed, so they are no slips."""
    loader = Loader(Table({}, "--given"))
    try:
        whole = loader.definitions.declare_integers(integers)
    except InputError as error:
        raise error.at("--integer") from None
    definitions, texts = [text for text in given if ":=" in text], [*(text for text in given if ":=" not in text), claim]
    defined = _define_given(definitions, loader.definitions, symbols)
    formulas: list[Term] = []
    for count, text in enumerate(texts, 1):
        try:
            formulas.append(loader.read.formula(text, True, claimed=count == len(texts)))
        except InputError as error:
            raise error.at("the claim" if count == len(texts) else "--given") from None
    if loader.vocabulary.has_misread_e:
        return single_claim(claim, given, ["e", *symbols], integers)
    warnings = review(loader.vocabulary, loader.definitions.scope)
    step = Step("claim", formulas[-1], given=unnamed(formulas[:-1]), read_as=reading_of(texts, formulas, defined))
    return Derivation(
        "claim",
        loader.vocabulary,
        loader.root,
        integers=whole,
        definitions=loader.definitions.done,
        steps=(step,),
        warnings=warnings,
    )


def _define_given(texts: Sequence[str], definitions: Definitions, symbols: Iterable[str]) -> list[str]:
    """Work out definitions such as G(z) := z^2, and return how those were read that are not in the plain spelling."""
    lines = {definitions.add_line(text, Table({}, "--given")): text for typed in texts for text in definition_readings(typed)}
    for name in symbols:
        definitions.vocabulary.declare(name, definitions.vocabulary.role(name) or "variable")
    definitions.resolve()
    readings = []
    for name, text in lines.items():
        if (item := definitions.done[name]).failure:
            raise InputError(
                f"{name} takes too long to compute here; define it in a file" if item.waiting else item.failure, "--given"
            )
        head, _, body = text.partition(":=")
        if not (is_plain(head, item.head) and is_plain(body, item.written)):
            readings.append(f"{show(item.head)} := {show(item.written)}")
    return readings


class Loader:
    """Reads the names first, then what they stand for, and then the formulas that use them."""

    def __init__(self, root: Table, exponents: Mapping[str, Term] | None = None, compute: Compute | None = None) -> None:
        self.root, self._options = root, (exponents, compute)
        self.vocabulary = Vocabulary(is_open="parameters" not in root.data)
        self.definitions = Definitions(self.vocabulary, exponents or {}, compute)
        self.read = FormulaReader(self.definitions)
        self.system: System | None = None
        self.unknowns: tuple[Fixed, ...] = ()
        self.shown: dict[Address, tuple[str, ...]] = {}  # the names that each defining step shows

    def _with_the_symbol_e(self) -> "Loader":
        fresh = Loader(self.root, *self._options)
        fresh.vocabulary.declare("e")
        return fresh

    def derivation(self) -> Derivation:
        root = self.root
        self._check_format()
        parameters = self._symbols("parameters", "parameter")
        self._symbols("variables", "variable")
        with root.reading("integers"):
            integers = self.definitions.declare_integers(root.strings("integers"))
        if not self.vocabulary.is_open:
            parameters += tuple(name for name in integers if name not in parameters and self.vocabulary.role(name) == "parameter")
        self._define(parameters)
        standing = self._assumptions(root.table("assume"), "standing", ())
        standing += self._regions
        steps, figures = self._steps(standing), self._figures()
        if self.vocabulary.has_misread_e:
            return self._with_the_symbol_e().derivation()
        warnings = review(self.vocabulary, self.definitions.scope, root.place_of) if root.is_typed else ()
        formulas = (*self.read.seen, *(self.definitions.done[name].head for names in self.shown.values() for name in names))
        self.definitions.refuse_too_large(formulas)
        return Derivation(
            name=root.name,
            vocabulary=self.vocabulary,
            table=root,
            title=root.prose("title"),
            credit=root.prose("credit"),
            summary=root.prose("summary"),
            parameters=parameters,
            integers=integers,
            assumptions=standing,
            definitions=self.definitions.done,
            unknowns=self.unknowns,
            system=self.system,
            sections=(*map(_heading, root.tables("section")), Section()),
            steps=steps,
            figures=figures,
            unchecked=tuple(root.strings("unchecked")),
            exponents=self.definitions.exponents,
            coordinates=self.definitions.arguments.coordinates,
            formulas=formulas,
            warnings=warnings,
        )

    def _check_format(self) -> None:
        self.root.allow(_TOP_KEYS.split())
        if not self.root.data:
            raise InputError("the file is empty, so there is nothing to check", self.root.name)
        if self.root.data.get("format", FORMAT) != FORMAT:
            raise self.root.error(f"this release reads derivation files of format {FORMAT}", "format")
        for section in self.root.tables("section"):
            section.allow(_SECTION_KEYS.split())

    def _symbols(self, key: str, role: Role) -> tuple[str, ...]:
        with self.root.reading(key):
            return tuple(self.definitions.declare(parse_name(text), role) for text in self.root.strings(key))

    @property
    def _groups(self) -> list[Table]:
        """The tables that hold steps. Those outside any section come last, so that they can use all the rest."""
        return [*self.root.tables("section"), self.root]

    def declare(self, parameters: tuple[str, ...] = ()) -> tuple[SystemReader, UnknownsReader]:
        """Declare every name before reading any formula, so that the order in the file is free."""
        players = SystemReader(self.root, self.read, parameters)
        players.declare()
        unknowns = UnknownsReader(self.root, self.read)
        unknowns.declare()
        table = self.root.table("define")
        for head in table.data:
            lines = definition_readings(f"{head}={table.string(head)}")
            for own_head, body in [line.split("=", 1) for line in lines] if lines[1:] else [(head, table.string(head))]:
                self.definitions.add(own_head, body, table, head)
        for group in self._groups:
            for step in group.tables("step"):
                lines = [line for typed in step.strings("define") for line in definition_readings(typed)]
                self.shown[step.address] = tuple(self.definitions.add_line(line, step) for line in lines)
        return players, unknowns

    def _define(self, parameters: tuple[str, ...]) -> None:
        players, unknowns = self.declare(parameters)
        system = players.define()
        self.unknowns = unknowns.solve()
        self.definitions.resolve()
        unknowns.confirm()
        self.system = system and players.confirm(system)

    @property
    def _regions(self) -> tuple[Assumption, ...]:
        system = self.system or System()
        simplices = (Assumption(name, formula, "simplex") for name, formula in system.simplices.items())
        return (*simplices, *(Assumption(name, formula, "standing") for name, formula in system.bounds.items()))

    def _assumptions(self, table: Table, origin: Origin, earlier: Sequence[Assumption]) -> tuple[Assumption, ...]:
        for name in table.data:
            if any(a.name == name for a in (*earlier, *self._regions)):
                raise table.error(f"there is already an assumption named '{name}'", name)
        return tuple(Assumption(name, self.read.one(table, name, True), origin) for name in table.data)

    def _steps(self, standing: tuple[Assumption, ...]) -> tuple[Step, ...]:
        reader = StepReader(self.read, self.system, standing)
        for index, group in enumerate(self._groups):
            shared = () if group is self.root else self._assumptions(group.table("assume"), "local", standing)
            for table in group.tables("step"):
                reader.add(table, index, shared, self.shown[table.address])
        return tuple(reader.steps.values())

    def _figures(self) -> tuple[Figure, ...]:
        return tuple(
            FigureReader(self.read, self.system).figure(table, None if group is self.root else index)
            for index, group in enumerate(self._groups)
            for table in group.tables("figure")
        )


def _heading(section: Table) -> Section:
    return Section(section.prose("title", None), section.prose("text"), section.choice("part", PARTS, PARTS[0]))
