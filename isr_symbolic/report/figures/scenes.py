"""What a figure's panels show, with their values settled. A portrait's rest points come from a checked analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from isr_symbolic.engine.pool import Pool
from isr_symbolic.kernel.meaning import bare, substitute
from isr_symbolic.kernel.operators.implicit import Unknowns
from isr_symbolic.kernel.terms import Term
from isr_symbolic.model.derivation import Derivation, Panel, symbols_behind
from isr_symbolic.model.system import System

from .markers import Marker, markers_of


@dataclass(frozen=True)
class Scene:
    """All that is needed to draw a panel, as plain data that can be sent to a worker."""

    file: str
    panel: Panel
    values: Mapping[str, Term]
    ground: Mapping[Term, Term]  # each of the panel's formulas, with names written out and the values put in
    unknowns: tuple[Unknowns, ...] = ()  # the implicit ones in those formulas, each after those that its equations hold
    markers: tuple[Marker, ...] = ()
    all_marked: bool = True

    @property
    def system(self) -> System:
        assert self.panel.system
        return self.panel.system


def scene_of(derivation: Derivation, panel: Panel, pool: Pool, seconds: float) -> Scene | None:
    """--set overrides a figure's values, but neither those that it fixes nor its axes."""
    d = derivation
    if d.failure(panel.formulas):
        return None
    stated = {**panel.values, **d.settings, **panel.fixed}
    values = d.resolved({name: value for name, value in stated.items() if name not in panel.moving})
    used = symbols_behind(panel.formulas, d.scope)
    values = {name: bare(values[name]) for name in (*d.parameters, *values) if name in used and name in values}
    if used - panel.moving - values.keys() or any(value.symbols - panel.moving for value in values.values()):
        return None

    def ground(t: Term) -> Term:
        return substitute(d.scope.unfold(t), values)

    implicit = [solution.unknowns for solution in d.scope.implicit.among(*map(d.scope.unfold, panel.formulas))]
    unknowns = tuple(u.saying(substitute(u.statement, values)) for u in implicit)
    scene = Scene(d.name, panel, values, {t: ground(t) for t in panel.formulas}, unknowns)
    if not panel.system or panel.kind == "time":
        return scene
    markers, all_marked = ((), False) if unknowns else markers_of(panel.system, ground, d.name, pool, seconds)
    return replace(scene, markers=markers, all_marked=all_marked)


def distinct(scenes: Sequence[Scene]) -> list[Scene]:
    """--set can make two panels the same; the later one stays, with any lines that it adds."""
    keys = [(s.file, replace(s.panel, values={}, fixed={}, lines=()), s.values) for s in scenes]
    return [scene for i, scene in enumerate(scenes) if keys[i] not in keys[i + 1 :] or scene.panel.lines]
