"""The region in which the state lives: its sides, its interior, and where a point lies in it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement

from ..algebra import Number
from ..building import at, integer, joined, minus, negative, total
from ..meaning import analyse, bare, needs
from ..operators.fixed import fixed
from ..points import truth
from ..terms import ONE, RELATIONS, ZERO, Rejected, Term, node, symbol
from .model import UNNAMED, Model, Strategy
from .replicator import Point, last_share

INEQUALITIES = ("<", "<=", ">", ">=")
ELIMINATE = "in place of an equation in 'where', leave one variable out of [dynamics] and define it by the others"


@dataclass(frozen=True)
class Side:
    """The inequality low ≤ high, or low < high if it is open. On the side itself the two are equal."""

    low: Term
    high: Term
    is_open: bool = False
    strategy: Strategy | None = None  # the one that is absent there, for a side of a simplex

    @staticmethod
    def of(relation: Term) -> "Side":
        low, high = relation.args if relation.op[0] == "<" else relation.args[::-1]
        return Side(low, high, "=" not in relation.op)

    @property
    def gap(self) -> Term:
        return minus(self.high, self.low)

    def compared(self, op: str) -> Term:
        """`high op low`, turned round if that puts a number last."""
        return node(op.replace(">", "<"), self.low, self.high) if self.high.op == "#" else node(op, self.high, self.low)


def opened(t: Term, model: Model) -> Term:
    """What a name stands for. A function counts as a name if it is called with its own arguments."""
    model.scope.unfold(t)  # which refuses a name that stands for itself
    while (found := model.scope.replacement(t)) and all(variable is value for variable, value in found[1]):
        t = found[0]
    return t


def conjuncts(f: Term, model: Model) -> Iterator[Term]:
    """The parts of a written statement."""
    if (f := opened(f, model)).op in ("and", "&"):
        for part in f.args:
            yield from conjuncts(part, model)
    else:
        yield f


def partial(t: Term, *variables: str) -> Term:
    for x in variables:
        t = node("diff", t, symbol(x))
    return t


class Region:
    """A simplex for each population, and the bounds that `where` sets."""

    def __init__(self, model: Model) -> None:
        self.model = model
        of_shares = set(conjuncts(model.simplices, model))
        self.bounds = [f for f in conjuncts(model.region, model) if f not in of_shares and not model.is_constant(f)]
        self.edges = [Side(ZERO, model.weight(s), strategy=s) for population in model.populations for s in population]
        self.walls = [Side.of(f) for f in self.bounds if f.op in INEQUALITIES]  # they need not be flat

    @property
    def advice(self) -> str:
        """For a message, if an equation ties some state variables together."""
        return f"; {ELIMINATE}" * any(f.op == "=" for f in self.bounds)

    @property
    def name(self) -> str:
        has_shares_only = len(self.model.populations) == 1 and len(self.model.coordinates) == len(self.edges) - 1
        return "simplex" if has_shares_only and not self.bounds else "region"

    @cached_property
    def sides(self) -> list[Side]:
        """They are flat. So the region is convex, and its interior is where each inequality is strict."""
        if len(self.walls) < len(self.bounds) or not all(self.is_linear(s.gap) and self._slopes(s) for s in self.walls):
            cause = "this theorem needs a region with flat sides: each 'where' made of bounds such as 0 <= n <= K"
            raise Rejected(cause + self.advice)
        return [*self.edges, *self.walls]

    @cached_property
    def closed_sides(self) -> list[Side]:
        """For a theorem with hypotheses on the boundary, which an open side would keep out of sight."""
        if any(side.is_open for side in self.sides):
            raise Rejected("this theorem needs a region that holds its boundary: write each 'where' with <= and >=")
        return self.sides

    @property
    def interior(self) -> Term:
        return off(self.sides)

    @property
    def room(self) -> Term | None:
        """That the interior is not empty, without 'exists', if each bound is a constant one on a variable that is no share."""
        model, shares = self.model, [side.high for side in self.edges]
        further = [symbol(name) for name in model.state if symbol(name) not in shares]
        lower = [side for side in self.walls if side.high in further and model.is_constant(side.low)]
        upper = [side for side in self.walls if side.low in further and model.is_constant(side.high)]
        if len(lower) + len(upper) < len(self.bounds):
            return None
        return self.unsettled(node("<", below.low, above.high) for below in lower for above in upper if below.high is above.low)

    @property
    def is_bounded(self) -> bool:
        """Whether each variable that is no share has a lower and an upper bound of its own."""
        model = self.model

        def directions(x: str) -> set[bool]:
            own = (s for s in self.sides if model.scope.unfold(s.gap).symbols.intersection(model.state) == {x})
            return {slope > 0 for side in own for slope in self._slopes(side).values()}

        shares = {side.high.name for side in self.edges}
        return all(x in shares or len(directions(x)) == 2 for x in model.state)

    def has_pole(self, t: Term) -> bool:
        """Whether it depends on the state where a term is defined."""
        return any(map(self.model.varies, needs(self.model.scope.unfold(t))))

    def is_linear(self, t: Term) -> bool:
        model = self.model
        if "if" in model.operators(t) or self.has_pole(t):
            return False
        return all(model.is_zero(partial(t, *pair)) for pair in combinations_with_replacement(model.state, 2))

    def _slopes(self, side: Side) -> dict[str, Number]:
        """Those of the gap's slopes that are numbers other than 0."""
        model = self.model
        slopes = {x: fixed(bare(model.scope.unfold(partial(at(side.gap, model.eliminated), x)))) for x in model.coordinates}
        return {x: slope for x, slope in slopes.items() if slope}

    def _across(self, side: Side) -> tuple[str, Term]:
        """A coordinate, and by how much it changes when the gap grows by 1."""
        x, slope = next(iter(self._slopes(side).items()))
        step = 1 / Fraction(slope)
        return x, integer(int(step)) if step.denominator == 1 else node("/", integer(step.numerator), integer(step.denominator))

    def widening(self, side: Side) -> Term:
        """The rate of a side's gap."""
        signed = [(t.args[0], True) if t.op == "-" else (t, False) for t in (side.gap.args if side.gap.op == "+" else [side.gap])]
        return total(negative(self.model.along(t)) if falls else self.model.along(t) for t, falls in signed)

    def replicates(self, side: Side) -> bool:
        return side.strategy is not None and self.model.replicates(side.strategy)

    def is_invariant(self, side: Side) -> bool:
        """Whether the flow evidently runs along the side, wherever the rates are defined and for all parameters."""
        if self.replicates(side):
            return True
        (x, step), eliminated = self._across(side), self.model.eliminated
        onto = minus(symbol(x), node("*", step, at(side.gap, eliminated)))
        return self.model.is_zero(at(at(self.widening(side), eliminated), {x: onto}))

    def growth(self, side: Side) -> Term:
        """The rate of the logarithm of a side's gap."""
        if side.strategy and self.replicates(side):
            return minus(side.strategy.payoff, self.model.mean(self.model.population_of(side.strategy)))
        return node("/", self.widening(side), side.gap)

    def transversal(self, side: Side) -> Term:
        """At a rest point on an invariant side, this is the eigenvalue across it."""
        if self.replicates(side):
            return self.growth(side)
        x, step = self._across(side)
        slope = partial(at(self.widening(side), self.model.eliminated), x)
        return slope if step is ONE else node("*", step, slope)

    def share(self, strategy: Strategy, point: Point) -> Term:
        others = (point[s.share] for s in self.model.population_of(strategy) if s is not strategy)
        return last_share(others, self.model.scope) if strategy.share == UNNAMED else point[strategy.share]

    def shares(self, point: Point) -> list[Term]:
        return [self.share(s, point) for population in self.model.populations for s in population]

    def passes(self, side: Side, point: Point) -> bool:
        """Whether a point evidently lies on a side. A share has to be written 0."""
        return self.share(side.strategy, point) is ZERO if side.strategy else self.model.is_zero(at(side.gap, point))

    def holds(self, point: Point, op: str = ">=") -> Term:
        """That a point lies in the region. With ">", each share that is not written 0 is positive."""
        shares = [node(op, value, ZERO) for value in self.shares(point) if value not in (ZERO, ONE)]
        return joined("and", [*shares, self.met(self.bounds, point)])

    def met(self, conditions: Iterable[Term], point: Point) -> Term:
        """That a point meets some conditions. What plain numbers make true goes unsaid."""
        return self.unsettled(self.put(f, point) for f in conditions)

    def unsettled(self, formulas: Iterable[Term]) -> Term:
        def is_settled(f: Term) -> bool:
            domain, true = analyse(core := self.model.scope.unfold(f))
            return not core.symbols and all(truth(part, {}) for part in (*domain, true))

        return joined("and", [f for f in formulas if not is_settled(f)])

    def put(self, t: Term, point: Point) -> Term:
        """A quantity or a statement at a point, without `subs` where a value will do."""
        if t.op in RELATIONS:
            return node(t.op, *(self.put(side, point) for side in t.args))
        return t if self.model.is_constant(t) else point.get(t.name) or at(t, point)


def off(sides: Iterable[Side]) -> Term:
    """That the state is strictly inside some sides."""
    return joined("and", [side.compared(">") for side in sides])
