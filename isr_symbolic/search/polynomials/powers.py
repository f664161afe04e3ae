"""Powers such as z^(N − 1), with a whole exponent that is symbolic. To the algebra, each is one more unknown."""

from collections.abc import Sequence

from isr_symbolic.kernel.algebra import constant, expand
from isr_symbolic.kernel.terms import Term, node, subterms
from isr_symbolic.language.build import minus, power, product

from .forms import Writer, replaced


def powers_in(cores: Sequence[Term]) -> list[Term]:
    return [t for t in subterms(*cores) if t.op == "^^"] if any(core.discrete for core in cores) else []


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
