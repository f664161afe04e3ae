"""The kernel's laws are true, and its rules refuse a proof that skips one of their conditions."""

import random
import re
from fractions import Fraction

import pytest

from isr_symbolic.kernel.evidence import weigh
from isr_symbolic.kernel.ledger import MALFORMED, replay, seal
from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.points import holds
from isr_symbolic.kernel.proofs import check, facts_of
from isr_symbolic.kernel.rules.laws import LAWS, applied
from isr_symbolic.kernel.terms import Rejected, read
from isr_symbolic.language.build import number

SCOPE = Scope({}, ["n", "m"])


@pytest.mark.parametrize("name", LAWS)
def test_each_law_holds_wherever_its_conditions_do(truth, name):
    draw, met = random.Random(name), 0
    for _ in range(300):
        point = {s: Fraction(draw.randint(-2, 5)) for s in "jkmn"} | {s: Fraction(draw.randint(-2, 4), 2) for s in "xy"}
        point["z"] = point["x"] * point["y"] if draw.random() < 0.8 else Fraction(1)
        if truth(LAWS[name][0], point):
            met += 1
            assert truth(LAWS[name][1], point, total=True), point
    assert met >= 20


def test_a_law_takes_only_whole_values_for_its_whole_symbols():
    with pytest.raises(Rejected, match="whole"):
        applied("rounding", {"m": read("x"), "n": read("0")})


def accepted(proof, claim, *given):
    facts = [fact for text in given for fact in facts_of("h", analyse(SCOPE.unfold(read(text)))[1])]
    try:
        check(proof, analyse(SCOPE.unfold(read(claim)))[1], facts, SCOPE)
    except Rejected:
        return False
    return True


def line(shows, equals=None):
    return {"rule": "sum", "shows": shows, "by": ["h", "#"]} | ({"equals": equals} if equals else {})


def induction(on, start, *each):
    return {"rule": "induction", "on": on, "start": start, "as": "#", "each": list(each)}


def termwise(of, index, *each, **more):
    return {"rule": "termwise", "of": [of], "weights": ["1"], "index": index, "as": "#", "each": list(each), **more}


TRUE = {"rule": "and", "each": []}
ROUNDED = {"rule": "law", "name": "rounding", "values": {"m": "m", "n": "0"}, "each": [line("m > 0")]}
ROUNDING_M = {"rule": "have", "as": "#", "that": "m >= 1", "first": ROUNDED, "then": line("1 > 0")}
PROOFS = {  # each pair is a sound proof, and then the same one where a condition of the rule fails
    "rounding needs whole sides": [
        ({"rule": "law", "name": "rounding", "values": {"m": s, "n": "2"}, "each": [line(f"{s} > 2")]}, f"{s} >= 3", f"{s} > 2")
        for s in "nx"
    ],
    "induction needs a whole symbol": [
        (induction(s, "0", line(f"{s} >= 0"), line("0 > -1"), line(f"{s} + 1 > -1", f"{s} + 2")), f"{s} > -1", f"{s} >= 0")
        for s in "nx"
    ],
    "induction needs its base case": [
        (induction("n", "0", line("n >= 0"), line(f"0 > {b}"), line(f"n + 1 > {b}", f"(n - ({b})) + 1")), f"n > {b}", "n >= 0")
        for b in ("-1", "5")
    ],
    "induction needs its lower bound": [
        (induction("n", "0", line("n >= 0"), line("0 > -1"), line("n + 1 > -1", "n + 2")), "n > -1", given)
        for given in ("n >= 0", "n <= 0")
    ],
    "a strict sum needs a term": [
        (termwise("sum(1, k, 1, n)", "k", line("1 <= n"), line("1 > 0")), "sum(1, k, 1, n) > 0", given)
        for given in ("n >= 1", "n >= 0")
    ],
    "telescoping needs bounds in order": [
        (termwise("sum(1, k, 1, n)", "k", line("1 - 1 <= n"), line("1 = k + 1 - k"), steps="k"), "sum(1, k, 1, n) = n", given)
        for given in ("n >= 0", "n >= -1")
    ],
    "the index is new": [
        (termwise("sum(k, k, 1, n)", i, TRUE, line(f"{i} >= 0", f"({i} - 1) + 1")), "sum(k, k, 1, n) >= 0", "m >= 0")
        for i in "km"
    ],
    "a split is within the bounds": [
        (
            {
                "rule": "split",
                "of": "sum(k, k, 1, n)",
                "at": "1",
                "each": [{"rule": "and", "each": [line("1 - 1 <= 1"), line("1 <= n")]}],
            },
            "sum(k, k, 1, n) = 1 + sum(k, k, 2, n)",
            given,
        )
        for given in ("n >= 1", "n >= 0")
    ],
    "a whole symbol is taken at whole values": [
        ({"rule": "take", "values": {"n": value}, "then": line(f"2*({value}) >= 1")}, "exists n: 2*n >= 1")
        for value in ("1", "1/2")
    ],
    "a whole symbol is rewritten by a whole term": [
        ({"rule": "rewrite", "equations": [f"n = {s}"], "each": [line(f"n = {s}"), line(f"2^{s} > 0")]}, "2^n > 0", f"n = {s}")
        for s in "mx"
    ],
    "an obtained real number does not become whole by its name": [
        ({"rule": "obtain", "from": 0, "names": {s: "m"}, "as": "#", "then": ROUNDING_M}, "1 > 0", f"exists {s}: {s} > 0")
        for s in "nu"
    ],
}


