"""What a formula says: its names unfolded, and its conditions for being defined set apart from its truth."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from functools import cache

from .building import NEGATION, negate
from .operators import OPERATORS, RESERVED, whole
from .operators.domains import bare, needs
from .operators.implicit import HEADING, Implicit, Unknowns
from .signs import facts_of, is_plainly_positive
from .terms import (
    BINDERS,
    QUANTIFIERS,
    RELATIONS,
    ZERO,
    Rejected,
    Term,
    is_whole,
    node,
    operators,
    read,
    spellable,
    substitute,
    subterms,
    symbol,
)

__all__ = ["NEGATION", "STATEMENTS", "Scope", "analyse", "assumed", "bare", "is_cautious", "needs", "negate", "substitute"]

Analysis = tuple[tuple[Term, ...], Term]  # the conditions for being defined, innermost first, and what is then asserted


class Scope:
    """The definitions of one file. A name stands for its text, and arguments replace symbols in that text.

    `integers` are the symbols that the file declares whole. `whole` are those that are so here, such as the index of a sum.
    `unknowns` are the quantities that equations fix. Those that no definition gives a formula are `implicit`.
    """

    def __init__(self, definitions: Mapping[str, str], integers: Iterable[str] = ()) -> None:
        self.integers = self.whole = frozenset(map(spellable, integers))
        self._readings = {self.whole: self}
        self.table: dict[str, tuple[tuple[Term, ...], Term]] = {}
        self.unknowns: list[Unknowns] = []
        self.implicit = Implicit()
        for text, body in ((text, body) for text, body in definitions.items() if not text.startswith(HEADING)):
            head = read(text)
            name = head.name or head.op
            plain = all(a.op == "$" for a in head.args) and len(set(head.args)) == len(head.args)
            if not name.isidentifier() or head.op in RESERVED or not plain:
                raise Rejected(f"{text[:60]!r} is not a name that can be defined")
            if name in self.table:
                raise Rejected(f"{name!r} is defined twice")
            self.table[name] = head.args, read(body)
        self.unfold = cache(self._unfold)
        for text in (text for text in definitions if text.startswith(HEADING)):
            self.fix(Unknowns.stated(text, definitions[text]))

    def fix(self, unknowns: Unknowns) -> None:
        """Enter some unknowns, after all those that their equations use. Either all of them have formulas, or none has."""
        names, earlier = unknowns.names, self.without(unknowns.names)
        taken = {name for u in self.unknowns for name in (*u.names, *earlier.unfold(u.statement).symbols)}
        if not taken.union(self.integers).isdisjoint(names) or len({name in self.table for name in names}) > 1:
            raise Rejected(f"{names[0]} cannot be an unknown here")
        opened = earlier.unfold(unknowns.statement)
        self.unknowns.append(unknowns)
        if names[0] not in self.table:
            self.implicit.add(unknowns.saying(opened), self.integers)
        self._readings, self.unfold = {self.whole: self}, cache(self._unfold)
        if names[0] not in self.table and self.unfold(unknowns.statement) is not opened:
            raise Rejected(f"the equations of {names[0]} differentiate it, or take it at other values")

    def without(self, names: Iterable[str]) -> "Scope":
        """The same definitions, but for some names, which are then plain symbols."""
        other = copy(self)
        other.table = {name: self.table[name] for name in self.table.keys() - set(names)}
        other._readings, other.unfold = {other.whole: other}, cache(other._unfold)
        return other

    def reading(self, whole: Iterable[str] = (), real: Iterable[str] = ()) -> "Scope":
        """The same definitions, with some symbols taken as whole numbers, and any others in `real` as real ones."""
        if (names := self.whole.difference(real).union(whole)) not in self._readings:
            other = self._readings[names] = copy(self)
            other.whole, other.unfold = names, cache(other._unfold)
        return self._readings[names]

    def inside(self, t: Term) -> "Scope":
        """For the first argument of a built-in operator, and the symbols that it binds."""
        if t.op in ("sum", "prod"):
            return self.reading([t.args[1].name])
        if t.op in QUANTIFIERS:
            return self.reading(self.integers.intersection(names := [s.name for s in t.args[1:]]), names)
        return self.reading(real=[t.args[1].name]) if t.op == "rootof" else self

    def replacement(self, t: Term) -> tuple[Term, Sequence[tuple[Term, ...]]] | None:
        """For `subs` or a defined name: the text that it stands for, and each symbol to replace in it, with its value."""
        if t.op == "subs" and all(a.op == "=" for a in t.args[1:]):
            return t.args[0], [a.args for a in t.args[1:]]
        if (name := t.name or t.op) not in self.table or t.op in RESERVED:
            return None
        parameters, body = self.table[name]
        if len(parameters) != len(t.args):
            raise Rejected(f"{name!r} is not defined for these arguments")
        return body, list(zip(parameters, t.args, strict=True))

    def _variable(self, t: Term) -> str:
        if t.op != "$" or t.name in self.table or t.name in self.implicit.solutions:
            raise Rejected("a plain symbol is needed here, not an expression or a defined name")
        return t.name

    def _apply(self, body: Term, pairs: Sequence[tuple[Term, ...]]) -> Term:
        values = {self._variable(variable): self.unfold(value) for variable, value in pairs}
        core = self.reading(real=values).unfold(body)
        # A symbol that is replaced is whole if its value is, unless the body differentiates with respect to it.
        if core.discrete or any(value.discrete or name in self.whole for name, value in values.items()):
            with suppress(Rejected):
                core = self.reading([name for name, value in values.items() if is_whole(value)], values).unfold(body)
        result, risky = whole.written_out(self.implicit.substitute(core, values)), [v for v in values.values() if needs(v)]
        return node("@", result, *risky) if risky else result

    def _unfold(self, t: Term) -> Term:
        if replacement := self.replacement(t):
            return self._apply(*replacement)
        if t.op in ("#", "$"):
            return symbol(t.name, whole=True) if t.name in self.whole else t
        operator = OPERATORS.get(t.op)
        if operator is None or operator.arity not in (None, len(t.args)):
            raise Rejected(f"{t.op!r} is not defined for these arguments")
        for variable in t.args[operator.variables]:
            self._variable(variable)
        inner, within = self.inside(t), 1 + len(t.args[operator.variables])
        args = [*map(inner.unfold, t.args[:within]), *map(self.unfold, t.args[within:])]
        hidden = {s.name for s in t.args[operator.variables]}
        if not hidden or hidden.isdisjoint(self.implicit.inputs(args[0])):
            return operator.unfold(*args)
        if t.op != "diff" or args[1].discrete:
            raise Rejected(f"{min(hidden)} cannot be varied in this way, since an implicit unknown depends on it")
        return node("@", self.implicit.derivative(args[0], args[1].name), args[0])


@cache
def _branch(t: Term, test: Term, side: int) -> Term:
    if t.op == "if":
        return _branch(t.args[side], test, side) if t.args[0] is test else t
    return node(t.op, *(_branch(a, test, side) for a in t.args)) if t.args else t


@cache
def analyse(f: Term) -> Analysis:
    """An unfolded formula's conditions for being defined, and the formula in 'and', 'or' and 'exists' alone."""
    if f.op not in STATEMENTS:
        raise Rejected("a number stands where a statement is needed")
    return STATEMENTS[f.op](f)


