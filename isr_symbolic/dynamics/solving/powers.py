"""Powers such as z^(N − 1) and sums over a group, for a symbolic group size. To the algebra, each power is one more unknown."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import factorial

from isr_symbolic.kernel.algebra import constant, expand
from isr_symbolic.kernel.building import plus
from isr_symbolic.kernel.meaning import bare, substitute
from isr_symbolic.kernel.operators.derivatives import derivative
from isr_symbolic.kernel.terms import ONE, ZERO, Term, node, symbol
from isr_symbolic.language.build import minus, power, product, scaled, total
from isr_symbolic.language.folding import spelled
from isr_symbolic.search.polynomials.encoding import Ring, degrees
from isr_symbolic.search.polynomials.forms import Writer, replaced
from isr_symbolic.search.polynomials.powers import by_lowest, powers_in


def has_moving_power(core: Term, variables: Collection[str]) -> bool:
    return any(not t.symbols.isdisjoint(variables) for t in powers_in([core]))


def by_powers(core: Term, is_negative: Callable[[Term], bool] = lambda t: False) -> Term:
    """With the terms that have the same power collected, if there is one: ((Nb − c)x + c)(1 − x)^(N − 1) − c."""
    if not powers_in([core]):
        return core
    from isr_symbolic.search.whole.steps import collected

    return collected(core, is_negative)


def settled(core: Term, is_positive: Callable[[Term], bool]) -> Term:
    """With 1 for a power of 1, and 0 for a positive power of 0."""
    for t in powers_in([core]):
        base = constant(expand(t.args[0]))
        if base == 1 or (base == 0 and is_positive(t.args[1])):
            core = replaced(core, t, ONE if base else ZERO, ())
    return core


def summed(core: Term) -> Iterator[Term]:
    """A worker's job: a term with each sum in closed form, if there is one."""
    from isr_symbolic.search.whole.closed import NoForm, closed_form

    with suppress(NoForm):
        yield closed_form(core)


def derivatives(core: Term, name: str, order: int) -> Iterator[list[Term]]:
    """A worker's job: the numerator of a function of one variable, and its first few derivatives."""
    ring = Ring([core])
    found = [ring.term(ring.fraction(ring.poly(core))[0])]
    for _ in range(order):
        found.append(bare(derivative(found[-1], name)))
    yield found


def at_root(core: Term, equation: Term) -> Iterator[Term]:
    """A worker's job: a term without the power for which an equation can be solved."""
    core, equation = by_lowest([core, equation])
    writer = Writer([core, equation])
    ring = writer.ring
    (top, bottom), zero = ring.fraction(ring.poly(core)), ring.fraction(ring.poly(equation))[0]
    for i in (i for i, t in enumerate(ring.variables) if t.op == "^^" and degrees(zero)[i] == 1):
        (above, over), (below, under) = (ring.remainder(p, zero, i) for p in (top, bottom))
        if below != 0:
            yield writer.quotient(above * under, below * over)
            return


@dataclass(frozen=True)
class Extension:
    """`formula` has a symbol for each of the written `sums`. In `near`, each has its value at the pole."""

    formula: Term
    sums: dict[str, Term]
    near: Term


def without_pole(core: Term, place: Mapping[str, Term], index: str) -> Iterator[Extension]:
    """A worker's job. Each power bⁿ whose base is 1 at a pole of order m is written as its Taylor polynomial and a remainder:

    bⁿ = Σ C(n, j)(b − 1)ʲ over j < m, plus (b − 1)ᵐ · Σ C(n − 1 − k, m − 1)bᵏ over k < n. At b = 1 the last sum is C(n, m).
    """
    if not (order := _order_of_pole(core, place)):
        return
    sums, values, k = dict[str, Term](), dict[str, Term](), symbol(index)
    for t in (t for t in powers_in([core]) if not expand(substitute(minus(t.args[0], ONE), place))):
        (base, n), name = t.args, f"remainder#{len(sums)}"
        steps = [ONE, *(power(minus(base, ONE), j) for j in range(1, order + 1))]
        weights = [*(_binomial(n, j) for j in range(order)), symbol(name)]
        core = replaced(core, t, total(map(product, zip(weights, steps, strict=True))), ())
        last = _tidy(plus(n, -1))
        term = product([spelled(_binomial(minus(last, k), order - 1)), node("^", spelled(base), k)])
        sums[name], values[name] = node("sum", term, k, ZERO, spelled(last)), _binomial(n, order)
    formula = Writer([core]).factored(core)
    if not _order_of_pole(formula, place):
        yield Extension(formula, sums, substitute(formula, values))


def _order_of_pole(core: Term, place: Mapping[str, Term]) -> int:
    ring = Ring([core])
    factors = ring.fraction(ring.poly(core))[1].factor()[1]
    return sum(int(k) for factor, k in factors if not expand(bare(substitute(ring.term(factor), place))))


def _binomial(n: Term, j: int) -> Term:
    return scaled(Fraction(1, factorial(j)), [_tidy(plus(n, -i)) for i in range(j)])


def _tidy(t: Term) -> Term:
    return Writer([t]).tidied(t)
