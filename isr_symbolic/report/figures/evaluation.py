"""Formulas in floating point, at many points at once. The value is NaN or infinite where a formula is undefined."""

from collections.abc import Iterator, Sequence

import numpy as np

from isr_symbolic.kernel.terms import Term
from isr_symbolic.model.derivation import Axis
from isr_symbolic.search.witnesses.sampling import Column, Mask, Samples

from .scenes import Scene

__all__ = ["Column", "Mask", "ends", "holds", "number", "values"]
_BATCH = 6000  # points at a time, since samples keep the value of every part of a formula


def _batches(variables: Sequence[str], points: Column) -> Iterator[Samples]:
    for start in range(0, max(len(points), 1), _BATCH):
        batch = points[start : start + _BATCH]
        yield Samples(dict(zip(variables, batch.T, strict=True)), len(batch))


def values(terms: Sequence[Term], variables: Sequence[str], points: Column) -> Column:
    """`points` has a row for each point and a column for each variable. The result has a column for each term."""
    return np.concatenate([np.stack([batch.value(t) for t in terms], axis=1) for batch in _batches(variables, points)])


def holds(condition: Term, variables: Sequence[str], points: Column) -> Mask:
    return np.concatenate([batch.holds(condition) for batch in _batches(variables, points)])


def number(t: Term) -> float:
    return float(Samples({}, 1).value(t)[0])


def ends(scene: Scene, axis: Axis) -> tuple[float, float]:
    return number(scene.ground[axis.low]), number(scene.ground[axis.high])
