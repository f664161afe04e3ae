"""Withholding a verdict that rests on the rules of differentiation at a point where they ask too much.

The kernel says which points the evidence may pass over. The verdict is let through only if the solver finds that there is none.
"""

from isr_symbolic.kernel.terms import node
from isr_symbolic.kernel.undefined import overlooked

from .finding import Finding
from .problem import Problem, flat
from .solver.portfolio import satisfiable


def is_doubtful(finding: Finding, problem: Problem, deadline: float) -> bool:
    if finding.verdict == "unknown":
        return False
    found, known = overlooked(finding.record(problem), problem.scope)
    return bool(found) and satisfiable(flat(*known, node("or", *found)), deadline).possible is not False
