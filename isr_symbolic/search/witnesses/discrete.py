"""Binomial coefficients, sums and products in floating point, for a whole column of samples at once."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from isr_symbolic.kernel.operators.fixed import MAX_LENGTH
from isr_symbolic.search import budgets

Column = NDArray[np.float64]
Rows = NDArray[np.int64]
EXACT_BELOW = 1e11  # the logarithms below give a binomial coefficient up to this size to the nearest whole number


def whole(column: Column) -> Column:
    """NaN where a value is no whole number, so that such a row neither meets nor breaks any formula."""
    rounded = np.round(column)
    return np.where(np.abs(column - rounded) < 1e-9, rounded, np.nan)


@cache
def _log_factorials() -> Column:
    return np.concatenate([[0.0], np.cumsum(np.log(np.arange(1, MAX_LENGTH)))])


def binomial(n: Column, k: Column) -> Column:
    known = (n >= 0) & (n < MAX_LENGTH) & np.isfinite(k)
    inside = known & (k >= 0) & (k <= n)
    top, left, right = (_log_factorials()[np.where(inside, v, 0).astype(np.int64)] for v in (n, k, n - k))
    value = np.exp(top - left - right)
    return np.where(inside, np.where(value < EXACT_BELOW, np.round(value), value), np.where(known, 0.0, np.nan))


def series(op: str, low: Column, high: Column, terms: Callable[[Rows, Column], Column]) -> Column:
    """`terms` gives a term for each of some rows and values of the index. The longest rows are left out if there are too many."""
    lengths = np.nan_to_num(np.clip(high - low + 1, 0, None), nan=np.inf)
    order, kept = np.argsort(lengths, kind="stable"), np.zeros(len(low), dtype=np.bool_)
    kept[order] = (np.cumsum(lengths[order]) <= budgets.SAMPLED_TERMS) & (lengths[order] < MAX_LENGTH)
    counts = np.where(kept, lengths, 0).astype(np.int64)
    rows, starts = np.repeat(np.arange(len(low)), counts), np.cumsum(counts) - counts
    result = np.where(kept, 0.0 if op == "∑" else 1.0, np.nan)
    if len(rows):
        values = terms(rows, low[rows] + np.arange(len(rows)) - starts[rows])
        result[counts > 0] = (np.add if op == "∑" else np.multiply).reduceat(values, starts[counts > 0])
    return result
