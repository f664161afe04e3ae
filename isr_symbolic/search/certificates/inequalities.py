"""The tactics for <, <=, > and >=."""

from collections.abc import Iterator
from fractions import Fraction

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import negate
from isr_symbolic.kernel.proofs import direction, gap
from isr_symbolic.kernel.terms import FALSE, ONE, ZERO, Term, node, subterms
from isr_symbolic.language.build import minus, negative, power, scaled, total, weighted
from isr_symbolic.search.polynomials.encoding import unknowns
from isr_symbolic.search.polynomials.forms import factors_of, replaced

from .attempt import MAX_DEPTH, Attempt
from .certificate import difference, is_identity
from .context import Draft, Lemma, after
from .linear import Shape

# The linear programs for each effort.
PROGRAMS = [
    [Shape(tight=True, cap=400), Shape(cap=400)],
    [Shape(tight=True, squares=True), Shape(squares=True), Shape(extra=1, squares=True), Shape(multiplier=1)],
    [
        Shape(extra=2, squares=True, cap=3000),
        Shape(multiplier=1, extra=1, squares=True, cap=3000),
        Shape(multiplier=2, squares=True, cap=3000),
        Shape(squares=True, rounds=12, cap=600),
    ],
    [Shape(extra=1, squares=True, rounds=12, cap=800), Shape(multiplier=3, cap=6000), Shape(extra=3, cap=6000)],
]
BULKY = 100  # terms times variables


