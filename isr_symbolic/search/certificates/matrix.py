"""A homogeneous linear program, solved in floating point by HiGHS."""

from collections.abc import Sequence

import highspy
import numpy as np
from numpy.typing import NDArray

from isr_symbolic.search import budgets

Sparse = dict[int, float]  # a monomial is packed into one integer, so that multiplying is adding
ZERO_WEIGHT, ZERO_ENTRY = 1e-9, 1e-12  # anything smaller is rounding


class Matrix:
    """Columns whose weighted sum is zero. The last group of weights may have either sign."""

    def __init__(self, multipliers: list[Sparse], products: list[Sparse], free: list[Sparse]) -> None:
        self.signed, self.columns = len(multipliers) + len(products), [*multipliers, *products, *free]
        self.rows: dict[int, int] = {}
        self.index = [[self.rows.setdefault(m, len(self.rows)) for m in column] for column in self.columns]
        self.norms = np.array([sum(map(abs, column.values())) or 1.0 for column in self.columns])

    def _model(self, cost: Sequence[float], sums: list[list[int]]) -> "highspy.Highs":
        """Each list in `sums` names weights that must add up to 1 or more."""
        index = [list(rows) for rows in self.index]
        entries = [[c / norm for c in column.values()] for column, norm in zip(self.columns, self.norms.tolist(), strict=True)]
        for k, members in enumerate(sums):
            for j in members:
                index[j].append(len(self.rows) + k)
                entries[j].append(1.0)
        for j in range(self.signed, len(self.columns)):  # a free weight is a difference of two, so that both ways cost
            index.append(index[j])
            entries.append([-c for c in entries[j]])
        prices = [*cost, *[budgets.PRICE_OF_EQUATION] * (len(index) - self.signed)]
        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(index), len(self.rows) + len(sums)
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = prices, [0.0] * len(index), [highspy.kHighsInf] * len(index)
        lp.row_lower_ = [0.0] * len(self.rows) + [1.0] * len(sums)
        lp.row_upper_ = [0.0] * len(self.rows) + [highspy.kHighsInf] * len(sums)
        lp.a_matrix_.start_ = np.cumsum([0, *map(len, index)]).tolist()
        lp.a_matrix_.index_ = [row for rows in index for row in rows]
        lp.a_matrix_.value_ = [c for column in entries for c in column]
        solver = highspy.Highs()
        iterations = min(budgets.SIMPLEX_ITERATIONS, budgets.SIMPLEX_ROW_STEPS // lp.num_row_)
        options = {"output_flag": False, "threads": 1, "presolve": "off", "simplex_iteration_limit": iterations}
        for option, value in options.items():
            solver.setOptionValue(option, value)
        solver.passModel(lp)
        return solver

    def _run(self, solver: "highspy.Highs") -> NDArray[np.float64] | None:
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        raw = np.array(solver.getSolution().col_value)
        values = raw[: len(self.columns)]
        values[self.signed :] -= raw[len(self.columns) :]
        return np.where(np.abs(values) > ZERO_WEIGHT, values / self.norms, 0.0)

    def _can_cancel_first(self) -> bool:
        """Whether each monomial of the first column occurs in another. Most programs fail this, and HiGHS is spared."""
        reachable = {m for column in self.columns[1:] for m in column}
        return all(abs(c) <= ZERO_ENTRY or m in reachable for m, c in self.columns[0].items())

    def optimum(self, cost: Sequence[float], sums: list[list[int]]) -> NDArray[np.float64] | None:
        """A solution with little cancellation, thinned out by trying to do without each of its terms."""
        if not all(sums) or (sums[0] == [0] and not self._can_cancel_first()):
            return None
        solver = self._model(cost, sums)
        best = self._run(solver)
        if best is None or np.count_nonzero(best) <= budgets.SHORT_ENOUGH:
            return best
        for j in np.flatnonzero(best[: self.signed]).tolist()[::-1][: budgets.THINNING_TRIES]:
            solver.changeColBounds(j, 0.0, 0.0)
            other = self._run(solver)
            if other is not None and np.count_nonzero(other) < np.count_nonzero(best):
                best = other
            else:
                solver.changeColBounds(j, 0.0, highspy.kHighsInf)
        return best
