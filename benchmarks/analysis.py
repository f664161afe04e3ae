"""Decide the claims of analysis.toml, and say how many get their verdict from the kernel alone.

python benchmarks/analysis.py [WORD ...]    only the cases whose id starts with a word; `seen` and `held_out` are words too
"""

import sys
import time
import tomllib
from collections import Counter
from pathlib import Path

from isr_symbolic.engine import checker
from isr_symbolic.engine.pool import Pool
from isr_symbolic.engine.store import Store
from isr_symbolic.model.reading import loader


def main(words: list[str]) -> None:
    tally: Counter[tuple[str, str]] = Counter()
    with Pool(1, Store(enabled=False)) as pool:
        for case in tomllib.loads(Path(__file__).with_suffix(".toml").read_text())["case"]:
            part = "held_out" if case.get("held_out") else "seen"
            if words and part not in words and not case["id"].startswith(tuple(words)):
                continue
            start = time.monotonic()
            [result] = checker.check([loader.single_claim(case["claim"], case["given"])], pool).steps
            is_decided = result.verdict != "unknown" and result.evidence != "solver"
            outcome = "undecided" if not is_decided else "right" if result.verdict == case["verdict"] else "WRONG"
            tally[part, outcome] += 1
            print(f"{case['id']:16}{outcome:11}{time.monotonic() - start:5.1f} s  {case['claim']}", flush=True)
    print(", ".join(f"{part} {outcome}: {n}" for (part, outcome), n in sorted(tally.items())))


if __name__ == "__main__":
    main(sys.argv[1:])
