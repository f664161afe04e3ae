"""A system as a vector field: one formula for each payoff and each rate, where those can be relied on, and its faces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.terms import FALSE, ONE, TRUE, ZERO, Term, node, symbol
from isr_symbolic.kernel.theorems.model import mean_payoff, replicator_rate, weights
from isr_symbolic.kernel.theorems.replicator import determinant, jacobian
from isr_symbolic.language.build import at, chain, conjuncts, denied, joined, minus, negative, total
from isr_symbolic.language.printer import show
from isr_symbolic.model.continuity import beside, is_continuous
from isr_symbolic.model.game import UNNAMED, Point, Population, Strategy
from isr_symbolic.model.system import System

from . import space
from .solving.equilibria import rid_of
from .space import Face, Part
from .workings import Workings


@dataclass(frozen=True)
class Payoff:
    """`formula` is the payoff wherever the conditions `regular` hold, and none of the shares `jumps` is zero."""

    formula: Term
    regular: tuple[Term, ...]
    jumps: tuple[str, ...] = ()
    holes: tuple[Term, ...] = ()  # where one of these fails, the file gives no value, and the formula is its limit


@dataclass(frozen=True)
class Field:
    system: System
    payoffs: Mapping[Strategy, Payoff]  # those that enter a replicator equation
    lawful: tuple[Term, ...] = ()  # what the rates that the author wrote need of the state
    basis: tuple[str, ...] = ()  # the steps that show the formulas to be the payoffs, and the walls to be kept
    faces: tuple[Face, ...] = ()
    limits: Mapping[Face, "Field"] | None = None  # for the faces that lie in a pole that cancels
    removed: tuple[Term, ...] = ()  # the conditions of `regular` that fail on those faces only
    joined: tuple[str, ...] = ()  # the `jumps` that are none, by those limits

    def on(self, face: Face) -> "Field":
        return (self.limits or {}).get(face, self)

    @property
    def regular(self) -> list[Term]:
        """What the formulas need of the state."""
        return list(dict.fromkeys([*(f for payoff in self.payoffs.values() for f in payoff.regular), *self.lawful]))

    @property
    def jumps(self) -> list[str]:
        """The shares at whose zero a payoff was not shown to be continuous."""
        return list(dict.fromkeys(x for payoff in self.payoffs.values() for x in payoff.jumps))

    @property
    def holes(self) -> list[Term]:
        return list(dict.fromkeys(f for payoff in self.payoffs.values() for f in payoff.holes))

    def replicates(self, population: Population | None) -> bool:
        """Whether each share of a population follows the replicator equation."""
        return population is not None and self.system.own_rates.keys().isdisjoint(population.shares)

    def formula(self, s: Strategy) -> Term:
        return self.payoffs[s].formula

    def case(self, s: Strategy, point: Point) -> Term | None:
        """The value that takes the formula's place on the face of a point: the first of the file's cases that applies."""
        if all(point[x] is not ZERO for x in self.payoffs[s].jumps):
            return None
        return next(value for x, value in s.cases if point[x] is ZERO)

    def payoff(self, s: Strategy, point: Point) -> Term:
        return self.case(s, point) or self.formula(s)

    @property
    def _is_as_written(self) -> bool:
        """Whether the system's own names, such as xdot and trJ, are made of these formulas."""
        return all(payoff.formula is s.interior for s, payoff in self.payoffs.items())

    def rate(self, variable: str) -> Term:
        if self._is_as_written or variable in self.system.own_rates:
            return self.system.rates[variable]
        formulas = {s.share: self.formula(s) for s in population_of(self.system, variable).strategies}
        return replicator_rate(variable, formulas[variable], mean_payoff(formulas))

    def growth(self, s: Strategy, population: Population) -> Term:
        """The rate of a strategy's share, named or not."""
        return negative(total(map(self.rate, population.shares))) if s.share == UNNAMED else self.rate(s.share)

    def jacobian(self, face: Face) -> list[list[Term]]:
        """Of the flow within a face, in its coordinates."""
        system = self.system
        if face.is_interior and self._is_as_written and system.names_jacobian and system.jacobian_names():
            places = [system.coordinates.index(x) + 1 for x in face.free]
            return [[symbol(f"J_{i}{j}") for j in places] for i in places]
        return jacobian({x: self.rate(x) for x in face.free}, face.pinned | face.dependent)

    def trace_and_determinant(self, face: Face) -> tuple[Term, Term]:
        """For a face of two dimensions."""
        matrix = self.jacobian(face)
        if not matrix[0][0].args:
            return symbol("trJ"), symbol("detJ")
        return node("+", matrix[0][0], matrix[1][1]), determinant(matrix)

    def levels(self, part: Part, point: Point) -> list[Term]:
        """Quantities that are all equal just where a part is at rest: the payoffs of those present, or else the rates and 0."""
        if self.replicates(part.population):
            return [self.payoff(s, point) for s in part.present]
        return [*map(self.rate, part.free), ZERO]

    def balance(self, face: Face) -> list[Term]:
        """The equations that say that a state of a face is at rest."""
        found: list[Term] = []
        for part in (part for part in face.parts if part.moving):
            levels = [t if t is ZERO else at(t, face.pinned) for t in self.levels(part, face.frame)]
            if self.replicates(part.population):
                found.append(chain([node("=", *pair) for pair in pairwise(levels)]))
            else:
                found += [node("=", rate, ZERO) for rate in levels[:-1]]
        return found

    def per_head(self, part: Part) -> list[Term]:
        """The rates of a part's coordinates, without a factor that vanishes only on its walls, such as the N of r·N(1 − N/K)."""
        return [self.rate(x) if part.scale is ONE else node("/", self.rate(x), part.scale) for x in part.free]

    def gaps(self, face: Face) -> list[Term]:
        """One quantity for each coordinate. They all vanish just where the face is at rest."""
        groups = [self.levels(part, face.frame) if part.population else [*self.per_head(part), ZERO] for part in face.parts]
        return [minus(level, last) for *levels, last in groups for level in levels]


