"""The facts in force at one place in a proof, and what the kernel's rules let a sentence say there."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.algebra import expand, vanishes
from isr_symbolic.kernel.ledger import lemma
from isr_symbolic.kernel.meaning import analyse, assumed, bare, negate, substitute
from isr_symbolic.kernel.proofs import Knowledge, direction, facts_of, gap
from isr_symbolic.kernel.terms import RELATIONS, TRUE, ZERO, Term, node, subterms
from isr_symbolic.language.build import minus
from isr_symbolic.language.folding import Folder
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.report.text.prose import Relation
from isr_symbolic.search.polynomials.forms import Writer

from .statements import spelled_out
from .tidying import tidy

Origin = Literal["standing", "simplex", "given", "supposed", "step", "domain", "shown"]
_TAKEN_FOR_GRANTED: tuple[Origin, ...] = ("standing", "simplex", "given", "supposed")  # the rest follow from these
_RELATION_OF = {frozenset(signs): op for op, signs in RELATIONS.items()}
WORTH_SAMPLING = 100  # distinct parts; the kernel compares smaller terms at once


@dataclass(frozen=True)
class Known:
    """A fact, unfolded, under the label by which a proof cites it."""

    label: str
    formula: Term
    origin: Origin

    @property
    def is_derived(self) -> bool:
        return self.origin not in _TAKEN_FOR_GRANTED

    @property
    def remoteness(self) -> int:
        """Of two facts that would do, the one with the higher number is the plainer reason."""
        return {"domain": 0, "step": 1, "shown": 2}.get(self.origin, 3)

    @property
    def subject(self) -> object:
        """What facts about the same quantity share."""
        return direction(gap(self.formula)[0])[0] if self.formula.op in RELATIONS else self.formula


def knowledge(facts: Iterable[Known]) -> Knowledge:
    return Knowledge([(fact.label, fact.formula) for fact in facts])


def relation_to_zero(signs: Iterable[int]) -> str | None:
    """'>' for a quantity that can only be positive, and so on. None if it may have any sign, or can have none."""
    return _RELATION_OF.get(frozenset(signs))


def fewest(facts: Sequence[Known], enough: Callable[[Knowledge], bool]) -> list[Known]:
    """Facts that are enough, none of which can go. Those listed first are the first to be done without."""
    kept = list(facts)
    for fact in facts:
        if enough(knowledge(others := [other for other in kept if other is not fact])):
            kept = others
    return kept


@dataclass(frozen=True)
class Setting:
    derivation: Derivation
    folder: Folder
    known: tuple[Known, ...] = ()
    formal: bool = False  # in a definition, every formula is meant only where it is defined
    granted: tuple[Term, ...] = ()  # what holds here too, though a rule has set aside, or rewritten, the facts that gave it

    def with_whole(self, names: Sequence[str]) -> "Setting":
        """For a part of a proof that has whole symbols of its own, such as the index of a sum."""
        d = self.derivation
        return replace(self, derivation=replace(d, integers=(*d.integers, *names))) if names else self

    def core(self, written: Term) -> Term:
        return bare(self.derivation.scope.unfold(written))

    def meaning(self, statement: Term) -> Term:
        """A statement as the kernel's rules meet it."""
        return analyse(self.derivation.scope.unfold(statement))[1]

    def named(self, core: Term) -> Term:
        return tidy(self.folder.fold(core))

    def adding(self, label: str, formula: Term, origin: Origin) -> "Setting":
        new = [Known(label, part, origin) for _, part in facts_of(label, formula)]
        return replace(self, known=(*self.known, *new, *_across_chains(new)))

    @cached_property
    def knowledge(self) -> Knowledge:
        return knowledge(self.known)

    def say(self, formula: Term) -> Relation:
        return Relation(formula, (*self.granted, *(fact.formula for fact in self.known if not fact.is_derived)))

    def about(self, *cores: Term) -> list[Known]:
        """The facts that give the sign of some part of these terms."""
        subjects = {direction(t)[0] for t in subterms(*cores)}
        return [fact for fact in self.known if fact.subject in subjects]

    def decides(self, f: Term) -> list[Known] | None:
        """The facts from which a comparison follows by the rule of signs alone, if it does."""
        if f.op not in RELATIONS or any(t.op == "if" for t in subterms(f)):
            return None
        difference, allowed = gap(f)
        if not self.knowledge.signs(difference) <= allowed:
            return None
        facts = sorted(self.about(difference), key=lambda fact: fact.remoteness)
        return fewest(facts, lambda known: known.signs(difference) <= allowed)

    def is_defined(self, written: Term) -> bool:
        conditions = analyse(self.derivation.scope.unfold(node("=", written, written)))[0]
        return self.formal or all(map(self._meets, conditions))

    def _meets(self, condition: Term) -> bool:
        if any(fact.formula is condition for fact in self.known) or self.decides(condition) is not None:
            return True
        if condition.op not in RELATIONS:
            return False
        # A denominator such as 2Bz − A may have a plain sign only once it is simplified, here to √Δ.
        difference, allowed = gap(condition)
        form = Writer([difference]).factored(difference)
        return self.knowledge.signs(form) <= allowed and self.knowledge.shows_zero(minus(difference, form))

    def equal(self, left: Term, right: Term, values: Mapping[str, Term]) -> bool:
        """Whether two terms, defined here, are identical by the kernel's algebra once the values are put in."""
        cores = {name: self.core(value) for name, value in values.items()}
        if _plainly_differ(*(substitute(self.core(side), cores) for side in (left, right))):
            return False
        return self._vanishes(self.core(minus(left, right)), cores)

    def _vanishes(self, difference: Term, values: Mapping[str, Term]) -> bool:
        test = next((t.args[0] for t in subterms(difference) if t.op == "if"), None)
        if test is None:
            return vanishes(expand(substitute(difference, values)), lambda atom: True)
        condition = analyse(test)[1]
        for piece, case in ((1, condition), (2, negate(condition))):
            if self.decides(negate(case)) is None and not self._vanishes(_piece(difference, test, piece), self._in(case, values)):
                return False
        return True

    def _in(self, case: Term, values: Mapping[str, Term]) -> Mapping[str, Term]:
        """The values, with any that a case such as y = 0 adds, and a share that it leaves no choice for."""
        if case.op != "=":
            return values
        values = solved([case], values)
        return solved([fact.formula for fact in self.known if fact.origin == "simplex" and fact.formula.op == "="], values)


