"""e^x is the exponential where e is not otherwise a symbol."""

import pytest

from isr_symbolic.language.printer import show
from isr_symbolic.model.reading import loader
from isr_symbolic.model.source import Table


@pytest.mark.parametrize(
    ("claim", "given", "read"),
    [
        ("e^x > 0", [], "exp(x) > 0"),
        (r"\frac{1}{1 + e^{-\beta D}} < 1", [], "1/(1 + exp(-beta*D)) < 1"),
        ("x e^{-x} <= e^{-1}", [], "x*exp(-x) <= exp(-1)"),
        ("x*log(x) >= -e^(-1)", ["x > 0"], "x*log(x) >= -exp(-1)"),
        ("y > e^2", ["y = e^x"], "y > exp(2)"),
        ("e^2 > 0", [], "e^2 > 0"),
        ("e^x > e", [], "e^x > e"),
        ("e^x > 0", ["0 < e < 1"], "e^x > 0"),
        ("e^x > 0", ["y = e^x", "e > 0"], "e^x > 0"),
        ("exists e: e > 0 and e^x = 2", [], "exists e: e > 0 and e^x = 2"),
        ("e_1^x > 0", [], "e_1^x > 0"),
    ],
)
def test_in_a_claim(claim, given, read):
    [step] = loader.single_claim(claim, given).steps
    assert show(step.claim) == read
    assert ("exp" in step.read_as) == ("exp" in read)
    assert all(("exp" in show(a.formula)) == ("exp" in read) for a in step.given if "y" in a.formula.symbols)


@pytest.mark.parametrize(
    ("head", "later", "read"),
    [
        ('parameters = ["x"]', "x = x", "exp(x)"),
        ('parameters = ["x", "e"]', "x = x", "e^x"),
        ("", "x = x", "exp(x)"),
        ("", "e = e", "e^x"),
    ],
)
def test_in_a_file(head, later, read):
    text = f'{head}\n[define]\nP = "e^x"\n[[step]]\nid = "a"\nclaim = "P > 0"\n[[step]]\nid = "b"\nclaim = "{later}"'
    assert show(loader.build(Table.parse(text, "game.toml")).definitions["P"].written) == read
