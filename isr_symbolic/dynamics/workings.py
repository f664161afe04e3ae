"""The page on which an analysis is worked out: it writes steps, and has the workers tidy formulas and shorten conditions."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import count
from typing import Any, ParamSpec, TypeVar

from isr_symbolic.engine import jobs, reuse
from isr_symbolic.engine.pool import Job, Pool
from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import assumed, is_cautious, needs
from isr_symbolic.kernel.proofs import holds
from isr_symbolic.kernel.terms import FALSE, TRUE, Rejected, Term, node
from isr_symbolic.language.build import conjuncts, denied
from isr_symbolic.language.folding import with_names
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.search.problem import Problem, flat

from .findings import Analysis
from .naming import Names, arranged, factored_forms, shortest

# A step may take several conditions, and one that is not shortened only reads worse. So each gets this part of its time.
TIME_FOR_A_CONDITION = 1 / 4

Found = TypeVar("Found")
Arguments = ParamSpec("Arguments")


class Workings:
    """`variables` are the state variables, and `region` the statement that they form a state."""

    def __init__(self, derivation: Derivation, variables: tuple[str, ...], region: Term, pool: Pool, seconds: float) -> None:
        self.variables, self.region, self.pool, self.seconds = variables, region, pool, seconds
        self.names, self.found = Names(derivation), Analysis()
        self.ids = {step.id for step in derivation.steps}
        self.standing = [a.formula for a in derivation.assumptions if a.origin != "simplex"]
        self.domain: list[Term] = []  # what the vector field needs of the parameters, beyond the assumptions
        self._conditions: dict[object, Term | None] = {}
        if cause := restriction(derivation, variables):
            raise InputError(cause, derivation.name)

    def moves(self, core: Term) -> bool:
        return not core.symbols.isdisjoint(self.variables)

    def core(self, t: Term) -> Term:
        return self.names.core(t)

    def fold(self, core: Term) -> Term:
        return self.names.fold(core)

    def needs(self, t: Term) -> list[Term]:
        """The conditions for a term to be defined, unfolded."""
        return list(needs(self.names.scope.unfold(t)))

    def compute(
        self, function: Callable[Arguments, Iterator[Found]], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Found | None:
        """Algebra that may take long is done by a worker, under the time limit. None if it did not finish."""
        return self.pool.run(Job(self.seconds, function, *args, **kwargs)).result

    def tidy(self, t: Term, given: Sequence[Term] = ()) -> Term:
        """In lowest terms and with names, each factor turned to be positive where it keeps one sign."""
        facts = map(self.names.scope.unfold, (*self.standing, self.region, *given))
        known = flat(*(assumed(f) for f in facts if not is_cautious(f)))
        forms = self.compute(factored_forms, self.core(t), tuple(known), list(self.names.polynomials.values()))
        return shortest([arranged(self.fold(form)) for form in forms]) if forms else t

    def condition(self, formula: Term, given: Sequence[Term] = (), without: Collection[str] = ()) -> Term | None:
        """A short formula, free of the symbols `without`, that holds just where this one is defined and true.

        None if none is found. The answer is a guess, until a step states it.
        """
        facts = (*self.standing, *self.domain, *given)
        if (question := (formula, facts, tuple(without))) not in self._conditions:
            self._conditions[question] = self._evaluated(formula) or self._simplified(formula, facts, without)
        found = self._conditions[question]
        return found and with_names(found, self.names.polynomials)

    def _evaluated(self, formula: Term) -> Term | None:
        try:
            core = self.names.scope.unfold(formula)
            return None if core.symbols else TRUE if holds(assumed(core), {}) else FALSE
        except Rejected:
            return None

    def _simplified(self, formula: Term, facts: Sequence[Term], without: Collection[str]) -> Term | None:
        problem = Problem(dict(self.names.texts), {show(f): f for f in facts}, formula)
        seconds = self.seconds * TIME_FOR_A_CONDITION
        return reuse.guessed_formula(self.pool, Job(seconds, jobs.simplify, problem, without, seconds))

    def everywhere(self, formula: Term, given: Sequence[Term] = ()) -> bool:
        """Whether a formula seems to hold at every state that meets `given`."""
        return self.condition(formula, [*given, self.region], self.variables) is TRUE

    def section(self, title: str) -> None:
        self.found.sections.append({"title": title, "step": []})

    def _write(self, name: str, entry: dict[str, Any]) -> str:
        name = next(option for k in count(1) if (option := name + f"-{k}" * (k > 1)) not in self.ids)
        self.ids.add(name)
        self.found.sections[-1]["step"].append({"id": name, **entry})
        return name

    def step(self, name: str, text: str, given: Sequence[Term], *claims: Term, **hints: Sequence[str]) -> str:
        """Write a step, and return its id. Its text is printed with its verdict, so it must say no more than the claims."""
        conditions = [part for f in (*self.domain, *given) for part in (conjuncts(f) if f.op == "and" else [f])]
        entry: dict[str, Any] = {"text": text, "given": [show(f) for f in dict.fromkeys(conditions)]}
        entry["claim"] = [show(f) for f in claims] if claims[1:] else show(claims[0])
        entry |= {key: list(texts) for key, texts in hints.items()}  # `use` and `squares`, as in a file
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


def restriction(derivation: Derivation, variables: Collection[str]) -> str:
    """Why the steps would not speak of all the states, if an assumption is about the state variables."""
    for a in derivation.assumptions:
        if a.origin != "simplex" and not derivation.scope.unfold(a.formula).symbols.isdisjoint(variables):
            return f"the assumption {show(a.formula)} restricts the shares, so rest points cannot be listed"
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
