"""The Python interface. It works the same in a script, a notebook or the interpreter."""

import os
import warnings
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from os import PathLike
from pathlib import Path
from typing import Any

import sympy

import isr_symbolic.report.notebook  # noqa: F401 (it registers the views of results)
from isr_symbolic.engine.adviser import ADVICE_SECONDS, advise
from isr_symbolic.engine.checker import DEFAULT_SECONDS
from isr_symbolic.engine.computing import Computing
from isr_symbolic.engine.pool import MAX_SECONDS, Pool
from isr_symbolic.engine.results import Result, Results
from isr_symbolic.kernel.meaning import Scope, bare, substitute
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.build import number
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.lexer import MAX_DIGITS
from isr_symbolic.language.limits import written_out
from isr_symbolic.language.names import key
from isr_symbolic.language.parser import reading_of
from isr_symbolic.language.printer import show
from isr_symbolic.language.symbolic import declared_facts, declared_integers, from_sympy, named_symbols, to_sympy
from isr_symbolic.manuscript.findings import Audit
from isr_symbolic.model import library
from isr_symbolic.model.changes import Changes
from isr_symbolic.model.derivation import Assumption, Derivation, Step, warnings_of
from isr_symbolic.model.reading import loader
from isr_symbolic.model.reading.formulas import admitted, parsed_in, read_in
from isr_symbolic.report.appendix import typesetting, writer
from isr_symbolic.search.advice.findings import Advice

from .dynamics import deriver
from .engine import checker
from .errors import InputError, ReadingWarning

Formula = Any  # text in the input language, or a SymPy expression
FilePath = str | PathLike[str]


def _text(formula: Formula) -> str:
    if isinstance(formula, str):
        return formula
    if type(formula).__module__ == "numpy" and formula.ndim == 0:
        formula = Decimal(str(formula)) if formula.dtype.kind == "f" else formula.item()  # a float means what it prints as
    if isinstance(formula, bool) or formula is sympy.true or formula is sympy.false:
        cause = f"this is already {bool(formula)}: Python or SymPy settled it before it got here."
        raise InputError(
            cause + " Use Eq(a, b) for a == b, pass evaluate=False as in Gt(a, b, evaluate=False), or give it as text"
        )
    if isinstance(formula, Rational):
        return show(number(Fraction(int(formula.numerator), int(formula.denominator))))
    if isinstance(formula, float | Decimal):
        if not (value := Decimal(str(formula))).is_finite():
            raise InputError(f"a number must be finite, and {formula} is not")
        return show(number(Fraction(value))) if abs(value.adjusted()) <= MAX_DIGITS else str(value)
    if not isinstance(formula, sympy.Basic):
        raise InputError(f"a formula is text or a SymPy expression, not {type(formula).__name__}")
    _symbols([formula])
    return show(from_sympy(formula))


def _symbols(formulas: Iterable[Formula]) -> list[str]:
    """The names of the SymPy symbols in some formulas. Two symbols of one name are refused."""
    return [from_sympy(s).name for s in named_symbols(f for f in formulas if isinstance(f, sympy.Basic)).values()]


def _warn(texts: Iterable[str], known: Container[str] = (), depth: int = 1) -> None:
    """`depth` counts our own calls, so that Python names the user's line."""
    for text in texts:
        if text not in known:
            warnings.warn(text, ReadingWarning, stacklevel=2 + depth)


def _path(path: FilePath) -> Path:
    """No shell has expanded a ~ here."""
    if not isinstance(path, str | PathLike):
        raise InputError(f"a path is text or a Path, not {type(path).__name__}")
    return Path(os.path.expanduser(path))


def _seconds(limit: float) -> float:
    if not isinstance(limit, Real | Decimal) or not float(limit) > 0:
        raise InputError("a time limit must be a positive number of seconds")
    return float(min(limit, MAX_SECONDS))


def _listed(formulas: Formula | Iterable[Formula]) -> list[Formula]:
    return [formulas] if isinstance(formulas, str | sympy.Basic | bool) else list(formulas)


def _with_declared(given: list[Formula], claim: Formula = None) -> list[str]:
    """The assumptions as text, after those that the SymPy symbols were declared with. One that those settle adds nothing."""
    expressions = [f for f in (*given, claim) if isinstance(f, sympy.Basic)]
    return [*map(show, declared_facts(expressions)), *(_text(f) for f in given if f is not sympy.true)]


