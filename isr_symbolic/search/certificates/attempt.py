"""One try at one relation: finding the signs of its parts, and calling the linear program."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from isr_symbolic.kernel.algebra import expand, vanishes
from isr_symbolic.kernel.terms import FALSE, RELATIONS, ZERO, Term, node, subterms
from isr_symbolic.language.build import negative
from isr_symbolic.search.polynomials.encoding import is_atom
from isr_symbolic.search.polynomials.forms import Writer

from .certificate import Certifier, difference
from .context import Context, Draft, Lemma, after, hoisted
from .linear import Shape

if TYPE_CHECKING:
    from .prover import Prover

MAX_DEPTH = 4


class Attempt(ABC):
    """What the tactics for one goal share, in one context, at one level of effort."""

    def __init__(self, prover: "Prover", goal: Term, context: Context, effort: int, depth: int) -> None:
        self.prover, self.goal, self.context, self.effort, self.depth = prover, goal, context, effort, depth
        self.gap = difference(goal) if goal is not FALSE else ZERO
        self.strict = 0 not in RELATIONS.get(goal.op, ())

    def _certifier(self, context: Context) -> Certifier:
        return Certifier(self.goal, context, self.prover.squares, lambda t: self._writer(t).tidied(t))

    @cached_property
    def certifier(self) -> Certifier:
        return self._certifier(self.context)

    def _writer(self, t: Term) -> Writer:
        facts = [difference(f) for _, f in self.context.facts if f.op in RELATIONS and f.op not in ("=", "!=")]
        named = [t for t, name in self.prover.folder.names.items() if name.op in ("$", "subs")]
        plain = [t for t in [*named, *facts] if not any(map(is_atom, subterms(t)))]
        return Writer([t], plain)

    def _is_negative(self, t: Term) -> bool:
        return self.context.hopeless(node(">=", t, ZERO)) and not self.context.hopeless(node("<=", t, ZERO))

    def _factored(self, t: Term) -> Term:
        return self._writer(t).factored(t, self._is_negative)

    def _lemma(self, statement: Term, context: Context, effort: int | None = None) -> Lemma | None:
        proof = self.prover.prove(statement, context, self.effort if effort is None else effort, self.depth + 1)
        return None if proof is None else (self.prover.label(), statement, proof)

    def _settle(self, t: Term, strict: bool, lemmas: list[Lemma], effort: int | None = None) -> bool:
        """Add lemmas until the rule of signs gives t a sign, following t's shape as far as it is in view."""
        context, in_view = self.context.knowing(lemmas), t not in self.prover.folder.names
        signs = context.knowledge.signs(t)
        if len(signs - {0}) <= 1 and not (strict and 0 in signs):
            return True
        if in_view and t.op == "^" and t.args[1].value % 2 == 0:
            lemma = self._lemma(node("!=", t.args[0], ZERO), context, effort)
            lemmas += [lemma] if lemma else []
            return lemma is not None
        if in_view and t.op in ("*", "/", "-", "^", "√") and all(map(context.keeps_its_sign, t.args)):
            return all(self._settle(a, strict or (t.op, i) == ("/", 1), lemmas, effort) for i, a in enumerate(t.args))
        return (in_view and self._term_by_term(t, strict, lemmas)) or self._as_a_whole(t, strict, lemmas, effort)

    def _term_by_term(self, t: Term, strict: bool, lemmas: list[Lemma]) -> bool:
        """A sum of products, none of them negative. For a strict sign, one positive term is enough."""
        if (
            t.op != "+"
            or all(a.op not in ("*", "/") for a in t.args)
            or any(self.context.hopeless(node(">=", a, ZERO)) for a in t.args)
        ):
            return False
        for a in (ZERO, *t.args) if all(self._settle(a, False, lemmas, 0) for a in t.args) else ():
            self._settle(a, a is not ZERO, lemmas, 0)
            if self.context.knowing(lemmas).knowledge.signs(t) <= ({1} if strict else {0, 1}):
                return True
        return False

    def _as_a_whole(self, t: Term, strict: bool, lemmas: list[Lemma], effort: int | None) -> bool:
        context = self.context.knowing(lemmas)
        for guess in [f for f in context.guesses(t) if f.op in (("<", ">") if strict else ("<=", ">="))]:
            sharper = node(guess.op[0], t, ZERO)  # a strict lemma serves again, so it is worth a quick try
            quick = None if strict else self.prover.prove(sharper, context, 0, MAX_DEPTH)
            if lemma := (self.prover.label(), sharper, quick) if quick else self._lemma(guess, context, effort):
                lemmas.append((lemma[0], lemma[1], hoisted(lemma[2], lemmas)))
                return True
        return False

    def _by_expansion(self) -> Draft | None:
        return self.context.line(self.goal, ZERO) if vanishes(expand(self.gap), self.context.knowledge.is_defined) else None

    def _groundwork(self) -> list[Lemma]:
        """Signs of denominators, and facts about unnamed quotients multiplied out."""
        lemmas: list[Lemma] = []
        relations = [f for f in self.context.about(self.goal) if f.op in RELATIONS and f.op != "!="]
        quotients = [t for t in subterms(self.gap, *relations) if t.op == "/" and is_atom(t)]
        named = {t for t in quotients if t in self.prover.folder.names}
        for t in sorted(quotients, key=lambda t: t.depth)[:8]:
            if self._settle(t.args[1], True, lemmas, 0) and t not in named and not self._settle(t.args[0], True, lemmas, 0):
                self._settle(t.args[0], False, lemmas, 0)
        for f in relations:
            if (inside := set(subterms(f)).intersection(quotients)) and not inside & named:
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

    @abstractmethod
    def candidates(self) -> Iterator[Draft | None]:
        """One try after another, in the order that gives the most readable proof."""