def population_of(system: System, share: str) -> Population:
    return next(p for p in system.populations if share in p.shares)


def drivers(system: System) -> list[Term]:
    """The formulas that the vector field is made of."""
    return [*(p.mean for p in _replicating(system)), *(system.rates[x] for x in system.own_rates)]


def _replicating(system: System) -> list[Population]:
    return [p for p in system.populations if any(x not in system.own_rates for x in p.shares)]


def field_of(w: Workings, system: System) -> Field:
    """Write the steps that join each payoff's cases to its formula and find the walls."""
    needed = list(dict.fromkeys(f for t in drivers(system) for f in w.needs(t)))
    w.domain = [w.fold(f) for f in needed if not w.moves(f) and w.condition(w.fold(f)) is not TRUE]
    for p in (p for p in system.populations if _comes_to_replicator(w, system, p)):
        system = replace(system, laws=tuple(law for law in system.laws if law.variable not in p.shares))
    payoffs = {s: _payoff(w, system, s) for p in _replicating(system) for s in p.strategies}
    for s, payoff in payoffs.items():
        if payoff.formula is not s.interior or len(payoff.jumps) < len(s.cases):
            given = [*payoff.regular, *payoff.holes, *(node(">", symbol(x), ZERO) for x in payoff.jumps)]
            text = f"The payoff of {s.name} is given by one formula."
            w.found.basis.append(w.step(f"{s.name}.continuous", text, given, node("=", s.actual, payoff.formula)))
    lawful = in_doubt(w, [f for x in system.own_rates for f in w.needs(system.rates[x]) if w.moves(f)])
    field = Field(system, payoffs, tuple(lawful))
    return replace(field, faces=tuple(_faces(w, field)), basis=tuple(w.found.basis))


def note_exceptions(w: Workings, field: Field) -> None:
    """Say where a limit is taken, and what is left out as undefined."""
    w.found.remarks += [
        f"On {face.title}, a payoff's formula has a pole that cancels, and its limit is taken." for face in field.limits or ()
    ]
    w.found.remarks += [
        f"Where `{show(denied(f))}`, a payoff has no value as written, and its limit is taken." for f in field.holes
    ]
    source = "a rate or a payoff" if field.system.own_rates else "a payoff's formula"
    w.found.left += [f"Any parameters at which `{show(f)}` fails, since {source} needs it." for f in w.domain]
    poles, jumps = [f for f in field.regular if f not in field.removed], [x for x in field.jumps if x not in field.joined]
    w.found.left += [f"Any states at which `{show(f)}` fails, since {source} needs it." for f in poles]
    w.found.left += [f"The replicator equations and stability where `{x} = 0`, in case a payoff jumps there." for x in jumps]


def _comes_to_replicator(w: Workings, system: System, p: Population) -> bool:
    """Whether the rates written for a population are its replicator equations, as with no mutation. If so, a step says it."""
    if system.own_rates.keys().isdisjoint(p.shares) or any(s.cases for s in p.strategies) or not w.is_rational(p.mean):
        return False
    sides = [(system.rates[s.share], replicator_rate(s.share, s.actual, p.mean)) for s in p.strategies if s.share != UNNAMED]
    if any(w.needs(t) for pair in sides for t in pair):
        return False
    if any(gap is not ZERO for gap in w.tidied([at(minus(*pair), system.eliminated) for pair in sides])):
        return False
    text = "The rates as written come to the replicator equations."
    w.found.basis.append(w.step(f"{p.name or 'rates'}.replicator", text, [], *(node("=", *pair) for pair in sides)))
    return True