class Inequality(Attempt):
    """The gap, larger side first, is to be shown positive or non-negative."""

    def candidates(self) -> Iterator[Draft | None]:  # noqa: C901
        deeper = self.depth < MAX_DEPTH
        if self.effort == 0:
            if not self.strict and not self.context.hopeless(node("=", self.gap, ZERO)):
                yield self._by_expansion()
            yield from self._programs(PROGRAMS[0][:1], [])
        if deeper:
            yield from self._rewritings()
            yield from self._by_implicit_root() if self.depth == 0 == self.effort else ()
        if self.effort == 0:
            yield from self._programs(PROGRAMS[0][1:], []) if not self.is_bulky else ()
        if deeper:
            if self.gap.op in ("*", "/") and self.gap not in self.prover.folder.names:
                yield self._through(self.gap)
            form = self._factored(self.gap)
            if factors_of(form)[1:] or direction(form)[0] != direction(self.gap)[0]:
                yield self._through(form)
                if self.effort:
                    yield self._by_cases(factors_of(form))
            else:
                yield from self._at_root()
        if self.effort and not self.is_bulky:
            yield from self._programs(PROGRAMS[self.effort], self._groundwork() if deeper else [])
        if (self.effort and not self.is_bulky) or not self.context.samples.size:
            yield self.prover.by_contradiction(self.goal, self.context, self.effort, self.depth)

    @property
    def is_bulky(self) -> bool:
        """On a goal this large, a big program is slow and seldom gives a proof that anyone would read."""
        return len(self.certifier.raw) * len(unknowns(self.certifier.raw)) > BULKY

    def _through(self, form: Term, also: tuple[str, ...] = (), zero: Term = ZERO) -> Draft | None:
        """Prove the goal by way of an equal expression whose parts have signs."""
        lemmas: list[Lemma] = []
        if not self._settle(form, self.strict, lemmas):
            return None
        equals = None if form is self.gap else total([form, zero])
        return after(lemmas, self.context.knowing(lemmas).line(self.goal, equals, also=also))

    def _rewritings(self) -> Iterator[Draft | None]:
        """The gap, or a named quantity in it, replaced by what an earlier equation says that it is."""
        names = self.prover.folder.names
        latest = {label: -i for i, (label, _) in enumerate(self.context.facts)}
        for label, f in sorted(self.context.facts, key=lambda fact: latest[fact[0]]):
            if f.op == "=" and (label in self.prover.lemmas or label.startswith("#")) and f.args[0] is not f.args[1]:
                left, right = f.args
                if expand(left) == expand(self.gap):
                    yield self._through(right, (label,), ZERO if is_identity(f) else difference(f))
                elif left in names and label in self.prover.lemmas and expand(left) != expand(right):
                    form = replaced(self.gap, left, right, names)
                    yield self._through(form, (label,)) if form is not self.gap and is_identity(f) else None

    def _by_implicit_root(self) -> Iterator[Draft | None]:
        """Place a quadratic's root between 0 and 1, and from then on treat it as an unknown with an equation."""
        writer = self._writer(self.gap) if any(t.op == "√" for t in subterms(self.gap)) else None
        if writer is None or (root := writer.quadratic_root()) is None:
            return
        lemmas: list[Lemma] = []
        bounds = (root, minus(ONE, root))
        if direction(self.gap)[0] in [direction(t)[0] for t in bounds]:
            return
        for bound in (t for t in bounds if not self.context.hopeless(node(">", t, ZERO))):
            self._settle(bound, True, lemmas, 1)
        self._settle(root.args[1], True, lemmas)
        # What is left goes to the linear program: writing the root out again would undo the gain.
        shallow = Inequality(self.prover, self.goal, self.context.knowing(lemmas), self.effort, MAX_DEPTH - 1)
        form = writer.implicit(self.gap, self.context.knowledge.is_defined, self._is_negative)
        if form and factors_of(form)[1:]:
            yield after(lemmas, shallow._through(form))
        yield from self._programs(PROGRAMS[0][1:], lemmas) if lemmas else ()

    def _by_cases(self, terms: list[Term]) -> Draft | None:
        """Split on the sign of a term that takes both."""
        for t in terms:
            if self.context.hopeless(node(">=", t, ZERO)) and self.context.hopeless(node("<=", t, ZERO)):
                cases = node("or", node(">=", t, ZERO), node("<", t, ZERO))
                return self.prover.by_cases(cases, self.goal, self.context, self.effort, self.depth + 1)
        return None

    def _at_root(self) -> Iterator[Draft | None]:  # noqa: C901
        """The sign of p + q·√r: from the signs of p and q, or by comparing squares."""
        if (split := self._writer(self.gap).at_root(self.gap)) is None:
            return
        p, q, root, norm = split
        radical = scaled(1, [q, root])
        signs = {t: {f.op for f in self.context.guesses(t)} for t in (p, q)}
        if all(">=" in ops for ops in signs.values()):
            for strictness in ((True, False), (False, True)) if self.strict else ((False, False),):
                lemmas: list[Lemma] = []
                if all(self._settle(t, strict, lemmas) for t, strict in zip((p, radical), strictness, strict=True)):
                    yield after(lemmas, self.context.knowing(lemmas).line(self.goal, total([p, radical])))
        for larger, smaller, excess in ((p, radical, norm), (radical, p, negative(norm))):
            statement = node(">" if self.strict else ">=", excess, ZERO)
            if self.context.hopeless(statement) or self.context.hopeless(node(">=", larger, ZERO)):
                continue
            lemmas, excess = [], self._factored(excess)
            if not self._settle(larger, False, lemmas) or not self._settle(excess, self.strict, lemmas):
                continue
            if not self.context.hopeless(node("<=", smaller, ZERO)) and self._settle(smaller, False, lemmas):
                yield after(lemmas, self.context.knowing(lemmas).line(self.goal, excess, total([larger, negative(smaller)])))
            squares = node(statement.op, power(larger, 2), power(negative(smaller) if smaller.op == "-" else smaller, 2))
            if (comparison := self.context.knowing(lemmas).line(squares, excess)) is None:
                continue
            lemmas.append((self.prover.label(), squares, comparison))
            # If the gap g were negative, (−g)(−g + 2·larger) + larger² − smaller² would be both positive and zero.
            label, deficit = self.prover.label(), difference(negate(self.goal))
            zero = total([node("*", deficit, node("+", deficit, weighted(Fraction(2), [larger]))), gap(squares)[0]])
            if line := self.context.knowing(lemmas).assuming(label, negate(self.goal)).line(FALSE, zero):
                supposition = {"as": label, "suppose": negate(self.goal), "squares": self.goal}
                yield after(lemmas, {"rule": "contradiction", **supposition, "then": line})
        yield self._by_cases([q, p]) if self.effort else None
