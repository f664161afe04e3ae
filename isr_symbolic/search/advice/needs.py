"""What a proved claim needs."""

import time
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import product

from isr_symbolic.kernel.meaning import analyse, negate
from isr_symbolic.kernel.terms import Rejected, Term, subterms
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.search import budgets
from isr_symbolic.search.decide import proved
from isr_symbolic.search.polynomials.powers import powers_in
from isr_symbolic.search.problem import Problem, connected, flat, transcendental
from isr_symbolic.search.solver.portfolio import Answer, satisfiable
from isr_symbolic.search.witnesses.points import among_samples, by_solver, completed, counterexample, find_point, satisfies

from .findings import Advice, Need


def _failure(problem: Problem, deadline: float, plain: bool, with_solver: bool) -> tuple[str, Answer]:
    """A point at which the claim is undefined or false. `plain` asks for plain numbers in it."""
    claim = problem.scope.unfold(problem.claim)
    (domain, goal), every = analyse(claim), [f for _, f in problem.facts()]
    near = connected(every, claim.symbols)
    cases = [
        ("undefined" if k < len(domain) else "refuted", flat(*near, *domain[:k], negate(f)))
        for k, f in enumerate([*domain, goal])
    ]

    def sampled(formulas: list[Term]) -> Answer:
        point = counterexample(formulas, len(formulas) - 1) if plain else among_samples(near, formulas, claim.symbols)
        return Answer(point is not None, point)

    def solved(formulas: list[Term]) -> Answer:
        if not with_solver:
            return Answer(None)
        tries = budgets.ADVICE_TRIES
        return by_solver(formulas, deadline, tries) if plain else satisfiable(formulas, deadline, tries, fresh=False)

    for means, (verdict, formulas) in product((sampled, solved), cases):
        answer = means(formulas)
        if answer.point is not None and transcendental(*formulas) and not satisfies(formulas, answer.point):
            return verdict, Answer(None)  # the solver takes exp and log as unknowns
        if answer.point is not None and verdict == "undefined" and any(t.op == "**" for t in subterms(claim)):
            return verdict, Answer(None)  # a power may do without a positive base
        if answer.point is not None:
            others = (find_point(every, deadline).point or {}) if plain else {}
            return verdict, Answer(True, completed(others | answer.point, claim.symbols))
        if answer.possible is not False:
            return verdict, Answer(None)
    return "proved", Answer(False)


def what_it_needs(problem: Problem, cited: Collection[str], witnesses: bool, seconds: float) -> Iterator[Advice]:
    """Leave the assumptions out one at a time (a deletion filter), after all those that the proof does not cite at once.

    What remains cannot be cut further, though another set might also do.
    """
    deadline = time.monotonic() + budgets.ADVICE_SHARE * seconds
    kept = dict(problem.assumptions)
    found: dict[str, Need] = {}

    # With a symbolic exponent the solver tells little, and each new proof takes seconds. For a table, the samples must do.
    by_samples_alone = not witnesses and bool(powers_in([problem.scope.unfold(problem.claim)]))

    def without(names: Collection[str], in_earnest: bool = True) -> tuple[str, Answer]:
        fewer = replace(problem, assumptions={name: f for name, f in kept.items() if name not in names}, lemmas=())
        try:
            verdict, answer = _failure(fewer, deadline, witnesses, in_earnest)
        except Rejected:  # another assumption has a power whose base needs this one
            return "unknown", Answer(None)
        if answer.possible is None and in_earnest:
            left = min(deadline - time.monotonic(), budgets.NEED_PROOF_SECONDS)
            return ("proved", Answer(False)) if proved(fewer, left) else (verdict, Answer(None))
        return verdict, answer

    def so_far() -> Advice:
        listed = tuple(found.get(name, Need(name, f)) for name, f in kept.items())
        return Advice(needs=listed, complete=all(need.witness is not None for need in listed))

    yield so_far()
    if (spare := [name for name in kept if name not in cited]) and without(spare)[1].possible is False:
        kept = {name: f for name, f in kept.items() if name not in spare}
    for name in list(kept):
        yield so_far()
        verdict, answer = without([name], in_earnest=not by_samples_alone)
        if answer.possible is False:
            del kept[name]
        elif answer.point is not None:
            found[name] = Need(name, kept[name], verdict, {k: show(spelled(v)) for k, v in answer.point.items()})
    yield so_far()
