"""What papers claim of N players, from the text or from SymPy to the verdict."""

import pytest
import sympy

import isr_symbolic
from isr_symbolic.engine.deciding.problems import problem_of
from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import read
from isr_symbolic.language.parser import parse
from isr_symbolic.language.printer import show
from isr_symbolic.model.reading.loader import single_claim
from isr_symbolic.report.proofs.wording import grounds
from isr_symbolic.report.text.mathematics import latex
from isr_symbolic.report.text.prose import plain
from isr_symbolic.search.decide import decide
from isr_symbolic.search.verdicts.proofs import Proofs

GROUP = "sum(binomial(n - 1, k)*x^k*(1 - x)^(n - 1 - k)*{}, k, 0, n - 1)"
LONERS = "1 + (r - 1)*x^(n - 1) - (r/n)*(1 - x^n)/(1 - x) > 0"
FITNESS_RATIO = "(1 - w + w*(c*i + d*(n - i - 1))/(n - 1))/(1 - w + w*(a*(i - 1) + b*(n - i))/(n - 1))"
FIXATION = f"1/(1 + sum(prod({FITNESS_RATIO}, i, 1, k), k, 1, n - 1))"


@pytest.mark.parametrize(
    ("verdict", "claim", "given"),
    [
        ("proved", "n^2 >= n", ""),
        ("vacuous", "n = 7", "0 < n < 1"),
        ("refuted", "(n - 137)^2 > 0", ""),
        ("refuted", "2^n <= 1000*n^3", "n >= 1"),
        ("refuted", "sqrt(x^(2*n)) = x^n", "n >= 1"),
        ("proved", "x^n <= x", "n >= 2; 0 <= x <= 1"),
        ("undefined", "x^n >= 0", "0 <= x <= 1"),
        ("proved", "diff(x^n, x) >= 0", "n >= 0; x >= 0"),
        ("refuted", "x != 0", "n = 0; diff(x^n, x) = 0"),
        ("proved", "x > 1", "n >= 1; x > 0; x^n > 1"),
        ("proved", "x^n < x^m", "0 <= m < n; 0 < x < 1"),
        ("proved", "(-1)^n = 1", "exists m: n = 2*m"),
        ("proved", "subs(x^n, n = 1/2) = sqrt(x)", "x > 0"),
        ("proved", "f(n) >= 0", "f(t) := x^t; n >= 0; x >= 0"),
        ("proved", "(1 + 1/n)^n >= 2", "n >= 1"),
        ("proved", "diff((1 - (1 - x)^n)/x, x) < 0", "n >= 2; 0 < x < 1"),
        ("proved", LONERS, "n >= 3; 1 < r <= 2; 0 < x < 1"),
        ("refuted", LONERS, "n >= 4; 1 < r <= 3; 0 < x < 1"),
        ("refuted", "sum(k, k, 1, n) = n*(n + 1)/2", ""),
        ("undefined", "sum(x^k, k, 0, n - 1) = (1 - x^n)/(1 - x)", "n >= 1; 0 <= x <= 1"),
        ("undefined", "sum(1/(k - 3), k, 1, n) = sum(1/(k - 3), k, 1, n)", "n >= 1"),
        ("undefined", "binomial(n, 2) >= 0", ""),
        ("proved", "sum(sqrt(k), k, 1, n) <= n*sqrt(n)", "n >= 1"),
        ("refuted", "sum(binomial(n, k), k, 0, 4) = 2^n", "n >= 0"),
        ("proved", "sum(if(k >= 10, b, 0), k, 0, 20) = 11*b", ""),
        ("proved", f"diff({GROUP.format('k')}, x) = n - 1", "n >= 2; 0 <= x <= 1"),
        ("proved", "sum(binomial(k, m), k, m, n) = binomial(n + 1, m + 1)", "0 <= m <= n"),
        ("proved", f"subs(diff({FIXATION}, w), w = 0) > 0 iff a*(n - 2) + b*(2*n - 1) > c*(n + 1) + d*(2*n - 4)", "n >= 2"),
        ("proved", "forall u: u^2 + 1 > u", ""),
        ("refuted", "forall u: u^2 > u", ""),
        ("undefined", "forall u: 1/u^2 > 0", ""),
        ("proved", "forall m: m^2 >= m", ""),
        ("proved", "min(a, b, c) <= (a + b + c)/3 <= max(a, b, c)", ""),
    ],
)
def test_verdicts_rest_on_the_kernel(prove, verdict, claim, given):
    result = prove(claim, *filter(None, given.split(";")), integers="n m")
    assert result.verdict == verdict and result.evidence != "solver"


