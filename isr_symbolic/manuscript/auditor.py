"""Going through a manuscript from first line to last, with what it has defined, assumed and stated so far."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from isr_symbolic.engine.checker import DEFAULT_SECONDS, Progress
from isr_symbolic.engine.computing import Computing
from isr_symbolic.engine.pool import Pool
from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Rejected, Term, node, subterms
from isr_symbolic.language.build import conjuncts, joined
from isr_symbolic.language.names import Vocabulary
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.source import Table

from .defining import Definer, is_head
from .findings import Audit, AuditStep
from .glossary import Glossary, Meaning, name_of
from .guidance import Guidance
from .judge import Judge, Question, Standing
from .links import Link, Reading, attempt, links_of
from .matching import Match, Matcher
from .reading import cues
from .reading.document import Formula, read_manuscript
from .reading.formulas import Known, Reader
from .reading.statements import Statement
from .reading.tokens import Unreadable

NO_FILE = Derivation("the manuscript", Vocabulary(), Table({}, "the manuscript"))
MAX_STATED = 60  # of the latest conditions that bear on a link
_EQUALS = ("=", ":=", "=:", "≡")
_UNREAD = (Unreadable, Rejected, InputError, RecursionError)


def audit(
    path: Path, derivations: Sequence[Derivation], pool: Pool, seconds: float = DEFAULT_SECONDS, progress: Progress | None = None
) -> Audit:
    matchers = [Matcher(Computing(pool, seconds).done(d)) for d in derivations]
    auditor = Auditor(path, matchers, pool, seconds)
    steps: list[AuditStep] = []
    for i, formula in enumerate(auditor.formulas):
        steps += auditor.visit(i)
        if progress and formula.passage.kind == "display":
            progress(f"line {formula.passage.at.line}", i + 1, len(auditor.formulas))
    if not any(formula.passage.kind in ("display", "fault") for formula in auditor.formulas):
        raise InputError("the manuscript has no displayed formula, so there is nothing to check", str(path))
    return Audit(str(path), tuple(d.name for d in derivations), tuple(steps))


@dataclass(frozen=True)
class _Place:
    """A link, with all that surrounds it."""

    formula: Formula
    statement: Statement
    links: Sequence[Link]
    index: int
    known: Known
    match: Match | None

    @property
    def link(self) -> Link:
        return self.links[self.index]

    @property
    def blank(self) -> AuditStep:
        at, step = self.link.at, self.match.step if self.match else None
        label = next(iter(self.link.labels), None)
        return AuditStep(at.source, at.line, label, "unread", self.link.reading.term, step=step.id if step else "")

    def unread(self, cause: str) -> AuditStep:
        return replace(self.blank, formula=None, text=self.link.text, reason=cause)


class Auditor:
    def __init__(self, path: Path, matchers: Sequence[Matcher], pool: Pool, seconds: float) -> None:
        self.formulas, self.usage = read_manuscript(path)
        self.matchers, self.pool, self.seconds = list(matchers), pool, seconds
        self.glossary = Glossary()
        self.definer = Definer(self.glossary, self.usage)
        self.guidance = Guidance(self.glossary, self.usage)
        self.stated: list[Term] = []  # the conditions that the text has named, and that may still be in force

    def visit(self, i: int) -> list[AuditStep]:
        formula = self.formulas[i]
        passage, at = formula.passage, formula.passage.at
        if passage.kind == "heading":  # a value such as x = 0 ends with its section; a constraint or a bound does not
            self.stated = [f for f in self.stated if f.op != "=" or len(f.symbols) > 1]
        elif passage.kind == "inline":
            self._note(formula)
        elif passage.kind == "display":
            return self._display(i)
        elif fault := at.note if passage.kind == "fault" else self.guidance.follow(formula):
            return [AuditStep(at.source, at.line, None, "unread", reason=fault)]
        return []

    def _explanations(self, i: int) -> Iterator[Formula]:
        """What follows a display in 'where A = ... and B = ...'."""
        for formula in self.formulas[i + 1 :]:
            if formula.passage.kind in ("inline", "display"):
                if not cues.explains(formula.passage.before) and formula.passage.before.strip(" ,") != "and":
                    return
                yield formula
            elif formula.passage.at.note.startswith("skip") or formula.passage.kind != "directive":
                return

    def _note(self, formula: Formula) -> None:
        """An inline formula is not checked. It may define a name, describe one, or state a case."""
        passage = formula.passage
        for statement in formula.statements:
            defined = self.definer.definitions(statement, passage)
            if not statement.signs and len(formula.statements) == 1 and cues.describes(passage.before, passage.after):
                term = attempt(self.usage, self.glossary.known, partial(Reader.quantity, nodes=statement.nodes)).term
                if term and name_of(term) and name_of(term) not in self.glossary.entries:
                    self.glossary.doubt([name_of(term)], f"{{}} is described in words, on line {passage.at.line}")
            terms = (
                [link.reading.term for link in links_of(statement, self.usage, self.glossary.known)] if statement.signs else []
            )
            for j, term in enumerate(terms):
                if term:
                    self.glossary.note(term)
                    self._state([] if j in defined else [term])
            if terms and terms[0] and 0 not in defined and not cues.poses(passage.before):
                self._dispute(terms[0], statement)

    def _state(self, terms: Sequence[Term]) -> None:
        self.stated = [*(f for f in self.stated if f not in terms), *terms]

    def _dispute(self, term: Term, statement: Statement, is_displayed: bool = False) -> None:
        """A second formula for a name may be a new model, a case or a slip. No later failure can rest on either formula."""
        if term.op != "=" or not is_head(head := term.args[0]) or not (entry := self.glossary.entries.get(name_of(head))):
            return
        name, body = name_of(head), term.args[1]
        if head.args not in ((), entry.head.args) or not body.symbols or name in self.glossary.used_by(body):
            return
        blank = AuditStep(statement.at.source, statement.at.line, None, "")
        with suppress(*_UNREAD):
            question = Question(term, "posed", NO_FILE, self.glossary.meaning)
            if not is_displayed and Judge(question, blank, self.pool, self.seconds).holds():
                return
        if is_displayed:
            self.glossary.define(entry.head, body, statement.at)
        self.glossary.doubt([name], f"{{}} has one formula on line {entry.at.line} and another on line {statement.at.line}")

    def _display(self, i: int) -> list[AuditStep]:
        formula, steps = self.formulas[i], []
        if not self.guidance.skips:
            for each in (formula, *self._explanations(i)):
                for statement in each.statements:
                    self.definer.definitions(statement, each.passage)
            self._state_neighbours(i)
            steps = self._criterion(formula) or [step for each in formula.statements for step in self._statement(each, formula)]
        else:
            for statement in formula.statements:
                self.definer.pass_over(statement)
        self.guidance.next_display()
        return steps

    def _state_neighbours(self, i: int) -> None:
        """A case may be named beside a display, or just after it: '..., since x = 0'."""
        beside = [s for s in self.formulas[i].statements if s.is_proviso]
        for formula in self.formulas[i + 1 :]:
            if formula.passage.kind != "inline" or formula.passage.before.count(". ") > 1:
                break
            beside += [s for s in formula.statements if s.signs and not self.definer.done.get(s)]
        self._state(
            [link.reading.term for s in beside for link in links_of(s, self.usage, self.glossary.known) if link.reading.term]
        )

    def _match(self, labels: Sequence[str]) -> Match | None:
        """The file of the latest match is asked first."""
        for label in labels:
            for matcher in self.matchers:
                if match := matcher.match(label):
                    self.matchers.sort(key=lambda other: other is not matcher)
                    return match
        return None

    def _criterion(self, formula: Formula) -> list[AuditStep]:
        """If the step defines a condition, the whole display must say the same."""
        if not formula.statements:
            return []
        statement = formula.statements[0]
        links = links_of(statement, self.usage, self.glossary.known)
        if not (match := self._match(links[0].labels)) or not (criterion := match.criterion) or links[0].sign in _EQUALS:
            return []
        printed = attempt(self.usage, match.known, partial(Reader.condition, nodes=formula.nodes))
        if printed.term is None:
            return []
        link = replace(links[0], reading=replace(printed, term=node("iff", printed.term, criterion)))
        match = replace(match, notation={**match.notation, criterion: criterion})
        return [self._judged(_Place(formula, Statement(statement.nodes), [link], 0, match.known, match), where_defined=True)]

    def _statement(self, statement: Statement, formula: Formula) -> list[AuditStep]:
        links = links_of(statement, self.usage, self.glossary.known)
        defined = self.definer.definitions(statement, formula.passage)
        is_premise = len(links) == 1 and any(other.premise is statement for other in formula.statements)
        if (is_premise and links[0].reading.term and not defined) or (statement.is_proviso and not links[0].reading.term):
            return []  # it is shown with the statement that it belongs to
        steps = []
        for i, link in enumerate(links):
            place = self._modelled(_Place(formula, statement, links, i, self.glossary.known, None))
            if i in defined and link.reading.term and not (place.match and place.match.knows(defined[i])):
                left, right = link.reading.term.args
                body = right if name_of(left) == name_of(defined[i]) else left
                steps.append(
                    replace(place.blank, verdict="defined", formula=node("=", defined[i], body), reason=link.reading.doubt)
                )
            else:
                steps.append(self._judged(place))
            if link.reading.term:
                self._learn(link.reading.term, steps[-1], statement, is_first=i == 0 and i not in defined)
        return _with_culprit(steps)

    def _learn(self, term: Term, step: AuditStep, statement: Statement, is_first: bool) -> None:
        self.glossary.note(term)
        if step.verdict in ("conditional", "unknown"):
            if is_first and not statement.is_posed and not any(f in self.stated for f in conjuncts(step.condition or term)):
                self._dispute(term, statement, is_displayed=True)
            self._state([term])
            self.definer.posed += [term] * (term.op == "=")
        elif step.step and is_first:  # the file has judged it, so it is not known whether the manuscript's two formulas agree
            self._dispute(term, statement, is_displayed=True)

    def _modelled(self, place: _Place) -> _Place:
        """With its step; or with no label, with a file that knows all its names."""
        labelled = self._match(place.link.labels)
        for match in [labelled] if labelled else [matcher.whole for matcher in self.matchers]:
            found = replace(place, links=links_of(place.statement, self.usage, match.known), known=match.known, match=match)
            with suppress(*_UNREAD):
                if labelled or ((term := found.link.reading.term) and match.meaning(term, self.glossary)):
                    return found
        return place

    def _standing(self, place: _Place, term: Term) -> Standing:
        statement, link = place.statement, place.link
        if self.guidance.claims or (place.match and place.match.step):
            is_named = link.sign in (":=", "=:") and place.match is not None
            return "posed" if statement.is_posed and not statement.premise and not is_named else "asserted"
        if term.op != "=" or statement.is_posed or statement.premise or statement.remarks:
            return "posed"
        if any(t.op == "#" and t.value.denominator > 1 for t in subterms(term)):
            return "posed"  # a decimal may be rounded
        if not term.symbols:
            return "posed" if cues.poses(place.formula.passage.before) else "claimed"
        is_calculation = sum(other.sign in _EQUALS for other in place.links) > 1 and all(side.symbols for side in term.args)
        is_restated = place.index == 0 and is_head(term.args[0])
        moved = self.glossary.moved_in(term)
        is_constrained = any(f.op == "=" and len(f.symbols) > 1 and moved & f.symbols and _is_constraint(f) for f in self.stated)
        is_excused = is_restated or is_constrained or cues.poses(place.formula.passage.before)
        return "claimed" if is_calculation and not is_excused else "posed"

    def _judged(self, place: _Place, where_defined: bool = False) -> AuditStep:
        if (term := place.link.reading.term) is None:
            return place.unread(place.link.reading.fault)
        try:
            question = self._question(place, term)
            question = replace(question, where_defined=where_defined or question.where_defined)
            return Judge(question, replace(place.blank, formula=question.formula), self.pool, self.seconds).verdict()
        except _UNREAD as error:
            return place.unread(error.cause if isinstance(error, InputError) else str(error) or "it is nested too deeply")

    def _question(self, place: _Place, term: Term) -> Question:
        statement, match, guidance = place.statement, place.match, self.guidance
        mean: Callable[[Term], Meaning] = partial(match.meaning, glossary=self.glossary) if match else self.glossary.meaning
        standing = self._standing(place, term)
        provisos = [self._condition(proviso, place.known) for proviso in statement.provisos]
        lost = "a condition beside it could not be read" if not all(p.term for p in provisos) else guidance.loss
        if standing == "asserted" and statement.remarks and not (match and match.step):
            lost = lost or f"the words '{statement.remarks[0][:40]}' beside it were not read"
        if statement.premise and (premise := self._condition(statement.premise, place.known).term):
            term = node(statement.arrow if len(place.links) == 1 else "implies", premise, term)
        elif statement.premise:
            lost = "what it follows from could not be read"
        given = [*guidance.in_force, *(p.term for p in provisos if p.term)]
        if statement.is_proviso and (own := _own_condition(term, match, mean)):
            return replace(
                self._question(replace(place, statement=Statement(statement.nodes)), term), formula=node("iff", term, own)
            )
        names = set(self.glossary.used_by(term))
        stated = [
            f
            for f in reversed([] if statement.is_proviso else self.stated)
            if f is not term and not names.isdisjoint(self.glossary.used_by(f))
        ]
        return Question(
            term,
            standing,
            match.derivation if match else replace(NO_FILE, integers=tuple(guidance.integers)),
            mean,
            match.assumptions if match else (),
            tuple(given),
            tuple(stated[:MAX_STATED]),
            frozenset(self.glossary.free),
            place.link.reading.doubt or lost,
            where_defined=bool(statement.premise),
        )

    def _condition(self, statement: Statement, known: Known) -> Reading:
        terms = [link.reading.term for link in links_of(statement, self.usage, known)]
        return Reading(joined("and", [term for term in terms if term]) if all(terms) else None)


def _is_constraint(equation: Term) -> bool:
    """As x + y = 1 is: it ties symbols together, with no function in it."""
    return all(t.op in ("=", "+", "-", "$", "#") for t in subterms(equation))


def _own_condition(proviso: Term, match: Match | None, mean: Callable[[Term], Meaning]) -> Term | None:
    """The assumption of the step that a printed 'provided ...' repeats, which is known by its symbols."""
    own = [a.formula for a in match.step.given] if match and match.step else []
    return next((f for f in own if len(f.symbols) > 1 and f.op != "=" and f.symbols == mean(proviso).term.symbols), None)


def _with_culprit(steps: list[AuditStep]) -> list[AuditStep]:
    """Where two links in a row fail, what stands between them is the likely slip."""
    for i in range(1, len(steps)):
        if steps[i - 1].verdict == steps[i].verdict == "refuted":
            steps[i] = replace(steps[i], reason="the link before fails too, so look first at the expression between them")
    return steps
