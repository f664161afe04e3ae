"""A point at which a claim fails, told in lines."""

from collections.abc import Mapping

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.terms import Term, node, read, subterms, symbol
from isr_symbolic.language.printer import show
from isr_symbolic.report.text.prose import Line, Text, listed
from isr_symbolic.search.witnesses.values import Value


def assignments(point: Mapping[str, str]) -> Text:
    return listed(node("=", symbol(name), read(text)) for name, text in point.items())


def _valued(side: Term | None, value: Value) -> Text:
    if side is None:
        return [f"about {value.decimal.replace('-', '−')}"]
    exact = [] if value.exact in (None, side) or value.exact is None else [node("=", side, value.exact)]
    whole = value.exact is not None and all(t.op in ("#", "-", "/") for t in subterms(value.exact)) and len(show(value.exact)) < 8
    return [*(exact or [side]), *([] if whole else [f" ≈ {value.decimal.replace('-', '−')}"])]


def witness_lines(result: Result) -> list[Line]:
    """The point at which a claim fails, and what goes wrong there."""
    if result.witness is None:
        return []
    point = result.narrowed(result.witness)
    opening: Text = ["At ", *assignments(point)] if point else ["With no symbol to choose"]
    if result.step.theorem:
        return [Line([*opening, ", the hypotheses hold and the statement fails."])]
    if result.flaw:
        role, term, fault = result.flaw
        return [Line([*opening, f", the {role} ", term, f" is {fault}."])]
    sides = [
        entry for entry in result.sides if any(side.args or side.name in result.derivation.definitions for side in entry[0].args)
    ]
    lines = [Line([*opening, ":" if sides else f", the claim is {'false' if result.verdict == 'refuted' else 'not defined'}."])]
    for relation, left, right in sides:
        long = len(show(relation)) > 60
        values: list[Text] = [
            [f"the {name} side is ", *_valued(value.exact, value)] if long or value.exact is side else _valued(side, value)
            for name, side, value in zip(("left", "right"), relation.args, (left, right), strict=True)
        ]
        whole: Text = [] if relation is result.step.claim else ["in ", relation, ", "]
        lines.append(Line([*whole, *values[0], " and ", *values[1], "."], 1))
    return lines
