"""The Python interface. It works the same in a script, a notebook or the interpreter."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

import sympy

import isr_symbolic.report.notebook  # noqa: F401 (it registers the views of results)
from isr_symbolic.engine.adviser import ADVICE_SECONDS, advise
from isr_symbolic.engine.checker import DEFAULT_SECONDS
from isr_symbolic.engine.pool import Pool
from isr_symbolic.engine.results import Result, Results
from isr_symbolic.kernel.meaning import bare, substitute
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.build import number
from isr_symbolic.language.limits import unfold_within_limits
from isr_symbolic.language.names import key
from isr_symbolic.language.parser import parse, parse_name
from isr_symbolic.language.printer import show
from isr_symbolic.language.symbolic import declared_facts, from_sympy, to_sympy
from isr_symbolic.model import library
from isr_symbolic.model.changes import Changes, apply
from isr_symbolic.model.derivation import Assumption, Derivation, Step
from isr_symbolic.model.reading import loader
from isr_symbolic.report.appendix import typesetting, writer
from isr_symbolic.search.advice.findings import Advice

from .dynamics import deriver
from .engine import checker
from .errors import InputError

Formula = Any  # text in the input language, or a SymPy expression
FilePath = str | PathLike[str]


def _text(formula: Formula) -> str:
    if isinstance(formula, str):
        return formula
    if isinstance(formula, bool) or formula is sympy.true or formula is sympy.false:
        cause = f"this is already {bool(formula)}: Python or SymPy settled it before it got here."
        raise InputError(
            cause + " Use Eq(a, b) for a == b, pass evaluate=False as in Gt(a, b, evaluate=False), or give it as text"
        )
    if isinstance(formula, Fraction):
        return show(number(formula))
    if not isinstance(formula, sympy.Basic | int | float):
        raise InputError(f"a formula is text or a SymPy expression, not {type(formula).__name__}")
    return show(from_sympy(formula))


def _listed(formulas: Formula | Iterable[Formula]) -> list[Formula]:
    return [formulas] if isinstance(formulas, str | sympy.Basic | bool) else list(formulas)


def _with_declared(given: list[Formula], claim: Formula = None) -> list[str]:
    """The assumptions as text, after those that the SymPy symbols were declared with. One that those settle adds nothing."""
    expressions = [f for f in (*given, claim) if isinstance(f, sympy.Basic)]
    return [*map(show, declared_facts(expressions)), *(_text(f) for f in given if f is not sympy.true)]


@dataclass(frozen=True)
class Model:
    """One or more derivation files, with any changes. The methods that change it return a new one."""

    derivations: tuple[Derivation, ...]
    changes: Changes = field(default_factory=Changes)

    def _changed(self, **more: Iterable[str]) -> "Model":
        changes = replace(self.changes, **{kind: (*getattr(self.changes, kind), *texts) for kind, texts in more.items()})
        apply(self.derivations, changes)  # so that a slip is reported where it is made
        return Model(self.derivations, changes)

    def assume(self, *relations: Formula) -> "Model":
        return self._changed(assume=_with_declared(list(relations)))

    def drop(self, *assumptions: Formula) -> "Model":
        """Each by its name, or by the relation."""
        return self._changed(drop=map(_text, assumptions))

    def set(self, values: Mapping[Any, Any] | None = None, /, **more: Any) -> "Model":
        return self._changed(set=[f"{_text(name)}={_text(value)}" for name, value in {**(values or {}), **more}.items()])

    def check(self, only: str | Iterable[str] = (), timeout: float = DEFAULT_SECONDS) -> Results:
        with Pool() as pool:
            return checker.check(self.derivations, pool, self.changes, [only] if isinstance(only, str) else list(only), timeout)

    def explain(self, step_id: str, timeout: float = DEFAULT_SECONDS, budget: float = ADVICE_SECONDS) -> tuple[Result, Advice]:
        with Pool() as pool:
            results = checker.check(self.derivations, pool, self.changes, [step_id], timeout)
            if len({r.id for r in results}) > 1:
                raise InputError(f"'{step_id}' stands for several steps; choose from {', '.join(r.id for r in results)}")
            return results.steps[0], advise(results.steps[:1], results, pool, budget)[0]

    def _reading(self, text: str, statement: bool | None) -> tuple[Derivation, Term]:
        """In the first file that knows the formula's names."""
        errors = []
        for d in apply(self.derivations, self.changes):
            try:
                term = parse(text, replace(d.vocabulary, is_open=False), statement)
            except InputError as error:
                errors.append(error)
                continue
            if failure := d.failure([term]):
                raise InputError(failure)
            unfold_within_limits(term, d.scope, bool(statement))
            return d, term
        raise errors[0]

    def prove(self, claim: Formula, given: Formula | Iterable[Formula] = (), timeout: float = DEFAULT_SECONDS) -> Result:
        """A claim of your own, with the model's names and under its assumptions."""
        texts = [*_with_declared(_listed(given), claim), _text(claim)]
        d = self._reading(" and ".join(f"({text})" for text in texts), True)[0]
        *extra, goal = (parse(text, d.vocabulary, True) for text in texts)
        step = Step(
            "claim", goal, given=tuple(Assumption(f"given: {show(f)}", f, "local") for f in extra), section=len(d.sections) - 1
        )
        with Pool(1) as pool:
            return checker.check([replace(d, steps=(step,))], pool, seconds=timeout).steps[0]

    def expression(self, formula: str, symbols: Iterable[sympy.Symbol] = ()) -> Any:
        """A name or a formula as a SymPy expression, with any values that were set. Pass symbols to have yours used."""
        functions = (d.definitions.get(d.vocabulary.find(formula.strip()) or "") for d in self.derivations)
        found = next((definition for definition in functions if definition), None)
        d, term = (
            self._reading(show(found.head) if found else formula, None)
            if not (found and found.parameters)
            else self._function(found.name)
        )
        core = substitute(d.scope.unfold(term), d.resolved(d.settings))
        own = {key(parse_name(s.name)): s for s in symbols}
        return to_sympy(bare(core), {name: own[key(name)] for name in core.symbols if key(name) in own})

    def _function(self, name: str) -> tuple[Derivation, Term]:
        d = next(d for d in apply(self.derivations, self.changes) if name in d.definitions)
        if failure := d.definitions[name].failure:
            raise InputError(failure)
        return d, d.definitions[name].head

    def __getitem__(self, formula: str) -> Any:
        return self.expression(formula)

    def derive(self, timeout: float = DEFAULT_SECONDS) -> deriver.Derived:
        """The rest points of the first file's game."""
        with Pool() as pool:
            return deriver.derive(self.derivations[0], pool, timeout, changes=self.changes)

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
        with Pool() as pool:
            derivations = [deriver.completed(d, pool, timeout) for d in self.derivations]
            results = checker.check(derivations, pool, self.changes, (), timeout)
            return writer.write(results, Path(out), pool, timeout, engine, brief=brief, force=force)

    def __repr__(self) -> str:
        return f"<Model of {', '.join(d.short_name for d in self.derivations)}{', changed' * bool(self.changes)}>"


def load(*files: FilePath) -> Model:
    """With no file, the paper's two."""
    if not all(isinstance(file, str | PathLike) for file in files):
        raise InputError("give each file as an argument of its own: load(first, second)")
    return Model(tuple(loader.load(Path(file)) for file in files or library.paper()))


def prove(claim: Formula, given: Formula | Iterable[Formula] = (), timeout: float = DEFAULT_SECONDS) -> Result:
    """Decide one claim. Signs declared on SymPy symbols, such as positive=True, count as assumptions."""
    assumptions = _with_declared(_listed(given), claim)
    derivation = loader.single_claim(_text(claim), assumptions, typed=isinstance(claim, str))
    with Pool(1) as pool:
        return checker.check([derivation], pool, seconds=timeout).steps[0]
