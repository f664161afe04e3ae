"""No choice of names makes the kernel take one thing for another."""

import pytest

from isr_symbolic.kernel.evidence import hypotheses
from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.proofs import check
from isr_symbolic.kernel.terms import Rejected, read


def replayed(claim, proof, given="true", integers="kmnu"):
    scope = Scope({}, integers)
    check(proof, analyse(scope.unfold(read(claim)))[1], hypotheses({"h": given}, scope), scope)


def evident(shows, *by):
    return {"rule": "sum", "shows": shows, "by": list(by)}


def rising(function, variable, start, slope):
    each = [evident("0 < 1"), evident(start), evident(slope)]
    keys = {"function": function, "variable": variable, "order": "0 < 1", "start": start, "slope": slope}
    return {"rule": "slope", "rising": True, "as": "#1", "each": each} | keys


def test_the_index_of_an_outer_sum_is_not_that_of_an_inner_one():
    claim = "sum(sum(k, j, 0, n), k, 0, m) = sum(sum(j + 0*sum(i, i, 0, n), j, 0, n), k, 0, m)"
    with pytest.raises(Rejected, match="signs in a certificate"):
        replayed(claim, evident(claim))


def test_an_index_may_be_renamed():
    claim = "sum(sum(k*j^2, j, 0, n), k, 0, m) = sum(sum(j*k^2, k, 0, n), j, 0, m)"
    replayed(claim, evident(claim))


def test_numbers_cannot_be_declared_one_whole_symbol():
    with pytest.raises(Rejected, match="not the name of a symbol"):
        replayed("1 = 2", evident("1 = 2"), integers=[""])


def test_a_number_is_not_the_variable_of_a_slope():
    replayed("1 > 0", rising("t", "t", "0 >= 0", "1 > 0"))
    with pytest.raises(Rejected, match="not the name of a symbol"):
        replayed("0 > 0", rising("0", "", "0 >= 0", "1 > 0"))


def test_a_new_symbol_is_not_the_index_of_a_sum():
    claim = "sum(k^2, k, 0, n) = 0"
    proof = {"rule": "obtain", "from": 0, "names": {"u": "#1"}, "as": "#1", "then": evident(claim, "#1")}
    with pytest.raises(Rejected, match="not the name of a symbol"):
        replayed(claim, proof, "exists u: sum(u*k, k, 0, n) = 0")


def test_an_index_in_its_own_bound_does_not_hide_poles_from_a_slope():
    with pytest.raises(Rejected, match="rename the index"):
        replayed("1 > 0", rising("t + 0*sum(1/(t - k), k, k + 1, n)", "t", "0 >= 0", "1 > 0"))
