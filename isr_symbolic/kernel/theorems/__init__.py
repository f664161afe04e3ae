"""The textbook theorems that a step may cite.

The author names a theorem and what it is about. The hypotheses and the conclusion are both written here, from the model, so
that no file can pair a conclusion with hypotheses too weak for it. Only the theorem itself is taken on trust.

To add a theorem, write a module like `textbook.linearisation` and give it a row in THEOREMS. Its `Citation` offers the vector
field as `model`, and the sides of its `region`. `hypotheses`, `eigenvalues` and `barriers` write hypotheses.
Replaying a proofs.json writes hypotheses
and conclusions anew and compares them, so a released theorem keeps both.
"""

from collections.abc import Collection

from .. import records
from ..meaning import assumed
from ..signs import facts_of
from ..terms import Rejected, Term, node, read, symbol
from . import implicit
from .citation import Argument, Citation, Hypothesis, Theorem
from .model import Model
from .textbook import conserved, dominance, dulac, linearisation, lyapunov, persistence, stable_manifold, trapping_region

THEOREMS: dict[str, Theorem] = {
    "linearisation": linearisation.THEOREM,
    "dominance": dominance.THEOREM,
    "stable-manifold": stable_manifold.THEOREM,
    "trapping-region": trapping_region.THEOREM,
    "conserved": conserved.THEOREM,
    "lyapunov": lyapunov.THEOREM,
    "dulac": dulac.THEOREM,
    "persistence": persistence.THEOREM,
}


def argue(cited: records.Citation, model: Model) -> Argument:
    """A theorem's conclusion and hypotheses in full sentences, with the fixed values put in."""
    if cited["theorem"] not in THEOREMS:
        raise Rejected(f"the kernel knows no theorem named {cited['theorem']!r}")
    given = cited.get("payoffs", {})
    payoffs = {s.name: read(given[s.name]) for population in model.populations for s in population if s.name in given}
    c = Citation(cited, model.with_payoffs(payoffs))
    agreeing = [
        Hypothesis(f"The payoff of {name} is one formula, cases and all", node("=", symbol(f"P_{name}"), formula))
        for name, formula in payoffs.items()
    ]
    implicit.admit(c, theorem := THEOREMS[cited["theorem"]], ())
    argument = theorem.argue(c)
    implicit.admit(c, theorem, [h.claim for h in argument.hypotheses])
    values = f", in the {'system' if model.own_rates else 'game'} with {c.values}" if c.fixed else ""
    hypotheses = [Hypothesis(f"{h.text}.", h.claim) for h in map(c.completed, [*agreeing, *argument.hypotheses])]
    return Argument(f"{argument.conclusion}{values}.", hypotheses)


def confirm(record: records.Record, model: Model, assumptions: Collection[Term], proved: Collection[Term]) -> None:
    """Raise Rejected unless a step says what its theorem concludes, and each hypothesis is among the `proved` claims.

    The claims are unfolded, and the assumptions are the step's own, as facts.
    """
    model.confirm()
    argument, theorem = argue(record["citation"], model), THEOREMS[record["citation"]["theorem"]]
    region = {f for _, f in facts_of("", assumed(model.scope.unfold(model.region)))}
    if any(map(model.varies, set(assumptions) - region - implicit.equations(model, assumptions, region))):
        raise Rejected("the theorem is about whole orbits, but an assumption restricts the state")
    for number, hypothesis in enumerate(argument.hypotheses, 1):
        if model.scope.unfold(hypothesis.claim) not in proved:
            raise Rejected(f"no step that it uses proves hypothesis {number} of its theorem")
    statement = argument.conclusion.replace("`", "")
    if (record["theorem"], record["statement"], record["verdict"]) != (theorem.name, statement, theorem.verdict):
        raise Rejected(f"it does not say what follows: by {theorem.name}, {statement!r} is {theorem.verdict}")
