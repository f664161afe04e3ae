"""Results, arranged as a journal's supplement."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from isr_symbolic.engine.results import Result, Results
from isr_symbolic.kernel.terms import Term, node, read, symbol
from isr_symbolic.language.build import conjuncts
from isr_symbolic.language.folding import mentioned
from isr_symbolic.model.derivation import PARTS, Derivation, Figure
from isr_symbolic.report.proofs.wording import EVIDENCE, changes_made, grounds, own_assumptions, tally
from isr_symbolic.report.text.mathematics import width
from isr_symbolic.report.text.prose import Line, Ref, Strong, Text, length, listed, prose
from isr_symbolic.search.advice.findings import Advice

from .displays import claim_rows, definition_rows
from .document import Block, Display, Document, Evidence, Heading, Paragraph, Picture, Statement, Table

LONGEST_PROOF, LONGEST_TAG, TABLE_ROWS = 900, 10, 18
_PART_TITLES = dict(zip(PARTS, ("Derivation", "Corrections", "Additions"), strict=True))
_PART_TEXTS = {
    "corrections": "Each statement below is given as printed, with the point at which it fails, and then in a form that holds.",
    "additions": "The statements below are not in the paper.",
}
Pictures = Mapping[str, tuple[str, Text]]  # for each figure's id: its file, and what to add to its caption


def figures_of(derivations: Sequence[Derivation]) -> dict[str, list[tuple[Derivation, Figure]]]:
    """Figures with one id are one figure, even across files. Ids that are numbers give the order."""
    found: dict[str, list[tuple[Derivation, Figure]]] = {}
    for d in derivations:
        for figure in d.figures:
            found.setdefault(figure.id, []).append((d, figure))
    return dict(sorted(found.items(), key=lambda item: (len(item[0]), item[0]) if item[0].isdigit() else (99, "")))


def in_table(result: Result) -> bool:
    """The claims whose needs are tabulated: those that are more than an identity."""
    claim = result.step.claim
    return result.verdict == "proved" and claim is not None and any(part.op != "=" for part in conjuncts(claim))


class Appendix:
    def __init__(self, results: Results, advice: Mapping[Result, Advice], pictures: Pictures) -> None:
        self.results, self.advice, self.pictures = results, advice, pictures
        self.figures = figures_of(results.derivations)
        self.decided = {id(d): results.of(d) for d in results.derivations}
        self.sections = 0

    def document(self) -> Document:
        titles = [d.title or d.short_name for d in self.results.derivations]
        blocks = [*self._first_page(), *self._parts(), *self._unchecked(), *self._needs()]
        return Document(titles[0], "Derivations and their checks", blocks)

    @staticmethod
    def _stands(result: Result) -> bool:
        return result.verdict == result.step.expect

    def _prose(self, text: str, d: Derivation, about: Sequence[Result] = ()) -> Text:
        """An author's prose is kept only while the steps that it describes or cites come out as the author expected."""
        pieces, decided = prose(text, d), self.decided[id(d)]
        cited = [r for p in pieces if isinstance(p, Ref) for r in decided.values() if p.id in (r.id, r.id.rpartition(".")[0])]
        return pieces if all(map(self._stands, (*about, *cited))) else []

    def _first_page(self) -> Iterator[Block]:
        results, derivations = self.results, self.results.derivations
        yield from self._changes()
        for credit, d in {d.credit: d for d in derivations if d.credit}.items():
            yield Paragraph(prose(credit, d))
        if any(d.game for d in derivations):
            yield Heading(2, "", ["The model"])
        for d in derivations:
            yield from self._model(d)
        yield Heading(2, "", ["Standing assumptions"])
        groups = {tuple(a.formula for a in d.assumptions if a.origin != "simplex"): d for d in derivations}
        for formulas, d in groups.items():
            scope = f"In {d.title or d.short_name}, every" if len(groups) > 1 else "Every"
            shares = " Shares are non-negative and sum to 1." * bool(d.game)
            assumed: Text = [f"{scope} step assumes ", *listed(formulas), "."] if formulas else ["There are none."]
            yield Paragraph([*assumed, f"{shares} Whatever else a step assumes is stated under it."])
        yield Heading(2, "", ["What was found"])
        for d in derivations if not results.changes else ():
            paragraphs = (self._prose(text, d, results.steps) for text in d.summary.split("\n\n"))
            yield from map(Paragraph, filter(None, paragraphs))
        failed = [r for r in results if r.status in ("failed", "undecided")]
        trouble: Text = [" ", Strong("Not as expected: "), *listed(Ref(r.id) for r in failed), "."] if failed else []
        meaning = " Proved means defined and true at every point that the assumptions allow, and that there is such a point."
        yield Paragraph([tally(results) + ".", *trouble, meaning])
        kinds = Counter(r.evidence for r in results)
        rows: list[list[Text]] = [[[kind], [str(kinds[kind])], [text]] for kind, text in EVIDENCE.items()]
        yield Table((0.14, 0.08, 0.78), [["Evidence"], ["Steps"], ["What the verdict rests on"]], rows, centred=(1,))

    def _changes(self) -> Iterator[Block]:
        results = self.results
        if not results.changes:
            return
        notice = (
            f"It was made {' and '.join(changes_made(results.changes))}. Commentary on a step whose verdict changed is left out."
        )
        yield Paragraph([Strong("This appendix was made under changed assumptions. "), notice])
        for verdict in dict.fromkeys(r.outcome for r in results if r.changed):
            ids = [r.id for r in results if r.changed and verdict == r.outcome]
            yield Paragraph([f"Now {verdict}: ", *listed(map(Ref, ids)), "."], small=True)
        for d in results.derivations:
            values: list[Text] = [
                [
                    node("=", symbol(name), v.exact) if v.exact else symbol(name),
                    *([] if str(v) == v.decimal else [f" ≈ {v.decimal}"]),
                ]
                for owner, name, v in results.values
                if owner is d
            ]
            if values:
                yield Paragraph([f"Values in {d.title or d.short_name}: ", *listed(values), "."], small=True)

    def _model(self, d: Derivation) -> Iterator[Block]:
        if d.game is None:
            return
        players = listed([f"{s.name} (", symbol(s.share), ")"] for s in d.game.strategies)
        named = [Strong(f"{d.title}. ")] if d.title and len(self.results.derivations) > 1 else []
        yield Paragraph([*named, "The strategies, with their shares, are ", *players, ". Their payoffs are"], leads=True)
        yield Display([row for s in d.game.strategies for row in definition_rows(s.actual, s.payoff)])
        cases: list[Text] = [
            [node("=", s.actual, payoff), " where ", node("=", symbol(share), read("0"))]
            for s in d.game.strategies
            for share, payoff in s.cases
        ]
        shown = {name for step in d.steps for name in step.defines} | d.game.definitions().keys()
        inputs = [
            name
            for name in d.definitions
            if name not in shown and name in mentioned([s.payoff for s in d.game.strategies], d.scope)
        ]
        given = [node("=", d.definitions[name].head, d.definitions[name].value) for name in inputs]
        if given or cases:
            yield Paragraph(
                ["with ", *listed(given), *(["; but " if given else "the exception that ", *listed(cases)] if cases else []), "."]
            )

    def _heading(self, text: Text) -> Heading:
        self.sections += 1
        return Heading(2, str(self.sections), text)

    def _parts(self) -> Iterator[Block]:
        placed: set[str] = set()
        for part in PARTS:
            blocks = [block for d in self.results.derivations for block in self._part(d, part, placed)]
            if blocks:
                yield Heading(1, "", [_PART_TITLES[part]], new_page=part == PARTS[0] and len(self.results) > 12)
                unchanged = all(self._stands(r) for r in self.results if r.derivation.sections[r.step.section].part == part)
                yield from [Paragraph([_PART_TEXTS[part]])] if part in _PART_TEXTS and (unchanged or part == "additions") else []
                yield from blocks

    def _part(self, d: Derivation, part: str, placed: set[str]) -> Iterator[Block]:
        if part == PARTS[0]:
            yield from self._other_definitions(d)
        for index, section in enumerate(d.sections):
            steps = [r for r in self.decided[id(d)].values() if r.step.section == index]
            figures = [
                f for f in d.figures if (len(d.sections) - 1 if f.section is None else f.section) == index and f.id not in placed
            ]
            if section.part != part or not (steps or figures):
                continue
            if section.title or (steps and (len(d.sections) > 1 or len(self.results.derivations) > 1)):
                yield self._heading(
                    prose(section.title or ("Further steps" if len(d.sections) > 1 else d.title or d.short_name), d)
                )
            if text := self._prose(section.text, d, steps):
                yield Paragraph(text)
            yield from self._steps(steps)
            for figure in figures:
                placed.add(figure.id)
                if figure.id in self.pictures:
                    file, addition = self.pictures[figure.id]
                    caption = self._prose(figure.caption, d)
                    stop = [" " if figure.caption[-1] in ".?!" else ". "] if caption else []
                    yield Picture(file, list(self.figures).index(figure.id) + 1, [*caption, *stop, *addition])

    def _other_definitions(self, d: Derivation) -> Iterator[Block]:
        """The names that neither a step nor the first page shows."""
        shown = {name for step in d.steps for name in step.defines}
        if d.game:
            shown |= {*d.game.definitions(), *mentioned([s.payoff for s in d.game.strategies], d.scope)}
        if rest := [definition for name, definition in d.definitions.items() if name not in shown]:
            yield Paragraph(["These names are used throughout."], leads=True)
            yield Display([row for item in rest for row in definition_rows(item.head, item.written, item.value)])

    def _steps(self, steps: Sequence[Result]) -> Iterator[Block]:
        """A theorem's statement comes before its hypotheses, as a reader expects."""
        by_id = {r.id: r for r in steps}
        parts = {name for r in steps if r.step.theorem for name in r.step.theorem.hypotheses}
        for result in (r for r in steps if r.id not in parts):
            yield from self._step(result)
            for i, name in enumerate(result.step.theorem.hypotheses if result.step.theorem else (), 1):
                yield from self._step(by_id[name], f"Hypothesis {i}") if result.status != "out of scope" else ()

    def _step(self, r: Result, label: str = "") -> Iterator[Block]:
        d, step = r.derivation, r.step
        lead: Text = [Strong(f"{step.source}. ")] if step.source else [f"{label}. "] * bool(label)
        lead += self._prose(step.text, d, [r])
        lead += [" Read literally: ", *prose(step.reading, d)] if step.reading else []
        if lead:
            yield Paragraph(lead, leads=True)
        tag = r.id if len(r.id) <= LONGEST_TAG and re.match(r"[A-Z]?[0-9]", r.id) else ""
        if step.defines:
            found = [d.definitions[name] for name in step.defines]
            yield Display([row for item in found for row in definition_rows(item.head, item.written, item.value)], tag)
            if r.verdict == "defined":
                return
        else:
            yield (
                Display(claim_rows(step.claim), tag)
                if step.claim
                else Statement(prose(step.theorem.conclusion if step.theorem else "", d))
            )
        verdict, lines = self._verdict(r, tag), self._lines(r)
        if len(lines) == 1 and length(verdict) + length(lines[0].text) < 105:
            verdict, lines = [*verdict, " ", *lines[0].text], []
        yield Evidence(r.id, verdict, lines)

    def _verdict(self, r: Result, tag: str) -> Text:
        word = r.outcome.capitalize()
        text: Text = [Strong(word)] if tag else [Ref(r.id), " · ", Strong(word)]
        text += [f" ({r.evidence})"] if r.evidence and r.status != "out of scope" else []
        text += [", given ", *listed(given)] if (given := own_assumptions(r)) else []
        if r.changed:
            return [*text, f"; without the changes it is {r.before}."]
        return [*text, "." if self._stands(r) else f"; it was expected to be {r.step.expect}."]

    def _lines(self, r: Result) -> list[Line]:
        lines = grounds(r)
        if r.verdict == "proved" and sum(length(line.text) for line in lines) > LONGEST_PROOF:
            return [Line([f"The certificate is too long to print. It is in proofs.json, and “isr explain {r.id}” shows it."])]
        return lines

    def _unchecked(self) -> Iterator[Block]:
        items = [prose(text, d) for d in self.results.derivations for text in d.unchecked]
        items += [[Ref(r.id), f": {r.reason}."] for r in self.results if r.verdict == "unknown"]
        yield Heading(1, "", ["What was not checked"])
        yield from map(Paragraph, items)
        yield Paragraph(["The prose is commentary, and the figures are drawn in floating point. No verdict rests on either."])

    def _needs(self) -> Iterator[Block]:
        tables = [
            (d, [r for r in self.decided[id(d)].values() if in_table(r) and r in self.advice]) for d in self.results.derivations
        ]
        if not any(rows for _, rows in tables):
            return
        yield Heading(1, "", ["What each claim needs"])
        text = "For each proved claim that is more than an identity, the tables give a set of its assumptions that is enough,"
        text += " and from which none can be left out. Another such set may exist. That the set is enough can rest on the solver."
        yield Paragraph([text, " A question mark means that the search could not tell whether the assumption can go."])
        for d, results in tables:
            standing = [a.formula for a in d.assumptions if a.origin == "standing" and width(a.formula) <= 6][:6]
            widths = (0.3, *[0.075] * len(standing), 0.7 - 0.075 * len(standing))
            titles: Text = ["Claim", *standing, "Also" if standing else "Needs"]
            header = [[title] for title in titles]
            rows = [self._needs_row(r, standing) for r in results]
            if rows and len(tables) > 1:
                yield Heading(2, "", [d.title or d.short_name])
            for start in range(0, len(rows), TABLE_ROWS):
                yield Table(widths, header, rows[start : start + TABLE_ROWS], centred=range(1, len(standing) + 1))

    def _needs_row(self, r: Result, standing: Sequence[Term]) -> list[Text]:
        needs = {need.formula: need for need in self.advice[r].needs or ()}
        marks: list[Text] = [["" if f not in needs else "•" if needs[f].witness is not None else "?"] for f in standing]
        game = r.derivation.game
        others: list[Text] = [
            ["simplex" if game and f is game.simplex else f, *["?"] * (need.witness is None)]
            for f, need in needs.items()
            if f not in standing
        ]
        return [[Ref(r.id)], *marks, listed(others, ", ") if self.advice[r].needs is not None else ["?"]]
