"""One link's verdict. The engine says whether it holds; what a failure means turns on whether the link was claimed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations
from typing import TYPE_CHECKING, Literal

from isr_symbolic.engine import jobs, reuse
from isr_symbolic.engine.checker import finding_of, problem_of
from isr_symbolic.engine.pool import Job, Pool
from isr_symbolic.engine.results import Result
from isr_symbolic.errors import InputError, InternalError
from isr_symbolic.kernel.ledger import Ledger
from isr_symbolic.kernel.meaning import analyse
from isr_symbolic.kernel.records import Record
from isr_symbolic.kernel.terms import ONE, ZERO, Rejected, Term, node, subterms, symbol
from isr_symbolic.language.build import conjuncts, joined
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.limits import unfold_within_limits
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation, Step
from isr_symbolic.model.reading.steps import unnamed
from isr_symbolic.search.problem import Problem, connected, transcendental

from .findings import AuditStep, Mend
from .glossary import Meaning
from .mends import BLANK, variants
from .reading.tokens import Unreadable

if TYPE_CHECKING:
    from .hints import Hints

# A link is `asserted` by a comment or a file, `claimed` by being a step of a calculation, and otherwise `posed`.
Standing = Literal["asserted", "claimed", "posed"]
UNCLAIMED_SHARE = (
    0.2  # of the time limit, for what cannot end in a failure, and for confirming a hint: a paper has hundreds of these
)
WITHOUT_MEANING = (Unreadable, Rejected, InputError, RecursionError)  # what a formula raises that cannot be put to the engine
MAX_CONDITION = 100  # characters; a longer condition explains nothing
MAX_TRIES = 3  # conditions, or mends, that are put to the prover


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
    where_defined: bool = False


def _guess(problem: Problem, stated: Sequence[Term], changed: Sequence[Term], is_claimed: bool) -> Iterator["Hints"]:
    """A job. Only the worker loads NumPy."""
    from .hints import guess

    return guess(problem, stated, changed, is_claimed)


def _whole_by_use(term: Term) -> set[str]:
    """The bounds of a sum, and the upper part of a binomial, are whole numbers whether or not the author says so."""
    places = [a for t in subterms(term) for a in {"sum": t.args[2:], "prod": t.args[2:], "binomial": t.args}.get(t.op, ())]
    return set().union(*(a.symbols for a in places))


class Judge:
    """It is made for one question. `blank` is the link's place and reading, with no verdict yet."""

    def __init__(self, question: Question, blank: AuditStep, pool: Pool, seconds: float) -> None:
        self.question, self.pool = question, pool
        self.short = UNCLAIMED_SHARE * seconds
        self.seconds = seconds
        meaning, d = question.mean(question.formula), question.derivation
        self.claim = meaning.term
        if not d.definitions and (whole := _whole_by_use(self.claim)):
            d = replace(d, integers=tuple(sorted({*d.integers, *whole})))
        self.derivation = replace(d, assumptions=())
        self.core = unfold_within_limits(self.claim, self.derivation.scope, statement=True)
        own = [(f, question.mean(f)) for f in question.given]
        given = self._relevant([(f, f) for f in question.assumptions] + [(f, meant.term) for f, meant in own])
        # An assumption about a function with no formula may tie down its arguments, in a way that the engine cannot see.
        unseen = (meant.caveat for _, meant in own if meant.symbols & meaning.symbols)
        self.caveat = question.doubt or meaning.caveat or next(filter(None, unseen), "")
        self.is_opaque = meaning.is_opaque
        self.assumptions = [f for _, f in given]
        domain = self._domain() if question.standing != "asserted" or question.where_defined else []
        self.assumptions += domain
        integers = tuple(name for name in self.derivation.integers if name in self.core.symbols)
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
        return [spelled(f) for f in analyse(self.core)[0] if f.symbols and not transcendental(f)]

    def _problem(self, claim: Term, more: Sequence[Term] = ()) -> tuple[Step, Problem]:
        step = Step("claim", claim, given=unnamed([*self.assumptions, *more]))
        return step, replace(problem_of(self.derivation, step.given, claim), thorough=False)

    def _decide(self, claim: Term, seconds: float, more: Sequence[Term] = ()) -> Result:
        """As for the step of a file, the kernel has the last word."""
        d, (step, problem) = self.derivation, self._problem(claim, more)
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

    def _proves(self, claim: Term, more: Sequence[Term] = ()) -> bool:
        return self._decide(claim, self.short, more).verdict == "proved"

    def proof(self) -> AuditStep | None:
        result = self._decide(self.claim, self.short)
        return replace(self.blank, verdict="proved", result=result) if result.verdict == "proved" else None

    def verdict(self) -> AuditStep:
        result = self._decide(self.claim, self.short if self.caveat or self.question.standing == "posed" else self.seconds)
        standing = self.question.standing
        if result.verdict == "undefined" and standing != "asserted":
            self.assumptions += [spelled(f) for f in analyse(self.core)[0] if f.symbols and transcendental(f)]
            self.blank, result = replace(self.blank, where_defined=True), self._decide(self.claim, self.short)
        step = replace(self.blank, result=result)
        if result.verdict == "proved":
            return replace(step, verdict="proved")
        if result.verdict == "vacuous":
            clash = " and ".join(map(show, result.clash))
            return replace(step, verdict="unknown", reason=f"nothing satisfies {clash}, which it needs or assumes")
        if result.verdict == "unknown" or self.is_opaque or (self.caveat and standing != "posed"):
            return replace(
                step, verdict="unknown", reason=f"it was not proved, and {self.caveat}" if self.caveat else result.reason
            )
        if result.verdict == "undefined":
            if standing == "asserted":
                return replace(step, verdict="undefined")
            return replace(step, verdict="unknown", reason="it is not defined everywhere, and it was not decided where it is")
        return self._failure(step)

    def _meanings(self, terms: Sequence[Term]) -> list[tuple[int, Term]]:
        """Of those that have one, by position."""
        found = []
        for i, term in enumerate(terms):
            with suppress(*WITHOUT_MEANING):
                unfold_within_limits(meant := self.question.mean(term).term, self.derivation.scope, statement=True)
                found.append((i, meant))
        return found

    def _failure(self, step: AuditStep) -> AuditStep:
        question = self.question
        near = [] if question.standing == "asserted" else self._meanings(question.stated)
        stated = [(question.stated[i], meant) for i, meant in near if set(meant.args) != set(self.claim.args)]
        is_calculation = question.formula.op == "=" and all(side.symbols for side in question.formula.args) and not self.caveat
        options = variants(question.formula) if question.standing != "posed" or is_calculation else []
        changed = self._meanings([option.build(BLANK) for option in options])
        arguments = self._problem(self.claim)[1], [f for _, f in stated], [f for _, f in changed], question.standing == "claimed"
        hints = self.pool.run(Job(self.seconds, _guess, *arguments)).result
        if hints is None:
            verdict = {"asserted": "refuted", "claimed": "unknown", "posed": "conditional"}[question.standing]
            return replace(step, verdict=verdict, reason="it fails, but its cases were not searched" * (verdict == "unknown"))
        mends = (options[changed[i][0]].filled(value) for i, value in hints.mends[:MAX_TRIES])
        mend = next((mend for mend in mends if self._is_mended(mend)), None)
        excuse = self._excuse(hints)
        if question.standing == "asserted" or (question.standing == "claimed" and not excuse):
            return replace(step, verdict="refuted", result=self._plausible(step, stated), difference=hints.difference, mend=mend)
        cases = [[stated[i] for i in case] for case in hints.cases]
        return replace(
            step, verdict="conditional", condition=self._condition(cases, hints), mend=mend, reason=self.caveat or excuse
        )

    def _is_mended(self, mend: Mend) -> bool:
        return any(self._proves(meant) for _, meant in self._meanings([mend.formula]))

    def _excuse(self, hints: "Hints") -> str:
        """Why a step of a calculation may be right, though it is no identity."""
        if self.question.standing != "claimed":
            return ""
        if hints.cases:
            return "it seems to use a case that the text states"
        if lopsided := [name for name in hints.lopsided if name not in self.question.free]:
            return f"{lopsided[0]} stands on one side only, so a value may have been put in for it"
        return "it seems to hold for a range of values" * hints.holds_in_part

    def _plausible(self, step: AuditStep, stated: Sequence[tuple[Term, Term]]) -> Result | None:
        """A witness convinces more if it meets the bounds and the constraints that the text states."""
        own = self.core.symbols
        bounds = [f for _, f in stated if f.symbols <= own and (f.op != "=" or len(f.symbols) > 1)]
        signs = [f for f in bounds if f.op == ">" and f.args[1] is ZERO]  # all the bounds may belong to several cases
        tries = (self._decide(self.claim, self.short, each) for each in (bounds, signs) if each)
        return next((result for result in tries if result.verdict == "refuted"), step.result)

    def _condition(self, cases: Sequence[Sequence[tuple[Term, Term]]], hints: "Hints") -> Term | None:
        """The first that is proved to suffice: a case of the text, a natural range, or the zero of a factor."""
        symbols = [symbol(name) for name in sorted(self.core.symbols)]
        natural = [node(">=", s, ONE) if s.name in self.derivation.integers else node(">", s, ZERO) for s in symbols]
        is_solved = any(side.name and side.name not in other.symbols for side, other in permutations(self.core.args, 2))
        own = [] if self.caveat or is_solved else [natural] * hints.holds_in_part + [[zero] for zero in hints.conditions]
        options = [*cases, *([(f, f) for f in each] for each in own)]
        for option in [option for option in options if sum(len(show(f)) for f, _ in option) <= MAX_CONDITION][:MAX_TRIES]:
            if option and self._proves(self.claim, [meant for _, meant in option]):
                return joined("and", [part for shown, _ in option for part in ([shown] if shown.op == "&" else conjuncts(shown))])
        return None
