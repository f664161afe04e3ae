"""Vectors and matrices: worked out where their entries are given, and never taken for numbers where they are not."""

import random

import pytest
import sympy

from isr_symbolic.language.printer import show


def matrix(*rows):
    return r"\begin{pmatrix} " + r" \\ ".join(rows) + r" \end{pmatrix}"


GAME = rf"\[ A = {matrix('b - c & -c', 'b & 0')}, \quad \mathbf{{x}} = {matrix('x', '1 - x')} \]"
CLAIM = "\n% isr: claim\n"


@pytest.mark.parametrize(
    ("display", "verdict"),
    [
        (r"\mathbf{x}^T A \mathbf{x} = (b - c) x", "proved"),
        (r"\mathbf{x}^T A \mathbf{x} = (b + c) x", "refuted"),
        (r"A \mathbf{x} = (bx - c, bx)", "proved"),
        (r"(A \mathbf{x})_2 = bx", "proved"),
        (r"A_{21} = b", "proved"),
        (r"A_{12} = b", "refuted"),
        (r"\det(A - \lambda I) = \lambda^2 - \lambda \operatorname{tr} A + |A|", "proved"),
        (r"A^2 = A A", "proved"),
        (r"A^\top = A", "refuted"),
        (r"\frac{\partial \mathbf{x}}{\partial x} = (1, -1)", "proved"),
        (r"\langle \mathbf{x}, (1, 1) \rangle = 1", "proved"),
        (r"\epsilon (\mathbf{y} + \mathbf{z}) = \epsilon \mathbf{y} + \epsilon \mathbf{z}", "proved"),
        (r"A B = B A", "unknown"),
        (r"A v = \lambda v", "unknown"),
        (r"\mathbf{M} \mathbf{N} = \mathbf{N} \mathbf{M}", "unknown"),
        (r"(\mathbf{M} + \mathbf{N})^2 = \mathbf{M}^2 + 2 \mathbf{M} \mathbf{N} + \mathbf{N}^2", "unknown"),
        (r"2 \mathbf{y} = \mathbf{z}", "unknown"),
        (r"A \cdot (1, 0, 0)^T = (b - c, b, 0)^T", "unknown"),
        (r"(1, 2)^T (1, 2) = 5", "unknown"),
        (r"A > 0", "unread"),
        (r"(1, 0, 0) \times (0, 1, 0) = 0", "unread"),
        (r"(BC)^T = B^T C^T", "unknown"),
        (r"\mathbf{y} \ne \mathbf{z}", "unread"),
    ],
)
def test_a_claim_about_a_payoff_matrix(audit, display, verdict):
    assert audit(GAME + CLAIM + rf"\[ {display} \]")[-1].verdict == verdict


def test_a_slip_in_a_jacobian_is_found_in_its_entry(audit):
    slopes = (" & ".join(rf"\frac{{\partial \dot {rate}}}{{\partial {v}}}" for v in "xy") for rate in "xy")
    text = rf"\[ \dot x = x(a - y), \quad \dot y = y(x - b) \] \[ J = {matrix(*slopes)} = {matrix('a - y & -x', 'y & x + b')} \]"
    step = audit(text)[-1]
    assert (step.verdict, step.entry, show(step.difference)) == ("refuted", "row 2, column 2", "-2*b")
    assert step.mend.change == "change the sign of b"


@pytest.mark.parametrize(
    "prose",
    [
        "Let $A$ and $B$ be matrices.",
        r"Let $A$ and $C$ be $n \times n$ matrices.",
        "Take matrices $C$, $D$ and $A$.",
        "Take the payoff matrix $A$.",
        "The Jacobian $A$ is singular.",
        r"Let $A \in \mathbb{R}^{n \times n}$.",
        r"Let $A = (a_{ij})$.",
        r"Since $\det A = 1$,",
        r"With $\phi = x \cdot Ax$,",
    ],
)
def test_a_letter_that_the_text_treats_as_a_matrix_does_not_commute(audit, prose):
    assert audit(prose + r"\[ AB = BA \]")[-1].verdict == "unknown"


def test_a_column_of_two_counts_is_a_binomial_coefficient(read):
    assert read(rf"\[ y = {matrix('N - 1', 'k')} x^k \]") == ["y = binomial(N - 1, k)*x^k"]


def test_a_letter_may_be_a_matrix_first_and_a_number_later(audit):
    steps = audit(rf"\[ N = {matrix('1 & 2', '3 & 4')} \] \[ u = \frac{{N - 1}}{{N}} = 1 - \frac1N = 2 - \frac1N \]")
    assert [step.verdict for step in steps] == ["defined", "defined", "proved", "unknown"]


def test_a_second_matrix_of_the_same_name_is_no_slip(audit):
    text = rf"\[ A = {matrix('1 & 2', '3 & 4')} \] Suppose \[ A = {matrix('0 & 2', '3 & 4')} \] So \[ u = x \det A = -6x \]"
    assert audit(text)[-1].verdict == "proved"


@pytest.mark.parametrize("seed", range(3))
def test_the_algebra_agrees_with_sympy(audit, seed):
    chance, n = random.Random(seed), seed + 2
    a, b = (sympy.Matrix(n, n, lambda i, j: chance.randint(-3, 3) + 20 * (i == j)) for _ in range(2))

    def typed(m):
        return matrix(*(" & ".join(map(str, row)) for row in m.tolist()))

    values = {"AB": typed(a * b), "BA": typed(b * a), "A^{-1}": typed(a.inv()), r"\det(A^T - 2B)": (a.T - 2 * b).det()}
    steps = audit(
        rf"\[ A = {typed(a)}, B = {typed(b)} \]" + "".join(rf"\[ {left} = {right} \]" for left, right in values.items())
    )
    assert [step.verdict for step in steps] == ["defined"] * 2 + ["proved"] * 4
