"""What a theorem is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from .. import records
from ..building import at
from ..terms import RELATIONS, Rejected, Term, node, read
from .model import Model, Strategy
from .replicator import Game, Point, adds_up, vertex

# What a key of a citation holds. "limits" are at least one point, and "points" any number. A tuple lists the words allowed.
Kind = Literal["strategy", "constant", "point", "points", "limits"] | tuple[str, ...]


@dataclass(frozen=True)
class Hypothesis:
    """`text` follows from `claim`, and has no full stop yet. Backticks in it hold a formula."""

    text: str
    claim: Term
    on_boundary: bool = False  # whether the text speaks of the payoffs where a share may be 0, and a payoff may jump


@dataclass(frozen=True)
class Argument:
    conclusion: str
    hypotheses: Sequence[Hypothesis]


@dataclass(frozen=True)
class Theorem:
    name: str  # as it reads after "by"
    keys: Mapping[str, Kind]
    argue: Callable[["Citation"], Argument]
    statement: str  # in general terms, with its reason in a few lines; the appendix prints it once
    verdict: records.Verdict = "proved"  # what the hypotheses make of the conclusion


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


class Citation:
    """One step's use of a theorem. Each method reads one key, and raises Rejected if it holds something else."""

    def __init__(self, record: records.Citation, model: Model) -> None:
        self.model = model
        self.about: Mapping[str, Any] = record["about"]
        self.texts: dict[Term, str] = {}  # the kernel has no printer, so a sentence quotes the record
        self.fixed = {name: self._constant(text) for name, text in sorted(record["fixed"].items())}
        for name, value in self.fixed.items():
            if name in model.state or model.scope.unfold(read(name)).name != name:
                raise Rejected(f"{name!r} is not a parameter, so it cannot be fixed")
            if not model.scope.unfold(value).symbols.isdisjoint(self.fixed):
                raise Rejected(f"the value of {name} depends on a parameter that is fixed")

    @cached_property
    def game(self) -> Game:
        return Game(self.model)

    def with_fixed_values(self, t: Term) -> Term:
        """A statement or a quantity, with `subs` around just those sides that depend on a fixed parameter."""

        def depends(part: Term) -> bool:
            return not self.model.scope.unfold(part).symbols.isdisjoint(self.fixed)

        if not self.fixed or not depends(t):
            return t
        if t.op in ("and", "or", "not", "implies", "&", *RELATIONS):
            return node(t.op, *map(self.with_fixed_values, t.args))
        if t.op == "subs" and not any(map(depends, t.args[1:])):  # one list of replacements reads better than two
            return node("subs", *t.args, *at(t, self.fixed).args[1:])
        return at(t, self.fixed)

    def choice(self, key: str, words: Sequence[str]) -> str:
        if self.about[key] not in words:
            raise Rejected(f"{key!r} must be one of {', '.join(words)}")
        return str(self.about[key])

    def strategy(self, key: str) -> Strategy:
        by_name = {s.name: s for population in self.model.populations for s in population}
        return by_name[self.choice(key, list(by_name))]

    def constant(self, key: str) -> Term:
        return self._constant(self.about[key])

    def point(self, key: str) -> Point:
        return self._point(self.about[key])

    def points(self, key: str) -> list[Point]:
        return [self._point(coordinates) for coordinates in self.about[key]]

    def limits(self, key: str) -> list[Point]:
        if not self.about[key]:
            raise Rejected(f"{key!r} needs a point")
        return self.points(key)

    def _constant(self, text: records.Formula) -> Term:
        value = read(text)
        if not self.model.is_constant(value):
            raise Rejected(f"{text} depends on the shares, so it does not name a fixed place")
        self.texts.setdefault(value, text)
        return value

    def _point(self, coordinates: records.Coordinates) -> Point:
        point = {x: self._constant(coordinates[x]) for x in self.model.state}
        if not all(adds_up({s.share: point[s.share] for s in p}, self.model.scope) for p in self.model.populations):
            raise Rejected("the shares of a point do not add up to 1")
        return point

    def name(self, point: Point) -> str:
        """A vertex goes by its strategy, and any other point by its coordinates."""
        pure = (s.name for p in self.model.populations for s in p if point == vertex(s.share, self.model.state))
        return next(pure, None) or "(" + ", ".join(f"`{self.texts[value]}`" for value in point.values()) + ")"
