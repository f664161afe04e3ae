"""The steps of an analysis as they are written down, and the findings that rest on them."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import Scope, assumed, bare, needs
from isr_symbolic.kernel.terms import TRUE, ZERO, Term, node, symbol
from isr_symbolic.language.build import conjuncts, denied, joined
from isr_symbolic.language.folding import Folder, with_names
from isr_symbolic.language.names import key
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.game import Point, Strategy
from isr_symbolic.model.theorems import jumps
from isr_symbolic.search.polynomials.forms import Writer
from isr_symbolic.search.problem import flat
from isr_symbolic.search.witnesses.sampling import sample

# (definitions, assumptions, formula, variables) -> a short equivalent condition free of the variables, if one is found
Simplifier = Callable[[dict[str, str], Sequence[Term], Term, Collection[str]], Term | None]


@dataclass(frozen=True)
class RestPoint:
    """`stable` is the condition for asymptotic stability, given that the point exists. None means not known.

    A share that stands for itself is free, or a root of `equations`. `steps` names the steps behind each finding.
    """

    name: str
    kind: str
    shares: Point
    exists: Term | None
    stable: Term | None = None
    undecided: Term | None = None  # where the Jacobian says nothing, so that `stable` says nothing either
    equations: tuple[Term, ...] = ()
    eigenvalues: tuple[Term, ...] = ()
    trace: Term | None = None
    determinant: Term | None = None
    mean: Term | None = None
    notes: tuple[str, ...] = ()
    steps: dict[str, list[str]] = field(default_factory=dict)

    def __repr__(self) -> str:
        parts = {**self.shares, "exists": self.exists, "stable": self.stable}
        return f"<{self.name}: {', '.join(f'{name} = {show(t) if t else None}' for name, t in parts.items())}>"


@dataclass(frozen=True)
class Finding:
    """A replicator equation, a selection gradient or a dominance, with the step that shows it."""

    about: tuple[str, ...]
    formula: Term
    step: str


@dataclass
class Analysis:
    sections: list[dict[str, Any]] = field(default_factory=list)
    replicator: list[Finding] = field(default_factory=list)
    gradients: list[Finding] = field(default_factory=list)
    dominance: list[Finding] = field(default_factory=list)
    rest_points: list[RestPoint] = field(default_factory=list)
    left: list[str] = field(default_factory=list)


class Workings:
    def __init__(self, derivation: Derivation, simplifier: Simplifier) -> None:
        if derivation.game is None:
            raise InputError("there is no [strategies] table to work from", derivation.name)
        self.derivation, self.game, self.simplifier = derivation, derivation.game, simplifier
        self.texts = dict(derivation.definition_texts)
        self.scope = Scope(self.texts)
        self.names: list[Term] = []
        self.found, self.ids = Analysis(), {step.id for step in derivation.steps}
        self.standing = [a.formula for a in derivation.assumptions if a.origin != "simplex"]
        if failure := derivation.failure([self.game.mean, *self.standing]):
            raise InputError(failure, derivation.name)
        for f in self.standing:
            if self.moves(self.scope.unfold(f)):
                raise InputError(
                    f"the assumption {show(f)} restricts the shares, so rest points cannot be listed", derivation.name
                )
        self.jumps = jumps(self.game, self.scope)
        self.domain: list[Term] = []  # what the payoffs need of the parameters, beyond the assumptions
        self.regular: list[Term] = []  # what they need of the shares

    def moves(self, core: Term) -> bool:
        return not core.symbols.isdisjoint(self.game.shares)

    def core(self, t: Term) -> Term:
        return bare(self.scope.unfold(t))

    def fold(self, core: Term) -> Term:
        return Folder(self.scope, self.names).fold(core)

    def payoff(self, s: Strategy, point: Point) -> Term:
        """The payoff that really applies on the face of the point."""
        return next((payoff for share, payoff in s.cases if point[share] is ZERO and self.jumps), s.interior)

    def tidy(self, t: Term, given: Sequence[Term] = ()) -> Term:
        """In lowest terms, with each factor turned to be positive where it keeps one sign."""
        core, known = self.core(t), [*self.standing, self.game.simplex, *given]
        samples = sample(tuple(flat(*(assumed(self.scope.unfold(f)) for f in known))), core.symbols)

        def is_negative(factor: Term) -> bool:
            return bool(samples.fails(node(">=", factor, ZERO)).any() and not samples.fails(node("<=", factor, ZERO)).any())

        writer = Writer([core], [n for n in map(self.core, self.names) if not needs(n)])
        forms = [writer.factored(core, is_negative), writer.implicit(core, lambda atom: True, is_negative, eliminate=False)]
        return min((self.fold(form) for form in forms if form), key=lambda form: len(show(form)))

    def condition(self, formula: Term, given: Sequence[Term] = (), variables: Collection[str] = ()) -> Term | None:
        found = self.simplifier(self.texts, [*self.standing, *self.domain, *given], formula, variables)
        return found and with_names(found, {name: core for name in self.names if not needs(core := self.core(name))})

    def section(self, title: str) -> None:
        self.found.sections.append({"title": title, "step": []})

    def step(self, name: str, text: str, given: Sequence[Term], *claims: Term, define: Sequence[str] = ()) -> str:
        name = next(option for k in count(1) if (option := name + f"-{k}" * (k > 1)) not in self.ids)
        self.ids.add(name)
        entry: dict[str, Any] = {"id": name, "text": text}
        if define:
            entry["define"] = list(define)
        else:
            conditions = [part for f in (*self.domain, *given) for part in (conjuncts(f) if f.op == "and" else [f])]
            entry |= {"given": [show(f) for f in dict.fromkeys(conditions)]} if conditions else {}
            entry["claim"] = [show(f) for f in claims] if claims[1:] else show(claims[0])
        self.found.sections[-1]["step"].append(entry)
        return name

    def steps(self, name: str, text: str, given: Sequence[Term], *claims: Term) -> list[str]:
        """A step, unless all its claims are empty."""
        real = [f for f in claims if f is not TRUE and not (f.op == "=" and f.args[0] is f.args[1])]
        return [self.step(name, text, given, *real)] if real else []

    def named(self, stem: str, core: Term, lines: list[str]) -> Term:
        """A name for a value. If it is new, the line that defines it is added."""
        if (value := self.fold(core)) in self.names:
            return value
        taken = {key(name) for name in (*self.derivation.vocabulary.spellings.values(), *self.texts)}
        name = next(option for k in count(1) if key(option := f"{stem}_{k}") not in taken)
        self.texts[name] = show(value)
        self.scope = Scope(self.texts)
        self.names.append(symbol(name))
        lines.append(f"{name} := {show(value)}")
        return symbol(name)


def equivalence(statement: Term, condition: Term) -> Term:
    """TRUE where there is nothing to show."""
    if statement is condition:
        return TRUE
    if not condition.args:
        return statement if condition is TRUE else denied(statement)
    return node("iff", statement, condition)


def guarded(guards: Sequence[Term], statement: Term) -> Term:
    """The guards hold, and the statement too; it need be defined only where they do."""
    return joined("and", [*guards, node("implies", joined("and", guards), statement)]) if guards else statement
