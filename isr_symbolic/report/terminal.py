"""Results as lines for a terminal. Nothing here prints, and nothing that a user wrote is read as markup."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from isr_symbolic.engine.results import Result, Results
from isr_symbolic.errors import printable
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.report.proofs.wording import EVIDENCE, changes_made, grounds, tally
from isr_symbolic.report.text.prose import Line, assignments, plain, prose
from isr_symbolic.search.advice.findings import Advice

_COLOURS = {"as expected": "green", "failed": "red", "undecided": "yellow", "out of scope": "cyan"}
_COLUMNS = ("proved", "defined", "refuted", "undefined", "vacuous", "unknown", "out of scope")
_LISTED_STEPS = 12  # more steps than this are counted by section, so that the result fits on a screen
_TITLE_WIDTH = 56  # leaves room for the counts on a line of 100 characters
_GROUNDS = {"proved": "Proof", "refuted": "Witness", "undefined": "Witness"}


@dataclass(frozen=True)
class Output:
    """One line. `depth` is its indent, and `colour` a colour or "bold"."""

    text: str = ""
    depth: int = 0
    colour: str = ""


def _heading(text: str) -> Output:
    return Output(printable(text), 0, "bold")


def _group(title: str, lines: Iterable[Output]) -> Iterator[Output]:
    """Some lines under a heading, or nothing if there are none."""
    if kept := list(lines):
        yield from (_heading(title), *kept)


def _lines(lines: Iterable[Line], depth: int = 1) -> Iterator[Output]:
    return (Output(plain(line.text).rstrip().replace("≈", "~").replace("−", "-"), depth + line.depth) for line in lines)


def _verdict(r: Result) -> str:
    return f"{r.verdict} ({r.evidence})" if r.evidence and r.status != "out of scope" else r.outcome


def warnings(texts: Iterable[str]) -> Iterator[Output]:
    return (Output(printable(f"warning: {text}"), 0, "yellow") for text in texts)


def _reading(r: Result) -> Iterator[Output]:
    if r.read_as:
        yield Output(f"read as {r.read_as}", 1)


def _statement(r: Result) -> Iterator[Output]:
    step, d = r.step, r.derivation
    for item in (d.definitions[name] for name in step.defines):
        yield Output(f"{show(item.head)} := {show(item.written)}", 1)
        if item.value is not item.written:
            yield Output(f"= {show(item.value)}", 2)
    if step.claim:
        yield Output(f"claim: {show(step.claim)}", 1)
    elif step.theorem:
        yield Output(f"claim: {plain(prose(step.theorem.conclusion, d))}", 1)
    if step.given:
        yield Output(f"given: {'; '.join(show(a.formula) for a in step.given)}", 1)
    if step.reading:
        yield Output(f"read literally: {plain(prose(step.reading, d))}", 1)


def _headline(r: Result) -> Output:
    is_news = r.status != "as expected" and r.step.expect not in ("proved", r.verdict)
    expected = f", expected {r.step.expect}" if is_news else ""
    return Output(f"{printable(r.id)}: {_verdict(r)}{expected}", 0, _COLOURS[r.status])


def _moved(moves: Sequence[tuple[str, Result]]) -> Iterator[Output]:
    """Each step comes with its earlier verdict."""
    from .moves import Move, grouped

    for group in grouped([Move(before, r) for before, r in moves if r.status != "out of scope"]):
        statuses = {move.result.status for move in group.moves}
        yield Output(str(group), 1, _COLOURS["failed" if "failed" in statuses else group.moves[0].result.status])
    if outside := [printable(r.id) for _, r in moves if r.status == "out of scope"]:
        yield Output(f"out of scope, since their own assumptions now clash: {', '.join(outside)}", 1, "cyan")


def changes(results: Results) -> Iterator[Output]:
    if not results.changes:
        return
    yield _heading(f"What changed, {' and '.join(changes_made(results.changes))}:")
    changed = [r for r in results if r.changed]
    yield from _moved([(str(r.before), r) for r in changed])
    if not changed:
        yield Output("no verdict", 1)
    for d in results.derivations:
        values = (Output(f"{name} = {value}", 1) for owner, name, value in results.values if owner is d)
        yield from _group(f"Values in {d.short_name}:", values)
    yield Output()


def _list(results: Results) -> Iterator[Output]:
    width = max((len(printable(r.id)) for r in results), default=0)
    return (Output(f"{printable(r.id).ljust(width)}  {_verdict(r)}", 0, _COLOURS[r.status]) for r in results)


def _sections(results: Results, d: Derivation) -> list[tuple[str, list[Result]]]:
    """The title of each section of a file that was checked, with its results."""
    found: dict[int, list[Result]] = {}
    for r in results:
        if r.derivation is d:
            found.setdefault(r.step.section, []).append(r)
    return [(printable(d.sections[index].title or "Steps")[:_TITLE_WIDTH], group) for index, group in found.items()]


def _table(results: Results) -> Iterator[Output]:
    """A row for each section, and a column for each outcome that occurs."""
    columns = [outcome for outcome in _COLUMNS if results.tally[outcome]]
    files = [(printable(d.short_name), _sections(results, d)) for d in results.derivations]
    width = max(len(label) for name, sections in files for label in (name, *(f"  {title}" for title, _ in sections)))
    for name, sections in files:
        if sections:
            yield _heading(name.ljust(width) + "".join(f"  {column}" for column in columns))
        for title, group in sections:
            counts, statuses = Counter(r.outcome for r in group), {r.status for r in group}
            cells = "".join(f"  {counts[column] or '.':>{len(column)}}" for column in columns)
            worst = next((status for status in ("failed", "undecided") if status in statuses), "")
            yield Output(f"  {title}".ljust(width) + cells, 0, _COLOURS.get(worst, ""))


def _totals(results: Results) -> Iterator[Output]:
    yield _heading(tally(results) + ".")
    counts = Counter(r.evidence for r in results if r.status != "out of scope")
    if kinds := [f"{counts[kind]} {kind}" for kind in EVIDENCE if counts[kind]]:
        yield Output(f"Evidence: {', '.join(kinds)}.")
    if not results.steps and any(d.system for d in results.derivations):
        yield Output("'isr derive' works out the rest points from the payoffs.")


def _unexpected(results: Sequence[Result]) -> Iterator[Output]:
    """In full. Failures come last, where they stay in view."""
    for r in (r for status in ("undecided", "failed") for r in results if r.status == status):
        yield from (Output(), _headline(r), *_statement(r), *_lines(grounds(r)))


def check(results: Results, full: bool = False) -> Iterator[Output]:
    """What moved, a short table, and whatever is not as expected. A step that moved is told again only if `full`."""
    yield from changes(results)
    if results.steps:
        yield from _table(results) if len(results) > _LISTED_STEPS else _list(results)
        yield Output()
    yield from _totals(results)
    yield from warnings(results.warnings)
    if not full and any(r.changed and r.status in ("undecided", "failed") for r in results):
        yield Output("With the same changes, 'isr explain ID' shows one step that moved, and 'isr check --full' all.")
    yield from _unexpected([r for r in results if full or not r.changed])


def _standing(r: Result) -> object:
    """What a save may change about a step. One that is not as expected is news again once its claim is edited."""
    return r.verdict, r.status, r.step.claim if r.status != "as expected" else None


def since(earlier: Results, results: Results, full: bool = False) -> Iterator[Output]:
    """What --watch prints after a save."""
    old, new = ({(r.derivation.name, r.id): r for r in each} for each in (earlier, results))
    moves = [
        (old[key].verdict if key in old else "new", r)
        for key, r in new.items()
        if key not in old or _standing(old[key]) != _standing(r)
    ]
    lines = list(_moved(moves))
    lines += [
        Output(f"{printable(r.id)}: its evidence was {old[key].evidence}, and is {r.evidence}", 1)
        for key, r in new.items()
        if key in old and old[key].verdict == r.verdict and (old[key].evidence == "solver") != (r.evidence == "solver")
    ]
    if removed := [printable(r.id) for key, r in old.items() if key not in new]:
        lines.append(Output(f"removed: {', '.join(removed)}", 1))
    known = {(d.name, name, str(value)) for d, name, value in earlier.values}
    lines += [Output(f"{name} = {value}", 1) for d, name, value in results.values if (d.name, name, str(value)) not in known]
    yield from (_heading("What changed:"), *lines) if lines else [Output("No verdict changed.")]
    yield _heading(tally(results) + ".")
    yield from warnings(text for text in results.warnings if text not in earlier.warnings)
    yield from _unexpected([r for _, r in moves] if full else [])


def verdict(r: Result) -> Iterator[Output]:
    """What `isr prove` prints. The verdict is always the first line."""
    yield Output(_verdict(r), 0, _COLOURS[r.status])
    yield from (*_reading(r), *_lines(grounds(r)), *warnings(r.warnings))


def explanation(r: Result, advice: Advice, seconds: float) -> Iterator[Output]:
    from .proofs.narration import domain_lines

    yield from (_headline(r), *_reading(r), *_statement(r))
    if standing := [show(a.formula) for a in r.derivation.assumptions if a.origin != "simplex" and not r.step.defines]:
        yield Output(f"standing: {'; '.join(standing)}", 1)
    yield from _group(_GROUNDS.get(r.verdict, "Why"), _lines(grounds(r, full=True)))
    if r.verdict == "proved":
        yield from _group("It is defined", _lines(domain_lines(r)))
        if r.step.claim and r.assumptions and (example := r.narrowed(r.record.get("point", {}))):
            yield from _group("The assumptions can be met", [Output(plain(assignments(example)), 1)])
    yield from (*_needs(r, advice), *_repairs(advice), *warnings(r.warnings))
    if not advice.complete:
        yield Output(
            f"The advice is incomplete: the search stopped or ran out of its {seconds:g} s. Try a larger --budget.", 0, "yellow"
        )


def _needs(r: Result, advice: Advice) -> Iterator[Output]:
    if advice.needs is None:
        return
    yield _heading("It needs" if advice.needs else "It needs none of the assumptions.")
    simplices = {a.formula: f"the {a.name}" for a in r.derivation.assumptions if a.origin == "simplex"}
    for need in advice.needs:
        name = simplices.get(need.formula) or show(need.formula)
        if need.witness is None:
            yield Output(f"{name}, perhaps: no point was found at which it fails without this", 1)
        else:
            yield Output(f"{name}; without this it is {need.verdict} at {plain(assignments(r.narrowed(need.witness)))}", 1)


def _repairs(advice: Advice) -> Iterator[Output]:
    if advice.repairs is None:
        return
    yield _heading("It is proved if you also assume" if advice.repairs else "No condition was found that repairs it.")
    for repair in advice.repairs:
        spelled = "" if repair.named is repair.condition else f", that is {show(repair.condition)}"
        strength = "necessary and sufficient" if repair.necessary else "sufficient"
        yield Output(f"{show(repair.named)}{spelled}  [{strength}; {repair.evidence}]", 1)
