"""`isr derive`: an analysis written out as steps, checked like any others, and kept only as far as it was proved."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from isr_symbolic.engine import jobs
from isr_symbolic.engine.checker import DEFAULT_SECONDS, Progress, check, refuse_contradiction
from isr_symbolic.engine.display import Displayed
from isr_symbolic.engine.pool import Job, Pool
from isr_symbolic.engine.results import Results
from isr_symbolic.kernel.meaning import assumed, bare
from isr_symbolic.kernel.proofs import holds
from isr_symbolic.kernel.terms import FALSE, TRUE, Rejected, Term
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.model.changes import Changes, apply, bare_game
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.reading.loader import from_data
from isr_symbolic.search.problem import Problem

from .analysis import analyse_game
from .workings import Analysis, Finding, RestPoint, Workings


def analysed(derivation: Derivation, pool: Pool, seconds: float = DEFAULT_SECONDS) -> tuple[Derivation, Analysis]:
    """The derivation with the steps of its analysis added."""

    def simplifier(definitions: dict[str, str], given: Sequence[Term], formula: Term, variables: Collection[str]) -> Term | None:
        problem = Problem(dict(definitions), {show(f): f for f in given}, formula)
        try:
            if not (core := problem.scope.unfold(formula)).symbols:
                return TRUE if holds(assumed(core), {}) else FALSE
        except Rejected:
            pass
        return pool.run(Job(seconds / 4, jobs.simplify, problem, variables, seconds / 4)).result

    refuse_contradiction(derivation, pool, seconds, always=True)
    analysis = analyse_game(Workings(derivation, simplifier))
    data = dict(derivation.table.data)
    own = [{"title": "The file's own steps", "step": data.pop("step")}] if data.get("step") else []
    data |= {
        "section": [*data.get("section", ()), *own, *analysis.sections],
        "unchecked": [*derivation.unchecked, *analysis.left],
    }
    data |= {"figure": portrait} if (portrait := _portrait(derivation, analysis, pool, seconds)) else {}
    data["summary"] = "\n\n".join(filter(None, [derivation.summary, *map(_summary, analysis.rest_points)]))
    return from_data(data, derivation.name), analysis


def _summary(p: RestPoint) -> str:
    """One sentence for the first page of an appendix."""
    place = ", ".join(f"`{x} = {show(value)}`" for x, value in p.shares.items() if value.name != x)
    subject = p.name if p.kind == "vertex" else f"{p.name} ({place})" if place else p.name
    subject = subject if p.kind == "vertex" else f"The {'set' if p.kind == 'continuum' else 'rest point'} {subject}"
    exists = f" exists if `{show(p.exists)}`, and then" if p.exists and p.exists.args else ""
    fixed = {TRUE: "is stable", FALSE: "is not stable", None: "is not classified by the Jacobian"}
    return f"{subject}{exists} {fixed.get(p.stable) or f'is stable if `{show(p.stable or TRUE)}`'}."


def completed(derivation: Derivation, pool: Pool, seconds: float = DEFAULT_SECONDS) -> Derivation:
    """A file with payoffs and no steps stands for its analysis."""
    return analysed(derivation, pool, seconds)[0] if derivation.game and not derivation.steps else derivation


def _portrait(derivation: Derivation, analysis: Analysis, pool: Pool, seconds: float) -> list[dict[str, Any]]:
    """For a game with three strategies and no figure: a portrait at values for which its richest rest point exists."""
    game = derivation.game
    if game is None or len(game.shares) != 3 or derivation.figures or not analysis.rest_points:
        return []
    scope = derivation.scope
    standing = {a.name: a.formula for a in derivation.assumptions if a.origin != "simplex"}
    symbols = sorted(scope.unfold(game.mean).symbols - set(game.shares))
    conditions = [
        p.exists for p in analysis.rest_points if p.exists and p.kind != "continuum" and p.exists.symbols <= set(symbols)
    ]
    for condition in [*conditions[::-1][:2], TRUE]:
        problem = Problem(derivation.definition_texts, standing | {"exists": condition}, TRUE)
        found = pool.run(Job(seconds, jobs.decide, problem, seconds)).result
        if found and found.point is not None:
            values = {name: found.point.get(name, "1") for name in symbols}
            return [
                {
                    "id": "portrait",
                    "caption": "Orbits of the replicator dynamics.",
                    "values": values,
                    "panel": [{"kind": "simplex"}],
                }
            ]
    return []


@dataclass(frozen=True)
class Derived(Displayed):
    """What the payoffs imply. A finding whose step was not proved is left out, or marked as unknown."""

    results: Results
    replicator: tuple[Finding, ...]
    gradients: tuple[Finding, ...]
    dominance: tuple[Finding, ...]
    rest_points: tuple[RestPoint, ...]
    left: tuple[str, ...]

    @property
    def derivation(self) -> Derivation:
        return self.results.derivations[0]

    @property
    def exit_status(self) -> int:
        """A step that was not proved is the analysis falling short, not a claim of the user's failing."""
        return 3 if self.results.exit_status or not self.results.steps else 0

    def explicit(self, t: Term | None) -> str | None:
        """In the parameters alone, without the names that the analysis introduced."""
        return show(spelled(bare(self.derivation.scope.unfold(t)))) if t else None

    def to_json(self) -> dict[str, Any]:
        def point(p: RestPoint) -> dict[str, Any]:
            return {
                "name": p.name,
                "kind": p.kind,
                "shares": {share: self.explicit(value) for share, value in p.shares.items()},
                "exists": self.explicit(p.exists) or "unknown",
                "stable": self.explicit(p.stable) or "unknown",
                "undecided": self.explicit(p.undecided) or "true",
                "equations": list(map(self.explicit, p.equations)),
                "eigenvalues": list(map(self.explicit, p.eigenvalues)),
                "trace": self.explicit(p.trace),
                "determinant": self.explicit(p.determinant),
                "mean_payoff": self.explicit(p.mean),
                "notes": [note.replace("`", "") for note in p.notes],
                "steps": list(dict.fromkeys(step for steps in p.steps.values() for step in steps)),
            }

        return self.results.to_json() | {
            "replicator": {f.about[0]: self.explicit(f.formula) for f in self.replicator},
            "gradients": [{"from": f.about[0], "to": f.about[1], "gradient": self.explicit(f.formula)} for f in self.gradients],
            "dominance": [{"dominant": f.about[0], "dominated": f.about[1], "when": show(f.formula)} for f in self.dominance],
            "rest_points": list(map(point, self.rest_points)),
            "left": [text.replace("`", "") for text in self.left],
        }


