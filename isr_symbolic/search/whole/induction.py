"""Induction, and the step of one.

A step writes the gap G(n + 1) as b·G(n) + H(n), with b chosen so that H has fewer terms than G, or a lower degree in n. So a
sum of polynomials times powers comes down to a polynomial after a few inductions, as it would after a few derivatives.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.building import plus
from isr_symbolic.kernel.rules.induction import at
from isr_symbolic.kernel.terms import ONE, RELATIONS, ZERO, Term, node
from isr_symbolic.language.build import total, weighted
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.certifier import difference
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Applied, Draft, Lemma
from isr_symbolic.search.certificates.signs import concluded, settle
from isr_symbolic.search.polynomials.encoding import Poly, Ring
from isr_symbolic.search.problem import quantified, whole_symbols

from .rounding import lower_bounds
from .steps import atoms, by_monomial, collected

HYPOTHESIS = " by induction on "  # in the label of a hypothesis, before the name of its symbol


def by_induction(attempt: Attempt) -> Iterator[Draft | None]:
    """On a symbol of an exponent or a bound, from a value that it is known not to be below."""
    goal, context = attempt.goal, attempt.context
    for n in whole_symbols(*atoms([goal])):
        facts = [(label, f) for label, f in context.facts if n.name not in f.symbols]
        region = [f for _, f in facts if not quantified(f)]
        general = Context(facts, region, context.symbols, frozenset(f for f in context.spent if n.name not in f.symbols))
        for start in dict.fromkeys(lower_bounds(context, n)):
            label, onwards = f"{attempt.search.label()}{HYPOTHESIS}{n.name}", node(">=", n, start)
            if (later := general.assuming(label, onwards)).hopeless(goal):
                continue
            step = attempt.prove(at(goal, n, plus(n, 1)), later.knowing([(label, goal)]))
            base = step and attempt.prove(at(goal, n, start), general)
            if step and base and (bound := attempt.prove(onwards, context)):
                yield Applied("induction", {"on": n.name, "start": start, "as": label}, (bound, base, step))


def hypothesis(context: Context) -> tuple[Term, str] | None:
    """That of the step that is being proved, with the name of its symbol."""
    latest = [(f, label.split(HYPOTHESIS)[1]) for label, f in context.facts if HYPOTHESIS in label][-1:]
    return next(((f, n) for f, n in latest if f.op in RELATIONS and atoms([f])), None)


def _ratios(ring: Ring, new: Poly, old: Poly, name: str) -> Iterator[tuple[Poly, Poly]]:
    """(a, b) such that a·new − b·old lacks a term that both have: its highest power of the symbol, or all of it."""
    theirs, places = by_monomial(ring, old), [i for i, t in enumerate(ring.variables) if t.name == name]
    for key, ours in by_monomial(ring, new).items():
        if key in theirs:
            leading = [(ring.in_powers(theirs[key], i)[-1], ring.in_powers(ours, i)[-1]) for i in places]
            yield from ((a / a.gcd(b), b / a.gcd(b)) for a, b in [*leading, (theirs[key], ours)])


def by_hypothesis(attempt: Attempt) -> Iterator[Draft | None]:
    """a·G(n + 1) = b·G(n) + H, where a is positive, and neither b nor H is negative."""
    if (found := hypothesis(attempt.context)) is None or (found[0].op == "=") != (attempt.goal.op == "="):
        return
    (fact, name), options = found, {}
    writer = attempt.writer(total([attempt.gap, old := difference(fact)]))
    ring = writer.ring
    for a, b in [(ring.number(1), ring.number(1)), *_ratios(ring, ring.poly(attempt.gap), ring.poly(old), name)]:
        scale = a.leading_coefficient() if a.is_constant() else -1 if attempt.is_negative(ring.term(a)) else 1
        a, b = a / scale, b / scale
        rest = a * ring.poly(attempt.gap) - b * ring.poly(old)
        if _is_simpler(ring, rest, ring.poly(attempt.gap), name):
            terms = [writer.term(p) for p in (a, b, rest)]
            options[str(a), str(b)] = (name in total(terms[:2]).symbols, len(by_monomial(ring, rest)), len(a), len(rest)), terms
    for _, (a, b, rest) in sorted(options.values(), key=lambda option: option[0]):
        yield _combined(attempt, a, b, fact, collected(rest, attempt.is_negative))


def _is_simpler(ring: Ring, rest: Poly, gap: Poly, name: str) -> bool:
    def order(p: Poly) -> tuple[int, int]:
        parts = list(by_monomial(ring, p).values())
        return len(parts), sum(c.degrees()[i] for c in parts for i, t in enumerate(ring.variables) if t.name == name)

    return order(rest) < order(gap)


def _combined(attempt: Attempt, a: Term, b: Term, fact: Term, rest: Term) -> Draft | None:
    """Only the last line has the hypothesis, so that the signs of a, b and H are shown for what they are."""
    known, lemmas, op = attempt.context, list[Lemma](), "=" if attempt.goal.op == "=" else ">="
    aside = replace(attempt, context=(context := known.without(fact)))
    wanted = [node("!=", a, ZERO)] if op == "=" else [node(">", a, ZERO), node(">=", b, ZERO)]
    if any(map(context.hopeless, [*wanted, node(op, rest, ZERO)])):
        return None
    carries = 0 not in RELATIONS[fact.op] and attempt.strict and not context.hopeless(node(">", b, ZERO))
    if not settle(aside, a, True, lemmas) or (op != "=" and not settle(aside, b, carries, lemmas)):
        return None
    if op == "=" or not expand(rest):
        if (lemma := aside.lemma(node("=", rest, ZERO), context)) is None:
            return None
        lemmas.append(lemma)
    elif not settle(aside, rest, attempt.strict and not carries, lemmas):
        return None
    carried = weighted(Fraction(1), [difference(fact)] if b is ONE else [b, difference(fact)])
    return concluded(attempt, lemmas, total([carried, rest]), a)
