"""The last pass over a block: ids become numbers that can be clicked, and a total derivative gets its d."""

from collections.abc import Sequence
from dataclasses import replace

from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.terms import Rejected, Term, node
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.report.appendix.document import Argument, Block, Display, Heading, Paragraph, Picture, Piece, Words
from isr_symbolic.report.text.mathematics import TOTAL_DERIVATIVE
from isr_symbolic.report.text.prose import Ref, Relation

from .plan import Plan


def finished(block: Block, plan: Plan, d: Derivation) -> Block:
    match block:
        case Paragraph() | Argument():
            return replace(block, text=resolved(block.text, plan, d, short=isinstance(block, Argument)))
        case Heading():
            return replace(block, text=[p.id if isinstance(p, Ref) else p for p in block.text])
        case Picture():
            return replace(block, caption=resolved(block.caption, plan, d))
        case Display():
            rows = [replace(row, formulas=[_with_totals(f, d.scope) for f in row.formulas]) for row in block.rows]
            return replace(block, rows=rows, reason=resolved(block.reason, plan, d, short=True))
    return block


def resolved(words: Sequence[Piece], plan: Plan, d: Derivation, short: bool = False) -> Words:
    def one(piece: Piece) -> Piece:
        if isinstance(piece, Ref):
            return plan.link(d, piece.id, short) or piece.id
        piece = piece.formula if isinstance(piece, Relation) else piece
        return _with_totals(piece, d.scope) if isinstance(piece, Term) else piece

    return list(map(one, words))


def _with_totals(t: Term, scope: Scope) -> Term:
    """In dG(z₂)/dβ the argument moves with β, and in ∂G(z)/∂β it does not."""
    if not t.args:
        return t
    moves = t.op == "diff" and t.args[0].op in scope.table and any(_moves(a, t.args[1], scope) for a in t.args[0].args)
    return node(TOTAL_DERIVATIVE if moves else t.op, *(_with_totals(a, scope) for a in t.args))


def _moves(argument: Term, variable: Term, scope: Scope) -> bool:
    try:
        return argument is not variable and variable.name in scope.unfold(argument).symbols
    except Rejected:  # a name that could not be computed
        return False
