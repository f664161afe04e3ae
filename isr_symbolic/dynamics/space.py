"""The region in which the state lives, cut into faces along the walls that no orbit crosses.

The region is a product: a simplex for each population, and an interval for each further variable. A wall is where a strategy is
absent, or a variable is at a bound. A replicator equation keeps every wall, so a cube falls into 8 corners, 12 edges, 6 sides
and the interior. Mutation keeps none, and the closed simplex is then a single face.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product

from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import ONE, ZERO, Term, node, symbol
from isr_symbolic.language.build import conjuncts, minus, total
from isr_symbolic.language.build import product as product_of
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import UNNAMED, Point, Population, Strategy, remaining
from isr_symbolic.model.system import System

from .findings import Kind


@dataclass(frozen=True, eq=False)
class Part:
    """A face of one factor: of a population's simplex, or of the interval of a further variable."""

    pinned: Point
    moving: tuple[str, ...]
    inside: tuple[Term, ...] = ()
    sides: tuple[Term, ...] = ()  # what is nowhere zero on it
    population: Population | None = None
    present: tuple[Strategy, ...] = ()

    @property
    def is_tied(self) -> bool:
        """Whether the moving shares add up to 1."""
        return bool(self.present and self.moving) and all(s.share != UNNAMED for s in self.present)

    @property
    def free(self) -> tuple[str, ...]:
        return self.moving[:-1] if self.is_tied else self.moving

    @property
    def scale(self) -> Term:
        """Of a further variable that moves: its distances from its walls, multiplied. That is a factor of its rate."""
        return ONE if self.population else product_of(self.sides)

    @property
    def absent(self) -> list[Strategy]:
        return [s for s in self.population.strategies if s not in self.present] if self.population else []


@dataclass(frozen=True, eq=False)
class Face:
    """One part of each factor. `confines` are the conditions of the region that are no walls."""

    state: tuple[str, ...]
    parts: tuple[Part, ...]
    confines: tuple[Term, ...] = ()
    is_whole: bool = False  # whether it is the only face

    @property
    def pinned(self) -> dict[str, Term]:
        return {x: value for part in self.parts for x, value in part.pinned.items()}

    @property
    def moving(self) -> tuple[str, ...]:
        return tuple(x for x in self.state if x not in self.pinned)

    @property
    def free(self) -> tuple[str, ...]:
        """Its coordinates."""
        return tuple(x for part in self.parts for x in part.free)

    @property
    def dependent(self) -> dict[str, Term]:
        """The moving shares that are what the coordinates leave."""
        return {part.moving[-1]: remaining(map(symbol, part.free)) for part in self.parts if part.is_tied}

    @property
    def frame(self) -> dict[str, Term]:
        """A state on it, in which each moving variable stands for itself."""
        return {x: self.pinned.get(x, symbol(x)) for x in self.state}

    @property
    def measure(self) -> tuple[Part, str, dict[str, Term]]:
        """Of an edge: the part that moves, the variable that measures it, and the other variables in terms of that one.

        That is the second strategy's share; but the first where the population has only two, as is usual.
        """
        part = next(part for part in self.parts if part.moving)
        u, *other = part.moving[::-1] if part.absent else part.moving
        along = self.pinned | {x: minus(ONE, symbol(u)) for x in other}
        return part, u, {x: along[x] for x in self.state if x != u}

    @property
    def extent(self) -> list[Term]:
        """Of an edge: what the variable that measures it meets."""
        part, u, along = self.measure
        own = [between(symbol(u), *(symbol(x) in part.sides for x in sorted(part.moving, key=lambda x: x != u)))]
        return [*(own if part.is_tied else part.inside), *(substitute(f, along) for f in self.confines)]

    @property
    def pins(self) -> list[Term]:
        """What sets it apart in the region: pinned values, and a sum of 1 where the strategy with no named share is absent."""
        full = [part.moving for part in self.parts if part.is_tied and any(s.share == UNNAMED for s in part.absent)]
        sums = [node("=", total(map(symbol, shares)), ONE) for shares in full]
        return [*(node("=", symbol(x), value) for x, value in self.pinned.items()), *sums]

    @property
    def ties(self) -> list[Term]:
        return [node("=", total(map(symbol, part.moving)), ONE) for part in self.parts if part.is_tied]

    @property
    def inside(self) -> list[Term]:
        """What the moving variables meet, beside the ties."""
        return [*(f for part in self.parts for f in part.inside), *(substitute(f, self.pinned) for f in self.confines)]

    @property
    def sides(self) -> list[Term]:
        return [t for part in self.parts for t in part.sides]

    @property
    def is_open(self) -> bool:
        """Whether a curve through a point of it goes on within it."""
        return all(f.op in ("<", ">", "!=") for bound in self.inside for f in conjuncts(bound))

    @property
    def is_interior(self) -> bool:
        return not self.pinned and not any(part.absent for part in self.parts)

    @property
    def kind(self) -> Kind:
        if len(self.free) < 2:
            return "edge" if self.free else "vertex"
        return "interior" if self.is_interior else "face"

    @property
    def is_of_simplex(self) -> bool:
        """Whether the strategies present say which face it is."""
        return len(self.parts) == 1 and bool(self.parts[0].present) and not self.is_whole

    @property
    def name(self) -> str:
        """For the ids of steps."""
        if self.is_whole:
            return "region"
        if self.is_interior and (self.kind == "interior" or not self.is_of_simplex):
            return "interior"
        if self.is_of_simplex:
            return "-".join(s.name for s in self.parts[0].present)
        return ",".join(map(show, self.pins)).replace(" ", "")

    @property
    def title(self) -> str:
        if self.name in ("region", "interior"):
            return f"the {self.name}"
        where = ", ".join(f"`{show(f)}`" for f in self.pins)
        return f"the {self.name} {self.kind}" if self.is_of_simplex else f"the {self.kind} {where}"

    @property
    def heading(self) -> str:
        return "T" + self.title[1:]


