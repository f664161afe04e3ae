"""Formulas in floating point, at many points at once. The value is NaN or infinite where a formula is undefined."""

from collections.abc import Iterator, Sequence

import numpy as np

from isr_symbolic.kernel.terms import RELATIONS, Term
from isr_symbolic.language.build import conjuncts
from isr_symbolic.model.derivation import Axis
from isr_symbolic.search.witnesses.sampling import Column, Mask, Samples

from .scenes import Scene
from .style import Remarks
from .unknowns import Solver

__all__ = ["Column", "Evaluator", "Mask"]
_BATCH = 6000  # points at a time, since samples keep the value of every part of a formula
SLACK = 1e-6  # by which an integrated state may miss a condition, for each unit of its sides' size


class Evaluator:
    """For the formulas of one panel. Points have a row for each point and a column for each variable."""

    def __init__(self, scene: Scene, variables: Sequence[str], remarks: Remarks) -> None:
        self.ground, self.variables = scene.ground, variables
        self.solvers = [Solver(unknowns, remarks) for unknowns in scene.unknowns]

    def _batches(self, cores: Sequence[Term], points: Column) -> Iterator[Samples]:
        wanted, solvers = {name for t in cores for name in t.symbols}, list[Solver]()
        for solver in reversed(self.solvers):
            if wanted.intersection(solver.unknowns.names):
                wanted |= solver.unknowns.statement.symbols
                solvers.insert(0, solver)
        for start in range(0, max(len(points), 1), _BATCH):
            batch = points[start : start + _BATCH]
            columns = dict(zip(self.variables, batch.T, strict=True))
            for solver in solvers:
                columns |= solver.solve(columns, len(batch))
            yield Samples(columns, len(batch))

    def values(self, terms: Sequence[Term], points: Column) -> Column:
        """The result has a column for each term."""
        cores = [self.ground.get(t, t) for t in terms]
        return np.concatenate([np.stack([batch.value(t) for t in cores], axis=1) for batch in self._batches(cores, points)])

    def holds(self, condition: Term, points: Column) -> Mask:
        core = self.ground[condition]
        return np.concatenate([batch.holds(core) for batch in self._batches([core], points)])

    def nearly_holds(self, condition: Term, points: Column) -> Mask:
        core = self.ground[condition]

        def nearly(f: Term, batch: Samples) -> Mask:
            if f.op not in RELATIONS:
                return batch.holds(f)
            left, right = map(batch.value, f.args)
            return np.asarray(batch.holds(f) | (np.abs(left - right) < SLACK * (1 + np.abs(left))))

        anywhere = (np.full(len(points), True),)
        parts = [np.concatenate([nearly(f, batch) for batch in self._batches([f], points)]) for f in conjuncts(core)]
        return np.asarray(np.all([*anywhere, *parts], axis=0))

    def number(self, t: Term) -> float:
        """Of a formula that does not depend on the variables."""
        return float(self.values([t], np.zeros((1, len(self.variables))))[0, 0])

    def ends(self, axis: Axis) -> tuple[float, float]:
        return self.number(axis.low), self.number(axis.high)
