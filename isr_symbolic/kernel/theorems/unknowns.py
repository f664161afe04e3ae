"""What must be proved before a step may speak of a quantity that equations fix.

One that the file defines by a formula needs linear equations, a determinant that is not 0, and that the formula solves them
within `where`. An implicit one needs that a solution exists, and that any two are equal, at each place where it is taken.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from ..algebra import add, constant, divides, expand, multiply, negated, vanishes
from ..building import total
from ..evidence import hypotheses, lemma
from ..meaning import Scope, analyse, assumed, bare, needs
from ..operators.implicit import MOVED, Unknowns, determinant
from ..records import Record
from ..signs import facts_of, gap
from ..terms import ONE, ZERO, Rejected, Term, node, read, substitute, subterms, symbol

Row = list[Term]  # the coefficient of each unknown, and then the constant


def linear_rows(unknowns: Unknowns) -> list[Row] | None:
    """The unfolded equations as a matrix, if they are linear as they stand."""
    names = unknowns.names

    @cache
    def row(t: Term) -> Row:
        varying = [a for a in t.args if not a.symbols.isdisjoint(names)]
        if not varying:
            return [*(ONE if t.name == name else ZERO for name in names), ZERO if t.name in names else t]
        if t.op == "+":
            return [total(column) for column in zip(*map(row, t.args), strict=True)]
        if len(varying) > 1 or t.op not in ("-", "*", "/") or (t.op == "/" and varying[0] is t.args[1]):
            raise Rejected("not linear")
        others = [a for a in t.args if a is not varying[0]]
        factors = {"-": [node("-", ONE)], "*": others, "/": [node("/", ONE, *others)]}[t.op]
        return [ZERO if entry is ZERO else node("*", *factors, entry) for entry in row(varying[0])]

    if any(t.op == "if" for t in subterms(*unknowns.gaps)):
        return None
    if any(not c.symbols.isdisjoint(names) for f in unknowns.gaps for c in needs(f)):
        return None
    try:
        return [row(bare(f)) for f in unknowns.gaps]
    except Rejected:
        return None


def with_values(unknowns: Unknowns, values: Iterable[Term]) -> Term:
    return substitute(unknowns.statement, dict(zip(unknowns.names, values, strict=True)))


def reached(terms: Iterable[Term], scope: Scope) -> set[str]:
    """Every name in some written terms, and in what those names stand for."""
    names: set[str] = set()
    queue = list(terms)
    while queue:
        new = {t.name or t.op for t in subterms(*queue)} - names
        names |= new
        queue = [scope.table[name][1] for name in new if name in scope.table]
    return names


def confirm(record: Record, scope: Scope, proved: Sequence[Record]) -> None:
    """Raise Rejected unless the `proved` steps fix every unknown that a step speaks of."""
    step, earlier = _Step.of(record, scope), [_Step.of(other, scope) for other in proved if "claim" in other]
    sharing = [other for other in earlier if other.facts <= step.facts]
    written = [read(text) for text in record["assumptions"].values()]
    in_assumptions, in_claim = reached(written, scope), reached([read(record.get("claim", "true"))], scope)
    stated = reached([t for u in scope.unknowns for t in (u.statement, *map(symbol, u.names))], scope)
    if taken := sorted(filter(MOVED.fullmatch, in_assumptions | in_claim | stated)):
        raise Rejected(f"the name {taken[0]} is kept for an unknown at other values")
    for unknowns in (u for u in scope.unknowns if u.names[0] in scope.table):
        # The step that checks the formula has to speak of it, in its claim.
        itself = [step] if in_assumptions.isdisjoint(unknowns.names) else []
        is_used = not (in_assumptions | in_claim).isdisjoint(unknowns.names)
        if is_used and not any(_solves(other, unknowns, scope) for other in (*sharing, *itself)):
            raise Rejected(f"no step shows that the formula for {unknowns.names[0]} is the only solution")
    for solution in scope.implicit.among(step.claim, *step.facts):
        unknowns, name = solution.unknowns, solution.original[0]
        if not _facts(unknowns.statement) <= step.facts:
            raise Rejected(f"it does not assume the equations of {name}")
        if not any(_exists(other.claim, unknowns) for other in sharing):
            raise Rejected(f"no step shows that {name} exists")
        if not any(_is_unique(other, unknowns, step.facts) for other in earlier):
            raise Rejected(f"no step shows that {name} is unique")


@dataclass(frozen=True)
class _Step:
    claim: Term
    facts: frozenset[Term]

    @staticmethod
    def of(record: Record, scope: Scope) -> "_Step":
        facts = frozenset(f for _, f in hypotheses(record["assumptions"], scope))
        return _Step(scope.unfold(read(record.get("claim", "true"))), facts)


def _facts(f: Term) -> set[Term]:
    return {part for _, part in facts_of("", assumed(f))}


def _solves(step: _Step, unknowns: Unknowns, scope: Scope) -> bool:
    opened = unknowns.saying(scope.without(unknowns.names).unfold(unknowns.statement))
    solved, shown = scope.unfold(unknowns.statement), {f for _, f in lemma("", step.claim)}
    # This fails if an equation takes its own unknown at other values, or differentiates it.
    is_algebraic = bare(with_values(opened, (scope.unfold(symbol(name)) for name in unknowns.names))) is bare(solved)
    if (rows := linear_rows(opened)) is None or not is_algebraic or not _facts(solved) <= shown:
        return False
    if not all(map(_is_identity, unknowns.saying(solved).gaps)):
        return False
    det = expand(written := determinant([row[:-1] for row in rows]))
    if not all(_has_poles_of(scope.unfold(symbol(name)), written) for name in unknowns.names):
        return False
    nonzero = [expand(gap(f)[0]) for f in shown if f.op == "!="]
    return bool(constant(det)) or any(
        vanishes(add(p, other), lambda atom: True) for p in nonzero for other in (det, negated(det))
    )


@cache
def _is_identity(difference: Term) -> bool:
    """A formula that fits only under the assumptions would give wrong derivatives, and wrong values elsewhere."""
    return vanishes(expand(bare(difference)), lambda atom: True)


@cache
def _has_poles_of(formula: Term, det: Term) -> bool:
    """Whether it is undefined wherever the determinant is 0: that divides a power of the product of its denominators."""
    if (value := constant(divisor := expand(det))) is not None:
        return bool(value)
    denominators = [expand(c.args[0]) for c in needs(formula) if c.op == "!="]
    if any(divides(divisor, p) for p in denominators):
        return True
    product = multiply(expand(ONE), *denominators)
    degree = max(sum(k for _, k in monomial) for monomial in divisor)  # no factor is repeated more often
    return any(divides(divisor, power) for power in accumulate([product] * degree, multiply))


def _are_new(copies: Sequence[Term], taken: Collection[Term]) -> bool:
    names = {t.name for t in copies if t.op == "$" and not t.discrete}
    return len(names) == len(copies) and all(t.symbols.isdisjoint(names) for t in taken)


def _exists(claim: Term, unknowns: Unknowns) -> bool:
    if claim.op != "exists" or len(copies := claim.args[1:]) != len(unknowns.names):
        return False
    return _are_new(copies, [unknowns.statement]) and _facts(with_values(unknowns, copies)) <= _facts(claim.args[0])


def _is_unique(step: _Step, unknowns: Unknowns, in_force: frozenset[Term]) -> bool:
    """It supposes two solutions, and otherwise only what is in force and says nothing of them. It shows them equal."""
    pairs = [f for _, f in facts_of("", analyse(step.claim)[1])]
    if [f.op for f in pairs] != ["="] * len(unknowns.names):
        return False
    first, second = zip(*(f.args for f in pairs), strict=True)
    if not _are_new([*first, *second], [unknowns.statement]):
        return False
    others = step.facts - _facts(with_values(unknowns, first)) - _facts(with_values(unknowns, second))
    return others <= in_force and _are_new([*first, *second], others)
