"""Sentences about results that the terminal, the notebook and the appendix share."""

from collections import Counter

from isr_symbolic.engine.results import Result, Results
from isr_symbolic.kernel.records import Evidence
from isr_symbolic.kernel.terms import Term
from isr_symbolic.model.changes import Changes
from isr_symbolic.report.text.prose import Line, Ref, Text, listed

EVIDENCE: dict[Evidence, str] = {
    "identity": "both sides multiply out to the same expression; checked by the kernel",
    "certificate": "an identity whose terms have evident signs; checked by the kernel",
    "witness": "exact values at which the statement was evaluated; checked by the kernel",
    "theorem": "a named textbook theorem whose hypotheses are checked steps",
    "solver": "the word of Z3 or SymPy alone, with no independent check",
}
_ORDER = ("proved", "defined", "refuted", "undefined", "vacuous", "unknown", "out of scope")


def counted(n: int, noun: str) -> str:
    return f"{n} {noun}{'s' * (n != 1)}"


def tally(results: Results) -> str:
    expected = Counter(r.verdict for r in results if r.status == "as expected")
    phrases = []
    for verdict in (v for v in _ORDER if results.tally[v]):
        n, foreseen = results.tally[verdict], expected[verdict] * (verdict not in ("proved", "defined"))
        phrases.append(
            f"{n} {verdict}" + ("" if not foreseen else " as expected" if foreseen == n else f" ({foreseen} as expected)")
        )
    return f"{counted(len(results), 'step')}: {', '.join(phrases)}" if phrases else "No steps"


def changes_made(changes: Changes) -> list[str]:
    verbs = {"assuming": changes.assume, "dropping": changes.drop, "setting": changes.set}
    return [f"{verb} {', '.join(items)}" for verb, items in verbs.items() if items]


def own_assumptions(result: Result) -> list[Term]:
    return [a.formula for a in result.step.given]


def reason_of(result: Result) -> str:
    """As a sentence. If it starts with a name of the file, that keeps its case: r is not R."""
    reason = result.reason or result.verdict
    is_name = result.derivation.vocabulary.find(reason.split()[0].partition("(")[0]) in result.derivation.definitions
    return (reason if is_name else reason[:1].upper() + reason[1:]) + "."


def grounds(result: Result, full: bool = False, tacit: bool = False) -> list[Line]:
    """Why a step has its verdict: the proof, the witness, the clash or the reason."""
    from .narration import proof_lines  # here, since a check in which all is as expected tells no proof
    from .witnesses import witness_lines

    lines: list[Line] = []
    if result.step.theorem and result.evidence and result.verdict != "vacuous":
        lines.append(Line([f"By {result.step.theorem.name}, from ", *listed(map(Ref, result.step.theorem.hypotheses)), "."]))
    if result.verdict == "vacuous":
        clash: Text = listed(result.clash, " together with ")
        lines.append(Line(["Nothing satisfies ", *clash, "."]))
        return lines + (proof_lines(result, tacit) if full else [])
    if result.verdict == "unknown":
        return [Line([reason_of(result)])]
    if result.verdict == "proved" and "solver" in result.record:
        lines.append(Line([f"This rests on the word of {result.record['solver']}; it has no certificate."]))
    return lines + proof_lines(result, tacit) + witness_lines(result)
