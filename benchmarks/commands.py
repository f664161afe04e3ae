"""The commands against their targets: wall time, and the memory of the command and its workers together.

Times are multiples of the time to import SymPy. Run alone, this takes each long command once: `make benchmark-commands`.
"""

import contextlib
import os
import select
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from isr_symbolic.model import library

REPEATS = 5
SHORT_SECONDS = 1.0  # a command that takes less is always run REPEATS times
MEMORY_MEGABYTES = 500
MEMORY_SECONDS = 0.05  # between two looks at the memory; oftener would take time from the command
MODEL_SECONDS = 15
GROWTH = 11  # for ten times the steps
ISR = [sys.executable, "-m", "isr_symbolic"]
TOO_LARGE = "(a + b + c + d + e)^500 > 0"
SIMPLE = ["prove", "c/b < 1", "--given", "b > c", "--given", "c > 0"]
EDITS = {
    "one step": ('"P_ALLD - P_ALLC = c > 0"', '"P_ALLD - P_ALLC = c > -{k}"'),
    "a standing assumption": ('benefit = "b > c"', 'benefit = "b > {k}*c"'),
    "a payoff": ('gamma*p_ISR - d"', 'gamma*p_ISR - {k}*d"'),
}


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def resident_megabytes(pid: int) -> float:
    with contextlib.suppress(OSError):
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
        children = [child for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()]
        return own + sum(resident_megabytes(int(child)) for child in children)
    return 0.0


class Bench:
    """Runs commands in a folder of its own, which also holds the store and the compiled Python."""

    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats, self.store = folder, repeats, folder / "store"
        self.fresh = count(2)  # so that no two runs make the same change
        self.settings = os.environ | {"ISR_CACHE": str(self.store), "PYTHONPYCACHEPREFIX": str(folder / "compiled")}
        self.settings.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package is compiled, as SymPy is

    def once(self, command: list[str]) -> Cost:
        start, peak = time.perf_counter(), 0.0
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, cwd=self.folder, env=self.settings, **quiet) as process:
            with open(os.pidfd_open(process.pid)) as ending:
                while not select.select([ending], [], [], MEMORY_SECONDS)[0]:
                    peak = max(peak, resident_megabytes(process.pid))
            seconds = time.perf_counter() - start
        is_edited = library.PAPER[0] in command  # an edit may make steps fail
        if process.returncode not in ((2,) if TOO_LARGE in command else (0, 1, 3) if is_edited else (0, 3)):
            raise SystemExit(f"{command} ended with status {process.returncode}")
        return Cost(seconds, peak)

    def median(self, prepared: Callable[[], list[str]]) -> Cost:
        """`prepared` sets the scene for one run, and gives its command."""
        costs = [self.once(prepared())]
        repeats = REPEATS if costs[0].seconds < SHORT_SECONDS else self.repeats
        costs += [self.once(prepared()) for _ in range(repeats - 1)]
        return Cost(statistics.median(c.seconds for c in costs), max(c.megabytes for c in costs))

    def cold(self, *arguments: str) -> Cost:
        return self.median(lambda: shutil.rmtree(self.store, ignore_errors=True) or [*ISR, *arguments])

    def warm(self, *arguments: str) -> Cost:
        return self.median(lambda: [*ISR, *arguments])

    def after_edit(self, old: str, new: str) -> Cost:
        return self.median(lambda: self.edited_paper(old, new.format(k=next(self.fresh))))

    def edited_paper(self, old: str, new: str) -> list[str]:
        """A copy with an edit that no run has seen."""
        for path in library.paper():
            text = path.read_text(encoding="utf-8")
            edited = text.replace(old, new)
            assert edited != text or path != library.paper()[0]
            (self.folder / path.name).write_text(edited, encoding="utf-8")
        return [*ISR, "check", *library.PAPER]