def _whole(formulas: list[Formula], integers: Formula | Iterable[Formula] = ()) -> list[str]:
    """The names in `integers`, and those of the SymPy symbols that were declared integer."""
    return [*map(_text, _listed(integers)), *declared_integers([f for f in formulas if isinstance(f, sympy.Basic)])]


def _require_whole(formulas: list[Formula], derivations: Iterable[Derivation]) -> None:
    """In a model, the file says which symbols are whole."""
    for name in _whole(formulas):
        if any((found := d.vocabulary.find(name)) and found not in d.integers for d in derivations):
            raise InputError(f"the symbol {name} is declared integer, but the model has it real; list it under `integers` there")


@dataclass(frozen=True)
class Model:
    """One or more derivation files, with any changes. The methods that change it return a new one."""

    derivations: tuple[Derivation, ...]
    changes: Changes = field(default_factory=Changes)
    warnings: tuple[str, ...] = ()  # about the formulas of the files and of the changes

    def _changed(self, **more: Iterable[str]) -> "Model":
        changes = replace(self.changes, **{kind: (*getattr(self.changes, kind), *texts) for kind, texts in more.items()})
        with Pool(1) as pool:  # so that a slip is reported where it is made
            changed = Computing(pool, DEFAULT_SECONDS, whole=False).changed(self.derivations, changes)
        _warn(found := warnings_of(changed), self.warnings, depth=2)
        return Model(self.derivations, changes, found)

    def assume(self, *relations: Formula) -> "Model":
        _require_whole(list(relations), self.derivations)
        return self._changed(assume=_with_declared(list(relations)))

    def drop(self, *assumptions: Formula) -> "Model":
        """Each by its name, or by the relation."""
        return self._changed(drop=map(_text, assumptions))

    def set(self, values: Mapping[Any, Any] | None = None, /, **more: Any) -> "Model":
        settings = {**(values or {}), **more}
        _symbols([*settings, *settings.values()])
        return self._changed(set=[f"{_text(name)}={_text(value)}" for name, value in settings.items()])

    def check(self, only: str | Iterable[str] = (), timeout: float = DEFAULT_SECONDS) -> Results:
        ids = [only] if isinstance(only, str) else list(only)
        with Pool() as pool:
            return checker.check(self.derivations, pool, self.changes, ids, _seconds(timeout))

    def explain(self, step_id: str, timeout: float = DEFAULT_SECONDS, budget: float = ADVICE_SECONDS) -> tuple[Result, Advice]:
        with Pool() as pool:
            results = checker.check(self.derivations, pool, self.changes, [step_id], _seconds(timeout))
            if len({r.id for r in results}) > 1:
                raise InputError(f"'{step_id}' stands for several steps; choose from {', '.join(r.id for r in results)}")
            return results.steps[0], advise(results.steps[:1], results, pool, _seconds(budget))[0]

    def _knowing(self, texts: list[str], pool: Pool, seconds: float, also: Iterable[str] = ()) -> Derivation:
        """The first file that knows some formulas' names, with those and the names in `also` computed, and the changes made."""
        errors = []
        for d in Computing(pool, seconds, [*texts, *also], whole=False).changed(self.derivations, self.changes):
            try:
                for text in texts:
                    parsed_in(d, text, None)
                return d
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def prove(self, claim: Formula, given: Formula | Iterable[Formula] = (), timeout: float = DEFAULT_SECONDS) -> Result:
        """A claim of your own, with the model's names and under its assumptions."""
        _require_whole([*(given := _listed(given)), claim], self.derivations)
        texts, seconds = [*_with_declared(given, claim), _text(claim)], _seconds(timeout)
        with Pool(1) as pool:
            standing = [show(a.formula) for d in self.derivations for a in d.assumptions]
            d, read = read_in(self._knowing(texts, pool, seconds, also=standing), texts, True, claimed=True)
            _warn(d.warnings, self.warnings)
            *extra, goal = (admitted(d, formula) for formula in read)
            own = tuple(Assumption(f"given: {show(f)}", f, "local") for f in extra)
            step = Step("claim", goal, given=own, section=len(d.sections) - 1, read_as=reading_of(texts, read))
            return checker.check([replace(d, steps=(step,), formulas=())], pool, only=[step.id], seconds=seconds).steps[0]

    def expression(self, formula: str, symbols: Iterable[sympy.Symbol] = (), timeout: float = DEFAULT_SECONDS) -> Any:
        """A name or a formula as a SymPy expression, with any values that were set. Pass symbols to have yours used."""
        with Pool(1) as pool:
            d, term = self._quantity(formula, pool, _seconds(timeout))
        core = bare(substitute(d.scope.unfold(admitted(d, term, to_decide=False)), d.resolved(d.settings)))
        if d.settings:  # SymPy works numbers out at once, so they must be within the limits too
            written_out(spelled(core), Scope({}))
        own = named_symbols(symbols)
        return to_sympy(core, {name: own[key(name)] for name in core.symbols if key(name) in own})

    def _quantity(self, text: str, pool: Pool, seconds: float) -> tuple[Derivation, Term]:
        """A function's name alone stands for the function of its own arguments."""
        for index, d in enumerate(self.derivations):
            if definition := d.definitions.get(d.vocabulary.find(text.strip()) or ""):
                computing = Computing(pool, seconds, [definition.name], whole=False)
                return computing.changed(self.derivations, self.changes)[index], definition.head
        d, [term] = read_in(self._knowing([text], pool, seconds), [text], None)
        _warn(d.warnings, self.warnings, depth=2)
        return d, term

    def __getitem__(self, formula: str) -> Any:
        return self.expression(formula)

    def derive(self, timeout: float = DEFAULT_SECONDS) -> deriver.Derived:
        """The rest points of the first file's game."""
        seconds = _seconds(timeout)
        with Pool() as pool:
            first = Computing(pool, seconds).for_analysis(self.derivations[0], self.changes)
            return deriver.derive(first, pool, seconds, changes=self.changes)

    def report(
        self,
        out: FilePath = "reports",
        engine: str = "auto",
        timeout: float = DEFAULT_SECONDS,
        brief: bool = False,
        force: bool = False,
    ) -> writer.Report:
        if engine not in typesetting.ENGINES:
            raise InputError(f"the engine must be one of {', '.join(typesetting.ENGINES)}")
        folder, seconds = _path(out), _seconds(timeout)
        with Pool() as pool:
            ready = Computing(pool, seconds).for_completion(self.derivations, self.changes)
            results = checker.check([deriver.completed(d, pool, seconds) for d in ready], pool, self.changes, (), seconds)
            return writer.write(results, folder, pool, seconds, engine, brief=brief, force=force)

    def __repr__(self) -> str:
        return f"<Model of {', '.join(d.short_name for d in self.derivations)}{', changed' * bool(self.changes)}>"


