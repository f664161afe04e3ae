"""`isr derive`: an analysis written out as steps, checked like any others, and kept only as far as it was proved."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from isr_symbolic.engine import jobs
from isr_symbolic.engine.checker import DEFAULT_SECONDS, Progress, check, refuse_contradiction
from isr_symbolic.engine.computing import Computing
from isr_symbolic.engine.display import Displayed
from isr_symbolic.engine.pool import Job, Pool
from isr_symbolic.engine.results import Result, Results
from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.terms import TRUE, Rejected, Term, symbol
from isr_symbolic.language.build import at
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.model.changes import Changes, apply, bare_game
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.game import dotted
from isr_symbolic.model.reading.figures.motion import is_bounded, portrait_for
from isr_symbolic.model.reading.loader import from_data
from isr_symbolic.model.unknowns import implicit_in_system
from isr_symbolic.search.problem import Problem

from .analysis import analyse
from .findings import Analysis, Finding, RestPoint
from .naming import quantities
from .obstacles import unsettled_among, unsettled_unknown
from .spectra import Spectrum
from .table import UNPROVED, Name, Table, all_proved, names_in, tabulated
from .workings import bounds_of, restriction

TRIES_FOR_A_PORTRAIT = 2  # how many rest points, innermost first, are tried before any values at all will do


@dataclass(frozen=True)
class Completed(Derivation):
    """A derivation with the steps of its analysis added. It keeps the analysis through any changes."""

    analysis: Analysis = field(default_factory=Analysis, repr=False, compare=False)


def completed(derivation: Derivation, pool: Pool, seconds: float = DEFAULT_SECONDS) -> Derivation:
    """A file with a system and no steps stands for its analysis."""
    return _analysed(derivation, pool, seconds) if derivation.system and not derivation.steps else derivation


def table_in(results: Results, derivation: Derivation) -> Table | None:
    """The table of one of `results.derivations`, if `completed` wrote its steps."""
    if not isinstance(derivation, Completed):
        return None
    if cause := restriction(derivation) or unsettled_among(results.of(derivation).values()):  # with any changes made since
        return Table(derivation, results, failure=cause)
    if derivation.analysis.rest_points and bounds_of(derivation) != derivation.analysis.region:
        return Table(derivation, results, failure="a bound on a state variable was dropped after they were sought")
    return tabulated(derivation.analysis, derivation, results)


def rest_point_table(derivation: Derivation, pool: Pool, seconds: float = DEFAULT_SECONDS) -> Table:
    """The table of any derivation's system, under its assumptions and in its names. If there is none, `failure` says why."""
    try:
        refuse_contradiction(derivation, pool, seconds, always=True)
        if cause := unsettled_unknown(derivation, pool, seconds):
            raise InputError(cause)
        analysis = analyse(derivation, pool, seconds, rest_points_only=True)
        # A value that was set stays an assumption here, as it is in the derivation's own steps.
        data = _system_alone(replace(derivation, settings={})) | {"section": analysis.sections}
        alone = _with_routine_steps(from_data(data, derivation.name, derivation.exponents), analysis)
        return tabulated(analysis, alone, _checked(alone, analysis, pool, seconds))
    except (InputError, Rejected) as error:
        reason = error.cause if isinstance(error, InputError) else str(error)
        return Table(derivation, Results((derivation,), ()), failure=reason)


def derive(
    derivation: Derivation,
    pool: Pool,
    seconds: float = DEFAULT_SECONDS,
    progress: Progress | None = None,
    changes: Changes | None = None,
) -> "Derived":
    if changes:
        refuse_contradiction(changed := apply([derivation], changes)[0], pool, seconds)
        derivation = from_data(_system_alone(changed), derivation.name, warnings=changed.warnings)
    extended = _analysed(derivation, pool, seconds, is_final=True)
    analysis = extended.analysis
    results = _checked(extended, analysis, pool, seconds, progress)
    decided, table = results.of(extended), tabulated(analysis, extended, results)

    def proved(findings: Iterable[Finding]) -> tuple[Finding, ...]:
        return tuple(f for f in findings if all_proved([f.step, *f.basis], decided))

    replicator, gradients, dominance = map(proved, (analysis.replicator, analysis.gradients, analysis.dominance))
    points = tuple(_as_far_as_proved(point, decided) for point in analysis.rest_points)
    left = (*table.left, *(f"The step `{r.id}`, which is {r.verdict}." for r in results if not all_proved([r.id], decided)))
    shown = [f.formula for f in (*replicator, *gradients, *dominance)] + [p.mean for p in points if p.mean]
    names = names_in([*shown, *(name.symbol for name in table.names)], analysis, extended)
    return Derived(results, replicator, gradients, dominance, points, left, table, names)


