"""The command that replays proofs.json."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from isr_symbolic.errors import printable

from . import console, options

if TYPE_CHECKING:
    from isr_symbolic.kernel.ledger import Gap

# The kinds of step that the kernel alone does not replay, as said of one and of several.
_OTHERS = {
    "solver": ("rests on the solver", "rest on the solver"),
    "theorem": ("rests on a theorem", "rest on a theorem"),
    "defined": ("is a definition", "are definitions"),
    "unknown": ("is undecided", "are undecided"),
}


@click.command()
@click.argument("file", type=Path)
@click.option("--strict", is_flag=True, help="Exit 1 unless the kernel replayed every decided step.")
@options.as_json
def verify(file: Path, strict: bool, as_json: bool) -> int:
    """Replay proofs.json with the kernel alone.

    \b
    Example:
      isr verify --strict reports/proofs.json
    """
    from isr_symbolic.kernel.ledger import FORMAT, gaps, replay
    from isr_symbolic.kernel.terms import Rejected
    from isr_symbolic.model.reading.textfile import read_json

    try:
        document = read_json(file)
        tally = replay(document)
    except Rejected as error:
        if as_json:
            console.show_json({"format": FORMAT, "accepted": False, "reason": str(error)})
        else:
            click.echo(printable(f"Rejected: {error}."))
        return 1
    left = gaps(document)
    refusal = "--strict needs every decided step replayed" if strict and left else ""
    if as_json:
        console.show_json({"format": FORMAT, **_summary(document, tally, left, refusal)})
    else:
        for line in _lines(document, tally, left, refusal):
            click.echo(printable(line))
    return 1 if refusal else 0


def _replayed(tally: Counter[str]) -> int:
    return tally.total() - sum(tally[kind] for kind in _OTHERS)


def _summary(document: Any, tally: Counter[str], left: Sequence["Gap"], refusal: str) -> dict[str, Any]:
    return {
        "accepted": not refusal,
        **({"reason": refusal} if refusal else {}),
        "complete": not left,
        "replayed": _replayed(tally),
        **{kind: tally[kind] for kind in _OTHERS},
        "not_replayed": [asdict(gap) for gap in left],
        "steps": [{key: record[key] for key in ("id", "verdict", "evidence")} for record in document["steps"]],
    }


def _lines(document: Any, tally: Counter[str], left: Sequence["Gap"], refusal: str) -> Iterator[str]:
    opening = "Checked in part." if left else "Accepted."
    yield f"{opening} Replayed {_replayed(tally)} of {tally.total()} steps with the kernel."
    *others, last = (f"{tally[kind]} {one if tally[kind] == 1 else several}" for kind, (one, several) in _OTHERS.items())
    yield f"Of the others, {', '.join(others)} and {last}."
    if tally["theorem"] and not left:
        yield "The hypotheses and the conclusion of each theorem were rebuilt; the textbook theorem itself is taken on trust."
    for reason in dict.fromkeys(gap.reason for gap in left):
        yield f"Not replayed, and resting on {reason}: {', '.join(gap.id for gap in left if gap.reason == reason)}."
    if undecided := [record["id"] for record in document["steps"] if record["verdict"] == "unknown"]:
        yield f"Undecided, so there is nothing to replay: {', '.join(undecided)}."
    if refusal:
        yield f"Rejected: {refusal}."