def load(*files: FilePath) -> Model:
    """With no file, the paper's two."""
    if not all(isinstance(file, str | PathLike) for file in files):
        raise InputError("give each file as an argument of its own: load(first, second)")
    derivations = tuple(loader.load(_path(file)) for file in files or library.paper())
    _warn(found := warnings_of(derivations))
    return Model(derivations, warnings=found)


def audit(
    manuscript: FilePath, *files: FilePath, timeout: float = DEFAULT_SECONDS, out: FilePath | None = None, force: bool = False
) -> Audit:
    """Check the displays of a .tex or .md file, with the models of any derivation files. `out` is a folder for audit.pdf."""
    from .manuscript import auditor
    from .report.audit import pdf

    path, folder, seconds = _path(manuscript), None if out is None else _path(out), _seconds(timeout)
    with Pool(1) as pool:
        found = auditor.audit(path, load(*files).derivations if files else (), pool, seconds)
    if folder is not None:
        pdf.write(found, folder, force=force)
    return found


def prove(
    claim: Formula,
    given: Formula | Iterable[Formula] = (),
    timeout: float = DEFAULT_SECONDS,
    integers: Formula | Iterable[Formula] = (),
) -> Result:
    """Decide one claim. Declarations of SymPy symbols, such as positive=True and integer=True, count as assumptions."""
    given = _listed(given)
    assumptions = _with_declared(given, claim)
    derivation = loader.single_claim(_text(claim), assumptions, _symbols([*given, claim]), _whole([*given, claim], integers))
    _warn(derivation.warnings)
    with Pool(1) as pool:
        return checker.check([derivation], pool, seconds=_seconds(timeout)).steps[0]
