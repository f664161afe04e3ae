"""Claims with exp, log and real powers: their verdicts, against mpmath and with their evidence damaged.

ISR_RANDOM_CLAIMS=3000 makes the random test a long one.
"""

import copy
import operator
import os
import random
import re
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import islice
from math import inf

import mpmath
import pytest

from isr_symbolic.kernel.enclosures import sign
from isr_symbolic.kernel.ledger import MALFORMED, hypotheses, weigh
from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.operators.exponentials import Laws
from isr_symbolic.kernel.proofs import Knowledge, check
from isr_symbolic.kernel.terms import Rejected, read
from isr_symbolic.language.folding import Folder, unfolded
from isr_symbolic.search import budgets
from isr_symbolic.search.analysis.slopes import by_slope
from isr_symbolic.search.certificates.attempt import Attempt, Guidance
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.storing import stored
from isr_symbolic.search.decide import decide
from isr_symbolic.search.problem import Problem
from isr_symbolic.search.prover import Prover
from isr_symbolic.search.whole.prover import WholeProver

PROVED = [
    ("exp(1) < 2.7183",),
    ("exp(x) > 1 + x + x^2/2", "x > 0"),
    ("log(1 + x) > 2*x/(2 + x)", "x > 0"),
    ("log(1 + x) >= x*log(2)", "0 <= x <= 1"),
    ("log(x) < sqrt(x)", "x > 0"),
    ("1/(1 + exp(-beta*D)) > 1/2 iff D > 0", "beta > 0"),
    ("(1 + exp(-beta*D))/(1 + exp(beta*D)) = exp(-beta*D)",),
    ("(1 - exp(-s))/(1 - exp(-N*s)) > 1/N", "s > 0", "N > 1"),
    ("p*log(p/q) + (1 - p)*log((1 - p)/(1 - q)) >= 0", "0 < p < 1", "0 < q < 1"),
    ("x^a*y^(1 - a) <= a*x + (1 - a)*y", "x > 0", "y > 0", "0 < a < 1"),
    ("u > v", "u > 0", "v > 0", "log(u) = log(v) + 1"),
    ("x < y", "x > 0", "y > 0", "a > 0", "x^a < y^a"),
    ("x = log(p/(1 - p))", "p = 1/(1 + exp(-x))"),
    ("exists x: 0 < x < 1 and x^a = 1/2", "a > 0"),
    ("y > 0", "exists t: exp(t) = y"),
]
OTHERS = [
    ("refuted", "exp(1) < 2.71828"),
    ("refuted", "exp(x) > 1 + x"),
    ("refuted", "log(x) < x/2.72", "x > 0"),
    ("refuted", "(1 - r)^(1 - beta) <= (1 - r)^(beta - 1)", "0 < r < 1", "beta >= 0"),
    ("undefined", "log(x) < 0", "x < 1"),
    ("vacuous", "x = 1", "exp(x) < x"),
    ("unknown", "x^a > 0"),
    ("unknown", "x > 0", "x^a > 0", "a = 2"),
]


def decided(claim, *given, seconds=120):
    problem = Problem({}, {text: read(text) for text in given}, read(claim))
    *_, finding = decide(problem, seconds)
    return finding, problem


@pytest.mark.parametrize("case", [*(("proved", *case) for case in PROVED), *OTHERS], ids=lambda case: case[1])
def test_verdicts_rest_on_the_kernel(case):
    finding, problem = decided(*case[1:])
    assert finding.verdict == case[0]
    assert finding.verdict == "unknown" or weigh(finding.record(problem), problem.scope, []) != "solver"


@pytest.mark.parametrize("case", [case for case in PROVED[:9] if case[1:]], ids=lambda case: case[0])
def test_a_proof_does_not_survive_its_last_assumption_being_reversed(case):
    finding, problem = decided(*case)
    record = copy.deepcopy(finding.record(problem))
    record["assumptions"][case[-1]] = f"not ({case[-1]})"
    record["point"] = decided("0 = 0", *record["assumptions"].values())[0].point
    with pytest.raises((Rejected, *MALFORMED)):
        weigh(record, problem.scope, [])


def test_the_argument_from_the_derivative_takes_a_whole_exponent():
    scope = Scope({}, integers=["N"])
    facts, goal = hypotheses({"N": "N >= 2", "x": "x > 1"}, scope), analyse(scope.unfold(read("x^N > 1 + N*(x - 1)")))[1]
    prover = WholeProver(Prover(Guidance(folder := Folder(scope)), inf))
    prover.allow(budgets.Effort.LONG, inf)
    attempt = Attempt(prover, goal, Context(facts, [f for _, f in facts], goal.symbols), budgets.Effort.SHORT, 0)
    proof = stored(next(filter(None, by_slope(attempt))), folder)
    check(proof, goal, facts, scope)
    assert proof["rule"] == "slope"


# ---- Random claims

REGIONS = [
    ("x > 0", "y > 0"),
    ("0 < x < 1", "y > 1"),
    ("x > 1", "0 < y < 1"),
    ("0 < x < y",),
    ("x >= 0", "y < 0"),
    ("x < 0", "y >= 1"),
]
ARGUMENTS = ["x", "y", "x", "2*x", "x*y", "1 + x", "x/y", "x + y", "x^2", "1/x", "2", "1/2"]
EXPONENTS = ["x", "y", "-x", "2*x", "x*y", "x - y", "1 - y", "x/2", "1"]
COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "!=": operator.ne}
VALUES = [Fraction(n, d) * side for n in (0, 1, 2, 3, 5, 7) for d in (1, 2, 3, 10, 97) for side in (1, -1)]


