"""True inequalities from other models get evidence that the kernel has checked, with no hints."""

import pytest

SIMPLEX = "x >= 0; y >= 0; z >= 0; x + y + z = 1"
TRUE = [
    ("0 < v/c < 1", "v > 0; c > v"),
    ("(v/2)*(1 - v/c) < v/2", "v > 0; c > v"),
    ("x^2 + y^2 >= 2*x*y", ""),
    ("x*y + y*z + x*z <= 1/3", SIMPLEX),
    ("x*y*z <= 1/27", SIMPLEX),
    ("1/x + 1/y + 1/z >= 9", "x > 0; y > 0; z > 0; x + y + z = 1"),
    ("x*(1 - x)^2 <= 4/27", "0 <= x <= 1"),
    ("r*x*(1 - x/K) <= r*K/4", "r > 0; K > 0"),
    ("0 < 1 - gamma/beta < 1", "beta/gamma > 1; gamma > 0"),
    ("0 < (S - P)/(S - P + T - R) < 1", "T > R; S > P"),
    ("R/(1 - w) > T + w*P/(1 - w)", "T > R > P; w > (T - R)/(T - P); w < 1"),
    ("(K1 - a*K2)/(1 - a*b) > 0", "K1 > 0; K2 > 0; a > 0; b > 0; a < K1/K2; b < K2/K1"),
    ("p*(1 + s)/(1 + p*s) > p", "0 < p < 1; s > 0"),
    ("(1 - 1/r)/(1 - 1/r^4) > 1/4", "r > 1"),
    ("1 + (r - 1)*z^4 - r*(1 - z^5)/(5*(1 - z)) > 0", "1 < r <= 2; 0 <= z < 1"),
    ("diff(x^3/(K^3 + x^3), x) > 0", "x > 0; K > 0"),
    ("(t + sqrt(t^2 - 4*d))/2 < 0", "t < 0; d > 0; t^2 >= 4*d"),
    ("(-b + sqrt(b^2 - 4*a*c))/(2*a) > 0", "a > 0; c < 0"),
    ("2*a*b/(a + b) <= sqrt(a*b) <= (a + b)/2", "a > 0; b > 0"),
    ("sqrt(x + y) <= sqrt(x) + sqrt(y)", "x >= 0; y >= 0"),
    ("sqrt(x + 1) - sqrt(x) < 1/(2*sqrt(x))", "x > 0"),
    ("sqrt(x^2 + 1) > x", ""),
    ("sqrt(2) + sqrt(3) < sqrt(10)", ""),
    ("x^(1/3) < 2", "0 <= x < 8"),
    ("(a^2 + b^2)*(c^2 + d^2) >= (a*c + b*d)^2", ""),
    ("a/(b + c) + b/(a + c) + c/(a + b) >= 3/2", "a > 0; b > 0; c > 0"),
    ("a^3 + b^3 + c^3 >= 3*a*b*c", "a >= 0; b >= 0; c >= 0"),
    ("x^4 + y^4 + z^4 >= x*y*z*(x + y + z)", ""),
    ("(1 + x)^5 >= 1 + 5*x", "x >= -1"),
    ("x^4 - x + 1 > 0", ""),
    ("x + y <= sqrt(2)", "x^2 + y^2 = 1"),
    ("x^3 > y^3", "x > y"),
    ("x*y > 0 iff (x > 0 and y > 0) or (x < 0 and y < 0)", ""),
    ("abs(x + y) <= abs(x) + abs(y)", ""),
    ("x = 0 or y = 0", "x*y = 0"),
    ("not exists x: x^2 < 0", ""),
]


@pytest.mark.parametrize(("claim", "given"), TRUE)
def test_certificate(prove, claim, given):
    result = prove(claim, *filter(None, given.split(";")))
    assert (result.verdict, result.evidence) == ("proved", "certificate")


@pytest.mark.parametrize("claim", ["exists x: x^3 = 2", "exists x, y: x + y = 3 and x*y = 1", "exists x: x > a"])
def test_existence_is_proved_by_a_witness(prove, claim):
    assert prove(claim).evidence == "witness"


def test_earlier_steps_are_tried_without_being_named(check):
    """Motzkin's polynomial is no sum of squares; beside the lemma, the claim is a sum of two evident terms."""
    motzkin = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1"
    squares = '["x*y*(x^2 + y^2 - 2)", "x^2 - y^2", "x*(1 - y^2)", "y*(1 - x^2)"]'
    text = f'[[step]]\nid = "lemma"\nclaim = "(x^2 + y^2)*({motzkin}) >= 0"\nsquares = {squares}\n'
    text += f'[[step]]\nid = "next"\nclaim = "(x^2 + y^2)*({motzkin}) + w^2 >= 0"'
    result = check(text)["next"]
    assert (result.evidence, result.record["uses"]) == ("certificate", ["lemma"])