def test_small_cases_prove_nothing(prove):
    assert prove("sum(1/k, k, 1, n) < 30", "n >= 1", integers="n", seconds=2).verdict == "unknown"


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("diff(x^n, n) = 0", "n is a whole number"),
        ("sum(k, k, 1, x) > 0", "bounds of a sum or product must be whole"),
        ("subs(sum(k, k, 1, n), n = 1/2) = 0", "must be whole"),
        ("binomial(x, 2) > 0", "arguments of binomial must be whole"),
        ("sum(n, n, 1, n) > 0", "rename the index"),
        ("sum(abs(k - 2), k, 1, n) > 0", "needs fixed bounds"),
        ("sum(k, k, 1, 10^9) > 0", "limited to 5,000 terms"),
        ("sum(sum(sum(i*j*k, i, 1, 999), j, 1, 999), k, 1, 999) > 0", "limited to"),
        ("sum(k, 2, 1, n) > 0", "the index k is a symbol"),
        ("closed(sum(k, k, 1, n)) > 0", "only in a definition"),
        (r"\sum_k k > 0", "with the index and both bounds"),
        (r"\sum_{k=1}^n k + k^2 > 0", "ambiguous"),
        (r"\prod_{k=1}^n (k + 1) x > 0", "ambiguous"),
    ],
)
def test_what_has_no_meaning_is_refused(claim, message):
    with pytest.raises(InputError, match=message):
        single_claim(claim, [], integers=["n"])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r"\sum_{k=0}^{n-1} \binom{n-1}{k} x^k + 1", "sum(binomial(n - 1, k)*x^k, k, 0, n - 1) + 1"),
        (r"\sum\limits_{k=1}^n\prod_{i=1}^k \frac{1}{r}", "sum(prod(1/r, i, 1, k), k, 1, n)"),
        (r"2\sum^{n}_{k=1} k = \binom n2", "2*sum(k, k, 1, n) = binomial(n, 2)"),
        (r"\forall u, w: u^2 + w^2 \ge 0", "forall u, w: u^2 + w^2 >= 0"),
    ],
)
def test_latex_is_read(typed, meant):
    assert show(term := parse(typed)) == meant and read(meant) is term


def test_a_sum_is_set_so_that_its_reach_is_plain():
    assert latex(read("sum(k + 1, k, 1, n)*x")) == r"(\sum_{k=1}^{n}(k+1))x"
    assert latex(read("x*prod(2*k, k, 1, n)^2")) == r"x(\prod_{k=1}^{n}(2k))^{2}"
    assert latex(read("forall u: binomial(n, 2) > u")) == r"\forall\,u\colon\ \binom{n}{2}>u"


def test_a_files_own_names_win(check):
    results = check("""
        parameters = ["forall", "prod"]
        define = { "sum(a, b)" = "a + b", "closed(a)" = "2*a", "binomial(a, b)" = "a*b", S = "closed(sum(forall, prod))" }
        step = [{ id = "a", claim = "S + binomial(1/2, 4) = 2*(forall + prod(1) + 1)" }]
    """)
    assert results["a"].verdict == "proved"


def test_sympys_integers_sums_and_products():
    n, k = sympy.Symbol("n", integer=True, positive=True), sympy.Symbol("k", integer=True)
    assert isr_symbolic.prove(sympy.Eq(sympy.Sum(sympy.binomial(n, k), (k, 0, n)), 2**n)).verdict == "proved"
    assert isr_symbolic.prove(sympy.Product(1 + 1 / k, (k, 1, n)) > n).verdict == "proved"
    assert isr_symbolic.prove("N >= 3", "N > 2", integers="N").verdict == "proved"
    assert isr_symbolic.prove("N >= 3", "N > 2").verdict == "refuted"


REWARD = f"""
    parameters = ["b"]
    variables = ["x"]
    integers = ["n"]
    assume = {{ share = "0 < x < 1", benefit = "b > 0" }}
    [[step]]
    id = "R"
    define = "R := closed({GROUP.format("b*n/(k + 1)")})"
    [[step]]
    id = "falls"
    given = "n >= 2"
    claim = "diff(R, x) < 0"
    [[step]]
    id = "any-n"
    claim = "R*x = b*(1 - (1 - x)^n)"
    expect = "undefined"
    [[step]]
    id = "all"
    claim = "forall u: u^2 + prod(1 + x, k, 1, n) > 0"
"""


def test_a_closed_form_is_proved_and_holds_only_where_it_was(check):
    results = check(REWARD)
    assert [r.verdict for r in results] == ["defined", "proved", "proved", "undefined", "proved"]
    assert "By the binomial theorem" in " ".join(plain(line.text) for line in grounds(results["R.closed"]))


def test_a_sum_without_a_closed_form_leaves_its_steps_unknown(check):
    results = check('integers = ["n"]\ndefine.H = "closed(sum(1/k, k, 1, n))"\nstep = [{ id = "a", claim = "H >= 0" }]')
    assert results["a"].verdict == "unknown" and "no closed form" in results["a"].record["reason"]


def test_a_whole_symbol_is_set_to_whole_values_only(check):
    assert check(REWARD, set=["n=4"])["any-n"].verdict == "proved"
    with pytest.raises(InputError, match="n is a whole number"):
        check(REWARD, set=["n=2.5"])


@pytest.mark.slow
def test_the_commands_take_such_a_file(isr, tmp_path):
    (tmp_path / "reward.toml").write_text(REWARD)
    assert isr("report", "reward.toml", "--engine", "typst").returncode == 0
    assert "$n$ is a whole number" in (tmp_path / "reports/appendix-body.tex").read_text()
    assert isr("verify", "--strict", "reports/proofs.json").returncode == 0
    assert "(is_int $n)" in isr("explain", "falls", "reward.toml", "--smt2").stdout
    assert "if you also assume" in isr("prove", "n^2 > n", "--integer", "n", "--given", "n >= 0", "--explain").stdout


def test_no_proof_is_sought_of_a_sum_that_fails_at_a_sample(monkeypatch):
    derivation = single_claim(GROUP.format("k") + " = (n + 1)*x", ["n >= 1"], integers=["n"])
    step, sought, search = derivation.steps[0], [], Proofs.search
    monkeypatch.setattr(Proofs, "search", lambda self, goal, *rest: sought.append(goal.is_claim) or search(self, goal, *rest))
    *_, found = decide(problem_of(derivation, step.given, step.claim), 120)
    assert found.verdict == "refuted" and sought and not any(sought)
