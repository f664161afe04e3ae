"""What is known at one place in a proof, and the making of the proof's lines."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from isr_symbolic.kernel.proofs import Fact, Knowledge, direction, facts_of, gap
from isr_symbolic.kernel.terms import FALSE, ONE, RELATIONS, ZERO, Term, node, subterms
from isr_symbolic.search.problem import connected, quantified
from isr_symbolic.search.witnesses.sampling import Samples, sample

Draft = dict[str, Any]  # a proof in the kernel's format, with unfolded terms in place of text
Lemma = tuple[str, Term, Draft]
SIGN_WORDS = {
    (1,): "positive",
    (0, 1): "non-negative",
    (0,): "zero",
    (-1, 0): "non-positive",
    (-1,): "negative",
    (-1, 1): "non-zero",
}


def parts_of(proof: Draft) -> Iterator[Draft]:
    yield proof
    for inner in (*proof.get("each", ()), *(proof[key] for key in ("first", "then") if key in proof)):
        yield from parts_of(inner)


def cited(proof: Draft) -> set[str]:
    return {label for part in parts_of(proof) for label in part.get("by", ())}


def after(lemmas: Sequence[Lemma], proof: Draft | None, always: bool = False) -> Draft | None:
    """The proof, preceded by those lemmas that it turned out to need."""
    for label, statement, first in reversed(lemmas):
        restated = first["rule"] == "sum" and first.get("equals") is None and len(first["by"]) == 1
        if proof is not None and ((always and not restated) or label in cited(proof)):
            proof = {"rule": "have", "as": label, "that": statement, "first": first, "then": proof}
    return proof


def hoisted(proof: Draft, lemmas: list[Lemma]) -> Draft:
    """Move a proof's opening lemmas to the list, where later proofs can use them too."""
    while proof["rule"] == "have":
        lemmas.append((proof["as"], proof["that"], hoisted(proof["first"], lemmas)))
        proof = proof["then"]
    return proof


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
        new = facts_of(label, f)
        used = self.spent | {spent} if spent else self.spent
        return Context((*self.facts, *new), (*self.region, *(part for _, part in new)), self.symbols, used)

    def knowing(self, lemmas: Iterable[tuple[str, Term] | Lemma]) -> "Context":
        new = [fact for lemma in lemmas for fact in facts_of(lemma[0], lemma[1])]
        return Context((*self.facts, *new), self.region, self.symbols, self.spent) if new else self

    def about(self, goal: Term) -> list[Term]:
        formulas = list(dict.fromkeys(f for _, f in self.facts))
        return connected(formulas, goal.symbols) if goal.symbols else formulas

    def hopeless(self, goal: Term) -> bool:
        """Samples cannot test an 'exists', so they prove nothing while one is unopened."""
        return bool(self.samples.fails(goal).any()) and not quantified(*(f for f in self.region if f not in self.spent))

    def guesses(self, t: Term) -> list[Term]:
        """The statements about a term's sign that no sample contradicts, strongest first."""
        options = [node(op, t, ZERO) for op in (">", "<", ">=", "<=", "!=")]
        return [f for f in options if not self.hopeless(f)]

    def keeps_its_sign(self, t: Term) -> bool:
        return any(f.op != "!=" for f in self.guesses(t))

    def line(self, goal: Term, equals: Term | None = None, times: Term = ONE, also: Sequence[str] = ()) -> Draft | None:
        """One use of the kernel's rule of signs, citing as few facts as will do."""
        difference, allowed = gap(goal) if goal is not FALSE else (ZERO, set[int]())
        total = difference if equals is None else equals

        def follows(known: Knowledge) -> bool:
            wrong = known.signs(difference) - allowed
            return not any(s * m in known.signs(total) for s in wrong for m in known.signs(times))

        if not follows(self.knowledge):
            return None
        keys = {direction(t)[0] for t in subterms(difference, total, times)}
        facts = [(label, f) for label, f in self.facts if f.op in RELATIONS and direction(gap(f)[0])[0] in keys]
        for label in reversed(dict.fromkeys(label for label, _ in facts)):
            if follows(Knowledge(fewer := [fact for fact in facts if fact[0] != label])):
                facts = fewer
        proof: Draft = {"rule": "sum", "shows": goal, "by": list(dict.fromkeys([*also, *(label for label, _ in facts)]))}
        proof |= ({} if times is ONE else {"times": times}) | ({} if equals is None else {"equals": equals})
        # The remaining keys only help to tell the proof; the kernel ignores them.
        proof |= {} if goal.symbols else {"numbers": True}
        proof |= {"substitution": True} if equals is None and facts and all(f.op == "=" for _, f in (*facts, ("", goal))) else {}
        if equals is not None:  # for the reader: the sign of each term, and which terms are multiples of equations
            known = Knowledge(facts)
            terms = equals.args if equals.op == "+" else [equals]
            proof["signs"] = [SIGN_WORDS.get(tuple(sorted(known.signs(t))), "") for t in terms]
        return proof
