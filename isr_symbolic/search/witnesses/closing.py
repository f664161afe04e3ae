"""Closing in on a counterexample by samples alone, for exp, log and real powers, of which a solver knows nothing."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.build import number
from isr_symbolic.search import budgets
from isr_symbolic.search.problem import quantified

from .points import Point, satisfies
from .sampling import sample, settle


def by_closing_in(formulas: Sequence[Term], target: Term) -> Point | None:
    """Where an inequality holds only between the plain numbers: random steps, ever smaller, from the nearest misses."""
    if target.op not in ("<", "<=", ">", ">=") or quantified(*formulas):
        return None
    samples, rng = sample(tuple(formulas), target.symbols), np.random.default_rng(0)
    for step in np.geomspace(*budgets.CLOSING_STEPS) if samples.columns else ():
        left, right = (samples.value(side) for side in target.args)
        with np.errstate(all="ignore"):
            shortfall = (left - right) * (1 if target.op[0] == "<" else -1) / (np.abs(left) + np.abs(right))
        nearest = np.argsort(np.where(samples.sign(*target.args) != 0, shortfall, np.nan))[: budgets.PURSUIT_SURVIVORS]
        if not nearest.size:
            break
        for denominator in budgets.CLOSING_DENOMINATORS if samples.holds(target)[nearest[0]] else ():
            point = {s: number(Fraction(v[nearest[0]]).limit_denominator(denominator)) for s, v in samples.columns.items()}
            if satisfies([*formulas, target], point):
                return point
        rows = np.resize(nearest, budgets.SAMPLE_ROWS // 2)
        moved = {name: column[rows] * np.exp(step * rng.normal(size=len(rows))) for name, column in samples.columns.items()}
        samples = settle(moved, formulas)
    return None
