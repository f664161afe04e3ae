"""How a step that cites a theorem reads in the appendix."""

import pytest

from isr_symbolic.report.appendix.parts.arguments import _reason
from isr_symbolic.report.appendix.parts.statements import summary_of
from isr_symbolic.report.text.prose import plain

FILE = """
assume = {{ positive = "k > 0" }}
[dynamics]
x = {{ rate = "(e - 1)*x/k" }}
[[step]]
id = "t"
given = ["subs(e < k, e = 0)"]
point = "x = 0"
{keys}
"""


@pytest.mark.parametrize(("key", "is_put"), [("fixed", True), ("near", False)])
def test_a_value_is_put_before_a_conclusion_only_if_the_theorem_fixes_it(check, key, is_put):
    result = check(FILE.format(keys=f'theorem = "persistence"\nis = "sink"\n{key} = {{ e = 0 }}'))["t"]
    assert result.verdict == "proved" and plain(summary_of(result)).startswith("Putting e = 0") == is_put


def test_a_hypothesis_on_poles_is_not_told_as_an_equation(check):
    results = check(FILE.format(keys='theorem = "lyapunov"\nfunction = "x^2"\nis = "stable"'))
    assert [plain(_reason(r)) for r in results if "no pole" in r.step.text] == ["xdot is defined."]


def test_an_unknowns_equation_is_no_condition_of_a_theorem(check):
    text = '[dynamics]\nx = { rate = "-g", where = "-1 <= x <= 1" }\n[unknowns]\n'
    text += 'g = { equation = "g^3 + g = x", where = "-1 <= g <= 1" }\n[[step]]\nid = "t"\ntheorem = "linearisation"\n'
    result = check(text + 'point = "x = 0"\nis = "sink"')["t"]
    assert result.verdict == "proved" and plain(summary_of(result)).startswith("The rest point")
