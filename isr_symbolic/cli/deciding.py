"""The commands that decide claims: check, prove and explain."""

from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import click

from isr_symbolic.model import library

from . import console, options

if TYPE_CHECKING:
    from isr_symbolic.engine.pool import Pool
    from isr_symbolic.engine.results import Results
    from isr_symbolic.model.changes import Changes


def _stamp(path: Path) -> object:
    """It changes when the file is saved."""
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns


@click.command()
@options.files
@options.what_if
@click.option("--only", multiple=True, metavar="ID", help="Decide this step alone. Repeatable.")
@click.option("--full", is_flag=True, help="After a change, also show each step that moved in full.")
@options.watch
@options.quick
@options.timeout
@options.no_cache
@options.as_json
def check(
    files: tuple[Path, ...],
    only: tuple[str, ...],
    full: bool,
    watch: bool,
    quick: bool,
    timeout: float,
    as_json: bool,
    **changes: tuple[str, ...],
) -> int:
    """Decide every step.

    \b
    Examples:
      isr check my-game.toml --watch
      isr check --drop benefit --only S13
      isr check --set b=3 --set c=1 --set beta=3/2 --set gamma=1/2
    """
    pool = options.pool(warm=False)
    command = "needs no worker", list(map(_stamp, files or library.paper())), only, quick, timeout, as_json, changes
    if needs_workers := watch or not pool.store.get(command):
        pool.warm_up(spare=1)  # this process has libraries to load too
    from isr_symbolic.engine import checker
    from isr_symbolic.report import terminal

    def look() -> "Results":
        if needs_workers:
            pool.warm_up()
        with console.progress() as progress:
            asked = options.changes(**changes)
            return checker.check(options.load(files), pool, asked, only, timeout, progress, quick, "uses" if as_json else "kind")

    if watch:
        from . import watching

        views = partial(terminal.check, full=full), partial(terminal.since, full=full)
        watching.watch(files or library.paper(), watching.Watched(look, *views, lambda seen: seen.to_json()), pool, as_json)
    results = look()
    if needs_workers and all(r.verdict != "unknown" and r.evidence != "solver" for r in results):
        pool.store.put(command, True)  # all its evidence is stored now; if any is lost, workers start when they are needed
    console.show_json(results.to_json()) if as_json else console.show(terminal.check(results, full))
    return results.exit_status


def _explain(results: "Results", pool: "Pool", budget: float, as_json: bool) -> None:
    from isr_symbolic.engine.adviser import advise
    from isr_symbolic.report import terminal
    from isr_symbolic.report.proofs.wording import grounds
    from isr_symbolic.report.text.prose import plain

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


@click.command(cls=_ClaimCommand)
@click.argument("claim")
@click.option("--given", multiple=True, metavar="REL", help="An assumption, or a definition with :=. Repeatable.")
@click.option("--integer", "integers", multiple=True, metavar="SYMBOL", help="A symbol that is a whole number. Repeatable.")
@click.option("--explain", is_flag=True, help="Also say what the claim needs, or what would repair it.")
@options.quick
@options.timeout
@options.no_cache
@options.budget
@options.as_json
def prove(
    claim: str,
    given: tuple[str, ...],
    integers: tuple[str, ...],
    explain: bool,
    quick: bool,
    timeout: float,
    budget: float,
    as_json: bool,
) -> int:
    """Decide one claim. Its symbols need no declaration.

    \b
    Examples:
      isr prove "x^2 + y^2 >= 2*x*y"
      isr prove "0 < v/c < 1" --given "v < c" --given "c > 0" --explain
      isr prove "(1 + x)^n >= 1 + n*x" --integer n --given "n >= 0" --given "x >= -1"
    """
    pool = options.pool(1)
    from isr_symbolic.engine import checker
    from isr_symbolic.model.reading.loader import single_claim
    from isr_symbolic.report import terminal

    import_module("isr_symbolic.report.proofs.narration")  # while the worker starts, and not after it has answered
    with console.progress():
        results = checker.check(
            [single_claim(claim.removeprefix(" "), [text.removeprefix(" ") for text in given], integers=integers)],
            pool,
            seconds=timeout,
            quick=quick,
        )
    if explain:
        _explain(results, pool, budget, as_json)
    else:
        console.show_json(results.to_json()) if as_json else console.show(terminal.verdict(results.steps[0]))
    return results.exit_status


def _obligations(step_id: str, files: tuple[Path, ...], changes: "Changes", seconds: float) -> str:
    """In SMT-LIB. An id may stand for several steps, of which only the claims have an obligation."""
    from isr_symbolic.engine import checker
    from isr_symbolic.engine.computing import Computing
    from isr_symbolic.engine.obligation import smt2
    from isr_symbolic.engine.pool import Pool
    from isr_symbolic.model.unknowns import with_unknowns

    with Pool(1) as pool:
        derivations = [with_unknowns(d) for d in Computing(pool, seconds).changed(options.load(files), changes)]
    chosen = checker.select(derivations, [step_id])
    steps = [(d, step) for d in derivations for step in d.steps if step.id in chosen]
    claims = [(d, step) for d, step in steps if step.claim]
    return "(reset)\n".join(smt2(d, step) for d, step in claims or steps)  # with no claim, smt2 says why


@click.command()
@click.argument("step_id", metavar="ID")
@options.files
@options.what_if
@click.option("--smt2", is_flag=True, help="Write the step's obligation in SMT-LIB instead.")
@options.timeout
@options.no_cache
@options.budget
@options.as_json
def explain(
    step_id: str, files: tuple[Path, ...], smt2: bool, timeout: float, budget: float, as_json: bool, **changes: tuple[str, ...]
) -> int:
    """Show one step's proof or witness, its needs and its repairs.

    \b
    Examples:
      isr explain S25
      isr explain always-productive --set b=3 --set c=1
      isr explain S22 --smt2 > S22.smt2
    """
    from isr_symbolic.engine import checker

    asked = options.changes(**changes)
    if smt2:
        script = _obligations(step_id, files, asked, timeout)
        console.show_json({"format": 1, "smt2": script}) if as_json else click.echo(script, nl=False)
        return 0
    pool = options.pool()
    with console.progress() as progress:
        results = checker.check(options.completed(files, pool, timeout, asked), pool, asked, [step_id], timeout, progress)
    _explain(results, pool, budget, as_json)
    return results.exit_status
