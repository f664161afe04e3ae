"""What is printed is what was checked: every relation in a printed proof is decided anew, under its suppositions."""

from dataclasses import replace

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from isr_symbolic.kernel.meaning import assumed
from isr_symbolic.kernel.proofs import facts_of
from isr_symbolic.kernel.terms import RELATIONS, Term, read
from isr_symbolic.language.folding import Folder, unfolded
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Assumption, Step
from isr_symbolic.report.proofs.facts import _plainly_differ
from isr_symbolic.report.proofs.narration import domain_lines
from isr_symbolic.report.proofs.tidying import tidy
from isr_symbolic.report.proofs.wording import grounds
from isr_symbolic.report.text.prose import Relation, meaning_of, plain
from isr_symbolic.search.problem import whole_symbols


def told(result):
    return " ".join(plain(line.text) for line in grounds(result, full=True))


def pieces(result):
    return [piece for line in (*grounds(result, full=True), *domain_lines(result)) for piece in line.text]


def as_steps(result):
    """A step for each relation. The earlier steps are offered as hints, which the checker never trusts."""
    d, step = result.derivation, result.step
    standing = {f for a in d.assumptions for _, f in facts_of("", assumed(d.scope.unfold(a.formula)))}
    own = {f for a in step.given for _, f in facts_of("", assumed(d.scope.unfold(a.formula)))}
    for i, relation in enumerate(dict.fromkeys(p for p in pieces(result) if isinstance(p, Relation))):
        folder = Folder(d.scope, [meaning_of(relation), *([step.claim] if step.claim else [])])
        kept = step.given if own <= set(relation.facts) else ()
        further = [folder.fold(f) for f in relation.facts if f not in standing and not (kept and f in own)]
        supposed = tuple(Assumption(f"supposed-{k}", f, "local") for k, f in enumerate(further))
        hints = (*step.use, step.id) if result.verdict == "proved" and kept == step.given else ()
        yield Step(f"{step.id}/{i}", meaning_of(relation), given=kept + supposed, use=hints)


def false_lines(check, results):
    found = []
    for d in {id(r.derivation): r.derivation for r in results}.values():
        steps = {(s.claim, tuple(a.formula for a in s.given)): s for r in results if r.derivation is d for s in as_steps(r)}
        facts = [f for r in results for p in pieces(r) if isinstance(p, Relation) for f in p.facts]
        integers = tuple({*d.integers, *(n.name for n in whole_symbols(*facts))})  # with the indices of sums
        again = replace(d, steps=(*d.steps, *steps.values()), integers=integers)
        decided = check([again], [s.id for s in steps.values()]) if steps else ()
        found += [f"{r.id}: {show(r.step.claim)} is {r.verdict}" for r in decided if r.verdict not in ("proved", "vacuous")]
    return found


@pytest.mark.slow
def test_every_relation_printed_for_the_paper_holds(check, results):
    assert sum(isinstance(piece, Relation) for r in results for piece in pieces(r)) > 500
    assert false_lines(check, results) == []


def test_a_false_line_would_be_caught(check, prove, monkeypatch):
    result = prove("x <= 1", "x*y <= y", "y > 0")
    monkeypatch.setattr("isr_symbolic.report.proofs.signs.relation_to_zero", lambda signs: ">")
    assert false_lines(check, [result]) != []


def test_no_comparison_is_printed_without_its_facts(results):
    """Only the values that a proof takes stand bare: 'Take b = 1/2'."""
    bare = [p for r in results if r.verdict == "proved" for p in pieces(r) if isinstance(p, Term)]
    statements = [t for t in bare if t.op in (*RELATIONS, "&", "and", "or", "implies")]
    assert statements and all(t.op == "=" and t.args[0].op == "$" for t in statements)


FACTS = ["x >= 0", "x > 0", "0 <= x <= 1", "x > 1", "y > 0", "y >= x", "x*y <= y", "x + y = 1", "y < 0", "x != y", "y = 2*x"]
TERMS = ["x", "y", "1", "0", "x^2", "x*y", "x + y", "1 - x", "sqrt(x)", "x/y", "abs(x - y)", "min(x, y)", "x^2 + y^2", "2*x*y"]
comparisons = st.builds("{} {} {}".format, st.sampled_from(TERMS), st.sampled_from(sorted(RELATIONS)), st.sampled_from(TERMS))
claims = comparisons | st.builds("{} {} {}".format, comparisons, st.sampled_from(["or", "implies"]), comparisons)


