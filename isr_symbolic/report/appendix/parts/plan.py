"""Where each step goes, in what form, and by what number it is cited."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Literal

from isr_symbolic.engine.results import Result, Results
from isr_symbolic.kernel.terms import Term
from isr_symbolic.model.derivation import PARTS, Derivation, Figure, Section
from isr_symbolic.report.appendix.document import Link
from isr_symbolic.report.proofs.chains import Worked, worked

# Only what is proved is an equation or a proposition. Anything else is a statement.
Form = Literal["definition", "equation", "proposition", "statement"]
_PAPER_LABEL = re.compile(r"[A-Z]{0,2}[0-9]+(?:[-.][0-9]+|[a-z])?")  # S11, S4-1, 2.3, 7a
CORRECTED = ".corrected"  # the step ID.corrected says what holds where the step ID fails
LONGEST_LABEL = 10  # characters


@dataclass(eq=False)
class Entry:
    """A step as it is printed. The hypotheses of a theorem are printed within it."""

    result: Result
    form: Form
    anchor: int
    working: Worked | None = None
    hypotheses: Sequence[Result] = ()
    number: int = 0  # of a proposition or a statement
    tag: str = ""

    @property
    def name(self) -> str:
        return f"{self.form.capitalize()} {self.number}" if self.number else f"({self.tag})"

    @property
    def short_name(self) -> str:
        return f"({self.tag})" if self.tag else self.name.replace("Proposition", "Prop.")


@dataclass(eq=False)
class Chapter:
    """A section of a file. `assumed` is what all its steps assume, which is then said once."""

    derivation: Derivation
    section: Section
    title: str
    anchor: int
    results: Sequence[Result]
    figures: Sequence[Figure]
    assumed: Sequence[Term]
    number: int = 0
    entries: list[Entry] = field(default_factory=list)
    has_table: bool = False  # of the rest points, in place of the steps that it covers


class Plan:
    def __init__(self, results: Results, tabulated: Collection[Result] = (), with_tables: Sequence[Derivation] = ()) -> None:
        """The `tabulated` steps stand in a table, and the files `with_tables` get a section for one."""
        self.results, self._tabulated, self._anchors = results, tabulated, count(1)
        self._links: dict[tuple[int, str], tuple[Link, Link]] = {}
        self.table_anchors = {id(d): self.anchor() for d in results.derivations}
        self.theorems_anchor = self.anchor()
        self.chapters = [
            chapter
            for part in PARTS
            for d in results.derivations
            for chapter in self._chapters(d, part, any(d is other for other in with_tables))
        ]
        for chapter in self.chapters:
            chapter.entries = list(self._entries([r for r in chapter.results if r not in tabulated]))
        self._place_tables()
        self._number()

    def anchor(self) -> int:
        return next(self._anchors)

    @property
    def entries(self) -> list[Entry]:
        return [entry for chapter in self.chapters for entry in chapter.entries]

    @property
    def top_level(self) -> int:
        """Of the headings. The first level is for the parts, if there is more than the derivation."""
        return 1 if any(chapter.section.part != PARTS[0] for chapter in self.chapters) else 2

    def tabulated(self, d: Derivation) -> list[Result]:
        return [r for r in self.results.of(d).values() if r in self._tabulated]

    def link(self, d: Derivation, step_id: str, short: bool = False) -> Link | None:
        """An id with no step of its own, as S13 beside S13.if, leads to the first step under it."""
        ids = [step_id, *(step.id for step in d.steps if step.id.startswith(step_id + "."))]
        return next((self._links[id(d), name][short] for name in ids if (id(d), name) in self._links), None)

    def _chapters(self, d: Derivation, part: str, with_table: bool) -> Iterator[Chapter]:
        decided = self.results.of(d)
        for index, section in enumerate(d.sections):
            steps = [decided[step.id] for step in d.steps if step.section == index and step.id in decided]
            figures = [f for f in d.figures if (len(d.sections) - 1 if f.section is None else f.section) == index]
            if section.part == part and (steps or figures):
                title = section.title or (self._default_title(d) if steps else "")
                yield Chapter(d, section, title, self.anchor(), steps, figures, _shared(steps))
        if with_table and part == PARTS[0]:
            title = f"Rest points: {d.title or d.short_name}" if len(self.results.derivations) > 1 else "Rest points"
            yield Chapter(d, Section(), title, self.anchor(), (), (), (), has_table=True)

    def _default_title(self, d: Derivation) -> str:
        if len(d.sections) > 1:
            return "Further steps"
        return d.title or d.short_name if len(self.results.derivations) > 1 else "Results"

    def _entries(self, results: Sequence[Result]) -> Iterator[Entry]:
        by_id = {r.id: r for r in results}
        for r in outside_theorems(results):
            found = worked(r, tacit=True)
            proved: Form = "equation" if found else "proposition"
            form: Form = "definition" if r.step.defines else proved if r.verdict == "proved" else "statement"
            hypotheses = [by_id[name] for name in r.step.theorem.hypotheses] if r.step.theorem else []
            yield Entry(r, form, self.anchor(), found, hypotheses)

    def _place_tables(self) -> None:
        """A table follows the last section that it draws on; a section that is left with nothing goes."""
        for d in self.results.derivations:
            mine = self.tabulated(d)
            if last := next((c for c in reversed(self.chapters) if any(r in mine for r in c.results)), None):
                table = Chapter(d, Section(), "Rest points", self.anchor(), (), last.figures, (), has_table=True)
                self.chapters.insert(self.chapters.index(last) + 1, table)
                last.figures = ()
            link = Link(self.table_anchors[id(d)], "the table of rest points")
            self._links |= {(id(d), r.id): (link, link) for r in mine}
        self.chapters = [c for c in self.chapters if c.entries or c.figures or c.has_table]

    def _number(self) -> None:
        labels = _paper_labels(self.entries)
        # Our own numbers are (section.display), which must not look like one of the paper's.
        prefix = "E" * any("." in label for label in labels.values())
        counts = Counter[object]()
        for chapter in self.chapters:
            counts["sections"] += bool(chapter.title)
            chapter.number = counts["sections"]
            for entry in chapter.entries:
                entry.tag = labels.get(entry, "")
                if entry.form in ("proposition", "statement"):
                    counts[entry.form] += 1
                    entry.number = counts[entry.form]
                elif not entry.tag:
                    counts[chapter.number] += 1
                    entry.tag = f"{prefix}{chapter.number}.{counts[chapter.number]}"
                self._register(entry)

    def _register(self, entry: Entry) -> None:
        owner = id(entry.result.derivation)
        names = (f"({entry.tag})" if entry.tag else entry.name, entry.short_name)
        self._links[owner, entry.result.id] = (Link(entry.anchor, names[0]), Link(entry.anchor, names[1]))
        for i, hypothesis in enumerate(entry.hypotheses):
            long, short = (Link(entry.anchor, name + lettered(i)) for name in names)
            self._links[owner, hypothesis.id] = (long, short)


def outside_theorems(results: Sequence[Result]) -> list[Result]:
    """Those that are no hypothesis of a theorem among them."""
    within = {(id(r.derivation), name) for r in results if r.step.theorem for name in r.step.theorem.hypotheses}
    return [r for r in results if (id(r.derivation), r.id) not in within]


def lettered(position: int) -> str:
    """(a), (b), and after (z), (27)."""
    return f"({chr(ord('a') + position) if position <= ord('z') - ord('a') else position + 1})"


def _shared(results: Sequence[Result]) -> list[Term]:
    """What is assumed by every claim of a section, if it has several."""
    given = [[a.formula for a in r.step.given] for r in outside_theorems(results) if not r.step.defines]
    return [f for f in given[0] if all(f in others for others in given)] if len(given) > 2 else []


def _paper_labels(entries: Sequence[Entry]) -> dict[Entry, str]:
    """A label such as S13 goes to the step of that id, or else to the first whose id starts with 'S13.'."""
    labels: dict[Entry, str] = {}
    for exact in (True, False):
        for entry in entries:
            label = entry.result.id if exact else entry.result.id.partition(".")[0]
            if _PAPER_LABEL.fullmatch(label) and len(label) <= LONGEST_LABEL and label not in labels.values():
                labels.setdefault(entry, label)
    return labels
