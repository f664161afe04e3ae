"""The order of work: the equations of motion, dominance, and then the rest points, face by face."""

from itertools import combinations, permutations

from isr_symbolic.engine.pool import Pool
from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import FALSE, ONE, TRUE, ZERO, Term, node, subterms, symbol
from isr_symbolic.language.build import at, in_order, joined, minus, negative, scaled, total
from isr_symbolic.language.printer import show
from isr_symbolic.model.continuity import is_rational
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.game import Strategy, remaining
from isr_symbolic.model.unknowns import implicit_in_system

from . import faces
from .findings import Analysis, Finding, RestPoint
from .naming import by_parameters, shortest
from .stability import examine
from .system import System, system_of
from .workings import Workings

LONGEST_ADVANTAGE = 80  # characters, about a line; a longer one stays a difference of two named payoffs


def analyse(derivation: Derivation, pool: Pool, seconds: float, rest_points_only: bool = False) -> Analysis:
    if derivation.system and not derivation.game:
        raise InputError("rest points are worked out only for [strategies], without [dynamics] or [populations]", derivation.name)
    if (game := derivation.game) is None:
        raise InputError("there is no [strategies] table to work from", derivation.name)
    if failure := derivation.failure([game.mean, *(a.formula for a in derivation.assumptions)]):
        raise InputError(failure, derivation.name)
    if name := implicit_in_system(derivation):
        raise InputError(f"rest points are worked out from formulas, and {name} is known only implicitly", derivation.name)
    w = Workings(derivation, game.shares, game.simplex, pool, seconds)
    if not is_rational(w.core(game.mean), game.shares):
        return Analysis(left=["Everything: as written, the payoffs are piecewise, or not polynomial or rational in the shares."])
    w.section("The replicator equations")
    system = system_of(w, game)
    w.found.is_continuous = not system.jumps
    if not rest_points_only:
        _replicator(w, system)
        _dominance(w, system)
    _rest_points(w, system)
    w.found.sections = [section for section in w.found.sections if section["step"]]
    return w.found


def _rest_points(w: Workings, system: System) -> None:
    game = system.game
    w.section("The vertices")
    for s in game.strategies:
        vertex = RestPoint(s.name, "vertex", game.vertex(s.share), TRUE, basis=system.basis)
        w.found.rest_points.append(examine(w, system, vertex, []))
    for pair in combinations(game.strategies, 2):
        # An edge is measured by its second strategy's share, but a game of two by its first, as is usual.
        first, second = pair[::-1] if len(game.shares) == 2 else pair
        faces.edge(w, system, f"{pair[0].name}-{pair[1].name}", first, second)
    if len(game.shares) == 3:
        faces.interior(w, system)
    if len(game.shares) > 3:
        w.found.left.append("Rest points at which three or more strategies are present.")


def _replicator(w: Workings, system: System) -> None:
    """A share grows by its advantage over each other strategy, weighted by that one's share: ẋ = x·Σ y(P_x − P_y).

    Where it has the same advantage G over all, as in a game of two, that is x(1 − x)G.
    """
    for s in system.game.strategies[:-1]:
        x = symbol(s.share)
        advantages = {other.share: _advantage(w, system, s, other) for other in system.game.strategies if other is not s}
        if len(distinct := set(advantages.values())) == 1:
            value = _times([x, minus(ONE, x)], distinct.pop())
        else:
            value = _times([x], total(_times([symbol(y)], advantage) for y, advantage in advantages.items()))
        text = f"The share `{s.share}` changes at the rate"
        step = w.step(f"replicator.{s.share}", text, system.regular, node("=", system.rate(s.share), value))
        w.found.replicator.append(Finding((s.share,), value, step, system.basis))


def _advantage(w: Workings, system: System, s: Strategy, other: Strategy) -> Term:
    """The difference of two payoffs, factored, and without whichever share makes it shortest."""
    gap, shares = minus(system.formula(s), system.formula(other)), system.game.shares
    if len(shares) == 2:
        return faces.gradient(w, at(gap, {other.share: minus(ONE, symbol(s.share))}), s.share)
    charts = [{x: remaining(symbol(y) for y in shares if y != x)} for x in shares if x in w.core(gap).symbols]
    forms = [at(gap, chart) for chart in ({}, *charts)]
    grouped = [w.compute(by_parameters, w.core(form), shares) for form in forms]
    best = shortest([*map(w.tidy, forms), *(w.fold(form) for form in grouped if form), *_as_written(w, system, s, other)])
    return best if len(show(best)) <= LONGEST_ADVANTAGE else shortest([best, gap])


def _as_written(w: Workings, system: System, s: Strategy, other: Strategy) -> list[Term]:
    """The difference of two payoffs in the file's own functions, such as F(z), if it has any. Shared terms are cancelled."""
    mine, theirs = ([*t.args] if t.op == "+" else [t] for t in (s.payoff, other.payoff))
    for t in mine[:]:
        if t in theirs:
            mine.remove(t)
            theirs.remove(t)
    gap = total([*mine, *map(negative, theirs)])
    is_plain = system.formula(s) is s.interior and system.formula(other) is other.interior
    return [gap] if is_plain and any(t.op in w.names.scope.table for t in subterms(gap)) else []


def _times(factors: list[Term], t: Term) -> Term:
    """A product, with the sign, the numbers and the parameters of t in front, and its denominator below."""
    if t is ZERO:
        return ZERO
    sign, size = (-1, t.args[0]) if t.op == "-" else (1, t)
    top, *below = size.args if size.op == "/" else [size]
    parts = top.args if top.op == "*" else (top,)
    numbers, others = [p for p in parts if p.op == "#"], [p for p in parts if p.op != "#"]
    return scaled(sign, [*numbers, *in_order([*factors, *others])], below)


def _dominance(w: Workings, system: System) -> None:
    """Dominance needs an advantage at every vertex. It is reported where that is also enough."""
    game = system.game
    region = [*system.regular, *(node(">", symbol(x), ZERO) for x in system.jumps)]
    for better, worse in permutations(game.strategies, 2):
        ahead = node(">", better.actual, worse.actual)
        corners = [at(node(">", system.formula(better), system.formula(worse)), game.vertex(x)) for x in game.shares]
        when = w.condition(joined("and", corners))
        if when and when is not FALSE and w.everywhere(ahead, [when, *region]):
            conditions = joined("and", [when, *region])
            text = f"{better.name} strictly dominates {worse.name}" + f" where `{show(conditions)}`" * (conditions is not TRUE)
            step = w.step(f"dominance.{better.name}.{worse.name}", text + ".", [conditions], ahead)
            w.found.dominance.append(Finding((better.name, worse.name), conditions, step))