@pytest.mark.slow
@settings(max_examples=10, phases=[Phase.generate])  # a failure names its line, and shrinking would take minutes
@given(st.lists(claims, min_size=12, max_size=12), st.lists(st.sampled_from(FACTS), min_size=2, max_size=3, unique=True))
def test_every_relation_printed_for_random_claims_holds(check, texts, facts):
    """A claim that fails is tried denied too, so that about half of all are true."""
    wanted = [*texts, *(f"not ({text})" for text in texts)]
    steps = "".join(f'[[step]]\nid = "c{i}"\nclaim = "{text}"\ngiven = {facts}\n' for i, text in enumerate(wanted))
    assert false_lines(check, check('variables = ["x", "y"]\n' + steps)) == []


@pytest.mark.parametrize(
    ("claim", "facts", "wanted", "unwanted"),
    [
        ("sqrt(x) <= 1", ["0 <= x <= 1"], "1 - x >= 0", "1 - x > 0"),
        ("x <= 1", ["x*y <= y", "y > 0"], "y - x*y >= 0", "y - x*y > 0"),
        ("sqrt(x) > 1", ["x > 1"], "x - 1 > 0", "x - 1 >= 0"),
        ("if(x != 0, y, 1) = 1", ["x = 0"], "since x = 0", "multiply out"),
        ("0 = 1", ["p > 1"], "p = ", "no symbol"),
    ],
)
def test_signs_and_reasons_are_the_ones_that_were_checked(check, prove, claim, facts, wanted, unwanted):
    result = prove(claim, *facts)
    assert wanted in told(result) and unwanted not in told(result)
    assert false_lines(check, [result]) == []


BINOMIAL = "sum(binomial(n - 1, k)*x^k*(1 - x)^(n - 1 - k)*{}, k, 0, n - 1)"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "facts", "wanted"),
    [
        ("(1 + x)^n >= 1 + n*x", ["n >= 0", "x >= -1"], "by induction on n. For n = 0 both sides are 1. Suppose that it holds"),
        ("n >= 3", ["n > 2"], "both sides are whole numbers"),
        ("2^n <= 8*n", ["1 <= n <= 5"], "n = 5"),
        ("(1 - 1/x)/(1 - x^(-n)) > 1/n", ["n >= 2", "x > 1"], "by induction on n"),
        ("x^n < x", ["x < 1", "1 < x*n", "2 <= n <= 3"], "Since n = 2"),
        ("sum(x^k, k, 0, n - 1) = (1 - x^n)/(1 - x)", ["n >= 1", "0 <= x < 1"], "the terms telescope"),
        (
            BINOMIAL.format("n/(k + 1)") + " = (1 - (1 - x)^n)/x",
            ["n >= 1", "0 < x <= 1"],
            "By the binomial theorem, integrated once",
        ),
        ("prod(1 + x/k, k, 1, n) > 1", ["n >= 1", "x > 0"], "Multiplying over k"),
        ("sum(k^2, k, 1, n) >= n", ["n >= 1"], "Summing over k"),
        ("x > n", ["n >= 1", "forall m: 1 <= m <= n implies x > m"], "Taking m = n"),
    ],
)
def test_every_relation_printed_about_whole_numbers_holds(check, prove, claim, facts, wanted):
    result = prove(claim, *facts, integers="n m")
    assert wanted in told(result)
    assert false_lines(check, [result]) == []


@pytest.mark.parametrize(
    ("claim", "facts", "wanted", "unwanted"),
    [
        ("diff(x^n, x) >= 0", ["x >= 0", "n >= 0"], "x^(n - 1) is read as 0 where the base is 0", "x^n is read"),
        ("diff(sum(x^k, k, 0, n), x) >= 0", ["x >= 0", "n >= 0"], "x^(k - 1) is read as 0", "x^k is read"),
        ("diff(x^n, x) >= 0", ["x >= 0", "n >= 2"], "x^(n - 1)", "read as 0"),
        ("((-1)^n)^2 = 1", [], "By the laws of exponents, ((-1)^n)^2 = 1, since", "1 = 1"),
        ("diff(2^if(x > 0, n, 0), x) = 0", ["x > 0"], "Suppose that x <= 0", "0 != 0"),
        ("if(x > 0, 1, 0) >= 0", ["x > 0"], "1 >= 0", "0 < 0"),
    ],
)
def test_a_line_is_defined_has_a_reason_and_supposes_nothing_absurd(prove, claim, facts, wanted, unwanted):
    text = told(prove(claim, *facts, integers="n"))
    assert wanted in text and unwanted not in text


@pytest.mark.parametrize(
    ("times", "wanted"), [("2", "; so x > 1"), ("y", "The first factor is positive"), ("2*y", "As 2*y > 0, it follows")]
)
def test_a_multiplier_is_called_what_the_reader_sees(prove, times, wanted):
    result = prove("x > 1", "x > 2", "y > 0")
    by = [a.name for a in result.assumptions]
    proof = {"rule": "sum", "shows": "x > 1", "times": times, "equals": f"{times}*(x - 2) + {times}", "by": by}
    assert wanted in told(replace(result, record=result.record | {"proof": proof}))