def _relation(f: Term) -> Analysis:
    """A comparison of piecewise terms is one comparison for each piece."""
    whole.refuse_misuse(f)
    if "if" not in operators(f):
        return needs(f), bare(f)
    test = next(t.args[0] for t in subterms(f) if t.op == "if")
    if any(t.op in QUANTIFIERS for t in subterms(test)):
        raise Rejected("the test of an 'if' cannot contain 'exists' or 'forall'")
    guards = {1: test, 2: node("not", test)}
    return analyse(node("and", *(node("implies", guard, _branch(f, test, side)) for side, guard in guards.items())))


def _guarded(f: Term) -> Analysis:
    statement, *guards = f.args
    return analyse(node("and", *(node("=", t, t) for t in guards), statement))[0], analyse(statement)[1]


def _exists(f: Term) -> Analysis:
    """A value counts only where the body is defined, but a pole that no choice of value can avoid is the claim's."""
    body, *bound = f.args
    outer = tuple(c for c in analyse(body)[0] if c.symbols.isdisjoint(s.name for s in bound))
    confirm_bases(body, outer)
    return outer, node("exists", assumed(body), *bound)


def _forall(f: Term) -> Analysis:
    """No value makes the body undefined, and none makes it false."""
    body, *bound = f.args
    domain, true = analyse(body)

    def always(g: Term) -> Term:
        return g if g.symbols.isdisjoint(s.name for s in bound) else node("not", node("exists", negate(g), *bound))

    return tuple(map(always, domain)), always(true)


