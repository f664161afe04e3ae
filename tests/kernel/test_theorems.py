"""Each sentence that a theorem writes follows from its hypotheses, and the kernel writes them again to replay it."""

import copy
import json

import pytest

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.ledger import gaps, replay, seal
from isr_symbolic.kernel.terms import Rejected
from isr_symbolic.model import library
from isr_symbolic.model.reading import loader
from isr_symbolic.model.source import Table


def game(step, a='"-2"', b='"1"', c='"y*k"'):
    """As it stands, B beats both others, and only along the edge x = 0 does k matter."""
    return f"""
parameters = ["k", "m"]
[assume]
small = "0 < k < 1/2"
[strategies]
A = {{ share = "x", payoff = {a} }}
B = {{ share = "y", payoff = {b} }}
C = {{ share = "z", payoff = {c} }}
[[step]]
id = "t"
{step}
"""


DOMINANCE = 'theorem = "dominance"\ndominated = "A"\nby = "B"\n'
TRAPPING = 'theorem = "trapping-region"\nrises = "B"\nabove = "1/2"\n'
MANIFOLD = 'theorem = "stable-manifold"\nsaddle = "x = 0 and z = 1/2"\n'


def load(text):
    return loader.build(Table.parse(text, "game.toml"))


def test_a_sentence_about_an_edge_where_a_payoff_jumps_says_which_formulas_it_means(check):
    jumping = '"1", when = { "x = 0" = "2*z - 2" }'
    results = check(game(DOMINANCE + 'limits = ["B"]', '"-1"', jumping, '"-z/2 - y/2"'))
    assert results["t"].verdict == "proved"
    assert [r.step.text for r in results.steps[:-1]] == [
        "B strictly dominates A (by the interior formulas).",
        "The edge `x = 0` has no mixed rest point (by the interior formulas).",
        "B invades C (by the interior formulas).",
    ]


@pytest.mark.parametrize("cited", [DOMINANCE, TRAPPING, MANIFOLD])
@pytest.mark.parametrize(
    ("limit", "fault"),
    [
        ("x = 0 and z = sqrt(-1)", "not defined"),
        ("y = 0 and z = 1/0", "not defined"),
        ("x = 0 and z = 2", "outside the simplex"),
        ("x = 1 and y = 1", "outside the simplex"),
        ("x = -1 and z = k", "outside the simplex"),
    ],
)
def test_a_limit_that_is_no_point_of_the_simplex_is_bad_input(cited, limit, fault):
    with pytest.raises(InputError, match=fault):
        load(game(f'{cited}limits = ["A", "{limit}"]'))


@pytest.mark.parametrize(
    ("step", "verdict"),
    [
        (DOMINANCE + 'limits = ["B", "x = 0 and z = sqrt(-k)"]', "undefined"),
        (DOMINANCE + 'limits = ["B", "x = 0 and z = 3*k"]', "refuted"),
        (TRAPPING + 'limits = ["y = 0 and z = 1/(1 + m - m*1 - 1)"]', "undefined"),
    ],
)
def test_a_limit_that_depends_on_parameters_is_a_hypothesis(check, step, verdict):
    *others, last, theorem = check(game(step))
    assert {r.verdict for r in others} == {"proved"} and (last.verdict, theorem.verdict) == (verdict, "unknown")


def test_a_point_may_be_piecewise_or_leave_nothing_for_the_last_share(check):
    assert check(game(DOMINANCE + 'limits = ["B", "z = max(k, 1/4) and x = k"]'))["t"].verdict == "proved"
    result = check(game('theorem = "linearisation"\npoint = "x = 0 and y = 1"\nis = "sink"'))["t"]
    assert (result.verdict, result.record["statement"]) == ("proved", "The rest point B is asymptotically stable.")


BENCHMARK = """
[[step]]
id = "iir"
given = ["{given}"]
theorem = "dominance"
fixed = {{ beta = "0", gamma = "0", d = "0" }}
dominated = "ALLC"
by = "ALLD"
limits = ["{limit}"]
"""


@pytest.mark.parametrize(
    ("given", "limit", "verdict"),
    [
        ("b > 2*c", "x = 0 and z = z0", "proved"),
        ("b > 2*c", "ALLD", "unknown"),
        ("b <= 2*c", "ALLD", "proved"),
        ("b > c", "x = 0 and z = z0", "unknown"),
    ],
)
def test_the_benchmark_game_of_the_paper(check, given, limit, verdict):
    text = library.paper()[0].read_text(encoding="utf-8") + BENCHMARK.format(given=given, limit=limit)
    results = check(text, only=["iir"])
    assert results["iir"].verdict == verdict
    assert results["iir"].step.theorem.conclusion.endswith(", in the game with `beta = 0`, `d = 0` and `gamma = 0`.")
    assert replay(results.proofs())["theorem"] == (verdict == "proved") and not gaps(results.proofs())


