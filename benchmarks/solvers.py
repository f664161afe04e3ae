"""The paper's inequalities with every name written out, radicals included, and with no lemma and no hint.

python benchmarks/solvers.py [--z3]    with the flag, beside Z3 alone, in under half a minute
"""

import argparse
import multiprocessing
import time
from collections.abc import Callable, Iterator

import cvc5
import sympy
import z3

from isr_symbolic.engine import checker
from isr_symbolic.engine.obligation import smt2
from isr_symbolic.engine.pool import Pool
from isr_symbolic.engine.store import Store
from isr_symbolic.kernel.meaning import analyse, bare
from isr_symbolic.kernel.terms import Term, node, subterms
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.language.symbolic import to_sympy
from isr_symbolic.model import library
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.reading.loader import load, single_claim
from isr_symbolic.search.problem import connected

SECONDS = 10.0
TARGET = 0.5  # of Z3's time, with certificates and with no store
Answer = bool | None


def inequalities() -> Iterator[tuple[str, Derivation, bool]]:
    """Each step that is an inequality and has a radical in it or in its assumptions, with its truth."""
    for d in map(load, library.paper()):
        hypotheses = {name for step in d.steps if step.theorem for name in step.theorem.hypotheses}
        for step in (s for s in d.steps if s.claim and s.id not in hypotheses):
            claim = bare(d.scope.unfold(step.claim))
            given = connected([bare(d.scope.unfold(a.formula)) for a in d.assumptions_of(step)], claim.symbols)
            ops = {t.op for t in subterms(claim)}
            if claim.symbols and ops & {"<", "<=", ">", ">="} and "√" in ops and "exists" not in ops:
                texts = [show(spelled(f)) for f in (claim, *given)]
                yield step.id, single_claim(texts[0], texts[1:]), step.expect == "proved"


def by_ask(d: Derivation) -> Answer:
    def convert(f: Term) -> sympy.Basic:
        core = analyse(d.scope.unfold(f))[1]
        return to_sympy(core, {name: sympy.Symbol(name, real=True) for name in core.symbols})

    try:
        return sympy.ask(convert(d.steps[0].claim), convert(node("and", *(a.formula for a in d.steps[0].given))))
    except (ValueError, TypeError):
        return None


def by_z3(d: Derivation) -> Answer:
    solver = z3.Solver()
    solver.from_string(smt2(d, d.steps[0]))
    return {"unsat": True, "sat": False}.get(str(solver.check()))


def by_cvc5(d: Derivation) -> Answer:
    solver = cvc5.Solver(manager := cvc5.TermManager())
    parser = cvc5.InputParser(solver, symbols := cvc5.SymbolManager(manager))
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, smt2(d, d.steps[0]), "claim")
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said = command.invoke(solver, symbols)
    return {"unsat": True, "sat": False}.get(said.strip())


def limited(decide: Callable[[Derivation], Answer], d: Derivation) -> tuple[Answer, float]:
    """In a process of its own, killed at the limit. Libraries are already imported, so only the deciding is timed."""
    fork = multiprocessing.get_context("fork")
    receiver, sender = fork.Pipe(duplex=False)
    process = fork.Process(target=lambda: sender.send(decide(d)))
    start = time.perf_counter()
    process.start()
    answer = receiver.recv() if receiver.poll(SECONDS) else None
    seconds = time.perf_counter() - start
    process.kill()
    process.join()
    return answer, seconds


def by_product(cases: list[tuple[str, Derivation, bool]], quick: bool) -> tuple[list[tuple[Answer, float]], int]:
    """The answers and times, and how many verdicts the kernel checked."""
    outcomes, checked = [], 0
    with Pool(1, Store(enabled=False)) as pool:
        checker.check([single_claim("x = x", [])], pool)  # the worker's imports are not timed either
        for _, d, _ in cases:
            start = time.perf_counter()
            result = checker.check([d], pool, seconds=SECONDS, quick=quick).steps[0]
            outcomes.append(({"proved": True, "refuted": False}.get(result.verdict), time.perf_counter() - start))
            checked += result.evidence in ("certificate", "witness")
    return outcomes, checked


def main(z3_alone: bool = False) -> None:
    cases = list(inequalities())
    others = {"Z3": by_z3} if z3_alone else {"SymPy's ask": by_ask, "Z3": by_z3, "cvc5": by_cvc5}
    runs = {name: [limited(decide, d) for _, d, _ in cases] for name, decide in others.items()}
    runs["isr-symbolic --quick"], _ = by_product(cases, quick=True)
    runs["isr-symbolic"], checked = by_product(cases, quick=False)
    print(f"{len(cases)} inequalities, {sum(truth for *_, truth in cases)} of them true, with {SECONDS:g} s each on one core.\n")
    print("| | decided | wrong | seconds in all | time / Z3's |\n|---|---|---|---|---|")
    for name, outcomes in runs.items():
        decided = [answer is truth for (answer, _), (*_, truth) in zip(outcomes, cases, strict=True) if answer is not None]
        total = sum(seconds for _, seconds in outcomes)
        print(f"| {name} | {len(decided)} | {decided.count(False)} | {total:.1f} | {total / sum(s for _, s in runs['Z3']):.2f} |")
    share = sum(s for _, s in runs["isr-symbolic"]) / sum(s for _, s in runs["Z3"])
    outcome = "met" if share <= TARGET else "missed"
    print(f"\nWith certificates it takes {share:.2f} of Z3's time. The target of {TARGET} is {outcome}.")
    slowest = sorted(zip(runs["isr-symbolic"], cases, strict=True), key=lambda pair: -pair[0][1])[:4]
    print(f"\nThe kernel checked {checked} of isr-symbolic's verdicts. Its slowest: ", end="")
    print(", ".join(f"{name} ({seconds:.1f} s)" for (_, seconds), (name, *_) in slowest) + ".")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--z3", action="store_true", help="leave out SymPy and cvc5")
    main(parser.parse_args().z3)
