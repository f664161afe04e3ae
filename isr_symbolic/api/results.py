"""The engine's results, with SymPy objects in the user's own symbols beside what they already have."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, cast

import sympy

from isr_symbolic.dynamics import deriver
from isr_symbolic.dynamics.findings import RestPoint
from isr_symbolic.engine import results
from isr_symbolic.errors import suggestion
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.terms import Term, read, symbol
from isr_symbolic.language.build import at
from isr_symbolic.language.folding import unfolded
from isr_symbolic.language.symbolic import Expression

from .symbols import Symbols

LARGEST_FACTORED = 3000  # operations in a formula; no time limit would stop SymPy here


def _fields_of(found: Any, **changed: Any) -> dict[str, Any]:
    return {f.name: getattr(found, f.name) for f in fields(found)} | changed


@dataclass(frozen=True, eq=False, repr=False)
class Result(results.Result):
    symbols: Symbols = field(default_factory=Symbols)

    @property
    def point(self) -> dict[Expression, Expression] | None:
        """The witness as exact SymPy numbers under the user's symbols, ready for `subs`."""
        if self.witness is None:
            return None
        return {self.symbols.of(name): self.symbols.expression(unfolded(read(text))) for name, text in self.witness.items()}


class Results(results.Results):
    def __iter__(self) -> Iterator[Result]:
        return cast(Iterator[Result], super().__iter__())

    def __getitem__(self, step_id: str) -> Result:
        return cast(Result, super().__getitem__(step_id))


def own_result(result: results.Result, symbols: Symbols) -> Result:
    return Result(**_fields_of(result, symbols=symbols))


def own_results(found: results.Results, symbols: Symbols) -> Results:
    return Results(**_fields_of(found, steps=tuple(own_result(r, symbols) for r in found.steps)))


@dataclass(frozen=True)
class Point:
    """A rest point, or a set of them, with the keys that it has in the JSON. What was not proved is None, or empty.

    A state variable that stands for itself in `shares` is free, or is any root of the `equations`.
    """

    name: str
    kind: str
    shares: dict[Expression, Expression]
    equations: tuple[Expression, ...]
    exists: Expression | None
    stable: Expression | None  # where it exists and is not `undecided`
    undecided: Expression | None
    types: dict[str, Expression]
    eigenvalues: tuple[Expression, ...]
    trace: Expression | None
    determinant: Expression | None
    characteristic: tuple[Expression, ...]
    mean_payoff: Expression | None


@dataclass(frozen=True, repr=False)
class Derived(deriver.Derived):
    symbols: Symbols = field(default_factory=Symbols)

    def _expression(self, t: Term | None) -> Expression | None:
        return None if t is None else self.symbols.expression(bare(self.derivation.scope.unfold(t)))

    def _quantity(self, t: Term | None) -> Expression | None:
        """With its names written out it may be long, so it is factored if that is shorter."""
        if (e := self._expression(t)) is None or sympy.count_ops(e) > LARGEST_FACTORED or not e.is_rational_function():
            return e
        return min(e, sympy.factor(e), key=sympy.count_ops)

    def __repr__(self) -> str:
        return f"<Derived: {', '.join(map(repr, self.rest_points)) or 'no rest point'}{', and more is left' * bool(self.left)}>"

    @cached_property
    def points(self) -> tuple[Point, ...]:
        return tuple(map(self._point, self.rest_points))

    @cached_property
    def rates(self) -> dict[Expression, Expression]:
        """The equations of motion that were proved, with the last share of a population eliminated."""
        assert self.derivation.system
        leftover = self.derivation.system.eliminated
        return {self._expression(symbol(f.about[0])): self._expression(at(f.formula, leftover)) for f in self.replicator}

    def point(self, name: str) -> Point:
        if (found := next((p for p in self.points if p.name == name), None)) is None:
            raise KeyError(f"no rest point is named '{name}'{suggestion(name, (p.name for p in self.points))}")
        return found

    def _point(self, p: RestPoint) -> Point:
        condition, quantity = self._expression, self._quantity
        return Point(
            p.name,
            p.kind,
            shares={self.symbols.of(name): quantity(value) for name, value in p.shares.items()},
            equations=tuple(map(condition, p.equations)),
            exists=condition(p.exists),
            stable=condition(p.stable),
            undecided=condition(p.undecided),
            types={kind: condition(f) for kind, f in p.types},
            eigenvalues=tuple(map(quantity, p.eigenvalues)),
            trace=quantity(p.trace),
            determinant=quantity(p.determinant),
            characteristic=tuple(map(quantity, p.characteristic)),
            mean_payoff=quantity(p.mean),
        )


def own_derived(found: deriver.Derived, symbols: Symbols) -> Derived:
    return Derived(**_fields_of(found, results=own_results(found.results, symbols), symbols=symbols))
