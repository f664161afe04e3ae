"""The rules of proof, and the evaluation of a formula at a point.

Logic is classical: an undefined quotient or root counts as 0. That is harmless, since its
equation is used only where it is known to be defined, and a claim's domain is proved with it.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import accumulate
from typing import Any

from .algebra import add, exact_sign, expand, multiply, vanishes
from .meaning import Scope, analyse, bare, negate, substitute
from .terms import FALSE, ONE, RELATIONS, ZERO, Rejected, Term, node, read, symbol

Fact = tuple[str, Term]  # a label to cite it by, and a formula with no 'and' at its top
Proof = Mapping[str, Any]
Signs = set[int]
ANY = {-1, 0, 1}


def facts_of(label: str, f: Term) -> list[Fact]:
    return [fact for part in f.args for fact in facts_of(label, part)] if f.op == "and" else [(label, f)]


def gap(relation: Term) -> tuple[Term, Signs]:
    """A relation as a difference, the larger side first, and the signs that it allows."""
    left, right = relation.args[::-1] if relation.op[0] == "<" else relation.args
    difference = left if right is ZERO else node("-", right) if left is ZERO else node("+", left, node("-", right))
    return difference, RELATIONS[relation.op.replace("<", ">")]


@cache
def direction(t: Term) -> tuple[object, int]:
    """A key that all constant multiples of a term share, and the sign of this multiple."""
    p = expand(t)
    lead = Fraction(p[max(p)] if p else 1)
    return frozenset((m, c / lead) for m, c in p.items()), 1 if lead > 0 else -1


def _product(a: Signs, b: Signs) -> Signs:
    return {x * y for x in a for y in b}


def _sum(a: Signs, b: Signs) -> Signs:
    return {s for x in a for y in b for s in ((-1, 0, 1) if x * y < 0 else (x or y,))}


class Knowledge:
    """The signs that a term can have, by the rules of signs and a list of facts."""

    def __init__(self, facts: Sequence[Fact]) -> None:
        self.known: dict[object, Signs] = {}
        self.signs = cache(self._signs)
        for difference, allowed in (gap(f) for _, f in facts if f.op in RELATIONS):
            key, side = direction(difference)
            self.known[key] = self.known.get(key, ANY) & _product(allowed, {side})

    def _signs(self, t: Term) -> Signs:
        if not t.symbols:
            try:
                return {exact_sign(expand(t))}
            except Rejected:
                pass  # such as exp(1): the rules below still apply
        parts, (key, side) = map(self.signs, t.args), direction(t)
        match t.op:
            case "+":
                found = ANY if ANY in accumulate(parts, _sum) else reduce(_sum, map(self.signs, t.args))
            case "-":
                found = _product(next(parts), {-1})
            case "*" | "/":
                found = reduce(_product, parts)
            case "^":
                found = {s ** int(t.args[1].value) for s in next(parts)}
            case "√":
                found = {max(s, 0) for s in next(parts)}
            case _:
                found = {1} if t.op == "exp" else ANY
        return found & _product(self.known.get(key, ANY), {side}) & (ANY if expand(t) else {0})

    def is_defined(self, atom: Term) -> bool:
        return atom.op == "rootof" or (
            0 not in self.signs(atom.args[1]) if atom.op == "/" else -1 not in self.signs(atom.args[0])
        )


def check(proof: Proof, goal: Term, facts: list[Fact], scope: Scope) -> None:  # noqa: C901
    """Raise Rejected unless the proof derives the goal from the facts."""

    def term(text: str) -> Term:
        return bare(scope.unfold(read(text)))

    def formula(text: str) -> Term:
        return analyse(scope.unfold(read(text)))[1]

    def go_on(inner: Proof, target: Term, *extra: Term) -> None:
        check(inner, target, facts + [fact for f in extra for fact in facts_of(proof["as"], f)], scope)

    match proof["rule"]:
        case "sum" if (goal.op in RELATIONS or goal is FALSE) and formula(proof["shows"]) is goal:
            # times·gap = equals is an identity, and the signs of the other two leave the gap no wrong sign
            difference, allowed = gap(goal) if goal is not FALSE else (ZERO, set[int]())
            times = term(proof["times"]) if "times" in proof else ONE
            total = term(proof["equals"]) if "equals" in proof else difference
            residue = add(multiply(expand(times), expand(difference)), expand(node("-", total)))
            if not vanishes(residue, Knowledge(facts).is_defined):
                raise Rejected("the two sides of a certificate are not identical")
            signs = Knowledge([fact for fact in facts if fact[0] in proof["by"]]).signs
            if any(_product({s}, signs(times)) & signs(total) for s in signs(difference) - allowed):
                raise Rejected("the signs in a certificate do not follow from what it cites")
        case "and" if goal.op == "and" and len(proof["each"]) == len(goal.args):
            for inner, part in zip(proof["each"], goal.args, strict=True):
                go_on(inner, part)
        case "or" if goal.op == "or" and proof["pick"] in range(len(goal.args)):
            others = [negate(part) for i, part in enumerate(goal.args) if i != proof["pick"]]
            go_on(proof["then"], goal.args[proof["pick"]], *others)
        case "have":
            go_on(proof["first"], formula(proof["that"]))
            go_on(proof["then"], goal, formula(proof["that"]))
        case "contradiction":
            go_on(proof["then"], FALSE, negate(goal))
        case "cases" if (f := formula(proof["of"])).op == "or" and len(f.args) == len(proof["each"]):
            if f not in (known for _, known in facts) and not (len(f.args) == 2 and negate(f.args[0]) is f.args[1]):
                raise Rejected("the cases are not known to cover everything")
            for inner, case in zip(proof["each"], f.args, strict=True):
                go_on(inner, goal, case)
        case "take" if goal.op == "exists":
            values = {bound.name: term(proof["values"][bound.name]) for bound in goal.args[1:]}
            go_on(proof["then"], substitute(goal.args[0], values))
        case "obtain":
            f = [known for _, known in facts if known.op == "exists"][proof["from"]]
            fresh = {bound.name: symbol(proof["names"][bound.name]) for bound in f.args[1:]}
            taken = goal.symbols.union(*(known.symbols for _, known in facts))
            if len({s.name for s in fresh.values()} - taken) != len(fresh):
                raise Rejected("a new symbol is not new")
            go_on(proof["then"], goal, substitute(f.args[0], fresh))
        case _:
            raise Rejected("a rule of proof does not fit its goal")


def holds(f: Term, point: Mapping[str, Term]) -> bool:
    """The truth of an analysed formula at a point. Conditions come first in it, so nothing undefined is reached."""
    if f.op in ("and", "or"):
        return (all if f.op == "and" else any)(holds(part, point) for part in f.args)
    if f.op not in RELATIONS:
        raise Rejected("a statement with 'exists' cannot be evaluated at a point")
    difference, allowed = gap(f)
    if not difference.symbols <= point.keys():
        raise Rejected(f"the point gives no value to {min(difference.symbols - point.keys())}")
    return exact_sign(expand(substitute(difference, point))) in allowed
