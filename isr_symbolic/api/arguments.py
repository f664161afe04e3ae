"""Checking the plain arguments of a call, and telling the caller what is wrong or doubtful."""

import inspect
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import sympy

from isr_symbolic.engine.pool import MAX_SECONDS
from isr_symbolic.errors import InputError, ReadingWarning

Formula = Any  # text in the input language, a SymPy expression, or a number
Formulas = Formula | Iterable[Formula]
FilePath = str | PathLike[str]


@contextmanager
def argument(place: str) -> Iterator[None]:
    """An error inside the block is about this argument."""
    try:
        yield
    except InputError as error:
        raise error.at(place) from None


def warn(texts: Iterable[str], known: Iterable[str] = ()) -> None:
    """Python is to name the user's line. A `known` warning is not repeated, though its place may have been renamed since."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    causes = {text.split(": ", 1)[-1] for text in known}
    for text in texts:
        if text.split(": ", 1)[-1] not in causes:
            warnings.warn(text, ReadingWarning, stacklevel=level)


def path_of(path: FilePath) -> Path:
    """No shell has expanded a ~ here."""
    if not isinstance(path, str | PathLike):
        raise InputError(f"a path is text or a Path, not {type(path).__name__}")
    if "\0" in str(path):
        raise InputError("a path cannot hold a null character")
    return Path(os.path.expanduser(path))


def seconds_of(limit: float) -> float:
    if not isinstance(limit, Real | Decimal) or not float(limit) > 0:
        raise InputError("a time limit must be a positive number of seconds")
    return float(min(limit, MAX_SECONDS))


def is_several(value: Any) -> bool:
    if isinstance(value, sympy.MatrixBase | sympy.Tuple):
        return True
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping | sympy.Basic) and getattr(value, "ndim", 1) > 0


def listed(value: Any) -> list[Any]:
    """One item or several, as a list. A set has no order of its own, so it is sorted."""
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    return list(value) if is_several(value) else [value]


def lasting(value: Any) -> Any:
    """With a list for each generator in it. Arguments are read more than once, and a generator would then be empty."""
    if isinstance(value, Mapping):
        return {name: lasting(item) for name, item in value.items()}
    if isinstance(value, list | tuple | Iterator):
        return (tuple if isinstance(value, tuple) else list)(map(lasting, value))
    return value


def mapping_of(value: Any, example: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"a dictionary is needed here, such as {example}, not {type(value).__name__}")
    return value


def keywords(given: Mapping[str, Any]) -> dict[str, Any]:
    """Python keeps `is` and `lambda` to itself, so they are typed with a final underscore."""
    return {name.removesuffix("_"): value for name, value in given.items()}