@pytest.mark.parametrize(
    ("b", "c", "limit", "verdict"),
    [
        ("0", "z*(1 - 2*z)", "x = 0 and z = 1/2", "proved"),
        ("0", "z*(2*z - 1)", "x = 0 and z = 1/2", "unknown"),  # both vertices attract
        ("0", "z*(2*z - 1)^2*(z - 2)", "x = 0 and z = 1/2", "unknown"),  # B attracts, though no eigenvalue says so
        ("y*(1 - 2*y)", "0", "x = 0 and z = 1/2", "proved"),
        ("y*(2*y - 1)^2*(y - 2)", "0", "x = 0 and z = 1/2", "unknown"),
        ("0", "z", "C", "proved"),
        ("0", "-z*y", "C", "unknown"),
    ],
)
def test_a_vertex_with_a_zero_eigenvalue_is_ruled_out_only_if_it_repels(check, b, c, limit, verdict):
    assert check(game(f'{DOMINANCE}limits = ["{limit}"]', b=f'"{b}"', c=f'"{c}"'))["t"].verdict == verdict


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ('fixed = { x = "0" }', "not a parameter"),
        ('fixed = { kk = "0" }', "not a parameter"),
        ('fixed = { k = "x" }', "depends on the shares"),
        ('fixed = { k = "2*k" }', "depends on a parameter that is fixed"),
        ('fixed = { k = "0" }\ngiven = ["m > k"]', r"write subs\(m > k, k = 0\)"),
        ('fixed = "k = 0"', "must be a table"),
    ],
)
def test_what_cannot_be_fixed(keys, fault):
    with pytest.raises(InputError, match=fault):
        load(game(f'{DOMINANCE}limits = ["B"]\n{keys}'))


def test_a_fixed_value_replaces_the_parameter(check):
    assert check(game(DOMINANCE + 'limits = ["B"]\nfixed = { k = "2" }'))["t"].verdict == "unknown"
    assert check(game(DOMINANCE + 'limits = ["B"]\nfixed = { k = "1/0" }'))["t"].verdict == "unknown"


@pytest.fixture(scope="module")
def written(check):
    return json.loads(json.dumps(check(game(DOMINANCE + 'limits = ["B"]')).proofs(), sort_keys=True))


def restrict(file, record):
    record["assumptions"]["few"] = "z < 1/2"
    record["point"].update(x="1", y="0", z="0")


def move_the_limit(file, record):
    record["citation"]["about"]["limits"] = [{"x": "0", "y": "0", "z": "1"}]
    record["statement"] = "Every interior orbit converges to C."


def swap_names(file, record):
    _, b, c = file["model"]["populations"][0]
    b["name"], c["name"] = "C", "B"
    record["citation"]["about"]["by"] = "C"
    record["statement"] = "Every interior orbit converges to C."


def shrink_the_region(file, record):
    restrict(file, record)
    file["model"]["region"] += " and z < 1/2"


FORGERIES = {
    "statement": (lambda _, r: r.update(statement="Every interior orbit converges to C."), "does not say what follows"),
    "verdict": (lambda _, r: r.update(verdict="refuted"), "does not say what follows"),
    "theorem's name": (lambda _, r: r.update(theorem="Fermat's last theorem"), "does not say what follows"),
    "a claim beside it": (lambda _, r: r.update(claim="1 = 2"), "does not fit"),
    "a hypothesis left out": (lambda _, r: r["uses"].pop(), "hypothesis 3"),
    "limit": (move_the_limit, "hypothesis 3"),
    "no limit": (lambda _, r: r["citation"]["about"].update(limits=[]), "needs a point"),
    "limit off the simplex": (lambda _, r: r["citation"]["about"]["limits"][0].update(z="1"), "do not add up"),
    "fixed value": (lambda _, r: r["citation"].update(fixed={"k": "2"}), "hypothesis 2"),
    "fixed share": (lambda _, r: r["citation"].update(fixed={"x": "0"}), "not a parameter"),
    "unknown theorem": (lambda _, r: r["citation"].update(theorem="folk"), "knows no theorem"),
    "no citation": (lambda _, r: r.pop("citation"), "needs both"),
    "no model": (lambda f, _: f.pop("model"), "needs both"),
    "assumption on the shares": (restrict, "restricts the state"),
    "region": (shrink_the_region, "is the simplex"),
    "names": (swap_names, "not the one that the file defines"),
    "rate": (lambda f, _: f["definitions"].update(xdot="-x"), "replicator equation"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forged_theorem_step_is_rejected(written, name):
    assert replay(written)["theorem"] == 1 and not gaps(written)
    document, (forge, reason) = copy.deepcopy(written), FORGERIES[name]
    forge(document["files"][0], document["steps"][-1])
    for record in document["steps"]:
        record["seal"] = seal(record, document["files"][0]["definitions"])
    with pytest.raises(Rejected, match=f"^step t: .*{reason}"):
        replay(document)


def test_a_jacobian_is_not_taken_from_the_file_on_trust(check):
    document = check(game('theorem = "linearisation"\npoint = "B"\nis = "sink"')).proofs()
    definitions = document["files"][0]["definitions"] = document["files"][0]["definitions"] | {"trJ": "J_22 + J_11 + 0"}
    for record in document["steps"]:
        if record["id"] == "t.2":  # whatever the forged name makes of it, let it pass
            record.update(solver="Z3", evidence="solver")
        record["seal"] = seal(record, definitions)
    with pytest.raises(Rejected, match="^step t: .*hypothesis 2"):
        replay(document)
