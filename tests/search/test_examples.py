"""The examples in the search's docstrings."""

import doctest
import importlib
import pkgutil
from math import inf

import pytest

from isr_symbolic import search
from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.proofs import check, facts_of
from isr_symbolic.kernel.terms import read
from isr_symbolic.language.folding import Folder, spelled, unfolded
from isr_symbolic.language.printer import show
from isr_symbolic.search.analysis.prover import AnalyticProver
from isr_symbolic.search.budgets import Effort
from isr_symbolic.search.certificates.attempt import Attempt, Guidance
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.storing import stored
from isr_symbolic.search.prover import Prover

SCOPE = Scope({})


def formula(text, integers=""):
    return analyse(SCOPE.reading(integers.split()).unfold(read(text)))[1]


def proves(tactic, claim, *given):
    """Whether one tactic finds a proof. The kernel raises if it is no proof."""
    goal, facts = formula(claim), [fact for text in given for fact in facts_of(text, formula(text))]
    prover = Prover(Guidance(Folder(SCOPE)), inf)
    if tactic.__module__.startswith("isr_symbolic.search.analysis"):
        prover = AnalyticProver(prover)
        prover.allow(Effort.SHORT, inf)
    attempt = Attempt(prover, goal, Context(facts, [f for _, f in facts], goal.symbols), Effort.SHORT, 0)
    if draft := next(filter(None, tactic(attempt)), None):
        check(stored(draft, Folder(SCOPE)), goal, facts, SCOPE)
    return draft is not None


WORDS = {"term": lambda text: unfolded(read(text)), "shown": lambda t: show(spelled(t))}
WORDS |= {"formula": formula, "proves": proves, "inf": inf}
MODULES = [module.name for module in pkgutil.walk_packages(search.__path__, search.__name__ + ".")]
EXAMPLES = [
    example
    for name in [*MODULES, "isr_symbolic.language.algebraic"]
    for example in doctest.DocTestFinder().find(importlib.import_module(name), extraglobs=WORDS)
    if example.examples
]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name.removeprefix("isr_symbolic."))
def test_example(example):
    assert doctest.DocTestRunner(verbose=False).run(example).failed == 0


def test_a_tactic_proves_nothing_false():
    from isr_symbolic.search.tactics.inequalities import by_factoring

    assert not proves(by_factoring, "1/x^2 < 1", "x > 0")
