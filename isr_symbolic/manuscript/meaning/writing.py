"""A formula with each defined name replaced by its text."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache

from isr_symbolic.kernel.terms import Term, literal, node, substitute, subterms, symbol

from ..links import COUNTERS
from ..reading.operators import UNLISTED, name_of, names_in, ranges_over_something
from ..reading.tokens import Token, Unreadable
from . import families
from .unknowns import BINDING, HYPERBOLIC, bound_by

MAX_PARTS = 5000  # of a function that is written out; each level of definitions can double them
MAX_NESTING = 50  # definitions within definitions
MAX_LISTED = 12  # terms of a sum over a family that are written out one by one
Hidden = frozenset[str]  # names that are bound where a term stands, so that their definitions do not apply


@dataclass(frozen=True)
class Entry:
    head: Term
    body: Term
    at: Token
    within: Term | None = None  # the range that is printed beside it

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(argument.name for argument in self.head.args)

    @property
    def place(self) -> str:
        return f"{self.at.source}:{self.at.line}"


def matrix_of(name: str, entries: Mapping[str, Entry]) -> Term | None:
    """entry(J, 1, 2) for J_12, if J is given as a matrix, and not by such names."""
    matrix, *place = families.place_in_matrix(name) or [""]
    entry = entries.get(str(matrix))
    if not entry or entry.body.op != "matrix" or entry.parameters or name in names_in(entry.body):
        return None
    return node("entry", entry.head, *(literal(int(k)) for k in place))


class Writer:
    """`borrowed` collects the names whose formulas served for others: f_i for f_2, and J for J_11.

    The definitions of the `lost` names were not read, so these may depend on any argument.
    """

    def __init__(self, entries: Mapping[str, Entry], lost: Collection[str] = ()) -> None:
        self.entries, self.lost = entries, lost
        self.borrowed: dict[str, bool] = {}  # each with whether it is a family
        self.written = cache(self._written)

    def _written(self, t: Term, hidden: Hidden, depth: int = 0) -> Term:
        if depth > MAX_NESTING:
            raise Unreadable("definitions are nested too deeply, or in a circle")
        if t.name in hidden:
            return t
        if t.op == "subs":
            values = {pair.args[0].name: self.written(pair.args[1], hidden, depth) for pair in t.args[1:]}
            return _at(self.written(t.args[0], hidden.union(values), depth), values)
        inner = hidden.union(bound_by(t))
        arguments = [self.written(a, inner if i < 2 else hidden, depth) for i, a in enumerate(t.args)]
        if t.op in HYPERBOLIC:
            return substitute(HYPERBOLIC[t.op], {"u": arguments[0]})
        entry = self.entries.get(name_of(t))
        if entry is None or len(arguments) not in (0, len(entry.parameters)):
            return self._undefined(node(t.op, *arguments) if arguments else t, hidden, depth)
        body = self.written(entry.body, hidden.union(entry.parameters), depth + 1)
        values = {name: value for name, value in zip(entry.parameters, arguments, strict=False) if value.name != name}
        # An argument that does not show in the formula acts through something that was not read.
        return self._in_range(entry, body, values, hidden, depth) if values.keys() <= body.symbols else node(t.op, *arguments)

    def _in_range(self, entry: Entry, body: Term, values: dict[str, Term], hidden: Hidden, depth: int) -> Term:
        """At other arguments than its own, a definition says nothing outside its range."""
        if entry.within and entry.within.symbols & values.keys():
            body = node("if", self.written(entry.within, hidden.union(values), depth + 1), body, UNLISTED)
        return _at(body, values, keeps_apart=not body.symbols.isdisjoint(self.lost))

    def _undefined(self, t: Term, hidden: Hidden, depth: int) -> Term:
        """It may yet be an entry of a matrix, a member of a family, or a short sum of members."""
        if t.op in ("sum", "prod"):
            return self._listed(t, hidden, depth)
        if t.name and (entry := matrix_of(t.name, self.entries)):
            self.borrowed[entry.args[0].name] = False
            return self.written(entry, hidden, depth + 1)
        if member := families.as_symbol(t):
            return self.written(member, hidden, depth + 1)
        if not (call := families.as_call(t)):
            varying = sorted(hidden & COUNTERS & families.letters_in_scripts(t.name or "0"))
            return node(f"{t.name}__at", *map(symbol, varying)) if varying else t
        for name, index in self._general_formulas(t, is_bound=bool(call.symbols & hidden)).items():
            if name in self.entries and not self.entries[name].parameters and not self._is_recurrence(name):
                body = self.written(symbol(name), hidden | {index}, depth + 1)
                if index in body.symbols and not families.has_partner(body, index):
                    self.borrowed[name] = True
                    values = {} if call.args[0].name == index else {index: call.args[0]}
                    return self._settled(self._in_range(self.entries[name], body, values, hidden, depth), hidden, depth)
        return call if call.symbols & hidden else t

    def _general_formulas(self, member: Term, is_bound: bool) -> dict[str, str]:
        """An index that runs may pass a member with a formula of its own, such as x_0."""
        general = families.general_members(member)
        others = (name for name in self.entries if is_bound and name not in general)
        return {} if any(families.general_members(symbol(name)) == general for name in others) else general

    def _is_recurrence(self, name: str) -> bool:
        """Whether the formula for x_i leads, through any definitions, to a member of its own family."""
        seen: set[str] = set()
        pending = [self.entries[name].body]
        while pending:
            for t in subterms(pending.pop()):
                if name in (related := families.general_members(t)):
                    return True
                new = {name_of(t), *related} & self.entries.keys() - seen
                seen |= new
                pending += [self.entries[other].body for other in new]
        return False

    def _settled(self, t: Term, hidden: Hidden, depth: int) -> Term:
        """With x_2, or its formula, for x_(2)."""
        if member := families.as_symbol(t):
            return self.written(member, hidden, depth + 1)
        if not any(part.op.endswith("_") for part in subterms(t)):
            return t
        return node(t.op, *(self._settled(a, hidden.union(bound_by(t)), depth) for a in t.args))

    def _listed(self, t: Term, hidden: Hidden, depth: int) -> Term:
        body, index, low, high = t.args
        is_short = low.op == high.op == "#" and 0 <= high.value - low.value < MAX_LISTED
        if not is_short or (low.value.denominator, high.value.denominator) != (1, 1) or _binds(body):
            return t
        if not any(part.op.endswith("_") for part in subterms(body)):
            return t
        values = (substitute(body, {index.name: literal(k)}) for k in range(int(low.value), int(high.value) + 1))
        terms = [self._settled(value, hidden, depth) for value in values]
        return node("+" if t.op == "sum" else "*", *terms) if terms[1:] else terms[0]


def _binds(body: Term) -> bool:
    return any(t.op in BINDING or ranges_over_something(t) for t in subterms(body))


def _at(body: Term, values: dict[str, Term], keeps_apart: bool = False) -> Term:
    """Operators act first, and values are put in afterwards."""
    if not values:
        return body
    if sum(1 for _ in subterms(body)) > MAX_PARTS:
        raise Unreadable(f"with its definitions written out, this has more than {MAX_PARTS:,} different parts")
    is_indexed = not values.keys().isdisjoint(families.letters_in_scripts(*names_in(body)))  # as y_s is by s
    if keeps_apart or is_indexed or _binds(body) or values.keys().isdisjoint(body.symbols):
        return node("subs", body, *(node("=", symbol(name), value) for name, value in values.items()))
    return substitute(body, values)
