"""A function that has its minimum at a point, and falls along orbits, shows that the point is stable."""

from collections.abc import Mapping
from itertools import combinations_with_replacement

from ...building import at, joined, minus, negate, total
from ...terms import TRUE, ZERO, Rejected, Term, literal, node, symbol
from ..barriers import Barriers
from ..citation import Argument, Citation, Hypothesis, Kind, Theorem
from ..hypotheses import clear_of, no_exit, no_pole, off_jumps, sides_at, stated, throughout, where
from ..region import off, partial
from ..replicator import Point

KINDS = ("stable", "asymptotically stable", "globally stable")
TRANSCENDENTAL = ("log", "exp", "**")


def argue(c: Citation) -> Argument:
    kind = c.choice("is", KINDS)
    if kind == "stable" and "lasalle" in c.about:
        raise Rejected("'lasalle' serves to show convergence, which 'stable' does not claim")
    if kind == "globally stable" and c.part():
        raise Rejected("a global conclusion needs the whole region; leave out 'where'")
    v = _Function(c, kind == "globally stable")
    hypotheses = [
        *v.has_the_point(),
        *(v.least() if c.model.operators(v.function).isdisjoint(TRANSCENDENTAL) else v.convex()),
        *(v.barriers.hypotheses() if v.is_global else []),
        *off_jumps(c, v.point),
        *no_pole(c, v.domain, v.place),
        *no_exit(c, v.kept, v.domain, v.exits),
        *(v.not_rising() if kind == "stable" else v.lasalle() if "lasalle" in c.about else v.falling()),
    ]
    everywhere = f"asymptotically stable, and every {'interior ' * bool(c.region.sides)}orbit converges to it"
    return Argument(f"The rest point {c.name(v.point)} is {everywhere if v.is_global else kind}", hypotheses)