def random_side(rng, depth):
    u, v = rng.choice(ARGUMENTS), rng.choice(EXPONENTS)
    if depth == 0:
        return rng.choice([f"exp({v})", f"exp({v})", f"log({u})", f"log({u})", f"({u})^({v})", f"sqrt({u})", u, v, "0", "1"])
    a, b = random_side(rng, depth - 1), random_side(rng, 0)
    return rng.choice([f"({a}) + ({b})", f"({a}) - ({b})", f"({a})*({b})", f"({a})/(1 + ({b})^2)", f"log(1 + ({a})^2)", a])


class Undefined(Exception):
    pass


def value(t, point):
    """By mpmath, from the formula as it was typed, and so with none of the kernel's work."""
    if not t.args:
        return point[t.name] if t.name else mpmath.mpf(t.value.numerator) / t.value.denominator
    parts = [value(a, point) for a in t.args]
    if t.op in COMPARE:
        gap = parts[0] - parts[1]
        return COMPARE[t.op](0 if abs(gap) <= 10 ** mpmath.mpf(-550) * (1 + abs(parts[0])) else gap, 0)
    if (t.op == "/" and parts[1] == 0) or (t.op == "log" and parts[0] <= 0) or (t.op == "sqrt" and parts[0] < 0):
        raise Undefined
    if t.op == "^" and parts[0] <= 0 and t.args[1].op != "#":
        raise Undefined
    joins = {"+": operator.add, "*": operator.mul, "/": operator.truediv, "^": operator.pow, "&": operator.and_}
    return reduce(joins[t.op], parts) if t.op in joins else -parts[0] if t.op == "-" else getattr(mpmath, t.op)(parts[0])


def truth(text, point):
    try:
        return value(read(text), point)
    except Undefined:
        return None


def random_points(rng, given, count):
    points = ({name: mpmath.mpf((v := rng.choice(VALUES)).numerator) / v.denominator for name in "xy"} for _ in range(50 * count))
    return islice((point for point in points if all(truth(text, point) for text in given)), count)


@pytest.mark.slow
def test_random_claims_agree_with_mpmath(monkeypatch):
    """Each comparison is one that holds at a first point or two, so that many are true, and the false ones are hard."""
    monkeypatch.setattr(budgets, "ANALYTIC_GOALS", dict.fromkeys(budgets.Effort, 40))
    rng, tally = random.Random(int(os.environ.get("ISR_RANDOM_SEED", 0))), Counter()
    with mpmath.workdps(600):
        while tally.total() < int(os.environ.get("ISR_RANDOM_CLAIMS", 25)):
            given = rng.choice(REGIONS)
            claim = f"{random_side(rng, rng.randint(0, 2))} {rng.choice(list(COMPARE)[:5])} {random_side(rng, rng.randint(0, 1))}"
            points = random_points(rng, given, 30)
            if not all(truth(claim, point) for point in islice(points, 2)):
                continue
            finding, _ = decided(claim, *given, seconds=3)
            tally[finding.verdict] += 1
            if finding.verdict == "proved":
                assert all(truth(claim, point) for point in points), (claim, given)
            elif finding.verdict != "unknown":
                witness = {name: value(read(text), {}) for name, text in finding.point.items()}
                assert all(truth(text, witness) for text in given), (claim, given)
                assert truth(claim, witness) is {"refuted": False, "undefined": None}[finding.verdict], (claim, given)
    print(tally)  # the long run's figures, with pytest -s
    assert min(tally["proved"], tally["refuted"]) > tally.total() / 10


def random_product(rng):
    """The same number twice, if each base is positive: as a product, and as the exponential of a sum of logarithms."""
    powers = [(rng.choice(ARGUMENTS), rng.choice([*EXPONENTS, "2", "-1", "1/2"])) for _ in range(rng.randint(1, 2))]
    product, logarithm = "*".join(f"({u})^({v})" for u, v in powers), " + ".join(f"({v})*log({u})" for u, v in powers)
    slip = rng.choice(["", "", " + x", "*2"])
    return rng.choice([(product, f"exp({logarithm}{slip})"), (f"log({product})", logarithm + slip)])


def test_random_laws_and_signs_agree_with_mpmath():
    """The kernel alone, which is far quicker than the search: what it calls a law, and the signs that it gives to numbers."""
    rng, tally = random.Random(int(os.environ.get("ISR_RANDOM_SEED", 0))), Counter()
    with mpmath.workdps(600):
        for _ in range(4 * int(os.environ.get("ISR_RANDOM_CLAIMS", 25))):
            given, sides = rng.choice(REGIONS), random_product(rng)
            signs = Knowledge(hypotheses({text: text for text in given}, Scope({}))).signs
            if Laws(signs).equal(*(unfolded(read(side)) for side in sides)):
                tally["laws"] += 1
                assert all(truth(" = ".join(sides), point) is not False for point in random_points(rng, given, 2)), (sides, given)
            number = re.sub(r"\b[xy]\b", lambda _: f"({rng.choice(VALUES)})", random_side(rng, 2))
            with suppress(Rejected):
                op = "<=>"[sign(unfolded(read(number))) + 1]
                tally["signs"] += 1
                assert truth(f"{number} {op} 0", {}) is not False, number
    print(tally)
    assert min(tally["laws"], tally["signs"]) > 10
