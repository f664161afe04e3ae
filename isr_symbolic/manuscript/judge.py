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
from isr_symbolic.kernel.terms import ONE, ZERO, Rejected, Term, literal, node, substitute, subterms, symbol
from isr_symbolic.language.build import conjuncts, joined
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.limits import unfold_within_limits
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation, Step
from isr_symbolic.model.reading.steps import unnamed
from isr_symbolic.search.problem import Problem, connected, transcendental

from .findings import VERDICTS, AuditStep, Mend
from .meaning.glossary import Meaning
from .meaning.unknowns import STAND_IN
from .mends import BLANK, variants
from .reading.tokens import Unreadable

if TYPE_CHECKING:
    from .hints import Hints

# An exact link is `asserted` by a comment or a file, `claimed` by being a step of a calculation, and otherwise `posed`.
Standing = Literal["asserted", "claimed", "posed", "approximate"]
# Of the time limit, for what cannot end in a failure, and for confirming a hint: a paper has hundreds of these.
UNCLAIMED_SHARE = 0.2
WITHOUT_MEANING = (Unreadable, Rejected, InputError, RecursionError)  # what a formula raises that cannot be put to the engine
MAX_CONDITION = 100  # characters; a longer condition explains nothing
MAX_TRIES = 3  # conditions, or mends, that are put to the prover
_IMAGINARY = node("=", node("+", node("^", symbol("i"), literal(2)), ONE), ZERO)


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
    cue: str = ""  # a word in the prose by which it may rest on something else, unless one change mends it
    where_defined: bool = False
    entry: str = ""  # the place in a vector or a matrix to which the question is narrowed


def _guess(problem: Problem, stated: Sequence[Term], changed: Sequence[Term], is_claimed: bool) -> Iterator["Hints"]:
    """A job. Only the worker loads NumPy."""
    from .hints import guess

    return guess(problem, stated, changed, is_claimed)


def _whole_by_use(term: Term) -> set[str]:
    """The bounds of a sum, and the upper part of a binomial, are whole numbers whether or not the author says so."""
    places = [a for t in subterms(term) for a in {"sum": t.args[2:], "prod": t.args[2:], "binomial": t.args}.get(t.op, ())]
    return set().union(*(a.symbols for a in places))


def _filled_ranges(term: Term, declared: frozenset[str]) -> list[Term]:
    """An author who sums from 1 to n means n >= 1, unless a comment says what n is."""
    series = [t for t in subterms(term) if t.op in ("sum", "prod")]
    bounds = [node(">=", t.args[3], t.args[2]) for t in series]
    excluded = declared.union(t.args[1].name for t in series)
    return list(dict.fromkeys(f for f in bounds if f.symbols and excluded.isdisjoint(f.symbols)))


def _is_implicit(f: Term) -> bool:
    return f.op == "=" and not f.args[0].symbols.isdisjoint(f.args[1].symbols)


def _narrowed(meaning: Meaning, entry: str) -> Term:
    return dict(meaning.entries).get(entry, meaning.term)


