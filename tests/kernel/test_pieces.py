"""Piecewise terms among whole numbers."""

import pytest

from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.points import holds
from isr_symbolic.kernel.terms import Rejected, node, read


@pytest.mark.parametrize("x", ["-1", "0", "1"])
def test_a_power_has_no_derivative_where_its_exponent_jumps(x):
    domain, _ = analyse(Scope({}, ["n"]).unfold(read("diff(2^if(x > 0, n, 0), x) = 0")))
    assert holds(node("and", *domain), {"x": read(x), "n": read("1")}) == (x != "0")


def test_a_number_that_is_too_large_to_compare_is_not_taken_for_0():
    assert Scope({}).unfold(read("sum(if(k^10 > 0, 1, 0), k, 2, 2)")) is read("1")
    with pytest.raises(Rejected, match="too large"):
        Scope({}).unfold(read("sum(if(k^10001 > 0, 1, 0), k, 2, 2)"))
