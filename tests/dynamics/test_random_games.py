"""Random games with whole coefficients, against SymPy's Gröbner bases and the eigenvalues of the whole Jacobian."""

import os
import random
from itertools import combinations

import numpy
import pytest
import sympy

from isr_symbolic.dynamics.deriver import derive
from isr_symbolic.kernel.terms import ZERO
from isr_symbolic.language.symbolic import to_sympy

SHARES = sympy.symbols("x y z w")
A = sympy.Symbol("a")
DIGITS, NEGLIGIBLE = 60, 1e-7  # the second opinion is numerical, and a repeated eigenvalue has only half of a float's digits
GAMES = int(os.environ.get("ISR_RANDOM_GAMES", "4"))


def random_payoffs(seed):
    """In turn: two strategies of degree 3, three of degree 1, three of degree 2, and four of degree 1."""
    rng, (n, degree) = random.Random(seed), [(2, 3), (3, 1), (3, 2), (4, 1)][seed % 4]
    shares = SHARES[:n]

    def monomial():
        return sympy.prod(rng.choices(shares, k=rng.randint(1, degree)))

    payoffs = [sum(rng.randint(-3, 3) * monomial() for _ in range(3)) for _ in shares]
    centre = dict.fromkeys(shares, sympy.Rational(1, n))
    return [p - p.subs(centre) * rng.choice([0, 1, 1, 1]) for p in payoffs]  # often at rest in the centre, or near it


def face_points(payoffs, face):
    """The rest points at which just these strategies are present; None if the equations have infinitely many solutions."""
    shares = SHARES[: len(payoffs)]
    inverse = sympy.Symbol("inverse")  # of the product of the shares present, so that none of them is zero
    equations = [payoffs[i] - payoffs[face[0]] for i in face[1:]] + [s for i, s in enumerate(shares) if i not in face]
    equations += [sum(shares) - 1, inverse * sympy.prod(shares[i] for i in face) - 1]
    key = sympy.Symbol("key")  # a combination of the shares that tells the solutions apart
    basis = sympy.groebner([*equations, key - sum(7**i * s for i, s in enumerate(shares))], inverse, *shares, key, order="lex")
    if basis.exprs == [1]:
        return []
    if not basis.is_zero_dimensional:
        return None
    basis = sympy.groebner([*basis.exprs, sympy.sqf_part(basis.exprs[-1])], inverse, *shares, key, order="lex")
    (formulas,) = sympy.solve(basis.exprs[:-1], [inverse, *shares], dict=True)
    points = [[formulas[s].subs(key, root.evalf(DIGITS)) for s in shares] for root in sympy.real_roots(basis.exprs[-1])]
    return [point for point in points if all(point[i] > 0 for i in face)]


def type_at(payoffs, point):
    *free, last = shares = SHARES[: len(payoffs)]
    mean = sum(s * p for s, p in zip(shares, payoffs, strict=True))
    field = sympy.Matrix([s * (p - mean) for s, p in zip(free, payoffs, strict=False)]).subs(last, 1 - sum(free))
    jacobian = field.jacobian(free).subs(dict(zip(free, point, strict=False))).evalf(DIGITS)
    parts = numpy.linalg.eigvals(numpy.array(jacobian, dtype=float)).real
    signs = {0 if abs(part) < NEGLIGIBLE else int(numpy.sign(part)) for part in parts}
    if 0 in signs:
        return "unstable" if 1 in signs else "non-hyperbolic"
    return "saddle" if len(signs) == 2 else "sink" if signs == {-1} else "source"


def assert_agreement(found, payoffs, a=0):
    """At one value of the parameter, the rows that exist are the rest points, and exactly one of each row's types holds."""
    n, payoffs = len(payoffs), [p.subs(A, a) for p in payoffs]

    def value(t):
        return True if t is None else to_sympy(found.derivation.scope.unfold(t)).subs(A, a)

    def is_at(row, point):
        return all(abs(value(t).evalf(DIGITS) - v) < NEGLIGIBLE for t, v in zip(row.shares.values(), point, strict=True))

    assert found.exit_status == 0
    existing = [row for row in found.table.rows if value(row.exists.value)]
    for face in (face for size in range(1, n + 1) for face in combinations(range(n), size)):
        rows = [row for row in existing if face == tuple(i for i, t in enumerate(row.shares.values()) if t is not ZERO)]
        if (points := face_points(payoffs, face)) is None:
            assert len(face) >= 3 or [row.kind for row in rows] == ["continuum"]
            continue
        assert all(row.kind != "continuum" and any(is_at(row, point) for point in points) for row in rows)
        for point in points:
            types = [[kind for kind, when in row.types.value if value(when)] for row in rows if is_at(row, point)]
            assert types and all(kinds == [type_at(payoffs, point)] for kinds in types)


def typed(payoffs):
    return [str(p).replace("**", "^") for p in payoffs]


@pytest.mark.parametrize("seed", range(GAMES))
def test_a_game_of_numbers_agrees_with_a_second_opinion(game, pool, seed):
    payoffs = random_payoffs(seed)
    assert_agreement(derive(game(*typed(payoffs)), pool, 120), payoffs)


@pytest.mark.parametrize("seed", range(GAMES // 2))
def test_conditions_on_a_parameter_agree_with_a_second_opinion(game, pool, seed):
    """Whole values of the parameter often lie on the borders between the types."""
    rng = random.Random(seed)
    shares = SHARES[: 2 + seed % 2]
    payoffs = [sum(rng.randint(-2, 2) * s for s in shares) for _ in shares]
    payoffs[0] += A * rng.choice(shares) ** (2 if len(shares) == 2 else 1)
    found = derive(game(*typed(payoffs), parameters="a"), pool, 120)
    for a in range(-3, 4):
        assert_agreement(found, payoffs, a)
