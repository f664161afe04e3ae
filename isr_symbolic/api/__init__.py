"""The Python interface. It works the same in a script, a notebook or the interpreter.

Start at starting.py for the functions, and model.py for what a `Model` can do. A model from Python is a derivation file that
was never on disk: translation.py turns SymPy into its formulas, tables.py turns arguments into its tables, and drafts.py has
the loader read it. results.py gives the answers in the user's symbols, and saving.py writes the file.
"""

from .model import Model
from .results import Result, Results
from .starting import audit, build, load, prove

__all__ = ["Model", "Result", "Results", "audit", "build", "load", "prove"]
