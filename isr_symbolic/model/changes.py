"""What-if changes to a derivation: more assumptions, fewer assumptions, and fixed values."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.kernel.meaning import Scope, analyse, bare
from isr_symbolic.kernel.operators.fixed import fixed
from isr_symbolic.kernel.proofs import direction, gap
from isr_symbolic.kernel.terms import RELATIONS, TRUE, Term, node, symbol
from isr_symbolic.language.build import conjuncts, joined
from isr_symbolic.language.folding import mentioned
from isr_symbolic.language.printer import show

from .derivation import Assumption, Derivation
from .exponents import exponent_values
from .reading.formulas import admitted, parsed_in, read_in
from .reading.loader import reread
from .system import System


@dataclass(frozen=True)
class Changes:
    assume: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()
    set: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.texts)

    @property
    def texts(self) -> tuple[str, ...]:
        return (*self.assume, *self.drop, *self.set)


def apply(derivations: Sequence[Derivation], changes: Changes) -> list[Derivation]:
    """Each change goes to every file that knows its names, and must fit at least one."""
    edits: list[tuple[str, Callable[[Derivation], Derivation]]] = [("--drop", partial(_drop, text)) for text in changes.drop]
    edits += [("--assume", partial(_assume, text)) for text in changes.assume]
    edits += [("--set", partial(_set, text)) for text in changes.set]
    result = [exponents_set(d, changes) for d in derivations]
    for flag, edit in edits:
        errors = []
        for i, derivation in enumerate(result):
            try:
                result[i] = edit(derivation)
            except InputError as error:
                errors.append(error)
        if errors and len(errors) == len(result):
            raise errors[0].at(flag)
    return result


def exponents_set(d: Derivation, changes: Changes) -> Derivation:
    """An unchanged derivation, in whose exponents the values are put that the changes set."""
    trial, formulas = d, list(d.formulas)
    for text in changes.set:
        with suppress(InputError):  # it may be meant for another file; if not, `apply` says so
            trial = _set(text, trial)
    for text in changes.texts if trial.settings else ():
        with suppress(InputError):
            formulas.append(parsed_in(d, text, True))
    values = exponent_values(trial, formulas)
    return reread(d, values) if values and not d.exponents else d


def bare_game(d: Derivation) -> dict[str, Any]:
    """A changed derivation's system as a file of its own, in which each value that was set is a definition."""
    settings = [node("=", symbol(name), value) for name, value in d.settings.items()]
    system = d.system or System()
    regions = system.simplices | system.bounds  # the tables bring these with them
    standing = {a.name: a.formula for a in d.assumptions if a.name not in regions and a.formula not in settings}
    inputs = [
        *standing.values(),
        *d.settings.values(),
        *(t for s in system.strategies for t in (s.payoff, *dict(s.cases).values())),
    ]
    inputs += [t for law in system.laws for t in (law.rate, law.where)]
    inputs += [u.statement for u in d.scope.unknowns]
    own = {*d.vocabulary.of_state, *(name for u in d.scope.unknowns for name in u.names)}
    kept = ("title", "credit", "variables", "strategies", "populations", "dynamics", "unknowns")
    used = [d.definitions[name] for name in mentioned(inputs, d.scope) if name not in own]
    tables = {key: d.table.data[key] for key in kept if key in d.table.data}
    if system.bounds:  # a change may have dropped a part of one
        bounds = {a.name: show(a.formula) for a in d.assumptions if a.name in system.bounds}
        entries = zip(tables["dynamics"].items(), system.laws, strict=True)
        tables["dynamics"] = {
            key: {"rate": entry["rate"], "where": bounds.get(f"region of {law.variable}", [])} for (key, entry), law in entries
        }
    return tables | {
        "integers": [name for name in d.integers if name not in d.settings],
        **({"parameters": [name for name in d.parameters if name not in d.settings]} if not d.vocabulary.is_open else {}),
        "assume": {name: show(f) for name, f in standing.items()},
        "define": {name: show(value) for name, value in d.settings.items()}
        | {show(item.head): show(item.value) for item in used},
    }


def _statement(text: str, derivation: Derivation) -> tuple[Term, Derivation]:
    """The formula of a change, and the derivation with any warnings about it."""
    derivation, [formula] = read_in(derivation, [text], True)
    return admitted(derivation, formula), derivation


