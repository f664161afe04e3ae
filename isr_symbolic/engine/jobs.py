"""What a worker can be asked to do. Each job yields better and better results, and may be killed between two.

The search is imported only inside a job, so that the process that hands them out never loads the solvers.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING

from isr_symbolic.kernel.terms import Term
from isr_symbolic.search.finding import Finding
from isr_symbolic.search.problem import Problem

if TYPE_CHECKING:
    from isr_symbolic.model.reading.computation import Computation, Outcome
    from isr_symbolic.search.advice.findings import Advice


def decide(problem: Problem, seconds: float) -> Iterator[Finding]:
    from isr_symbolic.search.decide import decide

    return decide(problem, seconds)


def find_needs(problem: Problem, cited: Collection[str], witnesses: bool, seconds: float) -> Iterator["Advice"]:
    from isr_symbolic.search.advice.needs import what_it_needs

    return what_it_needs(problem, cited, witnesses, seconds)


def find_repairs(problem: Problem, parameters: Collection[str], stated: Sequence[Term], seconds: float) -> Iterator["Advice"]:
    from isr_symbolic.search.advice.repairs import what_would_repair

    return what_would_repair(problem, parameters, stated, seconds)


def simplify(problem: Problem, variables: Collection[str], seconds: float) -> Iterator[Term]:
    from isr_symbolic.search.advice.conditions import simplified

    return simplified(problem, variables, seconds)


def compute(computation: "Computation") -> Iterator["Outcome"]:
    from isr_symbolic.model.reading.computed import carry_out

    def closed(written: Term) -> Term:
        from isr_symbolic.search import closing

        return closing.closed(written, dict(computation.definitions), tuple(sorted(computation.integers)))

    yield carry_out(computation, closed)
