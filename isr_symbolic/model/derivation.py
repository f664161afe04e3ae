"""A derivation, as data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath
from typing import Literal

from isr_symbolic.kernel.meaning import Scope, substitute
from isr_symbolic.kernel.operators.implicit import Unknowns
from isr_symbolic.kernel.records import Citation
from isr_symbolic.kernel.terms import TRUE, Term, node, subterms, symbol
from isr_symbolic.language.names import Vocabulary
from isr_symbolic.language.printer import show

from .game import Game, dotted
from .source import Table
from .system import System

Origin = Literal["standing", "simplex", "local", "change", "unknown", "supposed"]
PARTS = ("derivation", "corrections", "additions")


@dataclass(frozen=True)
class Assumption:
    name: str
    formula: Term
    origin: Origin


@dataclass(frozen=True)
class Definition:
    """`written` is the author's text; `value` is the same after SymPy has carried out what it asks for.

    `failure` says why the name cannot be used. If it is only `waiting`, the engine has still to compute it.
    """

    name: str
    parameters: tuple[str, ...]
    written: Term
    value: Term
    failure: str = ""
    waiting: bool = False

    @property
    def head(self) -> Term:
        return node(self.name, *map(symbol, self.parameters)) if self.parameters else symbol(self.name)


@dataclass(frozen=True)
class Fixed:
    """Unknowns that are solved together. Linear equations have a `determinant`, and their solution is among the definitions."""

    unknowns: Unknowns
    determinant: Term | None = None


@dataclass(frozen=True)
class Theorem:
    """A textbook theorem applied to the game. Its conclusion is prose that the kernel wrote, not the author."""

    name: str
    conclusion: str
    hypotheses: tuple[str, ...]
    refutes: bool
    citation: Citation = field(hash=False)  # from which the kernel writes the conclusion and the hypotheses


@dataclass(frozen=True)
class Step:
    id: str
    claim: Term | None = None
    defines: tuple[str, ...] = ()
    theorem: Theorem | None = None
    given: tuple[Assumption, ...] = ()
    use: tuple[str, ...] = ()
    squares: tuple[Term, ...] = ()
    take: tuple[tuple[str, Term], ...] = ()
    expect: str = "proved"
    text: str = ""
    source: str = ""
    reading: str = ""
    section: int = 0
    headline: bool = False
    read_as: str = ""  # the plain spelling of a claim or of assumptions that were typed otherwise
    fixes: tuple[str, ...] = ()  # the unknowns that it checks, if the program wrote it for that
    ignores: tuple[str, ...] = ()  # the standing assumptions that such a step does without
    rests_on: tuple[str, ...] = ()  # the steps that check the unknowns in this one
    is_routine: bool = False  # one of the many that `derive` writes, each with all the lemmas that it needs


@dataclass(frozen=True)
class Section:
    title: str = ""
    text: str = ""
    part: str = PARTS[0]


@dataclass(frozen=True)
class Axis:
    variable: str
    low: Term
    high: Term

    @property
    def span(self) -> Term:
        return node("&", node("<=", self.low, symbol(self.variable)), node("<=", symbol(self.variable), self.high))


@dataclass(frozen=True)
class Panel:
    kind: str
    title: str
    values: Mapping[str, Term]
    fixed: Mapping[str, Term]
    axes: tuple[Axis, ...] = ()
    plot: tuple[Term, ...] = ()
    where: Term | None = None
    lines: tuple[Term, ...] = ()
    # The rest is for portraits and time courses.
    system: System | None = None
    bounds: Mapping[str, tuple[Term | None, Term | None]] = field(default_factory=dict)  # of each state variable, in the region
    names: Mapping[str, str] = field(default_factory=dict)  # what each strategy, or else each state variable, is called here
    starts: tuple[Mapping[str, Term], ...] = ()
    until: Term | None = None

    @property
    def rates(self) -> dict[str, Term]:
        """In the interior."""
        return self.system.rates if self.system else {}

    @property
    def actual_rates(self) -> list[Term]:
        """With each payoff's cases, which an orbit on an edge obeys."""
        return [symbol(dotted(x)) for x in self.rates]

    @property
    def moving(self) -> frozenset[str]:
        """The symbols that vary over the panel."""
        return frozenset([*self.rates, *(axis.variable for axis in self.axes)])

    @property
    def formulas(self) -> list[Term]:
        """All that is evaluated to draw it. Of an equation, that is its two sides."""
        sides = [side for line in self.lines for side in (line.args if line.op == "=" else [line])]
        ends = [end for axis in self.axes for end in (axis.low, axis.high)]
        return [*self.rates.values(), *self.plot, *sides, self.where or TRUE, *ends, *self._of_motion]

    @property
    def _of_motion(self) -> list[Term]:
        if not self.system:
            return []
        bounds = [end for ends in self.bounds.values() for end in ends]
        stated = [value for start in self.starts for value in start.values()]
        timed = [self.until, *self.actual_rates] if self.until else []
        return [t for t in (self.system.region, *bounds, *stated, *timed) if t]


