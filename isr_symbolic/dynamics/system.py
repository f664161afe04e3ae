"""A game as a vector field: one formula for each payoff on the closed simplex, and where that formula can be relied on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from isr_symbolic.kernel.terms import FALSE, TRUE, ZERO, Term, node, symbol
from isr_symbolic.language.build import at, joined, minus, total
from isr_symbolic.language.printer import show
from isr_symbolic.model.continuity import beside, is_continuous
from isr_symbolic.model.game import Game, Point, Strategy, remaining
from isr_symbolic.search.polynomials.forms import Writer

from .workings import Workings


@dataclass(frozen=True)
class Payoff:
    """`formula` is the payoff wherever the conditions `regular` hold, and none of the shares `jumps` is zero."""

    formula: Term
    regular: tuple[Term, ...]
    jumps: tuple[str, ...] = ()


@dataclass(frozen=True)
class System:
    game: Game
    payoffs: Mapping[Strategy, Payoff]
    basis: tuple[str, ...]  # the steps that show the formulas to be the payoffs

    @property
    def regular(self) -> list[Term]:
        """What the formulas need of the shares."""
        return list(dict.fromkeys(f for payoff in self.payoffs.values() for f in payoff.regular))

    @property
    def jumps(self) -> list[str]:
        """The shares at whose zero a payoff was not shown to be continuous."""
        return list(dict.fromkeys(x for payoff in self.payoffs.values() for x in payoff.jumps))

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
        """Whether the game's own names, such as xdot and trJ, are made of these formulas."""
        return all(payoff.formula is s.interior for s, payoff in self.payoffs.items())

    def rate(self, share: str) -> Term:
        """The replicator equation of one share."""
        if self._is_as_written:
            return self.game.velocity(share)
        formulas = {s.share: self.formula(s) for s in self.game.strategies}
        mean = total(node("*", symbol(x), formula) for x, formula in formulas.items())
        return node("*", symbol(share), minus(formulas[share], mean))

    def trace_and_determinant(self) -> tuple[Term, Term]:
        """Of the Jacobian of three strategies, in the first two shares."""
        if self._is_as_written:
            return symbol("trJ"), symbol("detJ")
        *free, last = self.game.shares
        rates = [at(self.rate(x), {last: remaining(map(symbol, free))}) for x in free]
        (a, b), (c, d) = ([node("diff", rate, symbol(x)) for x in free] for rate in rates)
        return node("+", a, d), minus(node("*", a, d), node("*", b, c))


def system_of(w: Workings, game: Game) -> System:
    """Write the steps that join each payoff's cases to its formula, and note what is left out as undefined."""
    w.domain = [w.fold(f) for f in w.needs(game.mean) if not w.moves(f) and w.condition(w.fold(f)) is not TRUE]
    payoffs = {s: _payoff(w, game, s) for s in game.strategies}
    for s, payoff in payoffs.items():
        if payoff.formula is not s.interior or len(payoff.jumps) < len(s.cases):
            given = [*payoff.regular, *(node(">", symbol(x), ZERO) for x in payoff.jumps)]
            text = f"The payoff of {s.name} is given by one formula."
            w.found.basis.append(w.step(f"{s.name}.continuous", text, given, node("=", s.actual, payoff.formula)))
    system = System(game, payoffs, tuple(w.found.basis))
    w.found.left += [f"Any parameters at which `{show(f)}` fails, since a payoff's formula needs it." for f in w.domain]
    w.found.left += [f"Any states at which `{show(f)}` fails, since a payoff's formula needs it." for f in system.regular]
    w.found.left += [
        f"The replicator equations and stability where `{x} = 0`, in case a payoff jumps there." for x in system.jumps
    ]
    return system


def _payoff(w: Workings, game: Game, s: Strategy) -> Payoff:
    """A pole that cancels where a case gives the value is removed: (1 − (1 − x)²)/x, with 2 at x = 0, becomes 2 − x."""
    formula, conditions = s.interior, [f for f in w.needs(s.interior) if w.moves(f)]
    for share, _ in s.cases:
        chart = beside(game, share)
        if poles := [f for f in conditions if _on_whole_face(w, at(w.fold(f.args[0]), chart), share)]:
            formula = w.tidy(at(formula, chart))
            others = [node("!=", _without(w, at(w.fold(f.args[0]), chart), share), ZERO) for f in poles]
            conditions = [*(f for f in conditions if f not in poles), *others, *w.needs(formula)]
    regular = in_doubt(w, conditions)
    return Payoff(formula, tuple(regular), tuple(x for x, _ in s.cases if not _joins(w, game, s, x, formula, regular)))


def in_doubt(w: Workings, conditions: Sequence[Term]) -> list[Term]:
    """Those of some unfolded conditions that may fail at some state."""
    return [f for f in dict.fromkeys(map(w.fold, conditions)) if not w.everywhere(f)]


def _on_whole_face(w: Workings, denominator: Term, share: str) -> bool:
    return w.tidy(at(denominator, {share: ZERO})) is ZERO


def _without(w: Workings, denominator: Term, share: str) -> Term:
    """A denominator, rid of every factor `share`."""
    writer = Writer([core := w.core(denominator), symbol(share)])
    p, factor = writer.ring.fraction(writer.ring.poly(core))[0], writer.ring.poly(symbol(share))
    while p != 0 and p % factor == 0:
        p /= factor
    return writer.term(p)


def _joins(w: Workings, game: Game, s: Strategy, share: str, formula: Term, regular: Sequence[Term]) -> bool:
    """Whether the value for `share` = 0 is the limit of the formula: identically, or under the assumptions."""
    if is_continuous(game, w.names.scope, s, share):
        return True
    on_face = [node("=", symbol(share), ZERO), *regular]
    has_states = not regular or w.condition(joined("and", on_face), [w.region]) is not FALSE
    return has_states and w.everywhere(node("=", dict(s.cases)[share], formula), on_face)
