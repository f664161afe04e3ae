"""Refusing a call whose argument would miss an operator.

In a call, a function's operators act first, and the arguments are put in afterwards. That is what G'(z2) means. But after
slope(f) := diff(f, x) it would make slope(x^2) zero. So an argument may depend on an operator's variable only where it
gives the value of a coordinate, and not where it stands for the formula that is operated on.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.operators.implicit import Implicit
from isr_symbolic.kernel.terms import Term, subterms, symbol
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Definition
from isr_symbolic.model.operators import Dependence, variables_of


@dataclass(frozen=True)
class _Hazard:
    """An operator that `symbol` stands under, or whose variable it is, and that is done before `symbol` is replaced."""

    symbol: str
    variable: str
    operator: Term
    idle: bool  # the operand does not depend on the variable, so only an argument could give the operator work to do
    bare: bool = False  # the symbol is a term of the operand itself, and not just a function's argument, as z is in G(z)
    paired: bool = False  # it is passed along with the variable, as y is in diff(F(x, y), x)
    certain: bool = False  # a function that is called has shown that it is no coordinate


class Arguments:
    """`coordinates` are the symbols that the file has apart from the arguments of its functions."""

    def __init__(self, definitions: Mapping[str, Definition], coordinates: frozenset[str], implicit: Implicit) -> None:
        self.definitions, self.coordinates = definitions, coordinates
        self.free = Dependence(definitions, implicit).symbols
        self.hazards = cache(self._hazards)

    def check(self, term: Term) -> None:
        for call in (t for t in subterms(term) if t.op in self.definitions):
            values = self._values(call)
            for hazard in self.hazards(call.op):
                if hazard.symbol in values and self._misses(hazard, values):
                    raise InputError(self._cause(call, hazard, values[hazard.symbol]))

    def _values(self, call: Term) -> dict[str, Term]:
        return dict(zip(self.definitions[call.op].parameters, call.args, strict=True))

    def _misses(self, hazard: _Hazard, values: Mapping[str, Term]) -> bool:
        value = values[hazard.symbol]
        if hazard.symbol == hazard.variable:  # as in slope(v) := diff(x^2, v), with slope(x)
            return value.name in self.free(hazard.operator.args[0]) - {hazard.variable}
        return not self.free(value).isdisjoint(self._variables(hazard, values))

    def _variables(self, hazard: _Hazard, values: Mapping[str, Term]) -> frozenset[str]:
        """The operator's variable, and what the call puts in its place."""
        return self.free(values.get(hazard.variable, symbol(hazard.variable))) | {hazard.variable}

    def _cause(self, call: Term, hazard: _Hazard, value: Term) -> str:
        head, operator = self.definitions[call.op].head, hazard.operator
        return (
            f"in {show(call)}, the argument {show(value)} would be put in only after {show(operator)} is carried out, so "
            f"{operator.op} would not act on it. Write {operator.op}(...) out with {show(value)} in it; or, to put it in "
            f"afterwards, write subs({show(head)}, {hazard.symbol} = {show(value)})"
        )

    def _hazards(self, name: str) -> tuple[_Hazard, ...]:
        definition = self.definitions[name]
        found = [h for t in subterms(definition.written) for h in (*self._own(t, definition), *self._inherited(t))]
        return tuple(
            dict.fromkeys(
                replace(h, certain=True) if h.symbol in definition.parameters else h
                for h in found
                if not (h.symbol in definition.parameters and self._is_coordinate(h, definition.parameters))
            )
        )

    def _is_coordinate(self, h: _Hazard, parameters: Collection[str]) -> bool:
        if h.idle or h.certain:
            return False
        if h.variable in parameters:  # a partial derivative at a point, as in Fx(x, y) := diff(F(x, y), x)
            return h.paired or h.symbol in self.coordinates
        return not h.bare and h.symbol in self.coordinates  # as in sigma(z) := diff(G(z), beta)

    def _own(self, t: Term, definition: Definition) -> Iterator[_Hazard]:
        if t.op in (
            "collect",
            "exists",
            "∀",
            "rootof",
            *self.definitions,
        ):  # the first changes no value; the kernel guards binders
            return
        for variable in variables_of(t):
            operand = t.args[0]
            idle = variable not in self.free(operand)
            if idle or (variable in definition.parameters and variable not in self.free(definition.written)):
                yield _Hazard(variable, variable, t, idle=True)
            calls = [[a.name for a in part.args] for part in subterms(operand) if part.op in self.definitions]
            for name in sorted(operand.symbols - {variable} - self.definitions.keys()):
                paired = any(name in call and variable in call for call in calls)
                yield _Hazard(name, variable, t, idle, name in self._bare(operand), paired)

    def _bare(self, t: Term) -> frozenset[str]:
        """The symbols that are written outside every call of a defined function."""
        if t.op in self.definitions:
            return frozenset()
        return frozenset[str]().union(*map(self._bare, t.args)) if t.args else t.symbols

    def _inherited(self, t: Term) -> Iterator[_Hazard]:
        """The hazards of a name that is used, passed on to the symbols of its arguments."""
        if (name := t.name or t.op) not in self.definitions:
            return
        values = self._values(t) if t.args else {}
        for h in self.hazards(name):
            if h.symbol not in values:
                yield h
            elif h.symbol == h.variable:
                yield from [replace(h, symbol=new, variable=new) for new in [values[h.symbol].name] if new]
            else:
                pairs = ((s, v) for s in sorted(self.free(values[h.symbol])) for v in sorted(self._variables(h, values)))
                yield from (replace(h, symbol=s, variable=v) for s, v in pairs if s != v)
