"""What a left side means, and when it is given a formula and not just a value."""

import pytest

from isr_symbolic.language.printer import show

RATES = r"\[ F(x) = \frac{dx}{dt} = x(1 - x)(a - y) \] \[ \dot y = F(y) = y(1 - y)(bx - c) \]"
TABLE = r"\[ E(H, H) = \frac{V - C}{2}, \quad E(H, D) = V \]"
VERDICTS = {
    r"Of $G(x)$ we know little. At the threshold, $G(x) \equiv 0$. \[ G(x) + x = x \]": "conditional",
    r"When $y = 1$, $G(x) \equiv 0$. \[ G(x) + x = x \]": "conditional",
    r"We take $K(x) \equiv 1$. \[ K(x) + x = 1 + x \]": "proved",
    r"\[ u = c/b \] In the second model, \[ u = c/(b + s) \] \[ 1 - u = 1 - c/b \]": "defined conditional conditional",
    r"\[ y = y^* = \frac{a}{b} \] \[ 1 - y^* = \frac{b - a}{b} \]": "conditional defined proved",
    r"\[ y = y^* = a/b \] \[ u = \partial_y (ay^2) = 3ay \]": "conditional defined defined refuted",
    r"\[ x = y = 0 \] \[ y + a = a \]": "defined conditional conditional",
    r"\[ \frac{dx}{dt} = F(x) = x(a - x) \] \[ F'(x) = a - 2x \]": "defined defined proved",
    RATES + r"\[ \frac{\partial F(y)}{\partial x} = by(1 - y), \quad F'(x) = (1 - 2x)(a - y) \]": "defined " * 4
    + "proved proved",
    TABLE + r"\[ W = pE(H, H) + (1 - p)E(H, D) = V - p\frac{V - C}{2} \]": "defined defined defined refuted",
    TABLE + r"\[ W = pE(H, H) + (1 - p)E(D, D) = pV \]": "defined defined defined unknown",
    r"\[ F(S, I) = S - 2I \] \[ F(S, S) = -S, \quad F(I, I) = -I \]": "defined proved proved",
}


@pytest.mark.parametrize("text", VERDICTS)
def test_verdicts(audit, text):
    assert " ".join(step.verdict for step in audit(text)) == VERDICTS[text]


def test_one_letter_for_two_rates_names_two_functions(read):
    assert read(RATES)[::2] == ["F_x(x) = xdot", "ydot = F_y(y)"]


def test_a_change_on_a_left_side_is_one_quantity(read):
    assert read(r"\[ \Delta p = q - p \] \[ u = \Delta b + \Delta \]") == ["Delta_p = q - p", "u = Delta*b + Delta"]


def test_a_binomial_may_be_written_with_a_c(read):
    assert read(r"\[ u = \sum_{k=0}^N C_N^k x^k + C_1^2 \]") == ["u = sum(binomial(N, k)*x^k, k, 0, N) + C_1^2"]


def test_a_claim_names_the_values_that_it_lacks(audit):
    text = "\\[ u = R - T \\] In this game, $R = b - c$ and $T = b$.\n% isr: given c > 0\n\\[ u < 0 \\]"
    step = audit(text)[-1]
    assert step.verdict == "refuted" and step.reason.startswith("it holds if R = b - c and T = b;")
    assert show(step.formula) == "u < 0" and not audit(text.replace("u < 0", "u > 0"))[-1].reason
