"""The command that checks a manuscript."""

from pathlib import Path

import click

from isr_symbolic.errors import printable

from . import console, options


@click.command()
@click.argument("manuscript", type=options.path)
@options.files
@click.option("--out", type=options.path, metavar="DIR", help="Also write the findings there, as audit.pdf.")
@click.option("--force", is_flag=True, help="Also replace an audit.pdf that isr did not make, or that was annotated.")
@options.watch
@options.no_cache
@options.timeout
@options.as_json
def audit(
    manuscript: Path, files: tuple[Path, ...], out: Path | None, force: bool, watch: bool, timeout: float, as_json: bool
) -> int:
    """Check the displays of a .tex or .md manuscript.

    With no FILE, the definitions are the manuscript's own. With some, a display is checked
    under the assumptions of the step that has its label.

    \b
    Examples:
      isr audit paper.tex
      isr audit paper.tex my-game.toml --out findings
    """
    if watch and out is not None:
        raise click.UsageError("--watch writes no file; leave out either it or --out")
    pool = options.pool(1)
    from isr_symbolic.manuscript import auditor
    from isr_symbolic.manuscript.findings import Audit
    from isr_symbolic.report.audit import terminal

    def look() -> "Audit":
        with console.progress() as progress:
            return auditor.audit(manuscript, options.load(files) if files else [], pool, timeout, progress)

    if watch:
        from . import watching

        watching.watch([manuscript, *files], watching.Watched(look, terminal.lines, terminal.since, Audit.to_json), pool, as_json)
    found = look()
    console.show_json(found.to_json()) if as_json else console.show(terminal.lines(found))
    if out is not None:
        from isr_symbolic.report.audit import pdf

        made = pdf.write(found, out, force=force)
        for line in (*(f"Note: {note}." for note in made.notes), f"Wrote {made.pdf}."):
            click.echo(printable(line), err=as_json)
    return found.exit_status
