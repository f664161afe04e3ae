"""A point at which a claim fails, or one that shows a claim about numbers, told in lines."""

from collections.abc import Collection, Mapping

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.proofs import holds
from isr_symbolic.kernel.terms import Rejected, Term, node, read, symbol
from isr_symbolic.language.folding import unfolded
from isr_symbolic.report.text.mathematics import width
from isr_symbolic.report.text.prose import Line, Relation, Text, assignments, listed
from isr_symbolic.search.witnesses.values import Value, values_of

from .statements import chain, links_of, parts_of
from .tidying import rational

LONGEST_SIDE, LONGEST_VALUE = 30, 16  # characters; a longer side is not repeated, and a longer value is rounded
Point = Mapping[str, Term]


def _facts(point: Point) -> tuple[Term, ...]:
    return tuple(node("=", symbol(name), value) for name, value in point.items())


def _order(relation: Term, scope: Scope, point: Point) -> str | None:
    """How the sides really compare at the point, by the kernel's exact arithmetic."""
    try:
        return next((op for op in "<=>" if holds(analyse(scope.unfold(node(op, *relation.args)))[1], point)), None)
    except Rejected:
        return None


def _valued(side: Term, value: Value, name: str, point: Point) -> Text:
    exact = value.exact if value.exact and width(value.exact) <= LONGEST_VALUE else None
    decimal = value.decimal.replace("-", "−")
    rounded = [] if exact and rational(exact) is not None else [f"\u00a0≈\u00a0{decimal}"]
    if width(side) > LONGEST_SIDE:
        return [*([exact, *rounded] if exact else [f"about {decimal}"]), f" on the {name}"]
    return [Relation(node("=", side, exact), _facts(point)) if exact and exact is not side else side, *rounded]


def comparison(relation: Term, left: Value, right: Value, scope: Scope, point: Point, told: Collection[Term] = ()) -> Text:
    """'W₂ = 5/4 < 3/2 = W₀', or for values that are no plain fractions, each value not yet `told` and then the comparison."""
    (a, b), op = relation.args, _order(relation, scope, point)
    short = width(a) <= LONGEST_SIDE >= width(b)
    if op and short and left.exact and right.exact and all(_is_plain(v) for v in (left.exact, right.exact)):
        links = [node("=", a, left.exact)] if rational(a) is None else []
        if links and op == "=" and rational(b) is not None:  # not 'W = 0 = 0'
            return [Relation(links[0], _facts(point))]
        links.append(node(op, left.exact if links else a, right.exact if rational(b) is None else b))
        links += [node("=", right.exact, b)] if rational(b) is None else []
        return [Relation(chain(links), _facts(point))]
    sides = [item for item in ((a, left, "left"), (b, right, "right")) if not (op and short and item[0] in told)]
    values = [
        _valued(side, value, name, point) for side, value, name in sides if rational(side) is None or (op == "=" and not short)
    ]
    if op and short:
        return [*listed(values), ", so " if values else "", Relation(node(op, a, b), _facts(point))]
    return [*listed(values), ", which are exactly equal" * (op == "=")]


def _is_plain(value: Term) -> bool:
    return rational(value) is not None and width(value) <= LONGEST_VALUE


def computed(statement: Term, scope: Scope, point: Point) -> Text | None:
    """The numbers behind a true statement about numbers; None unless it is a list of comparisons."""
    found: list[Text] = []
    told: list[Term] = []
    for part in parts_of(statement):
        if not links_of(part):
            return None
        for link in links_of(part):
            left, right = values_of(link, scope, point)
            if left is None or right is None:
                return None
            if any(rational(side) is None and side.name not in point for side in link.args) and link.op != "=":
                found.append(comparison(link, left, right, scope, point, told))
                told += link.args
    return listed({repr(text): text for text in found}.values())


def witness_lines(result: Result) -> list[Line]:
    """The point at which a claim fails, and what goes wrong there."""
    if result.witness is None:
        return []
    shown = result.narrowed(result.witness) or result.witness
    opening: Text = ["For ", *assignments(shown), ", "] if shown else []
    if result.step.theorem:
        return [Line([*opening, "the hypotheses hold and the statement fails."])]
    if result.flaw:
        role, term, fault = result.flaw
        if role == "argument of log":
            return [Line([*opening, f"{'the' if opening else 'The'} argument ", term, f" of a logarithm is {fault}."])]
        return [Line([*opening, f"{'the' if opening else 'The'} {role} ", term, f" is {fault}."])]
    point = {name: unfolded(read(text)) for name, text in result.record.get("point", {}).items()}
    scope = result.derivation.scope
    told = [
        comparison(relation, left, right, scope, point)
        for relation, left, right in result.sides
        if any(side.args or side.name in scope.table for side in relation.args)
    ]
    if not told:
        verdict = "false" if result.verdict == "refuted" else "not defined"
        return [Line([*opening, f"{'the' if opening else 'The'} claim is {verdict}."])]
    return [Line([*opening, "we have " if opening else "We have ", *listed(told, "; and "), "."])]