def derive(
    derivation: Derivation,
    pool: Pool,
    seconds: float = DEFAULT_SECONDS,
    progress: Progress | None = None,
    changes: Changes | None = None,
) -> Derived:
    if changes:
        refuse_contradiction(changed := apply([derivation], changes)[0], pool, seconds)
        derivation = from_data(bare_game(changed), derivation.name)
    extended, analysis = analysed(derivation, pool, seconds)
    ids = [step["id"] for section in analysis.sections for step in section["step"]]
    results = check([extended], pool, only=ids, seconds=seconds, progress=progress) if ids else Results((extended,), ())
    open_steps = {r.id for r in results if r.status != "as expected"}

    def proved(p: RestPoint) -> RestPoint:
        lost = {finding for finding, steps in p.steps.items() if open_steps.intersection(steps)}
        p = replace(p, exists=None) if "exists" in lost else p
        p = replace(p, mean=None) if "mean" in lost else p
        p = replace(p, eigenvalues=(), trace=None, determinant=None) if "eigenvalues" in lost else p
        p = replace(p, stable=None, undecided=None, notes=()) if lost & {"stable", "eigenvalues"} else p
        return replace(p, notes=(*p.notes, "Some of the steps about it were not proved.")) if lost else p

    findings = [
        tuple(f for f in group if f.step not in open_steps)
        for group in (analysis.replicator, analysis.gradients, analysis.dominance)
    ]
    left = [*analysis.left, *(f"The step `{r.id}`, which is {r.verdict}." for r in results if r.id in open_steps)]
    return Derived(results, findings[0], findings[1], findings[2], tuple(map(proved, analysis.rest_points)), tuple(left))
