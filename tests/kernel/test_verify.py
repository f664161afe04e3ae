"""`isr verify` says no more than it replayed."""

import json

import pytest

from isr_symbolic.kernel.ledger import gaps, replay, seal
from isr_symbolic.kernel.sturm import count_roots
from isr_symbolic.kernel.terms import Rejected


def step(claim, verdict="proved", evidence="solver", **keys):
    """A step on the solver's word, unless the keys say otherwise. A key given as None is left out."""
    record = {"id": "a", "file": "f", "claim": claim, "assumptions": {}, "uses": [], "point": {"x": "1"}, "solver": "Z3"} | keys
    return {key: value for key, value in record.items() if value is not None} | {"verdict": verdict, "evidence": evidence}


def certified(claim, evidence="identity", by=(), **keys):
    return step(claim, evidence=evidence, solver=None, domain=[], proof={"rule": "sum", "shows": claim, "by": list(by)}, **keys)


def document(*steps, definitions=None):
    definitions = definitions or {}
    sealed = [record | {"seal": seal(record, definitions)} for record in steps]
    return {"format": 1, "files": [{"name": "f", "definitions": definitions}], "steps": sealed}


WRONG = {
    "false": (step("1 = 2"), "not true at its own point"),
    "false at its point": (step("x > 1"), "not true at its own point"),
    "false beside what cannot be evaluated": (step("(exists t: t > x) and exp(x) > 0 and x > 1"), "not true"),
    "undefined at its point": (step("0/(x - 1) = 0"), "not true"),
    "false, with a rough point": (step("1 = 2", point=None, near={}), "not true"),
    "false at its rough point": (step("x > 1", point=None, near={"x": "1"}), "not true"),
    "no point": (step("x = x + 1", point=None), "does not fit"),
    "half a point": (step("y = y + 1"), "no value to y"),
    "no formula": (step("the moon is cheese"), "cannot read"),
    "no statement": (step("x + 1"), "a statement is needed"),
    "unknown function": (step("f(x) > 0"), "not defined"),
    "no claim": (step(None), "does not fit"),
    "refuted, but true": (step("x > 0", "refuted"), "not refuted"),
    "undefined, but defined": (step("1/x > 0", "undefined"), "not undefined"),
    "vacuous, with a point": (step("1 = 2", "vacuous"), "does not fit"),
    "vacuous, with no assumption": (step("1 = 2", "vacuous", point=None), "can be met"),
    "a definition": (step("1 = 2", "defined", None), "makes no claim"),
    "undecided, and no formula": (step("the moon is cheese", "unknown", None), "cannot read"),
    "a sentence on the side": (certified("x = x", statement="All orbits converge."), "does not fit"),
    "three roots": (certified("rootof((t-1)*(t-2)*(t-3), t, 0, 4) = 2"), "exactly one root"),
    "a double root too": (certified("rootof((t-1)^2*(t-2), t, 0, 4) = 2"), "exactly one root"),
}


@pytest.mark.parametrize("name", WRONG)
def test_no_label_excuses_a_claim(name):
    record, reason = WRONG[name]
    with pytest.raises(Rejected, match=f"^step a: .*{reason}"):
        replay(document(record))


def test_a_false_step_cannot_borrow_a_label_from_one_that_it_uses():
    borrowed = certified("x > 0", "solver", ["a"], id="b", uses=["a"], point={"x": "-1"})
    with pytest.raises(Rejected, match="^step b: the claim is not true"):
        replay(document(step("x > 0"), borrowed))
    relabelled = step("1 = 2", evidence="theorem", id="b", uses=["a"], solver=None, theorem="Euclid", statement="")
    with pytest.raises(Rejected, match="^step b: the evidence does not fit"):
        replay(document(certified("x = x"), relabelled))


@pytest.mark.parametrize(
    "heads", [("A", " A"), ("A", "(A)"), ("f(x)", "f(y)"), ("f", "f(x)"), ("sqrt(x)",), ("f(x, x)",), ("1",)]
)
def test_a_name_has_one_definition(heads):
    with pytest.raises(Rejected, match="defined twice|not a name"):
        replay(document(definitions=dict.fromkeys(heads, "1")))


@pytest.mark.parametrize(
    ("f", "low", "high", "roots"),
    [([-2, 0, 1], 0, 2, 1), ([-2, 0, 1], -2, 2, 2), ([6, -11, 6, -1], 0, 4, 3), ([-1, 3, -3, 1], 0, 2, 1), ([1, 0, 1], -9, 9, 0)],
)
def test_distinct_roots_are_counted(f, low, high, roots):
    assert count_roots(f, low, high) == roots


@pytest.fixture
def verify(isr, tmp_path):
    def run(content, *flags):
        (tmp_path / "proofs.json").write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
        return isr("verify", "proofs.json", *flags)

    return run


def test_a_duplicate_is_rejected(verify):
    good = document(certified("x = x"))
    twice = json.dumps(good).replace('"claim":', '"claim": "1 = 2", "claim":')
    for content, reason in [(good | {"files": good["files"] * 2}, "two of its files"), (twice, "'claim' is given twice")]:
        done = verify(content)
        assert done.returncode == 1 and done.stdout.startswith("Rejected") and reason in done.stdout


def test_a_file_that_is_checked_in_part_says_so(verify):
    partial = document(certified("x = x", id="b"), step("x^2 >= 0"))
    done, strict = verify(partial), verify(partial, "--strict", "--json")
    assert done.returncode == 0 and "Accepted" not in done.stdout
    assert done.stdout.startswith("Checked in part. Replayed 1 of 2 steps") and "solver's word: a." in done.stdout
    summary = json.loads(strict.stdout)
    assert (strict.returncode, summary["accepted"], summary["complete"], summary["solver"]) == (1, False, False, 1)
    assert [gap["id"] for gap in summary["not_replayed"]] == ["a"]


def test_an_undecided_step_is_named_and_fails_nothing(verify):
    done = verify(document(certified("x = x", id="b"), step("x > 0", "unknown", None)), "--strict")
    assert done.returncode == 0 and done.stdout.startswith("Accepted. Replayed 1 of 2") and "replay: a." in done.stdout
    assert "0 are definitions and 1 is undecided" in done.stdout


def test_the_paper_passes_strictly(verify, results):
    done = verify(results.proofs(), "--strict")
    assert done.returncode == 0 and done.stdout.startswith("Accepted. Replayed") and "taken on trust" in done.stdout


def test_the_theorems_of_the_first_release_are_left_on_trust(root):
    released = json.loads((root / "tests/release/0.1.0/proofs.json").read_text(encoding="utf-8"))
    assert replay(released)["theorem"] == 8
    assert [gap.id for gap in gaps(released)] == [r["id"] for r in released["steps"] if "theorem" in r]


def test_a_proof_that_may_pass_over_a_derivative_is_not_counted_as_replayed():
    absurd = {"rule": "sum", "shows": "false", "by": ["h", "#1"], "equals": "0", "times": "2*sqrt(x^4)"}
    proof = {"rule": "contradiction", "as": "#1", "then": absurd}
    forged = certified("x != 0", "certificate", assumptions={"h": "diff(sqrt(x^4), x) >= 0"}) | {"proof": proof}
    assert replay(document(forged))["certificate"] == 1
    assert [gap.id for gap in gaps(document(forged)) if "derivative" in gap.reason] == ["a"]