class Judge:
    """It is made for one question. `blank` is the link's place and reading, with no verdict yet."""

    def __init__(self, question: Question, blank: AuditStep, pool: Pool, seconds: float) -> None:
        self.question, self.pool = question, pool
        self.short = UNCLAIMED_SHARE * seconds
        self.seconds = seconds
        meaning, d = question.mean(question.formula), question.derivation
        self.claim, self.entries = _narrowed(meaning, question.entry), () if question.entry else meaning.entries
        parts = dict(meaning.stand_ins)
        if not d.definitions and (whole := _whole_by_use(self.claim)):
            d = replace(d, integers=tuple(sorted({*d.integers, *whole})))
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
        if self.question.standing == "approximate" or self.is_opaque:
            has_order = any(t.op == "order" for t in subterms(self.question.formula))  # two such terms do not cancel
            proof = self.proof() if self._may_cancel() and not has_order else None
            return replace(proof, where_defined=proof.where_defined or self.is_opaque) if proof else self._unchecked()
        return (self.proof() or self._by_entries()) if self.entries else self._verdict()

    def _may_cancel(self) -> bool:
        """Whether a proof is worth seeking: the sides of an equation must have the same unknown parts."""
        sides = [{name for name in side.symbols if name.startswith(STAND_IN)} for side in self.claim.args]
        return self.claim.op != "=" or sides[0] == sides[1] or not all(side.symbols for side in self.claim.args)

    def _unchecked(self) -> AuditStep:
        if self.question.standing == "approximate":
            return replace(self.blank, verdict="unknown", reason="it is an approximation, and its error is not estimated")
        mend = self._hints(())[1] if self.question.standing != "posed" and not self.entries else None
        return replace(self.blank, verdict="unknown", reason=f"it was not proved, and {self.caveat}", mend=mend)

    def _by_entries(self) -> AuditStep:
        """The verdict of the worst entry. If one entry of a calculation seems to be a case, the others may be so too."""
        steps = []
        for place, _ in self.entries:
            judge = Judge(replace(self.question, entry=place), self.blank, self.pool, self.seconds)
            steps.append(step := replace(judge.verdict(), entry=place))
            if step.verdict == "conditional":
                return replace(step, condition=step.condition if self._is_enough(step.condition) else None)
        worst = min(steps, key=lambda step: VERDICTS.index(step.verdict))
        return replace(worst, entry="") if worst.verdict == "proved" else worst

    def _is_enough(self, condition: Term | None) -> bool:
        return any(self._proves(self.claim, [meant]) for _, meant in self._meanings([condition] if condition else []))

    def _verdict(self) -> AuditStep:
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
        if result.verdict == "unknown" or (self.caveat and standing != "posed"):
            reason = f"it was not proved, and {self.caveat}" if self.caveat else result.reason
            return replace(
                step, verdict="unknown", reason=reason, mend=self._hints(())[1] if result.verdict == "refuted" else None
            )
        if result.verdict == "undefined":
            if standing == "asserted":
                return replace(step, verdict="undefined")
            return replace(step, verdict="unknown", reason="it is not defined everywhere, and it was not decided where it is")
        return self._failure(step)

    def _meanings(self, terms: Sequence[Term], entry: str = "") -> list[tuple[int, Term]]:
        """Of those that have one, by position."""
        found = []
        for i, term in enumerate(terms):
            with suppress(*WITHOUT_MEANING):
                unfold_within_limits(meant := _narrowed(self.question.mean(term), entry), self.derivation.scope, statement=True)
                found.append((i, meant))
        return found

    def _hints(self, stated: Sequence[tuple[Term, Term]]) -> tuple["Hints | None", Mend | None]:
        """The worker's guesses, and the first change among them that is proved to mend the link."""
        question, formula = self.question, self.question.formula
        is_calculation = formula.op in ("=", "iff") and all(side.symbols for side in formula.args) and self._may_cancel()
        options = variants(formula) if is_calculation or (question.standing != "posed" and not self.caveat) else []
        if self.caveat and question.standing != "posed" and not options:
            return None, None
        changed = self._meanings([option.build(BLANK) for option in options], question.entry)
        arguments = self._problem(self.claim)[1], [f for _, f in stated], [f for _, f in changed], question.standing == "claimed"
        seconds = self.short if question.standing == "posed" else self.seconds
        hints = self.pool.run(Job(seconds, _guess, *arguments)).result
        likely = sorted(hints.mends if hints else (), key=lambda pair: pair[1].denominator > 1)[:MAX_TRIES]
        # Many a condition holds once a term is struck out, so that is no sign of a slip in one.
        tried = (options[changed[i][0]].filled(value) for i, value in likely)
        mends = (mend for mend in tried if not mend.strikes_out or (question.standing != "posed" and not self.caveat))
        return hints, next((mend for mend in mends if self._is_mended(mend)), None)

    def _failure(self, step: AuditStep) -> AuditStep:
        question = self.question
        if question.standing == "posed" and not self._may_cancel():  # it gives a value to something that has no formula
            return replace(step, verdict="conditional", reason=self.caveat)
        near = [] if question.standing == "asserted" else self._meanings(question.stated)
        stated = [(question.stated[i], meant) for i, meant in near if set(meant.args) != set(self.claim.args)]
        hints, mend = self._hints(stated)
        if hints is None:
            verdict = {"asserted": "refuted", "claimed": "unknown", "posed": "conditional"}[question.standing]
            return replace(step, verdict=verdict, reason="it fails, but its cases were not searched" * (verdict == "unknown"))
        hints = replace(hints, cases=hints.cases or self._unsampled_cases(stated))
        excuse = self._excuse(hints, mend)
        if question.standing == "asserted" or (question.standing == "claimed" and not excuse):
            return replace(step, verdict="refuted", result=self._plausible(step, stated), difference=hints.difference, mend=mend)
        cases = [[stated[i] for i in case] for case in hints.cases]
        return replace(
            step, verdict="conditional", condition=self._condition(cases, hints), mend=mend, reason=self.caveat or excuse
        )

    def _unsampled_cases(self, stated: Sequence[tuple[Term, Term]]) -> tuple[tuple[int, ...], ...]:
        """No sample meets x^2 = x, or x in {0, 1}. Before a link is called a slip, the nearest of those go to the prover."""
        equations = [(i, f) for i, (_, f) in enumerate(stated) if f.op == "or" or _is_implicit(f)]
        nearest = equations[:MAX_TRIES] if self.question.standing == "claimed" else []
        return tuple((i,) for i, equation in nearest if self._proves(self.claim, [equation]))

    def _is_mended(self, mend: Mend) -> bool:
        return any(self._proves(meant) for _, meant in self._meanings([mend.formula]))

    def _excuse(self, hints: "Hints", mend: Mend | None) -> str:
        """Why a step of a calculation may be right, though it is no identity."""
        if self.question.standing != "claimed":
            return ""
        if hints.cases:
            return "it seems to use a case that the text states"
        if hints.shares:
            return f"it seems to use {show(hints.shares)}"
        if lopsided := [name for name in hints.lopsided if name not in self.question.free]:
            return f"{lopsided[0]} stands on one side only, so a value may have been put in for it"
        if _IMAGINARY in hints.conditions and "i" not in self.question.free:
            return "i seems to be the imaginary unit"
        if self.question.cue and self.core.symbols and (mend is None or mend.strikes_out):
            return f"after the word '{self.question.cue}', it may rest on another equation or a case"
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
        own = [[hints.shares], *own] if hints.shares else own
        options = [*cases, *([(f, f) for f in each] for each in own)]
        for option in [option for option in options if sum(len(show(f)) for f, _ in option) <= MAX_CONDITION][:MAX_TRIES]:
            if option and self._proves(self.claim, [meant for _, meant in option]):
                return joined("and", [part for shown, _ in option for part in ([shown] if shown.op == "&" else conjuncts(shown))])
        return None
