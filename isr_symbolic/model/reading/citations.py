"""A step that cites a theorem, and the steps that are its hypotheses."""

from dataclasses import replace

from isr_symbolic.model.derivation import Step, Theorem
from isr_symbolic.model.game import Game
from isr_symbolic.model.source import Table
from isr_symbolic.model.theorems import THEOREMS, Citation, argue

from .formulas import FormulaReader


def theorem_keys(table: Table) -> tuple[str, ...]:
    """The keys that the cited theorem takes."""
    return THEOREMS[table.choice("theorem", THEOREMS)][1]


def cited_steps(step: Step, table: Table, game: Game | None, read: FormulaReader) -> list[Step]:
    """The hypotheses, and then the step itself."""
    if game is None or len(game.shares) != 3:
        raise table.error("a theorem needs a game with three strategies", "theorem")
    argument = argue(table.string("theorem"), Citation(game, read.definitions.scope, table, read.formula))
    ids = tuple(f"{step.id}.{i}" for i in range(1, len(argument.hypotheses) + 1))
    hypotheses = [
        Step(ids[i], claim, given=step.given, use=(*step.use, *ids[:i]), text=text, section=step.section)
        for i, (text, claim) in enumerate(argument.hypotheses)
    ]
    return [*hypotheses, replace(step, use=ids, theorem=Theorem(argument.name, argument.conclusion, ids, argument.refutes))]