@pytest.mark.parametrize("name", PROOFS)
def test_a_rule_checks_its_conditions(name):
    assert [accepted(*case) for case in PROOFS[name]] == [True, False]


def test_induction_does_without_the_facts_about_its_symbol():
    """With n ≤ 0 kept in the step, n + 1 ≤ 1 would follow there."""
    step = line("n + 1 <= 1", "-n")
    assert accepted(step, "n + 1 <= 1", "n <= 0")
    assert not accepted(induction("n", "0", line("n >= 0"), line("0 <= 1"), step), "n <= 1", "n >= 0", "n <= 0")


@pytest.mark.parametrize(
    ("formula", "n", "expected"),
    [
        ("sum(k, k, 1, n) = 0", -4, True),
        ("prod(k, k, 1, n) = 1", 0, True),
        ("binomial(3, n) = 0 and binomial(3, -n) = 0", 5, True),
        ("(-2)^n = -1/8 and 0^(n + 3) = 1", -3, True),
        ("sum(sum(i*k, i, 1, k), k, 1, n) = 25", 3, True),
        ("forall m: 1 <= m <= n implies m^2 < 10", 3, True),
        ("forall m: 1 <= m <= n implies m^2 < 10", 4, False),
    ],
)
def test_values_at_a_point(formula, n, expected):
    assert holds(analyse(SCOPE.unfold(read(formula)))[1], {"n": number(n)}) is expected


def test_a_point_gives_a_whole_symbol_a_whole_value():
    record = {"verdict": "refuted", "claim": "n^2 >= n", "assumptions": {}, "point": {"n": "1/2"}}
    assert weigh(record, Scope({}), []) == "witness"
    with pytest.raises(Rejected, match="whole"):
        weigh(record, SCOPE, [])


def test_verify_replays_and_seals_the_whole_symbols(check):
    document = check('integers = ["n"]\n[[step]]\nid = "a"\nclaim = "n^2 >= n"').proofs()
    assert document["files"][0]["integers"] == ["n"] and replay(document) == {"certificate": 1}
    document["files"][0]["integers"] = ["n", "x"]
    with pytest.raises(Rejected, match="edited"):
        replay(document)
    del document["files"][0]["integers"]
    document["steps"][0]["seal"] = seal(document["steps"][0], {})
    with pytest.raises(Rejected, match="whole"):
        replay(document)
    assert "integers" not in check('[[step]]\nid = "a"\nclaim = "n^2 >= 0"').proofs()["files"][0]


SOUND = [
    ("(1 + x)^n >= 1 + n*x", "n >= 0", "x >= -1"),
    ("2^n > n^2", "n > 4"),
    ("sum(x^k, k, 0, n - 1) = (1 - x^n)/(1 - x)", "n >= 1", "0 <= x < 1"),
    ("sum(binomial(n, k)*x^k/(k + 1), k, 1, n) = ((1 + x)^(n + 1) - 1)/((n + 1)*x) - 1", "n >= 0", "x > 0"),
    ("prod(1 + x/k, k, 1, n) > 1", "n >= 1", "x > 0"),
    ("prod((k + 1)/k, k, 1, n) = n + 1", "n >= 0"),
]
DAMAGE = [(">=", ">"), (">", "<"), ("<=", "<"), (" = ", " > "), ("1", "0"), ("1", "2"), ("0", "(-1)"), ("4", "3"), ("n - 1", "n")]


def damaged(value, old, new, draw):
    """With one piece of text replaced, at some of its places or at all."""
    if isinstance(value, dict):
        return {key: inner if key in ("rule", "as", "by") else damaged(inner, old, new, draw) for key, inner in value.items()}
    if isinstance(value, list):
        return [damaged(inner, old, new, draw) for inner in value]
    return re.sub(re.escape(old), lambda _: new if draw() else old, value) if isinstance(value, str) else value


@pytest.mark.parametrize("case", SOUND, ids=lambda case: case[0][:24])
def test_damaged_evidence_proves_nothing_false(prove, failure, case):
    record, draw, refused = prove(*case, integers="n").record, random.Random(0), 0
    for _ in range(150):
        share = draw.choice([0.05, 0.3, 1])
        forged = damaged(record, *draw.choice(DAMAGE), lambda share=share: draw.random() < share)
        try:
            weigh(forged, SCOPE, [])
        except (Rejected, *MALFORMED):
            refused += 1
        else:
            assert failure(forged["claim"], forged["assumptions"].values()) is None, forged
    assert refused > 30
