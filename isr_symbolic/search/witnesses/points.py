"""Finding an exact point that satisfies some formulas, made of the plainest numbers that will do."""

import decimal
import time
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from isr_symbolic.kernel.algebra import constant, expand
from isr_symbolic.kernel.meaning import bare, substitute
from isr_symbolic.kernel.operators.fixed import MAX_LENGTH
from isr_symbolic.kernel.proofs import holds
from isr_symbolic.kernel.terms import ZERO, Rejected, Term, node, subterms, symbol
from isr_symbolic.language.build import number
from isr_symbolic.language.folding import unfolded
from isr_symbolic.search import budgets
from isr_symbolic.search.polynomials.functions import simplified
from isr_symbolic.search.problem import connected, quantified, whole_symbols
from isr_symbolic.search.solver.portfolio import Answer, satisfiable

from .one_root import in_one_root
from .sampling import PLAIN, Samples, candidates, cost, inverses, pursue, sample, settle

Point = dict[str, Term]
IRRATIONAL = 100.0  # the cost of a root, which is above that of any fraction worth printing
CHEAPER = 1e-6  # a cost counts as lower only by more than this, so that rounding cannot keep a descent going
_found: dict[tuple[Term, ...], Point] = {}


def satisfies(formulas: Sequence[Term], point: Point) -> bool:
    """Exactly. A point that the kernel cannot evaluate, or would take too long to, does not count."""
    if sum(value.op == "rootof" for value in set(point.values())) > budgets.MAX_ROOTS_IN_POINT:
        return False
    try:
        return all(_holds(f, tuple(point.items())) for f in formulas)
    except Rejected:
        return False


@lru_cache(budgets.KEPT_TRUTHS)
def _holds(f: Term, point: tuple[tuple[str, Term], ...]) -> bool:
    return holds(f, dict(point))


def _plainly_misses(formulas: Sequence[Term], point: Point) -> bool:
    """In floating point, which can be wrong: it may only spare the slow arithmetic of roots, at a point that is not needed."""
    if all(constant(expand(value)) is not None for value in point.values()):
        return False
    rough = Samples({name: Samples({}, 1).value(value) for name, value in point.items()}, 1)
    return any(rough.fails(f)[0] for f in formulas if f.symbols <= point.keys())


def _price(point: Point) -> float:
    values = (constant(expand(value)) for value in point.values())
    return sum(IRRATIONAL if value is None else cost(Fraction(value)) for value in values)


def _plainest(samples: Samples, formulas: Sequence[Term], below: float = np.inf) -> Point | None:
    """The cheapest sample that satisfies the formulas exactly, if it costs less than `below`."""
    costs = samples.costs()
    seen: set[tuple[float, ...]] = set()
    for row in np.argsort(costs, kind="stable")[: budgets.PLAINEST_ROWS]:
        values = tuple(float(column[row]) for column in samples.columns.values())
        if costs[row] >= below - CHEAPER or len(seen) >= budgets.EXACT_CHECKS:
            break
        if values not in seen and np.isfinite(values).all():
            seen.add(values)
            point = samples.exactly(row, samples.columns)
            if _price(point) < below - CHEAPER and satisfies(formulas, point):
                return point
    return None


def _descend(formulas: Sequence[Term], point: Point) -> Point:
    """Make one number plainer at a time, for as long as that helps (coordinate descent)."""
    sizes = [len(f.symbols) for f in formulas if f.op == "="]  # solving many together takes longer for each
    moves = budgets.DESCENT_UNKNOWNS // (1 + sum(sizes) * max(len(sizes) - budgets.FEW_EQUATIONS, 1))
    for done in range(budgets.DESCENT_ROUNDS):
        start = point
        for name in sorted(point)[: max(moves - done * len(point), 0)]:
            values = np.array([float(PLAIN[i]) for i in candidates(name, formulas)])
            columns = {other: np.full(len(values), Samples({}, 1).value(t)[0]) for other, t in point.items()}
            point = _plainest(settle(columns | {name: values}, formulas, keep=name), formulas, _price(point)) or point
        if point is start:
            break
    return point


