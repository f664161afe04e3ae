"""What is known at one place in a proof, and the making of the proof's lines."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property

from isr_symbolic.kernel.proofs import Fact, Knowledge, direction, facts_of, gap
from isr_symbolic.kernel.signs import ANY
from isr_symbolic.kernel.terms import FALSE, ONE, RELATIONS, ZERO, Term, node, subterms
from isr_symbolic.search.problem import connected, quantified
from isr_symbolic.search.witnesses.sampling import Samples, sample

from .drafts import Lemma, Sum


@cache
def _directions(t: Term) -> frozenset[object]:
    """Of a term and all its parts. Only a fact about one of these can bear on its sign."""
    return frozenset(direction(part)[0] for part in subterms(t))


class Context:
    def __init__(
        self, facts: Sequence[Fact], region: Sequence[Term], symbols: frozenset[str], spent: frozenset[Term] = frozenset()
    ) -> None:
        """`region` is the facts that are not consequences of others; `spent` those already split or opened."""
        self.facts, self.region, self.symbols, self.spent = tuple(facts), tuple(region), symbols, spent

    @cached_property
    def knowledge(self) -> Knowledge:
        return Knowledge(self.facts)

    @cached_property
    def samples(self) -> Samples:
        return sample(self.region, self.symbols)

    def assuming(self, label: str, f: Term, spent: Term | None = None) -> "Context":
        """With a supposition, which narrows the region that is sampled."""
        new = facts_of(label, f)
        used = self.spent | {spent} if spent else self.spent
        return Context((*self.facts, *new), (*self.region, *(part for _, part in new)), self.symbols, used)

    def knowing(self, lemmas: Iterable[tuple[str, Term] | Lemma]) -> "Context":
        """With consequences of what is known, which leave the region as it is."""
        new = [fact for lemma in lemmas for fact in facts_of(lemma[0], lemma[1])]
        return Context((*self.facts, *new), self.region, self.symbols, self.spent) if new else self

    def having_used(self, *terms: Term) -> "Context":
        return Context(self.facts, self.region, self.symbols, self.spent.union(terms))

    def without(self, fact: Term) -> "Context":
        facts, region = [pair for pair in self.facts if pair[1] is not fact], [f for f in self.region if f is not fact]
        return Context(facts, region, self.symbols, self.spent)

    def source(self, fact: Term) -> tuple[str, ...]:
        """What to cite for a formula: its first label, or nothing if it is no fact."""
        return tuple(label for label, f in self.facts if f is fact)[:1]

    def about(self, goal: Term) -> list[Term]:
        """The facts that can bear on a goal."""
        formulas = list(dict.fromkeys(f for _, f in self.facts))
        return connected(formulas, goal.symbols) if goal.symbols else formulas

    def hopeless(self, goal: Term) -> bool:
        """Whether a sample refutes the goal. Samples cannot test an 'exists', so they tell nothing while one is unopened."""
        return self.samples.refutes(goal) and not quantified(*(f for f in self.region if f not in self.spent))

    def guesses(self, t: Term) -> list[Term]:
        """The statements about a term's sign that no sample contradicts, strongest first."""
        options = [node(op, t, ZERO) for op in (">", "<", ">=", "<=", "!=")]
        return [f for f in options if not self.hopeless(f)]

    def keeps_its_sign(self, t: Term) -> bool:
        return any(f.op != "!=" for f in self.guesses(t))

    def line(self, goal: Term, equals: Term | None = None, times: Term = ONE, also: Sequence[str] = ()) -> Sum | None:
        """One use of the kernel's rule of signs, citing as few facts as will do, and `also`.

        That times · gap = equals is an identity is the caller's business.
        """
        difference, allowed = gap(goal) if goal is not FALSE else (ZERO, set[int]())
        total = difference if equals is None else equals

        def follows(known: Knowledge) -> bool:
            """The gap is looked at last, since it is often by far the largest of the three."""
            wrong = {s for s in ANY - allowed for m in known.signs(times) if s * m in known.signs(total)}
            return not wrong or wrong.isdisjoint(known.signs(difference))

        if not follows(self.knowledge):
            return None
        keys = _directions(difference) | _directions(total) | _directions(times)
        facts = [(label, f) for label, f in self.facts if f.op in RELATIONS and direction(gap(f)[0])[0] in keys]
        for label in reversed(dict.fromkeys(label for label, _ in facts)):
            if follows(Knowledge(fewer := [fact for fact in facts if fact[0] != label])):
                facts = fewer
        by = tuple(dict.fromkeys([*also, *(label for label, _ in facts)]))
        return Sum(goal, by, times, equals, tuple(facts))
