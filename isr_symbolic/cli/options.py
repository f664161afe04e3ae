"""The options that commands share, and what they stand for."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from isr_symbolic.model import library

if TYPE_CHECKING:
    from isr_symbolic.engine.pool import Pool
    from isr_symbolic.model.changes import Changes
    from isr_symbolic.model.derivation import Derivation

Command = TypeVar("Command", bound=Callable[..., Any])


class _Seconds(click.FloatRange):
    name = "seconds"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        if (seconds := super().convert(value, param, ctx)) != seconds:
            self.fail("a number is needed", param, ctx)
        return float(seconds)


def path(text: str) -> Path:
    """A shell leaves the ~ in --out=~/x as it is, and so does Windows everywhere."""
    return Path(os.path.expanduser(text))


_SECONDS = _Seconds(0, 100_000, min_open=True)
files = click.argument("files", nargs=-1, type=path, metavar="[FILE]...")
as_json = click.option("--json", "as_json", is_flag=True, help="Write one JSON object instead of text.")
timeout = click.option("--timeout", type=_SECONDS, default=10.0, help="The time allowed for each step; 10 by default.")
quick = click.option("--quick", is_flag=True, help="Take the solver's word, and look for no certificates.")
watch = click.option("--watch", is_flag=True, help="Look again on every save, and print what changed.")
no_cache = click.option(
    "--no-cache",
    is_flag=True,
    expose_value=False,
    callback=lambda context, _, value: context.meta.update(no_cache=value),  # for `pool`
    help="Neither use nor keep stored proofs.",
)
budget = click.option("--budget", type=_SECONDS, default=5.0, help="The time allowed for advice; 5 by default.")


def what_if(command: Command) -> Command:
    command = click.option("--set", "values", multiple=True, metavar="SYMBOL=VALUE", help="Fix a value. Repeatable.")(command)
    command = click.option("--drop", multiple=True, metavar="NAME-OR-REL", help="Lift an assumption. Repeatable.")(command)
    return click.option("--assume", multiple=True, metavar="REL", help="Add an assumption. Repeatable.")(command)


def pool(size: int | None = None, warm: bool = True) -> "Pool":
    """It ends with the command."""
    from isr_symbolic.engine.pool import Pool

    context = click.get_current_context()
    workers: Pool = context.with_resource(context.obj or Pool(size))
    if warm:
        workers.warm_up()
    workers.store.enabled = not context.meta.get("no_cache")
    return workers


def load(paths: Sequence[Path]) -> "list[Derivation]":
    from isr_symbolic.model.reading import loader

    return [loader.load(file) for file in dict.fromkeys(paths or library.paper())]


def completed(paths: Sequence[Path], workers: "Pool", seconds: float, asked: "Changes") -> "list[Derivation]":
    """The files, of which one with payoffs and no steps stands for its analysis."""
    from isr_symbolic.dynamics import deriver
    from isr_symbolic.engine.computing import Computing

    return [deriver.completed(d, workers, seconds) for d in Computing(workers, seconds).for_completion(load(paths), asked)]


def changes(assume: tuple[str, ...], drop: tuple[str, ...], values: tuple[str, ...]) -> "Changes":
    from isr_symbolic.model.changes import Changes

    return Changes(assume, drop, values)
