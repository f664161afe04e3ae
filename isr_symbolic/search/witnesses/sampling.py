"""Floating-point samples of a region. They only steer the search: whatever they suggest is checked exactly."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce
from math import log2

import numpy as np
from numpy.typing import NDArray

from isr_symbolic.kernel.points import truth
from isr_symbolic.kernel.terms import RELATIONS, SERIES, ZERO, Term, node, subterms, symbol
from isr_symbolic.language.build import number
from isr_symbolic.search import budgets
from isr_symbolic.search.polynomials.functions import atoms, inverted

from . import discrete

Column = NDArray[np.float64]
Mask = NDArray[np.bool_]
TOLERANCE, TOLERANCE_FLOOR = 1e-10, 1e-3  # two values are equal within this part of their size, plus the floor
CLEAR_MISS = 1e-6  # a formula fails only by more than this part of its sides' size,
MODERATE = 100  # and only where no symbol is larger than this, or smaller than its reciprocal
TAME = 1e4  # and likewise no exponential or real power, beside which other terms would be lost in rounding
AS_COMPUTED = {"<": np.less, "<=": np.less_equal, "=": np.equal, "!=": np.not_equal, ">=": np.greater_equal, ">": np.greater}
MAX_DENOMINATOR = 10**6  # a sample is read as the nearest such fraction, which gives every plain number back exactly
UNPLAIN = 14.0  # the cost of a sampled value that is not in PLAIN: about that of a fraction of two three-digit numbers


def cost(value: Fraction) -> float:
    """How far a number is from plain. Powers of ten count as short.

    >>> [str(v) for v in sorted(map(Fraction, ["7/3", "-1", "1000", "1", "1/2"]), key=cost)]
    ['1', '-1', '1/2', '1000', '7/3']
    """

    def weight(n: int) -> float:
        return 1.4 + len(str(n)) * 0.75 if n > 1 and str(n).rstrip("0") == "1" else log2(1 + n)

    return weight(abs(value.numerator)) + (weight(value.denominator) if value.denominator > 1 else 0) + 0.5 * (value < 0)


_ROUND = [15, 16, 20, 25, 30, 50, 100, 200, 1000, 10**4, 10**6]
_POSITIVE = {Fraction(p, q) for p in range(1, 13) for q in range(1, 13)} | {Fraction(n) ** k for n in _ROUND for k in (1, -1)}
_POSITIVE |= {1 + Fraction(k, n) for n in (20, 100, 1000) for k in (1, -1)}
PLAIN = sorted({Fraction(0), *_POSITIVE, *(-v for v in _POSITIVE)}, key=lambda v: (cost(v), abs(v), v < 0))
_FLOATS, _COSTS = np.array([float(v) for v in PLAIN]), np.array([cost(v) for v in PLAIN])
_WHOLE = np.array([v.denominator == 1 for v in PLAIN])


def _operation(t: Term, parts: list[Column]) -> Column:
    """A term's value, from those of its arguments."""
    match t.op:
        case "+" | "*":
            return reduce(np.add if t.op == "+" else np.multiply, parts)
        case "-":
            return -parts[0]
        case "/":
            return parts[0] / parts[1]
        case "^":
            return parts[0] ** int(t.args[1].value)
        case "**" | "^^" | "√":
            return parts[0] ** (1 / parts[1] if t.op == "√" else parts[1]) + 0 * parts[1]  # 1 to the power NaN is NaN too
        case "choose":
            return discrete.binomial(*parts)
        case "exp" | "log":
            return np.exp(parts[0]) if t.op == "exp" else np.log(parts[0])
    return parts[0]


