"""With no model: what is a definition, what is a claim, and above all what is never called a slip."""

import pytest

from isr_symbolic.language.printer import show

CLAIM = "\n% isr: claim\n"
VERDICTS = {
    r"\[ u = (a + b)^2 = a^2 + 2ab + b^2 = a^2 + ab + b^2 \]": "defined proved refuted",
    r"\[ (a + b)^2 = a^2 + b^2 \]": "conditional",
    r"\[ 2 + 2 = 5 \]": "refuted",
    CLAIM + r"\[ (a + b)^2 = a^2 + b^2 \] and \[ a > b \]": "refuted conditional",
    CLAIM + r"\[ \frac{a^2}{a} = a \] but \[ \frac{a^2}{a} = a \]": "undefined proved",
    "% isr: assume beta >= 2*c and c > 0\n% isr: claim\n" + r"\[ \beta > c \]": "proved",
    "% isr: given z = 0\n" + r"\[ bx + z = bx \] \[ bx + z = bx \]": "proved conditional",
    "% isr: skip\n" + r"\[ 1 = 2 \] \[ 1 = 1 \]": "proved",
    "% isr: integer n\n% isr: given n > 0\n" + r"\[ n \ge 1 \]": "proved",
    "% isr: assume a > 0\n% isr: given a < 0\n" + r"\[ a = 1 \]": "unknown",
    r"Let $A = b - c$. \[ 2A + c = 2b - c = b + A \]": "proved proved",
    r"\[ u = 2A + c = 2b + c \] where $A = b - c$.": "defined refuted",
    r"\[ g(x) = x^3 \] \[ g'(x) = 3x^2, \quad g''(1) = 6 \]": "defined proved proved",
    r"\[ u = a(a + b) \] \[ = a^2 + 2ab \]": "defined refuted",
    r"\[ f(x) (a + b) = a f(x) + b f(x) \]": "proved",
    r"\[ 2x = 2b \iff x = b \]": "proved",
    r"\[ \sqrt{a^2} = a \quad \text{for } a > 0 \]": "proved",
    r"\[ \dot x = x (1 - x) \] \[ x = 1 \] \[ \dot x = 0 \]": "defined conditional conditional",
    r"\[ P = bx + z \] \[ P = bx \]" + CLAIM + r"\[ P - z = bx \]": "defined conditional proved",
    r"\[ P = b + x \] \[ P = b - x + 1 \] \[ 2P = 2b + 2x \] \[ P + x = b + 1 \]": "defined conditional proved proved",
    r"\[ f(x) = bx, \quad g(x) = c \] \[ f(x) = g(x) \]" + CLAIM + r"\[ f(2) = b \]": "defined conditional conditional refuted",
    r"\[ \sin(2x) = 2 \sin x \cos x \]": "unknown",
    r"\[ \operatorname{sign}(w)^2 d = \operatorname{sign}(d) \]": "unread",
    r"\[ P(i, j) = ia + j \] \[ P = \begin{pmatrix} 1 & 0 \\ r & q \end{pmatrix} \]": "defined unread",
    r"\[ u = a + b, \quad u - a = b \] \[ w = (b + 1)^2 = b^2 + 1 \]": "defined proved defined refuted",
    r"\[ W(z^*) = b z^* \] \[ W(1) = b \]": "conditional conditional",
    r"\[ W(z_2) = b z_2^2 \] \[ W(z_0) = b z_0^2 \]": "conditional conditional",
    r"\[ W(x_1) = b x_1^2 \] \[ W(x_2) = b x_2^2 \]": "defined proved",
    r"\[ \frac{1}{1 + e^{-s}} - \frac{1}{1 + e^s} = \tanh(s/2), \quad \cosh^2 u - \sinh^2 u = 1 \]": "proved proved",
    r"\[ g = \tanh(2u) = \frac{e^{4u} - 1}{e^{4u} + 2} \]": "defined refuted",
    r"\[ u = (1 + s)^2 \approx 1 + 2s = 2s + 1 \]": "defined unknown proved",
    r"\[ u = 1 + O(s), \quad v = 1 + O(s) \] \[ u = v \]": "unknown unknown conditional",
    r"\[ u = 2\int_0^1 x \, dx \] \[ u/2 = \int_0^1 x \, dx \] \[ u = 1 \]": "defined proved unknown",
    r"\[ u = \sum_{k=1}^n k = \frac{n(n + 1)}{2} = \frac{n^2}{2} + n \]": "defined proved refuted",
    r"\[ T_k = \frac{k}{N} \] \[ T_2 = 2/N, \quad T_{k+1} - T_k = \frac1N, \quad T_0 = 1 \]": "defined proved proved defined",
    r"\[ T_k = 2k \] \[ \sum_{j=1}^n T_j = n(n + 1), \quad \sum_{j=1}^2 x_j = x_1 + x_2 \]": "defined proved proved",
    r"\[ h(x) = x \quad \text{for } x > 0 \] \[ h(1) = 1, \quad h(-1) = -1 \]": "defined proved conditional",
    r"\[ u_i = x_i(a + b) = a x_i - b x_i \quad \text{for all } i \]": "defined refuted",
    r"\[ \dot x_i = x_i f_i \] \[ u = (1 + x_1)^2 = 1 + x_1^2 \]": "defined defined refuted",
    r"\[ x_{min} = b \] \[ u = (1 + x_1)^2 = 1 + x_1^2 \]": "defined defined refuted",
    r"\[ x + O(x^2) - O(x^2) = x \]": "unknown",
    r"\[ P = ax + b + k \] \[ P = x(a + b) + 2ab = ax + b \]": "defined conditional refuted",
    r"In this case \[ u = 2 \cdot 3 + 1 = 8 \]": "conditional refuted",
    r"\[ a + b > c \iff a > c - b \iff a > c + b \iff 2a > 2c + 2b \]": "proved conditional proved",
    r"\[ u = (a + b)^2 = a^2 + ab + b^2 \quad \text{(by expanding)} \]": "defined refuted",
    r"\[ u = (a + b)^2 = a^2 + ab + b^2 \quad \text{(dropping a term)} \]": "defined conditional",
    r"\[ u = (a + b)^2 = a^2 + b^2 \quad \text{(by orthogonality)} \]": "defined conditional",
    r"Substituting, \[ u = (a + b)^2 = a^2 + ab + b^2 \]": "defined refuted",
    r"\[ b(x) = 2x \] \[ 3b(x = 1) = 6 \]": "defined proved",
    r"\[ f(x) = 1 + 2x_1 \] \[ f(x) - 1 = 2x_1, \quad f(y) - 1 = 2x_1 \]": "defined proved conditional",
    r"\[ x_i = 2i, \quad i = 1, \dots, n \] \[ 2x_1 = 4, \quad 2x_0 = 0 \]": "defined proved conditional",
    r"\[ x_0 = 5 \] \[ x_i = 2i \] \[ \sum_{i=0}^2 x_i = 11 \]": "defined defined proved",
    r"\[ x \sum_l \unknown = 2 \] \[ u = x(1 + x) = x - x^2 \]": "unread defined refuted",
    r"\[ a^2 + b = (a + 1)(a - 1) + b = b + a^2 \]": "refuted refuted",
}
# Each is right as its author means it, and false for arbitrary values of its symbols.
NO_SLIPS = [
    CLAIM + r"\[ f(x) + f(-x) = 0 \]",
    CLAIM + r"\[ \frac{\partial y}{\partial x} > 0 \]",
    CLAIM + r"\[ 0 < x^* < 1 \]",
    r"\[ W = \int_0^1 x \, dx \]" + CLAIM + r"\[ 2W = 1 \]",
    r"\[ \int_0^1 x \, dx = W \]" + CLAIM + r"\[ 2W = 1 \]",
    r"\[ W = \unknown \] \[ V = 2W \]" + CLAIM + r"\[ V > W \]",
    "% isr: skip\n" + r"\[ W = 2b \]" + CLAIM + r"\[ W - b = b \]",
    r"Let $m$ be the larger root of that polynomial." + CLAIM + r"\[ m^2 = m + 1 \]",
    r"\[ f_i = i^2 \]" + CLAIM + r"\[ f_2 - f_1 = 3 \]",
    "% isr: given g(x) = 0\n" + r"\[ 2x = 1 \]",
    "% isr: assume b \\gg 1\n" + CLAIM + r"\[ b > 0 \]",
    CLAIM + r"\[ a^2 > a \quad \text{for large values} \]",
    CLAIM + r"\[ x^2 = 1 \Rightarrow x = 1 \text{ or } x = -1 \]",
    r"Since $x + y = 1$, \[ u = x^2 + 2xy + y^2 + x = 2x + y \]",
    r"\[ u = x + y + xy = 1 + xy \] because $x + y = 1$.",
    r"\[ u = Rx + S = (b - c) x - c \]",
    r"\[ u = \sqrt{a^2 b} = a \sqrt{b} \]",
    r"\[ \dot x = x (b - x) = 0 \]",
    r"\[ u = \frac{1}{3} = 0.333 \]",
    r"To first order, \[ u = (1 + s)^2 = 1 + 2s \]",
    r"At equilibrium \[ u = bx - c = cx - b \]",
    r"\[ u = \sum_{k=1}^{n} x_k = n x_k + 1 \]",
    r"With $y = 1 - x$ in mind and $x + y = 1$, \[ u = \frac{d}{dx}(xy + x^2 y) = y - x + 2xy - x^2 \]",
    r"\[ P = \frac23 \] \[ P(x) = 4x \] \[ u = x P + 1 = 4x^2 + 1 \]",
    r"\[ r = 2 \] Suppose that $r = 3$. So \[ u = rx + x = 4x \]",
    r"\[ P = bx \] Suppose instead that \[ P = bx + 1 \] So \[ u = 2P + b = 2bx + b + 2 \]",
    r"\[ u = x(x + y) + y = x + y \]",
    r"\[ ax + by = bx + ay = (a + b)xy \]",
    r"\[ P = ax + b, \quad Q = bx + a, \quad R = a + b + x \] \[ 2P = Q + Q = 2R \] \[ P = Q = R \]",
    r"By symmetry \[ u = x(1 - y) = y(1 - x) \]",
    r"Dropping $s^2$, \[ u = (1 + s)^2 = 1 + 2s \]",
    r"Since $x^2 = x$, \[ u = x^2 + xy = x + xy \]",
    r"\[ \frac23 = 67 \cdot 10^{-2} \]",
    r"\[ u = (a + b)^2 \overset{!}{=} a^2 + b^2 \]",
    r"\[ a + b = W \]" + CLAIM + r"\[ W - b = a \]",
    CLAIM + r"\[ (1 + s)^2 \approx 1 + 2s \]",
    CLAIM + r"\[ \sum_{k=1}^n 1 = n \]",
    r"\[ u = (1 + s)^2 = 1 + 2s, \] where we have neglected the rest.",
    r"\[ u = ax + b = bx + a, \] which we solve for $x$.",
    r"For $s \ll 1$, \[ u = (1 + s)^2 = 1 + 2s \]",
    r"As $s \to 0$, \[ u = (1 + s)^2 = 1 + 2s \]",
    r"The two payoffs coincide, \[ u = ax + b = bx + a \]",
    r"Substituting (3), \[ u = bx^2 + cx + b = b(1 - x) + cx + b \]",
    r"Each $s_i \in \{0, 1\}$, so \[ u = s_i^2 + s_i = 2s_i \]",
    r"\[ \lambda = (1 + i)^2 = 2i \]",
    r"\[ H = \log 8 = 3 \]",
    r"\[ u = \delta_{ij}^2 = \delta_{ij} \]",
    r"\[ u = v + w + x + y + z + vwxyz = 1 + vwxyz \]",
    r"\[ P = bx \] In a second model \[ P = cx + b \] \[ u = 2P + c = 2cx + 2b + c + 0x \] \[ v = P - b = x c + 1 \]",
]


