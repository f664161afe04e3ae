"""Random systems in numbers, against Newton's method from many starts and the eigenvalues of the whole Jacobian."""

import os
import random
from itertools import product

import numpy
import pytest
import sympy

from isr_symbolic.dynamics.deriver import derive
from isr_symbolic.language.symbolic import to_sympy
from isr_symbolic.model.reading.loader import from_data

X, Y, Z, W = sympy.symbols("x y z w")
SYSTEMS = int(os.environ.get("ISR_RANDOM_SYSTEMS", "2"))
NEGLIGIBLE, NEWTON_STEPS = 1e-6, 40


def typed(e):
    return str(e).replace("**", "^")


def advantage(rng, variables, degree=1):
    """It vanishes near the centre, and its coefficients are varied enough that no eigenvalue is zero."""
    terms = [*variables, *(sympy.prod(rng.choices(variables, k=degree)) for _ in range(degree - 1))]
    e = sum(rng.choice([-1, 1]) * rng.randint(5, 99) * t for t in terms)
    return e - e.subs(dict.fromkeys(variables, sympy.Rational(1, 3))) + sympy.Rational(rng.randint(-20, 20), 7)


def populations(rng, variables=(X, Y, Z), degree=1):
    gains = {v: advantage(rng, variables, degree) for v in variables}
    tables = {f"{v}s": {"A": {"share": str(v), "payoff": typed(g)}, "B": {"payoff": "0"}} for v, g in gains.items()}
    return {"populations": tables}, {v: v * (1 - v) * g for v, g in gains.items()}, []


def environment(rng):
    """Three strategies, and a resource whose upper bound orbits may cross."""
    a, b, growth = (advantage(rng, [X, Y, Z]) for _ in range(3))
    players = {"A": {"share": "x", "payoff": typed(a)}, "C": {"payoff": "0"}, "B": {"share": "y", "payoff": typed(b)}}
    data = {"populations": {"All": players}, "dynamics": {"z": {"rate": typed(Z * growth), "where": "0 <= z <= 1"}}}
    return data, {X: X * (a - X * a - Y * b), Y: Y * (b - X * a - Y * b), Z: Z * growth}, [1 - X - Y]


def mutation(rng):
    a, b = (advantage(rng, [X, Y]) for _ in range(2))
    rates = {X: X * (a - X * a - Y * b) + (1 - 3 * X) / 2, Y: Y * (b - X * a - Y * b) + (1 - 3 * Y) / 2}
    players = {name: {"share": x, "payoff": typed(p)} for name, x, p in (("A", "x", a), ("B", "y", b), ("C", "z", 0))}
    return {"strategies": players, "dynamics": {str(v): {"rate": typed(e)} for v, e in rates.items()}}, rates, [1 - X - Y]


def quadratic(rng):
    return populations(rng, degree=2)


def four(rng):
    return populations(rng, (X, Y, Z, W))


def by_newton(rates, walls):
    """Each rest point in the region, with the real parts of its eigenvalues."""
    variables, field = list(rates), sympy.Matrix(list(rates.values()))
    f, jacobian = (sympy.lambdify([variables], e) for e in (list(field), field.jacobian(variables)))
    distances, found = sympy.lambdify([variables], [*variables, *(1 - v for v in variables), *walls]), {}
    for start in product([0, 0.03, 0.2, 0.4, 0.7, 0.97, 1], repeat=len(variables)):
        point = numpy.array(start, dtype=float)
        for _ in range(NEWTON_STEPS):
            point -= (step := numpy.linalg.lstsq(jacobian(point), f(point))[0])
            if not 1e-13 < abs(step).max() < 10:
                break
        if max(map(abs, f(point))) < 1e-10 and min(distances(point)) > -1e-9:
            found[tuple(point.round(7) + 0)] = numpy.linalg.eigvals(jacobian(point)).real
    return found


@pytest.mark.parametrize("seed", range(SYSTEMS))
def test_a_system_of_numbers_agrees_with_a_second_opinion(pool, seed):
    data, rates, walls = [populations, environment, mutation, quadratic, four][seed % 5](random.Random(seed))
    found, expected = derive(from_data(data, "model.toml"), pool, 120), by_newton(rates, walls)
    assert found.exit_status == 0 and found.table.complete.proved and len(found.table.rows) == len(expected)
    for row in found.table.rows:
        place = numpy.array([float(to_sympy(found.derivation.scope.unfold(row.shares[v.name])).evalf(30)) for v in rates])
        (parts,) = [parts for point, parts in expected.items() if abs(place - point).max() < NEGLIGIBLE]
        assert abs(parts).min() > NEGLIGIBLE
        assert row.types.value == (("sink" if parts.max() < 0 else "source" if parts.min() > 0 else "saddle", None),)