class Samples:
    """Values of the symbols, one row for each point."""

    def __init__(self, columns: dict[str, Column], size: int) -> None:
        self.columns, self.size = columns, size
        self._values: dict[Term, Column] = {}
        self._refuted: dict[Term, bool] = {}
        self._signs: dict[tuple[Term, Term], Column] = {}

    def value(self, t: Term) -> Column:
        if t not in self._values:
            with np.errstate(all="ignore"):
                self._values[t] = self._evaluate(t)
        return self._values[t]

    def _evaluate(self, t: Term) -> Column:
        if t.op == "#":
            return np.full(self.size, float(t.value) if t.value < 10**300 else np.inf)
        if t.op == "$" and t.discrete:
            return discrete.whole(self.value(symbol(t.name)))
        if t.op == "$":
            return self.columns[t.name] if t.name in self.columns else np.resize(_FLOATS[_draw(t.name, len(PLAIN))], self.size)
        if t.op == "if":
            return np.where(self.holds(t.args[0]), self.value(t.args[1]), self.value(t.args[2]))
        if t.op == "rootof":
            return np.full(self.size, _bisect(t))
        return self._series(t) if t.op in SERIES else _operation(t, [self.value(a) for a in t.args])

    def _series(self, t: Term) -> Column:
        term, index, low, high = t.args

        def terms(rows: discrete.Rows, places: Column) -> Column:
            columns = {name: self.value(symbol(name))[rows] for name in term.symbols - {index.name}}
            return Samples(columns | {index.name: places}, len(rows)).value(term)

        return discrete.series(t.op, self.value(low), self.value(high), terms)

    def sign(self, left: Term, right: Term = ZERO) -> Column:
        """Zero where the difference is within rounding, and NaN where it is undefined."""
        if (left, right) not in self._signs:
            a, b = self.value(left), self.value(right)
            with np.errstate(all="ignore"):
                gap = a - b
                self._signs[left, right] = (
                    np.sign(gap) * (np.abs(gap) > TOLERANCE * (TOLERANCE_FLOOR + np.abs(a) + np.abs(b))) + 0 * gap
                )
        return self._signs[left, right]

    def holds(self, f: Term) -> Mask:
        """Statements with 'exists' are given the benefit of the doubt."""
        if f.op in RELATIONS:
            signs = self.sign(*f.args)
            return np.asarray(reduce(np.logical_or, [signs == s for s in RELATIONS[f.op]]))
        if f.op in ("and", "or"):
            combine = np.logical_and if f.op == "and" else np.logical_or
            return reduce(combine, map(self.holds, f.args), np.full(self.size, f.op == "and"))
        if f.op == "not" and f.args[0].op != "exists":
            return ~self.holds(f.args[0])
        return np.full(self.size, True)

    def fails(self, f: Term) -> Mask:
        """Where a formula is false by more than rounding can explain."""
        if f.op in RELATIONS:
            a, b = (self.value(side) for side in f.args)
            if AS_COMPUTED[f.op](a, b).all() or (true := self.holds(f)).all():
                return np.full(self.size, False)
            with np.errstate(all="ignore"):
                clear = (np.abs(a - b) > CLEAR_MISS * (1 + np.abs(a) + np.abs(b))) | (a == b)
            return np.asarray(~true & clear & self.is_tame(f))
        if f.op in ("and", "or"):
            combine = np.logical_or if f.op == "and" else np.logical_and
            return reduce(combine, map(self.fails, f.args), np.full(self.size, f.op == "or"))
        return np.full(self.size, False)

    def refutes(self, f: Term) -> bool:
        """Whether a formula fails at some sample. With high powers and long sums, rounding is larger, so the kernel is asked."""
        if f not in self._refuted:
            rows = np.flatnonzero(self.fails(f))[: budgets.CONFIRMED_MISSES]
            self._refuted[f] = any(not f.discrete or not truth(f, self.exactly(row, f.symbols)) for row in rows)
        return self._refuted[f]

    def exactly(self, row: int, names: Iterable[str]) -> dict[str, Term]:
        return {name: number(Fraction(self.value(symbol(name))[row]).limit_denominator(MAX_DENOMINATOR)) for name in names}

    def is_tame(self, relation: Term) -> Mask:
        """Where both sides have values that floating point can be trusted with."""
        masks = [*map(self._moderate, sorted(relation.symbols)), *(np.isfinite(self.value(side)) for side in relation.args)]
        masks += [(self.value(t) < TAME) & (self.value(t) > 1 / TAME) for t in atoms(relation) if t.op != "log" and t.symbols]
        return reduce(np.logical_and, masks)

    def _moderate(self, name: str) -> Mask:
        size = np.abs(self.columns.get(name, np.zeros(self.size)))
        return np.asarray((size <= MODERATE) & ((size >= 1 / MODERATE) | (size == 0)))

    def where(self, mask: Mask) -> "Samples":
        return Samples({name: column[mask] for name, column in self.columns.items()}, int(mask.sum()))

    def costs(self) -> Column:
        order = np.argsort(_FLOATS)
        total = np.zeros(self.size)
        for column in self.columns.values():
            nearest = order[np.searchsorted(_FLOATS[order], column - 1e-9).clip(0, len(PLAIN) - 1)]
            total += np.where(np.abs(_FLOATS[nearest] - column) < 1e-8, _COSTS[nearest], UNPLAIN)
        return total


