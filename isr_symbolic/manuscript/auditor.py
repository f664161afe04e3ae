"""Going through a manuscript from first line to last, and giving each link of each display its verdict."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from isr_symbolic.engine.checker import DEFAULT_SECONDS, Progress
from isr_symbolic.engine.computing import Computing
from isr_symbolic.engine.pool import Pool
from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Term, node
from isr_symbolic.model.derivation import Derivation

from . import judge
from .context import Context
from .defining import is_head
from .findings import Audit, AuditStep
from .links import EQUALS, attempt, links_of
from .matching import Match, Matcher
from .meaning.glossary import Glossary
from .questions import NO_FILE, Place, question
from .reading import cues
from .reading.document import Formula, read_manuscript
from .reading.formulas.arithmetic import Reader
from .reading.operators import name_of
from .reading.statements import Statement
from .trial import WITHOUT_MEANING, Question, Trial


def audit(
    path: Path, derivations: Sequence[Derivation], pool: Pool, seconds: float = DEFAULT_SECONDS, progress: Progress | None = None
) -> Audit:
    auditor = Auditor(path, [Matcher(Computing(pool, seconds).done(d)) for d in derivations], pool, seconds)
    steps: list[AuditStep] = []
    for i, formula in enumerate(auditor.formulas):
        steps += auditor.visit(i)
        if progress and formula.passage.kind == "display":
            progress(f"line {formula.passage.at.line}", i + 1, len(auditor.formulas))
    return Audit(str(path), tuple(d.name for d in derivations), tuple(steps))


class Auditor:
    def __init__(self, path: Path, matchers: Sequence[Matcher], pool: Pool, seconds: float) -> None:
        self.formulas, usage = read_manuscript(path)
        self.matchers, self.pool, self.seconds = list(matchers), pool, seconds
        self.context = Context(usage, self._holds)

    def visit(self, i: int) -> list[AuditStep]:
        formula = self.formulas[i]
        kind, at = formula.passage.kind, formula.passage.at
        if kind == "heading":
            self.context.end_section()
        elif kind == "inline":
            self.context.note_inline(formula)
        elif kind == "display":
            steps = self._skipped(formula) if self.context.guidance.skips else self._display(i)
            self.context.guidance.next_display()
            return steps
        elif fault := at.note if kind == "fault" else self.context.guidance.follow(formula):
            return [AuditStep(at.source, at.line, None, "unread", reason=fault)]
        return []

    def _skipped(self, formula: Formula) -> list[AuditStep]:
        for statement in formula.statements:
            self.context.definer.pass_over(statement)
        return []

    def _display(self, i: int) -> list[AuditStep]:
        formula, definer = self.formulas[i], self.context.definer
        for each in (formula, *self._explanations(i)):
            for statement in each.statements:
                definer.definitions(statement, each.passage)
        beside = [statement for statement in formula.statements if statement.is_proviso]
        after = [s for each in self._afterthoughts(i) for s in each.statements if s.signs and not definer.done.get(s)]
        self.context.state_all([*beside, *after])
        return self._criterion(formula) or [step for each in formula.statements for step in self._statement(each, formula)]

    def _explanations(self, i: int) -> Iterator[Formula]:
        """What follows a display in 'where A = ... and B = ...'."""
        is_open = False
        for formula in islice(self.formulas, i + 1, None):
            passage = formula.passage
            if passage.kind == "directive" and not passage.at.note.startswith("skip"):
                continue
            if not (is_open := cues.explains(passage.before) or (is_open and passage.before.strip(" ,") == "and")):
                return
            yield formula

    def _afterthoughts(self, i: int) -> Iterator[Formula]:
        """A case may be named just after a display: '..., since x = 0'."""
        for formula in islice(self.formulas, i + 1, None):
            if formula.passage.kind != "inline" or formula.passage.before.count(". ") > 1:
                return
            yield formula

    def _match(self, labels: Sequence[str]) -> Match | None:
        """The file of the latest match is asked first."""
        for label in labels:
            for matcher in self.matchers:
                if match := matcher.match(label):
                    self.matchers = [matcher, *(other for other in self.matchers if other is not matcher)]
                    return match
        return None

    def _criterion(self, formula: Formula) -> list[AuditStep]:
        """If the step defines a condition, the whole display must say the same."""
        if not formula.statements or not self.matchers:
            return []
        first = self.context.links(formula.statements[0])[0]
        if not (match := self._match(first.labels)) or not (criterion := match.criterion) or first.sign in EQUALS:
            return []
        printed = attempt(self.context.usage, match.known, partial(Reader.condition, nodes=formula.nodes))
        if printed.term is None:
            return []
        link = replace(first, reading=replace(printed, term=node("iff", printed.term, criterion)))
        match = replace(match, notation={**match.notation, criterion: criterion})
        return [self._judged(Place(formula.passage, Statement(list(formula.nodes)), [link], match=match))]

    def _statement(self, statement: Statement, formula: Formula) -> list[AuditStep]:
        twofold = set(self.context.glossary.twofold)
        links, defined = self.context.links(statement), self.context.definer.definitions(statement, formula.passage)
        if self.context.glossary.twofold != twofold:  # its bare name was read as the function, and has turned out not to be
            links = self.context.links(statement)
        conclusions = (other for other in formula.statements if other.premise is statement)
        is_premise = (
            len(links) == 1 and not statement.premise and any(not self.context.definer.done.get(other) for other in conclusions)
        )
        is_read, is_matched = bool(links[0].reading.term), self._match(links[0].labels) is not None
        if not defined and ((is_premise and is_read) or (statement.is_proviso and not (is_read and is_matched))):
            return []  # it is shown with the statement that it belongs to
        steps = []
        for i, link in enumerate(links):
            place = self._modelled(Place(formula.passage, statement, links, i))
            head, term = defined.get(i), link.reading.term
            if head and term and not (place.match and place.match.knows(head)):
                body = term.args[1] if name_of(term.args[0]) == name_of(head) else term.args[0]
                steps.append(replace(place.blank, verdict="defined", formula=node("=", head, body), reason=link.reading.doubt))
            else:
                steps.append(self._judged(place))
            self.context.note_link(link, steps[-1], formula, may_restate=i == 0 and not head and not statement.is_posed)
        return self._as_system(steps) or _with_culprit(steps)

    def _as_system(self, steps: list[AuditStep]) -> list[AuditStep]:
        """A chain is no calculation, but equations to solve, if it starts with no name, no link holds and its ends differ."""
        formulas = [step.formula for step in steps if step.formula and step.verdict in ("refuted", "conditional")]
        if len(formulas) != len(steps) or len(steps) < 2 or self.context.guidance.claims:
            return []
        if any(step.mend or step.step for step in steps) or not any(step.fails for step in steps) or is_head(formulas[0].args[0]):
            return []
        if self._holds(node("=", formulas[0].args[0], formulas[-1].args[-1]), self.context.glossary):
            return []
        reason = "no link of this chain is an identity, so it is taken for a system of equations"
        return [replace(step, verdict="conditional", reason=reason, difference=None) if step.fails else step for step in steps]

    def _modelled(self, place: Place) -> Place:
        """With its step; or if it has none, with a file that knows all its names."""
        labelled = self._match(place.link.labels)
        for match in [labelled] if labelled else [matcher.whole for matcher in self.matchers]:
            found = replace(place, links=links_of(place.statement, self.context.usage, match.known), match=match)
            with suppress(*WITHOUT_MEANING):
                if labelled or ((term := found.link.reading.term) and match.meaning(term, self.context.glossary)):
                    return found
        return place

    def _judged(self, place: Place) -> AuditStep:
        if (term := place.link.reading.term) is None:
            return place.unread(place.link.reading.fault)
        try:
            asked = question(place, term, self.context)
            blank = replace(place.blank, formula=asked.formula)
            step = judge.verdict(Trial(asked, blank, self.pool, self.seconds))
        except WITHOUT_MEANING as error:
            return place.unread(error.cause if isinstance(error, InputError) else str(error))
        doubt = place.link.reading.doubt or (self.context.glossary.note_on_cases(term) if step.definitions else "")
        if step.verdict == "proved" and doubt:
            step = replace(step, reason=doubt)
        earlier = self.context.glossary.as_first_defined(term) if step.verdict != "proved" and not place.match else None
        with suppress(*WITHOUT_MEANING):
            if earlier and (second := judge.proof(Trial(replace(asked, mean=earlier.meaning), blank, self.pool, self.seconds))):
                return self.context.by_first_formula(term, step, second)
        return step

    def _holds(self, term: Term, glossary: Glossary) -> bool:
        with suppress(*WITHOUT_MEANING):
            asked = Question(term, "posed", NO_FILE, glossary.meaning)
            return judge.proof(Trial(asked, AuditStep("", 0, None, ""), self.pool, self.seconds)) is not None
        return False


def _with_culprit(steps: list[AuditStep]) -> list[AuditStep]:
    """Where two links in a row fail, what stands between them is the likely slip."""
    for i in range(1, len(steps)):
        if steps[i - 1].verdict == steps[i].verdict == "refuted":
            steps[i] = replace(steps[i], reason="the link before fails too, so look first at the expression between them")
    return steps
