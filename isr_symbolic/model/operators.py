"""The operators that act with respect to a variable, and what a formula depends on once they have acted."""

from collections.abc import Iterable, Mapping
from functools import cache

from isr_symbolic.kernel.operators.implicit import Implicit
from isr_symbolic.kernel.terms import QUANTIFIERS, Term, node, subterms

from .derivation import Definition

# The variable is the second argument. It is still there after the first kind, and gone after the second.
_KEEPING = ("diff", "collect")
_REMOVING = ("coeff", "solve", "discriminant", "rising_root", "falling_root", "rootof")


def variables_of(t: Term) -> list[str]:
    """The symbols that the outermost operator varies, replaces, binds or solves for. It acts on its first argument."""
    if t.op == "subs":
        return [pair.args[0].name for pair in t.args[1:]]
    if t.op in QUANTIFIERS:
        return [bound.name for bound in t.args[1:]]
    if t.op in ("sum", "prod") and len(t.args) == 4:
        return [t.args[1].name]
    return [t.args[1].name] if t.op in (*_KEEPING, *_REMOVING) else []


def unclosed(t: Term) -> Term:
    """With e for each closed(e)."""
    return unclosed(t.args[0]) if t.op == "closed" else node(t.op, *map(unclosed, t.args)) if t.args else t


def varied(terms: Iterable[Term]) -> set[str]:
    return {name for t in subterms(*terms) for name in variables_of(t)}


class Dependence:
    """The symbols of a formula with its names written out. Nothing is unfolded, so a name need not be computed yet."""

    def __init__(self, definitions: Mapping[str, Definition], implicit: Implicit) -> None:
        self.definitions, self.implicit = definitions, implicit
        self.symbols = cache(self._symbols)

    def _symbols(self, t: Term) -> frozenset[str]:
        if definition := self.definitions.get(t.name or t.op):
            return self._replaced(definition.value, dict(zip(definition.parameters, t.args, strict=True)))
        if t.op == "subs":
            return self._replaced(t.args[0], {pair.args[0].name: pair.args[1] for pair in t.args[1:]})
        if t.op in _KEEPING:
            return self.symbols(t.args[0])
        found = frozenset[str]().union(*map(self.symbols, t.args)) if t.args else t.symbols | self.implicit.inputs(t)
        return found - set(variables_of(t))

    def _replaced(self, body: Term, values: Mapping[str, Term]) -> frozenset[str]:
        own = self.symbols(body)
        return (own - values.keys()).union(*(self.symbols(value) for name, value in values.items() if name in own))
