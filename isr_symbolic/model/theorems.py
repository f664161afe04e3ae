"""The textbook theorems that a step may cite.

The author names a theorem and the points it is about. Both the hypotheses and the conclusion are
written here, from the game, so that a file cannot pair a conclusion with hypotheses too weak for it.
"""

from collections.abc import Callable
from dataclasses import dataclass

from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.kernel.meaning import Scope, needs
from isr_symbolic.kernel.terms import ONE, ZERO, Term, node, subterms, symbol
from isr_symbolic.language.build import at, conjuncts, joined, minus
from isr_symbolic.language.printer import show

from .continuity import jumps
from .game import Game, Point, Strategy, remaining
from .source import Table

Hypotheses = list[tuple[str, Term]]


@dataclass(frozen=True)
class Argument:
    name: str
    conclusion: str
    hypotheses: Hypotheses
    refutes: bool = False


@dataclass(frozen=True)
class Citation:
    """One step's use of a theorem."""

    game: Game
    scope: Scope
    table: Table
    formula: Callable[[str, bool], Term]

    def strategy(self, key: str) -> Strategy:
        names = {s.name: s for s in self.game.strategies}
        return names[self.table.choice(key, names)]

    def constant(self, value: Term) -> Term:
        if not self.scope.unfold(value).symbols.isdisjoint(self.game.shares):
            raise InputError(f"{show(value)} depends on the shares, so it does not name a fixed place")
        return value

    def points(self, key: str, required: bool = True) -> list[Point]:
        if required and not self.table.strings(key):
            raise self.table.error(f"'{key}' is missing")
        with self.table.reading(key):
            return [self._point(text) for text in self.table.strings(key)]

    def point(self, key: str) -> Point:
        first, *others = self.points(key)
        if others:
            raise self.table.error(f"'{key}' takes one point", key)
        return first

    def _point(self, text: str) -> Point:
        vertices = {s.name: s.share for s in self.game.strategies}
        if text in vertices:
            return self.game.vertex(vertices[text])
        usage = "a point is a strategy's name, or all shares but one, such as 'x = 0 and z = 1/2'"
        if "=" not in text:
            raise InputError(usage + suggestion(text, vertices), "", text)
        parts = conjuncts(self.formula(text, True))
        given = {p.args[0].name: self.constant(p.args[1]) for p in parts if p.op == "=" and p.args[0].name in self.game.shares}
        if not len(given) == len(parts) == len(self.game.shares) - 1:
            raise InputError(usage, "", text)
        rest = remaining(given.values())
        return {share: given.get(share, rest) for share in self.game.shares}

    def name(self, point: Point) -> str:
        vertex = next((s.name for s in self.game.strategies if point == self.game.vertex(s.share)), None)
        return vertex or "(" + ", ".join(f"`{show(value)}`" for value in point.values()) + ")"

    def limits(self, points: list[Point]) -> str:
        return "converges to " + " or to ".join(map(self.name, points))

    def smooth(self) -> Hypotheses:
        """The theorems need a smooth vector field on the closed simplex."""
        core = self.scope.unfold(self.game.mean)
        if any(t.op in ("if", "√", "**", "log") and not t.symbols.isdisjoint(self.game.shares) for t in subterms(core)):
            raise self.table.error("a theorem needs payoffs that are polynomial or rational in the shares", "theorem")
        return [("The payoffs have no pole.", node("=", self.game.mean, self.game.mean))] if needs(core) else []

    def at_rest(self, point: Point) -> Hypotheses:
        inside = [node(">", value, ZERO) for value in point.values() if value not in (ZERO, ONE)]
        still = [node("=", at(self.game.velocity(share), point), ZERO) for share in self.game.shares[:-1]]
        return [(f"{self.name(point)} is a rest point.", joined("and", [*inside, *still]))]

    def saddle(self, point: Point) -> Hypotheses:
        return [("Its eigenvalues have opposite signs.", node("<", self.game.jacobian_at("detJ", point), ZERO))]


def _linearisation(c: Citation) -> Argument:
    point, kind = c.point("point"), c.table.choice("is", ("sink", "saddle", "source"))
    hypotheses = c.at_rest(point)
    for share in jumps(c.game, c.scope):
        hypotheses.append((f"It is off the edge `{share} = 0`, where a payoff jumps.", node(">", point[share], ZERO)))
    if kind == "saddle":
        hypotheses += c.saddle(point)
    else:
        det, trace = (c.game.jacobian_at(name, point) for name in ("detJ", "trJ"))
        signs = node("and", node(">", det, ZERO), node("<" if kind == "sink" else ">", trace, ZERO))
        hypotheses.append((f"Both eigenvalues have {'negative' if kind == 'sink' else 'positive'} real part.", signs))
    verdict = {"sink": "asymptotically stable", "saddle": "a saddle", "source": "a source"}[kind]
    return Argument("the Hartman–Grobman theorem", f"The rest point {c.name(point)} is {verdict}.", hypotheses)


