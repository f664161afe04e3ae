"""An audit as lines that start with file:line:, as editors expect."""

from collections import Counter
from collections.abc import Iterable, Iterator

from isr_symbolic.errors import printable
from isr_symbolic.manuscript.findings import Audit, AuditStep
from isr_symbolic.report.terminal import Output
from isr_symbolic.report.text.prose import plain

from . import wording

_COLOURS = {
    "refuted": "red",
    "undefined": "red",
    "unknown": "yellow",
    "unread": "yellow",
    "conditional": "cyan",
    "proved": "green",
}


def lines(audit: Audit) -> Iterator[Output]:
    yield from (*_steps(audit), Output(), *_totals(audit))


def _essence(step: AuditStep) -> object:
    """A statement that has only moved to another line is no news."""
    return step.source, step.label, step.read_as or step.text, step.verdict, step.condition


def _beyond(steps: Iterable[AuditStep], others: Iterable[AuditStep]) -> Iterator[AuditStep]:
    left = Counter(map(_essence, others))
    for step in steps:
        left[_essence(step)] -= 1
        if left[_essence(step)] < 0:
            yield step


def since(earlier: Audit, audit: Audit) -> Iterator[Output]:
    """What --watch prints after a save."""
    new, gone = list(_beyond(audit, earlier)), list(_beyond(earlier, audit))
    yield from _steps(new)
    edited = {(step.source, step.line) for step in new}  # there the new line says it all, unless a fault has gone
    told = (step for step in gone if step.fails or (step.source, step.line) not in edited)
    for text in dict.fromkeys(f"no longer {s.verdict}, or gone: {s.read_as or s.text or s.reason}" for s in told):
        yield Output(printable(text))
    yield from [] if new or gone else [Output("No verdict changed.")]
    yield from _totals(audit)


def _steps(steps: Iterable[AuditStep]) -> Iterator[Output]:
    for step in steps:
        label = f" [{step.label}]" if step.label else ""
        statement = f": {step.read_as or step.text}" if step.read_as or step.text else ""
        yield Output(
            printable(f"{step.source}:{step.line}: {wording.verdict(step)}{label}{statement}"), 0, _COLOURS.get(step.verdict, "")
        )
        sentences = [*wording.findings(step), *[wording.setting(step)] * (step.verdict != "conditional" or bool(step.given))]
        for text in filter(None, sentences):
            yield Output(printable(plain(text).replace("\u00a0", " ").replace("≈", "~").replace("−", "-")), 1)


def _totals(audit: Audit) -> Iterator[Output]:
    yield Output(wording.counts(audit), 0, "bold")
    if failures := dict.fromkeys(f"{step.source}:{step.line}" for step in audit if step.fails):
        yield Output(printable(f"Look at {', '.join(failures)}."), 0, "red")
    if near_misses := dict.fromkeys(f"{step.source}:{step.line}" for step in audit if step.is_near_miss):
        yield Output(printable(f"One change would make an identity of {', '.join(near_misses)}."), 0, "yellow")
