"""Known inequalities: how many get a proof that the kernel checks, at the default time limit.

It uses only the public `prove`, so it measures any release that is first on the path.
"""

import os
import tomllib
from pathlib import Path

import isr_symbolic

HELD_OUT = 3  # every third entry


def main() -> None:
    os.environ["ISR_CACHE"] = os.devnull  # no store
    sources = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    cases = [(name, source, texts) for source, table in sources.items() for name, texts in table.items()]
    groups: dict[str, list[tuple[bool, bool]]] = {name: [] for name in (*sources, "tuned on", "held out", "all")}
    missed = []
    for i, (name, source, (claim, *given)) in enumerate(cases, 1):
        result = isr_symbolic.prove(claim, given=given)
        proved = result.verdict == "proved"
        if not proved and result.verdict != "unknown":
            raise SystemExit(f"{name} is true, but was found {result.verdict}")
        certified = proved and result.evidence == "certificate"
        missed += [] if certified else [f"{name} ({result.evidence if proved else result.verdict})"]
        for group in (source, "tuned on" if i % HELD_OUT else "held out", "all"):
            groups[group].append((proved, certified))
    print("| | inequalities | proved | with a certificate |\n|---|---|---|---|")
    for group, outcomes in groups.items():
        proved, certified = map(sum, zip(*outcomes, strict=True))
        print(f"| {group} | {len(outcomes)} | {proved} | {certified} ({certified / len(outcomes):.0%}) |")
    print(f"\nWithout a certificate: {', '.join(missed) or 'none'}.")


if __name__ == "__main__":
    main()
