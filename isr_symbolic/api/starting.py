"""The functions that need no model to start from."""

from os import PathLike
from typing import Any

from isr_symbolic.engine import checker
from isr_symbolic.engine.checker import DEFAULT_SECONDS
from isr_symbolic.engine.pool import Pool
from isr_symbolic.errors import InputError
from isr_symbolic.manuscript.findings import Audit
from isr_symbolic.model import library
from isr_symbolic.model.derivation import warnings_of
from isr_symbolic.model.reading import loader

from .arguments import FilePath, Formula, Formulas, listed, path_of, seconds_of, warn
from .drafts import BLANK
from .model import Model
from .results import Result, own_result
from .symbols import Symbols
from .translation import Translator


def load(*files: FilePath) -> Model:
    """With no file, the paper's two."""
    if not all(isinstance(file, str | PathLike) for file in files):
        raise InputError("give each file as an argument of its own: load(first, second)")
    derivations = tuple(loader.load(path_of(file)) for file in files or library.paper())
    warn(found := warnings_of(derivations))
    return Model(derivations, warnings=found)


def build(strategies: Any = None, payoffs: Any = None, **parts: Any) -> Model:
    """A model with no file. The arguments are the top-level keys of a derivation file, in SymPy or as text.

        strategies   {"Hawk": (x, payoff), "Dove": (y, payoff)}; or the shares alone, with a matrix of `payoffs`
        populations  {"Buyer": {"Trust": (x, payoff), "Refuse": 0}, ...}
        dynamics     {n: rate}, {n: (rate, where)}, or [Eq(n(t).diff(t), rate), ...]
        unknowns     {g: equation} or {g: (equation, where)}
        assume       [b > c, ...] or {"benefit": b > c, ...}
        define       {A: b - c, G(z): A*z}
        parameters, variables, integers, title, credit, summary, unchecked, manuscript

    SymPy symbols need no listing. The signs that they were declared with become assumptions, and integer=True makes one whole.
    """
    return Model((BLANK,)).extend(strategies=strategies, payoffs=payoffs, **parts)


def audit(
    manuscript: FilePath, *files: FilePath, timeout: float = DEFAULT_SECONDS, out: FilePath | None = None, force: bool = False
) -> Audit:
    """Check the displays of a .tex or .md file, with the models of any derivation files. `out` is a folder for audit.pdf."""
    from isr_symbolic.manuscript import auditor
    from isr_symbolic.report.audit import pdf

    path, folder, seconds = path_of(manuscript), None if out is None else path_of(out), seconds_of(timeout)
    with Pool(1) as pool:
        found = auditor.audit(path, load(*files).derivations if files else (), pool, seconds)
    if folder is not None:
        pdf.write(found, folder, force=force)
    return found


def prove(claim: Formula, given: Formulas = (), timeout: float = DEFAULT_SECONDS, integers: Formulas = ()) -> Result:
    """Decide one claim. Declarations of SymPy symbols, such as positive=True and integer=True, count as assumptions."""
    say = Translator()
    assumptions, goal = say.conditions(given), say.text(claim)
    whole = [*map(Translator().text, listed(integers)), *say.integers()]
    derivation = loader.single_claim(goal, [*say.signs(), *assumptions], map(say.name, list(say.met.values())), whole)
    warn([*derivation.warnings, *say.rounded])
    with Pool(1) as pool:
        return own_result(checker.check([derivation], pool, seconds=seconds_of(timeout)).steps[0], Symbols(say.met))
