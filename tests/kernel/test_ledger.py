"""The kernel accepts the paper's evidence, and nothing that has been tampered with."""

import ast
import copy
import json
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from isr_symbolic.kernel.algebra import exact_sign, expand
from isr_symbolic.kernel.ledger import Ledger, replay, seal
from isr_symbolic.kernel.meaning import Scope, bare
from isr_symbolic.kernel.terms import Rejected, read
from isr_symbolic.language.symbolic import to_sympy


@pytest.fixture(scope="module")
def proofs(results):
    return json.loads(json.dumps(results.proofs()))


def excerpt(proofs, step_id):
    """One step with those that it uses, and the record of that step."""
    wanted = {step_id}
    for record in reversed(proofs["steps"]):
        wanted.update(record.get("uses", ()) if record["id"] in wanted else ())
    document = copy.deepcopy(proofs | {"steps": [r for r in proofs["steps"] if r["id"] in wanted]})
    return document, document["steps"][-1]


def resealed(document):
    """As a forger would leave it, so that only the mathematics can object."""
    definitions = {file["name"]: file["definitions"] for file in document["files"]}
    for record in document["steps"]:
        record["seal"] = seal(record, definitions[record["file"]])
    return document


def test_it_imports_the_standard_library_alone(root):
    for path in (kernel := root / "isr_symbolic/kernel").rglob("*.py"):
        for statement in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(statement, ast.Import):
                assert {alias.name.split(".")[0] for alias in statement.names} <= sys.stdlib_module_names, path
            elif isinstance(statement, ast.ImportFrom):
                within = 1 <= statement.level <= len(path.relative_to(kernel).parts)
                assert within or (not statement.level and statement.module.split(".")[0] in sys.stdlib_module_names), path


def test_verify_loads_no_algebra_system_and_no_solver(root):
    command = [sys.executable, "-X", "importtime", "-m", "isr_symbolic", "verify", root / "reports/proofs.json"]
    done = subprocess.run(command, capture_output=True, text=True)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "isr_symbolic" in loaded
    assert not loaded & {"sympy", "z3", "highspy", "flint", "numpy", "lark"}


def test_the_paper_replays(proofs, results):
    tally = replay(proofs)
    assert (
        tally.total() == len(results)
        and tally["solver"] == 0
        and tally["theorem"] == sum(r.step.theorem is not None for r in results) > 0
    )


