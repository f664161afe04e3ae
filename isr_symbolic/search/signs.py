"""Proving one equation or inequality. Tactics are tried in the order that gives the most readable proof."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from ..kernel.algebra import expand, vanishes
from ..kernel.meaning import negate
from ..kernel.proofs import direction, gap
from ..kernel.terms import FALSE, ONE, RELATIONS, ZERO, Term, node, subterms
from ..language.build import minus, negative, power, scaled, total, weighted
from .certificate import Certifier, difference, is_identity
from .context import Context, Draft, Lemma, after, hoisted
from .encoding import is_atom, unknowns
from .forms import Writer, factors_of, replaced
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
MAX_DEPTH, BULKY = 4, 100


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
        return Certifier(self.goal, context, self.prover.squares, lambda t: self._writer(t).tidied(t))

    @cached_property
    def certifier(self) -> Certifier:
        return self._certifier(self.context)

    @property
    def is_bulky(self) -> bool:
        """On a goal this large, a big program is slow and seldom gives a proof that anyone would read."""
        return len(self.certifier.raw) * len(unknowns(self.certifier.raw)) > BULKY

    def _writer(self, t: Term) -> Writer:
        facts = [difference(f) for _, f in self.context.facts if f.op in RELATIONS and f.op not in ("=", "!=")]
        named = [t for t, name in self.prover.folder.names.items() if name.op in ("$", "subs")]
        plain = [t for t in [*named, *facts] if not any(map(is_atom, subterms(t)))]
        return Writer([t], plain)

    def _is_negative(self, t: Term) -> bool:
        return self.context.hopeless(node(">=", t, ZERO)) and not self.context.hopeless(node("<=", t, ZERO))

    def _factored(self, t: Term) -> Term:
        return self._writer(t).factored(t, self._is_negative)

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
        shallow = Attempt(self.prover, self.goal, self.context.knowing(lemmas), self.effort, MAX_DEPTH - 1)
        form = writer.implicit(self.gap, self.context.knowledge.is_defined, self._is_negative)
        if form and factors_of(form)[1:]:
            yield after(lemmas, shallow._through(form))
        yield from self._programs(DIRECT[0][1:], lemmas) if lemmas else ()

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
            if (
                t.op == "+"
                and any(a.op in ("*", "/") for a in t.args)
                and not any(context.hopeless(node(">=", a, ZERO)) for a in t.args)
            ):
                if all(self._settle(a, False, lemmas, 0) for a in t.args):
                    for a in (ZERO, *t.args):
                        self._settle(a, a is not ZERO, lemmas, 0)
                        if self.context.knowing(lemmas).knowledge.signs(t) <= ({1} if strict else {0, 1}):
                            return True
                context = self.context.knowing(lemmas)
        for guess in [f for f in context.guesses(t) if f.op in (("<", ">") if strict else ("<=", ">="))]:
            sharper = node(guess.op[0], t, ZERO)  # a strict lemma serves again, so it is worth a quick try
            quick = None if strict else self.prover.prove(sharper, context, 0, MAX_DEPTH)
            if lemma := (self.prover.label(), sharper, quick) if quick else self._lemma(guess, context, effort):
                lemmas.append((lemma[0], lemma[1], hoisted(lemma[2], lemmas)))
                return True
        return False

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

    def _groundwork(self) -> list[Lemma]:
        """Signs of denominators, and facts about quotients multiplied out."""
        lemmas: list[Lemma] = []
        relations = [f for f in self.context.about(self.goal) if f.op in RELATIONS and f.op != "!="]
        quotients = [t for t in subterms(self.gap, *relations) if t.op == "/" and is_atom(t)]
        for t in sorted(quotients, key=lambda t: t.depth)[:8]:
            if self._settle(t.args[1], True, lemmas, 0) and t not in self.prover.folder.names:
                _ = self._settle(t.args[0], True, lemmas, 0) or self._settle(t.args[0], False, lemmas, 0)
        for f in relations:
            if any(t in quotients for t in subterms(f)) and not any(
                t in self.prover.folder.names for t in subterms(f) if t in quotients
            ):
                form = self._factored(difference(f))
                sign, form = (-1, form.args[0]) if form.op == "-" else (1, form)
                if form.op == "/" and (f.op == "=" or self._settle(form.args[1], True, lemmas, 0)):
                    statement = node(f.op.replace("<", ">"), form.args[0] if sign > 0 else negative(form.args[0]), ZERO)
                    if proof := self.context.knowing(lemmas).line(statement, node("*", form.args[1], difference(f))):
                        lemmas.append((self.prover.label(), statement, proof))
        return lemmas

    def _programs(self, shapes: list[Shape], lemmas: list[Lemma]) -> Iterator[Draft | None]:
        certifier = self._certifier(self.context.knowing(lemmas)) if lemmas else self.certifier
        for shape in shapes:
            yield after(lemmas, certifier.search(shape, self.prover.tick))

    def _inequality(self) -> Iterator[Draft | None]:
        deeper = self.depth < MAX_DEPTH
        if self.effort == 0:
            if not self.strict and not self.context.hopeless(node("=", self.gap, ZERO)):
                yield self._by_expansion()
            yield from self._programs(DIRECT[0][:1], [])
        if deeper:
            yield from self._rewritings()
            yield from self._by_implicit_root() if self.depth == 0 == self.effort else ()
        if self.effort == 0:
            yield from self._programs(DIRECT[0][1:], []) if not self.is_bulky else ()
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
            yield from self._programs(DIRECT[self.effort], self._groundwork() if deeper else [])
        if (self.effort and not self.is_bulky) or not self.context.samples.size:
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

    def _by_expansion(self) -> Draft | None:
        return self.context.line(self.goal, ZERO) if vanishes(expand(self.gap), self.context.knowledge.is_defined) else None

    def _equation(self) -> Iterator[Draft | None]:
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
                yield self.context.line(FALSE, node("+", gap(f)[0], node("-", gap(f)[0])))
        for _, f in self.context.facts:
            if f.op in RELATIONS and 0 not in RELATIONS[f.op] and is_identity(node("=", *f.args)):
                yield self.context.line(FALSE, difference(f))
        yield from self._programs(INDIRECT[self.effort], self._groundwork() if self.effort and self.depth < MAX_DEPTH else [])
