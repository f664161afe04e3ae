"""What `closed(e)` stands for in a definition: a form without sums and products, once the kernel has found it equal to e."""

from collections.abc import Mapping

from isr_symbolic.kernel.building import plus
from isr_symbolic.kernel.meaning import analyse, bare
from isr_symbolic.kernel.terms import SERIES, ZERO, Rejected, Term, node
from isr_symbolic.language.build import minus
from isr_symbolic.language.folding import is_piecewise, spelled
from isr_symbolic.language.printer import show

from . import budgets
from .decide import proved
from .problem import Problem
from .whole.closed import NoForm, closed_form, simplified
from .whole.steps import atoms, collected, tidied


def closed(written: Term, definitions: Mapping[str, str], integers: tuple[str, ...]) -> Term:
    """It counts as defined only where it was proved equal: where each sum has enough terms, and no pole of e is met.

    >>> from isr_symbolic.kernel.terms import read
    >>> show(closed(read("sum(k, k, 1, n)"), {}, ("n",)))
    'provided(n*(n + 1)/2, sqrt(n))'
    """
    core = Problem(definitions, {}, written, integers=integers).scope.unfold(written)
    analyse(node("=", core, core))  # its bounds must be whole
    try:
        if is_piecewise(core):
            raise NoForm
        form = spelled(collected(simplified(closed_form(bare(core)))))
    except NoForm:
        raise Rejected(f"no closed form of {show(written)} was found") from None
    for guards in ([], [written]):
        for fewest in range(budgets.FEWEST_TERMS + 1):
            spare = [spelled(tidied(plus(minus(s.args[3], s.args[2]), 1 - fewest))) for s in atoms([bare(core)], SERIES)]
            given = [*(node(">=", t, ZERO) for t in spare), *(node("=", t, t) for t in (form, *guards))]
            problem = Problem(definitions, {show(f): f for f in given}, node("=", written, form), integers=integers)
            if proved(problem, budgets.CLOSING_SECONDS) in ("identity", "certificate"):
                provisos = dict.fromkeys([*(node("sqrt", t) for t in spare), *guards])
                return node("provided", form, *provisos) if provisos else form
    raise Rejected(f"the closed form {show(form)} of {show(written)} could not be confirmed")
