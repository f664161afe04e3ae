"""The panels that show a dynamical system: portraits and time courses."""

from dataclasses import replace

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import ONE, ZERO, Term, symbol
from isr_symbolic.language.build import conjuncts
from isr_symbolic.model.derivation import Axis, Panel, failure_among, symbols_behind
from isr_symbolic.model.game import remaining
from isr_symbolic.model.reading.formulas import FormulaReader
from isr_symbolic.model.source import Table
from isr_symbolic.model.system import System

from .keys import axis, plain_symbol

BOXES = {1: "line", 2: "square", 3: "cube"}  # by the number of coordinates
SIMPLICES = {1: "line", 2: "simplex", 3: "tetrahedron"}
MOST_STARTS = 24


def _is_one_population(system: System) -> bool:
    return len(system.populations) == 1 and system.state == system.shares


def portrait_for(system: System) -> str:
    """The kind of panel that fits a system. Beyond three coordinates there are only time courses."""
    return (SIMPLICES if _is_one_population(system) else BOXES).get(len(system.coordinates), "time")


def _limits(system: System, variable: str) -> tuple[list[Term], list[Term]]:
    """What the region says that a variable is above, and what it is below."""
    if variable in system.shares:
        return [ZERO], [ONE]
    parts = [f for bound in system.bounds.values() for f in conjuncts(bound) if f.op[0] in "<>"]
    ordered = [f.args if f.op[0] == "<" else f.args[::-1] for f in parts]
    return [low for low, high in ordered if high.name == variable], [high for low, high in ordered if low.name == variable]


def is_bounded(system: System) -> bool:
    """Whether each variable lies between two numbers, so that a portrait needs to be given no ranges."""
    return all(any(not t.symbols for t in side) for x in system.state for side in _limits(system, x))


