"""What it means that a link is no identity: a slip with its mend, or a case with its condition."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations
from typing import TYPE_CHECKING

from isr_symbolic.engine.pool import Job
from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.terms import ONE, ZERO, Term, literal, node, subterms, symbol
from isr_symbolic.language.build import conjuncts, joined
from isr_symbolic.language.printer import show
from isr_symbolic.search.problem import Problem

from .findings import AuditStep, Mend
from .mends import BLANK, variants
from .reading.operators import names_in
from .trial import Trial

if TYPE_CHECKING:
    from .hints import Hints

MAX_CONDITION = 100  # characters; a longer condition explains nothing
MAX_TRIES = 3  # conditions, or mends, that are put to the prover
_IMAGINARY = node("=", node("+", node("^", symbol("i"), literal(2)), ONE), ZERO)


def _guess(problem: Problem, stated: Sequence[Term], changed: Sequence[Term], is_claimed: bool) -> Iterator["Hints"]:
    """A job. Only the worker loads NumPy."""
    from .hints import guess

    return guess(problem, stated, changed, is_claimed)


def _positive_divisors(term: Term) -> list[Term]:
    """What an author needs who divides an inequality."""
    return [node(">", t.args[1], ZERO) for t in subterms(term) if t.op == "/" and t.args[1].symbols]


def _is_implicit(f: Term) -> bool:
    return f.op == "=" and not f.args[0].symbols.isdisjoint(f.args[1].symbols)


def _hints(trial: Trial, stated: Sequence[tuple[Term, Term]]) -> tuple["Hints | None", Mend | None]:
    """The worker's guesses, and the first change among them that is proved to mend the link."""
    question, formula = trial.question, trial.question.formula
    is_even = all(side.symbols for side in formula.args) or not names_in(formula)  # letters on both sides, or on neither
    is_calculation = formula.op in ("=", "iff") and is_even and trial.may_cancel()
    options = variants(formula) if is_calculation or (question.standing != "posed" and not trial.caveat) else []
    if trial.caveat and question.standing != "posed" and not options:
        return None, None
    changed = trial.meanings([option.build(BLANK) for option in options], question.entry)
    arguments = trial.problem(trial.claim)[1], [f for _, f in stated], [f for _, f in changed], question.standing == "claimed"
    seconds = trial.short if question.standing == "posed" or trial.caveat else trial.seconds
    hints = trial.pool.run(Job(seconds, _guess, *arguments)).result
    if hints is None or (hints.is_rounded and question.standing == "posed"):
        return hints, None
    likely = sorted(hints.mends, key=lambda pair: pair[1].denominator > 1)[:MAX_TRIES]
    # Many a condition holds once a term is struck out, so that is no sign of a slip in one.
    tried = (options[changed[i][0]].filled(value) for i, value in likely)
    tried = (mend for mend in tried if mend.formula is not formula)  # as it is, if the link is true and was just not proved
    mends = (mend for mend in tried if not mend.strikes_out or (question.standing != "posed" and not trial.caveat))
    return hints, next((mend for mend in mends if _is_mended(trial, mend)), None)


def failure(trial: Trial, step: AuditStep) -> AuditStep:
    question = trial.question
    if question.standing == "posed" and not trial.may_cancel():  # it gives a value to something that has no formula
        return replace(step, verdict="conditional", reason=trial.caveat)
    near = [] if question.standing == "asserted" else trial.meanings(question.stated)
    stated = [(question.stated[i], meant) for i, meant in near if set(meant.args) != set(trial.claim.args)]
    hints, mend = _hints(trial, stated)
    if hints is None:
        verdict = {"asserted": "refuted", "claimed": "unknown", "posed": "conditional"}[question.standing]
        return replace(step, verdict=verdict, reason="it fails, but its cases were not searched" * (verdict == "unknown"))
    hints = replace(hints, cases=hints.cases or _unsampled_cases(trial, stated))
    excuse = _excuse(trial, hints, mend)
    if question.standing == "asserted" or (question.standing == "claimed" and not excuse):
        return replace(step, verdict="refuted", result=_plausible(trial, step, stated), difference=hints.difference, mend=mend)
    cases = [[stated[i] for i in case] for case in hints.cases]
    return replace(
        step, verdict="conditional", condition=_condition(trial, cases, hints), mend=mend, reason=trial.caveat or excuse
    )


