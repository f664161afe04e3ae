"""The rewritings that make Z3 fast must not change its answers."""

import time

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from isr_symbolic.kernel.meaning import Scope, assumed
from isr_symbolic.kernel.terms import read
from isr_symbolic.search.problem import flat
from isr_symbolic.search.solver.portfolio import satisfiable
from isr_symbolic.search.solver.smtlib import literal_script
from isr_symbolic.search.solver.tuning import Tuned
from isr_symbolic.search.witnesses.points import find_point, satisfies

TERMS = [
    "a",
    "b",
    "c",
    "0",
    "1",
    "a*b",
    "a - b",
    "a/b",
    "1/(a - c)",
    "(a/b)/c",
    "sqrt(a)",
    "sqrt(a/c)",
    "(b + sqrt(b^2 - a*c))/a",
    "a*c^2",
    "2*b",
]
RELATIONS = st.builds(
    "{} {} {}".format, st.sampled_from(TERMS), st.sampled_from([">", ">=", "=", "=", "!="]), st.sampled_from(TERMS)
)
FORMULAS = st.lists(
    RELATIONS | st.sampled_from(["a > 0", "c > 0"]) | st.builds("{} implies {}".format, RELATIONS, RELATIONS),
    min_size=1,
    max_size=4,
)


def answer(script):
    solver = z3.Tactic("qfnra-nlsat").solver()
    solver.set("rlimit", 2_000_000)
    solver.from_string(script.text)
    return str(solver.check())


@pytest.mark.slow
@given(FORMULAS)
@settings(max_examples=250)
def test_every_encoding_gives_the_literal_answer(texts):
    formulas = flat(*(assumed(Scope({}).unfold(read(text))) for text in texts))
    expected, tuned = answer(literal_script(formulas)), Tuned(formulas)
    for cases in (tuned.whole(), *tuned.splits()):
        found = {answer(script) for script in cases}
        assert "unknown" in (expected, *found) or ("sat" in found) == (expected == "sat")


@given(FORMULAS)
@settings(max_examples=60)
def test_a_point_found_through_the_rewritings_satisfies_the_original(texts):
    formulas = flat(*(assumed(Scope({}).unfold(read(text))) for text in texts))
    possible, found = satisfiable(formulas, time.monotonic() + 60).possible, find_point(formulas, time.monotonic() + 60)
    assert found.possible == possible
    assert not possible or satisfies(formulas, found.point)