def many_steps(count: int) -> str:
    """Different claims, so that no step is answered from another's work."""
    claims = [
        "b/(b + {k}*c) < 1",
        "(b + {k})^2 = b^2 + 2*{k}*b + {k}^2",
        "b^2 + {k}*c^2 > ({k} + 1)*c^2",
        "sqrt(b + {k}) > sqrt(c)",
    ]
    steps = (f'[[step]]\nid = "s{k}"\nclaim = "{claims[k % 4].format(k=k + 1)}"\n' for k in range(count))
    return 'parameters = ["b", "c"]\n[assume]\ncost = "c > 0"\nbenefit = "b > c"\n' + "".join(steps)


def _met(value: float, target: float) -> str:
    return "met" if value <= target else "missed"


def _table(bench: Bench, unit: float) -> None:
    print("| command | seconds | time / importing SymPy | target | | peak MB |\n|---|---|---|---|---|---|")
    peaks = []

    def row(name: str, cost: Cost, target: float) -> float:
        multiple = cost.seconds / unit
        peaks.append(cost.megabytes)
        cells = f"{cost.seconds:.2f} | {multiple:.1f} | {target:.1f} | {_met(multiple, target)} | {cost.megabytes:.0f}"
        print(f"| {name} | {cells} |", flush=True)
        return multiple

    row("isr check, cold", bench.cold("check"), 7)
    row("isr check, repeated", bench.warm("check"), 2.5)
    row("isr check, under a new --assume", bench.median(lambda: [*ISR, "check", "--assume", f"b >= {next(bench.fresh)}*c"]), 4)
    for what, (old, new) in EDITS.items():
        row(f"isr check, after editing {what}", bench.after_edit(old, new), 4)
    report = row("isr report, cold", bench.cold("report"), 15 / unit)
    row("isr report, repeated", bench.warm("report"), report / 2)
    if bench.repeats > 1:
        row("isr report --engine typst, cold", bench.cold("report", "--engine", "typst"), 15 / unit)
    row("isr verify", bench.warm("verify", "reports/proofs.json"), 1 / unit)
    row("isr prove, a simple claim, cold", bench.cold(*SIMPLE), 1 / unit)
    row("isr explain z0-below-z2, cold", bench.cold("explain", "z0-below-z2"), 5 / unit)
    row("isr --help", bench.warm("--help"), 0.2 / unit)
    row("refusing (a + b + c + d + e)^500", bench.cold("prove", TOO_LARGE), 2 / unit)
    print(f"\nThe most memory is {max(peaks):.0f} MB. The target of {MEMORY_MEGABYTES} is {_met(max(peaks), MEMORY_MEGABYTES)}.")


def _growth(bench: Bench) -> None:
    times = []
    for steps in (100, 1000):
        (bench.folder / "steps.toml").write_text(many_steps(steps))
        times.append(bench.cold("check", "steps.toml").seconds)
    ratio = times[1] / times[0]
    print(f"100 steps take {times[0]:.2f} s and 1,000 take {times[1]:.2f} s: {ratio:.1f} times as long.", end=" ")
    print(f"The target of {GROWTH} is {_met(ratio, GROWTH)}.\n")


def _examples(bench: Bench) -> None:
    print(f"| example | check | derive | target of {MODEL_SECONDS} s |\n|---|---|---|---|")
    for name, paths in library.collections().items():
        if len(paths) == 1:
            check, derive = (bench.cold(command, str(paths[0])).seconds for command in ("check", "derive"))
            print(f"| {name} | {check:.1f} | {derive:.1f} | {_met(max(check, derive), MODEL_SECONDS)} |", flush=True)
    print()


def main(repeats: int = REPEATS) -> None:
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), repeats)
        for arguments in (["init", "hawk-dove"], ["report", "hawk-dove.toml", "--out", "first"]):  # these compile the Python
            bench.once([*ISR, *arguments])
        sympy = [sys.executable, "-c", "import sympy"]
        bench.once(sympy)
        unit = statistics.median(bench.once(sympy).seconds for _ in range(REPEATS))
        runs = f"Median of {repeats} runs" if repeats > 1 else "One run of each long command"
        print(f"{runs} on {len(os.sched_getaffinity(0))} cores. Importing SymPy takes {unit:.2f} s here.\n")
        _table(bench, unit)
        _growth(bench)
        _examples(bench)


if __name__ == "__main__":
    main(repeats=1)
