"""Writing a model as derivation files. Its changes are written into the tables, so that each step keeps its verdict."""

import os
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from itertools import islice
from pathlib import Path

from isr_symbolic import disk
from isr_symbolic.errors import InputError, printable
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.terms import Term, node, symbol
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.names import key
from isr_symbolic.language.parser import parse_name
from isr_symbolic.language.printer import show
from isr_symbolic.model.changes import Changes
from isr_symbolic.model.derivation import Assumption, Derivation, Panel, Step
from isr_symbolic.model.exponents import constants
from isr_symbolic.model.reading import loader
from isr_symbolic.model.reading.textfile import MAX_FILE_BYTES
from isr_symbolic.model.source import Table
from isr_symbolic.report.proofs.wording import changes_made

from .layout import toml_of
from .tables import Data


def save(derivations: Sequence[Derivation], changed: Sequence[Derivation], changes: Changes, path: Path, force: bool) -> None:
    """Several files go into the folder `path`, under their own names."""
    paths = [path / d.short_name for d in derivations] if derivations[1:] else [path]
    if len(set(paths)) < len(paths):
        raise InputError("two of the model's files have the same name, so load and save them one at a time", str(path))
    if not force and (taken := [str(each) for each in paths if os.path.lexists(each)]):
        raise InputError("this exists already, and nothing was written; pass force=True to replace it", " and ".join(taken))
    files = {each: _text(d, after, changes).encode() for each, d, after in zip(paths, derivations, changed, strict=True)}
    if any(len(content) > MAX_FILE_BYTES for content in files.values()):
        raise InputError(f"the file would be larger than the limit of {MAX_FILE_BYTES:,} bytes", str(path))
    disk.place(files, replaceable=paths if force else ())


def _text(before: Derivation, after: Derivation, changes: Changes) -> str:
    """A file that was not changed keeps its comments."""
    if not changes or (data := _Changed(before, after).tables()) == before.table.data:
        return before.table.text
    text = f"# Changed by {printable('; '.join(changes_made(changes)))}.\n\n{toml_of(data)}"
    _confirm(loader.build(Table.parse(text, before.short_name)), after)
    return text


def _confirm(saved: Derivation, meant: Derivation) -> None:
    """A value in an exponent is written in another way, so that the formulas differ."""
    steps = {step.id: step for step in saved.steps}
    for step in () if meant.exponents else meant.steps:
        if step.id in steps and not step.defines and _assumed(saved, steps[step.id]) != _assumed(meant, step):
            raise InputError(f"no file can say what the changes make of the step '{step.id}', so nothing was written")


def _assumed(d: Derivation, step: Step) -> set[Term]:
    return {a.formula for a in d.assumptions_of(step)}


class _Changed:
    def __init__(self, before: Derivation, after: Derivation) -> None:
        self.before, self.after = before, after
        self.data: Data = deepcopy(before.table.data)
        self.groups: list[Data] = [*self.data.get("section", ()), self.data]
        self.defined = dict(after.exponents)  # the values that are written as definitions, and not as assumptions
        if not after.steps:  # there is no verdict to keep, and `derive` does more with numbers
            written = [*after.formulas, *(item.written for item in after.definitions.values())]
            self.defined |= {name: value for name, value in constants(after, written).items() if name not in after.state}

    def tables(self) -> Data:
        self._drop_standing()
        for index, group in enumerate(self.groups):
            self._drop_local(group, index)
        self._add()
        self._set_in_figures()
        self._define()
        return self.data

    def _drop_standing(self) -> None:
        old, new = (_by_name([a for a in d.assumptions if a.origin == "standing"]) for d in (self.before, self.after))
        _revise(self.data.get("assume", {}), old, new)
        laws = self.before.system.laws if self.before.system else ()
        for entry, law in zip(self.data.get("dynamics", {}).values(), laws, strict=True):
            if old.get(name := f"region of {law.variable}") is not new.get(name):
                entry["where"] = [show(new[name])] if name in new else []

    def _drop_local(self, group: Data, index: int) -> None:
        shared = {} if group is self.data else group.get("assume", {})
        old, new = ({step.id: step for step in d.steps if step.section == index} for d in (self.before, self.after))
        for entry in group.get("step", ()):
            if "given" not in entry:
                continue
            name = str(entry["id"]).strip()
            was, now = ([a.formula for a in steps[name].given if a.name not in shared] for steps in (old, new))
            # A `given` that repeats an assumption in force is not among the step's own, and may have been dropped with it.
            if was != now or len(was) != len(Table(entry, "").strings("given")):
                entry["given"] = list(map(show, now))
        _revise(shared, *(_by_name([a for step in steps.values() for a in step.given]) for steps in (old, new)))

    def _add(self) -> None:
        """A value that was set is one more assumption, as it is for `check`."""
        needless = [node("=", symbol(name), self.after.settings[name]) for name in self.defined]
        for a in (a for a in self.after.assumptions if a.origin == "change" and a.formula not in needless):
            name, text = a.name, show(a.formula)
            if self.data.get("assume", {}).get(name) == text:
                continue
            while any(name in group.get("assume", ()) for group in self.groups):
                name = f"added: {name}"
            self.data.setdefault("assume", {})[name] = text

    def _figures(self) -> Iterator[Data]:
        return (figure for group in self.groups for figure in group.get("figure", ()))

    def _set_in_figures(self) -> None:
        """An entry with `each` stands for several panels, and takes the values on which they agree."""
        for figure, table in zip(self.after.figures, self._figures(), strict=True) if self.after.settings else ():
            panels = iter(figure.panels)
            for entry in table["panel"]:
                each = Table(entry.get("each", {}), "")
                copies = max((len(each.strings(name)) for name in each.data), default=1)
                first, *others = map(self._set_in, islice(panels, copies))
                for name in (name for name in first if all(other.get(name) == first[name] for other in others)):
                    entry["values"] = _without(entry.get("values", {}), name) | {name: first[name]}

    def _set_in(self, panel: Panel) -> dict[str, str]:
        """The values that were set, as far as they come to numbers in this panel."""
        d = self.after
        stated = {**panel.values, **d.settings, **panel.fixed}
        values = d.resolved({name: value for name, value in stated.items() if name not in panel.moving})
        free = (name for name in d.settings if name in values and name not in panel.fixed)
        return {name: show(spelled(bare(values[name]))) for name in free if not values[name].symbols}

    def _define(self) -> None:
        """No assumption makes x^n a polynomial, but a definition does. Nothing varies these symbols, so they can be defined."""
        for name, value in self.defined.items():
            self.data.setdefault("define", {})[name] = show(value)
            for kind in {"parameters", "variables", "integers"} & self.data.keys():
                self.data[kind] = list(_without(dict.fromkeys(Table(self.data, "").strings(kind)), name))
            for table in (table for figure in self._figures() for table in (figure, *figure["panel"]) if "values" in table):
                table["values"] = _without(table["values"], name)


def _by_name(assumptions: Sequence[Assumption]) -> dict[str, Term]:
    return {a.name: a.formula for a in assumptions}


def _revise(table: Data, old: Mapping[str, Term], new: Mapping[str, Term]) -> None:
    """An assumption that was not touched stays as it was typed."""
    for name in [name for name in table if name in old and old[name] is not new.get(name)]:
        if name in new:
            table[name] = show(new[name])
        else:
            del table[name]


def _without(table: Data, name: str) -> Data:
    return {typed: value for typed, value in table.items() if key(parse_name(typed)) != key(name)}