def _system_alone(derivation: Derivation) -> dict[str, Any]:
    """The system as a file of its own, with the names that an analysis can use, and without steps or figures."""
    data = bare_game(derivation)
    return data | {"define": data["define"] | {name: show(derivation.definitions[name].value) for name in quantities(derivation)}}


def _analysed(derivation: Derivation, pool: Pool, seconds: float, is_final: bool = False) -> Completed:
    """Unless the derivation `is_final`, a change may yet give its unknowns their values."""
    refuse_contradiction(derivation, pool, seconds, always=True)
    try:
        cause = unsettled_unknown(derivation, pool, seconds) if is_final else ""
        analysis = Analysis(left=[f"Everything: {cause}."]) if cause else analyse(derivation, pool, seconds)
    except Rejected as error:  # a formula outgrew the kernel's limits
        analysis = Analysis(left=[f"Everything: {error}."])
    data = dict(derivation.table.data)
    own = [{"title": "The file's own steps", "step": data.pop("step")}] if data.get("step") else []
    data["section"] = [*data.get("section", ()), *own, *analysis.sections]
    data["unchecked"] = [*derivation.unchecked, *analysis.left]
    if portrait := _portrait(derivation, analysis, pool, seconds):
        data["figure"] = [portrait]
    extended = Computing(pool, seconds).done(from_data(data, derivation.name, warnings=derivation.warnings))
    extended = _with_routine_steps(extended, analysis)
    return Completed(**{f.name: getattr(extended, f.name) for f in fields(extended)}, analysis=analysis)


def _with_routine_steps(derivation: Derivation, analysis: Analysis) -> Derivation:
    written = set(analysis.ids)
    return replace(derivation, steps=tuple(replace(step, is_routine=step.id in written) for step in derivation.steps))


def _checked(derivation: Derivation, analysis: Analysis, pool: Pool, seconds: float, progress: Progress | None = None) -> Results:
    if not analysis.ids:
        return Results((derivation,), ())
    return check([derivation], pool, only=analysis.ids, seconds=seconds, progress=progress)


def _portrait(derivation: Derivation, analysis: Analysis, pool: Pool, seconds: float) -> dict[str, Any] | None:
    """For a file with no figure: a portrait of its region, at values for which the innermost rest point exists."""
    system = derivation.system
    if system is None or derivation.figures or not analysis.rest_points or implicit_in_system(derivation):
        return None
    if (kind := portrait_for(system)) == "time" or not is_bounded(system):
        return None
    scope = derivation.scope
    standing = {a.name: a.formula for a in derivation.assumptions if a.origin != "simplex"}
    motion = [*system.rates.values(), *system.bounds.values()]
    symbols = sorted({name for t in motion for name in scope.unfold(t).symbols}.difference(system.state))
    conditions = [p.exists for p in reversed(analysis.rest_points) if p.exists and p.kind != "continuum"]
    usable = [f for f in conditions if scope.unfold(f).symbols <= set(symbols)]
    for condition in [*usable[:TRIES_FOR_A_PORTRAIT], TRUE]:
        problem = Problem(derivation.definition_texts, standing | {"exists": condition}, TRUE)
        found = pool.run(Job(seconds, jobs.decide, problem, seconds)).result
        if found and found.point is not None:
            values = {name: found.point.get(name, "1") for name in symbols}
            caption = f"{'The flow' if kind == 'line' else 'Orbits'} of the {'replicator ' * (not system.own_rates)}dynamics."
            return {"id": "portrait", "caption": caption, "values": values, "panel": [{"kind": kind}]}
    return None


