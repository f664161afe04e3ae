"""Guesses about a statement that fails, made in a worker from floating-point samples. Only what is then proved is reported."""

import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, islice

import numpy as np

from isr_symbolic.kernel.meaning import analyse, assumed, bare
from isr_symbolic.kernel.points import truth
from isr_symbolic.kernel.terms import ONE, RELATIONS, SERIES, ZERO, Rejected, Term, node, operators, substitute, symbol
from isr_symbolic.language.algebraic import fraction
from isr_symbolic.language.build import minus, power, scaled
from isr_symbolic.language.folding import is_piecewise, spelled
from isr_symbolic.language.names import reading_order
from isr_symbolic.search.polynomials.encoding import Poly, Ring, degrees
from isr_symbolic.search.problem import Problem, connected, flat
from isr_symbolic.search.witnesses.sampling import Column, Mask, Samples, sample, settle

from .mends import BLANK

ROWS, ENOUGH_ROWS, MENDING_ROWS = 600, 3, 12
NEGATIVE_SHARE = 0.3  # of the values in the second half of the rows; those of the first are positive
MAX_STATED = 8  # conditions of the text that are tried, nearest first
MAX_PAIRED = 4  # of more than these, every pair is tried only where a false alarm is at stake
MAX_SHARES, MAX_STRATEGIES = 8, 6  # symbols among which some are sought that add up to 1, and how many may do so
ROUNDING = 0.1  # two numbers that differ by a greater share are not one number, rounded
MAX_SHOWN_TERMS = 30  # of a difference
_NUMBERS = [*map(Fraction, range(13)), *(Fraction(1, n) for n in (2, 3, 4)), Fraction(3, 2), Fraction(-1)]


@dataclass(frozen=True)
class Hints:
    """`cases` are sets of stated conditions, by position, under which the claim seems to hold; `conditions` are new ones.

    `lopsided` are the symbols that matter, and stand on one side only. `mends` are variants by position, each with its number.
    """

    cases: tuple[tuple[int, ...], ...] = ()
    holds_in_part: bool = False
    lopsided: tuple[str, ...] = ()
    shares: Term | None = None
    is_rounded: bool = False
    mends: tuple[tuple[int, Fraction], ...] = ()
    difference: Term | None = None
    conditions: tuple[Term, ...] = ()


