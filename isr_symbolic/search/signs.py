"""Proving one equation or inequality. Tactics are tried in the order that gives the most readable proof."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from ..kernel.algebra import expand, vanishes
from ..kernel.meaning import negate
from ..kernel.proofs import direction, gap
from ..kernel.terms import FALSE, RELATIONS, ZERO, Term, node, subterms
from ..language.build import minus, negative, scaled, total
from .certificate import Certifier, difference, weighted
from .context import Context, Draft, Lemma, after
from .encoding import is_atom
from .forms import Writer, replaced
from .linear import Shape

if TYPE_CHECKING:
    from .prover import Prover

# The linear programs for each effort: first for the goal itself, then for a contradiction.
DIRECT = [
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
INDIRECT = [
    [Shape(cap=400)],
    [Shape(extra=1, squares=True)],
    [Shape(extra=2, squares=True, cap=3000)],
    [Shape(extra=3, squares=True, cap=6000)],
]
MAX_DEPTH = 4


class Attempt:
    """The tactics for one goal, in one context, at one level of effort."""

    def __init__(self, prover: "Prover", goal: Term, context: Context, effort: int, depth: int) -> None:
        self.prover, self.goal, self.context, self.effort, self.depth = prover, goal, context, effort, depth
        self.gap = difference(goal) if goal is not FALSE else ZERO
        self.strict = 0 not in RELATIONS.get(goal.op, ())

    def candidates(self) -> Iterator[Draft | None]:
        if self.goal is FALSE:
            return self._absurdity()
        return {"=": self._equation, "!=": self._inequation}.get(self.goal.op, self._inequality)()

    def _certifier(self, context: Context) -> Certifier:
        return Certifier(self.goal, context, self.prover.squares)

    def _writer(self, t: Term) -> Writer:
        facts = [difference(f) for _, f in self.context.facts if f.op in RELATIONS and f.op not in ("=", "!=")]
        plain = [t for t in [*self.prover.folder.names, *facts] if not any(map(is_atom, subterms(t)))]
        return Writer([t], plain)

    def _factored(self, t: Term) -> Term:
        def is_negative(factor: Term) -> bool:
            return self.context.hopeless(node(">=", factor, ZERO)) and not self.context.hopeless(node("<=", factor, ZERO))

        return self._writer(t).factored(t, is_negative)

    def _lemma(self, statement: Term, context: Context, effort: int | None = None) -> Lemma | None:
        proof = self.prover.prove(statement, context, self.effort if effort is None else effort, self.depth + 1)
        return None if proof is None else (self.prover.label(), statement, proof)

    def _settle(self, t: Term, strict: bool, lemmas: list[Lemma], effort: int | None = None) -> bool:
        """Add lemmas until the rule of signs gives t a sign, following t's shape as far as it is in view."""
        context = self.context.knowing(lemmas)
        signs = context.knowledge.signs(t)
        if len(signs - {0}) <= 1 and not (strict and 0 in signs):
            return True
        if t not in self.prover.folder.names:
            if t.op == "^" and t.args[1].value % 2 == 0:
                lemma = self._lemma(node("!=", t.args[0], ZERO), context, effort)
                lemmas += [lemma] if lemma else []
                return lemma is not None
            if t.op in ("*", "/", "-", "^", "√"):
                needs = [strict or (t.op == "/" and i == 1) for i in range(len(t.args))]
                if all(context.guesses(a)[:1] != [node("!=", a, ZERO)] and context.guesses(a) for a in t.args):
                    return all(self._settle(a, need, lemmas, effort) for a, need in zip(t.args, needs, strict=True))
        for guess in [f for f in context.guesses(t) if f.op in (("<", ">") if strict else ("<=", ">="))]:
            guess = node(guess.op.replace("<", ">"), t.args[0], ZERO) if guess.op[0] == "<" and t.op == "-" else guess
            if lemma := self._lemma(guess, context, effort):
                lemmas.append(lemma)
                return True
        return False

    def _through(self, form: Term, also: tuple[str, ...] = ()) -> Draft | None:
        """Prove the goal by way of an equal expression whose parts have signs."""
        lemmas: list[Lemma] = []
        if not self._settle(form, self.strict, lemmas):
            return None
        return after(lemmas, self.context.knowing(lemmas).line(self.goal, None if form is self.gap else form, also=also))

    def _rewritings(self) -> Iterator[tuple[Term, str]]:
        """The gap with a named quantity replaced by what an earlier identity says that it is."""
        inside = set(subterms(self.gap))
        for label, f in self.context.facts:
            if f.op == "=" and f.args[0] in inside and f.args[0] in self.prover.folder.names and label in self.prover.lemmas:
                if vanishes(expand(gap(f)[0]), self.context.knowledge.is_defined):
                    yield replaced(self.gap, *f.args), label

    def _groundwork(self) -> list[Lemma]:
        """Signs of denominators, and facts about quotients multiplied out."""
        lemmas: list[Lemma] = []
        relations = [f for f in self.context.about(self.goal) if f.op in RELATIONS and f.op != "!="]
        quotients = [t for t in subterms(self.gap, *relations) if t.op == "/" and is_atom(t)]
        for t in sorted(quotients, key=lambda t: t.depth)[:8]:
            if self._settle(t.args[1], True, lemmas, 0) and t not in self.prover.folder.names:
                _ = self._settle(t.args[0], True, lemmas, 0) or self._settle(t.args[0], False, lemmas, 0)
        for f in relations:
            if any(t in quotients for t in subterms(f)) and not any(t in self.prover.folder.names for t in subterms(f) if t in quotients):
                form = self._factored(difference(f))
                sign, form = (-1, form.args[0]) if form.op == "-" else (1, form)
                if form.op == "/" and (f.op == "=" or self._settle(form.args[1], True, lemmas, 0)):
                    statement = node(f.op.replace("<", ">"), form.args[0] if sign > 0 else negative(form.args[0]), ZERO)
                    if proof := self.context.knowing(lemmas).line(statement, node("*", form.args[1], difference(f))):
                        lemmas.append((self.prover.label(), statement, proof))
        return lemmas

    def _programs(self, shapes: list[Shape], lemmas: list[Lemma]) -> Iterator[Draft | None]:
        certifier = self._certifier(self.context.knowing(lemmas))
        for shape in shapes:
            self.prover.tick()
            yield after(lemmas, certifier.search(shape))

    def _inequality(self) -> Iterator[Draft | None]:
        deeper = self.depth < MAX_DEPTH
        if deeper:
            yield from (self._through(form, (label,)) for form, label in self._rewritings())
        if not self.strict and vanishes(expand(self.gap), self.context.knowledge.is_defined):
            yield self.context.line(self.goal, ZERO)
        if self.effort == 0:
            yield from self._programs(DIRECT[0], [])
        if deeper:
            if self.gap.op in ("*", "/") and self.gap not in self.prover.folder.names:
                yield self._through(self.gap)
            form = self._factored(self.gap)
            core = form.args[0] if form.op == "-" else form
            pieces = [a for a in core.args if a.op != "#"] if core.op in ("*", "/") else []
            if pieces[1:] or core.op == "^" or direction(form)[0] != direction(self.gap)[0]:
                yield self._through(form)
                if self.effort:
                    yield self._by_cases([a for piece in pieces for a in (piece.args if piece.op == "*" else [piece])])
            else:
                yield from self._at_root()
        if self.effort:
            yield from self._programs(DIRECT[self.effort], self._groundwork() if deeper else [])
        if self.effort or not self.context.samples.size:
            yield self.prover.by_contradiction(self.goal, self.context, self.effort, self.depth)

    def _by_cases(self, terms: list[Term]) -> Draft | None:
        """Split on the sign of a term that takes both."""
        for t in terms:
            if self.context.hopeless(node(">=", t, ZERO)) and self.context.hopeless(node("<=", t, ZERO)):
                cases = node("or", node(">=", t, ZERO), node("<", t, ZERO))
                return self.prover.by_cases(cases, self.goal, self.context, self.effort, self.depth + 1)
        return None

    def _at_root(self) -> Iterator[Draft | None]:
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
                yield after(lemmas, self.context.knowing(lemmas).line(self.goal, excess, minus(larger, smaller)))
            # If the gap g were negative, then (−g)(−g + 2·larger) + excess would be both positive and zero.
            label, deficit = self.prover.label(), difference(negate(self.goal))
            zero = total([node("*", deficit, node("+", deficit, weighted(Fraction(2), [larger]))), excess])
            if line := self.context.knowing(lemmas).assuming(label, negate(self.goal)).line(FALSE, zero):
                yield after(lemmas, {"rule": "contradiction", "as": label, "suppose": negate(self.goal), "then": line})
        yield self._by_cases([q, p]) if self.effort else None

    def _equation(self) -> Iterator[Draft | None]:
        if vanishes(expand(self.gap), self.context.knowledge.is_defined):
            yield self.context.line(self.goal, ZERO)
        certifier = self._certifier(self.context)
        yield certifier.by_division()
        if self.depth < MAX_DEPTH and any(map(is_atom, subterms(self.gap))):
            form = self._factored(self.gap)
            top = form.args[0] if form.op == "-" else form
            top = top.args[0] if top.op == "/" else top
            if direction(top)[0] != direction(self.gap)[0] and (lemma := self._lemma(node("=", top, ZERO), self.context)):
                lemmas = [lemma]
                below = [t.args[1] for t in subterms(form) if t.op == "/" and is_atom(t)][:1]
                if all(nonzero := [self._lemma(node("!=", t, ZERO), self.context) for t in below]):
                    lemmas += [n for n in nonzero if n]
                    yield after(lemmas, self.context.knowing(lemmas).line(self.goal, form), always=True)
        if self.effort:
            shapes = [Shape(extra=self.effort, multiplier=k) for k in range(self.effort + 2)]
            yield from self._programs(shapes if certifier.equations.rest else [], self._groundwork() if self.depth < MAX_DEPTH else [])
            yield self._by_factors()
            halves = [self._lemma(node(op, *self.goal.args), self.context) for op in (">=", "<=")] if self.depth < MAX_DEPTH else []
            if halves and all(halves):
                lemmas = [half for half in halves if half]
                yield after(lemmas, self.context.knowing(lemmas).line(self.goal))
        if self.effort or not self.context.samples.size:
            yield self.prover.by_contradiction(self.goal, self.context, self.effort, self.depth)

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

    def _inequation(self) -> Iterator[Draft | None]:
        lemmas: list[Lemma] = []
        if self.context.samples.size and self.depth <= MAX_DEPTH and self._settle(self.gap, True, lemmas):
            yield after(lemmas, self.context.knowing(lemmas).line(self.goal))
        if self.gap.op in ("*", "/", "^", "√") and self.depth < MAX_DEPTH:
            parts = [self._lemma(node("!=", a, ZERO), self.context) for a in self.gap.args]
            lemmas = [part for part in parts if part]
            yield after(lemmas, self.context.knowing(lemmas).line(self.goal))
        yield self.prover.by_contradiction(self.goal, self.context, self.effort, self.depth)

    def _absurdity(self) -> Iterator[Draft | None]:
        for _, f in reversed(self.context.facts):  # one fact against the others' signs
            if f.op in RELATIONS and not self.context.knowledge.signs(gap(f)[0]):
                yield self.context.line(FALSE, difference(f))
        for _, f in self.context.facts:
            if f.op in RELATIONS and 0 not in RELATIONS[f.op] and vanishes(expand(gap(f)[0]), self.context.knowledge.is_defined):
                yield self.context.line(FALSE, difference(f))
        yield from self._programs(INDIRECT[self.effort], self._groundwork() if self.effort and self.depth < MAX_DEPTH else [])
