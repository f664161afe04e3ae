"""Powers such as z^(N − 1) and sums over a group, for a symbolic group size. To the algebra, each power is one more unknown."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress

from isr_symbolic.kernel.algebra import constant, expand
from isr_symbolic.kernel.terms import ONE, ZERO, Term, node, subterms
from isr_symbolic.language.build import minus, power, product
from isr_symbolic.search.polynomials.forms import Writer, replaced


def powers_in(cores: Sequence[Term]) -> list[Term]:
    return [t for t in subterms(*cores) if t.op == "^^"] if any(core.discrete for core in cores) else []


def has_moving_power(core: Term, variables: Collection[str]) -> bool:
    return any(not t.symbols.isdisjoint(variables) for t in powers_in([core]))


def settled(core: Term, is_positive: Callable[[Term], bool]) -> Term:
    """With 1 for a power of 1, and 0 for a positive power of 0."""
    for t in powers_in([core]):
        base = constant(expand(t.args[0]))
        if base == 1 or (base == 0 and is_positive(t.args[1])):
            core = replaced(core, t, ONE if base else ZERO, ())
    return core


def by_lowest(cores: Sequence[Term]) -> list[Term]:
    """The powers of one base in terms of the lowest, as z^N = z·z^(N − 1), so that they can cancel."""
    found, every = list(cores), powers_in(cores)
    for t in every:
        gaps = [(constant(expand(minus(t.args[1], u.args[1]))), u) for u in every if expand(u.args[0]) == expand(t.args[0])]
        gap, lowest = max(((gap, u) for gap, u in gaps if gap is not None), key=lambda pair: pair[0])
        base, exponent = (Writer([part]).tidied(part) for part in lowest.args)
        value = product([*([power(base, int(gap))] if gap else []), node("^^", base, exponent)])
        found = [replaced(core, t, value, ()) for core in found]
    return found


def summed(core: Term) -> Iterator[Term]:
    """A worker's job: a term with each sum in closed form, if there is one."""
    from isr_symbolic.search.whole.closed import NoForm, closed_form

    with suppress(NoForm):
        yield closed_form(core)
