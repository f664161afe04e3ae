"""Of the proofs that the kernel would accept, the search gives a short one."""

import json

import pytest

from isr_symbolic.kernel.records import And, Cases, Contradiction, Have, Obtain, Or, Sum, Take

SIMPLEX = ["x >= 0", "y >= 0", "z >= 0", "x + y + z = 1"]


def parts(proof):
    yield proof
    for inner in [*proof.get("each", ()), *(proof[key] for key in ("first", "then") if key in proof)]:
        yield from parts(inner)


def rules(result):
    return [part["rule"] for part in parts(result.record["proof"])]


def test_a_value_is_put_in_before_the_simplex(prove):
    proof = prove("b*(x + z*(x + z)) = b*z^2", *SIMPLEX, "x = 0").record["proof"]
    assert (proof["equals"], proof["by"]) == ("(b*z + b)*x", ["x = 0"])


def test_a_multiple_of_one_equation_cites_no_other(prove):
    assert prove("(x + y + z)*w = w", "y = 0", "x + y + z = 1").record["proof"]["by"] == ["x + y + z = 1"]


def test_the_multiplier_of_an_elimination_is_in_lowest_terms(prove):
    given = ["a > 0", "b > 0", "x + y + z = 1", "a*z - b*y = a*x - b*z", "a*x - b*z = a*y - b*x"]
    assert prove("x = 1/3", *given).record["proof"]["times"] == "a^2 + a*b + b^2"


def test_a_common_factor_is_taken_out(prove):
    assert prove("a*x*y + b*x*y > a*x + b*x", "a > 0", "b > 0", "x > 0", "y > 1").record["proof"]["equals"] == "x*(y - 1)*(a + b)"


def test_a_sign_shows_in_the_same_line_that_a_term_is_not_zero(prove):
    assert rules(prove("x != 1", "x > 2")) == ["sum"]


def test_a_needless_contradiction_is_turned_round(results):
    assert "contradiction" not in rules(results["S13.if"]) + rules(results["no-roots-defection.2"])


def test_a_case_that_is_not_used_is_the_whole_proof(prove):
    assert rules(prove("x^2*(y^2 + 1) > 1", "x > 1 or x < -1", "y > 0 or y < 5")).count("cases") == 1


def test_an_impossible_premise_is_refuted_and_the_conclusion_left_alone(prove):
    proof = prove("x > 0 implies x^3 + y^2 >= 0 and y > x", "x < -z", "z > 0").record["proof"]
    assert (proof["pick"], proof["then"]["shows"]) == (0, "x <= 0")


def test_a_lemma_is_cited_and_not_derived_again(results):
    lines = [part for part in parts(results["S13-any-benefit.only-if"].record["proof"]) if part["rule"] == "sum"]
    assert len(lines[-1]["equals"]) < 100


def test_a_root_is_compared_with_a_quotient_kept_whole(results):
    assert "A - 2*B*z0" in json.dumps(results["z0-below-z2.corrected"].record["proof"])


@pytest.mark.parametrize("claim", ["sqrt(x^2) = abs(x)", "sqrt(x^2*y^2) = abs(x*y)"])
def test_no_line_is_offered_that_the_kernel_would_refuse(prove, claim):
    """Dividing the root's equation by √(x²) − x gives a shorter line, which is no identity."""
    assert prove(claim).evidence == "identity"


def test_a_proof_holds_only_what_the_kernel_reads_and_what_it_cites(results):
    known = {"by"}.union(*(rule.__annotations__ for rule in (Sum, And, Or, Have, Contradiction, Cases, Take, Obtain)))
    assert {key for r in results if "proof" in r.record for part in parts(r.record["proof"]) for key in part} <= known
