"""From what was found to a Finding: with evidence that the kernel accepts, or else the solver's word, or else a reason."""

from isr_symbolic.errors import InternalError
from isr_symbolic.kernel.evidence import weigh
from isr_symbolic.kernel.meaning import bare, is_cautious
from isr_symbolic.kernel.records import Verdict
from isr_symbolic.kernel.terms import Rejected, subterms
from isr_symbolic.kernel.undefined import differentiates_a_root
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.search.finding import Finding
from isr_symbolic.search.problem import Problem, quantified, transcendental
from isr_symbolic.search.witnesses.points import Point, completed, satisfies

from .proofs import Proofs
from .question import Obligation, Question

BASE_NOT_POSITIVE = "a power with a real exponent needs a positive base, and the assumptions allow one that is not"
ROOT_AT_ZERO = "a root is differentiated where it may be 0; the usual rules fail there, but the derivative may exist"
IMPLICIT_SLOPE = "an unknown is differentiated, and the implicit function theorem or a denominator fails somewhere"
BETWEEN_PIECES = "a piecewise term is differentiated, and the assumptions do not keep to the inside of its pieces"


def unknown(reason: str) -> Finding:
    return Finding("unknown", reason=reason)


def evidence_of(finding: Finding, problem: Problem) -> str:
    """Its kind, as the kernel weighs it. Raises Rejected if it is none."""
    return weigh(finding.record(problem), problem.scope, problem.lemma_facts(finding.uses))


def is_accepted(finding: Finding, problem: Problem) -> bool:
    try:
        evidence_of(finding, problem)
    except Rejected:
        return False
    return True


def certified(question: Question, proofs: Proofs, example: Point) -> Finding:
    """Where the kernel cannot evaluate the assumptions, that they can be met is still the solver's word."""
    if not satisfies(question.assumed, example):
        return on_solvers_word("proved", question, example)
    *domain, proof = (proofs.found[obligation] for obligation in question.obligations)
    return Finding("proved", uses=proofs.uses, point=_written(example, question), domain=tuple(domain), proof=proof)


def contradictory(question: Question, proofs: Proofs, clash: tuple[str, ...]) -> Finding | None:
    """With a proof that some assumptions clash, if one is found."""
    finding = Finding("vacuous", clash=clash, proof=proofs.contradiction(clash))
    return finding if finding.proof and is_accepted(finding, question.problem) else None


def on_solvers_word(verdict: Verdict, question: Question, point: Point, solver: str = "Z3") -> Finding:
    if satisfies(question.assumed, point):
        return Finding(verdict, solver=solver, point=_written(point, question))
    return Finding(verdict, solver=solver, near=_written(point, question))


def failed(obligation: Obligation, question: Question, point: Point) -> Finding:
    """The point as a witness. If the kernel cannot confirm it, the solver's word will do only where Z3 decides the matter."""
    verdict: Verdict = "refuted" if obligation.is_claim else "undefined"
    if is_accepted(witness := Finding(verdict, point=_written(point, question)), question.problem):
        return witness
    if reason := _why_it_shows_nothing(obligation, question):
        return unknown(reason)
    if not quantified(question.claim, *question.assumed) and satisfies(
        [*question.assumed, *question.domain, question.goal], point
    ):
        raise InternalError(f"the kernel finds {show(question.problem.claim)} true at Z3's counterexample")
    return on_solvers_word(verdict, question, point)


def _why_it_shows_nothing(obligation: Obligation, question: Question) -> str:
    """Some conditions for being defined are only sufficient, so the claim may be defined where one fails."""
    claim, is_condition = question.claim, not obligation.is_claim
    if is_condition and is_cautious(claim) and question.scope.implicit.among(claim):
        return IMPLICIT_SLOPE
    if is_condition and any(t.op == "**" for t in subterms(claim)):
        return BASE_NOT_POSITIVE
    if transcendental(claim, *question.assumed):
        return beyond_methods(question, "neither a proof nor a counterexample that the kernel can check was found")
    if is_condition and is_cautious(claim):
        return BETWEEN_PIECES
    return ROOT_AT_ZERO if is_condition and differentiates_a_root(claim) else ""


def undecided(obligation: Obligation, question: Question, doubt: str) -> Finding:
    what = "the claim" if obligation.is_claim else f"{show(question.folder.fold(obligation.goal))}, which the claim needs,"
    lack = f"neither a proof nor a counterexample of {what} was found"
    return unknown(beyond_methods(question, lack) if transcendental(*obligation.failure) else f"{lack}: {doubt}")


def beyond_methods(question: Question, lack: str) -> str:
    """A reason that names the exponential, logarithm or real power."""
    found = transcendental(question.claim, *question.assumed) or question.claim
    holder = "the claim" if transcendental(question.claim) else "an assumption"
    return f"{holder} has {show(question.folder.fold(bare(found)))}, for which no method decides everything, and {lack}"


def _written(point: Point, question: Question) -> dict[str, str]:
    return {name: show(spelled(value)) for name, value in completed(point, question.claim.symbols).items()}
