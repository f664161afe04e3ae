"""The paper: its verdicts against an independent audit, and their dependence on the payoffs."""

import random
import re
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from isr_symbolic.kernel.meaning import assumed, substitute
from isr_symbolic.kernel.terms import node, subterms
from isr_symbolic.language.build import number
from isr_symbolic.language.parser import parse
from isr_symbolic.language.printer import show
from isr_symbolic.language.symbolic import to_sympy
from isr_symbolic.model import library
from isr_symbolic.report.proofs.narration import proof_lines
from isr_symbolic.report.text.prose import plain
from isr_symbolic.search.witnesses.values import value_at

LABELS = (
    [f"S{n}" for n in range(1, 36) if n not in (4, 30, 31)] + ["S4-1", "S4-2", "S30-1", "S31-2"] + [f"M{n}" for n in range(1, 10)]
)
FAILING = """mean-payoff-order punish-cost-slip iir-linear z0-below-z2 real-roots-bistable always-productive Rd-direction
    all-trajectories sr-global-attractor welfare-monotone beats-monomorphism""".split()  # noqa: SIM905


def test_every_step_is_as_expected(results):
    assert [r for r in results if r.status != "as expected"] == []
    assert results.exit_status == 0


@pytest.mark.parametrize("label", LABELS)
def test_each_numbered_equation_holds_or_is_a_definition(results, label):
    found = {(r.verdict, r.evidence) for r in results if label in (r.id, r.id.partition(".")[0])}
    assert found and found <= {("defined", None), ("proved", "identity"), ("proved", "certificate")}


def test_exactly_the_audited_statements_fail_and_each_has_a_correction(results):
    assert sorted(r.id for r in results if r.verdict == "refuted") == sorted(FAILING)
    assert {results[f"{name}.corrected"].verdict for name in FAILING} == {"proved"}
    assert [name for name in FAILING if results[name].step.reading] == ["welfare-monotone", "beats-monomorphism"]


def test_witnesses_are_plain(results):
    values = [Fraction(value) for name in FAILING for value in results[name].witness.values()]
    assert max(max(v.numerator, v.denominator) for v in values) <= 100


