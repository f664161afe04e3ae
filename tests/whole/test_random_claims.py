"""Verdicts on random claims, against exact evaluation. ISR_RANDOM_CLAIMS=3000 makes it a long run."""

import os
import random
from collections import Counter
from fractions import Fraction

import pytest

from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.points import holds
from isr_symbolic.kernel.terms import read
from isr_symbolic.language.build import number
from isr_symbolic.model.reading.loader import single_claim
from isr_symbolic.report.proofs.narration import domain_lines
from isr_symbolic.report.proofs.wording import grounds

CLAIMS = int(os.environ.get("ISR_RANDOM_CLAIMS", 30))
BASES = ["x", "x", "(1 - x)", "(1 + x)", "2", "(-1)", "(1/2)", "(-x)", "(1/x)", "(x^2)", "0"]
EXPONENTS = ["n", "n", "(n - 1)", "(n + 1)", "(2*n)", "(-n)", "(2 - n)"]
PLAIN = ["0", "1", "1", "x", "n", "n*x", "(1 + n*x)", "n^2", "1/n", "(n - 1/2)", "n*(n + 1)/2", "binomial(n, 2)", "2"]
TERMS = ["1", "k", "x^k", "k*x^k", "k*x^(k - 1)", "1/k", "1/(k*(k + 1))", "(k + 1)/k", "(n - k)", "x", "(-1)^k", "1/(k - 2)"]
TERMS += [
    "binomial(n, k)",
    "binomial(n, k)*x^k*(1 - x)^(n - k)",
    "k*binomial(n, k)*x^k",
    "binomial(n - 1, k)/(k + 1)",
    "(1 + x/k)",
]
# Each is true for large n and most x, so that its verdict turns on the assumptions.
IDENTITIES = [
    ("sum(x^k, k, 0, n - 1)", "(1 - x^n)/(1 - x)"),
    ("sum(k, k, 1, n)", "n*(n + 1)/2"),
    ("sum(k*binomial(n, k)*x^k, k, 0, n)", "n*x*(1 + x)^(n - 1)"),
    ("sum(binomial(n, k)*x^k*(1 - x)^(n - k), k, 1, n)", "1 - (1 - x)^n"),
    ("sum(binomial(n - 1, k)/(k + 1), k, 0, n - 1)", "(2^n - 1)/n"),
    ("prod((k + 1)/k, k, 1, n)", "n + 1"),
    ("prod(x, k, 2, n)", "x^(n - 1)"),
    ("x^n*x^(2 - n)", "x^2"),
    ("(x^n)^2", "(-x)^(2*n)"),
    ("n*binomial(n - 1, 2)", "3*binomial(n, 3)"),
]
OF_N = ["n >= 0", "n >= 1", "n > 1", "n >= 3", "n >= -1", "n <= 0", "1 <= n <= 4", "2*n > 1", "n = 2", "x < n"]
OF_X = ["0 < x < 1", "0 <= x <= 1", "x > 1", "x >= 0", "x > 0", "x >= -1", "x != 0", "x = 0", "x < 0"]


def piece(draw):
    kind = draw.choice(["power", "power", "plain", "plain", "sum", "sum", "prod"])
    if kind in ("sum", "prod"):
        return f"{kind}({draw.choice(TERMS)}, k, {draw.choice('0112')}, {draw.choice(['n', 'n', 'n - 1', 'n + 1'])})"
    return draw.choice(PLAIN) if kind == "plain" else f"{draw.choice(BASES)}^{draw.choice(EXPONENTS)}"


def side(draw):
    return piece(draw) if draw.random() < 0.65 else f"{piece(draw)} {draw.choice('+-*')} ({piece(draw)})"


def random_claim(draw, failure):
    """Of the six relations, mostly one that the grid does not refute, since a false "proved" can hide only among proofs."""
    left, right = draw.choice(IDENTITIES) if draw.random() < 0.25 else (side(draw), side(draw))
    given, claims = [draw.choice(OF_N), draw.choice(OF_X)], [f"{left} {op} {right}" for op in ("=", "<", ">", "<=", ">=", "!=")]
    likely = next((claim for claim in claims if not failure(claim, given)), None)
    if likely and draw.random() < 0.25:  # a near miss
        given[place] = draw.choice((OF_N, OF_X)[place := draw.randrange(2)])
    return likely or (draw.choice(claims) if draw.random() < 0.2 else None), given


def test_the_kernel_finds_the_same_domain_and_truth_at_a_point(truth):
    draw, scope, seen = random.Random(0), Scope({}, ["n"]), Counter()
    for _ in range(10 * CLAIMS):
        claim = f"{side(draw)} {draw.choice(['<', '=', '>='])} {side(draw)}"
        point = {"n": Fraction(draw.randint(-2, 6)), "x": Fraction(draw.randint(-2, 4), 2)}
        (domain, true), values = analyse(scope.unfold(read(claim))), {name: number(value) for name, value in point.items()}
        seen[found := holds(true, values) if all(holds(condition, values) for condition in domain) else None] += 1
        assert found is truth(claim, point), (claim, point)
    assert len(seen) == 3


@pytest.mark.slow
def test_no_verdict_is_wrong(check, truth, failure):
    draw, tally = random.Random(os.environ.get("ISR_RANDOM_SEED", "0")), Counter()
    while tally.total() < CLAIMS:
        claim, given = random_claim(draw, failure)
        if claim is None:
            continue
        [result] = check([single_claim(claim, given, integers=["n"])], seconds=1)
        tally[result.verdict] += 1
        if result.verdict in ("proved", "vacuous"):
            assert failure(claim if result.verdict == "proved" else "0 = 1", given) is None, (claim, given)
        elif result.verdict != "unknown":
            point = {name: truth(text, {}) for name, text in result.record["point"].items() if "(" not in text}
            if {"n", "x"} <= point.keys():
                assert Fraction(point["n"]).denominator == 1 and all(truth(f, point) for f in given), (claim, given)
                assert truth(claim, point) is (False if result.verdict == "refuted" else None), (claim, given)
        assert grounds(result, full=True) + domain_lines(result)
    print(dict(tally))
    assert tally["proved"] and tally["refuted"] + tally["undefined"]