class _Function:
    """Its hypotheses hold on the `domain`, which `place` puts in words: the region with only the `kept` sides.

    A local conclusion keeps those through the point, and a global one all at which the function stays finite.
    """

    def __init__(self, c: Citation, is_global: bool) -> None:
        self.c, self.is_global, self.function, self.point = c, is_global, c.quantity("function"), c.point("point")
        self.name, self.barriers = f"`{c.texts[self.function]}`", Barriers(c, self.function)
        self.rate = self.barriers.rate if self.barriers.is_entropy else c.model.along(self.function)
        avoided = self.barriers.sides if is_global else sides_at(c, self.point)[1]
        if is_global and not avoided and not c.model.own_rates:
            raise Rejected(
                "every vertex is a rest point, so a global conclusion needs a function that tends to infinity at the others,"
                " such as the relative entropy -p*log(x) - (1 - p)*log(1 - x) for the point x = p"
            )
        self.kept, self.avoided = [side for side in c.region.sides if side not in avoided], [*avoided, *c.part()]
        if any(side.is_open for side in self.kept):
            cause = "the function has no term such as -log(x) for" if is_global else "the point lies on"
            raise Rejected(f"{cause} an open side of the region; write that bound with <= or >=")
        sides = "on which it is finite" if is_global else "through the point"
        self.place = f" in the interior{f' and on the sides {sides}' * bool(self.kept)}" * bool(avoided) + where(c, "where")
        self.exits = f" by the sides {sides}" * bool(avoided) + where(c, "where")
        self.domain = off(self.avoided)
        self.away = joined("and", [self.domain, joined("or", self._compared("!="))])

    def _compared(self, op: str) -> list[Term]:
        return [node(op, symbol(x), self.point[x]) for x in self.c.model.coordinates]

    def has_the_point(self) -> list[Hypothesis]:
        c = self.c
        within = c.region.met([side.compared(">=") for side in self.kept], self.point)
        place = f"in the {c.region.name if self.kept or not c.region.sides else 'interior'}{where(c, 'where')}"
        return stated(
            f"The point {c.name(self.point)} lies {place}", joined("and", [within, clear_of(c, self.point, self.avoided)])
        )

    def least(self) -> list[Hypothesis]:
        """A strict minimum, and for a global conclusion bounded sublevel sets."""
        above = throughout(self.away, node(">", self.function, at(self.function, self.point)))
        may_escape = self.is_global and not self.c.region.is_bounded
        convex = throughout(self.domain, node(">=", self._curvature(), ZERO)) if may_escape else TRUE
        return [
            Hypothesis(f"{self.name} is greater than at {self.c.name(self.point)} everywhere else{self.place}", above),
            *stated("It is convex along each ray from the point, and so grows without bound", convex),
        ]

    def convex(self) -> list[Hypothesis]:
        """The same from the derivatives along rays, which are free of the logarithms and so far easier to decide."""
        slope = total(node("*", at(partial(self.function, x), self.point), self._offset(x)) for x in self._variables())
        level = throughout(self.domain, node(">=", slope, ZERO))
        rises = Hypothesis(f"At {self.c.name(self.point)}, the slope of {self.name} is not negative along any ray", level)
        if self.is_global and self.barriers.is_entropy:
            return [rises, *self._unbent(slope)]
        curvature = self._curvature(None if self.is_global else self.point)
        bends = throughout(self.away, node(">", total([slope, curvature]) if self.kept else curvature, ZERO))
        if self.kept:
            bends = joined("and", [throughout(self.domain, node(">=", curvature, ZERO)), bends])
        sign = "is not negative, and is positive if that slope is 0" if self.kept else "is positive"
        extent = f"Along each ray{self.place}" if self.is_global else "There"
        return [rises, Hypothesis(f"{extent}, its second derivative {sign}", bends)]

    def _unbent(self, slope: Term) -> list[Hypothesis]:
        """An entropy is strictly convex along a ray, unless that runs parallel to each side whose logarithm it has."""
        c, sides = self.c, self.barriers.sides
        if set(c.model.coordinates) <= {s.high.name for s in sides if c.model.is_constant(s.low)}:
            return []
        parallel = [node("=", side.gap, c.region.put(side.gap, self.point)) for side in sides]
        claim = throughout(joined("and", [self.away, *parallel]), node(">", slope, ZERO))
        return [Hypothesis("It is positive along any ray on which the logarithms are constant", claim)]

    def _variables(self) -> list[str]:
        return [x for x in self.c.model.state if x in self.c.model.symbols(self.function)]

    def _offset(self, x: str) -> Term:
        return minus(symbol(x), self.point[x])

    def _curvature(self, place: Point | None = None) -> Term:
        """The second derivative along the ray from the point through the state: at the state, or at another place."""
        terms = []
        for x, y in combinations_with_replacement(self._variables(), 2):
            if not self.c.is_zero(second := partial(self.function, x, y)):
                offsets = [node("^", self._offset(x), literal(2))] if x == y else [self._offset(x), self._offset(y)]
                terms.append(node("*", *[literal(2)] * (x != y), at(second, place or {}), *offsets))
        return total(terms)

    def not_rising(self) -> list[Hypothesis]:
        claim = throughout(self.domain, node("<=", self.rate, ZERO))
        return [Hypothesis(f"{self.name} does not rise along orbits{self.place}", claim, bool(self.kept))]

    def falling(self) -> list[Hypothesis]:
        claim = throughout(self.away, node("<", self.rate, ZERO))
        return [Hypothesis(f"Away from the point, {self.name} falls along orbits{self.place}", claim, bool(self.kept))]

    def lasalle(self) -> list[Hypothesis]:
        """An orbit that keeps to some equations gives both sides of each the same rate."""
        equations = self.c.relations("lasalle", ["="], "equations")
        broken = joined("and", [self.domain, joined("or", map(negate, equations))])
        staying = joined("and", [*equations, *(node("=", *map(self.c.model.along, f.args)) for f in equations)])
        leaves = node("implies", staying, joined("and", self._compared("=")))
        return [
            *self.not_rising(),
            Hypothesis(f"There, its rate is 0 only{where(self.c, 'lasalle')}", throughout(broken, node("<", self.rate, ZERO))),
            Hypothesis("No orbit but the point itself stays in that set", throughout(self.domain, leaves)),
        ]


STATEMENT = """
Let a smooth function have a strict minimum at a point, and not rise along orbits nearby, and let none of those leave the region.
Its small sublevel sets then trap orbits, so the point is at rest and stable. An orbit in a compact sublevel set approaches the
largest invariant set on which the function's rate is 0 (LaSalle's principle); if that is the point alone, the orbit converges to
it. Every sublevel set is compact if it is bounded, as it is for a function that is convex along the rays from its minimum, and if
the function tends to infinity at each side of the region on which the other hypotheses are not checked. A function is convex if
it is linear but for negative multiples of the logarithms of the sides."""
KEYS: Mapping[str, Kind] = {"function": "quantity", "point": "point", "is": KINDS, "where": "statements", "lasalle": "statements"}
THEOREM = Theorem("Lyapunov's direct method", KEYS, argue, STATEMENT, optional=("where", "lasalle"))
