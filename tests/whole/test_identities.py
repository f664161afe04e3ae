"""SymPy's word is not taken where its conventions are not the language's."""

import pytest

from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.terms import read
from isr_symbolic.search.solver.identities import is_identity


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("exp(x)*sum(1, k, 6000, n) = exp(x)*(n - 5999)", False),
        ("exp(x)*prod(2, k, 1, n) = exp(x)*2^n", False),
        ("exp(x + n) = exp(x)*exp(n)", True),
    ],
)
def test_a_range_may_be_empty(claim, holds):
    assert is_identity(analyse(Scope({}, ["n"]).unfold(read(claim)))[1], [], {}) == holds
