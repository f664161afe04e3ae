"""The order of work: the equations of motion, dominance, and then the rest points, face by face."""

from itertools import permutations

from isr_symbolic.engine.pool import Pool
from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import FALSE, ONE, TRUE, ZERO, Term, node, substitute, subterms, symbol
from isr_symbolic.kernel.theorems.model import weights
from isr_symbolic.language.build import at, chain, in_order, joined, minus, negative, scaled, total
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.game import Point, Population, Strategy, remaining
from isr_symbolic.search.polynomials.powers import powers_in

from . import faces
from .field import Field, drivers, field_of, note_exceptions
from .findings import Analysis, Finding
from .groups.limits import with_limits
from .naming import by_parameters, shortest
from .obstacles import lack_of_room
from .unknowns import points
from .workings import Workings

LONGEST_ADVANTAGE = 80  # characters, about a line; a longer one stays a difference of two named payoffs


def analyse(derivation: Derivation, pool: Pool, seconds: float, rest_points_only: bool = False) -> Analysis:
    if (system := derivation.system) is None:
        raise InputError("there is no [strategies] table to work from, nor [populations] or [dynamics]", derivation.name)
    if failure := derivation.failure([*drivers(system), *(a.formula for a in derivation.assumptions)]):
        raise InputError(failure, derivation.name)
    w = Workings(derivation, system, pool, seconds)
    if cause := lack_of_room(w, system):
        raise InputError(cause, derivation.name)
    if not all(w.is_rational(t if t in map(system.rates.get, system.own_rates) else w.closed(t)) for t in drivers(system)):
        what, variables = ("rates", "state variables") if system.own_rates else ("payoffs", "shares")
        return Analysis(
            left=[f"Everything: as written, the {what} are piecewise, or not polynomial or rational in the {variables}."]
        )
    w.section("The equations of motion" if system.own_rates else "The replicator equations")
    field = with_limits(w, field_of(w, system))
    note_exceptions(w, field)
    w.found.is_continuous = not field.jumps
    if not rest_points_only:
        _motion(w, field)
    _rest_points(w, field)
    w.found.sections = [section for section in w.found.sections if section["step"]]
    return w.found


def _rest_points(w: Workings, field: Field) -> None:
    """In a larger system than the method covers, the faces are many, and only the vertices and edges are searched."""
    most = faces.MOST_COORDINATES if len(field.system.coordinates) <= faces.MOST_COORDINATES else 1
    w.section("The vertices")
    for face in field.faces:
        if len(face.free) <= most:
            (points.search if w.unknowns else faces.search)(w, field.on(face), face)
    if len(field.faces[-1].free) > most:
        which = "at which three or more strategies are present" if field.system.game else "off the vertices and edges"
        w.found.left.append(f"Rest points {which}, since there are more than {faces.MOST_COORDINATES} coordinates.")


def _motion(w: Workings, field: Field) -> None:
    system = field.system
    values = {x: _replicator(w, field, p, s) for p in system.populations if field.replicates(p) for x, s in _movers(p).items()}
    for x in system.coordinates:
        value = values.get(x) or system.own_rates.get(x) or system.definitions()[system.rates[x].name]
        text = f"The {'share' if x in system.shares else 'variable'} `{x}` changes at the rate"
        if x in values or not field.jumps:
            step = w.step(f"replicator.{x}", text, field.regular, node("=", field.rate(x), value))
            w.found.replicator.append(Finding((x,), value, step, field.basis))
    for p in filter(field.replicates, system.populations):
        _dominance(w, field, p)


def _movers(population: Population) -> dict[str, Strategy]:
    """The strategies whose shares are coordinates."""
    shares = population.shares[:-1] if population.is_fully_named else population.shares
    return {s.share: s for s in population.strategies if s.share in shares}


def _replicator(w: Workings, field: Field, population: Population, s: Strategy) -> Term:
    """A share grows by its advantage over each other strategy, weighted by that one's share: ẋ = x·Σ y(P_x − P_y).

    Where it has the same advantage G over all, as in a game of two, that is x(1 − x)G.
    """
    x, shares = (
        symbol(s.share),
        zip(population.strategies, weights([other.share for other in population.strategies]), strict=True),
    )
    advantages = {y: _advantage(w, field, population, s, other) for other, y in shares if other is not s}
    if len(distinct := set(advantages.values())) == 1:
        return _times([x, minus(ONE, x)], distinct.pop())
    return _times([x], total(_times([y], advantage) for y, advantage in advantages.items()))


