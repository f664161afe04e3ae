"""Binomial coefficients with symbolic arguments: their signs, and the equations between neighbours in Pascal's triangle."""

from collections.abc import Iterator
from itertools import combinations, product

from isr_symbolic.kernel.building import plus
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.terms import ZERO, Term, node
from isr_symbolic.language.build import minus
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.drafts import Draft, Lemma

from .steps import after_rewriting, atoms, by_law, offset, relevant, same, tidied


def by_symmetry(attempt: Attempt) -> Iterator[Draft | None]:
    """C(n, n − 1) is C(n, 1), which is n; and of C(n, k) and C(n, n − k), the first stays."""
    found, equations = atoms(relevant(attempt), ["choose"]), []
    for i, t in enumerate(found):
        n, k = t.args
        mirrored = bare(node("choose", n, tidied(minus(n, k))))
        if mirrored.op != "choose" or any(same(mirrored, other) and not same(t, other) for other in found[:i]):
            equations.append(by_law(attempt, "symmetry", node("=", t, mirrored), n=n, k=k))
        elif attempt.context.samples.size and not attempt.context.hopeless(node("<", k, ZERO)):
            equations.append(by_law(attempt, "binomial below 0", n=n, k=k))
    if any(equations):
        yield after_rewriting(attempt, list(filter(None, equations)))


def _corners(a: Term, b: Term) -> Iterator[tuple[Term, Term]]:
    """The places whose two equations, with the entries above them, link two entries of the triangle."""
    down, across = offset(b.args[0], a.args[0]), offset(b.args[1], a.args[1])
    if down is not None and across is not None and 0 < max(abs(down), abs(across)) <= budgets.MAX_SHIFT:
        rows = range(min(down, 0) + 1, max(down, 0) + 1) or [1]
        columns = range(min(across, 0) + (abs(across) >= abs(down)), max(across, 0) + 1)
        yield from ((tidied(plus(a.args[0], i)), tidied(plus(a.args[1], j))) for i, j in product(rows, columns))


def facts_of_binomials(attempt: Attempt) -> Iterator[Lemma]:
    found = atoms(relevant(attempt), ["choose"])
    for n, k in (t.args for t in found):
        if lemma := by_law(attempt, "binomial within its row", n=n, k=k) or by_law(attempt, "sign of a binomial", n=n, k=k):
            yield lemma
    for n, k in dict.fromkeys(corner for pair in combinations(found, 2) for corner in _corners(*pair)):
        yield from filter(None, (by_law(attempt, name, n=n, k=k) for name in ("absorption", "Pascal's rule")))
