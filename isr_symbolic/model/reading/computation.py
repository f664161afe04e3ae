"""A definition that asks SymPy for something, as a task that can be handed to another process."""

from collections.abc import Callable
from dataclasses import dataclass

from isr_symbolic.kernel.terms import Term


@dataclass(frozen=True)
class Computation:
    """`definitions` are heads with their values, as text. The result is written with the `earlier` computed names."""

    written: Term
    definitions: tuple[tuple[str, str], ...]
    earlier: tuple[str, ...]
    integers: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Outcome:
    """A value, or why there is none."""

    value: Term | None = None
    failure: str = ""


# Carries out the computation of a name, within a time limit. None leaves it waiting.
Compute = Callable[[str, Computation], Outcome | None]