def test_a_reason_does_not_change_the_case_of_a_name(check):
    results = check('[define]\nr = "solve(z^2, z)"\n[[step]]\nid = "a"\nclaim = "r = 1"')
    assert told(results["a"]).startswith("r could not be computed")


def test_an_identity_shows_its_working(results):
    assert "(Delta - (2*B*z2 - A)^2)/(4*B) = 0" in told(results["S14"])
    assert "zdot = z*(P_ISR - ((1 - z)*P_ALLD + z*P_ISR)) = z*(1 - z)*(P_ISR - P_ALLD)" in told(results["M4"])
    assert "diff(G(z), beta)/diff(G(z), z)" in told(results["S21"])


def test_lemmas_are_numbered_in_the_order_of_their_lines(results):
    for result in results:
        numbers = [line.text[0] for line in grounds(result) if isinstance(line.text[0], str) and line.text[0].startswith("(i")]
        assert numbers == ["(i) ", "(ii) ", "(iii) ", "(iv) "][: len(numbers)]


@pytest.mark.parametrize(
    ("claim", "facts"),
    [
        ("x^4 + y^4 + z^4 - 4*x*y*z + x + y + z + 3 >= 0", []),
        ("x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2", []),
        ("a*(a - b)*(a - c) + b*(b - a)*(b - c) + c*(c - a)*(c - b) >= 0", ["a >= 0", "b >= 0", "c >= 0"]),
        ("p + q >= 4", ["p > q", "q > 0", "p*q*(p - q)^2 = (p + q)^2"]),
        ("p^2 >= 4", ["exists t: t^2 + p*t + 1 = 0"]),
    ],
)
def test_sums_of_squares_are_printed_truthfully(check, prove, claim, facts):
    result = prove(claim, *facts)
    assert result.evidence == "certificate" and any(isinstance(piece, Relation) for piece in pieces(result))
    assert false_lines(check, [result]) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "facts", "wanted"),
    [
        (
            "log(1 + x) > x - x^2/2",
            ["x > 0"],
            "Let f(t) = log(1 + t) - (t - t^2/2). Then f(0) = 0. For 0 < t < x, f'(t) = t^2/(1 + t) > 0",
        ),
        ("(1 - exp(-a*x))/(1 - exp(-a)) > x", ["a > 0", "0 < x < 1"], "exp is increasing"),
        ("exp(x)*(1 - x) <= 1", [], "For x < t < 0"),
        ("1 - exp(-2*s) < 2*s", ["s > 0"], "above its tangent at 0, and -2*s != 0"),
        ("1/(1 + exp(-x)) + 1/(1 + exp(x)) = 1", [], "Since exp(-x) = 1/exp(x)"),
        ("x < K", ["x > 0", "K > 0", "h > 0", "x^h/(K^h + x^h) < 1/3"], "log is increasing"),
        ("exp(1) < 2.71828", [], "exp(1) ≈ 2.718281828, so exp(1) > 2.71828"),
    ],
)
def test_every_relation_printed_for_exp_log_and_powers_holds(check, prove, claim, facts, wanted):
    result = prove(claim, *facts)
    assert wanted in told(result)
    assert false_lines(check, [result]) == []


def test_an_identity_that_needs_a_roots_equation_says_so(results):
    assert "using G(z2) = 0" in told(results["beats-monomorphism.corrected"]).replace("_", "")


def test_a_step_is_cited_once_in_a_sentence(results):
    assert told(results["sharp-ratio.share"]).split(". ")[0].count("sharp-ratio.coexistence") == 1


def test_a_long_side_is_not_repeated_beside_its_value(prove):
    assert "we have 0 on the left" in told(prove("x*(x + 1)*(x + 2)*(x + 3)*(x + 4)*(x + 5) > 0", "x = 0"))


def test_samples_spare_the_kernel_only_large_sides_that_differ():
    series = " + ".join(f"{k}/(x + {k}*y)" for k in range(1, 40))
    large, same, other = (unfolded(read(text)) for text in (series, f"(y*({series}))/y", f"{series} + 1"))
    assert _plainly_differ(large, other) and not _plainly_differ(large, same)


def test_a_value_is_given_once(prove):
    assert told(prove("1.41 < sqrt(2) < 1.42")).count("≈") == 1


@pytest.mark.parametrize(
    ("written", "tidied"),
    [("2*sqrt(x)/2", "sqrt(x)"), ("-4*x/(6*y)", "-2*x/(3*y)"), ("2*x/(3*y)", "2*x/(3*y)"), ("2/(2*y)", "1/y")],
)
def test_a_common_whole_factor_is_cancelled(written, tidied):
    assert show(tidy(read(written))) == tidied
