"""Models of the field with symbolic parameters. At random values, each table is compared with Newton's method."""

from itertools import product
from pathlib import Path

import numpy
import pytest
import sympy

from isr_symbolic.dynamics.deriver import completed, derive
from isr_symbolic.kernel.meaning import assumed, bare
from isr_symbolic.language.build import at
from isr_symbolic.language.symbolic import to_sympy
from isr_symbolic.model import library
from isr_symbolic.model.reading.loader import load
from isr_symbolic.report.derived import derived
from isr_symbolic.search.witnesses.sampling import Samples

MODELS = Path(__file__).parent / "models"
QUICK = ("sexes", "inspection", "predation")
DRAWN, TRIED, NEWTON_STEPS, NEGLIGIBLE = 5000, 6, 50, 1e-6


def columns(values):
    return Samples({name: numpy.array([value], dtype=float) for name, value in values.items()}, 1)


class Numbers:
    """A system in floating point."""

    def __init__(self, d):
        self.d, self.system, self.coordinates = d, d.system, list(d.system.coordinates)
        rates = [self.core(at(d.system.rates[x], d.system.eliminated)) for x in self.coordinates]
        self.parameters = sorted({name for t in rates for name in t.symbols} - {*d.state})
        field = sympy.Matrix(list(map(to_sympy, rates)))
        named = {s.name: s for s in field.free_symbols}
        arguments = [[named[name] for name in names] for names in (self.coordinates, self.parameters)]
        self.field, self.jacobian = (sympy.lambdify(arguments, e, cse=True) for e in (list(field), field.jacobian(arguments[0])))

    def core(self, t):
        return bare(self.d.scope.unfold(t))

    def holds(self, f, values):
        return f is None or bool(columns(values).holds(assumed(self.d.scope.unfold(f)))[0])

    def value(self, t, values):
        return columns(values).value(self.core(t))[0]

    def admissible(self):
        rng = numpy.random.default_rng(0)
        drawn = Samples({name: rng.random(DRAWN) * rng.choice([1, 6], DRAWN) for name in self.parameters}, DRAWN)
        for f in (assumed(self.d.scope.unfold(a.formula)) for a in self.d.assumptions):
            drawn = drawn.where(drawn.holds(f)) if f.symbols.isdisjoint(self.d.state) else drawn
        return [{name: drawn.columns[name][row] for name in self.parameters} for row in range(TRIED)]

    def rest_points(self, values):
        """Each state at rest, with its type if it is hyperbolic."""
        found, given = {}, list(values.values())
        for start in product([0, 0.1, 0.5, 0.9, 1], repeat=len(self.coordinates)):
            point = numpy.array(start, dtype=float)
            for _ in range(NEWTON_STEPS):
                point -= (step := numpy.linalg.lstsq(self.jacobian(point, given), self.field(point, given))[0])
                if not 1e-13 < abs(step).max() < 100:
                    break
            state = dict(zip(self.coordinates, point.round(9), strict=True))
            state |= {x: self.value(t, state).round(9) for x, t in self.system.eliminated.items()}
            region = [*self.system.bounds.values(), *self.system.simplices.values()]
            if max(map(abs, self.field(point, given))) < 1e-12 and all(self.holds(f, state) for f in region):
                found[tuple(point.round(5) + 0)] = state, self.kind(state, values)
        return found.values()

    def kind(self, state, values):
        parts = numpy.linalg.eigvals(self.jacobian([state[x] for x in self.coordinates], list(values.values()))).real
        if abs(parts).min() < NEGLIGIBLE:
            return "unstable" if parts.max() > NEGLIGIBLE else "non-hyperbolic"
        return "sink" if parts.max() < 0 else "source" if parts.min() > 0 else "saddle"

    def is_in(self, row, values):
        gaps = [self.value(t, values) - values[x] for x, t in row.shares.items()]
        gaps += [self.value(f.args[0], values) for f in row.equations]
        return max(map(abs, gaps)) < 1e-4


@pytest.mark.parametrize(
    "name", [p.stem if p.stem in QUICK else pytest.param(p.stem, marks=pytest.mark.slow) for p in sorted(MODELS.iterdir())]
)
def test_a_table_agrees_with_a_second_opinion(pool, name):
    found = derive(load(MODELS / f"{name}.toml"), pool, 30)
    numbers, compared = Numbers(found.derivation), 0
    assert found.exit_status == 0 and found.table.complete.proved == (name != "environment")
    for values in numbers.admissible():
        rows = [row for row in found.table.rows if row.equations or numbers.holds(row.exists.value, values)]
        for row in (row for row in rows if not row.equations and row.kind != "continuum"):
            state = {x: numbers.value(t, values) for x, t in row.shares.items()}
            assert max(map(abs, numbers.field([state[x] for x in numbers.coordinates], list(values.values())))) < NEGLIGIBLE
        for state, kind in numbers.rest_points(values):
            row = next(row for row in rows if numbers.is_in(row, values | state))
            if row.kind != "continuum":
                assert [listed for listed, when in row.types.value if numbers.holds(when, values | state)] == [kind]
                compared += 1
    assert compared >= TRIED


def printed(name, pool):
    return [line.text for line in derived(derive(load(library.collections()[name][0]), pool, 120))]


def test_an_interior_trace_is_in_lowest_terms(pool):
    assert any("trace theta*(a0*b1 - a1*b0)/" in line for line in printed("feedback", pool))


@pytest.mark.slow
def test_long_polynomials_are_grouped_and_in_the_files_names(pool):
    lines = printed("errors", pool)
    assert {"Delta_1 = (A + d*e)^2 - 4*(C + d)*B", "z_4 = (A + d*e + sqrt(Delta_1))/(2*B)"} <= set(lines)
    assert "ISR over ALLD: (z*(A + d*e) - C - B*z^2 - d)/(1 - e*z)" in lines and "solver" not in lines[-1]


@pytest.mark.slow
def test_a_condition_shows_its_factors_of_known_sign(pool):
    assert any(line.endswith("sink if b*(1 - 2*e2)*(1 - e1) > c") for line in printed("reputations", pool))


@pytest.mark.parametrize(("name", "kinds"), [("sexes", ["square"]), ("predation", [])])
def test_a_bounded_system_gets_a_portrait(pool, name, kinds):
    figures = completed(load(MODELS / f"{name}.toml"), pool, 120).figures
    assert [panel.kind for figure in figures for panel in figure.panels] == kinds
