"""Deciding one step: can its assumptions be met, is it defined, is it true, and what shows it."""

import time
from collections.abc import Iterator, Sequence
from typing import Any

from ..errors import InternalError
from ..kernel.ledger import weigh
from ..kernel.meaning import analyse, bare, negate
from ..kernel.proofs import facts_of
from ..kernel.terms import FALSE, ZERO, Rejected, Term, node, subterms, symbol
from ..language.folding import Folder
from ..language.printer import show
from .context import Context, Draft, cited
from .problem import Finding, Problem, connected, quantified, transcendental
from .prover import EFFORTS, OutOfTime, Prover
from .solver import glance, satisfiable
from .witness import Point, by_solver, completed, counterexample, find_point, satisfies

CHEAP_EFFORT = 1
GLANCE_SECONDS = 0.01


def decide(problem: Problem, seconds: float) -> Iterator[Finding]:
    """Yields better and better findings, so that the best so far survives a worker that has to be killed."""
    try:
        yield from Decision(problem, time.monotonic() + 0.95 * seconds).findings()
    except Rejected as error:
        yield problem.record(verdict="unknown", reason=str(error))


def _flat(*formulas: Term) -> list[Term]:
    return [part for f in formulas for _, part in facts_of("", f)]


class Decision:
    def __init__(self, problem: Problem, deadline: float) -> None:
        self.problem, self.deadline, self.scope = problem, deadline, problem.scope
        self.facts = problem.facts()
        self.assumed = list(dict.fromkeys(f for _, f in self.facts))
        self.claim = self.scope.unfold(problem.claim)
        self.domain, self.goal = analyse(self.claim)
        self.near = connected(self.assumed, self.claim.symbols)
        hints = [*problem.squares, *(value for _, value in problem.take)]
        self.folder = Folder(self.scope, [problem.claim, *(c for _, c in problem.lemmas), *problem.assumptions.values(), *hints])
        squares = [t for t in (self.scope.unfold(s) for s in problem.squares) if all(p.op != "if" for p in subterms(t))]
        take = {name: bare(self.scope.unfold(value)) for name, value in problem.take}
        self.prover = Prover(self.folder, [name for name, _ in problem.lemmas], list(map(bare, squares)), take, deadline)
        self.allowed: Point = {}
        self.proofs: dict[int, Draft] = {}

    def _unknown(self, reason: str) -> Finding:
        return self.problem.record(verdict="unknown", reason=reason)

    def _written(self, point: Point) -> dict[str, str]:
        plain = Folder(self.scope)
        return {name: show(plain.fold(value)) for name, value in completed(self.allowed | point, self.claim.symbols).items()}

    def _accepted(self, record: Finding) -> bool:
        try:
            weigh(record, self.scope, self.problem.lemma_facts(record["uses"]))
        except Rejected:
            return False
        return True

    def _found(self, verdict: str, point: Point) -> Finding:
        """A witness, or the solver's word where the kernel cannot evaluate the claim."""
        record = self.problem.record(verdict=verdict, point=self._written(point))
        if self._accepted(record):
            return record
        if any(t.op == "**" for t in subterms(self.claim)) or (transcendental(self.claim) and verdict == "refuted"):
            return self._unknown(self._outside())
        if not quantified(self.claim, *self.assumed) and satisfies([*self.assumed, *self.domain, self.goal], self.allowed | point):
            raise InternalError(f"the kernel finds {show(self.problem.claim)} true at Z3's counterexample")
        return self._solvers_word(verdict, point)

    def _solvers_word(self, verdict: str, point: Point, solver: str = "Z3") -> Finding:
        field = "point" if satisfies(self.assumed, self.allowed | point) else "near"
        return self.problem.record(verdict=verdict, solver=solver, **{field: self._written(point)})

    def _outside(self) -> str:
        found = transcendental(self.claim, *self.assumed) or self.claim
        what = "a symbolic exponent, defined here only for a positive base" if found.op == "**" else found.op
        return f"{show(self.folder.fold(bare(found)))} is outside polynomial arithmetic and radicals ({what}): only identities are proved there"

    def _counter(self, k: int) -> list[Term]:
        """What it takes for the k-th obligation to fail, given those before it."""
        return list(dict.fromkeys([*self.near, *_flat(*self.domain[:k], negate([*self.domain, self.goal][k]))]))

    def findings(self) -> Iterator[Finding]:
        answer = find_point(self.assumed, self.deadline)
        if answer.possible is False:
            yield from self._vacuous()
            return
        if answer.point is None or (transcendental(*self.assumed) and not satisfies(self.assumed, answer.point)):
            yield self._unknown(self._outside() if transcendental(*self.assumed) else "no point was found that meets the assumptions")
            return
        self.allowed = answer.point
        obligations, doubt = [*self.domain, self.goal], ""
        for k, obligation in enumerate(obligations):
            verdict = "undefined" if k < len(self.domain) else "refuted"
            if verdict == "refuted" and transcendental(self.goal):
                yield self._unknown(doubt) if doubt else self._identity()
                return
            if self._search(k, 0):
                continue
            sampled = counterexample(self._counter(k), len(self.near) if verdict == "refuted" else len(self._counter(k)))
            if sampled is not None:
                yield self._found(verdict, sampled)
                self._confirm(self._counter(k), True)
                return
            possible = glance(self._counter(k), GLANCE_SECONDS)
            if possible is not True and self._search(k, CHEAP_EFFORT, share=0.3):
                continue
            answer = by_solver(self._counter(k), self._part(0.6)) if possible is not False else None
            if answer and answer.possible:
                guessed = transcendental(obligation, *self.near, *self.domain[:k]) and not satisfies(self._counter(k), answer.point or {})
                yield self._unknown(self._outside()) if guessed or answer.point is None else self._found(verdict, answer.point)
                return
            if answer and answer.possible is None and not self._search(k, EFFORTS - 1, share=0.6):
                answer = by_solver(self._counter(k), self.deadline)
                if answer.point is not None and satisfies(self._counter(k), answer.point):
                    yield self._found(verdict, answer.point)
                    return
                if answer.possible is not False:
                    what = "the claim" if verdict == "refuted" else f"whether {show(self.folder.fold(obligation))}, as the claim needs,"
                    doubt = doubt or f"neither a proof nor a counterexample for {what} was found in the time allowed"
        if doubt:
            yield self._unknown(doubt)
            return
        if len(self.proofs) < len(obligations):
            yield self._solvers_word("proved", {})
            if not self.problem.thorough or not all(self._search(k, EFFORTS - 1) for k in range(len(obligations))):
                return
        yield from self._certified()

    def _part(self, share: float) -> float:
        return time.monotonic() + share * (self.deadline - time.monotonic())

    def _search(self, k: int, effort: int, share: float = 1.0) -> bool:
        if k not in self.proofs:
            lemmas = [] if self.problem.guessed and effort > CHEAP_EFFORT else self.problem.lemma_facts()
            known = [*lemmas, *(("domain", c) for c in self.domain[:k])]
            context = Context(self.facts, self.near, self.claim.symbols).knowing(known)
            self.prover.allow(effort, self._part(share))
            try:
                proof = self.prover.prove([*self.domain, self.goal][k], context, effort)
            except (OutOfTime, Rejected, OverflowError):
                return False
            self.proofs |= {k: proof} if proof else {}
        return k in self.proofs

    def _proof_record(self) -> Finding | None:
        *domain, proof = drafts = [self.proofs[k] for k in sorted(self.proofs)]
        fields: dict[str, Any] = {"point": self._written({}), "domain": self.prover.written(domain), "proof": self.prover.written(proof)}
        every, used = list(self.prover.lemmas), set().union(*map(cited, drafts))
        options = (self.problem.record(verdict="proved", uses=uses, **fields) for uses in ([n for n in every if n in used], every))
        return next(filter(self._accepted, options), None)

    def _certified(self) -> Iterator[Finding]:
        if record := self._proof_record():
            yield record
            if any(t.op in ("<", "<=", ">", ">=", "!=") for t in subterms(self.claim)):
                self._confirm(self._counter(len(self.domain)), False)
        elif all(satisfiable(self._counter(k), self.deadline).possible is False for k in sorted(self.proofs)):
            yield self._solvers_word("proved", {})
        else:
            yield self._unknown("the kernel could not check the proof that was found, and the solver did not confirm it")

    def _confirm(self, formulas: Sequence[Term], possible: bool) -> None:
        """A second opinion on what the kernel accepted."""
        if not transcendental(*formulas) and not quantified(*formulas) and glance(formulas, GLANCE_SECONDS, tuned=False) is (not possible):
            kind = "witness" if possible else "certificate"
            raise InternalError(f"Z3 contradicts the {kind} for {show(self.problem.claim)}")

    def _identity(self) -> Finding:
        equations = _flat(self.goal)
        if any(f.op != "=" for f in equations):
            return self._unknown(self._outside())
        if self._search(len(self.domain), 0) and len(self.proofs) > len(self.domain) and (record := self._proof_record()):
            return record
        from .identities import is_identity

        known = [*self.near, *_flat(*self.domain)]
        positive = [s for s in sorted(self.claim.symbols) if glance([*known, node("<=", symbol(s), ZERO)], 0.2) is False]
        values = {f.args[0].name: f.args[1] for f in self.near if f.op == "=" and f.args[0].op == "$" and not f.args[1].symbols}
        if all(is_identity(f, positive, values) for f in equations):
            return self._solvers_word("proved", {}, "SymPy")
        return self._unknown(self._outside())

    def _vacuous(self) -> Iterator[Finding]:
        """Name a set of assumptions that clash, from which none can be left out, and derive the contradiction."""
        clash = list(self.problem.assumptions)
        yield self.problem.record(verdict="vacuous", solver="Z3", clash=clash)
        for name in list(clash):
            others = [f for label, f in self.facts if label in clash and label != name]
            if find_point(others, min(self._part(0.3), time.monotonic() + 1)).possible is False:
                clash = [other for other in clash if other != name]
        yield self.problem.record(verdict="vacuous", solver="Z3", clash=clash)
        facts = [fact for fact in self.facts if fact[0] in clash]
        self.prover.allow(CHEAP_EFFORT + 1, self.deadline)
        try:
            proof = self.prover.prove(FALSE, Context(facts, [f for _, f in facts], frozenset()), CHEAP_EFFORT + 1)
        except (OutOfTime, Rejected):
            return
        if proof and self._accepted(record := self.problem.record(verdict="vacuous", clash=clash, proof=self.prover.written(proof))):
            yield record