def _dominance(c: Citation) -> Argument:
    """Interior orbits approach the edge without the dominated strategy. There a limit set is connected and chain
    recurrent, so among finitely many rest points it is a single one, and one that no absent strategy can invade."""
    loser, winner = c.strategy("dominated"), c.strategy("by")
    limits, saddles = c.points("limits"), c.points("saddles", required=False)
    first, second = [s for s in c.game.strategies if s is not loser]
    u = symbol(second.share)
    gradient = at(minus(second.interior, first.interior), {loser.share: ZERO, first.share: minus(ONE, u)})
    hypotheses = [(f"{winner.name} strictly dominates {loser.name}.", node(">", winner.interior, loser.interior))]
    inner = node("and", node("&", node("<", ZERO, u), node("<", u, ONE)), node("=", gradient, ZERO))
    mixed = [node("=", u, p[u.name]) for p in limits + saddles if p[loser.share] is ZERO and p[u.name] not in (ZERO, ONE)]
    complete = node("implies", inner, joined("or", mixed)) if mixed else node("not", inner)
    hypotheses.append((f"The edge `{loser.share} = 0` has no other mixed rest point.", complete))
    for resident, rare in ((first, second), (second, first)):
        if (vertex := c.game.vertex(resident.share)) not in limits + saddles:
            invades = node(">", at(minus(rare.interior, resident.interior), vertex), ZERO)
            hypotheses.append((f"{rare.name} invades {resident.name}.", invades))
    for point in saddles:
        hypotheses += c.at_rest(point) + c.saddle(point)
    exception = f" off the stable manifold of {' and of '.join(map(c.name, saddles))}" if saddles else ""
    name = "the elimination of dominated strategies, with the chain recurrence of limit sets"
    return Argument(name, f"Every interior orbit{exception} {c.limits(limits)}.", hypotheses)


def _stable_manifold(c: Citation) -> Argument:
    point, limits = c.point("saddle"), c.points("limits")
    absent = [s for s in c.game.strategies if point[s.share] is ZERO]
    if len(absent) != 1 or ONE in point.values():
        raise c.table.error("the saddle must lie on an edge: give exactly one of its shares as 0", "saddle")
    inward = node("<", at(minus(absent[0].interior, c.game.mean), point), ZERO)
    apart = [joined("or", [node("!=", point[x], p[x]) for x in c.game.shares if point[x] is not p[x]]) for p in limits]
    hypotheses = c.at_rest(point) + c.saddle(point)
    hypotheses.append(("Its stable direction leaves the edge for the interior.", inward))
    hypotheses.append(("It is not among the stated limits.", joined("and", apart)))
    return Argument("the stable manifold theorem", f"Every interior orbit {c.limits(limits)}.", hypotheses, refutes=True)


def _trapping_region(c: Citation) -> Argument:
    share, limits = c.strategy("rises").share, c.points("limits")
    with c.table.reading("above"):
        level = c.constant(c.formula(c.table.string("above"), False))
    region = joined("and", [*(node(">", symbol(x), ZERO) for x in c.game.shares), node(">", symbol(share), level)])
    bounds = joined("and", [node("<", level, ONE), *(node("<=", p[share], level) for p in limits)])
    hypotheses = [
        (f"The region `{share} > {show(level)}` meets the interior, and holds none of the stated limits.", bounds),
        (f"In it, `{share}` rises.", node("implies", region, node(">", c.game.velocity(share), ZERO))),
    ]
    return Argument("Lyapunov's monotonicity principle", f"Every interior orbit {c.limits(limits)}.", hypotheses, refutes=True)


THEOREMS = {
    "linearisation": (_linearisation, ("point", "is")),
    "dominance": (_dominance, ("dominated", "by", "limits", "saddles")),
    "stable-manifold": (_stable_manifold, ("saddle", "limits")),
    "trapping-region": (_trapping_region, ("rises", "above", "limits")),
}


def argue(name: str, citation: Citation) -> Argument:
    smooth, argument = citation.smooth(), THEOREMS[name][0](citation)
    return Argument(argument.name, argument.conclusion, smooth + argument.hypotheses, argument.refutes)