def _with(formula: Term, derivation: Derivation) -> Derivation:
    known = [*derivation.assumptions, *(a for step in derivation.steps for a in step.given)]
    name = show(formula) if all(a.name != show(formula) or a.formula is formula for a in known) else f"added: {show(formula)}"
    return replace(derivation, assumptions=(*derivation.assumptions, Assumption(name, formula, "change")))


def _assume(text: str, derivation: Derivation) -> Derivation:
    return _with(*_statement(text, derivation))


def _set(text: str, derivation: Derivation) -> Derivation:
    """A value is one more assumption, so derivatives are taken before it is substituted."""
    formula, derivation = _statement(text, derivation) if "=" in text else (TRUE, derivation)
    if formula.op != "=" or formula.args[0].op != "$":
        raise InputError("write SYMBOL=VALUE, such as b=3", "", text)
    if (name := formula.args[0].name) in derivation.definitions or name in derivation.scope.implicit.solutions:
        raise InputError(f"'{name}' is derived, so it cannot be set; use --assume \"{show(formula)}\"", "", text)
    core = derivation.scope.unfold(formula.args[1])
    if name in core.symbols | derivation.scope.implicit.inputs(core):
        raise InputError(f"the value of {name} cannot depend on {name}", "", text)
    value = fixed(bare(core))
    if name in derivation.integers and value is not None and value.denominator != 1:
        raise InputError(f"{name} is a whole number, so it cannot be set to {show(formula.args[1])}", "", text)
    return replace(_with(formula, derivation), settings={**derivation.settings, name: formula.args[1]})


def _essence(f: Term, scope: Scope) -> object:
    """What b > c and c - b < 0 have in common."""
    domain, true = analyse(scope.unfold(f))
    if true.op not in RELATIONS:
        return domain, true
    difference, signs = gap(true)
    key, side = direction(difference)
    return domain, key, frozenset(side * s for s in signs)


def _drop(text: str, derivation: Derivation) -> Derivation:
    """By its name, or by a relation that says the same."""
    every = [a for a in (*derivation.assumptions, *(a for step in derivation.steps for a in step.given)) if a.origin != "simplex"]
    if any(a.name == text != show(a.formula) for a in every):
        return _revised(derivation, lambda a: TRUE if a.name == text else a.formula)
    unmatched = InputError(f"no assumption is named or reads '{text}'{suggestion(text, {a.name for a in every})}")
    try:
        typed = conjuncts(_statement(text, derivation)[0])
    except InputError:
        if any(sign in text for sign in "<>=≤≥≠\\"):
            raise
        raise unmatched from None
    removal = _Removal(derivation, typed)
    changed = _revised(derivation, lambda a: removal.without(a.formula))
    if removal.found != removal.targets:
        raise unmatched
    return changed


def _revised(derivation: Derivation, revise: Callable[[Assumption], Term]) -> Derivation:
    """With a new formula for each assumption but the simplex. One that becomes TRUE is left out."""

    def remaining(assumptions: tuple[Assumption, ...]) -> tuple[Assumption, ...]:
        revised = (a if a.origin == "simplex" else replace(a, formula=revise(a)) for a in assumptions)
        return tuple(a for a in revised if a.formula is not TRUE)

    steps = tuple(replace(step, given=remaining(step.given)) for step in derivation.steps)
    return replace(derivation, assumptions=remaining(derivation.assumptions), steps=steps)


class _Removal:
    """Takes some relations out of formulas, and notes which it has found."""

    def __init__(self, derivation: Derivation, relations: Sequence[Term]) -> None:
        self.derivation = derivation
        self.targets = {_essence(f, derivation.scope) for f in relations}
        self.found: set[object] = set()

    def without(self, f: Term) -> Term:
        """A named condition, such as coexistence, may lose one of its parts."""
        d = self.derivation
        if d.failure([f]):
            return f
        if (essence := _essence(f, d.scope)) in self.targets:
            self.found.add(essence)
            return TRUE
        parts = conjuncts(d.definitions[f.name].value if f.name in d.definitions else f)
        kept = parts if parts == [f] else [self.without(part) for part in parts]
        return f if kept == parts else joined("and", kept)
