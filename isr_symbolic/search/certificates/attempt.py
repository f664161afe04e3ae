"""One try at one goal: all that a tactic is given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

from isr_symbolic.kernel.terms import FALSE, RELATIONS, ZERO, Term, node
from isr_symbolic.language.folding import Folder
from isr_symbolic.search import budgets
from isr_symbolic.search.budgets import Effort
from isr_symbolic.search.polynomials.encoding import is_polynomial, unknowns
from isr_symbolic.search.polynomials.forms import Writer

from .certifier import Certifier, difference
from .context import Context
from .drafts import Draft, Lemma


@dataclass(frozen=True)
class Guidance:
    """What the step's author supplied. It steers the search, and is never trusted."""

    folder: Folder  # the names that the step uses
    lemmas: Sequence[str] = ()  # the ids of the earlier steps among the facts
    squares: Sequence[Term] = ()
    take: Mapping[str, Term] = field(default_factory=dict)


class Search(Protocol):
    """What a tactic may ask of the prover that runs it."""

    guidance: Guidance
    deadline: float

    def prove(self, goal: Term, context: Context, effort: Effort, depth: int = 0) -> Draft | None: ...

    def label(self, statement: Term | None = None) -> str:
        """A new label. A statement keeps the one that it got first, so that a context which is built again is recognised."""

    def spend(self, fuel: int) -> None:
        """Count work that is about to be done. The search is abandoned here once fuel or time has run out."""


@dataclass(frozen=True)
class Attempt:
    """A goal in a context, at one level of effort. `depth` counts the lemmas that it lies within."""

    search: Search
    goal: Term
    context: Context
    effort: Effort
    depth: int

    @property
    def names(self) -> Mapping[Term, Term]:
        """The terms that a reader sees only by their names."""
        return self.search.guidance.folder.names

    @property
    def kind(self) -> str:
        """What a table of tactics goes by: the operator at the top of the goal, or "false"."""
        return "false" if self.goal is FALSE else self.goal.op

    @property
    def strict(self) -> bool:
        return 0 not in RELATIONS.get(self.goal.op, ())

    @property
    def may_use_lemmas(self) -> bool:
        return self.depth < budgets.MAX_DEPTH

    @cached_property
    def gap(self) -> Term:
        """Of a relation: its larger side less its smaller."""
        return difference(self.goal) if self.goal is not FALSE else ZERO

    @cached_property
    def factored_gap(self) -> Term:
        return self.factored(self.gap)

    @cached_property
    def certifier(self) -> Certifier:
        return self.certifier_in(self.context)

    @property
    def is_bulky(self) -> bool:
        return len(self.certifier.raw) * len(unknowns(self.certifier.raw)) > budgets.BULKY

    def certifier_in(self, context: Context) -> Certifier:
        return Certifier(self.goal, context, self.search.guidance.squares, self.writer, self.search.guidance.folder.fold)

    def writer(self, t: Term) -> Writer:
        """One that prefers the file's names, and the quantities whose signs are known."""
        facts = [difference(f) for _, f in self.context.facts if f.op in RELATIONS and f.op not in ("=", "!=")]
        named = [core for core, name in self.names.items() if name.op in ("$", "subs")]
        return Writer([t], [other for other in [*named, *facts] if is_polynomial(other)])

    def is_negative(self, t: Term) -> bool:
        """By the samples."""
        return self.context.hopeless(node(">=", t, ZERO)) and not self.context.hopeless(node("<=", t, ZERO))

    def factored(self, t: Term) -> Term:
        return self.writer(t).factored(t, self.is_negative)

    def prove(self, goal: Term, context: Context) -> Draft | None:
        """A goal that takes this one's place, at the same depth."""
        return self.search.prove(goal, context, self.effort, self.depth)

    def lemma(self, statement: Term, context: Context, effort: Effort | None = None) -> Lemma | None:
        proof = self.search.prove(statement, context, self.effort if effort is None else effort, self.depth + 1)
        return None if proof is None else self.labelled(statement, proof)

    def labelled(self, statement: Term, proof: Draft) -> Lemma:
        return Lemma(self.search.label(statement), statement, proof)
