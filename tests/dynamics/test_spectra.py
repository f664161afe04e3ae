"""The criteria for the types, against polynomials whose roots are known."""

from itertools import combinations_with_replacement

import numpy
import pytest

from isr_symbolic.dynamics.spectra import Spectrum, criteria
from isr_symbolic.kernel.algebra import exact_sign, expand
from isr_symbolic.kernel.terms import FALSE, RELATIONS, TRUE
from isr_symbolic.language.build import number

REAL = [[k] for k in (-2, -1, 0, 1, 2)]
PAIRS = [[complex(a, b), complex(a, -b)] for a in (-2, -1, 0, 1, 2) for b in (1, 2)]


def sign(value, op):
    return TRUE if exact_sign(expand(value)) in RELATIONS[op] else FALSE


def type_of(roots):
    signs = {numpy.sign(root.real) for root in roots}
    if 0 in signs:
        return "unstable" if 1 in signs else "non-hyperbolic"
    return "saddle" if len(signs) == 2 else "sink" if signs == {-1} else "source"


@pytest.mark.parametrize("beside", [(), (-1,), (0,), (1,)])
def test_exactly_the_right_criterion_holds(beside):
    groups = (chosen for n in range(1, 5) for chosen in combinations_with_replacement([*REAL, *PAIRS], n))
    for roots in (roots for chosen in groups if 2 <= len(roots := sum(chosen, [])) <= 4):
        a, values = [round(c.real) for c in numpy.poly(roots)[1:]], tuple(map(number, beside))
        spectrum = (
            Spectrum(values, number(-a[0]), number(a[1])) if len(a) == 2 else Spectrum(values, None, None, (*map(number, a),))
        )
        assert [kind for kind, f in criteria(spectrum, sign).items() if f is TRUE] == [type_of([*roots, *beside])], roots
