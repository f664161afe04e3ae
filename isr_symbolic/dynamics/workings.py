"""The page on which an analysis is worked out: it writes steps, and has the workers tidy formulas and shorten conditions."""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, ParamSpec, TypeVar

from isr_symbolic.engine import jobs, reuse
from isr_symbolic.engine.pool import Job, Pool
from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import analyse, assumed, needs, negate, substitute
from isr_symbolic.kernel.proofs import holds
from isr_symbolic.kernel.signs import Knowledge, facts_of, gap
from isr_symbolic.kernel.terms import (
    DISCRETE,
    FALSE,
    RELATIONS,
    SERIES,
    TRUE,
    ZERO,
    Rejected,
    Term,
    node,
    operators,
    subterms,
    symbol,
)
from isr_symbolic.kernel.theorems.region import ELIMINATE
from isr_symbolic.language.build import at, conjuncts, denied, joined
from isr_symbolic.language.folding import spelled, with_names
from isr_symbolic.language.limits import TooLarge, unfold_within_limits
from isr_symbolic.language.printer import show
from isr_symbolic.model.continuity import is_rational
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.game import Point
from isr_symbolic.model.system import System
from isr_symbolic.search import budgets
from isr_symbolic.search.polynomials.powers import by_lowest, powers_in
from isr_symbolic.search.problem import Problem, connected, flat, quantified

from .findings import Analysis
from .naming import Names, arranged, factored_forms, shortest
from .solving.powers import settled, summed

# A step may take several conditions, and one that is not shortened only reads worse. So each gets this part of its time.
TIME_FOR_A_CONDITION = 1 / 4
LONGEST_CONDITION = 100  # characters; beyond that, a condition on named quantities reads better than one on the parameters
LONGEST_OUTRIGHT = 80  # characters; up to this, a formula in the parameters says more than a shorter one in new names
LONGEST_WITH_POWERS = 300  # characters; the search for a proof of a longer claim with a symbolic exponent only uses up its time
NO_ROOM = f"the eigenvalues would count a direction that the region does not have; {ELIMINATE}"

Found = TypeVar("Found")
Arguments = ParamSpec("Arguments")


