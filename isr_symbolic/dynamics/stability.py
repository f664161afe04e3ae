"""One rest point: that it is at rest, its mean payoff, and its type."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from isr_symbolic.kernel.terms import FALSE, ONE, RELATIONS, TRUE, ZERO, Term, node, subterms, symbol
from isr_symbolic.language.build import at, denied, joined, minus, number, total
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import Point
from isr_symbolic.search.polynomials.forms import factors_of, replaced
from isr_symbolic.search.polynomials.powers import powers_in

from . import spectra
from .field import Field
from .findings import RestPoint
from .linearisation import Linearisation, Lineariser
from .naming import has_rootof, shortest
from .solving.characteristic import DIGITS, rounded
from .space import Face
from .spectra import Criteria, Spectrum, Type
from .workings import LONGEST_CONDITION, Workings, equivalence

_NOUNS: dict[Type, str] = {
    "sink": "a sink",
    "source": "a source",
    "saddle": "a saddle",
    "unstable": "an unstable point",
    "non-hyperbolic": "a non-hyperbolic point",
    "transversally stable": "a transversally stable point",
}
_ACROSS = "Every eigenvalue across it is negative"


def examine(w: Workings, field: Field, face: Face, point: RestPoint, given: Sequence[Term]) -> RestPoint:
    """Write the steps about one rest point, and return it with their findings. `given` is what it takes for it to exist."""
    if point.kind != "vertex":
        return _Examination(w, field, face, point, given).run()
    regular = [f for s, payoff in field.payoffs.items() if not field.case(s, point.shares) for f in payoff.regular]
    defined = w.condition(joined("and", [at(f, point.shares) for f in regular]))
    if defined is None or defined is FALSE:
        return replace(point, notes=("It is not classified, since the payoffs were not shown to be defined here.",))
    found = _Examination(w, field, face, point, [*given, defined]).run()
    return found if defined is TRUE else _only_where(found, defined)


def classified(w: Workings, field: Field, face: Face, point: RestPoint, found: Linearisation) -> RestPoint:
    """Only the steps about its type, for a point that is already shown to be at rest, and is linearised."""
    examination = _Examination(w, field, face, point, found.given)
    examination.linearised(found)
    return examination.point


def _only_where(point: RestPoint, defined: Term) -> RestPoint:
    """What was found under a condition says nothing outside it."""
    return replace(
        point,
        is_partial=True,
        stable=joined("and", [defined, point.stable]) if point.stable and point.stable is not FALSE else None,
        undecided=joined("or", [denied(defined), point.undecided or TRUE]),
        types=tuple((kind, joined("and", [defined, condition])) for kind, condition in point.types),
        notes=(*point.notes, f"It is examined only where `{show(defined)}`, for the payoffs to be defined."),
    )


class _Examination:
    """Each method writes a step or two, and adds what they show to `point`."""

    def __init__(self, w: Workings, field: Field, face: Face, point: RestPoint, given: Sequence[Term]) -> None:
        self.w, self.field, self.face, self.point, self.given = w, field, face, point, given
        self.place: Point = {x: value for x, value in point.shares.items() if value is not symbol(x)}

    def run(self) -> RestPoint:
        self._at_rest()
        if jump := next((x for x in self.field.jumps if self.point.shares[x] is ZERO), None):
            self._note(f"The Jacobian is not used here, in case a payoff jumps at `{jump} = 0`.")
        elif self.point.kind == "continuum" and self.face.kind != "edge":
            self._note("These rest points are given only by their equations, and are not classified.")
        else:
            self.linearised(Lineariser(self.w, self.field, self.face, self.point, self.given).run())
        self._decimals()
        return self.point

    def _note(self, note: str) -> None:
        self.point = replace(self.point, notes=(*self.point.notes, note))

    def _at_rest(self) -> None:
        """The step that shows a point to be a state, and at rest. With one replicator equation, it gives the mean payoff."""
        w, field, point = self.w, self.field, self.point
        claims, mean = list[Term](), None
        for part in self.face.parts:
            general = field.levels(part, point.shares)
            levels = [t if t is ZERO else at(t, self.place) for t in general]
            if len(field.system.populations) == 1 and field.replicates(part.population):
                levels.append(mean := shortest(w.at_point(general, self.place, self.given)))
            claims += [node("=", level, levels[-1]) for level in levels[:-1]]
            shares = [point.shares[x] for x in part.moving]
            plainly = len(shares) == 2 and any(share is minus(ONE, other) for share in shares for other in shares)
            claims += [node("=", total(shares), ONE)] if part.is_tied and not plainly else []
        if point.kind == "vertex":
            text = f"At {point.name}, the mean payoff is"
        elif mean and not field.system.own_rates:
            text = "The strategies present earn the same, which is the mean payoff."
        else:
            text = "It is at rest."
        steps = w.steps(f"{point.name}.{'payoff' if mean else 'rest'}", text, self.given, *claims)
        exists = [*point.steps.get("exists", ()), *(steps if point.kind != "vertex" else ())]
        self.point = replace(point, mean=mean, steps={"exists": exists, "mean": steps})

    def linearised(self, found: Linearisation) -> None:
        spectrum, self.given = found.spectrum, found.given
        self.point = replace(self.point.with_spectrum(spectrum), steps=self.point.steps | {"eigenvalues": found.steps})
        if self.point.kind == "continuum":
            self._continuum(Spectrum(spectrum.values[:-1]))
            return
        is_real = spectrum == Spectrum(spectrum.values)
        self._classify(
            spectrum, spectra.criteria, "Eigenvalues with these signs make" if is_real else _lead(spectrum), found.in_shares
        )
        self._stability("an eigenvalue is zero" if is_real else "an eigenvalue has zero real part")

    def _signs(self, values: Sequence[Term], given: Sequence[Term]) -> dict[Term, str]:
        """How each value compares with zero, for those with which that is the same throughout."""
        tests = [node(op, value, ZERO) for value in values for op in "<>"]
        found = {f.args[0]: f.op for f, is_valid in zip(tests, self.w.valid(tests, given), strict=True) if is_valid}
        zeros = [node("=", value, ZERO) for value in values if value not in found and not self.w.core(value).symbols]
        return found | {f.args[0]: "=" for f, is_valid in zip(zeros, self.w.valid(zeros), strict=True) if is_valid}

    def _signs_on_face(self, in_shares: dict[Term, Term]) -> tuple[dict[Term, str], list[str]]:
        """A sign that holds all over the face is far easier to see than at a point with a long formula."""
        w, given = self.w, [*self.face.pins, *self.face.inside, *self.field.regular]
        symbolic = {value: t for value, t in in_shares.items() if w.core(value).symbols}
        signs = self._signs(list(symbolic.values()), given)
        claims = [node(op, t, ZERO) for t, op in signs.items()]
        steps = w.steps(f"{self.point.name}.signs", f"These signs hold all over {self.face.title}.", given, *claims)
        return {value: signs[t] for value, t in symbolic.items() if t in signs}, steps

    def _short(self, criteria: Criteria, is_tangled: bool) -> Criteria:
        """In the parameters alone if possible, and otherwise with the variables that the point leaves open.

        With many open signs, only sinks and sources have short conditions. Of the other types it is asked if they occur at all.
        """
        w, region = self.w, [*self.given, self.w.region]
        # At the roots of three equations with parameters, the solver cannot tell in time whether a borderline is met.
        is_deep = len(self.point.equations) > 2 and not w.unknowns
        asked = [kind for kind in criteria if not (is_deep and kind in ("unstable", "non-hyperbolic"))]
        never = w.valid([denied(criteria[kind]) for kind in asked], self.given)
        found = criteria | {kind: FALSE for kind, is_never in zip(asked, never, strict=True) if is_never}
        wanted = [kind for kind in asked if found[kind].args and (kind in ("sink", "source") or not is_tangled)]
        wanted = [kind for kind in wanted if not any(map(self._is_long_surd, self.point.spectrum.terms()))]
        for kind, short in zip(wanted, w.conditions([criteria[kind] for kind in wanted], region, w.moving), strict=True):
            if short and len(show(short)) > max(len(show(criteria[kind])), LONGEST_CONDITION):
                continue
            found[kind] = short or self._in_variables(criteria[kind], region) or criteria[kind]
        return found

    def _in_variables(self, f: Term, region: Sequence[Term]) -> Term | None:
        """A short condition that may speak of the state. A power of a positive base, if it is a factor, has no part in it."""
        w, core = self.w, self.w.core(f)
        if not (powers := powers_in([core])):
            return w.condition(f, region) if w.moves(core) else None
        plain = w.without_powers(region)
        factors = [factor for t in subterms(core) if t.op in RELATIONS for factor in factors_of(t.args[0])]
        is_factored = all(t in powers or not powers_in([t]) for t in factors)
        if not is_factored or not all(w.valid([node(">", w.fold(t.args[0]), ZERO) for t in powers], plain)):
            return None
        for t in powers:
            core = replaced(core, t, ONE, ())
        return w.condition(w.fold(core), plain)

    def _is_long_surd(self, t: Term) -> bool:
        """Such a quantity has a name of its own, and its sign has no shorter description."""
        return t.name in self.w.found.introduced and any(s.op == "√" and s.symbols for s in subterms(self.w.core(t)))

    def _classify(
        self,
        spectrum: Spectrum,
        criteria_for: Callable[[Spectrum, spectra.Sign], Criteria],
        lead: str,
        in_shares: dict[Term, Term],
    ) -> None:
        """One step states the signs that never change, and for each type the condition that the other signs come to."""
        known, steps = self._signs_on_face(in_shares)
        known[ZERO] = "="

        def sign(value: Term, op: str) -> Term:
            return node(op, value, ZERO) if value not in known else TRUE if RELATIONS[known[value]] <= RELATIONS[op] else FALSE

        def open_signs() -> list[Term]:
            return list(dict.fromkeys(t.args[0] for t in subterms(*criteria_for(spectrum, sign).values()) if t.op in RELATIONS))

        fixed = self._signs([t for t in spectrum.terms() if t in open_signs()], self.given)
        known |= fixed
        fixed |= self._signs([t for t in open_signs() if t not in set(spectrum.terms())], self.given)
        known |= fixed
        criteria = criteria_for(spectrum, sign)
        conditions = self._short(criteria, is_tangled=len(open_signs()) > 1 and len(list(spectrum.terms())) > 2)
        # Exactly one criterion holds, so one that always does leaves nothing to say of the others.
        conditions = {kind: f for kind, f in conditions.items() if f is TRUE} or conditions
        claims = [node(op, value, ZERO) for value, op in fixed.items()]
        claims += [equivalence(criteria[kind], f) for kind, f in conditions.items()]
        types = tuple((kind, f) for kind, f in conditions.items() if f is not FALSE)
        cases = "; ".join(_NOUNS[kind] + f" if `{show(f)}`" * (f is not TRUE) for kind, f in types)
        steps += self.w.steps(f"{self.point.name}.stability", f"{lead} {cases}.", self.given, *claims)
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

    def _continuum(self, across: Spectrum) -> None:
        """No point of a continuum attracts its neighbours in it, but a part may attract from outside."""
        self.point = replace(self.point, stable=FALSE, undecided=FALSE, types=(("non-hyperbolic", TRUE),))
        self._note("It is a continuum, so none of its points is asymptotically stable.")
        if across.values:
            self._classify(across, spectra.across, "Rates across it with these signs make", {})
            where = dict(self.point.types).get("transversally stable", FALSE)
            extent = f"where `{show(where)}`" if where.args else "everywhere on it" if where is TRUE else "nowhere on it"
            fact = "The absent strategies all decline at a positive rate" if self.face.is_of_simplex else _ACROSS
            self._note(f"{fact} {extent}.")

    def _decimals(self) -> None:
        """A number with no closed form is rounded, and a step says that it lies within half a unit of the last digit."""
        w, point = self.w, self.point
        cores = {t: w.core(t) for t in (*point.shares.values(), *point.spectrum.terms(), *filter(None, [point.mean]))}
        numbers = [t for t, core in cores.items() if not core.symbols and has_rootof(core)]
        found = w.compute(rounded, [cores[t] for t in numbers]) if numbers else None
        decimals, claims = dict[Term, str](), list[Term]()
        for t, value in zip(numbers, found, strict=True) if found else ():
            if value:
                half = Fraction(10) ** (value.adjusted() + 1 - DIGITS) / 2
                low, high = number(Fraction(value) - half), number(Fraction(value) + half)
                decimals[t] = f"{value:f}"
                claims.append(node("&", node("<=", low, t), node("<=", t, high)))
        steps = w.steps(f"{point.name}.decimals", f"To {DIGITS} digits, its numbers are as follows.", self.given, *claims)
        self.point = replace(point, decimals=decimals, steps=point.steps | {"decimals": steps})


def _lead(spectrum: Spectrum) -> str:
    if spectrum.characteristic:
        return "By the Routh-Hurwitz conditions, these signs make"
    return ("Eigenvalues, a trace" if spectrum.values else "A trace") + " and determinant with these signs make"
