"""Asking the workers what a step needs, or what would repair it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .checker import problem_of
from .kernel.terms import Term
from .language.build import conjuncts
from .language.printer import show
from .model.derivation import Assumption, Derivation
from .results import Result, Results
from .search.advice import Advice
from .search.pool import Job, Pool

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


def _job(result: Result, results: Results, seconds: float, witnesses: bool) -> Job | None:
    d, claim = result.derivation, result.step.claim
    if claim is None or result.verdict not in ("proved", "refuted", "undefined"):
        return None
    problem = problem_of(d, result.assumptions, claim)
    if result.verdict != "proved":
        stated = list(dict.fromkeys(a.formula for step in d.steps for a in step.given if not d.failure([a.formula])))[:60]
        return Job(id(result), "repairs.what_would_repair", (problem, d.parameters, stated, seconds), seconds)
    cited, assumptions, used = _cited(result, results.of(d)), {}, set()
    for a in result.assumptions:
        for part in _parts(a, d):
            assumptions[name := a.name if part is a.formula else show(part)] = part
            used |= {name} if a.formula in cited else set()
    problem = replace(problem, assumptions=assumptions, take=result.step.take)
    return Job(id(result), "needs.what_it_needs", (problem, used, witnesses, seconds), seconds)


def advise(
    steps: Sequence[Result], results: Results, pool: Pool, seconds: float = ADVICE_SECONDS, witnesses: bool = True
) -> list[Advice]:
    """`witnesses` asks for plain numbers in them, which takes longer."""
    for result in steps:
        if job := _job(result, results, seconds, witnesses):
            pool.submit(job)
    found: dict[object, Advice] = {}
    for job in pool.finished():
        advice = job.result or Advice()
        found[job.key] = replace(advice, complete=False) if job.trouble else advice
    return [found.get(id(result), Advice()) for result in steps]