def test_nothing_rests_on_the_solver_and_the_proofs_are_short(results):
    assert "solver" not in {r.evidence for r in results}
    stated = [r for r in results if r.verdict == "proved" and r.derivation.sections[r.step.section].part != "additions"]
    # About 150 characters of the input language fill a printed line.
    assert max(sum(1 + len(plain(line.text)) // 150 for line in proof_lines(r)) for r in stated) <= 8


def test_s25_is_proved_as_a_person_would(results):
    first, second = (plain(line.text) for line in proof_lines(results["S25"]))
    assert "H(z2) = (b - 2*c) + 2*c*z2 + 2*gamma*(1 - z2) > 0" in first and "S13" in first
    assert second == "diff(W_2, beta) = diff(z2, beta)*H(z2) > 0, by S23 and since diff(z2, beta) > 0 by S22 and H(z2) > 0."


def test_a_disjunction_is_not_told_as_an_identity(results):
    assert "agree" not in "".join(plain(line.text) for line in proof_lines(results["all-trajectories.4"]))


@pytest.mark.parametrize(
    ("formula", "point", "decimal"),
    [
        ("z2", "b=3 c=1 beta=1/10 gamma=1/5", "0.4653"),
        ("W_2", "b=3 c=1 beta=1 gamma=9/10", "0.7234"),
        ("H(z2)", "b=3/2 c=1 beta=3/4 gamma=1/100", "-0.1500"),
        ("z1", "b=3/2 c=1 beta=1/4 gamma=1/100", "-0.2500"),
    ],
)
def test_the_audits_own_numbers(paper, formula, point, decimal):
    values = {name: number(Fraction(value)) for name, value in (pair.split("=") for pair in point.split())}
    assert f"{float(value_at(paper[0].scope.unfold(parse(formula, paper[0].vocabulary)), values).decimal):.4f}" == decimal


def test_the_derived_quantities_keep_their_shape(paper):
    shown = {name: show(d.value) for name, d in paper[0].definitions.items()}
    assert shown["G"] == "-(b - c + beta + gamma)*z^2 + (b - 2*c + beta + 2*gamma)*z - gamma"
    assert (shown["Delta"], shown["z2"]) == ("A^2 - 4*B*gamma", "(A + sqrt(Delta))/(2*B)")


def truth(f, values):
    """By SymPy at 60 digits: independent of the kernel's algebra."""
    if f.op in ("and", "or"):
        return (all if f.op == "and" else any)(truth(part, values) for part in f.args)
    gap = sympy.N(to_sympy(substitute(node("+", f.args[0], node("-", f.args[1])), values)), 60)
    return bool(sympy.Rel(0 if abs(gap) < 1e-40 else gap, 0, "==" if f.op == "=" else f.op))


SIZES = st.fractions(Fraction(1, 20), 6, max_denominator=20)


@pytest.mark.slow
@given(
    SIZES,
    SIZES,
    SIZES,
    SIZES,
    st.sampled_from([0, Fraction(1, 50), 1]),
    st.lists(st.integers(0, 3), min_size=3, max_size=3).filter(any),
)
@settings(max_examples=8)
def test_random_exact_parameters_agree_with_every_proved_step(results, c, surplus, beta, gamma, d, counts):
    point = {"b": c + surplus * 2, "c": c, "beta": beta * 2, "gamma": gamma / 3, "d": d, "lambda": beta - 1}
    point |= {"u": Fraction(1, 4), "w": Fraction(3, 4), "v": surplus, "h": Fraction(1, 3), "p": Fraction(1, 2)}
    values = {
        name: number(value)
        for name, value in (point | {x: Fraction(n, sum(counts)) for x, n in zip("xyz", counts, strict=True)}).items()
    }
    tested = 0
    for r in (r for r in results if r.verdict == "proved" and r.step.claim):
        claim, *assumptions = (assumed(r.derivation.scope.unfold(f)) for f in (r.step.claim, *(a.formula for a in r.assumptions)))
        if all(t.op != "exists" for t in subterms(claim)) and all(truth(f, values) for f in assumptions):
            assert truth(claim, values), r.id
            tested += 1
    assert tested > 40


def mutations():
    """Each payoff with one sign flipped, or one of its terms doubled."""
    for path in library.paper():
        text = path.read_text(encoding="utf-8")
        for payoff in re.finditer(r'(?:payoff|"y = 0") = "([^"]+)"', text):
            for term in re.finditer(r"^| - ", payoff[1]):
                start, end = payoff.start(1) + term.start(), payoff.start(1) + term.end()
                for new in (" + " if term[0] else "-", term[0] + "2*"):
                    yield pytest.param(text[:start] + new + text[end:], id=f"{path.stem}:{start}:{new.strip()}")


@pytest.mark.parametrize("text", list(mutations()))
def test_a_changed_sign_or_coefficient_in_any_payoff_makes_a_step_fail(check, text):
    assert check(text, only=["S3", "S4-1", "S4-2", "M2"] if "S4-1" in text else ["S30-1", "S31-2"]).exit_status == 1


def test_a_changed_payoff_is_derived_anew_downstream(check):
    text = library.paper()[0].read_text(encoding="utf-8").replace("- gamma*p_ISR - d", "- 2*gamma*p_ISR - d")
    results = check(text, only=["S11", "S12", "S14", "S13.if", "S22"])
    assert show(results.derivations[0].definitions["A"].value) == "b - 2*c + beta + 4*gamma"
    assert [r.verdict for r in results] == ["refuted", "refuted", "proved", "proved", "proved"]


def test_a_theorem_falls_with_its_hypothesis(check):
    text = library.paper()[0].read_text(encoding="utf-8").replace("b*r_B - c - beta*s_B", "b*r_B + c - beta*s_B")
    result = check(text, only=["no-roots-defection"])["no-roots-defection"]
    assert (result.verdict, result.reason) == ("unknown", "its hypothesis no-roots-defection.1 is refuted")


def test_a_theorem_is_not_applied_to_part_of_the_simplex(check, paper):
    assert check(paper, only=["no-roots-defection"], assume=["z < 1/2"])["no-roots-defection"].verdict == "unknown"


def test_a_theorem_cannot_be_given_the_wrong_limits(check):
    text = library.paper()[0].read_text(encoding="utf-8").replace('saddles = ["x = 0 and z = z1_d"]', "")
    assert check(text, only=["all-trajectories.corrected"]).steps[0].verdict == "unknown"


def simulate(upstream, counts, values, rounds, seed):
    """Individuals who follow the rules of §S1 and §S2. Each round everyone gives once and receives once."""
    b, c, beta, gamma, d = (values[name] for name in ("b", "c", "beta", "gamma", "d"))
    rng, kinds = random.Random(seed), [kind for kind, n in zip("CDR", counts, strict=True) for _ in range(n)]
    good, helped, earned = [True] * len(kinds), [True] * len(kinds), dict.fromkeys("CDR", 0.0)
    for turn in range(-rounds // 2, rounds):  # the negative turns let reputations settle
        partners, was_helped, was_good = rng.sample(range(len(kinds)), len(kinds)), helped[:], good[:]
        for donor, recipient in enumerate(partners):
            should_help = was_good[recipient] or (upstream and was_helped[donor])
            helps = {"C": True, "D": False, "R": should_help}[kinds[donor]]
            punishes = kinds[donor] == "R" and not helps
            good[donor] = good[donor] and (helps, punishes) == (should_help, not should_help)
            helped[recipient] = helps
            if turn >= 0:
                earned[kinds[donor]] -= c * helps + gamma * punishes + d * (kinds[donor] == "R")
                earned[kinds[recipient]] += b * helps - beta * punishes
    return [earned[kind] / (n * rounds) if n else None for kind, n in zip("CDR", counts, strict=True)]


def expected_payoffs(derivation, counts, values):
    point = {name: number(Fraction(value)) for name, value in values.items()}
    point |= {x: number(Fraction(n, sum(counts))) for x, n in zip("xyz", counts, strict=True)}
    return [
        float(value_at(derivation.scope.unfold(s.actual), point).decimal) if n else None
        for s, n in zip(derivation.game.strategies, counts, strict=True)
    ]


@pytest.mark.parametrize("counts", [(200, 300, 500), (0, 400, 600), (500, 300, 200), (400, 0, 600)])
@pytest.mark.parametrize("file", [0, 1], ids=["ISR", "SR"])
def test_a_simulation_of_individuals_reproduces_the_payoffs(paper, file, counts):
    values = {"b": 3, "c": 1, "beta": 1.5, "gamma": 0.5, "d": 0.125}
    assert simulate(file == 0, counts, values, 200, seed=1) == pytest.approx(
        expected_payoffs(paper[file], counts, values), abs=0.02
    )