@dataclass(frozen=True)
class Figure:
    id: str
    caption: str
    panels: tuple[Panel, ...]
    section: int | None = None


@dataclass(frozen=True)
class Derivation:
    name: str
    vocabulary: Vocabulary
    table: Table
    title: str = ""
    credit: str = ""
    summary: str = ""
    parameters: tuple[str, ...] = ()
    integers: tuple[str, ...] = ()  # the symbols that range over the whole numbers
    assumptions: tuple[Assumption, ...] = ()
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    unknowns: tuple[Fixed, ...] = ()
    system: System | None = None
    sections: tuple[Section, ...] = (Section(),)
    steps: tuple[Step, ...] = ()
    figures: tuple[Figure, ...] = ()
    unchecked: tuple[str, ...] = ()
    settings: Mapping[str, Term] = field(default_factory=dict)  # the values that were set
    exponents: Mapping[str, Term] = field(default_factory=dict)  # those of them that were put into exponents
    coordinates: frozenset[str] = frozenset()  # the symbols that are more than the arguments of a function
    formulas: tuple[Term, ...] = ()  # all that the file puts to use: every formula outside a definition, and each name shown
    warnings: tuple[str, ...] = ()  # about formulas that may have been meant otherwise than they were read

    @cached_property
    def game(self) -> Game | None:
        return self.system.game if self.system else None

    @property
    def state(self) -> tuple[str, ...]:
        return self.system.state if self.system else ()

    @property
    def short_name(self) -> str:
        return PurePath(self.name).name

    @cached_property
    def definition_texts(self) -> dict[str, str]:
        return texts_of(self.definitions.values(), (fixed.unknowns for fixed in self.unknowns))

    @cached_property
    def scope(self) -> Scope:
        return Scope(self.definition_texts, self.integers)

    def resolved(self, values: Mapping[str, Term]) -> dict[str, Term]:
        """Values, unfolded and put into each other: with b = 2c and c = 1, b is 2·1."""
        found = stated = {name: self.scope.unfold(value) for name, value in values.items()}
        for _ in values:  # no chain of values is longer than their number
            found = {name: substitute(value, stated) for name, value in found.items()}
        return found

    def assumptions_of(self, step: Step) -> tuple[Assumption, ...]:
        return (*(a for a in self.assumptions if a.name not in step.ignores), *step.given)

    def failure(self, terms: Iterable[Term]) -> str:
        return failure_among(terms, self.definitions)


def texts_of(definitions: Iterable[Definition], unknowns: Iterable[Unknowns]) -> dict[str, str]:
    """What the kernel makes a scope from."""
    return {show(d.head): show(d.value) for d in definitions if not d.failure} | {u.heading: show(u.statement) for u in unknowns}


def needed_by(terms: Iterable[Term], definitions: Mapping[str, Definition]) -> set[str]:
    """The defined names that some terms rely on, directly or through others."""
    names: set[str] = set()
    queue = list(terms)
    while queue:
        new = ({t.name or t.op for t in subterms(*queue)} & definitions.keys()) - names
        names |= new
        queue = [definitions[name].written for name in new]
    return names


def symbols_behind(terms: Iterable[Term], scope: Scope) -> frozenset[str]:
    """The symbols that need values if some terms are to have one. An implicit unknown needs those of its equations."""
    cores = list(map(scope.unfold, terms))
    return frozenset[str]().union(*(t.symbols | scope.implicit.inputs(t) for t in cores)).difference(scope.implicit.solutions)


def warnings_of(derivations: Iterable[Derivation]) -> tuple[str, ...]:
    """A change goes to several files, and is warned of once."""
    return tuple(dict.fromkeys(text for d in derivations for text in d.warnings))


def failure_among(terms: Iterable[Term], definitions: Mapping[str, Definition]) -> str:
    """Why some name in these terms could not be computed, if one could not."""
    used = (definitions.get(t.name or t.op) for t in subterms(*terms))
    return next((d.failure for d in used if d and d.failure), "")
