"""Results as Markdown with mathematics, for Jupyter."""

import re
from collections.abc import Iterable, Iterator, Sequence

from isr_symbolic.dynamics.deriver import Derived
from isr_symbolic.dynamics.table import Row
from isr_symbolic.engine.display import as_markdown
from isr_symbolic.engine.results import Result, Results
from isr_symbolic.errors import printable
from isr_symbolic.kernel.terms import ZERO, Term, node, symbol
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.game import dotted
from isr_symbolic.report.proofs.wording import changes_made, grounds, own_assumptions, tally
from isr_symbolic.report.text.mathematics import latex
from isr_symbolic.report.text.prose import Inline, Strong, Text, formula_in, listed, plain, prose

from . import cells


def markdown(pieces: Iterable[Inline]) -> str:
    def one(p: Inline) -> str:
        if formula := formula_in(p):
            return f"${latex(formula).strip()}$"
        text = re.sub(r"[\\`*_\[\]<>|&#~!]", lambda found: f"&#{ord(found[0])};", printable(plain([p]))).replace(
            "$", "<span>&#36;</span>"
        )
        return f"**{text}**" if isinstance(p, Strong) else text

    return "".join(map(one, pieces))


def _cell(pieces: Iterable[Inline]) -> str:
    """A bar in a formula would end the cell."""
    return markdown(pieces).replace("|", "\\vert ")


def _statement(r: Result) -> list[Inline]:
    if r.step.theorem:
        return prose(r.step.theorem.conclusion, r.derivation)
    definitions = [r.derivation.definitions[name] for name in r.step.defines]
    return [r.step.claim] if r.step.claim else listed([d.head, " := ", d.value] for d in definitions)


def _given(assumptions: Sequence[Term]) -> list[Inline]:
    return [", given ", *listed(assumptions)] if assumptions else []


@as_markdown.register
def result_markdown(r: Result) -> str:
    added = [a.formula for a in r.assumptions if a.origin == "change"]
    given = _given([*added, *own_assumptions(r)])
    head = markdown([Strong(f"{r.id}: {r.verdict}"), f" ({r.evidence})" if r.evidence else "", *given])
    return "\n\n".join(
        [head, markdown(_statement(r)), "\n".join(f"{'  ' * line.depth}- {markdown(line.text)}" for line in grounds(r))]
    )


@as_markdown.register
def results_markdown(results: Results) -> str:
    head = markdown([", ".join([tally(results), *changes_made(results.changes)]), "."])
    return "\n".join([head, "", "| step | statement | verdict | evidence |", "|---|---|---|---|", *map(_step, results)])


def _step(r: Result) -> str:
    """A claim is never shown without its own assumptions."""
    statement = _cell([*_statement(r), *_given(own_assumptions(r))])
    verdict = f"{r.outcome} (was {r.before})" if r.changed else r.verdict
    return f"| {markdown([r.id])} | {statement} | {verdict} | {r.evidence or ''} |"


@as_markdown.register
def derived_markdown(derived: Derived) -> str:
    table, d = derived.table, derived.derivation
    grid = [f"| {' | '.join(cells.HEADINGS)} |", "|---" * len(cells.HEADINGS) + "|", *(_row(row, d) for row in table.rows)]
    remarks: list[Text] = [["Here ", *listed(node("=", name.symbol, name.value) for name in table.names), "."]] * bool(
        table.names
    )
    remarks += [[cells.verdict(table), "."]] if table.complete.proved else []
    remarks += [prose(text, d) for text in table.remarks]
    remarks += [[f"{kind.capitalize()}: {meaning}"] for kind, meaning in cells.meanings(table)]
    remarks += [[f"{row.name}: ", *prose(" ".join(row.notes), d)] for row in cells.noted(table)]
    remarks += [["Left out: ", *prose(text, d)] for text in derived.left]
    return "\n\n".join([*(["\n".join(grid)] if table.rows else []), *map(markdown, remarks)])


def _row(row: Row, d: Derivation) -> str:
    place: list[Text] = [[Strong(row.name)], listed(cells.coordinates(row), ", ")]
    place += [["where ", *listed(row.equations)]] if row.equations else []
    columns = [place, [cells.exists(row)], cells.eigenvalues(row, d), cells.types(row)]
    return f"| {' | '.join('<br>'.join(map(_cell, lines)) for lines in columns)} |"


def model_markdown(derivations: Sequence[Derivation]) -> str:
    return "\n\n".join("\n".join(_model(d)) for d in derivations)


def _model(d: Derivation) -> Iterator[str]:
    """What it starts from. Of its definitions and steps, which may be many, only the names and the number."""
    yield markdown([Strong(d.title or d.short_name)]) + "\n"
    lines: list[Text] = []
    for s in d.system.strategies if d.system else ():
        cases = [piece for x, value in s.cases for piece in ("; but ", value, " where ", node("=", symbol(x), ZERO))]
        share: list[Inline] = [", with the share ", symbol(s.share)] if s.share in d.state else []
        lines.append([s.name, *share, ": ", node("=", s.actual, s.payoff), *cases])
    lines += [[node("=", symbol(dotted(law.variable)), law.rate)] for law in (d.system.laws if d.system else ())]
    lines += [["Fixed by an equation: ", equation] for fixed in d.unknowns for equation in fixed.unknowns.equations]
    implied = {*d.vocabulary.of_state, *(name for fixed in d.unknowns for name in fixed.unknowns.names)}
    named = {
        "Assuming": [a.formula for a in d.assumptions if a.origin != "simplex"],
        "Whole numbers": list(map(symbol, d.integers)),
        "Defined": [item.head for name, item in d.definitions.items() if name not in implied],
    }
    lines += [[f"{heading}: ", *listed(terms)] for heading, terms in named.items() if terms]
    lines += [[f"Steps: {len(d.steps)}"]] if d.steps else []
    yield from (f"- {markdown(line)}" for line in lines)
