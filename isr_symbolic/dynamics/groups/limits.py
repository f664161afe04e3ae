"""Payoffs on a face where their formula has a pole that cancels, though no algebra shows it: (1 − z^N)/(1 − z) at z = 1.

That formula is 1 + z + … + z^(N − 1), a polynomial for each N. So the field is smooth there, and the sum gives its value.
"""

from collections.abc import Iterator
from dataclasses import replace

from isr_symbolic.dynamics.field import Field, Payoff, in_doubt, is_nowhere_defined
from isr_symbolic.dynamics.solving.powers import without_pole
from isr_symbolic.dynamics.space import Face
from isr_symbolic.dynamics.workings import Workings
from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import ZERO, Term, node, symbol
from isr_symbolic.language.build import at, joined, minus
from isr_symbolic.model.game import Point, Strategy, remaining
from isr_symbolic.search.polynomials.powers import powers_in


def with_limits(w: Workings, field: Field) -> Field:
    """With a field of its own for each face that lies in such a pole."""
    formulas = [w.core(payoff.formula) for payoff in field.payoffs.values()]
    if not field.regular or not powers_in(formulas) or not all(map(field.replicates, field.system.populations)):
        return field
    limits = {face: found for face in field.faces if (found := _on_face(w, field, face))}
    elsewhere = [joined("or", (node("!=", *f.args) for f in face.pins)) for face in limits]
    poles = [f for f in field.regular if f not in field.lawful]
    removed = [f for f, is_valid in zip(poles, w.valid(poles, elsewhere), strict=True) if is_valid] if limits else []
    joins = [x for x in field.jumps if all(face in limits for face in field.faces if face.pinned.get(x) is ZERO)]
    return replace(field, limits=limits, removed=tuple(removed), joined=tuple(joins))


def _on_face(w: Workings, field: Field, face: Face) -> Field | None:
    """Its formulas hold on that face only. That is enough: across a face, an eigenvalue is a difference of payoffs on it."""
    place = face.pinned | face.dependent
    struck = [s for s, p in field.payoffs.items() if is_nowhere_defined(w, [w.fold(w.core(at(f, place))) for f in p.regular])]
    found = {s: forms for s in struck if (forms := _extended(w, field, s, face))}
    if not struck or len(found) < len(struck):
        return None
    payoffs, steps = dict(field.payoffs), list[str]()
    for s, (smooth, value) in found.items():
        text = f"With its pole cancelled, the payoff of {s.name} is a polynomial in the shares for each group size."
        steps.append(w.step(f"{s.name}.smooth", text, payoffs[s].regular, node("=", field.formula(s), smooth)))
        regular = in_doubt(w, [f for f in w.needs(value) if w.moves(f)])
        values = [smooth, *filter(None, [field.case(s, face.frame)])]
        claims = [node("=", at(t, face.pinned), value) for t in values]
        steps.append(w.step(f"{s.name}.limit", f"So on {face.title} it is", [*face.pins, *regular], *claims))
        payoffs[s] = Payoff(value, tuple(regular))
    w.found.basis += steps
    return replace(field, payoffs=payoffs, basis=(*field.basis, *steps))


def _extended(w: Workings, field: Field, s: Strategy, face: Face) -> tuple[Term, Term] | None:
    """A payoff without its pole, and the value of that on the face. None if it has no limit, or the file gives another value."""
    index = next(w.names.unused("k"))
    for chart in _charts(field):
        if found := w.compute(without_pole, w.core(at(field.formula(s), chart)), face.pinned | face.dependent, index):
            value, case = w.tidy(at(w.fold(found.near), face.pinned)), field.case(s, face.frame)
            is_limit = case is None or w.tidy(at(minus(case, value), face.pinned | face.dependent)) is ZERO
            return (substitute(w.fold(found.formula), found.sums), value) if is_limit else None
    return None


def _charts(field: Field) -> Iterator[Point]:
    """The pole may be written in other shares than the power is."""
    yield {}
    for p in (p for p in field.system.populations if p.is_fully_named):
        yield from ({x: remaining(symbol(y) for y in p.shares if y != x)} for x in p.shares)