@cache
def _piece(t: Term, test: Term, piece: int) -> Term:
    if t.op == "if" and t.args[0] is test:
        return _piece(t.args[piece], test, piece)
    return node(t.op, *(_piece(a, test, piece) for a in t.args)) if t.args else t


def solved(equations: Iterable[Term], values: Mapping[str, Term], keep: frozenset[str] = frozenset()) -> dict[str, Term]:
    """The values, and one more from each equation that has a symbol as a term of its left side, as x + y + z = 1 does.

    A symbol in `keep` is solved for only if no other can be.
    """
    found = dict(values)
    for equation in equations:
        left, right = (substitute(side, found) for side in equation.args)
        terms = [t for t in (left.args if left.op == "+" else [left]) if t is not ZERO]
        for t in sorted((t for t in terms if t.op == "$"), key=lambda t: t.name in keep):
            rest = list(terms)
            rest.remove(t)
            value = tidy(node("+", right, *(node("-", other) for other in rest))) if rest else right
            if t.name not in value.symbols:
                found = {name: tidy(substitute(old, {t.name: value})) for name, old in found.items()} | {t.name: value}
                break
    return found


def _across_chains(facts: Sequence[Known]) -> list[Known]:
    """Whoever reads 0 < u < w < 1 knows 0 < w and u < 1 too."""
    rising = [fact for fact in facts if fact.formula.op in ("<", "<=")]
    found = []
    for i, first in enumerate(rising):
        (low, high), op = first.formula.args, first.formula.op
        for later in rising[i + 1 :]:
            if later.formula.args[0] is high:
                high, op = later.formula.args[1], "<" if "<" in (op, later.formula.op) else "<="
                found.append(replace(first, formula=node(op, low, high)))
    return found


def setting_of(result: Result) -> Setting:
    """What a step's proof may take as known: its assumptions, and the steps that it uses."""
    d, step = result.derivation, result.step
    used = {other.id: other.claim for other in d.steps if other.claim and other.id in result.record.get("uses", ())}
    written = [step.claim or TRUE, *used.values(), *(a.formula for a in result.assumptions)]
    setting = Setting(d, Folder(d.scope, [*written, *(spelled_out(f, d.scope) for f in written)]))
    origins: dict[str, Origin] = {"standing": "standing", "simplex": "simplex"}
    for a in result.assumptions:
        setting = setting.adding(a.name, assumed(d.scope.unfold(a.formula)), origins.get(a.origin, "given"))
    for name, claim in used.items():
        setting = setting.adding(name, node("and", *(f for _, f in lemma(name, d.scope.unfold(claim)))), "step")
    return setting


def _plainly_differ(a: Term, b: Term) -> bool:
    """At most of the samples where both have a value.

    The kernel can take many seconds to tell large quotients apart, and a wrong guess only loses a line of working.
    """
    parts = list(subterms(a, b))
    if len(parts) < WORTH_SAMPLING or any(t.op == "if" for t in parts):
        return False
    from isr_symbolic.search.witnesses.sampling import sample  # NumPy is slow to load, and few proofs get here

    points = sample((), a.symbols | b.symbols)
    return bool(points.fails(node("=", a, b)).sum() > (points.sign(a, b) == 0).sum())
