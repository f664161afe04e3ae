"""A whole manuscript, split into statements, with the author's use of each letter."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path

from isr_symbolic.language.lexer import MAX_NESTING

from .layout import COLUMN, DEFINING, GAP, RELATIONS, ROW, Node, tree
from .passages import MAX_TOKENS, Passage, passages
from .source.macros import Expander
from .statements import Statement, statements
from .tokens import FAULT
from .usage import Usage


@dataclass(frozen=True)
class Formula:
    passage: Passage
    nodes: Sequence[Node]
    statements: Sequence[Statement]


def _formula(passage: Passage) -> Formula:
    depths = accumulate((token.text == "{") - (token.text == "}") for token in passage.tokens)
    try:
        if len(passage.tokens) <= MAX_TOKENS and max(depths, default=0) <= MAX_NESTING:
            return Formula(passage, nodes := tree(passage.tokens), statements(nodes))
        cause = f"a formula is limited to {MAX_TOKENS:,} tokens, and its braces to a nesting of {MAX_NESTING}"
    except RecursionError:
        cause = "this formula is nested too deeply"
    return Formula(passage, [], [Statement([passage.at.saying(FAULT, cause)], fault=cause)])


def _goes_on(formula: Formula, last: Formula) -> bool:
    """Whether a display starts in the middle of the one just before."""
    first = next((item.text for item in formula.nodes if item.text not in (COLUMN, GAP)), "")
    is_next = formula.passage.kind == last.passage.kind == "display" and not formula.passage.before.strip()
    return is_next and (first in (*RELATIONS, "+", "-", "·", "implies", "iff"))


def read_manuscript(path: Path) -> tuple[list[Formula], Usage]:
    formulas: list[Formula] = []
    for formula in map(_formula, passages(list(Expander(path).tokens()))):
        if formulas and _goes_on(formula, formulas[-1]):
            first = formulas.pop().passage
            formula = _formula(replace(first, tokens=[*first.tokens, first.at.saying(ROW), *formula.passage.tokens]))
        formulas.append(formula)
    usage = Usage()
    for formula in formulas:
        for statement in formula.statements:
            for side in statement.sides:
                usage.note(side, is_all=formula.passage.kind == "inline" and not statement.signs)
            if statement.signs and statement.signs[0].text in ("=", *DEFINING):
                usage.heads.note(statement.sides)
    return formulas, usage