@pytest.mark.parametrize("text", VERDICTS)
def test_verdicts(audit, text):
    assert " ".join(step.verdict for step in audit(text)) == VERDICTS[text]


@pytest.mark.parametrize("text", NO_SLIPS)
def test_no_false_alarm(audit, text):
    steps = audit(text)
    assert steps and not [step.read_as for step in steps if step.fails]


@pytest.mark.parametrize(
    "text",
    [
        r"\[ \frac{\partial y}{\partial x} = 0 \]",
        r"\[ \frac{\partial}{\partial x} \sum_{k=0}^{n} x^k b_k = 0 \]",
        r"\[ \frac{\partial}{\partial x_1} \left( x_1 \sum_k x_k \right) = \sum_k x_k \]",
        r"\[ \left. f(x) \right|_{x=0} = f(x) \]",
        r"\[ \sum_{k=1}^{2} x_k = 2 x_k \]",
        r"\[ F(y) = y + \max_{x < y} x \] \[ F(1) - F(0) = 1 \]",
        r"\[ g = x_k \] \[ \sum_{k=1}^{n} g = n g \]",
        r"\[ f_i = i + a_{ij} \] \[ f_2 - f_1 = 1 \]",
        r"\[ f_i = i + x^{(i)} \] \[ f_2 - f_1 = 1 \]",
        r"\[ f(x) = x + W \] \[ W = \unknown \] \[ f(2) - f(1) = 1 \]",
        r"\[ P(A \mid B) = P(A, B) \]",
        r"\[ V(X \mid Y) = V(X, Y) \]",
        r"\[ \frac{d}{dp} (p E[X]) = E[X] \]",
        r"\[ f_i = i + a_{ijk} \] \[ f_2 - f_1 = 1 \]",
        r"\[ f_i = i + \pi^i(z) \] \[ f_2 - f_1 = 1 \]",
        r"\[ g = y_s \] \[ \sum_{s=1}^2 g = 2g \]",
        r"\[ f(s) = s + y_s \] \[ f(2) - f(1) = 1 \]",
        r"\[ x_i = 2i \quad i \ge 1 \] \[ 2x_0 = 0 \]",
        r"\[ x_0 = 5 \] \[ x_i = 2i \] \[ \sum_{i=0}^n x_i = n(n + 1) \]",
        r"\[ P = bx + 1 \] \section{Another model} \[ P = cx + b \] \[ 2P = 2bx + 2 \]",
        r"\[ u_i = b x_i - c x_j \] \[ u_1 - u_2 = b(x_1 - x_2) \]",
        r"\[ x_{(1)} - x_1 = 0 \]",
        r"\[ p_{1.5} = p_{15} \]",
        r"\[ x_{2^n} = x_{2n} \]",
        r"\[ \sum_l q_{i|l} = \sum_l q_{il} \]",
        r"\[ F(x) = x \int_0^1 x \, dx, \quad H(x) = x \int_0^1 1 \, dx \] \[ F(1) = H(1) \]",
        r"\[ u(p, q) = p R \] \[ u(1, 0) = u(1, 1) \]",
    ],
)
def test_nothing_is_proved_by_forgetting_what_an_unknown_depends_on(audit, text):
    assert audit(text)[-1].verdict == "conditional"


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        (r"\[ P = b(x + z) - cz \] \[ P = bx \]", "z = 0"),
        (r"\[ g(x) = b - cx \] \[ g(x) = 0 \]", "x = b/c"),
        (r"As $x + y = 1$, \[ bx + by = b \]", "x + y = 1"),
        (r"\[ bz > c \iff z > c/b \]", "b > 0"),
        (r"A cost $c > 0$ gives \[ 3c > c \]", "c > 0"),
    ],
)
def test_the_simplest_condition_is_named(audit, text, condition):
    assert show(audit(text)[-1].condition) == condition