class Workings:
    """`variables` are the state variables, and `region` the statement that they form a state, `bounds` included."""

    def __init__(self, derivation: Derivation, system: System, pool: Pool, seconds: float) -> None:
        self.variables, self.integers, self.pool, self.seconds = system.state, derivation.integers, pool, seconds
        self.bounds, self.has_laws = bounds_of(derivation), bool(system.laws)
        self.region = joined("and", [*system.simplices.values(), *self.bounds])
        self.found = Analysis(region=self.bounds)
        self.ids = {step.id for step in derivation.steps}
        self.standing = [a.formula for a in derivation.assumptions if a.origin != "simplex" and a.name not in system.bounds]
        self.names = Names(derivation, [*self.standing, self.region])
        # Unknowns with no formula. Those that do not depend on the state are as good as parameters.
        solutions = derivation.scope.implicit.among(*(derivation.scope.unfold(rate) for rate in system.rates.values()))
        stated = {fixed.unknowns.names: fixed.unknowns for fixed in derivation.unknowns}
        self.standing += [stated[s.original].statement for s in solutions]
        self.implicit = [s.unknowns for s in solutions if self.state_in(symbol(s.unknowns.names[0]))]
        self.unknowns = [name for unknowns in self.implicit for name in unknowns.names]
        self.moving = (*self.variables, *self.unknowns)
        self.domain: list[Term] = []  # what the vector field needs of the parameters, beyond the assumptions
        self._answers: dict[object, Any] = {}
        if moved := next((s for s in solutions if s.moves), None):
            raise InputError(f"the rates take the implicit unknown {moved.original[0]} at other values", derivation.name)
        if cause := restriction(derivation):
            raise InputError(cause, derivation.name)

    def moves(self, core: Term) -> bool:
        return not core.symbols.isdisjoint(self.moving)

    def state_in(self, core: Term) -> frozenset[str]:
        """The state variables on which a term depends through implicit unknowns."""
        return self.names.scope.implicit.inputs(core).intersection(self.variables)

    def core(self, t: Term) -> Term:
        core = settled(self.names.core(t), lambda exponent: self.everywhere(node(">", spelled(exponent), ZERO)))
        return by_lowest([core])[0]

    def closed(self, t: Term) -> Term:
        """With its sums over a group in closed form, if they have one."""
        found = self.compute(summed, self.core(t)) if self._has_series(t) else None
        return self.tidy(self.fold(found)) if found else t

    def _has_series(self, t: Term) -> bool:
        return any(part.op in SERIES and self.moves(part) for part in subterms(self.core(t)))

    def fold(self, core: Term) -> Term:
        return self.names.fold(core)

    def is_rational(self, t: Term) -> bool:
        """A power with a whole exponent counts, even if that is symbolic."""
        return is_rational(self.core(t), self.moving) and not self._has_series(t)

    def next_number(self) -> str:
        """The name of the next rest point, where strategies give it none."""
        return f"E{len(self.found.rest_points) + 1}"

    def needs(self, t: Term) -> list[Term]:
        """The conditions for a term to be defined, unfolded."""
        return list(needs(self.names.scope.unfold(t)))

    def compute(
        self, function: Callable[Arguments, Iterator[Found]], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Found | None:
        """Algebra that may take long is done by a worker, under the time limit. None if it did not finish."""
        return self.pool.run(Job(self.seconds, function, *args, **kwargs)).result

    def _answered(
        self, questions: Sequence[tuple[object, Job[Found]]], run: Callable[[Pool, list[Job[Found]]], None]
    ) -> list[Found | None]:
        """Jobs are done side by side, and each only once: it is known by the key that comes with it."""
        new = {key: job for key, job in questions if key not in self._answers}
        run(self.pool, list(new.values()))
        self._answers |= {key: job.result for key, job in new.items()}
        return [self._answers[key] for key, _ in questions]

    def tidy(self, t: Term, given: Sequence[Term] = ()) -> Term:
        return self.tidied([t], given)[0]

    def tidied(self, terms: Sequence[Term], given: Sequence[Term] = ()) -> list[Term]:
        """In lowest terms and with names, each factor turned to be positive where it keeps one sign."""
        known, familiar = self.names.facts((*self.standing, self.region, *given)), tuple(self.names.polynomials.values())
        tasks = [(self.core(t), known, familiar) for t in terms]
        found = self._answered([(task, Job(self.seconds, factored_forms, *task)) for task in tasks], Pool.run_all)
        return [shortest([arranged(self.fold(f)) for f in forms]) if forms else t for t, forms in zip(terms, found, strict=True)]

    def at_point(self, terms: Sequence[Term], place: Point, given: Sequence[Term]) -> list[Term]:
        """Each in lowest terms; or in the names that the point's coordinates have, if that is much shorter."""
        names = {value.name: symbol(x) for x, value in reversed([*place.items()]) if value.name in self.names.texts}
        outright = self.tidied([at(t, place) for t in terms], given)
        if not names:
            return outright
        moves = {x: moved for x, value in place.items() if (moved := substitute(value, names)) is not symbol(x)}
        back = {x.name: symbol(name) for name, x in names.items()}
        named = [substitute(t, back) for t in self.tidied([at(t, moves) for t in terms])]
        return [a if len(show(a)) <= max(len(show(b)), LONGEST_OUTRIGHT) else b for a, b in zip(outright, named, strict=True)]

    def condition(self, formula: Term, given: Sequence[Term] = (), without: Collection[str] = ()) -> Term | None:
        return self.conditions([formula], given, without)[0]

    def conditions(
        self, formulas: Sequence[Term], given: Sequence[Term] = (), without: Collection[str] = ()
    ) -> list[Term | None]:
        """For each, a short formula, free of the symbols `without`, that holds just where it is defined and true.

        None if none is found. The answer is a guess, until a step states it.
        """
        found = self._guessed([self._question(_shortened, f, given, TIME_FOR_A_CONDITION, tuple(without)) for f in formulas])
        return [f and self.names.grouper.two_sided(with_names(f, self.names.polynomials)) for f in found]

    def _question(
        self, function: Callable[..., Iterator[Term]], formula: Term, given: Sequence[Term], share: float, *more: object
    ) -> tuple[object, Job[Term]]:
        facts, seconds = (*self.standing, *self.domain, *given), self.seconds * share
        problem = Problem(dict(self.names.texts), {show(f): f for f in facts}, formula, integers=self._whole(formula, *facts))
        return (function, formula, facts, more), Job(seconds, function, problem, seconds, *more)

    def _guessed(self, questions: Sequence[tuple[object, Job[Term]]]) -> list[Term | None]:
        return self._answered(questions, reuse.guess_formulas)

    def _whole(self, *formulas: Term) -> tuple[str, ...]:
        """A whole number that stands in no exponent or sum is taken for a real one, of which the solver can tell far more."""
        is_needed = self.integers and any(not operators(self.names.scope.unfold(f)).isdisjoint(DISCRETE) for f in formulas)
        return self.integers if is_needed else ()

    def without_powers(self, given: Sequence[Term]) -> list[Term]:
        """The conditions that have no symbolic exponent. With those alone, the solver is quick."""
        return [part for f in given for part in conjuncts(f) if not powers_in([self.core(part)])]

    def everywhere(self, formula: Term, given: Sequence[Term] = ()) -> bool:
        return self.valid([formula], given)[0]

    def valid(self, formulas: Sequence[Term], given: Sequence[Term] = (), in_earnest: bool = False) -> list[bool]:
        """For each, whether it seems to be defined and true at every state that meets `given`.

        `in_earnest` gives the question as much time as a step has.
        """
        return self.side_by_side([(f, given) for f in formulas], in_earnest)

    def side_by_side(self, claims: Sequence[tuple[Term, Sequence[Term]]], in_earnest: bool = False) -> list[bool]:
        """As `valid`, for formulas that each have their own `given`."""
        questions = []
        for f, given in claims:
            is_hard = in_earnest or powers_in(list(map(self.names.scope.unfold, (f, *given))))  # only a proof can tell
            questions.append(self._question(_is_valid, f, [*given, self.region], 1 if is_hard else TIME_FOR_A_CONDITION))
        return [answer is TRUE for answer in self._guessed(questions)]

    def section(self, title: str) -> None:
        self.found.sections.append({"title": title, "step": []})

    def _write(self, name: str, entry: dict[str, Any]) -> str:
        name = next(option for k in count(1) if (option := name + f"-{k}" * (k > 1)) not in self.ids)
        self.ids.add(name)
        self.found.sections[-1]["step"].append({"id": name, **entry})
        return name

    def step(
        self, name: str, text: str, given: Sequence[Term], *claims: Term, use: Sequence[str] = (), squares: Sequence[str] = ()
    ) -> str:
        """Write a step, and return its id. Its text is printed with its verdict, so it must say no more than the claims."""
        conditions = [part for f in (*self.domain, *given) for part in (conjuncts(f) if f.op == "and" else [f])]
        try:
            for f in (*conditions, joined("and", claims)):
                unfold_within_limits(f, self.names.scope, statement=True)
        except TooLarge:  # no step will have this id, so whatever rests on it is not proved
            self.found.left.append(f"The step {name}, which is too large to check.")
            return f"{name} (too large)"
        entry: dict[str, Any] = {"text": text, "given": [show(f) for f in dict.fromkeys(conditions)]}
        entry["claim"] = [show(f) for f in claims] if claims[1:] else show(claims[0])
        entry |= {"use": [step for step in use if step in self.ids], "squares": list(squares)}
        return self._write(name, {key: value for key, value in entry.items() if value})

    def steps(self, name: str, text: str, given: Sequence[Term], *claims: Term) -> list[str]:
        """A step, unless all its claims are empty."""
        real = [f for f in dict.fromkeys(claims) if f is not TRUE]
        return [self.step(name, text, given, *real)] if real else []

    def define(self, name: str, text: str, new: Sequence[Term]) -> None:
        """Write the step that defines some names just introduced."""
        if new:
            step = self._write(name, {"text": text, "define": [f"{t.name} := {self.names.texts[t.name]}" for t in new]})
            self.found.introduced |= {t.name: step for t in new}


def _evaluated(problem: Problem) -> Term | None:
    try:
        core = problem.scope.unfold(problem.claim)
        return None if core.symbols else TRUE if holds(assumed(core), {}) else FALSE
    except Rejected:
        return None


def _shortened(problem: Problem, seconds: float, without: Collection[str]) -> Iterator[Term]:
    """A worker's job."""
    if value := _evaluated(problem):
        yield value
    elif powers_in([problem.scope.unfold(problem.claim)]):  # the signs of polynomials cannot describe it, unless it is constant
        for answer, claim in ((TRUE, problem.claim), (FALSE, denied(problem.claim))):
            if TRUE in _is_valid(replace(problem, claim=claim), seconds / 2):
                yield answer
                return
    else:
        yield from jobs.simplify(problem, without, seconds)


def _is_valid(problem: Problem, seconds: float) -> Iterator[Term]:
    """A worker's job: TRUE if the solver rules out a counterexample, and FALSE if there is one."""
    from isr_symbolic.search.decide import proved
    from isr_symbolic.search.solver.portfolio import satisfiable
    from isr_symbolic.search.witnesses.sampling import sample

    if value := _evaluated(problem):
        yield value
        return
    deadline, target = time.monotonic() + budgets.ADVICE_SHARE * seconds, assumed(problem.scope.unfold(problem.claim))
    region = connected([f for _, f in problem.facts()], target.symbols)
    if not quantified(target, *region) and sample(tuple(region), target.symbols).fails(target).any():
        yield FALSE
    elif powers_in([target, *region]):  # the solver alone knows too little of those
        is_hopeful = len(show(problem.claim)) <= LONGEST_WITH_POWERS
        yield from [TRUE] if is_hopeful and proved(problem, budgets.ADVICE_SHARE * seconds) else []
    elif (can_fail := satisfiable(flat(*region, negate(target)), deadline, budgets.ADVICE_TRIES).possible) is not None:
        yield FALSE if can_fail else TRUE


def bounds_of(derivation: Derivation) -> tuple[Term, ...]:
    """Each `where` of [dynamics], as far as no change has dropped it."""
    names = derivation.system.bounds if derivation.system else {}
    return tuple(a.formula for a in derivation.assumptions if a.name in names)


def restriction(derivation: Derivation) -> str:
    """Why the steps would not speak of all the states, if an assumption is about the state variables."""
    d, bounds = derivation, bounds_of(derivation)
    facts = [fact for bound in bounds for fact in facts_of("", analyse(d.scope.unfold(bound))[1])]
    gaps = [gap(f)[0] for _, f in facts if f.op in RELATIONS and f.symbols & {*d.state}]
    if {0} in map(Knowledge(facts).signs, gaps):  # an equation, or two bounds that amount to one
        return NO_ROOM
    for a in d.assumptions:
        core = d.scope.unfold(a.formula)
        if a.origin != "simplex" and a.formula not in bounds and (core.symbols | d.scope.implicit.inputs(core)) & {*d.state}:
            what = "shares" if d.game else "state"
            return f"the assumption {show(a.formula)} restricts the {what}, so rest points cannot be listed"
    return ""


def equality(left: Term, right: Term) -> Term:
    """TRUE where there is nothing to show."""
    return TRUE if left is right else node("=", left, right)


def equivalence(statement: Term, condition: Term) -> Term:
    """TRUE where there is nothing to show."""
    if statement is condition:
        return TRUE
    if not condition.args:
        return statement if condition is TRUE else denied(statement)
    return node("iff", statement, condition)
