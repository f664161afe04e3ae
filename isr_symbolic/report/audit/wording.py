"""What is said of each statement of a manuscript, in the terminal and in the PDF alike."""

from collections.abc import Iterator

from isr_symbolic.kernel.terms import symbol
from isr_symbolic.manuscript.findings import VERDICTS, Audit, AuditStep
from isr_symbolic.report.proofs.witnesses import witness_lines
from isr_symbolic.report.text.prose import Text, listed


def verdict(step: AuditStep) -> str:
    return f"{step.verdict} ({step.evidence})" if step.evidence else step.verdict


def counts(audit: Audit) -> str:
    found = ", ".join(f"{audit.tally[name]} {name}" for name in VERDICTS if audit.tally[name])
    return f"{len(audit)} statement{'s' * (len(audit) != 1)}: {found or 'no display was found, so nothing was checked'}."


def findings(step: AuditStep) -> Iterator[Text]:
    """What the author should know about it, a sentence at a time."""
    if step.entry:
        yield [f"Look at {step.entry}."]
    if step.result and step.fails:
        yield from (line.text for line in witness_lines(step.result))
    if step.difference:
        yield ["The left side minus the right is ", step.difference, "."]
    if step.condition:
        yield ["It holds if ", step.condition, "."]
    if step.reason:
        yield [f"{'Note' if step.verdict not in ('unread', 'unknown') else 'Reason'}: {step.reason}."]
    if step.mend:
        outcome = "To mend it" if step.fails else "If it was meant to hold everywhere"
        yield [f"{outcome}, {step.mend.change}: ", step.mend.formula, "."]


def setting(step: AuditStep) -> Text:
    """All that its verdict rests on, besides the statement itself."""
    parts: list[Text] = [[f"as step {step.step}"]] * bool(step.step)
    parts += [["given ", *listed(step.given)]] * bool(step.given)
    parts += [["for whole ", *listed(map(symbol, step.integers))]] * bool(step.integers)
    parts += [["wherever it is defined"]] * step.where_defined
    places: list[Text] = [[symbol(name), f" ({place.replace(f'{step.source}:', 'line ')})"] for name, place in step.definitions]
    parts += [["with ", *listed(places)]] * bool(places)
    return [piece for i, part in enumerate(parts) for piece in ("; " if i else "Checked ", *part)] + ["."] * bool(parts)
