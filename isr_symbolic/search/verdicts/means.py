"""Whether one obligation holds. The cheapest means come first, and a proof before the solver's word."""

from dataclasses import dataclass

from isr_symbolic.errors import InternalError
from isr_symbolic.kernel.terms import SERIES, ZERO, node, operators, symbol
from isr_symbolic.language.printer import show
from isr_symbolic.search import budgets
from isr_symbolic.search.budgets import Effort
from isr_symbolic.search.problem import flat, transcendental
from isr_symbolic.search.solver.portfolio import Answer, glance, satisfiable
from isr_symbolic.search.solver.solutions import changes_sign, is_contraction
from isr_symbolic.search.witnesses.closing import by_closing_in
from isr_symbolic.search.witnesses.points import Point, by_inversion, by_solver, counterexample, satisfies

from .proofs import Proofs
from .question import Obligation, Question


@dataclass(frozen=True)
class Outcome:
    """It holds; or it fails at a point; or neither is known, and `doubt` may say why."""

    holds: bool = False
    fails_at: Point | None = None
    doubt: str = ""
    solver: str = "Z3"  # whose word it is, if it holds without a proof


HOLDS, UNDECIDED = Outcome(holds=True), Outcome()


def examine(obligation: Obligation, question: Question, proofs: Proofs) -> Outcome:
    return (_with_exp_or_log if transcendental(*obligation.failure) else _algebraic)(obligation, question, proofs)


def _algebraic(obligation: Obligation, question: Question, proofs: Proofs) -> Outcome:
    failure, goal = obligation.failure, obligation.goal
    hurried = question.problem.quick and any(f.op != "=" for f in flat(goal))  # an identity's proof is quicker than Z3

    # With a sum in the claim, even the quick search may spend seconds on what is false. So there the samples come first.
    samples_first = obligation.is_claim and not operators(goal).isdisjoint(SERIES)
    if samples_first and (point := _sampled(obligation, question)) is not None:
        return Outcome(fails_at=point)
    # 1. A quick proof; or, in a hurry, a glance by Z3.
    if not hurried and proofs.search(obligation, Effort.QUICK):
        return HOLDS
    if hurried and glance(failure, budgets.GLANCE_SECONDS) is False:
        return HOLDS
    # 2. A counterexample among the samples.
    if not samples_first and (point := _sampled(obligation, question)) is not None:
        return Outcome(fails_at=point)
    # 3. That equations have a solution, or only one, by a theorem whose hypotheses Z3 confirms.
    if changes_sign(question.relevant, goal) or is_contraction(question.relevant, goal):
        return HOLDS
    # 4. A first look by Z3, and unless that finds it false, a short proof.
    can_fail = satisfiable(failure, question.after(budgets.FIRST_SOLVER_SHARE), budgets.FIRST_SOLVER_TRIES, fresh=False).possible
    if not can_fail and not hurried and proofs.search(obligation, Effort.SHORT, budgets.SHORT_PROOF_SHARE):
        return HOLDS
    # 5. All the time that is left.
    if can_fail is None:
        return _in_earnest(obligation, question, proofs)
    return _where_it_fails(obligation, question) if can_fail else HOLDS


def _in_earnest(obligation: Obligation, question: Question, proofs: Proofs) -> Outcome:
    """Z3, then the long search for a proof, then Z3 until the time is up.

    In few symbols, a true claim that Z3 finds hard is often a sum of squares, so Z3's first turn is a short one.
    """
    share = budgets.SOLVER_SHARE_IF_SMALL if question.symbol_count <= budgets.FEW_SYMBOLS else budgets.SOLVER_SHARE
    if (answer := by_solver(obligation.failure, question.after(share))).possible is not None:
        return _outcome(answer)
    if proofs.search(obligation, Effort.LONG, budgets.LONG_PROOF_SHARE):
        return HOLDS
    return _outcome(by_solver(obligation.failure, question.deadline))


def _where_it_fails(obligation: Obligation, question: Question) -> Outcome:
    """Z3 has said that there is such a point. It is asked again, for one that is plain and the same in every run."""
    if (answer := by_solver(obligation.failure, question.after(budgets.SOLVER_SHARE))).possible is None:
        answer = by_solver(obligation.failure, question.deadline)
    if answer.possible is False:
        raise InternalError(f"Z3 gave opposite answers about {show(question.problem.claim)}")
    return _outcome(answer)


def _with_exp_or_log(obligation: Obligation, question: Question, proofs: Proofs) -> Outcome:
    """Or with a real power. Z3 takes these as unknowns, so its point counts only if it is exactly right."""
    failure = obligation.failure

    # 1. A quick proof.
    if proofs.search(obligation, Effort.QUICK, budgets.SHORT_PROOF_SHARE):
        return HOLDS
    # 2. A counterexample: a sample, the solution of an equation, a near miss that is closed in on, or Z3's.
    if (point := _sampled(obligation, question)) is not None:
        return Outcome(fails_at=point)
    if point := by_inversion(failure) or by_closing_in(failure[:-1], failure[-1]):
        return Outcome(fails_at=point)
    answer = by_solver(failure, question.after(budgets.FIRST_SOLVER_SHARE), budgets.FIRST_SOLVER_TRIES)
    if answer.point is not None and satisfies(failure, answer.point):
        return Outcome(fails_at=answer.point)
    # 3. The long search for a proof, and failing that the word of Z3 or of SymPy.
    if proofs.search(obligation, Effort.LONG, budgets.LONG_PROOF_SHARE) or answer.possible is False:
        return HOLDS
    return Outcome(holds=True, solver="SymPy") if obligation.is_claim and _is_identity_to_sympy(question) else UNDECIDED


def _sampled(obligation: Obligation, question: Question) -> Point | None:
    """The claim is to fail by a margin if it can. A denominator's zero has none."""
    taken_as_they_are = question.relevant_to_meet if obligation.is_claim else obligation.failure
    return counterexample(obligation.failure, len(taken_as_they_are))


def _outcome(can_fail: Answer) -> Outcome:
    return Outcome(can_fail.possible is False, can_fail.point, can_fail.doubt)


def _is_identity_to_sympy(question: Question) -> bool:
    """SymPy is told which symbols are positive, and which have a given value."""
    equations = flat(question.goal)
    if any(f.op != "=" for f in equations) or not transcendental(question.goal):
        return False
    from isr_symbolic.search.solver.identities import is_identity

    def is_positive(name: str) -> bool:
        return (
            glance([*question.relevant, *flat(*question.domain), node("<=", symbol(name), ZERO)], budgets.SIGN_SECONDS) is False
        )

    positive = list(filter(is_positive, sorted(question.claim.symbols)))
    given = (f.args for f in question.relevant if f.op == "=")
    values = {left.name: right for left, right in given if left.op == "$" and not right.symbols}
    return all(is_identity(f, positive, values) for f in equations)