@pytest.mark.parametrize(
    ("printed", "change"),
    [
        ("x^2 + 2xy - 3y^2", "change the sign of 2*x*y"),
        ("x^2 - 17xy - 3y^2", "change the coefficient 17 in 17*x*y to 2"),
        ("x^2 - 2xy - y^2", "give y^2 the coefficient 3"),
        ("x^3 - 2xy - 3y^2", "change the exponent 3 in x^3 to 2"),
        ("x^2 - 2xy - 3y", "raise y in 3*y to the power 2"),
    ],
)
def test_a_slip_comes_with_a_witness_a_difference_and_its_mend(audit, prove, printed, change):
    step = audit(rf"\[ u = (x + y)(x - 3y) = {printed} \]")[1]
    assert (step.verdict, step.mend.change) == ("refuted", change)
    left, right = map(show, step.formula.args)
    assert prove(f"{left} - ({right}) = {show(step.difference)}").verdict == "proved"
    assert prove(f"{left} != {right}", *(f"{name} = {value}" for name, value in step.witness.items())).verdict == "proved"


def test_a_slip_among_unknown_functions_is_not_refuted_but_has_its_mend(audit):
    step = audit(r"\[ u = x(f(x) - g(x)) = x f(x) + x g(x) \]")[1]
    assert (step.verdict, step.mend.change) == ("unknown", "change the sign of x*g(x)")