def without(s: Strategy, population: Population) -> Point:
    """Coordinates on the wall where a strategy is absent."""
    others = [x for x in population.shares if x != s.share]
    is_tied = s.share == UNNAMED or population.is_fully_named
    gone = {} if s.share == UNNAMED else {s.share: ZERO}
    return gone | ({others[-1]: remaining(map(symbol, others[:-1]))} if is_tied else {})


def simplex_parts(population: Population, kept: Sequence[Strategy]) -> Iterator[Part]:
    """`kept` are the strategies that stay absent once they are."""
    everyone = population.strategies
    for present in (chosen for size in range(1, len(everyone) + 1) for chosen in combinations(everyone, size)):
        if any(s not in kept for s in everyone if s not in present):
            continue
        named = tuple(s.share for s in present if s.share != UNNAMED)
        pinned = {x: ZERO for x in population.shares if x not in named}
        if len(present) == 1:
            yield Part(pinned | dict.fromkeys(named, ONE), (), population=population, present=present)
            continue
        weights = {s: remaining(map(symbol, named)) if s.share == UNNAMED else symbol(s.share) for s in present}
        inside = [node(">" if s in kept else ">=", t, ZERO) for s, t in weights.items()]
        if len(present) == 2 == len(named) + 1:
            inside = [between(symbol(named[0]), *(s in kept for s in sorted(present, key=lambda s: s.share == UNNAMED)))]
        sides = [t for s, t in weights.items() if s in kept]
        sides += [minus(ONE, t) for s, t in weights.items() if any(other in kept for other in present if other is not s)]
        yield Part(pinned, named, tuple(inside), tuple(sides), population, present)


def between(u: Term, above_zero: bool = True, below_one: bool = True) -> Term:
    return node("&", node("<" if above_zero else "<=", ZERO, u), node("<" if below_one else "<=", u, ONE))


def bound_of(f: Term, variable: str, is_constant: Callable[[Term], bool]) -> Term | None:
    """The 1 of n ≤ 1: a value at which a condition lets a variable stand, but not pass."""
    if f.op in ("<=", ">=") and symbol(variable) in f.args:
        return next(filter(is_constant, f.args), None)
    return None


def interval_parts(variable: str, conditions: Sequence[Term], walls: Mapping[Term, Term]) -> Iterator[Part]:
    """`walls` has the bound of each condition that the flow keeps."""
    u = symbol(variable)
    for bound in dict.fromkeys(walls.values()):
        yield Part({variable: bound}, ())
    inside = [node(f.op[0], *f.args) if f in walls else f for f in conditions]
    if len(inside) == 2 and inside[0].op[0] == inside[1].op[0] == "<" and inside[0].args[1] is u is inside[1].args[0]:
        inside = [node("&", *inside)]
    yield Part({}, (variable,), tuple(inside), tuple(minus(u, bound) for bound in walls.values()))


def faces_of(system: System, factors: Sequence[Sequence[Part]], confines: Sequence[Term]) -> list[Face]:
    """The corners first, and the interior last."""
    is_whole = all(len(parts) == 1 for parts in factors)
    found = (Face(system.state, parts, tuple(confines), is_whole) for parts in product(*factors))
    return sorted(found, key=lambda face: (len(face.free), [] if face.is_of_simplex else _order(face)))


def _order(face: Face) -> list[tuple[bool, bool]]:
    return [(x in face.pinned, face.pinned.get(x) is not ZERO) for x in face.state]