def _as_far_as_proved(p: RestPoint, decided: Mapping[str, Result]) -> RestPoint:
    found = p
    if not all_proved(p.rests_on("exists"), decided):
        found = replace(found, exists=None)
    if not all_proved(p.rests_on("mean"), decided):
        found = replace(found, mean=None)
    if not all_proved(p.rests_on("eigenvalues"), decided):
        found = found.with_spectrum(Spectrum())
    if not all_proved(p.rests_on("stable"), decided):
        found = replace(found, stable=None, undecided=None, types=(), notes=())
    if p.decimals and not all_proved(p.rests_on("decimals"), decided):
        found = replace(found, decimals={})
    return p if found is p else replace(found, notes=(*found.notes, UNPROVED))


@dataclass(frozen=True)
class Derived(Displayed):
    """What the payoffs imply. A finding whose steps were not all proved is left out, or marked as unknown."""

    results: Results
    replicator: tuple[Finding, ...]
    gradients: tuple[Finding, ...]
    dominance: tuple[Finding, ...]
    rest_points: tuple[RestPoint, ...]
    left: tuple[str, ...]
    table: Table = field(repr=False)
    names: tuple[Name, ...] = field(repr=False)  # all that the findings use

    @property
    def derivation(self) -> Derivation:
        return self.results.derivations[0]

    def rate(self, share: str) -> Term:
        """The name of what an equation of motion gives: xdot, or where a payoff may jump, its interior form."""
        assert isinstance(self.derivation, Completed) and self.derivation.system
        return symbol(dotted(share)) if self.derivation.analysis.is_continuous else self.derivation.system.rates[share]

    @property
    def exit_status(self) -> int:
        """A step that was not proved is the analysis falling short, not a claim of the user's failing."""
        return 3 if self.results.exit_status or not self.results.steps else 0

    def explicit(self, t: Term | None) -> str | None:
        """In the parameters and the shares alone, with every name written out."""
        return show(spelled(bare(self.derivation.scope.unfold(t)))) if t else None

    def to_json(self) -> dict[str, Any]:
        assert self.derivation.system
        leftover = self.derivation.system.eliminated
        return self.results.to_json() | {
            "replicator": {f.about[0]: self.explicit(at(f.formula, leftover)) for f in self.replicator},
            "gradients": [{"from": f.about[0], "to": f.about[1], "gradient": self.explicit(f.formula)} for f in self.gradients],
            "dominance": [
                {"dominant": f.about[0], "dominated": f.about[1], "when": self.explicit(f.formula)} for f in self.dominance
            ],
            "rest_points": list(map(self._point_json, self.rest_points)),
            "complete": self.table.complete.proved,
            "left": [text.replace("`", "") for text in self.left],
            "remarks": [text.replace("`", "") for text in self.table.remarks],
        }

    def _point_json(self, p: RestPoint) -> dict[str, Any]:
        return {
            "name": p.name,
            "kind": p.kind,
            "shares": {share: self.explicit(value) for share, value in p.shares.items()},
            "exists": self.explicit(p.exists) or "unknown",
            "stable": self.explicit(p.stable) or "unknown",
            "undecided": self.explicit(p.undecided) or "true",
            "types": [{"type": kind, "when": self.explicit(condition)} for kind, condition in p.types],
            "equations": list(map(self.explicit, p.equations)),
            "eigenvalues": list(map(self.explicit, p.eigenvalues)),
            "trace": self.explicit(p.trace),
            "determinant": self.explicit(p.determinant),
            "characteristic": list(map(self.explicit, p.characteristic)),
            "decimals": {x: p.decimals[value] for x, value in p.shares.items() if value in p.decimals}
            | {key: p.decimals[t] for key, t in (("trace", p.trace), ("determinant", p.determinant)) if t and t in p.decimals},
            "mean_payoff": self.explicit(p.mean),
            "notes": [note.replace("`", "") for note in p.notes],
            "steps": list(
                dict.fromkeys([*p.rests_on("exists"), *p.rests_on("mean"), *p.rests_on("stable"), *p.rests_on("decimals")])
            ),
        }
