"""The mean payoff, the eigenvalues and the type of one rest point."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import FALSE, ONE, RELATIONS, TRUE, ZERO, Term, node, symbol
from isr_symbolic.language.build import at, denied, joined, minus, negative, scaled, total
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import Point, remaining

from . import spectra
from .equilibria import is_multiple
from .findings import RestPoint
from .naming import shortest
from .spectra import Criteria, Type
from .system import System
from .workings import Workings, equality, equivalence

_NOUNS: dict[Type, str] = {
    "sink": "a sink",
    "source": "a source",
    "saddle": "a saddle",
    "unstable": "an unstable point",
    "non-hyperbolic": "a non-hyperbolic point",
    "transversally stable": "a transversally stable point",
}


def examine(w: Workings, system: System, point: RestPoint, given: Sequence[Term]) -> RestPoint:
    """Write the steps about one rest point, and return it with their findings. `given` is what it takes for it to exist."""
    if point.kind != "vertex":
        return _Examination(w, system, point, given).run()
    regular = [f for s in system.game.strategies if not system.case(s, point.shares) for f in system.payoffs[s].regular]
    defined = w.condition(joined("and", [at(f, point.shares) for f in regular]))
    if defined is None or defined is FALSE:
        return replace(point, notes=("It is not classified, since the payoffs were not shown to be defined here.",))
    found = _Examination(w, system, point, [defined]).run()
    return found if defined is TRUE else _only_where(found, defined)


def _only_where(point: RestPoint, defined: Term) -> RestPoint:
    """What was found under a condition says nothing outside it."""
    return replace(
        point,
        stable=joined("and", [defined, point.stable]) if point.stable and point.stable is not FALSE else None,
        undecided=joined("or", [denied(defined), point.undecided or TRUE]),
        types=tuple((kind, joined("and", [defined, condition])) for kind, condition in point.types),
        notes=(*point.notes, f"It is examined only where `{show(defined)}`, for the payoffs to be defined."),
    )


class _Examination:
    """Each method writes a step or two, and adds what they show to `point`."""

    def __init__(self, w: Workings, system: System, point: RestPoint, given: Sequence[Term]) -> None:
        self.w, self.system, self.point, self.given = w, system, point, given
        self.strategies = system.game.strategies
        self.present = [s for s in self.strategies if point.shares[s.share] is not ZERO]
        self.place: Point = {x: value for x, value in point.shares.items() if value is not symbol(x)}

    def run(self) -> RestPoint:
        point = self.point
        self._mean_payoff()
        if jump := next((x for x in self.system.jumps if point.shares[x] is ZERO), None):
            self._note(f"The Jacobian is not used here, in case a payoff jumps at `{jump} = 0`.")
        elif len(self.present) <= 2:
            self._on_boundary()
        elif point.kind == "continuum":
            self._note("These rest points are given only by their equations, and are not classified.")
        else:
            self._in_plane()
        return self.point

    def _note(self, note: str) -> None:
        self.point = replace(self.point, notes=(*self.point.notes, note))

    def _mean_payoff(self) -> None:
        """For a mixture, this is also the step that shows it to be a state, and at rest."""
        w, point = self.w, self.point
        payoffs = [at(self.system.payoff(s, point.shares), self.place) for s in self.present]
        mean = shortest([w.tidy(p, self.given) for p in payoffs])
        claims = [node("=", p, mean) for p in payoffs]
        if point.kind == "vertex":
            step = w.step(f"{point.name}.payoff", f"At {point.name}, the mean payoff is", self.given, *claims)
            self.point = replace(point, mean=mean, steps={"mean": [step]})
            return
        shares = [point.shares[s.share] for s in self.present]
        plainly = any(share is minus(ONE, other) for share in shares for other in shares) and len(shares) == 2
        claims += [] if plainly else [node("=", total(shares), ONE)]
        text = "The strategies present earn the same, which is the mean payoff."
        step = w.step(f"{point.name}.payoff", text, self.given, *claims)
        self.point = replace(point, mean=mean, steps={"exists": [*point.steps.get("exists", ()), step], "mean": [step]})

    def _invariants(self) -> list[Term]:
        """The trace and the determinant of the Jacobian, at the point."""
        free = {x: value for x, value in self.place.items() if x != self.strategies[-1].share}
        return [at(t, free) for t in self.system.trace_and_determinant()]

    def _on_boundary(self) -> None:
        """There the Jacobian is triangular: one invasion rate for each absent strategy, and the slope along the edge."""
        w, point, formula = self.w, self.point, self.system.formula
        resident = formula(self.present[0])
        written = [at(minus(formula(s), resident), self.place) for s in self.strategies if s not in self.present]
        rates = [w.tidy(t, self.given) for t in written]
        values, at_rest = list(rates), []
        if self.present[1:]:
            written.append(self._slope())
            values.append(ZERO if point.kind == "continuum" else w.tidy(written[-1], self.given))
            at_rest.append(node("=", *(at(formula(s), self.place) for s in self.present)))
        if len(self.strategies) == 3:
            trace, determinant = self._invariants()
            claims = [node("=", trace, total(values)), node("=", determinant, ZERO if ZERO in values else scaled(1, values))]
        else:
            claims = [*at_rest, *(node("=", a, b) for a, b in zip(written, values, strict=True))]
        listing = " and ".join(f"`{show(v)}`" for v in values)
        text = f"The eigenvalue{'s are' if values[1:] else ' is'} {listing}."
        step = w.step(f"{point.name}.eigenvalues", text, self.given, *claims)
        self.point = replace(point, eigenvalues=tuple(values), steps=point.steps | {"eigenvalues": [step]})
        if point.kind == "continuum":
            self._continuum(rates)
        else:
            self._classify(lambda sign: spectra.by_eigenvalues(values, sign), "Eigenvalues with these signs make")
            self._stability("an eigenvalue is zero")

    def _slope(self) -> Term:
        """At a zero of the selection gradient G, the derivative of u(1 − u)G(u) is u(1 − u)G′(u)."""
        first, second = self.present
        if len(self.strategies) == 2:  # a game of two is measured by its first share
            first, second = second, first
        u = symbol(second.share)
        edge = {s.share: ZERO for s in self.strategies if s is not second} | {first.share: minus(ONE, u)}
        gradient = at(minus(self.system.formula(second), self.system.formula(first)), edge)
        slope = node("*", u, minus(ONE, u), node("diff", gradient, u))
        return at(slope, {x: value for x, value in self.place.items() if x == u.name})

    def _in_plane(self) -> None:
        """An interior point of three strategies, by trace and determinant."""
        w, point, written, steps = self.w, self.point, self._invariants(), []
        if point.equations or any(share.name in w.names.texts for share in point.shares.values()):
            general, payoffs = self._at_equal_payoffs(), list(map(self.system.formula, self.strategies))
            level = [*(node(">", symbol(x), ZERO) for x in point.shares), *self.system.regular, *point.equations]
            level += [node("=", p, payoffs[-1]) for p in payoffs[:-1]]
            claims = [node("=", a, b) for a, b in zip(self.system.trace_and_determinant(), general, strict=True)]
            text = "Where the payoffs are equal, the Jacobian has this trace and determinant."
            steps.append(w.step(f"{point.name}.jacobian", text, level, *claims))
            written = [t if point.equations else substitute(t, point.shares) for t in general]
            self.given = level if point.equations else self.given
        trace, determinant = written if point.equations else (self._simplest(t) for t in written)
        name = "values" if steps else "jacobian"
        text = "At this point, those formulas come to" if steps else "The Jacobian there has this trace and determinant."
        steps += w.steps(f"{point.name}.{name}", text, self.given, *map(equality, written, (trace, determinant)))
        self.point = replace(point, trace=trace, determinant=determinant, steps=point.steps | {"eigenvalues": steps})
        self._classify(lambda sign: spectra.by_trace(trace, determinant, sign), "A trace and determinant with these signs make")
        self._stability("an eigenvalue has zero real part")

    def _simplest(self, t: Term) -> Term:
        tidied = self.w.tidy(t, self.given)
        return tidied if t.op == "subs" else shortest([tidied, t])

    def _at_equal_payoffs(self) -> tuple[Term, Term]:
        """The trace and determinant in terms of the shares, simplified by the equal payoffs.

        Let a, b and c, d be the derivatives, by x and y, of the first two payoffs less the third. Where the payoffs are
        equal, the trace is x(1 − x)a + y(1 − y)d − xy(b + c), and the determinant is xyz(ad − bc).
        """
        w, (x, y, z) = self.w, map(symbol, self.system.game.shares)
        *payoffs, last = map(self.system.formula, self.strategies)
        gaps = [at(minus(payoff, last), {z.name: remaining([x, y])}) for payoff in payoffs]
        (a, b), (c, d) = ([node("diff", gap, u) for u in (x, y)] for gap in gaps)

        def in_shares(t: Term, factor: Term = ONE) -> Term:
            return shortest([w.tidy(node("*", factor, form)) for form in (t, at(t, {y.name: remaining([x, z])}))])

        trace = total(
            [node("*", x, minus(ONE, x), a), node("*", y, minus(ONE, y), d), negative(node("*", x, y, node("+", b, c)))]
        )
        determinant = in_shares(node("*", x, z, minus(node("*", a, d), node("*", b, c))), y)
        return ZERO if self._trace_vanishes() else in_shares(trace), determinant

    def _trace_vanishes(self) -> bool:
        """Whether the trace is a multiple of an equation that gives the point."""
        equations = [self.w.core(f.args[0]) for f in self.point.equations]
        return bool(equations and self.w.compute(is_multiple, self.w.core(self._invariants()[0]), equations))

    def _short(self, f: Term) -> Term:
        """In the parameters alone if possible, and otherwise with the shares that the point leaves open."""
        w, region = self.w, [*self.given, self.w.region]
        return w.condition(f, region, w.variables) or (w.moves(w.core(f)) and w.condition(f, region)) or f

    def _fixed_sign(self, value: Term) -> str | None:
        """How a value compares with zero, if that is the same wherever the point exists."""
        if value is ZERO:
            return "="
        likelier_first = "<>" if value.op == "-" else "><"
        return next((op for op in likelier_first if self.w.everywhere(node(op, value, ZERO), self.given)), None)

    def _classify(self, criteria_for: Callable[[spectra.Sign], Criteria], lead: str) -> None:
        """One step states the signs that never change, and for each type the condition that the other signs come to."""
        fixed: dict[Term, str | None] = {}

        def sign(value: Term, op: str) -> Term:
            if value not in fixed:
                fixed[value] = self._fixed_sign(value)
            known = fixed[value]
            return node(op, value, ZERO) if known is None else TRUE if RELATIONS[known] <= RELATIONS[op] else FALSE

        criteria = criteria_for(sign)
        conditions = {kind: self._short(criterion) for kind, criterion in criteria.items()}
        # Exactly one criterion holds, so one that always does leaves nothing to say of the others.
        conditions = {kind: f for kind, f in conditions.items() if f is TRUE} or conditions
        claims = [node(op, value, ZERO) for value, op in fixed.items() if op and value is not ZERO]
        claims += [equivalence(criteria[kind], f) for kind, f in conditions.items()]
        types = tuple((kind, f) for kind, f in conditions.items() if f is not FALSE)
        cases = "; ".join(_NOUNS[kind] + f" if `{show(f)}`" * (f is not TRUE) for kind, f in types)
        steps = self.w.steps(f"{self.point.name}.stability", f"{lead} {cases}.", self.given, *claims)
        self.point = replace(self.point, types=types, steps=self.point.steps | {"stable": steps})

    def _stability(self, cause: str) -> None:
        """Linearisation decides where the point is a sink or has a growing direction, and nowhere else."""
        types = dict(self.point.types)
        stable, undecided = types.get("sink", FALSE), types.get("non-hyperbolic", FALSE)
        is_open = stable is FALSE and undecided is not FALSE  # it may yet be stable on the borderline
        self.point = replace(self.point, stable=None if is_open else stable, undecided=undecided)
        if undecided is TRUE:
            self._note(f"The Jacobian does not classify this: {cause}.")
        elif is_open:
            self._note(f"It is unstable unless `{show(undecided)}`. There {cause}, and the Jacobian does not classify it.")
        elif undecided is not FALSE:
            self._note(f"The Jacobian does not classify it where `{show(undecided)}`, since {cause}.")

    def _continuum(self, rates: Sequence[Term]) -> None:
        """No point of a continuum attracts its neighbours in it, but a part may attract from outside."""
        self.point = replace(self.point, stable=FALSE, undecided=FALSE, types=(("non-hyperbolic", TRUE),))
        self._note("It is a continuum, so none of its points is asymptotically stable.")
        if rates:
            self._classify(lambda sign: spectra.across(rates, sign), "Invasion rates with these signs make")
            where = dict(self.point.types).get("transversally stable", FALSE)
            extent = f"where `{show(where)}`" if where.args else "everywhere on it" if where is TRUE else "nowhere on it"
            self._note(f"The absent strategies all decline at a positive rate {extent}.")
