"""Taking a step's evidence over from without a change to under it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.ledger import hypotheses
from isr_symbolic.kernel.points import holds
from isr_symbolic.kernel.terms import Rejected, read
from isr_symbolic.language.folding import unfolded
from isr_symbolic.search.finding import Finding
from isr_symbolic.search.problem import Problem

from .recalling import UNUSABLE, finding_in, kernel_suffices


def carried(old: Result, problem: Problem) -> Finding | None:
    """The evidence of a step before a change, if it would settle the step after it. It is yet to be checked."""
    if old.verdict not in ("proved", "refuted") or old.step.claim is None:
        return None
    with suppress(Rejected):
        finding = finding_in(old.record)
        if kernel_suffices(finding, problem) and (old.verdict == "proved" or _is_narrower(problem, old)):
            return finding
    return None


def _is_narrower(problem: Problem, old: Result) -> bool:
    """The same claim under more assumptions. Otherwise it may have become undefined, which comes before being false."""
    scope = old.derivation.scope
    assumed = {f for _, f in hypotheses(old.record["assumptions"], scope)}
    is_same = scope.unfold(read(old.record["claim"])) is problem.scope.unfold(problem.claim)
    return is_same and assumed <= {f for _, f in problem.facts()}


def at_point(finding: Finding, problem: Problem, values: Mapping[str, str]) -> Finding:
    """With new values in its point. A symbol that still has none gets 1, which the kernel may or may not accept."""
    symbols = {name for f in (problem.claim, *problem.assumptions.values()) for name in problem.scope.unfold(f).symbols}
    point = {**(finding.point or {}), **values}
    point |= dict.fromkeys(sorted(symbols - point.keys()), "1")
    return replace(finding, point=point)


def meets_assumptions(finding: Finding, problem: Problem) -> bool:
    """Whether its point does. This is far quicker to see than whether its proof holds."""
    with suppress(*UNUSABLE):
        point = {name: unfolded(read(text)) for name, text in (finding.point or {}).items()}
        return all(holds(f, point) for _, f in problem.facts())
    return False
