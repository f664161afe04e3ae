"""Putting one link to the engine: what it means, what it may assume, and what the kernel admits."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from isr_symbolic.engine import jobs, reuse
from isr_symbolic.engine.checker import finding_of, problem_of
from isr_symbolic.engine.pool import Job, Pool
from isr_symbolic.engine.results import Result
from isr_symbolic.errors import InputError, InternalError
from isr_symbolic.kernel.ledger import Ledger
from isr_symbolic.kernel.meaning import analyse
from isr_symbolic.kernel.records import Record
from isr_symbolic.kernel.terms import Rejected, Term, node, substitute, subterms
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.limits import unfold_within_limits
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation, Step
from isr_symbolic.model.reading.steps import unnamed
from isr_symbolic.search.problem import Problem, connected, transcendental

from .findings import AuditStep
from .meaning.glossary import Meaning
from .meaning.unknowns import STAND_IN
from .reading.tokens import Unreadable

# An exact link is `asserted` by a comment or a file, `claimed` by being a step of a calculation, and otherwise `posed`.
Standing = Literal["asserted", "claimed", "posed", "approximate"]
# Of the time limit, for what cannot end in a failure, and for confirming a hint: a paper has hundreds of these.
UNCLAIMED_SHARE = 0.2
WITHOUT_MEANING = (Unreadable, Rejected, InputError, RecursionError)  # what a formula raises that cannot be put to the engine


@dataclass(frozen=True)
class Question:
    """`given`, `stated` and `formula` are in the manuscript's words, which `mean` turns into the derivation's.

    `stated` are conditions that the text names, nearest first. `free` are the symbols that are known to have no formula.
    """

    formula: Term
    standing: Standing
    derivation: Derivation
    mean: Callable[[Term], Meaning]
    assumptions: tuple[Term, ...] = ()
    given: tuple[Term, ...] = ()
    stated: tuple[Term, ...] = ()
    free: frozenset[str] = frozenset()
    doubt: str = ""
    cue: str = ""  # words in the text by which it may rest on something else, unless one change mends it
    where_defined: bool = False
    entry: str = ""  # the place in a vector or a matrix to which the question is narrowed


def _whole_by_use(term: Term, declared: Sequence[str], parts: dict[str, Term]) -> set[str]:
    """The bounds of a sum, and the parts of a binomial, are whole numbers whether or not the author says so."""
    places = [a for t in subterms(term) for a in {"sum": t.args[2:], "prod": t.args[2:], "binomial": t.args}.get(t.op, ())]
    whole = set(declared).union(*map(_counts_in, places))
    if loose := next((a for a in places if not a.symbols <= whole), None):
        shown = show(substitute(loose, parts))
        raise Unreadable(f"{shown} must be a whole number here; if its symbols are whole, say so with 'isr: integer'")
    return whole


def _counts_in(bound: Term) -> set[str]:
    """That xN is whole does not make x so."""
    parts = [a for a in bound.args if a.symbols]
    is_plain = bound.op in ("+", "-", "min", "max") or len(parts) == 1
    return set().union(*map(_counts_in, parts)) if is_plain else {bound.name} - {""}


def _filled_ranges(term: Term, declared: frozenset[str]) -> list[Term]:
    """An author who sums from 1 to n means n >= 1, unless a comment says what n is."""
    series = [t for t in subterms(term) if t.op in ("sum", "prod")]
    bounds = [node(">=", t.args[3], t.args[2]) for t in series]
    excluded = declared.union(t.args[1].name for t in series)
    return list(dict.fromkeys(f for f in bounds if f.symbols and excluded.isdisjoint(f.symbols)))


def _narrowed(meaning: Meaning, entry: str) -> Term:
    return dict(meaning.entries).get(entry, meaning.term)


class Trial:
    """It is made for one question. `blank` is the link's place and reading, with no verdict yet."""

    def __init__(self, question: Question, blank: AuditStep, pool: Pool, seconds: float) -> None:
        self.question, self.blank, self.pool = question, blank, pool
        self.short = UNCLAIMED_SHARE * seconds
        self.seconds = seconds
        meaning, d = question.mean(question.formula), question.derivation
        self.claim, self.entries = _narrowed(meaning, question.entry), () if question.entry else meaning.entries
        parts = dict(meaning.stand_ins)
        if not d.definitions:
            d = replace(d, integers=tuple(sorted(_whole_by_use(self.claim, d.integers, parts))))
        self.derivation = replace(d, assumptions=())
        self.core = unfold_within_limits(self.claim, self.derivation.scope, statement=True)
        own = [(f, question.mean(f)) for f in question.given]
        given = self._relevant([(f, f) for f in question.assumptions] + [(f, meant.term) for f, meant in own])
        given += [] if d.definitions else [(substitute(f, parts), f) for f in _filled_ranges(self.claim, question.free)]
        # An assumption about a function with no formula may tie down its arguments, in a way that the engine cannot see.
        unseen = (meant.caveat for _, meant in own if meant.symbols & meaning.symbols)
        self.caveat = question.doubt or meaning.caveat or next(filter(None, unseen), "")
        self.is_opaque = meaning.is_opaque
        self.assumptions = [f for _, f in given]
        domain = self._domain() if question.standing != "asserted" or question.where_defined else []
        self.assumptions += domain
        integers = tuple(name for name in self.derivation.integers if name in self.core.symbols - parts.keys())
        self.blank = replace(
            blank,
            given=tuple(f for f, _ in given),
            where_defined=bool(domain),
            integers=integers,
            definitions=meaning.definitions,
        )

    def _relevant(self, given: Sequence[tuple[Term, Term]]) -> list[tuple[Term, Term]]:
        cores = [unfold_within_limits(meant, self.derivation.scope, statement=True) for _, meant in given]
        kept = connected(cores, self.core.symbols)
        return [pair for pair, core in zip(given, cores, strict=True) if core in kept]

    def _domain(self) -> list[Term]:
        """An author who writes a quotient means it where it has a value."""
        conditions = [spelled(f) for f in analyse(self.core)[0] if f.symbols and not transcendental(f)]
        # That x^k has a value throughout a sum mostly goes without saying, and to assume it leads the prover astray.
        has_sum = not self.is_opaque and any(t.op in ("sum", "prod") for t in subterms(self.claim))
        return [f for f in conditions if not (has_sum and f.op in ("or", "not") and self.proves(f))]

    def problem(self, claim: Term, more: Sequence[Term] = ()) -> tuple[Step, Problem]:
        step = Step("claim", claim, given=unnamed([*self.assumptions, *more]))
        return step, replace(problem_of(self.derivation, step.given, claim), thorough=False)

    def decide(self, claim: Term, seconds: float, more: Sequence[Term] = ()) -> Result:
        """As for the step of a file, the kernel has the last word."""
        d, (step, problem) = self.derivation, self.problem(claim, more)
        if (finding := reuse.recall_checked(self.pool.store, problem, seconds)) is None:
            finding = finding_of(job := self.pool.run(Job(seconds, jobs.decide, problem, seconds)))
            if not job.trouble:
                reuse.keep(self.pool.store, problem, seconds, finding)
        record: Record = {"id": step.id, **finding.record(problem)}
        ledger = Ledger(d.definition_texts, None)
        ledger.scope = d.scope
        try:
            return Result(d, step, record, ledger.admit(record))
        except Rejected as error:
            raise InternalError(f"the kernel rejected the evidence for {self.blank.source}:{self.blank.line}: {error}") from None

    def proves(self, claim: Term, more: Sequence[Term] = ()) -> bool:
        return self.decide(claim, self.short, more).verdict == "proved"

    def may_cancel(self) -> bool:
        """Whether a proof is worth seeking: the sides of an equation have the same unknown parts, or a calculation drops some."""
        if self.claim.op != "=" or not all(side.symbols for side in self.claim.args):
            return True
        left, right = ({name for name in side.symbols if name.startswith(STAND_IN)} for side in self.claim.args)
        return left == right or (right < left and self.question.standing == "claimed" and not self.is_opaque)

    def meanings(self, terms: Sequence[Term], entry: str = "") -> list[tuple[int, Term]]:
        """Of those that have one, by position."""
        found = []
        for i, term in enumerate(terms):
            with suppress(*WITHOUT_MEANING):
                unfold_within_limits(meant := _narrowed(self.question.mean(term), entry), self.derivation.scope, statement=True)
                found.append((i, meant))
        return found
