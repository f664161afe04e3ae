"""Withholding a verdict that rests on the rules of differentiation at a point where they ask too much.

An assumption, or the body of an 'exists', counts only where the rules give its derivatives a value. They give none to √(x⁴) at 0,
so `diff(sqrt(x^4), x) >= 0` would prove x != 0. Such a verdict is let through only if the solver finds no such point.
"""

from isr_symbolic.kernel.meaning import assumed
from isr_symbolic.kernel.terms import node
from isr_symbolic.kernel.undefined import doubts

from .finding import Finding
from .problem import Problem, flat, quantified
from .solver.portfolio import satisfiable


def is_doubtful(finding: Finding, problem: Problem, deadline: float) -> bool:
    if finding.verdict == "unknown" or (finding.verdict in ("refuted", "undefined") and not finding.solver):
        return False  # a witness is good however many other points there are
    scope, claim = problem.scope, problem.scope.unfold(problem.claim)
    of_assumptions = {f: doubts(f, scope) for f in problem.assumptions.values()}
    found = [d for some in of_assumptions.values() for d in some]
    is_witnessed = finding.verdict == "proved" and claim.op == "exists" and not quantified(claim.args[0])
    if quantified(claim) and not is_witnessed:
        found += doubts(problem.claim, scope)
    if not found:
        return False
    others = [assumed(scope.unfold(f)) for f, some in of_assumptions.items() if not some]
    return satisfiable(flat(*others, node("or", *map(assumed, found))), deadline).possible is not False
