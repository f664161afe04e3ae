"""A game's rest points, face by face, worked out from its payoffs.

Nothing here is trusted. Each finding is written down as a claim, and counts only once the checker has proved it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, permutations

from isr_symbolic.kernel.meaning import needs, substitute
from isr_symbolic.kernel.terms import FALSE, ONE, TRUE, ZERO, Term, node, subterms, symbol
from isr_symbolic.language.build import at, denied, joined, minus
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import Point, Strategy, remaining
from isr_symbolic.search.polynomials.forms import Writer

from .equilibria import Solution, interior_solutions, solutions, zeros
from .stability import examine
from .workings import Analysis, Finding, RestPoint, Workings, equivalence, guarded

LONGEST_SHARE = 30  # characters; a longer one gets a name


@dataclass(frozen=True)
class _Face:
    """An edge or the interior. `frame` gives every share in terms of the free ones."""

    name: str
    present: Sequence[Strategy]
    frame: Point
    inside: Sequence[Term]
    balance: Term
    gradient: Term | None = None


def analyse_game(w: Workings) -> Analysis:
    game, mean = w.game, w.scope.unfold(w.game.mean)
    if any(t.op == "if" or (t.op in ("√", "**", "exp", "log") and w.moves(t)) for t in subterms(mean)):
        w.found.left.append("Everything: the payoffs are not polynomial or rational in the shares.")
        return w.found
    w.domain = [f for f in (w.fold(c) for c in needs(mean) if not w.moves(c)) if w.condition(f) is not TRUE]
    w.found.left += [f"Parameters at which `{show(f)}` fails: a payoff is not defined there." for f in w.domain]
    w.regular = [
        f for f in (w.fold(c) for c in needs(mean) if w.moves(c)) if w.condition(f, [game.simplex], game.shares) is not TRUE
    ]
    w.found.left += [f"States at which `{show(f)}` fails: a payoff is not defined there." for f in w.regular]
    w.found.left += [
        f"The replicator equations where `{x} = 0`: a payoff jumps there, and they use its interior formula." for x in w.jumps
    ]
    w.section("The replicator equations")
    _replicator(w)
    _dominance(w)
    w.section("The vertices")
    w.found.rest_points += [examine(w, RestPoint(s.name, "vertex", game.vertex(s.share), TRUE), [s], []) for s in game.strategies]
    for pair in combinations(game.strategies, 2):
        _edge(w, f"{pair[0].name}-{pair[1].name}", *(pair[::-1] if len(game.shares) == 2 else pair))
    if len(game.shares) == 3:
        _interior(w)
    if len(game.shares) > 3:
        w.found.left.append("Rest points at which three or more strategies are present.")
    w.found.sections = [section for section in w.found.sections if section["step"]]
    return w.found


def _replicator(w: Workings) -> None:
    *free, last = w.game.shares
    rest = remaining(map(symbol, free))
    for share in free:
        value = w.tidy(at(w.game.velocity(share), {last: rest}))
        text = f"With `{last} = {show(rest)}`, the share `{share}` changes at the rate"
        step = w.step(f"replicator.{share}", text, w.regular, node("=", w.game.velocity(share), value))
        w.found.replicator.append(Finding((share,), value, step))


def _dominance(w: Workings) -> None:
    """Dominance needs an advantage at every vertex. It is reported where that is also enough."""
    for better, worse in permutations(w.game.strategies, 2):
        ahead = node(">", better.actual, worse.actual)
        region = [*w.regular, *(node(">", symbol(x), ZERO) for x in w.jumps)]
        corners = [at(node(">", better.interior, worse.interior), w.game.vertex(x)) for x in w.game.shares]
        when = w.condition(joined("and", corners))
        if when and when is not FALSE and w.condition(ahead, [when, w.game.simplex, *region], w.game.shares) is TRUE:
            conditions = joined("and", [when, *region])
            text = f"{better.name} strictly dominates {worse.name}" + (
                "." if conditions is TRUE else f" where `{show(conditions)}`."
            )
            step = w.step(f"dominance.{better.name}.{worse.name}", text, [conditions], ahead)
            w.found.dominance.append(Finding((better.name, worse.name), conditions, step))


def _edge(w: Workings, name: str, first: Strategy, second: Strategy) -> None:
    u = symbol(second.share)
    frame = dict.fromkeys(w.game.shares, ZERO) | {first.share: minus(ONE, u), second.share: u}
    along = {x: value for x, value in frame.items() if value is not u}
    regular = [w.fold(w.core(at(f, along))) for f in w.regular]
    if any(Writer([t := w.core(f).args[0]]).factored(t) is ZERO for f in regular):
        w.found.left.append(f"The {name} edge, on which a payoff is not defined.")
        return
    inside = [node("&", node("<", ZERO, u), node("<", u, ONE)), *regular]
    written = at(minus(w.payoff(second, frame), w.payoff(first, frame)), along)
    core = w.core(written)
    gradient = w.fold(Writer([core]).in_variable(core, u.name))
    w.section(f"The {name} edge")
    text = f"On this edge, `{u.name}` grows where the advantage of {second.name} over {first.name} is positive."
    step = w.step(f"{name}.gradient", text, inside, node("=", written, gradient))
    w.found.gradients.append(Finding((first.name, second.name), gradient, step))
    face = _Face(name, [first, second], frame, inside, node("=", gradient, ZERO), gradient)
    known = joined("or", [_isolated(w, face, solution) for solution in solutions(core, u.name)])
    flat = w.fold(zeros(core, u.name))
    when = w.condition(flat) or flat
    _completeness(w, face, known, when)
    if when is not FALSE:
        shown = w.steps(f"{name}.continuum", "Every point of the edge can be at rest.", [when, *inside], face.balance)
        point = RestPoint(f"{name}.continuum", "continuum", frame, when, steps={"exists": [step, *shown]})
        w.found.rest_points.append(examine(w, point, face.present, [when, *inside], gradient))


def _interior(w: Workings) -> None:
    shares, payoffs = w.game.shares, [s.interior for s in w.game.strategies]
    inside = [*(node(">", symbol(x), ZERO) for x in shares), *w.regular]
    balance = node("&", node("=", *payoffs[:2]), node("=", *payoffs[1:]))
    face = _Face("interior", w.game.strategies, {x: symbol(x) for x in shares}, inside, balance)
    w.section("The interior")
    found = interior_solutions(list(map(w.core, payoffs)), shares)
    known = joined("or", [_isolated(w, face, solution) for solution in found])
    others = joined("and", [*inside, balance, denied(known)])
    some = node("exists", joined("and", [w.game.simplex.args[-1], others]), *map(symbol, shares))
    when = FALSE if w.condition(others, [w.game.simplex], shares) is FALSE else w.condition(some)
    guards = [w.fold(f) for solution in found for f in solution.guards]
    if when is None and len(found) == 1 and guards and not any(map(w.moves, guards)):
        _completeness(w, face, known, degenerate := denied(joined("and", guards)))
        w.found.left.append(f"Interior rest points in the degenerate case `{show(degenerate)}`.")
        return
    when = when or some
    _completeness(w, face, known, when)
    if when is not FALSE:
        steps = w.steps(
            "interior.continuum", "There can be rest points that no formula above covers.", [], equivalence(some, when)
        )
        point = RestPoint("interior.continuum", "continuum", face.frame, when, equations=(balance,), steps={"exists": steps})
        w.found.rest_points.append(examine(w, point, face.present, [*inside, balance]))


def _completeness(w: Workings, face: _Face, known: Term, unless: Term) -> None:
    if unless is not TRUE:
        text = f"here is no {'' if known is FALSE else 'other '}rest point here."
        claim = denied(face.balance) if known is FALSE else node("implies", face.balance, known)
        given = [*face.inside, denied(unless)]
        w.step(f"{face.name}.complete", "T" + text if unless is FALSE else f"Unless `{show(unless)}`, t{text}", given, claim)


def _isolated(w: Workings, face: _Face, solution: Solution) -> Term:
    """Record one solution if it can lie inside its face, and return the statement that the state is that solution."""
    equations = [node("=", w.fold(t), ZERO) for t in solution.equations]
    unknowns = [symbol(x) for x, value in solution.values.items() if value is symbol(x)]

    def within(values: Point) -> Term:
        bounds = [substitute(f, values) for f in face.inside]
        return node("exists", joined("and", [*equations, *guards, *bounds]), *unknowns) if equations else joined("and", bounds)

    values = {x: w.fold(value) for x, value in solution.values.items() if value is not symbol(x)}
    guards = [f for f in map(w.fold, solution.guards) if w.moves(f) or w.condition(f) is not TRUE]
    given = [] if equations else guards
    if w.condition(joined("and", given)) is FALSE or (short := w.condition(within(values), given)) is FALSE:
        return FALSE
    name = f"{face.name}.{sum(p.name.startswith(face.name + '.') for p in w.found.rest_points) + 1}"
    lines: list[str] = []
    for radical in [t for t in subterms(*solution.values.values()) if t.op == "√" and t.args[0].op == "+"]:
        w.named("Delta", radical.args[0], lines)
    bulky = not equations and any(len(show(value)) > LONGEST_SHARE for value in values.values())
    for x in [x for x in values if bulky or any(t.op in ("√", "rootof") for t in subterms(solution.values[x]))]:
        values[x] = w.named(x, solution.values[x], lines)
    if lines:
        w.step(f"{name}.root", "The payoffs can be equal at", [], define=lines)
    guards = [w.fold(w.core(f)) for f in guards]
    given, there = [] if equations else guards, within(values)
    shares = {x: _placed(w, value, values, given) for x, value in face.frame.items()}
    place = ", ".join(f"`{x} = {show(shares[x])}`" for x in values if shares[x] is not ZERO)
    text = f"The solution {place}" if place else "A root of the gradient"
    if equations and place:
        text += f", where `{show(equations[0])}`,"
    short = (w.condition(there, given) if lines else short) or there
    steps = w.steps(f"{name}.exists", text + " lies inside the simplex as follows.", given, equivalence(there, short))
    exists = whole = joined("and", [*given, short])
    if given and short is not there and (brief := w.condition(whole)) and len(show(brief)) < len(show(whole)):
        steps.append(w.step(f"{name}.condition", "In short,", [], equivalence(whole, exists := brief)))
    point = RestPoint(
        name, "interior" if face.gradient is None else "edge", shares, exists, equations=tuple(equations), steps={"exists": steps}
    )
    if equations:
        point = replace(
            point, notes=("This stands for every root that puts the shares inside the simplex; there may be several.",)
        )
    w.found.rest_points.append(examine(w, point, face.present, [there.args[0] if equations else whole], face.gradient))
    return guarded(guards, joined("and", [*equations, *(node("=", symbol(x), value) for x, value in values.items())]))


def _placed(w: Workings, share: Term, values: Point, given: Sequence[Term]) -> Term:
    """A share at a solution: 1 − z₂ beside a named root, and otherwise in lowest terms."""
    if not share.args:
        return values.get(share.name, share) if values.get(share.name) in w.names else w.tidy(at(share, values), given)
    (name,) = share.symbols
    return minus(ONE, values[name]) if values.get(name) in w.names else w.tidy(at(share, values), given)