def _advantage(w: Workings, field: Field, population: Population, s: Strategy, other: Strategy) -> Term:
    """The difference of two payoffs, factored, and without whichever share makes it shortest."""
    gap, shares = minus(field.formula(s), field.formula(other)), population.shares if population.is_fully_named else ()
    if w.unknowns:  # with a share put in, each would be another unknown
        return shortest([w.tidy(gap), gap])
    if len(shares) == 2 == len(w.variables):
        return faces.gradient(w, at(gap, {other.share: minus(ONE, symbol(s.share))}), s.share)
    charts = [chart for chart in _charts(population) if chart.keys() <= w.core(gap).symbols]
    forms = [at(gap, chart) for chart in ({}, *charts)]
    grouped = [w.compute(by_parameters, w.core(form), w.variables) for form in forms]
    best = shortest([*w.tidied(forms), *(w.fold(form) for form in grouped if form), *_as_written(w, field, s, other)])
    return best if len(show(best)) <= LONGEST_ADVANTAGE else shortest([best, gap])


def _charts(population: Population) -> list[Point]:
    """Each share in terms of the others."""
    shares = population.shares if population.is_fully_named else ()
    return [{x: remaining(symbol(y) for y in shares if y != x)} for x in shares]


def _as_written(w: Workings, field: Field, s: Strategy, other: Strategy) -> list[Term]:
    """The difference of two payoffs in the file's own functions, such as F(z), if it has any. Shared terms are cancelled."""
    names = {t.actual.name: t.payoff for t in (s, other) if not t.cases}  # one payoff may be given by the other
    mine, theirs = (_terms(substitute(t, names)) for t in (s.payoff, other.payoff))
    for t in mine[:]:
        if t in theirs:
            mine.remove(t)
            theirs.remove(t)
    gap = total([*mine, *map(negative, theirs)])
    is_plain = field.formula(s) is s.interior and field.formula(other) is other.interior
    is_plain = is_plain and gap.symbols.isdisjoint(t.actual.name for t in field.payoffs)
    return [gap] if is_plain and any(t.op in w.names.scope.table for t in subterms(gap)) else []


def _terms(t: Term) -> list[Term]:
    return [part for a in t.args for part in _terms(a)] if t.op == "+" else [t]


def _times(factors: list[Term], t: Term) -> Term:
    """A product, with the sign, the numbers and the parameters of t in front, and its denominator below."""
    if t is ZERO:
        return ZERO
    sign, size = (-1, t.args[0]) if t.op == "-" else (1, t)
    top, *below = size.args if size.op == "/" else [size]
    parts = top.args if top.op == "*" else (top,)
    numbers, others = [p for p in parts if p.op == "#"], [p for p in parts if p.op != "#"]
    return scaled(sign, [*numbers, *in_order([*factors, *others])], below)


def _by_factors(w: Workings, field: Field, population: Population, better: Strategy, worse: Strategy) -> Term | None:
    """The claim of an advantage, by way of its factors, if it is a quotient in the state. Their signs are far easier to see."""
    gap = minus(better.actual, worse.actual)
    if w.unknowns or better.cases or worse.cases or field.holes or powers_in([core := w.core(gap)]):
        return None
    if not any(t.op == "/" and w.moves(t.args[1]) for t in subterms(core)):
        return None
    form = shortest(w.tidied([at(gap, chart) for chart in ({}, *_charts(population))]))
    return chain([node("=", gap, form), node(">", form, ZERO)])


def _dominance(w: Workings, field: Field, population: Population) -> None:
    """Dominance needs an advantage at every vertex. It is reported where that is also enough."""
    region = [*field.regular, *field.holes, *(node(">", symbol(x), ZERO) for x in field.jumps)]
    for better, worse in permutations(population.strategies, 2):
        ahead, by_formulas = node(">", better.actual, worse.actual), node(">", field.formula(better), field.formula(worse))
        corners = [at(by_formulas, face.pinned) for face in field.faces if not face.free]
        when = TRUE if w.unknowns else w.condition(joined("and", corners))
        if when is None or when is FALSE:
            continue
        ahead = _by_factors(w, field, population, better, worse) or ahead
        if w.everywhere(ahead, [when, *region]):
            conditions = joined("and", [when, *region])
            text = f"{better.name} strictly dominates {worse.name}" + f" where `{show(conditions)}`" * (conditions is not TRUE)
            step = w.step(f"dominance.{better.name}.{worse.name}", text + ".", [conditions], ahead)
            w.found.dominance.append(Finding((better.name, worse.name), conditions, step))
