"""Results, arranged as a journal's supplement. The parts are made in parts/."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from isr_symbolic.dynamics.table import Table
from isr_symbolic.engine.results import Result, Results
from isr_symbolic.model.derivation import PARTS, Derivation, Figure
from isr_symbolic.report.proofs.statements import parts_of, spelled_out
from isr_symbolic.report.text.prose import Text, prose
from isr_symbolic.search.advice.findings import Advice

from .document import Block, Contents, Document, Heading, Paragraph, Picture, Words, clear_of_tables, marks_in
from .parts import closing
from .parts.commentary import commentary, ending, stands
from .parts.finishing import finished
from .parts.front import front
from .parts.plan import Chapter, Plan
from .parts.rest_points import rest_points
from .parts.statements import all_of
from .parts.steps import StepWriter, briefly

FEWEST_FOR_CONTENTS = 40  # printed steps; a shorter appendix is a few pages, and needs no contents
_PART_TITLES = dict(zip(PARTS, ("Derivation", "Corrections", "Additions"), strict=True))
_PART_TEXTS = {
    "corrections": "Each statement below is paraphrased and read as a claim. Why it fails follows, and then what holds.",
    "additions": "The results below are not in the paper.",
}
Pictures = Mapping[str, tuple[str, Text]]  # for each figure's id: its file, and what to add to its caption


def figures_of(derivations: Sequence[Derivation]) -> dict[str, list[tuple[Derivation, Figure]]]:
    """Figures with one id are one figure, even across files. Ids that are numbers give the order."""
    found: dict[str, list[tuple[Derivation, Figure]]] = {}
    for d in derivations:
        for figure in d.figures:
            found.setdefault(figure.id, []).append((d, figure))
    return dict(sorted(found.items(), key=lambda item: (len(item[0]), item[0]) if item[0].isdigit() else (99, "")))


@dataclass
class Appendix:
    """`tables` has the rest points of each game, by the position of its file. `brief` leaves out proofs and commentary."""

    results: Results
    advice: Mapping[Result, Advice]
    pictures: Pictures
    tables: Mapping[int, Table] = field(default_factory=dict)
    brief: bool = False

    @cached_property
    def plan(self) -> Plan:
        files = self.results.derivations
        inside = {i: table for i, table in self.tables.items() if table.derivation is files[i]}
        covered = {r for i, table in inside.items() for r in self.results.of(files[i]).values() if r.id in table.covers}
        # A step that did not come out as expected is printed in full, whatever the table says.
        tabulated = {r for r in covered if r.status in ("as expected", "out of scope")}
        apart = [files[i] for i in self.tables if not any(r.derivation is files[i] for r in tabulated)]
        return Plan(self.results, tabulated, apart)

    def document(self) -> Document:
        plan, writer, first = self.plan, StepWriter(self.plan), self.results.derivations[0]
        is_long = len(plan.entries) >= FEWEST_FOR_CONTENTS and not self.brief
        body = clear_of_tables(list(self._parts(writer, is_long)))
        opening = list(front(plan, marks_in(body)))
        body += [] if self.brief else [*closing.longer_proofs(writer.deferred, plan), *closing.theorems(plan)]
        body += closing.unchecked(plan, bool(self.pictures))
        body += [] if self.brief else [*closing.needs(self.advice, plan), *closing.index(plan)]
        if is_long:
            opening += [Heading(2, "", ["Contents"], plan.anchor()), Contents([b for b in body if isinstance(b, Heading)])]
        subtitle = "Findings and statements, without proofs" if self.brief else "Derivations and their checks"
        return Document(first.title or first.short_name, subtitle, [*opening, *body])

    def _parts(self, writer: StepWriter, on_new_page: bool) -> Iterator[Block]:
        plan, placed = self.plan, set[str]()
        parts = [part for part in PARTS if any(chapter.section.part == part for chapter in plan.chapters)]
        for part in parts:
            chapters = [chapter for chapter in plan.chapters if chapter.section.part == part]
            if plan.top_level == 1:
                yield Heading(1, "", [_PART_TITLES[part]], plan.anchor(), new_page=on_new_page and part == parts[0])
            unchanged = all(stands(r) for chapter in chapters for r in chapter.results)
            if part in _PART_TEXTS and not self.brief and (unchanged or part == "additions"):
                yield Paragraph([_PART_TEXTS[part]], leads=True)
            for chapter in chapters:
                yield from (finished(block, plan, chapter.derivation) for block in self._chapter(chapter, writer, placed))

    def _chapter(self, chapter: Chapter, writer: StepWriter, placed: set[str]) -> Iterator[Block]:
        d = chapter.derivation
        if chapter.title:
            yield Heading(2, str(chapter.number), [*prose(chapter.title, d)], chapter.anchor)
        if chapter.has_table:
            table = self.tables[next(i for i, other in enumerate(self.results.derivations) if other is d)]
            is_own = table.derivation is d
            yield from rest_points(table, self.plan.table_anchors[id(d)], is_in_proofs=is_own, with_means=is_own)
        words = [] if self.brief else ending(commentary(chapter.section.text, d, self.results, chapter.results), ". ")
        if chapter.assumed and chapter.entries:
            assumed = [part for f in chapter.assumed for part in parts_of(spelled_out(f, d.scope))]
            words += ["Throughout this section, suppose that ", *all_of(assumed), "."]
        yield from [Paragraph(words)] if words else []
        for entry in chapter.entries:
            yield from [briefly(entry, chapter.assumed)] if self.brief else writer.blocks(entry, chapter.assumed)
        for figure in (f for f in chapter.figures if f.id in self.pictures and f.id not in placed):
            placed.add(figure.id)
            file, legend = self.pictures[figure.id]
            caption: Words = [*ending(commentary(figure.caption, d, self.results), ". "), *legend]
            yield Picture(file, list(figures_of(self.results.derivations)).index(figure.id) + 1, caption)
