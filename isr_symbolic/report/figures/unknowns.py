"""The values of implicit unknowns in floating point. A value counts only if it meets the equations and `where`; else it is NaN.

Along an orbit the last values are nearly right, so Newton's method mends them, at all points at once. That is some ten times
faster than a fresh search. Points at which it fails go to SciPy's solvers, which keep within the bounds.
"""

from collections.abc import Mapping

import numpy as np

from isr_symbolic.kernel.operators.implicit import Unknowns
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.build import conjuncts
from isr_symbolic.search.witnesses.sampling import Column, Mask, Samples

from .style import Remarks

NEWTON_STEPS = 12
NUDGE = 1e-7  # for slopes, by forward differences
SETTLED = 1e-11  # the gap between an equation's sides, for each unit of their size
INSIDE = 1e-9  # how far within its bounds a search starts, since an end may be a root that `where` excludes
FAR = 1e6  # stands in for a missing bound
GUESSES = (0.5, 0.9, 0.1)  # where a search starts, as parts of the way between the bounds
SEARCHES = 200  # for coupled unknowns, in one panel; each takes some milliseconds
COMPARED = 50  # points at which a second solution is looked for


class _Equations:
    """At some points. Trial values have a row for each point and a column for each unknown."""

    def __init__(self, unknowns: Unknowns, columns: Mapping[str, Column], size: int) -> None:
        self.unknowns, self.columns, self.size = unknowns, columns, size
        orders = [f.args if f.op[0] == "<" else f.args[::-1] for f in conjuncts(unknowns.where) if f.op[0] in "<>"]
        lows = [self._known([low for low, high in orders if high.name == name], -np.inf).max(axis=0) for name in unknowns.names]
        highs = [self._known([high for low, high in orders if low.name == name], np.inf).min(axis=0) for name in unknowns.names]
        self.low, self.high = np.stack(lows, axis=1), np.stack(highs, axis=1)

    def _known(self, bounds: list[Term], default: float) -> Column:
        samples = Samples(dict(self.columns), self.size)
        usable = [samples.value(t) for t in bounds if t.symbols.isdisjoint(self.unknowns.names)]
        return np.array([np.full(self.size, default), *usable])

    def only(self, rows: Mask | slice) -> "_Equations":
        size = len(self.low[rows])
        return _Equations(self.unknowns, {name: column[rows] for name, column in self.columns.items()}, size)

    def _samples(self, trial: Column) -> Samples:
        return Samples({**self.columns, **dict(zip(self.unknowns.names, trial.T, strict=True))}, self.size)

    def gaps(self, trial: Column) -> Column:
        return self._measured(trial)[0]

    def _measured(self, trial: Column) -> tuple[Column, Mask]:
        """The gaps between the sides, and where they are all as good as closed."""
        samples = self._samples(trial)
        left, right = (np.stack([samples.value(f.args[i]) for f in self.unknowns.equations], axis=1) for i in (0, 1))
        return left - right, (np.abs(left - right) < SETTLED * (1 + np.abs(left))).all(axis=1)

    def accepted(self, trial: Column) -> Column:
        """A strict bound has to hold by more than the error of a root."""
        good = self._measured(trial)[1]
        samples = self._samples(trial)
        for f in conjuncts(self.unknowns.where):
            good &= samples.holds(f)
            if f.op in ("<", ">", "!="):
                good &= np.abs(samples.value(f.args[0]) - samples.value(f.args[1])) > INSIDE
        return np.where(good[:, None], trial, np.nan)

    def guess(self, part: float) -> Column:
        low = np.where(np.isfinite(self.low), self.low, np.minimum(self.high, 2) - 3)
        high = np.where(np.isfinite(self.high), self.high, low + 3)
        return np.asarray(low + part * (high - low))

    def newton(self, trial: Column) -> Column:
        units = np.eye(trial.shape[1])
        for _ in range(NEWTON_STEPS):
            gaps, settled = self._measured(trial)
            if (settled | np.isnan(gaps).any(axis=1)).all():
                break
            slopes = np.stack([self.gaps(trial + NUDGE * unit) - gaps for unit in units], axis=2) / NUDGE
            slopes[~(np.abs(np.linalg.det(slopes)) > 0)] = units
            trial = np.clip(trial - np.linalg.solve(slopes, gaps[..., None])[..., 0], self.low, self.high)
        return self.accepted(trial)

    def bracketed(self) -> Column:
        """For one unknown, where its equation changes sign between the bounds."""
        from scipy.optimize.elementwise import find_root

        def gap(trial: Column, *columns: Column) -> Column:
            values = dict(zip((*self.unknowns.names, *self.columns), (trial, *columns), strict=True))
            return Samples(values, len(trial)).value(self.unknowns.gaps[0])

        ends = np.maximum(self.low[:, 0] + INSIDE, -FAR), np.minimum(self.high[:, 0] - INSIDE, FAR)
        return self.accepted(find_root(gap, ends, args=tuple(self.columns.values())).x[:, None])

    def fitted(self) -> Column:
        """At one point, by least squares."""
        from scipy.optimize import least_squares

        start, bounds = self.guess(GUESSES[0]), (self.low[0], self.high[0])
        if not (np.isfinite(self.gaps(start)).all() and (self.low < self.high).all()):
            return np.full_like(start, np.nan)
        return self.newton(least_squares(lambda trial: self.gaps(trial[None])[0], start[0], bounds=bounds, max_nfev=50).x[None])


class Solver:
    def __init__(self, unknowns: Unknowns, remarks: Remarks) -> None:
        self.unknowns, self.remarks = unknowns, remarks
        self.last: Column | None = None
        self.searches = SEARCHES
        remarks.key.append("Unknowns that have no formula are found numerically from their equations.")

    def solve(self, columns: Mapping[str, Column], size: int) -> dict[str, Column]:
        equations = _Equations(self.unknowns, columns, size)
        if self.last is None:
            self._look_for_two(equations.only(slice(None, None, size // COMPARED + 1)))
        middle = equations.guess(GUESSES[0])
        known = self.last if self.last is not None and len(self.last) == size else middle
        self.last = found = equations.newton(np.where(np.isnan(known), middle, known))
        if (failed := np.isnan(found[:, 0])).any():
            found[failed] = self._searched(equations.only(failed))
        return dict(zip(self.unknowns.names, found.T, strict=True))

    def _searched(self, equations: _Equations) -> Column:
        if len(self.unknowns.names) == 1:
            return equations.bracketed()
        found = np.full_like(equations.low, np.nan)
        for row in range(min(equations.size, self.searches)):
            found[row] = equations.only(slice(row, row + 1)).fitted()[0]
            self.searches -= 1
        return found

    def _look_for_two(self, equations: _Equations) -> None:
        found = np.array([equations.newton(equations.guess(part)) for part in GUESSES])
        if (np.fmax.reduce(found) - np.fmin.reduce(found) > NUDGE**0.5).any():
            name = self.unknowns.names[0].partition("_at")[0]
            self.remarks.key.append("The equations have several solutions here, and only one is drawn.")
            self.remarks.notes.append(f"{name} has several solutions within its 'where', and only one is drawn")
