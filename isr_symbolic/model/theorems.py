"""A system as the kernel's theorems take it. The theorems themselves are in `kernel.theorems`."""

from isr_symbolic.kernel import records
from isr_symbolic.kernel.meaning import Scope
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