def test_a_slip_in_solving_an_inequality_has_its_mend(audit):
    [step] = audit(r"\[ a(1 - x) + b > c \iff a + b - c > 2ax \]")
    assert (step.verdict, step.mend.change) == ("conditional", "change the coefficient 2 in 2*a*x to 1")


def test_a_share_in_the_bound_of_a_sum_is_not_taken_for_whole(audit):
    [step] = audit("% isr: given 0 \\le x \\le 1\n" + r"\[ \sum_{k=1}^{xN} x = xN \]")
    assert step.verdict == "unread" and "x*N must be a whole number" in step.reason


@pytest.mark.parametrize(("value", "is_near_miss"), [("0.33", False), ("0.3", False), ("-0.325", True), ("0.65", True)])
def test_arithmetic_with_decimals_has_a_mend_unless_it_may_be_rounded(audit, value, is_near_miss):
    [step] = audit(rf"\[ 0.5 \cdot 0.65 = {value} \]")
    assert (step.verdict, step.is_near_miss) == ("conditional", is_near_miss)


def test_a_slip_has_its_mend_where_an_unknown_function_cancels(audit):
    assert audit(r"\[ u = \frac{(1 - x) f(x)}{f(x)} = 1 + x \]")[1].mend.change == "change the sign of x"