def _approximations(value: Term, name: str, formulas: Sequence[Term]) -> Iterator[Fraction]:
    """The plainest numbers of all, and then short ones near the value."""
    near, rational = Samples({}, 1).value(value)[0], constant(expand(value))
    yield from (PLAIN[i] for i in candidates(name, formulas)[: budgets.POLISH_PLAIN])
    if rational is not None or np.isfinite(near):
        exact = Fraction(near if rational is None else rational)
        rounded = (Fraction(decimal.Context(k + 1).divide(*exact.as_integer_ratio())) for k in range(budgets.POLISH_DIGITS))
        convergents = (exact.limit_denominator(10**k) for k in range(budgets.POLISH_DIGITS - 1))
        yield from sorted({*convergents, *rounded}, key=lambda v: (cost(v), v))


def _polish(formulas: Sequence[Term], point: Point, deadline: float) -> Point:
    """Fix the symbols one by one at plain values, letting the solver move the others a limited number of times.

    The questions follow straight on one in a fresh context, so their answers too are the same in every run.
    """
    fixed: list[Term] = []
    questions = budgets.POLISH_FORMULAS // len(formulas)
    patience = 1 + budgets.POLISH_UNANSWERED // (1 + sum(f.op == "=" for f in formulas))
    for name in sorted(point, key=lambda name: _price({name: point[name]}) < IRRATIONAL):
        for value in dict.fromkeys(_approximations(point[name], name, formulas)):
            if cost(value) >= _price({name: point[name]}) or time.monotonic() > deadline:
                continue
            if not _plainly_misses(formulas, moved := point | {name: number(value)}) and satisfies(formulas, moved):
                point = moved
                break
            if len(point) <= len(fixed) + 1 or not questions or not patience:
                continue
            answer = satisfiable([*formulas, *fixed, node("=", symbol(name), number(value))], deadline, tries=1, fresh=False)
            other, questions, patience = answer.point, questions - 1, patience - (answer.possible is None)
            if other and (satisfies(formulas, other := {k: unfolded(v) for k, v in other.items()}) or quantified(*formulas)):
                point = other
                break
        fixed += [node("=", symbol(name), point[name])] if _price({name: point[name]}) < IRRATIONAL else []
    return point


def _is_beyond_samples(formulas: Sequence[Term]) -> bool:
    """The kernel can go through a range of whole numbers, such as that of a sum's index."""
    return any(t.op == "exists" and not t.args[1].discrete for t in subterms(*formulas))


