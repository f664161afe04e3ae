"""Results as lines for a terminal. Nothing here prints, and nothing that a user wrote is read as markup."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from isr_symbolic.engine.results import Result, Results
from isr_symbolic.errors import printable
from isr_symbolic.language.printer import show
from isr_symbolic.report.proofs.narration import domain_lines
from isr_symbolic.report.proofs.witnesses import assignments
from isr_symbolic.report.proofs.wording import EVIDENCE, changes_made, grounds, tally
from isr_symbolic.report.text.prose import Line, plain, prose
from isr_symbolic.search.advice.findings import Advice

_COLOURS = {"as expected": "green", "failed": "red", "undecided": "yellow", "out of scope": "cyan"}
_COLUMNS = ("proved", "defined", "refuted", "undefined", "vacuous", "unknown", "out of scope")


@dataclass(frozen=True)
class Output:
    text: str = ""
    depth: int = 0
    colour: str = ""


def _lines(lines: Iterable[Line], depth: int = 1) -> Iterator[Output]:
    return (Output(plain(line.text).rstrip().replace("≈", "~").replace("−", "-"), depth + line.depth) for line in lines)


def _verdict(r: Result) -> str:
    return "out of scope" if r.status == "out of scope" else r.verdict + (f" ({r.evidence})" if r.evidence else "")


def _statement(r: Result) -> Iterator[Output]:
    step, d = r.step, r.derivation
    for item in (d.definitions[name] for name in step.defines):
        yield Output(f"{show(item.head)} := {show(item.written)}", 1)
        yield from [Output(f"= {show(item.value)}", 2)] if item.value is not item.written else []
    if step.claim or step.theorem:
        yield Output(
            f"claim: {show(step.claim) if step.claim else plain(prose(step.theorem.conclusion if step.theorem else '', d))}", 1
        )
    if step.given:
        yield Output(f"given: {'; '.join(show(a.formula) for a in step.given)}", 1)
    if step.reading:
        yield Output(f"read literally: {plain(prose(step.reading, d))}", 1)


def _headline(r: Result) -> Output:
    expected = f", expected {r.step.expect}" * (r.verdict != r.step.expect != "proved" and r.status != "as expected")
    return Output(f"{printable(r.id)}: {_verdict(r)}{expected}", 0, _COLOURS[r.status])


def changes(results: Results) -> Iterator[Output]:
    if not results.changes:
        return
    yield Output(printable(f"What changed, {' and '.join(changes_made(results.changes))}:"), 0, "bold")
    changed = [r for r in results if r.changed]
    for r in (r for r in changed if r.status != "out of scope"):
        where = f" at {plain(assignments(r.narrowed(r.witness)))}" if r.witness else ""
        yield Output(f"{printable(r.id)}: {r.before} -> {r.verdict}{where}", 1, _COLOURS[r.status])
    if outside := [printable(r.id) for r in changed if r.status == "out of scope"]:
        yield Output(f"out of scope, since their own assumptions now clash: {', '.join(outside)}", 1, "cyan")
    if not changed:
        yield Output("no verdict", 1)
    for d in results.derivations:
        if values := [(name, value) for owner, name, value in results.values if owner is d]:
            yield Output(printable(f"Values in {d.short_name}:"), 0, "bold")
            yield from (Output(f"{name} = {value}", 1) for name, value in values)
    yield Output()


def _table(results: Results) -> Iterator[Output]:
    columns = [verdict for verdict in _COLUMNS if results.tally[verdict]]
    rows: dict[tuple[int, int], list[Result]] = {}
    for r in results:
        rows.setdefault((id(r.derivation), r.step.section), []).append(r)
    titles = {key: printable(group[0].derivation.sections[key[1]].title or "Steps")[:56] for key, group in rows.items()}
    width = max(*map(len, titles.values()), *(len(d.short_name) - 2 for d in results.derivations))
    for d in results.derivations:
        if mine := [key for key in rows if key[0] == id(d)]:
            yield Output(printable(d.short_name).ljust(width + 2) + "".join(f"  {name}" for name in columns), 0, "bold")
        for key in mine:
            names = [r.outcome for r in rows[key]]
            cells = "".join(f"  {names.count(name) or '.':>{len(name)}}" for name in columns)
            worst = next((status for status in ("failed", "undecided") if any(r.status == status for r in rows[key])), "")
            yield Output(f"  {titles[key].ljust(width)}{cells}", 0, _COLOURS.get(worst, ""))


def check(results: Results) -> Iterator[Output]:
    """A short table, and then whatever is not as expected, in full."""
    yield from changes(results)
    if len(results) > 12:
        yield from _table(results)
    else:
        width = max((len(printable(r.id)) for r in results), default=0)
        yield from (Output(f"{printable(r.id).ljust(width)}  {_verdict(r)}", 0, _COLOURS[r.status]) for r in results)
    kinds = [f"{n} {kind}" for kind in EVIDENCE if (n := sum(r.evidence == kind and r.status != "out of scope" for r in results))]
    yield from [Output()] * bool(results.steps)
    yield Output(tally(results) + ".", 0, "bold")
    yield from [Output(f"Evidence: {', '.join(kinds)}.")] if kinds else []
    if not results.steps and any(d.game for d in results.derivations):
        yield Output("'isr derive' works out the rest points from the payoffs.")
    for r in sorted((r for r in results if r.status in ("failed", "undecided")), key=lambda r: r.status == "failed"):
        yield from (Output(), _headline(r), *_statement(r), *_lines(grounds(r)))


def verdict(r: Result) -> Iterator[Output]:
    yield Output(_verdict(r), 0, _COLOURS[r.status])
    yield from _lines(grounds(r))


def explanation(r: Result, advice: Advice, seconds: float) -> Iterator[Output]:
    yield from (_headline(r), *_statement(r))
    if standing := [show(a.formula) for a in r.derivation.assumptions if a.origin != "simplex" and not r.step.defines]:
        yield Output(f"standing: {'; '.join(standing)}", 1)
    if lines := grounds(r, full=True):
        yield from (
            Output({"proved": "Proof", "refuted": "Witness", "undefined": "Witness"}.get(r.verdict, "Why"), 0, "bold"),
            *_lines(lines),
        )
    if r.verdict == "proved" and (safe := domain_lines(r)):
        yield from (Output("It is defined", 0, "bold"), *_lines(safe))
    if r.verdict == "proved" and r.step.claim and (example := r.narrowed(r.record.get("point", {}))) and r.assumptions:
        yield from (Output("The assumptions can be met", 0, "bold"), Output(plain(assignments(example)), 1))
    yield from _advice(r, advice)
    if not advice.complete:
        yield Output(
            f"The advice is incomplete: the search stopped or ran out of its {seconds:g} s. Try a larger --budget.", 0, "yellow"
        )


def _advice(r: Result, advice: Advice) -> Iterator[Output]:
    if advice.needs is not None:
        yield Output("It needs" if advice.needs else "It needs none of the assumptions.", 0, "bold")
        for need in advice.needs:
            name = "the simplex" if r.derivation.game and need.formula is r.derivation.game.simplex else show(need.formula)
            if need.witness is None:
                yield Output(f"{name}, perhaps: no point was found at which it fails without this", 1)
            else:
                yield Output(f"{name}; without this it is {need.verdict} at {plain(assignments(r.narrowed(need.witness)))}", 1)
    if advice.repairs is not None:
        yield Output(
            "It is proved if you also assume" if advice.repairs else "No condition was found that repairs it.", 0, "bold"
        )
        for repair in advice.repairs:
            spelled = f", that is {show(repair.condition)}" * (repair.named is not repair.condition)
            strength = "necessary and sufficient" if repair.necessary else "sufficient"
            yield Output(f"{show(repair.named)}{spelled}  [{strength}; {repair.evidence}]", 1)
