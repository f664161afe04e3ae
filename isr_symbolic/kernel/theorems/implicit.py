"""Which implicit unknowns a theorem can take.

One that does not depend on the state is a parameter, whose equations are among the assumptions. One that does is a smooth
function of the state near any point where it has its implicit derivatives, provided that it is unique at the states nearby.
"""

from collections.abc import Collection, Iterable, Sequence

from ..meaning import assumed
from ..signs import facts_of
from ..terms import Rejected, Term, symbol
from .citation import Citation, Theorem
from .model import Model
from .unknowns import reached


def admit(c: Citation, theorem: Theorem, claims: Iterable[Term]) -> None:
    """Raise Rejected unless the theorem can take the unknowns of the model and of some written claims."""
    model, rates, implicit = c.model, list(c.model.rates.values()), c.model.scope.implicit
    if not implicit.solutions:
        return

    def unknowns(terms: Sequence[Term], inputs: Collection[str]) -> list[str]:
        """Those that depend on some inputs: as the file states them, or where `subs` or a call takes them."""
        written = reached(terms, model.scope).intersection(implicit.solutions)
        taken = implicit.among(*map(symbol, written), *map(model.scope.unfold, terms))
        return sorted(s.original[0] for s in taken if not implicit.inputs(symbol(s.unknowns.names[0])).isdisjoint(inputs))

    if moving := unknowns([model.region, *([] if theorem.takes_implicit else [*rates, *claims])], model.state):
        raise Rejected(f"this theorem needs a formula for {moving[0]}, which depends on the state and is known only implicitly")
    varied = [*c.fixed, *(name for key, kind in theorem.keys.items() if kind == "values" for name in c.about.get(key, ()))]
    if moved := unknowns(rates, varied):
        raise Rejected(f"{moved[0]} is known only implicitly, so a theorem cannot give its parameters other values")


def equations(model: Model, assumptions: Collection[Term], region: Collection[Term]) -> set[Term]:
    """The assumptions that only say what an implicit unknown is. The ledger sees to it that each has one value at every state."""
    solutions = model.scope.implicit.among(*assumptions)
    if missing := [s for s in model.scope.implicit.among(*map(model.scope.unfold, model.rates.values())) if s not in solutions]:
        raise Rejected(f"it does not assume the equations of {missing[0].original[0]}")
    found = set[Term]()
    for s in solutions:
        for _, f in facts_of("", assumed(s.unknowns.statement)):
            if not f.symbols.isdisjoint(s.unknowns.names):
                found.add(f)
            elif f not in region and model.varies(f):  # the step that shows the unknown to exist might assume it too
                raise Rejected(f"the equation of {s.original[0]} has a pole, a root or a bound in the state alone")
    return found
