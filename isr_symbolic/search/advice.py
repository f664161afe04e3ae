"""What a proved claim needs, and what would repair a claim that fails."""

import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from ..kernel.ledger import weigh
from ..kernel.meaning import analyse, assumed, bare, needs, negate
from ..kernel.proofs import direction, gap
from ..kernel.terms import ONE, RELATIONS, ZERO, Term, node, subterms, symbol
from ..language.folding import Folder, mentioned, with_names
from ..language.names import reading_order
from ..language.printer import show
from .boundaries import MAX_TERMS, Boundaries
from .conditions import TRIES, Clause, Learner
from .decide import decide
from .encoding import Ring, degrees, is_atom
from .findings import Advice, Need, Repair
from .forms import Writer, factors_of, replaced
from .problem import Problem, connected, flat, transcendental
from .solver import Answer, satisfiable
from .witness import among_samples, by_solver, completed, counterexample, find_point

MAX_REPAIRS = 4


def _proved(problem: Problem, seconds: float) -> str | None:
    """The kind of evidence, if the claim is proved."""
    best = None
    for best in decide(replace(problem, thorough=False), seconds):  # noqa: B007 (the last finding is the best)
        pass
    return weigh(best, problem.scope, problem.lemma_facts(best["uses"])) if best and best["verdict"] == "proved" else None


def _failure(problem: Problem, deadline: float, plain: bool) -> tuple[str, Answer]:
    """A point at which the claim is undefined or false."""
    claim = problem.scope.unfold(problem.claim)
    (domain, goal), every = analyse(claim), [f for _, f in problem.facts()]
    near = connected(every, claim.symbols)
    cases = [
        ("undefined" if k < len(domain) else "refuted", flat(*near, *domain[:k], negate(f)))
        for k, f in enumerate([*domain, goal])
    ]
    for solver in (False, True):
        for verdict, formulas in cases:
            if not solver:
                point = counterexample(formulas, len(formulas) - 1) if plain else among_samples(near, formulas, claim.symbols)
                answer = Answer(False) if point is None else Answer(True, point)
            else:
                answer = by_solver(formulas, deadline, TRIES) if plain else satisfiable(formulas, deadline, TRIES, fresh=False)
            if answer.point is not None:
                others = (find_point(every, deadline).point or {}) if plain else {}
                return verdict, Answer(True, completed(others | answer.point, claim.symbols))
            if answer.possible is not False:
                return verdict, Answer(None)
    return "proved", Answer(False)


def what_it_needs(problem: Problem, cited: Collection[str], witnesses: bool, seconds: float) -> Iterator[Advice]:
    """Leave the assumptions out one at a time. What remains cannot be cut further, though another set might also do."""
    deadline, plain = time.monotonic() + 0.9 * seconds, Folder(problem.scope)
    kept = dict(problem.assumptions)
    found: dict[str, Need] = {}

    def without(names: Collection[str]) -> tuple[str, Answer]:
        fewer = replace(problem, assumptions={name: f for name, f in kept.items() if name not in names}, lemmas=())
        verdict, answer = _failure(fewer, deadline, witnesses)
        if transcendental(problem.scope.unfold(problem.claim)) and verdict != "undefined" or answer.possible is None:
            return ("proved", Answer(False)) if _proved(fewer, min(deadline - time.monotonic(), 1.0)) else (verdict, Answer(None))
        return verdict, answer

    def so_far() -> Advice:
        listed = tuple(found.get(name, Need(name, f)) for name, f in kept.items())
        return Advice(needs=listed, complete=all(need.witness is not None for need in listed))

    yield so_far()
    if (spare := [name for name in kept if name not in cited]) and without(spare)[1].possible is False:
        kept = {name: f for name, f in kept.items() if name not in spare}
    for name in list(kept):
        yield so_far()
        verdict, answer = without([name])
        if answer.possible is False:
            del kept[name]
        elif answer.point is not None:
            found[name] = Need(name, kept[name], verdict, {k: show(plain.fold(v)) for k, v in answer.point.items()})
    yield so_far()


def _unknowns(region: Sequence[Term], claim: Term) -> set[str]:
    """Where nothing is declared a parameter, a symbol that an assumed equation pins down is taken as the unknown."""
    found: set[str] = set()
    for f in region:
        if f.op == "=" and len(f.symbols) > 1 and (shared := (f.symbols & claim.symbols) - found):
            ring = Ring([f])
            degree = dict(zip((t.name for t in ring.variables), degrees(ring.poly(gap(f)[0])), strict=True))
            found.add(max(shared, key=lambda name: (degree[name], name == f.args[0].name, reading_order(name))))
    return found


def _keys(f: Term) -> set[object]:
    return {direction(gap(t)[0])[0] for t in subterms(f) if t.op in RELATIONS}


