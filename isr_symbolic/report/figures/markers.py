"""The rest points that a portrait marks. `derive` finds and checks them exactly, in the system with the panel's values put in."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from isr_symbolic.dynamics.deriver import derive
from isr_symbolic.engine.pool import Pool
from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.terms import FALSE, TRUE, Rejected, Term
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import UNNAMED, Strategy
from isr_symbolic.model.reading.loader import from_data
from isr_symbolic.model.system import System

Ground = Callable[[Term], Term]  # writes a formula out, and puts the values in


@dataclass(frozen=True)
class Marker:
    """A rest point, or a continuum of them. `stable` is None where stability was not decided."""

    state: tuple[Term, ...]
    stable: bool | None
    free: bool


def _as_a_file(system: System, ground: Ground) -> dict[str, Any]:
    def text(t: Term) -> str:
        return show(spelled(ground(t)))

    def entry(s: Strategy) -> dict[str, Any]:
        share = {} if s.share == UNNAMED else {"share": s.share}
        return share | {"payoff": text(s.payoff), "when": {f"{x} = 0": text(payoff) for x, payoff in s.cases}}

    populations = {p.name: {s.name: entry(s) for s in p.strategies} for p in system.populations}
    laws = {law.variable: {"rate": text(law.rate), "where": [text(law.where)] * (law.where is not TRUE)} for law in system.laws}
    return {"parameters": [], "strategies": populations.pop("", {}), "populations": populations, "dynamics": laws}


def markers_of(system: System, ground: Ground, file: str, pool: Pool, seconds: float) -> tuple[tuple[Marker, ...], bool]:
    """Those that were proved to exist and are known exactly, and whether it was proved that there is no other."""
    try:
        found = derive(from_data(_as_a_file(system, ground), file), pool, seconds)
    except (InputError, Rejected):  # it is too large when written out, say; the orbits can be drawn all the same
        return (), False
    # Where a payoff jumps, the rest points are listed and only their stability is left out.
    only_jumps = bool(found.table.left) and all("in case a payoff jumps" in text for text in found.table.left)
    markers, all_marked = [], found.table.complete.proved or only_jumps
    for point in found.rest_points:
        if point.exists is TRUE and not point.equations:
            state = tuple(bare(found.derivation.scope.unfold(point.shares[x])) for x in system.state)
            stable = True if point.stable is TRUE else False if point.stable is FALSE else None
            markers.append(Marker(state, stable, point.kind == "continuum"))
        elif point.exists is not FALSE:
            all_marked = False
    return tuple(markers), all_marked