def test_a_proof_by_an_earlier_formula_says_so(audit):
    step = audit("\\[ P = b + x \\]\n\\[ P = b - x + 1 \\] \\[ 2P = 2b + 2x \\]")[-1]
    assert step.reason == "it holds with the formula for P on line 1, and was not proved with that on line 2"


def test_what_is_not_worked_out_is_shown_as_it_was_typed(audit):
    step = audit(r"\[ N = \lceil 1/a \rceil \] \[ u = \sum_{i=1}^N 2i = N(N + 1) \]")[-1]
    assert (step.verdict, list(map(show, step.given)), step.integers) == ("proved", ["ceil(1/a) >= 1"], ())


def test_striking_out_a_term_is_no_mend_of_a_condition(audit):
    assert audit(r"\[ ax + by = ax \]")[0].mend is None


def test_a_comment_that_is_not_understood_is_reported(audit):
    [step] = audit("\n<!-- isr: asume b > 0 -->", name="paper.md")
    assert (step.line, step.verdict) == (2, "unread") and "did you mean 'assume'" in step.reason


SYNERGY = r"\[ u = \sum_{k=0}^{N-1} \binom{N-1}{k} x^k (1 - x)^{N-1-k} (1 - w^k) = 1 - (1 - x + wx)^{%s} \]"


@pytest.mark.slow
def test_the_powers_of_a_binomial_sum_need_no_assumption(audit):
    step = audit(SYNERGY % "N - 1")[-1]
    assert (step.verdict, step.where_defined) == ("proved", False)


@pytest.mark.slow
def test_a_count_that_is_out_by_one_has_its_mend(audit):
    step = audit(SYNERGY % "N")[-1]
    assert (step.verdict, step.mend.change, step.difference) == ("refuted", "change N in (1 - x + w*x)^N to N - 1", None)


def test_high_powers_that_look_alike_do_not_excuse_a_slip(audit):
    text = (
        "% isr: integer N\n% isr: assume N >= 2\n" + r"\[ u = \frac{1 - 1/r}{1 - 1/r^N} = \frac{r^{N-1}(r - 1)}{r^{N-1} - 1} \]"
    )
    assert audit(text)[-1].verdict == "refuted"


def test_a_remark_on_the_algebra_leaves_a_link_claimed(audit):
    text = r"\begin{align} u &= \frac{a}{b} - 1 \\ &= \frac{a + b}{b} && \text{(common denominator)} \end{align}"
    assert audit(text)[-1].verdict == "refuted"


def test_a_proof_says_that_its_definition_was_given_for_a_case(audit):
    later = r"\[ P = b - c \] In general \[ P + c = b \]"
    assert audit("For $x = 0$, the payoff is " + later)[-1].reason == "the formula for P on line 1 is given for a case"
    assert not audit("For $N$ players the payoff is " + later)[-1].reason
