"""Deciding one step: can its assumptions be met, is it defined, is it true, and what shows it."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import reduce

from isr_symbolic.errors import InternalError
from isr_symbolic.kernel.evidence import weigh
from isr_symbolic.kernel.meaning import analyse, bare, is_cautious, negate
from isr_symbolic.kernel.proofs import Fact, check, facts_of
from isr_symbolic.kernel.records import Proof, Verdict
from isr_symbolic.kernel.terms import FALSE, SERIES, ZERO, Rejected, Term, node, substitute, subterms, symbol
from isr_symbolic.kernel.undefined import differentiates_a_root
from isr_symbolic.language.folding import Folder, is_piecewise, spelled
from isr_symbolic.language.printer import show

from . import budgets
from .budgets import Effort
from .certificates.attempt import Guidance
from .certificates.context import Context
from .certificates.drafts import Draft, cited
from .certificates.shortening import shortened
from .certificates.storing import stored, with_own_labels
from .derivatives import is_doubtful
from .finding import Finding
from .polynomials.differences import Twins
from .problem import Problem, connected, exemplified, flat, quantified, transcendental
from .prover import Exhausted, Prover
from .solver.portfolio import Answer, glance, satisfiable
from .solver.solutions import changes_sign, is_contraction
from .witnesses.closing import by_closing_in
from .witnesses.points import Point, by_inversion, by_solver, completed, counterexample, find_point, satisfies

HOLDS = Answer(False)  # to the question whether an obligation can fail
BASE_NOT_POSITIVE = "a power with a real exponent needs a positive base, and the assumptions allow one that is not"
ROOT_AT_ZERO = "a root is differentiated where it may be 0; the usual rules fail there, but the derivative may exist"
IMPLICIT_SLOPE = "an unknown is differentiated, and the implicit function theorem or a denominator fails somewhere"


def decide(problem: Problem, seconds: float) -> Iterator[Finding]:
    """Yields better and better findings, so that the best so far survives a worker that has to be killed.

    >>> [(found.verdict, found.point) for found in decide(Problem({}, {}, formula("x^2 > 0")), 60)]
    [('refuted', {'x': '0'})]
    """
    deadline = time.monotonic() + budgets.OWN_SHARE * seconds
    try:
        for finding in Decision(problem, deadline).findings():
            if is_doubtful(finding, problem, deadline):
                yield _unknown(ROOT_AT_ZERO)
                return
            yield finding
    except Rejected as error:
        yield _unknown(str(error))


def proved(problem: Problem, seconds: float) -> str | None:
    """The kind of evidence, if the claim is proved without a long search for a certificate."""
    *_, best = decide(replace(problem, thorough=False), seconds)
    return _weighed(best, problem) if best.verdict == "proved" else None


def _weighed(finding: Finding, problem: Problem) -> str:
    return weigh(finding.record(problem), problem.scope, problem.lemma_facts(finding.uses))


def _unknown(reason: str) -> Finding:
    return Finding("unknown", reason=reason)


def _prover_for(formulas: Sequence[Term], guidance: Guidance, deadline: float) -> Prover:
    """Each larger prover is loaded only for a step that needs it, and hands its simpler goals to the one inside it."""
    layers: list[Callable[[Prover], Prover]] = []
    if any(f.discrete for f in formulas):
        from .whole.prover import WholeProver

        layers.append(WholeProver)
    if transcendental(*formulas):
        from .analysis.prover import AnalyticProver

        is_within_a_sum = any(t.op in SERIES and transcendental(t) for t in subterms(*formulas))
        layers.insert(0 if is_within_a_sum else len(layers), AnalyticProver)
    return reduce(lambda inner, layer: layer(inner), layers, Prover(guidance, deadline))


class Decision:
    """A claim's obligations are its conditions for being defined, innermost first, and then its truth."""

    def __init__(self, problem: Problem, deadline: float) -> None:
        self.problem, self.deadline, self.scope = problem, deadline, problem.scope
        self.facts = problem.facts()
        self.assumed = list(dict.fromkeys(f for _, f in self.facts))
        self.claim = self.scope.unfold(problem.claim)
        self.domain, self.goal = analyse(self.claim)
        self.obligations = [*self.domain, self.goal]
        self.near = connected(self.assumed, self.claim.symbols)
        names = [t.name for t in subterms(self.claim)] + [name for f in self.assumed for name in f.symbols]
        self.to_meet = exemplified(self.assumed, [*names, *self.scope.table])  # what a point is sought for
        self.to_meet_near = connected(self.to_meet, self.claim.symbols)
        hints = [*problem.squares, *(value for _, value in problem.take)]
        self.folder = Folder(self.scope, [problem.claim, *(c for _, c in problem.lemmas), *problem.assumptions.values(), *hints])
        squares = [t for t in (self.scope.unfold(s) for s in problem.squares) if not is_piecewise(t)]
        take = {name: bare(self.scope.unfold(value)) for name, value in problem.take}
        self.steps = [name for name, _ in problem.lemmas]
        guidance = Guidance(self.folder, self.steps, list(map(bare, squares)), take)
        self.prover = _prover_for([*self.obligations, *self.assumed], guidance, deadline)
        self.solver = "Z3"  # whose word it is, for an obligation that holds without a proof
        self.allowed: Point = {}  # meets the assumptions
        self.proofs: dict[int, Proof] = {}  # by the obligation's position
        self.used: frozenset[str] = frozenset()  # the earlier steps that those proofs rest on

    def _written(self, point: Point) -> dict[str, str]:
        return {name: show(spelled(value)) for name, value in completed(self.allowed | point, self.claim.symbols).items()}

    def _accepted(self, finding: Finding) -> bool:
        try:
            _weighed(finding, self.problem)
        except Rejected:
            return False
        return True

    def _found(self, verdict: Verdict, point: Point) -> Finding:
        """A witness, or the solver's word where the kernel cannot evaluate the claim."""
        if self._accepted(witness := Finding(verdict, point=self._written(point))):
            return witness
        if verdict == "undefined" and is_cautious(self.claim) and self.scope.implicit.among(self.claim):
            return _unknown(IMPLICIT_SLOPE)
        if verdict == "undefined" and any(t.op == "**" for t in subterms(self.claim)):
            return _unknown(BASE_NOT_POSITIVE)
        if transcendental(self.claim, *self.assumed):
            return _unknown(self._outside("neither a proof nor a counterexample that the kernel can check was found"))
        if verdict == "undefined" and is_cautious(self.claim):
            return _unknown("a piecewise term is differentiated, and the assumptions do not keep to the inside of its pieces")
        if verdict == "undefined" and differentiates_a_root(self.claim):
            return _unknown(ROOT_AT_ZERO)
        if not quantified(self.claim, *self.assumed) and satisfies(
            [*self.assumed, *self.domain, self.goal], self.allowed | point
        ):
            raise InternalError(f"the kernel finds {show(self.problem.claim)} true at Z3's counterexample")
        return self._solvers_word(verdict, point)

    def _solvers_word(self, verdict: Verdict, point: Point) -> Finding:
        if satisfies(self.assumed, self.allowed | point):
            return Finding(verdict, solver=self.solver, point=self._written(point))
        return Finding(verdict, solver=self.solver, near=self._written(point))

    def _outside(self, what: str) -> str:
        found = transcendental(self.claim, *self.assumed) or self.claim
        holder = "the claim" if transcendental(self.claim) else "an assumption"
        return f"{holder} has {show(self.folder.fold(bare(found)))}, for which no method decides everything, and {what}"

    def _counter(self, k: int) -> list[Term]:
        """What it takes for the k-th obligation to fail, given those before it."""
        taken = self.claim.symbols.union(self.scope.table, *(f.symbols for f in self.to_meet))
        return flat(*self.to_meet_near, *self.domain[:k], *exemplified([negate(self.obligations[k])], taken))

    def _example(self) -> Answer:
        """A point that meets the assumptions. If they suppose two solutions, one will serve as both."""
        if twins := Twins.among(self.to_meet, flat(self.goal)):
            same = {copy.name: symbol(name) for name, copy in twins.copies.items()}
            point = find_point(flat(*(substitute(f, same) for f in self.to_meet)), self._part(budgets.SOLVER_SHARE)).point
            if point and twins.copies.keys() <= point.keys():
                return Answer(True, {**point, **{name: point[first.name] for name, first in same.items()}})
        return find_point(self.to_meet, self.deadline)

    def findings(self) -> Iterator[Finding]:
        answer = self._example()
        if answer.possible is False:
            yield from self._vacuous()
        elif transcendental(*self.assumed) and not satisfies(self.to_meet, answer.point or {}):
            doubt = self._outside("neither an exact point that meets the assumptions nor a contradiction among them was found")
            yield self._contradiction(tuple(self.problem.assumptions)) or _unknown(doubt)
        elif answer.point is None:
            yield _unknown(f"no point was found that meets the assumptions, and no contradiction among them: {answer.doubt}")
        else:
            self.allowed = answer.point
            yield from self._obligations()

    def _obligations(self) -> Iterator[Finding]:
        """One that fails decides the step, even after others were left in doubt."""
        doubts: list[str] = []
        for k in range(len(self.obligations)):
            is_claim = k == len(self.domain)
            answer = self._analytic_failure(k) if transcendental(*self._counter(k)) else self.failure(k)
            if answer.point is not None:
                yield self._found("refuted" if is_claim else "undefined", answer.point)
                if satisfies(self._counter(k), answer.point):
                    self._confirm(self._counter(k), True)
                return
            if answer.possible is not False:
                doubts.append(self._doubt(k, answer))
        yield from [_unknown(doubts[0])] if doubts else self._proved()

    def _doubt(self, k: int, answer: Answer) -> str:
        what = "the claim" if k == len(self.domain) else f"{show(self.folder.fold(self.obligations[k]))}, which the claim needs,"
        if transcendental(*self._counter(k)):
            return self._outside(f"neither a proof nor a counterexample of {what} was found")
        return f"neither a proof nor a counterexample of {what} was found: {answer.doubt}"

    def _proved(self) -> Iterator[Finding]:
        """Every obligation holds. Where only the solver says so, the long search may still find a certificate."""
        if len(self.proofs) < len(self.obligations):
            yield self._solvers_word("proved", {})
            self.prover.ration(min(budgets.MANY_SYMBOLS / max(self._symbol_count(), 1), 1) ** 2)
            if not self.problem.thorough or not all(self._search(k, Effort.LONG) for k in range(len(self.obligations))):
                return
        yield self._certified()
        if any(t.op in ("<", "<=", ">", ">=", "!=") for t in subterms(self.claim)):
            self._confirm(self._counter(len(self.domain)), False)

    def failure(self, k: int) -> Answer:
        """Whether the k-th obligation can fail. The cheapest means come first, and a proof before the solver's word."""
        counter = self._counter(k)
        hurried = self.problem.quick and any(f.op != "=" for f in flat(self.obligations[k]))  # an identity's proof is quicker
        # 1. A quick proof; or, in a hurry, a glance by Z3.
        if hurried and glance(counter, budgets.GLANCE_SECONDS) is False:
            return HOLDS
        if not hurried and self._search(k, Effort.QUICK):
            return HOLDS
        # 2. A counterexample among the samples.
        assumed = len(self.to_meet_near) if k == len(self.domain) else len(counter)
        if (sampled := counterexample(counter, assumed)) is not None:
            return Answer(True, sampled)
        # 3. A first look by Z3, and unless that finds it false, a short proof.
        if changes_sign(self.near, self.obligations[k]) or is_contraction(self.near, self.obligations[k]):
            return HOLDS
        first = satisfiable(counter, self._part(budgets.FIRST_SOLVER_SHARE), budgets.FIRST_SOLVER_TRIES, fresh=False).possible
        if first is not True and not hurried and self._search(k, Effort.SHORT, budgets.SHORT_PROOF_SHARE):
            return HOLDS
        # 4. All that is left.
        return HOLDS if first is False else self._in_earnest(k, seen_to_fail=first is True)

    def _in_earnest(self, k: int, seen_to_fail: bool) -> Answer:
        """Z3, then the long search for a proof, then Z3 until the time is up.

        In few symbols, a true claim that Z3 finds hard is often a sum of squares, so Z3's first turn is a short one.
        """
        counter, is_small = self._counter(k), not seen_to_fail and self._symbol_count() <= budgets.FEW_SYMBOLS
        answer = by_solver(counter, self._part(budgets.SOLVER_SHARE_IF_SMALL if is_small else budgets.SOLVER_SHARE))
        if answer.possible is None:
            is_proved = not seen_to_fail and self._search(k, Effort.LONG, budgets.LONG_PROOF_SHARE)
            answer = HOLDS if is_proved else by_solver(counter, self.deadline)
        if seen_to_fail and answer.possible is False:
            raise InternalError(f"Z3 gave opposite answers about {show(self.problem.claim)}")
        return answer

    def _analytic_failure(self, k: int) -> Answer:
        """As `failure`, with exp, log or a real power. Z3 takes these as unknowns, so its point must be exactly right."""
        counter = self._counter(k)
        if self._search(k, Effort.QUICK, budgets.SHORT_PROOF_SHARE):
            return HOLDS
        point = counterexample(counter, len(self.to_meet_near) if k == len(self.domain) else len(counter))
        if point is not None or (point := by_inversion(counter) or by_closing_in(counter[:-1], counter[-1])):
            return Answer(True, point)
        answer = by_solver(counter, self._part(budgets.FIRST_SOLVER_SHARE), budgets.FIRST_SOLVER_TRIES)
        if answer.point is not None and satisfies(counter, answer.point):
            return answer
        if self._search(k, Effort.LONG, budgets.LONG_PROOF_SHARE) or answer.possible is False:
            return HOLDS
        return HOLDS if k == len(self.domain) and self._is_identity() else Answer(None)

    def _symbol_count(self) -> int:
        return len(self.claim.symbols.union(*(f.symbols for f in self.near)))

    def _part(self, share: float) -> float:
        """The deadline for a share of the time that is left."""
        return time.monotonic() + share * (self.deadline - time.monotonic())

    def _search(self, k: int, effort: Effort, share: float = 1.0) -> bool:
        """Whether the k-th obligation has a proof that the kernel accepts."""
        if k in self.proofs:
            return True
        lemmas = [] if self.problem.guessed and effort > Effort.SHORT else self.problem.lemma_facts()
        defined = [fact for condition in self.domain[:k] for fact in facts_of("domain", condition)]
        self.prover.allow(effort, self._part(share))
        try:
            context = Context(self.facts, self.near, self.claim.symbols).knowing([*lemmas, *defined])
            draft = self.prover.prove(self.obligations[k], context, effort)
        except (Exhausted, Rejected, OverflowError):
            return False
        if draft is None:
            return False
        goal, facts = self.obligations[k], [*self.facts, *lemmas, *defined]
        draft = shortened(draft, self.folder, lambda edited: self._is_proof(edited, goal, facts))
        if (steps := self._steps_needed(draft, k, defined)) is None:
            return False
        self.proofs[k], self.used = with_own_labels(stored(draft, self.folder), self.prover.label), self.used | steps
        return True

    def _is_proof(self, draft: Draft, goal: Term, facts: list[Fact]) -> bool:
        try:
            check(stored(draft, self.folder), goal, facts, self.scope)
        except Rejected:
            return False
        return True

    def _steps_needed(self, draft: Draft, k: int, defined: list[Fact]) -> set[str] | None:
        """Those that a proof cites, and as few others as keep its quotients and roots defined. None if it is no proof."""

        def suffice(steps: set[str]) -> bool:
            return self._is_proof(draft, self.obligations[k], [*self.facts, *self.problem.lemma_facts(steps), *defined])

        quoted, needed = cited(draft).intersection(self.steps), set(self.steps)
        if suffice(quoted):
            return quoted
        if quoted == needed or not suffice(needed):
            return None
        for step in self.steps:
            if step not in quoted and suffice(needed - {step}):
                needed.remove(step)
        return needed

    def _certified(self) -> Finding:
        """Where the kernel cannot evaluate the assumptions, that they can be met is still the solver's word."""
        if not satisfies(self.assumed, self.allowed):
            return self._solvers_word("proved", {})
        *domain, proof = (self.proofs[k] for k in range(len(self.obligations)))
        uses = tuple(name for name in self.steps if name in self.used)
        return Finding("proved", uses=uses, point=self._written({}), domain=tuple(domain), proof=proof)

    def _confirm(self, formulas: Sequence[Term], possible: bool) -> None:
        """A second opinion on what the kernel accepted."""
        if (
            not transcendental(*formulas)
            and not quantified(*formulas)
            and glance(formulas, budgets.GLANCE_SECONDS, tuned=False) is (not possible)
        ):
            kind = "witness" if possible else "certificate"
            raise InternalError(f"Z3 contradicts the {kind} for {show(self.problem.claim)}")

    def _is_identity(self) -> bool:
        """By SymPy's word, where the laws found no proof."""
        equations = flat(self.goal)
        if any(f.op != "=" for f in equations) or not transcendental(self.goal):
            return False
        from .solver.identities import is_identity

        known = [*self.near, *flat(*self.domain)]
        positive = [
            s for s in sorted(self.claim.symbols) if glance([*known, node("<=", symbol(s), ZERO)], budgets.SIGN_SECONDS) is False
        ]
        values = {f.args[0].name: f.args[1] for f in self.near if f.op == "=" and f.args[0].op == "$" and not f.args[1].symbols}
        if holds := all(is_identity(f, positive, values) for f in equations):
            self.solver = "SymPy"
        return holds

    def _vacuous(self) -> Iterator[Finding]:
        """Name a set of assumptions that clash, from which none can be left out, and derive the contradiction."""
        clash = tuple(self.problem.assumptions)
        yield Finding("vacuous", solver="Z3", clash=clash)
        for name in self.problem.assumptions:
            others = [f for label, f in self.facts if label in clash and label != name]
            deadline = min(self._part(budgets.CLASH_SHARE), time.monotonic() + budgets.CLASH_SECONDS)
            if find_point(others, deadline).possible is False:
                clash = tuple(other for other in clash if other != name)
        yield Finding("vacuous", solver="Z3", clash=clash)
        yield from filter(None, [self._contradiction(clash)])

    def _contradiction(self, clash: tuple[str, ...]) -> Finding | None:
        facts = [fact for fact in self.facts if fact[0] in clash]
        self.prover.allow(Effort.WIDE, self.deadline)
        try:
            proof = self.prover.prove(FALSE, Context(facts, [f for _, f in facts], frozenset()), Effort.WIDE)
        except (Exhausted, Rejected):
            return None
        finding = proof and Finding("vacuous", clash=clash, proof=with_own_labels(stored(proof, self.folder), self.prover.label))
        return finding if finding and self._accepted(finding) else None
