"""Reading a file's steps: definitions, claims, and cited theorems."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from isr_symbolic.errors import suggestion
from isr_symbolic.kernel.meaning import needs
from isr_symbolic.kernel.terms import Term, node, subterms
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.names import COMPUTED
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Assumption, Step
from isr_symbolic.model.operators import unclosed
from isr_symbolic.model.source import Table
from isr_symbolic.model.system import System

from .citations import cited_steps, theorem_keys
from .formulas import FormulaReader

_COMMON_KEYS = ("id", "text", "source")
_DECIDED_KEYS = (*_COMMON_KEYS, "given", "use", "expect", "reading", "headline")
_EXPECTED = ("proved", "refuted", "undefined", "vacuous", "unknown")


def unnamed(formulas: Iterable[Term]) -> tuple[Assumption, ...]:
    """Assumptions that go by their own text."""
    return tuple(Assumption(show(f), f, "local") for f in dict.fromkeys(formulas))


class StepReader:
    """Collects the steps in order, since each may use only those before it."""

    def __init__(self, read: FormulaReader, system: System | None, standing: Sequence[Assumption]) -> None:
        self.read, self.system, self.standing = read, system, standing
        self.steps: dict[str, Step] = {}

    def add(self, table: Table, section: int, shared: tuple[Assumption, ...], defines: tuple[str, ...]) -> None:
        """`shared` are the assumptions of the step's section, and `defines` the names that the step shows."""
        for step in self._steps(table, section, shared, defines):
            if step.id in self.steps:
                raise table.error(f"the id '{step.id}' is used twice", "id")
            self.steps[step.id] = step

    def _steps(self, table: Table, section: int, shared: tuple[Assumption, ...], defines: tuple[str, ...]) -> Iterable[Step]:
        """One step, or a theorem with a step for each of its hypotheses."""
        table.allow(_keys(table, defines))
        if not (step_id := table.prose("id", None)):
            raise table.error("an id cannot be empty", "id")
        step = Step(step_id, section=section, text=table.prose("text"), source=table.prose("source"))
        if defines:
            return [replace(step, defines=defines, expect="defined"), *self._closed_forms(step, defines, shared)]
        step = replace(
            step,
            use=self._lemmas(table),
            given=(*shared, *self._given(table, shared)),
            reading=table.prose("reading"),
            headline=table.flag("headline"),
            expect=table.choice("expect", _EXPECTED, "proved"),
        )
        return cited_steps(step, table, self.system, self.read) if "theorem" in table.data else [self._claiming(step, table)]

    def _closed_forms(self, step: Step, defines: tuple[str, ...], shared: tuple[Assumption, ...]) -> Iterator[Step]:
        """A step for each name that is a closed form: that it equals what was written, wherever it is defined."""
        known, in_force = self.read.definitions, {a.name for a in (*self.standing, *shared)}
        closing = [known.done[name] for name in defines if known.closes(known.done[name].written)]
        for definition in (d for d in closing if all(t.op not in COMPUTED for t in subterms(d.written))):
            conditions = () if definition.failure else needs(known.scope.unfold(definition.head))
            telling = [f for f in conditions if f.op != "or" or set(f.args).isdisjoint(conditions)]
            given = [a for a in unnamed(map(spelled, telling)) if a.name not in in_force]
            claim = node("=", unclosed(definition.written), definition.head)
            yield Step(
                f"{step.id}.{definition.name if closing[1:] else 'closed'}", claim, given=(*shared, *given), section=step.section
            )

    def _lemmas(self, table: Table) -> tuple[str, ...]:
        for name in table.strings("use"):
            if name not in self.steps:
                raise table.error(f"'{name}' is not the id of an earlier step{suggestion(name, self.steps)}", "use")
        return tuple(table.strings("use"))

    def _given(self, table: Table, shared: tuple[Assumption, ...]) -> list[Assumption]:
        """The step's own assumptions. None repeats one that is in force, or takes the name of another."""
        in_force = {a.name: a.formula for a in (*self.standing, *shared)}
        own = [a for a in unnamed(self.read.formulas(table, "given")) if in_force.get(a.name) is not a.formula]
        return [replace(a, name=f"given: {a.name}") if a.name in in_force else a for a in own]

    def _claiming(self, step: Step, table: Table) -> Step:
        """The step with its claim, and its hints."""
        if not (claims := self.read.formulas(table, "claim")):
            raise table.error(f"the step '{step.id}' needs a claim, a definition or a theorem")
        claim = node("and", *claims) if claims[1:] else claims[0]
        take = table.table("take")
        take.allow(sorted({s.name for t in subterms(claim) if t.op == "exists" for s in t.args[1:]}))
        values = tuple((name, self.read.one(take, name, False)) for name in take.data)
        return replace(step, claim=claim, take=values, squares=tuple(self.read.formulas(table, "squares", False)))


def _keys(table: Table, defines: tuple[str, ...]) -> tuple[str, ...]:
    if "theorem" in table.data:
        return (*_DECIDED_KEYS, "theorem", *theorem_keys(table))
    return (*_COMMON_KEYS, "define") if defines else (*_DECIDED_KEYS, "claim", "squares", "take", "define")
