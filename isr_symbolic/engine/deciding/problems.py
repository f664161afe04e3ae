"""What the search is asked about a step: its claim and assumptions, with its hints and the lemmas that it may use."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.ledger import hypotheses
from isr_symbolic.kernel.terms import TRUE, Rejected, Term
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Assumption, Derivation, Step
from isr_symbolic.search import budgets
from isr_symbolic.search.problem import Problem


def problem_of(derivation: Derivation, assumptions: Sequence[Assumption], claim: Term) -> Problem:
    return Problem(derivation.definition_texts, {a.name: a.formula for a in assumptions}, claim, integers=derivation.integers)


def is_first_try(problem: Problem) -> bool:
    """A step with no `use` gets a short try, and then one with the help of earlier steps."""
    return not problem.thorough and not problem.quick


class Problems:
    """For some steps of one derivation. `done` fills with their results as they are decided."""

    def __init__(self, derivation: Derivation, steps: Sequence[Step], done: Mapping[str, Result], quick: bool) -> None:
        self.derivation, self.steps, self.done, self.quick = derivation, steps, done, quick
        self.position = {step.id: i for i, step in enumerate(steps)}
        self._assumed: dict[str, set[Term]] = {}

    def earlier(self, step: Step) -> list[str]:
        """The steps from which lemmas may be picked."""
        here = self.position[step.id]
        return [other.id for other in self.steps[max(here - budgets.LOOK_BACK, 0) : here] if other.claim]

    def first(self, step: Step) -> Problem:
        """With the lemmas that the author names, which must be decided."""
        has_second_try = not step.use and not step.is_routine and bool(self.earlier(step))
        problem = self._with_lemmas(step, self._lemmas(step, step.use))
        return replace(problem, thorough=not (has_second_try or self.quick), quick=self.quick, routine=step.is_routine)

    def aided(self, step: Step) -> Problem:
        """With lemmas picked from the earlier steps, which must be decided."""
        scope = self.derivation.scope
        symbols = scope.unfold(step.claim or TRUE).symbols
        sound = [i for i in self.earlier(step) if self.done[i].evidence in ("identity", "certificate")]
        try:
            related = [pair for pair in self._lemmas(step, sound) if scope.unfold(pair[1]).symbols & symbols]
        except Rejected:
            related = []
        return replace(self._with_lemmas(step, related[-budgets.GUESSED_LEMMAS :]), guessed=True)

    def _with_lemmas(self, step: Step, lemmas: Sequence[tuple[str, Term]]) -> Problem:
        d = self.derivation
        assert step.claim
        squares = tuple(t for t in step.squares if not d.failure([t]))
        take = tuple(pair for pair in step.take if not d.failure([pair[1]]))
        return replace(problem_of(d, d.assumptions_of(step), step.claim), lemmas=tuple(lemmas), squares=squares, take=take)

    def _lemmas(self, step: Step, ids: Sequence[str]) -> list[tuple[str, Term]]:
        """A step may use only what was proved under assumptions that it shares."""
        proved = [self.done[i].step for i in ids if self.done[i].verdict == "proved"]
        mine = self._facts(step) if proved else set()
        return [(other.id, other.claim) for other in proved if other.claim and self._facts(other) <= mine]

    def _facts(self, step: Step) -> set[Term]:
        if step.id not in self._assumed:
            texts = {a.name: show(a.formula) for a in self.derivation.assumptions_of(step)}
            self._assumed[step.id] = {f for _, f in hypotheses(texts, self.derivation.scope)}
        return self._assumed[step.id]
