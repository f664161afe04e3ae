"""Whether a panel's values are enough to draw it, and make sense. All is decided in exact arithmetic."""

from collections.abc import Mapping
from contextlib import suppress

from isr_symbolic.kernel.meaning import Scope, analyse, bare, substitute
from isr_symbolic.kernel.operators.fixed import fixed
from isr_symbolic.kernel.points import truth
from isr_symbolic.kernel.terms import ZERO, Rejected, Term, node, symbol
from isr_symbolic.language.build import conjuncts
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Panel, symbols_behind
from isr_symbolic.model.source import Table


class Values:
    def __init__(self, panel: Panel, scope: Scope) -> None:
        self.panel, self.scope = panel, scope
        self.given = {name: scope.unfold(t) for name, t in {**panel.values, **panel.fixed}.items() if name not in panel.moving}

    def _put_in(self, t: Term, state: Mapping[str, Term]) -> Term:
        t = substitute(self.scope.unfold(t), {x: self.scope.unfold(value) for x, value in state.items()})
        for _ in self.given:  # a value that was set may be in terms of others
            t = substitute(t, self.given)
        return t

    def _fails(self, condition: Term, state: Mapping[str, Term] | None = None) -> bool:
        with suppress(Rejected):
            domain, claim = analyse(self._put_in(condition, state or {}))
            return truth(node("and", *domain, claim), {}) is False
        return False

    def check(self, table: Table) -> None:
        used = symbols_behind(self.panel.formulas, self.scope)
        if missing := used - {*self.given, *self.panel.moving}:
            raise table.error(f"this panel needs a value for {', '.join(sorted(missing))}")
        for name in sorted(used & self.scope.integers & self.given.keys()):
            value = bare(self._put_in(self.given[name], {}))
            if not value.symbols and ((n := fixed(value)) is None or n.denominator != 1):
                raise table.error(f"{name} is a whole number, so it cannot be {show(spelled(value))}")
        if self.panel.system:
            self._check_motion(table)

    def _check_motion(self, table: Table) -> None:
        panel = self.panel
        assert panel.system
        for axis in panel.axes:
            if self._fails(node("<", axis.low, axis.high)):
                raise table.error(f"the range of {axis.variable}, from {show(axis.low)} to {show(axis.high)}, is empty")
        if panel.until and self._fails(node(">", panel.until, ZERO)):
            raise table.error("'until' is the time at which orbits end, and must be positive", "until")
        frame = [part for axis in panel.axes for part in conjuncts(axis.span)]
        for start in panel.starts:
            stated = ", ".join(f"{x} = {show(value)}" for x, value in start.items())
            for name, conditions in (("region", conjuncts(panel.system.region)), ("panel", frame)):
                if broken := next((f for f in conditions if self._fails(f, start)), None):
                    raise table.error(f"the start {stated} is outside the {name}, where {show(broken)}", "starts")
            for x in (x for s in panel.system.strategies for x, _ in s.cases if not panel.until):
                if self._fails(node("!=", symbol(x), ZERO), start):
                    raise table.error(f"a payoff has a case for {x} = 0, so the start {stated} needs 'until'", "starts")
