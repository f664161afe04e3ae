"""What would repair a claim that fails."""

import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from isr_symbolic.kernel.meaning import analyse, assumed, bare, needs
from isr_symbolic.kernel.proofs import direction, gap
from isr_symbolic.kernel.terms import ONE, RELATIONS, ZERO, Term, node, subterms, symbol
from isr_symbolic.language.folding import is_piecewise, mentioned, with_names
from isr_symbolic.language.names import reading_order
from isr_symbolic.language.printer import show
from isr_symbolic.search import budgets
from isr_symbolic.search.decide import proved
from isr_symbolic.search.polynomials.encoding import Ring, degrees, is_atom
from isr_symbolic.search.polynomials.forms import Writer, factors_of, replaced
from isr_symbolic.search.problem import Problem, connected, transcendental
from isr_symbolic.search.solver.portfolio import satisfiable

from .boundaries import Boundaries
from .conditions import Clause, Learner
from .findings import Advice, Repair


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
            if core.op in ("+", "-", "*") and not needs(core) and not is_piecewise(core)
        }
        stated = [gap(t)[0] for f in self.stated for t in subterms(analyse(scope.unfold(f))[1]) if t.op in RELATIONS]
        symbols = self.claim.symbols.union(*(f.symbols for f in self.region))
        extra = [*map(bare, self.named.values()), *map(symbol, sorted(self.claim.symbols)), *self._implicit_factors()]
        extra += [t for t in stated if not transcendental(t) and all(p.op != "√" for p in subterms(t))]
        self.boundaries = Boundaries([self.target], self.region, [t for t in extra if t.symbols <= symbols])

    def _implicit_factors(self) -> Iterator[Term]:
        """With a root left implicit a claim often factors, and each factor at the ends 0 and 1 is a candidate."""
        for difference in [gap(f)[0] for f in subterms(analyse(self.claim)[1]) if f.op in RELATIONS]:
            form = Writer([difference]).implicit(difference, lambda atom: True, lambda t: False)
            for factor in factors_of(form) if form else ():
                root = next((t for t in subterms(factor) if t.op == "/" and is_atom(t)), None)
                yield from [factor, *(replaced(factor, root, end, ()) for end in (ZERO, ONE))] if root else [factor]

    def _confirmed(self, learner: Learner, clauses: Sequence[Clause], necessary: bool) -> Repair | None:
        condition, (domain, goal) = learner.formula(clauses, pretty=True), analyse(self.claim)
        if not condition.args or (_keys(condition) == _keys(goal) and not domain):
            return None
        repaired = replace(self.problem, assumptions={**self.problem.assumptions, f"repair: {show(condition)}": condition})
        evidence = proved(repaired, self.deadline - time.monotonic())
        return Repair(condition, with_names(condition, self.named), necessary, evidence) if evidence else None

    def _learner(self, polynomials: Sequence[Term], longest: int, deadline: float) -> Learner:
        return Learner(self.region, self.target, [t for t in polynomials if t.op != "+" or len(t.args) <= longest], deadline)

    def _exact(self, polynomials: Sequence[Term]) -> Repair | None:
        deadline = time.monotonic() + budgets.EXACT_REPAIR_SHARE * (self.deadline - time.monotonic())
        for longest in budgets.EXACT_REPAIR_TERMS:
            if clauses := (learner := self._learner(polynomials, longest, deadline)).exact():
                return self._confirmed(learner, clauses, True)
        return None

    def _sufficient(self, learner: Learner, size: int) -> Iterator[Clause]:
        """The conjunctions that cover most good examples are tried first. Each failure teaches a bad example."""
        tried: set[Clause] = set()
        while time.monotonic() < self.deadline and len(tried) < budgets.SUFFICIENT_TRIES:
            # A tie in a counterexample is usually chance, so only a few conditions may exclude one.
            ties = sum(op == "!=" for clause in tried for _, op in clause) < budgets.SUFFICIENT_TIES
            options = [o for o in learner.safe(size) if o[0] not in tried and (ties or all(op != "!=" for _, op in o[0]))]
            if not options:
                return
            tried.add(clause := max(options, key=lambda o: (learner.weight(o[1]), o[1].bit_count(), -sum(i for i, _ in o[0])))[0])
            if learner.suffices([clause]):
                yield self._weakened(learner, clause)

    def _weakened(self, learner: Learner, clause: Clause) -> Clause:
        """One comparison alone if that suffices too, and with its border if the claim holds there."""
        alone = [(item,) for item in clause if clause[1:]]
        clause = next((part for part in alone if learner.suffices([part])), clause)
        (i, op), rest = clause[0], clause[1:]
        border = [*self.region, node("=", learner.polynomials[i], ZERO), learner.formula([rest])]
        has_border = op in ("<", ">") and satisfiable(border, self.deadline, tries=1, fresh=False).possible
        return ((i, op + "="), *rest) if has_border and learner.suffices([((i, "="), *rest)]) else clause

    def repairs(self, variables: Collection[str]) -> Iterator[list[Repair]]:
        """Longer and longer lists, weakest first: the exact condition, and then short sufficient ones."""
        polynomials = self.boundaries.without(variables)
        first = [exact] if (exact := self._exact(polynomials)) else []
        yield first
        if exact and all(t.op != "or" for t in subterms(exact.condition)):
            return
        ranked: dict[Term, tuple[int, Repair]] = {}
        for size, longest in budgets.SUFFICIENT_FORMS:
            learner = self._learner(polynomials, longest, self.deadline)
            learner.seed()
            for clause in self._sufficient(learner, size):
                t = learner.polynomials[clause[0][0]]
                if t not in ranked and (repair := self._confirmed(learner, [clause], False)):
                    covered = sum(n for signs, n in learner.good.items() if all(signs[i] in RELATIONS[op] for i, op in clause))
                    ranked[t] = covered, repair
                    yield first + [found for _, found in sorted(ranked.values(), key=lambda pair: -pair[0])]
                if len(ranked) >= budgets.MAX_SUFFICIENT:
                    break
            if ranked:
                return


def what_would_repair(problem: Problem, parameters: Collection[str], stated: Sequence[Term], seconds: float) -> Iterator[Advice]:
    yield Advice(repairs=(), complete=False)
    repairs: list[Repair] = []
    deadline = time.monotonic() + budgets.ADVICE_SHARE * seconds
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