@lru_cache(256)
def _column(name: str, is_whole: bool) -> Column:
    """Values with no coincidence among them, below 1 as often as above."""
    random = np.random.default_rng(zlib.crc32(name.encode()))
    if is_whole:
        return random.integers(3, 10, ROWS).astype(np.float64)
    sizes = np.where(random.random(ROWS) < 0.5, random.uniform(0.05, 0.95, ROWS), random.uniform(1.05, 4, ROWS))
    return np.where((np.arange(ROWS) > ROWS // 2) & (random.random(ROWS) < NEGATIVE_SHARE), -sizes, sizes)


class _Guesser:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.core = problem, problem.scope.unfold(problem.claim)
        self.domain, self.goal = analyse(self.core)
        self.region = connected([f for _, f in problem.facts()], self.core.symbols)
        self.points = self._points([])
        if self.points.size < ENOUGH_ROWS:
            self.points = sample((*self.region, *self.domain), self.core.symbols)

    def _points(self, conditions: Sequence[Term]) -> Samples:
        formulas = [*flat(*conditions), *self.region]
        names = self.core.symbols.union(*(f.symbols for f in formulas))
        points = settle({name: _column(name, name in self.problem.integers) for name in sorted(names)}, formulas)
        return points.where(points.holds(node("and", *self.domain)))

    def _truths(self, conditions: Sequence[Term]) -> Mask:
        """Whether the claim holds, at each point that meets some conditions. Only equations need points of their own."""
        if self.core.op != "=":
            return self.points.holds(self.goal)[self.points.holds(node("and", *conditions))]
        return self._points(conditions).holds(self.goal)

    def _suffice(self, conditions: Sequence[Term]) -> bool:
        truths = self._truths(conditions)
        return len(truths) >= ENOUGH_ROWS and bool(truths.all())

    def holds_in_part(self) -> bool:
        """Two high powers of a small number look alike in floating point, so with whole numbers the kernel is asked."""
        rows = np.flatnonzero(self.points.holds(self.goal)).tolist() if self.core.op == "=" else []
        is_doubtful = self.goal.discrete and all(f.op != "=" for f in flat(*self.region))  # rounding would break an equation
        true = (r for r in rows if not is_doubtful or truth(self.goal, self.points.exactly(r, self.goal.symbols)) is not False)
        return len(list(islice(true, ENOUGH_ROWS))) == ENOUGH_ROWS

    def lopsided(self) -> tuple[str, ...]:
        if self.core.op != "=" or not self.points.size:
            return ()
        left, right = self.core.args
        gap = minus(left, right)

        def matters(name: str) -> bool:
            moved = Samples(self.points.columns | {name: self.points.value(symbol(name)) + 1}, self.points.size)
            return not np.allclose(moved.value(gap), self.points.value(gap), equal_nan=True)

        return tuple(filter(matters, sorted(left.symbols ^ right.symbols)))

    def is_rounded(self) -> bool:
        if self.core.op != "=" or self.core.symbols:
            return False
        left, right = map(self.points.value, self.core.args)
        return np.allclose(left, right, rtol=ROUNDING)

    def shares(self) -> Term | None:
        """An equation such as x + y = 1 that would make the claim hold. Authors take it as read."""
        names = sorted(self.core.symbols.difference(self.problem.integers), key=reading_order, reverse=True)[:MAX_SHARES]
        sums = (
            node("+", *map(symbol, sorted(some))) for size in range(2, MAX_STRATEGIES + 1) for some in combinations(names, size)
        )
        ties = (node("=", total, ONE) for total in sums)
        return next((tie for tie in ties if self._suffice([tie])), None) if self.core.op == "=" else None

    def cases(self, stated: Sequence[Term], is_claimed: bool) -> Iterator[tuple[int, ...]]:
        """One condition, then two, then as many as agree."""
        cores = self._relevant(stated, is_claimed)
        for size in (1, 2) if is_claimed or len(cores) <= MAX_PAIRED else (1,):
            if found := next((c for c in combinations(cores, size) if self._suffice([cores[i] for i in c])), None):
                yield found
                break
        agreeing: list[int] = []
        for i in cores if len(cores) > 2 else ():
            agreeing += [i] * (len(self._truths([cores[j] for j in (*agreeing, i)])) >= ENOUGH_ROWS)
        if agreeing and self._suffice([cores[i] for i in agreeing]):
            for i in reversed(agreeing.copy()):
                if self._suffice([cores[j] for j in agreeing if j != i]):
                    agreeing.remove(i)
            yield tuple(agreeing)

    def _relevant(self, stated: Sequence[Term], is_claimed: bool) -> dict[int, Term]:
        """Equations for an equation, and bounds for a bound. If x = 0 had been used in a link, x would not be on both sides."""
        cores: dict[int, Term] = {}
        on_both = frozenset.intersection(*(side.symbols for side in self.core.args)) if is_claimed else frozenset()
        for i, condition in enumerate(stated):
            with suppress(Rejected):
                core = assumed(self.problem.scope.unfold(condition))
                is_alike = (condition.op == "=") == (self.core.op == "=") and core not in cores.values()
                is_unused = len(core.symbols) == 1 and core.symbols <= on_both and not all(side.symbols for side in core.args)
                if is_alike and not is_unused and core.symbols & self.core.symbols and len(cores) < MAX_STATED:
                    cores[i] = core
        return cores

    def mends(self, variants: Sequence[Term]) -> Iterator[tuple[int, Fraction]]:
        stride = 1 if self.core.op == "iff" else max(self.points.size // MENDING_ROWS, 1)  # two bounds agree at many points
        rows = self.points.where(np.arange(self.points.size) % stride == 0)
        for i, variant in enumerate(variants if rows.size else ()):
            with suppress(Rejected):
                goal = analyse(self.problem.scope.unfold(variant))[1]
                numbers = [*_NUMBERS, *_solved(goal, rows)] if BLANK.name in goal.symbols else [Fraction(0)]
                columns = {name: np.tile(column, len(numbers)) for name, column in rows.columns.items()}
                columns[BLANK.name] = np.repeat([float(n) for n in numbers], rows.size)
                fits = Samples(columns, rows.size * len(numbers)).holds(goal).reshape(len(numbers), -1).all(axis=1)
                yield from [(i, numbers[int(fits.argmax())])] * bool(fits.any())

    def algebra(self) -> tuple[Term | None, tuple[Term, ...]]:
        """The difference of the sides, factored; and for an equation, the zero of each factor, simplest first.

        With a sum in them, these would only repeat the statement.
        """
        if self.core.op not in RELATIONS or is_piecewise(self.core) or operators(self.core) & set(SERIES):
            return None, ()
        values = {f.args[0].name: f.args[1] for f in self.region if f.op == "=" and f.args[0].name and not f.args[1].symbols}
        ring = Ring([gap := bare(substitute(minus(*self.core.args), values))])
        (weight, above), (divisor, below) = (side.factor() for side in ring.fraction(ring.poly(gap)))
        factors = sorted((p for p, _ in above), key=lambda p: (len(p), p.total_degree(), -_rank(ring, p)[0]))
        zeros = tuple(spelled(_zero(ring, p)) for p in factors if len(p) <= MAX_SHOWN_TERMS) * (self.core.op == "=")
        zeros = tuple(zero for zero in zeros if zero.args[0].name not in zero.args[1].symbols)  # as it may be, under a root
        if sum(len(p) for p, _ in (*above, *below)) > MAX_SHOWN_TERMS:
            return None, zeros
        top, bottom = ([power(ring.term(p), int(k)) for p, k in side] for side in (above, below))
        return spelled(scaled(fraction(weight / divisor), top, bottom)), zeros


def _solved(goal: Term, rows: Samples) -> list[Fraction]:
    """The number for the blank, if the equation is linear in it."""
    if goal.op != "=":
        return []
    at_0, at_1 = (
        Samples(rows.columns | {BLANK.name: np.full(rows.size, k)}, rows.size).value(minus(*goal.args))[0] for k in (0.0, 1.0)
    )
    with np.errstate(all="ignore"):
        value = at_0 / (at_0 - at_1)
    return [Fraction(float(value)).limit_denominator(100)] if np.isfinite(value) else []


def _rank(ring: Ring, p: Poly) -> tuple[int, str]:
    return max((reading_order(t.name) for t, n in zip(ring.variables, degrees(p), strict=False) if n and t.name), default=(0, ""))


def _zero(ring: Ring, p: Poly) -> Term:
    """p = 0, solved for a share, or else for the last symbol, if p is linear in it."""
    i = next((i for i, t in enumerate(ring.variables) if t.name and reading_order(t.name) == _rank(ring, p)), None)
    if i is None or degrees(p)[i] != 1:
        return node("=", ring.term(p), ZERO)
    rest, lead = ring.in_powers(p, i)
    rest, lead = (rest, -lead) if lead.leading_coefficient() < 0 else (-rest, lead)
    return node(
        "=", ring.variables[i], ring.term(rest / lead) if lead.is_constant() else node("/", ring.term(rest), ring.term(lead))
    )


def guess(problem: Problem, stated: Sequence[Term], variants: Sequence[Term], is_claimed: bool) -> Iterator[Hints]:
    """Yields more and more, and first all that could speak against calling the statement a slip."""
    guesser = _Guesser(problem)
    cases, shares = tuple(guesser.cases(stated, is_claimed)), guesser.shares() if is_claimed else None
    yield (hints := Hints(cases, guesser.holds_in_part(), guesser.lopsided(), shares, guesser.is_rounded()))
    yield (hints := replace(hints, mends=tuple(guesser.mends(variants))))
    difference, conditions = guesser.algebra()
    yield replace(hints, difference=difference, conditions=conditions)
