"""Polynomials are worked on without SymPy, and must come out just as with it."""

import random
import subprocess
import sys

from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.terms import read
from isr_symbolic.model.reading.computation import without_sympy
from isr_symbolic.model.reading.computed import Computer

SCOPE = Scope({"A": "b - 2*c", "B": "2*b + 2*beta", "C": "-(b*c)", "D": "1/b"})
FORMS = ["collect({q}, z)", "coeff({q}, z, 1)", "expand({q})", "discriminant({q}, z)", "rising_root({q}, z)"]
FORMS += ["falling_root({q}, z)", "solve({l}, z)", "solve((z*({l}))/z, z)", "1/expand({l}) + solve(collect({l}, z), z)"]


def coefficient(rng):
    factors = ["1", "b", "c", "beta", "b*c", "c^2", "X_1", "A", "B", "C"]
    weights = ["1", "1", "(-1)", "(-1)", "2", "(-3)", "(1/2)", "0"]
    return " + ".join(f"{rng.choice(weights)}*{rng.choice(factors)}" for _ in range(rng.choice([1, 1, 2, 2, 4])))


def test_both_routes_give_the_same_term():
    rng, done = random.Random(0), 0
    for k in range(TRIALS := 180):
        a, b, c = (coefficient(rng) for _ in range(3))
        text = FORMS[k % len(FORMS)].format(q=f"({a})*z^2 + ({b})*z + {c}", l=f"({a})*z + {b}")
        if outcome := without_sympy(read(text), SCOPE, list(SCOPE.table)):
            assert outcome == Computer(SCOPE, list(SCOPE.table), light_only=True).outcome(read(text)), text
            done += 1
    assert done > TRIALS / 2


def test_whatever_has_a_pole_or_a_root_is_left_to_sympy():
    for text in ("solve(z*b/b - 1, z)", "collect(sqrt(b)*z, z)", "solve((z^2 + 1)/z, z)", "solve(z*z/z, z)", "expand(D)"):
        assert without_sympy(read(text), SCOPE, []) is None


def test_reading_the_paper_does_not_import_sympy():
    script = "import sys; from isr_symbolic.cli import options; options.load([]); sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