EDITS = {
    "claim": ("S25", lambda r: r.update(claim="diff(W_2, beta) > 1")),
    "assumption weakened": ("S25", lambda r: r["assumptions"].update({"b >= 2*c": "b >= c"})),
    "assumption removed": ("S22", lambda r: r["assumptions"].pop("coexistence")),
    "assumption made impossible": ("B-positive", lambda r: r["assumptions"].update(complexity="d^2 < 0")),
    "coefficient": ("B-positive", lambda r: r["proof"].update(equals=r["proof"]["equals"] + " + c")),
    "citation": ("B-positive", lambda r: r["proof"]["by"].pop()),
    "verdict to refuted": ("B-positive", lambda r: r.update(verdict="refuted", evidence="witness")),
    "verdict to proved": ("z0-below-z2", lambda r: r.update(verdict="proved")),
    "verdict to undefined": ("z0-below-z2", lambda r: r.update(verdict="undefined")),
    "evidence": ("B-positive", lambda r: r.update(evidence="identity")),
    "witness": ("z0-below-z2", lambda r: r["point"].update(beta="100")),
    "domain proof": ("S14", lambda r: r["domain"].pop()),
    "example": ("B-positive", lambda r: r.pop("point")),
    "cites itself": ("S22", lambda r: r["uses"].append("S22")),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_is_rejected_by_the_mathematics_alone(proofs, edit):
    step_id, change = EDITS[edit]
    document, record = excerpt(proofs, step_id)
    replay(document)
    change(record)
    with pytest.raises(Rejected, match=f"^step {step_id}: (?!it, or a definition, was edited)"):
        replay(resealed(document))


def test_an_edit_that_the_evidence_survives_is_still_noticed(proofs):
    document, record = excerpt(proofs, "B-positive")
    record["assumptions"]["complexity"] = "d >= -1"
    with pytest.raises(Rejected, match="step B-positive: it, or a definition, was edited"):
        replay(document)


def test_an_edited_definition_is_rejected(proofs):
    document, _ = excerpt(proofs, "S11")
    document["files"][0]["definitions"]["G(z)"] += " + 1"
    with pytest.raises(Rejected, match="step S11: (?!it, or a definition, was edited)"):
        replay(resealed(document))


def test_a_used_step_cannot_be_removed_or_come_later(proofs):
    document, _ = excerpt(proofs, "S25")
    for steps in ([r for r in document["steps"] if r["id"] != "S22"], document["steps"][::-1]):
        with pytest.raises(Rejected, match="step S25: it uses"):
            replay(document | {"steps": steps})


def test_steps_cannot_cite_each_other_in_a_circle():
    def record(me, other):
        proof = {"rule": "sum", "shows": "x > 0", "by": [other]}
        fields = {"claim": "x > 0", "assumptions": {}, "point": {"x": "1"}, "domain": [], "proof": proof, "uses": [other]}
        return {"id": me, "file": "f", "verdict": "proved", "evidence": "certificate", **fields}

    document = {"format": 1, "files": [{"name": "f", "definitions": {}}], "steps": [record("a", "b"), record("b", "a")]}
    with pytest.raises(Rejected, match="step a: it uses 'b'"):
        replay(resealed(document))


def line(shows, by=(), **parts):
    return {"rule": "sum", "shows": shows, "by": list(by), **parts}


FORGERIES = {
    "a radical as a square": ("x >= 0", line("x >= 0", equals="sqrt(x)^2")),
    "a cancelled pole": ("x^2 > 0", line("x^2 > 0", times="1/x^2", equals="1")),
    "a zero multiplier": ("x >= 0", line("x >= 0", times="0", equals="0")),
    "a weak multiplier": (
        "y*x^2 >= 0 implies y >= 0",
        {"rule": "or", "pick": 1, "as": "h", "then": line("y >= 0", ["h"], times="x^2", equals="y*x^2")},
    ),
    "a weak sum": ("x^2 > 0", line("x^2 > 0")),
    "another goal": ("x > 0", line("1 > 0")),
    "cases with a gap": ("x^2 > 0", {"rule": "cases", "of": "x > 0 or x < 0", "as": "h", "each": [line("x^2 > 0", ["h"])] * 2}),
    "an unproved lemma": (
        "x > 0",
        {"rule": "have", "that": "x > 0", "as": "h", "first": line("x > 0", ["h"]), "then": line("x > 0", ["h"])},
    ),
    "half a conjunction": ("1 > 0 and x > 0", {"rule": "and", "each": [line("1 > 0")]}),
    "an imaginary witness": (
        "exists t: t^2 < 0",
        {"rule": "take", "values": {"t": "sqrt(-1)"}, "then": line("sqrt(-1)^2 < 0", equals="1")},
    ),
    "a stale symbol": (
        "(exists t: t > 0) implies x > 0",
        {
            "rule": "or",
            "pick": 1,
            "as": "h",
            "then": {"rule": "obtain", "from": 0, "names": {"t": "x"}, "as": "k", "then": line("x > 0", ["k"])},
        },
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_plausible_proof_of_a_false_claim_is_rejected(name):
    claim, proof = FORGERIES[name]
    record = {
        "id": "a",
        "verdict": "proved",
        "claim": claim,
        "assumptions": {},
        "uses": [],
        "point": {},
        "domain": [],
        "proof": proof,
    }
    with pytest.raises(Rejected, match="certificate|rule of proof|cases|not new"):
        Ledger({}).admit(record)


def leaves(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [path] + [leaf for key, item in items for leaf in leaves(item, (*path, key))]


def put(document, path, change):
    for key in path[:-1]:
        document = document[key]
    document[path[-1]] = change(document[path[-1]])


SOME = ["B-positive", "S13.if", "S22", "S25", "S17", "S35", "cost-limit", "mutants-repelled", "z0-below-z2.corrected"]


@given(st.sampled_from(SOME), st.data(), st.sampled_from(["2*({})", "({}) + c", "-({})", "({}) - 1/1000"]))
@settings(max_examples=60)
def test_a_damaged_certificate_is_rejected(proofs, step_id, data, damage):
    document, record = excerpt(proofs, step_id)

    def at(path):
        value = record
        for key in path:
            value = value[key]
        return value

    # A contradiction or an identity stays one when it is scaled, so those are left out.
    sums = [p for p in leaves(record) if p[-1:] == ("equals",) and at(p) != "0" and at(p[:-1])["shows"] != "false"]
    put(record, data.draw(st.sampled_from(sums)), damage.format)
    with pytest.raises(Rejected, match="not identical"):
        replay(resealed(document))


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text("xb1209^/*()+-<=>,:. sqrtifdex", max_size=14),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["rule", "then", "by", "x"]), inner, max_size=2),
    max_leaves=4,
)


@given(st.sampled_from([*SOME, "z0-below-z2", "welfare-without-benchmark", "ALLD-sink"]), st.data(), JUNK)
@settings(max_examples=250)
def test_junk_anywhere_in_a_step_is_rejected_cleanly(proofs, step_id, data, junk):
    document, record = excerpt(proofs, step_id)
    before = json.dumps(record)
    put(record, data.draw(st.sampled_from(leaves(record)[1:])), lambda _: junk)
    if json.dumps(record) != before:
        with pytest.raises(Rejected):
            replay(document)


@pytest.mark.parametrize(
    "claim", ["9^(9^(9^9)) > 0", "(" * 10_000 + "x", "(a + b + c + d + e)^500 > 0", "x^(1/10^9) > 0", "1" * 9999 + " >", ""]
)
def test_the_reader_refuses_a_bomb(proofs, claim):
    document, record = excerpt(proofs, "z0-below-z2")
    record.update(claim=claim, point=record["point"] | {"a": "sqrt(2)", "e": "sqrt(3)", "x": "1", "y": "0", "z": "0"})
    with pytest.raises(Rejected, match="step z0-below-z2"):
        replay(resealed(document))


NUMBERS = st.recursive(
    st.sampled_from(["1", "2", "3", "sqrt(2)", "sqrt(3)", "sqrt(6)", "sqrt(8)", "2^(1/3)", "rootof(t^3 - t - 1, t, 1, 2)"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner)
        | st.builds("sqrt({}^2 + 1)".format, inner.map("({})".format))
    ),
    max_leaves=5,
)


@given(NUMBERS)
@settings(max_examples=100)
def test_the_sign_of_an_algebraic_number(text):
    term = bare(Scope({}).unfold(read(text)))
    value = Fraction(str(sympy.N(to_sympy(term), 60)))
    assert exact_sign(expand(term)) == (0 if abs(value) < Fraction(1, 10**50) else 1 if value > 0 else -1)


@pytest.mark.parametrize("text", ["2^-1*4", "1/-2*4", "2^3^2", "true iff true iff false", "rootof(t^2 + 1, t, 0, 1)"])
def test_the_reader_refuses_what_a_person_might_read_otherwise(text):
    with pytest.raises(Rejected):
        Scope({}).unfold(read(text))


def test_an_unknown_format_is_refused(proofs):
    with pytest.raises(Rejected, match="format 2"):
        replay(proofs | {"format": 2})
