"""A system as the kernel's theorems take it. The theorems themselves are in `kernel.theorems`."""

from isr_symbolic.kernel import records
from isr_symbolic.kernel.building import minus, negative
from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.terms import Term, node
from isr_symbolic.kernel.theorems.model import Model
from isr_symbolic.kernel.theorems.region import Region, opened
from isr_symbolic.language.printer import show

from .continuity import without_pole
from .system import System


def model_record(system: System) -> records.Model:
    """The vector field by the interior formulas, as proofs.json records it."""
    record: records.Model = {
        "state": [{"variable": x, "rate": show(rate)} for x, rate in system.rates.items()],
        "region": show(system.region),
        "populations": [
            [{"name": s.name, "share": s.share, "payoff": show(s.interior)} for s in p.strategies] for p in system.populations
        ],
    }
    if system.own_rates:
        record["own_rates"] = list(system.own_rates)
    return record


def continued_payoffs(system: System, scope: Scope) -> dict[str, records.Formula]:
    """A formula without the pole, for each payoff that has a removable one. The kernel makes a hypothesis of it."""
    found = {s.name: without_pole(p, scope, s, system.state) for p in system.populations for s in p.strategies}
    return {name: show(formula) for name, formula in found.items() if formula}


def with_barriers(function: Term, model: Model) -> Term:
    """−log P in place of a Lyapunov function c − P, if P is a product of powers of shares, or of other sides of the region.

    The two rise and fall together, but only the logarithm shows that orbits keep away from those sides. A theorem's conclusion
    does not name its function, so no verdict rests on this.
    """
    t, region = opened(function, model), Region(model)
    varying = [a for a in t.args if not model.is_constant(a)] if t.op == "+" else [t]
    if len(varying) != 1 or (t := opened(varying[0], model)).op != "-":
        return function

    def is_product(u: Term) -> bool:
        if model.is_constant(u := opened(u, model)) or any(model.is_zero(minus(u, side.gap)) for side in region.sides):
            return True
        if u.op == "^":
            return model.is_constant(u.args[1]) and is_product(u.args[0])
        return u.op in ("*", "/") and all(map(is_product, u.args))

    return negative(node("log", t.args[0])) if is_product(t.args[0]) else function
