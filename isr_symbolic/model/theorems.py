"""A game as the kernel's theorems take it. The theorems themselves are in `kernel.theorems`."""

from isr_symbolic.kernel import records
from isr_symbolic.language.printer import show

from .game import Game


def model_record(game: Game) -> records.Model:
    """The vector field by the interior formulas, as proofs.json records it."""
    return {
        "state": [{"variable": share, "rate": show(game.velocity(share))} for share in game.shares],
        "region": show(game.simplex),
        "populations": [[{"name": s.name, "share": s.share, "payoff": show(s.interior)} for s in game.strategies]],
    }
