"""Looking for the proofs of a step's obligations. A draft counts only once the kernel has accepted it."""

from collections.abc import Callable, Collection, Sequence
from functools import reduce

from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.proofs import Fact, check, facts_of
from isr_symbolic.kernel.records import Proof
from isr_symbolic.kernel.terms import DISCRETE, FALSE, SERIES, Rejected, Term, subterms
from isr_symbolic.language.folding import is_piecewise
from isr_symbolic.search import budgets
from isr_symbolic.search.budgets import Effort
from isr_symbolic.search.certificates.attempt import Guidance
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Draft, cited
from isr_symbolic.search.certificates.shortening import shortened
from isr_symbolic.search.certificates.storing import stored, with_own_labels
from isr_symbolic.search.problem import parts_with, transcendental
from isr_symbolic.search.prover import Exhausted, Prover

from .question import Obligation, Question


def _guidance(question: Question) -> Guidance:
    problem, unfold = question.problem, question.scope.unfold
    squares = [bare(t) for t in map(unfold, problem.squares) if not is_piecewise(t)]
    take = {name: bare(unfold(value)) for name, value in problem.take}
    return Guidance(question.folder, [name for name, _ in problem.lemmas], squares, take)


def _prover_for(formulas: Sequence[Term], guidance: Guidance, deadline: float, routine: bool) -> Prover:
    """Each larger prover is loaded only for a step that needs it, and hands its simpler goals to the one inside it.

    A routine step can do without the first if its whole numbers stand only in polynomials.
    """
    layers: list[Callable[[Prover], Prover]] = []
    if parts_with(DISCRETE, *formulas) if routine else any(f.discrete for f in formulas):
        from isr_symbolic.search.whole.prover import WholeProver

        layers.append(WholeProver)
    if transcendental(*formulas):
        from isr_symbolic.search.analysis.prover import AnalyticProver

        is_within_a_sum = any(t.op in SERIES and transcendental(t) for t in subterms(*formulas))
        layers.insert(0 if is_within_a_sum else len(layers), AnalyticProver)
    return reduce(lambda inner, layer: layer(inner), layers, Prover(guidance, deadline))


class Proofs:
    """Those that have been found so far, and the earlier steps that they rest on."""

    def __init__(self, question: Question) -> None:
        self.found: dict[Obligation, Proof] = {}
        self._question, self._used = question, set[str]()
        self._steps = [name for name, _ in question.problem.lemmas]
        formulas = [*question.domain, question.goal, *question.assumed]
        self._prover = _prover_for(formulas, _guidance(question), question.deadline, question.problem.routine)

    @property
    def uses(self) -> tuple[str, ...]:
        return tuple(name for name in self._steps if name in self._used)

    @property
    def is_complete(self) -> bool:
        return all(obligation in self.found for obligation in self._question.obligations)

    def complete(self) -> bool:
        """The long search, for what has only the solver's word. That only improves an answer, so it is rationed by size."""
        share = min(budgets.MANY_SYMBOLS / max(self._question.symbol_count, 1), 1) ** 2
        is_routine = self._question.problem.routine  # if so, it also does without the large programs, one of which takes seconds
        self._prover.ration(share * budgets.ROUTINE_FUEL if is_routine else share)
        reach = Effort.SHORT if is_routine else Effort.LONG
        return all(self.search(obligation, Effort.LONG, reach=reach) for obligation in self._question.obligations)

    def search(self, obligation: Obligation, effort: Effort, share: float = 1.0, reach: Effort = Effort.LONG) -> bool:
        """Whether it has a proof now. Lemmas that the program guessed are left out of a long search, which they would slow."""
        if obligation in self.found:
            return True
        question = self._question
        offered = [] if question.problem.guessed and effort > Effort.SHORT else self._steps
        self._prover.allow(effort, question.after(share))
        try:
            context = Context(self._facts(obligation, offered), question.relevant, question.claim.symbols)
            draft = self._prover.prove(obligation.goal, context, min(effort, reach))
        except (Exhausted, Rejected, OverflowError):
            return False
        if draft is None:
            return False
        draft = shortened(draft, question.folder, lambda edited: self._is_proof(edited, obligation, offered))
        if (needed := self._steps_needed(draft, obligation)) is None:
            return False
        self.found[obligation] = self._written(draft)
        self._used |= needed
        return True

    def contradiction(self, names: Collection[str]) -> Proof | None:
        """Among the assumptions of these names. The kernel has not seen it yet."""
        facts = [fact for fact in self._question.facts if fact[0] in names]
        self._prover.allow(Effort.WIDE, self._question.deadline)
        try:
            draft = self._prover.prove(FALSE, Context(facts, [f for _, f in facts], frozenset()), Effort.WIDE)
        except (Exhausted, Rejected):
            return None
        return self._written(draft) if draft else None

    def _facts(self, obligation: Obligation, steps: Collection[str]) -> list[Fact]:
        """The assumptions, some earlier steps, and the obligations before this one."""
        defined = [fact for condition in obligation.earlier for fact in facts_of("domain", condition)]
        return [*self._question.facts, *self._question.problem.lemma_facts(steps), *defined]

    def _written(self, draft: Draft) -> Proof:
        return with_own_labels(stored(draft, self._question.folder), self._prover.label)

    def _is_proof(self, draft: Draft, obligation: Obligation, steps: Collection[str]) -> bool:
        try:
            check(stored(draft, self._question.folder), obligation.goal, self._facts(obligation, steps), self._question.scope)
        except Rejected:
            return False
        return True

    def _steps_needed(self, draft: Draft, obligation: Obligation) -> set[str] | None:
        """Those that a proof cites, and as few others as keep its quotients and roots defined. None if it is no proof."""
        quoted, needed = cited(draft).intersection(self._steps), set(self._steps)
        if self._is_proof(draft, obligation, quoted):
            return quoted
        if quoted == needed or not self._is_proof(draft, obligation, needed):
            return None
        for step in self._steps:
            if step not in quoted and self._is_proof(draft, obligation, needed - {step}):
                needed.remove(step)
        return needed
