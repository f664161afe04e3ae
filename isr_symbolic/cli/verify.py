"""The command that replays proofs.json."""

from pathlib import Path

import click

from isr_symbolic.errors import printable

from . import console, options


@click.command()
@click.argument("file", type=Path)
@options.as_json
def verify(file: Path, as_json: bool) -> int:
    """Replay proofs.json with the kernel alone.

    \b
    Example:
      isr verify reports/proofs.json
    """
    from isr_symbolic.kernel.ledger import FORMAT, replay
    from isr_symbolic.kernel.terms import Rejected
    from isr_symbolic.model.reading.textfile import read_json

    document = read_json(file)
    try:
        tally = replay(document)
    except Rejected as error:
        console.show_json({"format": FORMAT, "accepted": False, "reason": str(error)}) if as_json else click.echo(
            printable(f"Rejected: {error}.")
        )
        return 1
    replayed = tally["identity"] + tally["certificate"] + tally["witness"]
    if as_json:
        steps = [{key: record[key] for key in ("id", "verdict", "evidence")} for record in document["steps"]]
        counts = {"replayed": replayed} | {kind: tally[kind] for kind in ("solver", "theorem", "defined", "unknown")}
        console.show_json({"format": FORMAT, "accepted": True, **counts, "steps": steps})
    else:
        click.echo(f"Accepted. Replayed {replayed} of {tally.total()} steps with the kernel.")
        click.echo(f"Of the others, {tally['solver']} rest on the solver, {tally['theorem']} rest on a theorem, ", nl=False)
        click.echo(f"{tally['defined']} are definitions and {tally['unknown']} are undecided.")
    return 0
