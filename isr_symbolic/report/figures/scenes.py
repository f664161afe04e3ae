"""What a figure's panels show, with their values settled. A portrait's rest points come from a checked analysis."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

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
    """All that is needed to draw a panel, as plain data that can be sent to a worker."""

    file: str
    panel: Panel
    values: Mapping[str, Term]
    ground: Mapping[Term, Term]  # each of the panel's formulas, with names written out and the values put in
    markers: tuple[Marker, ...] = ()
    all_marked: bool = True


def scene_of(derivation: Derivation, panel: Panel, pool: Pool, seconds: float) -> Scene | None:
    """--set overrides a figure's values, but neither those that it fixes nor its axes."""
    d = derivation
    if d.failure(panel.formulas):
        return None
    stated = {**panel.values, **d.settings, **panel.fixed}
    values = d.resolved({name: value for name, value in stated.items() if name not in panel.moving})
    used = frozenset[str]().union(*(d.scope.unfold(t).symbols for t in panel.formulas))
    values = {name: bare(values[name]) for name in (*d.parameters, *values) if name in used and name in values}
    if any(value.symbols - panel.moving for value in values.values()):
        return None

    def ground(t: Term) -> Term:
        return substitute(d.scope.unfold(t), values)

    scene = Scene(d.name, panel, values, {t: ground(t) for t in panel.formulas})
    return _with_rest_points(scene, d, ground, pool, seconds) if panel.rates else scene


def distinct(scenes: Sequence[Scene]) -> list[Scene]:
    """--set can make two panels the same; the later one stays, with any lines that it adds."""
    keys = [(s.file, replace(s.panel, values={}, fixed={}, lines=()), s.values) for s in scenes]
    return [scene for i, scene in enumerate(scenes) if keys[i] not in keys[i + 1 :] or scene.panel.lines]


def _with_rest_points(scene: Scene, d: Derivation, ground: Callable[[Term], Term], pool: Pool, seconds: float) -> Scene:
    assert d.game

    def text(t: Term) -> str:
        return show(spelled(ground(t)))

    strategies = {
        s.name: {"share": s.share, "payoff": text(s.payoff), "when": {f"{share} = 0": text(payoff) for share, payoff in s.cases}}
        for s in d.game.strategies
    }
    found = derive(from_data({"parameters": [], "strategies": strategies}, d.name), pool, seconds)
    markers, all_marked = [], bool(found.rest_points)
    for point in found.rest_points:
        if point.exists is TRUE and not point.equations:
            shares = tuple(bare(found.derivation.scope.unfold(value)) for value in point.shares.values())
            stable = True if point.stable is TRUE else False if point.stable is FALSE else None
            markers.append(Marker(shares, stable, point.kind == "continuum"))
        elif point.exists is not FALSE:
            all_marked = False
    return replace(scene, markers=tuple(markers), all_marked=all_marked)