class MotionReader:
    def __init__(self, read: FormulaReader, system: System | None, table: Table, panel: Panel) -> None:
        if system is None:
            raise table.error(f"a '{panel.kind}' panel needs [strategies], [populations] or [dynamics]", "kind")
        self.read, self.system, self.table = read, system, table
        until = self._constant(table, "until") if "until" in table.data else None
        bounds = {x: self._bounds(x) for x in system.state}
        self.panel = replace(panel, system=system, bounds=bounds, starts=self._starts(), until=until)
        if until and not self.panel.starts:
            raise table.error("'until' needs 'starts', as in starts = [" + self._example + "]", "until")

    @property
    def _example(self) -> str:
        return "{ " + ", ".join(f"{x} = 0.1" for x in self.system.coordinates) + " }"

    def _misfit(self, needs: str) -> InputError:
        coordinates = self.system.coordinates
        has = f"the coordinate{'s' * (len(coordinates) > 1)} {', '.join(coordinates)}"
        return self.table.error(f'{needs}, and this system has {has}; use kind = "{portrait_for(self.system)}"', "kind")

    def simplex(self) -> Panel:
        """The simplex of two strategies is a line, and that of four a tetrahedron."""
        kind = portrait_for(self.system)
        if self.panel.kind == "tetrahedron" != kind:
            raise self._misfit("a tetrahedron needs one population of four strategies and nothing else")
        if not _is_one_population(self.system) or kind == "time":
            raise self._misfit("a simplex portrait needs one population of two, three or four strategies and nothing else")
        if kind == "line":
            if self.panel.starts:
                raise self.table.error('a line has no orbits to start; use kind = "time"', "starts")
            self.panel = replace(self.panel, kind=kind)
            return self.box()
        return replace(self.panel, kind=kind, names=self._renamed({s.name: s.name for s in self.system.strategies}))

    def box(self) -> Panel:
        """A key x, y or z gives the variable along that direction, or its range. The other coordinates follow in their order."""
        (size,) = (n for n, kind in BOXES.items() if kind == self.panel.kind)
        if len(self.system.coordinates) != size:
            raise self._misfit(f"a {self.panel.kind} shows {size} coordinate{'s' * (size > 1)}")
        chosen: dict[str, Axis] = {}
        for key in (key for key in "xyz" if key in self.table.data):
            found = self._axis(key)
            if any(other.variable == found.variable for other in chosen.values()):
                raise self.table.error(f"{found.variable} already has an axis", key)
            chosen[key] = found
        others = (x for x in self.system.coordinates if all(x != found.variable for found in chosen.values()))
        axes = tuple(chosen.get(key) or self._whole_range(next(others), key) for key in "xyz"[:size])
        return replace(self.panel, axes=axes, names=self._descriptions())

    def time(self) -> Panel:
        if not self.panel.starts:
            raise self.table.error(f"a time course needs 'starts', as in starts = [{self._example}]")
        if not self.panel.until:
            raise self.table.error("a time course needs 'until', the time at which it ends")
        plot = self.read.formulas(self.table, "plot", False) or map(symbol, self.system.state)
        return replace(self.panel, plot=tuple(plot), names=self._descriptions())

    def _renamed(self, names: dict[str, str]) -> dict[str, str]:
        renamed = self.table.table("names")
        renamed.allow(names)
        return {key: renamed.prose(key, name) for key, name in names.items()}

    def _descriptions(self) -> dict[str, str]:
        """What stands beside each state variable. A share has its strategy's name, and may be renamed by that too."""
        strategies = {s.share: s.name for s in self.system.strategies if s.share in self.system.state}
        stated = self._renamed(dict.fromkeys(self.system.state, "") | {n: n.replace("_", " ") for n in strategies.values()})
        own = self.table.table("names").data
        return {x: stated[x if x in own else strategies.get(x, x)] for x in self.system.state}

    def _axis(self, key: str) -> Axis:
        with self.table.reading(key):
            is_range = any(sign in self.table.string(key) for sign in ("<", ">", "≤", "≥", "\\le", "\\ge"))
            found = axis(self.read, self.table, key) if is_range else None
            variable = found.variable if found else plain_symbol(self.read, self.table.string(key))
            if variable not in self.system.coordinates:
                raise InputError(f"{variable} is not a coordinate; those are {', '.join(self.system.coordinates)}")
        return found or self._whole_range(variable, key)

    def _whole_range(self, variable: str, key: str) -> Axis:
        low, high = self.panel.bounds[variable]
        if low is None or high is None:
            hint = f'give a range, as in {key} = "0 <= {variable} <= 5"'
            raise self.table.error(f"the region does not bound {variable} on both sides; {hint}")
        return Axis(variable, low, high)

    def _bounds(self, variable: str) -> tuple[Term | None, Term | None]:
        low, high = (next((t for t in side if not self._moves(t)), None) for side in _limits(self.system, variable))
        return low, high

    def _moves(self, t: Term) -> bool:
        known = self.read.definitions
        return not failure_among([t], known.done) and not symbols_behind([t], known.scope).isdisjoint(self.system.state)

    def _constant(self, table: Table, key: str) -> Term:
        if self._moves(value := self.read.one(table, key, False)):
            raise table.error(f"'{key}' must be a number or a formula in the parameters, without the state", key)
        return value

    def _starts(self) -> tuple[dict[str, Term], ...]:
        listed = self.table.data.get("starts", [])
        if isinstance(listed, dict):
            return (self._start(self.table.table("starts")),)
        if not isinstance(listed, list) or not all(isinstance(start, dict) for start in listed):
            raise self.table.error(f"'starts' must be a list of states, as in starts = [{self._example}]", "starts")
        if len(listed) > MOST_STARTS:
            raise self.table.error(f"a panel has at most {MOST_STARTS} starts", "starts")
        return tuple(map(self._start, self.table.tables("starts")))

    def _start(self, table: Table) -> dict[str, Term]:
        """Any one share of a population may be left to the others."""
        start = {}
        for key in table.data:
            with table.reading(key):
                if (name := self.read.definitions.vocabulary.find(key) or plain_symbol(self.read, key)) not in self.system.state:
                    raise InputError(f"{name} is not a state variable; those are {', '.join(self.system.state)}")
            start[name] = self._constant(table, key)
        for p in self.system.populations:
            if p.is_fully_named and len(left := [x for x in p.shares if x not in start]) == 1:
                start[left[0]] = remaining([start[x] for x in p.shares if x in start])
        if missing := [x for x in self.system.coordinates if x not in start]:
            raise table.error(f"this start needs a value for {', '.join(missing)}")
        return {x: start[x] for x in self.system.state}
