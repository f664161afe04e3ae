"""The tactics for equations that are not solved: that they have a solution, and that they have no second one."""

from collections.abc import Iterator

from isr_symbolic.kernel.meaning import needs, substitute
from isr_symbolic.kernel.operators.implicit import Unknowns
from isr_symbolic.kernel.proofs import gap
from isr_symbolic.kernel.rules.crossing import Box
from isr_symbolic.kernel.terms import TRUE, ZERO, Rejected, Term, node
from isr_symbolic.language.build import minus
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.drafts import Applied, Draft, after
from isr_symbolic.search.problem import flat


def is_nonlinear(attempt: Attempt) -> bool:
    """Otherwise a formula for the solution says more. For plain numbers, so does the solution itself."""
    from isr_symbolic.kernel.theorems.unknowns import linear_rows  # the theorems are slow to load

    body, *bound = attempt.goal.args
    unknowns = Unknowns(tuple(u.name for u in bound), tuple(f for f in flat(body) if f.op == "="), TRUE)
    return bool(attempt.goal.symbols or bound[1:]) and linear_rows(unknowns) is None


def by_change_of_sign(attempt: Attempt) -> Iterator[Draft | None]:
    """Each equation changes sides between the bounds of its symbol.

    >>> proves(by_change_of_sign, "exists u: u^5 + a*u = 1 and 0 < u < 1", "a > 0")
    True
    """
    try:
        box = Box.of(attempt.goal)
    except Rejected:
        return
    if any(u.name in f.symbols for u in box.variables for _, f in attempt.context.facts):
        return
    label = attempt.search.label()
    inside, proofs = attempt.context.assuming(label, box.closed), [attempt.prove(box.order, attempt.context)]
    for condition in box.throughout:
        proofs.append(None if inside.hopeless(condition) else attempt.prove(condition, inside))
        inside = inside.knowing([("domain", condition)])
    rising = [not any(map(inside.hopeless, box.faces(i, True))) for i in range(len(box.variables))]
    for face in (f for i, way in enumerate(rising) for f in box.faces(i, way)):
        proofs.append(attempt.prove(face, inside) if all(proofs) and not inside.hopeless(face) else None)
    if all(proofs):
        yield Applied("crossing", {"rising": rising, "as": label}, tuple(filter(None, proofs)))


def by_divided_difference(attempt: Attempt) -> Iterator[Draft | None]:
    """If F(u) = F(w) = 0, then u = w wherever (F(u) − F(w))/(u − w), which is a polynomial, is not 0.

    >>> proves(by_divided_difference, "u = w", "u^3 + a*u = 1", "w^3 + a*w = 1", "a > 0", "u > 0", "w > 0")
    True
    """
    u, w = attempt.goal.args
    equations = [f for _, f in attempt.context.facts if f.op == "="]
    for first in (f for f in equations if u.op == w.op == "$" and u.name in f.symbols and w.name not in f.symbols):
        if not first.discrete and (second := substitute(first, {u.name: w})) in equations:
            yield _divided(attempt, node("+", gap(first)[0], node("-", gap(second)[0])))


def _divided(attempt: Attempt, difference: Term) -> Draft | None:
    quotient, context = node("/", difference, minus(*attempt.goal.args)), attempt.context
    ring = attempt.writer(quotient).ring
    top, bottom = ring.fraction(ring.poly(quotient))
    if needs(difference) or not bottom.is_constant():
        return None
    slope = attempt.writer(quotient).term(top / bottom)
    for guess in context.guesses(slope) or [node("!=", slope, ZERO)]:
        lemma = attempt.lemma(guess, context) if guess.op in ("<", ">", "!=") else None
        if lemma:
            return after([lemma], context.knowing([lemma]).line(attempt.goal, difference, slope))
    return None
