"""The rules for 'and', 'or', 'exists' and 'forall', and for lemmas, cases and contradiction."""

from ..meaning import bare, negate
from ..records import And, Cases, Contradiction, Have, Instance, Obtain, Or, Take
from ..terms import FALSE, Rejected, substitute, symbol
from .goal import Goal, Remaining, must_fit


def each_part(proof: And, goal: Goal) -> Remaining:
    must_fit(goal.claim.op == "and" and len(proof["each"]) == len(goal.claim.args))
    return list(zip(proof["each"], map(goal.showing, goal.claim.args), strict=True))


def one_part(proof: Or, goal: Goal) -> Remaining:
    parts = goal.claim.args
    must_fit(goal.claim.op == "or" and proof["pick"] in range(len(parts)))
    others = [negate(part) for i, part in enumerate(parts) if i != proof["pick"]]
    return [(proof["then"], goal.showing(parts[proof["pick"]]).supposing(proof["as"], *others))]


def lemma_first(proof: Have, goal: Goal) -> Remaining:
    lemma = goal.statement(proof["that"])
    return [(proof["first"], goal.showing(lemma)), (proof["then"], goal.supposing(proof["as"], lemma))]


def contradiction(proof: Contradiction, goal: Goal) -> Remaining:
    return [(proof["then"], goal.showing(FALSE).supposing(proof["as"], negate(goal.claim)))]


def cases(proof: Cases, goal: Goal) -> Remaining:
    """The cases are those of a known alternative, or a statement and its negation."""
    split = goal.statement(proof["of"])
    must_fit(split.op == "or" and len(split.args) == len(proof["each"]))
    excluded_middle = len(split.args) == 2 and negate(split.args[0]) is split.args[1]
    if not excluded_middle and all(split is not known for _, known in goal.facts):
        raise Rejected("the cases are not known to cover everything")
    return [(inner, goal.supposing(proof["as"], case)) for inner, case in zip(proof["each"], split.args, strict=True)]


def take(proof: Take, goal: Goal) -> Remaining:
    must_fit(goal.claim.op == "exists")
    body, *bound = goal.claim.args
    values = {variable.name: goal.quantity(proof["values"][variable.name]) for variable in bound}
    return [(proof["then"], goal.showing(bare(substitute(body, values))))]


def obtain(proof: Obtain, goal: Goal) -> Remaining:
    body, *bound = [known for _, known in goal.facts if known.op == "exists"][proof["from"]].args
    fresh = {variable.name: symbol(proof["names"][variable.name], variable.discrete) for variable in bound}
    return [(proof["then"], goal.naming(list(fresh.values())).supposing(proof["as"], substitute(body, fresh)))]


def instance(proof: Instance, goal: Goal) -> Remaining:
    """Analysis writes "for all u, P" as "there is no u with not P"."""
    body, *bound = [known for _, known in goal.facts if known.op == "not"][proof["from"]].args[0].args
    values = {variable.name: goal.quantity(proof["values"][variable.name]) for variable in bound}
    return list(zip(proof["each"], [goal.supposing(proof["as"], negate(bare(substitute(body, values))))], strict=True))