def _far_out(formulas: Sequence[Term]) -> Point | None:
    """Plain points with one whole symbol made larger and larger: 2^n ≤ 1000·n³ first fails at 24."""
    sizes = np.unique(np.geomspace(budgets.SAMPLED_WHOLE, MAX_LENGTH - 1, budgets.SAMPLE_ROWS // budgets.FAR_ROWS).round())
    symbols = frozenset[str]().union(*(f.symbols for f in formulas))
    for name in (n.name for n in whole_symbols(*formulas)):
        rest = sample(tuple(f for f in formulas if name not in f.symbols), symbols)
        rows = np.linspace(0, rest.size - 1, budgets.FAR_ROWS if rest.columns.keys() - {name} else 1).astype(np.int64)
        for side in (1, -1) if rest.size else ():
            columns = {other: np.tile(column[rows], len(sizes)) for other, column in rest.columns.items()}
            found = settle(columns | {name: side * np.repeat(sizes, len(rows))}, formulas, keep=name)
            for row in range(min(found.size, budgets.EXACT_CHECKS)):  # the smallest first
                if satisfies(formulas, point := found.exactly(row, found.columns)):
                    return point
    return None


def by_sampling(formulas: Sequence[Term], polished: bool = True) -> Point | None:
    point = None if _is_beyond_samples(formulas) else _plainest(sample(tuple(formulas)), formulas)
    return _descend(formulas, point) if point and polished else point


def by_inversion(formulas: Sequence[Term]) -> Point | None:
    """An equation is solved for a symbol that stands in one place, so the point may hold exp and log itself.

    >>> shown(by_inversion([formula("x > 0"), formula("log(x) = 2")])["x"])
    'exp(2)'
    """
    for equation, name, value in inverses(formulas):
        others = [bare(substitute(f, {name: value})) for f in formulas if f is not equation]
        if (point := by_sampling(others) if others else {}) is not None or (point := by_inversion(others)) is not None:
            point = completed(point, value.symbols)
            if satisfies(formulas, point := point | {name: simplified(substitute(value, point))}):
                return point
    return None


def among_samples(region: Sequence[Term], formulas: Sequence[Term], symbols: frozenset[str]) -> Point | None:
    """The quickest look: only at the points already drawn for a region."""
    samples = sample(tuple(region), symbols)
    return None if quantified(*formulas) else _plainest(samples.where(samples.holds(node("and", *formulas))), formulas)


def _sharpened(f: Term) -> Term:
    if f.op in ("and", "or"):
        return node(f.op, *map(_sharpened, f.args))
    return node(f.op[0], *f.args) if f.op in ("<=", ">=") else f


def counterexample(formulas: Sequence[Term], assumed: int) -> Point | None:
    """By sampling alone. The formulas after the assumed ones are met strictly if possible: a tie convinces less.

    >>> shown(counterexample([formula("x > 0"), formula("x^2 <= x")], 1)["x"])
    '1/2'
    """
    strict = [*formulas[:assumed], *map(_sharpened, formulas[assumed:])]
    point = by_sampling(strict) or (by_sampling(formulas) if strict != list(formulas) else None)
    if point is None and formulas[assumed:] and not _is_beyond_samples(formulas):
        point = _plainest(pursue(formulas[:-1], formulas[-1]), formulas) or _far_out(formulas)
        return point and _descend(formulas, point)
    return point


def by_solver(formulas: Sequence[Term], deadline: float, tries: int = budgets.SOLVER_TRIES) -> Answer:
    answer = satisfiable(formulas, deadline, tries)
    if answer.point is None:
        return answer
    point = {name: unfolded(value) for name, value in answer.point.items()}
    if (merged := in_one_root(point)) and satisfies(formulas, merged):
        if sum(f.op == "=" for f in formulas) >= len(point):  # it is isolated, so no plainer point is near
            return Answer(True, merged)
        point = merged
    if not any(f.discrete for f in formulas):  # else it has been checked exactly, and the solver would be slow to move it
        point = _polish(formulas, point, time.monotonic() + budgets.POLISH_SHARE * (deadline - time.monotonic()))
    return Answer(True, _descend(formulas, point) if satisfies(formulas, point) else point)


def find_point(formulas: Sequence[Term], deadline: float) -> Answer:
    """Groups of formulas that share no symbol are met one at a time, and remembered."""
    whole: Point = {}
    left, doubt = list(dict.fromkeys(formulas)), ""
    while left:
        group = tuple(connected(left, left[0].symbols))
        left = [f for f in left if f not in group]
        point = _found.get(group) or by_sampling(group, polished=False)
        point = by_inversion(group) if point is None else point
        if point is None:
            answer = by_solver(group, deadline)
            if answer.possible is False:
                return answer
            point, doubt = answer.point, doubt or answer.doubt
        if point is not None:
            _found[group] = point
        whole |= point or {}
    return Answer(None, doubt=doubt) if doubt else Answer(True, whole)


def completed(point: Point, symbols: frozenset[str]) -> Point:
    return {name: point.get(name, ZERO) for name in sorted(symbols | point.keys())}
