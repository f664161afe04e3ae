import pytest
import tomli_w

from isr_symbolic.model.reading.loader import build
from isr_symbolic.model.source import Table


@pytest.fixture(scope="session")
def game():
    """A derivation with the strategies A, B, ... and the shares x, y, ... A payoff may be a pair: a formula and its cases."""

    def make(*payoffs, parameters="", assume=(), **more):
        strategies = {}
        for name, share, payoff in zip("ABCD", "xyzw", payoffs, strict=False):
            formula, cases = payoff if isinstance(payoff, tuple) else (payoff, {})
            strategies[name] = {"share": share, "payoff": formula, "when": cases}
        data = {"parameters": parameters.split(), "assume": {f"a{i}": a for i, a in enumerate(assume)}, "strategies": strategies}
        return build(Table.parse(tomli_w.dumps(data | more), "game.toml"))

    return make
