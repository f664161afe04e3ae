"""The rule that equations have a solution in a box if each changes sides across it.

For one equation that is the intermediate value theorem, and for several the Poincaré–Miranda theorem. As in `slopes`, it rests
on every operator being continuous wherever it is defined; a statement that has been analysed has no 'if'.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ..building import joined
from ..meaning import bare, needs
from ..records import Crossing
from ..signs import facts_of
from ..terms import DISCRETE, Term, is_whole, node, substitute, subterms
from .goal import Goal, Remaining, must_fit


@dataclass(frozen=True)
class Box:
    """An 'exists' that asks for one equation for each symbol, and puts that symbol between two bounds."""

    variables: Sequence[Term]
    equations: Sequence[Term]
    bounds: Sequence[tuple[Term, Term]]  # low < u and u < high, strict or not
    others: Sequence[Term]  # whatever else it asks for

    @staticmethod
    def of(claim: Term) -> "Box":
        must_fit(claim.op == "exists")
        body, *variables = claim.args
        names = {u.name for u in variables}
        must_fit(not any(u.discrete for u in variables))
        must_fit(all(t.op == "^^" and is_whole(t.args[1]) for t in _discrete_parts([body], names)))
        parts = [node(f.op.replace(">", "<"), *f.args[::-1]) if f.op[0] == ">" else f for _, f in facts_of("", body)]

        def bound(u: Term, side: int) -> Term:
            found = [f for f in parts if f.op[0] == "<" and f.args[side] is u and f.args[1 - side].symbols.isdisjoint(names)]
            must_fit(bool(found))
            return found[-1]  # conditions for being defined come first

        equations, bounds = [f for f in parts if f.op == "="], [(bound(u, 1), bound(u, 0)) for u in variables]
        must_fit(len(equations) == len(variables) == len(names))
        used = {*equations, *(f for pair in bounds for f in pair)}
        return Box(variables, equations, bounds, [f for f in parts if f not in used])

    @property
    def order(self) -> Term:
        return joined("and", (node("<=", low.args[0], high.args[1]) for low, high in self.bounds))

    @property
    def closed(self) -> Term:
        return node("and", *(node("<=", *f.args) for pair in self.bounds for f in pair))

    @property
    def throughout(self) -> list[Term]:
        """A whole power has a value everywhere, but with a negative exponent it jumps where its base is 0."""
        powers = _discrete_parts(self.equations, {u.name for u in self.variables})
        guarded = [*self.equations, *(node("^^?", *t.args) for t in powers)]
        return list(dict.fromkeys([*(c for t in guarded for c in needs(t)), *self.others]))

    def faces(self, i: int, rising: bool) -> list[Term]:
        """How the sides of an equation compare at the two bounds of its symbol. At a strict bound they may not be equal."""
        (low, high), name = self.bounds[i], self.variables[i].name
        ends = ((low.op, low.args[0], rising), (high.op, high.args[1], not rising))
        return [
            bare(substitute(node(op if is_less else op.replace("<", ">"), *self.equations[i].args), {name: end}))
            for op, end, is_less in ends
        ]


def _discrete_parts(terms: Sequence[Term], names: set[str]) -> list[Term]:
    """The whole powers, binomials, sums and products that vary with some symbols."""
    return [t for t in subterms(*terms) if t.op in DISCRETE and not t.symbols.isdisjoint(names)]


def by_crossing(proof: Crossing, goal: Goal) -> Remaining:
    box = Box.of(goal.claim)
    must_fit(len(proof["rising"]) == len(box.variables))
    inside = goal.naming(box.variables).supposing(proof["as"], box.closed)
    faces = [f for i, rising in enumerate(proof["rising"]) for f in box.faces(i, rising)]
    left = [goal.showing(box.order)]
    for condition in box.throughout:
        left.append(inside.showing(condition))
        inside = inside.supposing("domain", condition)
    return list(zip(proof["each"], [*left, *map(inside.showing, faces)], strict=True))
