"""The `isr` command. Libraries are imported inside each command, so that none pays for another's."""

import gc
import json
import os
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

import click

from . import __version__, console, library
from .errors import InputError, InternalError, printable

if TYPE_CHECKING:
    from .model.changes import Changes
    from .model.derivation import Derivation
    from .search.pool import Pool

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED = 2, 4, 130
Command = TypeVar("Command", bound=Callable[..., Any])


class _Seconds(click.FloatRange):
    name = "seconds"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        if (seconds := super().convert(value, param, ctx)) != seconds:
            self.fail("a number is needed", param, ctx)
        return float(seconds)


_SECONDS = _Seconds(0, 100_000, min_open=True)
_files = click.argument("files", nargs=-1, type=Path, metavar="[FILE]...")
_json = click.option("--json", "as_json", is_flag=True, help="Write one JSON object instead of text.")
_timeout = click.option("--timeout", type=_SECONDS, default=10.0, help="The time allowed for each step; 10 by default.")
_quick = click.option("--quick", is_flag=True, help="Take the solver's word, and look for no certificates.")
_budget = click.option("--budget", type=_SECONDS, default=5.0, help="The time allowed for advice; 5 by default.")


def _what_if(command: Command) -> Command:
    command = click.option("--set", "values", multiple=True, metavar="SYMBOL=VALUE", help="Fix a value. Repeatable.")(command)
    command = click.option("--drop", multiple=True, metavar="NAME-OR-REL", help="Lift an assumption. Repeatable.")(command)
    return click.option("--assume", multiple=True, metavar="REL", help="Add an assumption. Repeatable.")(command)


def _pool(size: int | None = None) -> "Pool":
    from .search.pool import Pool

    return click.get_current_context().with_resource(Pool(size)).warm_up()


def _load(files: Sequence[Path]) -> "list[Derivation]":
    from .model.loader import load

    return [load(path) for path in dict.fromkeys(files or library.paper())]


def _changes(assume: tuple[str, ...], drop: tuple[str, ...], values: tuple[str, ...]) -> "Changes":
    from .model.changes import Changes

    return Changes(assume, drop, values)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="isr-symbolic", message="%(prog)s %(version)s")
def isr() -> None:
    """Derive and check the mathematics of evolutionary game papers.

    With no FILE, a command works on the paper on integrated strong reciprocity.

    \b
    Examples:
      isr check                        decide every step of the paper
      isr check --assume "b >= 2*c"    see what an assumption changes
      isr explain S25                  one step's proof, and what it needs
      isr prove "c/b < 1" --given "b > c" --given "c > 0"
      isr init hawk-dove && isr report hawk-dove.toml --out hawks

    \b
    Exit status: 0 all as expected; 1 a claim fails, or evidence is rejected;
    2 bad input; 3 undecided and nothing fails; 4 an internal error.
    """


@isr.command()
@_files
@_what_if
@click.option("--only", multiple=True, metavar="ID", help="Decide this step alone. Repeatable.")
@_quick
@_timeout
@_json
def check(
    files: tuple[Path, ...], only: tuple[str, ...], quick: bool, timeout: float, as_json: bool, **changes: tuple[str, ...]
) -> int:
    """Decide every step.

    \b
    Examples:
      isr check my-game.toml
      isr check --drop benefit --only S13
      isr check --set b=3 --set c=1 --set beta=3/2 --set gamma=1/2
    """
    pool = _pool()
    from . import checker
    from .report import terminal

    with console.progress() as progress:
        results = checker.check(_load(files), pool, _changes(**changes), only, timeout, progress, quick)
    console.show_json(results.to_json()) if as_json else console.show(terminal.check(results))
    return results.exit_status


@isr.command()
@_files
@click.option("--out", type=Path, default="reports", metavar="DIR", help="Where to write; reports by default.")
@click.option(
    "--engine", type=click.Choice(["auto", "tex", "typst"]), default="auto", help="What makes the PDF; TeX if installed."
)
@_what_if
@_timeout
def report(files: tuple[Path, ...], out: Path, engine: str, timeout: float, **changes: tuple[str, ...]) -> int:
    """Write the appendix as PDF and LaTeX, with proofs.json.

    A file with payoffs and no steps gets the analysis of 'isr derive'.

    \b
    Examples:
      isr report
      isr report my-game.toml --out appendix --assume "c > 2*v"
    """
    pool = _pool()
    from . import checker, deriver
    from .report import terminal, writer

    with console.progress() as progress:
        derivations = [deriver.completed(d, pool, timeout) for d in _load(files)]
        results = checker.check(derivations, pool, _changes(**changes), (), timeout, progress)
        made = writer.write(results, out, pool, timeout, engine, progress)
    console.show(terminal.check(results))
    for line in (
        "",
        *(f"Note: {note}." for note in made.notes),
        f"Wrote {made.pdf} with {made.engine}, and appendix.tex and proofs.json beside it.",
    ):
        click.echo(printable(line))
    return results.exit_status


def _explain(results: Any, pool: "Pool", budget: float, as_json: bool) -> None:
    from .adviser import advise
    from .report import terminal
    from .report.prose import plain
    from .report.wording import grounds

    advice = advise(results.steps, results, pool, budget)
    if as_json:
        document = results.to_json()
        for entry, result, found in zip(document["steps"], results.steps, advice, strict=True):
            entry |= {"proof": [plain(line.text).strip() for line in grounds(result, full=True)]} | found.to_json()
        return console.show_json(document)
    console.show(terminal.changes(results))
    for i, (result, found) in enumerate(zip(results.steps, advice, strict=True)):
        console.show([*[terminal.Output()] * bool(i), *terminal.explanation(result, found, budget)])
    return None


