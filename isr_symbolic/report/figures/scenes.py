"""What a figure's panels show, with their values settled. A portrait's rest points come from a checked analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from isr_symbolic.dynamics.deriver import derive
from isr_symbolic.engine.pool import Pool
from isr_symbolic.kernel.meaning import bare, substitute
from isr_symbolic.kernel.terms import FALSE, TRUE, Term
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation, Panel
from isr_symbolic.model.reading.loader import from_data


@dataclass(frozen=True)
class Marker:
    """A rest point, or a continuum of them. `stable` is None where stability was not decided."""

    shares: tuple[Term, ...]
    stable: bool | None
    free: bool


@dataclass(frozen=True)
class Scene:
    derivation: Derivation
    panel: Panel
    values: Mapping[str, Term]
    markers: tuple[Marker, ...] = ()

    def ground(self, t: Term) -> Term:
        return substitute(self.derivation.scope.unfold(t), self.values)


def scene_of(derivation: Derivation, panel: Panel, pool: Pool, seconds: float) -> Scene | None:
    """--set overrides a figure's values, but neither those that it fixes nor its axes."""
    d, game = derivation, derivation.game
    drawn = [game.mean] if game and panel.kind == "simplex" else [*panel.plot, *panel.lines, panel.where or TRUE]
    if d.failure(drawn):
        return None
    moving = {axis.variable for axis in panel.axes} | set(game.shares if game and panel.kind == "simplex" else ())
    stated = {**panel.values, **d.settings, **panel.fixed}
    values = d.resolved({name: value for name, value in stated.items() if name not in moving})
    used = frozenset[str]().union(*(d.scope.unfold(t).symbols for t in drawn))
    values = {name: bare(value) for name, value in values.items() if name in used}
    if any(value.symbols - moving for value in values.values()):
        return None
    scene = Scene(d, panel, values)
    return Scene(d, panel, values, _markers(scene, pool, seconds)) if panel.kind == "simplex" else scene


def distinct(scenes: Sequence[Scene]) -> list[Scene]:
    """--set can make two panels the same; the later one stays, with any lines that it adds."""
    keys = [(id(s.derivation), s.panel.title, s.panel.axes, s.panel.plot, s.panel.where, s.values) for s in scenes]
    return [scene for i, scene in enumerate(scenes) if keys[i] not in keys[i + 1 :] or scene.panel.lines]


def _markers(scene: Scene, pool: Pool, seconds: float) -> tuple[Marker, ...]:
    game = scene.derivation.game
    assert game

    def text(t: Term) -> str:
        return show(spelled(scene.ground(t)))

    strategies = {
        s.name: {"share": s.share, "payoff": text(s.payoff), "when": {f"{share} = 0": text(payoff) for share, payoff in s.cases}}
        for s in game.strategies
    }
    found = derive(from_data({"parameters": [], "strategies": strategies}, scene.derivation.name), pool, seconds)
    markers = []
    for point in found.rest_points:
        shares = tuple(bare(found.derivation.scope.unfold(value)) for value in point.shares.values())
        if point.exists is TRUE and not point.equations:
            markers.append(Marker(shares, {TRUE: True, FALSE: False}.get(point.stable or shares[0]), point.kind == "continuum"))
    return tuple(markers)
