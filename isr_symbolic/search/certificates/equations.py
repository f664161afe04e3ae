"""The tactics for =, for != and for a contradiction."""

from collections.abc import Iterator

from isr_symbolic.kernel.proofs import direction, gap
from isr_symbolic.kernel.terms import FALSE, RELATIONS, ZERO, node, subterms
from isr_symbolic.search.polynomials.encoding import is_atom
from isr_symbolic.search.polynomials.forms import Writer, factors_of

from .attempt import MAX_DEPTH, Attempt
from .certificate import difference, is_identity
from .context import Draft, Lemma, after
from .linear import Shape

# The linear programs that look for a contradiction, for each effort.
INDIRECT = [
    [Shape(cap=400)],
    [Shape(extra=1, squares=True)],
    [Shape(extra=2, squares=True, cap=3000)],
    [Shape(extra=3, squares=True, cap=6000)],
]


class Equality(Attempt):
    """The gap is to be shown zero."""

    def candidates(self) -> Iterator[Draft | None]:
        yield self._by_expansion()
        yield self.certifier.by_division()
        if self.certifier.equations.rest and len(self.certifier.target) < 30:
            yield from self._programs([Shape(extra=1, multiplier=k, cap=200) for k in (0, 1)], [])
        yield self._by_factors()
        yield self._by_elimination() if self.depth < MAX_DEPTH else None
        if self.depth < MAX_DEPTH and any(map(is_atom, subterms(self.gap))):
            form = self._factored(self.gap)
            top = form.args[0] if form.op == "-" else form
            top = top.args[0] if top.op == "/" else top
            below = [t.args[1] for t in subterms(form) if t.op == "/" and is_atom(t)][:1]
            if direction(top)[0] != direction(self.gap)[0] and (lemma := self._lemma(node("=", top, ZERO), self.context)):
                lemmas = [lemma]
                if all(nonzero := [self._lemma(node("!=", t, ZERO), self.context) for t in below]):
                    lemmas += [n for n in nonzero if n]
                    yield after(lemmas, self.context.knowing(lemmas).line(self.goal, form), always=True)
        if self.effort:
            shapes = [Shape(extra=self.effort, multiplier=k) for k in range(self.effort + 2)]
            yield from self._programs(
                shapes if self.certifier.equations.rest else [], self._groundwork() if self.depth < MAX_DEPTH else []
            )
            halves = (
                [self._lemma(node(op, *self.goal.args), self.context) for op in (">=", "<=")] if self.depth < MAX_DEPTH else []
            )
            if halves and all(halves):
                lemmas = [half for half in halves if half]
                yield after(lemmas, self.context.knowing(lemmas).line(self.goal))
        if self.effort or not self.context.samples.size:
            yield self.prover.by_contradiction(self.goal, self.context, self.effort, self.depth)

    def _by_elimination(self) -> Draft | None:
        """Solve the assumed equations for variables whose coefficients are not zero, and substitute."""
        if (found := self.certifier.eliminated()) is None:
            return None
        multiplier, zero = found
        lemmas: list[Lemma] = []
        for factor in dict.fromkeys(factors_of(multiplier)):
            if not self._settle(factor, True, lemmas):
                if (lemma := self._lemma(node("!=", factor, ZERO), self.context.knowing(lemmas))) is None:
                    return None
                lemmas.append(lemma)
        return after(lemmas, self.context.knowing(lemmas).line(self.goal, zero, multiplier))

    def _by_factors(self) -> Draft | None:
        """An assumed equation is the gap times something that is not zero."""
        for f in self.context.about(self.goal) if self.depth < MAX_DEPTH else []:
            if f.op == "=":
                writer = Writer([self.gap, difference(f)])
                top, mine = (writer.ring.poly(t) for t in (difference(f), self.gap))
                if mine != 0 and top % mine == 0 and top != 0:
                    rest = writer.term(top / mine)
                    if lemma := self._lemma(node("!=", rest, ZERO), self.context):
                        return after([lemma], self.context.knowing([lemma]).line(self.goal, difference(f), rest))
        return None


class Disequality(Attempt):
    """The gap is to be shown not zero."""

    def candidates(self) -> Iterator[Draft | None]:
        lemmas: list[Lemma] = []
        if self.context.samples.size and self.depth <= MAX_DEPTH and self._settle(self.gap, True, lemmas):
            yield after(lemmas, self.context.knowing(lemmas).line(self.goal))
        if self.gap.op in ("*", "/", "^", "√") and self.depth < MAX_DEPTH:
            parts = [self._lemma(node("!=", a, ZERO), self.context) for a in self.gap.args]
            lemmas = [part for part in parts if part]
            yield after(lemmas, self.context.knowing(lemmas).line(self.goal))
        yield self.prover.by_contradiction(self.goal, self.context, self.effort, self.depth)


class Absurdity(Attempt):
    """The facts are to be shown contradictory."""

    def candidates(self) -> Iterator[Draft | None]:
        for _, f in reversed(self.context.facts):  # one fact against the others' signs
            if f.op in RELATIONS and not self.context.knowledge.signs(gap(f)[0]):
                yield self.context.line(FALSE, node("+", gap(f)[0], node("-", gap(f)[0])))
        for _, f in self.context.facts:
            if f.op in RELATIONS and 0 not in RELATIONS[f.op] and is_identity(node("=", *f.args)):
                yield self.context.line(FALSE, difference(f))
        yield from self._programs(INDIRECT[self.effort], self._groundwork() if self.effort and self.depth < MAX_DEPTH else [])