@dataclass
class _Repairer:
    problem: Problem
    stated: Sequence[Term]  # conditions that the file uses elsewhere
    deadline: float

    def __post_init__(self) -> None:
        scope = self.problem.scope
        self.claim = scope.unfold(self.problem.claim)
        self.target = assumed(self.claim)
        self.region = connected([f for _, f in self.problem.facts()], self.claim.symbols)
        names = [n for n in mentioned([self.problem.claim, *self.problem.assumptions.values()], scope) if not scope.table[n][0]]
        cores = {symbol(name): scope.unfold(symbol(name)) for name in names}
        self.named = {
            name: core
            for name, core in cores.items()
            if core.op in ("+", "-", "*") and not needs(core) and all(t.op != "if" for t in subterms(core))
        }
        stated = [gap(t)[0] for f in self.stated for t in subterms(analyse(scope.unfold(f))[1]) if t.op in RELATIONS]
        symbols = self.claim.symbols.union(*(f.symbols for f in self.region))
        extra = [*map(bare, self.named.values()), *map(symbol, sorted(self.claim.symbols)), *self._implicit_factors()]
        extra += [t for t in stated if t.symbols <= symbols and not transcendental(t) and all(p.op != "√" for p in subterms(t))]
        self.boundaries = Boundaries([self.target], self.region, extra)

    def _implicit_factors(self) -> Iterator[Term]:
        """With a root left implicit a claim often factors, and each factor at the ends 0 and 1 is a candidate."""
        for difference in [gap(f)[0] for f in subterms(analyse(self.claim)[1]) if f.op in RELATIONS]:
            form = Writer([difference]).implicit(difference, lambda atom: True, lambda t: False)
            for factor in factors_of(form) if form else ():
                root = next((t for t in subterms(factor) if t.op == "/" and is_atom(t)), None)
                yield from [factor, *(replaced(factor, root, end, ()) for end in (ZERO, ONE))] if root else [factor]

    def _confirmed(self, learner: Learner, clauses: Sequence[Clause], necessary: bool) -> Repair | None:
        condition = learner.formula(clauses, pretty=True)
        if not condition.args or _keys(condition) == _keys(analyse(self.claim)[1]) and not analyse(self.claim)[0]:
            return None
        repaired = replace(self.problem, assumptions={**self.problem.assumptions, f"repair: {show(condition)}": condition})
        evidence = _proved(repaired, self.deadline - time.monotonic())
        return Repair(condition, with_names(condition, self.named), necessary, evidence) if evidence else None

    def _sufficient(self, learner: Learner, size: int, longest: int) -> Iterator[tuple[Clause, bool]]:
        tried: set[Clause] = set()
        short = {i for i, t in enumerate(learner.polynomials) if t.op != "+" or len(t.args) <= longest}
        while time.monotonic() < self.deadline and len(tried) < 25:
            options = [
                (clause, covered)
                for clause, covered in learner.safe(size)
                if clause not in tried and all(i in short for i, _ in clause)
            ]
            if not options:
                return
            clause = max(options, key=lambda o: (learner.weight(o[1]), o[1].bit_count(), -sum(i for i, _ in o[0])))[0]
            tried.add(clause)
            if learner.suffices([clause]):
                i, op = clause[0]
                weaker = ((i, op + "="), *clause[1:])
                if (
                    op in "<>"
                    and learner.suffices([weaker])
                    and satisfiable(
                        [*learner.region, node("=", learner.polynomials[i], ZERO), learner.formula([weaker])], self.deadline, 1
                    ).possible
                ):
                    tried.add(clause := weaker)
                yield clause, learner.is_needed([clause]) is True

    def repairs(self, variables: Collection[str]) -> Iterator[list[Repair]]:
        learner = Learner(self.region, self.target, self.boundaries.without(variables), self.deadline)
        ranked: list[tuple[float, Repair]] = []
        used: set[int] = set()
        if not learner.good:
            learner.is_needed([])
        for size, longest in ((1, 8), (2, 4), (1, MAX_TERMS)):
            for clause, necessary in self._sufficient(learner, size, longest) if not ranked else ():
                if not used & {i for i, _ in clause[:1]} and (repair := self._confirmed(learner, [clause], necessary)):
                    used.add(clause[0][0])
                    covered = sum(n for signs, n in learner.good.items() if all(signs[i] in RELATIONS[op] for i, op in clause))
                    ranked.append((float("inf") if necessary else covered, repair))
                    yield [repair for _, repair in sorted(ranked, key=lambda pair: -pair[0])]
                if len(ranked) >= MAX_REPAIRS - 1 or any(repair.necessary for _, repair in ranked):
                    break
        clauses = None if any(repair.necessary for _, repair in ranked) else learner.exact()
        if clauses and (repair := self._confirmed(learner, clauses, True)):
            yield [repair, *(other for _, other in sorted(ranked, key=lambda pair: -pair[0]))]


def what_would_repair(problem: Problem, parameters: Collection[str], stated: Sequence[Term], seconds: float) -> Iterator[Advice]:
    yield Advice(repairs=(), complete=False)
    repairs: list[Repair] = []
    deadline = time.monotonic() + 0.9 * seconds
    if not transcendental(problem.scope.unfold(problem.claim)):
        repairer = _Repairer(problem, stated, deadline)
        symbols = repairer.claim.symbols.union(*(f.symbols for f in repairer.region))
        variables = symbols - set(parameters) if parameters else _unknowns(repairer.region, repairer.claim)
        for hidden in [variables, set()] if variables else [variables]:
            for repairs in repairer.repairs(hidden):
                yield Advice(repairs=tuple(repairs), complete=False)
            if repairs:
                break
    yield Advice(repairs=tuple(repairs), complete=time.monotonic() < deadline)
