"""SciPy's `solve_ivp`, with an end to its work: a pole, a jump or a blow-up would otherwise keep it busy for hours."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from isr_symbolic.report.figures.evaluation import Column

STALL_STEPS, STALL = 1000, 1e-6  # it has stalled if so many steps add less than this part to the time
STALLED = "a rate has a pole or a jump there, or grows too fast"
UNDEFINED = "a rate is undefined there or just ahead"


@dataclass(frozen=True)
class Run:
    steps: Column  # the times that the method chose
    at: Callable[[Column], Column]  # a row for each of some times
    trouble: str  # why it ended early, if it did

    @property
    def end(self) -> float:
        return float(self.steps[-1])


class _Watch:
    """An event of `solve_ivp`, which calls it after each step. It has its zero at the first step with a fault."""

    terminal = True

    def __init__(self, most_steps: int, fault: Callable[[Column], str]) -> None:
        self.most_steps, self.fault = most_steps, fault
        self.times: list[float] = []
        self.trouble = ""

    def __call__(self, time: float, state: Column) -> float:
        if not self.trouble:
            self.times.append(time)
            self.trouble = self.fault(state) if np.isfinite(state).all() else UNDEFINED
            if len(self.times) > STALL_STEPS and time - self.times[-STALL_STEPS] <= STALL * time:
                self.trouble = STALLED
            elif len(self.times) > self.most_steps:
                self.trouble = f"it took {self.most_steps:,} steps to get there"
        return self.times[-1] - time if self.trouble else 1.0


def integrate(
    rates: Callable[[Column], Column],
    start: Column,
    until: float,
    most_steps: int,
    fault: Callable[[Column], str] = lambda _: "",
    **options: Any,
) -> Run:
    """`fault` says what is wrong with a state, if anything. `options` are those of `solve_ivp`."""
    from scipy.integrate import solve_ivp

    def standing(times: Column) -> Column:
        return np.tile(start, (len(times), 1))

    if trouble := fault(start) or ("" if np.isfinite(rates(start)).all() else UNDEFINED):
        return Run(np.zeros(1), standing, trouble)
    watch, evaluations = _Watch(most_steps, fault), lambda _, state: rates(state)
    try:
        found = solve_ivp(evaluations, (0, until), start, events=watch, dense_output=True, **options)
    except ValueError:  # steps too short to tell apart. The way up to them is sound, so go it again
        if (reached := max(watch.times) * (1 - STALL)) <= 0:
            return Run(np.zeros(1), standing, STALLED)
        shorter = integrate(rates, start, reached, most_steps, fault, **options)
        return Run(shorter.steps, shorter.at, watch.trouble or STALLED)
    steps = found.t[np.isfinite(found.y).all(axis=0)]
    trouble = watch.trouble or ("" if found.success else STALLED)
    return Run(steps, (lambda times: found.sol(times).T) if len(steps) > 1 else standing, trouble)
