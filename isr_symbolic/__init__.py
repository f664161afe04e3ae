"""Derive and check the mathematics of evolutionary game papers.

Start at api/ for the Python interface, or at cli/ for the commands. docs/architecture.md maps the rest.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import Model, Result, Results, audit, build, load, prove
    from .errors import InputError, InternalError, ReadingWarning

__version__ = "0.2.0"
__all__ = ["InputError", "InternalError", "Model", "ReadingWarning", "Result", "Results", "audit", "build", "load", "prove"]


def __getattr__(name: str) -> Any:
    """On first use, so that the kernel and the command line start without SymPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".errors" if name.endswith(("Error", "Warning")) else ".api", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