class _ClaimCommand(click.Command):
    """A claim may start with a minus sign, as in "-x^2 < 0", which is no option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        def is_claim(word: str) -> bool:
            return word.startswith("-") and not word.startswith("--") and word != "-h"

        return super().parse_args(
            ctx, [f" {word}" if is_claim(word) and not word[1:].replace(".", "").isdigit() else word for word in args]
        )


@isr.command(cls=_ClaimCommand)
@click.argument("claim")
@click.option("--given", multiple=True, metavar="REL", help="An assumption. Repeatable.")
@click.option("--explain", is_flag=True, help="Also say what the claim needs, or what would repair it.")
@_quick
@_timeout
@_budget
@_json
def prove(claim: str, given: tuple[str, ...], explain: bool, quick: bool, timeout: float, budget: float, as_json: bool) -> int:
    """Decide one claim. Its symbols need no declaration.

    \b
    Examples:
      isr prove "x^2 + y^2 >= 2*x*y"
      isr prove "0 < v/c < 1" --given "v < c" --given "c > 0" --explain
    """
    pool = _pool(1)
    from . import checker
    from .model.loader import single_claim
    from .report import terminal

    with console.progress():
        results = checker.check(
            [single_claim(claim.removeprefix(" "), [text.removeprefix(" ") for text in given])],
            pool,
            seconds=timeout,
            quick=quick,
        )
    if explain:
        _explain(results, pool, budget, as_json)
    else:
        console.show_json(results.to_json()) if as_json else console.show(terminal.verdict(results.steps[0]))
    return results.exit_status


@isr.command()
@click.argument("step_id", metavar="ID")
@_files
@_what_if
@click.option("--smt2", is_flag=True, help="Write the step's obligation in SMT-LIB instead.")
@_timeout
@_budget
@_json
def explain(
    step_id: str, files: tuple[Path, ...], smt2: bool, timeout: float, budget: float, as_json: bool, **changes: tuple[str, ...]
) -> int:
    """Show one step: its proof or witness, what it needs, what would repair it.

    \b
    Examples:
      isr explain S25
      isr explain always-productive --set b=3 --set c=1
      isr explain S22 --smt2 > S22.smt2
    """
    from . import checker, deriver

    if smt2:
        from .model.changes import apply
        from .obligation import smt2 as obligation

        derivations = apply(_load(files), _changes(**changes))
        chosen = checker.select(derivations, [step_id])
        steps = [(d, step) for d in derivations for step in d.steps if step.id in chosen]
        scripts = [obligation(d, step) for d, step in [pair for pair in steps if pair[1].claim] or steps]
        console.show_json({"format": 1, "smt2": "(reset)\n".join(scripts)}) if as_json else click.echo(
            "(reset)\n".join(scripts), nl=False
        )
        return 0
    pool = _pool()
    with console.progress() as progress:
        derivations = [deriver.completed(d, pool, timeout) for d in _load(files)]
        results = checker.check(derivations, pool, _changes(**changes), [step_id], timeout, progress)
    _explain(results, pool, budget, as_json)
    return results.exit_status


@isr.command()
@click.argument("file", type=Path)
@_json
def verify(file: Path, as_json: bool) -> int:
    """Replay proofs.json with the kernel alone.

    \b
    Example:
      isr verify reports/proofs.json
    """
    from .kernel.ledger import FORMAT, replay
    from .kernel.terms import Rejected
    from .textfile import read_json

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


@isr.command()
@click.argument("file", type=Path)
@click.option("--write", type=Path, metavar="NEW-FILE", help="Also write the steps as a derivation file, to extend.")
@_what_if
@_timeout
@_json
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
    pool = _pool()
    from . import deriver
    from .report import terminal

    with console.progress() as progress:
        found = deriver.derive(_load([file])[0], pool, timeout, progress, _changes(**changes))
    if write:
        library.create(write, found.derivation.table.text)
    console.show_json(found.to_json()) if as_json else console.show(terminal.derived(found))
    return found.exit_status


@isr.command()
@click.argument("name", default="paper")
@click.option("--out", type=Path, default=".", metavar="DIR", help="Where to copy to; this folder by default.")
def init(name: str, out: Path) -> int:
    """Copy the paper's files, or an example, to edit. Nothing is overwritten.

    NAME is paper (the default), hawk-dove, rock-paper-scissors or optional-public-goods.

    \b
    Example:
      isr init hawk-dove
    """
    paths = library.copy(name, out)
    click.echo(printable(f"Wrote {' and '.join(map(str, paths))}. Next: isr check {' '.join(map(str, paths))}"))
    return 0


def _stop(status: int, message: str) -> NoReturn:
    click.echo(message, err=True)
    if "--json" in sys.argv and status != INTERRUPTED:
        click.echo(json.dumps({"format": 1, "error": message}))
    sys.exit(status)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", lambda **_: None)(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.set_int_max_str_digits(100_000)
    gc.set_threshold(50_000)  # nearly everything made here lives to the end
    try:
        sys.exit(isr.main(prog_name="isr", standalone_mode=False))
    except click.ClickException as error:
        error.show()
        sys.exit(BAD_INPUT)
    except InputError as error:
        _stop(BAD_INPUT, f"error: {error}")
    except (KeyboardInterrupt, click.Abort):
        _stop(INTERRUPTED, "Interrupted.")
    except Exception as error:
        if os.environ.get("ISR_DEBUG"):
            raise
        cause = str(error) if isinstance(error, InternalError) else f"{type(error).__name__}: {error}"
        _stop(INTERNAL_ERROR, printable(f"internal error: {cause[:500]}. No verdict of this run should be relied on."))