def _bisect(t: Term) -> float:
    """A 'rootof', by cutting its interval in 32 twelve times over: 60 bits, more than a float holds."""
    low, high = (float(Samples({}, 1).value(a)[0]) for a in t.args[2:])
    for _ in range(12):
        grid = np.linspace(low, high, 33, dtype=np.float64)
        signs = np.sign(Samples({t.args[1].name: grid}, 33).value(t.args[0]))
        i = max(int(np.argmax(signs != signs[0])), 1)
        low, high = grid[i - 1], grid[i]
    return low


@cache
def _draw(name: str, choices: int) -> NDArray[np.int64]:
    """Positions in a list of plain numbers. Early rows keep to its head, so simple points are met first."""
    reach = np.geomspace(3, 3 * choices + 3, budgets.SAMPLE_ROWS)
    return (np.random.default_rng(zlib.crc32(name.encode())).random(budgets.SAMPLE_ROWS) * reach).astype(np.int64) % choices


def candidates(name: str, formulas: Sequence[Term]) -> list[int]:
    """The plain numbers that one symbol may take, by the formulas that mention it alone."""
    is_whole = any(f.discrete and symbol(name, whole=True) in subterms(f) for f in formulas)
    return _candidates(name, node("and", *(f for f in formulas if f.symbols == {name})), is_whole)


@cache
def _candidates(name: str, condition: Term, is_whole: bool) -> list[int]:
    mask = Samples({name: _FLOATS}, len(PLAIN)).holds(condition)
    if is_whole:
        options = mask & _WHOLE & (np.abs(_FLOATS) <= budgets.SAMPLED_WHOLE), mask & _WHOLE, _WHOLE
        mask = next(option for option in options if option.any())
    return np.flatnonzero(mask).tolist() or list(range(len(PLAIN)))


def _linear_system(columns: dict[str, Column], equations: list[Term], unknowns: list[str]) -> tuple[Column, Column] | None:
    """The equations as matrix · unknowns = vector, row by row, if they are linear in these unknowns.

    Linearity is tested at one point that is no plain number. It is enough that a fifth of the rows can be solved.
    """
    size, n = len(next(iter(columns.values()))), len(unknowns)

    def residuals(values: Column) -> Column:
        point = Samples(columns | {name: np.full(size, v) for name, v in zip(unknowns, values, strict=True)}, size)
        return np.stack([point.value(f.args[0]) - point.value(f.args[1]) for f in equations], axis=1)

    with np.errstate(all="ignore"):
        origin, probe = residuals(np.zeros(n)), np.linspace(1.7, 2.9, n, dtype=np.float64)
        matrix = np.stack([residuals(unit) - origin for unit in np.eye(n)], axis=2)
        linear = np.isclose(matrix @ probe + origin, residuals(probe), rtol=1e-7).all(axis=1)
        determinant = matrix[:, 0, 0] if n == 1 else np.linalg.det(np.nan_to_num(matrix))
        usable = linear & (np.abs(determinant) > 1e-9) & np.isfinite(matrix).all(axis=(1, 2))
    matrix[~usable] = np.eye(n)
    return (matrix, -origin) if usable.mean() > 0.2 else None


