"""Results as Markdown with mathematics, for Jupyter."""

import re
from collections.abc import Iterable

from isr_symbolic.dynamics.deriver import Derived
from isr_symbolic.engine.display import as_markdown
from isr_symbolic.engine.results import Result, Results
from isr_symbolic.errors import printable
from isr_symbolic.report.proofs.wording import grounds, own_assumptions, rest_point_lines, tally
from isr_symbolic.report.text.mathematics import latex
from isr_symbolic.report.text.prose import Inline, Strong, formula_in, listed, plain, prose


def markdown(pieces: Iterable[Inline]) -> str:
    def one(p: Inline) -> str:
        if formula := formula_in(p):
            return f"${latex(formula).strip()}$"
        text = re.sub(r"[\\`*_\[\]<>|&#~!]", lambda found: f"&#{ord(found[0])};", printable(plain([p]))).replace(
            "$", "<span>&#36;</span>"
        )
        return f"**{text}**" if isinstance(p, Strong) else text

    return "".join(map(one, pieces))


def _statement(r: Result) -> list[Inline]:
    if r.step.theorem:
        return prose(r.step.theorem.conclusion, r.derivation)
    definitions = [r.derivation.definitions[name] for name in r.step.defines]
    return [r.step.claim] if r.step.claim else listed([d.head, " := ", d.value] for d in definitions)


@as_markdown.register
def result_markdown(r: Result) -> str:
    given: list[Inline] = [", given ", *listed(own_assumptions(r))] if r.step.given else []
    head = markdown([Strong(f"{r.id}: {r.verdict}"), f" ({r.evidence})" if r.evidence else "", *given])
    return "\n\n".join(
        [head, markdown(_statement(r)), "\n".join(f"{'  ' * line.depth}- {markdown(line.text)}" for line in grounds(r))]
    )


@as_markdown.register
def results_markdown(results: Results) -> str:
    rows = [
        f"| {markdown([r.id])} | {markdown(_statement(r)).replace('|', chr(92) + 'vert ')} | {r.verdict} | {r.evidence or ''} |"
        for r in results
    ]
    return "\n".join([tally(results) + ".", "", "| step | statement | verdict | evidence |", "|---|---|---|---|", *rows])


@as_markdown.register
def derived_markdown(derived: Derived) -> str:
    lines = [line for point in derived.rest_points for line in rest_point_lines(point, derived.derivation)]
    left = [f"Left out: {markdown(prose(text, derived.derivation))}" for text in derived.left]
    return "\n\n".join(["\n".join(f"{'  ' * line.depth}- {markdown(line.text)}" for line in lines), *left])
