"""Whether a claim surely has no value at a point.

The conditions that `meaning` gives are enough for a claim to be defined, but not all are necessary. The rules of differentiation
ask too much of x·√x at 0 and of |x|² at 0, and a symbolic power may do without a positive base. So a broken condition is traced
to the operator that asked for it, in the claim as it was written, and counts only if that operator cannot do without it.
"""

from collections.abc import Iterable, Iterator
from functools import cache

from .building import integer
from .meaning import STATEMENTS, Scope, analyse, assumed, bare, is_cautious
from .operators.derivatives import derivative
from .operators.fixed import fixed, whole_numbers
from .points import Point, holds
from .records import Record
from .signs import Knowledge, facts_of, gap
from .terms import BINDERS, RELATIONS, SERIES, TRUE, ZERO, Term, is_whole, node, operators, read, substitute, subterms, symbol


def differentiates_a_root(core: Term) -> bool:
    """Whether an unfolded claim may do so: a derivative unfolds to an "@" that holds the function."""
    return {"@", "√"} <= operators(core) and any(t.op == "@" and "√" in operators(t) for t in subterms(core))


def is_undefined(t: Term, point: Point, scope: Scope) -> bool:
    """False where a term, as written, is defined at the point, and also where it may be."""

    def ground(part: Term) -> Term:
        return substitute(scope.unfold(part), point)

    if _meets_conditions(ground(t), point):
        return False
    if replacement := scope.replacement(t):
        body, pairs = replacement
        if not all(_meets_conditions(ground(value), point) for _, value in pairs):
            return any(is_undefined(value, point, scope) for _, value in pairs)
        values = {variable.name: ground(value) for variable, value in pairs}
        whole = [name for name, value in values.items() if name in scope.whole and is_whole(value)]
        inner = scope.reading(whole, values)  # the point does not say what an implicit unknown is at other values
        return not _moves_an_unknown(body, values, inner) and is_undefined(body, {**point, **values}, inner)
    if t.op in (*BINDERS, "sum", "prod"):
        return any(is_undefined(t.args[0], inner, scope.inside(t)) for inner in _points_inside(t, point, scope))
    parts = t.args
    if t.op in ("if", "implies"):  # the first part says which of the others is needed
        if not _meets_conditions(test := ground(parts[0]), point):
            return is_undefined(parts[0], point, scope)
        parts = (parts[1 if holds(analyse(test)[1], {}) else 2],)
    if not all(_meets_conditions(ground(part), point) for part in parts):
        return any(is_undefined(part, point, scope) for part in parts)
    if t.op == "diff":
        f, x = t.args[0], t.args[1].name
        return not _moves_an_unknown(f, [x], scope) and _has_no_slope(scope.unfold(f), x, point)
    return scope.unfold(t).op != "**"


def _moves_an_unknown(t: Term, varied: Iterable[str], scope: Scope) -> bool:
    return bool(scope.implicit.solutions) and not scope.implicit.inputs(scope.unfold(t)).isdisjoint(varied)


def _points_inside(t: Term, point: Point, scope: Scope) -> list[Point]:
    """Where the body of a binding operator has to be defined. For 'forall', the point may give the bound symbols values."""
    if t.op == "∀":
        return [point]
    if t.op in BINDERS:
        return [{name: value for name, value in point.items() if symbol(name) not in t.args[BINDERS[t.op]]}]
    low, high = (fixed(bare(substitute(scope.unfold(end), point))) for end in t.args[2:])
    values = () if low is None or high is None else whole_numbers(int(low), int(high))
    return [{**point, t.args[1].name: integer(n)} for n in values]


def _meets_conditions(core: Term, point: Point) -> bool:
    """Those on a symbol that has no value here, because it is bound further out, are not the claim's."""
    is_statement = bare(core).op in STATEMENTS
    conditions, _ = analyse(core if is_statement else node("=", core, core))
    return all(holds(condition, point) for condition in conditions if not condition.symbols)


def _has_no_slope(f: Term, x: str, point: Point) -> bool:
    """Whether f, which is defined at the point, surely has no derivative in x there."""
    if any(t.op in ("if", "|", *SERIES) and x in t.symbols for t in subterms(f)):
        return False
    surely = node("or", *(node("and", zero, node("not", gentle)) for zero, gentle in _zeros_of_roots(f, x)))
    return holds(analyse(substitute(surely, point))[1], {})


