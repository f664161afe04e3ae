"""The command that writes the appendix."""

from pathlib import Path

import click

from isr_symbolic.errors import printable

from . import console, options


@click.command()
@options.files
@click.option("--out", type=options.path, default="reports", metavar="DIR", help="Where to write; reports by default.")
@click.option(
    "--engine", type=click.Choice(["auto", "tex", "typst"]), default="auto", help="What makes the PDF; TeX if installed."
)
@click.option("--brief", is_flag=True, help="The findings and the statements, without proofs.")
@click.option("--force", is_flag=True, help="Also replace files that isr did not make, or that were edited.")
@options.what_if
@options.timeout
@options.no_cache
def report(
    files: tuple[Path, ...], out: Path, engine: str, brief: bool, force: bool, timeout: float, **changes: tuple[str, ...]
) -> int:
    """Write the appendix as PDF and LaTeX, with proofs.json.

    A file with payoffs and no steps gets the analysis of 'isr derive'.

    \b
    Examples:
      isr report
      isr report my-game.toml --out appendix --assume "c > 2*v"
    """
    pool = options.pool()
    from isr_symbolic.engine import checker
    from isr_symbolic.report import terminal
    from isr_symbolic.report.appendix import writer

    with console.progress() as progress:
        derivations = options.completed(files, pool, timeout, options.changes(**changes))
        results = checker.check(derivations, pool, options.changes(**changes), (), timeout, progress)
        made = writer.write(results, out, pool, timeout, engine, progress, brief=brief, force=force)
    console.show(terminal.check(results))
    for line in (
        "",
        *(f"Note: {note}." for note in made.notes),
        f"Wrote {made.pdf} with {made.engine}, and appendix.tex and proofs.json beside it.",
    ):
        click.echo(printable(line))
    return results.exit_status
