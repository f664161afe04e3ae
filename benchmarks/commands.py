"""The commands against their targets: wall time, and the memory of the command and its workers together."""

import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REPEATS = 5
ISR = str(Path(sys.executable).with_name("isr"))


def resident_megabytes(pid: int) -> float:
    with contextlib.suppress(OSError):
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
        children = [child for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()]
        return own + sum(resident_megabytes(int(child)) for child in children)
    return 0.0


def seconds_for(command: list[str], folder: str) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        if (status := subprocess.run(command, cwd=folder, capture_output=True).returncode) not in (0, 2):
            raise SystemExit(f"{command} ended with status {status}")
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_for(command: list[str], folder: str) -> float:
    """In a run of its own, since watching the memory takes time from the command."""
    peak = 0.0
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, resident_megabytes(process.pid))
            time.sleep(0.01)
    return peak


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


def main() -> None:
    targets = [
        ("isr check", ["check"], 5),
        ("isr report", ["report"], 15),
        ("isr report --engine typst", ["report", "--engine", "typst"], 15),
        ("isr verify", ["verify", "reports/proofs.json"], 1),
        ("isr prove, a simple claim", ["prove", "c/b < 1", "--given", "b > c", "--given", "c > 0"], 1),
        ("isr explain z0-below-z2", ["explain", "z0-below-z2"], 5),
        ("isr --help", ["--help"], 0.2),
        ("refusing (a + b + c + d + e)^500", ["prove", "(a + b + c + d + e)^500 > 0"], 2),
    ]
    with tempfile.TemporaryDirectory() as folder:
        unit = seconds_for([sys.executable, "-c", "import sympy"], folder)
        print(f"Median of {REPEATS} runs on {len(os.sched_getaffinity(0))} cores. Importing SymPy takes {unit:.2f} s here.\n")
        print("| command | seconds | target | time / target | time / importing SymPy | peak MB |\n|---|---|---|---|---|---|")
        for name, arguments, target in targets:
            seconds, peak = seconds_for([ISR, *arguments], folder), peak_for([ISR, *arguments], folder)
            print(
                f"| {name} | {seconds:.2f} | {target} | {seconds / target:.2f} | {seconds / unit:.1f} | {peak:.0f} |", flush=True
            )
        times = []
        for count in (100, 1000):
            Path(folder, "steps.toml").write_text(many_steps(count))
            times.append(seconds_for([ISR, "check", "steps.toml"], folder))
        print(f"\n100 steps take {times[0]:.2f} s and 1,000 take {times[1]:.2f} s: {times[1] / times[0]:.1f} times as long.\n")
