"""That equations have a solution, or no second one, by questions that Z3 finds far easier than those."""

from collections.abc import Sequence

from isr_symbolic.kernel.meaning import negate
from isr_symbolic.kernel.rules.crossing import Box
from isr_symbolic.kernel.terms import Rejected, Term
from isr_symbolic.search import budgets
from isr_symbolic.search.polynomials.differences import Twins
from isr_symbolic.search.problem import flat

from .portfolio import glance


def is_contraction(facts: Sequence[Term], goal: Term) -> bool:
    """Whether two solutions are equal because their matrix has a dominant diagonal, and so is not singular (Levy–Desplanques).

    >>> facts = [formula(text) for text in ("3*u = p^2", "p = a*u", "3*w = q^2", "q = a*w")]
    >>> ranges = flat(formula("0 < p < 1 and 0 < q < 1 and 0 < a < 1"))
    >>> is_contraction([*facts, *ranges], formula("u = w and p = q")), is_contraction(facts, formula("u = w and p = q"))
    (True, False)
    """
    if (twins := Twins.among(facts, flat(goal))) is None:
        return False
    region = [f for f in facts if f not in twins.equations]
    return all(any(_hold(twins.dominance(i, side), region) for side in (1, -1)) for i in range(len(twins.rows)))


def changes_sign(facts: Sequence[Term], goal: Term) -> bool:
    """Whether an 'exists' holds by the kernel's rule `crossing`, with Z3's word for what that leaves to prove.

    >>> [changes_sign([formula(text)], formula("exists u: u^3 = a and 0 < u < 1")) for text in ("0 < a < 1", "0 < a <= 1")]
    [True, False]
    """
    try:
        box = Box.of(goal)
    except Rejected:
        return False
    if any(u.name in f.symbols for u in box.variables for f in facts):
        return False
    inside = [*facts, *box.closed.args]
    faces = (any(_hold(box.faces(i, way), inside) for way in (True, False)) for i in range(len(box.variables)))
    return _hold([box.order], facts) and _hold(box.throughout, inside) and all(faces)


def _hold(conditions: Sequence[Term], facts: Sequence[Term]) -> bool:
    return all(glance(flat(*facts, negate(f)), budgets.CONDITION_SECONDS) is False for f in conditions)
