"""What a theorem is given, and what it gives back."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from .. import records
from ..building import at
from ..terms import ONE, RELATIONS, ZERO, Rejected, Term, node, read, symbol
from .model import SMOOTH, UNNAMED, Model, Strategy
from .region import INEQUALITIES, Region, Side, conjuncts
from .replicator import Point, adds_up

# What a key of a citation holds. "limits" are at least one point, and "points" any number. A "variable" is a strategy or a
# state variable, and "values" are those of some parameters. A tuple lists the words allowed.
Kind = (
    Literal["strategy", "variable", "constant", "quantity", "statements", "values", "point", "points", "limits"] | tuple[str, ...]
)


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
    optional: Collection[str] = ()  # the keys that may be left out
    is_local: bool = False  # whether the conclusion is the same in any larger region
    takes_implicit: bool = False  # whether it needs the rates only around one point, where they are differentiated


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


class Citation:
    """One step's use of a theorem. Each method reads one key, and raises Rejected if it holds something else."""

    def __init__(self, record: records.Citation, model: Model) -> None:
        self.record, self.model, self.region = record, model, Region(model)
        self.about: Mapping[str, Any] = record["about"]
        self.texts: dict[Term, str] = {}  # the kernel has no printer, so a sentence quotes the record
        self.fixed = {name: self._constant(text) for name, text in sorted(record["fixed"].items())}
        for name, value in self.fixed.items():
            if name in (*model.state, *model.scope.implicit.solutions) or model.scope.unfold(read(name)).name != name:
                raise Rejected(f"{name!r} is not a parameter, so it cannot be fixed")
            if not model.symbols(value).isdisjoint(self.fixed):
                raise Rejected(f"the value of {name} depends on a parameter that is fixed")
            if name in model.symbols(model.region):  # the hypotheses would be checked on another region
                raise Rejected(f"the region depends on {name}, so a theorem cannot give it another value")
        for rate in model.rates.values():
            self.smooth(rate, "payoffs and rates")

    @property
    def values(self) -> str:
        return listed([f"`{name} = {self.record['fixed'][name]}`" for name in self.fixed])

    def smooth(self, t: Term, what: str, parameters: Collection[str] = ()) -> Term:
        if not self.model.operators(t, parameters).issubset(SMOOTH):
            moving = listed([*parameters]) or "the state"
            raise Rejected(f"a theorem needs {what} without pieces in {moving}: no if, abs, min or max, and no payoff's 'when'")
        return t

    def completed(self, h: Hypothesis) -> Hypothesis:
        """With the fixed values put in, and a text that says so."""
        claim = self.with_fixed_values(h.claim)
        provisos = ["by the interior formulas"] if self.model.jumps and h.on_boundary else []
        provisos += [f"with {self.values}"] if claim is not h.claim else []
        return Hypothesis(f"{h.text} ({', '.join(provisos)})" if provisos else h.text, claim)

    def with_fixed_values(self, t: Term) -> Term:
        """A statement or a quantity, with `subs` around just those sides that depend on a fixed parameter."""

        def depends(part: Term) -> bool:
            return not self.model.symbols(part).isdisjoint(self.fixed)

        if not self.fixed or not depends(t):
            return t
        if t.op in ("and", "or", "not", "implies", "&", *RELATIONS):
            return node(t.op, *map(self.with_fixed_values, t.args))
        if t.op == "subs" and not any(map(depends, t.args[1:])):  # one list of replacements reads better than two
            return node("subs", *t.args, *at(t, self.fixed).args[1:])
        return at(t, self.fixed)

    def is_zero(self, t: Term) -> bool:
        """Evidently, with the fixed values, and wherever it is defined."""
        return self.model.is_zero(self.with_fixed_values(t))

    def choice(self, key: str, words: Sequence[str]) -> str:
        if self.about[key] not in words:
            raise Rejected(f"{key!r} must be one of {', '.join(words)}")
        return str(self.about[key])

    def strategy(self, key: str) -> Strategy:
        by_name = {s.name: s for population in self.model.populations for s in population}
        return by_name[self.choice(key, list(by_name))]

    def variable(self, key: str) -> Term:
        """A strategy's name stands for its share."""
        if any(s.name == self.about[key] for population in self.model.populations for s in population):
            return self.share(self.strategy(key))
        x = symbol(self.choice(key, self.model.state))
        self.texts[x] = x.name
        return x

    def share(self, strategy: Strategy) -> Term:
        others = [s.share for s in self.model.population_of(strategy) if s is not strategy]
        self.texts[self.model.weight(strategy)] = strategy.share or " - ".join(["1", *others])
        return self.model.weight(strategy)

    def constant(self, key: str) -> Term:
        return self._constant(self.about[key])

    def quantity(self, key: str) -> Term:
        value = self.smooth(read(self.about[key]), f"a {key}")
        self.texts[value] = self.about[key]
        return value

    def relations(self, key: str, allowed: Collection[str], kind: str) -> list[Term]:
        """The parts of some statements. A key that is left out has none."""
        found = []
        for statement in map(read, self.about.get(key, [])):
            parts = list(conjuncts(statement, self.model))
            if not parts or any(f.op not in allowed or self.model.is_constant(f) for f in parts):
                raise Rejected(f"{key!r} takes {kind} in the state variables; a condition on parameters belongs in 'given'")
            found += [node(f.op, *(self.smooth(side, f"a {key!r}") for side in f.args)) for f in parts]
        return found

    def part(self) -> list[Side]:
        """The part of the region that `where` picks."""
        return [Side.of(f) for f in self.relations("where", INEQUALITIES, "inequalities")]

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
        named = (p for p in self.model.populations if all(s.share != UNNAMED for s in p))
        if not all(adds_up({s.share: point[s.share] for s in p}, self.model.scope) for p in named):
            raise Rejected("the shares of a point do not add up to 1")
        return point

    def name(self, point: Point) -> str:
        """A vertex of a simplex goes by its strategy, and any other point by its coordinates."""
        values = [f"`{self.texts[value]}`" for value in point.values()]
        shares = self.region.shares(point)
        if self.region.name == "simplex" and ONE in shares and all(v is ONE or v is ZERO for v in shares):
            return self.model.populations[0][shares.index(ONE)].name
        return f"({', '.join(values)})" if values[1:] else f"`{self.model.state[0]} = {values[0][1:]}"
