"""The commands that start a derivation: derive, from payoffs, and init, from an example."""

from pathlib import Path

import click

from isr_symbolic.errors import InputError, printable
from isr_symbolic.model import library

from . import console, options


@click.command()
@click.argument("file", type=options.path)
@click.option("--write", type=options.path, metavar="NEW-FILE", help="Also write the steps as a derivation file, to extend.")
@options.what_if
@options.timeout
@options.no_cache
@options.as_json
def derive(file: Path, write: Path | None, timeout: float, as_json: bool, **changes: tuple[str, ...]) -> int:
    """Find the rest points and their stability, from the payoffs alone.

    \b
    Examples:
      isr derive my-game.toml
      isr derive my-game.toml --set b=3 --set c=1
      isr derive my-game.toml --write my-analysis.toml
    """
    if write and write.exists():
        raise InputError("this file already exists, and was left as it is", str(write))
    pool = options.pool()
    from isr_symbolic.dynamics import deriver
    from isr_symbolic.engine.computing import Computing
    from isr_symbolic.report.derived import derived

    with console.progress() as progress:
        asked = options.changes(**changes)
        derivation = Computing(pool, timeout).for_analysis(options.load([file])[0], asked)
        found = deriver.derive(derivation, pool, timeout, progress, asked)
    if write:
        library.create(write, found.derivation.table.text)
    console.show_json(found.to_json()) if as_json else console.show(derived(found, console.columns()))
    return found.exit_status


@click.command()
@click.argument("name", default="paper")
@click.option("--out", type=options.path, default=".", metavar="DIR", help="Where to copy to; this folder by default.")
def init(name: str, out: Path) -> int:
    """Copy the paper's files, or an example, to edit. Nothing is overwritten.

    NAME is paper (the default), hawk-dove, rock-paper-scissors, optional-public-goods, group-size, errors, reputations,
    feedback, regulator, punishment or mutation.

    \b
    Example:
      isr init hawk-dove
    """
    paths = library.copy(name, out)
    click.echo(printable(f"Wrote {' and '.join(map(str, paths))}. Next: isr check {' '.join(map(str, paths))}"))
    return 0