def _faces(w: Workings, field: Field) -> list[Face]:
    system, factors = field.system, list[list[Part]]()
    for p in system.populations:
        kept = [
            s
            for s in p.strategies
            if field.replicates(p)
            or _is_kept(w, field, s.name, f"Once {s.name} is absent, it stays so.", field.growth(s, p), space.without(s, p))
        ]
        factors.append(list(space.simplex_parts(p, kept)))
    confines = list(dict.fromkeys(part for f in w.bounds for part in conjuncts(f)))
    for x in (x for x in system.state if x not in system.shares):
        own = [f for f in confines if w.core(f).symbols.intersection(system.state) == {x}]
        bounds = {f: bound for f in own if (bound := space.bound_of(f, x, lambda t: not w.moves(w.core(t))))}
        walls = {
            f: bound
            for f, bound in bounds.items()
            if _is_kept(w, field, f"{x}={show(bound)}", f"Once `{x} = {show(bound)}`, it stays so.", field.rate(x), {x: bound})
        }
        factors.append(list(space.interval_parts(x, own, walls)))
        # A variable at one bound has still to meet the others, unless they are plainly apart.
        is_plain = len(walls) == len(own) and all(w.condition(at(f, {x: b})) is TRUE for f in own for b in walls.values())
        confines = [f for f in confines if f not in own] if is_plain or not walls else confines
    return space.faces_of(system, factors, confines)


def _is_kept(w: Workings, field: Field, name: str, text: str, rate: Term, wall: Point) -> bool:
    """Whether a rate vanishes all over a wall. If it does, a step says so."""
    there = [w.fold(w.core(at(f, wall))) for f in field.regular]
    if is_nowhere_defined(w, there) or w.tidy(at(rate, wall)) is not ZERO:
        return False
    w.found.basis.append(w.step(f"{name}.invariant", text, there, node("=", at(rate, wall), ZERO)))
    return True


def is_nowhere_defined(w: Workings, conditions: Sequence[Term]) -> bool:
    return any(f.op == "!=" and w.tidy(f.args[0]) is ZERO for f in conditions)


def _payoff(w: Workings, system: System, s: Strategy) -> Payoff:
    """A pole that cancels where a case gives the value is removed: (1 − (1 − x)²)/x, with 2 at x = 0, becomes 2 − x."""
    formula = w.closed(s.interior)
    conditions = [f for t in dict.fromkeys([s.interior, formula]) for f in w.needs(t) if w.moves(f)]
    for share, _ in s.cases:
        chart = beside(population_of(system, share), share)
        if poles := [f for f in conditions if _on_whole_face(w, at(w.fold(f.args[0]), chart), share)]:
            formula = w.tidy(at(formula, chart))
            denominators = [w.core(at(w.fold(f.args[0]), chart)) for f in poles]
            others = [node("!=", w.compute(rid_of, t, [symbol(share)]) or t, ZERO) for t in denominators]
            conditions = [*(f for f in conditions if f not in poles), *others, *w.needs(formula)]
    regular = in_doubt(w, conditions)
    if regular and not s.cases and (cancelled := _without_holes(w, system, formula, regular)):
        return Payoff(cancelled, (), holes=tuple(regular))
    jumps = [x for x, _ in s.cases if not _joins(w, population_of(system, x), s, x, formula, regular)]
    return Payoff(formula, tuple(regular), tuple(jumps))


def _without_holes(w: Workings, system: System, formula: Term, regular: Sequence[Term]) -> Term | None:
    """A formula in lowest terms, if it then has no pole, and had only on the boundary: (1 − z³)/(1 − z) is 1 + z + z²."""
    inside = [node(">", t, ZERO) for p in system.populations for t in weights([s.share for s in p.strategies])]
    if any(f.op != "!=" for f in regular) or not all(w.valid(regular, inside)):
        return None
    forms = w.tidied([formula, at(formula, system.eliminated)])
    return next((form for form in forms if not in_doubt(w, [f for f in w.needs(form) if w.moves(f)])), None)


def in_doubt(w: Workings, conditions: Sequence[Term]) -> list[Term]:
    """Those of some unfolded conditions that may fail at some state."""
    return [f for f in dict.fromkeys(map(w.fold, conditions)) if not w.everywhere(f)]


def _on_whole_face(w: Workings, denominator: Term, share: str) -> bool:
    return w.tidy(at(denominator, {share: ZERO})) is ZERO


def _joins(w: Workings, population: Population, s: Strategy, share: str, formula: Term, regular: Sequence[Term]) -> bool:
    """Whether the value for `share` = 0 is the limit of the formula: identically, or under the assumptions."""
    if w.compute(_is_limit, population, dict(w.names.texts), w.integers, s, share):
        return True
    on_face = [node("=", symbol(share), ZERO), *regular]
    has_states = not regular or w.condition(joined("and", on_face), [w.region]) is not FALSE
    return has_states and w.everywhere(node("=", dict(s.cases)[share], formula), on_face)


def _is_limit(population: Population, texts: dict[str, str], integers: Sequence[str], s: Strategy, share: str) -> Iterator[bool]:
    """A worker's job."""
    yield is_continuous(population, Scope(texts, integers), s, share)
