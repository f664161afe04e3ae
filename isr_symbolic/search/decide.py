"""Deciding one step: can its assumptions be met, is it defined, is it true, and what shows it."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from isr_symbolic.errors import InternalError
from isr_symbolic.kernel.ledger import weigh
from isr_symbolic.kernel.meaning import analyse, bare, is_cautious, negate
from isr_symbolic.kernel.proofs import check, facts_of
from isr_symbolic.kernel.records import Proof, Record, Verdict
from isr_symbolic.kernel.terms import FALSE, ZERO, Rejected, Term, node, subterms, symbol
from isr_symbolic.language.folding import Folder, is_piecewise, spelled
from isr_symbolic.language.printer import show
from isr_symbolic.search.certificates.context import Context, cited
from isr_symbolic.search.certificates.prover import EFFORTS, OutOfTime, Prover
from isr_symbolic.search.solver.portfolio import Answer, glance, satisfiable
from isr_symbolic.search.witnesses.points import Point, by_solver, completed, counterexample, find_point, satisfies

from .problem import Problem, connected, flat, quantified, transcendental

CHEAP_EFFORT = 1
GLANCE_SECONDS = 0.01


def decide(problem: Problem, seconds: float) -> Iterator[Record]:
    """Yields better and better findings, so that the best so far survives a worker that has to be killed."""
    try:
        yield from Decision(problem, time.monotonic() + 0.95 * seconds).findings()
    except Rejected as error:
        yield problem.record(verdict="unknown", reason=str(error))


def proved(problem: Problem, seconds: float) -> str | None:
    """The kind of evidence, if the claim is proved without a long search for a certificate."""
    *_, best = decide(replace(problem, thorough=False), seconds)
    return weigh(best, problem.scope, problem.lemma_facts(best["uses"])) if best["verdict"] == "proved" else None


class Decision:
    def __init__(self, problem: Problem, deadline: float) -> None:
        self.problem, self.deadline, self.scope = problem, deadline, problem.scope
        self.facts = problem.facts()
        self.assumed = list(dict.fromkeys(f for _, f in self.facts))
        self.claim = self.scope.unfold(problem.claim)
        self.domain, self.goal = analyse(self.claim)
        self.obligations = [*self.domain, self.goal]
        self.near = connected(self.assumed, self.claim.symbols)
        hints = [*problem.squares, *(value for _, value in problem.take)]
        self.folder = Folder(self.scope, [problem.claim, *(c for _, c in problem.lemmas), *problem.assumptions.values(), *hints])
        squares = [t for t in (self.scope.unfold(s) for s in problem.squares) if not is_piecewise(t)]
        take = {name: bare(self.scope.unfold(value)) for name, value in problem.take}
        self.prover = Prover(self.folder, [name for name, _ in problem.lemmas], list(map(bare, squares)), take, deadline)
        self.allowed: Point = {}
        self.proofs: dict[int, Proof] = {}
        self.used: frozenset[str] = frozenset()

    def _unknown(self, reason: str) -> Record:
        return self.problem.record(verdict="unknown", reason=reason)

    def _written(self, point: Point) -> dict[str, str]:
        return {name: show(spelled(value)) for name, value in completed(self.allowed | point, self.claim.symbols).items()}

    def _accepted(self, record: Record) -> bool:
        try:
            weigh(record, self.scope, self.problem.lemma_facts(record["uses"]))
        except Rejected:
            return False
        return True

    def _found(self, verdict: Verdict, point: Point) -> Record:
        """A witness, or the solver's word where the kernel cannot evaluate the claim."""
        record = self.problem.record(verdict=verdict, point=self._written(point))
        if self._accepted(record):
            return record
        if transcendental(self.claim) and (verdict == "refuted" or is_cautious(self.claim)):
            return self._unknown(self._outside())
        if is_cautious(self.claim):
            return self._unknown(
                "a piecewise term is differentiated, and the assumptions do not keep to the inside of its pieces"
            )
        if not quantified(self.claim, *self.assumed) and satisfies(
            [*self.assumed, *self.domain, self.goal], self.allowed | point
        ):
            raise InternalError(f"the kernel finds {show(self.problem.claim)} true at Z3's counterexample")
        return self._solvers_word(verdict, point)

    def _solvers_word(self, verdict: Verdict, point: Point, solver: str = "Z3") -> Record:
        if satisfies(self.assumed, self.allowed | point):
            return self.problem.record(verdict=verdict, solver=solver, point=self._written(point))
        return self.problem.record(verdict=verdict, solver=solver, near=self._written(point))

    def _outside(self) -> str:
        found = transcendental(self.claim, *self.assumed) or self.claim
        what = "a symbolic exponent, defined here only for a positive base" if found.op == "**" else found.op
        where = show(self.folder.fold(bare(found)))
        return f"the claim has {where}, which is outside polynomials and radicals ({what}); only identities are proved there"

    def _counter(self, k: int) -> list[Term]:
        """What it takes for the k-th obligation to fail, given those before it."""
        return list(dict.fromkeys([*self.near, *flat(*self.domain[:k], negate(self.obligations[k]))]))

    def findings(self) -> Iterator[Record]:
        answer = find_point(self.assumed, self.deadline)
        if answer.possible is False:
            yield from self._vacuous()
        elif transcendental(*self.assumed) and not satisfies(self.assumed, answer.point or {}):
            yield self._unknown(self._outside())
        elif answer.point is None:
            yield self._unknown("no point was found that meets the assumptions, and no contradiction among them")
        else:
            self.allowed = answer.point
            yield from self._obligations()

    def _obligations(self) -> Iterator[Record]:
        """Each condition for being defined, and then the claim itself."""
        doubts: list[str] = []
        for k, obligation in enumerate(self.obligations):
            is_claim = k == len(self.domain)
            if is_claim and transcendental(self.goal):
                yield self._unknown(doubts[0]) if doubts else self._identity()
                return
            answer = self._failure(k)
            if answer.point is not None:
                yield self._found("refuted" if is_claim else "undefined", answer.point)
                if satisfies(self._counter(k), answer.point):
                    self._confirm(self._counter(k), True)
                return
            if answer.possible is not False:
                what = "the claim" if is_claim else f"{show(self.folder.fold(obligation))}, which the claim needs,"
                outside = transcendental(*self._counter(k))
                doubts.append(self._outside() if outside else f"neither a proof nor a counterexample of {what} was found in time")
        if doubts:
            yield self._unknown(doubts[0])
            return
        if len(self.proofs) < len(self.obligations):
            yield self._solvers_word("proved", {})
            if not self.problem.thorough or not all(self._search(k, EFFORTS - 1) for k in range(len(self.obligations))):
                return
        yield self._certified()
        if any(t.op in ("<", "<=", ">", ">=", "!=") for t in subterms(self.claim)):
            self._confirm(self._counter(len(self.domain)), False)

    def _failure(self, k: int) -> Answer:
        """Whether the k-th obligation can fail. The cheapest means come first, and a proof before the solver's word."""
        counter = self._counter(k)
        hurried = self.problem.quick and any(f.op != "=" for f in flat(self.obligations[k]))
        if glance(counter, GLANCE_SECONDS) is False if hurried else self._search(k, 0):
            return Answer(False)
        if (sampled := counterexample(counter, len(self.near) if k == len(self.domain) else len(counter))) is not None:
            return Answer(True, sampled)
        first = satisfiable(counter, self._part(0.1), tries=2, fresh=False).possible
        if first is not True and ((not hurried and self._search(k, CHEAP_EFFORT, share=0.3)) or first is False):
            return Answer(False)
        answer = by_solver(counter, self._part(0.6))
        if answer.possible is None and first is None:
            answer = Answer(False) if self._search(k, EFFORTS - 1, share=0.6) else by_solver(counter, self.deadline)
        if first and answer.possible is False:
            raise InternalError(f"Z3 gave opposite answers about {show(self.problem.claim)}")
        # The solver takes exp and log as unknowns, so its point counts only if it is exactly right.
        guessed = answer.point is not None and transcendental(*counter) and not satisfies(counter, answer.point)
        return Answer(None) if guessed else answer

    def _part(self, share: float) -> float:
        return time.monotonic() + share * (self.deadline - time.monotonic())

    def _search(self, k: int, effort: int, share: float = 1.0) -> bool:
        """Whether the k-th obligation has a proof that the kernel accepts."""
        if k in self.proofs:
            return True
        lemmas = [] if self.problem.guessed and effort > CHEAP_EFFORT else self.problem.lemma_facts()
        defined = [fact for condition in self.domain[:k] for fact in facts_of("domain", condition)]
        self.prover.allow(effort, self._part(share))
        try:
            context = Context(self.facts, self.near, self.claim.symbols).knowing([*lemmas, *defined])
            draft = self.prover.prove(self.obligations[k], context, effort)
        except (OutOfTime, Rejected, OverflowError):
            return False
        for used in dict.fromkeys([frozenset(cited(draft)), frozenset(self.prover.lemmas)]) if draft else ():
            with suppress(Rejected):
                facts = [*self.facts, *self.problem.lemma_facts(used), *defined]
                check(proof := self.prover.written(draft), self.obligations[k], facts, self.scope)
                self.proofs[k], self.used = proof, self.used | used
                return True
        return False

    def _certified(self) -> Record:
        """Where the kernel cannot evaluate the assumptions, that they can be met is still the solver's word."""
        if not satisfies(self.assumed, self.allowed):
            return self._solvers_word("proved", {})
        *domain, proof = (self.proofs[k] for k in range(len(self.obligations)))
        uses = [name for name in self.prover.lemmas if name in self.used]
        return self.problem.record(verdict="proved", uses=uses, point=self._written({}), domain=domain, proof=proof)

    def _confirm(self, formulas: Sequence[Term], possible: bool) -> None:
        """A second opinion on what the kernel accepted."""
        if (
            not transcendental(*formulas)
            and not quantified(*formulas)
            and glance(formulas, GLANCE_SECONDS, tuned=False) is (not possible)
        ):
            kind = "witness" if possible else "certificate"
            raise InternalError(f"Z3 contradicts the {kind} for {show(self.problem.claim)}")

    def _identity(self) -> Record:
        equations = flat(self.goal)
        if any(f.op != "=" for f in equations):
            return self._unknown(self._outside())
        if self._search(len(self.domain), 0) and len(self.proofs) == len(self.obligations):
            return self._certified()
        from isr_symbolic.search.solver.identities import is_identity

        known = [*self.near, *flat(*self.domain)]
        positive = [s for s in sorted(self.claim.symbols) if glance([*known, node("<=", symbol(s), ZERO)], 0.2) is False]
        values = {f.args[0].name: f.args[1] for f in self.near if f.op == "=" and f.args[0].op == "$" and not f.args[1].symbols}
        if all(is_identity(f, positive, values) for f in equations):
            return self._solvers_word("proved", {}, "SymPy")
        return self._unknown(self._outside())

    def _vacuous(self) -> Iterator[Record]:
        """Name a set of assumptions that clash, from which none can be left out, and derive the contradiction."""
        clash = list(self.problem.assumptions)
        yield self.problem.record(verdict="vacuous", solver="Z3", clash=clash)
        for name in list(clash):
            others = [f for label, f in self.facts if label in clash and label != name]
            if find_point(others, min(self._part(0.3), time.monotonic() + 1)).possible is False:
                clash = [other for other in clash if other != name]
        yield self.problem.record(verdict="vacuous", solver="Z3", clash=clash)
        facts = [fact for fact in self.facts if fact[0] in clash]
        self.prover.allow(CHEAP_EFFORT + 1, self.deadline)
        try:
            proof = self.prover.prove(FALSE, Context(facts, [f for _, f in facts], frozenset()), CHEAP_EFFORT + 1)
        except (OutOfTime, Rejected):
            return
        if proof and self._accepted(
            record := self.problem.record(verdict="vacuous", clash=clash, proof=self.prover.written(proof))
        ):
            yield record
