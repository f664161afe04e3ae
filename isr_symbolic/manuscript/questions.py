"""What to ask about a link: whether it was claimed, with which names, and under which assumptions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from isr_symbolic.kernel.terms import Term, node, subterms
from isr_symbolic.language.build import joined
from isr_symbolic.language.names import Vocabulary
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.source import Table

from .context import Context
from .defining import is_head
from .findings import AuditStep
from .links import EQUALS, Link, links_of
from .matching import Match
from .meaning.families import GENERAL
from .meaning.glossary import Meaning
from .reading import cues
from .reading.layout import APPROXIMATE
from .reading.operators import names_in
from .reading.passages import Passage
from .reading.statements import Statement
from .trial import Question, Standing

NO_FILE = Derivation("the manuscript", Vocabulary(), Table({}, "the manuscript"))
MAX_STATED = 40  # of the latest conditions that bear on a link


@dataclass(frozen=True)
class Place:
    """A link among the others of its statement, with the prose round it and the file that gives it a meaning."""

    passage: Passage
    statement: Statement
    links: Sequence[Link]
    index: int = 0
    match: Match | None = None

    @property
    def link(self) -> Link:
        return self.links[self.index]

    @property
    def blank(self) -> AuditStep:
        at, step = self.link.at, self.match.step if self.match else None
        label = next(iter(self.link.labels), None)
        blank = AuditStep(at.source, at.line, label, "unread", self.link.reading.term, step=step.id if step else "")
        return replace(blank, is_approximate=self.link.sign == APPROXIMATE)

    def unread(self, cause: str) -> AuditStep:
        return replace(self.blank, formula=None, text=self.link.text, reason=cause)


def _standing(place: Place, term: Term, context: Context) -> Standing:
    statement, before, after = place.statement, place.passage.before, place.passage.after
    if place.link.is_approximate:
        return "approximate"
    if context.guidance.claims or (place.match and place.match.step):
        is_named = place.link.sign in (":=", "=:") and place.match is not None
        return "posed" if statement.is_posed and not statement.premise and not is_named else "asserted"
    is_sum = any(t.op in ("+", "*") for t in subterms(term.args[0]))
    is_arithmetic = place.index > 0 and is_sum and not names_in(term)  # in any case, 2 + 2 is 4
    is_cued = cues.excuses_arithmetic(before) if is_arithmetic else cues.poses(before) or cues.restricts(after)
    if term.op != "=" or statement.is_posed or statement.premise or is_cued:
        return "posed"
    if not all(map(cues.explains_a_step, statement.remarks)):
        return "posed"
    if any((t.op == "#" and t.value.denominator > 1) or (t.op == "^" and t.args[0].value == 10) for t in subterms(term)):
        return "posed"  # a decimal may be rounded
    if any(link.is_approximate for link in place.links[: place.index]):
        return "posed"  # what follows an approximation may go on using it
    if not names_in(term):
        return "claimed"
    is_calculation = sum(link.sign in EQUALS for link in place.links) > 1 and all(map(names_in, term.args))
    is_restated = is_head(term.args[0]) and (place.index == 0 or is_head(term.args[1]))
    return "claimed" if is_calculation and not is_restated and not context.is_constrained(term) else "posed"


def _whole(statement: Statement, place: Place, context: Context) -> Term | None:
    """All the links of a proviso or a premise."""
    known = place.match.known if place.match else context.glossary.known
    terms = [None if link.is_approximate else link.reading.term for link in links_of(statement, context.usage, known)]
    return joined("and", [term for term in terms if term]) if all(terms) else None


def _is_range_of_index(proviso: Statement, term: Term, context: Context) -> bool:
    """Such as 'for all i' or i = 1, ..., n. It says nothing of a formula that has i only in its subscripts."""
    letter = proviso.nodes[0].text
    is_alone = not proviso.nodes[1:] or proviso.nodes[1].text in ("=", "in", ",")
    return letter in set(GENERAL) and is_alone and letter not in context.glossary.used_by(term)


def _own_condition(proviso: Term, match: Match | None, mean: Callable[[Term], Meaning]) -> Term | None:
    """The assumption of the step that a printed 'provided ...' repeats, which is known by its symbols."""
    own = [a.formula for a in match.step.given] if match and match.step else []
    return next((f for f in own if len(f.symbols) > 1 and f.op != "=" and f.symbols == mean(proviso).term.symbols), None)


def question(place: Place, term: Term, context: Context) -> Question:
    statement, match, guidance = place.statement, place.match, context.guidance
    step = match.step if match else None
    mean: Callable[[Term], Meaning] = partial(match.meaning, glossary=context.glossary) if match else context.glossary.meaning
    standing = _standing(place, term, context)
    beside = {proviso: _whole(proviso, place, context) for proviso in statement.provisos}
    provisos = [whole for proviso, whole in beside.items() if whole or not _is_range_of_index(proviso, term, context)]
    lost = guidance.loss if all(provisos) else "a condition beside it could not be read"
    if statement.remarks and not step and standing != "claimed":
        lost = lost or f"the words '{statement.remarks[0][:40]}' beside it were not read"
    if statement.premise and (premise := _whole(statement.premise, place, context)):
        term = node(statement.arrow if len(place.links) == 1 else "implies", premise, term)
    elif statement.premise:
        lost = "what it follows from could not be read"
    if statement.is_proviso and (own := _own_condition(term, match, mean)):
        term, standing = node("iff", term, own), "asserted"
    return Question(
        term,
        standing,
        match.derivation if match else replace(NO_FILE, integers=tuple(guidance.integers)),
        mean,
        assumptions=match.assumptions if match else (),
        given=(*guidance.in_force, *filter(None, provisos)),
        stated=() if statement.is_proviso else tuple(context.bearing_on(term)[:MAX_STATED]),
        free=frozenset(context.glossary.free),
        doubt=place.link.reading.doubt or lost,
        cue=next(iter(statement.remarks), "")[:40] or cues.leans(place.passage.before),
        where_defined=bool(statement.premise or (step and step.defines)),
    )
