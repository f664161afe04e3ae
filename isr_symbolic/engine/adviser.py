"""Asking the workers what a step needs, or what would repair it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.build import conjuncts
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Assumption, Derivation
from isr_symbolic.search import budgets
from isr_symbolic.search.advice.findings import Advice

from . import jobs
from .checker import problem_of
from .pool import Job, Pool
from .results import Result, Results

ADVICE_SECONDS = 5.0


def _parts(assumption: Assumption, derivation: Derivation) -> list[Term]:
    """A named condition is taken apart, since a claim may need only half of it."""
    named = derivation.definitions.get(assumption.formula.name)
    return conjuncts(named.value) if named else [assumption.formula]


def _labels(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping):
        yield from value.get("by", ())
    for item in value.values() if isinstance(value, Mapping) else value if isinstance(value, list) else ():
        yield from _labels(item)


def _cited(result: Result, others: Mapping[str, Result]) -> set[Term]:
    """The assumptions that a proof rests on, through the steps that it uses."""
    found: set[Term] = set()
    queue = [result]
    for r in queue:
        labels = set(_labels([r.record.get("proof"), r.record.get("domain")]))
        found |= {a.formula for a in r.assumptions if a.name in labels or "solver" in r.record}
        queue += [others[name] for name in r.record.get("uses", ()) if others[name] not in queue]
    return found


def _job(result: Result, results: Results, seconds: float, witnesses: bool) -> Job[Advice] | None:
    d, claim = result.derivation, result.step.claim
    if claim is None or result.verdict not in ("proved", "refuted", "undefined"):
        return None
    problem = problem_of(d, result.assumptions, claim)
    if result.verdict != "proved":
        stated = list(dict.fromkeys(a.formula for step in d.steps for a in step.given if not d.failure([a.formula])))
        return Job(seconds, jobs.find_repairs, problem, d.parameters, stated[: budgets.STATED_CONDITIONS], seconds)
    if result.step.rests_on:  # an assumption that the claim can spare may be what fixes its unknowns
        return None
    cited, assumptions, used = _cited(result, results.of(d)), {}, set()
    for a in result.assumptions:
        for part in _parts(a, d):
            assumptions[name := a.name if part is a.formula else show(part)] = part
            used |= {name} if a.formula in cited else set()
    problem = replace(problem, assumptions=assumptions, take=result.step.take)
    return Job(seconds, jobs.find_needs, problem, used, witnesses, seconds)


def advise(
    steps: Sequence[Result], results: Results, pool: Pool, seconds: float = ADVICE_SECONDS, witnesses: bool = True
) -> list[Advice]:
    """`witnesses` asks for plain numbers in them, which takes longer."""
    asked = [_job(result, results, seconds, witnesses) for result in steps]
    pool.run_all(filter(None, asked))
    return [_advice(job) if job else Advice() for job in asked]


def _advice(job: Job[Advice]) -> Advice:
    advice = job.result or Advice()
    return replace(advice, complete=False) if job.trouble else advice
