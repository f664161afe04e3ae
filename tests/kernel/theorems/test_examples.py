"""What the shipped files conclude by theorems, all of it replayed."""

import json

import pytest

from isr_symbolic.kernel.ledger import gaps, replay
from isr_symbolic.model import library
from isr_symbolic.model.reading import loader

CONCLUSIONS = {
    "feedback": {
        **{f"corner-{x}{n}": f"({x}, {n}) is a saddle" for x in (0, 1) for n in (0, 1)},
        "sink": "(xstar, nstar) is asymptotically stable",
        "source": "(xstar, nstar) is a source",
        "cycles": "(xstar, 1/2) is a centre",
    },
    "punishment": {"invariant": "W is constant along orbits in the interior"},
    "rock-paper-scissors": {"cycles": "is a centre", "no-cycles": "No closed orbit", "converges": "every interior orbit"},
    "errors": {"persists": "there is exactly one rest point near it, which is asymptotically stable"},
}


@pytest.mark.parametrize(
    "name", ["punishment", *(pytest.param(n, marks=pytest.mark.slow) for n in CONCLUSIONS if n != "punishment")]
)
def test_an_example_reaches_its_conclusions(check, name):
    results = check([loader.load(*library.collections()[name])], only=list(CONCLUSIONS[name]))
    for step, words in CONCLUSIONS[name].items():
        assert (results[step].verdict, results[step].evidence) == ("proved", "theorem")
        assert words in results[step].record["statement"]
    document = json.loads(json.dumps(results.proofs()))
    assert replay(document)["theorem"] == len(CONCLUSIONS[name]) and not gaps(document)


def test_the_feedback_model_conserves_nothing_between_unlike_environments(check):
    results = check([loader.load(*library.collections()["feedback"])], only=["cycles"], drop=["a0 = a1"])
    assert results["cycles"].reason == "its hypothesis cycles.1 is refuted"


def test_the_papers_mixture_persists_only_where_it_exists(check, paper):
    assert check(paper, only=["small-noise"])["small-noise"].record["statement"].endswith("stable and lies on the same face.")
    assert check(paper, only=["small-noise"], drop=["Delta_d > 0"])["small-noise"].verdict == "unknown"
