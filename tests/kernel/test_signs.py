"""What the kernel accepts does not depend on what the process has met before."""

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import Scope, bare
from isr_symbolic.kernel.signs import Knowledge
from isr_symbolic.kernel.terms import read


def term(text):
    return bare(Scope({}).unfold(read(text)))


def test_an_opaque_spelling_met_earlier_does_not_hide_an_evident_one():
    expand(term("1/(early1^2 - 2*early1 + 2)"))
    assert Knowledge([]).shows_zero(term("(early1^2 - 2*early1 + 2)*(1/((early1 - 1)^2 + 1)) - 1"))


def test_an_evident_spelling_met_earlier_does_not_help_an_opaque_one():
    expand(term("1/((early2 - 1)^2 + 1)"))
    assert not Knowledge([]).shows_zero(term("(early2^2 - 2*early2 + 2)*(1/(early2^2 - 2*early2 + 2)) - 1"))


def test_a_spelling_in_the_facts_counts():
    fact = ("known", read("1/((u - 1)^2 + 1) < 5"))
    assert Knowledge([fact]).shows_zero(term("(u^2 - 2*u + 2)*(1/(u^2 - 2*u + 2)) - 1"))


def test_a_quotient_divided_by_one_is_no_spelling_of_it():
    assert not Knowledge([]).shows_zero(term("u*((1/u)/1) - 1"))
