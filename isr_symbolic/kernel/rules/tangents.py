"""The rule that a convex function lies above its tangent, and a concave one below: for exp at 0, and log and powers at 1."""

from collections.abc import Mapping

from ..meaning import Scope, analyse, bare
from ..operators.exponentials import Laws
from ..records import Tangent
from ..signs import Knowledge
from ..terms import Term, node, read, substitute
from .goal import Goal, Remaining, must_fit

# Each has the bound, its conditions, and those under which it is strict.
TANGENTS = {
    "exp": ("exp(u) >= 1 + u", "true", "u != 0"),
    "log": ("log(u) <= u - 1", "u > 0", "u > 0 and u != 1"),
    "log of the reciprocal": ("log(u) >= 1 - 1/u", "u > 0", "u > 0 and u != 1"),
    "convex power": ("u^a >= 1 + a*(u - 1)", "u > 0 and a*(a - 1) >= 0", "u > 0 and u != 1 and a*(a - 1) > 0"),
    "concave power": ("u^a <= 1 + a*(u - 1)", "u > 0 and a*(1 - a) >= 0", "u > 0 and u != 1 and a*(1 - a) > 0"),
}
_SCOPE = Scope({})


def tangent(name: str, values: Mapping[str, Term], strict: bool) -> tuple[Term, Term]:
    """A bound and its conditions, for some values of its symbols."""
    bound, weak, sharp = (analyse(_SCOPE.unfold(read(text)))[1] for text in TANGENTS[name])
    must_fit(values.keys() == bound.symbols)
    bound, conditions = (node(bound.op[0], *bound.args), sharp) if strict else (bound, weak)
    return bare(substitute(bound, values)), bare(substitute(conditions, values))


def by_tangent(proof: Tangent, goal: Goal) -> Remaining:
    must_fit(proof["name"] in TANGENTS)
    values = {name: goal.quantity(text) for name, text in proof["values"].items()}
    bound, conditions = tangent(proof["name"], values, strict=goal.claim.op in ("<", ">"))
    must_fit(goal.claim.op == bound.op and all(map(Laws(Knowledge(goal.facts).signs).equal, goal.claim.args, bound.args)))
    return list(zip(proof["each"], [goal.showing(conditions)], strict=True))