def _unsampled_cases(trial: Trial, stated: Sequence[tuple[Term, Term]]) -> tuple[tuple[int, ...], ...]:
    """No sample meets x^2 = x, or x in {0, 1}. Before a link is called a slip, the nearest of those go to the prover."""
    equations = [(i, f) for i, (_, f) in enumerate(stated) if f.op == "or" or _is_implicit(f)]
    nearest = equations[:MAX_TRIES] if trial.question.standing == "claimed" else []
    return tuple((i,) for i, equation in nearest if trial.proves(trial.claim, [equation]))


def _is_mended(trial: Trial, mend: Mend) -> bool:
    return any(trial.proves(meant) for _, meant in trial.meanings([mend.formula]))


def _excuse(trial: Trial, hints: "Hints", mend: Mend | None) -> str:
    """Why a step of a calculation may be right, though it is no identity."""
    if trial.question.standing != "claimed":
        return ""
    if hints.cases:
        return "it seems to use a case that the text states"
    if hints.shares:
        return f"it seems to use {show(hints.shares)}"
    if lopsided := [name for name in hints.lopsided if name not in trial.question.free]:
        return f"{lopsided[0]} stands on one side only, so a value may have been put in for it"
    if _IMAGINARY in hints.conditions and "i" not in trial.question.free:
        return "i seems to be the imaginary unit"
    if trial.question.cue and trial.core.symbols and (mend is None or mend.strikes_out):
        return f"the text says '{trial.question.cue}', so it may rest on another equation or a case"
    return "it seems to hold for a range of values" * hints.holds_in_part


def _plausible(trial: Trial, step: AuditStep, stated: Sequence[tuple[Term, Term]]) -> Result | None:
    """A witness convinces more if it meets the bounds and the constraints that the text states."""
    own = trial.core.symbols
    bounds = [f for _, f in stated if f.symbols <= own and (f.op != "=" or len(f.symbols) > 1)]
    signs = [f for f in bounds if f.op == ">" and f.args[1] is ZERO]  # all the bounds may belong to several cases
    tries = (trial.decide(trial.claim, trial.short, each) for each in (bounds, signs) if each)
    return next((result for result in tries if result.verdict == "refuted"), step.result)


def _condition(trial: Trial, cases: Sequence[Sequence[tuple[Term, Term]]], hints: "Hints") -> Term | None:
    """The first that is proved to suffice: a case of the text, a natural range, or the zero of a factor."""
    symbols = [symbol(name) for name in sorted(trial.core.symbols)]
    natural = [node(">=", s, ONE) if s.name in trial.derivation.integers else node(">", s, ZERO) for s in symbols]
    is_solved = any(side.name and side.name not in other.symbols for side, other in permutations(trial.core.args, 2))
    own = [] if trial.caveat or is_solved else [natural] * hints.holds_in_part + [[zero] for zero in hints.conditions]
    own = [[hints.shares], *own] if hints.shares else own
    own += [_positive_divisors(trial.claim)] * (trial.claim.op == "iff" and not trial.caveat)
    options = [*cases, *([(f, f) for f in each] for each in own)]
    for option in [option for option in options if sum(len(show(f)) for f, _ in option) <= MAX_CONDITION][:MAX_TRIES]:
        if option and trial.proves(trial.claim, [meant for _, meant in option]):
            return joined("and", [part for shown, _ in option for part in ([shown] if shown.op == "&" else conjuncts(shown))])
    return None


def unassumed_values(trial: Trial) -> str:
    """A comment claims a statement for all values, though its author may have in mind those that the text has just given."""
    question, nearest = trial.question, dict[str, tuple[Term, Term]]()
    for i, meant in trial.meanings(question.stated) if not question.derivation.definitions else ():
        if meant.op == "=" and meant.args[0].name in trial.core.symbols - meant.args[1].symbols:
            nearest.setdefault(meant.args[0].name, (question.stated[i], meant))
    values = [pair for pair in nearest.values() if set(pair[1].args) != set(trial.claim.args)]
    if not values or not trial.proves(trial.claim, [meant for _, meant in (*values, *trial.meanings(question.given))]):
        return ""
    shown = " and ".join(show(f) for f, _ in reversed(values))
    return f"it holds if {shown}; the text says so, but only an isr comment makes that an assumption"


def nearest_mend(trial: Trial) -> Mend | None:
    return _hints(trial, ())[1]
