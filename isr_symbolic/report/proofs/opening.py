"""Putting definitions and values into a formula, as a reader would, but keeping the names that matter."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import needs, negate, substitute
from isr_symbolic.kernel.operators.derivatives import derivative
from isr_symbolic.kernel.terms import ONE, Term, node, subterms, symbol
from isr_symbolic.language.build import at, negative
from isr_symbolic.language.folding import is_piecewise, spelled, unfolded
from isr_symbolic.report.text.mathematics import width
from isr_symbolic.search.polynomials.forms import Writer

from .facts import Known, Setting
from .tidying import in_view, tidy

LONGEST_LINE = 100  # characters; a longer line of working helps nobody
LONGEST_PART = 42  # characters; a payoff within a line is simplified if it is longer
KEPT_FORMS = 512  # many proofs open the same payoffs and derivatives
BRACKETS = 4  # characters by which a factored form may be longer, and still be preferred
Values = Mapping[str, Term]


class CannotOpen(Exception):
    """A part is piecewise, and the facts do not say which piece applies."""


def payoff_names(setting: Setting) -> frozenset[str]:
    system = setting.derivation.system
    return frozenset(t.name for s in (system.strategies if system else ()) for t in (s.actual, s.interior))


def _is_less_one(factor: Term) -> bool:
    """A person writes 1 − z, and not z − 1."""
    return factor.op == "+" and len(factor.args) == 2 and factor.args[1] is negative(ONE)


@lru_cache(maxsize=KEPT_FORMS)
def _factored_and_plain(core: Term, familiar: tuple[Term, ...]) -> tuple[Term, Term]:
    writer = Writer([core], familiar)
    return tidy(spelled(writer.factored(core, _is_less_one))), tidy(spelled(writer.tidied(core)))


@dataclass
class Opener:
    """The names `kept` stay, and so do the `calls` of functions. `known` are the values that the facts give.

    `used` collects the facts that chose a piece.
    """

    setting: Setting
    kept: Collection[str] = ()
    known: Values = field(default_factory=dict)
    calls: Collection[Term] = ()
    used: list[Known] = field(default_factory=list)

    def once(self, t: Term) -> Term:
        """With each name in view replaced by its definition, if all of these are written with further names."""
        table = self.setting.derivation.scope.table
        bodies = {part.name: table[part.name][1] for part in in_view(t) if part.name in table and part.name not in self.kept}
        hidden = [part for part in subterms(t, *bodies.values()) if part.op in ("subs", "diff", "if", *table)]
        if hidden or any(body.symbols.isdisjoint(table) for body in bodies.values()):
            return t
        numbers = {name: value for name, value in self.known.items() if not value.symbols}
        return tidy(substitute(substitute(t, bodies), numbers))

    def fully(self, t: Term, values: Values) -> Term:
        """With the values put in, and no name left but the kept ones: P_ALLD at x = 0 is b·z² − β·z·y."""
        return self.with_names(tidy(self._open(t, values)))

    def _open(self, t: Term, values: Values) -> Term:
        table = self.setting.derivation.scope.table
        name = t.name or t.op
        stays = t.name in self.kept or t in self.calls
        if stays and all(values.get(s) is self.known.get(s) for s in self._symbols(t)):
            return t
        if name in table:
            parameters, body = table[name]
            arguments = {p.name: tidy(self._open(a, values)) for p, a in zip(parameters, t.args, strict=True)}
            changed = {name: value for name, value in arguments.items() if value is not symbol(name)}
            longest = 0 if body.op == "diff" else LONGEST_PART if name in payoff_names(self.setting) else LONGEST_LINE
            return self._short(tidy(self._open(body, {**values, **changed})), longest)
        match t.op:
            case "$" if not values.keys().isdisjoint(self.setting.derivation.scope.implicit.inputs(t)):
                return self._implicit(t, values)
            case "$":
                return values.get(t.name, t)
            case "subs":
                return self._open(
                    t.args[0], {**values, **{a.args[0].name: tidy(self._open(a.args[1], values)) for a in t.args[1:]}}
                )
            case "diff":
                return self._open(self._slope(t), values)
            case "if":
                return self._open(self._piece(t, values), values)
            case "provided":
                return self._open(t.args[0], values)
        return node(t.op, *(self._open(a, values) for a in t.args)) if t.args else t

    def _symbols(self, t: Term) -> frozenset[str]:
        core = self.setting.core(t)
        return core.symbols | self.setting.derivation.scope.implicit.inputs(core)

    def _implicit(self, t: Term, values: Values) -> Term:
        """An unknown without a formula has nowhere to take the values. Those that the facts give do not move it."""
        inputs = self.setting.derivation.scope.implicit.inputs(t)
        moved = {x: value for x, value in values.items() if x in inputs and value is not self.known.get(x)}
        return at(t, moved) if moved else values.get(t.name, t)

    def _slope(self, t: Term) -> Term:
        body = self.setting.core(t.args[0])
        if is_piecewise(body) or self.setting.derivation.scope.implicit.among(body):
            raise CannotOpen
        return self._short(tidy(spelled(derivative(body, t.args[1].name))), 0)

    def _piece(self, t: Term, values: Values) -> Term:
        test = substitute(self.setting.meaning(t.args[0]), {name: self.setting.core(v) for name, v in values.items()})
        for piece, case in ((t.args[1], test), (t.args[2], negate(test))):
            if (facts := self.setting.decides(case)) is not None:
                self.used += facts
                return piece
        return t.args[2]  # right if the pieces meet without a jump, which is checked with the line

    def _short(self, t: Term, longest: int) -> Term:
        if width(t) <= longest or self._has_calls(t) or is_piecewise(unfolded(t)):
            return t
        return min(t, self.simplified(t), key=width)

    def _has_calls(self, t: Term) -> bool:
        return any(part.op in self.setting.derivation.scope.table for part in subterms(t))

    def simplified(self, t: Term) -> Term:
        """In lowest terms, of a term whose names are all kept ones."""
        factored, plain = map(self.with_names, _factored_and_plain(unfolded(t), tuple(self._polynomials.values())))
        return factored if width(factored) <= width(plain) + BRACKETS else plain

    @cached_property
    def _polynomials(self) -> dict[str, Term]:
        cores = {name: self.setting.core(symbol(name)) for name in sorted(self.kept)}
        return {name: core for name, core in cores.items() if core.op == "+" and not needs(core) and not is_piecewise(core)}

    def with_names(self, t: Term) -> Term:
        """With a kept name in place of each sum that it stands for."""
        plain = t.op == "+" and t.symbols.isdisjoint(self.setting.derivation.scope.table) and not self._has_calls(t)
        if plain and not is_piecewise(core := unfolded(t)):
            for name, theirs in self._polynomials.items():
                if expand(core) == expand(theirs):
                    return symbol(name)
                if expand(core) == expand(node("-", theirs)):
                    return negative(symbol(name))
        return tidy(node(t.op, *map(self.with_names, t.args))) if t.args else t
