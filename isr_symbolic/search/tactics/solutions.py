"""The tactics for equations that are not solved: that they have a solution, and that they have no second one."""

from collections.abc import Iterator

from isr_symbolic.kernel.operators.implicit import Unknowns, determinant
from isr_symbolic.kernel.rules.crossing import Box
from isr_symbolic.kernel.terms import TRUE, Rejected, node
from isr_symbolic.language.build import scaled
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.drafts import Applied, Draft, after
from isr_symbolic.search.polynomials.differences import Twins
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

    For several equations F(u) − F(w) = M·(u − w), and it is the determinant of M that must not be 0.

    >>> proves(by_divided_difference, "u = w", "u^3 + a*u = 1", "w^3 + a*w = 1", "a > 0", "u > 0", "w > 0")
    True
    >>> proves(by_divided_difference, "u = w", "u = p^3", "p = a - u", "w = q^3", "q = a - w", "p > 0", "q > 0")
    True
    """
    goal, context = attempt.goal, attempt.context
    if (twins := Twins.among([f for _, f in context.facts], [goal])) is None or len(twins.rows) > budgets.MAX_DIVIDED:
        return
    rows, writer = twins.rows, attempt.writer(node("+", *twins.differences, *goal.args))
    # Cramer's rule for the first unknown, which is the goal's.
    minors = [writer.tidied(determinant([row[1:] for row in rows if row is not own])) for own in rows]
    total = node("+", *(scaled((-1) ** i, [minor, twins.differences[i]]) for i, minor in enumerate(minors)))
    det = writer.tidied(determinant(rows))
    guess = next((f for f in context.guesses(det) if f.op in ("<", ">", "!=")), None)
    if guess and (lemma := attempt.lemma(guess, context)):
        yield after([lemma], context.knowing([lemma]).line(goal, total, det))
