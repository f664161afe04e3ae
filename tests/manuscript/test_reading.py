"""From LaTeX and Markdown to terms: what is read, and that the rest is refused with its cause."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from isr_symbolic.kernel.terms import literal, node, symbol
from isr_symbolic.language.printer import show
from isr_symbolic.manuscript.reading.source import macros

READINGS = {
    r"y = bx^2z": "y = b*x^2*z",
    r"y = \quad a \quad x \quad + \quad b \quad x^2": "y = a*x + b*x^2",
    r"\begin{split} y &= (a + b) \\ &\qquad (c + x) \end{split}": "y = (a + b)*(c + x)",
    r"\begin{split} 2a &= b \\ \therefore 4a &= 2b \end{split}": "2*a = b; 4*a = 2*b",
    r"y = \sum_l q_{i|l} a_{l \bullet}": "y = sum_l(q_(i, given(l))*a_(l, any))",
    r"y = \sum_{t=1}^n p_{est} x_t": "y = sum(p_est*x_(t), t, 1, n)",
    r"y = \theta(r) + \theta_r (r - 1)^2 + \theta_r": "y = theta(r) + theta_r*(r - 1)^2 + theta_r",
    r"y = b + b(A) + b(A_j + c)": "y = b + b(A) + b(A_j + c)",
    r"\partial_x u = \partial^2_x (u x)": "diff(u, x) = diff(diff(u*x, x), x)",
    r"\eqalign{a &= 2 \qty(b + c) \cr &= \pmatrix{a & b}}": "a = 2*(b + c); 2*(b + c) = matrix(row(a, b))",
    r"y = \lim_{x \to 0^+} x": "y = limit(x, x, 0, above)",
    r"A = \begin{bmatrix} a && b \\ c && u \end{bmatrix}": "A = matrix(row(a, b), row(c, u))",
    r"y = x_1x_2 + \frac12 x^2_i": "y = x_1*x_2 + 1/2*x_i^2",
    r"\lambda^-_k = p^*_D \kappa^{\mathrm{in}} \mathcal{H}": "lambdaminus_k = pstar_D*kappa__in*Hcal",
    r"y = {x^*}^2 + x^{*2} + \bar{P}_{\text{all}}": "y = xstar^2 + xstar^2 + Pbar_all",
    r"\pi^C = x^N + N": "pi__C = x^N + N",
    r"p^{(1)} = \phi + \varphi": "p__1 = phi + varphi",
    r"\pi^1(p, q) = x^1 x^2 + L^{(-)} + f(m|n)": "pi__1(p, q) = x__1*x__2 + L__minus + f(m, n)",
    r"\begin{array}{l} a = b \\ [0.2cm] c = d \\*[\jot] [u + v] = w \end{array}": "a = b; c = d; u + v = w",
    r"\Delta x = x(1 - x)": "Delta_x = x*(1 - x)",
    r"\frac{dx}{dt} = rx; dy/dt = y; \frac{\mathrm{d}^2 z}{\mathrm{d}t^2} = z": "xdot = r*x; ydot = y; zddot = z",
    r"\frac{\partial}{\partial x}(x^2) = \frac{\partial^2 u}{\partial x \partial z}": "diff(x^2, x) = diff(diff(u, x), z)",
    r"y = \left. x z \right|_{x = z = 0}": "y = subs(x*z, x = 0, z = 0)",
    r"y = e^{-x} + \ln x + \exp(x) z + \sqrt[3]{x} + |x - 1|": "y = exp(-x) + log(x) + exp(x)*z + x^(1/3) + abs(x - 1)",
    r"y = (1 - e) e^2": "y = (1 - e)*e^2",
    r"y = f(x + z) + c(x + z) + c + u(x, z) + x(t + 1) + x(t)": "y = f(x + z) + c*(x + z) + c + u(x, z) + x(t + 1) + x(t)",
    r"y = \sum_{k=0}^n {n \choose k} a_k + 1": "y = sum(binomial(n, k)*a_(k), k, 0, n) + 1",
    r"y = \prod_{k=1}^n k \prod_{k=1}^m k": "y = prod(k, k, 1, n)*prod(k, k, 1, m)",
    r"y = \sum_{j \ne i} x_j + \Sigma_g n_g": "y = sum_j_not_i(x_(j)) + sum_g(n_(g))",
    r"y = \begin{cases} x & \text{if } x > 0, \\ 0 & \text{otherwise}. \end{cases}": "y = if(x > 0, x, 0)",
    r"y = \underbrace{b x}_{\text{gain}} - \textcolor{red}{c} \, \boxed{z}": "y = b*x - c*z",
    r"y = \text{cost} \cdot x \times 2": "y = cost*x*2",
    r"z_{1,2} = a \mp b": "z_1 = a - b; z_2 = a + b",
    r"(x, y) = (a, 1 - a)": "x = a; y = 1 - a",
    r"x, y \in [0, 1)": "0 <= x < 1; 0 <= y < 1",
    r"a = b, \qquad c = d ~~\text{and}~~ 0 < u \leq 1.": "a = b; c = d; 0 < u; u <= 1",
    r"\begin{aligned} a &= b & c &= d \\ -u &= v \end{aligned}": "a = b; c = d; -u = v",
    r"\begin{split} a &= b \\ &\quad - c \\ &= u \end{split}": "a = b - c; b - c = u",
    r"\begin{split} a &= b - \\ &- c = \\ &= u \end{split}": "a = b - c; b - c = u",
    r"\begin{split} a &= c \left( b \right. \\[2mm] &\left. + u \right) \end{split}": "a = c*(b + u)",
    r"\begin{split} a &= b && \text{since } c = 0 \\ &= u \end{split}": "a = b; b = u; c = 0",
    r"\left\{ \begin{array}{l} \dot x = y \\ \dot y = -x \end{array} \right.": "xdot = y; ydot = -x",
    r"\begin{split} a &= b && \text{expanding} \\ &= c \text{ again} \\ \vdots \\ u &= v \end{split}": "a = b; b = c; u = v",
    r"y = \underbrace{b}_\text{by Eq. 1} \cancel{x} \overset{(2)}{=} c": "y = b*x; b*x = c",
    r"y = \mathbf{x}^T \mathbf{A} \mathbf{x}": "y = transpose(boldx)*boldA*boldx",
    r"\arraycolsep=2.5pt \boldmath y = 2 {[} a + b {]} + \bm{Ax}": "y = 2*(a + b) + boldA*boldx",
    r"y = \sum_{i=1}^n Q^{(i)} + \langle x \rangle_0": "y = sum(Q__raised_(i), i, 1, n) + angled(x, 0)",
    r"P(X \to Y) = T^{X \to Y}": "P(fromXtoY) = T__XtoY",
    r"T = x A x^T + x^T A z + \pi^T b": "T = x*A*transpose(x) + transpose(x)*A*z + pi^T*b",
    r"y = \pi^w(i, h) + w + f_k^X + X + p_1^X + p_1": "y = pi__w(i, h) + w + f_k__X + X + p_1^X + p_1",
    r"y = 1 - \delta + \delta^1 + \delta^3 + f^\bullet": "y = 1 - delta + delta^1 + delta^3 + f__bullet",
    r"y = (1, 0; 1)": "y = tuple(1, 0, 1)",
    r"y = (Bz)_i + \vec{v}^{k}": "y = entry(B*z, i) + boldv__k",
    r"y = \begin{vmatrix} a & b \\ c & 0 \end{vmatrix}": "y = det(matrix(row(a, b), row(c, 0)))",
    r"y = \bordermatrix{ & C \\ C & R \\ D & T }": "y = matrix(row(R), row(T))",
    r"y = \langle u, (1, 0) \rangle + \| v \|_2 + \operatorname{tr} J": "y = inner(u, tuple(1, 0)) + norm(v, 2) + tr(J)",
    r"y = \int_0^\infty x \, dx + \lim_{n \to \infty} a_n": "y = integral(x, x, 0, infinity) + limit(a_(n), n, infinity)",
    r"y = \sum_{k=0}^\infty x^k + \max_{j \in S} u_j + O(x^2)": "y = series(x^k, k, 0) + max_j_in_S(u_(j)) + order(x^2)",
    r"y = P(X > 1 \mid B) + 1_{x = 0} + \left. u \right|_{E}": "y = P(X > 1, given(B)) + if(x = 0, 1, 0) + at(u, E)",
    r"y = x(u_R u'_R, CD) + g^i(k) + m^{k-\text{Rep}}": "y = x(juxtaposed(u_R, uprime_R), CD) + g__i(k) + m__kminusRep",
    r"y = \phi(a + b) + \phi(2b) + E[X + Y] + v_1(t + 1) + v(t)": "y = phi(a + b) + phi(2*b) + E(X + Y) + v_1(t + 1) + v(t)",
    r"y = \pdv[2]{u}{x} + \pdv{u}{x}{z} + \dv{x}{t} + \abs*{x}": "y = diff(diff(u, x), x) + diff(diff(u, x), z) + xdot + abs(x)",
}
REFUSALS = {
    r"y = \nabla f": "a gradient",
    r"y = 2 \pmod 5": "a congruence",
    r"y = f \circ g": "a composition",
    r"y = A \cup B": "sets are not read",
    r"y = \int_0^1 dx \, u v w": "with its differential last",
    r"y = 25\%": "a percentage",
    r"y = 1/2b": "above or below",
    r"y = 2\frac{1}{2}": "mixed number",
    r"y = x^10": "operator is missing",
    r"y = 1,000": "list of values",
    r"y = \log x z": "reach of log",
    r"y = \sum_{k=1}^n k + k^2": "reach of the sum",
    r"y = \sum_{k=1}^n a_k + b_k": "reach of the sum",
    r"y = \sum_{k=1}^n a_k - (1 + b^{(k)}) c": "reach of the sum",
    r"y = \sum_j a_j + (1 - b_j) c": "reach of the sum",
    r"y = \{4\}": "a set",
    r"y = \frac{dg}{dx}(a)": "a factor or a point",
    r"y = \frac{\partial^2 u}{\partial x}": "orders",
    r"y = \mathbf{x + z}": "vector",
    r"y = \begin{pmatrix} & a \\ b & c \end{pmatrix}": "empty place",
    r"y = [0, 1]": "interval",
    r"y = (x)_k": "no index of an entry",
    r"y \sim x": "nothing exact",
    r"y = \int x \, dx": "no bounds",
    r"y = \int_0^1 x + 1 \, dx": "a sum in brackets",
    r"y = \lim_{x \to 0} x + x^2": "reach of the lim",
    r"y = \max_x bx - x^2": "reach of the max",
    r"y = \frac{du}{d\mathbf{x}}": "with respect to a vector",
    r"y = a - dv": "a differential or a factor",
    r"y = x + \dots + x^n": "dots",
    r"y = \text{what is left over}": "is words",
    r"y = benefit": "may be a word",
    r"y = \undefined{x}": r"\undefined",
    r"y = (x": "bracket",
    r"x + y": "no relation",
}


@pytest.mark.parametrize("display", READINGS)
def test_notation_is_read_as_tex_sets_it(read, display):
    assert "; ".join(read(rf"\[ {display} \]")) == READINGS[display]


@pytest.mark.parametrize("display", REFUSALS)
def test_a_refusal_names_its_cause_and_spares_the_next_display(read, display):
    refusal, following = read(rf"\[ {display} \] and \[ u = v \]")
    assert refusal.startswith("unread") and REFUSALS[display] in refusal and following == "u = v"


@pytest.mark.parametrize("name", ["equation", "equation*", "align", "gather*", "multline", "eqnarray", "flalign", "displaymath"])
def test_every_environment(read, name):
    assert read(rf"\begin{{{name}}} a &= b \\ & + c \label{{one}} \end{{{name}}}") == ["a = b + c"]


def test_what_is_not_typeset_is_no_display(read):
    text = r"""\newif\ifdraft \draftfalse 50\% $a$$b$ % \[ 1 = 2 \]
        \iffalse \[ 1 = 3 \] \else \[ a = b \] \fi \ifdraft \[ 1 = 4 \] \fi \verb|\[| \\[2mm]
        \begin{verbatim} \[ 1 = 5 \] \end{verbatim} \end{document} \[ 1 = 6 \]"""
    assert read(text) == ["a = b"]


def test_markdown_has_code_prices_and_percentages(read):
    text = "It costs $5, or 10% of `$$1 = 2$$`. $$a = b$$\n\n```\n$$1 = 3$$\n```\n\n```math\nc = d\n```\n<!-- $$1 = 4$$ -->"
    assert read(text + "\n$$\\begin{align} u &= v \\end{align}$$", "paper.md") == ["a = b", "c = d", "u = v"]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("---\ntitle: $$1 = 2$$\n---\n$$ a_1 = b*c $$", 4),
        ("> $$\n> a_1 = b*c\n> $$", 2),
        ("```{math}\n:label: one\n\na_1 = b*c\n```", 4),
        ("````{prf:theorem} Title\n```\n$$1 = 2$$\n```\n$$ a_1 = b*c $$\n````", 5),
        (r"So \\[ a\_1 = b \* c \\]", 1),
        ("$$\n\\label{one}\n\\begin{align*} a_1 &= b*c \\end{align*}\n$$", 3),
        ("Let $$ a $$, $$ b $$ and $$ c $$ cost $x$.\n\n$$ a_1 = b*c $$", 3),
    ],
)
def test_the_dialects_of_markdown(audit, text, line):
    assert [(step.line, step.read_as) for step in audit(text, name="paper.md")] == [(line, "a_1 := b*c")]


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
def test_a_manuscript_is_read_however_it_was_saved(audit, tmp_path, encoding):
    (tmp_path / "part.tex").write_bytes("Café\r\n\r\n\\[ y = a × b \\]\r\n".encode(encoding))
    assert [(step.line, step.read_as) for step in audit(r"\input{part}")] == [(3, "y := a*b")]


def test_newer_ways_to_define_a_macro(read, saved):
    saved(r"\newcommand{\twice}[1]{2#1} \def\[{broken}", "own.sty")
    text = r"""\usepackage{amsmath,own} \NewDocumentCommand{\half}{O{2} m}{\frac{#2}{#1}} \DeclarePairedDelimiter\paren{(}{)}
        \newcommand{\dv}{v} \[ y = \twice{x} + \half{x} + \half[3]{x} + 2\paren*{a + b} + \dv \]"""
    assert read(text) == ["y = 2*x + x/2 + x/3 + 2*(a + b) + v"]


def test_macros_are_expanded_as_tex_would(read):
    text = r"""\newcommand{\half}[2][2]{\frac{#2}{#1}} \def\both#1#2{#1+#2} \let\oldbeta\beta \renewcommand\beta{\oldbeta_0}
        \DeclareMathOperator{\Var}{Var} \newenvironment{law}{\begin{equation}}{\end{equation}} \def\k{a}
        \begin{law} y = \half{x} + \half[3]x + 2\both ab + \beta + \Var(x) \end{law} {\renewcommand{\k}{b}} \[ y = \k \]"""
    assert read(text) == ["y = x/2 + x/3 + 2*a + b + beta_0 + Var(x)", "y = a"]


@pytest.mark.parametrize(
    "macro",
    [r"\def\m{\m}", r"\def\m{x\m\m}", r"\def\n#1{#1#1}\def\m{\n\n}", r"\def\m(#1){#1}", r"\def\n#1{\n{#1#1#1#1}}\def\m{\n x}"],
)
def test_a_macro_that_never_ends_costs_only_its_display(read, macro):
    refusal, following = read(macro + r"\[ y = \m \] and \[ u = v \]")
    assert "macro" in refusal and following == "u = v"


@pytest.mark.parametrize(
    ("opening", "closing", "depth", "outcome"),
    [(r"\boxed{", "}", 2000, "nesting of 50"), (r"\abs{", "", 1, "never closed")],
)
def test_deep_nesting_and_an_open_brace_cost_only_their_display(read, opening, closing, depth, outcome):
    first, following = read(rf"\[ y = {opening * depth} x {closing * depth} \] and \[ u = v \]")
    assert outcome in first and following == "u = v"


def test_an_open_brace_in_an_option_costs_only_its_paragraph(read):
    assert read("$\\abs[{x$\n\nSo \\[ a = b \\]") == ["a = b"]


def test_an_unclosed_display_costs_only_itself(read):
    refusal, following = read(r"$x \begin{equation} a = b" + "\n\n" + r"\[ u = v \]")
    assert "not closed" in refusal and following == "u = v"


def test_input_stays_within_the_folder(audit, saved, tmp_path):
    saved(r"\[ secret = 1 \]", "outside.tex")
    saved("\n" + r"\[ a + a = 2a \] \input{parts/one}", "paper/parts/one.tex")
    (tmp_path / "paper/link.tex").symlink_to(tmp_path / "outside.tex")
    text = rf"\input{{parts/one}} \input{{../outside}} \include{{{tmp_path}/outside}} \input link \input{{missing}}"
    proved, *refused = audit(text, name="paper/main.tex")
    assert (proved.source, proved.line, proved.verdict) == (str(tmp_path / "paper/parts/one.tex"), 2, "proved")
    causes = ["never end", *["outside the manuscript's folder"] * 3, "no such file"]
    assert [step.verdict for step in refused] == ["unread"] * 5
    assert all(cause in step.reason for cause, step in zip(causes, refused, strict=True))


def test_the_number_of_files_is_limited(audit, saved, monkeypatch):
    monkeypatch.setattr(macros, "MAX_FILES", 2)
    saved("", "part.tex")
    assert ["limited to 2 files" in step.reason for step in audit(r"\input{part}\input{part}")] == [True]


def test_each_link_has_its_line_and_label(audit):
    text = (
        "\\begin{align}\n u &= a \\label{first} \\\\\n v &= b + b \\nonumber \\\\\n &= 2b\n \\tag{A.2}\\label{x}\n\\end{align}\n"
    )
    steps = audit(text + r"$$ w = c^2 \qquad \text{(S3)} $$ \[ s = c (3) \]")
    assert [(step.line, step.label) for step in steps] == [(2, "first"), (3, "A.2"), (4, "A.2"), (7, "S3"), (7, None)]


def _formulas():
    """Pairs of LaTeX and the term that it means."""
    letters = st.sampled_from([("b", "b"), (r"\beta ", "beta"), ("x_1", "x_1"), (r"\bar z", "zbar"), ("y^*", "ystar")])
    leaves = letters.map(lambda pair: (pair[0], symbol(pair[1]))) | st.integers(1, 30).map(lambda n: (str(n), literal(n)))
    forms = [
        (r"\left(%s\right) + \bigl[%s\bigr]", lambda a, b: node("+", a, b)),
        (r"(%s) \!-\! (%s)", lambda a, b: node("+", a, node("-", b))),
        (r"(%s)\,(%s)", lambda a, b: node("*", a, b)),
        (r"\dfrac{%s}{%s}", lambda a, b: node("/", a, b)),
        (r"(%s)^{%s}", lambda a, b: node("^", a, b)),
        (r"\sqrt{%s} \cdot \{%s\}", lambda a, b: node("*", node("sqrt", a), b)),
    ]

    def grown(smaller):
        return st.builds(
            lambda form, a, b: (form[0] % (a[0], b[0]), form[1](a[1], b[1])), st.sampled_from(forms), smaller, smaller
        )

    return st.recursive(leaves, grown, max_leaves=8)


@settings(max_examples=100)
@given(_formulas())
def test_a_random_formula_is_read_as_it_was_made(read, formula):
    assert read(rf"\[ 0 = {formula[0]} \]") == [f"0 = {show(formula[1])}"]
