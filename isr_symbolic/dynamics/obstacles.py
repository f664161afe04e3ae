"""What rules out a table of rest points: a region without room, and an unknown without a value."""

from collections.abc import Iterable

from isr_symbolic.engine.checker import check
from isr_symbolic.engine.pool import Pool
from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.terms import ZERO, Term, node
from isr_symbolic.kernel.theorems.model import Model
from isr_symbolic.kernel.theorems.region import ELIMINATE, INEQUALITIES, Region, off, partial
from isr_symbolic.language.build import at, denied, joined
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.system import System
from isr_symbolic.model.theorems import model_record
from isr_symbolic.model.unknowns import unknowns_in, with_unknowns

from .workings import NO_ROOM, Workings


def lack_of_room(w: Workings, system: System) -> str:
    """Why the region may have fewer dimensions than coordinates, if it may. A sink in it could then be listed as a saddle."""
    if not w.bounds:
        return ""
    region = Region(Model(model_record(system) | {"region": show(w.region)}, w.names.scope))
    if other := next((f for f in region.bounds if f.op not in (*INEQUALITIES, "!=")), None):
        return f"the eigenvalues count every direction, so each 'where' must be an inequality, unlike {show(other)}; {ELIMINATE}"
    for side in (side for side in region.walls if not side.is_open and not region.is_linear(side.gap)):
        slopes = [partial(at(side.gap, system.eliminated), x) for x in system.coordinates]
        if not w.everywhere(_not_all_zero(slopes), [side.compared("=")]):
            cause = f"the side {show(side.compared('='))} is not shown to be smooth, so the region may have no interior there"
            return f"{cause}; {ELIMINATE}"
    if region.room is None and w.everywhere(denied(off([*region.edges, *region.walls]))):
        return NO_ROOM
    return ""


def _not_all_zero(terms: Iterable[Term]) -> Term:
    return joined("or", [node("!=", t, ZERO) for t in terms])


def unsettled_unknown(d: Derivation, pool: Pool, seconds: float) -> str:
    """As `unsettled_among`, before any analysis. No step about the rates could be decided."""
    ids = _checks(with_unknowns(d))
    return unsettled_among(check([d], pool, only=ids, seconds=seconds)) if ids else ""


def unsettled_among(results: Iterable[Result]) -> str:
    """Why an unknown in the rates is not shown to have one value at every state, if it is not."""
    for r in (r for r in results if r.step.fixes and r.verdict != "proved" and r.id in _checks(r.derivation)):
        place = ", ".join(f"{name} = {value}" for name, value in (r.witness or {}).items())
        outcome = f"the step {r.id} is {r.verdict}" + f" at {place}" * bool(place)
        return f"{r.step.fixes[0]} is not shown to have exactly one value at every state, as {outcome}"
    return ""


def _checks(d: Derivation) -> list[str]:
    """The ids of the first section's steps that fix an unknown in the rates."""
    used = {fixed.unknowns.names for fixed in unknowns_in(d.system.rates.values(), d)} if d.system else set()
    return [step.id for step in d.steps if step.section == 0 and step.fixes in used]