def _zeros_of_roots(f: Term, x: str) -> Iterator[tuple[Term, Term]]:
    """For each root r in f that varies with x: that r is 0, and that f may have a derivative all the same.

    It has none if no other such root is 0, f depends on r to first order, and the radicand has a zero of order 1 or 2.
    Then r has an infinite slope, as √x has, or a kink, as √(x²) has, and nothing else in f can make up for it.
    """
    roots = list(dict.fromkeys(bare(t) for t in subterms(f) if t.op == "√" and x in t.symbols))
    for root in roots:
        alone = node("and", *(node("!=", other.args[0], ZERO) for other in roots if other is not root))
        slope = derivative(root.args[0], x)
        flat = node("and", node("=", slope, ZERO), node("=", derivative(slope, x), ZERO))
        yield node("=", root.args[0], ZERO), node("implies", alone, node("or", node("=", _weight(bare(f), root), ZERO), flat))


def _weight(f: Term, root: Term) -> Term:
    """The derivative of f with respect to a root in it, where that is 0."""
    r = symbol("√")  # no file can use this name

    @cache
    def in_terms_of_r(t: Term) -> Term:
        return r if t is root else node(t.op, *map(in_terms_of_r, t.args)) if t.args else t

    return substitute(derivative(in_terms_of_r(f), r.name), {r.name: ZERO})


def doubts(t: Term, scope: Scope) -> list[Term]:
    """Unfolded statements that cover the points where a root in t, as written, fails the rules but may have a derivative."""

    @cache
    def of(t: Term) -> list[Term]:
        if replacement := scope.replacement(t):
            body, pairs = replacement
            values = {variable.name: scope.unfold(value) for variable, value in pairs}
            return [*(scope.implicit.substitute(d, values) for d in of(body)), *(d for _, value in pairs for d in of(value))]
        found = list(dict.fromkeys(d for part in t.args for d in of(part)))
        if t.op == "diff":
            found += _doubts_of_slope(scope.unfold(t.args[0]), t.args[1].name)
        if t.op in ("sum", "prod"):
            return [TRUE if t.args[1].name in d.symbols else d for d in found]
        if t.op not in BINDERS:
            return found
        return [node("exists", d, *map(scope.inside(t).unfold, t.args[BINDERS[t.op]])) for d in found]

    return of(t) if differentiates_a_root(scope.unfold(t)) else []


def _doubts_of_slope(f: Term, x: str) -> list[Term]:
    """The test of `_zeros_of_roots` takes all parts of f to be defined together. Where they need not be, every zero counts."""
    indices = {t.args[1].name for t in subterms(f) if t.op in SERIES}
    if not indices and not is_cautious(f) and all(t.op != "if" for t in subterms(f)):
        return [node("and", node("=", f, f), *pair) for pair in _zeros_of_roots(f, x)]
    radicands = [t.args[0] for t in subterms(f) if t.op == "√" and x in t.symbols]
    return [TRUE if is_cautious(u) or u.symbols & indices else node("=", u, ZERO) for u in radicands]


def overlooked(record: Record, scope: Scope) -> tuple[list[Term], list[Term]]:
    """Points that a step's evidence may pass over, as alternatives; and what is known of them. All are analysed.

    An assumption, or the body of an 'exists', counts only where the rules give its derivatives a value. They give none to √(x⁴)
    at 0, so `diff(sqrt(x^4), x) >= 0` would prove x != 0. Alternatives that the rules of signs exclude are left out.
    """
    assumptions = {f: doubts(f, scope) for f in map(read, record["assumptions"].values())}
    known = [assumed(scope.unfold(f)) for f, some in assumptions.items() if not some]
    found = [d for some in assumptions.values() for d in some]
    claim = read(record.get("claim", "true"))
    core = scope.unfold(claim)
    is_exhibited = record["verdict"] == "proved" and core.op == "exists" and not _has_exists(core.args[0])
    if _has_exists(core) and not is_exhibited:
        found += doubts(claim, scope)
    if record["verdict"] in ("refuted", "undefined") and "claim" in record and "solver" not in record:
        point = {name: bare(scope.unfold(read(text))) for name, text in record["point"].items()}
        found = [substitute(d, point) for d in found if d.op == "exists"]  # a witness is good however many other points there are
    return [d for d in map(assumed, found) if not _is_plainly_false(d, known)], known


def _has_exists(core: Term) -> bool:
    return any(t.op == "exists" for t in subterms(core))


def _is_plainly_false(f: Term, known: list[Term]) -> bool:
    facts = facts_of("", node("and", *known))
    if f.op == "exists":
        return _is_plainly_false(f.args[0], [g for _, g in facts if g.symbols.isdisjoint(s.name for s in f.args[1:])])
    if f.op == "and":
        return any(_is_plainly_false(part, [*known, f]) for part in f.args)
    if f.op == "or":
        return all(_is_plainly_false(part, known) for part in f.args)
    return f.op in RELATIONS and Knowledge(facts).signs(gap(f)[0]).isdisjoint(gap(f)[1])
