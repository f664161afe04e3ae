"""Hypotheses, as lists that may be empty, and pieces of conclusions, that several theorems share."""

from collections.abc import Iterable, Sequence

from ..building import at, joined
from ..meaning import needs
from ..terms import TRUE, ZERO, Rejected, Term, node, symbol
from .citation import Citation, Hypothesis, listed
from .model import RATIONAL, ROUGH, UNNAMED
from .region import INEQUALITIES, Side, off, partial
from .replicator import Point


def stated(text: str, claim: Term, on_boundary: bool = False) -> list[Hypothesis]:
    """One hypothesis, or none if there is nothing to show."""
    return [] if claim is TRUE else [Hypothesis(text, claim, on_boundary)]


def throughout(domain: Term, claim: Term) -> Term:
    """The claim has to be defined only in the domain."""
    return claim if TRUE in (domain, claim) else node("implies", domain, claim)


def defined(terms: Iterable[Term]) -> Term:
    """A claim is proved only where it is defined, and this one says no more."""
    return joined("and", [node("=", t, t) for t in terms])


def ingredients(c: Citation) -> list[Term]:
    """The vector field is as smooth as these: the mean payoffs, and the rates that the file gives."""
    model = c.model
    means = [model.mean(p) for p in model.populations if any(map(model.replicates, p))]
    return [*means, *(rate for x, rate in model.rates.items() if x in model.own_rates)]


def rough_slopes(c: Citation, terms: Iterable[Term]) -> list[Term]:
    """The derivatives of those terms that may be defined without being smooth, as a root is at 0."""
    rough = [t for t in terms if not c.model.operators(t).isdisjoint(ROUGH)]
    return [partial(t, x) for t in rough for x in c.model.state if x in c.model.symbols(t)]


def no_pole(c: Citation, domain: Term = TRUE, place: str = "") -> list[Hypothesis]:
    """The vector field is then smooth on the region with its boundary, or on the part of it in `domain`."""
    risky = [t for t in ingredients(c) if needs(c.model.scope.unfold(t))]
    slopes, subject = rough_slopes(c, risky), "rates" if c.model.own_rates else "payoffs"
    text = f"The {subject} {'are smooth' if slopes else 'have no pole'}{place}"
    return stated(text, throughout(domain, defined([*risky, *slopes])), domain is TRUE)


def no_pole_in_a_game(c: Citation) -> list[Hypothesis]:
    """A local theorem could do without this. Three strategies with rational payoffs keep it, as release 0.1.0 has it."""
    model = c.model
    is_released = model.is_game and len(model.state) == 3 and all(s.share != UNNAMED for s in model.populations[0])
    return no_pole(c) if is_released and model.operators(model.mean(model.populations[0])).issubset(RATIONAL) else []


def at_rest(c: Citation, point: Point) -> list[Hypothesis]:
    """Each share that is not written 0 must be positive, so the point's text tells on which edges it lies."""
    return _resting(c, point, c.name(point), c.region.holds(point, ">"))


def at_rest_within(c: Citation, point: Point, sides: Iterable[Side], place: str) -> list[Hypothesis]:
    """The point lies strictly inside these sides. It must evidently lie on all the others."""
    located = stated(f"The point {c.name(point)} lies {place}", clear_of(c, point, sides))
    return [*located, *_resting(c, point, "It" if located else f"The point {c.name(point)}", TRUE)]


def _resting(c: Citation, point: Point, name: str, located: Term) -> list[Hypothesis]:
    """The rates are then defined at the point, and so smooth around it."""
    still = [node("=", at(c.model.rates[x], point), ZERO) for x in c.model.coordinates]
    resting = Hypothesis(f"{name} is a rest point", joined("and", [located, *still]), True)
    others = [c.model.rates[x] for x in c.model.eliminated if x in c.model.own_rates and c.region.has_pole(c.model.rates[x])]
    risky = [*others, *rough_slopes(c, ingredients(c))]
    return [resting, *stated("The rates are smooth around it", defined(at(t, point) for t in risky), True)]


def off_jumps(c: Citation, point: Point) -> list[Hypothesis]:
    """The interior formulas are then the true ones all around the point."""
    return [
        Hypothesis(f"It is off the edge `{x} = 0`, where a payoff may jump", node(">", point[x], ZERO)) for x in c.model.jumps
    ]


def sides_at(c: Citation, point: Point) -> tuple[list[Side], list[Side]]:
    """The sides on which a point evidently lies, and the others."""
    through = [side for side in c.region.sides if c.region.passes(side, point)]
    return through, [side for side in c.region.sides if side not in through]


def clear_of(c: Citation, point: Point, sides: Iterable[Side]) -> Term:
    return c.region.met([side.compared(">") for side in sides], point)


def no_exit(c: Citation, sides: Iterable[Side], domain: Term = TRUE, place: str = "") -> list[Hypothesis]:
    """By Nagumo's theorem, a smooth flow then keeps inside these flat sides; and no orbit reaches them from within."""
    checked = [side for side in sides if not c.region.replicates(side)]
    inward = [node("implies", joined("and", [domain, s.compared("=")]), node(">=", c.region.widening(s), ZERO)) for s in checked]
    return stated(f"No orbit leaves the {c.region.name}{place}", joined("and", inward), True)


def some_state(c: Citation, condition: Term) -> Term:
    return node("exists", joined("and", [c.model.simplices, condition]), *map(symbol, c.model.state))


def has_interior(c: Citation) -> list[Hypothesis]:
    """Bounds such as 1 <= x + y <= 1 leave the region fewer dimensions than there are coordinates."""
    region = c.region
    if any(f.op not in (*INEQUALITIES, "!=") for f in region.bounds):
        raise Rejected(f"a saddle needs a region made of inequalities, as its eigenvalues count every direction{region.advice}")
    if all(side.is_open for side in region.walls):
        return []
    return stated("The region has an interior", region.room or some_state(c, off([*region.edges, *region.walls])))


def inner_part(c: Citation) -> tuple[Term, str]:
    """The interior, or the part of it that `where` picks; and that in words, which are none for the whole space."""
    conditions = joined("and", [side.compared(">" if side.is_open else ">=") for side in c.part()])
    return joined("and", [off(c.region.sides), conditions]), " in the interior" * bool(c.region.sides) + where(c, "where")


def inhabited(c: Citation) -> list[Hypothesis]:
    """A slip in `where` would prove a conclusion about nothing. Some values of a parameter may fairly empty the part."""
    domain, place = inner_part(c)
    is_fixed = c.model.scope.unfold(domain).symbols.issubset(c.model.state)
    return [Hypothesis(f"There is a state{place}", some_state(c, domain))] if c.part() and is_fixed else []


def where(c: Citation, key: str) -> str:
    """The statements of a key as a clause, if it has any."""
    return f" where {listed([f'`{text}`' for text in c.about[key]])}" if c.about.get(key) else ""


def limits_exist(c: Citation, limits: Sequence[Point]) -> list[Hypothesis]:
    """The statement is defined only where each coordinate is."""
    further = [value for p in limits for x, value in p.items() if all(side.high.name != x for side in c.region.edges)]
    claim = joined("and", [*map(c.region.holds, limits), defined(v for v in further if needs(c.model.scope.unfold(v)))])
    return stated(f"Each stated limit is a point of the {c.region.name}", claim)


def convergence(c: Citation, limits: Sequence[Point], exception: str = "") -> str:
    return f"Every {'interior ' if c.region.sides else ''}orbit{exception} converges to {' or to '.join(map(c.name, limits))}"
