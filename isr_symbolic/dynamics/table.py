"""Rest points and their stability as one table, in which each cell knows whether its steps were proved."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from isr_symbolic.engine.results import Result, Results
from isr_symbolic.kernel.terms import TRUE, Term, subterms
from isr_symbolic.language.folding import mentioned
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.game import Point

from .findings import Analysis, Aspect, Kind, RestPoint
from .spectra import Spectrum, Type

Value = TypeVar("Value")
EVERYTHING = "Everything: "  # begins the one entry of `left`, where nothing could be worked out
UNPROVED = "Some of the steps about it were not proved."


@dataclass(frozen=True)
class Cell(Generic[Value]):
    """Unless it is `proved`, the value is a guess. With no steps, it holds by definition or says nothing."""

    value: Value
    steps: tuple[str, ...]
    proved: bool


@dataclass(frozen=True)
class Row:
    """A rest point, or a set of them. A share that stands for itself is free, or is any root of the `equations`.

    The eigenvalues and the types hold where the point exists. `notes` are prose, and follow from proved steps.
    """

    name: str
    kind: Kind
    shares: Point
    equations: tuple[Term, ...]
    exists: Cell[Term | None]
    eigenvalues: Cell[Spectrum]
    types: Cell[tuple[tuple[Type, Term | None], ...]]
    mean: Cell[Term | None]
    notes: tuple[str, ...]
    decimals: Mapping[Term, str]  # numbers with no closed form, rounded; empty unless that was proved
    is_partial: bool  # if not, exactly one of the types holds

    def terms(self) -> Iterator[Term]:
        """Every formula in the four columns."""
        yield from (*self.shares.values(), *self.equations, *self.eigenvalues.value.terms())
        yield from filter(None, [self.exists.value, *(f for _, f in self.types.value)])


@dataclass(frozen=True)
class Name:
    """A name that the table uses: the file's own, or one that the analysis `introduced`."""

    symbol: Term
    value: Term
    introduced: bool


@dataclass(frozen=True)
class Table:
    """`complete` says that there is no other rest point; it is proved only if nothing is `left`.

    `covers` are the steps whose whole content is in the table, the mean payoffs and the introduced names included.
    The gradients and the continuity of payoffs, which cells rest on too, are not among them.
    """

    derivation: Derivation = field(repr=False)
    results: Results = field(repr=False)
    rows: tuple[Row, ...] = ()
    names: tuple[Name, ...] = ()
    complete: Cell[bool] = Cell(False, (), False)
    left: tuple[str, ...] = ()
    covers: tuple[str, ...] = ()
    failure: str = ""
    remarks: tuple[str, ...] = ()


def all_proved(steps: Iterable[str], decided: Mapping[str, Result]) -> bool:
    return all(step in decided and decided[step].verdict in ("proved", "defined") for step in steps)


def tabulated(analysis: Analysis, derivation: Derivation, results: Results) -> Table:
    """The table of an analysis, whose steps are in `derivation` and were decided in `results`."""
    decided = results.of(derivation)
    rows = tuple(_row(point, decided) for point in analysis.rest_points if not _is_ruled_out(point, decided))
    left = [*analysis.left]
    for step, place in analysis.complete.items():
        if not all_proved([*analysis.basis, step], decided) and not _is_out_of_scope(step, decided):
            left.append(f"Whether {place} has rest points beyond those listed.")
    closing = (*analysis.basis, *analysis.complete)
    own = [step for point in analysis.rest_points for steps in point.steps.values() for step in steps]
    covered = {*own, *analysis.introduced.values(), *analysis.complete}
    return Table(
        derivation,
        results,
        rows,
        names_in([t for row in rows for t in row.terms()], analysis, derivation),
        Cell(not analysis.left, closing, not left and all_proved(analysis.basis, decided) and all(r.exists.proved for r in rows)),
        tuple(left),
        tuple(step for step in analysis.ids if step in covered),
        next((text.removeprefix(EVERYTHING).removesuffix(".") for text in left if text.startswith(EVERYTHING)), ""),
        tuple(analysis.remarks),
    )


def names_in(terms: Iterable[Term], analysis: Analysis, derivation: Derivation) -> tuple[Name, ...]:
    """The names that some terms rely on, each after those in its own value. The game's own, such as Pbar, are left out."""
    own = [t for t in subterms(*terms) if (t.name or t.op) in derivation.definitions]
    used = set(mentioned([t for t in own if t.symbols.isdisjoint(derivation.vocabulary.of_state)], derivation.scope))
    items = [item for name, item in derivation.definitions.items() if name in used]
    return tuple(Name(item.head, item.value, item.name in analysis.introduced) for item in items)


def _is_out_of_scope(step: str, decided: Mapping[str, Result]) -> bool:
    return step in decided and decided[step].outcome == "out of scope"


def _is_ruled_out(point: RestPoint, decided: Mapping[str, Result]) -> bool:
    """Whether changes made after the analysis contradict the condition for a point to exist."""
    ruled_out = any(_is_out_of_scope(step, decided) for step in point.steps.get("mean", ()))
    others = [step for step in point.rests_on("exists") if not _is_out_of_scope(step, decided)]
    return point.kind != "vertex" and ruled_out and all_proved(others, decided)


def _row(point: RestPoint, decided: Mapping[str, Result]) -> Row:
    def cell(aspect: Aspect, value: Value) -> Cell[Value]:
        return Cell(value, point.rests_on(aspect), all_proved(point.rests_on(aspect), decided))

    def unless_always(f: Term | None) -> Term | None:
        return None if f is TRUE else f

    types = cell("stable", tuple((kind, unless_always(f)) for kind, f in point.types))
    return Row(
        point.name,
        point.kind,
        point.shares,
        point.equations,
        exists=cell("exists", unless_always(point.exists)),
        eigenvalues=cell("eigenvalues", point.spectrum),
        types=types,
        mean=cell("mean", point.mean),
        notes=point.notes if types.proved else (UNPROVED,),
        decimals=point.decimals if cell("decimals", None).proved else {},
        is_partial=point.is_partial,
    )
