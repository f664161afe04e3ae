"""A model: what can be added to it, changed in it, and asked of it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import sympy

from isr_symbolic.dynamics import deriver
from isr_symbolic.engine import checker
from isr_symbolic.engine import results as engine
from isr_symbolic.engine.adviser import ADVICE_SECONDS, advise
from isr_symbolic.engine.checker import DEFAULT_SECONDS
from isr_symbolic.engine.computing import Computing
from isr_symbolic.engine.pool import Pool
from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import Scope, bare, substitute
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.build import conjuncts
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.limits import written_out
from isr_symbolic.language.parser import reading_of
from isr_symbolic.language.printer import show
from isr_symbolic.model.changes import Changes, apply
from isr_symbolic.model.derivation import Assumption, Derivation, Step, warnings_of
from isr_symbolic.model.reading.formulas import admitted, parsed_in, read_in
from isr_symbolic.report import notebook
from isr_symbolic.report.appendix import typesetting, writer
from isr_symbolic.search.advice.findings import Advice

from . import saving
from .arguments import FilePath, Formula, Formulas, argument, keywords, lasting, listed, mapping_of, path_of, seconds_of, warn
from .drafts import Draft, edited
from .results import Derived, Result, Results, own_derived, own_result, own_results
from .symbols import Symbols, signs_of
from .tables import Tables
from .translation import Names, Translator

if TYPE_CHECKING:
    from isr_symbolic.report.figures.live import LiveFigure

Found = TypeVar("Found")


def _in_the_first(candidates: Iterable[Derivation], attempt: Callable[[Derivation], Found]) -> Found:
    """What comes of the first file that an attempt suits."""
    errors = []
    for d in candidates:
        try:
            return attempt(d)
        except InputError as error:
            errors.append(error)
    raise errors[0]


@dataclass(frozen=True)
class Model:
    """One or more derivations, with any changes. The methods that add to it or change it return a new one."""

    derivations: tuple[Derivation, ...]
    changes: Changes = field(default_factory=Changes)
    warnings: tuple[str, ...] = ()  # about the formulas of the files and of the changes
    symbols: Symbols = field(default_factory=Symbols)
    in_section: bool = False  # whether `section` has opened one for the steps to come

    # Adding to it

    def extend(self, **parts: Any) -> "Model":
        """With more of what `build` takes. An assumption added here is a standing one, and no what-if."""
        parts = lasting(parts)
        return self._edited(lambda draft: draft.merge(draft.tables.parts(parts)))

    def define(self, *definitions: Any, id: str | None = None, text: str = "", source: str = "", **named: Formula) -> "Model":
        """As in define(A=b - c), define({G(z): A*z}) or define("z2 := falling_root(G(z), z)"). An id or text makes it a step."""
        stated = lasting([*definitions, keywords(named)])

        def edit(draft: Draft) -> None:
            with argument("define"):
                found = draft.tables.definitions(stated)
                if not found:
                    raise InputError("nothing is given to define")
            if prose := _stated(id=id, text=text, source=source):
                draft.append("step", draft.tables.step(prose) | {"define": [f"{head} := {body}" for head, body in found.items()]})
            else:
                draft.merge({"define": found})

        return self._edited(edit)

    def claim(self, claim: Formulas, given: Formulas = (), *, id: str | None = None, **keys: Any) -> "Model":
        """With a step for `check` to decide. It also takes expect, text, source, reading, headline, use, squares and take."""
        return self._with_step(_stated(id=id, **keys) | lasting({"given": given, "claim": claim}))

    def cite(self, theorem: str, given: Formulas = (), *, id: str | None = None, **keys: Any) -> "Model":
        """With a step that applies a theorem, as in cite("linearisation", point={x: 0, z: z2}, is_="sink")."""
        return self._with_step(_stated(id=id, given=given, theorem=theorem, **keywords(keys)))

    def _with_step(self, keys: dict[str, Any]) -> "Model":
        def edit(draft: Draft) -> None:
            draft.claiming = draft.append("step", draft.tables.step(keys))

        return self._edited(edit)

    def section(self, title: str, text: str = "", assume: Any = (), part: str | None = None) -> "Model":
        """The steps and figures that are added next go under this heading, and under these assumptions."""
        assume = lasting(assume)

        def edit(draft: Draft) -> None:
            with argument("assume"):
                shared = draft.tables.assumptions(assume)
            draft.open_section(draft.tables.step({"title": title} | _stated(text=text, part=part)) | {"assume": shared})

        if self.derivations[1:]:
            raise InputError("a section can be added only to a model of one file")
        return replace(self._edited(edit), in_section=True)

    def with_figure(
        self, kind: str, values: Mapping[Any, Any] | None = None, *, id: str | None = None, caption: str = "", **keys: Any
    ) -> "Model":
        """With a figure for the appendix. It is described as for `figure`."""
        keys = lasting(keys)

        def edit(draft: Draft) -> None:
            shared = draft.tables.figure({"kind": kind, **keys})
            panels = [shared | panel for panel in shared.pop("panel", [{}])]
            draft.append("figure", draft.tables.figure(_stated(id=id, caption=caption, values=values)) | {"panel": panels})

        return self._edited(edit)

    def _edited(self, edit: Callable[[Draft], object]) -> "Model":
        def attempt(d: Derivation) -> "Model":
            after, symbols = edited(d, self.symbols, edit, self.in_section)
            return replace(self, derivations=tuple(after if each is d else each for each in self.derivations), symbols=symbols)

        return _in_the_first(self.derivations, attempt)._changed()

    # What if?

    def _changed(self, **more: Iterable[str]) -> "Model":
        changes = replace(self.changes, **{kind: (*getattr(self.changes, kind), *texts) for kind, texts in more.items()})
        model = replace(self, changes=changes)
        try:  # at once, so that a slip is reported where it is made
            found = warnings_of(model._with_changes())
        except InputError as error:
            raise InputError(error.cause, error.place.removeprefix("--"), error.source, error.column) from None
        warn(found, self.warnings)
        return replace(model, warnings=found)

    def _with_changes(self) -> list[Derivation]:
        with Pool(1) as pool:
            return Computing(pool, DEFAULT_SECONDS, whole=False).changed(self.derivations, self.changes)

    def _translated(self, translate: Callable[[Translator], Found]) -> tuple[Found, Translator]:
        """Formulas that add nothing to the model."""

        def attempt(d: Derivation) -> tuple[Found, Translator]:
            return translate(say := Translator(Names.of(d), self.symbols)), say

        found, say = _in_the_first(self.derivations, attempt)
        warn(dict.fromkeys(say.rounded))
        return found, say

    def _with_variables(self, say: Translator) -> "Model":
        """With the symbols that are new to it. In a model that is only files, they are slips, and are reported as such."""
        new = [s for name, s in say.used.items() if not any(d.vocabulary.find(name) for d in self.derivations)]
        is_wanted = self.symbols.named or all(s in say.invented for s in new)
        return self.extend(variables=new) if new and is_wanted else self

    def _require_whole(self, say: Translator) -> None:
        for name in say.integers():
            if any((found := d.vocabulary.find(name)) and found not in d.integers for d in self.derivations):
                raise InputError(
                    f"the symbol {name} is declared integer, but the model has it real; list it under `integers` there"
                )

    def assume(self, *relations: Formula) -> "Model":
        texts, say = self._translated(lambda say: say.conditions(relations))
        self._require_whole(say)
        return self._changed(assume=[*say.signs(), *texts])

    def drop(self, *assumptions: Formula) -> "Model":
        """Each by its name, or by the relation. A symbol stands for the sign that it was declared with."""

        def texts(say: Translator, item: Formula) -> list[str]:
            is_signed = isinstance(item, sympy.Expr) and item in self.symbols.stated
            return (list(map(show, signs_of(item, say.name(item)))) if is_signed else []) or [say.text(item)]

        model = self._changed(drop=self._translated(lambda say: [text for item in assumptions for text in texts(say, item)])[0])
        for s in sorted(self._signed() - model._signed(), key=str):
            cause = f"SymPy still takes {s} to have the sign that it was declared with, and may simplify by it."
            warn([f"{cause} Put values in with xreplace, or build the model with a plain symbol"])
        return model

    def _signed(self) -> frozenset[Any]:
        """The user's symbols whose declared signs are in force."""
        if not self.symbols.stated:
            return frozenset()
        held = {f for d in self._with_changes() for a in d.assumptions for f in conjuncts(a.formula)}
        return frozenset(self._translated(lambda say: [s for s in self.symbols.stated if held >= {*signs_of(s, say.name(s))}])[0])

    def set(self, values: Mapping[Any, Any] | None = None, /, **more: Any) -> "Model":
        settings = {**mapping_of(values or {}, "{b: 3}"), **keywords(more)}
        texts, _ = self._translated(lambda say: [f"{say.spelling(say.text(x))}={say.text(v)}" for x, v in settings.items()])
        return self._changed(set=texts)

    # Asking it

    def check(self, only: str | Iterable[str] = (), timeout: float = DEFAULT_SECONDS) -> Results:
        ids = [only] if isinstance(only, str) else list(only)
        with Pool() as pool:
            return own_results(checker.check(self.derivations, pool, self.changes, ids, seconds_of(timeout)), self.symbols)

    def explain(self, step_id: str, timeout: float = DEFAULT_SECONDS, budget: float = ADVICE_SECONDS) -> tuple[Result, Advice]:
        with Pool() as pool:
            results = checker.check(self.derivations, pool, self.changes, [step_id], seconds_of(timeout))
            if len({r.id for r in results}) > 1:
                raise InputError(f"'{step_id}' stands for several steps; choose from {', '.join(r.id for r in results)}")
            [advice] = advise(results.steps[:1], results, pool, seconds_of(budget))
            return own_result(results.steps[0], self.symbols), advice

    def _knowing(self, texts: list[str], pool: Pool, seconds: float, also: Iterable[str] = ()) -> Derivation:
        """The first file that knows some formulas' names, with those and the names in `also` computed, and the changes made."""

        def attempt(d: Derivation) -> Derivation:
            for text in texts:
                parsed_in(d, text, None)
            return d

        computing = Computing(pool, seconds, [*texts, *also], whole=False)
        return _in_the_first(computing.changed(self.derivations, self.changes), attempt)

    def prove(self, claim: Formula, given: Formulas = (), timeout: float = DEFAULT_SECONDS) -> Result:
        """A claim of your own, with the model's names and under its assumptions."""
        given = listed(given)
        texts, say = self._translated(lambda say: [*say.conditions(given), say.text(claim)])
        self._require_whole(say)
        model = self._with_variables(say)
        say.own = model.symbols
        return own_result(model._decided([*say.signs(), *texts], seconds_of(timeout)), model.symbols.preferring(say.met))

    def _decided(self, texts: list[str], seconds: float) -> engine.Result:
        """The last of the texts is the claim, and the others are given."""
        with Pool(1) as pool:
            standing = [show(a.formula) for d in self.derivations for a in d.assumptions]
            d, read = read_in(self._knowing(texts, pool, seconds, also=standing), texts, True, claimed=True)
            warn(d.warnings, self.warnings)
            *extra, goal = (admitted(d, formula) for formula in read)
            own = tuple(Assumption(f"given: {show(f)}", f, "local") for f in extra)
            step = Step("claim", goal, given=own, section=len(d.sections) - 1, read_as=reading_of(texts, read))
            return checker.check([replace(d, steps=(step,), formulas=())], pool, only=[step.id], seconds=seconds).steps[0]

    def expression(self, formula: Formula, symbols: Iterable[sympy.Symbol] = (), timeout: float = DEFAULT_SECONDS) -> Any:
        """A name or a formula as a SymPy expression, with any values that were set. Any `symbols` are used for their names."""
        text, say = self._translated(lambda say: say.text(formula))
        model = self._with_variables(say)
        with Pool(1) as pool:
            d, term = model._quantity(text, pool, seconds_of(timeout))
        core = bare(substitute(d.scope.unfold(admitted(d, term, to_decide=False)), d.resolved(d.settings)))
        if d.settings:  # SymPy works numbers out at once, so they must be within the limits too
            written_out(spelled(core), Scope({}))
        asked = self._translated(lambda say: [say.name(s) for s in listed(symbols)])[1].met
        own = Symbols(say.met).preferring(self.symbols.named).preferring(asked)
        return own.expression(core, settle=not self.symbols.named)

    def _quantity(self, text: str, pool: Pool, seconds: float) -> tuple[Derivation, Term]:
        """A function's name alone stands for the function of its own arguments."""
        for index, d in enumerate(self.derivations):
            if definition := d.definitions.get(d.vocabulary.find(text.strip()) or ""):
                computing = Computing(pool, seconds, [definition.name], whole=False)
                return computing.changed(self.derivations, self.changes)[index], definition.head
        d, [term] = read_in(self._knowing([text], pool, seconds), [text], None)
        warn(d.warnings, self.warnings)
        return d, term

    def __getitem__(self, formula: Formula) -> Any:
        return self.expression(formula)

    def derive(self, timeout: float = DEFAULT_SECONDS) -> Derived:
        """The rest points of the first file's game."""
        seconds = seconds_of(timeout)
        with Pool() as pool:
            first = Computing(pool, seconds).for_analysis(self.derivations[0], self.changes)
            return own_derived(deriver.derive(first, pool, seconds, changes=self.changes), self.symbols)

    def figure(
        self, which: str | None = None, values: Mapping[Any, Any] | None = None, timeout: float = DEFAULT_SECONDS, **keys: Any
    ) -> "LiveFigure":
        """A Matplotlib figure: one of the model's by its id, or a kind of panel with its keys.

        For example, figure("curve", {b: 3, c: 1}, x=(z, 0, 1), plot=G). `panel` lists several, each with what sets it apart.
        """
        from isr_symbolic.report.figures import live

        keys = lasting({"values": values or {}, **keys})
        stated, say = self._translated(lambda say: Tables(say).figure(keys))
        model, seconds = self._with_variables(say), seconds_of(timeout)
        with Pool() as pool:
            changed = Computing(pool, seconds, list(_texts_in(stated))).changed(model.derivations, self.changes)
            return live.figure(changed, pool, seconds, which, stated.pop("values"), stated)

    # Writing it

    def save(self, path: FilePath, force: bool = False) -> Path:
        """As a derivation file, with its changes written in. A model of several files goes into a folder."""
        with Pool(1) as pool:
            computing = Computing(pool, DEFAULT_SECONDS, whole=False)
            ready = [computing.before(self.changes, d) for d in self.derivations]
            saving.save(ready, apply(ready, self.changes), self.changes, target := path_of(path), force)
        return target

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
        folder, seconds = path_of(out), seconds_of(timeout)
        with Pool() as pool:
            ready = Computing(pool, seconds).for_completion(self.derivations, self.changes)
            results = checker.check([deriver.completed(d, pool, seconds) for d in ready], pool, self.changes, (), seconds)
            return writer.write(results, folder, pool, seconds, engine, brief=brief, force=force)

    def __repr__(self) -> str:
        return f"<Model of {', '.join(d.short_name for d in self.derivations)}{', changed' * bool(self.changes)}>"

    def _repr_markdown_(self) -> str:
        return notebook.model_markdown(self._with_changes())


def _stated(**keys: Any) -> dict[str, Any]:
    """Without those that were left at their defaults."""
    return {name: lasting(v) for name, v in keys.items() if v is not None and not (isinstance(v, str) and not v)}


def _texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts_in(item)
