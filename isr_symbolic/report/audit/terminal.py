"""An audit as lines that start with file:line:, as editors expect."""

from collections.abc import Iterator

from isr_symbolic.errors import printable
from isr_symbolic.manuscript.findings import Audit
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
    for step in audit:
        label = f" [{step.label}]" if step.label else ""
        statement = f": {step.read_as or step.text}" if step.read_as or step.text else ""
        yield Output(
            printable(f"{step.source}:{step.line}: {wording.verdict(step)}{label}{statement}"), 0, _COLOURS.get(step.verdict, "")
        )
        sentences = [*wording.findings(step), *[wording.setting(step)] * (step.fails or step.verdict == "proved")]
        for text in filter(None, sentences):
            yield Output(printable(plain(text).replace("\u00a0", " ").replace("≈", "~").replace("−", "-")), 1)
    yield Output()
    yield Output(wording.counts(audit), 0, "bold")
    if failures := dict.fromkeys(f"{step.source}:{step.line}" for step in audit if step.fails):
        yield Output(printable(f"Look at {', '.join(failures)}."), 0, "red")