def _solved(columns: dict[str, Column], equations: Sequence[Term], fixed: set[str]) -> tuple[dict[str, Column], list[Term]]:
    """Solve as many of the equations as are linear together, each for a symbol of its own."""
    solved: list[Term] = []
    unknowns: list[str] = []
    trial = {name: column[:: max(len(column) // budgets.TRIAL_ROWS, 1)] for name, column in columns.items()}
    for f in equations:
        for name in sorted(f.symbols - fixed - set(unknowns), key=lambda name: (name != f.args[0].name, name)):
            if _linear_system(trial, [*solved, f], [*unknowns, name]):
                solved, unknowns = [*solved, f], [*unknowns, name]
                break
    if not solved or (system := _linear_system(columns, solved, unknowns)) is None:
        return columns, []
    matrix, vector = system[0], np.nan_to_num(system[1])
    with np.errstate(all="ignore"):  # dividing is far quicker than LAPACK
        solution = vector / matrix[:, 0] if len(solved) == 1 else np.linalg.solve(matrix, vector[..., None])[..., 0]
    return columns | dict(zip(unknowns, np.where(np.abs(solution) < 1e-12, 0.0, solution).T, strict=True)), solved


def inverses(formulas: Sequence[Term]) -> Iterator[tuple[Term, str, Term]]:
    """Each equation with exp, log or a real power, a symbol that it can be solved for, and that symbol's value."""
    for f in (f for f in formulas if f.op == "=" and atoms(f)):
        values = {name: inverted(f.args[0], f.args[1], name) for name in sorted(f.symbols)}
        yield from ((f, name, value) for name, value in values.items() if value and symbol(name) in subterms(f))


def settle(columns: dict[str, Column], formulas: Sequence[Term], keep: str = "") -> Samples:
    """Meet the equations by solving for symbols in which they are linear, and keep the rows that satisfy everything."""
    size, fixed = len(next(iter(columns.values()), [0])), {keep}
    equations = sorted((f for f in formulas if f.op == "="), key=lambda f: len(f.symbols))
    for f, name, value in inverses(tuple(equations)):
        if f in equations and name not in fixed and columns:
            columns, fixed = columns | {name: Samples(columns, size).value(value)}, fixed | f.symbols
            is_sure = Samples(columns, size).is_tame(f)  # elsewhere, rounding would make the solution a wrong one
            columns[name] = np.where(is_sure, columns[name], np.nan) if is_sure.any() else columns[name]
            equations.remove(f)
    while equations:
        columns, solved = _solved(columns, equations, fixed)
        fixed.update(*(f.symbols for f in solved))
        equations = [f for f in equations if solved and f not in solved]
    samples = Samples(columns, size)
    return samples.where(reduce(np.logical_and, map(samples.holds, formulas), np.full(size, True)))


def sample(formulas: tuple[Term, ...], symbols: frozenset[str] = frozenset()) -> Samples:
    """Points, made of plain numbers, at which all the formulas seem to hold (rejection sampling, seeded by the names).

    >>> points = sample((formula("x + y = 1"), formula("x > y")))
    >>> points.size > 0 and bool((points.columns["x"] > 0.5).all())
    True
    """
    return _sample(formulas, symbols.union(*(f.symbols for f in formulas)))


@lru_cache(budgets.KEPT_REGIONS)
def _sample(formulas: tuple[Term, ...], symbols: frozenset[str]) -> Samples:
    """Most formulas only reject points, so the regions that differ in those share the points that are drawn."""
    shaping = tuple(f for f in formulas if f.op == "=" or len(f.symbols) == 1 or f.discrete)
    drawn = Samples(*_drawn(shaping, symbols))
    return drawn.where(drawn.holds(node("and", *(f for f in formulas if f not in shaping))))


@lru_cache(budgets.KEPT_DRAWS)
def _drawn(formulas: tuple[Term, ...], symbols: frozenset[str]) -> tuple[dict[str, Column], int]:
    columns = {}
    for name in sorted(symbols):
        allowed = np.array(candidates(name, formulas))
        columns[name] = _FLOATS[allowed[_draw(name, len(allowed))]]
    drawn = settle(columns, formulas)
    return drawn.columns, drawn.size


def pursue(formulas: Sequence[Term], target: Term) -> Samples:
    """Points in a thin region: keep the samples that come nearest to the target, and change one number in each.

    This is an evolution strategy with truncation selection.
    """
    samples, rng = sample(tuple(formulas), target.symbols), np.random.default_rng(0)
    for _ in range(budgets.PURSUIT_ROUNDS if target.op in ("<", "<=", ">", ">=") and samples.columns else 0):
        if not samples.size:
            break
        with np.errstate(all="ignore"):
            shortfall = (samples.value(target.args[0]) - samples.value(target.args[1])) * (1 if target.op[0] == "<" else -1)
        nearest = np.argsort(np.nan_to_num(shortfall, nan=np.inf), kind="stable")[: budgets.PURSUIT_SURVIVORS]
        rows = np.resize(nearest, budgets.SAMPLE_ROWS // 2)
        changed, fresh = rng.integers(len(samples.columns), size=len(rows)), _FLOATS[rng.integers(len(PLAIN), size=len(rows))]
        columns = {name: np.where(changed == i, fresh, column[rows]) for i, (name, column) in enumerate(samples.columns.items())}
        samples = settle(columns, formulas)
        if samples.holds(target).any():
            break
    return samples.where(samples.holds(target))