def _implies(f: Term) -> Analysis:
    """The conclusion has to be defined only where the premise holds."""
    (first, p), (second, q) = map(analyse, f.args)
    return tuple(dict.fromkeys([*first, *(node("or", negate(p), c) for c in second)])), node("or", negate(p), q)


def _connective(f: Term) -> Analysis:
    """These need all their parts."""
    domain = tuple(dict.fromkeys(condition for a in f.args for condition in analyse(a)[0]))
    match f.op, [analyse(a)[1] for a in f.args]:
        case "not", [p]:
            return domain, negate(p)
        case "iff", [p, q]:
            return domain, node("and", node("or", negate(p), q), node("or", negate(q), p))
        case _, parts:
            return domain, node(f.op, *parts)


STATEMENTS: dict[str, Callable[[Term], Analysis]] = {
    **dict.fromkeys(RELATIONS, _relation),
    **dict.fromkeys(("and", "or", "not", "iff"), _connective),
    "implies": _implies,
    "exists": _exists,
    "∀": _forall,
    "@": _guarded,
}


def is_cautious(f: Term) -> bool:
    """Whether a formula's conditions are enough for it to be defined, but perhaps more than it needs."""
    return not operators(f).isdisjoint(("**", "|"))


def confirm_bases(f: Term, granted: Sequence[Term] = ()) -> None:
    """Before f is assumed: its parts without a real power must say that the base of each such power is positive.

    Otherwise x^a > 0 would prove x > 0, though a reader takes it to hold for x = −1 and a = 2.
    """
    if "**" not in operators(f) or not (bases := [base for base in _bases(f) if node(">", base, ZERO) not in granted]):
        return
    plain = [fact for _, part in facts_of("", f) if not is_cautious(part) for fact in facts_of("", assumed(part))]
    if not all(is_plainly_positive(base, plain) for base in bases):
        raise Rejected(
            "a power with a symbolic exponent stands in an assumption or under 'exists', and nothing beside it says that its base"
            " is positive; add that as a condition"
        )


@cache
def _bases(t: Term) -> frozenset[Term]:
    """Those of the real powers in t. An 'exists' answers for the bases that hold its own symbols."""
    found = frozenset([bare(t.args[0])] if t.op == "**" else []).union(*map(_bases, t.args))
    bound = {s.name for s in t.args[BINDERS[t.op]]} if t.op in BINDERS else set()
    free = frozenset(base for base in found if base.symbols.isdisjoint(bound))
    return free if t.op == "exists" or free == found else free | {ZERO}  # nothing says that 0 is positive


def assumed(f: Term) -> Term:
    """An assumption holds only where it is defined. If it has a real power, `confirm_bases` must accept it too."""
    if "|" in operators(f):
        raise Rejected("the derivative of a piecewise term cannot stand in an assumption or under 'exists'")
    domain, true = analyse(f)
    return node("and", *domain, true) if domain else true
