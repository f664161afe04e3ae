"""Short conditions on the signs of polynomials: guessed from examples, and corrected by the solver's counterexamples."""

import time
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations

import numpy as np

from isr_symbolic.kernel.algebra import exact_sign, expand
from isr_symbolic.kernel.meaning import assumed, negate, substitute
from isr_symbolic.kernel.terms import FALSE, RELATIONS, TRUE, ZERO, Rejected, Term, node, subterms
from isr_symbolic.language.build import joined
from isr_symbolic.language.folding import unfolded
from isr_symbolic.search import budgets
from isr_symbolic.search.problem import Problem, connected, flat, quantified
from isr_symbolic.search.solver.portfolio import satisfiable
from isr_symbolic.search.witnesses.sampling import sample

from .boundaries import Boundaries, compared

Literal = tuple[int, str]  # a polynomial's position, and how it compares with zero
Clause = tuple[Literal, ...]
Signs = tuple[int, ...]
CLEAR_OF_ZERO = 1e-7  # a sampled value nearer to zero than this may be rounding


class Learner:
    """The patterns of signs seen where a formula holds, and where it fails."""

    def __init__(self, region: Sequence[Term], target: Term, polynomials: Sequence[Term], deadline: float) -> None:
        self.region, self.target, self.polynomials, self.deadline = list(region), target, polynomials, deadline
        self.good: dict[Signs, int] = {}
        self.bad: dict[Signs, int] = {}
        if not quantified(target, *region) and polynomials:
            samples = sample(tuple(region), target.symbols.union(*(t.symbols for t in polynomials)))
            table = np.stack([samples.sign(t) for t in polynomials], axis=1)
            # Ties are left to the solver, since rounding cannot be told from equality.
            clear = (np.abs(np.stack([samples.value(t) for t in polynomials], axis=1)) > CLEAR_OF_ZERO).all(axis=1)
            for seen, rows in ((self.good, samples.holds(target) & ~samples.fails(target)), (self.bad, samples.fails(target))):
                patterns, counts = np.unique(table[rows & clear].astype(int), axis=0, return_counts=True)
                seen.update(zip(map(tuple, patterns.tolist()), counts.tolist(), strict=True))

    def formula(self, clauses: Sequence[Clause], pretty: bool = False) -> Term:
        def literal(i: int, op: str) -> Term:
            return compared(self.polynomials[i], op) if pretty else node(op, self.polynomials[i], ZERO)

        common = [item for item in clauses[0] if all(item in clause for clause in clauses)] if clauses[1:] else []
        rest = joined("or", [joined("and", [literal(*item) for item in clause if item not in common]) for clause in clauses])
        return joined("and", [*(literal(*item) for item in common), rest])

    def _excluded(self, formulas: Sequence[Term], seen: dict[Signs, int]) -> bool | None:
        """True if nothing satisfies the formulas; False if something does, and its pattern has been noted."""
        answer = satisfiable(flat(*self.region, *formulas), self.deadline, budgets.ADVICE_TRIES)
        if answer.point is None:
            return True if answer.possible is False else None
        point = {name: ZERO for t in self.polynomials for name in t.symbols} | {k: unfolded(v) for k, v in answer.point.items()}
        try:
            signs = tuple(exact_sign(expand(substitute(t, point))) for t in self.polynomials)
        except Rejected:
            return None
        if signs in seen:
            return None
        seen[signs] = 1
        return False

    def suffices(self, clauses: Sequence[Clause]) -> bool | None:
        return self._excluded([self.formula(clauses), negate(self.target)], self.bad) if clauses else True

    def is_needed(self, clauses: Sequence[Clause]) -> bool | None:
        return self._excluded([negate(self.formula(clauses)), self.target], self.good)

    def seed(self) -> None:
        """Ask the solver for an example of whichever kind the samples missed."""
        if not self.good:
            self.is_needed([])
        if not self.bad:
            self.suffices([()])

    def safe(self, size: int) -> Iterator[tuple[Clause, int]]:
        """Conjunctions that hold at no bad example, each with the good patterns that it covers, as bits."""

        def bits(patterns: Collection[Signs], i: int, op: str) -> int:
            return sum(1 << row for row, signs in enumerate(patterns) if signs[i] in RELATIONS[op])

        everything = (1 << len(self.bad)) - 1
        masks: dict[tuple[int, int], Literal] = {}
        for i in range(len(self.polynomials)):
            for op in (">", "<", "=", ">=", "<=", "!="):
                if (pair := (bits(self.good, i, op), bits(self.bad, i, op)))[0] and pair[1] != everything:
                    masks.setdefault(pair, (i, op))
        for chosen in combinations(list(masks)[: budgets.LITERALS_BY_SIZE[size]], size):
            good, bad = (1 << len(self.good)) - 1, everything
            for a, b in chosen:
                good, bad = good & a, bad & b
            if good and not bad:
                yield tuple(masks[pair] for pair in chosen), good

    def weight(self, covered: int) -> int:
        return sum(count for row, count in enumerate(self.good.values()) if covered >> row & 1)

    def _greedy_cover(self, options: Sequence[tuple[Clause, int]]) -> list[Clause] | None:
        """Greedy set cover. Among equals, a short conjunction of simple polynomials wins."""
        left, clauses = (1 << len(self.good)) - 1, list[Clause]()
        while left and options:
            clause, covered = max(options, key=lambda o: ((o[1] & left).bit_count(), -len(o[0]), -sum(i for i, _ in o[0])))
            if not covered & left:
                break
            left, clauses = left & ~covered, [*clauses, clause]
        return None if left else clauses

    def _cover(self) -> list[Clause] | None:
        """Few and short conjunctions that together hold at the good examples alone."""
        options: list[tuple[Clause, int]] = []
        best: list[Clause] | None = None
        for size in range(len(budgets.LITERALS_BY_SIZE)):
            if best is not None and sum(map(len, best)) <= size:
                break
            options += self.safe(size)
            clauses = self._greedy_cover(options)
            if clauses is not None and (best is None or sum(map(len, clauses)) < sum(map(len, best))):
                best = clauses
        return best

    def exact(self) -> list[Clause] | None:
        """A condition equivalent to the target throughout the region, by the solver's word (counterexample-guided synthesis).

        >>> learner = Learner([formula("c > 0")], formula("b/c > 1"), [term("b"), term("b - c")], inf)
        >>> shown(learner.formula(learner.exact(), pretty=True))
        'b > c'
        """
        for _ in range(budgets.LEARNING_ROUNDS):
            if time.monotonic() > self.deadline or self.good.keys() & self.bad.keys() or (clauses := self._cover()) is None:
                break
            outcome = self.suffices(clauses) and self.is_needed(clauses)
            if outcome is not False:
                return clauses if outcome else None
        return None


def simplified(problem: Problem, variables: Collection[str], seconds: float) -> Iterator[Term]:
    """A short condition, free of the given variables, under which the claim is defined and true."""
    deadline, target = time.monotonic() + budgets.ADVICE_SHARE * seconds, assumed(problem.scope.unfold(problem.claim))
    region = connected([f for _, f in problem.facts()], target.symbols)
    bound = {s.name for t in subterms(target) if t.op == "exists" for s in t.args[1:]}
    learner = Learner(region, target, Boundaries([target], region).without({*variables, *bound}), deadline)
    if (clauses := learner.exact()) is not None:
        yield FALSE if not clauses else TRUE if clauses == [()] else learner.formula(clauses, pretty=True)
