"""All printing. Colour and progress appear only on a terminal."""

import json
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from isr_symbolic.errors import printable

if TYPE_CHECKING:
    from isr_symbolic.report.terminal import Output


def columns() -> int:
    """The width of the terminal, or 0 in a pipe."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else 0


def show(lines: "Iterable[Output]") -> None:
    """On a terminal long lines wrap under their own indent; in a pipe each stays one line."""
    width = columns()
    for line in lines:
        text = "  " * line.depth + line.text
        if 40 < width < len(text):
            text = textwrap.fill(text, width, subsequent_indent="  " * line.depth + "    ", break_on_hyphens=False)
        click.secho(text, bold=line.colour == "bold" or None, fg=line.colour if line.colour not in ("", "bold") else None)


def show_json(document: Any) -> None:
    click.echo(json.dumps(document, indent=1))


@contextmanager
def progress() -> Iterator[Callable[..., None]]:
    """Yields a function that takes what is being done, and optionally how much is done of how much."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

    columns = SpinnerColumn(), BarColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("reading", total=None)

        def update(what: str, done: int = 0, total: int = 0) -> None:
            bar.update(
                task,
                description=f"{done}/{total} " * bool(total) + printable(what)[:40],
                completed=done or None,
                total=total or None,
            )

        yield update
